//! Results that are plain tables, such as fibers and edits.

pub(crate) mod as_network;

use fiberlift_core::ValueType;

use crate::{Format, Result, Writing};

/// A table with typed columns. It comes in batches of rows, so it need not fit in memory.
pub trait Records: Sync {
    /// Passes on the batches in order. There is at least one, and all have the same columns.
    fn each_batch(&self, visit: &mut dyn FnMut(&[RecordColumn]) -> Result<()>) -> Result<()>;
}

impl Records for Vec<RecordColumn> {
    fn each_batch(&self, visit: &mut dyn FnMut(&[RecordColumn]) -> Result<()>) -> Result<()> {
        visit(self)
    }
}

/// One column of a batch of [`Records`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RecordColumn {
    /// Its name.
    pub name: String,
    /// One value for each row.
    pub values: Values,
    /// Whether this is `src` or `dst`, which a format spells as it does in its table of edges.
    pub is_end: bool,
}

impl RecordColumn {
    /// A column of this name.
    pub fn new(name: impl Into<String>, values: Values) -> Self {
        Self { name: name.into(), values, is_end: false }
    }

    /// The columns `src` and `dst`, with which a table about edges starts.
    pub fn ends(sources: Values, targets: Values) -> [Self; 2] {
        [("src", sources), ("dst", targets)]
            .map(|(name, values)| Self { is_end: true, ..Self::new(name, values) })
    }
}

/// The values of a [`RecordColumn`], any of which may be missing.
#[derive(Clone, Debug, PartialEq)]
pub enum Values {
    /// Whole numbers.
    Integer(Vec<Option<i64>>),
    /// Real numbers.
    Real(Vec<Option<f64>>),
    /// Any text.
    Text(Vec<Option<String>>),
}

impl Values {
    /// The number of rows.
    pub fn rows(&self) -> usize {
        match self {
            Self::Integer(values) => values.len(),
            Self::Real(values) => values.len(),
            Self::Text(values) => values.len(),
        }
    }

    /// What the values are.
    pub fn value_type(&self) -> ValueType {
        match self {
            Self::Integer(_) => ValueType::Integer,
            Self::Real(_) => ValueType::Real,
            Self::Text(_) => ValueType::Text,
        }
    }

    /// Appends the value of a row as text, unless it is missing.
    pub fn spell(&self, row: usize, text: &mut String) {
        match self {
            Self::Integer(values) => {
                if let Some(Some(number)) = values.get(row) {
                    text.push_str(itoa::Buffer::new().format(*number));
                }
            }
            Self::Real(values) => {
                if let Some(Some(number)) = values.get(row) {
                    text.push_str(zmij::Buffer::new().format(*number).trim_end_matches(".0"));
                }
            }
            Self::Text(values) => {
                if let Some(Some(value)) = values.get(row) {
                    text.push_str(value);
                }
            }
        }
    }
}

/// One file of [`Records`] to write: what an [`Exporter`](crate::Exporter) is given.
pub struct RecordsJob<'a> {
    pub(crate) records: &'a dyn Records,
    pub(crate) writing: &'a Writing<'a>,
    pub(crate) format: &'a Format,
    pub(crate) extension: &'static str,
    pub(crate) is_stream: bool,
}

impl RecordsJob<'_> {
    /// Passes on the batches in order, until the writing is cancelled.
    pub fn each_batch(&self, mut visit: impl FnMut(&[RecordColumn]) -> Result<()>) -> Result<()> {
        self.records.each_batch(&mut |batch| {
            self.writing.control.check()?;
            visit(batch)
        })
    }

    /// As [`Job::is_stream`](crate::Job::is_stream).
    pub fn is_stream(&self) -> bool {
        self.is_stream
    }

    /// As [`Job::extension`](crate::Job::extension).
    pub fn extension(&self) -> &'static str {
        self.extension
    }

    /// As [`Job::option`](crate::Job::option).
    pub fn option<T: std::str::FromStr>(&self, key: &str) -> Result<T> {
        self.writing.option(self.format, key)
    }
}
