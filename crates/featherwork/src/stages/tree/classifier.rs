use featherwork_fit::tree::{Impurity, TreeOptions, TreeTrainer};
use featherwork_kernels::tree::Tree;
use featherwork_metadata::AttributeKind;
use serde_json::Value;

pub use super::model::DecisionTreeClassificationModel;
use super::outputs::also_writes;
use crate::stages::prediction::ClassColumns;
use crate::stages::prelude::*;

// Spark takes this parameter in any letter case.
crate::contract::copied_parameter!(
    Impurity,
    crate::ParameterType::Choice(&["gini", "entropy"]),
    |impurity| Value::from(if impurity == Impurity::Gini { "gini" } else { "entropy" }),
    |json: &Value| match &json.as_str()?.to_lowercase()[..] {
        "gini" => Some(Impurity::Gini),
        "entropy" => Some(Impurity::Entropy),
        _ => None,
    }
);

parameters! {
    /// Learns a decision tree that predicts a class.
    ///
    /// - Input: a vector of finite numbers, whose nominal and binary slots are split by category.
    ///   To fit, also a class from 0, and perhaps a weight.
    /// - Output: the weight of each class in the row's leaf, those weights as probabilities, and
    ///   the predicted class, with the label column's labels in its attribute.
    ///
    /// An output column whose name is empty is not written.
    pub struct DecisionTreeClassifier: custom {
        /// The column of vectors.
        features_col: String = "features",
        /// The column of classes.
        label_col: String = "label",
        /// A column with the weight of each row.
        weight_col: String,
        /// The output column for the predicted class.
        prediction_col: String = "prediction",
        /// The output column for the probability of each class.
        probability_col: String = "probability",
        /// The output column for the weight of each class.
        raw_prediction_col: String = "rawPrediction",
        /// The output column for the number of the row's leaf, counting from the left.
        leaf_col: String = "",
        /// What a split must lower.
        impurity: Impurity = Impurity::Gini,
        /// The most splits on the way to a leaf, up to 30.
        max_depth: usize = 5,
        /// The most bins for a feature: at least 2, and at least its number of categories.
        max_bins: usize = 32,
        /// The fewest rows on each side of a split.
        min_instances_per_node: usize = 1,
        /// The least share of all the weight on each side of a split, below 0.5.
        min_weight_fraction_per_node: f64 = 0.0,
        /// The least gain of a split.
        min_info_gain: f64 = 0.0,
        /// Whether two leaves of one split that predict the same class are joined.
        prune_tree: bool = true,
        /// A number for each class. The class whose probability is greatest when divided by its
        /// number is predicted.
        thresholds: Vec<f64>,
        /// The memory for each thread's histograms. With less, the data is read more often.
        max_memory_in_mb as "maxMemoryInMB": usize = 256,
        /// Has no effect, since no rows are sampled.
        seed: i64 = 159_147_643,
        /// Has no effect outside Spark.
        cache_node_ids: bool = false,
        /// Has no effect outside Spark.
        checkpoint_interval: i64 = 10,
    }
}

impl DecisionTreeClassifier {
    pub(super) fn class_columns(&self) -> ClassColumns<'_> {
        ClassColumns {
            raw: self.raw_prediction_col(),
            probability: self.probability_col(),
            prediction: self.prediction_col(),
            thresholds: self.thresholds(),
            labels: None,
        }
    }

    pub(super) fn model_wiring(&self) -> Wiring {
        also_writes(self.class_columns().wiring(self.features_col()), self.leaf_col(), Kind::NUMBER)
    }

    fn weights(&self) -> Option<&str> {
        self.weight_col().filter(|name| !name.is_empty())
    }
}

impl Spec for DecisionTreeClassifier {
    const PACKAGE: &'static str = "classification";

    fn check(&self) -> Result<()> {
        ensure(self.max_depth() <= Tree::MAX_DEPTH, "maxDepth", "at most 30", self.max_depth())?;
        ensure(self.max_bins() >= 2, "maxBins", "at least 2", self.max_bins())?;
        let (rows, share) = (self.min_instances_per_node(), self.min_weight_fraction_per_node());
        ensure(rows >= 1, "minInstancesPerNode", "at least 1", rows)?;
        let rule = "from 0 to below 0.5";
        ensure((0.0..0.5).contains(&share), "minWeightFractionPerNode", rule, share)?;
        ensure(self.min_info_gain() >= 0.0, "minInfoGain", "at least 0", self.min_info_gain())?;
        let interval = self.checkpoint_interval();
        let allowed = interval == -1 || (1..=i32::MAX.into()).contains(&interval);
        ensure(allowed, "checkpointInterval", "-1, or a positive 32-bit integer", interval)?;
        self.class_columns().check()
    }

    fn wiring(&self, _: &Available) -> Result<Wiring> {
        let wiring = self.model_wiring().reads(self.label_col(), Kind::NUMBER);
        Ok(self.weights().into_iter().fold(wiring, |wiring, name| wiring.reads(name, Kind::NUMBER)))
    }

    /// Spark 3.5 refuses the parameter, which means nothing to a tree that is grown.
    fn to_spark(saved: &mut Saved) -> Result<()> {
        if saved.data.is_some() {
            saved.params.shift_remove("pruneTree");
        }
        Ok(())
    }
}

/// Each slot that holds categories, with their number.
fn categorical_slots(features: &Column) -> Result<Vec<(usize, usize)>> {
    let group = features.group()?;
    let slots = group.iter().filter(|(_, attribute)| attribute.kind() != AttributeKind::Numeric);
    let counted = slots.map(|(slot, attribute)| {
        attribute.category_count().map(|count| (slot, count)).ok_or_else(|| {
            let problem = format!("feature {slot} is nominal, but gives no number of categories");
            Error::new(ErrorKind::Metadata, problem)
                .with_column(features.name())
                .with_remedy("Index the column with a VectorIndexer first")
        })
    });
    counted.collect()
}

impl Estimate for DecisionTreeClassifier {
    fn start(&self, inputs: &[Column]) -> Result<Fit> {
        let label = inputs[1].attribute()?.unwrap_or_default();
        if let (Some(classes), Some(_)) = (label.category_count(), self.thresholds()) {
            self.class_columns().check_classes(classes)?;
        }
        let mut options = TreeOptions::new(inputs[0].width());
        options.categorical = categorical_slots(&inputs[0])?;
        options.num_classes = label.category_count();
        options.weighted = self.weights().is_some();
        options.impurity = self.impurity();
        options.max_depth = self.max_depth();
        options.max_bins = self.max_bins();
        options.min_rows = self.min_instances_per_node();
        options.min_weight_fraction = self.min_weight_fraction_per_node();
        options.min_gain = self.min_info_gain();
        options.prune = self.prune_tree();
        options.memory = self.max_memory_in_mb().saturating_mul(1 << 20);
        let labels = label.category_count().and(label.labels()).map(Arc::<[String]>::from);
        let params = self.clone();
        Ok(Fit::scan(TreeTrainer::new(options)?, move |tree| {
            DecisionTreeClassificationModel::try_new(params.clone(), tree, labels.clone())
        }))
    }
}
