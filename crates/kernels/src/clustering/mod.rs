//! The cluster that a vector belongs to: k-means, bisecting k-means and Gaussian mixtures.

mod bank;
mod bisecting;
mod centers;
mod distance;
mod mixture;
mod screen;
#[cfg(test)]
mod tests;

pub use bisecting::{ClusterNode, ClusterTree};
pub use centers::Centers;
pub use distance::Distance;
pub use mixture::{Gaussian, GaussianMixture};
