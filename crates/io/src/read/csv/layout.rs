//! Finding the dialect, the header and the start of the data from the start of a file.

use std::borrow::Cow;
use std::collections::HashMap;

use super::header::{FirstRow, check_for_more_header, judge_first_row};
use super::records::{Dialect, NO_DELIMITER};
use super::rows::{Row, are_spaced, first_block, holds_numbers, mostly};
use super::sample::{Sample, Sampler};
use super::shape::Shape;
use crate::fault::malformed;
use crate::read::MAX_COLUMNS;
use crate::read::scalars::Kinds;
use crate::text::{Chunk, after_lines};
use crate::{Error, ErrorKind, Format, ReadOptions, Result};

/// Delimiters that are not looked for, but are suggested for a file of one column.
const RARE_DELIMITERS: [char; 6] = [' ', ':', '^', '~', '\u{1}', '\u{1F}'];

#[derive(Debug, Clone)]
pub(super) struct Layout {
    pub(super) dialect: Dialect,
    pub(super) shape: Shape,
    pub(super) names: Vec<String>,
    /// The header's cells as they are written, if there is one.
    pub(super) header: Vec<String>,
    /// Whether each column holds numbers in the first rows.
    pub(super) numeric: Vec<bool>,
    /// Whether most rows have an empty one above them.
    pub(super) spaced: bool,
    pub(super) keep_empty_rows: Option<bool>,
    /// The offset and the line at which the data starts.
    pub(super) data_start: usize,
    pub(super) data_line: usize,
    /// What had to be judged, for the user.
    pub(super) warnings: Vec<String>,
    /// Whether a row that equals the header cannot be data.
    has_numbers: bool,
}

impl Layout {
    /// Works out the layout from the first whole lines of a file.
    pub(super) fn find(chunk: &Chunk, format: Format, options: &ReadOptions) -> Result<Self> {
        let mut sample = sample(chunk, format, options)?;
        let Some((first, below)) = sample.rows.split_first() else {
            return Err(sample.fault.take().unwrap_or_else(|| match options.skip_rows {
                Some(1..) => malformed("nothing is left after the lines that --skip-rows skips"),
                _ => malformed("the file is empty"),
            }));
        };
        let mut shape = sample.shape;
        if shape.width > MAX_COLUMNS {
            let problem = format!("{} columns are past the limit of {MAX_COLUMNS}", shape.width);
            return Err(Error::new(ErrorKind::TooLarge, problem));
        }
        let placed = options.skip_rows.is_some() || options.skip_after_header.is_some();
        let first_row = match options.header {
            Some(false) => FirstRow::Data,
            None if !placed && !sample.row_names => judge_first_row(first, below, options),
            _ => FirstRow::Header,
        };
        let mut warnings = judgements(chunk, &sample, first_row, options);
        let (header, data, data_start) = if first_row == FirstRow::Data {
            shape.least = shape.width;
            if options.header.is_some() {
                shape.width = first.record.cells.min(MAX_COLUMNS);
            }
            (&[][..], &sample.rows[..], first.record.start)
        } else {
            if !placed {
                warnings.extend(check_for_more_header(chunk, first, below, shape.width)?);
            }
            let last = options.skip_after_header.unwrap_or(0).min(below.len());
            (&first.cells[..shape.width], &below[last..], sample.rows[last].end)
        };
        if options.pad_rows {
            shape.least = 1;
        }
        let block = first_block(data);
        let is_repeat = |row: &Row<'_>| !header.is_empty() && row.cells == first.cells;
        let runs = || block.split(is_repeat).filter(|run| !run.is_empty());
        let numeric: Vec<bool> = (0..shape.width)
            .map(|at| runs().next().is_some_and(|run| holds_numbers(run, at)))
            .collect();
        let named_numbers = |at: usize| numeric[at] && first.kind(at) == Kinds::TEXT;
        Ok(Self {
            dialect: sample.dialect,
            shape,
            names: distinct_names(header, shape.width),
            header: header.iter().map(|cell| cell.to_string()).collect(),
            has_numbers: (0..header.len()).any(named_numbers) && header.len() > 1,
            numeric,
            spaced: data.len() > 2 && are_spaced(data),
            keep_empty_rows: options.keep_empty_rows,
            data_start,
            data_line: chunk.line_at(data_start),
            warnings,
        })
    }

    /// Whether a row is the header again, as where files were joined end to end.
    pub(super) fn is_header<'a>(&self, mut cells: impl Iterator<Item = &'a str>) -> bool {
        self.has_numbers && self.header.iter().all(|name| cells.next().unwrap_or_default() == name)
    }

    /// Adds columns with no name, up to `width`.
    pub(super) fn widen(&mut self, width: usize) {
        self.names.extend((self.shape.width..width).map(|at| format!("_c{at}")));
        self.shape.width = self.names.len();
    }
}

fn sample<'a>(chunk: &'a Chunk, format: Format, options: &ReadOptions) -> Result<Sample<'a>> {
    let quote = options.quote.unwrap_or(Some(b'"'));
    let is_bad = |byte: u8| !byte.is_ascii() || b"\r\n".contains(&byte);
    if options.delimiter.is_some_and(|byte| is_bad(byte) || Some(byte) == quote) {
        let problem = "the delimiter must be ASCII, and neither a quote nor a line end";
        return Err(Error::new(ErrorKind::InvalidParameter, problem));
    }
    if quote.is_some_and(|byte| !byte.is_ascii_punctuation() || b",;|\\".contains(&byte)) {
        let problem =
            "the quote must be ASCII punctuation, and neither a delimiter nor a backslash";
        return Err(Error::new(ErrorKind::InvalidParameter, problem));
    }
    let declared = declared_delimiter(&chunk.text).filter(|it| Some(*it) != quote);
    let skipped = options.skip_rows.unwrap_or(0).max(usize::from(declared.is_some()));
    let sampler = Sampler { chunk, start: after_lines(chunk.text.as_bytes(), skipped), options };
    match options.delimiter.or(declared) {
        Some(delimiter) => Ok(sampler.with_delimiter(delimiter)),
        None => sampler.likeliest(format),
    }
}

