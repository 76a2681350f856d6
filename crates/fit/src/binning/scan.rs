//! The loops that take one round's values into its tallies.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f64x8};
use featherwork_kernels::support::{LANES, Numbers, from_ordered, gather_columns, ordered, simd};

use super::round::{FEW_WINDOWS, Round, SlotWindows};
use super::tally::Tally;
use super::window::{LOG_BITS, Window, log_position};

/// The values of one slot that are worked on at a time.
const TILE: usize = 256;

/// A round, with the tally of each of its windows.
pub(super) struct Scan<'a> {
    round: &'a Round,
    tallies: &'a mut [Tally],
    scratch: [u64; TILE],
}

impl<'a> Scan<'a> {
    pub(super) fn new(round: &'a Round, tallies: &'a mut [Tally]) -> Self {
        Self { round, tallies, scratch: [0; TILE] }
    }

    /// Takes in the only slot.
    pub(super) fn add_column(&mut self, column: &Numbers) {
        const AHEAD: usize = 2 * TILE;
        let mut converted = [0.0; TILE];
        for start in (0..column.len()).step_by(TILE) {
            column.prefetch(start + AHEAD..start + AHEAD + TILE);
            let rows = start..column.len().min(start + TILE);
            if column.nulls().is_none() {
                self.add_tile(0, column.tile(rows, &mut converted));
            } else {
                let values = &mut converted[..rows.len()];
                column.write_or(start, f64::NAN, values);
                self.add_tile(0, values);
            }
        }
    }

    /// Takes in the rows of a matrix, by turning a tile of a few slots at a time into columns.
    pub(super) fn add_matrix(&mut self, matrix: &Numbers) {
        // Columns whose starts are a power of two apart would crowd into a few sets of the cache.
        const STRIDE: usize = TILE + 8;
        let size = match self.round.slots.len() {
            0 => return,
            1 => return self.add_column(matrix),
            size => size,
        };
        let (mut columns, mut converted) = (vec![0.0; LANES * STRIDE], Vec::new());
        for start in (0..matrix.len()).step_by(TILE * size) {
            let end = matrix.len().min(start + TILE * size);
            let (tile, rows) = (matrix.tile_in(start..end, &mut converted), (end - start) / size);
            for first in (0..size).step_by(LANES) {
                let width = LANES.min(size - first);
                gather_columns((tile, size), (first, width), &mut columns, STRIDE);
                for (slot, column) in (first..first + width).zip(columns.chunks(STRIDE)) {
                    matrix.prefetch(end + slot * TILE..end + (slot + 1) * TILE);
                    self.add_tile(slot, &column[..rows]);
                }
            }
        }
    }

    /// Takes in one value of a slot.
    #[inline]
    pub(super) fn add_value(&mut self, slot: usize, value: f64) {
        if self.round.settings.presence()(value) {
            let range = self.round.slots[slot].windows.clone();
            add_key(&self.round.windows[range.clone()], &mut self.tallies[range], ordered(value));
        }
    }

    /// Takes in at most [`TILE`] values of one slot.
    fn add_tile(&mut self, slot: usize, values: &[f64]) {
        let SlotWindows { windows: range, by_position } = &self.round.slots[slot];
        let (windows, tallies) =
            (&self.round.windows[range.clone()], &mut self.tallies[range.clone()]);
        let (is_present, scratch) = (self.round.settings.presence(), &mut self.scratch);
        dispatch!(simd::level(), simd => match windows {
            [] => {}
            _ if self.round.is_first() && tallies[0].is_histogram() => {
                tallies[0].count_values(values, is_present, scratch);
            }
            _ if self.round.is_first() => {
                tallies[0].add(&windows[0], present_keys(values, is_present, scratch));
            }
            [_] => add_within::<_, 1>(simd, windows, tallies, values, is_present),
            _ if by_position.is_empty() => {
                add_within::<_, FEW_WINDOWS>(simd, windows, tallies, values, is_present);
            }
            _ => add_looked_up((windows, by_position), tallies, values, is_present, scratch),
        });
    }
}

/// Adds a key to the tally of the window that holds it, if one does.
#[inline(always)]
fn add_key(windows: &[Window], tallies: &mut [Tally], key: u64) {
    let at = windows.partition_point(|window| window.high < key);
    if let Some(window) = windows.get(at).filter(|window| window.low <= key) {
        tallies[at].add(window, &[key]);
    }
}

#[inline(always)]
fn present_keys<'a>(
    values: &[f64],
    is_present: impl Fn(f64) -> bool,
    keys: &'a mut [u64; TILE],
) -> &'a [u64] {
    let mut count = 0;
    for (key, &value) in keys.iter_mut().zip(values) {
        *key = ordered(value);
        count += usize::from(is_present(value));
    }
    if count < values.len() {
        count = 0;
        for (at, &value) in values.iter().enumerate() {
            keys[count % TILE] = keys[at % TILE];
            count += usize::from(is_present(value));
        }
    }
    &keys[..count]
}

/// Compares every value with the ends of at most `N` windows, and looks closer at those within.
#[inline(always)]
fn add_within<S: Simd, const N: usize>(
    simd: S,
    windows: &[Window],
    tallies: &mut [Tally],
    values: &[f64],
    is_present: impl Fn(f64) -> bool,
) {
    // No number lies within the ends that are left over.
    let mut ends = [(f64::NAN, f64::NAN); N];
    for (ends, window) in ends.iter_mut().zip(windows) {
        *ends = (from_ordered(window.low), from_ordered(window.high));
    }
    let (words, rest) = values.as_chunks::<64>();
    for values in words {
        let mut candidates = 0;
        for (at, group) in values.as_chunks::<LANES>().0.iter().enumerate() {
            let group = f64x8::load_array_ref(simd, group);
            let mut within = group.simd_ge(ends[0].0) & group.simd_le(ends[0].1);
            for (low, high) in &ends[1..] {
                within |= group.simd_ge(*low) & group.simd_le(*high);
            }
            candidates |= within.to_bitmask() << (at * LANES);
        }
        while candidates != 0 {
            let value = values[candidates.trailing_zeros() as usize];
            candidates &= candidates - 1;
            if is_present(value) {
                add_key(windows, tallies, ordered(value));
            }
        }
    }
    for value in rest.iter().filter(|value| is_present(**value)) {
        add_key(windows, tallies, ordered(*value));
    }
}

/// Looks up every value in the table of a slot's windows, and looks closer at those near one.
#[inline(always)]
fn add_looked_up(
    (windows, by_position): (&[Window], &[u32]),
    tallies: &mut [Tally],
    values: &[f64],
    is_present: impl Fn(f64) -> bool,
    leading: &mut [u64; TILE],
) {
    let shift = LOG_BITS - by_position.len().ilog2();
    for (leading, value) in leading.iter_mut().zip(values) {
        *leading = log_position(*value) >> shift;
    }
    let (mut candidates, mut count) = ([0_u16; TILE], 0);
    for (at, leading) in leading[..values.len()].iter().enumerate() {
        candidates[count % TILE] = at as u16;
        count += usize::from(by_position[*leading as usize] != 0);
    }
    for at in candidates[..count].iter().map(|at| usize::from(*at)) {
        if !is_present(values[at]) {
            continue;
        }
        let (first, key) = (by_position[leading[at] as usize] as usize - 1, ordered(values[at]));
        if windows[first].contains(key) {
            tallies[first].add(&windows[first], &[key]);
        } else {
            add_key(&windows[first..], &mut tallies[first..], key);
        }
    }
}
