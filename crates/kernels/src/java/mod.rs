//! Java's habits, which Spark's answers depend on. Not part of the stable API.

mod casing;
mod decimal;
mod lowerer;
pub(crate) mod murmur3;
mod number;
mod pattern;
mod random;

pub(crate) use casing::Casing;
pub use decimal::{decimal_strings, decimals};
pub(crate) use lowerer::{Lowerer, lower_ascii};
pub use number::{JavaDouble, JavaFloat};
pub use pattern::JavaPattern;
pub(crate) use pattern::{Class, ClassRun};
pub use random::JavaRandom;
