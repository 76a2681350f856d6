//! An exponential that the compiler can vectorise, which a call to the C library's prevents.

/// Adding this rounds a small number to an integer, and leaves that in the lowest bits.
const ROUNDER: f64 = (3_u64 << 51) as f64;

/// `ln 2` in two parts. The first ends in enough zeros for its multiples to be exact.
const LN_2_HIGH: f64 = f64::from_bits(0x3FE6_2E42_FEE0_0000);
const LN_2_LOW: f64 = 1.908_214_929_270_587_7e-10;

/// `1/2!` to `1/13!`. The next term of the series is too small to change a bit.
const SERIES: [f64; 12] = {
    let (mut series, mut factorial, mut at) = ([0.0; 12], 1.0, 0);
    while at < series.len() {
        factorial *= (at + 2) as f64;
        series[at] = 1.0 / factorial;
        at += 1;
    }
    series
};

/// `e` to the power of `x`, to within one unit in the last place, with the same bits on every CPU.
/// In a loop it takes about half the time of [`f64::exp`].
#[inline(always)]
pub(crate) fn exp(x: f64) -> f64 {
    // Beyond these the result is zero or infinite. Within them it is `2^k * e^r` for a small `r`.
    let x = x.clamp(-746.0, 710.0);
    let rounded = x * std::f64::consts::LOG2_E + ROUNDER;
    let k = rounded - ROUNDER;
    let (high, low) = (x - k * LN_2_HIGH, k * LN_2_LOW);
    let r = high - low;
    let (r2, r4) = (r * r, (r * r) * (r * r));
    let tail = cubic(0, r) + (cubic(4, r) + cubic(8, r) * r4) * r4;
    let near_one = 1.0 + (high + (r2 * tail - low));
    // `2^k` may be out of range, so it is applied as two factors, each with the exponent's bias.
    let exponents = rounded.to_bits().wrapping_add(2 * 1023) & 0xFFF;
    let half = exponents / 2;
    near_one * f64::from_bits(half << 52) * f64::from_bits((exponents - half) << 52)
}

/// Four terms of the series from `first` on, in two halves that do not wait for each other.
#[inline(always)]
fn cubic(first: usize, r: f64) -> f64 {
    (SERIES[first] + SERIES[first + 1] * r) + (SERIES[first + 2] + SERIES[first + 3] * r) * (r * r)
}

/// The logistic function.
#[inline(always)]
pub(crate) fn sigmoid(x: f64) -> f64 {
    1.0 / (1.0 + exp(-x))
}

#[cfg(test)]
mod tests {
    use super::exp;

    #[test]
    fn it_is_within_one_bit_of_the_librarys() {
        for step in -100_000..100_000 {
            for x in [0.007_51, 1.3e-5, 1e-19].map(|size| f64::from(step) * size) {
                assert!(exp(x).to_bits().abs_diff(x.exp().to_bits()) <= 1, "{x}");
            }
        }
    }

    #[test]
    fn the_special_values_are_exact() {
        let infinity = f64::INFINITY;
        assert_eq!([0.0, infinity, -infinity, 1e300].map(exp), [1.0, infinity, 0.0, infinity]);
        assert!(exp(f64::NAN).is_nan());
    }
}
