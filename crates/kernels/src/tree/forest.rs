use std::ops::Range;
use std::sync::OnceLock;

use arrow_buffer::{ArrowNativeType, ScalarBuffer};

use super::Tree;
use super::paths::{GROUP, Paths};
use super::ranked::Ranked;
use crate::support::Rows;
use crate::{DenseVectors, Error, ErrorKind, Result, VectorRow, Vectors};

/// With fewer rows, ranking them never pays.
const FEWEST_RANKED_ROWS: usize = 16;

/// Trees prepared for scoring: one tree, a random forest or boosted trees.
///
/// Comparisons are exact in 64 bits, and sums are taken in the order of the trees, so a row's
/// result does not depend on its batch, its layout, the threads or the CPU.
///
/// ```
/// use featherwork_kernels::Vectors;
/// use featherwork_kernels::tree::{Forest, LeafValues, Node, Split, Tree};
///
/// let leaf = |value| Node::regression(value, [1.0, value, value * value], 1, 0.0);
/// let stump = |threshold| {
///     let root = leaf(0.0).with_branch(Split::Threshold { feature: 0, threshold }, 1.0, [1, 2]);
///     Tree::try_new(vec![root, leaf(1.0), leaf(10.0)], 1)
/// };
/// let trees = [stump(0.0)?, stump(5.0)?];
/// let values = trees.iter().flat_map(Tree::leaves).map(Node::value).collect();
/// let (forest, values) = (Forest::try_new(&trees)?, LeafValues::try_new(1, values)?);
///
/// let sums = forest.sum_leaves(&Vectors::from_rows([[-1.0], [3.0], [f64::NAN]]), &values)?;
/// assert_eq!(sums.values(), &[2.0, 11.0, 20.0]);
/// # Ok::<(), featherwork_kernels::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Forest {
    num_features: usize,
    /// The depths of all the trees, added up.
    levels: usize,
    paths: Paths,
    /// Built for the first batch that is large enough.
    ranked: OnceLock<Option<Ranked>>,
}

/// The same number of values for each leaf of a [`Forest`]: tree by tree, and from left to right.
#[derive(Debug, Clone, PartialEq)]
pub struct LeafValues {
    width: usize,
    leaves: usize,
    values: Vec<f64>,
}

impl LeafValues {
    /// Takes `width` values for each leaf, end to end.
    pub fn try_new(width: usize, values: Vec<f64>) -> Result<Self> {
        if width == 0 || !values.len().is_multiple_of(width) {
            let problem = format!("{} values do not make leaves of {width}", values.len());
            return Err(Error::new(ErrorKind::SizeMismatch, problem));
        }
        Ok(Self { width, leaves: values.len() / width, values })
    }

    /// The values of a leaf.
    pub fn width(&self) -> usize {
        self.width
    }
}

impl Forest {
    /// Prepares at least one tree. All must be over vectors of one size.
    pub fn try_new(trees: &[Tree]) -> Result<Self> {
        let nodes: usize = trees.iter().map(|tree| tree.nodes().len()).sum();
        let problem = match trees {
            [] => "a forest must have a tree",
            [first, rest @ ..] if rest.iter().any(|t| t.num_features() != first.num_features()) => {
                "the trees of a forest must have the same number of features"
            }
            _ if u32::try_from(nodes).is_err() => "a forest must have under 2^32 nodes",
            _ => return Ok(Self::of(trees)),
        };
        Err(Error::new(ErrorKind::InvalidModel, problem))
    }

    pub(super) fn of(trees: &[Tree]) -> Self {
        Self {
            num_features: trees[0].num_features(),
            levels: trees.iter().map(Tree::depth).sum(),
            paths: Paths::new(trees),
            ranked: OnceLock::new(),
        }
    }

    /// The size of the vectors.
    pub fn num_features(&self) -> usize {
        self.num_features
    }

    /// The number of trees.
    pub fn num_trees(&self) -> usize {
        self.paths.trees.len()
    }

    /// The number of leaves in all the trees.
    pub fn num_leaves(&self) -> usize {
        self.paths.trees.last().map_or(0, |tree| tree.leaves.end)
    }

    /// For each vector, a slot for each tree with the position of its leaf among [`Tree::leaves`].
    pub fn find_leaves(&self, vectors: &Vectors) -> Result<DenseVectors> {
        vectors.dense_like(self.num_trees(), self.leaves_as(vectors, f64::from)?)
    }

