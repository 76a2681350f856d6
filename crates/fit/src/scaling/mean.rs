use std::hint::select_unpredictable;

use arrow_buffer::NullBuffer;
use featherwork_kernels::support::simd::vectorized;
use featherwork_kernels::support::{BYTE_TILE, bits_as_bytes, reduce, upcoming};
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

impl Accumulator for Mean {
    type Output = f64;

    fn update(&mut self, columns: &[Values]) -> Result<()> {
        /// The lanes of the sum. Fixing them fixes the order of addition for every SIMD level.
        const SUMS: usize = 64;
        let (column, missing) = (inputs::<1>(columns)?[0].numbers()?, self.missing);
        let (sum, count) = vectorized(
            #[inline(always)]
            move || {
                let (mut converted, mut terms) = (Vec::new(), [0.0; BYTE_TILE]);
                let (mut sums, mut count) = ([0.0; SUMS], 0);
                for start in (0..column.len()).step_by(BYTE_TILE) {
                    let rows = start..column.len().min(start + BYTE_TILE);
                    column.prefetch(upcoming(rows.clone()));
                    let values = column.tile_in(rows, &mut converted);
                    let valid = column.nulls().map(NullBuffer::inner);
                    let valid = bits_as_bytes(valid, start, values.len());
                    for ((term, &value), valid) in terms.iter_mut().zip(values).zip(&valid) {
                        let present = (*valid != 0) & !value.is_nan() & (value != missing);
                        *term = select_unpredictable(present, value, 0.0);
                        count += u64::from(present);
                    }
                    terms[values.len()..].fill(0.0);
                    for (at, sum) in sums.iter_mut().enumerate() {
                        *sum =
                            (0..BYTE_TILE / SUMS).fold(*sum, |sum, k| sum + terms[at + k * SUMS]);
                    }
                }
                (reduce(&sums, |sum| sum, |a, b| a + b), count)
            },
        );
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
