//! The parameters that the tree models which only Spark trains have in common.

/// As `predictor!`, with the parameters of a `tree`, a `forest` or `boosted` trees.
macro_rules! tree_predictor {
    ($(#[doc = $doc:literal])* pub struct $name:ident: tree $form:ident { $($rest:tt)* }) => {
        $crate::stages::prediction::predictor! { $(#[doc = $doc])* pub struct $name: $form {
            /// The output column for the number of the row's leaf, counting from the left. With
            /// several trees it is a vector, with a slot for each.
            leaf_col: String = "",
            $($rest)*
            /// The column of weights in training. It is not read.
            weight_col: String,
            /// The most splits on the way to a leaf, in training.
            max_depth: usize = 5,
            /// The most bins for a feature, in training.
            max_bins: usize = 32,
            /// The fewest rows on each side of a split, in training.
            min_instances_per_node: usize = 1,
            /// The least share of all the weight on each side of a split, in training.
            min_weight_fraction_per_node: f64 = 0.0,
            /// The least gain of a split, in training.
            min_info_gain: f64 = 0.0,
            /// The memory for histograms, in training.
            max_memory_in_mb as "maxMemoryInMB": usize = 256,
            /// The seed of the training.
            seed: i64,
            /// Whether the training cached each row's node.
            cache_node_ids: bool = false,
            /// The iterations between checkpoints, in training.
            checkpoint_interval: i64 = 10,
        }}
    };
    ($(#[doc = $doc:literal])* pub struct $name:ident: forest $form:ident { $($rest:tt)* }) => {
        $crate::stages::tree::parameters::tree_predictor! { $(#[doc = $doc])* pub struct $name: tree $form {
            /// The number of trees.
            num_trees: usize = 20,
            /// How many features each node chose from, in training.
            feature_subset_strategy: String = "auto",
            /// The share of the rows that each tree was trained on.
            subsampling_rate: f64 = 1.0,
            /// Whether those rows were drawn with replacement.
            bootstrap: bool = true,
            $($rest)*
        }}
    };
    ($(#[doc = $doc:literal])* pub struct $name:ident: boosted $form:ident { $($rest:tt)* }) => {
        $crate::stages::tree::parameters::tree_predictor! { $(#[doc = $doc])* pub struct $name: tree $form {
            $($rest)*
            /// The most trees, in training.
            max_iter: usize = 20,
            /// The learning rate, in training.
            step_size: f64 = 0.1,
            /// What a split had to lower, in training.
            impurity: String = "variance",
            /// How many features each node chose from, in training.
            feature_subset_strategy: String = "all",
            /// The share of the rows that each tree was trained on.
            subsampling_rate: f64 = 1.0,
            /// The column that marked the rows for early stopping. It is not read.
            validation_indicator_col: String,
            /// The least improvement on those rows with which the training went on.
            validation_tol: f64 = 0.01,
        }}
    };
}

pub(super) use tree_predictor;
