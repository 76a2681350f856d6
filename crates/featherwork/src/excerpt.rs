//! The part of a model that some columns need, found from names alone.
//!
//! An engine must be told which columns a function reads before it says what types they have.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use arrow_schema::{DataType, Field, FieldRef, Schema, SchemaRef};

use crate::contract::name::parts;
use crate::contract::{Available, Entry, Kind, Wiring, members};
use crate::{ErrorKind, PipelineModel, Plan, Result, Stage};

/// The stages that some columns depend on, and those that drop rows.
#[derive(Debug, Clone)]
pub struct Excerpt {
    /// Those stages, which can be planned for just the `inputs`.
    pub model: PipelineModel,
    /// The position of each in the whole model.
    pub positions: Vec<usize>,
    /// The columns that they read.
    pub inputs: SchemaRef,
    /// The place of each of those in the schema that was given.
    pub input_places: Vec<usize>,
    /// The name of each column that was asked for, and where it comes from.
    pub columns: Vec<(String, Origin)>,
    /// The position of the first stage that may drop rows.
    pub first_dropping: Option<usize>,
    /// For each input, the kinds that each stage which reads it takes.
    pub(crate) input_kinds: Vec<Vec<Kind>>,
}

/// Where a column comes from.
#[derive(Debug, Clone, PartialEq)]
pub enum Origin {
    /// It passes through, from this place in the schema that was given.
    Input(usize),
    /// A stage writes it. Only a plan knows its type, but it is of the same kind as this one.
    Stage(DataType),
}

impl Excerpt {
    /// What `columns` need, or else all the columns that the model gives for `schema`.
    ///
    /// With no schema, a column that a stage reads and none writes is taken to exist, with the type
    /// that it was fitted on or else one that the stage takes. A SQL statement is refused.
    pub fn new(
        model: &PipelineModel,
        columns: Option<&[String]>,
        schema: Option<&Schema>,
    ) -> Result<Self> {
        Self::find(model, columns, schema, false)
    }

    /// For rows that come with no schema. The inputs include those that a stage can do without, and
    /// those that are only asked for.
    pub(crate) fn for_rows(model: &PipelineModel, columns: Option<&[String]>) -> Result<Self> {
        Self::find(model, columns, None, true)
    }

    fn find(
        model: &PipelineModel,
        columns: Option<&[String]>,
        schema: Option<&Schema>,
        for_rows: bool,
    ) -> Result<Self> {
        model.check_partitionable()?;
        let mut wanted: HashSet<String> = columns.into_iter().flatten().cloned().collect();
        loop {
            let mut walk = Walk { for_rows, ..Walk::start(model, schema, &wanted) };
            for (position, stage) in model.stages().iter().enumerate() {
                walk.add(stage).map_err(|error| stage.blame(position, error))?;
            }
            let (passed_over, known) = (std::mem::take(&mut walk.passed_over), wanted.len());
            let excerpt = walk.finish(columns)?;
            // What was taken for an input may be an output that a stage passed over.
            let inputs = excerpt.inputs.fields().iter().map(|field| field.name());
            wanted.extend(inputs.filter(|name| passed_over.contains(*name)).cloned());
            if wanted.len() == known {
                return Ok(excerpt);
            }
        }
    }
}

impl PipelineModel {
    /// Its [plan](Plan::explain) for the columns that it was fitted on, to give `columns` or else
    /// all. A model that Spark saved is planned for the types that its stages take.
    pub fn explain(&self, columns: Option<&[String]>) -> Result<String> {
        let plan = self.plan_unseen()?;
        Ok(columns.map_or(Ok(plan.clone()), |columns| plan.select(columns))?.explain())
    }

    /// Its plan with no data at hand.
    pub(crate) fn plan_unseen(&self) -> Result<Plan> {
        match self.input_schema() {
            Some(schema) => self.plan(schema),
            None => self.plan(&Excerpt::for_rows(self, None)?.inputs),
        }
    }
}

struct Walk<'a> {
    model: &'a PipelineModel,
    assumes_inputs: bool,
    for_rows: bool,
    /// Outputs that are needed. An indexer or a formula writes some only if their input exists.
    wanted: &'a HashSet<String>,
    passed_over: HashSet<String>,
    fitted: HashMap<String, &'a Field>,
    available: Available,
    inputs: Vec<FieldRef>,
    slots: Vec<(String, Origin)>,
    stages: Vec<Wired>,
    /// By the place of an input, what its readers take.
    kinds: HashMap<usize, Vec<Kind>>,
}

struct Wired {
    inputs: Vec<usize>,
    outputs: std::ops::Range<usize>,
    drops_rows: bool,
}

impl<'a> Walk<'a> {
    fn start(
        model: &'a PipelineModel,
        schema: Option<&Schema>,
        wanted: &'a HashSet<String>,
    ) -> Self {
        let fitted = || model.input_schema().into_iter().flat_map(|schema| schema.fields().iter());
        // A name can lead to a member only if its struct is known from the start.
        let structs = || fitted().filter(|field| members(field.data_type()).is_some()).cloned();
        let known = schema.map_or_else(|| structs().collect(), |schema| schema.fields().clone());
        let slot =
            |(place, field): (usize, &FieldRef)| (field.name().clone(), Origin::Input(place));
        Self {
            model,
            assumes_inputs: schema.is_none(),
            for_rows: false,
            kinds: HashMap::new(),
            wanted,
            passed_over: HashSet::new(),
            fitted: fitted().map(|field| (field.name().clone(), &**field)).collect(),
            available: Available::of_fields(&known),
            inputs: known.to_vec(),
            slots: known.iter().enumerate().map(slot).collect(),
            stages: Vec::new(),
        }
    }

