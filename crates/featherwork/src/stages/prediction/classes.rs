//! A classifier's three outputs.

use super::{ClassScores, Classifier, Scored};
use crate::stages::prelude::*;

/// The names of a classifier's outputs, and what decides its class.
#[derive(Clone, Copy, Default)]
pub(in crate::stages) struct ClassColumns<'a> {
    pub(in crate::stages) raw: &'a str,
    pub(in crate::stages) probability: &'a str,
    pub(in crate::stages) prediction: &'a str,
    pub(in crate::stages) thresholds: Option<&'a [f64]>,
    /// The label of each class, which Spark's models do not keep.
    pub(in crate::stages) labels: Option<&'a Arc<[String]>>,
}

impl ClassColumns<'_> {
    /// Checks the thresholds, as far as that can be done without a model.
    pub(in crate::stages) fn check(self) -> Result<()> {
        let thresholds = self.thresholds.unwrap_or_default();
        let allowed = thresholds.iter().all(|threshold| *threshold >= 0.0)
            && thresholds.iter().filter(|threshold| **threshold == 0.0).count() <= 1;
        ensure(allowed, "thresholds", "positive, but for at most one zero", thresholds)
    }

    /// Checks that there are classes, and a threshold for each if there are any.
    pub(in crate::stages) fn check_classes(self, classes: usize) -> Result<()> {
        consistent(classes > 0, || "the model has no classes".into())?;
        self.thresholds.map_or(Ok(()), |thresholds| {
            let rule = format!("one number for each of the {classes} classes");
            ensure(thresholds.len() == classes, "thresholds", &rule, thresholds)
        })
    }

    pub(in crate::stages) fn wiring(self, features: &str) -> Wiring {
        let vectors = [self.raw, self.probability].map(|name| (name, Kind::VECTOR));
        super::wiring(features, vectors.into_iter().chain([(self.prediction, Kind::NUMBER)]))
    }

    /// The raw predictions, the probabilities and the predicted class, for [`step`](super::step).
    pub(in crate::stages) fn outputs(self, classifier: &Classifier) -> Result<[Scored; 3]> {
        let (Classifier { scorer, scores: kind }, classes) = (classifier, classifier.num_classes());
        let kind = *kind;
        let mut raw = Scored::new(self.per_class(self.raw, classes)?, scorer);
        if kind.is_margin() {
            raw = raw.finished(|margin, out| out.copy_from_slice(&[-margin[0], margin[0]]));
        }
        let probability = Scored::new(self.per_class(self.probability, classes)?, scorer);
        let probability = match kind {
            // With no choice left in it, the loop over the rows is vectorised.
            ClassScores::LogOdds => probability.finished(
                #[inline(always)]
                |margin, out| ClassScores::LogOdds.probabilities(margin, out),
            ),
            _ => probability.finished(
                #[inline(always)]
                move |scores, out| kind.probabilities(scores, out),
            ),
        };
        let attribute = match self.labels {
            Some(labels) => Attribute::nominal(labels.iter()),
            None => Attribute::nominal_of_count(classes),
        };
        let class = Scored::new(Column::number(self.prediction).with_attribute(&attribute), scorer);
        // Spark decides from the first vector that it writes, and rounding can tie probabilities.
        let by_probability = self.raw.is_empty() && !self.probability.is_empty();
        let class = match self.thresholds.map(<[f64]>::to_vec) {
            None if !by_probability => class.finished(
                #[inline(always)]
                move |scores, out| out[0] = kind.highest(scores) as f64,
            ),
            thresholds => class.finished(move |scores, out| {
                out[0] = kind.likeliest(scores, thresholds.as_deref()) as f64
            }),
        };
        Ok([raw, probability, class])
    }

    fn per_class(self, name: &str, classes: usize) -> Result<Column> {
        let column = Column::vector(name, VectorShape::dense(classes))?;
        let (name, labels) = (name.to_owned(), self.labels.cloned());
        Ok(column.with_slot_names(move |class| match &labels {
            Some(labels) => format!("{name}({})", labels[class]),
            None => format!("{name}({class})"),
        }))
    }
}
