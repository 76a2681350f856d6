//! CSV, TSV, JSON Lines and LIBSVM. The rows of a batch are formatted in parallel.

use std::io::Write;
use std::sync::Arc;

use arrow_array::{Array, RecordBatch};
use arrow_json::WriterBuilder;
use arrow_json::writer::LineDelimited;
use arrow_schema::Schema;
use featherwork_kernels::Vectors;
use featherwork_kernels::java::JavaDouble;
use featherwork_kernels::support::{is_number, numbers, run_tasks, split_rows};

use super::cells::push;
use super::json::SparkEncoders;
use super::{Cells, Sink, WriteSummary};
use crate::packing::{Packer, Packing, packer};
use crate::read::scalars::Kinds;
use crate::{AtomicFile, Error, ErrorKind, Format, Result, VectorLayout};

/// Formatting a value costs about as much as copying this many.
const CELL_COST: usize = 64;

enum Output {
    Plain(AtomicFile),
    Packed(Box<dyn Packer<AtomicFile>>),
}

enum Lines {
    Delimited(Delimited),
    Json,
    Libsvm { label: usize, features: usize },
}

pub(super) struct TextSink {
    output: Output,
    lines: Lines,
    guarded_cells: usize,
}

impl TextSink {
    pub(super) fn new(
        file: AtomicFile,
        packing: Option<Packing>,
        schema: &Schema,
        format: Format,
        guard: bool,
    ) -> Result<Self> {
        let output = match packing {
            Some(packing) => Output::Packed(packer(file, packing)?),
            None => Output::Plain(file),
        };
        let lines = match format {
            Format::JsonLines => Lines::Json,
            Format::Libsvm => libsvm_columns(schema)?,
            Format::Tsv => Lines::Delimited(Delimited { delimiter: b'\t', guard }),
            _ => Lines::Delimited(Delimited { delimiter: b',', guard }),
        };
        let mut sink = Self { output, lines, guarded_cells: 0 };
        if let Lines::Delimited(delimited) = &sink.lines {
            sink.append(delimited.header(schema))?;
        }
        Ok(sink)
    }

    fn append(&mut self, block: Block) -> Result<()> {
        self.guarded_cells += block.guarded_cells;
        Ok(match &mut self.output {
            Output::Plain(file) => file.write_all(&block.bytes),
            Output::Packed(file) => file.write_all(&block.bytes),
        }?)
    }
}

impl Sink for TextSink {
    fn write(&mut self, batch: &RecordBatch) -> Result<()> {
        let cost = batch.num_rows() * batch.num_columns() * CELL_COST;
        let lines = &self.lines;
        let blocks = run_tasks(split_rows(batch.num_rows(), cost), |rows| {
            let part = batch.slice(rows.start, rows.len());
            let block = match lines {
                Lines::Delimited(delimited) => delimited.rows(&part),
                Lines::Json => json_rows(&part),
                Lines::Libsvm { label, features } => libsvm_rows(&part, *label, *features),
            };
            block.map_err(|error| error.map_row(|row| rows.start + row))
        })?;
        blocks.into_iter().try_for_each(|block| self.append(block))
    }

    fn finish(self: Box<Self>, summary: &mut WriteSummary) -> Result<AtomicFile> {
        summary.guarded_cells = self.guarded_cells;
        match self.output {
            Output::Plain(file) => Ok(file),
            Output::Packed(file) => Ok(file.end()?),
        }
    }
}

/// Whole lines.
#[derive(Default)]
struct Block {
    bytes: Vec<u8>,
    guarded_cells: usize,
}

struct Delimited {
    delimiter: u8,
    guard: bool,
}

impl Delimited {
    fn header(&self, schema: &Schema) -> Block {
        let mut block = Block::default();
        for (at, field) in schema.fields().iter().enumerate() {
            block.bytes.extend((at > 0).then_some(self.delimiter));
            self.push_text(field.name(), &mut block);
        }
        block.bytes.push(b'\n');
        block
    }

