//! What all predictors share.
//!
//! A prediction takes two steps. A [`Scorer`] turns a row's features into raw scores, and a
//! [`Finish`] turns those into one output, such as the probabilities. Each step has a form for a
//! batch and a form for one row, and the two give the same bits.

mod classes;
mod exp;
mod finish;
mod scorer;

pub use classes::{ClassScores, Classifier, argmax};
pub(crate) use exp::sigmoid;
pub use finish::Finish;
pub use scorer::{Scorer, score_by_row};
