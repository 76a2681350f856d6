use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};

use crate::support::Rows;
use crate::{Error, ErrorKind, Result, Vectors};

/// The rows multiplied at a time. Fixing it fixes the rounding for any number of threads.
const TILE_ROWS: usize = 256;

/// A linear map from vectors of one size to another, prepared for [`project`].
#[derive(Debug, Clone, PartialEq)]
pub struct Projection {
    input_size: usize,
    output_size: usize,
    weights: Vec<f64>,
}

impl Projection {
    /// Takes a row-major matrix with a row for each input slot and a column for each output slot.
    pub fn try_new(input_size: usize, output_size: usize, weights: Vec<f64>) -> Result<Self> {
        if input_size.checked_mul(output_size) != Some(weights.len()) {
            let problem =
                format!("{} weights do not make {input_size} rows of {output_size}", weights.len());
            return Err(Error::new(ErrorKind::SizeMismatch, problem));
        }
        Ok(Self { input_size, output_size, weights })
    }

    /// The size of the vectors that it takes.
    pub fn input_size(&self) -> usize {
        self.input_size
    }

    /// The size of the vectors that it gives.
    pub fn output_size(&self) -> usize {
        self.output_size
    }

    /// The matrix, row after row.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// The map of the transposed matrix.
    pub fn transposed(&self) -> Self {
        let (rows, columns) = (self.input_size, self.output_size);
        let weights =
            (0..self.weights.len()).map(|at| self.weights[at % rows * columns + at / rows]);
        Self { input_size: columns, output_size: rows, weights: weights.collect() }
    }

    fn multiply(&self, rows: &[f64], out: &mut [f64]) {
        let (size, width) = (self.input_size, self.output_size);
        #[cfg(target_arch = "x86_64")]
        if super::thin_product::multiply(rows, &self.weights, width, out) {
            return;
        }
        let count = out.len() / width;
        matmul(
            MatMut::from_column_major_slice_mut(out, width, count),
            Accum::Replace,
            MatRef::from_column_major_slice(&self.weights, width, size),
            MatRef::from_column_major_slice(rows, size, count),
            1.0,
            Par::Seq,
        );
    }

    /// Projects `vectors`, and passes each output value through `finish`.
    pub(crate) fn apply(
        &self,
        vectors: &Vectors,
        finish: impl Fn(f64) -> f64 + Sync,
    ) -> Result<Vectors> {
        vectors.expect_size(self.input_size)?;
        let width = self.output_size;
        let entries = vectors.values_per_row() + 1;
        let rows = Rows::new(vectors.len(), width).costing(entries * width.div_ceil(8) + width);
        let values = rows.in_tiles_of(TILE_ROWS).fill_with(
            Vec::new,
            #[inline(always)]
            |converted, rows, out: &mut [f64]| {
                match vectors {
                    Vectors::Dense(dense) => self.multiply(dense.tile(rows, converted), out),
                    Vectors::Sparse(sparse) => {
                        for (row, out) in rows.zip(out.chunks_exact_mut(width)) {
                            let (slots, values) = sparse.row(row);
                            for (slot, value) in slots.iter().zip(values) {
                                let weights = &self.weights[*slot as usize * width..][..width];
                                for (out, weight) in out.iter_mut().zip(weights) {
                                    *out += weight * value;
                                }
                            }
                        }
                    }
                }
                for out in out {
                    *out = finish(*out);
                }
                Ok(())
            },
        )?;
        vectors.dense_like(width, values).map(Into::into)
    }
}

/// Multiplies each vector by a matrix, giving dense vectors: `PCAModel`.
///
/// ```
/// use featherwork_kernels::Vectors;
/// use featherwork_kernels::vector::{Projection, project};
///
/// let difference = Projection::try_new(2, 1, vec![1.0, -1.0])?;
/// assert_eq!(project(&Vectors::from_rows([[5.0, 3.0]]), &difference)?.row(0).values(), [2.0]);
/// # Ok::<(), featherwork_kernels::Error>(())
/// ```
pub fn project(vectors: &Vectors, projection: &Projection) -> Result<Vectors> {
    projection.apply(vectors, |value| value)
}
