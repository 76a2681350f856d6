//! Telling a header from data.

use std::collections::HashSet;

use super::rows::{Row, first_block, holds_numbers, mostly};
use crate::fault::on_line;
use crate::read::scalars::Kinds;
use crate::text::Chunk;
use crate::{ReadOptions, Result};

/// The most rows below the first that are taken for more of the header.
const MAX_MORE_HEADER_ROWS: usize = 4;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum FirstRow {
    Header,
    /// It is taken for a header, but could be data.
    Doubtful,
    Data,
}

/// What one cell of the first row speaks for.
#[derive(PartialEq, Eq)]
enum Evidence {
    None,
    Name,
    /// A number above numbers, which may still be a name such as `2020`.
    Number,
    /// Any other value like those below it.
    Value,
}

pub(super) fn judge_first_row(
    first: &Row<'_>,
    below: &[Row<'_>],
    options: &ReadOptions,
) -> FirstRow {
    let below = first_block(below);
    let evidence: Vec<_> =
        (0..first.cells.len()).map(|column| evidence(first, below, column)).collect();
    let count = |kind: Evidence| evidence.iter().filter(|it| **it == kind).count();
    let (names, numbers, values) =
        (count(Evidence::Name), count(Evidence::Number), count(Evidence::Value));
    // A model knows the names of its columns.
    if numbers + values <= names || first.cells.iter().any(|cell| options.wanted(cell).is_some()) {
        return FirstRow::Header;
    }
    let scale = values == 0 && is_scale(first, below);
    let has_words = (0..first.cells.len()).any(|column| first.kind(column) == Kinds::TEXT);
    if scale && (names > 0 || has_years(first)) {
        FirstRow::Header
    } else if scale || names > 0 || (below.is_empty() && has_words) {
        FirstRow::Doubtful
    } else {
        FirstRow::Data
    }
}

fn evidence(first: &Row<'_>, below: &[Row<'_>], column: usize) -> Evidence {
    let (cell, kind) = (first.cell(column), first.kind(column));
    let filled =
        || below.iter().filter(|row| !matches!(row.kind(column), Kinds::NONE | Kinds::MISSING));
    let most = |test: &dyn Fn(&Row<'_>) -> bool| {
        filled().filter(|row| test(row)).count() * 2 > filled().count()
    };
    let is_number =
        |row: &Row<'_>| row.kind(column).has_numbers() || row.kind(column).has(Kinds::CODE);
    let is_flag = |row: &Row<'_>| row.kind(column) == Kinds::BOOLEAN;
    let leads_with_digit =
        |row: &Row<'_>| row.cell(column).starts_with(|it: char| it.is_ascii_digit());
    // A date, a time or an address is written as the others are, but for its digits.
    let is_alike = |row: &Row<'_>| pattern(row.cell(column)).eq(pattern(cell));
    let repeats =
        || below.iter().filter(|row| row.cell(column) == cell && row.cells != first.cells).count();
    match kind {
        // The corner above an index.
        Kinds::NONE if column == 0 && !below.is_empty() && filled().count() == below.len() => {
            Evidence::Name
        }
        Kinds::BOOLEAN if most(&is_flag) => Evidence::Value,
        Kinds::TEXT if most(&is_number) || most(&is_flag) => Evidence::Name,
        Kinds::TEXT if leads_with_digit(first) && most(&is_alike) => Evidence::Value,
        Kinds::TEXT if !leads_with_digit(first) && most(&leads_with_digit) => Evidence::Name,
        Kinds::TEXT if first.cells.len() > 1 && cell.len() > 2 && repeats() > 1 => Evidence::Value,
        _ if !is_number(first) => Evidence::None,
        _ if first.is_quoted(column)
            && !cell.contains(',')
            && most(&|row| !row.is_quoted(column)) =>
        {
            Evidence::Name
        }
        _ if most(&is_number) || filled().count() == 0 => Evidence::Number,
        _ => Evidence::None,
    }
}

/// The text with one zero for each run of digits.
fn pattern(text: &str) -> impl Iterator<Item = u8> {
    let runs = text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
    runs.map(|run| if run[0].is_ascii_digit() { b'0' } else { run[0] })
}

/// The numbers of a row, with NaN for one that is written with a comma.
fn numbers(row: &Row<'_>) -> Vec<f64> {
    let columns = (0..row.cells.len()).filter(|column| row.kind(*column).has_numbers());
    columns.map(|column| row.cell(column).parse().unwrap_or(f64::NAN)).collect()
}

fn are_years(numbers: &[f64]) -> bool {
    !numbers.is_empty()
        && numbers.iter().all(|it| it.fract() == 0.0 && (1800.0..=2100.0).contains(it))
}

/// Whether a row's numbers are several years, in order.
pub(super) fn has_years(row: &Row<'_>) -> bool {
    let years = numbers(row);
    years.len() > 1
        && are_years(&years)
        && (years.is_sorted_by(|a, b| a < b) || years.is_sorted_by(|a, b| a > b))
}

