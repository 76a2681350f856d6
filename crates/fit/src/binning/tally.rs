//! What one round learns of the keys in a window.

use featherwork_kernels::support::GROUP;
use featherwork_kernels::{Error, ErrorKind, Result};

use super::band::Band;
use super::window::{Target, Window, log_position};
use crate::StateReader;
use crate::packed::{Packer, Unpacker};

/// The keys of a window that some rows hold: themselves, or else their histogram.
#[derive(Debug, Clone)]
pub(super) struct Tally {
    keys: Vec<u64>,
    /// If it is in use, a count for each bin, and then one that is never read.
    histogram: Vec<u64>,
    /// What turns a position into a bin.
    shift: u32,
    /// No key in the histogram lies outside these. If they meet, it needs no narrowing.
    least: u64,
    greatest: u64,
    /// Some of the keys in the histogram.
    band: Option<Band>,
}

/// How much of a tally an exported state may hold.
#[derive(Debug, Clone, Copy)]
pub(super) struct Detail {
    pub(super) keys: usize,
    pub(super) histogram_bits: u32,
}

/// What became of a window's targets.
#[derive(Default)]
pub(super) struct Narrowed {
    /// Answers, with their keys.
    pub(super) found: Vec<(usize, u64)>,
    pub(super) windows: Vec<Window>,
}

impl Default for Tally {
    fn default() -> Self {
        let (keys, histogram) = (Vec::new(), Vec::new());
        Self { keys, histogram, shift: 0, least: u64::MAX, greatest: 0, band: None }
    }
}

impl Tally {
    #[inline(always)]
    pub(super) fn is_histogram(&self) -> bool {
        !self.histogram.is_empty()
    }

    #[inline(always)]
    pub(super) fn add(&mut self, window: &Window, keys: &[u64]) {
        if !self.is_histogram() {
            if self.keys.len() + keys.len() <= window.key_limit {
                return self.keys.extend_from_slice(keys);
            }
            self.start_counting(window);
        }
        self.count(window, keys);
        self.offer_to_band(window, keys.iter().copied());
    }

    #[cold]
    fn start_counting(&mut self, window: &Window) {
        let counted = self.coarsened(window, window.shift_for(window.histogram_bits));
        let keys = std::mem::replace(self, counted).keys;
        self.band = window.band_at.map(|_| Band::new(window, keys));
        self.tighten_band(window);
    }

    #[inline(always)]
    pub(super) fn band_ends(&self) -> Option<(u64, u64)> {
        self.band.as_ref().map(Band::ends)
    }

    /// `keys` must include all those in the band that were just counted.
    #[inline(always)]
    pub(super) fn offer_to_band(&mut self, window: &Window, keys: impl Iterator<Item = u64>) {
        if let Some(band) = &mut self.band {
            keys.for_each(|key| band.offer(key));
            self.limit_band(window);
        }
    }

    #[inline(always)]
    fn limit_band(&mut self, window: &Window) {
        if self.band.as_ref().is_some_and(|band| band.len() > window.key_limit) {
            self.tighten_band(window);
        }
    }

    /// Shrinks the band to four standard errors round the quantile of the keys so far, or gives it
    /// up if that leaves it too little room to grow.
    #[cold]
    fn tighten_band(&mut self, window: &Window) {
        let (Some(mut band), Some(probability)) = (self.band.take(), window.band_at) else {
            return;
        };
        let count = self.len() as f64;
        let mut find = bin_finder(self.bins());
        let [first, last] = [-2.0, 2.0]
            .map(move |margin: f64| find((probability * count + margin * count.sqrt()) as u64).0);
        band.restrict((window.keys_of(first, self.shift).0, window.keys_of(last, self.shift).1));
        self.band = (band.len() <= window.key_limit / 2).then_some(band);
    }

