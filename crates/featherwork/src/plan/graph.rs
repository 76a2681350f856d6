//! The flow of columns through a run of stages.
//!
//! Every column has a slot: first the input's, then each stage's outputs. Wiring numbers the slots
//! from names and kinds alone, so it needs no fitted stage. Planning then gives slots their fields.

use std::collections::BTreeMap;
use std::ops::Range;

use arrow_schema::Schema;
use featherwork_kernels::VectorShape;

use super::input::{Observed, by_name, input_column, needs_rows, supplied_shape};
use crate::contract::{Available, Column, Entry, Kind, Step};
use crate::{Error, ErrorKind, Result, Stage};

/// One stage, wired.
#[derive(Clone)]
pub(crate) struct Node {
    pub(crate) stage: Stage,
    pub(crate) position: usize,
    pub(crate) inputs: Vec<Input>,
    pub(crate) outputs: Range<usize>,
    pub(crate) drops_rows: bool,
    /// Whether the kind of an output is [unsettled](Kind::UNSETTLED).
    unsettled: bool,
    /// Once it is planned.
    pub(crate) step: Option<Step>,
}

/// A column that a stage reads.
#[derive(Debug, Clone)]
pub(crate) struct Input {
    pub(crate) name: String,
    pub(crate) slot: usize,
    as_vectors: bool,
    /// The shape to read it in, once it is planned and if it is read as vectors.
    pub(crate) shape: Option<VectorShape>,
}

impl Node {
    /// Names the stage and the column in an error from one of the stage's kernels.
    pub(crate) fn blame(&self, error: Error) -> Error {
        let about_data = !matches!(
            error.kind(),
            ErrorKind::InvalidParameter | ErrorKind::Io | ErrorKind::Cancelled
        );
        let input = match (error.column(), error.input(), &self.inputs[..]) {
            (None, Some(at), inputs) => inputs.get(at),
            (None, None, [only]) if about_data => Some(only),
            _ => None,
        };
        let error = match input {
            Some(input) => error.with_column(&input.name),
            None => error,
        };
        self.stage.blame(self.position, error)
    }
}

#[derive(Clone)]
pub(crate) struct Graph {
    pub(crate) nodes: Vec<Node>,
    /// By slot, once planned.
    pub(crate) columns: Vec<Option<Column>>,
    /// The names of the slots.
    names: Vec<String>,
    /// For each input column, whether all its rows are null.
    only_nulls: Vec<bool>,
    /// The columns after the last stage.
    pub(crate) available: Available,
    /// What was wired, for wiring it again.
    schema: Schema,
    /// The kinds of the slots that were unsettled until their stages were planned.
    settled: BTreeMap<usize, Kind>,
}

impl Graph {
    /// Wires `stages`, of which the first is at `first` in its pipeline.
    pub(crate) fn wire(schema: &Schema, stages: &[Stage], first: usize) -> Result<Self> {
        Self::wire_settled(schema, stages, first, BTreeMap::new())
    }

    fn wire_settled(
        schema: &Schema,
        stages: &[Stage],
        first: usize,
        settled: BTreeMap<usize, Kind>,
    ) -> Result<Self> {
        let mut graph = Self {
            nodes: Vec::new(),
            columns: Vec::new(),
            names: Vec::new(),
            only_nulls: vec![false; schema.fields().len()],
            available: Available::default(),
            schema: schema.clone(),
            settled,
        };
        for (slot, field) in schema.fields().iter().enumerate() {
            graph.available.push(Entry {
                name: field.name().clone(),
                kind: Kind::of(field.data_type()),
                slot,
            });
            graph.names.push(field.name().clone());
        }
        for (stage, position) in stages.iter().zip(first..) {
            graph.add(schema, stage, position).map_err(|error| stage.blame(position, error))?;
        }
        graph.columns = vec![None; graph.names.len()];
        Ok(graph)
    }

