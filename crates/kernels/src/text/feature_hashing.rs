use std::ops::Range;

use arrow_array::Array;

use super::TermHasher;
use super::category_slots::{CategorySlots, NO_SLOT};
use super::sorting_network::sort_lanes;
use crate::support::simd::vectorized;
use crate::support::{Numbers, Output, fill_nulls, offsets_from_lengths, run_tasks, split_rows};
use crate::{Error, ErrorKind, Result, SparseVectors};

/// The rows whose slots are sorted side by side.
const LANES: usize = 32;

/// The most rows of a column that are read at a time. With a power of two, the columns' tiles would
/// compete for the same lines of the L1 cache.
const TILE: usize = 15 * LANES;

/// One input of [`hash_features`], with the name that goes into its hashes.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum HashedColumn<'a> {
    /// Numbers, each added to the slot of the name.
    Numeric(&'a str, &'a dyn Array),
    /// Text, booleans or numbers, each adding 1 to the slot of `name=value`.
    Categorical(&'a str, &'a dyn Array),
}

enum Source {
    Numeric { slot: u32, values: Numbers },
    Categorical(CategorySlots),
}

/// The entries of one task's rows.
#[derive(Default)]
struct Entries {
    lengths: Vec<u32>,
    slots: Vec<i32>,
    /// The entries' values in runs: first so many ones, and then so many of `values`.
    runs: Vec<(usize, usize)>,
    values: Vec<f64>,
}

