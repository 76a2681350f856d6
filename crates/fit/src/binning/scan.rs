//! The loops that take one round's values into its tallies.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f64x8};
use featherwork_kernels::support::{
    GROUP, LANES, Numbers, bits_of, for_each_group, from_ordered, gather_columns, groups_of,
    nulls_as_nan, ones, ordered, simd,
};

use super::round::{FEW_WINDOWS, Round, SlotWindows};
use super::tally::Tally;
use super::window::{LOG_BITS, Window, log_position};

/// The rows of a matrix that are turned into columns at a time.
const TILE: usize = 256;

/// A round, with the tally of each of its windows.
pub(super) struct Scan<'a> {
    round: &'a Round,
    tallies: &'a mut [Tally],
    scratch: [u64; GROUP],
}

impl<'a> Scan<'a> {
    pub(super) fn new(round: &'a Round, tallies: &'a mut [Tally]) -> Self {
        Self { round, tallies, scratch: [0; GROUP] }
    }

    /// Takes in the only slot.
    pub(super) fn add_column(&mut self, column: &Numbers) {
        dispatch!(simd::level(), simd => for_each_group(
            column,
            #[inline(always)]
            |group, valid| self.add_group(simd, 0, group, valid),
        ));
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
                dispatch!(simd::level(), simd => {
                    for (slot, column) in (first..first + width).zip(columns.chunks(STRIDE)) {
                        groups_of(
                            &column[..rows],
                            #[inline(always)]
                            |offset, group, within| {
                                let upcoming = end + slot * TILE + offset;
                                matrix.prefetch(upcoming..upcoming + GROUP);
                                self.add_group(simd, slot, group, within);
                            },
                        );
                    }
                });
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

    /// Takes in those `values` of one slot that are `valid`.
    #[inline(always)]
    fn add_group<S: Simd>(&mut self, simd: S, slot: usize, values: &[f64; GROUP], valid: u64) {
        let SlotWindows { windows: range, by_position } = &self.round.slots[slot];
        let (windows, tallies) =
            (&self.round.windows[range.clone()], &mut self.tallies[range.clone()]);
        let (is_present, scratch) = (self.round.settings.presence(), &mut self.scratch);
        let group = (values, valid);
        match windows {
            [] => {}
            [whole, ..] if self.round.is_first() => {
                add_all(simd, (whole, &mut tallies[0]), group, is_present, scratch);
            }
            [_] => add_within::<_, 1>(simd, windows, tallies, group, is_present),
            _ if by_position.is_empty() => {
                add_within::<_, FEW_WINDOWS>(simd, windows, tallies, group, is_present);
            }
            _ => add_looked_up((windows, by_position), tallies, group, is_present, scratch),
        }
    }
}

/// Takes in every value, as the first round does.
#[inline(always)]
fn add_all<S: Simd>(
    simd: S,
    (window, tally): (&Window, &mut Tally),
    (values, valid): (&[f64; GROUP], u64),
    is_present: impl Fn(f64) -> bool + Copy,
    scratch: &mut [u64; GROUP],
) {
    let masked;
    let values = if valid == u64::MAX {
        values
    } else {
        masked = nulls_as_nan(simd, values, valid);
        &masked
    };
    if !tally.is_histogram() {
        return tally.add(window, present_keys(values, is_present, scratch));
    }
    tally.count_values(values, is_present, scratch);
    if let Some(ends) = tally.band_ends() {
        let near = ones(within_any(simd, values, [as_numbers(ends)]));
        let near = near.map(|at| values[at]).filter(|value| is_present(*value));
        tally.offer_to_band(window, near.map(ordered));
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
    values: &[f64; GROUP],
    is_present: impl Fn(f64) -> bool,
    keys: &'a mut [u64; GROUP],
) -> &'a [u64] {
    let mut count = 0;
    for (key, &value) in keys.iter_mut().zip(values) {
        *key = ordered(value);
        count += usize::from(is_present(value));
    }
    if count < values.len() {
        count = 0;
        for (at, &value) in values.iter().enumerate() {
            keys[count % GROUP] = keys[at];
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
    (values, valid): (&[f64; GROUP], u64),
    is_present: impl Fn(f64) -> bool,
) {
    // No number lies within the ends that are left over.
    let mut ends = [(f64::NAN, f64::NAN); N];
    for (ends, window) in ends.iter_mut().zip(windows) {
        *ends = as_numbers((window.low, window.high));
    }
    for at in ones(within_any(simd, values, ends) & valid) {
        if is_present(values[at]) {
            add_key(windows, tallies, ordered(values[at]));
        }
    }
}

#[inline(always)]
fn as_numbers((low, high): (u64, u64)) -> (f64, f64) {
    (from_ordered(low), from_ordered(high))
}

/// A bit for each of `values` that lies between some pair of `ends`.
#[inline(always)]
fn within_any<S: Simd, const N: usize>(
    simd: S,
    values: &[f64; GROUP],
    ends: [(f64, f64); N],
) -> u64 {
    let mut candidates = 0;
    for (at, group) in values.as_chunks::<LANES>().0.iter().enumerate() {
        let group = f64x8::load_array_ref(simd, group);
        let mut within = group.simd_ge(ends[0].0) & group.simd_le(ends[0].1);
        for (low, high) in &ends[1..] {
            within |= group.simd_ge(*low) & group.simd_le(*high);
        }
        candidates |= within.to_bitmask() << (at * LANES);
    }
    candidates
}

/// Looks up every value in the table of a slot's windows, and looks closer at those near one.
#[inline(always)]
fn add_looked_up(
    (windows, by_position): (&[Window], &[u32]),
    tallies: &mut [Tally],
    (values, valid): (&[f64; GROUP], u64),
    is_present: impl Fn(f64) -> bool,
    leading: &mut [u64; GROUP],
) {
    let shift = LOG_BITS - by_position.len().ilog2();
    for (leading, value) in leading.iter_mut().zip(values) {
        *leading = log_position(*value) >> shift;
    }
    let near = bits_of(leading.iter().map(|leading| by_position[*leading as usize] != 0));
    for at in ones(near & valid) {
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
