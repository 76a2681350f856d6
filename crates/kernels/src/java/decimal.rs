//! Decimals as Java's `BigDecimal` prints them and makes them from doubles.

use arrow_array::cast::AsArray;
use arrow_array::types::Decimal256Type;
use arrow_array::{Array, ArrayRef, Float64Array, LargeStringArray};
use arrow_buffer::i256;
use arrow_schema::{DECIMAL256_MAX_PRECISION, DataType};

use crate::{Error, Result};

fn scale_of(data_type: &DataType) -> Result<i8> {
    match data_type {
        DataType::Decimal32(_, scale)
        | DataType::Decimal64(_, scale)
        | DataType::Decimal128(_, scale)
        | DataType::Decimal256(_, scale) => Ok(*scale),
        DataType::Dictionary(_, values) => scale_of(values),
        other => Err(Error::wrong_type("decimals", other)),
    }
}

/// Doubles in the decimal type `to`, as Spark casts them: the digits that a double prints as are
/// rounded, half away from zero. A number that does not fit gives a null.
pub fn decimals(doubles: &Float64Array, to: &DataType) -> Result<ArrayRef> {
    let scale = scale_of(to)?;
    let units = doubles.unary_opt::<_, Decimal256Type>(|double| units(double, scale));
    let widest = DataType::Decimal256(DECIMAL256_MAX_PRECISION, scale);
    Ok(arrow_cast::cast(&units.with_data_type(widest), to)?)
}

fn units(double: f64, scale: i8) -> Option<i256> {
    let shortest = format!("{:e}", double.abs());
    let (mantissa, exponent) = shortest.split_once('e')?;
    let digits = mantissa.replace('.', "");
    let shift = exponent.parse::<i32>().ok()? + 1 - digits.len() as i32 + i32::from(scale);
    let digits: i128 = digits.parse().ok()?;
    let units = if shift >= 0 {
        i256::from_i128(digits).checked_mul(i256::from_i128(10).checked_pow(shift as u32)?)?
    } else {
        let unit = 10_i128.checked_pow(shift.unsigned_abs());
        i256::from_i128(unit.map_or(0, |unit| (digits + unit / 2) / unit))
    };
    Some(if double < 0.0 { -units } else { units })
}

/// Decimals as `BigDecimal.toString` prints them, which is with an exponent below 10⁻⁶: `0E-10`.
/// Spark's cast to text never has one.
pub fn decimal_strings(decimals: &dyn Array) -> Result<LargeStringArray> {
    let scale = scale_of(decimals.data_type())?;
    let widest =
        arrow_cast::cast(decimals, &DataType::Decimal256(DECIMAL256_MAX_PRECISION, scale))?;
    let units = widest.as_primitive::<Decimal256Type>();
    Ok(units.iter().map(|units| Some(print(units?, scale))).collect())
}

fn print(units: i256, scale: i8) -> String {
    let signed = units.to_string();
    let (sign, digits) = signed.split_at(usize::from(units.is_negative()));
    let exponent = digits.len() as i32 - 1 - i32::from(scale);
    if scale < 0 || exponent < -6 {
        let (first, rest) = digits.split_at(1);
        let point = if rest.is_empty() { "" } else { "." };
        return format!("{sign}{first}{point}{rest}E{exponent:+}");
    }
    let padded = format!("{digits:0>width$}", width = scale as usize + 1);
    let (whole, fraction) = padded.split_at(padded.len() - scale as usize);
    format!("{sign}{whole}{}{fraction}", if scale == 0 { "" } else { "." })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_print_as_in_java() {
        for (units, scale, text) in [
            (0, 10, "0E-10"),
            (0, 6, "0.000000"),
            (1000, 10, "1.000E-7"),
            (10_000, 10, "0.0000010000"),
            (-123, 10, "-1.23E-8"),
            (-1250, 2, "-12.50"),
            (7, 0, "7"),
            (12, -3, "1.2E+4"),
        ] {
            assert_eq!(print(i256::from_i128(units), scale), text);
        }
    }

    #[test]
    fn a_double_is_rounded_from_the_digits_that_it_prints_as() {
        for (double, scale, expected) in [
            (1.005, 2, Some(101)),
            (-2.5, 0, Some(-3)),
            (0.1, 30, Some(10_i128.pow(29))),
            (4.0 / 3.0, 20, Some(133_333_333_333_333_330_000)),
            (1e-300, 2, Some(0)),
            (1e300, 2, None),
            (f64::NAN, 2, None),
        ] {
            assert_eq!(units(double, scale), expected.map(i256::from_i128), "{double}");
        }
    }
}
