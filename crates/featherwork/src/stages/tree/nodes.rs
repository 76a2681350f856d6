//! A tree's nodes as the table that Spark saves, with a row for each. What a leaf lacks is -1.

use arrow_array::{ArrayRef, Float64Array, Int32Array, Int64Array, StructArray};
use arrow_schema::Field;
use featherwork_kernels::tree::{Branch, Node, Split};

use crate::contract::saved::{Data, list_of};
use crate::stages::prelude::*;

pub(super) fn write(nodes: &[Node]) -> Result<Row> {
    let doubles = |of: &dyn Fn(&Node) -> f64| Float64Array::from_iter_values(nodes.iter().map(of));
    let of_branch = |of: &dyn Fn(&Branch) -> Option<usize>| {
        let values = nodes.iter().map(|node| node.branch.as_ref().and_then(of));
        Int32Array::from_iter_values(values.map(|value| value.map_or(-1, |value| value as i32)))
    };
    let lists = |of: &dyn Fn(&Node) -> Vec<f64>| {
        let lists: Vec<_> = nodes.iter().map(of).collect();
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
        .column("id", Int32Array::from_iter_values(0..nodes.len() as i32))
        .column("prediction", doubles(&|node| node.prediction() as f64))
        .column("impurity", doubles(&|node| node.impurity))
        .built("impurityStats", lists(&|node| node.class_weights.clone()))
        .column("rawCount", Int64Array::from_iter_values(nodes.iter().map(|node| node.rows as i64)))
        .column("gain", doubles(&|node| node.branch.as_ref().map_or(-1.0, |branch| branch.gain)))
        .column("leftChild", of_branch(&|branch| Some(branch.children[0])))
        .column("rightChild", of_branch(&|branch| Some(branch.children[1])))
        .column("split", splits))
}

/// The nodes in the order of their ids. Whether they make a tree is not checked here.
pub(super) fn read(data: Data<'_>) -> Result<Vec<Node>> {
    let (ids, splits) = (data.column("id")?.counts()?, data.column("split")?);
    let mut order: Vec<usize> = (0..ids.len()).collect();
    order.sort_by_key(|row| ids[*row]);
    consistent(order.iter().map(|row| ids[*row]).eq(0..ids.len()), || {
        "the ids of the tree's nodes do not count up from 0".into()
    })?;
    let weights = data.column("impurityStats")?.lists()?;
    let (impurities, gains) =
        (data.column("impurity")?.doubles()?, data.column("gain")?.doubles()?);
    // Before 3.0, Spark did not count rows.
    let counts = data.has("rawCount").then(|| data.column("rawCount")?.integers()).transpose()?;
    let lefts = data.column("leftChild")?.integers()?;
    let rights = data.column("rightChild")?.integers()?;
    let (features, operands) = (splits.member(0)?.integers()?, splits.member(1)?.lists()?);
    let categories = splits.member(2)?.integers()?;
    let node = |row: usize| {
        let rows = counts.as_ref().map_or(0, |counts| counts[row].max(0) as u64);
        let node = Node::new(weights[row].doubles()?, rows, impurities[row]);
        if (lefts[row], rights[row]) == (-1, -1) {
            return Ok(node);
        }
        let split = split(index(features[row])?, operands[row].doubles()?, categories[row])?;
        Ok(node.with_branch(split, gains[row], [index(lefts[row])?, index(rights[row])?]))
    };
    order.into_iter().map(node).collect()
}

fn index(value: i64) -> Result<usize> {
    let index = i32::try_from(value).ok().and_then(|index| usize::try_from(index).ok());
    index.ok_or_else(|| damaged("a node of the tree has an index out of range").with_value(value))
}

fn split(feature: usize, operands: Vec<f64>, categories: i64) -> Result<Split> {
    if categories == -1 {
        expect_len("a split's threshold", operands.len(), 1)?;
        return Ok(Split::Threshold { feature, threshold: operands[0] });
    }
    consistent(operands.iter().all(|value| *value as usize as f64 == *value), || {
        "a split's categories must be whole numbers from 0".into()
    })?;
    let mut left: Vec<usize> = operands.into_iter().map(|value| value as usize).collect();
    left.sort_unstable();
    Ok(Split::Categories { feature, left, count: index(categories)? })
}
