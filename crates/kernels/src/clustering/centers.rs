use std::sync::OnceLock;

use arrow_array::Int32Array;

use super::Distance;
use super::distance::{Candidates, cluster_rows, malformed};
use super::screen::{ROWS, Screen};
use crate::support::simd::vectorized;
use crate::support::{LANES, Rows};
use crate::{Result, VectorRow, Vectors};

/// The centres of k-means, prepared for finding the nearest: `KMeansModel`.
///
/// ```
/// use featherwork_kernels::Vectors;
/// use featherwork_kernels::clustering::{Centers, Distance};
///
/// let centers = Centers::try_new(vec![vec![0.0, 0.0], vec![4.0, 4.0]], Distance::Euclidean)?;
/// let clusters = centers.nearest(&Vectors::from_rows([[3.0, 5.0], [2.0, 2.0]]))?;
/// assert_eq!(clusters.values(), &[1, 0]);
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

    /// The size of the vectors.
    pub fn num_features(&self) -> usize {
        self.centers[0].len()
    }

    /// The position of the centre that is nearest to each vector, or of the first of several.
    ///
    /// # Errors
    /// For a vector with NaN, and with the cosine distance for one of length zero.
    pub fn nearest(&self, vectors: &Vectors) -> Result<Int32Array> {
        vectors.expect_size(self.num_features())?;
        let groups = self.centers.len().div_ceil(LANES);
        let screened = match vectors {
            Vectors::Dense(dense) if dense.len() >= ROWS / 4 => {
                let screen = self.screen.get_or_init(|| Screen::new(&self.centers, self.distance));
                screen.as_ref().map(|screen| (dense, screen))
            }
            _ => None,
        };
        let Some((dense, screen)) = screened else {
            return cluster_rows(vectors, 2 * groups, |row| self.nearest_to_row(row));
        };
        let output = Rows::new(dense.len(), 1).costing(dense.size() * (groups + 1));
        let clusters = output.in_tiles_of(8 * ROWS).fill_with(
            || screen.scratch(),
            |scratch, rows, out: &mut [i32]| {
                for (first, out) in rows.step_by(ROWS).zip(out.chunks_mut(ROWS)) {
                    let sure = screen.nearest(dense, first..first + out.len(), scratch);
                    for ((row, out), sure) in (first..).zip(out).zip(sure) {
                        *out = match sure {
                            Some(cluster) => i32::from(cluster),
                            None if !vectors.is_valid(row) => 0,
                            None => (self.nearest_to_row(vectors.row(row)))
                                .map_err(|error| error.with_row(row))?
                                as i32,
                        };
                    }
                }
                Ok(())
            },
        )?;
        Ok(Int32Array::new(clusters, vectors.nulls().cloned()))
    }

    /// [`nearest`](Self::nearest) for one vector, with no allocation.
    pub fn nearest_to_row(&self, row: VectorRow<'_>) -> Result<usize> {
        let norm = self.distance.checked_norm(row, self.num_features())?;
        Ok(vectorized(
            #[inline(always)]
            || self.candidates.nearest(row, norm),
        ))
    }
}
