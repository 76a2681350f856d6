mod chi_sq_selector;
mod selected;
mod univariate_feature_selector;
mod variance_threshold_selector;

pub use featherwork_fit::selection::SelectionMode;
use featherwork_kernels::selection::{SlotSelection, select_slots};
pub use univariate_feature_selector::VariableType;

use crate::stages::prelude::*;

super::register! {
    chi_sq_selector::ChiSqSelector => ChiSqSelectorModel,
    univariate_feature_selector::UnivariateFeatureSelector => UnivariateFeatureSelectorModel,
    variance_threshold_selector::VarianceThresholdSelector => VarianceThresholdSelectorModel,
}

choices!(SelectionMode {
    NumTopFeatures = "numTopFeatures",
    Percentile = "percentile",
    Fpr = "fpr",
    Fdr = "fdr",
    Fwe = "fwe",
});

/// The step that keeps `slots` of `input`, with their names and attributes. If the input does not
/// describe its slots, each gets the attribute `otherwise`.
pub(super) fn selection_step(
    slots: Vec<usize>,
    input: &Column,
    output: &str,
    otherwise: Option<Attribute>,
) -> Result<Step> {
    let selection = Arc::new(SlotSelection::try_new(input.width(), slots)?);
    let (slots, group) = (selection.slots(), input.group()?);
    let mut output = Column::vector(output, input.shape().with_size(slots.len()))?;
    if group.has_attributes() {
        let kept = slots.iter().enumerate();
        output =
            output.with_slots(kept.filter_map(|(at, slot)| Some((at, group.get(*slot)?.clone()))));
    } else if let Some(attribute) = otherwise {
        output = output.with_slots(std::iter::repeat_n(attribute, slots.len()).enumerate());
    }
    let (names, named) = (input.slot_names(), Arc::clone(&selection));
    let output = output.with_slot_names(move |at| names.name(named.slots()[at]));
    let described = vec![Arc::clone(&selection)];
    Ok(Step::of_vectors(output, move |vectors| select_slots(vectors, &selection))
        .described_each(described, |chain, vectors, selection| {
            chain.select_slots(vectors, selection)
        }))
}

/// The wiring of a selector's model, to which a test adds its label.
fn model_wiring(features: &str, output: &str) -> Wiring {
    Wiring::pairs(vec![(features, output)], Kind::VECTOR, Kind::VECTOR)
}

fn check_share(key: &str, share: f64) -> Result<()> {
    ensure((0.0..=1.0).contains(&share), key, "from 0 to 1", share)
}
