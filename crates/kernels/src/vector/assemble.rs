use std::ops::Range;

use arrow_array::{Array, Float64Array};
use arrow_buffer::{NullBuffer, ScalarBuffer};
use fearless_simd::dispatch;
use fearless_simd::prelude::*;
use featherwork_metadata::MAX_VECTOR_SIZE;

use crate::handle_invalid::invalid_row;
use crate::support::{
    LANES, Rows, fill_sparse, numbers_only, offsets_from_lengths, prefetch, simd, transpose_into,
};
use crate::{DenseVectors, Error, ErrorKind, HandleInvalid, Result, Values, VectorShape, Vectors};

/// The shape that [`assemble`] gives for inputs of these shapes, where a number is a dense vector
/// of one slot: sparse if any of them is.
pub fn assembled_shape(inputs: impl IntoIterator<Item = VectorShape>) -> Result<VectorShape> {
    let (size, sparse) = inputs.into_iter().fold((0_usize, false), |(size, sparse), input| {
        (size.saturating_add(input.size()), sparse || input.is_sparse())
    });
    if size > MAX_VECTOR_SIZE {
        let problem =
            format!("the vectors would have {size} slots, past the limit of {MAX_VECTOR_SIZE}");
        return Err(Error::new(ErrorKind::TooLarge, problem));
    }
    Ok(if sparse { VectorShape::sparse(size) } else { VectorShape::dense(size) })
}

/// Joins numbers, booleans and vectors into one vector a row: `VectorAssembler`.
///
/// A null is invalid, and so is a NaN that is not inside a vector. [`HandleInvalid::Keep`] fills
/// their slots with NaN. The result is sparse, with no zeros stored, if any input is sparse.
///
/// ```
/// use arrow_array::Float64Array;
/// use featherwork_kernels::vector::assemble;
/// use featherwork_kernels::{HandleInvalid, Vectors};
///
/// let inputs = [Float64Array::from(vec![1.0]).into(), Vectors::from_rows([[2.0, 3.0]]).into()];
/// assert_eq!(assemble(&inputs, HandleInvalid::Error)?.row(0).values(), [1.0, 2.0, 3.0]);
/// # Ok::<(), featherwork_kernels::Error>(())
/// ```
pub fn assemble(inputs: &[Values], handle_invalid: HandleInvalid) -> Result<Vectors> {
    let rows = Values::common_len(inputs)?;
    let part = |(at, input): (usize, &Values)| match input {
        Values::Vectors(vectors) => Ok(Part::Vectors(vectors.clone())),
        Values::Array(_) => {
            input.to_numbers().map(Part::Numbers).map_err(|error| error.with_input(at))
        }
    };
    let parts = inputs.iter().enumerate().map(part).collect::<Result<Vec<_>>>()?;
    let shape = assembled_shape(parts.iter().map(Part::shape))?;
    let mut nulls = None;
    if handle_invalid == HandleInvalid::Skip {
        for part in &parts {
            let valid = match part {
                Part::Numbers(numbers) => numbers_only(numbers),
                Part::Vectors(vectors) => vectors.nulls().cloned(),
            };
            nulls = NullBuffer::union(nulls.as_ref(), valid.as_ref());
        }
    }
    let assembly = Assembly {
        parts,
        rows,
        size: shape.size(),
        refuse: handle_invalid == HandleInvalid::Error,
    };
    if shape.is_sparse() {
        let offsets = assembly.offsets(nulls.as_ref())?;
        return assembly.sparse(offsets, nulls);
    }
    DenseVectors::try_new(rows, shape.size(), assembly.dense()?, nulls).map(Into::into)
}

enum Part {
    Numbers(Float64Array),
    Vectors(Vectors),
}

impl Part {
    fn shape(&self) -> VectorShape {
        match self {
            Self::Numbers(_) => VectorShape::dense(1),
            Self::Vectors(vectors) => vectors.shape(),
        }
    }

