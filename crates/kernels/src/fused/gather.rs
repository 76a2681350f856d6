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
        } else if let [only] = slots {
            self.values.extend_from_slice(lanes.get(*only));
        } else {
            let start = self.values.len();
            self.values.resize(start + lanes.rows * slots.len(), 0.0);
            transpose(slots, lanes, &mut self.values[start..]);
        }
    }

    #[inline(always)]
    fn push_sparse(&mut self, sparse: &Sparse, lanes: Lanes<'_>, kept: Option<&[bool]>) {
        let (start, mut len) = (self.values.len(), 0);
        let most = lanes.rows * sparse.entries.len();
        self.values.resize(start + most, 0.0);
        self.indices.resize(start + most, 0);
        let (values, indices) =
            (&mut self.values[start..][..most], &mut self.indices[start..][..most]);
        for row in (0..lanes.rows).filter(|row| kept.is_none_or(|kept| kept[*row])) {
            // Every entry is written, and the next overwrites it if it is not stored: no branch.
            for entry in sparse.entries.iter() {
                let (slot, value, stored) = match entry {
                    Entry::Slot { slot, value, test } => {
                        (*slot, lanes.value(*value, row), lanes.value(*test, row) != 0.0)
                    }
                    Entry::Hot { category, table } => {
                        let (slot, value) = table[category_of(lanes.value(*category, row))];
                        (slot, value, slot != NO_SLOT)
                    }
                };
                (indices[len], values[len]) = (slot, value);
                len += usize::from(stored);
            }
            self.ends.push((start + len) as i32);
        }
        self.values.truncate(start + len);
        self.indices.truncate(start + len);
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
