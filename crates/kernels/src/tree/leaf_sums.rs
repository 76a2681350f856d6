use std::sync::Arc;

use super::Forest;
use super::paths::GROUP;
use crate::prediction::Scorer;
use crate::support::simd::vectorized;
use crate::{DenseVectors, Error, ErrorKind, Result, VectorRow, Vectors};

/// Scores a vector by adding up the values of the leaves that it falls in.
///
/// The sums are taken in the order of the trees, so a row's scores do not depend on its batch, its
/// layout, the threads or the CPU.
///
/// ```
/// use std::sync::Arc;
///
/// use featherwork_kernels::Vectors;
/// use featherwork_kernels::prediction::Scorer;
/// use featherwork_kernels::tree::{Forest, LeafSums, Node, Split, Tree};
///
/// let leaf = |value| Node::regression(value, [1.0, value, value * value], 1, 0.0);
/// let stump = |threshold| {
///     let root = leaf(0.0).with_branch(Split::Threshold { feature: 0, threshold }, 1.0, [1, 2]);
///     Tree::try_new(vec![root, leaf(1.0), leaf(10.0)], 1)
/// };
/// let trees = [stump(0.0)?, stump(5.0)?];
/// let values = trees.iter().flat_map(Tree::leaves).map(Node::value).collect();
/// let sums = LeafSums::try_new(Arc::new(Forest::try_new(&trees)?), values)?;
///
/// let scores = sums.score(&Vectors::from_rows([[-1.0], [3.0], [f64::NAN]]))?;
/// assert_eq!(scores.values(), &[2.0, 11.0, 20.0]);
/// # Ok::<(), featherwork_kernels::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct LeafSums {
    forest: Arc<Forest>,
    width: usize,
    values: Vec<f64>,
}

impl LeafSums {
    /// Takes the same number of values for each leaf: tree by tree, and from left to right.
    pub fn try_new(forest: Arc<Forest>, values: Vec<f64>) -> Result<Self> {
        let (len, leaves) = (values.len(), forest.num_leaves());
        if len == 0 || !len.is_multiple_of(leaves) {
            let problem = format!("{len} values cannot be shared among {leaves} leaves");
            return Err(Error::new(ErrorKind::SizeMismatch, problem));
        }
        Ok(Self { forest, width: len / leaves, values })
    }
}

impl Scorer for LeafSums {
    fn input_size(&self) -> usize {
        self.forest.input_size()
    }

    fn width(&self) -> usize {
        self.width
    }

    fn score(&self, vectors: &Vectors) -> Result<DenseVectors> {
        let width = self.width;
        let sums = self.forest.fill(vectors, width, &|tree, leaves, out: &mut [f64]| {
            let own = self.forest.leaves_of(tree);
            let table = &self.values[own.start * width..own.end * width];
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

    fn score_row(&self, row: VectorRow<'_>, _: &mut [f64], sums: &mut [f64]) -> Result<()> {
        let (forest, values) = (&*self.forest, &self.values[..]);
        let place = |tree: usize, leaf: u32| forest.leaves_of(tree).start + leaf as usize;
        if let [sum] = sums {
            let mut total = 0.0;
            forest.descend_row(row, |tree, leaf| total += values[place(tree, leaf)]);
            *sum = total;
            return Ok(());
        }
        sums.fill(0.0);
        forest.descend_row(row, |tree, leaf| {
            let values = &values[place(tree, leaf) * self.width..];
            sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += value);
        });
        Ok(())
    }
}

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
    vectorized(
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
