use arrow_array::{Array, ListArray};

use super::token_writer::{FILTER_TILE, filter_tokens};
use super::tokens::Tokens;
use crate::column::text::Window;
use crate::java::{Casing, Lowerer};
use crate::support::{ABSENT, TermTable, Text, fill_nulls};
use crate::{Error, ErrorKind, Result};

macro_rules! languages {
    ($($language:literal)*) => {
        /// The languages that [`default_stop_words`] knows.
        pub const STOP_WORD_LANGUAGES: &[&str] = &[$($language),*];

        const LISTS: &[&str] =
            &[$(include_str!(concat!("../../data/stop_words/", $language, ".txt"))),*];
    };
}

languages!(
    "danish" "dutch" "english" "finnish" "french" "german" "hungarian" "italian" "norwegian"
    "portuguese" "russian" "spanish" "swedish" "turkish"
);

/// The stop words that Spark ships for `language`, which come from the Snowball project.
///
/// ```
/// assert!(featherwork_kernels::text::default_stop_words("german")?.contains(&"über"));
/// # Ok::<(), featherwork_kernels::Error>(())
/// ```
pub fn default_stop_words(language: &str) -> Result<Vec<&'static str>> {
    let Some(at) = STOP_WORD_LANGUAGES.iter().position(|known| *known == language) else {
        return Err(Error::new(ErrorKind::InvalidParameter, "no stop words for the language")
            .with_value(language)
            .with_remedy(format!("Choose one of {}", STOP_WORD_LANGUAGES.join(", "))));
    };
    Ok(LISTS[at].lines().collect())
}

/// A set of words, prepared for [`remove_stop_words`].
#[derive(Debug, Clone)]
pub struct StopWords {
    words: TermTable,
    casing: Option<Casing>,
}

impl StopWords {
    /// Words that match only as they are written.
    pub fn case_sensitive(words: impl IntoIterator<Item: AsRef<str>>) -> Self {
        let mut table = TermTable::default();
        for word in words {
            table.insert(word.as_ref());
        }
        Self { words: table, casing: None }
    }

    /// Words that match in any case, by the rules of a Java `locale` such as `en_US`. Only `tr`,
    /// `az` and `lt` have rules of their own.
    pub fn ignoring_case(words: impl IntoIterator<Item: AsRef<str>>, locale: &str) -> Result<Self> {
        let casing = Casing::of_locale(locale).ok_or_else(|| {
            Error::new(ErrorKind::InvalidParameter, "unknown locale")
                .with_value(locale)
                .with_remedy("Name it as Java does, such as en, tr or pt_BR")
        })?;
        let lowered = words.into_iter().map(|word| {
            let mut lowered = String::new();
            casing.push_lowercase(word.as_ref(), &mut lowered);
            lowered
        });
        Ok(Self { casing: Some(casing), ..Self::case_sensitive(lowered) })
    }
}

/// Drops the tokens that are stop words. The others, null tokens among them, stay as they are.
///
/// ```
/// use arrow_array::StringArray;
/// use arrow_array::cast::AsArray;
/// use featherwork_kernels::text::{StopWords, remove_stop_words, tokenize};
///
/// let tokens = tokenize(&StringArray::from(vec!["a tale of mice"]))?;
/// let kept = remove_stop_words(&tokens, &StopWords::ignoring_case(["A", "OF"], "en")?)?.value(0);
/// assert!(kept.as_string::<i64>().iter().flatten().eq(["tale", "mice"]));
/// # Ok::<(), featherwork_kernels::Error>(())
/// ```
pub fn remove_stop_words(tokens: &dyn Array, stop_words: &StopWords) -> Result<ListArray> {
    let tokens = Tokens::try_new(tokens)?;
    filter_tokens(&tokens, |scratch, start, keep| {
        let ids = &mut [0; FILTER_TILE][..keep.len()];
        match stop_words.casing {
            None => tokens.find_all(&stop_words.words, start, ids),
            Some(casing) => {
                Lowering::find(scratch, (&stop_words.words, casing), &tokens.text, start, ids);
            }
        }
        keep.iter_mut().zip(ids).for_each(|(keep, id)| *keep = *id == ABSENT);
    })
}

/// Space to lower a tile of tokens as one text.
#[derive(Default)]
struct Lowering {
    joined: Vec<u8>,
    ends: Vec<u64>,
    lowerer: Lowerer,
    word: String,
}

impl Lowering {
    /// Looks up the lower case of the tokens from `start` on, one for each of `ids`.
    fn find(
        &mut self,
        (words, casing): (&TermTable, Casing),
        text: &Text,
        start: usize,
        ids: &mut [u32],
    ) {
        let Self { joined, ends, lowerer, word } = self;
        let (range, nulls) = (start..start + ids.len(), text.nulls());
        ends.clear();
        ends.resize(ids.len() + 1, 0);
        let mut whole = None;
        if nulls.is_none() && !matches!(text, Text::View(_)) {
            // The tokens lie end to end already.
            let mut len = 0;
            text.for_each_window(range, |at, token| {
                len += token.len;
                ends[at + 1] = len as u64;
            });
            text.for_each_window(start..start + 1, |_, first| {
                whole = Some(Window { len, ..first })
            });
        } else {
            joined.clear();
            text.for_each_window(range, |at, token| {
                if nulls.is_none_or(|nulls| nulls.is_valid(start + at)) {
                    token.append_to(joined);
                }
                ends[at + 1] = joined.len() as u64;
            });
        }
        let whole = whole.unwrap_or(Window { bytes: joined, len: joined.len() });
        let (lowered, awkward) = lowerer.lower_in_place(whole);
        words.find_packed(lowered, ends, ids);

        let mut find_alone = |at: usize| {
            word.clear();
            casing.push_lowercase(text.get(start + at).unwrap_or_default(), word);
            ids[at] = words.find(word);
        };
        // A long token may have many awkward letters, and is lowered once.
        let mut done = 0;
        for byte in awkward.iter().map(|byte| *byte as u64) {
            if byte >= done {
                let next = ends.partition_point(|end| *end <= byte);
                find_alone(next - 1);
                done = ends[next];
            }
        }
        if casing != Casing::Root {
            // A language's own rules apply only to tokens with a capital.
            let spans = ends.windows(2).map(|ends| ends[0] as usize..ends[1] as usize).enumerate();
            let changed =
                spans.filter(|(_, span)| lowered[span.clone()] != whole.bytes[span.clone()]);
            changed.for_each(|(at, _)| find_alone(at));
        }
        fill_nulls(nulls, start, ids, ABSENT);
    }
}