    /// Counts the `values` that are present in the histogram of the whole window. The bins are
    /// found in SIMD lanes first, which leaves the second loop nothing but increments.
    #[inline(always)]
    pub(super) fn count_values(
        &mut self,
        values: &[f64; GROUP],
        is_present: impl Fn(f64) -> bool,
        bins: &mut [u64; GROUP],
    ) {
        let (shift, histogram) = (self.shift, &mut self.histogram[..]);
        let unread = histogram.len() as u64 - 1;
        for (bin, &value) in bins.iter_mut().zip(values) {
            *bin = if is_present(value) { log_position(value) >> shift } else { unread };
        }
        for &eight in bins.as_chunks::<8>().0 {
            eight.into_iter().for_each(|bin| histogram[bin as usize] += 1);
        }
    }

    #[inline(always)]
    fn count(&mut self, window: &Window, keys: &[u64]) {
        let (shift, mut least, mut greatest) = (self.shift, self.least, self.greatest);
        for &key in keys {
            (least, greatest) = (least.min(key), greatest.max(key));
            self.histogram[(window.position(key) >> shift) as usize] += 1;
        }
        (self.least, self.greatest) = (least, greatest);
    }

    fn bins(&self) -> &[u64] {
        self.histogram.split_last().map_or(&[], |(_, bins)| bins)
    }

    /// Turns the tally into a histogram that is at least as coarse as `shift` makes it.
    #[cold]
    fn use_histogram(&mut self, window: &Window, shift: u32) {
        if !self.is_histogram() || self.shift < shift {
            *self = self.coarsened(window, shift);
        }
    }

    fn coarsened(&self, window: &Window, shift: u32) -> Self {
        let shift = shift.max(self.shift);
        let histogram = vec![0; window.bin_count(shift) + 1];
        let mut coarse = Self { keys: Vec::new(), histogram, shift, band: None, ..*self };
        if window.is_whole() {
            // Following the extremes would slow down the round that counts every value.
            (coarse.least, coarse.greatest) = (window.low, window.high);
        }
        coarse.count(window, &self.keys);
        for (bin, count) in self.bins().iter().enumerate() {
            coarse.histogram[bin >> (shift - self.shift)] += count;
        }
        coarse
    }

    pub(super) fn merge(&mut self, window: &Window, mut other: Self) {
        if (self.is_histogram(), self.keys.len()) < (other.is_histogram(), other.keys.len()) {
            std::mem::swap(self, &mut other);
        }
        if !other.is_histogram() {
            let had_band = self.band.is_some();
            self.add(window, &other.keys);
            // Merging starts no band, so that the order of imports cannot change the next round.
            self.band.take_if(|_| !had_band);
            return;
        }
        self.use_histogram(window, other.shift);
        other.use_histogram(window, self.shift);
        self.histogram.iter_mut().zip(other.bins()).for_each(|(ours, theirs)| *ours += theirs);
        (self.least, self.greatest) =
            (self.least.min(other.least), self.greatest.max(other.greatest));
        self.band = self.band.take().zip(other.band).map(|(ours, theirs)| ours.merged(theirs));
        self.limit_band(window);
    }

    pub(super) fn len(&self) -> u64 {
        self.keys.len() as u64 + self.bins().iter().sum::<u64>()
    }

    /// The number of keys below that of `0.0`, for the whole window.
    pub(super) fn negatives(&self) -> u64 {
        let kept = self.keys.iter().filter(|key| *key >> 63 == 0).count() as u64;
        kept + self.bins()[..self.bins().len() / 2].iter().sum::<u64>()
    }

