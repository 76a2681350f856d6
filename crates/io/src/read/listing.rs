//! Finding the part files of a dataset, and the values that `key=value` folders give them.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use arrow_array::ArrayRef;
use arrow_schema::{DataType, Field};

use super::scalars::{self, Kinds};
use crate::atomic::Scratch;
use crate::fault::{InFile, malformed};
use crate::packing::refuse_unread_file;
use crate::part::Part;
use crate::{DecimalMark, Error, ErrorKind, Format, ReadOptions, Result};

/// Deeper than any partitioning, and the end of a loop of links.
const MAX_DEPTH: usize = 32;

const NULL_PARTITION: &str = "__HIVE_DEFAULT_PARTITION__";

pub(crate) struct Listing {
    pub(crate) format: Format,
    /// At least one.
    pub(crate) parts: Vec<Part>,
    pub(crate) warnings: Vec<String>,
    _copy: Option<Scratch>,
}

impl Listing {
    pub(crate) fn of(path: &Path, options: &ReadOptions) -> Result<Self> {
        let copy = if path == Path::new("-") {
            Some(copy_of(io::stdin().lock())?)
        } else {
            match fs::metadata(path)? {
                found if found.is_dir() => return Self::of_folder(path, options),
                found if found.is_file() => None,
                _ => Some(copy_of(File::open(path)?)?),
            }
        };
        let stored = copy.as_ref().map_or_else(|| path.to_owned(), Scratch::path);
        let bytes = fs::metadata(&stored)?.len();
        let format = options.format.or(Format::from_path(path));
        let format = format.map_or_else(|| format_by_contents(&stored), Ok)?;
        let part = Part { path: stored, name: path.to_owned(), bytes, keys: Vec::new() };
        Ok(Self { format, parts: vec![part], warnings: Vec::new(), _copy: copy })
    }

    fn of_folder(folder: &Path, options: &ReadOptions) -> Result<Self> {
        if folder.join("_delta_log").exists() {
            let problem = "this is a Delta table, whose files may hold deleted rows";
            return Err(Error::new(ErrorKind::Unsupported, problem)
                .with_remedy("Write it out as plain Parquet"));
        }
        let mut files = Vec::new();
        walk(folder, &[], 0, &mut files)?;
        let Some(first) = files.first() else {
            return Err(malformed("the folder holds no data files"));
        };
        let mut named = files.iter().filter_map(|file| Format::from_path(&file.path));
        let format = match (options.format, named.next()) {
            (Some(format), _) => format,
            (None, None) => format_by_contents(&first.path).in_file(&first.name)?,
            (None, Some(format)) => match named.find(|other| *other != format) {
                None => format,
                Some(other) => {
                    return Err(malformed(format!("the folder mixes {format} and {other} files"))
                        .with_remedy("Choose one with --format"));
                }
            },
        };
        let is_named = |file: &Part| Format::from_path(&file.path) == Some(format);
        let any_named = files.iter().any(is_named);
        let (mut parts, others): (Vec<_>, Vec<_>) =
            files.into_iter().partition(|file| !any_named || is_named(file));
        // Spark leaves an empty text file for a partition with no rows.
        if format.is_text() && parts.iter().any(|part| part.bytes > 0) {
            parts.retain(|part| part.bytes > 0);
        }
        let warnings = others.first().map(|other| {
            let (count, other) = (others.len(), other.name.display());
            format!("left out {count} file(s) not named as {format}, such as {other}")
        });
        Ok(Self { format, parts, warnings: warnings.into_iter().collect(), _copy: None })
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.parts.iter().map(|part| part.bytes).sum()
    }