/// Whether the numbers of the first row count off the columns: years, positions, or wavelengths.
fn is_scale(first: &Row<'_>, below: &[Row<'_>]) -> bool {
    let own = numbers(first);
    let counts_from =
        |start: usize| own.iter().zip(start..).all(|(number, at)| *number == at as f64);
    let has_points = |row: &Row<'_>| row.text.contains('.');
    let labelled = !first.kind(0).has_numbers();
    let ascends = |numbers: &[f64]| numbers.is_sorted_by(|a, b| a < b);
    let unlike_below = !has_points(first) && mostly(below, has_points);
    if are_years(&own) {
        return !mostly(below, |row| are_years(&numbers(row)));
    }
    match own.len() {
        0 => false,
        1 => first.text == "0" && unlike_below,
        _ if counts_from(0) || (counts_from(1) && (labelled || unlike_below)) => true,
        count => {
            count >= if labelled { 4 } else { 6 }
                && ascends(&own)
                && !mostly(below, |row| ascends(&numbers(row)))
        }
    }
}

/// Whether each row has one cell more than the header, and starts with its own name, as R writes.
pub(super) fn lacks_name_of_first_column(
    header: &Row<'_>,
    data: &[Row<'_>],
    delimiter: u8,
) -> bool {
    let cells = header.record.cells;
    let is_named = |(row, number): (&Row<'_>, usize)| match header.is_quoted(0) {
        true => row.is_quoted(0),
        false => {
            delimiter == b'\t' && (row.kind(0) == Kinds::TEXT || row.cell(0) == number.to_string())
        }
    };
    cells > 1
        && header.record.extent == cells
        && data.iter().all(|row| row.record.cells == cells + 1)
        && mostly(data, |row| row.kind(cells) != Kinds::NONE)
        && data.iter().zip(1..).all(is_named)
        && data.iter().map(|row| row.cell(0)).collect::<HashSet<_>>().len() == data.len()
}

/// Refuses rows between the header and the data that hold units, or the real names. Returns a
/// warning if there may be one.
pub(super) fn check_for_more_header(
    chunk: &Chunk,
    header: &Row<'_>,
    below: &[Row<'_>],
    width: usize,
) -> Result<Option<String>> {
    let names: HashSet<&str> = (1..width).map(|column| header.cell(column)).collect();
    // The name of a group stands once above its columns, or above each.
    let groups = names.contains("") || names.len() + 1 < width;
    let is_wordy = |row: &&Row<'_>| !row.has_numbers() || (groups && has_years(row));
    let (more, data) =
        below.split_at(below.iter().take(MAX_MORE_HEADER_ROWS).take_while(is_wordy).count());
    let data = first_block(data);
    let misplaced = |row: &Row<'_>| match row.has_numbers() {
        true => 2 * usize::from(!mostly(data, has_years)),
        false => row.names_over_numbers(data),
    };
    let (count, sure) =
        match more.iter().rposition(|row| misplaced(row) > 0).filter(|_| data.len() > 1) {
            Some(last) => {
                let is_unit = |row: &Row<'_>| {
                    let bracketed =
                        |at| row.cell(at).starts_with(['(', '[']) && holds_numbers(data, at);
                    (width > 1 && row.filled() == 1) || (0..width).any(bracketed)
                };
                let is_sure =
                    |row: &Row<'_>| misplaced(row) > 1 || (misplaced(row) == 1 && is_unit(row));
                (last + 1, groups || more.iter().any(is_sure))
            }
            None if names_columns_under_groups(header, below, width) => (1, true),
            None => return Ok(None),
        };
    let (second, last) = (&below[0], &below[count - 1]);
    let line = chunk.line_at(second.record.start);
    let remedy = format!(
        "--skip-rows {} if line {} has the names, --skip-after-header {count} to drop what is below \
         the first, or --skip-after-header 0 if it is data",
        chunk.line_at(last.record.start) - 1,
        chunk.line_at(last.record.start),
    );
    if sure {
        return Err(on_line(line, "a second header, or units, above the data")
            .with_value(second.text)
            .with_remedy(format!("Use {remedy}")));
    }
    let warning =
        || format!("line {line} may be a second header, and was read as data; use {remedy}");
    Ok(((width > 1 || header.text.contains(' ')) && data.len() > 2).then(warning))
}

/// Whether the next row names the columns that a header leaves unnamed: every column, if the header
/// names at most half, or else just those and the first of each group.
fn names_columns_under_groups(header: &Row<'_>, below: &[Row<'_>], width: usize) -> bool {
    let [second, data @ ..] = below else { return false };
    let is_name = |at: usize| {
        second.kind(at) == Kinds::TEXT && data.iter().all(|row| row.cell(at) != second.cell(at))
    };
    let unnamed = || (1..width).filter(|at| header.cell(*at).is_empty());
    let fills_gaps = unnamed().count() > 0
        && unnamed().all(|at| is_name(at) && is_name(at - 1))
        && second.cell(0).is_empty()
        && mostly(data, |row| !row.cell(0).is_empty());
    let names_all = header.filled() * 2 <= width && (0..width).all(is_name);
    width > 2 && data.len() > 1 && !second.has_numbers() && (fills_gaps || names_all)
}