    fn add(&mut self, schema: &Schema, stage: &Stage, position: usize) -> Result<()> {
        let wiring = stage.wiring(&self.available)?;
        let mut inputs = Vec::new();
        for (name, wanted) in wiring.inputs {
            let &Entry { kind, slot, .. } = self.available.find(&name)?;
            if !wanted.accepts(kind) {
                let found = schema
                    .fields()
                    .get(slot)
                    .map_or(kind.to_string(), |field| field.data_type().to_string());
                return Err(Error::new(
                    ErrorKind::WrongType,
                    format!("expected {wanted}, found {found}"),
                )
                .with_column(name)
                .with_remedy(remedy_for(wanted, kind)));
            }
            inputs.push(Input {
                name,
                slot,
                as_vectors: wanted.includes(Kind::VECTOR),
                shape: None,
            });
        }
        let (start, mut unsettled) = (self.names.len(), false);
        for (name, kind) in wiring.outputs {
            let kind = self.settled.get(&self.names.len()).copied().unwrap_or(kind);
            unsettled |= kind == Kind::UNSETTLED;
            let entry = Entry { name: name.clone(), kind, slot: self.names.len() };
            self.available.write(entry, if wiring.overwrites { start } else { 0 })?;
            self.names.push(name);
        }
        self.available.pass_over(wiring.passed_over);
        let outputs = start..self.names.len();
        self.nodes.push(Node {
            stage: stage.clone(),
            position,
            inputs,
            outputs,
            drops_rows: wiring.drops_rows,
            unsettled,
            step: None,
        });
        Ok(())
    }

    pub(crate) fn input_count(&self) -> usize {
        self.only_nulls.len()
    }

    /// The input columns that some stage reads, ascending.
    pub(crate) fn read_columns(&self) -> Vec<usize> {
        let slots = self.nodes.iter().flat_map(|node| &node.inputs).map(|input| input.slot);
        let mut columns: Vec<usize> = slots.filter(|slot| *slot < self.input_count()).collect();
        columns.sort_unstable();
        columns.dedup();
        columns
    }

    /// The input columns whose rows must be looked at to know their shape. With `all`, also those
    /// that no stage here reads.
    pub(crate) fn columns_to_observe(&self, schema: &Schema, all: bool) -> Vec<usize> {
        let columns = if all { (0..self.input_count()).collect() } else { self.read_columns() };
        columns.into_iter().filter(|at| needs_rows(schema.field(*at))).collect()
    }

    /// Gives the input's slots their columns. `observed` ascends by column.
    pub(crate) fn set_inputs(
        &mut self,
        schema: &Schema,
        observed: &[(usize, Observed)],
        fitted: Option<&Schema>,
    ) -> Result<()> {
        let (fitted, read) = (by_name(fitted), self.read_columns());
        for (slot, field) in schema.fields().iter().enumerate() {
            let seen = observed
                .binary_search_by_key(&slot, |(at, _)| *at)
                .map_or(Observed::Nothing, |at| observed[at].1);
            self.only_nulls[slot] = seen == Observed::Nulls;
            self.columns[slot] =
                Some(match input_column(field, seen, fitted.get(&field.name()[..]).copied()) {
                    Ok(column) => column,
                    // Malformed metadata matters only to a stage that reads the column.
                    Err(_) if read.binary_search(&slot).is_err() => {
                        Column::new(field.clone(), None)
                    }
                    Err(error) => {
                        let reads =
                            |node: &&Node| node.inputs.iter().any(|input| input.slot == slot);
                        return Err(self
                            .nodes
                            .iter()
                            .find(reads)
                            .into_iter()
                            .fold(error, |error, node| node.blame(error)));
                    }
                });
        }
        Ok(())
    }