    /// Selects the targets in place if the keys were kept, and else finds the bins that hold them.
    pub(super) fn narrow(mut self, window: &Window) -> Result<Narrowed> {
        if self.len() != window.expected {
            return Err(data_changed());
        }
        let mut narrowed = Narrowed::default();
        if !self.is_histogram() {
            select(&mut self.keys, 0, &window.targets, &mut narrowed.found);
            return Ok(narrowed);
        }
        let band = self.band.take();
        let mut find = bin_finder(self.bins());
        for &Target { answer, rank } in &window.targets {
            let (bin, below) = find(rank);
            let (low, high) = window.keys_of(bin, self.shift);
            let (low, high) = (low.max(self.least), high.min(self.greatest));
            let target = Target { answer, rank: rank - below };
            match narrowed.windows.last_mut() {
                _ if low > high => return Err(StateReader::damaged()),
                _ if low == high => narrowed.found.push((answer, low)),
                Some(last) if last.low == low => last.targets.push(target),
                _ => narrowed.windows.push(Window {
                    targets: vec![target],
                    ..Window::new(low, high, self.histogram[bin])
                }),
            }
        }
        if let (Some(band), [bin]) = (band, &narrowed.windows[..])
            && let Some(mut keys) = band.into_keys_of(bin)
        {
            select(&mut keys, 0, &bin.targets, &mut narrowed.found);
            narrowed.windows.clear();
        }
        Ok(narrowed)
    }

    /// Appends a zero and the keys. If those are too many, it appends one more than the shift, the
    /// extremes, and the bins in use.
    pub(super) fn write(&self, window: &Window, detail: Detail, out: &mut Packer) {
        if !self.is_histogram() && self.keys.len() <= detail.keys {
            out.push(0);
            out.push(self.keys.len() as u64);
            return self.keys.iter().for_each(|key| out.push(key - window.low));
        }
        let bits = detail.histogram_bits.min(window.histogram_bits);
        let sent = self.coarsened(window, window.shift_for(bits));
        out.push(u64::from(sent.shift) + 1);
        out.push(sent.least - window.low);
        out.push(sent.greatest - window.low);
        out.push_counted((0..).zip(sent.bins().iter().copied()).filter(|(_, count)| *count > 0));
    }

    pub(super) fn read(window: &Window, state: &mut Unpacker) -> Result<Self> {
        let key = |state: &mut Unpacker| {
            let key = window.low.checked_add(state.pop()?);
            key.filter(|key| window.contains(*key)).ok_or_else(StateReader::damaged)
        };
        let mut tally = Self::default();
        let Some(shift) = state.pop()?.checked_sub(1) else {
            let keys = (0..state.pop()?).map(|_| key(state)).collect::<Result<Vec<_>>>()?;
            tally.add(window, &keys);
            return Ok(tally);
        };
        let shifts = window.shift_for(window.histogram_bits).into()..=window.shift_for(1).into();
        if !shifts.contains(&shift) {
            return Err(StateReader::damaged());
        }
        tally.use_histogram(window, shift as u32);
        (tally.least, tally.greatest) = (key(state)?, key(state)?);
        let bin_count = tally.bins().len();
        for (bin, count) in state.pop_counted()? {
            let bins = &mut tally.histogram[..bin_count];
            *bins.get_mut(bin as usize).ok_or_else(StateReader::damaged)? = count;
        }
        Ok(tally)
    }
}

/// For ascending ranks, gives the bin that holds each, or else the last, and the count below it.
fn bin_finder(bins: &[u64]) -> impl FnMut(u64) -> (usize, u64) {
    let (mut bin, mut below) = (0, 0);
    move |rank| {
        while bin + 1 < bins.len() && below + bins[bin] <= rank {
            below += bins[bin];
            bin += 1;
        }
        (bin, below)
    }
}

#[cold]
pub(super) fn data_changed() -> Error {
    Error::new(ErrorKind::InvalidValue, "the data changed between two scans")
        .with_remedy("Fit on a source that gives the same rows each time")
}

/// Finds `targets` among `keys`, whose least has the rank `first`, halving the targets each time.
fn select(keys: &mut [u64], first: u64, targets: &[Target], found: &mut Vec<(usize, u64)>) {
    let Some(&Target { rank, .. }) = targets.get(targets.len() / 2) else { return };
    let (below, &mut key, above) = keys.select_nth_unstable((rank - first) as usize);
    let start = targets.partition_point(|target| target.rank < rank);
    let end = targets.partition_point(|target| target.rank <= rank);
    found.extend(targets[start..end].iter().map(|target| (target.answer, key)));
    select(below, first, &targets[..start], found);
    select(above, rank + 1, &targets[end..], found);
}
