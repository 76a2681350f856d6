mod classifier;
mod model;
mod nodes;

pub use featherwork_fit::tree::Impurity;

crate::contract::register! {
    classifier::DecisionTreeClassifier => DecisionTreeClassificationModel,
}
