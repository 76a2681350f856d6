//! Telling the rows above a table from the table.

use super::header::has_years;
use super::rows::{Row, first_block, mostly};
use crate::read::scalars::Kinds;

/// The most rows, other than comments, that are taken for a title without being told so.
const MAX_TITLE_ROWS: usize = 100;

/// The number of rows above the table.
pub(super) fn title_rows(rows: &[Row<'_>]) -> usize {
    let plain = first_match(rows, is_under_plain_titles).unwrap_or_else(|| comment_rows(rows));
    plain + first_match(&rows[plain..], is_under_other_rows).unwrap_or(0)
}

pub(super) fn is_comment(row: &Row<'_>) -> bool {
    row.cell(0).starts_with('#')
}

type Test = fn(above: &[Row<'_>], first: &Row<'_>, below: &[Row<'_>]) -> bool;

fn first_match(rows: &[Row<'_>], starts_table: Test) -> Option<usize> {
    let comments = rows.iter().take_while(|row| is_comment(row)).count();
    (comments.max(1)..rows.len().min(comments + MAX_TITLE_ROWS + 1))
        .find(|at| starts_table(&rows[..*at], &rows[*at], &rows[*at + 1..]))
}

/// Whether the rows above are plainly less than the table is: single cells, comments, or narrow
/// rows that a blank row sets apart.
fn is_under_plain_titles(above: &[Row<'_>], header: &Row<'_>, below: &[Row<'_>]) -> bool {
    let width = header.record.extent;
    let is_title = |row: &Row<'_>| {
        let narrow = row.record.extent < width || row.filled() * 2 <= width;
        // `,name` is the header that pandas writes over an index and one column.
        (row.filled() == 1 && !row.cell(0).is_empty())
            || (is_comment(row) && row.record.cells != header.record.cells)
            || (narrow && header.after_blank)
    };
    width > 1
        && header.filled() + usize::from(header.cell(0).is_empty()) >= width
        && !is_comment(header)
        && (header.after_blank || !header.has_numbers())
        && above.iter().all(is_title)
        && (mostly(below, |row| row.fits(width)) || are_all_short(below, width))
        && !is_table(above, below.len())
}

/// Whether rows of numbers all leave off the same last columns.
fn are_all_short(rows: &[Row<'_>], width: usize) -> bool {
    let cells = rows.first().map_or(0, |row| row.record.cells);
    (2..width).contains(&cells)
        && rows.iter().all(|row| row.record.cells == cells && row.has_numbers())
}

/// Whether rows are a table of their own, and not details or settings above `later` rows of data.
fn is_table(rows: &[Row<'_>], later: usize) -> bool {
    let mut rest = rows.iter().skip_while(|row| row.filled() < 2 || is_comment(row));
    let Some(header) = rest.next() else { return false };
    let data = first_block(&rows[rows.len() - rest.count()..]);
    let width = header.record.extent;
    data.len() >= 2
        && !header.has_numbers()
        && data.iter().all(|row| row.record.extent == width)
        && header.names_over_numbers(data) > 0
        && (width > 2 || data[0].kind(0).has_numbers() || data.len() >= later)
}

/// The number of comments at the start, but for a last one that is the header.
fn comment_rows(rows: &[Row<'_>]) -> usize {
    let (comments, rest) = rows.split_at(rows.iter().take_while(|row| is_comment(row)).count());
    let ([earlier @ .., last], [first, below @ ..]) = (comments, rest) else { return 0 };
    let width = first.record.cells;
    // Colours, tags and numbered items begin with the same sign.
    let is_value = |row: &Row<'_>| match row.cell(0).as_bytes() {
        [_, b'0'..=b'9', ..] => true,
        [_, next, ..] => width == 1 && *next != b' ',
        _ => false,
    };
    if comments.iter().any(is_value) || mostly(below, is_comment) {
        return 0;
    }
    let named_below = !first.has_numbers() && first.names_over_numbers(first_block(below)) > 0;
    let is_header = last.record.cells == width
        && match (width, earlier) {
            (1, _) => !named_below && (earlier.is_empty() || first.has_numbers()),
            _ if named_below => false,
            (_, []) => true,
            // Two cells in each of several comments are a key and its value.
            (2, [.., before]) if before.record.cells == 2 && !first.has_numbers() => false,
            _ => {
                let is_value = |cell: &str| cell.starts_with(|it: char| it.is_ascii_digit());
                !last.has_numbers()
                    && !is_value(last.cell(1))
                    && last.filled() >= first.record.extent
            }
        };
    comments.len() - usize::from(is_header)
}

/// Whether the rows above are titles that only the table itself shows to be so: those with a comma,
/// those that start further in, and those above a table with numbers in its first row.
fn is_under_other_rows(above: &[Row<'_>], first: &Row<'_>, below: &[Row<'_>]) -> bool {
    let (width, cells) = (first.record.extent, first.record.cells);
    let fits = |row: &Row<'_>| row.record.cells >= width && row.is_within(cells);
    if cells == 1 {
        return matches!(above, [title] if title.record.cells == 1 && title.cell(0).contains(['\n', '\r']))
            && below.iter().all(fits)
            && first.names_over_numbers(below) > 0;
    }
    if width < 2
        || first.filled() * 2 <= width
        || is_comment(first)
        || !mostly(first_block(below), fits)
    {
        return false;
    }
    let is_lone = |row: &Row<'_>| row.filled() == 1 && (width > 2 || !row.cell(0).is_empty());
    if first.has_numbers() && !has_years(first) {
        // One column may hold `1,5`, `1,234,567` or lists, under a name.
        let line = Kinds::of(first.text);
        return above.iter().all(|row| row.record.cells == 1)
            && (above.len() > 1 || above[0].text.contains(' '))
            && line == Kinds::TEXT
            && !first.is_prose()
            && below.iter().all(fits);
    }
    let is_sentence = |row: &Row<'_>| row.is_prose() && !first.is_prose();
    let is_titled = |row: &Row<'_>| {
        (is_lone(row) && !first.is_prose()) || (is_sentence(row) && (!fits(row) || row.is_phrase()))
    };
    if above.iter().all(is_titled)
        && below.iter().all(fits)
        && (width > 2 || above.iter().any(is_sentence))
    {
        return true;
    }
    let is_less = |row: &Row<'_>| {
        let wordy = row.has_numbers() || row.cells.iter().any(|cell| cell.contains(' '));
        let short = row.filled() == row.record.extent && row.filled() * 2 <= width;
        is_lone(row) || is_comment(row) || short || !fits(row) || (is_sentence(row) && wordy)
    };
    above.iter().all(is_less)
        && (has_years(first) || first.names_over_numbers(first_block(below)) > 0)
        && !is_table(above, below.len())
}
