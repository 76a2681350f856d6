use std::sync::Arc;

use super::LinearMap;
use crate::exec::Rows;
use crate::prediction::{Classifier, Scorer};
use crate::{DenseVectors, Error, ErrorKind, Result, VectorRow, Vectors};

/// The scorer with a score for each of some binary classifiers: its raw prediction for class 1.
///
/// Linear classifiers are joined into one map, which reads each row once.
pub fn one_vs_rest(models: Vec<Classifier>) -> Result<Arc<dyn Scorer>> {
    let mismatch = |problem: &str| Err(Error::new(ErrorKind::SizeMismatch, problem));
    let Some(size) = models.first().map(|model| model.scorer.input_size()) else {
        return mismatch("there is no classifier");
    };
    if models.iter().any(|model| model.scorer.input_size() != size) {
        return mismatch("the classifiers take vectors of different sizes");
    }
    if models.iter().any(|model| model.num_classes() < 2) {
        return mismatch("a classifier has fewer than two classes");
    }
    let terms =
        models.iter().map(|model| model.scorer.linear_terms().filter(|_| model.scores.is_margin()));
    let Some(terms) = terms.collect::<Option<Vec<_>>>() else {
        return Ok(Arc::new(OneVsRest(models)));
    };
    let weights = (0..size).flat_map(|slot| terms.iter().map(move |(weights, _)| weights[slot]));
    let intercepts = terms.iter().map(|(_, intercepts)| intercepts[0]);
    Ok(Arc::new(LinearMap::try_new(size, weights.collect(), intercepts.collect())?))
}

#[derive(Debug)]
struct OneVsRest(Vec<Classifier>);

impl Scorer for OneVsRest {
    fn input_size(&self) -> usize {
        self.0[0].scorer.input_size()
    }

    fn width(&self) -> usize {
        self.0.len()
    }

    fn score(&self, vectors: &Vectors) -> Result<DenseVectors> {
        let each = self.0.iter().map(|model| Ok((model.scores, model.scorer.score(vectors)?)));
        let each = each.collect::<Result<Vec<_>>>()?;
        let scores = Rows::new(vectors.len(), self.width()).fill(|rows, out: &mut [f64]| {
            for (row, out) in rows.zip(out.chunks_exact_mut(self.width())) {
                for (out, (kind, scores)) in out.iter_mut().zip(&each) {
                    *out = kind.raw(scores.row(row), 1);
                }
            }
            Ok(())
        })?;
        vectors.dense_like(self.width(), scores)
    }

    fn scratch_len(&self) -> usize {
        let needs = self.0.iter().map(|model| model.scorer.width() + model.scorer.scratch_len());
        needs.max().unwrap_or(0)
    }

    fn score_row(&self, row: VectorRow<'_>, scratch: &mut [f64], scores: &mut [f64]) -> Result<()> {
        for (out, Classifier { scorer, scores: kind }) in scores.iter_mut().zip(&self.0) {
            let (own, rest) = scratch.split_at_mut(scorer.width());
            scorer.score_row(row, &mut rest[..scorer.scratch_len()], own)?;
            *out = kind.raw(own, 1);
        }
        Ok(())
    }
}
