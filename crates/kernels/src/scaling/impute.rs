use std::hint::select_unpredictable;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{
    Decimal128Type, Float32Type, Float64Type, Int8Type, Int16Type, Int32Type, Int64Type, UInt8Type,
    UInt16Type, UInt32Type, UInt64Type,
};
use arrow_array::{Array, ArrayRef, ArrowPrimitiveType, Float64Array, PrimitiveArray};
use arrow_buffer::NullBuffer;
use arrow_cast::cast;
use arrow_schema::DataType;
use arrow_select::zip::zip;

use crate::java::decimals;
use crate::support::{BYTE_TILE, Rows, bits_as_bytes, numbers, prefetch, upcoming};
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
        // The usual case gets loops with a single comparison.
        DataType::Float64 if nan_is_missing => fill::<Float64Type>(array, surrogate, f64::is_nan),
        DataType::Float32 if nan_is_missing => {
            fill::<Float32Type>(array, surrogate as f32, f32::is_nan)
        }
        DataType::Float64 => fill::<Float64Type>(array, surrogate, is_missing),
        DataType::Float32 => {
            fill::<Float32Type>(array, surrogate as f32, move |value| is_missing(value.into()))
        }
        // No integer is NaN, so only nulls are missing.
        DataType::Int64 if nan_is_missing && surrogate.abs() < i64::MAX as f64 => {
            fill::<Int64Type>(array, surrogate as i64, |_| false)
        }
        DataType::Int32 if surrogate.abs() <= f64::from(i32::MAX) => {
            fill::<Int32Type>(array, surrogate as i32, move |value| is_missing(value.into()))
        }
        DataType::Int64 if surrogate.abs() < i64::MAX as f64 => {
            fill::<Int64Type>(array, surrogate as i64, move |value| is_missing(value as f64))
        }
        DataType::Int16 => fill_from::<Int16Type>(array, &typed()?, move |v| is_missing(v.into())),
        DataType::Int8 => fill_from::<Int8Type>(array, &typed()?, move |v| is_missing(v.into())),
        DataType::UInt64 => {
            fill_from::<UInt64Type>(array, &typed()?, move |v| is_missing(v as f64))
        }
        DataType::UInt32 => {
            fill_from::<UInt32Type>(array, &typed()?, move |v| is_missing(v.into()))
        }
        DataType::UInt16 => {
            fill_from::<UInt16Type>(array, &typed()?, move |v| is_missing(v.into()))
        }
        DataType::UInt8 => fill_from::<UInt8Type>(array, &typed()?, move |v| is_missing(v.into())),
        DataType::Decimal128(..) if nan_is_missing => {
            fill_from::<Decimal128Type>(array, &typed()?, |_| false)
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

/// As [`fill`], with the surrogate as an array of one value.
fn fill_from<T: ArrowPrimitiveType>(
    array: &dyn Array,
    surrogate: &ArrayRef,
    is_missing: impl Fn(T::Native) -> bool + Copy + Sync,
) -> Result<ArrayRef> {
    fill::<T>(array, surrogate.as_primitive::<T>().value(0), is_missing)
}

fn fill<T: ArrowPrimitiveType>(
    array: &dyn Array,
    surrogate: T::Native,
    is_missing: impl Fn(T::Native) -> bool + Copy + Sync,
) -> Result<ArrayRef> {
    let column = array.as_primitive::<T>();
    let filled = Rows::new(column.len(), 1).in_tiles_of(BYTE_TILE).fill(
        #[inline(always)]
        |rows, out: &mut [T::Native]| {
            let values = &column.values()[rows.clone()];
            prefetch(column.values().get(upcoming(rows.clone())).unwrap_or_default());
            let valid = column.nulls().map(NullBuffer::inner);
            let valid = bits_as_bytes(valid, rows.start, rows.len());
            // Copies, which the compiler knows that no store can change.
            let (surrogate, is_missing) = (surrogate, is_missing);
            for ((out, &value), valid) in out.iter_mut().zip(values).zip(&valid) {
                *out = select_unpredictable((*valid != 0) & !is_missing(value), value, surrogate);
            }
            Ok(())
        },
    )?;
    Ok(Arc::new(PrimitiveArray::<T>::new(filled, None).with_data_type(array.data_type().clone())))
}
