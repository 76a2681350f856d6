//! Stages that describe themselves, joined into one chain.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use arrow_schema::DataType;
use featherwork_kernels::fused::{Chain, ChainBuilder, Symbol};

use super::graph::Input;
use super::instruction::Instruction;

/// With more rows than this, a chain must spare some column to beat the stages' own kernels, which
/// overlap their reads and writes of memory better.
const LARGE_BATCH: usize = 1 << 16;

/// Consecutive instructions that run as one chain.
pub(super) struct Fused {
    pub(super) instructions: Range<usize>,
    /// The chain's input columns.
    pub(super) reads: Vec<Input>,
    /// The slots of the chain's outputs: those that are still needed after it.
    pub(super) writes: Vec<usize>,
    pub(super) chain: Chain,
    /// Whether some column that the instructions make is never written.
    spares_a_column: bool,
}

/// Follows slots through the descriptions of instructions.
struct Trace {
    builder: ChainBuilder,
    reads: Vec<Input>,
    written: HashMap<usize, Symbol>,
    /// Whether an instruction reads what another wrote, without which fusing gains nothing.
    is_chain: bool,
}

impl Trace {
    fn new(builder: ChainBuilder) -> Self {
        Self { builder, reads: Vec::new(), written: HashMap::new(), is_chain: false }
    }

    /// Adds an instruction, if it can be described.
    fn add(&mut self, Instruction { node, writes, .. }: &Instruction) -> Option<()> {
        let describe = node.step.as_ref()?.description.as_ref()?;
        let mut reads = Vec::new();
        let symbol = |input: &Input| {
            self.written.get(&input.slot).cloned().unwrap_or_else(|| {
                reads.push(input.clone());
                Symbol::input(self.reads.len() + reads.len() - 1, input.shape)
            })
        };
        let inputs: Vec<Symbol> = node.inputs.iter().map(symbol).collect();
        let outputs = self.builder.attempt(|builder| describe(builder, &inputs))?;
        self.is_chain |= reads.len() < inputs.len();
        self.reads.extend(reads);
        self.written.extend(writes.iter().copied().zip(outputs));
        Some(())
    }

    fn finish(self, instructions: Range<usize>, writes: Vec<usize>) -> Fused {
        let outputs = writes.iter().map(|slot| self.written[slot].clone()).collect();
        let spares_a_column = writes.len() < self.written.len();
        Fused {
            spares_a_column,
            instructions,
            reads: self.reads,
            writes,
            chain: self.builder.finish(outputs),
        }
    }
}

impl Fused {
    pub(super) fn pays_for(&self, rows: usize) -> bool {
        self.spares_a_column || rows <= LARGE_BATCH
    }

    /// The longest runs of `instructions` that can be fused for batches.
    pub(super) fn find_all(instructions: &[Instruction]) -> Vec<Self> {
        let (mut all, mut start, mut barred) = (Vec::new(), 0, HashSet::new());
        while start < instructions.len() {
            let mut trace = Trace::new(ChainBuilder::for_batches());
            let run = (start..instructions.len())
                .take_while(|at| !barred.contains(at) && trace.add(&instructions[*at]).is_some());
            let run = start..start + run.count();
            let (mut writes, barred_before) = (Vec::new(), barred.len());
            for (at, slot, data_type) in needed_after(instructions, run.clone()) {
                writes.push(slot);
                // A chain writes doubles, so a stage whose integers are needed runs by itself.
                if data_type.is_numeric() && *data_type != DataType::Float64 {
                    barred.insert(at);
                }
            }
            if barred.len() == barred_before {
                start = run.end.max(start + 1);
                all.extend(trace.is_chain.then(|| trace.finish(run, writes)));
            }
        }
        all
    }

    /// All of `instructions` as a chain for one row, if every one can be described.
    pub(super) fn for_one_row(instructions: &[Instruction]) -> Option<Self> {
        let (mut trace, all) = (Trace::new(ChainBuilder::for_one_row()), 0..instructions.len());
        instructions.iter().try_for_each(|instruction| trace.add(instruction))?;
        let writes = needed_after(instructions, all.clone()).map(|(_, slot, _)| slot).collect();
        Some(trace.finish(all, writes))
    }
}

/// The slots that a run of instructions writes and does not free, each with its writer and type.
fn needed_after(
    instructions: &[Instruction],
    run: Range<usize>,
) -> impl Iterator<Item = (usize, usize, &DataType)> {
    let freed: HashSet<usize> =
        instructions[run.clone()].iter().flat_map(|one| &one.frees).copied().collect();
    let written = run.flat_map(move |at| {
        instructions[at].outputs().map(move |(slot, column)| (at, slot, column.data_type()))
    });
    written.filter(move |(_, slot, _)| !freed.contains(slot))
}
