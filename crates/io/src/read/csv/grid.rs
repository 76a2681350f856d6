//! The cells of a chunk as rows and columns, and the checks that each row must pass.

use std::borrow::Cow;

use super::layout::Layout;
use super::records::{Cell, Record, Records};
use super::regular::Bounds;
use super::shape::Fit;
use crate::fault::on_line;
use crate::read::MAX_COLUMNS;
use crate::read::scalars::Kinds;
use crate::text::Chunk;
use crate::{Error, Result};

/// The number of rows of some kind, and the line of the first.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Tally {
    pub(super) rows: usize,
    pub(super) line: usize,
}

impl Tally {
    fn count(&mut self, chunk: &Chunk, offset: usize) {
        let line = if self.rows == 0 { chunk.line_at(offset) } else { self.line };
        *self = Self { rows: self.rows + 1, line };
    }

    fn merge(&mut self, later: Self) {
        let line = if self.rows == 0 { later.line } else { self.line };
        *self = Self { rows: self.rows + later.rows, line };
    }
}

/// The rows that were not read just as they stand.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Oddities {
    pub(super) empty: Tally,
    pub(super) headers: Tally,
    pub(super) spaces: Tally,
    pub(super) notes: Tally,
    /// The columns that would hold every note.
    pub(super) noted_width: usize,
}

impl Oddities {
    pub(super) fn merge(&mut self, later: Self) {
        self.empty.merge(later.empty);
        self.headers.merge(later.headers);
        self.spaces.merge(later.spaces);
        self.notes.merge(later.notes);
        self.noted_width = self.noted_width.max(later.noted_width);
    }

    pub(super) fn warnings(&self) -> impl Iterator<Item = String> {
        let kinds = [
            (self.empty, "left out", "of empty cells", "; --empty-rows keep reads them as nulls"),
            (self.headers, "left out", "that repeat the header", ""),
            (self.spaces, "ignored the white space past the last column of", "of data", ""),
            (self.notes, "made a column with no name for the notes at the end of", "of data", ""),
        ];
        let told = kinds.into_iter().filter(|(tally, ..)| tally.rows > 0);
        told.map(|(Tally { rows, line }, deed, kind, remedy)| {
            format!("{deed} {rows} row(s) {kind}, the first on line {line}{remedy}")
        })
    }
}

enum Cells {
    Regular(Bounds),
    /// Row after row.
    Listed(Vec<Cell>),
}

pub(super) struct Grid<'a> {
    pub(super) chunk: &'a Chunk,
    pub(super) layout: &'a Layout,
    cells: Cells,
    pub(super) rows: usize,
    pub(super) oddities: Oddities,
}

impl<'a> Grid<'a> {
    pub(super) fn split(chunk: &'a Chunk, layout: &'a Layout) -> Result<Self> {
        Self::split_regular(chunk, layout).map_or_else(|| Self::split_any(chunk, layout), Ok)
    }

    /// Gives nothing if any row needs a closer look.
    pub(super) fn split_regular(chunk: &'a Chunk, layout: &'a Layout) -> Option<Self> {
        let (text, width) = (chunk.text.as_bytes(), layout.shape.width);
        let bounds = Bounds::find(text, layout.dialect)?;
        let (rows, row_cells) = (bounds.rows(), bounds.row_cells);
        let first_name = layout.header.first().map(String::as_str);
        let is_plain = |row: usize| {
            let cell = |column: usize| bounds.cell(text, row, column);
            let first = cell(0);
            (!first.is_empty() || (1..row_cells).any(|column| !cell(column).is_empty()))
                && (width..row_cells).all(|column| cell(column).is_empty())
                && (Some(first.raw(chunk)) != first_name
                    || !layout.is_header((0..row_cells).map(|column| cell(column).raw(chunk))))
        };
        let plain = row_cells >= layout.shape.least && (0..rows).all(is_plain);
        let cells = Cells::Regular(bounds);
        plain.then(|| Self { chunk, layout, cells, rows, oddities: Oddities::default() })
    }

    pub(super) fn split_any(chunk: &'a Chunk, layout: &'a Layout) -> Result<Self> {
        let mut splitter = Splitter {
            chunk,
            layout,
            cells: Vec::with_capacity(chunk.text.len() / 4),
            oddities: Oddities::default(),
            gap: None,
            suspect: None,
        };
        splitter.split()?;
        let Splitter { cells, oddities, .. } = splitter;
        let rows = cells.len() / layout.shape.width;
        Ok(Self { chunk, layout, cells: Cells::Listed(cells), rows, oddities })
    }

    #[inline(always)]
    pub(super) fn cell(&self, row: usize, column: usize) -> Cell {
        match &self.cells {
            Cells::Regular(bounds) if column < bounds.row_cells => {
                bounds.cell(self.chunk.text.as_bytes(), row, column)
            }
            Cells::Regular(_) => Cell::default(),
            Cells::Listed(cells) => cells[row * self.layout.shape.width + column],
        }
    }

    pub(super) fn column(&self, at: usize) -> impl ExactSizeIterator<Item = Cell> + Clone {
        (0..self.rows).map(
            #[inline(always)]
            move |row| self.cell(row, at),
        )
    }

    pub(super) fn has_escapes(&self, column: usize) -> bool {
        !matches!(&self.cells, Cells::Regular(bounds) if !bounds.doubled)
            && self.column(column).any(|cell| cell.escaped)
    }

    pub(super) fn text(&self, cell: Cell) -> Cow<'a, str> {
        cell.text(self.chunk, self.layout.dialect)
    }
}

