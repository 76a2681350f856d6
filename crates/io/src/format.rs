use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::str::FromStr;

use crate::packing::Packing;
use crate::{Error, ErrorKind, Result};

pub(crate) const IPC_FILE_MAGIC: &[u8] = b"ARROW1";
pub(crate) const IPC_STREAM_MAGIC: &[u8] = &[0xFF; 4];
pub(crate) const PARQUET_MAGIC: &[u8] = b"PAR1";

const NAMES: &str = "parquet, arrow, csv, tsv, jsonl or libsvm";

/// A file format. It parses from its name, which is also its usual extension.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Apache Parquet: `parquet`.
    Parquet,
    /// The Arrow IPC file format: `arrow`. The stream format is read too.
    Ipc,
    /// Delimited text, written with commas: `csv`.
    Csv,
    /// Delimited text, written with tabs: `tsv`.
    Tsv,
    /// A JSON object on each line: `jsonl`.
    JsonLines,
    /// A label and `index:value` pairs on each line: `libsvm`.
    Libsvm,
}

impl Format {
    /// The format with this name or extension, in any letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        match name.to_ascii_lowercase().as_str() {
            "parquet" | "parq" | "pq" => Some(Self::Parquet),
            "arrow" | "arrows" | "ipc" | "feather" => Some(Self::Ipc),
            "csv" => Some(Self::Csv),
            "tsv" | "tab" => Some(Self::Tsv),
            "jsonl" | "ndjson" | "json" => Some(Self::JsonLines),
            "libsvm" | "svm" | "svmlight" => Some(Self::Libsvm),
            _ => None,
        }
    }

    /// The format that a path's extension names, looking past that of a compression, such as `.gz`.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        let path = path.as_ref();
        let path =
            if Packing::from_name(path).is_some() { Path::new(path.file_stem()?) } else { path };
        Self::from_name(path.extension()?.to_str()?)
    }

    /// The name, which is also the usual extension.
    pub fn name(self) -> &'static str {
        match self {
            Self::Parquet => "parquet",
            Self::Ipc => "arrow",
            Self::Csv => "csv",
            Self::Tsv => "tsv",
            Self::JsonLines => "jsonl",
            Self::Libsvm => "libsvm",
        }
    }

    /// Whether files are text, and so do not record the types of their columns.
    pub fn is_text(self) -> bool {
        !matches!(self, Self::Parquet | Self::Ipc)
    }

    /// The format of a binary file, by its first bytes.
    pub(crate) fn from_contents(path: &Path) -> Result<Option<Self>> {
        let start = first_bytes(path)?;
        Ok(if start.starts_with(PARQUET_MAGIC) {
            Some(Self::Parquet)
        } else {
            [IPC_FILE_MAGIC, IPC_STREAM_MAGIC]
                .iter()
                .any(|magic| start.starts_with(magic))
                .then_some(Self::Ipc)
        })
    }

    pub(crate) fn unknown(flag: &str) -> Error {
        Error::new(ErrorKind::InvalidParameter, "the name does not tell the format")
            .with_remedy(format!("Give it with {flag}: {NAMES}"))
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::from_name(name).ok_or_else(|| {
            Error::new(ErrorKind::InvalidParameter, "unknown format")
                .with_value(name)
                .with_remedy(format!("Use {NAMES}"))
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// Enough of a file's start to hold any magic number.
pub(crate) fn first_bytes(path: &Path) -> Result<Vec<u8>> {
    let mut start = Vec::new();
    File::open(path)?.take(8).read_to_end(&mut start)?;
    Ok(start)
}
