//! The encoder of dense vectors, which are most of what a pipeline writes.
//!
//! The `parquet` crate works out two levels and an index for each slot, and encodes one page after
//! another. Here the levels follow from the size of the vectors, and pages are encoded in parallel.

use std::borrow::Cow;

use arrow_array::cast::AsArray;
use arrow_array::types::Float64Type;
use arrow_array::{Array, FixedSizeListArray};
use bytes::Bytes;
use featherwork_kernels::support::run_tasks;
use parquet::basic::{Compression, Encoding, PageType};
use parquet::column::page::{CompressedPage, Page, PageWriter};
use parquet::column::writer::ColumnCloseResult;
use parquet::errors::ParquetError;
use parquet::file::metadata::{ColumnChunkMetaData, OffsetIndexBuilder, PageEncodingStats};
use parquet::file::writer::{SerializedPageWriter, TrackedWrite};
use parquet::schema::types::ColumnDescPtr;

use super::hybrid::{push_run, push_values, width};
use super::numbering::Numbering;
use crate::Result;
use crate::fault::from_parquet;

/// The slots in a page, which without a dictionary take 512 KiB.
const PAGE_SLOTS: usize = 1 << 16;

pub(super) struct DenseEncoder {
    leaf: ColumnDescPtr,
    nullable_slots: bool,
    dictionary: Numbering,
    /// Whether the dictionary has overflowed, so that the remaining pages are plain.
    plain: bool,
    /// Each page, with the number of its rows.
    pages: Vec<(CompressedPage, usize)>,
}

/// The rows of one page.
struct Rows<'a> {
    count: usize,
    size: usize,
    /// The slots that are not null.
    values: Cow<'a, [f64]>,
    /// The repetition and definition levels, if there is a null.
    levels: Option<(Vec<u16>, Vec<u16>)>,
    keys: Option<Vec<u16>>,
}

impl DenseEncoder {
    pub(super) fn new(leaf: ColumnDescPtr, nullable_slots: bool) -> Self {
        Self { leaf, nullable_slots, dictionary: Numbering::new(), plain: false, pages: Vec::new() }
    }

    pub(super) fn bytes(&self) -> usize {
        self.pages.iter().map(|(page, _)| page.compressed_size()).sum()
    }

    pub(super) fn write(&mut self, vectors: &FixedSizeListArray) -> Result<()> {
        let (len, step) = (vectors.len(), (PAGE_SLOTS / vectors.value_length() as usize).max(1));
        let slice = |start: usize| vectors.slice(start, step.min(len - start));
        let slices: Vec<FixedSizeListArray> = (0..len).step_by(step).map(slice).collect();
        // The first page goes alone, so that the others find most of their values.
        let (first, others) = slices.split_at(usize::from(self.pages.is_empty()).min(slices.len()));
        self.write_pages(first)?;
        self.write_pages(others)
    }

    fn write_pages(&mut self, slices: &[FixedSizeListArray]) -> Result<()> {
        let mut pages = run_tasks(slices.iter().collect(), |slice| Ok(self.rows_of(slice)))?;
        // New values are numbered in the order of the rows, whatever the number of threads.
        for rows in &mut pages {
            let Some(keys) = &mut rows.keys else { continue };
            self.plain = self.plain
                || !self.dictionary.complete(&rows.values, keys)
                || (self.pages.is_empty()
                    && is_in_vain(self.dictionary.values().len(), keys.len()));
            if self.plain || keys.is_empty() {
                rows.keys = None;
            }
        }
        let encode = |rows: Rows<'_>| Ok((self.page(&rows).map_err(from_parquet)?, rows.count));
        let pages = run_tasks(pages, encode)?;
        self.pages.extend(pages);
        Ok(())
    }

