//! How far a fit has come.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use arrow_array::RecordBatch;
use arrow_schema::SchemaRef;
use featherwork::{Batches, Result, Source, Table};
use pyo3::prelude::*;

/// The most rows between two counts. It is a multiple of a fit's block, so no result changes.
const STEP: usize = 1 << 20;

#[derive(Clone, Default)]
pub(crate) struct Progress {
    scans: Arc<AtomicUsize>,
    /// The rows that the latest scan has read.
    rows: Arc<AtomicUsize>,
}

impl Progress {
    /// Counts `batches` as the next scan.
    pub(crate) fn counting(&self, batches: Batches) -> Batches {
        self.scans.fetch_add(1, Relaxed);
        self.rows.store(0, Relaxed);
        let rows = Arc::clone(&self.rows);
        Box::new(batches.inspect(move |batch| {
            rows.fetch_add(batch.as_ref().map_or(0, RecordBatch::num_rows), Relaxed);
        }))
    }

    /// `table`, with each of its scans counted.
    pub(crate) fn watching(&self, table: &Table) -> impl Source {
        let steps = |batch: &RecordBatch| {
            let step = |start: usize| batch.slice(start, STEP.min(batch.num_rows() - start));
            (0..batch.num_rows()).step_by(STEP).map(step).collect::<Vec<_>>()
        };
        let batches: Vec<_> = table.batches().iter().flat_map(steps).collect();
        Watched { table: Table::new(table.schema(), batches), progress: self.clone() }
    }

    /// A function that passes the counts to `report`, if there is one.
    pub(crate) fn reporting_to(
        &self,
        report: Option<&Py<PyAny>>,
    ) -> impl Fn(Python<'_>) -> PyResult<()> {
        move |py| {
            let counts = (self.scans.load(Relaxed), self.rows.load(Relaxed));
            report.map_or(Ok(()), |report| report.call1(py, counts).map(drop))
        }
    }
}

struct Watched {
    table: Table,
    progress: Progress,
}

impl Source for Watched {
    fn schema(&self) -> SchemaRef {
        self.table.schema()
    }

    fn scan(&self, columns: &[usize]) -> Result<Batches> {
        Ok(self.progress.counting(self.table.scan(columns)?))
    }
}
