//! What all the forks of one round of [`Quantiles`](super::Quantiles) share.

use std::ops::Range;

use featherwork_kernels::support::from_ordered;

use super::tally::Detail;
use super::window::{LOG_BITS, Window, log_position};

/// Up to this many windows of a slot, a value is compared with each. Past it, it is looked up.
pub(super) const FEW_WINDOWS: usize = 3;

/// This many keys take no more room than the smallest histogram.
const FEW_KEYS: usize = 1 << 8;

#[derive(Debug, Clone)]
pub(super) struct Round {
    pub(super) settings: Settings,
    /// The rows that the first round saw, once it is over.
    pub(super) rows: Option<u64>,
    pub(super) answers: Vec<Vec<f64>>,
    /// Ascending by slot, and by key within a slot.
    pub(super) windows: Vec<Window>,
    pub(super) slots: Vec<SlotWindows>,
}

#[derive(Debug, Clone)]
pub(super) struct Settings {
    pub(super) probabilities: Vec<f64>,
    pub(super) missing: f64,
    pub(super) budget: usize,
    /// Whether an exported state holds all that the accumulator does.
    pub(super) exports_all: bool,
}

#[derive(Debug, Clone, Default)]
pub(super) struct SlotWindows {
    pub(super) windows: Range<usize>,
    /// If they are many: for the leading bits of a [`log_position`], one more than the first
    /// window that reaches into them, or zero.
    pub(super) by_position: Vec<u32>,
}

impl Settings {
    #[inline(always)]
    pub(super) fn presence(&self) -> impl Fn(f64) -> bool + Copy + use<> {
        let missing = self.missing;
        #[inline(always)]
        move |value| !value.is_nan() & (value != missing)
    }

    /// The bits of a histogram, when there are `count` of them. Clearing, merging and reading large
    /// ones costs more than they save, so only coarse ones may take much of the budget.
    fn histogram_bits(&self, count: usize) -> u32 {
        let bits = |share: usize| (self.budget / share / count.max(1)).max(1).ilog2();
        bits(16).min(16).max(bits(2).clamp(8, 11))
    }
}

impl Round {
    pub(super) fn first(size: usize, settings: Settings) -> Self {
        let bits = settings.histogram_bits(size);
        let key_limit = (settings.budget / 16 / size.max(1)).max(1 << bits);
        // An exported state has no band. For several quantiles, bands would keep too many keys.
        let band_at = match settings.probabilities[..] {
            [only] if !settings.exports_all => Some(only),
            _ => None,
        };
        let slot = |slot| SlotWindows { windows: slot..slot + 1, by_position: Vec::new() };
        Self {
            rows: None,
            answers: vec![vec![0.0; settings.probabilities.len()]; size],
            windows: vec![Window { band_at, ..Window::whole(key_limit, bits) }; size],
            slots: (0..size).map(slot).collect(),
            settings,
        }
    }

    #[inline(always)]
    pub(super) fn is_first(&self) -> bool {
        self.rows.is_none()
    }

    /// What an exported state holds of each window: a few kilobytes, and less if they are many.
    pub(super) fn exported_detail(&self) -> Detail {
        const ALL_BINS: usize = 1 << 16;
        if self.settings.exports_all {
            return Detail { keys: usize::MAX, histogram_bits: u32::MAX };
        }
        // Most logarithmic bins stay empty, and cost nothing.
        let fewest_bits = if self.is_first() { 11 } else { 7 };
        let bits = (ALL_BINS / self.windows.len().max(1)).max(1).ilog2();
        Detail { keys: FEW_KEYS, histogram_bits: bits.clamp(fewest_bits, 11) }
    }

    /// Lets the smallest windows keep their keys, as far as the budget goes, and indexes them all.
    pub(super) fn prepare(&mut self) {
        let mut by_size: Vec<&mut Window> = self.windows.iter_mut().collect();
        by_size.sort_by_key(|window| window.expected);
        let (mut left, mut counted) = (self.settings.budget as u64, 0);
        for window in by_size {
            if window.expected <= left.max(FEW_KEYS as u64) {
                left = left.saturating_sub(window.expected);
                window.key_limit = window.expected as usize;
            } else {
                counted += 1;
            }
        }
        let bits = self.settings.histogram_bits(counted);
        self.windows.iter_mut().for_each(|window| window.histogram_bits = bits);

        let bits = self.settings.histogram_bits(self.slots.len());
        let leading = |key| (log_position(from_ordered(key)) >> (LOG_BITS - bits)) as usize;
        for slot in self.slots.iter_mut().filter(|slot| slot.windows.len() > FEW_WINDOWS) {
            slot.by_position = vec![0; 1 << bits];
            for (at, window) in self.windows[slot.windows.clone()].iter().enumerate().rev() {
                slot.by_position[leading(window.low)..=leading(window.high)].fill(at as u32 + 1);
            }
        }
    }
}
