//! A tree's nodes as the table that Spark saves, with a row for each. What a leaf lacks is -1.

use arrow_array::{ArrayRef, Float64Array, Int32Array, Int64Array, StructArray};
use arrow_schema::Field;
use featherwork_kernels::tree::{Branch, Node, Split, Tree};

use crate::contract::saved::{Items, list_of};
use crate::stages::prelude::*;

/// The most features that a saved tree may claim, since each has an importance.
const MAX_FEATURES: usize = 1 << 28;

/// The nodes of all of `trees`, one tree after another.
pub(super) fn write(trees: &[Tree]) -> Result<Row> {
    let nodes: Vec<&Node> = trees.iter().flat_map(Tree::nodes).collect();
    let ids = trees.iter().flat_map(|tree| 0..tree.nodes().len() as i32);
    let doubles =
        |of: &dyn Fn(&Node) -> f64| Float64Array::from_iter_values(nodes.iter().copied().map(of));
    let of_branch = |of: &dyn Fn(&Branch) -> Option<usize>| {
        let values = nodes.iter().map(|node| node.branch.as_ref().and_then(of));
        Int32Array::from_iter_values(values.map(|value| value.map_or(-1, |value| value as i32)))
    };
    let lists = |of: &dyn Fn(&Node) -> Vec<f64>| {
        let lists: Vec<_> = nodes.iter().copied().map(of).collect();
        list_of(Arc::new(Float64Array::from(lists.concat())), lists.iter().map(Vec::len))
    };
    let operands = lists(&|node| match node.branch.as_ref().map(|branch| &branch.split) {
        Some(Split::Threshold { threshold, .. }) => vec![*threshold],
        Some(Split::Categories { left, .. }) => left.iter().map(|at| *at as f64).collect(),
        _ => Vec::new(),
    })?;
    let categories = of_branch(&|branch| match branch.split {
        Split::Categories { count, .. } => Some(count),
        _ => None,
    });
    let member = |name: &str, array: ArrayRef| {
        (
            Arc::new(Field::new(name, array.data_type().clone(), array.data_type().is_nested())),
            array,
        )
    };
    let splits = StructArray::from(vec![
        member("featureIndex", Arc::new(of_branch(&|branch| Some(branch.split.feature())))),
        member("leftCategoriesOrThreshold", operands),
        member("numCategories", Arc::new(categories)),
    ]);
    Ok(Row::new()
        .column("id", Int32Array::from_iter_values(ids))
        .column("prediction", doubles(&Node::value))
        .column("impurity", doubles(&|node| node.impurity))
        .built("impurityStats", lists(&|node| node.class_weights.clone()))
        .column("rawCount", Int64Array::from_iter_values(nodes.iter().map(|node| node.rows as i64)))
        .column("gain", doubles(&|node| node.branch.as_ref().map_or(-1.0, |branch| branch.gain)))
        .column("leftChild", of_branch(&|branch| Some(branch.children[0])))
        .column("rightChild", of_branch(&|branch| Some(branch.children[1])))
        .column("split", splits))
}

/// What the leaves of a saved tree hold.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Leaves {
    /// A weight for each of the metadata's `numClasses`.
    Classes,
    /// A number.
    Numbers,
}

/// The one tree of a model.
pub(super) fn read_tree(saved: &Saved, leaves: Leaves) -> Result<Tree> {
    let table = NodeTable::read(saved, &saved.table()?.structs(), leaves)?;
    table.tree((0..table.ids.len()).collect())
}

/// Lists of numbers, end to end.
struct Lists {
    ends: Vec<usize>,
    items: Vec<f64>,
}

impl Lists {
    fn read(lists: &Items<'_>) -> Result<Self> {
        let (mut ends, items) = lists.flattened()?;
        (1..ends.len()).for_each(|at| ends[at] += ends[at - 1]);
        Ok(Self { ends, items: items.doubles()? })
    }

    fn get(&self, row: usize) -> &[f64] {
        &self.items[row.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[row]]
    }
}

