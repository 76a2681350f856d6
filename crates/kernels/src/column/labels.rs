//! Columns read as labels. Numbers are counted and looked up by their bits, and printed only once.

use std::fmt::Write;
use std::sync::Arc;

use arrow_array::builder::LargeStringBuilder;
use arrow_array::cast::AsArray;
use arrow_array::types::{
    Float16Type, Float32Type, Float64Type, Int8Type, Int16Type, Int32Type, Int64Type, UInt8Type,
    UInt16Type, UInt32Type, UInt64Type,
};
use arrow_array::{Array, ArrayRef, ArrowPrimitiveType, LargeStringArray, StringArray};
use arrow_buffer::NullBuffer;
use arrow_cast::cast;
use arrow_schema::DataType;

use super::bits::fill_nulls;
use super::text::{Text, is_text};
use crate::exec::prefetch;
use crate::number_text::{JavaDouble, JavaFloat};
use crate::{Error, Result};

/// The rows of labels that are read at a time. Their keys and numbers fit the L1 cache.
pub const LABEL_TILE: usize = 256;

/// A column read as labels: text as it is, and numbers as Spark casts them to text.
#[derive(Debug, Clone)]
pub enum Labels {
    /// A string for each row.
    Text(Text),
    /// A number for each row.
    Numbers(NumberKeys),
    /// For each row that is not null, the position of its label in `values`.
    Coded {
        /// The positions.
        codes: NumberKeys,
        /// The labels, which may repeat, be null or go unused. They are read as [`Labels`] in turn.
        values: ArrayRef,
    },
}

impl Labels {
    /// Reads text, numbers or booleans, or a dictionary of them.
    pub fn try_new(array: &dyn Array) -> Result<Self> {
        // A slice of a dictionary may have far more values than rows.
        match array.as_any_dictionary_opt().filter(|coded| coded.values().len() > array.len()) {
            Some(_) if is_text(array.data_type()) => Text::try_new(array).map(Self::Text),
            Some(coded) => {
                Self::try_new(&arrow_select::take::take(coded.values(), coded.keys(), None)?)
            }
            None => Self::keeping_codes(array),
        }
    }

    /// As [`try_new`](Self::try_new), but a dictionary stays one, however many values it has.
    pub fn keeping_codes(array: &dyn Array) -> Result<Self> {
        let data_type = array.data_type();
        if let Some(kind) = NumberKind::of(data_type) {
            return Ok(Self::Numbers(NumberKeys::new(array, kind)));
        }
        let coded = |codes: &dyn Array, values: ArrayRef| {
            // This refuses values that are no labels, even if no row has one.
            Self::keeping_codes(&values.slice(0, 0))?;
            Ok(Self::Coded { codes: NumberKeys::new(codes, NumberKind::Unsigned), values })
        };
        match data_type {
            DataType::Dictionary(..) => {
                let dictionary = array.as_any_dictionary();
                coded(dictionary.keys(), Arc::clone(dictionary.values()))
            }
            DataType::Boolean => coded(array, Arc::new(StringArray::from(vec!["false", "true"]))),
            text if is_text(text) => Text::try_new(array).map(Self::Text),
            DataType::Decimal32(_, scale)
            | DataType::Decimal64(_, scale)
            | DataType::Decimal128(_, scale)
            | DataType::Decimal256(_, scale) => {
                // Databases often keep identifiers as whole decimals. One too large becomes null.
                if *scale == 0
                    && let Ok(whole) = cast(array, &DataType::Int64)
                    && whole.null_count() == array.null_count()
                {
                    return Self::keeping_codes(&whole);
                }
                let (codes, values) = (Box::new(DataType::UInt32), Box::new(data_type.clone()));
                let distinct = cast(array, &DataType::Dictionary(codes, values))?;
                let distinct = distinct.as_any_dictionary();
                coded(distinct.keys(), cast(distinct.values(), &DataType::LargeUtf8)?)
            }
            other => Err(Error::wrong_type("text or numbers", other)),
        }
    }

    /// The label of `row`, if it has one. It is slow, and meant for errors.
    pub(crate) fn get(&self, row: usize) -> Option<String> {
        match self {
            Self::Text(text) => text.get(row).map(str::to_owned),
            Self::Numbers(numbers) => {
                Some(numbers.kind.print_all(&[numbers.get(row)?]).value(0).to_owned())
            }
            Self::Coded { codes, values } => {
                Self::keeping_codes(values).ok()?.get(codes.get(row)? as usize)
            }
        }
    }
}

/// What the 64 bits of a key stand for. Keys of one kind are equal if their labels are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NumberKind {
    /// An integer that `i64` holds.
    Signed,
    /// A `u64`.
    Unsigned,
    /// An `f32`.
    Float,
    /// An `f64`.
    Double,
}

impl NumberKind {
    /// The kind of a column of integers or floats.
    pub fn of(data_type: &DataType) -> Option<Self> {
        match data_type {
            DataType::UInt64 => Some(Self::Unsigned),
            DataType::Float64 => Some(Self::Double),
            DataType::Float32 | DataType::Float16 => Some(Self::Float),
            other => other.is_integer().then_some(Self::Signed),
        }
    }

    /// Whether `key` is that of NaN.
    pub fn is_nan(self, key: u64) -> bool {
        match self {
            Self::Signed | Self::Unsigned => false,
            Self::Float => key == float_key(f32::NAN),
            Self::Double => key == double_key(f64::NAN),
        }
    }

