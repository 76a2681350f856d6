//! The first round, which checks the rows and finds what the later rounds are sized by.

use featherwork_kernels::support::simd::vectorized;
use featherwork_kernels::{Error, ErrorKind, Result, Vectors};

use super::TreeOptions;
use super::examples::{Example, refuse};
use crate::accumulator::no_rows;
use crate::{StateReader, StateWriter};

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Survey {
    rows: u64,
    classes: u64,
    greatest_weight: f64,
}

/// What the survey settled.
#[derive(Debug, Clone, Copy)]
pub(super) struct Sizes {
    pub(super) classes: usize,
    pub(super) max_bins: usize,
    /// The power of two in which weights are counted. Sums of integers do not depend on their
    /// order, so no split of the rows can tip a tie.
    pub(super) unit: f64,
}

impl Sizes {
    /// A weight in units. Only zero becomes zero.
    #[inline]
    pub(super) fn units(&self, weight: f64) -> u64 {
        if weight == self.unit {
            return 1;
        }
        ((weight / self.unit).round_ties_even() as u64).max(u64::from(weight > 0.0))
    }
}

impl Survey {
    pub(super) fn update(
        &mut self,
        vectors: &Vectors,
        examples: &[Example],
        options: &TreeOptions,
    ) -> Result<()> {
        let all_finite = vectorized(
            #[inline(always)]
            || vectors.values().iter().fold(true, |all, value| all & value.is_finite()),
        );
        let suspects = if all_finite && options.categorical.is_empty() { &[] } else { examples };
        for &Example { row, .. } in suspects {
            let vector = vectors.row(row);
            if !all_finite && let Some(value) = vector.values().iter().find(|v| !v.is_finite()) {
                return Err(refuse("a feature must be finite", 0, row, *value)
                    .with_remedy("Fill it in with an Imputer, or drop the row"));
            }
            for &(slot, count) in &options.categorical {
                if !(0.0..count as f64).contains(&vector.get(slot)) {
                    let problem = format!("feature {slot} lies outside its {count} categories");
                    return Err(refuse(problem, 0, row, vector.get(slot))
                        .with_remedy("Index the column with a VectorIndexer first"));
                }
            }
        }
        for &Example { class, weight, .. } in examples {
            self.merge(Self { rows: 1, classes: class as u64 + 1, greatest_weight: weight });
        }
        Ok(())
    }

    pub(super) fn merge(&mut self, other: Self) {
        self.rows = self.rows.saturating_add(other.rows);
        self.classes = self.classes.max(other.classes);
        self.greatest_weight = self.greatest_weight.max(other.greatest_weight);
    }

    pub(super) fn write_state(&self, state: &mut StateWriter) {
        state.counts([self.rows, self.classes]);
        state.doubles([self.greatest_weight]);
    }

    pub(super) fn read_state(&mut self, state: &mut StateReader) -> Result<()> {
        let (counts, greatest_weight) = (state.counts(2)?, state.doubles(1)?[0]);
        *self = Self { rows: counts[0], classes: counts[1], greatest_weight };
        let sound = (self.rows == 0) == (self.classes == 0) && greatest_weight.is_finite();
        if sound { Ok(()) } else { Err(StateReader::damaged()) }
    }

    pub(super) fn finish(self, options: &TreeOptions) -> Result<Sizes> {
        if self.rows == 0 {
            return Err(no_rows());
        }
        if self.greatest_weight == 0.0 {
            return Err(Error::new(ErrorKind::NotEnoughData, "every weight is zero")
                .with_input(2)
                .with_remedy("Give some rows a weight"));
        }
        let max_bins = self.rows.min(options.max_bins as u64) as usize;
        if let Some((slot, count)) = options.categorical.iter().max_by_key(|(_, count)| *count)
            && *count > max_bins
        {
            let limit = if max_bins < options.max_bins { "the number of rows" } else { "maxBins" };
            let problem =
                format!("feature {slot} has {count} categories, but {limit} is {max_bins}");
            return Err(Error::new(ErrorKind::InvalidParameter, problem)
                .with_input(0)
                .with_remedy(format!("Raise {limit}, or use a feature with fewer categories")));
        }
        // The finest unit in which all the weight stays below 2^63.
        let exponent = (self.greatest_weight.to_bits() >> 52) + u64::from(self.rows.ilog2());
        let unit = f64::from_bits(exponent.saturating_sub(61).clamp(1, 2046) << 52);
        Ok(Sizes {
            classes: options.num_classes.unwrap_or(self.classes as usize),
            max_bins,
            unit: if options.weighted { unit } else { 1.0 },
        })
    }
}
