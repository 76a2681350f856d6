use std::sync::Arc;

use arrow_array::{Array, ArrayRef, BooleanArray, Float64Array};
use arrow_buffer::{BooleanBuffer, NullBuffer};

use super::Vectors;
use super::numbers::{Numbers, numbers};
use crate::{Error, ErrorKind, Result};

/// The rows of one column, for kernels and accumulators that take vectors beside other columns.
#[derive(Debug, Clone)]
pub enum Values {
    /// Numbers, text or tokens.
    Array(ArrayRef),
    /// Vectors.
    Vectors(Vectors),
}

impl Values {
    /// The number of rows.
    pub fn len(&self) -> usize {
        match self {
            Self::Array(array) => array.len(),
            Self::Vectors(vectors) => vectors.len(),
        }
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Which rows are null, if any is.
    pub fn nulls(&self) -> Option<NullBuffer> {
        match self {
            Self::Array(array) => array.logical_nulls().filter(|nulls| nulls.null_count() > 0),
            Self::Vectors(vectors) => vectors.nulls().cloned(),
        }
    }

    /// The column as an Arrow array.
    pub fn to_array(&self) -> ArrayRef {
        match self {
            Self::Array(array) => Arc::clone(array),
            Self::Vectors(vectors) => vectors.to_array(),
        }
    }

    /// The column as doubles, or an error if it holds no numbers.
    pub fn to_numbers(&self) -> Result<Float64Array> {
        numbers(self.number_array()?)
    }

    /// The column as numbers that are converted tile by tile, or an error if it holds none.
    #[doc(hidden)]
    pub fn numbers(&self) -> Result<Numbers> {
        Numbers::try_new(self.number_array()?)
    }

    fn number_array(&self) -> Result<&dyn Array> {
        match self {
            Self::Array(array) => Ok(array),
            Self::Vectors(_) => {
                Err(Error::new(ErrorKind::WrongType, "expected numbers, found vectors"))
            }
        }
    }

    /// The column's vectors, or an error if it is another kind.
    pub fn as_vectors(&self) -> Result<&Vectors> {
        match self {
            Self::Array(array) => Err(Error::wrong_type("vectors", array.data_type())),
            Self::Vectors(vectors) => Ok(vectors),
        }
    }

    /// The `len` rows from `start` on.
    ///
    /// # Panics
    /// If there are no such rows.
    pub fn slice(&self, start: usize, len: usize) -> Self {
        match self {
            Self::Array(array) => Self::Array(array.slice(start, len)),
            Self::Vectors(vectors) => Self::Vectors(vectors.slice(start, len)),
        }
    }

    /// The rows whose bit is set in `keep`.
    pub fn filter(&self, keep: &BooleanBuffer) -> Result<Self> {
        match self {
            Self::Array(array) => {
                let keep = BooleanArray::new(keep.clone(), None);
                Ok(Self::Array(arrow_select::filter::filter(array, &keep)?))
            }
            Self::Vectors(vectors) => vectors.filter(keep).map(Self::Vectors),
        }
    }

    /// The number of rows that all of `columns` have, or an error if they differ.
    pub fn common_len(columns: &[Self]) -> Result<usize> {
        let rows = columns.first().map_or(0, Self::len);
        match columns.iter().position(|column| column.len() != rows) {
            None => Ok(rows),
            Some(at) => {
                let problem =
                    format!("{} rows, where the first input has {rows}", columns[at].len());
                Err(Error::new(ErrorKind::SizeMismatch, problem).with_input(at))
            }
        }
    }
}

impl From<ArrayRef> for Values {
    fn from(array: ArrayRef) -> Self {
        Self::Array(array)
    }
}

impl From<Float64Array> for Values {
    fn from(array: Float64Array) -> Self {
        Self::Array(Arc::new(array))
    }
}

impl From<Vectors> for Values {
    fn from(vectors: Vectors) -> Self {
        Self::Vectors(vectors)
    }
}
