use rand::prelude::*;

use super::*;
use crate::prediction::Scorer;
use crate::support::simd::at_every_level;
use crate::{DenseVectors, ErrorKind, Vectors};

fn matrix(rows: &[Vec<f64>]) -> Vectors {
    DenseVectors::try_new(rows.len(), rows[0].len(), rows.concat().into(), None).unwrap().into()
}

fn plain_nearest(centers: &[Vec<f64>], row: &[f64], distance: Distance) -> f64 {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let measure = |center: &Vec<f64>| match distance {
        Distance::Euclidean => center.iter().zip(row).map(|(a, b)| (a - b) * (a - b)).sum(),
        _ => 1.0 - dot(center, row) / dot(center, center).sqrt() / dot(row, row).sqrt(),
    };
    centers.iter().map(measure).zip(0..).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap().1 as f64
}

#[test]
fn the_nearest_centre_is_that_of_64_bits_even_at_a_near_tie() {
    let mut rng = StdRng::seed_from_u64(4);
    let shapes = [(1, 3), (2, 1), (7, 9), (21, 70)];
    let ranges = [(0.0, 1.0), (1e9, 1.0), (0.0, 1e-24), (0.0, 1e16), (0.0, 1e30)];
    for ((count, size), (offset, scale)) in shapes.iter().flat_map(|s| ranges.map(|r| (*s, r))) {
        let point = |rng: &mut StdRng| -> Vec<f64> {
            (0..size).map(|_| offset + scale * rng.random_range(-1.0..1.0)).collect()
        };
        let centers: Vec<_> = (0..count).map(|_| point(&mut rng)).collect();
        let mut rows: Vec<_> = (0..40).map(|_| point(&mut rng)).collect();
        for _ in 0..61 {
            let [a, b] = [(); 2].map(|()| centers.choose(&mut rng).unwrap());
            let share = 0.5 + rng.random_range(-1.0..1.0) * 0.1_f64.powi(rng.random_range(3..18));
            rows.push(a.iter().zip(b).map(|(a, b)| a + share * (b - a)).collect());
        }
        for distance in [Distance::Euclidean, Distance::Cosine] {
            let expected: Vec<_> =
                rows.iter().map(|r| plain_nearest(&centers, r, distance)).collect();
            let prepared = Centers::try_new(centers.clone(), distance).unwrap();
            at_every_level(|| {
                assert_eq!(prepared.score(&matrix(&rows)).unwrap().values(), &expected)
            });
            let sparse = matrix(&rows[..40]).to_sparse().unwrap().into();
            assert_eq!(prepared.score(&sparse).unwrap().values(), &expected[..40]);
        }
    }
}

#[test]
fn a_row_with_no_distance_is_refused_unless_it_is_null() {
    for (distance, value) in [(Distance::Euclidean, f64::NAN), (Distance::Cosine, 0.0)] {
        let centers = Centers::try_new(vec![vec![1.0]], distance).unwrap();
        let mut values = vec![1.0; 40];
        (values[3], values[33]) = (value, value);
        let nulls = (0..40).map(|row| row != 3).collect();
        let vectors =
            Vectors::from(DenseVectors::try_new(40, 1, values.into(), Some(nulls)).unwrap());
        for vectors in [vectors.clone(), vectors.to_sparse().unwrap().into()] {
            let error = centers.score(&vectors).unwrap_err();
            assert_eq!((error.kind(), error.row()), (ErrorKind::InvalidValue, Some(33)));
        }
    }
}

fn cluster_tree(nodes: &[(f64, &[usize])]) -> crate::Result<ClusterTree> {
    let nodes =
        nodes.iter().map(|(center, children)| ClusterNode::new(vec![*center], children.to_vec()));
    ClusterTree::try_new(nodes.collect(), 0, Distance::Euclidean)
}

#[test]
fn a_vector_follows_the_nearest_child_and_not_the_nearest_leaf() {
    let tree =
        cluster_tree(&[(5.0, &[2, 1]), (10.0, &[]), (0.0, &[3, 4]), (-4.0, &[]), (4.0, &[])]);
    let clusters = tree.unwrap().score(&Vectors::from_rows([[5.5], [5.0], [-1.0]])).unwrap();
    assert_eq!(clusters.values(), &[2.0, 1.0, 0.0]);
}

#[test]
fn what_is_no_tree_of_clusters_is_refused() {
    for (nodes, problem) in [
        (&[(0.0, &[0][..])][..], "twice"),
        (&[(0.0, &[1])], "does not exist"),
        (&[(0.0, &[]), (0.0, &[])], "never reached"),
        (&[(f64::NAN, &[])], "NaN"),
    ] {
        let error = cluster_tree(nodes).unwrap_err();
        assert!(error.problem().contains(problem), "{error}");
    }
}

#[test]
fn probabilities_follow_the_densities_also_of_a_singular_gaussian() {
    let full = Gaussian::new(0.25, vec![1.0, 0.0], vec![2.0, 1.0, 1.0, 2.0]);
    let flat = Gaussian::new(0.75, vec![0.0, 0.0], vec![4.0, 0.0, 0.0, 0.0]);
    let mixture = GaussianMixture::try_new(vec![full, flat]).unwrap();
    let vectors = Vectors::from_rows([[2.0, 0.0], [1e3, 0.0]]);
    let full = 0.25 * (-1.0_f64 / 3.0).exp() / 3.0_f64.sqrt();
    let flat = 0.75 * (-0.5_f64).exp() / 2.0;
    let found = mixture.score(&vectors).unwrap();
    assert!((found.row(0)[0] - full / (full + flat)).abs() < 1e-13, "{found:?}");
    assert_eq!(found.row(1), [0.5, 0.5]);
    let sparse = vectors.to_sparse().unwrap().into();
    at_every_level(|| assert_eq!(mixture.score(&sparse).unwrap().values(), found.values()));
    let narrow = Gaussian::new(1.0, vec![0.0; 2], vec![1.0; 3]);
    assert_eq!(GaussianMixture::try_new(vec![narrow]).unwrap_err().kind(), ErrorKind::InvalidModel);
}
