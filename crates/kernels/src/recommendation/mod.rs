//! Ratings from a factorised matrix of users and items.

mod ratings;

pub use ratings::{Factors, predict_ratings, whole_ids};
