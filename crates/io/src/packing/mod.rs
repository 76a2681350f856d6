//! The compression of text files, and the names of the packings that are not read.

mod hadoop;

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;

use bzip2::bufread::MultiBzDecoder;
use bzip2::write::BzEncoder;
use flate2::bufread::{MultiGzDecoder, ZlibDecoder};
use flate2::write::{GzEncoder, ZlibEncoder};

use crate::Result;
use crate::fault::malformed;

const BUFFER_BYTES: usize = 1 << 16;

/// Enough of a file's start to tell what it is.
pub(crate) const TELLING_BYTES: usize = 512;

const UNPACK: &str = "Unpack it first; text may stay in gzip, Zstandard, bzip2 or Snappy";
const SAVE_SHEET: &str = "Save the sheet as CSV";
const CONVERT: &str = "Convert it to Parquet or CSV";

/// What is not read: the bytes that tell each, their offset, its name, and what to do.
const UNREAD: [(&[u8], usize, &str, &str); 20] = [
    (b"mimetypeapplication/vnd.oasis", 30, "an OpenDocument spreadsheet (zip)", SAVE_SHEET),
    (b"[Content_Types].xml", 30, "an Excel workbook, a spreadsheet in a zip archive", SAVE_SHEET),
    (
        b"PK\x03\x04",
        0,
        "a zip archive, or a spreadsheet such as an Excel workbook",
        "Unpack it, or save the sheet as CSV",
    ),
    (b"PK\x05\x06", 0, "an empty zip archive", UNPACK),
    (b"\xD0\xCF\x11\xE0", 0, "a spreadsheet: an Excel workbook", SAVE_SHEET),
    (b"\xFD7zXZ\0", 0, "compressed with xz", UNPACK),
    (b"\x5D\0\0", 0, "compressed with LZMA", UNPACK),
    (b"LZIP\x01", 0, "compressed with lzip", UNPACK),
    (b"\x04\x22\x4D\x18", 0, "compressed with LZ4, in its own framing", UNPACK),
    (b"\x89LZO", 0, "compressed with LZO", UNPACK),
    (b"\x1F\x9D", 0, "compressed with Unix compress", UNPACK),
    (b"\x82SNAPPY\0", 0, "compressed with Snappy, in the framing of snappy-java", UNPACK),
    (b"7z\xBC\xAF\x27\x1C", 0, "a 7z archive", UNPACK),
    (b"Rar!\x1A\x07", 0, "a RAR archive", UNPACK),
    (b"ustar\0", 257, "a tar archive", UNPACK),
    (b"ustar  \0", 257, "a tar archive", UNPACK),
    (b"Obj\x01", 0, "an Avro file", CONVERT),
    (b"SQLite format 3\0", 0, "a SQLite database", CONVERT),
    (b"\x89HDF\r\n", 0, "an HDF5 file", CONVERT),
    (b"\x93NUMPY\x01", 0, "a NumPy file", CONVERT),
];

/// Packings that no first bytes tell for sure, by their extensions.
const UNREAD_NAMES: [(&str, &str); 3] = [
    ("br", "compressed with Brotli"),
    ("zz", "compressed with zlib"),
    ("lzo", "compressed with LZO"),
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Packing {
    Gzip,
    Zstandard,
    Bzip2,
    /// Snappy's own framing.
    Snappy,
    /// These three are as Spark writes them.
    HadoopSnappy,
    HadoopLz4,
    Deflate,
}

impl Packing {
    pub(crate) fn from_name(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "gz" => Some(Self::Gzip),
            "zst" | "zstd" => Some(Self::Zstandard),
            "bz2" => Some(Self::Bzip2),
            "sz" => Some(Self::Snappy),
            "snappy" => Some(Self::HadoopSnappy),
            "lz4" => Some(Self::HadoopLz4),
            "deflate" => Some(Self::Deflate),
            _ => None,
        }
    }

    /// The packing that a file's name gives, if its start is too faint a sign alone but agrees.
    fn from_both(path: &Path, start: &[u8]) -> Option<Self> {
        match (Self::from_name(path)?, start) {
            (Self::HadoopLz4, [0, ..]) => Some(Self::HadoopLz4),
            (Self::Deflate, [0x78, 0x01 | 0x5E | 0x9C | 0xDA, ..]) => Some(Self::Deflate),
            _ => None,
        }
    }

    fn from_contents(start: &[u8]) -> Option<Self> {
        match start {
            [0x1F, 0x8B, ..] => Some(Self::Gzip),
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => {
                Some(Self::Zstandard)
            }
            // The first block, or the end of an empty stream.
            [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..]
                if rest.starts_with(b"1AY&SY") || rest.starts_with(b"\x17rE8P\x90") =>
            {
                Some(Self::Bzip2)
            }
            _ if start.starts_with(b"\xFF\x06\0\0sNaPpY") => Some(Self::Snappy),
            _ => hadoop::is_start(start).then_some(Self::HadoopSnappy),
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Zstandard => "Zstandard",
            Self::Bzip2 => "bzip2",
            Self::Snappy | Self::HadoopSnappy => "Snappy",
            Self::HadoopLz4 => "LZ4",
            Self::Deflate => "Deflate",
        }
    }
}

