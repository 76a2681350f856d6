//! Finding the encoding of text, and decoding it.

use std::io::{self, BufRead, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{MAX_LINE_BYTES, count_lines, last_line_end};
use crate::fault::{malformed, on_line};
use crate::format::{IPC_FILE_MAGIC, PARQUET_MAGIC};
use crate::packing::{TELLING_BYTES, refuse_unread};
use crate::{Error, ErrorKind, Result};

const BLOCK_BYTES: usize = 1 << 18;
const NAME_IT: &str = "Give the encoding with --encoding, such as windows-1252, windows-1251, \
                       gb18030, shift_jis or euc-kr";

/// Files that are taken for text by mistake: how each starts, what it is, and what to do.
const NOT_TEXT: [(&[u8], &str, &str); 4] = [
    (b"\xFF\xFE\0\0", "UTF-32", "Save it as UTF-8"),
    (b"\0\0\xFE\xFF", "UTF-32", "Save it as UTF-8"),
    (PARQUET_MAGIC, "a Parquet file", "Use --format parquet"),
    (IPC_FILE_MAGIC, "an Arrow IPC file", "Use --format arrow"),
];

pub(super) struct Found {
    pub(super) encoding: &'static Encoding,
    /// Whether only the look of the text speaks for it.
    pub(super) guessed: bool,
}

/// The encoding that a byte-order mark gives, or else the caller's label, or else the first bytes.
pub(super) fn declared(
    reader: &mut impl BufRead,
    label: Option<&str>,
) -> Result<Option<&'static Encoding>> {
    let named = label.map(by_label).transpose()?;
    let start = reader.fill_buf()?;
    let start = &start[..start.len().min(TELLING_BYTES)];
    refuse_unread(start)?;
    // A header may begin with the letters of a magic number, but has no control characters.
    if let Some((_, what, remedy)) = NOT_TEXT.iter().find(|(magic, ..)| start.starts_with(magic))
        && start.iter().any(|byte| !(b'\t'..=b'~').contains(byte))
    {
        return Err(malformed(format!("this is {what}")).with_remedy(*remedy));
    }
    let marked = Encoding::for_bom(start).map(|(encoding, _)| encoding);
    Ok(marked.or(named).or_else(|| unmarked_utf16(start)))
}

/// The [`declared`] encoding, or else the one that the whole of the text shows.
pub(super) fn detect<R: BufRead>(
    open: impl Fn() -> io::Result<R>,
    label: Option<&str>,
) -> Result<Found> {
    let mut reader = open()?;
    let declared = declared(&mut reader, label)?;
    let marked = Encoding::for_bom(reader.fill_buf()?);
    if let Some(encoding) = declared.filter(|encoding| *encoding != UTF_8) {
        return Ok(Found { encoding, guessed: false });
    }
    let Some(line) = first_line_not_utf8(reader)? else {
        return Ok(Found { encoding: UTF_8, guessed: false });
    };
    if declared.is_none() && looks_western(open()?)? {
        return Ok(Found { encoding: WINDOWS_1252, guessed: true });
    }
    let remedy = if marked.is_some() { "Mend the line, or save the file again" } else { NAME_IT };
    Err(on_line(line, "the text is not valid UTF-8").with_remedy(remedy))
}

fn by_label(label: &str) -> Result<&'static Encoding> {
    // Python's names for the encodings whose web names differ.
    let web_label = match label.to_ascii_lowercase().replace('_', "-").as_str() {
        "utf-8-sig" => "utf-8",
        "utf16" | "utf-16-le" => "utf-16le",
        "utf-16-be" => "utf-16be",
        "latin-1" => "latin1",
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "mac-roman" => "macintosh",
        _ => label,
    };
    Encoding::for_label_no_replacement(web_label.as_bytes()).ok_or_else(|| {
        Error::new(ErrorKind::InvalidParameter, "unknown encoding")
            .with_value(label)
            .with_remedy(NAME_IT)
    })
}

/// UTF-16 shows in the zero that is half of each ASCII character.
fn unmarked_utf16(start: &[u8]) -> Option<&'static Encoding> {
    let zeros = |half: usize| start.chunks_exact(2).filter(|pair| pair[half] == 0).count();
    let mostly = |half| zeros(half) * 4 > start.len() && zeros(1 - half) * 8 < zeros(half);
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|(half, _)| mostly(*half)).map(|(_, it)| it)
}

