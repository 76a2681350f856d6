use arrow_array::{Array, Float64Array};

use super::Splits;
use crate::column::bits::{bits_of, ones};
use crate::handle_invalid::invalid_row;
use crate::java::JavaDouble;
use crate::support::{Numbers, Rows, upcoming, validity_word};
use crate::{Error, ErrorKind, HandleInvalid, Result};

/// The bucket of each number: `Bucketizer`.
///
/// A bucket includes its lower bound, and the last one its upper bound too. NaN is invalid, and
/// [`HandleInvalid::Keep`] gives it a bucket after the last. A number outside the splits is always
/// an error.
///
/// ```
/// use arrow_array::Float64Array;
/// use featherwork_kernels::HandleInvalid;
/// use featherwork_kernels::binning::{Splits, bucketize};
///
/// let splits = Splits::try_new([0.0, 18.0, 65.0, f64::INFINITY])?;
/// let ages = Float64Array::from(vec![4.0, 18.0, 90.0]);
/// assert_eq!(bucketize(&ages, &splits, HandleInvalid::Error)?.values(), &[0.0, 1.0, 2.0]);
/// # Ok::<(), featherwork_kernels::Error>(())
/// ```
pub fn bucketize(
    array: &dyn Array,
    splits: &Splits,
    handle_invalid: HandleInvalid,
) -> Result<Float64Array> {
    let (column, covers) = (Numbers::try_new(array)?, splits.coverage());
    let buckets = Rows::new(column.len(), 1).costing(2).fill_with(
        Vec::new,
        #[inline(always)]
        |converted, rows, out: &mut [f64]| {
            let values = column.tile_in(rows.clone(), converted);
            column.prefetch(upcoming(rows.clone()));
            splits.search(values, out);
            if values.iter().fold(0, |outside, value| outside | u64::from(!covers(*value))) == 0 {
                return Ok(());
            }
            for (word, values) in values.chunks(64).enumerate() {
                let outside = bits_of(values.iter().map(|value| !covers(*value)));
                for at in ones(outside & validity_word(column.nulls(), rows.start + 64 * word)) {
                    if !values[at].is_nan() || handle_invalid == HandleInvalid::Error {
                        return Err(refusal(values[at], rows.start + 64 * word + at, splits));
                    }
                    out[64 * word + at] = splits.bucket_count() as f64;
                }
            }
            Ok(())
        },
    )?;
    let nulls = match handle_invalid {
        HandleInvalid::Skip => column.nulls_and_nans()?,
        _ => column.nulls().cloned(),
    };
    Ok(Float64Array::new(buckets, nulls))
}

#[cold]
fn refusal(value: f64, row: usize, splits: &Splits) -> Error {
    if value.is_nan() {
        return invalid_row(ErrorKind::InvalidValue, "no bucket holds the value", row)
            .with_value(value);
    }
    let [low, high] = [0, splits.bucket_count()].map(|at| JavaDouble(splits.bounds()[at]));
    Error::new(ErrorKind::InvalidValue, format!("a value lies outside the splits, {low} to {high}"))
        .with_row(row)
        .with_value(value)
        .with_remedy(r#"Widen the splits, for instance with "-Infinity" and "Infinity""#)
}
