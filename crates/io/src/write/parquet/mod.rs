//! Parquet, with the columns of each batch encoded in parallel.

use arrow_array::RecordBatch;
use arrow_schema::SchemaRef;
use featherwork_kernels::support::run_tasks;
use featherwork_kernels::threads;
use parquet::arrow::arrow_writer::{ArrowColumnWriter, ArrowRowGroupWriterFactory, compute_leaves};
use parquet::arrow::{ArrowSchemaConverter, ArrowWriter};
use parquet::basic::Compression;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::SerializedFileWriter;

use super::{Sink, WriteSummary};
use crate::fault::from_parquet;
use crate::{AtomicFile, Error, ErrorKind, Result, spark};

/// A row group is held in memory until it reaches either of these.
const GROUP_ROWS: usize = 1 << 20;
const GROUP_BYTES: usize = 96 << 20;

/// Fewer cells than this are encoded sooner than threads would help.
const PARALLEL_CELLS: usize = 1 << 14;

pub(super) struct ParquetSink {
    file: SerializedFileWriter<AtomicFile>,
    factory: ArrowRowGroupWriterFactory,
    /// The number of Parquet columns that each Arrow column is made of.
    leaf_counts: Vec<usize>,
    /// The row group in progress.
    leaves: Vec<ArrowColumnWriter>,
    rows: usize,
}

impl ParquetSink {
    pub(super) fn new(file: AtomicFile, schema: SchemaRef, footer: Option<String>) -> Result<Self> {
        let unsupported = |error| from_parquet(error).with_kind(ErrorKind::Unsupported);
        let stored = ArrowSchemaConverter::new().convert(&schema).map_err(unsupported)?;
        let footer = footer.map(|footer| vec![KeyValue::new(spark::FOOTER_KEY.into(), footer)]);
        let mut properties = WriterProperties::builder()
            .set_compression(Compression::SNAPPY)
            .set_key_value_metadata(footer);
        let mut leaf_counts = vec![0; schema.fields().len()];
        for (at, leaf) in stored.columns().iter().enumerate() {
            leaf_counts[stored.get_column_root_idx(at)] += 1;
            // No query prunes by the least value in a vector.
            if leaf.max_rep_level() > 0 {
                properties = properties
                    .set_column_statistics_enabled(leaf.path().clone(), EnabledStatistics::None);
            }
        }
        let (file, factory) = ArrowWriter::try_new(file, schema, Some(properties.build()))
            .and_then(ArrowWriter::into_serialized_writer)
            .map_err(from_parquet)?;
        Ok(Self { file, factory, leaf_counts, leaves: Vec::new(), rows: 0 })
    }

    fn encode(&mut self, batch: &RecordBatch) -> Result<()> {
        let mut rest = &mut self.leaves[..];
        let mut tasks = Vec::new();
        for (at, count) in self.leaf_counts.iter().enumerate() {
            tasks.push((at, rest.split_off_mut(..*count).expect("a writer for each leaf")));
        }
        // The widest go first, so that none is left to run alone at the end.
        tasks.sort_by_key(|(at, _)| !batch.column(*at).data_type().is_nested());
        let encode = |(at, writers): (usize, &mut [ArrowColumnWriter])| {
            let field = batch.schema_ref().field(at);
            let named = |error| from_parquet(error).with_column(field.name());
            let leaves = compute_leaves(field, batch.column(at)).map_err(named)?;
            let write =
                |(writer, leaf): (&mut ArrowColumnWriter, _)| writer.write(&leaf).map_err(named);
            run_tasks(writers.iter_mut().zip(leaves).collect(), write)
        };
        sized(batch.num_rows() * batch.num_columns(), || run_tasks(tasks, encode)).map(drop)
    }

    fn flush_group(&mut self) -> Result<()> {
        let (leaves, rows) = (std::mem::take(&mut self.leaves), std::mem::take(&mut self.rows));
        if rows == 0 {
            return Ok(());
        }
        let close = |leaf: ArrowColumnWriter| leaf.close().map_err(from_parquet);
        let chunks = sized(rows * leaves.len(), || run_tasks(leaves, close))?;
        let mut group = self.file.next_row_group().map_err(from_parquet)?;
        for chunk in chunks {
            chunk.append_to_row_group(&mut group).map_err(from_parquet)?;
        }
        group.close().map(drop).map_err(from_parquet)
    }
}

fn sized<T>(cells: usize, work: impl FnOnce() -> T) -> T {
    if cells < PARALLEL_CELLS { threads::sequentially(work) } else { work() }
}

impl Sink for ParquetSink {
    fn write(&mut self, batch: &RecordBatch) -> Result<()> {
        if batch.num_columns() == 0 {
            return Err(Error::new(
                ErrorKind::Unsupported,
                "Parquet cannot hold rows with no columns",
            ));
        }
        if self.rows == 0 {
            let group = self.file.flushed_row_groups().len();
            self.leaves = self.factory.create_column_writers(group).map_err(from_parquet)?;
        }
        self.encode(batch)?;
        self.rows += batch.num_rows();
        let bytes: usize =
            self.leaves.iter().map(ArrowColumnWriter::get_estimated_total_bytes).sum();
        if self.rows >= GROUP_ROWS || bytes >= GROUP_BYTES {
            self.flush_group()?;
        }
        Ok(())
    }

    fn finish(mut self: Box<Self>, _: &mut WriteSummary) -> Result<AtomicFile> {
        self.flush_group()?;
        self.file.into_inner().map_err(from_parquet)
    }
}