    /// The inputs of a node, if they are all planned, with their shapes settled.
    pub(crate) fn inputs_of(&mut self, at: usize) -> Result<Option<Vec<Column>>> {
        let node = &mut self.nodes[at];
        let columns: Option<Vec<_>> =
            node.inputs.iter().map(|input| self.columns[input.slot].clone()).collect();
        let Some(mut columns) = columns else { return Ok(None) };
        let mut expected = node.stage.transformer().and_then(|stage| stage.input_size());
        for (input, column) in node.inputs.iter_mut().zip(&mut columns) {
            let expected = expected.take();
            if !input.as_vectors || !column.is_vector() {
                continue;
            }
            let fallback =
                expected.or((self.only_nulls.get(input.slot) == Some(&true)).then_some(0));
            let shape = column
                .known_shape()
                .or(fallback.map(|size| supplied_shape(column.data_type(), size)));
            let shape = shape.ok_or_else(unknown_size).and_then(|shape| {
                shape.expect_size(expected.unwrap_or(shape.size())).map(|()| shape)
            });
            input.shape = Some(shape.map_err(|error| {
                node.stage.blame(node.position, error.with_column(&input.name))
            })?);
            *column = column.clone().with_field(column.field().clone(), input.shape);
        }
        Ok(Some(columns))
    }

    /// Plans a fitted node whose inputs are planned, or reuses its `earlier` step.
    pub(crate) fn plan(
        &mut self,
        at: usize,
        inputs: &[Column],
        earlier: Option<Step>,
    ) -> Result<()> {
        let node = &mut self.nodes[at];
        let names: Vec<&str> =
            self.names[node.outputs.clone()].iter().map(String::as_str).collect();
        let step = earlier.map_or_else(|| node.stage.fitted()?.plan(inputs, &names), Ok);
        let step = step.map_err(|error| node.blame(error))?;
        debug_assert!(
            step.outputs.iter().map(Column::name).eq(names),
            "{:?} keeps to its wiring",
            node.stage
        );
        for (slot, column) in node.outputs.clone().zip(&step.outputs) {
            self.columns[slot] = Some(column.clone());
        }
        node.step = Some(step);
        if node.unsettled { self.settle(at) } else { Ok(()) }
    }

    /// Wires the nodes after `at` again, now that the kinds of its outputs are known.
    fn settle(&mut self, at: usize) -> Result<()> {
        let (outputs, mut settled) = (self.nodes[at].outputs.clone(), self.settled.clone());
        let planned = outputs.clone().zip(self.columns[outputs.clone()].iter().flatten());
        settled.extend(planned.map(|(slot, column)| (slot, Kind::of(column.data_type()))));
        let stages: Vec<Stage> = self.nodes.iter().map(|node| node.stage.clone()).collect();
        let mut again = Self::wire_settled(&self.schema, &stages, self.nodes[0].position, settled)?;
        again.nodes[..=at].clone_from_slice(&self.nodes[..=at]);
        again.columns[..outputs.end].clone_from_slice(&self.columns[..outputs.end]);
        *self = Self { only_nulls: std::mem::take(&mut self.only_nulls), ..again };
        Ok(())
    }

    /// Plans every node, all of which are fitted.
    pub(crate) fn plan_all(&mut self) -> Result<()> {
        (0..self.nodes.len()).try_for_each(|at| {
            let inputs = self.inputs_of(at)?.expect("the nodes before it are planned");
            self.plan(at, &inputs, None)
        })
    }
}

fn unknown_size() -> Error {
    Error::new(ErrorKind::Metadata, "the size of the vectors is not known")
        .with_remedy("Give it with a VectorSizeHint stage, or keep the column's field metadata, which some engines drop")
}

fn remedy_for(wanted: Kind, found: Kind) -> &'static str {
    if found.includes(Kind::TEXT) && wanted.includes(Kind::TOKENS) {
        "Split it with a Tokenizer first"
    } else if found.includes(Kind::TEXT) {
        "Index it with a StringIndexer first, or read it as numbers"
    } else if found.includes(Kind::NUMBER | Kind::BOOLEAN) && wanted.includes(Kind::VECTOR) {
        "Put it in a vector with a VectorAssembler first"
    } else {
        "Cast the column, or name another"
    }
}
