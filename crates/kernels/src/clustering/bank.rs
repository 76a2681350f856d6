//! Dense vectors laid out so that one row meets `N` of them at a time.
//!
//! Each lane adds its terms in the order of the slots, as Spark does, at every SIMD level.

use crate::VectorRow;

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Bank<const N: usize> {
    size: usize,
    /// For each group of vectors, each slot. The last group is filled up with zeros.
    lanes: Vec<[f64; N]>,
}

impl<const N: usize> Bank<N> {
    /// `vectors` all have `size` slots.
    pub(super) fn new(vectors: &[&[f64]], size: usize) -> Self {
        let mut lanes = vec![[0.0; N]; vectors.len().div_ceil(N) * size];
        for (at, vector) in vectors.iter().enumerate() {
            let group = lanes[at / N * size..].iter_mut();
            group.zip(*vector).for_each(|(lanes, value)| lanes[at % N] = *value);
        }
        Self { size, lanes }
    }

    #[inline(always)]
    fn group(&self, group: usize) -> &[[f64; N]] {
        &self.lanes[group * self.size..][..self.size]
    }

    /// The dot products of `row` with a group of vectors.
    #[inline(always)]
    pub(super) fn dots(&self, group: usize, row: VectorRow<'_>) -> [f64; N] {
        let (slots, mut sums) = (self.group(group), [0.0; N]);
        let Some(indices) = row.indices() else {
            for (lanes, value) in slots.iter().zip(row.values()) {
                (0..N).for_each(|lane| sums[lane] += lanes[lane] * value);
            }
            return sums;
        };
        for (slot, value) in indices.iter().zip(row.values()) {
            let lanes = &slots[*slot as usize];
            (0..N).for_each(|lane| sums[lane] += lanes[lane] * value);
        }
        sums
    }

    /// The squared distances from a vector, given slot by slot, to a group of vectors.
    #[inline(always)]
    pub(super) fn squared_distances(
        &self,
        group: usize,
        values: impl Iterator<Item = f64>,
    ) -> [f64; N] {
        let mut sums = [0.0; N];
        for (lanes, value) in self.group(group).iter().zip(values) {
            (0..N).for_each(|lane| sums[lane] += (lanes[lane] - value) * (lanes[lane] - value));
        }
        sums
    }
}
