//! A whole plan as one chain, for running on the scalars of one row.

use featherwork_kernels::fused::Chain;

use super::Plan;
use super::fused::Fused;

/// A plan whose every stage is described.
pub(crate) struct ScalarPlan {
    pub(crate) chain: Chain,
    /// For each input of the chain, its position in the plan's input schema.
    pub(crate) reads: Vec<usize>,
    /// Where each column of the plan's output comes from.
    pub(crate) outputs: Vec<Provenance>,
}

#[derive(Clone, Copy)]
pub(crate) enum Provenance {
    /// This column of the input schema.
    Input(usize),
    /// This output of the chain.
    Chain(usize),
}

impl Plan {
    /// The plan for one row, if every stage that runs can run on scalars.
    pub(crate) fn on_scalars(&self) -> Option<ScalarPlan> {
        let Fused { reads, writes, chain, .. } =
            Fused::for_one_row(&self.last.program.instructions)
                .filter(|_| self.leading.is_empty())?;
        let provenance = |slot: &usize| {
            let written = writes.iter().position(|written| written == slot);
            written.map_or(Provenance::Input(*slot), Provenance::Chain)
        };
        let outputs = self.last.slots.iter().map(provenance).collect();
        Some(ScalarPlan { chain, reads: reads.iter().map(|input| input.slot).collect(), outputs })
    }
}
