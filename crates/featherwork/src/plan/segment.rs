//! The parts of a plan: runs of stages that add columns, and stages that replace the table.

use std::sync::Arc;

use arrow_array::{RecordBatch, RecordBatchOptions};
use arrow_schema::{FieldRef, Schema, SchemaRef};
use featherwork_kernels::support::run_tasks;
use featherwork_kernels::threads;

use super::graph::Graph;
use super::program::Program;
use crate::contract::{Column, TableStep};
use crate::source::{WAVE_BATCHES, next_wave};
use crate::{Batches, Error, ErrorKind, Result, Stage};

/// Stages that work row by row, with the columns that they give.
pub(super) struct ColumnSegment {
    pub(super) graph: Graph,
    pub(super) input: SchemaRef,
    pub(super) output: SchemaRef,
    /// The slot of each output column.
    pub(super) slots: Vec<usize>,
    program: Program,
}

impl ColumnSegment {
    /// Gives the columns in `slots`, each with the field that `field_of` returns for it.
    pub(super) fn new(
        graph: Graph,
        input: SchemaRef,
        slots: Vec<usize>,
        field_of: impl Fn(usize, &Column) -> FieldRef,
    ) -> Self {
        let fields =
            slots.iter().filter_map(|slot| Some(field_of(*slot, graph.columns[*slot].as_ref()?)));
        let output =
            Schema::new_with_metadata(fields.collect::<Vec<_>>(), input.metadata().clone());
        Self {
            program: Program::new(&graph, Some(&slots), &[]),
            output: Arc::new(output),
            graph,
            input,
            slots,
        }
    }

    pub(super) fn transform(&self, batch: &RecordBatch) -> Result<RecordBatch> {
        check_columns(batch, &self.input)?;
        let columns = self.program.inputs.iter().map(|at| Arc::clone(batch.column(*at)));
        let frame = self.program.run(columns, batch.num_rows(), &|_, _| Ok(()))?;
        let columns = self.slots.iter().map(|slot| frame.values(*slot).to_array()).collect();
        let options = RecordBatchOptions::new().with_row_count(Some(frame.rows));
        Ok(RecordBatch::try_new_with_options(Arc::clone(&self.output), columns, &options)?)
    }

    /// Transforms small batches side by side. Waves start at one batch and double, so that a reader
    /// that wants only the first rows makes little more be read.
    pub(super) fn stream(self: Arc<Self>, mut batches: Batches) -> Batches {
        let (mut most, mut rows, mut failed) = (1, 0, false);
        let waves = std::iter::from_fn(move || {
            if failed {
                return None;
            }
            let (wave, reading) = next_wave(&mut batches, most);
            // A first batch, which may be the only one, does not start the pool.
            let alone = wave.len() <= 1 || wave.len() < threads::available();
            if rows > 0 && !wave.is_empty() && threads::available() > 1 {
                most = (2 * most).min(WAVE_BATCHES);
            }
            let mut start = |batch: &RecordBatch| {
                rows += batch.num_rows();
                rows - batch.num_rows()
            };
            let tasks = wave.into_iter().map(|batch| (start(&batch), batch)).collect();
            let results = run_tasks(tasks, |(start, batch): (usize, RecordBatch)| {
                let transform =
                    || self.transform(&batch).map_err(|error| error.map_row(|row| start + row));
                Ok(if alone { transform() } else { threads::sequentially(transform) })
            });
            let mut results = results.unwrap_or_else(|error| vec![Err(error)]);
            results.extend(reading.err().map(Err));
            if let Some(at) = results.iter().position(Result::is_err) {
                results.truncate(at + 1);
                failed = true;
            }
            (!results.is_empty()).then_some(results)
        });
        Box::new(waves.flatten())
    }
}

/// A stage that replaces the table.
#[derive(Clone)]
pub(super) struct TableSegment {
    pub(super) stage: Stage,
    pub(super) position: usize,
    pub(super) step: TableStep,
}

impl TableSegment {
    pub(super) fn stream(&self, batches: Batches) -> Batches {
        let (stage, position) = (self.stage.clone(), self.position);
        let blame = move |error: Error| match (error.stage(), error.kind()) {
            (Some(_), _) | (_, ErrorKind::Cancelled) => error,
            _ => stage.blame(position, error),
        };
        match (self.step.run)(batches) {
            Ok(batches) => Box::new(batches.map(move |batch| batch.map_err(&blame))),
            Err(error) => Box::new(std::iter::once(Err(blame(error)))),
        }
    }
}

/// Refuses a batch whose columns are not those that were planned for.
pub(crate) fn check_columns(batch: &RecordBatch, planned: &SchemaRef) -> Result<()> {
    let (found, planned) = (batch.schema_ref().fields(), planned.fields());
    if std::ptr::eq(found.as_ptr(), planned.as_ptr()) {
        return Ok(());
    }
    let mismatch = |problem| {
        Error::new(ErrorKind::WrongType, problem).with_remedy("Plan again for the batch's schema")
    };
    if found.len() != planned.len() {
        return Err(mismatch(format!(
            "a batch has {} columns, where {} were planned for",
            found.len(),
            planned.len()
        )));
    }
    let differs =
        |(a, b): &(&FieldRef, &FieldRef)| a.name() != b.name() || a.data_type() != b.data_type();
    found.iter().zip(planned).find(differs).map_or(Ok(()), |(found, planned)| {
        let problem = format!(
            "planned as {}, but a batch has {:?} of type {}",
            planned.data_type(),
            found.name(),
            found.data_type()
        );
        Err(mismatch(problem).with_column(planned.name()))
    })
}
