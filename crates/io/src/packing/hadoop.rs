//! Snappy and LZ4 in Hadoop's framing, which Spark writes.
//!
//! A block is the length of its text, and then compressed pieces, each after its own length.
//! The lengths are big-endian and have 32 bits.

use std::fs;
use std::io::{self, BufRead, Read, Write};
use std::path::Path;

use snap::raw::{self, decompress_len, max_compress_len};

/// The most text that is decompressed at once.
const MAX_PIECE_BYTES: usize = 256 << 20;

/// Hadoop's reader has room for 256 KiB.
const WRITTEN_BLOCK_BYTES: usize = 128 << 10;

/// No element of Snappy grows by more than this factor.
const MAX_GROWTH: usize = 22;

/// Whether a file starts as Snappy does. There is no magic number, but the three lengths must agree.
pub(super) fn is_start(start: &[u8]) -> bool {
    let Some((lengths, piece)) = start.split_first_chunk::<8>() else { return start == [0; 4] };
    let lengths = u64::from_be_bytes(*lengths);
    let (block, packed) = ((lengths >> 32) as usize, lengths as u32 as usize);
    block < 1 << 24
        && decompress_len(piece).is_ok_and(|text| {
            (1..=block).contains(&text)
                && (text / MAX_GROWTH + 1..=max_compress_len(text)).contains(&packed)
        })
}

/// Decompresses a piece that holds at most so many bytes.
type Codec = fn(&[u8], usize) -> io::Result<Vec<u8>>;

pub(super) fn lz4(piece: &[u8], most: usize) -> io::Result<Vec<u8>> {
    // Each byte of a length in LZ4 adds at most 255.
    let mut text = vec![0; most.min(piece.len().saturating_mul(255))];
    let length = lz4_flex::block::decompress_into(piece, &mut text);
    text.truncate(length.map_err(|error| io::Error::other(error.to_string()))?);
    Ok(text)
}

pub(super) fn snappy(piece: &[u8], most: usize) -> io::Result<Vec<u8>> {
    if decompress_len(piece)? > most.min(piece.len().saturating_mul(MAX_GROWTH)) {
        return Err(io::Error::other("a block claims more text than it can hold"));
    }
    Ok(raw::Decoder::new().decompress_vec(piece)?)
}

/// The text of a file that is one piece of raw Snappy, if it is.
pub(super) fn unframed(path: &Path) -> io::Result<Option<Vec<u8>>> {
    if fs::metadata(path)?.len() > MAX_PIECE_BYTES as u64 {
        return Ok(None);
    }
    Ok(snappy(&fs::read(path)?, MAX_PIECE_BYTES).ok())
}

pub(super) struct Decoder<R> {
    source: R,
    codec: Codec,
    piece: io::Cursor<Vec<u8>>,
    /// The text of the current block that is still compressed.
    left: usize,
}

impl<R: BufRead> Decoder<R> {
    pub(super) fn new(source: R, codec: Codec) -> Self {
        Self { source, codec, piece: io::Cursor::default(), left: 0 }
    }

    fn length(&mut self) -> io::Result<usize> {
        let mut bytes = [0; 4];
        self.source.read_exact(&mut bytes)?;
        Ok(u32::from_be_bytes(bytes) as usize)
    }

    fn next_piece(&mut self) -> io::Result<()> {
        let (length, mut packed) = (self.length()?.min(MAX_PIECE_BYTES), Vec::new());
        if self.source.by_ref().take(length as u64).read_to_end(&mut packed)? < length {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        let text = (self.codec)(&packed, self.left.min(MAX_PIECE_BYTES))?;
        self.left -= text.len();
        self.piece = io::Cursor::new(text);
        Ok(())
    }
}

impl<R: BufRead> Read for Decoder<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while self.piece.fill_buf()?.is_empty() {
            if self.left > 0 {
                self.next_piece()?;
            } else if self.source.fill_buf()?.is_empty() {
                break;
            } else {
                self.left = self.length()?;
            }
        }
        self.piece.read(out)
    }
}

pub(super) struct Encoder<W>(pub(super) W);

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let text = &bytes[..bytes.len().min(WRITTEN_BLOCK_BYTES)];
        if !text.is_empty() {
            let packed = raw::Encoder::new().compress_vec(text)?;
            self.0.write_all(&(text.len() as u32).to_be_bytes())?;
            self.0.write_all(&(packed.len() as u32).to_be_bytes())?;
            self.0.write_all(&packed)?;
        }
        Ok(text.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
