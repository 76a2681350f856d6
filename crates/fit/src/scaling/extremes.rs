use featherwork_kernels::support::period;
use featherwork_kernels::support::simd::vectorized;
use featherwork_kernels::{Result, Values, Vectors};

use crate::accumulator::{check_forks, check_state_size, no_rows, vector_input};
use crate::{Accumulator, Merging, Progress, StateReader, StateWriter};

/// The least and greatest value of each slot of a vector: `MinMaxScaler` and `MaxAbsScaler`.
///
/// NaN is passed over. As in Spark, a slot with nothing else keeps the greatest finite number as
/// its minimum, and the least as its maximum.
#[derive(Debug, Clone)]
pub struct Extremes {
    rows: u64,
    /// The rows in which each slot was stored. In the others it is zero.
    stored: Vec<u64>,
    /// Both repeat with the size, to a length that suits SIMD loops.
    min: Vec<f64>,
    max: Vec<f64>,
}

/// What [`Extremes`] learns.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SlotExtremes {
    /// The least value of each slot.
    pub min: Vec<f64>,
    /// The greatest value of each slot.
    pub max: Vec<f64>,
}

#[inline(always)]
fn lesser(least: f64, value: f64) -> f64 {
    if value < least { value } else { least }
}

#[inline(always)]
fn greater(greatest: f64, value: f64) -> f64 {
    if value > greatest { value } else { greatest }
}

impl Extremes {
    /// For vectors of `size` slots.
    pub fn new(size: usize) -> Result<Self> {
        check_state_size(size, 3 * size_of::<f64>())?;
        Ok(Self::empty(size))
    }

    fn empty(size: usize) -> Self {
        let period = period(size);
        Self {
            rows: 0,
            stored: vec![0; size],
            min: vec![f64::MAX; period],
            max: vec![f64::MIN; period],
        }
    }

    #[inline(always)]
    fn widen(&mut self, lows: &[f64], highs: &[f64]) {
        let lanes = self.min.iter_mut().zip(&mut self.max);
        for ((min, max), (low, high)) in lanes.zip(lows.iter().zip(highs)) {
            (*min, *max) = (lesser(*min, *low), greater(*max, *high));
        }
    }
}

impl Accumulator for Extremes {
    type Output = SlotExtremes;

    fn update(&mut self, columns: &[Values]) -> Result<()> {
        let vectors = vector_input(columns, self.stored.len())?;
        self.rows += vectors.len() as u64;
        match &vectors {
            Vectors::Dense(dense) => {
                self.stored.iter_mut().for_each(|stored| *stored += dense.len() as u64);
                let (numbers, step, mut converted) = (dense.numbers(), self.min.len(), Vec::new());
                vectorized(
                    #[inline(always)]
                    || {
                        for at in (0..numbers.len()).step_by(step.max(1)) {
                            numbers.prefetch(at + 2 * step..at + 3 * step);
                            let end = numbers.len().min(at + step);
                            let values = numbers.tile_in(at..end, &mut converted);
                            self.widen(values, values);
                        }
                    },
                );
            }
            Vectors::Sparse(sparse) => {
                let stored = &mut self.stored[..];
                let (min, max) = (&mut self.min[..stored.len()], &mut self.max[..stored.len()]);
                for (&slot, &value) in sparse.indices().iter().zip(sparse.values()) {
                    let slot = slot as usize;
                    stored[slot] += 1;
                    (min[slot], max[slot]) = (lesser(min[slot], value), greater(max[slot], value));
                }
            }
        }
        Ok(())
    }

    fn fork(&self) -> Self {
        Self::empty(self.stored.len())
    }

    fn merge(&mut self, other: Self) -> Result<()> {
        check_forks(self.stored.len() == other.stored.len())?;
        self.rows += other.rows;
        self.stored.iter_mut().zip(other.stored).for_each(|(ours, theirs)| *ours += theirs);
        self.widen(&other.min, &other.max);
        Ok(())
    }

    fn write_state(&self, state: &mut StateWriter) -> Result<()> {
        state.counts([self.rows]);
        state.counts(self.stored.clone());
        state.doubles(self.min.clone());
        state.doubles(self.max.clone());
        Ok(())
    }

    fn read_state(&mut self, state: &mut StateReader) -> Result<()> {
        (self.rows, self.stored) = (state.counts(1)?[0], state.counts(self.stored.len())?);
        (self.min, self.max) = (state.doubles(self.min.len())?, state.doubles(self.max.len())?);
        Ok(())
    }

    fn finish(self) -> Result<Progress<Self>> {
        if self.rows == 0 {
            return Err(no_rows());
        }
        let fold = |lanes: &[f64], pick: fn(f64, f64) -> f64| {
            let of_slot = |(slot, stored): (usize, &u64)| {
                let first = if *stored < self.rows { 0.0 } else { lanes[slot] };
                // Adding zero settles which of -0.0 and 0.0 came first.
                lanes[slot..].iter().step_by(self.stored.len()).copied().fold(first, pick) + 0.0
            };
            self.stored.iter().enumerate().map(of_slot).collect()
        };
        Ok(Progress::Done(SlotExtremes {
            min: fold(&self.min, lesser),
            max: fold(&self.max, greater),
        }))
    }

    fn merging(&self) -> Merging {
        Merging::Exact
    }
}
