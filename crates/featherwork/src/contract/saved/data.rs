//! Writing and reading the tables of saved stages, in Spark's types.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, Int64Type};
use arrow_array::{
    Array, ArrayRef, ListArray, MapArray, RecordBatch, RecordBatchOptions, StringArray, StructArray,
};
use arrow_buffer::OffsetBuffer;
use arrow_cast::{CastOptions, cast_with_options};
use arrow_schema::{DataType, Field, Schema};
use featherwork_kernels::support::{Lists, Text};
use featherwork_kernels::{DenseVectors, VectorShape, Vectors};
use featherwork_metadata::{MLLIB_TYPES_KEY, VectorLayout};

use super::{consistent, damaged};
use crate::Result;

/// The most slots that a saved sparse vector may claim, since loading it makes it dense.
const MAX_CLAIMED_SIZE: usize = 1 << 24;

/// Lists of the given lengths over `items`. As in Spark, only lists of numbers hold no nulls.
pub(crate) fn list_of(
    items: ArrayRef,
    lengths: impl IntoIterator<Item = usize>,
) -> Result<ArrayRef> {
    let item = Field::new("element", items.data_type().clone(), !items.data_type().is_numeric());
    Ok(Arc::new(ListArray::try_new(
        Arc::new(item),
        OffsetBuffer::from_lengths(lengths),
        items,
        None,
    )?))
}

/// Spark's vectors, all of one size.
pub(crate) fn vectors_of<'a>(rows: impl Iterator<Item = &'a [f64]>) -> Result<ArrayRef> {
    let rows: Vec<&[f64]> = rows.collect();
    let size = rows.first().map_or(0, |row| row.len());
    let matrix = DenseVectors::try_new(rows.len(), size, rows.concat().into(), None)?;
    Vectors::from(matrix).to_layout(VectorLayout::Spark)
}

/// Maps of the given lengths over `keys` and `values`.
pub(crate) fn map_of(
    keys: ArrayRef,
    values: ArrayRef,
    lengths: impl IntoIterator<Item = usize>,
) -> Result<ArrayRef> {
    let key = Field::new("key", keys.data_type().clone(), false);
    let value = Field::new("value", values.data_type().clone(), !values.data_type().is_numeric());
    let entries = StructArray::try_new(vec![key, value].into(), vec![keys, values], None)?;
    let field = Arc::new(Field::new("key_value", entries.data_type().clone(), false));
    Ok(Arc::new(MapArray::try_new(
        field,
        OffsetBuffer::from_lengths(lengths),
        entries,
        None,
        false,
    )?))
}

/// A table that is being written. Most have one row, which the methods other than
/// [`column`](Self::column) assume.
#[derive(Default)]
pub(crate) struct Row {
    columns: Vec<(String, Result<ArrayRef>)>,
    old_api: bool,
}

impl Row {
    pub(crate) fn new() -> Self {
        Self::default()
    }

    pub(crate) fn column(self, name: &str, array: impl Array + 'static) -> Self {
        self.built(name, Ok(arrow_array::make_array(array.into_data())))
    }

    /// One list of all of `items`.
    pub(crate) fn list(self, name: &str, items: impl Array + 'static) -> Self {
        let len = items.len();
        self.built(name, list_of(arrow_array::make_array(items.into_data()), [len]))
    }

