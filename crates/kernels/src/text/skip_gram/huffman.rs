//! The binary tree whose choices hierarchical softmax predicts.

use std::cmp::Reverse;

/// What the count of a corpus tells of a word.
#[derive(Debug, Clone, Copy)]
pub struct Occurrences {
    /// How many there are.
    pub count: u64,
    /// Ascends with the place of the first.
    pub arrival: u32,
}

/// One choice on the way from the root to a word.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Step {
    /// Inner nodes are numbered after the words.
    pub(super) node: u32,
    pub(super) takes_lighter: bool,
}

/// The path to each word in a Huffman tree, which gives frequent words short ones.
#[derive(Debug, Clone)]
pub(super) struct Paths {
    steps: Vec<Step>,
    offsets: Vec<usize>,
}

impl Paths {
    /// Equally frequent words are joined in the order of their arrival. Rare words of one document
    /// then share most of their path, which gives better vectors than an arbitrary order does.
    pub(super) fn new(words: &[Occurrences]) -> Self {
        let mut waiting: Vec<usize> = (0..words.len()).collect();
        waiting.sort_unstable_by_key(|word| (Reverse(words[*word].count), words[*word].arrival));
        let mut weights: Vec<u64> = words.iter().map(|word| word.count).collect();
        let mut parents = vec![None; (2 * words.len()).saturating_sub(1)];
        let mut next_inner = words.len();
        for node in words.len()..parents.len() {
            let mut weight = 0_u64;
            for takes_lighter in [true, false] {
                // Inner nodes are made in order of weight, so the lightest node is one of these two.
                let inner = weights.get(next_inner);
                let word = waiting.pop_if(|word| inner.is_none_or(|inner| weights[*word] < *inner));
                let child = word.unwrap_or(next_inner);
                next_inner += usize::from(word.is_none());
                parents[child] = Some(Step { node: node as u32, takes_lighter });
                weight = weight.saturating_add(weights[child]);
            }
            weights.push(weight);
        }
        let (mut steps, mut offsets) = (Vec::new(), vec![0]);
        for last in &parents[..words.len()] {
            steps.extend(std::iter::successors(*last, |step| parents[step.node as usize]));
            offsets.push(steps.len());
        }
        Self { steps, offsets }
    }

    #[inline]
    pub(super) fn to(&self, word: u32) -> &[Step] {
        &self.steps[self.offsets[word as usize]..self.offsets[word as usize + 1]]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn paths(words: impl IntoIterator<Item = (u64, u32)>) -> Paths {
        let words = words.into_iter().map(|(count, arrival)| Occurrences { count, arrival });
        Paths::new(&words.collect::<Vec<_>>())
    }

    #[test]
    fn equally_frequent_words_that_arrive_together_are_siblings() {
        let paths = paths([(5, 0), (5, 2), (5, 1), (5, 3)]);
        let parent = |word| paths.to(word)[0].node;
        assert_eq!((parent(0), parent(1)), (parent(2), parent(3)));
    }

    #[test]
    fn paths_are_distinct_and_as_short_as_can_be() {
        assert!(paths([(7, 0)]).to(0).is_empty());
        let paths = paths([45, 16, 13, 12, 9, 5].into_iter().zip(0..));
        let lengths: Vec<_> = (0..6).map(|word| paths.to(word).len()).collect();
        assert_eq!(lengths, [1, 3, 3, 3, 4, 4]);
        for word in 1..6 {
            assert!((0..word).all(|other| paths.to(other) != paths.to(word)));
        }
    }
}
