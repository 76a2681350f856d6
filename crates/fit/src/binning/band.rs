//! The keys near where a quantile is expected, which the first round keeps to spare a second.

use std::ops::RangeInclusive;

use super::window::Window;

/// All the keys within a range that some rows hold.
#[derive(Debug, Clone)]
pub(super) struct Band {
    range: RangeInclusive<u64>,
    keys: Vec<u64>,
}

impl Band {
    /// `keys` are all that the rows so far hold in `window`.
    pub(super) fn new(window: &Window, keys: Vec<u64>) -> Self {
        Self { range: window.low..=window.high, keys }
    }

    #[inline(always)]
    pub(super) fn ends(&self) -> (u64, u64) {
        (*self.range.start(), *self.range.end())
    }

    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.keys.len()
    }

    #[inline(always)]
    pub(super) fn offer(&mut self, key: u64) {
        if self.range.contains(&key) {
            self.keys.push(key);
        }
    }

    /// A band can only shrink, because the keys outside it are gone.
    pub(super) fn restrict(&mut self, (low, high): (u64, u64)) {
        self.range = low.max(*self.range.start())..=high.min(*self.range.end());
        // Keys lie on either side at random, so a branch for each end would be mispredicted.
        let (low, width) = (*self.range.start(), self.range.end().checked_sub(*self.range.start()));
        self.keys.retain(|key| width.is_some_and(|width| key.wrapping_sub(low) <= width));
    }

    pub(super) fn merged(mut self, other: Self) -> Self {
        self.keys.extend_from_slice(&other.keys);
        self.restrict(other.ends());
        self
    }

    /// The keys of `window`, if the band covers it.
    pub(super) fn into_keys_of(mut self, window: &Window) -> Option<Vec<u64>> {
        (self.range.contains(&window.low) && self.range.contains(&window.high)).then(|| {
            self.restrict((window.low, window.high));
            self.keys
        })
    }
}