    /// For each vector, the sum of the `values` of the leaves that it falls in.
    pub fn sum_leaves(&self, vectors: &Vectors, values: &LeafValues) -> Result<DenseVectors> {
        self.check(values)?;
        let width = values.width;
        let sums = self.fill(vectors, width, &|tree, leaves, out: &mut [f64]| {
            let own = &self.paths.trees[tree].leaves;
            let table = &values.values[own.start * width..own.end * width];
            match width {
                1 => add::<1>(table, leaves, out),
                2 => add::<2>(table, leaves, out),
                3 => add::<3>(table, leaves, out),
                4 => add::<4>(table, leaves, out),
                _ => add_wide(table, leaves, out),
            }
        })?;
        vectors.dense_like(width, sums)
    }

    /// [`find_leaves`](Self::find_leaves) for one vector, with no allocation. `visit` is called
    /// with each tree in turn, and the position of the vector's leaf in it.
    #[inline]
    pub fn find_row_leaves(
        &self,
        row: VectorRow<'_>,
        mut visit: impl FnMut(usize, usize),
    ) -> Result<()> {
        crate::VectorShape::dense(row.size()).expect_size(self.num_features)?;
        self.descend_row(row, |tree, leaf| visit(tree, leaf as usize));
        Ok(())
    }

    /// [`sum_leaves`](Self::sum_leaves) for one vector, with no allocation and the same bits.
    ///
    /// # Panics
    /// If `sums` is not as wide as `values`.
    pub fn sum_row_leaves(
        &self,
        row: VectorRow<'_>,
        values: &LeafValues,
        sums: &mut [f64],
    ) -> Result<()> {
        assert_eq!(sums.len(), values.width, "there is a sum for each value of a leaf");
        self.check(values)?;
        let (trees, table) = (&self.paths.trees[..], &values.values[..]);
        sums.fill(0.0);
        if let [sum] = sums {
            let mut total = 0.0;
            self.find_row_leaves(row, |tree, leaf| {
                total += table[trees[tree].leaves.start + leaf]
            })?;
            *sum = total;
            return Ok(());
        }
        self.find_row_leaves(row, |tree, leaf| {
            let values = &table[(trees[tree].leaves.start + leaf) * sums.len()..];
            sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += value);
        })
    }

    fn check(&self, values: &LeafValues) -> Result<()> {
        if values.leaves == self.num_leaves() {
            return Ok(());
        }
        let problem = format!("values for {} leaves, not {}", values.leaves, self.num_leaves());
        Err(Error::new(ErrorKind::SizeMismatch, problem))
    }

    /// The leaf of each row in each tree, row by row.
    pub(super) fn leaves_as<T: ArrowNativeType>(
        &self,
        vectors: &Vectors,
        convert: impl Fn(u32) -> T + Sync,
    ) -> Result<ScalarBuffer<T>> {
        let trees = self.num_trees();
        self.fill(vectors, trees, &|tree, leaves, out: &mut [T]| {
            let rows = out.chunks_exact_mut(trees).zip(leaves);
            rows.for_each(|(row, leaf)| row[tree] = convert(*leaf));
        })
    }

    /// Fills `width` outputs a row. For each tree in turn, `write` is given the tree, the leaves
    /// of some rows, and their outputs.
    fn fill<T: ArrowNativeType>(
        &self,
        vectors: &Vectors,
        width: usize,
        write: Write<'_, T>,
    ) -> Result<ScalarBuffer<T>> {
        /// The rows whose outputs stay in cache while the trees add to them.
        const PLAIN_TILE: usize = 256;
        vectors.expect_size(self.num_features)?;
        let step_cycles = if vectors.shape().is_sparse() { 16 } else { 4 };
        let plain_cycles = vectors.len().saturating_mul(step_cycles * self.levels);
        let ranked = (vectors.len() >= FEWEST_RANKED_ROWS)
            .then(|| self.ranked.get_or_init(|| Ranked::new(&self.paths)).as_ref())
            .flatten()
            .filter(|ranked| ranked.cycles(vectors) < plain_cycles);
        let cycles = ranked.map_or(plain_cycles, |ranked| ranked.cycles(vectors));
        let output = Rows::new(vectors.len(), width)
            .costing(cycles / vectors.len().max(1) + self.num_trees() + width);
        let outputs_of =
            |first: usize, leaves: &[u32]| first * width..(first + leaves.len()) * width;
        let Some(ranked) = ranked else {
            return output.in_tiles_of(PLAIN_TILE).fill(|rows, out| {
                self.descend(vectors, rows, &mut |tree, first, leaves| {
                    write(tree, leaves, &mut out[outputs_of(first, leaves)]);
                });
                Ok(())
            });
        };
        output.in_tiles_of(ranked.tile_rows()).fill_with(
            || ranked.scratch(ranked.tile_rows().min(vectors.len())),
            |ranks, rows, out| {
                ranked.find(&self.paths, (vectors, rows), ranks, &mut |tree, first, leaves| {
                    write(tree, leaves, &mut out[outputs_of(first, leaves)]);
                });
                Ok(())
            },
        )
    }

    /// Does what [`Ranked::find`] does, by comparing the values themselves.
    fn descend(
        &self,
        vectors: &Vectors,
        rows: Range<usize>,
        visit: &mut dyn FnMut(usize, usize, &[u32]),
    ) {
        let grouped = rows.len() - rows.len() % GROUP;
        for first in (0..grouped).step_by(GROUP) {
            let group: [VectorRow<'_>; GROUP] =
                std::array::from_fn(|lane| vectors.row(rows.start + first + lane));
            for (at, tree) in self.paths.trees.iter().enumerate() {
                let (paths, roots) = (&self.paths, [tree.nodes.start as u32; GROUP]);
                let leaves = match vectors {
                    Vectors::Dense(_) => {
                        paths.descend(roots, tree.depth, |lane, slot| group[lane].values()[slot])
                    }
                    _ => paths.descend(roots, tree.depth, |lane, slot| group[lane].get(slot)),
                };
                visit(at, first, &leaves);
            }
        }
        for row in grouped..rows.len() {
            self.descend_row(vectors.row(rows.start + row), |tree, leaf| visit(tree, row, &[leaf]));
        }
    }

    #[inline(always)]
    fn descend_row(&self, row: VectorRow<'_>, visit: impl FnMut(usize, u32)) {
        /// A short sparse vector is spread out on the stack, which spares a search at each branch.
        const SHORT: usize = 256;
        let mut spread;
        let values = match row.indices() {
            None => row.values(),
            Some(_) if row.size() <= SHORT => {
                spread = [0.0; SHORT];
                row.for_each_entry(|slot, value| spread[slot] = value);
                &spread
            }
            Some(_) => return self.paths.descend_trees(|slot| row.get(slot), visit),
        };
        self.paths.descend_trees(|slot| values[slot], visit);
    }
}