/// The saved nodes of any number of trees, in any order.
pub(super) struct NodeTable {
    num_features: usize,
    /// Nothing for regression.
    num_classes: Option<usize>,
    ids: Vec<usize>,
    predictions: Vec<f64>,
    impurities: Vec<f64>,
    statistics: Lists,
    /// Before 3.0, Spark did not count rows.
    counts: Option<Vec<i64>>,
    gains: Vec<f64>,
    children: [Vec<i64>; 2],
    features: Vec<i64>,
    operands: Lists,
    categories: Vec<i64>,
}

impl NodeTable {
    pub(super) fn read(saved: &Saved, nodes: &Items<'_>, leaves: Leaves) -> Result<Self> {
        let num_classes =
            (leaves == Leaves::Classes).then(|| saved.count("numClasses", MAX_FEATURES));
        let counts = nodes.has("rawCount").then(|| nodes.named("rawCount")?.integers());
        let splits = nodes.named("split")?;
        Ok(Self {
            num_features: saved.count("numFeatures", MAX_FEATURES)?,
            num_classes: num_classes.transpose()?,
            ids: nodes.named("id")?.counts()?,
            predictions: nodes.named("prediction")?.doubles()?,
            impurities: nodes.named("impurity")?.doubles()?,
            statistics: Lists::read(&nodes.named("impurityStats")?)?,
            counts: counts.transpose()?,
            gains: nodes.named("gain")?.doubles()?,
            children: [
                nodes.named("leftChild")?.integers()?,
                nodes.named("rightChild")?.integers()?,
            ],
            features: splits.member(0)?.integers()?,
            operands: Lists::read(&splits.member(1)?)?,
            categories: splits.member(2)?.integers()?,
        })
    }

    /// The tree whose nodes are in `rows`.
    pub(super) fn tree(&self, mut rows: Vec<usize>) -> Result<Tree> {
        rows.sort_by_key(|row| self.ids[*row]);
        consistent(rows.iter().map(|row| self.ids[*row]).eq(0..rows.len()), || {
            "the ids of the tree's nodes do not count up from 0".into()
        })?;
        let mut nodes = Vec::with_capacity(rows.len());
        for row in rows {
            nodes.push(self.node(row)?);
        }
        let tree = Tree::try_new(nodes, self.num_features)?;
        expect_len("impurityStats", tree.num_classes(), self.num_classes.unwrap_or(3))?;
        Ok(tree)
    }

    fn node(&self, row: usize) -> Result<Node> {
        let rows = self.counts.as_ref().map_or(0, |counts| counts[row].max(0) as u64);
        let (statistics, impurity) = (self.statistics.get(row), self.impurities[row]);
        let node = match (self.num_classes, statistics.try_into()) {
            (Some(_), _) => Node::new(statistics.to_vec(), rows, impurity),
            (None, Ok(moments)) => Node::regression(self.predictions[row], moments, rows, impurity),
            (None, Err(_)) => {
                return Err(damaged("impurityStats must have 3 items for regression"));
            }
        };
        let (left, right) = (self.children[0][row], self.children[1][row]);
        if (left, right) == (-1, -1) {
            return Ok(node);
        }
        let split =
            split(index(self.features[row])?, self.operands.get(row), self.categories[row])?;
        Ok(node.with_branch(split, self.gains[row], [index(left)?, index(right)?]))
    }
}

fn index(value: i64) -> Result<usize> {
    let index = i32::try_from(value).ok().and_then(|index| usize::try_from(index).ok());
    index.ok_or_else(|| damaged("a node of the tree has an index out of range").with_value(value))
}

fn split(feature: usize, operands: &[f64], categories: i64) -> Result<Split> {
    if categories == -1 {
        expect_len("a split's threshold", operands.len(), 1)?;
        return Ok(Split::Threshold { feature, threshold: operands[0] });
    }
    consistent(operands.iter().all(|value| *value as usize as f64 == *value), || {
        "a split's categories must be whole numbers from 0".into()
    })?;
    let mut left: Vec<usize> = operands.iter().map(|value| *value as usize).collect();
    left.sort_unstable();
    Ok(Split::Categories { feature, left, count: index(categories)? })
}
