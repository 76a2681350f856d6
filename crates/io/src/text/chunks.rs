//! Cutting text into chunks that can be parsed apart.

use std::io::Read;

use memchr::{memchr, memchr_iter, memchr2, memrchr2};

use crate::fault::{malformed, on_line};
use crate::{ErrorKind, Result};

/// The longest line of a text file, or row of a CSV file, in bytes of UTF-8: 64 MiB.
pub const MAX_LINE_BYTES: usize = 64 << 20;

/// Enough rows for a batch, and few enough to be parsed within a core's cache.
const CHUNK_BYTES: usize = 1 << 20;

/// Finds where the last whole record of some text ends.
pub(crate) type Boundary = Box<dyn Fn(&[u8]) -> Option<usize> + Send>;

/// Whole records.
pub(crate) struct Chunk {
    pub(crate) text: String,
    pub(crate) first_line: usize,
}

impl Chunk {
    /// The number of the line that holds the byte at `offset`.
    pub(crate) fn line_at(&self, offset: usize) -> usize {
        self.first_line + count_lines(&self.text.as_bytes()[..offset])
    }

    /// The lines that are not blank, trimmed, with the offsets at which they start.
    pub(crate) fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        let mut at = 0;
        let lines = std::iter::from_fn(move || {
            let (start, rest) = (at, self.text.get(at..)?);
            let length = memchr2(b'\n', b'\r', rest.as_bytes()).unwrap_or(rest.len());
            at += length + 1;
            Some((start, rest[..length].trim()))
        });
        lines.filter(|(_, line)| !line.is_empty())
    }
}

/// The number of line ends, of any of the three kinds.
pub(crate) fn count_lines(text: &[u8]) -> usize {
    let bare_returns = memchr_iter(b'\r', text).filter(|at| text.get(at + 1) != Some(&b'\n'));
    memchr_iter(b'\n', text).count() + bare_returns.count()
}

/// The offset after so many lines.
pub(crate) fn after_lines(text: &[u8], lines: usize) -> usize {
    let mut at = 0;
    for _ in 0..lines {
        let Some(length) = memchr2(b'\n', b'\r', &text[at..]) else { return text.len() };
        at += length + if text[at + length..].starts_with(b"\r\n") { 2 } else { 1 };
    }
    at
}

pub(crate) fn last_line_end(text: &[u8]) -> Option<usize> {
    memrchr2(b'\n', b'\r', text).map(|at| at + 1)
}

pub(crate) struct Chunks {
    /// Gone at the end of the text, and after an error.
    reader: Option<Box<dyn Read + Send>>,
    boundary: Boundary,
    pending: Vec<u8>,
    line: usize,
    last_line: Option<usize>,
}

impl Chunks {
    pub(crate) fn new(reader: Box<dyn Read + Send>, first_line: usize, boundary: Boundary) -> Self {
        Self {
            reader: Some(reader),
            boundary,
            pending: Vec::new(),
            line: first_line,
            last_line: None,
        }
    }

    /// The same chunks, ending with this line.
    pub(crate) fn until(self, last_line: Option<usize>) -> Self {
        Self { last_line, ..self }
    }

    fn read(&mut self, mut reader: Box<dyn Read + Send>) -> Result<Chunk> {
        let mut text = std::mem::take(&mut self.pending);
        loop {
            // Doubling keeps the search of a long line linear.
            let room = (MAX_LINE_BYTES + 2).saturating_sub(text.len());
            let wanted = CHUNK_BYTES.max(text.len()).min(room);
            text.reserve(wanted);
            if reader.by_ref().take(wanted as u64).read_to_end(&mut text)? < wanted {
                break;
            }
            // A return at the very end may be half of a line end.
            if let Some(end) = (self.boundary)(text.strip_suffix(b"\r").unwrap_or(&text)) {
                self.pending = text.split_off(end);
                self.reader = Some(reader);
                break;
            }
            if text.len() > MAX_LINE_BYTES {
                let problem = format!("longer than the limit of {} MiB", MAX_LINE_BYTES >> 20);
                let remedy = match memchr(b'\n', &text) {
                    Some(_) => "Check for a quote that is never closed",
                    None => "Check that the file has a record on each line",
                };
                let error = on_line(self.line, problem).with_kind(ErrorKind::TooLarge);
                return Err(error.with_remedy(remedy));
            }
        }
        let first_line = self.line;
        self.line += count_lines(&text);
        if let Some(last) = self.last_line.filter(|last| *last < self.line) {
            text.truncate(after_lines(&text, (last + 1).saturating_sub(first_line)));
            self.reader = None;
        }
        let text =
            String::from_utf8(text).map_err(|_| malformed("the file changed while it was read"))?;
        Ok(Chunk { text, first_line })
    }
}

impl Iterator for Chunks {
    type Item = Result<Chunk>;

    fn next(&mut self) -> Option<Self::Item> {
        let reader = self.reader.take()?;
        Some(self.read(reader))
    }
}