/// Calls `visit` on blocks that end at line ends, until it returns false. Stops at a line that
/// is too long, which the reader proper will refuse.
fn for_each_block(mut reader: impl Read, mut visit: impl FnMut(&[u8]) -> bool) -> io::Result<()> {
    let mut block = Vec::new();
    while block.len() <= MAX_LINE_BYTES + BLOCK_BYTES {
        let searched = block.len();
        if reader.by_ref().take(BLOCK_BYTES as u64).read_to_end(&mut block)? < BLOCK_BYTES {
            visit(&block);
            break;
        }
        // The last byte is left out, as it may be half of a line end.
        if let Some(end) = last_line_end(&block[searched..block.len() - 1]) {
            let end = searched + end;
            let end = end + usize::from(block[end - 1..].starts_with(b"\r\n"));
            if !visit(&block[..end]) {
                break;
            }
            block.drain(..end);
        }
    }
    Ok(())
}

fn first_line_not_utf8(reader: impl Read) -> io::Result<Option<usize>> {
    let (mut line, mut valid) = (1, true);
    for_each_block(reader, |block| {
        let end = Encoding::utf8_valid_up_to(block);
        line += count_lines(&block[..end]);
        valid = end == block.len();
        valid
    })?;
    Ok((!valid).then_some(line))
}

/// In Western European text the bytes past ASCII stand alone, or a few together within a word.
/// In Cyrillic, Greek and Asian code pages they make up whole words.
fn looks_western(reader: impl Read) -> io::Result<bool> {
    let (mut runs, mut foreign, mut impossible) = (0usize, 0usize, false);
    for_each_block(reader, |block| {
        let mut end = 0;
        for run in block.chunk_by(|a, b| a.is_ascii() == b.is_ascii()) {
            let before = block[..end].last();
            end += run.len();
            if run[0].is_ascii() {
                continue;
            }
            let in_word = before.into_iter().chain(block.get(end)).any(u8::is_ascii_alphabetic);
            runs += 1;
            foreign += usize::from(match run {
                // The lead bytes of Shift JIS's kana, whose second byte is often ASCII.
                [0x82 | 0x83] => true,
                [_] => false,
                _ => run.len() > 3 || !(in_word || run.contains(&0xA0)),
            });
            // Bytes that Windows-1252 does not use, or UTF-8 mixed in with something else.
            impossible |= run.iter().any(|byte| matches!(byte, 0x81 | 0x8D | 0x8F | 0x90 | 0x9D))
                || (matches!(run[0], 0xC2..=0xC5 | 0xE2) && str::from_utf8(run).is_ok());
        }
        !impossible
    })?;
    Ok(!impossible && foreign * 20 <= runs)
}

/// Reads text in any encoding as UTF-8, without its byte-order mark.
pub(super) struct Transcoder<R> {
    source: R,
    decoder: Decoder,
    decoded: io::Cursor<Vec<u8>>,
    line: usize,
    finished: bool,
}

impl<R: BufRead> Transcoder<R> {
    pub(super) fn new(source: R, encoding: &'static Encoding) -> Self {
        let decoder = encoding.new_decoder_with_bom_removal();
        Self { source, decoder, decoded: io::Cursor::default(), line: 1, finished: false }
    }

    fn decode_more(&mut self) -> io::Result<()> {
        let (input, output) = (self.source.fill_buf()?, self.decoded.get_mut());
        self.finished = input.is_empty();
        // Any room for a character will do, as what does not fit waits for the next call.
        output.resize(input.len().min(BLOCK_BYTES) + 16, 0);
        let (result, read, written) =
            self.decoder.decode_to_utf8_without_replacement(input, output, self.finished);
        output.truncate(written);
        self.line += memchr::memchr_iter(b'\n', output).count();
        self.source.consume(read);
        self.decoded.set_position(0);
        if let DecoderResult::Malformed(..) = result {
            let (line, name) = (self.line, self.decoder.encoding().name());
            let problem = format!("line {line}: the text is not valid {name}. {NAME_IT}.");
            return Err(io::Error::new(io::ErrorKind::InvalidData, problem));
        }
        Ok(())
    }
}

impl<R: BufRead> Read for Transcoder<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while self.decoded.fill_buf()?.is_empty() && !self.finished {
            self.decode_more()?;
        }
        self.decoded.read(out)
    }
}
