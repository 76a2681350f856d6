use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use arrow_array::{ArrayRef, RecordBatch, UInt32Array};
use arrow_schema::{Schema, SchemaRef};
use arrow_select::concat::concat_batches;
use arrow_select::take::take;

use crate::ahead::{self, Stream};
use crate::fault::InFile;
use crate::read::{self, Batches, Listing, Opened};
use crate::{DecimalMark, Error, ErrorKind, Format, ReadOptions, Result};

/// A file, or a folder of part files, that can be scanned any number of times.
///
/// Opening a text file reads all of it once, to check it and to infer the types of its columns.
#[derive(Clone)]
pub struct Dataset {
    schema: SchemaRef,
    listing: Arc<Listing>,
    opened: Opened,
    /// For each `key=value` column, its value in each part.
    partitions: Vec<ArrayRef>,
    origin: Arc<(PathBuf, ReadOptions)>,
}

impl Dataset {
    /// Opens a file or a folder. A pipe, or `-` for standard input, is copied to a temporary file.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let path = path.as_ref();
        Self::of_listing(Arc::new(Listing::of(path, options).in_file(path)?), path, options)
    }

    fn of_listing(listing: Arc<Listing>, path: &Path, options: &ReadOptions) -> Result<Self> {
        let mut opened = read::open(&listing, options)?;
        opened.warnings.extend_from_slice(&listing.warnings);

        let mut fields = opened.schema.fields().to_vec();
        let mut partitions = Vec::new();
        for (field, values) in listing.partition_columns(options).in_file(path)? {
            // Some writers keep the key in the parts as well.
            if opened.schema.column_with_name(field.name()).is_none() {
                fields.push(Arc::new(field));
                partitions.push(values);
            }
        }
        let schema = Arc::new(Schema::new_with_metadata(fields, opened.schema.metadata().clone()));
        let origin = Arc::new((path.to_owned(), options.clone()));
        Ok(Self { schema, listing, opened, partitions, origin })
    }

    /// Whether the schema and the warnings rest on the first rows alone, as
    /// [`ReadOptions::with_single_pass`] allows.
    ///
    /// A scan checks that the other rows bear them out. If it ends without an error, it has given
    /// what the [`surveyed`](Self::surveyed) data would. If it fails, discard what it gave and scan
    /// the surveyed data, which may be readable, and otherwise says exactly what is wrong.
    pub fn is_provisional(&self) -> bool {
        self.opened.provisional
    }

    /// The same files, opened again with all of their text read and checked.
    pub fn surveyed(&self) -> Result<Self> {
        let (path, options) = &*self.origin;
        Self::of_listing(self.listing.clone(), path, &options.clone().with_single_pass(false))
    }

    /// The columns: those of the files, then those that `key=value` folders give.
    pub fn schema(&self) -> SchemaRef {
        self.schema.clone()
    }

    /// The format of the files.
    pub fn format(&self) -> Format {
        self.listing.format
    }

    /// The number of rows, which is unknown for Arrow IPC and for provisional data.
    pub fn row_count(&self) -> Option<usize> {
        self.opened.rows
    }

    /// What was assumed or left out in reading, each as a sentence for the user.
    pub fn warnings(&self) -> &[String] {
        &self.opened.warnings
    }

    /// For a column of a text file that was read as text, what keeps it from being numbers.
    pub fn why_text(&self, column: &str) -> Option<&str> {
        let (at, _) = self.schema.column_with_name(column)?;
        self.opened.why_text.get(at)?.as_deref()
    }

    /// The mark with which a column of numbers in delimited text was read, if anything showed one.
    pub fn decimal_mark(&self, column: &str) -> Option<DecimalMark> {
        *self.opened.marks.get(self.schema.index_of(column).ok()?)?
    }

    /// The same data, with each of `columns` that a Parquet file stores as a dictionary of text
    /// left as one. A stage that looks labels up then does so once for each distinct label.
    pub fn with_dictionaries(mut self, columns: &[usize]) -> Self {
        let stored = self.opened.schema.fields().len();
        let columns: Vec<usize> = columns.iter().copied().filter(|at| *at < stored).collect();
        if let Some((parts, coded)) = self.opened.parts.with_dictionaries(&columns) {
            let mut fields = self.schema.fields().to_vec();
            for at in coded {
                Arc::make_mut(&mut fields[at]).set_data_type(read::coded_text());
            }
            self.schema = Schema::new_with_metadata(fields, self.schema.metadata().clone()).into();
            self.opened.parts = parts;
        }
        self
    }

    /// Streams the rows in order, decoding only `columns`, which are positions in ascending order.
    ///
    /// Large inputs are decoded ahead on other threads. The stream ends after an error.
    pub fn scan(
        &self,
        columns: Option<&[usize]>,
    ) -> Result<Box<dyn Iterator<Item = Result<RecordBatch>> + Send>> {
        let columns =
            columns.map_or_else(|| (0..self.schema.fields().len()).collect(), <[_]>::to_vec);
        if !columns.is_sorted_by(|a, b| a < b) {
            let problem = "the columns of a scan must ascend";
            return Err(Error::new(ErrorKind::InvalidParameter, problem).with_value(columns));
        }
        let schema = Arc::new(self.schema.project(&columns)?);
        let stored_count = self.opened.schema.fields().len();
        let (stored, keys) = columns.split_at(columns.partition_point(|at| *at < stored_count));
        let stored: Arc<[usize]> = stored.into();
        let keys: Arc<[ArrayRef]> =
            keys.iter().map(|at| self.partitions[at - stored_count].clone()).collect();

        let (listing, parts) = (self.listing.clone(), self.opened.parts.clone());
        let tasks = (0..listing.parts.len()).flat_map(move |part| {
            let tasks = read::flatten(parts.clone().tasks(part, stored.clone()));
            let (listing, schema, keys) = (listing.clone(), schema.clone(), keys.clone());
            tasks.map(move |task| -> Batches {
                let (listing, schema, keys) = (listing.clone(), schema.clone(), keys.clone());
                Box::new(read::guarded(task).map(move |piece| {
                    let batch = piece.and_then(|mut piece| {
                        for (array, field) in piece.columns.iter_mut().zip(schema.fields()) {
                            *array = read::widen(array.clone(), field.data_type())
                                .map_err(|error| error.with_column(field.name()))?;
                        }
                        for values in keys.iter() {
                            let part = UInt32Array::from_value(part as u32, piece.rows);
                            piece.columns.push(take(values, &part, None)?);
                        }
                        piece.into_batch(schema.clone())
                    });
                    batch.in_file(&listing.parts[part].name)
                }))
            })
        });
        let batches: Stream<RecordBatch> = ahead::in_order(tasks, self.listing.bytes());
        Ok(Box::new(batches.filter(|batch| !matches!(batch, Ok(batch) if batch.num_rows() == 0))))
    }

    /// Reads all the rows into one batch.
    pub fn read_all(&self) -> Result<RecordBatch> {
        let batches = self.scan(None)?.collect::<Result<Vec<_>>>()?;
        Ok(concat_batches(&self.schema, &batches)?)
    }
}

impl fmt::Debug for Dataset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Dataset")
            .field("format", &self.format())
            .field("parts", &self.listing.parts.len())
            .field("schema", &self.schema)
            .finish_non_exhaustive()
    }
}
