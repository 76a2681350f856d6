//! What the kernels share with the other Featherwork crates. Not part of the stable API.

pub use crate::column::bits::{GROUP, bits_of, fill_nulls, ones, scatter};
pub use crate::column::few_values::FewValues;
pub use crate::column::groups::{for_each_group, groups_of, nulls_as_nan};
pub use crate::column::indices::index_below;
pub use crate::column::key_table::{ABSENT, Key, KeyTable, NumberTable};
pub use crate::column::labels::{LABEL_TILE, Labels, NumberKeys, NumberKind, category_key};
pub use crate::column::numbers::{Numbers, is_number, numbers, numbers_only};
pub(crate) use crate::column::sparse_rows::fill_sparse;
pub use crate::column::sparse_rows::{SparseWriter, build_sparse, offsets_from_lengths};
pub use crate::column::term_order::{Collation, sort_terms};
pub use crate::column::term_table::TermTable;
pub use crate::column::text::{Text, is_text};
pub use crate::column::tokens::Lists;
pub use crate::exec::*;
