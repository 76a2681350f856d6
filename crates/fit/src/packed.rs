//! Counts in as few bytes as they need, for states that hold many small ones.
//!
//! The encoding is LEB128: seven bits in each byte, the lowest first, with the top bit set in all
//! but the last.

use arrow_array::UInt8Array;
use arrow_array::types::UInt8Type;
use arrow_buffer::ScalarBuffer;
use featherwork_kernels::Result;

use crate::{StateReader, StateWriter};

/// Collects the counts of one array of a state.
#[derive(Default)]
pub(crate) struct Packer(Vec<u8>);

impl Packer {
    pub(crate) fn push(&mut self, mut count: u64) {
        while count >= 0x80 {
            self.0.push(count as u8 | 0x80);
            count >>= 7;
        }
        self.0.push(count as u8);
    }

    /// Appends keys, which must ascend, each with its count. A key is written as its distance from
    /// the one before.
    pub(crate) fn push_counted(&mut self, entries: impl Iterator<Item = (u64, u64)> + Clone) {
        self.push(entries.clone().count() as u64);
        let mut last = 0;
        for (key, count) in entries {
            self.push(key - std::mem::replace(&mut last, key));
            self.push(count);
        }
    }

    pub(crate) fn write(self, state: &mut StateWriter) {
        state.array(UInt8Array::from(self.0));
    }
}

/// Gives back what a [`Packer`] collected.
pub(crate) struct Unpacker {
    bytes: ScalarBuffer<u8>,
    position: usize,
}

impl Unpacker {
    pub(crate) fn read(state: &mut StateReader) -> Result<Self> {
        Ok(Self { bytes: state.primitives::<UInt8Type>(None)?, position: 0 })
    }

    pub(crate) fn pop(&mut self) -> Result<u64> {
        let mut count = 0;
        for (byte, shift) in self.bytes[self.position..].iter().zip((0..64).step_by(7)) {
            self.position += 1;
            count |= u64::from(byte & 0x7f) << shift;
            if *byte < 0x80 {
                return Ok(count);
            }
        }
        Err(StateReader::damaged())
    }

    /// What [`Packer::push_counted`] appended.
    pub(crate) fn pop_counted(&mut self) -> Result<Vec<(u64, u64)>> {
        let (len, mut key) = (self.pop()?, 0_u64);
        let entry = |_| {
            key = key.checked_add(self.pop()?).ok_or_else(StateReader::damaged)?;
            Ok((key, self.pop()?))
        };
        (0..len).map(entry).collect()
    }

    /// Checks that every count has been read.
    pub(crate) fn finish(self) -> Result<()> {
        if self.position == self.bytes.len() { Ok(()) } else { Err(StateReader::damaged()) }
    }
}
