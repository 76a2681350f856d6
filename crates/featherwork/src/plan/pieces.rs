//! How many rows to work on at once, given the bytes that the stages make for each.
//!
//! A few words of text can become a dense vector of 2 MiB, so a batch's own size says little.

use arrow_array::RecordBatch;
use featherwork_fit::BLOCK_ROWS;
use featherwork_kernels::threads;

use crate::Batches;
use crate::source::{WAVE_ROWS, slice_bytes};

/// What the stages make of one piece of a batch, or of one block of a fit.
const PIECE_BYTES: usize = 64 << 20;

/// The rows of a wave that keep one thread busy. More only cost memory, and the time in which the
/// system zeroes it.
const THREAD_ROWS: usize = 1 << 16;

/// A batch that makes no more than this stays whole.
const WHOLE_BYTES: usize = 4 * PIECE_BYTES;

/// So does one that grows by no more than this factor: its caller evidently has the memory, and may
/// want one contiguous matrix.
const WHOLE_GROWTH: usize = 8;

/// The rows of a fit's block. They depend on the plan alone, so results do not depend on threads.
pub(crate) fn block_rows(row_bytes: usize) -> usize {
    (PIECE_BYTES / row_bytes.max(1)).clamp(1, BLOCK_ROWS)
}

/// The rows at which a wave of batches, whose outputs are all held at once, is large enough.
pub(super) fn wave_rows(row_bytes: usize) -> usize {
    (2 * PIECE_BYTES / row_bytes.max(1)).clamp(1, WAVE_ROWS.min(THREAD_ROWS * threads::available()))
}

#[inline]
pub(super) fn is_too_wide(batch: &RecordBatch, row_bytes: usize) -> bool {
    let made = batch.num_rows().saturating_mul(row_bytes);
    made > WHOLE_BYTES
        && block_rows(row_bytes) < BLOCK_ROWS
        && made / WHOLE_GROWTH > slice_bytes(batch.columns())
}

/// The same rows, with each batch that [is too wide](is_too_wide) in slices.
pub(super) fn pieces(batches: Batches, row_bytes: usize) -> Batches {
    Box::new(batches.flat_map(move |batch| match batch {
        Ok(batch) if is_too_wide(&batch, row_bytes) => {
            let (rows, each) = (batch.num_rows(), block_rows(row_bytes));
            let piece = |start: usize| Ok(batch.slice(start, each.min(rows - start)));
            (0..rows).step_by(each).map(piece).collect()
        }
        other => vec![other],
    }))
}
