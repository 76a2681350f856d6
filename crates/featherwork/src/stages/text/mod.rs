mod count_vectorizer;
mod feature_hasher;
mod hashing_tf;
mod idf;
mod ngram;
mod regex_tokenizer;
mod stop_words_remover;
#[cfg(test)]
mod tests;
mod tokenizer;
mod word2vec;

use arrow_array::{Array, ArrayRef, LargeStringArray, ListArray};
use arrow_schema::DataType;
use featherwork_kernels::support::Text;
use featherwork_kernels::text::{Vocabulary, tokens_type};

use crate::stages::prelude::*;

super::register! {
    tokenizer::Tokenizer,
    regex_tokenizer::RegexTokenizer,
    stop_words_remover::StopWordsRemover,
    ngram::NGram,
    hashing_tf::HashingTF,
    feature_hasher::FeatureHasher,
    count_vectorizer::CountVectorizer => CountVectorizerModel,
    idf::IDF => IDFModel,
    word2vec::Word2Vec => Word2VecModel,
}

/// The step that makes a column of tokens from each input.
fn token_step(
    inputs: &[Column],
    outputs: &[&str],
    run: impl Fn(&dyn Array) -> Result<ListArray> + Send + Sync + 'static,
) -> Result<Step> {
    let run = Arc::new(run);
    Step::per_column(inputs, outputs, |_, _, output| {
        let run = Arc::clone(&run);
        let run = move |input: &Values| Ok(Arc::new(run(&input.to_array())?) as ArrayRef);
        Ok((Column::scalar(output, tokens_type()), run))
    })
}

/// Checks a count that Spark holds in 32 bits and wants above zero.
fn ensure_positive(key: &str, value: usize) -> Result<()> {
    ensure(value > 0, key, "at least 1", value)?;
    ensure(i32::try_from(value).is_ok(), key, "below 2^31", value)
}

/// The terms, of which one may be a null.
fn terms_of(vocabulary: &Vocabulary) -> impl Iterator<Item = Option<&str>> {
    let null = vocabulary.null_position();
    vocabulary.terms().enumerate().map(move |(at, term)| (Some(at) != null).then_some(term))
}

fn learned_terms(vocabulary: &Vocabulary) -> Learned {
    Learned::list(terms_of(vocabulary).map(|term| term.map_or(Learned::Null, Learned::from)))
}

/// The terms in the type that Spark saves.
fn saved_terms(vocabulary: &Vocabulary) -> Result<ArrayRef> {
    Ok(arrow_cast::cast(&LargeStringArray::from_iter(terms_of(vocabulary)), &DataType::Utf8)?)
}

fn loaded_terms(terms: &dyn Array) -> Result<Vocabulary> {
    let read = || {
        let text = Text::try_new(terms)?;
        Vocabulary::with_null(&(0..text.len()).map(|at| text.get(at)).collect::<Vec<_>>())
    };
    read().map_err(|error| error.with_kind(ErrorKind::InvalidModel))
}
