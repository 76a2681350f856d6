use super::{LinearMap, expect_matrix};
use crate::exec::LANES;
use crate::prediction::{Scorer, score_by_row};
use crate::{DenseVectors, Error, ErrorKind, Result, VectorRow, Vectors};

/// A linear model plus a term for each pair of slots, whose weight is the dot product of the two
/// slots' factors (Rendle, "Factorization Machines", 2010). It has one score.
#[derive(Debug, Clone)]
pub struct FactorizationMachine {
    linear: LinearMap,
    rank: usize,
    /// With [`LANES`] zeros after them, so that a whole register can be loaded from any factor.
    factors: Vec<f64>,
}

impl FactorizationMachine {
    /// Takes a linear map of one score, and a row-major matrix with `rank` factors for each slot.
    pub fn try_new(linear: LinearMap, rank: usize, mut factors: Vec<f64>) -> Result<Self> {
        if linear.width() != 1 {
            return Err(Error::new(ErrorKind::SizeMismatch, "the linear part has several scores"));
        }
        expect_matrix(&factors, linear.input_size(), rank)?;
        let rank = if factors.is_empty() { 0 } else { rank };
        factors.extend([0.0; LANES]);
        Ok(Self { linear, rank, factors })
    }

    /// The linear part, with the intercept.
    pub fn linear(&self) -> &LinearMap {
        &self.linear
    }

    /// The number of factors for each slot.
    pub fn rank(&self) -> usize {
        self.rank
    }

    /// The factors, slot after slot.
    pub fn factors(&self) -> &[f64] {
        &self.factors[..self.factors.len() - LANES]
    }
}

impl Scorer for FactorizationMachine {
    fn input_size(&self) -> usize {
        self.linear.input_size()
    }

    fn width(&self) -> usize {
        1
    }

    fn score(&self, vectors: &Vectors) -> Result<DenseVectors> {
        score_by_row(self, vectors, 2 + self.rank / 2)
    }

    #[inline(always)]
    fn score_row(&self, row: VectorRow<'_>, _: &mut [f64], scores: &mut [f64]) -> Result<()> {
        self.linear.apply_row(row, scores);
        for first in (0..self.rank).step_by(LANES) {
            let (mut sums, mut squares) = ([0.0; LANES], [0.0; LANES]);
            row.for_each_nonzero(
                #[inline(always)]
                |slot, value| {
                    let factors = &self.factors[slot * self.rank + first..][..LANES];
                    for lane in 0..LANES {
                        let term = factors[lane] * value;
                        sums[lane] += term;
                        squares[lane] += term * term;
                    }
                },
            );
            for (sum, squares) in sums.into_iter().zip(squares).take(self.rank - first) {
                scores[0] += 0.5 * (sum * sum - squares);
            }
        }
        Ok(())
    }
}
