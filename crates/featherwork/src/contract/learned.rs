use std::fmt;

use arrow_array::RecordBatch;

/// The most items of a list that are displayed, unless the format's precision says otherwise.
const SHOWN: usize = 8;

/// Something that a fitted stage has learned. It displays in short; `{:.20}` shows 20 items a list.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Learned {
    /// A whole number.
    Integer(i64),
    /// A number.
    Number(f64),
    /// A string.
    Text(String),
    /// A number for each slot.
    Numbers(Vec<f64>),
    /// A list.
    List(Vec<Learned>),
    /// Values by key, in order.
    Map(Vec<(Learned, Learned)>),
    /// A row-major matrix.
    Matrix {
        /// The number of columns.
        columns: usize,
        /// The values, row after row.
        values: Vec<f64>,
    },
    /// A table.
    Table(RecordBatch),
    /// A null, such as a term that Spark learned from null tokens.
    Null,
}

impl Learned {
    pub(crate) fn list(items: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }

    pub(crate) fn map(
        entries: impl IntoIterator<Item = (impl Into<Self>, impl Into<Self>)>,
    ) -> Self {
        Self::Map(entries.into_iter().map(|(key, value)| (key.into(), value.into())).collect())
    }
}

impl From<usize> for Learned {
    fn from(integer: usize) -> Self {
        Self::Integer(integer as i64)
    }
}

impl From<f64> for Learned {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<&str> for Learned {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<&String> for Learned {
    fn from(text: &String) -> Self {
        Self::Text(text.clone())
    }
}

impl From<&[f64]> for Learned {
    fn from(numbers: &[f64]) -> Self {
        Self::Numbers(numbers.to_vec())
    }
}

impl fmt::Display for Learned {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown = f.precision().unwrap_or(SHOWN);
        let short = |items: &mut dyn ExactSizeIterator<Item = String>| {
            let more = (items.len() > shown).then(|| format!("... {} in all", items.len()));
            items.take(shown).chain(more).collect::<Vec<_>>().join(", ")
        };
        match self {
            Self::Integer(integer) => write!(f, "{integer}"),
            Self::Number(number) => write!(f, "{number:?}"),
            Self::Text(text) => write!(f, "{text:?}"),
            Self::Numbers(numbers) => {
                write!(f, "[{}]", short(&mut numbers.iter().map(|number| format!("{number:?}"))))
            }
            Self::List(items) => {
                write!(f, "[{}]", short(&mut items.iter().map(|item| format!("{item:.shown$}"))))
            }
            Self::Map(entries) => {
                write!(
                    f,
                    "{{{}}}",
                    short(
                        &mut entries.iter().map(|(key, value)| format!("{key}: {value:.shown$}"))
                    )
                )
            }
            Self::Matrix { columns, values } => {
                write!(f, "a matrix of {} by {columns}", values.len() / columns.max(&1))
            }
            Self::Null => f.write_str("null"),
            Self::Table(table) => write!(f, "a table of {} rows", table.num_rows()),
        }
    }
}
