//! How many cells a row may have.

use std::borrow::Cow;

use crate::read::scalars::Kinds;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Shape {
    /// The columns that are read.
    pub(super) width: usize,
    /// The fewest cells of a row. Those that it leaves off are null.
    pub(super) least: usize,
    /// The header's cells, with the empty ones at its end.
    pub(super) header_cells: usize,
    /// Whether the last of those is over a column of numbers.
    pub(super) ends_in_numbers: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Fit {
    Whole,
    /// It has white space past the last column.
    Spaces,
    /// It has a note past the last column, and would need this many.
    Note(usize),
    Misfit,
}

impl Shape {
    /// `text` is the row as it is written.
    pub(super) fn fit(&self, cells: &[Cow<'_, str>], text: &str) -> Fit {
        let past = cells.get(self.width..).unwrap_or_default();
        match past.iter().rposition(|cell| !cell.trim().is_empty()) {
            _ if cells.len() < self.least => Fit::Misfit,
            None if past.iter().all(|cell| cell.is_empty()) => Fit::Whole,
            None => Fit::Spaces,
            Some(last) if self.has_place_for(cells, text) => Fit::Note(self.width + last + 1),
            Some(_) => Fit::Misfit,
        }
    }

    /// Whether the cells past the last column look like a note, and not like values that were pushed
    /// there by a delimiter which should have been quoted.
    fn has_place_for(&self, cells: &[Cow<'_, str>], text: &str) -> bool {
        let Some([last, extra @ ..]) = cells.get(self.header_cells.saturating_sub(1)..) else {
            return true;
        };
        let is_note = |cell: &Cow<'_, str>| matches!(Kinds::of(cell), Kinds::TEXT | Kinds::NONE);
        let Some(first) = extra.first() else { return true };
        let stands_apart = match self.ends_in_numbers {
            true => Kinds::of(last).has_numbers(),
            false => first.contains(' ') && !text.contains(", "),
        };
        extra.iter().all(is_note) && (first.is_empty() || stands_apart)
    }
}
