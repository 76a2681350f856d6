//! What the kernels share with the other Featherwork crates. Not part of the stable API.

pub use crate::column::labels::Labels;
pub use crate::column::numbers::{Numbers, is_number, numbers, numbers_only};
pub(crate) use crate::column::sparse_rows::fill_sparse;
pub use crate::column::sparse_rows::{SparseWriter, build_sparse, offsets_from_lengths};
pub use crate::column::term_table::{ABSENT, TermTable};
pub use crate::column::text::{Text, is_text};
pub use crate::column::tokens::Lists;
pub use crate::exec::*;
