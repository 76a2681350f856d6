//! What single stages offer besides transforming.

use std::sync::Arc;

use arrow_array::{ArrayRef, Float64Array, RecordBatch, StringArray};
use featherwork::kernels::{DenseVectors, SparseVectors, text};
use featherwork::stages::{
    BucketedRandomProjectionLSHModel, HashingTF, MinHashLSHModel, RFormulaModel, Word2VecModel,
};
use featherwork::{Error, ErrorKind, Result, Vectors};
use pyo3::prelude::*;

use crate::error::OrRaise;
use crate::stage::Stage;
use crate::table::Table;
use crate::threads::released;

/// One vector: its size, its indices if it is sparse, and its values.
type Key = (usize, Option<Vec<i32>>, Vec<f64>);

#[derive(FromPyObject)]
pub(crate) enum Query {
    Word(String),
    Vector(Vec<f64>),
}

fn downcast<T: 'static>(stage: &Stage) -> Result<&T> {
    stage.0.downcast_ref().ok_or_else(|| {
        Error::new(ErrorKind::Unsupported, "the stage does not do this")
            .with_stage(stage.0.name(), None)
    })
}

fn vector((size, indices, values): Key) -> Result<Vectors> {
    let Some(indices) = indices else {
        return DenseVectors::try_new(1, size, values.into(), None).map(Into::into);
    };
    let offsets = vec![0, i32::try_from(indices.len()).unwrap_or(i32::MAX)];
    SparseVectors::try_new(size, offsets.into(), indices.into(), values.into(), None)
        .map(Into::into)
}

#[pyfunction]
pub(crate) fn nearest_neighbors(
    py: Python<'_>,
    stage: &Stage,
    data: &Table,
    key: Key,
    count: usize,
    dist_col: &str,
) -> PyResult<Table> {
    released(py, || {
        let (data, key) = (data.to_batch()?, vector(key)?);
        let found = match downcast::<MinHashLSHModel>(stage) {
            Ok(model) => model.approx_nearest_neighbors(&data, &key, count, dist_col),
            Err(_) => downcast::<BucketedRandomProjectionLSHModel>(stage)?
                .approx_nearest_neighbors(&data, &key, count, dist_col),
        };
        found.map(Table::from)
    })
}

#[pyfunction]
pub(crate) fn similarity_join(
    py: Python<'_>,
    stage: &Stage,
    a: &Table,
    b: &Table,
    threshold: f64,
    dist_col: &str,
) -> PyResult<Table> {
    released(py, || {
        let (a, b) = (a.to_batch()?, b.to_batch()?);
        let pairs = match downcast::<MinHashLSHModel>(stage) {
            Ok(model) => model.approx_similarity_join(&a, &b, threshold, dist_col),
            Err(_) => downcast::<BucketedRandomProjectionLSHModel>(stage)?
                .approx_similarity_join(&a, &b, threshold, dist_col),
        };
        pairs.map(Table::from)
    })
}

#[pyfunction]
pub(crate) fn synonyms(
    py: Python<'_>,
    stage: &Stage,
    query: Query,
    count: usize,
) -> PyResult<Vec<(String, f64)>> {
    released(py, || {
        let vectors = downcast::<Word2VecModel>(stage)?.vectors();
        let nearest = match query {
            Query::Word(word) => vectors.find_synonyms(&word, count)?,
            Query::Vector(vector) => vectors.find_nearest(&vector, count)?,
        };
        Ok(nearest.into_iter().map(|(word, similarity)| (word.to_owned(), similarity)).collect())
    })
}

#[pyfunction]
pub(crate) fn synonym_table(synonyms: Vec<(String, f64)>) -> PyResult<Table> {
    let (words, similarities): (Vec<_>, Vec<_>) = synonyms.into_iter().unzip();
    let columns: [(_, ArrayRef); 2] = [
        ("word", Arc::new(StringArray::from(words))),
        ("similarity", Arc::new(Float64Array::from(similarities))),
    ];
    RecordBatch::try_from_iter(columns).map(Table::from).map_err(Error::from).or_raise()
}

#[pyfunction]
pub(crate) fn index_of(stage: &Stage, term: &str) -> PyResult<usize> {
    downcast::<HashingTF>(stage).and_then(|stage| stage.index_of(term)).or_raise()
}

#[pyfunction]
pub(crate) fn has_intercept(stage: &Stage) -> PyResult<bool> {
    downcast(stage).map(RFormulaModel::has_intercept).or_raise()
}

#[pyfunction]
pub(crate) fn default_stop_words(language: &str) -> PyResult<Vec<&'static str>> {
    text::default_stop_words(language).or_raise()
}
