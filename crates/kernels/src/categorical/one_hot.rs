use std::sync::atomic::{AtomicBool, Ordering};

use arrow_array::Array;
use arrow_buffer::ScalarBuffer;
use featherwork_metadata::MAX_VECTOR_SIZE;

use crate::column::indices::truncate;
use crate::support::{
    Numbers, Output, Rows, fill_nulls, offsets_from_lengths, run_tasks, split_rows,
};
use crate::{Error, ErrorKind, Result, SparseVectors, Vectors};

/// How [`one_hot`] lays out its slots.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct OneHot {
    categories: usize,
    drop_last: bool,
    keep_invalid: bool,
}

impl OneHot {
    /// Spark's defaults for that many categories: the last has no slot, and any other is refused.
    pub fn new(categories: usize) -> Self {
        Self { categories, drop_last: true, keep_invalid: false }
    }

    /// Whether the last category is all zeros, with no slot of its own.
    pub fn with_drop_last(self, drop_last: bool) -> Self {
        Self { drop_last, ..self }
    }

    /// Whether an index outside the categories counts as one more category, the last.
    pub fn with_keep_invalid(self, keep_invalid: bool) -> Self {
        Self { keep_invalid, ..self }
    }

    pub(crate) fn categories(&self) -> usize {
        self.categories
    }

    pub(crate) fn keeps_invalid(&self) -> bool {
        self.keep_invalid
    }

    /// The number of output slots.
    pub fn size(&self) -> usize {
        self.categories
            .saturating_add(self.keep_invalid.into())
            .saturating_sub(self.drop_last.into())
    }
}

/// A sparse vector with a one at each row's index: `OneHotEncoderModel`.
///
/// ```
/// use arrow_array::Int32Array;
/// use featherwork_kernels::categorical::{OneHot, one_hot};
///
/// let vectors = one_hot(&Int32Array::from(vec![1, 2]), &OneHot::new(3))?;
/// assert_eq!(vectors.row(0).to_string(), "(2,[1],[1.0])");
/// assert_eq!(vectors.row(1).to_string(), "(2,[],[])");
/// # Ok::<(), featherwork_kernels::Error>(())
/// ```
pub fn one_hot(array: &dyn Array, encoding: &OneHot) -> Result<Vectors> {
    if encoding.categories >= MAX_VECTOR_SIZE || array.len() >= MAX_VECTOR_SIZE {
        let problem = format!("the categories and a batch's rows must be under {MAX_VECTOR_SIZE}");
        return Err(Error::new(ErrorKind::TooLarge, problem));
    }
    let indices = Numbers::try_new(array)?;
    let (size, categories) = (encoding.size() as i32, encoding.categories as f64);
    let any_empty = AtomicBool::new(false);
    let slots = Rows::new(indices.len(), 1).fill_with(
        Vec::new,
        #[inline(always)]
        |scratch, rows, out: &mut [i32]| {
            let mut greatest = 0;
            for (out, &index) in out.iter_mut().zip(indices.tile_in(rows.clone(), scratch)) {
                let known = (index >= 0.0) & (index < categories);
                *out = truncate(if known { index } else { categories });
                greatest = greatest.max(*out);
            }
            if greatest == categories as i32 && !encoding.keep_invalid {
                let unseen =
                    |(slot, row): &(&i32, usize)| **slot == greatest && indices.is_valid(*row);
                if let Some((_, row)) = out.iter().zip(rows.clone()).find(unseen) {
                    return Err(refusal(&indices, row, encoding));
                }
            }
            fill_nulls(indices.nulls(), rows.start, out, size);
            if greatest >= size || indices.nulls().is_some() {
                any_empty.store(true, Ordering::Relaxed);
            }
            Ok(())
        },
    )?;
    let (offsets, slots) = if any_empty.into_inner() {
        without_empty_rows(&slots, size)?
    } else {
        (sequence(slots.len() + 1, |row| row as i32)?, slots)
    };
    let ones = sequence(slots.len(), |_| 1.0)?;
    Ok(SparseVectors::from_parts(encoding.size(), offsets, slots, ones, indices.nulls().cloned())
        .into())
}

fn sequence<T: arrow_buffer::ArrowNativeType>(
    len: usize,
    value: impl Fn(usize) -> T + Sync,
) -> Result<ScalarBuffer<T>> {
    Rows::new(len, 1).fill(
        #[inline(always)]
        |rows, out: &mut [T]| {
            out.iter_mut().zip(rows).for_each(|(out, row)| *out = value(row));
            Ok(())
        },
    )
}

/// The offsets and indices of rows that each have one entry, or none if its slot is past `size`.
fn without_empty_rows(slots: &[i32], size: i32) -> Result<(ScalarBuffer<i32>, ScalarBuffer<i32>)> {
    const TILE: usize = 512;
    let tasks = split_rows(slots.len(), 2 * slots.len());
    let counts = run_tasks(tasks.clone(), |rows| {
        Ok(slots[rows].iter().filter(|slot| **slot < size).count())
    })?;
    let starts = offsets_from_lengths(counts.iter().copied())?;
    let mut offsets = Output::new(slots.len() + 1)?;
    let mut indices = Output::new(counts.iter().sum())?;
    // The first segment is the leading zero.
    let ends =
        offsets.split([1].into_iter().chain(tasks.iter().map(|rows| rows.len()))).split_off(1);
    let segments = ends.into_iter().zip(indices.split(counts));
    run_tasks(tasks.into_iter().zip(starts.iter().copied()).zip(segments).collect(), |task| {
        let ((rows, mut start), (ends, indices)) = task;
        let (mut ends, mut indices) = (ends.writer(), indices.writer());
        let mut kept = [0; TILE + 1];
        for slots in slots[rows].chunks(TILE) {
            let mut count = 0;
            for (end, &slot) in ends.next_zeroed(slots.len()).iter_mut().zip(slots) {
                kept[count] = slot;
                count += usize::from(slot < size);
                *end = start + count as i32;
            }
            indices.copy(&kept[..count]);
            start += count as i32;
        }
        Ok(())
    })?;
    Ok((offsets.finish(), indices.finish()))
}

#[cold]
fn refusal(indices: &Numbers, row: usize, encoding: &OneHot) -> Error {
    let problem = format!("an index lies outside the {} categories", encoding.categories);
    Error::new(ErrorKind::UnseenValue, problem)
        .with_row(row)
        .with_value(indices.value(row))
        .with_remedy(r#"Set handleInvalid to "keep""#)
}