    /// Each key as a field, with an array of its value in each part.
    pub(crate) fn partition_columns(
        &self,
        options: &ReadOptions,
    ) -> Result<Vec<(Field, ArrayRef)>> {
        let first = &self.parts[0];
        let same_keys = |part: &&Part| {
            part.keys.iter().map(|(key, _)| key).eq(first.keys.iter().map(|(key, _)| key))
        };
        if let Some(odd) = self.parts.iter().find(|part| !same_keys(part)) {
            let (first, odd) = (first.name.display(), odd.name.display());
            return Err(malformed(format!(
                "{first} and {odd} lie under different key=value folders"
            )));
        }
        let column = |(at, (key, _)): (usize, &(String, String))| {
            let values = self.parts.iter().map(move |part| part.keys[at].1.as_str());
            let values = values.map(|value| (value != NULL_PARTITION).then_some(value));
            let kinds = values.clone().flatten().fold(Kinds::NONE, |all, v| all | Kinds::of(v));
            let small = values.clone().flatten().all(|value| value.parse::<i32>().is_ok());
            let inferred = match kinds {
                Kinds::INTEGER if small => DataType::Int32,
                Kinds::BOOLEAN => DataType::Utf8,
                _ if kinds.has(Kinds::MISSING) => DataType::Utf8,
                _ => kinds.data_type(DecimalMark::Point),
            };
            let parse = |data_type: &DataType| {
                scalars::parse_column(values.clone(), data_type, DecimalMark::Point)
                    .map_err(|(_, error)| error.with_column(key))
            };
            let array = match options.wanted(key) {
                Some(wanted) if wanted.required => parse(wanted.field.data_type())?,
                Some(wanted) => parse(wanted.field.data_type()).or_else(|_| parse(&inferred))?,
                None => parse(&inferred)?,
            };
            Ok((Field::new(key, array.data_type().clone(), true), array))
        };
        first.keys.iter().enumerate().map(column).collect()
    }
}

fn format_by_contents(path: &Path) -> Result<Format> {
    if let Some(format) = Format::from_contents(path)? {
        return Ok(format);
    }
    refuse_unread_file(path)?;
    Err(Format::unknown("--format"))
}

fn copy_of(mut pipe: impl Read) -> io::Result<Scratch> {
    let mut copy = Scratch::create(&std::env::temp_dir(), 0o600)?;
    io::copy(&mut pipe, &mut copy.file)?;
    Ok(copy)
}

fn walk(folder: &Path, keys: &[(String, String)], depth: usize, out: &mut Vec<Part>) -> Result<()> {
    if depth > MAX_DEPTH {
        let problem = format!("folders nest deeper than the limit of {MAX_DEPTH}");
        return Err(Error::new(ErrorKind::TooLarge, problem));
    }
    let entries = fs::read_dir(folder)?.map(|entry| entry.map(|entry| entry.file_name()));
    let mut names = entries.collect::<io::Result<Vec<_>>>()?;
    names.sort_by_cached_key(|name| (natural_key(name), name.clone()));
    for name in names {
        let (path, name) = (folder.join(&name), name.to_string_lossy());
        let hidden = name.starts_with('.') || (name.starts_with('_') && !name.contains('='));
        if hidden || name.ends_with(".crc") {
            continue;
        }
        let found = fs::metadata(&path).in_file(&path)?;
        let mut keys = keys.to_vec();
        if found.is_dir() {
            keys.extend(name.split_once('=').map(|(key, value)| (unescape(key), unescape(value))));
            walk(&path, &keys, depth + 1, out)?;
        } else if found.is_file() {
            out.push(Part { name: path.clone(), path, bytes: found.len(), keys });
        }
    }
    Ok(())
}

/// Puts `part-2` before `part-10`, by ordering runs of digits by their length first.
fn natural_key(name: &OsStr) -> Vec<(usize, Vec<u8>)> {
    let runs = name.as_encoded_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { usize::MAX }, run.to_vec()))
        .collect()
}

/// Undoes the `%2F` escapes of a folder's name.
fn unescape(name: &str) -> String {
    let mut pieces = name.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        let digits = piece.get(..2).filter(|digits| !digits.starts_with('+'));
        match digits.and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].iter().chain(&piece.as_bytes()[2..])),
            None => bytes.extend(b"%".iter().chain(piece.as_bytes())),
        }
    }
    String::from_utf8(bytes).unwrap_or_else(|_| name.to_owned())
}
