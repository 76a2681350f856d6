//! Chains of per-slot operations, run tile by tile or on one row. Not part of the stable API.
//!
//! A stage describes itself to a [`ChainBuilder`], which follows each slot of each column through
//! the stages and records an operation for each thing that is done to it. An operation reads and
//! writes *lanes*: the values of one slot, for the rows of a tile. Joining and selecting slots only
//! renames lanes, and a one-hot block stays one lane of categories, with a table beside it.
//!
//! A [`Chain`] gives the bits that the stages' own kernels give, or else nothing: it gives up at a
//! row that a stage would refuse, and at a null vector. The caller then runs the kernels, so every
//! error comes from them.

mod batch;
mod builder;
mod gather;
mod op;
mod row;
mod scores;
mod symbol;
mod threads;
mod vectors;

use std::sync::Arc;

pub use builder::ChainBuilder;
pub use op::NULL;
use op::Op;
pub use row::{RowOutcome, RowScratch, Written};
pub use symbol::{Lane, Symbol};

use crate::categorical::LabelIndex;

/// The operations that compute some columns from others.
pub struct Chain {
    lanes: usize,
    reads: Vec<Read>,
    /// Each with the first lane that it writes, which comes after all that it reads.
    ops: Vec<(Lane, Op)>,
    outputs: Vec<Symbol>,
}

/// An input column, and the first of the lanes that it fills.
#[derive(Clone)]
pub struct Read {
    /// The column's position among the inputs.
    pub column: usize,
    /// What the lanes are to hold.
    pub reading: Reading,
    lane: Lane,
}

/// What is read from an input column.
#[derive(Clone)]
pub enum Reading {
    /// Its numbers, with [`NULL`] for a null.
    Number,
    /// The index of each label, or that of what is unseen.
    Label(Arc<LabelIndex>),
    /// Dense vectors of this size, a lane for each slot.
    Dense(usize),
}

impl Reading {
    fn width(&self) -> usize {
        match self {
            Self::Dense(size) => *size,
            _ => 1,
        }
    }
}