/// Hashes columns of `rows` into vectors of `size` slots, as Spark's `FeatureHasher` does.
///
/// Values that share a slot add up. A null adds nothing, so no output row is null.
///
/// ```
/// use arrow_array::{Float64Array, StringArray};
/// use featherwork_kernels::text::{HashedColumn, hash_features};
///
/// let (real, text) = (Float64Array::from(vec![2.5]), StringArray::from(vec!["foo"]));
/// let columns = [HashedColumn::Numeric("real", &real), HashedColumn::Categorical("text", &text)];
/// let hashed = hash_features(&columns, 1, 1 << 18)?;
/// assert_eq!(hashed.row(0), (&[59913, 174475][..], &[1.0, 2.5][..]));
/// # Ok::<(), featherwork_kernels::Error>(())
/// ```
pub fn hash_features(
    columns: &[HashedColumn<'_>],
    rows: usize,
    size: usize,
) -> Result<SparseVectors> {
    let hasher = TermHasher::new(size)?;
    let sources = columns.iter().enumerate().map(|(input, column)| {
        Source::new(*column, rows, &hasher).map_err(|error| error.with_input(input))
    });
    let sources = sources.collect::<Result<Vec<_>>>()?;
    let cost = rows.saturating_mul(columns.len() * 8);
    let parts = run_tasks(split_rows(rows, cost), |rows| {
        Ok(vectorized(
            #[inline(always)]
            || hash_rows(&sources, rows),
        ))
    })?;
    let lengths = parts.iter().flat_map(|part| &part.lengths).map(|len| *len as usize);
    let offsets = offsets_from_lengths(lengths)?;
    let indices = Output::concat(&parts.iter().map(|part| &part.slots[..]).collect::<Vec<_>>())?;
    let mut values = Output::new(indices.len())?;
    let segments = values.split(parts.iter().map(|part| part.slots.len()));
    run_tasks(parts.into_iter().zip(segments).collect(), |(part, segment)| {
        const ONES: &[f64] = &[1.0; 256];
        let (mut out, mut stored) = (segment.writer(), &part.values[..]);
        for (ones, others) in part.runs {
            (0..ones)
                .step_by(ONES.len())
                .for_each(|at| out.copy(&ONES[..ONES.len().min(ones - at)]));
            out.copy(&stored[..others]);
            stored = &stored[others..];
        }
        Ok(())
    })?;
    Ok(SparseVectors::from_parts(size, offsets, indices, values.finish(), None))
}

#[inline(always)]
fn hash_rows(sources: &[Source], rows: Range<usize>) -> Entries {
    /// A table with very many columns gets shorter tiles, of about this many cells.
    const TILE_CELLS: usize = 1 << 16;
    let width = sources.len();
    let tile = (TILE_CELLS / width.max(1)).clamp(LANES, TILE).min(rows.len()).max(1);
    let (mut slots, mut values) = (vec![0; width * tile], vec![1.0; width * tile]);
    let mut known: Vec<_> = sources.iter().map(|_| None).collect();
    let mut keys = vec![[0; LANES]; width];
    let room = width * LANES.min(rows.len()) + 1;
    let (mut row_slots, mut sums) = (vec![0; room], vec![0.0; room]);
    let mut out = Entries::default();
    out.lengths.reserve(rows.len());
    // Many nulls leave most of this unused, so there is no harm in not getting it.
    _ = out.slots.try_reserve(rows.len().saturating_mul(width));

    for start in rows.clone().step_by(tile) {
        let len = tile.min(rows.end - start);
        let tiles = slots.chunks_mut(tile).zip(values.chunks_mut(tile));
        for ((source, known), (slots, values)) in sources.iter().zip(&mut known).zip(tiles) {
            match source {
                Source::Categorical(labels) => labels.write(known, start, &mut slots[..len]),
                Source::Numeric { slot, values: numbers } => {
                    numbers.write(start, &mut values[..len]);
                    slots.fill(*slot);
                    fill_nulls(numbers.nulls(), start, &mut slots[..len], NO_SLOT);
                }
            }
        }
        for first in (0..len).step_by(LANES) {
            let used = LANES.min(len - first);
            // A key ends with the place of its value, which fixes the order of addition too.
            for (keys, place) in keys.iter_mut().zip((first..).step_by(tile)) {
                for (lane, (key, slot)) in keys.iter_mut().zip(&slots[place..][..used]).enumerate()
                {
                    *key = i64::from(*slot) << 32 | (place + lane) as i64;
                }
            }
            sort_lanes(&mut keys, used);
            let mut filled = 0;
            for lane in 0..used {
                let keys = keys.iter().map(|keys| keys[lane % LANES]);
                let count = add_up(keys, &values, &mut row_slots[filled..], &mut sums[filled..]);
                out.lengths.push(count as u32);
                filled += count;
            }
            out.extend(&row_slots[..filled], &sums[..filled]);
        }
    }
    out
}

/// Writes the distinct slots of a row's sorted `keys` with their sums, and returns their number.
#[inline(always)]
fn add_up(
    keys: impl Iterator<Item = i64>,
    values: &[f64],
    slots: &mut [i32],
    sums: &mut [f64],
) -> usize {
    let (mut count, mut last) = (0, -1);
    for key in keys {
        let (slot, value) = ((key >> 32) as i32, values[key as u32 as usize]);
        if (slot == last) & (slot != NO_SLOT as i32) {
            sums[count - 1] += value;
        } else {
            (slots[count], sums[count], last) = (slot, value, slot);
            count += usize::from(slot != NO_SLOT as i32);
        }
    }
    count
}

impl Entries {
    #[inline(always)]
    fn extend(&mut self, slots: &[i32], values: &[f64]) {
        self.slots.extend_from_slice(slots);
        if values.iter().fold(true, |all, value| all & (*value == 1.0)) {
            self.runs.push((values.len(), 0));
        } else {
            self.runs.push((0, values.len()));
            self.values.extend_from_slice(values);
        }
    }
}

impl<'a> HashedColumn<'a> {
    fn array(self) -> &'a dyn Array {
        let (Self::Numeric(_, array) | Self::Categorical(_, array)) = self;
        array
    }
}

impl Source {
    fn new(column: HashedColumn<'_>, rows: usize, hasher: &TermHasher) -> Result<Self> {
        if column.array().len() != rows {
            let problem = format!("{} rows, where {rows} are expected", column.array().len());
            return Err(Error::new(ErrorKind::SizeMismatch, problem));
        }
        Ok(match column {
            HashedColumn::Numeric(name, array) => Self::Numeric {
                slot: hasher.slot_of(name) as u32,
                values: Numbers::try_new(array)?,
            },
            HashedColumn::Categorical(name, array) => {
                Self::Categorical(CategorySlots::try_new(name, array, *hasher)?)
            }
        })
    }
}
