//! Numbers as Java prints them.

use std::fmt::{self, Write};

/// Prints as `Double.toString` does: `1.0`, `0.001`, `1.0E-4`, `1.0E7`, `Infinity`.
#[derive(Debug, Clone, Copy)]
pub struct JavaDouble(pub f64);

/// Prints as `Float.toString` does.
#[derive(Debug, Clone, Copy)]
pub struct JavaFloat(pub f32);

impl fmt::Display for JavaDouble {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        print(self.0, self.0.is_subnormal(), f)
    }
}

impl fmt::Display for JavaFloat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        print(self.0, self.0.is_subnormal(), f)
    }
}

fn print<T>(value: T, subnormal: bool, f: &mut fmt::Formatter<'_>) -> fmt::Result
where
    T: Copy + Into<f64> + fmt::Debug + fmt::UpperExp,
{
    let wide: f64 = value.into();
    if wide.is_infinite() {
        return f.write_str(if wide > 0.0 { "Infinity" } else { "-Infinity" });
    }
    // In this range Rust's debug form is Java's.
    if wide.is_nan() || wide == 0.0 || (1e-3..1e7).contains(&wide.abs()) {
        return write!(f, "{value:?}");
    }
    let mut shortest = String::with_capacity(24);
    write!(shortest, "{value:E}")?;
    match shortest.split_once('E') {
        Some((digits, _)) if digits.contains('.') => f.write_str(&shortest),
        // Java prints two digits at least, and the nearest two: 4.9E-324 rather than 5.0E-324.
        _ if subnormal => write!(f, "{value:.1E}"),
        _ => f.write_str(&shortest.replace('E', ".0E")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_print_as_in_java() {
        for (value, text) in [
            (1.0, "1.0"),
            (-0.0, "-0.0"),
            (0.001, "0.001"),
            (0.000_999, "9.99E-4"),
            (9_999_999.0, "9999999.0"),
            (1e7, "1.0E7"),
            (-1.5e300, "-1.5E300"),
            (5e-324, "4.9E-324"),
            (f64::NEG_INFINITY, "-Infinity"),
            (f64::NAN, "NaN"),
        ] {
            assert_eq!(JavaDouble(value).to_string(), text);
        }
        for (value, text) in [(0.1, "0.1"), (0.001, "0.001"), (1e10, "1.0E10"), (1e-45, "1.4E-45")]
        {
            assert_eq!(JavaFloat(value).to_string(), text);
        }
    }
}
