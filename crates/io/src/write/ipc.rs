//! The Arrow IPC file format, in which a column has one dictionary that may only grow.

use std::collections::HashMap;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef, RecordBatch, UInt64Array, make_array};
use arrow_cast::{CastOptions, cast, cast_with_options};
use arrow_ipc::writer::{DictionaryHandling, FileWriter, IpcWriteOptions};
use arrow_schema::{DataType, FieldRef, SchemaRef};
use arrow_select::concat::concat;
use arrow_select::take::take;

use super::{Sink, WriteSummary};
use crate::compact::{compact, compact_array};
use crate::read::Piece;
use crate::{AtomicFile, Error, ErrorKind, Result};

/// A column that is a dictionary of text stays one. Any other dictionary is written as its values.
pub(super) fn writable_type(data_type: &DataType) -> DataType {
    match data_type {
        DataType::Dictionary(_, values) if values.is_string() => data_type.clone(),
        _ => without_dictionaries(data_type),
    }
}

fn without_dictionaries(data_type: &DataType) -> DataType {
    let plain = |field: &FieldRef| {
        Arc::new(field.as_ref().clone().with_data_type(without_dictionaries(field.data_type())))
    };
    match data_type {
        DataType::Dictionary(_, values) => without_dictionaries(values),
        DataType::List(item) => DataType::List(plain(item)),
        DataType::LargeList(item) => DataType::LargeList(plain(item)),
        DataType::FixedSizeList(item, size) => DataType::FixedSizeList(plain(item), *size),
        DataType::Map(entries, sorted) => DataType::Map(plain(entries), *sorted),
        DataType::Struct(members) => DataType::Struct(members.iter().map(plain).collect()),
        other => other.clone(),
    }
}

/// The dictionary that a column has in the file so far.
#[derive(Default)]
struct Dictionary {
    values: Option<ArrayRef>,
    /// Filled in only once a batch comes with another dictionary.
    keys: HashMap<Option<String>, u64>,
}

impl Dictionary {
    /// `column` with keys into this dictionary, which is extended by the values that it lacks.
    fn adopt(&mut self, column: &ArrayRef) -> Result<ArrayRef> {
        let Some(column_parts) = column.as_any_dictionary_opt() else {
            return compact_array(column);
        };
        let incoming = column_parts.values();
        let values = self.values.get_or_insert_with(|| incoming.clone());
        if values.to_data().ptr_eq(&incoming.to_data()) || values == incoming {
            return Ok(column.clone());
        }
        let texts = |values: &dyn Array| -> Result<Vec<Option<String>>> {
            let values = cast(values, &DataType::LargeUtf8)?;
            Ok(values.as_string::<i64>().iter().map(|text| text.map(str::to_owned)).collect())
        };
        if self.keys.is_empty() {
            self.keys.extend(texts(values)?.into_iter().zip(0..));
        }
        let (mut added, mut new_keys) = (Vec::new(), Vec::new());
        for (text, at) in texts(incoming)?.into_iter().zip(0u64..) {
            new_keys.push(*self.keys.entry(text).or_insert_with(|| {
                added.push(at);
                (values.len() + added.len() - 1) as u64
            }));
        }
        if !added.is_empty() {
            let added = compact_array(&take(incoming, &UInt64Array::from(added), None)?)?;
            *values = concat(&[values, &added])?;
        }
        let keys = take(&UInt64Array::from(new_keys), column_parts.keys(), None)?;
        let key_type = column_parts.keys().data_type();
        let exact = CastOptions { safe: false, ..CastOptions::default() };
        let keys = cast_with_options(&keys, key_type, &exact).map_err(|_| {
            let problem =
                format!("{} labels are too many for keys of type {key_type}", values.len());
            Error::new(ErrorKind::TooLarge, problem).with_remedy("Write another format")
        })?;
        let data = keys.to_data().into_builder().data_type(column.data_type().clone());
        Ok(make_array(data.child_data(vec![values.to_data()]).build()?))
    }
}

pub(super) struct IpcSink {
    file: FileWriter<AtomicFile>,
    dictionaries: Vec<Dictionary>,
    /// The first batch, until it is known whether others follow and may share its dictionaries.
    first: Option<RecordBatch>,
    started: bool,
}

impl IpcSink {
    pub(super) fn new(file: AtomicFile, schema: SchemaRef) -> Result<Self> {
        let options =
            IpcWriteOptions::default().with_dictionary_handling(DictionaryHandling::Delta);
        let file = FileWriter::try_new_with_options(file, &schema, options)?;
        Ok(Self {
            file,
            dictionaries: schema.fields().iter().map(|_| Dictionary::default()).collect(),
            first: None,
            started: false,
        })
    }

    fn encode(&mut self, batch: &RecordBatch) -> Result<()> {
        let adopt = |(at, dictionary): (usize, &mut Dictionary)| {
            let name = batch.schema_ref().field(at).name();
            dictionary.adopt(batch.column(at)).map_err(|error| error.with_column(name))
        };
        let columns = self.dictionaries.iter_mut().enumerate().map(adopt).collect::<Result<_>>()?;
        Ok(self
            .file
            .write(&Piece { rows: batch.num_rows(), columns }.into_batch(batch.schema())?)?)
    }
}

impl Sink for IpcSink {
    fn write(&mut self, batch: &RecordBatch) -> Result<()> {
        if !std::mem::replace(&mut self.started, true) {
            self.first = Some(batch.clone());
            return Ok(());
        }
        self.first.take().map_or(Ok(()), |first| self.encode(&first))?;
        self.encode(batch)
    }

    fn finish(mut self: Box<Self>, _: &mut WriteSummary) -> Result<AtomicFile> {
        self.first.take().map_or(Ok(()), |only| self.encode(&compact(&only)?))?;
        Ok(self.file.into_inner()?)
    }
}
