//! The cosine transform of eight rows at once, with a row in each SIMD lane.
//!
//! It is B. G. Lee's algorithm (1984). A block is folded into two of half its length, until the
//! blocks are short enough for a small matrix, and their spectra are then woven together. The
//! inverse is the transpose of each of those steps, in the other order.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f64x8};

use crate::support::{LANES, gather_columns_with, prefetch, simd};

/// Folding loses accuracy in proportion to the length, and longer rows fall out of the cache.
const MAX_SIZE: usize = 1024;

/// Blocks this short are not folded again.
const SHORT_BLOCK: usize = 4;

/// Past this length, an odd block's matrix costs more than a transform row by row.
const MAX_BLOCK: usize = 63;

/// Rows shorter than this are taken several groups at a time.
const SHORT_TILE: usize = 128;

/// One slot of eight rows.
type Slot = [f64; LANES];

trait SlotLanes {
    fn load<S: Simd>(&self, simd: S) -> f64x8<S>;
    fn set<S: Simd>(&mut self, value: f64x8<S>);
}

impl SlotLanes for Slot {
    #[inline(always)]
    fn load<S: Simd>(&self, simd: S) -> f64x8<S> {
        f64x8::load_array_ref(simd, self)
    }

    #[inline(always)]
    fn set<S: Simd>(&mut self, value: f64x8<S>) {
        value.store_array(self);
    }
}

#[derive(Debug, Clone)]
pub(super) struct LaneDct {
    size: usize,
    inverse: bool,
    /// For each fold, longest first, the factors of the differences.
    folds: Vec<Vec<f64>>,
    block: usize,
    /// The row-major transform of a block, with the scale of the whole.
    matrix: Vec<f64>,
}

impl LaneDct {
    /// The plan for `size` slots, if that suits the method.
    pub(super) fn plan(size: usize, inverse: bool) -> Option<Self> {
        if size > MAX_SIZE {
            return None;
        }
        let (mut block, mut folds) = (size, Vec::new());
        while block > SHORT_BLOCK && block.is_multiple_of(2) {
            let factor = |at: usize| 0.5 / ((at as f64 + 0.5) * PI / block as f64).cos();
            folds.push((0..block / 2).map(factor).collect());
            block /= 2;
        }
        let entry = |at: usize| {
            let (row, column) = (at / block, at % block);
            let (wave, place) = if inverse { (column, row) } else { (row, column) };
            let quarter_turns = ((2 * place + 1) * wave % (4 * block)) as f64 / block as f64;
            (quarter_turns * PI / 2.0).cos() * (2.0 / size as f64).sqrt()
        };
        let matrix = (block <= MAX_BLOCK).then(|| (0..block * block).map(entry).collect())?;
        Some(Self { size, inverse, folds, block, matrix })
    }

    pub(super) fn tile_rows(&self) -> usize {
        LANES * (SHORT_TILE / self.size).max(1)
    }

    pub(super) fn scratch(&self) -> Vec<f64> {
        // The extra slot is room to start the others at cache lines.
        vec![0.0; (2 * self.size + 1) * LANES]
    }

    /// Transforms the first of `rows`, as many as fill `out`. A row's result does not depend on the
    /// rows beside it.
    pub(super) fn run(&self, rows: &[f64], out: &mut [f64], scratch: &mut [f64]) {
        let start = scratch.as_ptr().align_offset(size_of::<Slot>()).min(LANES);
        let slots = &mut scratch[start..].as_chunks_mut().0[..2 * self.size];
        dispatch!(simd::level(), simd => self.run_with(simd, rows, out, slots));
    }