    /// One list of lists of strings.
    pub(crate) fn string_lists<'a>(
        self,
        name: &str,
        lists: impl ExactSizeIterator<Item = &'a [String]> + Clone,
    ) -> Self {
        let strings = StringArray::from_iter_values(lists.clone().flatten().collect::<Vec<_>>());
        let inner = list_of(Arc::new(strings), lists.clone().map(<[_]>::len));
        self.built(name, inner.and_then(|inner| list_of(inner, [lists.len()])))
    }

    /// One of Spark's vectors.
    pub(crate) fn vector(self, name: &str, values: &[f64]) -> Self {
        self.vectors(name, std::iter::once(values))
    }

    /// One of Spark's vectors in each row. They must be of one size.
    pub(crate) fn vectors<'a>(self, name: &str, rows: impl Iterator<Item = &'a [f64]>) -> Self {
        self.built(name, vectors_of(rows))
    }

    /// Has Spark read its vectors and matrices as the types of its older API.
    pub(crate) fn in_old_api(self) -> Self {
        Self { old_api: true, ..self }
    }

    /// Each row as a struct.
    pub(crate) fn into_structs(self) -> Result<ArrayRef> {
        Ok(Arc::new(StructArray::from(self.finish()?)))
    }

    pub(crate) fn built(mut self, name: &str, array: Result<ArrayRef>) -> Self {
        self.columns.push((name.to_owned(), array));
        self
    }

    pub(crate) fn finish(self) -> Result<RecordBatch> {
        let (mut fields, mut columns) = (Vec::new(), Vec::new());
        for (name, array) in self.columns {
            let array = array?;
            let mut field = Field::new(name, array.data_type().clone(), true);
            if self.old_api {
                field.metadata_mut().insert(MLLIB_TYPES_KEY, "true");
            }
            fields.push(field);
            columns.push(array);
        }
        let rows = RecordBatchOptions::new()
            .with_row_count(Some(columns.first().map_or(1, |first| first.len())));
        Ok(RecordBatch::try_new_with_options(Arc::new(Schema::new(fields)), columns, &rows)?)
    }
}

/// A table that is being read. Nothing in it is trusted.
#[derive(Clone, Copy)]
pub(crate) struct Data<'a> {
    table: &'a RecordBatch,
}

/// An array of saved values, with the name of its column for errors. It has no nulls.
pub(crate) struct Items<'a> {
    name: &'a str,
    array: ArrayRef,
}

impl<'a> Data<'a> {
    pub(super) fn new(table: &'a RecordBatch) -> Self {
        Self { table }
    }

    pub(crate) fn rows(self) -> usize {
        self.table.num_rows()
    }

    pub(crate) fn has(self, name: &str) -> bool {
        self.table.column_by_name(name).is_some()
    }

    /// A column's value in each row.
    pub(crate) fn column(self, name: &'a str) -> Result<Items<'a>> {
        Items::new(name, Arc::clone(self.with_nulls(name)?))
    }

    /// A column as it is, for the few in which Spark saves nulls.
    pub(crate) fn with_nulls(self, name: &str) -> Result<&'a ArrayRef> {
        let column = self.table.column_by_name(name);
        column.ok_or_else(|| damaged(format!("the stage's data has no {name:?}")))
    }

    /// The items of the list in a table of one row.
    pub(crate) fn list(self, name: &'a str) -> Result<Items<'a>> {
        self.column(name)?
            .lists()?
            .into_iter()
            .next()
            .ok_or_else(|| damaged("the stage's data has no rows"))
    }

    /// The slots of the vector in a table of one row.
    pub(crate) fn vector(self, name: &'a str) -> Result<Vec<f64>> {
        let first = self.column(name)?.vectors()?.into_iter().next();
        first.ok_or_else(|| damaged("the stage's data has no rows"))
    }

    /// Each row as a struct.
    pub(crate) fn structs(self) -> Items<'a> {
        Items { name: "the stage's data", array: Arc::new(StructArray::from(self.table.clone())) }
    }
}

impl<'a> Items<'a> {
    fn new(name: &'a str, array: ArrayRef) -> Result<Self> {
        consistent(array.logical_null_count() == 0, || format!("{name} holds a null"))?;
        Ok(Self { name, array })
    }

    /// The length of each list, and the items of all of them end to end.
    pub(crate) fn flattened(&self) -> Result<(Vec<usize>, Self)> {
        let lists = Lists::try_new(&self.array).map_err(|_| self.wrong_type("lists"))?;
        let lengths: Vec<usize> = (0..lists.len()).map(|at| lists.range(at).len()).collect();
        let start = if lengths.is_empty() { 0 } else { lists.range(0).start };
        let mut end = start;
        let in_order = (0..lists.len())
            .map(|at| lists.range(at))
            .all(|range| std::mem::replace(&mut end, range.end) == range.start);
        consistent(in_order, || format!("the lists of {} are not in order", self.name))?;
        Ok((lengths, Self::new(self.name, lists.items().slice(start, end - start))?))
    }

    fn wrong_type(&self, wanted: &str) -> crate::Error {
        damaged(format!("{} must hold {wanted}, not {}", self.name, self.array.data_type()))
    }