/// Reads records one by one, and judges those that are out of the ordinary.
struct Splitter<'a> {
    chunk: &'a Chunk,
    layout: &'a Layout,
    cells: Vec<Cell>,
    oddities: Oddities,
    /// The offset of an empty row below data, while nothing but titles has followed it.
    gap: Option<usize>,
    /// Such a gap and the row after it, which is a header if more of a table follows.
    suspect: Option<(usize, Record)>,
}

impl Splitter<'_> {
    fn split(&mut self) -> Result<()> {
        let (chunk, layout, shape) = (self.chunk, self.layout, self.layout.shape);
        let (mut records, mut row) = (Records::new(chunk, layout.dialect, 0), Vec::new());
        let end_of_text = chunk.text.trim_ascii_end().len();
        while let Some(record) = records.next(&mut row, MAX_COLUMNS + 1)? {
            let kept = if record.blank {
                self.take_blank(record, record.start < end_of_text)
            } else if record.cells >= shape.least
                && record.extent <= shape.width
                && self.gap.is_none()
                && self.suspect.is_none()
                && !layout.is_header(row.iter().map(|cell| cell.raw(chunk)))
            {
                true
            } else {
                self.take_odd(record, &row, chunk.text[record.start..records.offset()].trim_end())?
            };
            if kept {
                row.resize(shape.width, Cell::default());
                self.cells.extend_from_slice(&row);
            }
            row.clear();
        }
        Ok(())
    }

    /// Whether a row with nothing in it is kept. An empty line is a row only in a single column.
    fn take_blank(&mut self, record: Record, is_inner: bool) -> bool {
        let layout = self.layout;
        let is_row = record.cells > 1 || layout.shape.width == 1;
        if let Some(keep) = layout.keep_empty_rows {
            return keep && is_row;
        }
        if is_row && is_inner {
            self.oddities.empty.count(self.chunk, record.start);
        }
        if !layout.spaced && (!self.cells.is_empty() || self.chunk.first_line > layout.data_line) {
            self.gap.get_or_insert(record.start);
        }
        false
    }

    /// Whether a row that may not be plain data is kept.
    #[cold]
    fn take_odd(&mut self, record: Record, row: &[Cell], text: &str) -> Result<bool> {
        let (chunk, layout) = (self.chunk, self.layout);
        let cells: Vec<_> = row.iter().map(|cell| cell.text(chunk, layout.dialect)).collect();
        let (gap, fit) = (self.gap, layout.shape.fit(&cells, text));
        self.check_for_second_table(record, &cells)?;
        match fit {
            _ if layout.is_header(row.iter().map(|cell| cell.raw(chunk))) => {
                self.oddities.headers.count(chunk, record.start);
                return Ok(false);
            }
            _ if record.cells > MAX_COLUMNS && record.extent > layout.shape.width => {
                return Err(self.misfit(record, text, gap));
            }
            Fit::Whole => {}
            Fit::Spaces => self.oddities.spaces.count(chunk, record.start),
            Fit::Note(width) => {
                self.oddities.notes.count(chunk, record.start);
                self.oddities.noted_width = self.oddities.noted_width.max(width);
            }
            Fit::Misfit => return Err(self.misfit(record, text, gap)),
        }
        Ok(true)
    }

    fn check_for_second_table(&mut self, record: Record, cells: &[Cow<'_, str>]) -> Result<()> {
        let has_numbers = cells.iter().any(|cell| Kinds::of(cell).has_numbers());
        let is_title = cells.iter().filter(|cell| !cell.is_empty()).count() < 2;
        if let Some((gap, header)) = self.suspect.take().filter(|_| has_numbers || !is_title) {
            return Err(self.second_table(gap, header));
        }
        let Some(gap) = self.gap.take_if(|_| has_numbers || !is_title).filter(|_| !has_numbers)
        else {
            return Ok(());
        };
        let named = |(cell, name): (&Cow<'_, str>, &String)| !name.is_empty() && cell == name;
        if cells.iter().zip(&self.layout.header).any(named) {
            return Err(self.second_table(gap, record));
        }
        let over_numbers = cells.iter().zip(&self.layout.numeric).filter(|(_, numeric)| **numeric);
        if over_numbers.map(|(cell, _)| Kinds::of(cell)).any(|kind| kind == Kinds::TEXT) {
            self.suspect = Some((gap, record));
        }
        Ok(())
    }

    fn second_table(&self, gap: usize, header: Record) -> Error {
        let (above, line) = (self.chunk.line_at(gap) - 1, self.chunk.line_at(header.start));
        let text = self.chunk.text[header.start..].split(['\n', '\r']).next().unwrap_or_default();
        on_line(line, "a second table starts here, below an empty row")
            .with_value(text)
            .with_remedy(format!(
                "Use --last-line {above} for the first table, --skip-rows {} for this one, or \
                 --empty-rows drop if all is one table",
                line - 1
            ))
    }

    fn misfit(&self, record: Record, text: &str, gap: Option<usize>) -> Error {
        let (line, shape) = (self.chunk.line_at(record.start), self.layout.shape);
        let mut remedy = String::from(
            "Mend the line, or check the header's place (--skip-rows) and the delimiter (--delimiter)",
        );
        let below = format!(
            "If a second table or a footnote starts here, --last-line {} stops above it",
            gap.map_or(line, |gap| self.chunk.line_at(gap)) - 1
        );
        let short = "If rows may leave off their last cells, use --pad-rows";
        let hints = [
            self.layout.dialect.other_quoting(text),
            Some(short).filter(|_| record.cells < shape.least),
            Some(below.as_str()).filter(|_| line > self.layout.data_line),
        ];
        for hint in hints.into_iter().flatten() {
            remedy = format!("{remedy}. {hint}");
        }
        on_line(line, format!("{} cell(s) where the header has {}", record.cells, shape.width))
            .with_value(text)
            .with_remedy(remedy)
    }
}
