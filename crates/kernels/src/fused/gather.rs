//! Turning lanes back into rows.

use fearless_simd::dispatch;

use super::symbol::{Entry, Form, Lane, NO_SLOT, Sparse, category_of};
use crate::VectorRow;
use crate::exec::{LANES, simd, transpose_into};

/// The lanes of a tile, one every `stride` values.
#[derive(Clone, Copy)]
pub(super) struct Lanes<'a> {
    pub(super) values: &'a [f64],
    pub(super) stride: usize,
    pub(super) rows: usize,
}

impl<'a> Lanes<'a> {
    #[inline(always)]
    pub(super) fn get(self, lane: Lane) -> &'a [f64] {
        &self.values[lane * self.stride..][..self.rows]
    }

    #[inline(always)]
    fn value(self, lane: Lane, row: usize) -> f64 {
        self.values[lane * self.stride + row]
    }
}

/// The rows of one column, as Arrow holds them.
#[derive(Debug, Default)]
pub(super) struct Buffers {
    pub(super) values: Vec<f64>,
    /// If it is sparse, the slot of each value.
    pub(super) indices: Vec<i32>,
    /// If it is sparse, where each row's values end.
    pub(super) ends: Vec<i32>,
}

impl Buffers {
    #[inline(always)]
    pub(super) fn clear(&mut self) {
        self.values.clear();
        self.indices.clear();
        self.ends.clear();
    }

    /// Appends the rows of a tile, or only those that are `kept`.
    #[inline(always)]
    pub(super) fn push(&mut self, column: &Form, lanes: Lanes<'_>, kept: Option<&[bool]>) {
        match column {
            Form::Input(..) => {}
            Form::Number { lane, .. } => self.push_dense(&[*lane], lanes, kept),
            Form::Dense(slots) => self.push_dense(slots, lanes, kept),
            Form::Sparse(sparse) => self.push_sparse(sparse, lanes, kept),
        }
    }

    /// The vector in a tile of one row.
    #[inline(always)]
    pub(super) fn vector(&mut self, column: &Form, lanes: Lanes<'_>) -> VectorRow<'_> {
        self.clear();
        self.push(column, lanes, None);
        match column {
            Form::Sparse(sparse) => VectorRow::sparse(sparse.size, &self.indices, &self.values),
            _ => VectorRow::dense(&self.values),
        }
    }

    #[inline(always)]
    pub(super) fn push_dense(&mut self, slots: &[Lane], lanes: Lanes<'_>, kept: Option<&[bool]>) {
        if kept.is_some() || lanes.rows < LANES {
            for row in (0..lanes.rows).filter(|row| kept.is_none_or(|kept| kept[*row])) {
                self.values.extend(slots.iter().map(|lane| lanes.value(*lane, row)));
            }
            return;
        }
        match slots.len() {
            1 => self.values.extend_from_slice(lanes.get(slots[0])),
            2 => self.push_narrow::<2>(slots, lanes),
            3 => self.push_narrow::<3>(slots, lanes),
            4 => self.push_narrow::<4>(slots, lanes),
            5 => self.push_narrow::<5>(slots, lanes),
            6 => self.push_narrow::<6>(slots, lanes),
            7 => self.push_narrow::<7>(slots, lanes),
            width => {
                let start = self.values.len();
                self.values.resize(start + lanes.rows * width, 0.0);
                transpose(slots, lanes, &mut self.values[start..]);
            }
        }
    }

    /// Gives every entry of every row a place, and then closes the gaps if there are any.
    #[inline(always)]
    fn push_sparse(&mut self, sparse: &Sparse, lanes: Lanes<'_>, kept: Option<&[bool]>) {
        let (start, each) = (self.values.len(), sparse.entries.len());
        self.values.resize(start + lanes.rows * each, 0.0);
        self.indices.resize(start + lanes.rows * each, 0);
        let (values, indices) = (&mut self.values[start..], &mut self.indices[start..]);
        // The sign bit is set once an entry is not stored.
        let mut gaps = 0;
        for (at, entry) in sparse.entries.iter().enumerate() {
            let places = indices.chunks_exact_mut(each).zip(values.chunks_exact_mut(each));
            match entry {
                Entry::Slot { slot, value, test } => {
                    let rows = lanes.get(*value).iter().zip(lanes.get(*test));
                    for ((indices, values), (value, test)) in places.zip(rows) {
                        let slot = if *test != 0.0 { *slot } else { NO_SLOT };
                        (indices[at], values[at], gaps) = (slot, *value, gaps | slot);
                    }
                }
                Entry::Hot { category, table } => {
                    for ((indices, values), category) in places.zip(lanes.get(*category)) {
                        let (slot, value) = table[category_of(*category)];
                        (indices[at], values[at], gaps) = (slot, value, gaps | slot);
                    }
                }
            }
        }
        if gaps >= 0 && kept.is_none() {
            return self.ends.extend((1..lanes.rows + 1).map(|rows| (start + rows * each) as i32));
        }
        let (indices, mut len) = (&mut indices[..values.len()], 0);
        for row in (0..lanes.rows).filter(|row| kept.is_none_or(|kept| kept[*row])) {
            // Every entry is written, and the next overwrites it if it is not stored: no branch.
            for at in row * each..(row + 1) * each {
                let (slot, value) = (indices[at], values[at]);
                (indices[len], values[len]) = (slot, value);
                len += usize::from(slot != NO_SLOT);
            }
            self.ends.push((start + len) as i32);
        }
        self.values.truncate(start + len);
        self.indices.truncate(start + len);
    }

    /// With the width as a constant, each row is written once, and from front to back.
    fn push_narrow<const WIDTH: usize>(&mut self, slots: &[Lane], lanes: Lanes<'_>) {
        let columns: [&[f64]; WIDTH] = std::array::from_fn(|at| lanes.get(slots[at]));
        let start = self.values.len();
        self.values.resize(start + lanes.rows * WIDTH, 0.0);
        for (out, row) in
            self.values[start..].as_chunks_mut::<WIDTH>().0.iter_mut().zip(0..lanes.rows)
        {
            *out = std::array::from_fn(|at| columns[at][row]);
        }
    }
}

/// Writes the lanes as the columns of a row-major matrix, eight by eight where it can.
fn transpose(slots: &[Lane], lanes: Lanes<'_>, out: &mut [f64]) {
    let (width, groups) = (slots.len(), slots.as_chunks::<LANES>().0);
    let whole_rows = lanes.rows - lanes.rows % LANES;
    dispatch!(simd::level(), simd => {
        for (at, group) in groups.iter().enumerate() {
            let group = group.map(|lane| lanes.get(lane));
            for row in (0..whole_rows).step_by(LANES) {
                let to = &mut out[row * width + at * LANES..];
                transpose_into(simd, #[inline(always)] |slot| &group[slot][row..], to, width);
            }
        }
    });
    for (at, lane) in slots.iter().enumerate() {
        let first = if at < groups.len() * LANES { whole_rows } else { 0 };
        let rows = out[first * width..].chunks_exact_mut(width);
        rows.zip(&lanes.get(*lane)[first..]).for_each(|(row, value)| row[at] = *value);
    }
}
