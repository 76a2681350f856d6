//! Spreading a round across threads, so that the result does not depend on how many there are.

use std::sync::{Mutex, MutexGuard, PoisonError};

use featherwork_kernels::support::run_tasks;
use featherwork_kernels::{Error, Result, Values, threads};

use crate::{Accumulator, Merging, Progress};

/// The rows given to an accumulator at a time. It is the size of the batches that engines send.
pub const BLOCK_ROWS: usize = 8192;

/// Runs every round of a fit on columns in memory, across threads.
pub fn accumulate<A: Accumulator>(mut accumulator: A, columns: &[Values]) -> Result<A::Output> {
    let rows = Values::common_len(columns)?;
    let starts: Vec<usize> = (0..rows).step_by(BLOCK_ROWS).collect();
    loop {
        let merging = accumulator.merging();
        let lanes = Lanes::new(accumulator);
        deal(&starts, 0, merging, |lane, &start| {
            let len = BLOCK_ROWS.min(rows - start);
            let block: Vec<_> = columns.iter().map(|column| column.slice(start, len)).collect();
            lanes.update(lane, &block).map_err(|error| error.map_row(|row| start + row))
        })?;
        match lanes.merge()?.finish()? {
            Progress::Done(output) => return Ok(output),
            Progress::Again(next) => accumulator = next,
        }
    }
}

/// Calls `work` for each block with its lane. A lane's blocks come in order, and lanes run in
/// parallel. `first` is the number of blocks that earlier calls dealt in this round.
pub fn deal<B: Sync>(
    blocks: &[B],
    first: usize,
    merging: Merging,
    work: impl Fn(usize, &B) -> Result<()> + Sync,
) -> Result<()> {
    let lanes = match merging {
        Merging::Exact => Merging::MOST_LANES.max(blocks.len().min(1024)),
        Merging::Lanes(lanes) => lanes.clamp(1, Merging::MOST_LANES),
    };
    let tasks = lanes.min(blocks.len());
    // Few lanes would leave threads idle, so their work may be split further. Not so with one pool
    // of forks: a thread that waited for nested tasks could take up another lane, and another fork.
    let is_nested = tasks <= 1 || (merging != Merging::Exact && tasks <= threads::available());
    // A task takes neighbouring lanes, because memory is read faster in consecutive blocks.
    let width = match merging {
        Merging::Exact => 1,
        Merging::Lanes(_) => (tasks / (2 * threads::available())).max(1),
    };
    let failures = run_tasks((0..tasks).step_by(width).collect(), |start| {
        let run = || -> Option<(usize, Error)> {
            let neighbours = |at: usize| at..blocks.len().min(at + width.min(tasks - start));
            let mut places = (start..blocks.len()).step_by(lanes).flat_map(neighbours);
            places.find_map(|at| Some((at, work((first + at) % lanes, &blocks[at]).err()?)))
        };
        Ok(if is_nested { run() } else { threads::sequentially(run) })
    })?;
    failures.into_iter().flatten().min_by_key(|(at, _)| *at).map_or(Ok(()), |(_, error)| Err(error))
}

/// The forks of an accumulator that the lanes of [`deal`] update.
#[derive(Debug)]
pub struct Lanes<A> {
    origin: A,
    /// For exact merging, one pool from which any lane takes a fork that is idle.
    forks: Vec<Mutex<Vec<A>>>,
}

impl<A: Accumulator> Lanes<A> {
    /// Lanes that will be merged into `origin`.
    pub fn new(origin: A) -> Self {
        let pools = if origin.merging() == Merging::Exact { 1 } else { Merging::MOST_LANES };
        Self { origin, forks: (0..pools).map(|_| Mutex::default()).collect() }
    }

    /// The accumulator that the lanes are forks of.
    pub fn origin(&self) -> &A {
        &self.origin
    }

    /// Updates the fork of `lane`.
    pub fn update(&self, lane: usize, columns: &[Values]) -> Result<()> {
        let idle = self.pool(lane).pop();
        let mut fork = idle.unwrap_or_else(|| self.origin.fork());
        let result = fork.update(columns);
        self.pool(lane).push(fork);
        result
    }

    /// Merges the forks in the order of their lanes.
    pub fn merge(mut self) -> Result<A> {
        for pool in self.forks {
            for fork in pool.into_inner().unwrap_or_else(PoisonError::into_inner) {
                self.origin.merge(fork)?;
            }
        }
        Ok(self.origin)
    }

    fn pool(&self, lane: usize) -> MutexGuard<'_, Vec<A>> {
        self.forks[lane % self.forks.len()].lock().unwrap_or_else(PoisonError::into_inner)
    }
}