    #[inline(always)]
    fn nulls(&self) -> Option<&NullBuffer> {
        match self {
            Self::Numbers(numbers) => numbers.nulls().filter(|nulls| nulls.null_count() > 0),
            Self::Vectors(vectors) => vectors.nulls(),
        }
    }

    /// The stored values of `rows`.
    #[inline(always)]
    fn values(&self, rows: Range<usize>) -> &[f64] {
        match self {
            Self::Numbers(numbers) => &numbers.values()[rows],
            Self::Vectors(Vectors::Dense(dense)) => dense.rows(rows),
            Self::Vectors(Vectors::Sparse(sparse)) => &sparse.values()[sparse.entries(rows)],
        }
    }

    /// Calls `visit` with the row, slot and value of what is not zero in `rows`, where a null row
    /// is all NaN.
    #[inline(always)]
    fn for_each_nonzero(&self, rows: Range<usize>, mut visit: impl FnMut(usize, usize, f64)) {
        let nulls = self.nulls();
        for row in rows {
            match self {
                _ if nulls.is_some_and(|nulls| nulls.is_null(row)) => {
                    (0..self.shape().size()).for_each(|slot| visit(row, slot, f64::NAN));
                }
                Self::Numbers(numbers) if numbers.values()[row] == 0.0 => {}
                Self::Numbers(numbers) => visit(row, 0, numbers.values()[row]),
                Self::Vectors(vectors) => {
                    vectors.row(row).for_each_nonzero(|slot, value| visit(row, slot, value))
                }
            }
        }
    }

    /// Whether each of `rows` stores as many values as the first.
    #[inline(always)]
    fn is_even(&self, rows: Range<usize>) -> bool {
        let Self::Vectors(Vectors::Sparse(sparse)) = self else { return true };
        let starts = &sparse.offsets()[rows.start..=rows.end];
        let each = starts[1] - starts[0];
        starts.iter().zip(&starts[1..]).fold(0, |odd, (start, end)| odd | ((end - start) ^ each))
            == 0
    }

    /// Whether the entries of `rows` are just the stored values: the usual case, and the quick one.
    #[inline(always)]
    fn is_plain(&self, rows: Range<usize>) -> bool {
        self.nulls().is_none()
            && self.values(rows).iter().fold(0, |zeros, value| zeros + u64::from(*value == 0.0))
                == 0
    }
}

struct Assembly {
    parts: Vec<Part>,
    rows: usize,
    size: usize,
    refuse: bool,
}

impl Assembly {
    /// Refuses the first invalid row of `rows`, if invalid rows are refused.
    #[inline(always)]
    fn check(&self, rows: Range<usize>) -> Result<()> {
        if !self.refuse {
            return Ok(());
        }
        let mut suspect = false;
        for part in &self.parts {
            suspect |= part.nulls().is_some();
            if let Part::Numbers(numbers) = part {
                suspect |= numbers.values()[rows.clone()]
                    .iter()
                    .fold(false, |any, value| any | value.is_nan());
            }
        }
        if suspect { self.find_invalid(rows) } else { Ok(()) }
    }

    #[cold]
    fn find_invalid(&self, rows: Range<usize>) -> Result<()> {
        for row in rows {
            for (at, part) in self.parts.iter().enumerate() {
                let value = match part {
                    _ if part.nulls().is_some_and(|nulls| nulls.is_null(row)) => "null",
                    Part::Numbers(numbers) if numbers.value(row).is_nan() => "NaN",
                    _ => continue,
                };
                return Err(invalid_row(ErrorKind::InvalidValue, "a value is missing", row)
                    .with_input(at)
                    .with_value(format_args!("{value}"))
                    .with_remedy(
                        r#"Fill it in with an Imputer, or set handleInvalid to "keep" or "skip""#,
                    ));
            }
        }
        Ok(())
    }

