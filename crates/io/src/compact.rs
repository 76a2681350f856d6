//! Freeing a batch of the bytes that it shares with others.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::ByteViewType;
use arrow_array::{
    Array, ArrayRef, GenericByteViewArray, RecordBatch, RecordBatchOptions, UInt64Array, make_array,
};
use arrow_cast::cast;
use arrow_schema::DataType;
use arrow_select::dictionary::garbage_collect_any_dictionary;
use arrow_select::take::take;

use crate::Result;

/// A dictionary up to this size keeps its unused values, which may be the levels of a factor.
const SMALL_DICTIONARY_BYTES: usize = 16 << 10;

/// `batch`, with the same schema and values, without the data that only other rows refer to.
///
/// A slice of string views, list views or a dictionary keeps all the data of the array that it was
/// cut from, and Arrow's IPC format writes all of it with each slice. This drops that data, at any
/// depth. Other columns are not copied.
///
/// ```
/// use std::sync::Arc;
///
/// use arrow_array::{RecordBatch, StringViewArray};
///
/// let text = StringViewArray::from_iter_values((0..10_000).map(|row| format!("{row:>100}")));
/// let row = RecordBatch::try_from_iter([("text", Arc::new(text) as _)])?.slice(7, 1);
///
/// let compact = featherwork_io::compact(&row)?;
/// assert_eq!(compact, row);
/// assert!(compact.get_array_memory_size() * 50 < row.get_array_memory_size());
/// # Ok::<(), featherwork_io::Error>(())
/// ```
pub fn compact(batch: &RecordBatch) -> Result<RecordBatch> {
    let columns = batch.columns().iter().map(compact_array).collect::<Result<_>>()?;
    let options = RecordBatchOptions::new().with_row_count(Some(batch.num_rows()));
    Ok(RecordBatch::try_new_with_options(batch.schema(), columns, &options)?)
}

pub(crate) fn compact_array(array: &ArrayRef) -> Result<ArrayRef> {
    Ok(match array.data_type() {
        data_type if !may_share(data_type) => array.clone(),
        DataType::Utf8View => compact_views(array.as_string_view()),
        DataType::BinaryView => compact_views(array.as_binary_view()),
        DataType::ListView(item) | DataType::LargeListView(item) => {
            let lists = cast(array, &DataType::LargeList(item.clone()))?;
            cast(&compact_array(&lists)?, array.data_type())?
        }
        DataType::Dictionary(..) => {
            let coded = array.as_any_dictionary();
            if coded.values().to_data().get_buffer_memory_size() <= SMALL_DICTIONARY_BYTES {
                return Ok(array.clone());
            }
            let used = garbage_collect_any_dictionary(coded)?;
            let used = used.as_any_dictionary();
            used.with_values(compact_array(used.values())?)
        }
        DataType::Struct(_) | DataType::FixedSizeList(..) => with_compact_children(array)?,
        // A slice of these keeps its children whole, and `take` cuts them down.
        _ => {
            let rows = UInt64Array::from_iter_values(0..array.len() as u64);
            with_compact_children(&take(array, &rows, None)?)?
        }
    })
}

fn may_share(data_type: &DataType) -> bool {
    use DataType::*;
    match data_type {
        Utf8View | BinaryView | ListView(_) | LargeListView(_) | Dictionary(..) | Union(..) => true,
        List(item) | LargeList(item) | FixedSizeList(item, _) | Map(item, _) => {
            may_share(item.data_type())
        }
        RunEndEncoded(_, values) => may_share(values.data_type()),
        Struct(members) => members.iter().any(|member| may_share(member.data_type())),
        _ => false,
    }
}

fn with_compact_children(array: &ArrayRef) -> Result<ArrayRef> {
    let data = array.to_data();
    let children = (data.child_data().iter())
        .map(|child| Ok(compact_array(&make_array(child.clone()))?.to_data()))
        .collect::<Result<_>>()?;
    Ok(make_array(data.into_builder().child_data(children).build()?))
}

fn compact_views<T: ByteViewType + ?Sized>(views: &GenericByteViewArray<T>) -> ArrayRef {
    // The view under a null is arbitrary. `gc` would follow it, and a reader would refuse it.
    let is_stray = |row: usize| views.is_null(row) && views.views()[row] != 0;
    if views.null_count() > 0 && (0..views.len()).any(is_stray) {
        return Arc::new(views.iter().collect::<GenericByteViewArray<T>>());
    }
    let held: usize = views.data_buffers().iter().map(|buffer| buffer.len()).sum();
    Arc::new(if held > 2 * views.total_buffer_bytes_used() { views.gc() } else { views.clone() })
}
