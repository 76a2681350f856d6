use std::sync::Arc;

use criterion::Criterion;
use featherwork_benches::{Group, indices, matrix, rng, sparse};
use featherwork_kernels::prediction::Scorer;
use featherwork_kernels::tree::{Forest, LeafSums, Node, Split, Tree};
use featherwork_kernels::{DenseVectors, Vectors};
use rand::RngExt;
use rand::rngs::StdRng;

const ROWS: usize = 50_000;
const TEXT_SLOTS: usize = 1 << 18;

/// Random trees. Down to `depth`, a left and a right child each branch with one of the `chances`.
#[derive(Clone, Copy)]
struct Shape {
    trees: usize,
    depth: usize,
    chances: [f64; 2],
    features: usize,
    /// Zero for thresholds.
    categories: usize,
    /// The values of a leaf.
    width: usize,
}

const SMALL: Shape =
    Shape { trees: 100, depth: 5, chances: [1.0; 2], features: 32, categories: 0, width: 1 };

impl Shape {
    fn tree(self, rng: &mut StdRng) -> Tree {
        let leaf = Node::new(vec![1.0], 1, 0.0);
        let (mut nodes, mut open) = (vec![leaf.clone()], vec![(0, 1)]);
        while let Some((at, depth)) = open.pop() {
            let feature = rng.random_range(0..self.features);
            let split = match self.categories {
                0 => Split::Threshold { feature, threshold: rng.random_range(1.0..5.0) },
                count => {
                    let left = (0..count).filter(|_| rng.random()).collect();
                    Split::Categories { feature, left, count }
                }
            };
            nodes[at] = leaf.clone().with_branch(split, 0.1, [nodes.len(), nodes.len() + 1]);
            for chance in self.chances {
                if depth < self.depth && (self.depth > 10 && depth < 4 || rng.random_bool(chance)) {
                    open.push((nodes.len(), depth + 1));
                }
                nodes.push(leaf.clone());
            }
        }
        Tree::try_new(nodes, self.features).expect("a tree")
    }

    fn scorer(self) -> LeafSums {
        let mut rng = rng();
        let trees: Vec<Tree> = (0..self.trees).map(|_| self.tree(&mut rng)).collect();
        let forest = Forest::try_new(&trees).expect("trees of one size");
        let values = (0..forest.num_leaves() * self.width).map(|_| rng.random()).collect();
        LeafSums::try_new(Arc::new(forest), values).expect("values for each leaf")
    }
}

fn time(criterion: &mut Criterion, name: &str, vectors: &Vectors, shapes: &[(&str, Shape)]) {
    let mut group = Group::new(criterion, name, vectors.values().inner().len());
    for (name, shape) in shapes {
        let scorer = shape.scorer();
        group.time(name, || scorer.score(vectors));
    }
}

pub(crate) fn all(criterion: &mut Criterion) {
    let dense = matrix(ROWS, 32);
    let shapes = [
        ("depth 5", SMALL),
        ("depth 10", Shape { depth: 10, chances: [0.95; 2], ..SMALL }),
        ("depth 25", Shape { depth: 25, chances: [0.65; 2], ..SMALL }),
        ("2 classes", Shape { width: 2, ..SMALL }),
        ("30 classes", Shape { width: 30, ..SMALL }),
    ];
    time(criterion, "100 trees on 50k x 32", &dense, &shapes);
    time(criterion, "100 trees on one row", &dense.slice(0, 1), &shapes);

    for categories in [20, 500] {
        let values = indices(ROWS * 32, categories as u32).into_parts().1;
        let vectors = DenseVectors::try_new(ROWS, 32, values, None).expect("a full matrix").into();
        let small = Shape { categories, ..SMALL };
        let shapes = [("depth 5", small), ("depth 10", Shape { depth: 10, ..small })];
        let name = format!("100 trees on 50k x 32 of {categories} categories");
        time(criterion, &name, &vectors, &shapes);
    }

    let (text, small) = (sparse(ROWS, TEXT_SLOTS, 64), Shape { features: TEXT_SLOTS, ..SMALL });
    let shapes =
        [("depth 5", small), ("depth 20", Shape { depth: 20, chances: [1.0, 0.0], ..small })];
    time(criterion, "100 trees on 50k sparse texts", &text, &shapes);
    time(criterion, "100 trees on one sparse text", &text.slice(0, 1), &shapes);
}
