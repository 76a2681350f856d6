//! The parameters of training that several linear models keep.

/// As `predictor!`, with a group of parameters after the form:
/// - `iterative`: those of Spark's optimisers;
/// - `penalized`: those, and the penalty and the rows' weights;
/// - `factorized`: those of a factorisation machine.
macro_rules! trained {
    ($(#[doc = $doc:literal])* pub struct $name:ident: $form:ident, iterative { $($rest:tt)* }) => {
        $crate::stages::prediction::predictor! { $(#[doc = $doc])* pub struct $name: $form {
            $($rest)*
            /// In training, whether there was an intercept.
            fit_intercept: bool = true,
            /// In training, the most iterations.
            max_iter: usize = 100,
            /// In training, the tolerance for convergence.
            tol: f64 = 1e-6,
            /// In training, the depth of Spark's aggregation.
            aggregation_depth: usize = 2,
            /// In training, the memory for a block of rows.
            max_block_size_in_mb as "maxBlockSizeInMB": f64 = 0.0,
        }}
    };
    ($(#[doc = $doc:literal])* pub struct $name:ident: $form:ident, penalized { $($rest:tt)* }) => {
        $crate::stages::linear::training::trained! { $(#[doc = $doc])* pub struct $name: $form, iterative {
            $($rest)*
            /// In training, the column with the weight of each row.
            weight_col: String,
            /// In training, the strength of the penalty.
            reg_param: f64 = 0.0,
            /// In training, whether the features were standardised.
            standardization: bool = true,
        }}
    };
    ($(#[doc = $doc:literal])* pub struct $name:ident: $form:ident, factorized {}) => {
        $crate::stages::prediction::predictor! { $(#[doc = $doc])* pub struct $name: $form {
            /// In training, the number of factors for each slot.
            factor_size: usize = 8,
            /// In training, whether there was an intercept.
            fit_intercept: bool = true,
            /// In training, whether there was a linear term.
            fit_linear: bool = true,
            /// In training, the column with the weight of each row.
            weight_col: String,
            /// In training, the strength of the penalty.
            reg_param: f64 = 0.0,
            /// In training, the share of the rows in each step.
            mini_batch_fraction: f64 = 1.0,
            /// In training, the standard deviation of the first factors.
            init_std: f64 = 0.01,
            /// In training, the most iterations.
            max_iter: usize = 100,
            /// In training, the size of a step.
            step_size: f64 = 1.0,
            /// In training, the tolerance for convergence.
            tol: f64 = 1e-6,
            /// In training, the optimiser.
            solver: String = "adamW",
            /// In training, the seed of the random numbers.
            seed: i64,
        }}
    };
}

pub(super) use trained;
