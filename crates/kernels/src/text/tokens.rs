//! The reading of token columns.

use std::ops::Range;
use std::sync::Arc;

use arrow_array::Array;
use arrow_schema::{DataType, Field, FieldRef};

use crate::support::{Lists, TermTable, Text, is_text};
use crate::{Error, Result};

/// The tokens handled at a time, unless one row has more. Their numbers fit the L1 cache.
const TILE_TOKENS: usize = 2048;

/// The cost of hashing or looking up a token, in steps of about the cost of copying one number.
pub(super) const TOKEN_COST: usize = 8;

/// The type of the token columns that kernels write: a list of large strings.
///
/// A column's text may pass 2 GiB. The list is not a large one, which Spark's `mapInArrow` would
/// refuse, so one batch holds at most 2³¹ − 1 tokens.
pub fn tokens_type() -> DataType {
    DataType::List(token_field())
}

pub(super) fn token_field() -> FieldRef {
    Arc::new(Field::new_list_field(DataType::LargeUtf8, true))
}

/// A column of lists of text. Not part of the stable API.
#[derive(Debug, Clone)]
pub struct Tokens {
    /// Where each row's tokens lie.
    pub lists: Lists,
    /// The tokens of all rows.
    pub text: Text,
}

impl Tokens {
    /// Reads any list of any text.
    pub fn try_new(array: &dyn Array) -> Result<Self> {
        if !Lists::item_type(array.data_type()).is_some_and(is_text) {
            return Err(Error::wrong_type("a list of text", array.data_type()));
        }
        let lists = Lists::try_new(array)?;
        Ok(Self { text: Text::try_new(lists.items())?, lists })
    }

    /// The cost of looking up every token.
    pub fn cost(&self) -> usize {
        self.lists.len() + self.text.len() * TOKEN_COST
    }

    /// Cuts `rows` into runs whose tokens are few enough to stay in cache.
    pub fn tiles(&self, rows: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        tiles(&self.lists, rows)
    }

    /// Looks up the tokens from `start` on, one for each of `ids`. A null is absent.
    pub fn find_all(&self, table: &TermTable, start: usize, ids: &mut [u32]) {
        table.find_all(&self.text, start, ids);
    }
}

pub(super) fn tiles(lists: &Lists, mut rows: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    std::iter::from_fn(move || {
        let start = rows.next()?;
        while !rows.is_empty() && lists.span(start..rows.start + 1).len() <= TILE_TOKENS {
            rows.start += 1;
        }
        Some(start..rows.start)
    })
}
