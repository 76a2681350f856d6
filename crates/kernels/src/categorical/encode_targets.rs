use arrow_array::{Array, Float64Array};

use crate::support::{ABSENT, NumberTable, Numbers, Rows, fill_nulls, index_below};
use crate::{Error, ErrorKind, Result};

/// Categories up to this many times their number are looked up in an array, and others hashed.
const SPREAD: usize = 8;

/// Categories below this are in the array, however few they are.
const ALWAYS_LISTED: usize = 1 << 12;

const TILE: usize = 256;

/// The number that stands for each category, prepared for [`encode_targets`].
#[derive(Debug, Clone)]
pub struct TargetEncoding {
    /// Every category, and its number at the same position.
    categories: NumberTable,
    numbers: Vec<f64>,
    /// The number of each category by its value, and last that of all other values. It is empty if
    /// the categories are too far apart.
    listed: Vec<f64>,
    null: Option<f64>,
    unseen: Option<f64>,
}

impl TargetEncoding {
    /// Takes each category with its number. The category `None` is that of null rows.
    pub fn new(encodings: impl IntoIterator<Item = (Option<u32>, f64)>) -> Self {
        let (mut categories, mut numbers, mut null) = (NumberTable::default(), Vec::new(), None);
        for (category, number) in encodings {
            let Some(category) = category else {
                null = Some(number);
                continue;
            };
            let id = categories.insert(category.into()) as usize;
            numbers.resize(categories.keys().len(), number);
            numbers[id] = number;
        }
        Self { categories, numbers, listed: Vec::new(), null, unseen: None }.listing()
    }

    /// Gives `number` to every other value, which is otherwise refused.
    pub fn with_unseen(self, number: f64) -> Self {
        Self { unseen: Some(number), ..self }.listing()
    }

    fn listing(mut self) -> Self {
        let keys = self.categories.keys();
        let end = keys.iter().max().map_or(0, |last| *last as usize + 1);
        if end <= (SPREAD * keys.len()).clamp(ALWAYS_LISTED, i32::MAX as usize) {
            self.listed = vec![self.unseen.unwrap_or(f64::NAN); end + 1];
            keys.iter()
                .zip(&self.numbers)
                .for_each(|(at, number)| self.listed[*at as usize] = *number);
        }
        self
    }

    /// Writes the numbers of a tile of `values`, and NaN for one that is refused.
    #[inline(always)]
    fn look_up(&self, values: &[f64], out: &mut [f64]) {
        let ids = &mut [0; TILE][..values.len()];
        if let Some(last) = self.listed.len().checked_sub(1) {
            ids.iter_mut()
                .zip(values)
                .for_each(|(id, value)| *id = index_below(*value, last as u32));
            out.iter_mut().zip(ids).for_each(|(out, id)| *out = self.listed[*id as usize]);
        } else {
            let keys = &mut [0; TILE][..values.len()];
            keys.iter_mut().zip(values).for_each(|(key, value)| *key = key_of(*value));
            self.categories.find_all(keys, ids);
            let unseen = self.unseen.unwrap_or(f64::NAN);
            for (out, id) in out.iter_mut().zip(ids) {
                *out = *self.numbers.get(*id as usize).unwrap_or(&unseen);
            }
        }
    }

    fn is_seen(&self, value: Option<f64>) -> bool {
        value.map_or(self.null.is_some(), |value| self.categories.find(key_of(value)) != ABSENT)
    }
}

/// The category that `value` is, or a key that no category has.
#[inline(always)]
fn key_of(value: f64) -> u64 {
    let index = index_below(value, u32::MAX);
    if f64::from(index) == value { index.into() } else { u64::MAX }
}

/// Replaces each category's index with its number: `TargetEncoderModel`. A null is a category like
/// any other, so the output has none.
///
/// ```
/// use arrow_array::Int32Array;
/// use featherwork_kernels::categorical::{TargetEncoding, encode_targets};
///
/// let encoding = TargetEncoding::new([(Some(3), 0.25), (None, 1.0)]).with_unseen(0.5);
/// let encoded = encode_targets(&Int32Array::from(vec![Some(3), None, Some(7)]), &encoding)?;
/// assert_eq!(encoded.values(), &[0.25, 1.0, 0.5]);
/// # Ok::<(), featherwork_kernels::Error>(())
/// ```
pub fn encode_targets(categories: &dyn Array, encoding: &TargetEncoding) -> Result<Float64Array> {
    let categories = Numbers::try_new(categories)?;
    let null = encoding.null.or(encoding.unseen).unwrap_or(f64::NAN);
    let values = Rows::new(categories.len(), 1).costing(2).in_tiles_of(TILE).fill_with(
        Vec::new,
        #[inline(always)]
        |scratch, rows, out: &mut [f64]| {
            let values = categories.tile_in(rows.clone(), scratch);
            categories.prefetch(rows.end + TILE..rows.end + 2 * TILE);
            encoding.look_up(values, out);
            fill_nulls(categories.nulls(), rows.start, out, null);
            // A category's own number may be NaN too.
            if encoding.unseen.is_none() && out.iter().fold(false, |any, out| any | out.is_nan()) {
                for (value, row) in values.iter().zip(rows) {
                    let value = categories.is_valid(row).then_some(*value);
                    if !encoding.is_seen(value) {
                        return Err(unseen(value, row));
                    }
                }
            }
            Ok(())
        },
    )?;
    Ok(Float64Array::new(values, None))
}

#[cold]
fn unseen(value: Option<f64>, row: usize) -> Error {
    let shown = value.map_or("null".to_owned(), |value| format!("{value:?}"));
    Error::new(ErrorKind::UnseenValue, "unseen category")
        .with_row(row)
        .with_value(format_args!("{shown}"))
        .with_remedy(r#"Set handleInvalid to "keep""#)
}
