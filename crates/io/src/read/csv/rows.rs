//! The first rows of a file, as the evidence from which its layout is judged.

use std::borrow::Cow;

use super::records::{Cell, Dialect, Record};
use crate::read::scalars::Kinds;
use crate::text::Chunk;

/// A row that is not blank.
pub(super) struct Row<'a> {
    pub(super) record: Record,
    pub(super) after_blank: bool,
    /// The row as it is written, and the offset after its line end.
    pub(super) text: &'a str,
    pub(super) end: usize,
    pub(super) cells: Vec<Cow<'a, str>>,
    /// The kind of each cell, and whether it is in quotes.
    looks: Vec<(Kinds, bool)>,
}

impl<'a> Row<'a> {
    pub(super) fn new(
        chunk: &'a Chunk,
        dialect: Dialect,
        (record, end): (Record, usize),
        cells: &[Cell],
        after_blank: bool,
    ) -> Self {
        Self {
            record,
            after_blank,
            text: chunk.text[record.start..end].trim_end(),
            end,
            cells: cells.iter().map(|cell| cell.text(chunk, dialect)).collect(),
            looks: cells.iter().map(|cell| (Kinds::of(cell.raw(chunk)), cell.quoted)).collect(),
        }
    }

    pub(super) fn prepend_empty_cell(&mut self) {
        self.cells.insert(0, Cow::Borrowed(""));
        self.looks.insert(0, (Kinds::NONE, false));
        self.record.cells += 1;
        self.record.extent += 1;
    }

    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    pub(super) fn kind(&self, column: usize) -> Kinds {
        self.looks.get(column).map_or(Kinds::NONE, |look| look.0)
    }

    pub(super) fn is_quoted(&self, column: usize) -> bool {
        self.looks.get(column).is_some_and(|look| look.1)
    }

    pub(super) fn has_quotes(&self) -> bool {
        self.looks.iter().any(|look| look.1)
    }

    pub(super) fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    pub(super) fn has_numbers(&self) -> bool {
        self.looks.iter().any(|look| look.0.has_numbers())
    }

    pub(super) fn fits(&self, width: usize) -> bool {
        self.record.cells >= width && self.is_within(width)
    }

    /// Whether it has nothing but white space past so many cells.
    pub(super) fn is_within(&self, cells: usize) -> bool {
        self.record.extent <= cells || self.cells.iter().skip(cells).all(|it| it.trim().is_empty())
    }

    /// Whether it reads as one phrase, such as `Results, by month`, and not as a list of names.
    pub(super) fn is_phrase(&self) -> bool {
        let continues = |cell: &Cow<'_, str>| !cell.starts_with(char::is_uppercase);
        self.cell(0).starts_with(char::is_uppercase) && self.cells.iter().skip(1).all(continues)
    }

    /// Whether its commas are those of a sentence, each with a space after it.
    pub(super) fn is_prose(&self) -> bool {
        let mut after_commas = self.text.trim_end_matches(',').split(',').skip(1).peekable();
        after_commas.peek().is_some()
            && after_commas.all(|rest| rest.starts_with(' '))
            && !self.has_quotes()
    }

    /// The number of its cells that are text above a column of numbers.
    pub(super) fn names_over_numbers(&self, below: &[Row<'_>]) -> usize {
        let is_name =
            |column: &usize| self.kind(*column) == Kinds::TEXT && holds_numbers(below, *column);
        (0..self.cells.len()).filter(is_name).count()
    }
}

pub(super) fn holds_numbers(rows: &[Row<'_>], column: usize) -> bool {
    let kinds = rows.iter().fold(Kinds::NONE, |kinds, row| kinds | row.kind(column));
    kinds.has_numbers() && !kinds.has(Kinds::TEXT)
}

/// Whether more than half of `rows` pass `test`.
pub(super) fn mostly<'a>(rows: &[Row<'a>], test: impl Fn(&Row<'a>) -> bool) -> bool {
    rows.iter().filter(|row| test(row)).count() * 2 > rows.len()
}

/// Whether there is an empty row before most rows, so that one sets nothing apart.
pub(super) fn are_spaced(rows: &[Row<'_>]) -> bool {
    mostly(rows, |row| row.after_blank)
}

/// The rows above the first gap, below which another table may start.
pub(super) fn first_block<'r, 'a>(rows: &'r [Row<'a>]) -> &'r [Row<'a>] {
    let gap = (1..rows.len()).find(|at| rows[*at].after_blank).filter(|_| !are_spaced(rows));
    &rows[..gap.unwrap_or(rows.len())]
}
