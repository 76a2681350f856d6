use arrow_array::{Array, Float64Array, StringArray, UInt32Array};
use arrow_buffer::ScalarBuffer;
use featherwork_kernels::DenseVectors;
use featherwork_kernels::support::Rows;
use featherwork_kernels::tree::{Node, Tree, find_leaves};

use super::classifier::{DecisionTreeClassifier, Output};
use super::nodes;
use crate::contract::Outcome;
use crate::contract::saved::list_of;
use crate::stages::prelude::*;

/// The saved column whose first row has the labels, which Spark does not keep.
const LABELS: &str = "featherwork.labels";

/// The most features that a saved tree may claim, since each has an importance.
const MAX_FEATURES: u64 = 1 << 28;

/// The tree that a [`DecisionTreeClassifier`] learned.
#[derive(Debug, Clone)]
pub struct DecisionTreeClassificationModel {
    params: DecisionTreeClassifier,
    tree: Arc<Tree>,
    labels: Option<Arc<[String]>>,
}

impl DecisionTreeClassificationModel {
    pub(super) fn try_new(
        params: DecisionTreeClassifier,
        tree: Tree,
        labels: Option<Arc<[String]>>,
    ) -> Result<Self> {
        params.check_thresholds(tree.num_classes())?;
        if let Some(labels) = &labels {
            expect_len(LABELS, labels.len(), tree.num_classes())?;
        }
        Ok(Self { params, tree: Arc::new(tree), labels })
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

    fn predict(&self, leaf: &Node) -> usize {
        // Spark heeds the thresholds only when it writes one of the vectors.
        let has_vector = self.params.outputs().any(|(_, output)| is_vector(output));
        let Some(thresholds) = self.params.thresholds().filter(|_| has_vector) else {
            return leaf.prediction();
        };
        let scores = probabilities(leaf).zip(thresholds).map(|(share, limit)| share / limit);
        let better =
            |best: (usize, f64), next: (usize, f64)| if next.1 > best.1 { next } else { best };
        scores.enumerate().fold((0, f64::NEG_INFINITY), better).0
    }

    /// The values of an output for each leaf, end to end.
    fn table(&self, output: Output) -> Vec<f64> {
        let leaves = self.tree.leaves();
        match output {
            Output::Weights => leaves.flat_map(|leaf| &leaf.class_weights).copied().collect(),
            Output::Probabilities => leaves.flat_map(probabilities).collect(),
            Output::Prediction => leaves.map(|leaf| self.predict(leaf) as f64).collect(),
            Output::Leaf => (0..leaves.count()).map(|leaf| leaf as f64).collect(),
        }
    }

    fn column(&self, name: &str, output: Output) -> Result<Column> {
        let (classes, labels) = (self.tree.num_classes(), self.labels.clone());
        let attribute = match (output, &labels) {
            (Output::Prediction, Some(labels)) => Attribute::nominal(labels.iter()),
            (Output::Prediction, None) => Attribute::nominal_of_count(classes),
            (Output::Leaf, _) => Attribute::nominal_of_count(self.tree.leaves().count()),
            (Output::Weights | Output::Probabilities, _) => {
                let (column, name) =
                    (Column::vector(name, VectorShape::dense(classes))?, name.to_owned());
                return Ok(column.with_slot_names(move |class| match &labels {
                    Some(labels) => format!("{name}({})", labels[class]),
                    None => format!("{name}({class})"),
                }));
            }
        };
        Ok(Column::number(name).with_attribute(&attribute))
    }
}

fn is_vector(output: Output) -> bool {
    matches!(output, Output::Weights | Output::Probabilities)
}

fn probabilities(leaf: &Node) -> impl Iterator<Item = f64> {
    let total: f64 = leaf.class_weights.iter().sum();
    leaf.class_weights.iter().map(move |weight| if total > 0.0 { weight / total } else { 0.0 })
}

/// The row of `table` for each of `leaves`.
fn gather(leaves: &UInt32Array, table: &[f64], width: usize) -> Result<ScalarBuffer<f64>> {
    Rows::new(leaves.len(), width).fill(
        #[inline(always)]
        |rows, out: &mut [f64]| {
            let leaves = leaves.values()[rows].iter().map(|leaf| *leaf as usize);
            match width {
                1 => out.iter_mut().zip(leaves).for_each(|(out, leaf)| *out = table[leaf]),
                _ => (out.chunks_exact_mut(width).zip(leaves))
                    .for_each(|(out, leaf)| out.copy_from_slice(&table[leaf * width..][..width])),
            }
            Ok(())
        },
    )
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
        let columns = self.params.outputs().map(|(name, output)| self.column(name, output));
        let tables: Vec<_> =
            self.params.outputs().map(|(_, output)| (output, self.table(output))).collect();
        let tree = Arc::clone(&self.tree);
        Ok(Step::filtering(columns.collect::<Result<_>>()?, move |inputs, rows| {
            let (leaves, classes) =
                (find_leaves(inputs[0].as_vectors()?, &tree)?, tree.num_classes());
            let column = |(output, table): &(Output, Vec<f64>)| -> Result<Values> {
                let nulls = leaves.nulls().cloned();
                if !is_vector(*output) {
                    return Ok(Float64Array::new(gather(&leaves, table, 1)?, nulls).into());
                }
                let values = gather(&leaves, table, classes)?;
                Ok(Vectors::from(DenseVectors::try_new(rows, classes, values, nulls)?).into())
            };
            Ok(Outcome { columns: tables.iter().map(column).collect::<Result<_>>()?, keep: None })
        }))
    }

    fn save(&self, saved: &mut Saved) -> Result<()> {
        saved.extra.insert("numFeatures".into(), self.tree.num_features().into());
        saved.extra.insert("numClasses".into(), self.tree.num_classes().into());
        let mut table = nodes::write(self.tree.nodes())?;
        if let Some(labels) = self.labels() {
            let lengths =
                (0..self.tree.nodes().len()).map(|at| if at == 0 { labels.len() } else { 0 });
            let labels = Arc::new(StringArray::from_iter_values(labels));
            table = table.built(LABELS, list_of(labels, lengths));
        }
        saved.set_data(table)
    }

    fn load(params: DecisionTreeClassifier, saved: &Saved) -> Result<Self> {
        let count = |key: &str| {
            let count = saved.extra.get(key).and_then(serde_json::Value::as_u64);
            let count = count.filter(|count| *count <= MAX_FEATURES).map(|count| count as usize);
            count.ok_or_else(|| damaged(format!("{key} must be a number up to {MAX_FEATURES}")))
        };
        let data = saved.table()?;
        let tree = Tree::try_new(nodes::read(data)?, count("numFeatures")?)?;
        expect_len("impurityStats", tree.num_classes(), count("numClasses")?)?;
        let labels = data.has(LABELS).then(|| data.list(LABELS)?.strings()).transpose()?;
        Self::try_new(params, tree, labels.map(Into::into))
    }

    fn learned(&self) -> Vec<(&'static str, Learned)> {
        let tree = self.tree();
        let mut learned = vec![
            ("depth", tree.depth().into()),
            ("numNodes", tree.nodes().len().into()),
            ("numClasses", tree.num_classes().into()),
            ("numFeatures", tree.num_features().into()),
            ("featureImportances", Learned::Numbers(tree.feature_importances())),
            ("toDebugString", Learned::Text(self.to_debug_string())),
        ];
        learned.extend(self.labels().map(|labels| ("labels", Learned::list(labels))));
        learned
    }
}
