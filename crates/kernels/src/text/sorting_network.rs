//! Sorting many short rows side by side, one in each SIMD lane, with no branch on their values.

/// Sorts each of the first `used` lanes of `columns`, by Batcher's merge exchange (Knuth, 5.2.2 M).
#[inline(always)]
pub(super) fn sort_lanes<const LANES: usize>(columns: &mut [[i64; LANES]], used: usize) {
    let top = columns.len().next_power_of_two() / 2;
    let mut stride = top;
    while stride > 0 {
        let (mut span, mut wanted, mut distance) = (top, 0, stride);
        loop {
            for low in (0..columns.len() - distance).filter(|low| low & stride == wanted) {
                let (lows, highs) = columns.split_at_mut(low + distance);
                let groups = lows[low].as_chunks_mut::<8>().0.iter_mut();
                for (a, b) in groups.zip(highs[0].as_chunks_mut().0).take(used.div_ceil(8)) {
                    exchange(a, b);
                }
            }
            if span == stride {
                break;
            }
            (distance, span, wanted) = (span - stride, span / 2, stride);
        }
        stride /= 2;
    }
}

#[inline(always)]
fn exchange(lows: &mut [i64; 8], highs: &mut [i64; 8]) {
    for (low, high) in lows.iter_mut().zip(highs) {
        (*low, *high) = ((*low).min(*high), (*low).max(*high));
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::StdRng;
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn lanes_of_any_length_are_sorted() {
        let mut rng = StdRng::seed_from_u64(1);
        for len in 0..70 {
            let column = |_| [0; 16].map(|_| rng.random_range(-40..40));
            let columns: Vec<[i64; 16]> = (0..len).map(column).collect();
            let mut sorted = columns.clone();
            sort_lanes(&mut sorted, 11);
            for lane in 0..11 {
                let mut expected: Vec<_> = columns.iter().map(|column| column[lane]).collect();
                expected.sort_unstable();
                assert!(sorted.iter().map(|column| column[lane]).eq(expected));
            }
        }
    }
}
