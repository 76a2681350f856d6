use arrow_array::UInt32Array;

use super::Tree;
use crate::{Result, Vectors};

/// The position among [`Tree::leaves`] of the leaf that each vector falls in:
/// `DecisionTreeClassificationModel`.
///
/// ```
/// use featherwork_kernels::Vectors;
/// use featherwork_kernels::tree::{Node, Split, Tree, find_leaves};
///
/// let split = Split::Threshold { feature: 1, threshold: 2.5 };
/// let root = Node::new(vec![1.0, 1.0], 2, 0.5).with_branch(split, 0.5, [1, 2]);
/// let (left, right) = (Node::new(vec![1.0, 0.0], 1, 0.0), Node::new(vec![0.0, 1.0], 1, 0.0));
/// let tree = Tree::try_new(vec![root, left, right], 2)?;
///
/// let leaves = find_leaves(&Vectors::from_rows([[0.0, 3.0], [0.0, 2.0]]), &tree)?;
/// assert_eq!(leaves.values(), &[1, 0]);
/// # Ok::<(), featherwork_kernels::Error>(())
/// ```
pub fn find_leaves(vectors: &Vectors, tree: &Tree) -> Result<UInt32Array> {
    let leaves = tree.as_forest().leaves_as(vectors, |leaf| leaf)?;
    Ok(UInt32Array::new(leaves, vectors.nulls().cloned()))
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;
    use crate::DenseVectors;
    use crate::support::simd::at_every_level;
    use crate::tree::{Node, Split};

    #[test]
    fn leaves_are_those_of_a_plain_descent() {
        let mut rng = StdRng::seed_from_u64(1);
        for branches in 0..25 {
            let leaf = Node::new(vec![1.0], 1, 0.0);
            let mut nodes = vec![leaf.clone()];
            for _ in 0..branches {
                let leaves = (0..nodes.len()).filter(|at| nodes[*at].branch.is_none());
                let (at, feature) = (leaves.choose(&mut rng).unwrap(), rng.random_range(0..3));
                let left = (0..4).filter(|_| rng.random()).collect();
                let split = match rng.random() {
                    true => Split::Threshold { feature, threshold: rng.random_range(-1.0..3.0) },
                    false => Split::Categories { feature, left, count: 4 },
                };
                nodes[at] = leaf.clone().with_branch(split, 0.1, [nodes.len(), nodes.len() + 1]);
                nodes.extend([leaf.clone(), leaf.clone()]);
            }
            let tree = Tree::try_new(nodes, 3).unwrap();
            let pool = [0.0, 0.0, 1.0, 2.0, 3.0, 0.5, -2.0, f64::NAN];
            let values = (0..300).map(|_| *pool.choose(&mut rng).unwrap()).collect();
            let nulls = (0..100).map(|row| row % 7 != 0).collect();
            let dense = Vectors::from(DenseVectors::try_new(100, 3, values, Some(nulls)).unwrap());
            let plain = |row| {
                let mut at = 0;
                while let Some(branch) = &tree.nodes()[at].branch {
                    let value = dense.row(row).get(branch.split.feature());
                    at = branch.children[usize::from(!branch.split.goes_left(value))];
                }
                let before = tree.nodes()[..at].iter().filter(|node| node.branch.is_none());
                dense.is_valid(row).then_some(before.count() as u32)
            };
            let expected: UInt32Array = (0..100).map(plain).collect();
            at_every_level(|| {
                for vectors in [dense.clone(), dense.to_sparse().unwrap().into()] {
                    for len in [0, 90] {
                        let found = find_leaves(&vectors.slice(3, len), &tree).unwrap();
                        assert_eq!(found, expected.slice(3, len));
                    }
                }
            });
        }
    }
}