    #[inline(always)]
    fn run_with<S: Simd>(&self, simd: S, rows: &[f64], out: &mut [f64], scratch: &mut [Slot]) {
        let group = LANES * self.size;
        for (at, out) in out.chunks_mut(group).enumerate() {
            let (rows, later) = rows[at * group..].split_at(out.len());
            let mut ahead =
                later[..group.min(later.len())].chunks(group.div_ceil(2 * self.folds.len().max(1)));
            let (mut from, mut to) = scratch.split_at_mut(self.size);
            gather_columns_with(
                simd,
                (rows, self.size),
                (0, self.size),
                from.as_flattened_mut(),
                LANES,
            );
            if self.inverse {
                let first = from[0].load(simd);
                from[0].set(first * FRAC_1_SQRT_2);
            }
            for factors in &self.folds {
                prefetch(ahead.next().unwrap_or_default());
                let len = 2 * factors.len();
                for (from, to) in from.chunks_exact(len).zip(to.chunks_exact_mut(len)) {
                    if self.inverse {
                        unweave(simd, from, to)
                    } else {
                        fold(simd, factors, from, to)
                    }
                }
                std::mem::swap(&mut from, &mut to);
            }
            // The constant lets the compiler unroll the usual case.
            match self.block {
                SHORT_BLOCK => multiply(simd, SHORT_BLOCK, &self.matrix, from, to),
                block => multiply(simd, block, &self.matrix, from, to),
            }
            for factors in self.folds.iter().rev() {
                std::mem::swap(&mut from, &mut to);
                prefetch(ahead.next().unwrap_or_default());
                let len = 2 * factors.len();
                for (from, to) in from.chunks_exact(len).zip(to.chunks_exact_mut(len)) {
                    if self.inverse {
                        unfold(simd, factors, from, to)
                    } else {
                        weave(simd, from, to)
                    }
                }
            }
            if !self.inverse {
                let first = to[0].load(simd);
                to[0].set(first * FRAC_1_SQRT_2);
            }
            let lanes = (0, out.len() / self.size);
            gather_columns_with(simd, (to.as_flattened(), LANES), lanes, out, self.size);
        }
    }
}

/// The sums of mirrored slots, then their scaled differences.
#[inline(always)]
fn fold<S: Simd>(simd: S, factors: &[f64], from: &[Slot], to: &mut [Slot]) {
    let (sums, differences) = to.split_at_mut(factors.len());
    let mirrored = from.iter().zip(from.iter().rev());
    for (((sum, difference), (a, b)), factor) in
        sums.iter_mut().zip(differences).zip(mirrored).zip(factors)
    {
        let (a, b) = (a.load(simd), b.load(simd));
        sum.set(a + b);
        difference.set((a - b) * *factor);
    }
}

#[inline(always)]
fn unfold<S: Simd>(simd: S, factors: &[f64], from: &[Slot], to: &mut [Slot]) {
    let (sums, differences) = from.split_at(factors.len());
    let (front, back) = to.split_at_mut(factors.len());
    let mirrored = front.iter_mut().zip(back.iter_mut().rev());
    for (((sum, difference), (a, b)), factor) in
        sums.iter().zip(differences).zip(mirrored).zip(factors)
    {
        let (sum, difference) = (sum.load(simd), difference.load(simd) * *factor);
        a.set(sum + difference);
        b.set(sum - difference);
    }
}

/// The first half's spectrum gives the even slots, and neighbours of the second's the odd ones.
#[inline(always)]
fn weave<S: Simd>(simd: S, from: &[Slot], to: &mut [Slot]) {
    let (evens, odds) = from.split_at(from.len() / 2);
    let mut next = f64x8::splat(simd, 0.0);
    for ((even, odd), pair) in evens.iter().zip(odds).zip(to.as_chunks_mut::<2>().0).rev() {
        let odd = odd.load(simd);
        pair[0].set(even.load(simd));
        pair[1].set(odd + next);
        next = odd;
    }
}

#[inline(always)]
fn unweave<S: Simd>(simd: S, from: &[Slot], to: &mut [Slot]) {
    let (evens, odds) = to.split_at_mut(from.len() / 2);
    let mut earlier = f64x8::splat(simd, 0.0);
    for ((even, odd), pair) in evens.iter_mut().zip(odds).zip(from.as_chunks::<2>().0) {
        let value = pair[1].load(simd);
        even.set(pair[0].load(simd));
        odd.set(value + earlier);
        earlier = value;
    }
}

#[inline(always)]
fn multiply<S: Simd>(simd: S, block: usize, matrix: &[f64], from: &[Slot], to: &mut [Slot]) {
    for (from, to) in from.chunks_exact(block).zip(to.chunks_exact_mut(block)) {
        for (to, weights) in to.iter_mut().zip(matrix[..block * block].chunks_exact(block)) {
            let mut sum = from[0].load(simd) * weights[0];
            for (from, weight) in from[1..].iter().zip(&weights[1..]) {
                sum += from.load(simd) * *weight;
            }
            to.set(sum);
        }
    }
}
