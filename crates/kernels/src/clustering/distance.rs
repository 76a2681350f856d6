//! The nearest of some centres to one vector, in the arithmetic that Spark uses.

use super::bank::Bank;
use crate::{Error, ErrorKind, Result, VectorRow};

/// How far a vector is from a centre.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Distance {
    /// The length of their difference.
    #[default]
    Euclidean,
    /// One minus the cosine of the angle between them.
    Cosine,
}

/// Centres, which are measured against a vector `N` at a time.
#[derive(Debug, Clone)]
pub(super) struct Candidates<const N: usize> {
    distance: Distance,
    bank: Bank<N>,
    norms: Vec<f64>,
}

pub(super) fn norm(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |sum, value| sum + value * value).sqrt()
}

#[cold]
pub(super) fn malformed(problem: impl Into<String>) -> Error {
    Error::new(ErrorKind::InvalidModel, problem)
}

impl Distance {
    /// Refuses a centre from which no distance can be measured.
    pub(super) fn check_center(self, center: &[f64], size: usize) -> Result<()> {
        if center.len() != size {
            let len = center.len();
            return Err(malformed(format!("one centre has {size} slots, and another {len}")));
        }
        if center.iter().any(|value| value.is_nan()) {
            return Err(malformed("a centre holds NaN"));
        }
        if self == Self::Cosine && norm(center) == 0.0 {
            return Err(malformed("a centre of length zero has no cosine distance"));
        }
        Ok(())
    }

    /// The length of `row`, if distances can be measured from it.
    #[inline(always)]
    pub(super) fn checked_norm(self, row: VectorRow<'_>) -> Result<f64> {
        let norm = norm(row.values());
        let (problem, remedy) = if norm.is_nan() {
            (
                "a vector with NaN has no nearest centre",
                "Fill it in with an Imputer, or drop the row",
            )
        } else if self == Self::Cosine && norm == 0.0 {
            ("a vector of length zero has no cosine distance", "Drop the row")
        } else {
            return Ok(norm);
        };
        let error = Error::new(ErrorKind::InvalidValue, problem);
        Err(error.with_value(format_args!("{row}")).with_remedy(remedy))
    }
}

impl<const N: usize> Candidates<N> {
    pub(super) fn new(centers: &[&[f64]], size: usize, distance: Distance) -> Self {
        let norms = centers.iter().map(|center| norm(center)).collect();
        Self { distance, bank: Bank::new(centers, size), norms }
    }

    /// The first of the centres that are nearest to `row`, whose length is `norm`.
    #[inline(always)]
    pub(super) fn nearest(&self, row: VectorRow<'_>, norm: f64) -> usize {
        let (mut nearest, mut least) = (0, f64::INFINITY);
        for (group, norms) in self.norms.chunks(N).enumerate() {
            let distances = match (self.distance, row.indices()) {
                (Distance::Euclidean, None) => {
                    self.bank.squared_distances(group, row.values().iter().copied())
                }
                (Distance::Euclidean, Some(_)) => self.sparse_distances(group, norms, row, norm),
                (Distance::Cosine, _) => {
                    let mut dots = self.bank.dots(group, row);
                    dots.iter_mut()
                        .zip(norms)
                        .for_each(|(dot, own)| *dot = 1.0 - *dot / own / norm);
                    dots
                }
            };
            for (lane, distance) in distances.into_iter().enumerate().take(norms.len()) {
                if distance < least {
                    (nearest, least) = (group * N + lane, distance);
                }
            }
        }
        nearest
    }

    /// Squared distances from the norms and a dot product, which reads only the row's entries.
    /// Where cancellation would leave fewer than six digits, every slot is read instead.
    #[inline(always)]
    fn sparse_distances(
        &self,
        group: usize,
        norms: &[f64],
        row: VectorRow<'_>,
        norm: f64,
    ) -> [f64; N] {
        const PRECISION: f64 = 1e-6;
        let (mut distances, mut in_full) = (self.bank.dots(group, row), None);
        for (lane, (distance, own)) in distances.iter_mut().zip(norms).enumerate() {
            let (squares, dot) = (own * own + norm * norm, *distance);
            *distance = squares - 2.0 * dot;
            let error = f64::EPSILON * (squares + 2.0 * dot.abs());
            if error > PRECISION * (distance.max(0.0) + f64::EPSILON) {
                *distance = in_full.get_or_insert_with(|| {
                    self.bank.squared_distances(group, (0..row.size()).map(|slot| row.get(slot)))
                })[lane];
            }
        }
        distances
    }
}
