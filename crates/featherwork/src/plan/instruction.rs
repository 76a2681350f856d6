//! One stage's turn in a program.

use super::graph::Node;
use crate::contract::Column;

pub(super) struct Instruction {
    pub(super) node: Node,
    /// The slots of the columns that the node's step gives.
    pub(super) writes: Vec<usize>,
    /// The slots that nothing needs afterwards. Freeing them lets their memory be used again.
    pub(super) frees: Vec<usize>,
}

impl Instruction {
    /// Each column that it gives, with its slot.
    pub(super) fn outputs(&self) -> impl Iterator<Item = (usize, &Column)> {
        self.writes.iter().copied().zip(self.node.step.iter().flat_map(|step| &step.outputs))
    }
}
