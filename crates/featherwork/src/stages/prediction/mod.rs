//! What classifiers and regressors share: their columns, attributes and thresholds.

mod classes;
mod parameters;

pub(super) use classes::ClassColumns;
pub(super) use featherwork_kernels::prediction::{ClassScores, Classifier, Scorer};
pub(super) use parameters::predictor;

pub(super) use crate::contract::Scored;
use crate::stages::prelude::*;

/// A predictor's wiring. An output whose name is empty is not written.
pub(super) fn wiring<'a>(
    features: &str,
    outputs: impl IntoIterator<Item = (&'a str, Kind)>,
) -> Wiring {
    let named = outputs.into_iter().filter(|(name, _)| !name.is_empty());
    let wiring = Wiring::default().reads(features, Kind::VECTOR);
    named.fold(wiring, |wiring, (name, kind)| wiring.writes(name, kind))
}

/// A predictor's step, with those of its outputs that have a name.
pub(super) fn step(outputs: impl IntoIterator<Item = Scored>) -> Step {
    Step::scoring(outputs.into_iter().filter(|output| !output.column.name().is_empty()).collect())
}

/// A regressor's column of doubles.
pub(super) fn numeric(name: &str) -> Column {
    Column::number(name).with_attribute(&Attribute::numeric())
}