    /// Returns whether the column was lacking, and is now taken to exist.
    fn assume(&mut self, name: &str, kind: Kind) -> bool {
        if !self.assumes_inputs || self.available.contains(name) {
            return false;
        }
        let parts = parts(name).filter(|parts| parts.len() == 1);
        let name = parts.as_ref().map_or(name, |parts| &parts[0]);
        let alike = |field: &&&Field| field.name().to_lowercase() == name.to_lowercase();
        let fitted = self.fitted.get(name).or_else(|| self.fitted.values().find(alike));
        // A column of nulls passes for numbers and for text.
        let scalar = kind.includes(Kind::NUMBER | Kind::TEXT);
        let data_type = if scalar { DataType::Null } else { example(kind) };
        let field = fitted.map_or_else(|| Field::new(name, data_type, true), |&f| f.clone());
        let (name, kind) = (field.name().clone(), Kind::of(field.data_type()));
        let entry = Entry { name: name.clone(), kind, slot: self.slots.len() };
        self.slots.push((name, Origin::Input(self.inputs.len())));
        self.inputs.push(field.into());
        self.available.write(entry, 0).is_ok()
    }

    fn wire(&mut self, stage: &Stage) -> Result<Wiring> {
        loop {
            match stage.wiring(&self.available) {
                Ok(wiring) => {
                    let mut changed = false;
                    for (output, input) in &wiring.passed_over {
                        changed |= (self.for_rows || self.wanted.contains(output))
                            && self.assume(input, Kind::TEXT);
                    }
                    if !changed {
                        return Ok(wiring);
                    }
                }
                Err(error) => {
                    let name = error.column().filter(|_| error.kind() == ErrorKind::MissingColumn);
                    if !name.is_some_and(|name| self.assume(name, Kind::NUMBER)) {
                        return Err(error);
                    }
                }
            }
        }
    }

    fn add(&mut self, stage: &Stage) -> Result<()> {
        let wiring = self.wire(stage)?;
        let mut inputs = Vec::new();
        for (name, kind) in &wiring.inputs {
            self.assume(name, *kind);
            let slot = self.available.resolve(name)?.slot;
            if let Origin::Input(place) = self.slots[slot].1 {
                self.kinds.entry(place).or_default().push(*kind);
            }
            inputs.push(slot);
        }
        let start = self.slots.len();
        for (name, kind) in wiring.outputs {
            let entry = Entry { name: name.clone(), kind, slot: self.slots.len() };
            self.available.write(entry, if wiring.overwrites { start } else { 0 })?;
            self.slots.push((name, Origin::Stage(example(kind))));
        }
        self.passed_over.extend(wiring.passed_over.iter().map(|(output, _)| output.clone()));
        self.available.pass_over(wiring.passed_over);
        let outputs = start..self.slots.len();
        self.stages.push(Wired { inputs, outputs, drops_rows: wiring.drops_rows });
        Ok(())
    }

    fn finish(self, columns: Option<&[String]>) -> Result<Excerpt> {
        let slot_of = |name: &String| Ok(self.available.find(name)?.slot);
        let slots: Vec<usize> = match columns {
            Some(columns) => columns.iter().map(slot_of).collect::<Result<_>>()?,
            None => self.available.slots().collect(),
        };
        let mut needed = vec![false; self.slots.len()];
        for slot in &slots {
            needed[*slot] = self.for_rows && columns.is_some()
                || matches!(self.slots[*slot].1, Origin::Stage(_));
        }
        let mut positions = Vec::new();
        for (position, stage) in self.stages.iter().enumerate().rev() {
            if stage.drops_rows || needed[stage.outputs.clone()].contains(&true) {
                stage.inputs.iter().for_each(|slot| needed[*slot] = true);
                positions.push(position);
            }
        }
        positions.reverse();
        let place = |((_, origin), needed): (&(String, Origin), bool)| match origin {
            Origin::Input(place) if needed => Some(*place),
            _ => None,
        };
        let input_places: Vec<usize> = self.slots.iter().zip(needed).filter_map(place).collect();
        let stages = positions.iter().map(|position| self.model.stages()[*position].clone());
        let mut model = PipelineModel::try_new(stages)?;
        if let Some(schema) = self.model.input_schema() {
            model = model.with_input_schema(Arc::clone(schema));
        }
        Ok(Excerpt {
            model,
            positions,
            inputs: Arc::new(Schema::new(self.inputs).project(&input_places)?),
            input_kinds: input_places
                .iter()
                .map(|at| self.kinds.get(at).cloned().unwrap_or_default())
                .collect(),
            input_places,
            columns: slots.iter().map(|slot| self.slots[*slot].clone()).collect(),
            first_dropping: self.stages.iter().position(|stage| stage.drops_rows),
        })
    }
}

/// A type of this kind.
fn example(kind: Kind) -> DataType {
    let list = |item| DataType::new_list(item, true);
    let types = [DataType::Float64, DataType::Utf8, list(DataType::Utf8)];
    let found = types.into_iter().find(|data_type| kind.accepts(Kind::of(data_type)));
    found.unwrap_or_else(|| list(DataType::Float64))
}
