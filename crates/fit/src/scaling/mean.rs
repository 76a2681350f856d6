use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f64x8, mask64x8};
use featherwork_kernels::support::{GROUP, LANES, Numbers, for_each_group, reduce, simd};
use featherwork_kernels::{Result, Values};

use crate::accumulator::{inputs, no_rows};
use crate::{Accumulator, Merging, Progress, StateReader, StateWriter};

/// The mean of a column of numbers, without its nulls, NaNs and missing values: `Imputer`.
#[derive(Debug, Clone)]
pub struct Mean {
    missing: f64,
    sum: f64,
    count: u64,
}

impl Mean {
    /// A mean that leaves out the value `missing` too.
    pub fn new(missing: f64) -> Self {
        Self { missing, sum: 0.0, count: 0 }
    }
}

/// Each place in a group has its own sum, which fixes the order of addition for every SIMD level.
#[inline(always)]
fn sum_and_count<S: Simd>(simd: S, column: &Numbers, missing: f64) -> (f64, u64) {
    let (mut sums, mut count, zero) = ([0.0; GROUP], 0, f64x8::splat(simd, 0.0));
    for_each_group(
        column,
        #[inline(always)]
        |group, valid| {
            let pairs = sums.as_chunks_mut::<LANES>().0.iter_mut().zip(group.as_chunks().0);
            let mut counted = 0;
            for (at, (sums, values)) in pairs.enumerate() {
                let values = f64x8::load_array_ref(simd, values);
                let is_valid = mask64x8::from_bitmask(simd, valid >> (at * LANES));
                let present = is_valid & values.simd_eq(values) & !values.simd_eq(missing);
                *sums = (f64x8::load_array_ref(simd, sums) + present.select(values, zero)).into();
                counted |= present.to_bitmask() << (at * LANES);
            }
            count += u64::from(counted.count_ones());
        },
    );
    (reduce(&sums, |sum| sum, |a, b| a + b), count)
}

impl Accumulator for Mean {
    type Output = f64;

    fn update(&mut self, columns: &[Values]) -> Result<()> {
        let (column, missing) = (inputs::<1>(columns)?[0].numbers()?, self.missing);
        let (sum, count) = dispatch!(simd::level(), simd => sum_and_count(simd, &column, missing));
        self.merge(Self { missing, sum, count })
    }

    fn fork(&self) -> Self {
        Self::new(self.missing)
    }

    fn merge(&mut self, other: Self) -> Result<()> {
        self.sum += other.sum;
        self.count += other.count;
        Ok(())
    }

    fn write_state(&self, state: &mut StateWriter) -> Result<()> {
        state.doubles([self.sum]);
        state.counts([self.count]);
        Ok(())
    }

    fn read_state(&mut self, state: &mut StateReader) -> Result<()> {
        (self.sum, self.count) = (state.doubles(1)?[0], state.counts(1)?[0]);
        Ok(())
    }

    fn finish(self) -> Result<Progress<Self>> {
        if self.count == 0 {
            Err(no_rows())
        } else {
            Ok(Progress::Done(self.sum / self.count as f64))
        }
    }

    fn merging(&self) -> Merging {
        Merging::rounding(size_of::<Self>())
    }
}
