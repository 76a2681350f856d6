//! The saved form of a stage, which serves both the model file and Spark's folder.

mod data;
pub(crate) mod ipc;

use arrow_array::RecordBatch;

pub(crate) use data::{Data, Row, list_of, map_of};

use crate::contract::Json;
use crate::{Error, ErrorKind, Result};

/// A stage as Spark saves it: its class, its parameters and one small table.
#[derive(Debug, Clone)]
pub(crate) struct Saved {
    /// Without its package.
    pub(crate) class: String,
    /// The parameters that are set.
    pub(crate) params: Json,
    /// What Spark keeps beside the parameters in its metadata, such as a tree's `numClasses`.
    pub(crate) extra: Json,
    /// Spark's `data/` table. Columns whose names start with [`OURS`] hold what Spark does not save:
    /// they are left out of an export, so they must be optional.
    pub(crate) data: Option<RecordBatch>,
    /// The stages of the pipeline that Spark saves under `pipelineModel/`.
    pub(crate) children: Vec<Saved>,
    /// The major and minor version of the Spark that wrote it, or that it must claim on export.
    pub(crate) spark_version: Option<(u32, u32)>,
}

/// The prefix of a column of saved data that Spark does not have.
pub(crate) const OURS: &str = "featherwork.";

impl Saved {
    pub(crate) fn new(class: &str, params: Json) -> Self {
        Self {
            class: class.to_owned(),
            params,
            extra: Json::new(),
            data: None,
            children: Vec::new(),
            spark_version: None,
        }
    }

    pub(crate) fn set_data(&mut self, row: Row) -> Result<()> {
        self.data = Some(row.finish()?);
        Ok(())
    }

    /// The table, of any number of rows.
    pub(crate) fn table(&self) -> Result<Data<'_>> {
        self.data.as_ref().map(Data::new).ok_or_else(|| damaged("the stage's data is missing"))
    }

    /// The table, which must have one row.
    pub(crate) fn row(&self) -> Result<Data<'_>> {
        let data = self.table()?;
        consistent(data.rows() == 1, || {
            format!("the stage's data has {} rows, not one", data.rows())
        })?;
        Ok(data)
    }
}

#[cold]
pub(crate) fn damaged(problem: impl Into<String>) -> Error {
    Error::new(ErrorKind::InvalidModel, problem)
}

/// Refuses a saved model of which something does not hold.
pub(crate) fn consistent(holds: bool, problem: impl FnOnce() -> String) -> Result<()> {
    if holds { Ok(()) } else { Err(damaged(problem())) }
}

/// Refuses a saved model unless it has something for each of `wanted` columns or slots.
pub(crate) fn expect_len(what: &str, found: usize, wanted: usize) -> Result<()> {
    consistent(found == wanted, || format!("{what} has {found} items, where {wanted} are expected"))
}
