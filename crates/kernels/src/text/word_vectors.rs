use arrow_array::Array;
use arrow_buffer::ScalarBuffer;

use super::Vocabulary;
use super::tokens::Tokens;
use crate::support::{ABSENT, Rows};
use crate::{DenseVectors, Error, ErrorKind, Result};

/// A vector for each word of a vocabulary, as Word2Vec learns them.
#[derive(Debug, Clone)]
pub struct WordVectors {
    words: Vocabulary,
    size: usize,
    values: ScalarBuffer<f32>,
}

impl WordVectors {
    /// Takes `size` of `values` for each word, in order.
    pub fn try_new(words: Vocabulary, size: usize, values: ScalarBuffer<f32>) -> Result<Self> {
        if size == 0 || words.len().checked_mul(size) != Some(values.len()) {
            let (values, words) = (values.len(), words.len());
            let problem = format!("{values} values do not make {words} vectors of {size}");
            return Err(Error::new(ErrorKind::SizeMismatch, problem));
        }
        Ok(Self { words, size, values })
    }

    /// The words.
    pub fn words(&self) -> &Vocabulary {
        &self.words
    }

    /// The number of slots in a vector.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The vectors of all words, one after another.
    pub fn values(&self) -> &ScalarBuffer<f32> {
        &self.values
    }

    /// The vector of `word`, if it has one.
    pub fn get(&self, word: &str) -> Option<&[f32]> {
        self.words.position(word).map(|at| self.row(at))
    }

    /// The `count` other words nearest to `word`, with their cosine similarities, nearest first.
    ///
    /// ```
    /// use featherwork_kernels::text::{Vocabulary, WordVectors};
    ///
    /// let words = Vocabulary::new(["cat", "car", "kitten"])?;
    /// let vectors = WordVectors::try_new(words, 2, vec![1., 0., 0., 1., 4., 3.].into())?;
    /// assert_eq!(vectors.find_synonyms("cat", 1)?, [("kitten", 0.8)]);
    /// # Ok::<(), featherwork_kernels::Error>(())
    /// ```
    pub fn find_synonyms(&self, word: &str, count: usize) -> Result<Vec<(&str, f64)>> {
        let Some(at) = self.words.position(word) else {
            let problem = "the word is not in the vocabulary";
            return Err(Error::new(ErrorKind::UnseenValue, problem).with_value(word));
        };
        let vector: Vec<_> = self.row(at).iter().copied().map(f64::from).collect();
        self.nearest(&vector, count, Some(at))
    }

    /// The `count` words nearest to `vector`, with their cosine similarities, nearest first.
    pub fn find_nearest(&self, vector: &[f64], count: usize) -> Result<Vec<(&str, f64)>> {
        if vector.len() != self.size {
            let problem = format!("expected a vector of {}, found {}", self.size, vector.len());
            return Err(Error::new(ErrorKind::SizeMismatch, problem));
        }
        if let Some(value) = vector.iter().find(|value| !value.is_finite()) {
            let problem = "the vector has a value that is not finite";
            return Err(Error::new(ErrorKind::InvalidValue, problem).with_value(value));
        }
        self.nearest(vector, count, None)
    }

    fn nearest(&self, to: &[f64], count: usize, except: Option<usize>) -> Result<Vec<(&str, f64)>> {
        let norm = to.iter().map(|value| value * value).sum::<f64>().sqrt();
        let cosines =
            Rows::new(self.words.len(), 1).costing(self.size * 2).fill(|words, out| {
                for (word, cosine) in words.zip(out) {
                    let pairs = self.row(word).iter().map(|value| f64::from(*value)).zip(to);
                    let (dot, squares) = pairs
                        .fold((0.0, 0.0), |(dot, squares), (a, b)| (dot + a * b, squares + a * a));
                    let norms = norm * f64::sqrt(squares);
                    *cosine = if norms > 0.0 { dot / norms } else { 0.0 };
                }
                Ok(())
            })?;
        let mut order: Vec<_> = (0..cosines.len()).filter(|at| Some(*at) != except).collect();
        let nearer =
            |a: &usize, b: &usize| f64::total_cmp(&cosines[*b], &cosines[*a]).then(a.cmp(b));
        if count < order.len() {
            order.select_nth_unstable_by(count, nearer);
            order.truncate(count);
        }
        order.sort_unstable_by(nearer);
        Ok(order.into_iter().map(|at| (self.words.spelling(at), cosines[at])).collect())
    }

    #[inline(always)]
    fn row(&self, word: usize) -> &[f32] {
        &self.values[word * self.size..][..self.size]
    }
}

/// Averages the vectors of each row's tokens, as Spark's `Word2VecModel` does. A token with no
/// vector counts as zeros, and a row with no tokens gives zeros.
///
/// ```
/// use arrow_array::StringArray;
/// use featherwork_kernels::text::{Vocabulary, WordVectors, average_word_vectors, tokenize};
///
/// let vectors = WordVectors::try_new(Vocabulary::new(["cat"])?, 2, vec![1., 3.].into())?;
/// let tokens = tokenize(&StringArray::from(vec!["black cat"]))?;
/// assert_eq!(average_word_vectors(&tokens, &vectors)?.row(0), [0.5, 1.5]);
/// # Ok::<(), featherwork_kernels::Error>(())
/// ```
pub fn average_word_vectors(tokens: &dyn Array, vectors: &WordVectors) -> Result<DenseVectors> {
    let tokens = Tokens::try_new(tokens)?;
    let (rows, size) = (tokens.lists.len(), vectors.size);
    let row_cost = (tokens.text.len() / rows.max(1) + 1).saturating_mul(size);
    let values = Rows::new(rows, size).costing(row_cost).fill_with(
        Vec::new,
        #[inline(always)]
        |ids, rows, out: &mut [f64]| {
            for (row, sums) in rows.zip(out.chunks_exact_mut(size)) {
                let span = tokens.lists.range(row);
                ids.resize(span.len(), 0);
                vectors.words.find_all(&tokens, span.start, ids);
                for id in ids.iter().filter(|id| **id != ABSENT) {
                    for (sum, value) in sums.iter_mut().zip(vectors.row(*id as usize)) {
                        *sum += f64::from(*value);
                    }
                }
                let scale = 1.0 / span.len().max(1) as f64;
                sums.iter_mut().for_each(|sum| *sum *= scale);
            }
            Ok(())
        },
    )?;
    DenseVectors::try_new(rows, size, values, tokens.lists.nulls().cloned())
}
