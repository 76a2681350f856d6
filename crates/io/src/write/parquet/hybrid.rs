//! Parquet's hybrid of run lengths and bit packing, in which levels and dictionary keys are stored.

/// The most values in a packed run whose header is one byte.
const PACKED_RUN: usize = 63 * 8;

/// The bits that the values up to `highest` need.
pub(super) fn width(highest: usize) -> usize {
    (usize::BITS - highest.leading_zeros()).max(1) as usize
}

/// Appends `count` times the same value.
pub(super) fn push_run(value: u16, count: usize, width: usize, out: &mut Vec<u8>) {
    let mut header = count << 1;
    while header >= 0x80 {
        out.push(header as u8 | 0x80);
        header >>= 7;
    }
    out.push(header as u8);
    out.extend_from_slice(&value.to_le_bytes()[..width.div_ceil(8)]);
}

/// Appends the last values of a page, each of `width` bits. The last group of eight is padded.
pub(super) fn push_values(values: &[u16], width: usize, out: &mut Vec<u8>) {
    // Each group is stored as 16 bytes, of which the next overwrites the unused ones.
    let mut packed = [0; PACKED_RUN * 2 + 16];
    let half = |four: &[u16]| {
        four.iter().rev().fold(0, |bits: u64, value| bits << width | u64::from(*value))
    };
    for run in values.chunks(PACKED_RUN) {
        if run.iter().all(|value| *value == run[0]) {
            push_run(run[0], run.len(), width, out);
            continue;
        }
        let (groups, rest) = run.as_chunks::<8>();
        let mut last = [0; 8];
        last[..rest.len()].copy_from_slice(rest);
        let mut pack = |at: usize, group: &[u16; 8]| {
            let bits = u128::from(half(&group[..4])) | u128::from(half(&group[4..])) << (4 * width);
            packed[at * width..][..16].copy_from_slice(&bits.to_le_bytes());
        };
        groups.iter().enumerate().for_each(|(at, group)| pack(at, group));
        pack(groups.len(), &last);
        let groups = run.len().div_ceil(8);
        out.push((groups << 1 | 1) as u8);
        out.extend_from_slice(&packed[..groups * width]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_are_packed_as_in_the_specification() {
        let mut out = Vec::new();
        push_values(&[0, 1, 2, 3, 4, 5, 6, 7], 3, &mut out);
        assert_eq!(out, [3, 0b1000_1000, 0b1100_0110, 0b1111_1010]);
        out.clear();
        push_values(&[300; 100], 9, &mut out);
        assert_eq!(out, [0xC8, 1, 0x2C, 1]);
    }
}
