mod lanes;

use std::sync::Arc;

use rustdct::{DctPlanner, TransformType2And3};

use super::{MAX_ROW_VALUES, row_too_long};
use crate::support::Rows;
use crate::{Error, ErrorKind, Result, Vectors};
use lanes::LaneDct;

/// The orthonormal discrete cosine transform of one length, prepared for [`dct`].
#[derive(Clone)]
pub struct CosineTransform {
    size: usize,
    inverse: bool,
    method: Method,
}

#[derive(Clone)]
enum Method {
    Empty,
    /// Several rows at once, for short lengths with no large odd factor.
    Lanes(LaneDct),
    /// Row by row.
    Rows(Arc<dyn TransformType2And3<f64>>),
}

impl CosineTransform {
    /// The DCT-II of vectors of `size` slots.
    pub fn forward(size: usize) -> Result<Self> {
        Self::try_new(size, false)
    }

    /// Its inverse, the DCT-III.
    pub fn inverse(size: usize) -> Result<Self> {
        Self::try_new(size, true)
    }

    fn try_new(size: usize, inverse: bool) -> Result<Self> {
        let method = match size {
            0 => Method::Empty,
            1..=MAX_ROW_VALUES => LaneDct::plan(size, inverse)
                .map_or_else(|| Method::Rows(DctPlanner::new().plan_dct2(size)), Method::Lanes),
            _ => return Err(row_too_long(size).with_remedy("Use vectors with fewer slots")),
        };
        Ok(Self { size, inverse, method })
    }

    #[inline(always)]
    fn of_row(&self, plan: &dyn TransformType2And3<f64>, row: &mut [f64], scratch: &mut [f64]) {
        use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};
        if self.inverse {
            // The plain DCT-III halves its first input.
            row[0] *= SQRT_2;
            plan.process_dct3_with_scratch(row, scratch);
        } else {
            plan.process_dct2_with_scratch(row, scratch);
            row[0] *= FRAC_1_SQRT_2;
        }
        let scale = (2.0 / self.size as f64).sqrt();
        row.iter_mut().for_each(|value| *value *= scale);
    }
}

impl std::fmt::Debug for CosineTransform {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("CosineTransform")
            .field("size", &self.size)
            .field("inverse", &self.inverse)
            .finish_non_exhaustive()
    }
}

/// Transforms each vector, giving dense vectors: `DCT`. A vector of no slots is refused.
///
/// ```
/// use featherwork_kernels::Vectors;
/// use featherwork_kernels::vector::{CosineTransform, dct};
///
/// let spectrum = dct(&Vectors::from_rows([[1.0; 4]]), &CosineTransform::forward(4)?)?;
/// assert!((spectrum.row(0).get(0) - 2.0).abs() < 1e-12 && spectrum.row(0).get(1).abs() < 1e-12);
/// # Ok::<(), featherwork_kernels::Error>(())
/// ```
pub fn dct(vectors: &Vectors, transform: &CosineTransform) -> Result<Vectors> {
    let size = transform.size;
    vectors.expect_size(size)?;
    let rows = Rows::new(vectors.len(), size).costing(8 * size);
    let values = match &transform.method {
        Method::Empty => match (0..vectors.len()).find(|row| vectors.is_valid(*row)) {
            Some(row) => {
                let problem = "a vector of no slots has no cosine transform";
                return Err(Error::new(ErrorKind::InvalidValue, problem).with_row(row));
            }
            None => Vec::new().into(),
        },
        Method::Lanes(plan) => {
            let dense = vectors.to_dense()?;
            let numbers = dense.numbers();
            rows.in_tiles_of(plan.tile_rows()).fill_with(
                || (plan.scratch(), Vec::new()),
                |(scratch, converted), rows, out| {
                    // The transform fetches the doubles that come after its own rows.
                    let values = match numbers.as_doubles() {
                        Some(values) => &values[rows.start * size..],
                        None => dense.next_tile(rows, converted),
                    };
                    plan.run(values, out, scratch);
                    Ok(())
                },
            )?
        }
        Method::Rows(plan) => rows.fill_with(
            || (vec![0.0; plan.get_scratch_len()], Vec::new()),
            #[inline(always)]
            |(scratch, converted): &mut (Vec<f64>, Vec<f64>), rows, out: &mut [f64]| {
                for (row, out) in rows.zip(out.chunks_exact_mut(size)) {
                    vectors.row_in(row, converted).for_each_entry(|slot, value| out[slot] = value);
                    transform.of_row(&**plan, out, scratch);
                }
                Ok(())
            },
        )?,
    };
    vectors.dense_like(size, values).map(Into::into)
}
