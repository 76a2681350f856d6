//! From the slot of each term to sparse rows of counts, for hashed and listed terms alike.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, i32x16};

use super::tokens::{TOKEN_COST, tiles};
use crate::support::{Lists, Output, offsets_from_lengths, run_tasks, scatter, simd, split_rows};
use crate::{Result, SparseVectors};

/// The slot of a term that is not counted. It is past every real slot.
const NO_SLOT: i32 = i32::MAX;

/// The longest row that is ordered by ranking. That compares every pair of terms, but 32 at a time
/// and with no branch, which beats a sort on rows of ordinary length.
const RANKED: usize = 256;

const LANES: usize = 16;
const GROUP: usize = 2 * LANES;

/// What becomes of a row's counts.
#[derive(Debug, Clone, Copy)]
pub(super) struct Counting {
    pub(super) size: usize,
    /// The least count that is kept; under 1, as a fraction of the row's terms.
    pub(super) min_count: f64,
    pub(super) binary: bool,
}

/// The entries of one task's rows.
#[derive(Default)]
struct Entries {
    slots: Vec<i32>,
    counts: Vec<i32>,
    lengths: Vec<usize>,
}

/// Counts each row's terms by slot. `find` gets the position of a term, and gives the slots of it
/// and those after it. A slot of `u32::MAX` is not counted.
pub(super) fn count_slots(
    lists: &Lists,
    counting: Counting,
    find: impl Fn(usize, &mut [u32]) + Sync,
) -> Result<SparseVectors> {
    let cost = lists.len() * TOKEN_COST + lists.items().len() * 2 * TOKEN_COST;
    let parts = run_tasks(split_rows(lists.len(), cost), |rows| {
        Ok(dispatch!(simd::level(), simd => count_rows(simd, lists, rows, counting, &find)))
    })?;
    let offsets = offsets_from_lengths(parts.iter().flat_map(|part| &part.lengths).copied())?;
    let total = offsets[lists.len()] as usize;
    let (mut indices, mut values) = (Output::new(total)?, Output::new(total)?);
    let lengths = || parts.iter().map(|part| part.slots.len());
    let segments = indices.split(lengths()).into_iter().zip(values.split(lengths()));
    let most = if counting.binary { 1 } else { i32::MAX };
    run_tasks(parts.into_iter().zip(segments).collect(), |(part, (indices, values))| {
        indices.writer().copy(&part.slots);
        let mut values = values.writer();
        for counts in part.counts.chunks(256) {
            let values = values.next_zeroed(counts.len()).iter_mut().zip(counts);
            simd::vectorized(
                #[inline(always)]
                || values.for_each(|(value, count)| *value = f64::from(most.min(*count))),
            );
        }
        Ok(())
    })?;
    let (indices, values, nulls) = (indices.finish(), values.finish(), lists.nulls().cloned());
    Ok(SparseVectors::from_parts(counting.size, offsets, indices, values, nulls))
}

#[inline(always)]
fn count_rows<S: Simd>(
    simd: S,
    lists: &Lists,
    rows: Range<usize>,
    counting: Counting,
    find: &dyn Fn(usize, &mut [u32]),
) -> Entries {
    let room = lists.span(rows.clone()).len() + LANES;
    let mut out = Entries {
        slots: Vec::with_capacity(room),
        counts: Vec::with_capacity(room),
        lengths: Vec::with_capacity(rows.len()),
    };
    let (mut found, mut ranking) = (Vec::new(), Ranking::new());
    for tile in tiles(lists, rows) {
        let span = lists.span(tile.clone());
        found.resize(span.len() + GROUP, 0);
        find(span.start, &mut found[..span.len()]);
        found.iter_mut().for_each(|slot| *slot = (*slot).min(NO_SLOT as u32));
        let found: &mut [i32] = bytemuck::cast_slice_mut(&mut found);

        let mut filled = out.slots.len();
        out.slots.resize(filled + span.len() + LANES, 0);
        out.counts.resize(filled + span.len() + LANES, 0);
        for row in tile {
            let terms = lists.range(row);
            let (len, slots) = (terms.len(), &mut found[terms.start - span.start..]);
            let scale = if counting.min_count < 1.0 { len as f64 } else { 1.0 };
            let least = ((counting.min_count * scale).ceil() as i32).max(1);
            let entries = (&mut out.slots[filled..], &mut out.counts[filled..]);
            let kept = if len <= RANKED {
                ranking.rank(simd, slots, len);
                ranking.drain(simd, len, least, entries)
            } else {
                sort_and_count(&mut slots[..len], least, entries)
            };
            out.lengths.push(kept);
            filled += kept;
        }
        out.slots.truncate(filled);
        out.counts.truncate(filled);
    }
    out
}

/// A row's slots and their counts, each at the number of terms with a lower slot.
struct Ranking {
    slots: [i32; RANKED],
    /// Zero between rows.
    counts: [i32; RANKED],
}

impl Ranking {
    fn new() -> Self {
        Self { slots: [0; RANKED], counts: [0; RANKED] }
    }

    /// Ranks the first `len` of `slots`, which go on to a whole group.
    #[inline(always)]
    fn rank<S: Simd>(&mut self, simd: S, slots: &[i32], len: usize) {
        for (group, lanes) in slots[..len].chunks(GROUP).zip(slots.chunks_exact(GROUP)) {
            let low = i32x16::from_slice(simd, &lanes[..LANES]);
            let high = i32x16::from_slice(simd, &lanes[LANES..]);
            let (mut low_ranks, mut high_ranks) = (i32x16::splat(simd, 0), i32x16::splat(simd, 0));
            for other in &slots[..len] {
                let other = i32x16::splat(simd, *other);
                low_ranks -= low.simd_gt(other).to_vector();
                high_ranks -= high.simd_gt(other).to_vector();
            }
            let ranks = [low_ranks.to_array(), high_ranks.to_array()];
            scatter(
                &ranks.as_flattened()[..group.len()],
                #[inline(always)]
                |at, rank| {
                    self.slots[rank as usize % RANKED] = group[at];
                    self.counts[rank as usize % RANKED] += 1;
                },
            );
        }
    }

    /// Moves out the slots with a count of at least `least`, and returns how many there are.
    #[inline(always)]
    fn drain<S: Simd>(
        &mut self,
        simd: S,
        len: usize,
        least: i32,
        (out_slots, out_counts): (&mut [i32], &mut [i32]),
    ) -> usize {
        let mut kept = 0;
        let chunks = self.slots.as_chunks().0.iter().zip(self.counts.as_chunks_mut::<LANES>().0);
        for (slots, counts) in chunks.take(len.div_ceil(LANES)) {
            let slots = i32x16::load_array_ref(simd, slots);
            let counts = i32x16::simd_from(simd, std::mem::take(counts));
            let keep = counts.simd_ge(least) & slots.simd_ne(NO_SLOT);
            slots.compress(keep).store_slice(&mut out_slots[kept..][..LANES]);
            counts.compress(keep).store_slice(&mut out_counts[kept..][..LANES]);
            kept += keep.to_bitmask().count_ones() as usize;
        }
        kept
    }
}

fn sort_and_count(
    slots: &mut [i32],
    least: i32,
    (out_slots, out_counts): (&mut [i32], &mut [i32]),
) -> usize {
    slots.sort_unstable();
    let mut kept = 0;
    for run in slots.chunk_by(i32::eq) {
        let count = i32::try_from(run.len()).unwrap_or(i32::MAX);
        (out_slots[kept], out_counts[kept]) = (run[0], count);
        kept += usize::from(count >= least && run[0] != NO_SLOT);
    }
    kept
}
