use arrow_array::{Array, Float64Array};
use arrow_buffer::{NullBuffer, ScalarBuffer};

use super::TermHasher;
use crate::support::{Labels, Rows, Text, build_sparse, numbers};
use crate::{Error, ErrorKind, Result, SparseVectors};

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
    Numeric { slot: u32, values: Float64Array },
    Categorical { slots: ScalarBuffer<u32>, nulls: Option<NullBuffer> },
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
    build_sparse((rows, size), None, cost, Vec::new, |entries, row, out| {
        // The slot and the column make one key, which fixes the order of addition.
        entries.clear();
        entries.extend(sources.iter().zip(0_u64..).filter_map(|(source, input)| {
            source.entry(row).map(|(slot, value)| (u64::from(slot) << 32 | input, value))
        }));
        entries.sort_unstable_by_key(|(key, _): &(u64, f64)| *key);
        for sharers in entries.chunk_by(|a, b| a.0 >> 32 == b.0 >> 32) {
            out.push((sharers[0].0 >> 32) as usize, sharers.iter().map(|(_, value)| value).sum());
        }
        Ok(())
    })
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
        let (name, array) = match column {
            HashedColumn::Numeric(name, array) => {
                let slot = hasher.slot_of(name) as u32;
                return Ok(Self::Numeric { slot, values: numbers(array)? });
            }
            HashedColumn::Categorical(name, array) => (name, array),
        };
        let hash_all = |text: &Text| {
            Rows::new(text.len(), 1).costing(16).fill_with(
                || format!("{name}="),
                |key, rows, slots| {
                    for (row, slot) in rows.zip(slots) {
                        key.truncate(name.len() + 1);
                        key.push_str(text.value(row));
                        *slot = hasher.slot_of(key) as u32;
                    }
                    Ok(())
                },
            )
        };
        let slots = slots_of(array, &hash_all)?;
        Ok(Self::Categorical { slots, nulls: array.logical_nulls() })
    }

    #[inline]
    fn entry(&self, row: usize) -> Option<(u32, f64)> {
        match self {
            Self::Numeric { slot, values } => {
                values.is_valid(row).then(|| (*slot, values.value(row)))
            }
            Self::Categorical { slots, nulls } => {
                nulls.as_ref().is_none_or(|nulls| nulls.is_valid(row)).then(|| (slots[row], 1.0))
            }
        }
    }
}

fn slots_of(
    array: &dyn Array,
    hash_all: &dyn Fn(&Text) -> Result<ScalarBuffer<u32>>,
) -> Result<ScalarBuffer<u32>> {
    match Labels::try_new(array)? {
        Labels::Text(text) => hash_all(&text),
        Labels::Numbers(numbers) => {
            let mut keys = vec![0; array.len()];
            numbers.read(0, &mut keys);
            hash_all(&Text::Large(numbers.kind().print_all(&keys)))
        }
        Labels::Coded { codes, values } => {
            let mut slots = vec![0; array.len()];
            codes.gather(&slots_of(&values, hash_all)?, 0, 0, &mut slots);
            Ok(slots.into())
        }
    }
}
