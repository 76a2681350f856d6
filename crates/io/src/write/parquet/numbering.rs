//! The dictionary of a column of doubles: a hash table from a value's bits to its key.

/// The key of a value that is not in the dictionary.
pub(super) const ABSENT: u16 = u16::MAX;

/// Few collisions keep the look-up's one branch predictable.
const SLOTS_PER_VALUE: usize = 16;
const MAX_SLOTS: usize = 1 << 18;

/// Values that collide this often were chosen to, and are written without a dictionary.
const MAX_PROBES: usize = 64;

pub(super) struct Numbering {
    values: Vec<u64>,
    /// Keys, under linear probing. The length is a power of two.
    slots: Vec<u16>,
}

impl Numbering {
    pub(super) fn new() -> Self {
        Self { values: Vec::new(), slots: vec![ABSENT; 1 << 10] }
    }

    /// The bits of the values, in the order of their keys.
    pub(super) fn values(&self) -> &[u64] {
        &self.values
    }

    /// The slot that holds a value, or would.
    #[inline(always)]
    fn slot(&self, bits: u64) -> Option<usize> {
        let home = ((bits ^ bits >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40) as usize;
        (home..home + MAX_PROBES).map(|at| at & (self.slots.len() - 1)).find(|at| {
            self.values.get(usize::from(self.slots[*at])).is_none_or(|found| *found == bits)
        })
    }

    /// The key of each value, or [`ABSENT`].
    pub(super) fn look_up(&self, values: &[f64]) -> Vec<u16> {
        let key = |value: &f64| self.slot(value.to_bits()).map_or(ABSENT, |at| self.slots[at]);
        values.iter().map(key).collect()
    }

    /// Adds the values whose keys are absent, and fills those in. Returns false, and is of no use
    /// for more look-ups, if there is no room for them.
    pub(super) fn complete(&mut self, values: &[f64], keys: &mut [u16]) -> bool {
        if !keys.contains(&ABSENT) {
            return true;
        }
        let known = self.values.len();
        let mut absent = values.iter().zip(keys).filter(|(_, key)| **key == ABSENT);
        let added =
            absent.try_for_each(|(value, key)| self.add(value.to_bits()).map(|it| *key = it));
        if added.is_none() {
            self.values.truncate(known);
        }
        added.is_some()
    }

    fn add(&mut self, bits: u64) -> Option<u16> {
        if self.slots.len() < MAX_SLOTS.min(self.values.len() * SLOTS_PER_VALUE) {
            self.slots = vec![ABSENT; self.slots.len() * 2];
            for key in 0..self.values.len() {
                let at = self.slot(self.values[key])?;
                self.slots[at] = key as u16;
            }
        }
        let at = self.slot(bits)?;
        if self.slots[at] == ABSENT {
            self.slots[at] = u16::try_from(self.values.len()).ok().filter(|key| *key != ABSENT)?;
            self.values.push(bits);
        }
        Some(self.slots[at])
    }
}
