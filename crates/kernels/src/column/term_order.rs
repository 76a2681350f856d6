//! Sorting many strings, with integers in place of comparisons of their text.

use super::text::padded;
use crate::exec::{run_tasks, split_rows};
use crate::{Result, threads};

/// An entry is a sort key of this many bytes, above the number of its string.
const KEY_BYTES: usize = 12;

/// Strings that tie are compared directly, if there are no more than this.
const FEW: usize = 4;

/// An order of text.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Collation {
    /// By code point, as Spark SQL compares.
    CodePoints,
    /// As Java compares: U+E000 to U+FFFF come after the characters beyond them.
    Utf16,
}

/// Sorts strings by a rank, and then by their text. The strings lie in `text` between `ends`, and
/// `ranked` gives the number and the rank of those to be sorted. Returns their numbers.
pub fn sort_terms(
    (text, ends): (&[u8], &[i64]),
    ranked: &[(u32, u64)],
    collation: Collation,
) -> Result<Vec<u32>> {
    let terms = Terms { text, ends, collation };
    let ranks = || ranked.iter().map(|(_, rank)| *rank);
    let least = ranks().min().unwrap_or(0);
    let spread = ranks().max().unwrap_or(0) - least;
    let depth = KEY_BYTES - (u64::BITS - spread.leading_zeros()).div_ceil(8) as usize;
    let entry = |&(id, rank): &(u32, u64)| {
        let rank = u128::from(rank - least).unbounded_shl(8 * depth as u32 + u32::BITS);
        rank | terms.entry(id, 0, depth)
    };
    let mut entries: Vec<u128> = ranked.iter().map(entry).collect();

    let tasks = split_rows(entries.len(), 32 * entries.len()).len();
    let mut parts = vec![&mut entries[..]];
    while parts.len() < tasks.min(threads::available()) {
        parts = run_tasks(parts, |part| Ok(halves(part)))?.into_iter().flatten().collect();
    }
    run_tasks(parts, |part| {
        part.sort_unstable();
        Ok(())
    })?;
    terms.break_ties(&mut entries, depth);
    Ok(entries.into_iter().map(|entry| entry as u32).collect())
}

/// Parts `entries` at their median, for two threads to sort.
fn halves(entries: &mut [u128]) -> [&mut [u128]; 2] {
    if !entries.is_empty() {
        entries.select_nth_unstable(entries.len() / 2);
    }
    entries.split_at_mut(entries.len() / 2).into()
}

struct Terms<'a> {
    text: &'a [u8],
    ends: &'a [i64],
    collation: Collation,
}

impl Terms<'_> {
    #[inline(always)]
    fn bytes(&self, id: u32) -> &[u8] {
        &self.text[self.ends[id as usize] as usize..self.ends[id as usize + 1] as usize]
    }

    #[inline(always)]
    fn weight(&self, byte: u8) -> u8 {
        let is_late = (self.collation == Collation::Utf16) & (byte | 1 == 0xEF);
        byte | u8::from(is_late) << 4
    }

    /// The entry whose key is `count` bytes of a string from `skip` on, with zeros past its end.
    #[inline(always)]
    fn entry(&self, id: u32, skip: usize, count: usize) -> u128 {
        let end = self.ends[id as usize + 1] as usize;
        let start = end.min(self.ends[id as usize] as usize + skip);
        let rest = &self.text[start..];
        let bytes: [u8; 16] = rest.first_chunk().copied().unwrap_or_else(|| padded(rest));
        let bytes = u128::from_be_bytes(bytes.map(|byte| self.weight(byte)));
        let own = bytes & !(u128::MAX >> (8 * count.min(end - start)));
        own >> (8 * (KEY_BYTES - count)) | u128::from(id)
    }

    /// Finishes sorting `entries`, whose keys held the first `depth` bytes of their strings.
    fn break_ties(&self, entries: &mut [u128], depth: usize) {
        let mut pending = vec![(entries, depth)];
        while let Some((entries, depth)) = pending.pop() {
            let runs = entries.chunk_by_mut(|a, b| a >> u32::BITS == b >> u32::BITS);
            for run in runs.filter(|run| run.len() > 1) {
                let rest = |entry: &u128| self.bytes(*entry as u32).get(depth..).unwrap_or(&[]);
                if run.len() <= FEW || run.iter().all(|entry| rest(entry).is_empty()) {
                    let weights = |entry| rest(&entry).iter().map(|byte| self.weight(*byte));
                    // Strings that end before `depth` tie only if one goes on with zeros.
                    let len = |entry: u128| self.bytes(entry as u32).len();
                    run.sort_unstable_by(|&a, &b| {
                        weights(a).cmp(weights(b)).then(len(a).cmp(&len(b)))
                    });
                } else {
                    run.iter_mut().for_each(|at| *at = self.entry(*at as u32, depth, KEY_BYTES));
                    run.sort_unstable();
                    pending.push((run, depth + KEY_BYTES));
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::StdRng;
    use rand::seq::IndexedRandom;
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::support::TermTable;

    #[test]
    fn terms_are_sorted_as_by_comparing_them() {
        let (mut rng, mut table) = (StdRng::seed_from_u64(1), TermTable::default());
        let pieces = ["\0", "a", "é", "\u{E000}", "\u{FFFF}", "😀", "a shared prefix/", "\0\0\0\0"];
        while table.len() < 17_000 {
            let len = rng.random_range(0..7);
            table.insert(&(0..len).map(|_| *pieces.choose(&mut rng).unwrap()).collect::<String>());
        }
        for ranks in [&[7][..], &[5, 6, 900], &[0, u64::MAX]] {
            let ranked = (0..table.len() as u32).map(|id| (id, *ranks.choose(&mut rng).unwrap()));
            let mut ranked: Vec<_> = ranked.collect();
            for collation in [Collation::CodePoints, Collation::Utf16] {
                let sorted = sort_terms(table.buffers(), &ranked, collation).unwrap();
                ranked.sort_by_cached_key(|&(id, rank)| -> (u64, Vec<u32>) {
                    let term = table.term(id as usize);
                    match collation {
                        Collation::CodePoints => (rank, term.chars().map(u32::from).collect()),
                        Collation::Utf16 => (rank, term.encode_utf16().map(u32::from).collect()),
                    }
                });
                assert!(sorted.iter().eq(ranked.iter().map(|(id, _)| id)));
            }
        }
    }
}