    /// A transpose in tiles. Eight columns of one slot that come together are turned in registers.
    fn dense(&self) -> Result<ScalarBuffer<f64>> {
        const TILE_VALUES: usize = 1024;
        let size = self.size;
        let columns: Vec<(&[f64], usize)> = self
            .parts
            .iter()
            .map(|part| (part.values(0..self.rows), part.shape().size()))
            .collect();
        let has_nulls = self.parts.iter().any(|part| part.nulls().is_some());
        let tile = (TILE_VALUES / size.max(1)).max(1).next_multiple_of(LANES);
        Rows::new(self.rows, size).in_tiles_of(tile).fill(|rows, out: &mut [f64]| {
            let has_nan = dispatch!(simd::level(), simd => {
                place_side_by_side(simd, &columns, rows.clone(), out);
                out.iter().fold(0_u64, |nans, value| nans + u64::from(value.is_nan())) > 0
            });
            if has_nulls || has_nan {
                self.check(rows.clone())?;
            }
            let mut start = 0;
            for part in self.parts.iter().take_while(|_| has_nulls) {
                let width = part.shape().size();
                if let Some(nulls) = part.nulls() {
                    for row in rows.clone().filter(|row| nulls.is_null(*row)) {
                        out[(row - rows.start) * size + start..][..width].fill(f64::NAN);
                    }
                }
                start += width;
            }
            Ok(())
        })
    }

    fn offsets(&self, skipped: Option<&NullBuffer>) -> Result<ScalarBuffer<i32>> {
        let cost = self.parts.iter().map(|part| part.values(0..self.rows).len()).sum::<usize>()
            / self.rows.max(1);
        let lengths = Rows::new(self.rows, 1).costing(cost + 1).in_tiles_of(512).fill(
            #[inline(always)]
            |rows, lengths: &mut [u32]| {
                self.check(rows.clone())?;
                for part in &self.parts {
                    match part {
                        _ if !part.is_plain(rows.clone()) => {
                            part.for_each_nonzero(rows.clone(), |row, _, _| {
                                lengths[row - rows.start] += 1
                            });
                        }
                        Part::Vectors(Vectors::Sparse(sparse)) => {
                            let starts = &sparse.offsets()[rows.start..=rows.end];
                            for ((len, start), end) in
                                lengths.iter_mut().zip(starts).zip(&starts[1..])
                            {
                                *len += (end - start) as u32;
                            }
                        }
                        _ => {
                            let width = part.shape().size() as u32;
                            lengths.iter_mut().for_each(|len| *len += width);
                        }
                    }
                }
                if let Some(skipped) = skipped {
                    lengths
                        .iter_mut()
                        .zip(rows)
                        .for_each(|(len, row)| *len *= u32::from(skipped.is_valid(row)));
                }
                Ok(())
            },
        )?;
        offsets_from_lengths(lengths.iter().map(|len| *len as usize))
    }

    /// Writes rows in which each part has the same number of entries, as one-hot and dense parts
    /// do, and returns whether they are such. Every entry's place is then known ahead.
    #[inline(always)]
    fn fill_even_rows(&self, rows: Range<usize>, indices: &mut [i32], values: &mut [f64]) -> bool {
        if !self.parts.iter().all(|part| part.is_even(rows.clone()) && part.is_plain(rows.clone()))
        {
            return false;
        }
        let (stride, mut place, mut start) = (values.len() / rows.len(), 0, 0);
        for part in &self.parts {
            let stored = part.values(rows.clone());
            let each = stored.len() / rows.len();
            for entry in 0..each {
                let out = values[place..].chunks_mut(stride).zip(stored[entry..].chunks(each));
                out.for_each(|(out, stored)| out[0] = stored[0]);
                let out = indices[place..].chunks_mut(stride);
                match part {
                    Part::Vectors(Vectors::Sparse(sparse)) => {
                        let slots = &sparse.indices()[sparse.entries(rows.clone())][entry..];
                        out.zip(slots.chunks(each))
                            .for_each(|(out, slots)| out[0] = start + slots[0]);
                    }
                    _ => out.for_each(|out| out[0] = start + entry as i32),
                }
                place += 1;
            }
            start += part.shape().size() as i32;
        }
        true
    }