    fn rows_of<'a>(&self, vectors: &'a FixedSizeListArray) -> Rows<'a> {
        let (count, size) = (vectors.len(), vectors.value_length() as usize);
        let slots = vectors.values().as_primitive::<Float64Type>();
        let (mut values, mut levels) = (Cow::Borrowed(&slots.values()[..count * size]), None);
        if vectors.null_count() > 0 || slots.null_count() > 0 {
            let (mut present, mut repeated, mut defined) = (Vec::new(), Vec::new(), Vec::new());
            let whole = self.leaf.max_def_level() as u16;
            for row in 0..count {
                if vectors.is_null(row) {
                    repeated.push(0);
                    defined.push(0);
                    continue;
                }
                for at in row * size..(row + 1) * size {
                    let valid = slots.is_valid(at) || !self.nullable_slots;
                    repeated.push(u16::from(at > row * size));
                    defined.push(whole - u16::from(!valid));
                    present.extend(valid.then(|| slots.value(at)));
                }
            }
            (values, levels) = (Cow::Owned(present), Some((repeated, defined)));
        }
        let keys = (!self.plain).then(|| self.dictionary.look_up(&values));
        Rows { count, size, values, levels, keys }
    }

    fn page(&self, rows: &Rows<'_>) -> Result<CompressedPage, ParquetError> {
        let whole = self.leaf.max_def_level() as u16;
        let (mut out, defined_width) = (Vec::new(), width(whole.into()));
        let levels = match &rows.levels {
            Some((repeated, defined)) => {
                with_length(&mut out, |out| push_values(repeated, 1, out));
                with_length(&mut out, |out| push_values(defined, defined_width, out));
                defined.len()
            }
            None => {
                let slots = rows.values.len();
                let mut repeated = vec![1; slots];
                repeated.iter_mut().step_by(rows.size).for_each(|level| *level = 0);
                with_length(&mut out, |out| push_values(&repeated, 1, out));
                with_length(&mut out, |out| push_run(whole, slots, defined_width, out));
                slots
            }
        };
        let encoding = match &rows.keys {
            Some(keys) => {
                let width = width(keys.iter().copied().max().unwrap_or(0).into());
                out.reserve(keys.len() * 2);
                out.push(width as u8);
                push_values(keys, width, &mut out);
                Encoding::RLE_DICTIONARY
            }
            None => {
                out.extend(rows.values.iter().flat_map(|value| value.to_le_bytes()));
                Encoding::PLAIN
            }
        };
        let page = Page::DataPage {
            buf: compressed(&out)?,
            num_values: levels as u32,
            encoding,
            def_level_encoding: Encoding::RLE,
            rep_level_encoding: Encoding::RLE,
            statistics: None,
        };
        Ok(CompressedPage::new(page, out.len()))
    }

    fn dictionary_page(&self) -> Result<CompressedPage, ParquetError> {
        let values = self.dictionary.values();
        let plain: Vec<u8> = values.iter().flat_map(|bits| bits.to_le_bytes()).collect();
        let page = Page::DictionaryPage {
            buf: compressed(&plain)?,
            num_values: values.len() as u32,
            encoding: Encoding::PLAIN,
            is_sorted: false,
        };
        Ok(CompressedPage::new(page, plain.len()))
    }

    /// The column chunk: its bytes, and what the footer must say of them.
    pub(super) fn close(self) -> Result<(Bytes, ColumnCloseResult), ParquetError> {
        let pages_in =
            |encoding| self.pages.iter().filter(|it| it.0.encoding() == encoding).count();
        let coded = pages_in(Encoding::RLE_DICTIONARY) > 0;
        let kinds = [
            (PageType::DICTIONARY_PAGE, Encoding::PLAIN, usize::from(coded)),
            (PageType::DATA_PAGE, Encoding::RLE_DICTIONARY, pages_in(Encoding::RLE_DICTIONARY)),
            (PageType::DATA_PAGE, Encoding::PLAIN, pages_in(Encoding::PLAIN)),
        ];
        let kinds: Vec<_> = (kinds.into_iter().filter(|(.., count)| *count > 0))
            .map(|(page_type, encoding, count)| PageEncodingStats {
                page_type,
                encoding,
                count: count as i32,
            })
            .collect();

        let mut out = TrackedWrite::new(Vec::with_capacity(self.bytes() + (1 << 20)));
        let mut writer = SerializedPageWriter::new(&mut out);
        let (mut unpacked, mut data_start) = (0, 0);
        if coded {
            let written = writer.write_page(self.dictionary_page()?)?;
            (unpacked, data_start) = (written.uncompressed_size, written.bytes_written);
        }
        let (mut index, mut levels, mut all_rows) = (OffsetIndexBuilder::new(), 0, 0);
        for (page, rows) in self.pages {
            let written = writer.write_page(page)?;
            index.append_row_count(rows as i64);
            index.append_offset_and_size(written.offset as i64, written.compressed_size as i32);
            unpacked += written.uncompressed_size;
            levels += i64::from(written.num_values);
            all_rows += rows as u64;
        }
        let bytes = out.into_inner()?;
        let metadata = ColumnChunkMetaData::builder(self.leaf)
            .set_compression(Compression::SNAPPY)
            .set_encodings(kinds.iter().map(|kind| kind.encoding).chain([Encoding::RLE]).collect())
            .set_page_encoding_stats(kinds)
            .set_total_compressed_size(bytes.len() as i64)
            .set_total_uncompressed_size(unpacked as i64)
            .set_num_values(levels)
            .set_dictionary_page_offset(coded.then_some(0))
            .set_data_page_offset(data_start as i64)
            .build()?;
        let chunk = ColumnCloseResult {
            bytes_written: bytes.len() as u64,
            rows_written: all_rows,
            metadata,
            bloom_filter: None,
            column_index: None,
            offset_index: Some(index.build()),
        };
        Ok((bytes.into(), chunk))
    }
}

/// Whether the first page's values repeat too little for a dictionary to pay.
fn is_in_vain(distinct: usize, values: usize) -> bool {
    values >= PAGE_SLOTS / 4 && distinct * 4 > values * 3
}

/// Appends what `push` does, after its length.
fn with_length(out: &mut Vec<u8>, push: impl FnOnce(&mut Vec<u8>)) {
    let start = out.len() + 4;
    out.resize(start, 0);
    push(out);
    let length = (out.len() - start) as u32;
    out[start - 4..start].copy_from_slice(&length.to_le_bytes());
}

fn compressed(bytes: &[u8]) -> Result<Bytes, ParquetError> {
    let mut packed = snap::raw::Encoder::new().compress_vec(bytes).map_err(std::io::Error::from)?;
    packed.shrink_to_fit();
    Ok(packed.into())
}
