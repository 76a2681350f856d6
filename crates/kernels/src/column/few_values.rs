//! Finding the values of dense vectors among a few for each slot, by comparing with them all.
//!
//! SIMD makes eight comparisons at once, so up to a few dozen cost less than one look-up by hash.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f64x8, u64x8};

use super::labels::LABEL_TILE;
use crate::exec::LANES;
use crate::exec::simd::level;

/// The comparisons that cost as much as a look-up by hash.
const HASH_COST: usize = 32;

/// The most comparisons for all of a row, which bounds their memory.
const MOST_COMPARISONS: usize = 1 << 16;

/// Fills up the shorter lists. No value matches it, as values are compared with zero added.
const NO_VALUE: u64 = (-0.0_f64).to_bits();

/// Short lists of values for some slots, laid out over enough rows to fill whole SIMD vectors.
#[derive(Debug, Clone)]
pub struct FewValues {
    /// For each group of cells: which have a list, and then each of the `depth` values of those.
    groups: Vec<[u64; LANES]>,
    depth: usize,
}

impl FewValues {
    /// Takes the slots that have lists, among `size`. Returns nothing if hashing would be quicker.
    pub fn new<'a>(
        size: usize,
        lists: impl Iterator<Item = (usize, &'a [f64])> + Clone,
    ) -> Option<Self> {
        let depth = lists.clone().map(|(_, list)| list.len()).max()?;
        let comparisons = size.saturating_mul(depth + 1);
        if comparisons > (HASH_COST * lists.clone().count()).min(MOST_COMPARISONS) {
            return None;
        }
        let rows = Self::period(size);
        let mut groups = vec![[NO_VALUE; LANES]; rows * comparisons / LANES];
        for (slot, list) in lists {
            for cell in (slot..rows * size).step_by(size) {
                let (group, lane) = (&mut groups[cell / LANES * (depth + 1)..], cell % LANES);
                group[0][lane] = 0;
                for (layer, value) in group[1..].iter_mut().zip(list) {
                    layer[lane] = (value + 0.0).to_bits();
                }
            }
        }
        Some(Self { groups, depth })
    }

    /// The fewest rows of `size` slots that fill whole SIMD vectors.
    fn period(size: usize) -> usize {
        LANES >> size.trailing_zeros().min(LANES.ilog2())
    }

    /// The rows of `size` slots to pass at a time.
    pub fn tile_rows(size: usize) -> usize {
        match size {
            0 | MOST_COMPARISONS.. => 1,
            _ => (LABEL_TILE / size).max(1).next_multiple_of(Self::period(size)),
        }
    }

    /// Writes the position of each of `values`, which start a row, in the list of its slot. A value
    /// whose slot has none is copied. Returns false, with `out` spoilt, if one is not in its list or
    /// they do not fill whole SIMD vectors. A NaN matches one with the same bits.
    pub fn find_all(&self, values: &[f64], out: &mut [f64]) -> bool {
        let (values, []) = values.as_chunks::<LANES>() else { return false };
        let pairs = values.iter().zip(out.as_chunks_mut::<LANES>().0);
        dispatch!(level(), simd => self.find_groups(simd, pairs))
    }

    #[inline(always)]
    fn find_groups<'a, S: Simd>(
        &self,
        simd: S,
        pairs: impl Iterator<Item = (&'a [f64; LANES], &'a mut [f64; LANES])>,
    ) -> bool {
        let (mut rest, zero) = (&self.groups[..], f64x8::splat(simd, 0.0));
        let mut least = zero;
        for (values, out) in pairs {
            let (group, after) = rest.split_at(self.depth + 1);
            rest = if after.is_empty() { &self.groups } else { after };
            let values = f64x8::load_array_ref(simd, values);
            let bits: u64x8<S> = (values + zero).bitcast();
            let mut found = f64x8::splat(simd, -1.0);
            let mut position = zero;
            for layer in &group[1..] {
                found = bits.simd_eq(u64x8::load_array_ref(simd, layer)).select(position, found);
                position += 1.0;
            }
            let has_list = u64x8::load_array_ref(simd, &group[0]).simd_eq(0);
            least = least.min(has_list.select(found, zero));
            *out = has_list.select(found, values).to_array();
        }
        !least.simd_lt(0.0).any_true()
    }
}
