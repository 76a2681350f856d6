//! From sentences to tokens, and from tokens to vectors.
//!
//! Text is read from any of Arrow's string layouts, and tokens from any list of them. Tokens are
//! written as [`tokens_type`]. To weigh counts by IDF, use [`scale`](crate::scaling::scale).
//!
//! ```
//! use arrow_array::StringArray;
//! use featherwork_kernels::text::{self, StopWords, TermHasher};
//!
//! let words = text::tokenize(&StringArray::from(vec!["The cat saw the other cat"]))?;
//! let english = StopWords::ignoring_case(text::default_stop_words("english")?, "en")?;
//! let words = text::remove_stop_words(&words, &english)?;
//! let counts = text::hash_terms(&words, &TermHasher::new(1 << 18)?)?;
//! assert_eq!(counts.values().iter().sum::<f64>(), 3.0);
//! # Ok::<(), featherwork_kernels::Error>(())
//! ```

mod category_slots;
mod class_scan;
mod feature_hashing;
mod hashing;
mod ngram;
#[doc(hidden)]
pub mod skip_gram;
mod slot_counts;
mod sorting_network;
mod stop_words;
#[cfg(test)]
mod tests;
mod token_writer;
mod tokenize;
mod tokens;
mod vocabulary;
mod word_vectors;

pub use feature_hashing::{HashedColumn, hash_features};
pub use hashing::{TermHasher, hash_terms, is_hashable};
pub use ngram::ngrams;
pub use stop_words::{STOP_WORD_LANGUAGES, StopWords, default_stop_words, remove_stop_words};
pub use tokenize::{TokenPattern, regex_tokenize, tokenize};
#[doc(hidden)]
pub use tokens::Tokens;
pub use tokens::tokens_type;
pub use vocabulary::{Vocabulary, count_terms};
pub use word_vectors::{WordVectors, average_word_vectors};
