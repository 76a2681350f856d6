//! The indices that an earlier model gave, for a refit to keep.

use std::sync::Arc;

use super::saved::{Row, Saved, damaged};
use crate::Result;

/// The column of an estimator's saved data that holds them: a list of output, term and labels.
const COLUMN: &str = "featherwork.kept";

/// The labels or terms of one output column, in the order of their indices.
#[derive(Debug, Clone)]
pub(crate) struct Indices {
    pub(crate) output: String,
    /// For the features of a formula, the text column that these are the labels of. Else empty.
    pub(crate) term: String,
    pub(crate) labels: Vec<String>,
}

/// What an estimator is to keep. An engine's tasks need it too, so it is saved with the estimator.
#[derive(Debug, Clone, Default)]
pub(crate) struct Kept(Option<Arc<[Indices]>>);

impl Kept {
    pub(crate) fn new(indices: Vec<Indices>) -> Self {
        Self((!indices.is_empty()).then(|| indices.into()))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// The labels to keep for an output, which may be none.
    pub(crate) fn labels(&self, output: &str, term: &str) -> &[String] {
        let mut all = self.0.iter().flat_map(|all| all.iter());
        all.find(|one| one.output == output && one.term == term).map_or(&[], |one| &one.labels)
    }

    /// The kept labels of an output, and then those of `labels` that are new, up to `most` in all.
    pub(crate) fn followed_by<'a>(
        &'a self,
        (output, term): (&str, &str),
        labels: impl Iterator<Item = &'a str>,
        most: usize,
    ) -> Vec<&'a str> {
        let kept = self.labels(output, term).iter().map(String::as_str);
        let known: std::collections::HashSet<&str> = kept.clone().collect();
        let room = most.saturating_sub(kept.len());
        kept.chain(labels.filter(|label| !known.contains(label)).take(room)).collect()
    }

    pub(super) fn save(&self, saved: &mut Saved) -> Result<()> {
        let Some(all) = &self.0 else { return Ok(()) };
        let list =
            |one: &Indices| [&[one.output.clone(), one.term.clone()], &one.labels[..]].concat();
        let lists: Vec<Vec<String>> = all.iter().map(list).collect();
        saved.set_data(Row::new().string_lists(COLUMN, lists.iter().map(Vec::as_slice)))
    }

    pub(super) fn load(saved: &Saved) -> Result<Self> {
        if !saved.table().is_ok_and(|data| data.has(COLUMN)) {
            return Ok(Self::default());
        }
        let indices = saved.row()?.list(COLUMN)?.lists()?.into_iter().map(|list| {
            let mut strings = list.strings()?.into_iter();
            let (output, term) = strings
                .next()
                .zip(strings.next())
                .ok_or_else(|| damaged("kept labels name no column"))?;
            Ok(Indices { output, term, labels: strings.collect() })
        });
        indices.collect::<Result<_>>().map(Self::new)
    }
}
