use criterion::Criterion;
use featherwork_benches::{Group, matrix, sparse};
use featherwork_kernels::Vectors;
use featherwork_kernels::clustering::{
    Centers, ClusterNode, ClusterTree, Distance, Gaussian, GaussianMixture,
};
use featherwork_kernels::prediction::Scorer;

fn first_rows(vectors: &Vectors, count: usize) -> impl Iterator<Item = Vec<f64>> {
    (0..count).map(|row| vectors.row(row).to_vec())
}

fn centers(vectors: &Vectors, count: usize, distance: Distance) -> Centers {
    Centers::try_new(first_rows(vectors, count).collect(), distance).expect("valid centres")
}

pub(crate) fn all(criterion: &mut Criterion) {
    let dense = matrix(200_000, 32);
    let children = |at: usize| if at < 15 { vec![2 * at + 1, 2 * at + 2] } else { Vec::new() };
    let nodes =
        first_rows(&dense, 31).zip(0..).map(|(row, at)| ClusterNode::new(row, children(at)));
    let tree = ClusterTree::try_new(nodes.collect(), 0, Distance::Euclidean).expect("a tree");
    let covariance: Vec<f64> =
        (0..32 * 32).map(|at| if at % 33 == 0 { 4.0 } else { 1.0 }).collect();
    let gaussians = first_rows(&dense, 4).map(|mean| Gaussian::new(0.25, mean, covariance.clone()));
    let mixture = GaussianMixture::try_new(gaussians.collect()).expect("valid Gaussians");
    let scorers: [(&str, &dyn Scorer); 5] = [
        ("3 centres", &centers(&dense, 3, Distance::Euclidean)),
        ("64 centres", &centers(&dense, 64, Distance::Euclidean)),
        ("64 centres by cosine", &centers(&dense, 64, Distance::Cosine)),
        ("bisecting into 16", &tree),
        ("4 Gaussians", &mixture),
    ];
    for (name, vectors) in [("200k x 32", &dense), ("one row", &dense.slice(100, 1))] {
        let name = format!("clusters of {name}");
        let mut group = Group::new(criterion, &name, vectors.values().inner().len());
        for (name, scorer) in scorers {
            group.time(name, || scorer.score(vectors));
        }
    }

    let text = sparse(50_000, 1 << 18, 64);
    let of_text = centers(&text, 16, Distance::Euclidean);
    Group::new(criterion, "clusters of 50k sparse texts", text.values().inner().len())
        .time("16 centres", || of_text.score(&text));
}
