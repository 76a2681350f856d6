//! Java's habits, which Spark's answers depend on. Not part of the stable API.

mod casing;
mod decimal;
mod lowerer;
pub(crate) mod murmur3;
mod pattern;
mod random;

pub use crate::number_text::{JavaDouble, JavaFloat};
pub(crate) use casing::Casing;
pub use decimal::{decimal_strings, decimals};
pub(crate) use lowerer::{Lowerer, lower_ascii};
pub use pattern::JavaPattern;
pub(crate) use pattern::{Class, ClassRun};
pub use random::JavaRandom;
