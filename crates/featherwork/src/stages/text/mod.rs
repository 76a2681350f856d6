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

/// The terms in the type that Spark saves.
fn saved_terms(vocabulary: &Vocabulary) -> Result<ArrayRef> {
    Ok(arrow_cast::cast(&LargeStringArray::from_iter_values(vocabulary.terms()), &DataType::Utf8)?)
}

fn loaded_terms(terms: impl IntoIterator<Item: AsRef<str>>) -> Result<Vocabulary> {
    Vocabulary::new(terms).map_err(|error| error.with_kind(ErrorKind::InvalidModel))
}
