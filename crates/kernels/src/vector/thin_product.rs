//! The product of many rows and a matrix of few columns, with AVX2.
//!
//! Such a product reads each row once, so it is as much bound by memory as by arithmetic. Unlike a
//! general one, this loop fetches the next rows while it multiplies. It adds in faer's order, so the
//! two give the same bits.

use fearless_simd::prelude::*;
use fearless_simd::{Avx2, f64x8};

use crate::support::{LANES, prefetch, simd};

/// The rows that are multiplied at once. Their sums take twelve of the sixteen registers.
const ROWS: usize = 6;

/// The terms that faer adds up before it adds their sum to the result.
const DEPTH: usize = 512;

/// The terms between two requests for later rows.
const STEP: usize = 32;

/// Past this many, the weights leave the L2 cache.
const MOST_WEIGHTS: usize = 48 << 10;

/// Fills `out` with the product of the first of `rows` and the row-major `weights`, which have
/// `width` columns. Returns `false`, and does nothing, if the CPU or the shape does not suit.
pub(super) fn multiply(rows: &[f64], weights: &[f64], width: usize, out: &mut [f64]) -> bool {
    let (size, count) = (weights.len() / width, out.len() / width);
    let is_suited = (LANES..=8 * LANES).contains(&width)
        && size >= 2 * LANES
        && count >= 8 * ROWS
        && weights.len() <= MOST_WEIGHTS;
    let (Some(avx2), None, true) = (simd::level().as_avx2(), simd::level().as_avx512(), is_suited)
    else {
        return false;
    };
    avx2.vectorize(
        #[inline(always)]
        || {
            let piece = (ROWS * size).div_ceil(width.div_ceil(LANES) * size.div_ceil(STEP));
            // The last rows and columns overlap those before them, and give the same values again.
            for row in (0..count).step_by(ROWS).map(|row| row.min(count - ROWS)) {
                let (group, later) = rows[row * size..].split_at(ROWS * size);
                let mut ahead = later.chunks(piece);
                for column in (0..width).step_by(LANES).map(|column| column.min(width - LANES)) {
                    let sums = multiply_group(avx2, group, (&weights[column..], width), &mut ahead);
                    for (at, sum) in sums.iter().enumerate() {
                        sum.store_slice(&mut out[(row + at) * width + column..][..LANES]);
                    }
                }
            }
        },
    );
    true
}

/// The products of [`ROWS`] rows and the first [`LANES`] columns of `weights`.
#[inline(always)]
fn multiply_group(
    avx2: Avx2,
    rows: &[f64],
    (weights, width): (&[f64], usize),
    ahead: &mut std::slice::Chunks<'_, f64>,
) -> [f64x8<Avx2>; ROWS] {
    let (size, zeros) = (rows.len() / ROWS, [f64x8::splat(avx2, 0.0); ROWS]);
    let mut totals = zeros;
    for first in (0..size).step_by(DEPTH) {
        let mut sums = zeros;
        for start in (first..size.min(first + DEPTH)).step_by(STEP) {
            prefetch(ahead.next().unwrap_or_default());
            let len = STEP.min(size - start);
            let mut terms: [&[f64]; ROWS] = [&[]; ROWS];
            for (row, terms) in terms.iter_mut().enumerate() {
                *terms = &rows[row * size + start..][..len];
            }
            for at in 0..len {
                let weights = f64x8::from_slice(avx2, &weights[(start + at) * width..][..LANES]);
                for (sum, terms) in sums.iter_mut().zip(terms) {
                    *sum = weights.mul_add_precise(terms[at], *sum);
                }
            }
        }
        for (total, sum) in totals.iter_mut().zip(sums) {
            *total = if first == 0 { sum } else { *total + sum };
        }
    }
    totals
}