/// A warning for each thing about the layout that no option gave and that could be otherwise.
fn judgements(
    chunk: &Chunk,
    sample: &Sample<'_>,
    first_row: FirstRow,
    options: &ReadOptions,
) -> Vec<String> {
    let Sample { dialect, shape, ref rows, .. } = *sample;
    let (first, data) = (&rows[0], &rows[1..]);
    let (line, named) = (chunk.line_at(first.record.start), first.record.extent);
    let headed = first_row != FirstRow::Data;
    let mut warnings = Vec::new();
    if sample.title_rows > 0 {
        let what = if headed { "the header" } else { "the first row" };
        warnings.push(format!(
            "took line {line} as {what}, and left out what is above it; --skip-rows chooses another"
        ));
    }
    match first_row {
        FirstRow::Data if options.header.is_none() => warnings.push(format!(
            "line {line} looks like data, so the columns are named _c0, _c1 and so on; --no-header \
             confirms that, and --header takes it as the names"
        )),
        FirstRow::Doubtful => warnings.push(format!(
            "took line {line} as the header, though it could be data; --header confirms that, and \
             --no-header reads it as a row"
        )),
        _ => {}
    }
    if options.quote.is_none() && dialect.quote == b'\'' {
        warnings.push("read cells as being in single quotes; --quote chooses the quote".into());
    }
    if options.backslash.is_none() && dialect.backslash {
        warnings.push("read quotes as being escaped by a backslash; --escape chooses how".into());
    }
    if let Some(rival) = sample.rival.map(char::from) {
        let chosen = char::from(dialect.delimiter);
        warnings.push(format!("split the rows at {chosen:?}, though {rival:?} splits them evenly too; --delimiter chooses"));
    }
    if options.keep_empty_rows.is_none()
        && options.last_line.is_none()
        && let Some(start) = second_block_of_text(data)
    {
        warnings.push(format!(
            "read on below an empty row, though a second table may start on line {}; --last-line \
             stops above it, and --empty-rows drop confirms that it is one table",
            chunk.line_at(start.record.start)
        ));
    }
    if sample.row_names {
        warnings.push("the header has no cell for the first column, which is named _c0".into());
    }
    if headed && shape.least < named && !options.pad_rows {
        let count = named - shape.least;
        warnings.push(format!(
            "the rows leave off the last {count} column(s) of the header, which are read as null; \
             --pad-rows confirms that"
        ));
    }
    if headed && shape.width > named && !mostly(data, |row| row.record.extent > named) {
        warnings.push(format!(
            "a few rows have a note in a column with no name, such as _c{}",
            shape.width - 1
        ));
    }
    if dialect.delimiter == NO_DELIMITER
        && let Some(other) = rare_delimiter(rows)
    {
        warnings.push(format!(
            "read one column, though {other:?} divides each row alike; --delimiter splits by it"
        ));
    }
    warnings
}

/// The row after the only gap in a table without numbers, if none of its values comes again.
fn second_block_of_text<'r, 'a>(data: &'r [Row<'a>]) -> Option<&'r Row<'a>> {
    let (above, below) = data.split_at(first_block(data).len());
    let start = below.first().filter(|start| start.filled() > 1 && below.len() > 1)?;
    let is_unique =
        |at: usize| data.iter().filter(|row| row.cell(at) == start.cell(at)).count() == 1;
    (!above.iter().chain([start]).any(Row::has_numbers)
        && first_block(below).len() == below.len()
        && (0..start.record.extent).all(is_unique))
    .then_some(start)
}

/// A character that divides each row into as many pieces, with a number among those of the data.
fn rare_delimiter(rows: &[Row<'_>]) -> Option<char> {
    RARE_DELIMITERS.into_iter().find(|delimiter| {
        let pieces = rows[0].text.split(*delimiter).count();
        let has_number =
            |row: &Row<'_>| row.text.split(*delimiter).any(|it| Kinds::of(it).has_numbers());
        pieces > 1
            && rows
                .iter()
                .all(|row| !row.has_quotes() && row.text.split(*delimiter).count() == pieces)
            && mostly(&rows[1..], has_number)
    })
}

/// The delimiter that Excel's first line `sep=;` names.
fn declared_delimiter(text: &str) -> Option<u8> {
    let line = text.split(['\n', '\r']).next()?;
    let line = line.strip_prefix('"').unwrap_or(line).as_bytes();
    let (delimiter, rest) = line.get(4..)?.split_first()?;
    let padding = rest.iter().all(|byte| byte == delimiter || b"\" ".contains(byte));
    (line[..4].eq_ignore_ascii_case(b"sep=")
        && padding
        && delimiter.is_ascii()
        && !b"\"'".contains(delimiter))
    .then_some(*delimiter)
}

/// Names as Spark gives them: `_c3` where there is none, and the position after a repeated one.
fn distinct_names(cells: &[Cow<'_, str>], width: usize) -> Vec<String> {
    let mut counts = HashMap::new();
    for cell in cells {
        *counts.entry(cell.trim()).or_insert(0) += 1;
    }
    let name = |at: usize| match cells.get(at).map_or("", |cell| cell.trim()) {
        "" => format!("_c{at}"),
        name if counts[name] > 1 => format!("{name}{at}"),
        name => name.to_owned(),
    };
    (0..width).map(name).collect()
}
