//! From [`Vectors`] to the Arrow layouts.

use std::sync::Arc;

use arrow_array::{
    ArrayRef, FixedSizeListArray, Float64Array, Int8Array, Int32Array, ListArray, StructArray,
};
use arrow_buffer::{NullBuffer, OffsetBuffer, ScalarBuffer};
use arrow_schema::{DataType, Fields};
use featherwork_metadata::VectorLayout;

use super::sparse_rows::offsets_from_lengths;
use super::{VectorRow, Vectors};
use crate::{Error, ErrorKind, Result};

impl Vectors {
    /// The vectors as an Arrow array in their own layout, sharing their buffers.
    pub fn to_array(&self) -> ArrayRef {
        let values = Arc::new(Float64Array::new(self.values().clone(), None));
        let nulls = self.nulls().cloned();
        match (self, self.shape().layout().data_type(self.size())) {
            (Self::Sparse(sparse), DataType::List(item)) => {
                let indices = Arc::new(Int32Array::new(sparse.indices().clone(), None));
                let entries =
                    StructArray::new(members(item.data_type()), vec![indices, values], None);
                Arc::new(ListArray::new(
                    item,
                    offset_buffer(sparse.offsets()),
                    Arc::new(entries),
                    nulls,
                ))
            }
            (_, DataType::FixedSizeList(item, size)) => Arc::new(
                FixedSizeListArray::try_new_with_length(item, size, values, nulls, self.len())
                    .expect("a matrix has a value for each slot"),
            ),
            _ => unreachable!("the layouts are lists"),
        }
    }

    /// The vectors as an Arrow array in `layout`. In Spark's, each row stays as it is held here.
    pub fn to_layout(&self, layout: VectorLayout) -> Result<ArrayRef> {
        match layout {
            VectorLayout::Dense => Ok(Self::Dense(self.to_dense()?).to_array()),
            VectorLayout::Sparse => Ok(Self::Sparse(self.to_sparse()?).to_array()),
            VectorLayout::Spark => self.to_spark(false),
            other => Err(Error::new(ErrorKind::Unsupported, "an unknown layout").with_value(other)),
        }
    }

    /// The vectors in Spark's layout, with each row dense or sparse by the rule of Spark's
    /// `VectorAssembler`: sparse, and with no zeros, when that takes less memory.
    ///
    /// It matters to XGBoost, which reads an absent entry as missing and a stored zero as zero.
    pub fn to_compressed_spark(&self) -> Result<ArrayRef> {
        self.to_spark(true)
    }

    fn to_spark(&self, compress: bool) -> Result<ArrayRef> {
        let written_sparse = |row: VectorRow<'_>| {
            if compress { row.is_smaller_sparse() } else { row.indices().is_some() }
        };
        let layout_of = |at: usize| {
            let row = self.row(at);
            match self.is_valid(at) {
                false => (false, 0),
                true if !written_sparse(row) => (false, row.size()),
                true if compress => (true, row.values().iter().filter(|it| **it != 0.0).count()),
                true => (true, row.values().len()),
            }
        };
        let (sparse_rows, lengths): (Vec<_>, Vec<_>) = (0..self.len()).map(layout_of).unzip();
        let index_lengths =
            lengths.iter().zip(&sparse_rows).map(|(len, sparse)| len * usize::from(*sparse));
        let index_ends = offsets_from_lengths(index_lengths)?;
        let value_ends = offsets_from_lengths(lengths.iter().copied())?;
        let mut indices = reserved(index_ends[self.len()] as usize)?;
        let mut values = reserved(value_ends[self.len()] as usize)?;
        for (at, &sparse) in sparse_rows.iter().enumerate() {
            let (row, start) = (self.row(at), values.len());
            if sparse {
                row.for_each_entry(|slot, value| {
                    if !compress || value != 0.0 {
                        indices.push(slot as i32);
                        values.push(value);
                    }
                });
            } else if self.is_valid(at) {
                values.resize(start + row.size(), 0.0);
                row.for_each_entry(|slot, value| values[start + slot] = value);
            }
        }
        let fields = members(&VectorLayout::Spark.data_type(self.size()));
        let list = |member: usize, offsets, items: ArrayRef, nulls| -> ArrayRef {
            let DataType::List(item) = fields[member].data_type() else {
                unreachable!("indices and values are lists")
            };
            Arc::new(ListArray::new(item.clone(), offset_buffer(&offsets), items, nulls))
        };
        let has_indices = Some(NullBuffer::from(&sparse_rows[..]));
        let columns: Vec<ArrayRef> = vec![
            Arc::new(Int8Array::from_iter_values(
                sparse_rows.iter().map(|sparse| i8::from(!sparse)),
            )),
            Arc::new(Int32Array::new(
                vec![self.size() as i32; self.len()].into(),
                has_indices.clone(),
            )),
            list(2, index_ends, Arc::new(Int32Array::from(indices)), has_indices),
            list(3, value_ends, Arc::new(Float64Array::from(values)), None),
        ];
        Ok(Arc::new(StructArray::try_new(fields, columns, self.nulls().cloned())?))
    }
}

fn reserved<T>(len: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    items.try_reserve_exact(len).map_err(|_| {
        let problem = format!("{len} values in Spark's layout do not fit in memory");
        Error::new(ErrorKind::TooLarge, problem).with_remedy("Pass smaller batches")
    })?;
    Ok(items)
}

fn members(data_type: &DataType) -> Fields {
    match data_type {
        DataType::Struct(fields) => fields.clone(),
        _ => unreachable!("asked only of structs"),
    }
}

/// Checking the offsets again would take a third of the time of `one_hot`.
#[allow(unsafe_code)]
fn offset_buffer(offsets: &ScalarBuffer<i32>) -> OffsetBuffer<i32> {
    debug_assert!(offsets.first() == Some(&0) && offsets.is_sorted());
    // SAFETY: they are those of `SparseVectors` or of `offsets_from_lengths`, which both ascend
    // from zero.
    unsafe { OffsetBuffer::new_unchecked(offsets.clone()) }
}
