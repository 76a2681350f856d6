//! Parquet, with a task for each row group.

use std::fs::File;
use std::path::PathBuf;
use std::sync::Arc;

use arrow_schema::{DataType, Schema, SchemaRef};
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{
    ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReaderBuilder,
};
use parquet::basic::Encoding;
use parquet::file::metadata::RowGroupMetaData;

use super::shared_schema::{any_value, placements, shared_schema};
use super::{
    BATCH_ROWS, BATCH_VALUES, Opened, Part, Parts, Placement, Stream, Task, deferred, guarded,
    int96, not_in_format,
};
use crate::fault::{InFile, damaged, decoding};
use crate::format::{PARQUET_MAGIC, first_bytes};
use crate::{Result, spark};

#[derive(Clone)]
struct ParquetParts(Vec<(PathBuf, ArrowReaderMetadata, Placement)>);

pub(super) fn open(parts: &[Part]) -> Result<Opened> {
    let load = |part: &Part| decoding(|| footer(part)).in_file(&part.name);
    let footers = int96::with_units(parts, parts.iter().map(load).collect::<Result<_>>()?)?;
    let schemas: Vec<SchemaRef> = footers.iter().map(|footer| footer.schema().clone()).collect();
    let placements = placements(parts, &schemas)?;

    let groups = footers.iter().flat_map(|footer| footer.metadata().row_groups());
    let rows = groups.fold(0usize, |rows, group| rows.saturating_add(group.num_rows() as usize));
    let files = parts.iter().zip(footers).zip(placements.clone());
    let files = files.map(|((part, footer), placement)| (part.path.clone(), footer, placement));
    let files = ParquetParts(files.collect());

    let schema = shared_schema(parts, &schemas, &placements, |part, column| {
        let groups = 0..files.0[part].1.metadata().num_row_groups();
        any_value(groups.flat_map(|at| guarded(decoding(|| files.read_group(part, at, &[column])))))
    })?;
    let schema = spark::with_footer_attributes(&schema).in_file(&parts[0].name)?;
    Ok(Opened::new(Arc::new(schema), Some(rows), files))
}

fn footer(part: &Part) -> Result<ArrowReaderMetadata> {
    if !first_bytes(&part.path)?.starts_with(PARQUET_MAGIC) {
        return Err(not_in_format(part, "a Parquet"));
    }
    let footer = ArrowReaderMetadata::load(&File::open(&part.path)?, ArrowReaderOptions::new())
        .map_err(damaged)?;
    for column in footer.metadata().row_groups().iter().flat_map(|group| group.columns()) {
        let (start, length) = column.byte_range();
        if start.saturating_add(length) > part.bytes {
            return Err(damaged("a column lies past its end"));
        }
    }
    Ok(footer)
}

/// Whether a column is text, and every page of it holds keys into a dictionary.
fn is_coded_text(footer: &ArrowReaderMetadata, column: usize) -> bool {
    let stored = footer.parquet_schema();
    let leaf = (0..stored.num_columns()).find(|leaf| stored.get_column_root_idx(*leaf) == column);
    let is_coded = |group: &RowGroupMetaData| {
        leaf.and_then(|leaf| group.column(leaf).page_encoding_stats_mask()).is_some_and(|pages| {
            pages.is_only(Encoding::RLE_DICTIONARY) || pages.is_only(Encoding::PLAIN_DICTIONARY)
        })
    };
    footer.schema().field(column).data_type().is_string()
        && footer.metadata().row_groups().iter().all(is_coded)
}

/// The type of a column of text that is left undecoded.
pub(crate) fn coded_text() -> DataType {
    DataType::Dictionary(Box::new(DataType::Int32), Box::new(DataType::Utf8))
}

/// Fewer rows where they are wide, so that a batch stays at some megabytes.
fn batch_rows(group: &RowGroupMetaData, mask: &ProjectionMask) -> usize {
    let columns = group.columns().iter().enumerate().filter(|(at, _)| mask.leaf_included(*at));
    let words = columns.fold(0i64, |words, (_, column)| {
        let bytes = column.unencoded_byte_array_data_bytes().unwrap_or(column.uncompressed_size());
        words.saturating_add(column.num_values().max(bytes / 8))
    });
    let row_words = (words / group.num_rows().max(1)).max(1) as usize;
    (BATCH_VALUES / row_words).clamp(1, BATCH_ROWS)
}

impl Parts for ParquetParts {
    fn tasks(self: Arc<Self>, part: usize, columns: Arc<[usize]>) -> Result<Stream<Task>> {
        let groups = 0..self.0[part].1.metadata().num_row_groups();
        Ok(Box::new(groups.map(move |group| {
            let (parts, columns) = (self.clone(), columns.clone());
            Ok(deferred(move || parts.read_group(part, group, &columns)))
        })))
    }

    fn with_dictionaries(&self, columns: &[usize]) -> Option<(Arc<dyn Parts>, Vec<usize>)> {
        let mut columns = columns.to_vec();
        columns.retain(|at| {
            self.0.iter().all(|(_, footer, place)| is_coded_text(footer, place.0[*at]))
        });
        let mut parts = self.clone();
        for (_, footer, placement) in &mut parts.0 {
            let mut fields = footer.schema().fields().to_vec();
            for at in &columns {
                Arc::make_mut(&mut fields[placement.0[*at]]).set_data_type(coded_text());
            }
            let options = ArrowReaderOptions::new().with_schema(Arc::new(Schema::new(fields)));
            *footer = ArrowReaderMetadata::try_new(footer.metadata().clone(), options).ok()?;
        }
        Some((Arc::new(parts), columns))
    }
}

impl ParquetParts {
    fn read_group(&self, part: usize, group: usize, columns: &[usize]) -> Result<Task> {
        let (path, footer, placement) = &self.0[part];
        let (stored, arrange) = placement.project(columns);
        let mask = ProjectionMask::roots(footer.parquet_schema(), stored);
        let metadata = footer.metadata().row_group(group);
        let mut reader =
            ParquetRecordBatchReaderBuilder::new_with_metadata(File::open(path)?, footer.clone())
                .with_row_groups(vec![group])
                .with_batch_size(batch_rows(metadata, &mask))
                .with_projection(mask)
                .build()
                .map_err(damaged)?;
        let mut left = metadata.num_rows();
        Ok(Box::new(std::iter::from_fn(move || match reader.next() {
            Some(batch) => Some(batch.map_err(damaged).map(|batch| {
                left -= batch.num_rows() as i64;
                arrange(batch)
            })),
            None if std::mem::take(&mut left) == 0 => None,
            None => Some(Err(damaged("a row group has not the rows that the footer counts"))),
        })))
    }
}
