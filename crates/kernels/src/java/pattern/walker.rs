//! Finding one short match after another, for about the cost of reading their bytes.
//!
//! A general search sets itself up, runs forwards to the end of a match and then backwards to its
//! start. Tokens lie close together, so it is much quicker to try each place where one could start.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use regex_automata::Anchored;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::util::look::LookMatcher;
use regex_automata::util::start;

use super::tree::{Anchors, Node};

/// A lazy DFA for a pattern that never matches nothing.
#[derive(Debug)]
pub(super) struct Walker {
    dfa: DFA,
    /// Whether a match must start, and end, at a word boundary. The DFA could see those only in
    /// ASCII, so they are left out of it.
    boundaries: [bool; 2],
    /// Whether a match could start with each byte.
    first_bytes: [bool; 256],
    /// States that earlier searches have worked out, for one thread each.
    caches: Mutex<Vec<Cache>>,
}

/// The DFA cannot go on, as at a Unicode word boundary beside a byte beyond ASCII.
struct GaveUp;

impl Walker {
    /// Returns nothing if the pattern is too large, or may match nothing. It must not need
    /// backtracking.
    pub(super) fn new(tree: &Node) -> Option<Arc<Self>> {
        if tree.can_be_empty() {
            return None;
        }
        let ((inner, boundaries), mut syntax) = (tree.between_boundaries(), String::new());
        inner.iter().for_each(|part| part.write(Anchors::Rust, &mut syntax));
        let config = DFA::config()
            .unicode_word_boundary(true)
            .minimum_cache_clear_count(Some(3))
            .minimum_bytes_per_state(None);
        let dfa = DFA::builder().configure(config).build(&syntax).ok()?;
        let mut cache = dfa.create_cache();
        let first_bytes = std::array::from_fn(|byte| {
            // These are all the kinds of neighbour that an anchor tells apart.
            let befores = [None, Some(b'a'), Some(b' '), Some(b'\n'), Some(b'\r')];
            let could_start = |before| {
                let state = dfa.start_state(&mut cache, &anchored_after(before));
                let next = |state| dfa.next_state(&mut cache, state, byte as u8).ok();
                state.ok().and_then(next).is_none_or(|state| !state.is_dead())
            };
            !(0x80..0xC0).contains(&byte) && befores.into_iter().any(could_start)
        });
        Some(Arc::new(Self { dfa, boundaries, first_bytes, caches: Mutex::new(vec![cache]) }))
    }

    /// A cache for one thread, which should be [given back](Self::give_back).
    pub(super) fn take_cache(&self) -> Cache {
        let idle = self.caches.lock().unwrap_or_else(PoisonError::into_inner).pop();
        idle.unwrap_or_else(|| self.dfa.create_cache())
    }

    pub(super) fn give_back(&self, cache: Cache) {
        // One that keeps overflowing makes the DFA give up, which other texts need not share.
        if cache.clear_count() == 0 {
            self.caches.lock().unwrap_or_else(PoisonError::into_inner).push(cache);
        }
    }

    /// Calls `visit` with each match `from` a place on. If it meets one that does not suit this way,
    /// it stops and returns the place from which a general search must find that.
    #[inline(always)]
    pub(super) fn walk(
        &self,
        cache: &mut Cache,
        (text, from): (&[u8], usize),
        mut visit: impl FnMut(Range<usize>),
    ) -> Option<usize> {
        /// What a failed try costs, in steps of the DFA.
        const TRY_COST: usize = 4;
        let words = LookMatcher::new();
        let suits = |side: usize, at| {
            !self.boundaries[side] || words.is_word_unicode(text, at).is_ok_and(|is| is)
        };
        let (mut start, mut wasted) = (from, 0);
        loop {
            start += text[start..].iter().position(|byte| self.first_bytes[usize::from(*byte)])?;
            if !suits(0, start) {
                start += 1;
                continue;
            }
            // Tries that read far and fail would take quadratic time.
            if wasted > 64 + 2 * (start - from) {
                return Some(start);
            }
            match self.match_at(cache, text, start) {
                Ok((end, reached)) if end == start => {
                    (wasted, start) = (wasted + reached - start + TRY_COST, start + 1);
                }
                Ok((end, _)) if suits(1, end) => visit(std::mem::replace(&mut start, end)..end),
                // A match that the pattern prefers less might end at a boundary.
                Ok(_) | Err(GaveUp) => return Some(start),
            }
        }
    }

    /// The end of the match at `start`, which is `start` if there is none, and how far it read.
    #[inline(always)]
    fn match_at(
        &self,
        cache: &mut Cache,
        text: &[u8],
        start: usize,
    ) -> Result<(usize, usize), GaveUp> {
        let config = anchored_after(text[..start].last().copied());
        let mut state = self.dfa.start_state(cache, &config).map_err(|_| GaveUp)?;
        let (mut end, mut at) = (start, start);
        while let Some(byte) = text.get(at) {
            let mut next = self.dfa.next_state(cache, state, *byte).map_err(|_| GaveUp)?;
            // Within a run the state stays the same, and its steps need not wait for each other.
            while next == state
                && let Some(byte) = text.get(at + 1)
            {
                end = if state.is_match() { at } else { end };
                next = self.dfa.next_state(cache, state, *byte).map_err(|_| GaveUp)?;
                at += 1;
            }
            if next.is_dead() | next.is_quit() {
                return if next.is_dead() { Ok((end, at)) } else { Err(GaveUp) };
            }
            // The DFA reports a match one byte after its end.
            end = if next.is_match() { at } else { end };
            (state, at) = (next, at + 1);
        }
        let last = self.dfa.next_eoi_state(cache, state).map_err(|_| GaveUp)?;
        Ok((if last.is_match() { text.len() } else { end }, text.len()))
    }
}

#[inline(always)]
fn anchored_after(before: Option<u8>) -> start::Config {
    start::Config::new().anchored(Anchored::Yes).look_behind(before)
}
