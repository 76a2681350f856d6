use super::Distance;
use super::distance::{Candidates, malformed};
use crate::prediction::{Scorer, score_by_row};
use crate::{DenseVectors, Result, VectorRow, Vectors};

/// A node of a [`ClusterTree`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ClusterNode {
    /// The centre of its rows.
    pub center: Vec<f64>,
    /// The positions of its children among the tree's nodes. A leaf has none.
    pub children: Vec<usize>,
}

impl ClusterNode {
    /// A node with the given centre and children.
    pub fn new(center: Vec<f64>, children: Vec<usize>) -> Self {
        Self { center, children }
    }
}

/// The tree of bisecting k-means: `BisectingKMeansModel`.
///
/// A vector goes from the root to the nearest child at each level, so its leaf need not have the
/// nearest centre of all. Its score is the number of that leaf, counting from the left. It is
/// refused as by [`Centers`](super::Centers).
///
/// ```
/// use featherwork_kernels::Vectors;
/// use featherwork_kernels::prediction::Scorer;
/// use featherwork_kernels::clustering::{ClusterNode, ClusterTree, Distance};
///
/// let nodes = [(5.0, vec![1, 2]), (1.0, vec![]), (9.0, vec![])];
/// let nodes = nodes.map(|(center, children)| ClusterNode::new(vec![center], children));
/// let tree = ClusterTree::try_new(nodes.into(), 0, Distance::Euclidean)?;
/// assert_eq!(tree.score(&Vectors::from_rows([[6.0], [4.0]]))?.values(), &[1.0, 0.0]);
/// # Ok::<(), featherwork_kernels::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct ClusterTree {
    nodes: Vec<ClusterNode>,
    root: usize,
    distance: Distance,
    leaves: Vec<usize>,
    choices: Vec<Choice>,
}

#[derive(Debug, Clone)]
enum Choice {
    Cluster(usize),
    Children(Candidates<2>),
}

impl ClusterTree {
    /// The nodes are refused unless each is reached exactly once from the one at `root`.
    pub fn try_new(nodes: Vec<ClusterNode>, root: usize, distance: Distance) -> Result<Self> {
        let size = nodes.first().map_or(0, |node| node.center.len());
        let (mut choices, mut leaves) = (vec![None; nodes.len()], Vec::new());
        let node_at = |at: usize| {
            nodes.get(at).ok_or_else(|| malformed("a cluster is pointed to, but does not exist"))
        };
        let mut pending = vec![root];
        while let Some(at) = pending.pop() {
            let children = &node_at(at)?.children;
            // The root's centre is never needed, and that of centred data has length zero.
            let measure = if at == root { Distance::Euclidean } else { distance };
            measure.check_center(&nodes[at].center, size)?;
            let choice = if children.is_empty() {
                leaves.push(at);
                Choice::Cluster(leaves.len() - 1)
            } else if children.len() <= 2 {
                let centers = children.iter().map(|child| Ok(&node_at(*child)?.center[..]));
                let centers = centers.collect::<Result<Vec<_>>>()?;
                centers.iter().try_for_each(|center| distance.check_center(center, size))?;
                Choice::Children(Candidates::new(&centers, size, distance))
            } else {
                return Err(malformed("a cluster is divided in more than two"));
            };
            if choices[at].replace(choice).is_some() {
                return Err(malformed("a cluster is reached twice"));
            }
            pending.extend(children.iter().rev());
        }
        let choices = choices.into_iter().collect::<Option<_>>();
        let choices = choices.ok_or_else(|| malformed("a cluster is never reached"))?;
        Ok(Self { nodes, root, distance, leaves, choices })
    }

    /// The nodes, as they were given.
    pub fn nodes(&self) -> &[ClusterNode] {
        &self.nodes
    }

    /// The position of each cluster's leaf among the nodes.
    pub fn leaves(&self) -> &[usize] {
        &self.leaves
    }
}

impl Scorer for ClusterTree {
    fn input_size(&self) -> usize {
        self.nodes[0].center.len()
    }

    fn width(&self) -> usize {
        1
    }

    fn score(&self, vectors: &Vectors) -> Result<DenseVectors> {
        score_by_row(self, vectors, 3 * (self.leaves.len().ilog2() as usize + 1))
    }

    fn score_row(&self, row: VectorRow<'_>, _: &mut [f64], out: &mut [f64]) -> Result<()> {
        let (norm, mut at) = (self.distance.checked_norm(row)?, self.root);
        out[0] = loop {
            match &self.choices[at] {
                Choice::Cluster(cluster) => break *cluster as f64,
                Choice::Children(own) => at = self.nodes[at].children[own.nearest(row, norm)],
            }
        };
        Ok(())
    }
}
