mod classifier;
mod model;
mod nodes;

pub use featherwork_fit::tree::Impurity;

super::register! {
    classifier::DecisionTreeClassifier => DecisionTreeClassificationModel,
}
