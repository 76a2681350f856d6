//! Numbers in groups of 64, each with a word that says which of them are valid.

use fearless_simd::prelude::*;
use fearless_simd::{f64x8, mask64x8};

use super::bits::GROUP;
use super::numbers::Numbers;
use crate::exec::{LANES, validity_word};

/// The rows that are converted to doubles at a time, and how far ahead rows are prefetched.
const TILE: usize = 4 * GROUP;

/// Calls `visit` with each group of `column` and its validity. The last is padded with nulls.
///
/// Prefetching one group at a time overlaps with the work on another. A request for a whole tile
/// would fill the CPU's queue of cache misses, and stall it.
#[inline(always)]
pub fn for_each_group(column: &Numbers, mut visit: impl FnMut(&[f64; GROUP], u64)) {
    let mut converted = Vec::new();
    for start in (0..column.len()).step_by(TILE) {
        let tile = column.tile_in(start..column.len().min(start + TILE), &mut converted);
        groups_of(
            tile,
            #[inline(always)]
            |offset, group, within| {
                let first = start + offset;
                column.prefetch(first + TILE..first + TILE + GROUP);
                visit(group, within & validity_word(column.nulls(), first));
            },
        );
    }
}

/// Calls `visit` with the position of each group of `values`, the group, and a bit for each of its
/// values that is not padding.
#[inline(always)]
pub fn groups_of(values: &[f64], mut visit: impl FnMut(usize, &[f64; GROUP], u64)) {
    for (at, values) in values.chunks(GROUP).enumerate() {
        let mut padded;
        let group = match values.first_chunk() {
            Some(whole) => whole,
            None => {
                padded = [0.0; GROUP];
                padded[..values.len()].copy_from_slice(values);
                &padded
            }
        };
        visit(at * GROUP, group, u64::MAX >> (GROUP - values.len()));
    }
}

/// The values of `group`, with NaN for each whose bit in `valid` is clear.
#[inline(always)]
pub fn nulls_as_nan<S: Simd>(simd: S, group: &[f64; GROUP], valid: u64) -> [f64; GROUP] {
    let (mut masked, nan) = ([0.0; GROUP], f64x8::splat(simd, f64::NAN));
    let pairs = masked.as_chunks_mut::<LANES>().0.iter_mut().zip(group.as_chunks::<LANES>().0);
    for (at, (masked, values)) in pairs.enumerate() {
        let is_valid = mask64x8::from_bitmask(simd, valid >> (at * LANES));
        *masked = is_valid.select(f64x8::load_array_ref(simd, values), nan).into();
    }
    masked
}

#[cfg(test)]
mod tests {
    use arrow_array::Int32Array;
    use fearless_simd::dispatch;

    use super::*;
    use crate::exec::simd;

    #[test]
    fn groups_hold_the_valid_rows_of_a_slice_and_nothing_else() {
        let whole: Int32Array = (0..700).map(|row| (row % 7 != 0).then_some(row)).collect();
        for (start, len) in [(0, 0), (0, 1), (3, 64), (5, 65), (9, 256), (11, 689)] {
            let column = whole.slice(start, len);
            let expected: Vec<f64> = column.iter().flatten().map(f64::from).collect();
            simd::at_every_level(|| {
                let mut seen = Vec::new();
                for_each_group(&Numbers::try_new(&column).unwrap(), |group, valid| {
                    seen.extend(dispatch!(simd::level(), simd => nulls_as_nan(simd, group, valid)));
                });
                seen.retain(|value| !value.is_nan());
                assert_eq!(seen, expected);
            });
        }
    }
}