    /// Writes part by part within a tile, keeping each row's next position.
    fn sparse(&self, offsets: ScalarBuffer<i32>, skipped: Option<NullBuffer>) -> Result<Vectors> {
        let skipped = skipped.filter(|skipped| skipped.null_count() > 0);
        let (size, nulls) = (self.size, skipped.clone());
        let filled = fill_sparse(
            size,
            offsets.clone(),
            nulls,
            Vec::new,
            #[inline(always)]
            |next: &mut Vec<usize>, rows, indices, values| {
                if skipped.is_none() && self.fill_even_rows(rows.clone(), indices, values) {
                    return Ok(());
                }
                next.clear();
                next.extend(
                    offsets[rows.clone()]
                        .iter()
                        .map(|offset| (offset - offsets[rows.start]) as usize),
                );
                let mut start = 0;
                for part in &self.parts {
                    let mut put = |next: &mut usize, slot: i32, value: f64| {
                        (indices[*next], values[*next]) = (start + slot, value);
                        *next += 1;
                    };
                    let (stored, width) = (part.values(rows.clone()), part.shape().size());
                    match part {
                        _ if skipped.is_some() || !part.is_plain(rows.clone()) => {
                            part.for_each_nonzero(rows.clone(), |row, slot, value| {
                                if skipped.as_ref().is_none_or(|skipped| skipped.is_valid(row)) {
                                    put(&mut next[row - rows.start], slot as i32, value);
                                }
                            });
                        }
                        Part::Vectors(Vectors::Sparse(sparse)) => {
                            let (slots, stored) = (&sparse.indices()[..], &sparse.values()[..]);
                            for (next, ends) in
                                next.iter_mut().zip(sparse.offsets()[rows.start..].windows(2))
                            {
                                (ends[0] as usize..ends[1] as usize)
                                    .for_each(|at| put(next, slots[at], stored[at]));
                            }
                        }
                        _ => {
                            for (next, row) in
                                next.iter_mut().zip(stored.chunks_exact(width.max(1)))
                            {
                                row.iter()
                                    .zip(0..)
                                    .for_each(|(value, slot)| put(next, slot, *value));
                            }
                        }
                    }
                    start += width as i32;
                }
                Ok(())
            },
        );
        filled.map(Into::into)
    }
}

/// Copies `rows` of some matrices, each with its width, into one.
#[inline(always)]
fn place_side_by_side<S: Simd>(
    simd: S,
    mut columns: &[(&[f64], usize)],
    rows: Range<usize>,
    out: &mut [f64],
) {
    // Dozens of columns at once are more than the CPU follows by itself.
    const ROWS_AHEAD: usize = 128;
    let (size, mut start) = (out.len() / rows.len(), 0);
    while let Some((&(values, width), rest)) = columns.split_first() {
        if let Some((eight, rest)) = columns.split_first_chunk::<LANES>()
            && rows.len().is_multiple_of(LANES)
            && eight.iter().all(|(_, width)| *width == 1)
        {
            for at in (0..rows.len()).step_by(LANES) {
                let ahead = rows.start + at + ROWS_AHEAD;
                for (values, _) in eight {
                    prefetch(values.get(ahead..ahead + 1).unwrap_or_default());
                }
                let to = &mut out[at * size + start..];
                transpose_into(
                    simd,
                    #[inline(always)]
                    |column| &eight[column].0[rows.start + at..],
                    to,
                    size,
                );
            }
            (columns, start) = (rest, start + LANES);
            continue;
        }
        let (values, out_rows) =
            (&values[rows.start * width..rows.end * width], out.chunks_exact_mut(size));
        match width {
            0 => {}
            1 => out_rows.zip(values).for_each(|(out, value)| out[start] = *value),
            _ => out_rows
                .zip(values.chunks_exact(width))
                .for_each(|(out, values)| out[start..start + width].copy_from_slice(values)),
        }
        (columns, start) = (rest, start + width);
    }
}