    /// Appends the label of `key`.
    #[inline]
    pub(crate) fn print(self, key: u64, out: &mut impl Write) {
        let written = match self {
            Self::Signed => out.write_str(itoa::Buffer::new().format(key as i64)),
            Self::Unsigned => out.write_str(itoa::Buffer::new().format(key)),
            Self::Float => write!(out, "{}", JavaFloat(f32::from_bits(key as u32))),
            Self::Double => write!(out, "{}", JavaDouble(f64::from_bits(key))),
        };
        written.expect("a buffer in memory takes any text");
    }

    /// The label of each of `keys`.
    pub fn print_all(self, keys: &[u64]) -> LargeStringArray {
        let mut labels = LargeStringBuilder::with_capacity(keys.len(), 8 * keys.len());
        for key in keys {
            self.print(*key, &mut labels);
            labels.append_value("");
        }
        labels.finish()
    }

    /// The key that prints as `label`, if one does. `scratch` is overwritten.
    #[inline]
    pub(crate) fn parse(self, label: &str, scratch: &mut String) -> Option<u64> {
        let is_plain =
            || !matches!(label.as_bytes(), [b'+', ..] | [b'-', b'0', ..] | [b'0', _, ..]);
        let key = match self {
            Self::Signed => return Some(label.parse::<i64>().ok().filter(|_| is_plain())? as u64),
            Self::Unsigned => return label.parse().ok().filter(|_| is_plain()),
            Self::Float => float_key(label.parse().ok()?),
            Self::Double => double_key(label.parse().ok()?),
        };
        scratch.clear();
        self.print(key, scratch);
        (scratch == label).then_some(key)
    }
}

#[inline(always)]
pub(crate) fn float_key(value: f32) -> u64 {
    (if value.is_nan() { f32::NAN } else { value }).to_bits().into()
}

#[inline(always)]
pub(crate) fn double_key(value: f64) -> u64 {
    (if value.is_nan() { f64::NAN } else { value }).to_bits()
}

/// The key of a value in one slot of a vector. Both zeros have the same.
#[inline(always)]
pub fn category_key(slot: usize, value: f64) -> u128 {
    (slot as u128) << 64 | u128::from((value + 0.0).to_bits())
}

/// A column of integers, floats or booleans, read as 64-bit keys a tile at a time.
#[derive(Debug, Clone)]
pub struct NumberKeys {
    array: ArrayRef,
    kind: NumberKind,
}

impl NumberKeys {
    fn new(array: &dyn Array, kind: NumberKind) -> Self {
        Self { array: array.slice(0, array.len()), kind }
    }

    /// What the keys stand for.
    pub fn kind(&self) -> NumberKind {
        self.kind
    }

    /// Which rows are null, if any is.
    #[inline]
    pub fn nulls(&self) -> Option<&NullBuffer> {
        self.array.nulls().filter(|nulls| nulls.null_count() > 0)
    }

    /// The keys of the rows from `start` on, one for each of `keys`. That of a null is arbitrary.
    pub fn read(&self, start: usize, keys: &mut [u64]) {
        match self.array.data_type() {
            DataType::Int8 => self.widen::<Int8Type>(start, keys, |value| value as u64),
            DataType::Int16 => self.widen::<Int16Type>(start, keys, |value| value as u64),
            DataType::Int32 => self.widen::<Int32Type>(start, keys, |value| value as u64),
            DataType::Int64 => self.widen::<Int64Type>(start, keys, |value| value as u64),
            DataType::UInt8 => self.widen::<UInt8Type>(start, keys, u64::from),
            DataType::UInt16 => self.widen::<UInt16Type>(start, keys, u64::from),
            DataType::UInt32 => self.widen::<UInt32Type>(start, keys, u64::from),
            DataType::UInt64 => self.widen::<UInt64Type>(start, keys, |value| value),
            DataType::Float16 => {
                self.widen::<Float16Type>(start, keys, |value| float_key(value.to_f32()));
            }
            DataType::Float32 => self.widen::<Float32Type>(start, keys, float_key),
            DataType::Float64 => self.widen::<Float64Type>(start, keys, double_key),
            _ => {
                let bits = self.array.as_boolean().values();
                keys.iter_mut().zip(start..).for_each(|(key, row)| *key = bits.value(row).into());
            }
        }
    }

    /// As [`read`](Self::read), for the codes of a dictionary: a null's is past all its values.
    #[inline]
    pub fn read_codes(&self, start: usize, codes: &mut [u64]) {
        self.read(start, codes);
        fill_nulls(self.nulls(), start, codes, u32::MAX.into());
    }

    /// Writes the entry of `table` at the code of each row from `start` on, and `other` for a null.
    #[inline]
    pub(crate) fn gather<T: Copy>(&self, table: &[T], other: T, start: usize, out: &mut [T]) {
        let (mut codes, last) = ([0; LABEL_TILE], table.len().saturating_sub(1));
        if table.is_empty() {
            return out.fill(other);
        }
        for (out, start) in out.chunks_mut(LABEL_TILE).zip((start..).step_by(LABEL_TILE)) {
            self.read(start, &mut codes[..out.len()]);
            out.iter_mut().zip(&codes).for_each(|(out, at)| *out = table[last.min(*at as usize)]);
        }
        fill_nulls(self.nulls(), start, out, other);
    }

    fn get(&self, row: usize) -> Option<u64> {
        let mut key = [0];
        self.read(row, &mut key);
        self.array.is_valid(row).then_some(key[0])
    }

    #[inline(always)]
    fn widen<T: ArrowPrimitiveType>(
        &self,
        start: usize,
        keys: &mut [u64],
        key_of: impl Fn(T::Native) -> u64,
    ) {
        let values = &self.array.as_primitive::<T>().values()[start..];
        prefetch(values.get(2 * keys.len()..3 * keys.len()).unwrap_or_default());
        let values = &values[..keys.len()];
        keys.iter_mut().zip(values).for_each(|(key, value)| *key = key_of(*value));
    }
}
