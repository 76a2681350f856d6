//! Splitting delimited text into records and cells.
//!
//! Quoting is that of RFC 4180, but spaces may stand round a quoted cell, and a quote that is
//! never closed is an error. The `csv` crate allows neither.

use std::borrow::Cow;

use memchr::{memchr, memchr2};

use crate::fault::on_line;
use crate::text::{Chunk, last_line_end};
use crate::{Error, Result};

/// The delimiter of a file with one column, and the quote of one without. UTF-8 has neither byte.
pub(super) const NO_DELIMITER: u8 = 0xFF;
pub(super) const NO_QUOTE: u8 = 0xFE;

const USE_BACKSLASH: &str =
    "If quotes within a cell are escaped by a backslash, use --escape backslash";

/// How a file sets its cells apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Dialect {
    pub(super) delimiter: u8,
    pub(super) quote: u8,
    /// Whether, within quotes, a backslash escapes a quote or a backslash.
    pub(super) backslash: bool,
}

impl Dialect {
    pub(super) fn standard(delimiter: u8) -> Self {
        Self { delimiter, quote: b'"', backslash: false }
    }

    #[inline(always)]
    pub(super) fn ends_cell(self, byte: u8) -> bool {
        (byte == self.delimiter) | (byte == b'\n') | (byte == b'\r')
    }

    #[inline(always)]
    fn is_space(self, byte: u8) -> bool {
        (byte == b' ' || byte == b'\t') && byte != self.delimiter
    }

    /// The quote that closes the one at `open`, and whether anything between is escaped.
    fn closing_quote(self, text: &[u8], open: usize) -> Option<(usize, bool)> {
        let (mut at, mut escaped) = (open + 1, false);
        let escape = if self.backslash { b'\\' } else { self.quote };
        loop {
            at += memchr2(self.quote, escape, text.get(at..)?)?;
            if text[at] == self.quote && text.get(at + 1) != Some(&self.quote) {
                return Some((at, escaped));
            }
            (at, escaped) = (at + 2, true);
        }
    }

    /// Where the last whole record ends: at the last line end that is not within quotes.
    pub(super) fn last_record_end(self, text: &[u8]) -> Option<usize> {
        let (mut at, mut end) = (0, None);
        loop {
            let quote = memchr(self.quote, &text[at..]).map(|found| at + found);
            let unquoted = &text[at..quote.unwrap_or(text.len())];
            end = last_line_end(unquoted).map(|found| at + found).or(end);
            let Some(quote) = quote else { return end };
            let before = text[..quote].iter().rfind(|byte| !self.is_space(**byte));
            at = if before.is_none_or(|byte| self.ends_cell(*byte)) {
                let Some((close, _)) = self.closing_quote(text, quote) else { return end };
                close + 1
            } else {
                quote + 1
            };
        }
    }

    /// The flag to try, if `text` cannot be split and looks like another way of quoting.
    pub(super) fn other_quoting(self, text: &str) -> Option<&'static str> {
        let opens = |pair: &[u8]| pair == [self.delimiter, b'\''];
        if !self.backslash && text.as_bytes().windows(2).any(|pair| pair == [b'\\', self.quote]) {
            Some(USE_BACKSLASH)
        } else if self.quote == b'"'
            && (text.starts_with('\'') || text.as_bytes().windows(2).any(opens))
        {
            Some("If cells are in single quotes, use --quote \"'\"")
        } else {
            None
        }
    }
}

/// Where a cell's text lies, without its quotes and the spaces round it.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Cell {
    pub(super) start: u32,
    pub(super) end: u32,
    pub(super) quoted: bool,
    /// Whether the text has doubled quotes, or backslashes that may escape.
    pub(super) escaped: bool,
}

impl Cell {
    pub(super) fn offset(self) -> usize {
        self.start as usize
    }

    pub(super) fn is_empty(self) -> bool {
        self.start == self.end
    }

    /// The text, with any escapes still in it.
    #[inline]
    pub(super) fn raw(self, chunk: &Chunk) -> &str {
        &chunk.text[self.start as usize..self.end as usize]
    }

    pub(super) fn text(self, chunk: &Chunk, dialect: Dialect) -> Cow<'_, str> {
        let (mut rest, quote) = (self.raw(chunk), char::from(dialect.quote));
        if !self.escaped {
            return rest.into();
        }
        let escapes = [quote, if dialect.backslash { '\\' } else { quote }];
        let mut text = String::with_capacity(rest.len());
        while let Some(at) = rest.find(escapes) {
            // Before any other character, a backslash stands for itself.
            let pair = usize::from(rest[at + 1..].starts_with(escapes));
            text.push_str(&rest[..at]);
            text.push_str(&rest[at + pair..=at + pair]);
            rest = &rest[at + pair + 1..];
        }
        (text + rest).into()
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Record {
    pub(super) start: usize,
    pub(super) cells: usize,
    /// The number of cells up to the last that is not empty.
    pub(super) extent: usize,
    /// Whether it holds nothing. A lone `""` is something, being how a row of nulls is written.
    pub(super) blank: bool,
}

pub(super) struct Records<'a> {
    chunk: &'a Chunk,
    dialect: Dialect,
    at: usize,
    /// The cells so far that begin with a quote and go on after the closing one.
    pub(super) half_quoted: usize,
}