    fn cast(&self, allowed: bool, to: &DataType, wanted: &str) -> Result<ArrayRef> {
        let strict = CastOptions { safe: false, ..CastOptions::default() };
        allowed
            .then(|| cast_with_options(&self.array, to, &strict).ok())
            .flatten()
            .ok_or_else(|| self.wrong_type(wanted))
    }

    pub(crate) fn booleans(&self) -> Result<Vec<bool>> {
        let booleans = self.array.as_boolean_opt().ok_or_else(|| self.wrong_type("booleans"))?;
        Ok(booleans.values().iter().collect())
    }

    pub(crate) fn doubles(&self) -> Result<Vec<f64>> {
        let doubles =
            self.cast(self.array.data_type().is_numeric(), &DataType::Float64, "numbers")?;
        Ok(doubles.as_primitive::<Float64Type>().values().to_vec())
    }

    pub(crate) fn integers(&self) -> Result<Vec<i64>> {
        let integers =
            self.cast(self.array.data_type().is_integer(), &DataType::Int64, "integers")?;
        Ok(integers.as_primitive::<Int64Type>().values().to_vec())
    }

    /// Integers from 0 to `i32::MAX`.
    pub(crate) fn counts(&self) -> Result<Vec<usize>> {
        let count = |integer: i64| {
            let count = i32::try_from(integer).ok().and_then(|count| usize::try_from(count).ok());
            count.ok_or_else(|| {
                damaged(format!("{} is out of range", self.name)).with_value(integer)
            })
        };
        self.integers()?.into_iter().map(count).collect()
    }

    pub(crate) fn strings(&self) -> Result<Vec<String>> {
        let text = Text::try_new(&self.array).map_err(|_| self.wrong_type("strings"))?;
        Ok((0..text.len()).map(|at| text.value(at).to_owned()).collect())
    }

    /// The items of each list, or the entries of each map.
    pub(crate) fn lists(&self) -> Result<Vec<Self>> {
        if let Some(maps) = self.array.as_map_opt() {
            return (0..maps.len())
                .map(|at| Self::new(self.name, Arc::new(maps.value(at))))
                .collect();
        }
        let lists = Lists::try_new(&self.array).map_err(|_| self.wrong_type("lists"))?;
        let items = |range: std::ops::Range<usize>| {
            Self::new(self.name, lists.items().slice(range.start, range.len()))
        };
        (0..lists.len()).map(|at| items(lists.range(at))).collect()
    }

    /// The slots of each vector. They must be of one size.
    pub(crate) fn vectors(&self) -> Result<Vec<Vec<f64>>> {
        let read = |shape: Option<VectorShape>| {
            let shape = shape.ok_or_else(|| self.wrong_type("a vector"))?;
            let claimed = shape.size().saturating_mul(self.array.len());
            let vectors = Vectors::from_array(&self.array, shape)?;
            consistent(claimed - vectors.values().len().min(claimed) <= MAX_CLAIMED_SIZE, || {
                format!(
                    "sparse vectors claim {claimed} slots, past the limit of {MAX_CLAIMED_SIZE}"
                )
            })?;
            Ok((0..vectors.len()).map(|row| vectors.row(row).to_vec()).collect())
        };
        VectorShape::observe(&self.array)
            .and_then(read)
            .map_err(|error| damaged(format!("{}: {}", self.name, error.problem())))
    }

    /// Each item on its own.
    pub(crate) fn each(&self) -> impl Iterator<Item = Self> {
        (0..self.array.len()).map(|at| Self { name: self.name, array: self.array.slice(at, 1) })
    }

    /// Whether they are structs with a member of this name.
    pub(crate) fn has(&self, name: &str) -> bool {
        self.array.as_struct_opt().is_some_and(|members| members.column_by_name(name).is_some())
    }

    /// The member of each struct that has this name.
    pub(crate) fn named(&self, name: &'a str) -> Result<Self> {
        let member = self.array.as_struct_opt().and_then(|members| members.column_by_name(name));
        let member = member.ok_or_else(|| damaged(format!("{} has no {name:?}", self.name)))?;
        Self::new(name, Arc::clone(member))
    }

    /// A member of each struct. A map's entries have the key at 0 and the value at 1.
    pub(crate) fn member(&self, at: usize) -> Result<Self> {
        let member = self.array.as_struct_opt().and_then(|members| members.columns().get(at));
        Self::new(self.name, Arc::clone(member.ok_or_else(|| self.wrong_type("structs"))?))
    }
}
