use std::sync::OnceLock;

use super::Distance;
use super::distance::{Candidates, malformed};
use super::screen::{ROWS, Screen};
use crate::prediction::{Scorer, score_by_row};
use crate::support::simd::vectorized;
use crate::support::{LANES, Rows};
use crate::{DenseVectors, Result, VectorRow, Vectors};

/// The centres of k-means, prepared for finding the nearest: `KMeansModel`.
///
/// A vector's score is the position of its nearest centre, or of the first of several. A vector
/// with NaN is refused, and with the cosine distance so is one of length zero.
///
/// ```
/// use featherwork_kernels::Vectors;
/// use featherwork_kernels::prediction::Scorer;
/// use featherwork_kernels::clustering::{Centers, Distance};
///
/// let centers = Centers::try_new(vec![vec![0.0, 0.0], vec![4.0, 4.0]], Distance::Euclidean)?;
/// let clusters = centers.score(&Vectors::from_rows([[3.0, 5.0], [2.0, 2.0]]))?;
/// assert_eq!(clusters.values(), &[1.0, 0.0]);
/// # Ok::<(), featherwork_kernels::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Centers {
    centers: Vec<Vec<f64>>,
    distance: Distance,
    candidates: Candidates<LANES>,
    /// Built for the first batch of dense vectors.
    screen: OnceLock<Option<Screen>>,
}

impl Centers {
    /// Takes at least one centre. All must be of one size and free of NaN, and for the cosine
    /// distance none may be all zeros.
    pub fn try_new(centers: Vec<Vec<f64>>, distance: Distance) -> Result<Self> {
        let size = centers.first().ok_or_else(|| malformed("there must be a centre"))?.len();
        centers.iter().try_for_each(|center| distance.check_center(center, size))?;
        let slices: Vec<&[f64]> = centers.iter().map(Vec::as_slice).collect();
        let candidates = Candidates::new(&slices, size, distance);
        Ok(Self { centers, distance, candidates, screen: OnceLock::new() })
    }

    /// The centre of each cluster.
    pub fn centers(&self) -> &[Vec<f64>] {
        &self.centers
    }
}

impl Scorer for Centers {
    fn input_size(&self) -> usize {
        self.centers[0].len()
    }

    fn width(&self) -> usize {
        1
    }

    fn score(&self, vectors: &Vectors) -> Result<DenseVectors> {
        vectors.expect_size(self.input_size())?;
        let groups = self.centers.len().div_ceil(LANES);
        let screened = match vectors {
            Vectors::Dense(dense) if dense.len() >= ROWS / 4 => {
                let screen = self.screen.get_or_init(|| Screen::new(&self.centers, self.distance));
                screen.as_ref().map(|screen| (dense, screen))
            }
            _ => None,
        };
        let Some((dense, screen)) = screened else {
            return score_by_row(self, vectors, 2 * groups);
        };
        let matrix = dense.numbers();
        let output = Rows::new(dense.len(), 1).costing(dense.size() * (groups + 1));
        let clusters = output.in_tiles_of(8 * ROWS).fill_with(
            || screen.scratch(),
            |scratch, rows, out: &mut [f64]| {
                for (first, out) in rows.step_by(ROWS).zip(out.chunks_mut(ROWS)) {
                    let sure = screen.nearest(&matrix, first..first + out.len(), scratch);
                    for ((row, out), sure) in (first..).zip(out).zip(sure) {
                        match sure {
                            Some(cluster) => *out = cluster.into(),
                            None if !vectors.is_valid(row) => {}
                            // Slicing first converts only this row, if it is not of doubles.
                            None => self
                                .score_row(
                                    vectors.slice(row, 1).row(0),
                                    &mut [],
                                    std::slice::from_mut(out),
                                )
                                .map_err(|error| error.with_row(row))?,
                        }
                    }
                }
                Ok(())
            },
        )?;
        vectors.dense_like(1, clusters)
    }

    fn score_row(&self, row: VectorRow<'_>, _: &mut [f64], cluster: &mut [f64]) -> Result<()> {
        let norm = self.distance.checked_norm(row)?;
        cluster[0] = vectorized(
            #[inline(always)]
            || self.candidates.nearest(row, norm) as f64,
        );
        Ok(())
    }
}
