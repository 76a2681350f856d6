//! Text files as chunks of whole lines in UTF-8, however they are compressed and encoded.

mod chunks;
mod encoding;

use std::io::{BufRead, Read};
use std::path::{Path, PathBuf};

pub use chunks::MAX_LINE_BYTES;
pub(crate) use chunks::{Chunk, Chunks, after_lines, count_lines, last_line_end};
use encoding::Transcoder;
use encoding_rs::{Encoding, UTF_8};

use crate::ahead::{self, Stream};
use crate::fault::InFile;
use crate::packing::unpacked;
use crate::part::Part;
use crate::{Error, ErrorKind, Result};

/// Reads a small text file, such as a spec, with the care that data gets: byte-order marks,
/// UTF-16, Windows-1252 and compression are recognised. `fallback` is the label of the encoding, such as
/// `"gb18030"`, of a file that is neither UTF-8 nor marked.
///
/// A file of more than [`MAX_LINE_BYTES`] is refused.
pub fn read_text(path: impl AsRef<Path>, fallback: Option<&str>) -> Result<String> {
    let read = |path: &Path| {
        let mut bytes = Vec::new();
        unpacked(path)?.take(MAX_LINE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        if bytes.len() > MAX_LINE_BYTES {
            let problem = format!("the file is past the limit of {} MiB", MAX_LINE_BYTES >> 20);
            return Err(Error::new(ErrorKind::TooLarge, problem));
        }
        decode(&bytes, fallback.filter(|_| str::from_utf8(&bytes).is_err()))
    };
    read(path.as_ref()).in_file(path.as_ref())
}

/// Text that is in memory, as UTF-8.
pub(crate) fn decode(bytes: &[u8], label: Option<&str>) -> Result<String> {
    let found = encoding::detect(|| Ok(bytes), label)?;
    let mut text = String::new();
    Transcoder::new(bytes, found.encoding).read_to_string(&mut text)?;
    Ok(text)
}

/// A text file whose encoding is known.
pub(crate) struct TextFile {
    path: PathBuf,
    bytes: u64,
    encoding: &'static Encoding,
}

impl TextFile {
    pub(crate) fn open(
        part: &Part,
        label: Option<&str>,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let found = encoding::detect(|| unpacked(&part.path), label)?;
        if found.guessed && warnings.is_empty() {
            warnings.push(format!(
                "{} is not UTF-8, and was read as {}; --encoding chooses another",
                part.name.display(),
                found.encoding.name()
            ));
        }
        Ok(Self { path: part.path.clone(), bytes: part.bytes, encoding: found.encoding })
    }

    /// Takes the file for UTF-8 unless its start or `label` says otherwise, without reading on.
    pub(crate) fn open_unchecked(part: &Part, label: Option<&str>) -> Result<Self> {
        let encoding = encoding::declared(&mut unpacked(&part.path)?, label)?.unwrap_or(UTF_8);
        Ok(Self { path: part.path.clone(), bytes: part.bytes, encoding })
    }

    /// The text in UTF-8, with no byte-order mark.
    pub(crate) fn reader(&self) -> Result<Box<dyn Read + Send>> {
        let mut bytes = unpacked(&self.path)?;
        if self.encoding != UTF_8 {
            return Ok(Box::new(Transcoder::new(bytes, self.encoding)));
        }
        if let Some((_, mark)) = Encoding::for_bom(bytes.fill_buf()?) {
            bytes.consume(mark);
        }
        Ok(bytes)
    }

    /// The file in chunks that end where lines do.
    pub(crate) fn lines(&self) -> Result<Chunks> {
        Ok(Chunks::new(self.reader()?, 1, Box::new(last_line_end)))
    }

    /// What `survey` makes of each chunk, in order. Large files are surveyed in parallel.
    pub(crate) fn survey<T: Send + 'static>(
        &self,
        chunks: impl Iterator<Item = Result<Chunk>> + Send + 'static,
        survey: impl Fn(&Chunk) -> Result<T> + Clone + Send + 'static,
    ) -> Stream<T> {
        let tasks = chunks.map(move |chunk| -> Stream<T> {
            let survey = survey.clone();
            Box::new(std::iter::once_with(move || survey(&chunk?)))
        });
        ahead::in_order(tasks, self.bytes)
    }
}
