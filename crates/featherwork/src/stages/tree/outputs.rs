//! What the two models of one tree share.

use featherwork_kernels::tree::{LeafSums, Node, Tree};

use crate::stages::prediction::{Scored, Scorer};
use crate::stages::prelude::*;

/// Adds an output, unless its name is empty.
pub(super) fn also_writes(wiring: Wiring, name: &str, kind: Kind) -> Wiring {
    if name.is_empty() { wiring } else { wiring.writes(name, kind) }
}

/// A scorer that gives the `values` of a vector's leaf.
pub(super) fn leaf_values<'a, I: IntoIterator<Item = f64>>(
    tree: &'a Tree,
    values: impl Fn(&'a Node) -> I,
) -> Result<Arc<dyn Scorer>> {
    let values = tree.leaves().flat_map(values).collect();
    Ok(Arc::new(LeafSums::try_new(Arc::clone(tree.as_forest()), values)?))
}

/// The attribute of a slot that holds the number of a leaf of `tree`.
pub(super) fn leaf_attribute(tree: &Tree) -> Attribute {
    Attribute::nominal_of_count(tree.nodes().len().div_ceil(2))
}

/// The output for `leafCol`.
pub(super) fn leaf_number(name: &str, tree: &Tree) -> Scored {
    let scorer: Arc<dyn Scorer> = tree.as_forest().clone();
    Scored::new(Column::number(name).with_attribute(&leaf_attribute(tree)), &scorer)
}

pub(super) fn learned_of_tree(tree: &Tree, debug_string: String) -> Vec<(&'static str, Learned)> {
    vec![
        ("depth", tree.depth().into()),
        ("numNodes", tree.nodes().len().into()),
        ("numFeatures", tree.num_features().into()),
        ("featureImportances", Learned::Numbers(tree.feature_importances())),
        ("toDebugString", Learned::Text(debug_string)),
    ]
}
