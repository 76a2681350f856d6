//! Choosing the delimiter and the quoting, by trying each on the first rows of a file.

use std::cmp::Reverse;

use super::header::lacks_name_of_first_column;
use super::records::{Dialect, NO_DELIMITER, NO_QUOTE, Records};
use super::rows::{Row, first_block, holds_numbers, mostly};
use super::shape::{Fit, Shape};
use super::titles::{is_comment, title_rows};
use crate::fault::malformed;
use crate::read::MAX_COLUMNS;
use crate::read::scalars::Kinds;
use crate::text::Chunk;
use crate::{Error, Format, ReadOptions, Result};

const SAMPLE_ROWS: usize = 200;

/// The most comments at the start of a file that do not count as rows of the sample.
const MAX_COMMENTS: usize = 2000;

pub(super) const DELIMITERS: [u8; 4] = *b"\t,;|";

/// The first rows of a file as one dialect splits them.
pub(super) struct Sample<'a> {
    pub(super) dialect: Dialect,
    /// From the header on.
    pub(super) rows: Vec<Row<'a>>,
    pub(super) title_rows: usize,
    pub(super) shape: Shape,
    /// Whether the header was given a cell for a first column of row names.
    pub(super) row_names: bool,
    /// Another delimiter that splits the rows as evenly.
    pub(super) rival: Option<u8>,
    pub(super) fault: Option<Error>,
    half_quoted: usize,
}

/// Takes samples of a file from the offset `start` on.
pub(super) struct Sampler<'a, 'o> {
    pub(super) chunk: &'a Chunk,
    pub(super) start: usize,
    pub(super) options: &'o ReadOptions,
}

impl<'a> Sampler<'a, '_> {
    fn take(&self, dialect: Dialect) -> Sample<'a> {
        let mut records = Records::new(self.chunk, dialect, self.start);
        let (mut rows, mut cells, mut fault) = (Vec::new(), Vec::new(), None);
        let (mut after_blank, mut comments) = (false, 0);
        while rows.len() < SAMPLE_ROWS + comments.min(MAX_COMMENTS) && fault.is_none() {
            cells.clear();
            match records.next(&mut cells, MAX_COLUMNS + 1) {
                Ok(Some(record)) if record.blank => after_blank = true,
                Ok(Some(record)) => {
                    let place = (record, records.offset());
                    let row = Row::new(self.chunk, dialect, place, &cells, after_blank);
                    comments += usize::from(comments == rows.len() && is_comment(&row));
                    rows.push(row);
                    after_blank = false;
                }
                Ok(None) => break,
                Err(error) => fault = Some(error),
            }
        }
        let headed = self.options.header != Some(false);
        let title_rows =
            if headed && self.options.skip_rows.is_none() { title_rows(&rows) } else { 0 };
        rows.drain(..title_rows);
        let row_names = headed
            && rows.split_first().is_some_and(|(header, data)| {
                lacks_name_of_first_column(header, data, dialect.delimiter)
            });
        if row_names {
            rows[0].prepend_empty_cell();
        }
        let (shape, half_quoted) = (shape_of(&rows, headed), records.half_quoted);
        Sample { dialect, rows, title_rows, shape, row_names, rival: None, fault, half_quoted }
    }

    /// The sample for a delimiter, with the quoting that is given or that the rows show.
    pub(super) fn with_delimiter(&self, delimiter: u8) -> Sample<'a> {
        let ReadOptions { quote, backslash, .. } = *self.options;
        let mut sample = self.take(Dialect {
            delimiter,
            quote: quote.map_or(b'"', |quote| quote.unwrap_or(NO_QUOTE)),
            backslash: backslash.unwrap_or(false),
        });
        if quote.is_none() && sample.has_single_quotes() {
            let dialect = Dialect { quote: b'\'', ..sample.dialect };
            let single = self.with_escapes(self.take(dialect));
            if single.is_clean()
                && single.has_quotes()
                && (!sample.is_clean() || single.quotes_a_column())
            {
                sample = single;
            }
        }
        self.with_escapes(sample)
    }

    /// `sample`, or the one with backslash escapes if only that is clean.
    fn with_escapes(&self, sample: Sample<'a>) -> Sample<'a> {
        let escape = [b'\\', sample.dialect.quote];
        if self.options.backslash.is_some()
            || sample.is_clean()
            || memchr::memmem::find(self.chunk.text.as_bytes(), &escape).is_none()
        {
            return sample;
        }
        Some(self.take(Dialect { backslash: true, ..sample.dialect }))
            .filter(Sample::is_clean)
            .unwrap_or(sample)
    }

    pub(super) fn likeliest(&self, format: Format) -> Result<Sample<'a>> {
        let mut samples: Vec<_> = DELIMITERS.map(|delimiter| self.with_delimiter(delimiter)).into();
        samples.retain(|sample| sample.shape.width > 1);
        let bars = samples.pop_if(|sample| sample.dialect.delimiter == b'|');
        if format == Format::Tsv && samples.first().is_some_and(|it| it.dialect.delimiter == b'\t')
        {
            return Ok(samples.swap_remove(0));
        }
        let beats_all = |bars: &Sample<'_>| {
            samples.iter().all(|other| bars.rank() > other.rank() || bars.explains(other))
        };
        // Bars also divide the items of a list within a cell, so they need more to speak for them.
        let bars = bars
            .filter(|bars| bars.is_mostly_regular() && (bars.is_regular() || bars.title_rows == 0));
        if let Some(bars) = bars {
            if beats_all(&bars) {
                return Ok(bars);
            }
            samples.push(bars);
        }
        if let Some(commas) = samples.iter().position(|it| it.dialect.delimiter == b',')
            && samples.iter().any(|other| other.explains(&samples[commas]))
        {
            samples.remove(commas);
        }
        // The sort is stable, so tabs win a tie.
        let merit = |sample: &Sample<'_>| (sample.rank(), sample.shape.width);
        samples.sort_by_cached_key(|sample| Reverse(merit(sample)));
        if let [best, next, ..] = &mut samples[..]
            && best.rank() == next.rank()
        {
            let [one, other] = [best.dialect, next.dialect].map(|it| char::from(it.delimiter));
            if one != '\t' && best.shape.width == next.shape.width {
                let problem = format!("{one:?} and {other:?} split the rows equally well");
                return Err(malformed(problem).with_remedy("Choose one with --delimiter"));
            }
            best.rival = (best.rows.len() > 1).then_some(next.dialect.delimiter);
        }
        Ok(samples.into_iter().next().unwrap_or_else(|| {
            // One column, unless there is a delimiter at the end of its header.
            let trailing =
                |it: &Sample<'_>| it.rows.first().is_some_and(|row| row.record.cells > 1);
            let mut samples = [b',', b';'].into_iter().map(|it| self.with_delimiter(it));
            samples.find(trailing).unwrap_or_else(|| self.with_delimiter(NO_DELIMITER))
        }))
    }
}

