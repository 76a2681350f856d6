use arrow_array::Array;

use super::slot_counts::{Counting, count_slots};
use super::tokens::Tokens;
use crate::support::{ABSENT, TermTable};
use crate::{Error, ErrorKind, Result, SparseVectors};

/// How Java prints a null.
const NULL_TERM: &str = "null";

/// Distinct terms in a fixed order, prepared for looking up whole columns.
#[derive(Debug, Clone)]
pub struct Vocabulary {
    table: TermTable,
    /// The position of the null term, for which the table has a stand-in that is no other term.
    null: Option<u32>,
}

impl Vocabulary {
    /// Numbers `terms` from 0, and refuses one that comes twice.
    pub fn new(terms: impl IntoIterator<Item: AsRef<str>>) -> Result<Self> {
        let terms = terms.into_iter();
        let mut table = TermTable::with_capacity(terms.size_hint().0);
        let ids = table.insert_each(terms);
        match ids.into_iter().zip(0..).find(|(id, at)| id != at) {
            None => Ok(Self { table, null: None }),
            Some((id, _)) => {
                let error =
                    Error::new(ErrorKind::InvalidParameter, "the vocabulary has a term twice");
                Err(error.with_value(table.term(id as usize)))
            }
        }
    }

    /// As [`new`](Self::new), but one term may be a null, which null tokens then match. Spark
    /// learns such a term from tokens that have nulls.
    pub fn with_null(terms: &[Option<&str>]) -> Result<Self> {
        let null = terms.iter().position(Option::is_none);
        let longest = terms.iter().flatten().map(|term| term.len()).max().unwrap_or(0);
        let stand_in = NULL_TERM.to_owned() + &" ".repeat(longest);
        let vocabulary = Self::new(terms.iter().map(|term| term.unwrap_or(&stand_in)))?;
        Ok(Self { null: null.map(|at| at as u32), ..vocabulary })
    }

    /// The position of the null term, if there is one.
    pub fn null_position(&self) -> Option<usize> {
        self.null.map(|at| at as usize)
    }

    /// The number of terms.
    pub fn len(&self) -> usize {
        self.table.len()
    }

    /// Whether there are no terms.
    pub fn is_empty(&self) -> bool {
        self.table.is_empty()
    }

    /// The terms, in order. The null term is given as `null`.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.len()).map(|position| self.spelling(position))
    }

    /// The term at `position`, if there is one.
    pub fn term(&self, position: usize) -> Option<&str> {
        (position < self.len()).then(|| self.spelling(position))
    }

    /// The position of `term`, if it is there.
    pub fn position(&self, term: &str) -> Option<usize> {
        let id = self.table.find(term);
        (id != ABSENT && Some(id) != self.null).then_some(id as usize)
    }

    pub(super) fn spelling(&self, position: usize) -> &str {
        if self.null_position() == Some(position) { NULL_TERM } else { self.table.term(position) }
    }

    /// The positions of the tokens from `start` on, one for each of `ids`, or [`ABSENT`].
    #[inline]
    pub(super) fn find_all(&self, tokens: &Tokens, start: usize, ids: &mut [u32]) {
        tokens.find_all(&self.table, start, ids);
        let Some(null) = self.null else { return };
        for (id, at) in ids.iter_mut().zip(start..) {
            if tokens.text.nulls().is_some_and(|nulls| nulls.is_null(at)) {
                *id = null;
            } else if *id == null {
                *id = ABSENT;
            }
        }
    }

    #[doc(hidden)]
    pub fn table(&self) -> &TermTable {
        &self.table
    }
}

/// Counts each row's tokens by their position in `vocabulary`, as Spark's `CountVectorizerModel`
/// does. Other tokens are ignored, and so are nulls unless the vocabulary has one.
///
/// A count under `min_count` is dropped. A `min_count` under 1 is a fraction of all the row's
/// tokens. With `binary`, the counts that stay become 1.
///
/// ```
/// use arrow_array::StringArray;
/// use featherwork_kernels::text::{Vocabulary, count_terms, tokenize};
///
/// let tokens = tokenize(&StringArray::from(vec!["to be or not to be"]))?;
/// let counts = count_terms(&tokens, &Vocabulary::new(["be", "is", "not"])?, 1.0, false)?;
/// assert_eq!(counts.row(0), (&[0, 2][..], &[2.0, 1.0][..]));
/// # Ok::<(), featherwork_kernels::Error>(())
/// ```
pub fn count_terms(
    tokens: &dyn Array,
    vocabulary: &Vocabulary,
    min_count: f64,
    binary: bool,
) -> Result<SparseVectors> {
    if min_count.is_nan() || min_count < 0.0 {
        let problem = "the least count must be at least 0";
        return Err(Error::new(ErrorKind::InvalidParameter, problem).with_value(min_count));
    }
    let tokens = Tokens::try_new(tokens)?;
    let counting = Counting { size: vocabulary.len(), min_count, binary };
    count_slots(&tokens.lists, counting, |start, ids| {
        vocabulary.find_all(&tokens, start, ids);
    })
}
