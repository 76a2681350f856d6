use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{Float32Type, Float64Type, Int32Type, Int64Type, UInt64Type};
use arrow_array::{Array, ArrayRef, ArrowPrimitiveType, Float64Array, PrimitiveArray};
use arrow_cast::cast;
use arrow_schema::DataType;
use arrow_select::zip::zip;

use crate::java::decimals;
use crate::support::{Rows, numbers, validity_word};
use crate::{Error, ErrorKind, Result};

/// Puts `surrogate` in place of each null and each `missing` value, which may be NaN:
/// `ImputerModel`.
///
/// The result has the type of the input, or of a dictionary's values, so for integers the
/// surrogate's fraction is dropped, as in Spark.
///
/// ```
/// use arrow_array::Int32Array;
/// use featherwork_kernels::scaling::impute;
///
/// let filled = impute(&Int32Array::from(vec![Some(1), None, Some(-1)]), -1.0, 2.5)?;
/// assert_eq!(filled.as_ref(), &Int32Array::from(vec![1, 2, 2]));
/// # Ok::<(), featherwork_kernels::Error>(())
/// ```
pub fn impute(array: &dyn Array, missing: f64, surrogate: f64) -> Result<ArrayRef> {
    let nan_is_missing = missing.is_nan();
    let is_missing = move |value: f64| (value == missing) | (value.is_nan() & nan_is_missing);
    let typed = || {
        let double = Float64Array::from(vec![surrogate]);
        let typed = match array.data_type() {
            decimal if decimal.is_decimal() => decimals(&double, decimal).ok(),
            other => cast(&double, other).ok(),
        };
        typed.filter(|typed| typed.is_valid(0)).ok_or_else(|| {
            let problem =
                format!("the surrogate does not fit the column's type, {}", array.data_type());
            Error::new(ErrorKind::InvalidValue, problem)
                .with_value(surrogate)
                .with_remedy("Cast the column to the type that it had when fitting")
        })
    };
    match array.data_type() {
        DataType::Float64 => fill::<Float64Type>(array, surrogate, is_missing),
        DataType::Float32 => {
            fill::<Float32Type>(array, surrogate as f32, |value| is_missing(value.into()))
        }
        DataType::Int32 if surrogate.abs() <= f64::from(i32::MAX) => {
            fill::<Int32Type>(array, surrogate as i32, |value| is_missing(value.into()))
        }
        DataType::Int64 if surrogate.abs() < i64::MAX as f64 => {
            fill::<Int64Type>(array, surrogate as i64, |value| is_missing(value as f64))
        }
        DataType::UInt64 => {
            fill::<UInt64Type>(array, typed()?.as_primitive::<UInt64Type>().value(0), |value| {
                is_missing(value as f64)
            })
        }
        DataType::Dictionary(_, values) => impute(&cast(array, values)?, missing, surrogate),
        DataType::Null => impute(&numbers(array)?, missing, surrogate),
        other if other.is_numeric() => {
            let gaps =
                numbers(array)?.iter().map(|value| Some(value.is_none_or(is_missing))).collect();
            Ok(zip(&gaps, &arrow_array::Scalar::new(typed()?), &array)?)
        }
        other => Err(Error::wrong_type("numbers", other)),
    }
}

fn fill<T: ArrowPrimitiveType>(
    array: &dyn Array,
    surrogate: T::Native,
    is_missing: impl Fn(T::Native) -> bool + Sync,
) -> Result<ArrayRef> {
    let column = array.as_primitive::<T>();
    let filled = Rows::new(column.len(), 1).fill(
        #[inline(always)]
        |rows, out: &mut [T::Native]| {
            let values = &column.values()[rows.clone()];
            let whole = values.len() - values.len() % 64;
            // A group of a known length lets each bit be tested by a constant.
            let groups = out.as_chunks_mut::<64>().0.iter_mut().zip(values.as_chunks::<64>().0);
            for (at, (out, values)) in groups.enumerate() {
                let valid = validity_word(column.nulls(), rows.start + 64 * at);
                fill_group(out, values, valid, surrogate, &is_missing);
            }
            let valid = validity_word(column.nulls(), rows.start + whole);
            fill_group(&mut out[whole..], &values[whole..], valid, surrogate, &is_missing);
            Ok(())
        },
    )?;
    Ok(Arc::new(PrimitiveArray::<T>::new(filled, None)))
}

#[inline(always)]
fn fill_group<N: Copy>(
    out: &mut [N],
    values: &[N],
    valid: u64,
    surrogate: N,
    is_missing: impl Fn(N) -> bool,
) {
    for (at, (out, &value)) in out.iter_mut().zip(values).enumerate() {
        let present = (valid & 1 << at != 0) & !is_missing(value);
        *out = if present { value } else { surrogate };
    }
}
