use crate::support::{Output, Rows, reduce, run_tasks, split_rows};
use crate::{Error, ErrorKind, Result, Vectors};

/// Divides each vector by its `p`-norm, unless that is zero: `Normalizer`.
///
/// `p` is at least 1, and may be infinite.
///
/// ```
/// use featherwork_kernels::Vectors;
/// use featherwork_kernels::scaling::normalize;
///
/// let unit = normalize(&Vectors::from_rows([[3.0, -4.0]]), 2.0)?;
/// assert_eq!(unit.row(0).values(), [0.6, -0.8]);
/// # Ok::<(), featherwork_kernels::Error>(())
/// ```
pub fn normalize(vectors: &Vectors, p: f64) -> Result<Vectors> {
    if p.is_nan() || p < 1.0 {
        return Err(Error::new(ErrorKind::InvalidParameter, "p must be at least 1").with_value(p));
    }
    let values = match vectors {
        Vectors::Dense(dense) => Rows::new(dense.len(), dense.size()).fill_with(
            Vec::new,
            #[inline(always)]
            |converted, rows, out: &mut [f64]| {
                let rows = dense.next_tile(rows, converted).chunks_exact(dense.size());
                for (row, out) in rows.zip(out.chunks_exact_mut(dense.size())) {
                    normalize_row(row, p, out);
                }
                Ok(())
            },
        )?,
        Vectors::Sparse(sparse) => {
            let mut output = Output::new(sparse.values().len())?;
            let tasks = split_rows(sparse.len(), sparse.len() + 2 * sparse.values().len());
            let segments =
                output.split(tasks.iter().map(|rows| sparse.entries(rows.clone()).len()));
            run_tasks(tasks.into_iter().zip(segments).collect(), |(rows, segment)| {
                let mut segment = segment.writer();
                for (_, row) in rows.map(|row| sparse.row(row)) {
                    normalize_row(row, p, segment.next_zeroed(row.len()));
                }
                Ok(())
            })?;
            output.finish()
        }
    };
    vectors.with_values(values)
}

#[inline(always)]
fn normalize_row(row: &[f64], p: f64, out: &mut [f64]) {
    let add = |a, b| a + b;
    let norm = if p == 2.0 {
        reduce(row, |value| value * value, add).sqrt()
    } else if p == 1.0 {
        reduce(row, f64::abs, add)
    } else if p == f64::INFINITY {
        // Passes over NaN, as Spark does.
        reduce(row, f64::abs, |most, value| if value > most { value } else { most })
    } else {
        reduce(row, |value| value.abs().powf(p), add).powf(p.recip())
    };
    let divisor = if norm == 0.0 { 1.0 } else { norm };
    for (out, value) in out.iter_mut().zip(row) {
        *out = value / divisor;
    }
}
