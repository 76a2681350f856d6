//! Turning rows into columns, eight by eight.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use super::LANES;

/// Writes the square whose rows `row` gives into `to`, a column every `stride` values.
#[inline(always)]
pub(crate) fn transpose_into<'a, S: Simd>(
    simd: S,
    row: impl Fn(usize) -> &'a [f64],
    to: &mut [f64],
    stride: usize,
) {
    let mut rows = [&[0.0; LANES]; LANES];
    for (at, values) in rows.iter_mut().enumerate() {
        *values = row(at).first_chunk().expect("a square's rows are whole");
    }
    #[cfg(target_arch = "x86_64")]
    if let (Some(avx2), None) = (simd.level().as_avx2(), simd.level().as_avx512()) {
        for first in [0, LANES / 2] {
            let mut halves = [[fearless_simd::f64x4::splat(avx2, 0.0); 4]; 2];
            for (half, rows) in halves.iter_mut().zip(rows.as_chunks::<4>().0) {
                *half = four_columns(avx2, rows, first);
            }
            for (at, (upper, lower)) in halves[0].iter().zip(&halves[1]).enumerate() {
                upper.combine(*lower).store_slice(&mut to[(first + at) * stride..][..LANES]);
            }
        }
        return;
    }
    let mut square = [f64x8::splat(simd, 0.0); LANES];
    for (part, values) in square.iter_mut().zip(rows) {
        *part = f64x8::load_array_ref(simd, values);
    }
    for _ in 0..LANES.ilog2() {
        let before = square;
        for at in 0..LANES / 2 {
            (square[2 * at], square[2 * at + 1]) = before[at].interleave(before[at + LANES / 2]);
        }
    }
    for (at, part) in square.iter().enumerate() {
        part.store_slice(&mut to[at * stride..][..LANES]);
    }
}

#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    /// The columns of four rows from `first` on. With AVX2, a shuffle across the halves of a
    /// register is slow, and a whole square does not fit the registers. Loading each half from its
    /// own row leaves one quick shuffle for each column.
    #[inline(always)]
    fn four_columns(
        avx2: Avx2,
        rows: &[&[f64; LANES]; 4],
        first: usize,
    ) -> [fearless_simd::f64x4<fearless_simd::Avx2>; 4] {
        use std::arch::x86_64::{_mm256_unpackhi_pd, _mm256_unpacklo_pd};

        use fearless_simd::{f64x2, f64x4};
        let mut columns = [f64x4::splat(avx2, 0.0); 4];
        for at in [0, 2] {
            let pair = |row: usize| f64x2::from_slice(avx2, &rows[row][first + at..][..2]);
            let (even, odd) = (pair(0).combine(pair(2)).into(), pair(1).combine(pair(3)).into());
            columns[at] = _mm256_unpacklo_pd(even, odd).simd_into(avx2);
            columns[at + 1] = _mm256_unpackhi_pd(even, odd).simd_into(avx2);
        }
        columns
    }
);

/// Writes `width` columns of a row-major matrix, from `first` on, into `to`, one every `stride`.
pub fn gather_columns(
    matrix: (&[f64], usize),
    columns: (usize, usize),
    to: &mut [f64],
    stride: usize,
) {
    fearless_simd::dispatch!(super::simd::level(), simd => {
        gather_columns_with(simd, matrix, columns, to, stride);
    });
}

/// [`gather_columns`], for code that is already compiled for a SIMD level.
#[inline(always)]
pub(crate) fn gather_columns_with<S: Simd>(
    simd: S,
    (matrix, size): (&[f64], usize),
    (first, width): (usize, usize),
    to: &mut [f64],
    stride: usize,
) {
    let rows = matrix.len() / size;
    let (whole_rows, whole_columns) = (rows - rows % LANES, width - width % LANES);
    for row in (0..whole_rows).step_by(LANES) {
        for column in (0..whole_columns).step_by(LANES) {
            let square = &matrix[row * size + first + column..];
            let to = &mut to[column * stride + row..];
            transpose_into(
                simd,
                #[inline(always)]
                |at| &square[at * size..],
                to,
                stride,
            );
        }
    }
    for column in if whole_rows == rows { whole_columns } else { 0 }..width {
        let start = if column < whole_columns { whole_rows } else { 0 };
        for (to, row) in to[column * stride..][start..rows].iter_mut().zip(start..) {
            *to = matrix[row * size + first + column];
        }
    }
}