/// The bytes of a file, decompressed if they are compressed.
pub(crate) fn unpacked(path: &Path) -> io::Result<Box<dyn BufRead + Send>> {
    let mut file = BufReader::with_capacity(BUFFER_BYTES, File::open(path)?);
    let start = file.fill_buf()?;
    let Some(packing) = Packing::from_both(path, start).or(Packing::from_contents(start)) else {
        if Packing::from_name(path) == Some(Packing::HadoopSnappy)
            && let Some(bytes) = hadoop::unframed(path)?
        {
            return Ok(Box::new(io::Cursor::new(bytes)));
        }
        return Ok(Box::new(file));
    };
    let decoder: Box<dyn Read + Send> = match packing {
        Packing::Gzip => Box::new(MultiGzDecoder::new(file)),
        Packing::Zstandard => Box::new(zstd::Decoder::with_buffer(file)?),
        Packing::Bzip2 => Box::new(MultiBzDecoder::new(file)),
        Packing::Snappy => Box::new(snap::read::FrameDecoder::new(file)),
        Packing::HadoopSnappy => Box::new(hadoop::Decoder::new(file, hadoop::snappy)),
        Packing::HadoopLz4 => Box::new(hadoop::Decoder::new(file, hadoop::lz4)),
        Packing::Deflate => Box::new(ZlibDecoder::new(file)),
    };
    Ok(Box::new(BufReader::with_capacity(BUFFER_BYTES, Named(decoder, packing))))
}

/// A decoder whose errors name its packing.
struct Named(Box<dyn Read + Send>, Packing);

impl Read for Named {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.0.read(out).map_err(|error| {
            if error.raw_os_error().is_some() {
                return error;
            }
            let problem = format!("the {} data is damaged or cut short ({error})", self.1.name());
            io::Error::new(io::ErrorKind::InvalidData, problem)
        })
    }
}

/// Refuses what starts as an archive, a spreadsheet or a packing that is not read.
pub(crate) fn refuse_unread(start: &[u8]) -> Result<()> {
    let matches = |magic: &[u8], at: usize| start.get(at..).is_some_and(|it| it.starts_with(magic));
    // Text may hold the letters of a magic number, but has no control characters.
    let binary = start.iter().any(|byte| *byte < b'\t');
    match UNREAD.iter().find(|(magic, at, ..)| binary && matches(magic, *at)) {
        Some((_, _, what, remedy)) => {
            Err(malformed(format!("this is {what}")).with_remedy(*remedy))
        }
        None => Ok(()),
    }
}

/// As [`refuse_unread`], for a file that may be compressed as well.
pub(crate) fn refuse_unread_file(path: &Path) -> Result<()> {
    let mut start = Vec::new();
    unpacked(path)?.take(TELLING_BYTES as u64).read_to_end(&mut start)?;
    refuse_unread(&start)?;
    let extension = path.extension().unwrap_or_default();
    let is_text = str::from_utf8(&start).map_or_else(|cut| cut.error_len().is_none(), |_| true);
    match UNREAD_NAMES.iter().find(|(name, _)| !is_text && extension.eq_ignore_ascii_case(name)) {
        Some((_, what)) => Err(malformed(format!("this is {what}")).with_remedy(UNPACK)),
        None => Ok(()),
    }
}

/// Refuses a compressed file, for a format whose reader must seek.
pub(crate) fn refuse_packed(path: &Path) -> Result<()> {
    let mut start = Vec::new();
    File::open(path)?.take(TELLING_BYTES as u64).read_to_end(&mut start)?;
    Packing::from_contents(&start).map_or(Ok(()), |packing| {
        Err(malformed(format!("this is compressed with {}", packing.name()))
            .with_remedy("Unpack it first; only text is read while it is compressed"))
    })
}

/// A writer that compresses what passes through it.
pub(crate) trait Packer<W>: Write + Send {
    /// Ends the compressed data, and gives the inner writer back.
    fn end(self: Box<Self>) -> io::Result<W>;
}

pub(crate) fn packer<W: Write + Send + 'static>(
    out: W,
    packing: Packing,
) -> io::Result<Box<dyn Packer<W>>> {
    Ok(match packing {
        Packing::Gzip => Box::new(GzEncoder::new(out, flate2::Compression::default())),
        Packing::Zstandard => {
            let mut encoder = zstd::Encoder::new(out, zstd::DEFAULT_COMPRESSION_LEVEL)?;
            encoder.include_checksum(true)?;
            Box::new(encoder)
        }
        Packing::Bzip2 => Box::new(BzEncoder::new(out, bzip2::Compression::default())),
        Packing::Snappy => Box::new(snap::write::FrameEncoder::new(out)),
        Packing::HadoopSnappy => Box::new(hadoop::Encoder(out)),
        Packing::Deflate => Box::new(ZlibEncoder::new(out, flate2::Compression::default())),
        // The name stands for two framings, and a reader of one refuses the other.
        Packing::HadoopLz4 => return Err(io::Error::other("LZ4 is not written; use .zst or .gz")),
    })
}

impl<W: Write + Send> Packer<W> for GzEncoder<W> {
    fn end(self: Box<Self>) -> io::Result<W> {
        self.finish()
    }
}

impl<W: Write + Send> Packer<W> for ZlibEncoder<W> {
    fn end(self: Box<Self>) -> io::Result<W> {
        self.finish()
    }
}

impl<W: Write + Send> Packer<W> for zstd::Encoder<'static, W> {
    fn end(self: Box<Self>) -> io::Result<W> {
        self.finish()
    }
}

impl<W: Write + Send> Packer<W> for BzEncoder<W> {
    fn end(self: Box<Self>) -> io::Result<W> {
        self.finish()
    }
}

impl<W: Write + Send> Packer<W> for snap::write::FrameEncoder<W> {
    fn end(self: Box<Self>) -> io::Result<W> {
        self.into_inner().map_err(|failed| failed.into_error())
    }
}

impl<W: Write + Send> Packer<W> for hadoop::Encoder<W> {
    fn end(self: Box<Self>) -> io::Result<W> {
        Ok(self.0)
    }
}
