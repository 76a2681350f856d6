//! The fast way through text that a program wrote: 64 bytes at a time, as masks of bits.
//!
//! If every quote stands at the edge of a cell or is doubled, a byte is within quotes when an odd
//! number of them come before it (Langdale and Lemire, "Parsing Gigabytes of JSON per Second").
//! Any other text is left to [`Records`](super::records::Records), which gives the same cells.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, u8x64};
use featherwork_kernels::support::simd;
use memchr::memchr;

use super::records::{Cell, Dialect};

/// How many lines at the end of a chunk are searched for a gap between two tables.
const LINES_AFTER_GAP: usize = 4;

/// The bytes of a block that lie outside quotes and end a cell, as a bit for each.
#[derive(Clone, Copy)]
struct Ends {
    delimiters: u64,
    feeds: u64,
    returns: u64,
}

struct Quoting {
    /// Whether the text ends within quotes.
    open: bool,
    doubled: bool,
}

/// Calls `visit` with the offset of each block. Gives nothing if the quoting is not regular.
fn scan(text: &[u8], dialect: Dialect, visit: impl FnMut(usize, Ends)) -> Option<Quoting> {
    if dialect.backslash && memchr(b'\\', text).is_some() {
        return None;
    }
    dispatch!(simd::level(), simd => scan_with(simd, text, dialect, visit))
}

#[inline(always)]
fn scan_with<S: Simd>(
    simd: S,
    text: &[u8],
    dialect: Dialect,
    mut visit: impl FnMut(usize, Ends),
) -> Option<Quoting> {
    let (blocks, rest) = text.as_chunks::<64>();
    let mut last = [b'\n'; 64];
    last[..rest.len()].copy_from_slice(rest);
    let (mut open, mut after_edge, mut after_close, mut doubled) = (0u64, 1, 0, 0);
    for at in 0..=blocks.len() {
        let (block, real) =
            blocks.get(at).map_or((&last, (1 << rest.len()) - 1), |it| (it, u64::MAX));
        let bytes = u8x64::load_array_ref(simd, block);
        let quotes = bytes.simd_eq(dialect.quote).to_bitmask();
        let delimiters = bytes.simd_eq(dialect.delimiter).to_bitmask();
        let (feeds, returns) =
            (bytes.simd_eq(b'\n').to_bitmask(), bytes.simd_eq(b'\r').to_bitmask());

        let within =
            [1, 2, 4, 8, 16, 32].iter().fold(quotes, |odd, shift| odd ^ odd << shift) ^ open;
        let (edges, closing) = (quotes | delimiters | feeds | returns, quotes & !within);
        let follows_close = closing << 1 | after_close;
        if (quotes & within & !(edges << 1 | after_edge)) | (follows_close & !edges) != 0 {
            return None;
        }
        doubled |= follows_close & quotes;
        (open, after_edge, after_close) =
            ((within >> 63).wrapping_neg(), edges >> 63, closing >> 63);
        let outside = !within & real;
        visit(
            at * 64,
            Ends {
                delimiters: delimiters & outside,
                feeds: feeds & outside,
                returns: returns & outside,
            },
        );
    }
    Some(Quoting { open: open != 0, doubled: doubled != 0 })
}

/// As [`Dialect::last_record_end`].
pub(super) fn last_record_end(text: &[u8], dialect: Dialect) -> Option<usize> {
    let quoting = memchr(dialect.quote, text).and_then(|_| scan(text, dialect, |_, _| {}));
    let Some(Quoting { mut open, .. }) = quoting else { return dialect.last_record_end(text) };
    let ends_record = |byte: &u8| {
        open ^= *byte == dialect.quote;
        !open && matches!(byte, b'\n' | b'\r')
    };
    text.iter().rposition(ends_record).map(|at| at + 1)
}

/// Where to end a chunk: after a record, but not just after an empty row, so that the rows that
/// may start a second table are seen together with the gap above them.
pub(super) fn chunk_end(text: &[u8], dialect: Dialect) -> Option<usize> {
    let end = last_record_end(text, dialect)?;
    let (mut start, mut gap) = (end, None);
    for line in text[..end - 1].rsplit(|byte| *byte == b'\n').take(LINES_AFTER_GAP) {
        start -= line.len() + 1;
        if line.iter().all(|byte| *byte == dialect.delimiter || byte.is_ascii_whitespace()) {
            gap = Some(start);
        }
    }
    gap.and_then(|gap| last_record_end(&text[..gap], dialect)).or(Some(end))
}

/// The bounds of the cells of text whose rows all have as many.
pub(super) struct Bounds {
    /// The start of each cell, and one past the end of the last.
    starts: Vec<u32>,
    pub(super) row_cells: usize,
    pub(super) doubled: bool,
    quote: u8,
}

impl Bounds {
    pub(super) fn find(text: &[u8], dialect: Dialect) -> Option<Self> {
        let mut starts = Vec::with_capacity(text.len() / 4);
        starts.push(0);
        let (mut rows, mut after_return, mut bare_returns) = (0, 0, 0);
        let quoting = scan(
            text,
            dialect,
            #[inline(always)]
            |offset, Ends { delimiters, feeds, returns }| {
                rows += feeds.count_ones() as usize;
                bare_returns |= (returns << 1 | after_return) & !feeds;
                after_return = returns >> 63;
                let mut ends = delimiters | feeds;
                starts.extend((0..ends.count_ones()).map(|_| {
                    let end = ends.trailing_zeros();
                    ends &= ends.wrapping_sub(1);
                    offset as u32 + end + 1
                }));
            },
        )?;
        if *text.last()? != b'\n' {
            starts.push(text.len() as u32 + 1);
            rows += 1;
        }
        if quoting.open || bare_returns != 0 {
            return None;
        }
        let row_cells = (starts.len() - 1) / rows;
        let ends_row = |next: &u32| text.get(*next as usize - 1).is_none_or(|byte| *byte == b'\n');
        (row_cells * rows + 1 == starts.len()
            && starts.iter().step_by(row_cells).skip(1).all(ends_row))
        .then_some(Self { starts, row_cells, doubled: quoting.doubled, quote: dialect.quote })
    }

    pub(super) fn rows(&self) -> usize {
        self.starts.len() / self.row_cells - usize::from(self.row_cells == 1)
    }

    #[inline(always)]
    pub(super) fn cell(&self, text: &[u8], row: usize, column: usize) -> Cell {
        let at = row * self.row_cells + column;
        let (start, end) = (self.starts[at], self.starts[at + 1] - 1);
        match text[start as usize..end as usize] {
            [first, ref inner @ .., last] if first == self.quote => {
                let inner = &inner[..inner.len() - usize::from(last == b'\r')];
                let escaped = self.doubled && inner.contains(&self.quote);
                Cell {
                    start: start + 1,
                    end: start + 1 + inner.len() as u32,
                    quoted: true,
                    escaped,
                }
            }
            ref bare if bare.first().min(bare.last()).is_some_and(|edge| *edge <= b' ') => {
                trimmed(bare, start)
            }
            _ => Cell { start, end, ..Cell::default() },
        }
    }
}

fn trimmed(cell: &[u8], offset: u32) -> Cell {
    let is_ink = |byte: &u8| !matches!(byte, b' ' | b'\t' | b'\r');
    let end = cell.iter().rposition(is_ink).map_or(0, |last| last + 1);
    let start = cell.iter().position(is_ink).unwrap_or(0);
    Cell { start: offset + start as u32, end: offset + end as u32, ..Cell::default() }
}
