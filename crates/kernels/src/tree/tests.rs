use std::sync::Arc;

use rand::prelude::*;

use super::*;
use crate::prediction::Scorer;
use crate::support::simd::at_every_level;
use crate::{DenseVectors, ErrorKind, Vectors};

/// Values that tie with thresholds, differ from them in the last bit, or are no category.
fn awkward(rng: &mut StdRng, categories: usize) -> f64 {
    let whole = rng.random_range(0..categories + 2) as f64;
    let odd = [-0.0, -1.0, 0.5, whole.next_up(), whole.next_down(), f64::INFINITY, f64::MIN, 4e9];
    match rng.random_range(0..4) {
        0 => 0.0,
        1 => *odd.choose(rng).unwrap(),
        _ => whole,
    }
}

fn random_tree(rng: &mut StdRng, branches: usize, size: usize, categories: usize) -> Tree {
    let leaf = |rng: &mut StdRng| Node::regression(rng.random(), [1.0; 3], 1, 0.0);
    let (mut nodes, mut open) = (vec![leaf(rng)], vec![(0, 0)]);
    let chained = rng.random_bool(0.3);
    for _ in 0..branches {
        let pick = if chained { open.len() - 1 } else { rng.random_range(0..open.len()) };
        let ((at, depth), feature) = (open.swap_remove(pick), rng.random_range(0..size));
        let split = if categories > 0 && rng.random() {
            let (count, share) = (categories - rng.random_range(0..2), rng.random());
            let left = (0..count).filter(|_| rng.random_bool(share)).collect();
            Split::Categories { feature, left, count }
        } else {
            Split::Threshold { feature, threshold: awkward(rng, categories.max(20)) }
        };
        let children = [nodes.len(), nodes.len() + 1];
        nodes[at] = leaf(rng).with_branch(split, 0.1, children);
        nodes.extend([leaf(rng), leaf(rng)]);
        open.extend(children.map(|at| (at, depth + 1)).iter().filter(|_| depth + 1 < 30));
    }
    Tree::try_new(nodes, size).unwrap()
}

fn plain_leaf(tree: &Tree, row: &[f64]) -> usize {
    let mut at = 0;
    while let Some(branch) = &tree.nodes()[at].branch {
        at = branch.children[usize::from(!branch.split.goes_left(row[branch.split.feature()]))];
    }
    tree.nodes()[..at].iter().filter(|node| node.branch.is_none()).count()
}

#[test]
fn every_way_of_scoring_gives_the_bits_of_a_plain_descent() {
    let mut rng = StdRng::seed_from_u64(2);
    let shapes =
        [(3, 0, 1), (3, 2, 2), (4, 17, 3), (2, 64, 4), (3, 127, 1), (2, 128, 7), (300, 0, 9)];
    for (size, categories, width) in shapes {
        let branches = [0, 1, 5, 31, 31, 40, 70, 300, 300, 9, 20];
        let trees = branches.map(|branches| random_tree(&mut rng, branches, size, categories));
        let forest = Arc::new(Forest::try_new(&trees).unwrap());
        let table: Vec<f64> = (0..forest.num_leaves() * width).map(|_| rng.random()).collect();
        let summed = LeafSums::try_new(Arc::clone(&forest), table.clone()).unwrap();
        let rows = if size > 100 { 300 } else { 1100 };
        let mut value = |_| match rng.random_range(0..20) {
            0 => f64::NAN,
            1.. if size > 100 && rng.random_bool(0.8) => 0.0,
            _ => awkward(&mut rng, categories.max(20)),
        };
        let matrix: Vec<f64> = (0..rows * size).map(&mut value).collect();
        let (mut leaves, mut sums) = (Vec::new(), vec![0.0; rows * width]);
        for (row, sums) in matrix.chunks(size).zip(sums.chunks_mut(width)) {
            let mut first = 0;
            for tree in &trees {
                let leaf = plain_leaf(tree, row);
                leaves.push(leaf as f64);
                sums.iter_mut().zip(&table[(first + leaf) * width..]).for_each(|(a, b)| *a += b);
                first += tree.leaves().count();
            }
        }
        let dense = Vectors::from(DenseVectors::try_new(rows, size, matrix.into(), None).unwrap());
        for vectors in [dense.clone(), dense.to_sparse().unwrap().into()] {
            at_every_level(|| {
                for (start, len) in [(0, 0), (7, 1), (2, 13), (3, rows - 3)] {
                    let part = vectors.slice(start, len);
                    let found = forest.score(&part).unwrap();
                    assert!(
                        found.values()[..] == leaves[start * trees.len()..][..len * trees.len()]
                    );
                    let found = summed.score(&part).unwrap();
                    assert!(found.values()[..] == sums[start * width..][..len * width]);
                }
            });
            let mut found = vec![1.0; width];
            for (row, expected) in sums.chunks(width).enumerate() {
                summed.score_row(vectors.row(row), &mut [], &mut found).unwrap();
                assert_eq!(found, expected);
            }
        }
    }
}

#[test]
fn thresholds_are_ranked_up_to_the_limit_of_16_bits_and_compared_past_it() {
    let leaf = || Node::regression(0.0, [1.0; 3], 1, 0.0);
    let stump = |at: usize| {
        let split = Split::Threshold { feature: 0, threshold: at as f64 };
        Tree::try_new(vec![leaf().with_branch(split, 1.0, [1, 2]), leaf(), leaf()], 1).unwrap()
    };
    let trees: Vec<Tree> = (0..1 << 15).map(stump).collect();
    let vectors = Vectors::from_rows([[f64::NAN], [32766.0], [32766.5], [0.5]].repeat(16));
    for count in [trees.len() - 1, trees.len()] {
        let forest = Forest::try_new(&trees[..count]).unwrap();
        let summed = LeafSums::try_new(Arc::new(forest), [0.0, 1.0].repeat(count)).unwrap();
        let exceeded = summed.score(&vectors).unwrap();
        assert_eq!(exceeded.values()[..4], [count as f64, 32766.0, 32767.0, 1.0]);
    }
}

#[test]
fn parts_that_do_not_match_are_refused() {
    let mut rng = StdRng::seed_from_u64(3);
    let trees = [2, 3].map(|size| random_tree(&mut rng, 2, size, 0));
    assert_eq!(Forest::try_new(&trees).unwrap_err().kind(), ErrorKind::InvalidModel);
    assert_eq!(Forest::try_new(&[]).unwrap_err().kind(), ErrorKind::InvalidModel);
    let too_few = LeafSums::try_new(Arc::clone(trees[0].as_forest()), vec![0.0; 2]);
    assert_eq!(too_few.unwrap_err().kind(), ErrorKind::SizeMismatch);
    let too_short = trees[1].as_forest().score(&Vectors::from_rows([[0.0; 2]]));
    assert_eq!(too_short.unwrap_err().kind(), ErrorKind::SizeMismatch);
}