fn shape_of(rows: &[Row<'_>], headed: bool) -> Shape {
    let Some((header, data)) = rows.split_first() else { return Shape::default() };
    // Unnamed columns at the end count only if they hold something.
    let used = rows.iter().map(|row| row.record.extent).max().unwrap_or(0);
    let (header_cells, width) = (header.record.cells, header.record.cells.min(used).max(1));
    let mut least = if headed { header.record.extent.clamp(1, width) } else { width };
    if let Some(cells) = data.first().map(|row| row.record.cells).filter(|cells| *cells < least)
        && headed
        && !header.has_numbers()
        && data.iter().all(|row| row.record.cells == cells)
    {
        // Rows of one cell may have another delimiter, or lie below a name with a comma in it.
        let divided = |row: &Row<'_>| row.text.bytes().any(|byte| DELIMITERS.contains(&byte));
        if cells > 1 || !(header.is_prose() || data.iter().any(divided)) {
            least = cells;
        }
    }
    let ends_in_numbers = header_cells > 1 && holds_numbers(first_block(data), header_cells - 1);
    Shape { width, least, header_cells, ends_in_numbers }
}

impl Sample<'_> {
    fn fits(&self, row: &Row<'_>) -> bool {
        self.shape.fit(&row.cells, row.text) != Fit::Misfit
    }

    fn is_regular(&self) -> bool {
        self.fault.is_none() && self.rows.iter().all(|row| self.fits(row))
    }

    fn is_mostly_regular(&self) -> bool {
        mostly(&self.rows, |row| self.fits(row))
    }

    fn is_clean(&self) -> bool {
        self.is_regular() && self.half_quoted == 0
    }

    /// Higher for a likelier reading.
    fn rank(&self) -> (bool, bool, Reverse<usize>, bool) {
        let exact = self.rows.iter().all(|row| row.fits(self.shape.width));
        (self.is_regular(), self.is_mostly_regular(), Reverse(self.title_rows), exact)
    }

    /// Whether the commas that split the rows of `other` as well are, in this reading, those of
    /// sentences or of numbers.
    fn explains(&self, other: &Self) -> bool {
        let is_explained = |cell: &str| {
            Kinds::of(cell).has_numbers()
                || cell.split(',').skip(1).all(|rest| rest.starts_with(' '))
        };
        other.dialect.delimiter == b','
            && self.dialect.delimiter != b','
            && self.rows.len() > 1
            && self.is_regular()
            && self.rank() >= other.rank()
            && self.rows[1..].iter().flat_map(|row| &row.cells).all(|cell| is_explained(cell))
    }

    fn has_quotes(&self) -> bool {
        self.rows.iter().any(Row::has_quotes)
    }

    /// Whether a cell that is not in quotes begins with a single one.
    fn has_single_quotes(&self) -> bool {
        let opens = |row: &Row<'_>| {
            (0..row.cells.len()).any(|at| row.cell(at).starts_with('\'') && !row.is_quoted(at))
        };
        self.rows.iter().any(opens) && !(self.is_clean() && self.has_quotes())
    }

    /// Whether the header has quotes, or all the values of some column have.
    fn quotes_a_column(&self) -> bool {
        let Some((header, data)) = self.rows.split_first() else { return false };
        let all_quoted = |at: usize| {
            data.iter().any(|row| row.is_quoted(at))
                && data.iter().all(|row| row.is_quoted(at) || row.cell(at).is_empty())
        };
        header.has_quotes() || (0..self.shape.width).any(all_quoted)
    }
}
