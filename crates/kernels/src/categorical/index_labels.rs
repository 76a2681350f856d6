use arrow_array::{Array, Float64Array};
use arrow_buffer::{BooleanBuffer, NullBuffer};

use super::LabelIndex;
use crate::handle_invalid::invalid_row;
use crate::support::{Labels, Rows};
use crate::{Error, ErrorKind, HandleInvalid, Result};

/// The index of each row's label: `StringIndexerModel`.
///
/// Numbers are looked up as Spark prints them. A null and an unseen label are invalid, and
/// [`HandleInvalid::Keep`] gives them the index after the last label's. A dictionary's values are
/// looked up once each.
///
/// ```
/// use arrow_array::StringArray;
/// use featherwork_kernels::HandleInvalid;
/// use featherwork_kernels::categorical::{LabelIndex, index_labels};
///
/// let labels = LabelIndex::new(["a", "b"]);
/// let column = StringArray::from(vec!["b", "a", "z"]);
/// assert_eq!(index_labels(&column, &labels, HandleInvalid::Keep)?.values(), &[1.0, 0.0, 2.0]);
/// # Ok::<(), featherwork_kernels::Error>(())
/// ```
pub fn index_labels(
    array: &dyn Array,
    labels: &LabelIndex,
    handle_invalid: HandleInvalid,
) -> Result<Float64Array> {
    let (reader, unseen) = (labels.reader(array)?, labels.unseen());
    let indices = Rows::new(array.len(), 1).costing(4).fill(
        #[inline(always)]
        |rows, out: &mut [f64]| {
            reader.read(rows.clone(), out);
            if handle_invalid == HandleInvalid::Error
                && out.iter().fold(false, |any, index| any | (*index == unseen))
            {
                let seen = out.iter().take_while(|index| **index != unseen).count();
                return Err(refusal(array, rows.start + seen));
            }
            Ok(())
        },
    )?;
    let seen = || BooleanBuffer::collect_bool(indices.len(), |row| indices[row] != unseen);
    let nulls = (handle_invalid == HandleInvalid::Skip).then(|| NullBuffer::new(seen()));
    Ok(Float64Array::new(indices, nulls))
}

#[cold]
fn refusal(array: &dyn Array, row: usize) -> Error {
    match Labels::try_new(&array.slice(row, 1)).ok().and_then(|labels| labels.get(0)) {
        Some(label) => invalid_row(ErrorKind::UnseenValue, "unseen label", row).with_value(&*label),
        None => invalid_row(ErrorKind::InvalidValue, "the label is null", row),
    }
}