    fn rows(&self, batch: &RecordBatch) -> Result<Block> {
        let fields = batch.schema_ref().fields();
        let columns = fields.iter().zip(batch.columns()).map(|(field, array)| {
            Cells::try_new(field, array).map_err(|error| error.with_column(field.name()))
        });
        let mut columns = columns.collect::<Result<Vec<_>>>()?;
        let (mut block, mut cell) = (Block::default(), String::new());
        for row in 0..batch.num_rows() {
            // A row of bare delimiters would be read back as no row at all.
            if columns.iter().all(|column| column.is_null(row)) {
                block.bytes.extend_from_slice(b"\"\"");
            }
            for (at, (column, field)) in columns.iter_mut().zip(fields).enumerate() {
                block.bytes.extend((at > 0).then_some(self.delimiter));
                cell.clear();
                column.write(row, &mut cell).map_err(|error| error.with_column(field.name()))?;
                if field.data_type().is_numeric() || column.is_null(row) {
                    block.bytes.extend_from_slice(cell.as_bytes());
                } else {
                    self.push_text(&cell, &mut block);
                }
            }
            block.bytes.push(b'\n');
        }
        Ok(block)
    }

    fn push_text(&self, text: &str, block: &mut Block) {
        let guarded = self.guard && is_formula(text);
        // Semicolons and tabs are quoted too, for a spreadsheet that splits on them.
        let quoted = text.is_empty()
            || text.starts_with(' ')
            || text.ends_with(' ')
            || text.bytes().any(|byte| byte == self.delimiter || b"\"\n\r\t;".contains(&byte));
        block.guarded_cells += usize::from(guarded);
        block.bytes.extend(quoted.then_some(b'"'));
        block.bytes.extend(guarded.then_some(b'\''));
        for piece in text.split_inclusive('"') {
            block.bytes.extend_from_slice(piece.as_bytes());
            block.bytes.extend(piece.ends_with('"').then_some(b'"'));
        }
        block.bytes.extend(quoted.then_some(b'"'));
    }
}

/// Whether a spreadsheet would run the text. A signed number, or a sign alone, is harmless.
fn is_formula(text: &str) -> bool {
    match text.trim_ascii_start().as_bytes() {
        [b'=' | b'@', _, ..] => true,
        [b'+' | b'-', _, ..] => Kinds::of(text) == Kinds::TEXT,
        _ => text.starts_with(['\t', '\r']),
    }
}

fn json_rows(batch: &RecordBatch) -> Result<Block> {
    let mut block = Block::default();
    // Explicit nulls keep every column, in order, for whoever infers a schema from the file.
    WriterBuilder::new()
        .with_explicit_nulls(true)
        .with_encoder_factory(Arc::new(SparkEncoders))
        .build::<_, LineDelimited>(&mut block.bytes)
        .write(batch)?;
    Ok(block)
}

/// LIBSVM holds two columns. Others are not dropped unasked.
fn libsvm_columns(schema: &Schema) -> Result<Lines> {
    let fields = schema.fields();
    let label = fields.iter().position(|field| is_number(field.data_type()));
    let features = fields.iter().position(|field| VectorLayout::of(field.data_type()).is_some());
    match (label, features) {
        (Some(label), Some(features)) if fields.len() == 2 => Ok(Lines::Libsvm { label, features }),
        _ => {
            let problem = "LIBSVM holds one column of numbers and one of vectors, not these";
            Err(Error::new(ErrorKind::WrongType, problem)
                .with_value(fields.iter().map(|field| field.name()).collect::<Vec<_>>())
                .with_remedy("Choose the two with --select"))
        }
    }
}

fn libsvm_rows(batch: &RecordBatch, label: usize, features: usize) -> Result<Block> {
    let field = |at| batch.schema_ref().field(at);
    let labels = numbers(batch.column(label))?;
    let vectors = Vectors::from_column(field(features), batch.column(features))
        .map_err(|error| error.with_column(field(features).name()))?;
    let mut text = String::new();
    for row in 0..batch.num_rows() {
        if labels.is_null(row) || !vectors.is_valid(row) {
            let column = field(if labels.is_null(row) { label } else { features }).name();
            return Err(Error::new(ErrorKind::InvalidValue, "LIBSVM cannot hold a null")
                .with_column(column)
                .with_row(row));
        }
        push(&mut text, JavaDouble(labels.value(row)));
        vectors.row(row).for_each_nonzero(|slot, value| {
            push(&mut text, format_args!(" {}:{}", slot + 1, JavaDouble(value)));
        });
        text.push('\n');
    }
    Ok(Block { bytes: text.into_bytes(), guarded_cells: 0 })
}
