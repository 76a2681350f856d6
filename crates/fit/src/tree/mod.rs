//! Training a decision tree from mergeable histograms, and scoring a classifier.

mod best_split;
mod cells;
mod confusion;
mod examples;
mod growth;
mod options;
mod routing;
mod survey;
#[cfg(test)]
mod tests;
mod thresholds;
mod trainer;

pub use confusion::{Confusion, Metric};
pub use options::{Impurity, TreeOptions};
pub use trainer::TreeTrainer;
