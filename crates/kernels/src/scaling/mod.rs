//! Scaling vectors by slot or by row, and filling in missing numbers.

mod impute;
mod normalize;
mod scale;

pub use impute::impute;
pub use normalize::normalize;
pub(crate) use scale::SlotScaling;
pub use scale::{Scaling, scale};
