//! Turning rows into columns, eight by eight.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use super::LANES;

/// The columns of a square, given its rows.
#[inline(always)]
pub(crate) fn transpose<S: Simd>(mut square: [f64x8<S>; LANES]) -> [f64x8<S>; LANES] {
    for _ in 0..LANES.ilog2() {
        let before = square;
        for at in 0..LANES / 2 {
            (square[2 * at], square[2 * at + 1]) = before[at].interleave(before[at + LANES / 2]);
        }
    }
    square
}

/// Writes the square whose rows `row` gives into `to`, a column every `stride` values.
#[inline(always)]
pub(crate) fn transpose_into<'a, S: Simd>(
    simd: S,
    row: impl Fn(usize) -> &'a [f64],
    to: &mut [f64],
    stride: usize,
) {
    let mut square = [f64x8::splat(simd, 0.0); LANES];
    for (at, part) in square.iter_mut().enumerate() {
        *part = f64x8::from_slice(simd, &row(at)[..LANES]);
    }
    for (at, part) in transpose(square).iter().enumerate() {
        part.store_slice(&mut to[at * stride..][..LANES]);
    }
}

/// Writes `width` columns of a row-major matrix, from `first` on, into `to`, one every `stride`.
pub fn gather_columns(
    (matrix, size): (&[f64], usize),
    (first, width): (usize, usize),
    to: &mut [f64],
    stride: usize,
) {
    let rows = matrix.len() / size;
    let (whole_rows, whole_columns) = (rows - rows % LANES, width - width % LANES);
    fearless_simd::dispatch!(super::simd::level(), simd => {
        for row in (0..whole_rows).step_by(LANES) {
            for column in (0..whole_columns).step_by(LANES) {
                let square = &matrix[row * size + first + column..];
                let to = &mut to[column * stride + row..];
                transpose_into(simd, #[inline(always)] |at| &square[at * size..], to, stride);
            }
        }
    });
    for column in 0..width {
        let start = if column < whole_columns { whole_rows } else { 0 };
        let values = matrix[start * size..].chunks_exact(size).map(|row| row[first + column]);
        to[column * stride + start..].iter_mut().zip(values).for_each(|(to, value)| *to = value);
    }
}
