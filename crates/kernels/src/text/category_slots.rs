//! The slots that `FeatureHasher` gives the labels of one column.

use arrow_array::Array;

use super::TermHasher;
use crate::Result;
use crate::java::murmur3::Prefix;
use crate::support::{ABSENT, LABEL_TILE, Labels, NumberKeys, NumberTable, Text, fill_nulls};

/// The slot of a null. It is past every real slot.
pub(super) const NO_SLOT: u32 = i32::MAX as u32;

/// The most numbers of a column whose slots one task remembers.
const REMEMBERED: usize = 1 << 14;

/// A column of labels, each of which goes to the slot of `name=label`.
pub(super) struct CategorySlots {
    source: Source,
    prefix: Prefix,
    hasher: TermHasher,
}

enum Source {
    Text(Text),
    Numbers(NumberKeys),
    Coded { codes: NumberKeys, slots: Vec<u32> },
}

/// The slots of the first numbers that came, which are likely to be the frequent ones.
#[derive(Default)]
pub(super) struct KnownNumbers {
    table: NumberTable,
    slots: Vec<u32>,
    label: String,
}

impl CategorySlots {
    pub(super) fn try_new(name: &str, array: &dyn Array, hasher: TermHasher) -> Result<Self> {
        let source = match Labels::try_new(array)? {
            Labels::Text(text) => Source::Text(text),
            Labels::Numbers(numbers) => Source::Numbers(numbers),
            Labels::Coded { codes, values } => {
                let mut slots = vec![0; values.len()];
                Self::try_new(name, &values, hasher)?.write(&mut None, 0, &mut slots);
                Source::Coded { codes, slots }
            }
        };
        Ok(Self { source, prefix: Prefix::NONE.then(name.as_bytes()).then(b"="), hasher })
    }

    /// Writes the slots of the rows from `start` on.
    #[inline(always)]
    pub(super) fn write(&self, known: &mut Option<KnownNumbers>, start: usize, out: &mut [u32]) {
        match &self.source {
            Source::Text(text) => {
                self.prefix.hash_all(text, start, out);
                out.iter_mut().for_each(|hash| *hash = self.hasher.slot(*hash));
                fill_nulls(text.nulls(), start, out, NO_SLOT);
            }
            Source::Numbers(numbers) => {
                for (out, start) in out.chunks_mut(LABEL_TILE).zip((start..).step_by(LABEL_TILE)) {
                    self.write_numbers(numbers, known.get_or_insert_default(), start, out);
                }
                fill_nulls(numbers.nulls(), start, out, NO_SLOT);
            }
            Source::Coded { codes, slots } => codes.gather(slots, NO_SLOT, start, out),
        }
    }

    fn write_numbers(
        &self,
        numbers: &NumberKeys,
        KnownNumbers { table, slots, label }: &mut KnownNumbers,
        start: usize,
        out: &mut [u32],
    ) {
        let keys = &mut [0; LABEL_TILE][..out.len()];
        numbers.read(start, keys);
        let mut slot_of = |key| {
            label.clear();
            numbers.kind().print(key, label);
            self.hasher.slot(self.prefix.then(label.as_bytes()).hash())
        };
        if slots.len() < REMEMBERED {
            table.insert_all(keys, (None, 0), out);
            slots.extend(table.keys()[slots.len()..].iter().map(|key| slot_of(*key)));
        } else {
            table.find_all(keys, out);
        }
        for (out, key) in out.iter_mut().zip(keys) {
            *out = if *out == ABSENT { slot_of(*key) } else { slots[*out as usize] };
        }
    }
}