type Write<'a, T> = &'a (dyn Fn(usize, &[u32], &mut [T]) + Sync);

fn add<const WIDTH: usize>(table: &[f64], leaves: &[u32], out: &mut [f64]) {
    let table = table.as_chunks::<WIDTH>().0;
    let add_row = |(sums, leaf): (&mut [f64; WIDTH], &u32)| {
        sums.iter_mut().zip(table[*leaf as usize]).for_each(|(sum, value)| *sum += value);
    };
    // The bounds check keeps the compiler from unrolling the loop by itself.
    let (groups, rest) = out.as_chunks_mut::<WIDTH>().0.as_chunks_mut::<GROUP>();
    let (grouped, last) = leaves.as_chunks::<GROUP>();
    for (sums, leaves) in groups.iter_mut().zip(grouped) {
        sums.iter_mut().zip(leaves).for_each(add_row);
    }
    rest.iter_mut().zip(last).for_each(add_row);
}

fn add_wide(table: &[f64], leaves: &[u32], out: &mut [f64]) {
    let width = out.len() / leaves.len();
    crate::support::simd::vectorized(
        #[inline(always)]
        || {
            for (sums, leaf) in out.chunks_exact_mut(width).zip(leaves) {
                let (values, last) = table[*leaf as usize * width..][..width].as_chunks::<4>();
                let (groups, rest) = sums.as_chunks_mut::<4>();
                for (sums, values) in groups.iter_mut().zip(values) {
                    let [a, b, c, d] = *sums;
                    *sums = [a + values[0], b + values[1], c + values[2], d + values[3]];
                }
                rest.iter_mut().zip(last).for_each(|(sum, value)| *sum += value);
            }
        },
    );
}
