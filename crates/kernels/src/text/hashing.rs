use arrow_array::cast::AsArray;
use arrow_array::types::{Float32Type, Float64Type, Int32Type, Int64Type, UInt64Type};
use arrow_array::{Array, ArrowPrimitiveType};
use arrow_schema::DataType;
use featherwork_metadata::MAX_VECTOR_SIZE;

use super::slot_counts::{Counting, count_slots};
use crate::java::murmur3::{self, Prefix};
use crate::support::{Lists, Text, fill_nulls, is_text};
use crate::{Error, ErrorKind, Result, SparseVectors};

/// How terms are hashed to slots and counted, for [`hash_terms`].
#[derive(Debug, Clone, Copy)]
pub struct TermHasher {
    size: u32,
    binary: bool,
    legacy: bool,
}

impl TermHasher {
    /// Hashes to `size` slots with the MurmurHash3 of Spark 3 and later.
    pub fn new(size: usize) -> Result<Self> {
        if !(1..=MAX_VECTOR_SIZE).contains(&size) {
            let problem = format!("the number of features must be from 1 to {MAX_VECTOR_SIZE}");
            return Err(Error::new(ErrorKind::InvalidParameter, problem).with_value(size));
        }
        Ok(Self { size: size as u32, binary: false, legacy: false })
    }

    /// Sets whether every count above zero becomes 1.
    pub fn with_binary(self, binary: bool) -> Self {
        Self { binary, ..self }
    }

    /// Sets whether text is hashed as Spark 2 hashed it.
    pub fn with_legacy_hash(self, legacy: bool) -> Self {
        Self { legacy, ..self }
    }

    /// The slot that `term` is counted in.
    pub fn slot_of(&self, term: &str) -> usize {
        self.slot(self.hash(term.as_bytes())) as usize
    }

    #[inline]
    fn hash(&self, term: &[u8]) -> u32 {
        if self.legacy { murmur3::legacy(term) } else { murmur3::standard(term) }
    }

    /// Java's hashes are signed.
    #[inline(always)]
    pub(super) fn slot(&self, hash: u32) -> u32 {
        if self.size.is_power_of_two() {
            hash & (self.size - 1)
        } else {
            (hash as i32).rem_euclid(self.size as i32) as u32
        }
    }

    fn hash_text(&self, text: &Text, start: usize, hashes: &mut [u32]) {
        if !self.legacy {
            return Prefix::NONE.hash_all(text, start, hashes);
        }
        text.for_each_window(start..start + hashes.len(), |at, term| {
            hashes[at] = murmur3::legacy(&term.bytes[..term.len]);
        });
    }

    /// Counts terms whose hashes `hash` gives, from a position on.
    fn count(
        &self,
        lists: &Lists,
        hash: impl Fn(usize, &mut [u32]) + Sync,
    ) -> Result<SparseVectors> {
        let nulls = lists.items().logical_nulls().filter(|nulls| nulls.null_count() > 0);
        let counting = Counting { size: self.size as usize, min_count: 1.0, binary: self.binary };
        count_slots(lists, counting, |start, hashes| {
            hash(start, hashes);
            fill_nulls(nulls.as_ref(), start, hashes, murmur3::SEED);
            hashes.iter_mut().for_each(|hash| *hash = self.slot(*hash));
        })
    }

    /// Counts numbers, cast to `T`, by the hash of their `bytes`.
    fn count_numbers<T: ArrowPrimitiveType, const LEN: usize>(
        &self,
        lists: &Lists,
        bytes: impl Fn(T::Native) -> [u8; LEN] + Sync,
    ) -> Result<SparseVectors> {
        let numbers = arrow_cast::cast(lists.items(), &T::DATA_TYPE)?;
        let numbers = numbers.as_primitive::<T>().values();
        self.count(lists, |start, hashes| {
            for (hash, number) in hashes.iter_mut().zip(&numbers[start..]) {
                *hash = murmur3::standard(&bytes(*number));
            }
        })
    }
}

/// Whether [`hash_terms`] takes lists of this type: text, integers, floats or booleans.
pub fn is_hashable(term: &DataType) -> bool {
    match term {
        DataType::Dictionary(_, values) => is_hashable(values),
        _ => is_text(term) || term.is_integer() || term.is_floating() || *term == DataType::Boolean,
    }
}

/// Counts each row's terms in slots chosen by their hashes, as Spark's `HashingTF` does.
///
/// A number's slot depends on its type, as in Spark: integers of up to 32 bits hash alike, and
/// differently from 64-bit ones. A null term is counted too.
///
/// ```
/// use arrow_array::StringArray;
/// use featherwork_kernels::text::{TermHasher, hash_terms, tokenize};
///
/// let hasher = TermHasher::new(1 << 18)?;
/// let counts = hash_terms(&tokenize(&StringArray::from(vec!["a a"]))?, &hasher)?;
/// assert_eq!(counts.row(0), (&[107107][..], &[2.0][..]));
/// assert_eq!(hasher.slot_of("a"), 107107);
/// # Ok::<(), featherwork_kernels::Error>(())
/// ```
pub fn hash_terms(terms: &dyn Array, hasher: &TermHasher) -> Result<SparseVectors> {
    let Some(mut term) = Lists::item_type(terms.data_type()).filter(|term| is_hashable(term))
    else {
        return Err(Error::wrong_type("a list of text or numbers", terms.data_type()));
    };
    while let DataType::Dictionary(_, values) = term {
        term = values;
    }
    let lists = Lists::try_new(terms)?;
    match term {
        _ if is_text(term) => {
            let text = Text::try_new(lists.items())?;
            hasher.count(&lists, |start, hashes| hasher.hash_text(&text, start, hashes))
        }
        // Spark reads an unsigned 32-bit integer as a long.
        DataType::Int64 | DataType::UInt32 => {
            hasher.count_numbers::<Int64Type, _>(&lists, i64::to_le_bytes)
        }
        DataType::UInt64 => hasher.count_numbers::<UInt64Type, _>(&lists, u64::to_le_bytes),
        // Java gives every NaN the same bits.
        DataType::Float64 => hasher.count_numbers::<Float64Type, _>(&lists, |number| {
            (if number.is_nan() { 0x7FF8 << 48 } else { number.to_bits() }).to_le_bytes()
        }),
        DataType::Float32 | DataType::Float16 => hasher
            .count_numbers::<Float32Type, _>(&lists, |number| {
                (if number.is_nan() { 0x7FC0 << 16 } else { number.to_bits() }).to_le_bytes()
            }),
        _ => hasher.count_numbers::<Int32Type, _>(&lists, i32::to_le_bytes),
    }
}