impl<'a> Records<'a> {
    pub(super) fn new(chunk: &'a Chunk, dialect: Dialect, start: usize) -> Self {
        Self { chunk, dialect, at: start, half_quoted: 0 }
    }

    /// Where the next record would start.
    pub(super) fn offset(&self) -> usize {
        self.at
    }

    /// Reads the next record, and adds at most `limit` of its cells to `out`.
    #[inline]
    pub(super) fn next(&mut self, out: &mut Vec<Cell>, limit: usize) -> Result<Option<Record>> {
        let text = self.chunk.text.as_bytes();
        if self.at >= text.len() {
            return Ok(None);
        }
        let (start, mut cells, mut extent, mut quoted) = (self.at, 0, 0, 0);
        loop {
            let cell = self.cell()?;
            cells += 1;
            if !cell.is_empty() {
                extent = cells;
            }
            quoted += usize::from(cell.quoted);
            if cells <= limit {
                out.push(cell);
            }
            if text.get(self.at) != Some(&self.dialect.delimiter) {
                break;
            }
            self.at += 1;
        }
        let line_end = if text[self.at..].starts_with(b"\r\n") { 2 } else { 1 };
        self.at = text.len().min(self.at + line_end);
        Ok(Some(Record { start, cells, extent, blank: extent == 0 && quoted != 1 }))
    }

    /// Reads a cell, and stops at the delimiter or line end after it.
    #[inline(always)]
    fn cell(&mut self) -> Result<Cell> {
        let text = self.chunk.text.as_bytes();
        let start = self.skip_spaces(self.at);
        if text.get(start) == Some(&self.dialect.quote) {
            return self.quoted_cell(start);
        }
        self.at = self.cell_end(start);
        let mut end = self.at;
        while end > start && self.dialect.is_space(text[end - 1]) {
            end -= 1;
        }
        Ok(Cell { start: start as u32, end: end as u32, ..Cell::default() })
    }

    fn quoted_cell(&mut self, open: usize) -> Result<Cell> {
        let (text, dialect) = (self.chunk.text.as_bytes(), self.dialect);
        let Some((close, escaped)) = dialect.closing_quote(text, open) else {
            let remedy = "Check that the file is whole, and that quotes within a cell are doubled. \
                          If a quote is a character like any other, use --quote none";
            let line = self.chunk.text[open..].lines().next().unwrap_or_default();
            return Err(self.fault(open, "a quote is opened and never closed", line, remedy));
        };
        self.at = self.skip_spaces(close + 1);
        if text.get(self.at).is_none_or(|byte| dialect.ends_cell(*byte)) {
            return Ok(Cell { start: open as u32 + 1, end: close as u32, quoted: true, escaped });
        }
        // Text such as `"Best" film` only begins with a quote, and is kept as it stands.
        self.at = self.cell_end(self.at);
        self.half_quoted += 1;
        let whole = &self.chunk.text[open..self.at];
        if text[close - 1] == b'\\' || text[open..close].iter().any(|byte| dialect.ends_cell(*byte))
        {
            let remedy = "Double each quote within a quoted cell. If a quote is a character like \
                          any other, use --quote none";
            let problem = "text follows a cell's closing quote";
            return Err(self.fault(open, problem, whole, remedy).with_value(whole));
        }
        let end = open + whole.trim_ascii_end().len();
        Ok(Cell { start: open as u32, end: end as u32, ..Cell::default() })
    }

    #[cold]
    fn fault(&self, at: usize, problem: &str, near: &str, remedy: &str) -> Error {
        let other = self.dialect.other_quoting(near).filter(|other| *other == USE_BACKSLASH);
        on_line(self.chunk.line_at(at), problem).with_remedy(other.unwrap_or(remedy))
    }

    #[inline(always)]
    fn cell_end(&self, from: usize) -> usize {
        let rest = &self.chunk.text.as_bytes()[from..];
        from + rest.iter().position(|byte| self.dialect.ends_cell(*byte)).unwrap_or(rest.len())
    }

    #[inline(always)]
    fn skip_spaces(&self, mut at: usize) -> usize {
        while self.chunk.text.as_bytes().get(at).is_some_and(|byte| self.dialect.is_space(*byte)) {
            at += 1;
        }
        at
    }
}
