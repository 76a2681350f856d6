//! Taking training rows down the tree that has been grown so far.

use arrow_array::UInt32Array;
use featherwork_kernels::tree::{Node, Split, Tree, find_leaves};
use featherwork_kernels::{DenseVectors, Result, SparseVectors, Vectors};

#[derive(Debug)]
pub(super) struct Router {
    tree: Tree,
    /// For each leaf, one more than the histogram that counts its rows, or zero.
    histograms: Vec<usize>,
    /// The slots that a branch asks about by category, ascending.
    categorical: Vec<usize>,
}

impl Router {
    /// `counted` has the leaf of `nodes` that each histogram is for.
    pub(super) fn new(
        nodes: &[Node],
        counted: impl Iterator<Item = usize>,
        num_features: usize,
    ) -> Result<Self> {
        let bare = |node: &Node| {
            let mut bare = Node::new(vec![0.0], 0, 0.0);
            bare.branch.clone_from(&node.branch);
            bare
        };
        let mut marked: Vec<Node> = nodes.iter().map(bare).collect();
        // The tree puts its nodes in another order, so each carries its histogram along.
        counted.zip(1..).for_each(|(node, mark)| marked[node].rows = mark);
        let tree = Tree::try_new(marked, num_features)?;
        let splits = nodes.iter().filter_map(|node| Some(&node.branch.as_ref()?.split));
        let splits = splits.filter(|split| matches!(split, Split::Categories { .. }));
        let mut categorical: Vec<usize> = splits.map(Split::feature).collect();
        categorical.sort_unstable();
        categorical.dedup();
        let histograms = tree.leaves().map(|leaf| leaf.rows as usize).collect();
        Ok(Self { tree, histograms, categorical })
    }

    /// The leaf of each vector.
    pub(super) fn leaves(&self, vectors: &Vectors) -> Result<UInt32Array> {
        find_leaves(self.truncated(vectors)?.as_ref().unwrap_or(vectors), &self.tree)
    }

    /// Which histogram counts the rows of `leaf`, if any.
    #[inline(always)]
    pub(super) fn histogram(&self, leaf: u32) -> Option<usize> {
        self.histograms[leaf as usize].checked_sub(1)
    }

    /// Spark's training drops the fraction of a category, where its scoring does not. These are the
    /// vectors without such fractions, if they have any.
    fn truncated(&self, vectors: &Vectors) -> Result<Option<Vectors>> {
        let has_fraction = |value: f64| value != value as i64 as f64;
        let (values, size) = (vectors.values(), vectors.size());
        let places: Vec<usize> = match vectors {
            _ if self.categorical.is_empty() => return Ok(None),
            Vectors::Dense(_) => (0..vectors.len())
                .flat_map(|row| self.categorical.iter().map(move |slot| row * size + slot))
                .filter(|at| has_fraction(values[*at]))
                .collect(),
            Vectors::Sparse(sparse) => (0..values.len())
                .filter(|at| has_fraction(values[*at]))
                .filter(|at| {
                    self.categorical.binary_search(&(sparse.indices()[*at] as usize)).is_ok()
                })
                .collect(),
        };
        if places.is_empty() {
            return Ok(None);
        }
        let mut values = values.to_vec();
        places.into_iter().for_each(|at| values[at] = values[at].trunc());
        Ok(Some(match vectors {
            Vectors::Dense(dense) => {
                DenseVectors::try_new(dense.len(), size, values.into(), None)?.into()
            }
            Vectors::Sparse(sparse) => {
                let (offsets, indices) = (sparse.offsets().clone(), sparse.indices().clone());
                SparseVectors::try_new(size, offsets, indices, values.into(), None)?.into()
            }
        }))
    }
}
