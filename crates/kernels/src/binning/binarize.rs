use arrow_array::{Array, Float64Array};
use arrow_buffer::ScalarBuffer;

use crate::support::{Numbers, Rows, build_sparse, upcoming};
use crate::{Result, Vectors};

/// One where a number is above `threshold`, and zero elsewhere: `Binarizer`.
///
/// As in Spark, a null or a NaN gives zero.
///
/// ```
/// use arrow_array::Float64Array;
/// use featherwork_kernels::binning::binarize;
///
/// let column = Float64Array::from(vec![Some(0.5), Some(0.8), None]);
/// assert_eq!(binarize(&column, 0.5)?.values(), &[0.0, 1.0, 0.0]);
/// # Ok::<(), featherwork_kernels::Error>(())
/// ```
pub fn binarize(array: &dyn Array, threshold: f64) -> Result<Float64Array> {
    Ok(Float64Array::new(above(&Numbers::try_new(array)?, threshold)?, None))
}

/// [`binarize`] for each slot. Sparse vectors stay sparse, unless zero is above the threshold.
///
/// ```
/// use featherwork_kernels::Vectors;
/// use featherwork_kernels::binning::binarize_vectors;
///
/// let ones = binarize_vectors(&Vectors::from_rows([[-1.0, 2.0]]), 0.0)?;
/// assert_eq!(ones.row(0).values(), [0.0, 1.0]);
/// # Ok::<(), featherwork_kernels::Error>(())
/// ```
pub fn binarize_vectors(vectors: &Vectors, threshold: f64) -> Result<Vectors> {
    match vectors {
        Vectors::Dense(dense) => vectors.with_values(above(&dense.numbers(), threshold)?),
        Vectors::Sparse(_) if threshold < 0.0 => {
            binarize_vectors(&vectors.to_dense()?.into(), threshold)
        }
        Vectors::Sparse(sparse) => {
            let (shape, cost) = ((sparse.len(), sparse.size()), 2 * sparse.values().len());
            build_sparse(
                shape,
                sparse.nulls(),
                cost,
                || (),
                |(), row, out| {
                    vectors.row(row).for_each_entry(|slot, value| {
                        if value > threshold {
                            out.push(slot, 1.0);
                        }
                    });
                    Ok(())
                },
            )
            .map(Into::into)
        }
    }
}

fn above(values: &Numbers, threshold: f64) -> Result<ScalarBuffer<f64>> {
    Rows::new(values.len(), 1).fill(
        #[inline(always)]
        |rows, out: &mut [f64]| {
            values.write_or(rows.start, f64::NAN, out);
            values.prefetch(upcoming(rows));
            out.iter_mut().for_each(|value| *value = if *value > threshold { 1.0 } else { 0.0 });
            Ok(())
        },
    )
}
