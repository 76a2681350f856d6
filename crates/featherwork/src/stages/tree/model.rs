use arrow_array::StringArray;
use featherwork_kernels::tree::Tree;

use super::classifier::DecisionTreeClassifier;
use super::nodes::{self, Leaves};
use super::outputs::{leaf_number, leaf_values, learned_of_tree};
use crate::contract::saved::list_of;
use crate::stages::prediction::{self, ClassColumns, ClassScores, Classifier, Scorer};
use crate::stages::prelude::*;

/// The saved column whose first row has the labels, which Spark does not keep.
const LABELS: &str = "featherwork.labels";

/// The tree that a [`DecisionTreeClassifier`] learned.
#[derive(Debug, Clone)]
pub struct DecisionTreeClassificationModel {
    params: DecisionTreeClassifier,
    tree: Arc<Tree>,
    weights: Arc<dyn Scorer>,
    labels: Option<Arc<[String]>>,
}

impl DecisionTreeClassificationModel {
    pub(super) fn try_new(
        params: DecisionTreeClassifier,
        tree: Tree,
        labels: Option<Arc<[String]>>,
    ) -> Result<Self> {
        params.class_columns().check_classes(tree.num_classes())?;
        if let Some(labels) = &labels {
            expect_len(LABELS, labels.len(), tree.num_classes())?;
        }
        let weights = leaf_values(&tree, |leaf| leaf.class_weights.iter().copied())?;
        Ok(Self { params, tree: Arc::new(tree), weights, labels })
    }

    /// The tree, with its nodes, depth and feature importances.
    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    /// The label of each class, if the label column's attribute had them.
    pub fn labels(&self) -> Option<&[String]> {
        self.labels.as_deref()
    }

    /// The tree as Spark's `toDebugString` prints it.
    pub fn to_debug_string(&self) -> String {
        let tree = self.tree();
        format!(
            "DecisionTreeClassificationModel: depth={}, numNodes={}, numClasses={}, \
             numFeatures={}\n{tree}",
            tree.depth(),
            tree.nodes().len(),
            tree.num_classes(),
            tree.num_features(),
        )
    }

    fn class_weights(&self) -> Classifier {
        Classifier { scorer: Arc::clone(&self.weights), scores: ClassScores::Weights }
    }
}

impl Transform for DecisionTreeClassificationModel {
    type Params = DecisionTreeClassifier;

    fn params(&self) -> &DecisionTreeClassifier {
        &self.params
    }

    fn wiring(&self, _: &Available) -> Result<Wiring> {
        Ok(self.params.model_wiring())
    }

    fn input_size(&self) -> Option<usize> {
        Some(self.tree.num_features())
    }

    fn plan(&self, _: &[Column], _: &[&str]) -> Result<Step> {
        let columns = self.params.class_columns();
        // Spark heeds the thresholds only when it writes one of the vectors.
        let has_vector = !columns.raw.is_empty() || !columns.probability.is_empty();
        let thresholds = columns.thresholds.filter(|_| has_vector);
        let columns = ClassColumns { thresholds, labels: self.labels.as_ref(), ..columns };
        let outputs = columns.outputs(&self.class_weights())?.into_iter();
        Ok(prediction::step(outputs.chain([leaf_number(self.params.leaf_col(), &self.tree)])))
    }

    fn classifier(&self) -> Option<Classifier> {
        Some(self.class_weights())
    }

    fn save(&self, saved: &mut Saved) -> Result<()> {
        saved.extra.insert("numFeatures".into(), self.tree.num_features().into());
        saved.extra.insert("numClasses".into(), self.tree.num_classes().into());
        let mut table = nodes::write(std::slice::from_ref(self.tree()))?;
        if let Some(labels) = self.labels() {
            let lengths =
                (0..self.tree.nodes().len()).map(|at| if at == 0 { labels.len() } else { 0 });
            let labels = Arc::new(StringArray::from_iter_values(labels));
            table = table.built(LABELS, list_of(labels, lengths));
        }
        saved.set_data(table)
    }

    fn load(params: DecisionTreeClassifier, saved: &Saved) -> Result<Self> {
        let (data, tree) = (saved.table()?, nodes::read_tree(saved, Leaves::Classes)?);
        let labels = data.has(LABELS).then(|| data.list(LABELS)?.strings()).transpose()?;
        Self::try_new(params, tree, labels.map(Into::into))
    }

    fn learned(&self) -> Vec<(&'static str, Learned)> {
        let mut learned = learned_of_tree(self.tree(), self.to_debug_string());
        learned.insert(2, ("numClasses", self.tree.num_classes().into()));
        learned.extend(self.labels().map(|labels| ("labels", Learned::list(labels))));
        learned
    }
}
