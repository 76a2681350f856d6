//! The columns that exist at one point of a pipeline, by name.

use std::collections::HashMap;

use crate::contract::{Column, Kind};
use crate::suggest::did_you_mean;
use crate::{Error, ErrorKind, Result};

/// The columns that a stage may read.
#[derive(Debug, Clone, Default)]
pub(crate) struct Available {
    columns: Vec<Entry>,
    /// Positions in `columns`, by name in lower case.
    by_name: HashMap<String, Vec<usize>>,
    /// For an output that was not written, the input whose absence is the reason.
    passed_over: HashMap<String, String>,
}

#[derive(Debug, Clone)]
pub(crate) struct Entry {
    pub(crate) name: String,
    pub(crate) kind: Kind,
    pub(crate) slot: usize,
}

impl Available {
    /// A stage's inputs, each once.
    pub(crate) fn of(inputs: &[Column]) -> Self {
        let mut available = Self::default();
        for (slot, input) in inputs.iter().enumerate() {
            let entry =
                Entry { name: input.name().into(), kind: Kind::of(input.data_type()), slot };
            // The only error is that of a name that is there already.
            let _ = available.write(entry, 0);
        }
        available
    }

    /// Each column's name and kind, in order.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (&str, Kind)> {
        self.columns.iter().map(|entry| (&entry.name[..], entry.kind))
    }

    /// Whether a column has this name, in any letter case.
    pub(crate) fn contains(&self, name: &str) -> bool {
        !self.alike(name).is_empty()
    }

    /// The kind of the column that `name` resolves to.
    pub(crate) fn kind(&self, name: &str) -> Result<Kind> {
        self.find(name).map(|entry| entry.kind)
    }

    /// The column with this name, or else the only one that has it in another letter case.
    pub(crate) fn find(&self, name: &str) -> Result<&Entry> {
        self.position(name).map(|at| &self.columns[at])
    }

    /// The place among [`iter`](Self::iter) of the column that `name` resolves to.
    pub(crate) fn position(&self, name: &str) -> Result<usize> {
        let alike = self.alike(name);
        let exact: Vec<usize> =
            alike.iter().copied().filter(|at| self.columns[*at].name == name).collect();
        let missing = |problem| Error::new(ErrorKind::MissingColumn, problem).with_column(name);
        match (&exact[..], alike) {
            ([at], _) | ([], [at]) => Ok(*at),
            (_, []) => {
                Err(missing("no such column").with_remedy(match self.passed_over.get(name) {
                    Some(input) => {
                        format!("Add the column {input:?}, from which an earlier stage makes it")
                    }
                    None => {
                        did_you_mean(name, self.iter().map(|(name, _)| name), "The columns are")
                    }
                }))
            }
            _ => Err(missing("several columns have this name")
                .with_remedy("Rename all but one, or match one's letter case")),
        }
    }

    pub(crate) fn slots(&self) -> impl Iterator<Item = usize> {
        self.columns.iter().map(|entry| entry.slot)
    }

    pub(crate) fn push(&mut self, entry: Entry) {
        self.by_name.entry(entry.name.to_lowercase()).or_default().push(self.columns.len());
        self.columns.push(entry);
    }

    /// Adds a stage's output. It may take the place of a column whose slot is below `replaceable`.
    pub(crate) fn write(&mut self, entry: Entry, replaceable: usize) -> Result<()> {
        match self
            .alike(&entry.name)
            .iter()
            .copied()
            .find(|at| self.columns[*at].name == entry.name)
        {
            None => self.push(entry),
            Some(at) if self.columns[at].slot < replaceable => self.columns[at] = entry,
            Some(_) => {
                return Err(Error::new(
                    ErrorKind::DuplicateColumn,
                    "the output column exists already",
                )
                .with_column(entry.name)
                .with_remedy("Give the output another name"));
            }
        }
        Ok(())
    }

    pub(crate) fn pass_over(&mut self, outputs: Vec<(String, String)>) {
        self.passed_over.extend(outputs);
    }

    /// The name as its column spells it, or as it is given if there is no one such column.
    pub(crate) fn spelling<'a>(&'a self, name: &'a str) -> &'a str {
        self.find(name).map_or(name, |entry| &entry.name)
    }

    fn alike(&self, name: &str) -> &[usize] {
        self.by_name.get(&name.to_lowercase()).map_or(&[], Vec::as_slice)
    }
}
