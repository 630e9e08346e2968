//! Loads Arrow batches, from either format, as nodes or edges.

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

use arrow_array::cast::AsArray;
use arrow_array::types::{Int32Type, Int64Type};
use arrow_array::{Array, RecordBatch, downcast_integer_array};
use arrow_schema::{DataType, Schema};
use fiberlift_core::{Labels, limits};
use fiberlift_io::{Columns, Error, Loader, Result, Table, quote};

use crate::tables::DIRECTED_KEY;

pub(crate) fn damaged(cause: impl Display) -> Error {
    Error::invalid(format!("the file is damaged or cut short ({cause})"))
}

/// The decoders trust some lengths in a file and panic if those are wrong.
pub(crate) fn guarded(read: impl FnOnce() -> Result<()>) -> Result<()> {
    catch_unwind(AssertUnwindSafe(read)).unwrap_or_else(|_| Err(damaged("its decoder failed")))
}

pub(crate) struct Batches {
    columns: Columns,
    /// For each column of the file, its place in a batch.
    places: Vec<usize>,
    is_directed: bool,
    rows: u64,
}

impl Batches {
    pub(crate) fn new<'a>(
        schema: &Schema,
        mut metadata: impl Iterator<Item = (&'a str, &'a str)>,
        table: Table,
        loader: &mut Loader,
    ) -> Result<Self> {
        let names: Vec<&String> = schema.fields().iter().map(|field| field.name()).collect();
        if names.is_empty() {
            return Err(Error::invalid("the table has no columns"));
        }
        let mut columns = Columns::new(&names, table, loader)?;
        let is_directed = !metadata.any(|pair| pair == (DIRECTED_KEY, "false"));
        if !is_directed {
            columns.assume_undirected();
            loader.expect_undirected();
        }
        Ok(Self { columns, places: (0..names.len()).collect(), is_directed, rows: 0 })
    }

    pub(crate) fn expect_rows(&self, rows: u64) -> Result<()> {
        if rows > limits::LOADED {
            return Err(
                fiberlift_core::Error::TooLarge { what: "rows", limit: limits::LOADED }.into()
            );
        }
        Ok(())
    }

    pub(crate) fn rows(&self) -> u64 {
        self.rows
    }

    fn used(&self) -> impl Iterator<Item = usize> {
        self.columns.keys().iter().copied().chain(self.columns.others())
    }

    /// The columns that matter. Batches must hold just these from now on.
    pub(crate) fn project(&mut self) -> Vec<usize> {
        let mut used: Vec<usize> = self.used().collect();
        used.sort_unstable();
        used.dedup();
        used.iter().enumerate().for_each(|(place, &column)| self.places[column] = place);
        used
    }

    pub(crate) fn load(&mut self, batch: &RecordBatch, loader: &mut Loader) -> Result<()> {
        let before = self.rows;
        self.rows += batch.num_rows() as u64;
        self.expect_rows(self.rows)?;
        let array = |column: usize| batch.column(self.places[column]).as_ref();
        if let (&[source, target], None) = (self.columns.keys(), self.columns.others().next())
            && let Some((sources, targets)) =
                small_integers(array(source)).zip(small_integers(array(target)))
        {
            return loader.numbered_edges(&sources, &targets, self.is_directed);
        }
        let mut cells = vec![Labels::default(); self.places.len()];
        for column in self.used() {
            cells[column] = texts(array(column)).ok_or_else(|| {
                let field = batch.schema_ref().field(self.places[column]);
                Error::invalid(format!(
                    "the column {} holds {}, which is neither text nor a number",
                    quote(field.name()),
                    field.data_type()
                ))
            })?;
        }
        (0..batch.num_rows()).try_for_each(|row| {
            let loaded =
                self.columns.load(|column| cells[column].get(row).unwrap_or_default(), loader);
            loaded.map_err(|error| error.at(format!("row {}", before + row as u64 + 1)))
        })
    }
}

/// The values of an integer column, if all can be node numbers as they are.
fn small_integers(array: &dyn Array) -> Option<Vec<u32>> {
    fn narrow<T: Copy + Into<i64>>(values: &[T]) -> Option<Vec<u32>> {
        let all = values.iter().fold(0, |all, &value| all | value.into());
        (all >> 31 == 0).then(|| values.iter().map(|&value| value.into() as u32).collect())
    }
    match array.data_type() {
        _ if array.null_count() > 0 => None,
        DataType::Int64 => narrow(array.as_primitive::<Int64Type>().values()),
        DataType::Int32 => narrow(array.as_primitive::<Int32Type>().values()),
        _ => None,
    }
}

/// Each value as text, a missing one as empty.
fn texts(array: &dyn Array) -> Option<Labels> {
    use arrow_array::types::{Float32Type, Float64Type};
    fn spell<T: Display>(values: impl IntoIterator<Item = Option<T>>) -> Option<Labels> {
        use std::fmt::Write;
        let (mut texts, mut text) = (Labels::default(), String::new());
        for value in values {
            text.clear();
            value.map_or(Ok(()), |value| write!(text, "{value}")).ok()?;
            texts.push(&text);
        }
        Some(texts)
    }
    if let Some(dictionary) = array.as_any_dictionary_opt() {
        let values = texts(dictionary.values())?;
        let keys =
            if values.is_empty() { vec![0; array.len()] } else { dictionary.normalized_keys() };
        return spell(
            keys.into_iter()
                .enumerate()
                .map(|(row, key)| values.get(key).filter(|_| array.is_valid(row))),
        );
    }
    downcast_integer_array!(
        array => spell(array),
        DataType::Utf8 => spell(array.as_string::<i32>()),
        DataType::LargeUtf8 => spell(array.as_string::<i64>()),
        DataType::Utf8View => spell(array.as_string_view()),
        DataType::Binary => spell(array.as_binary::<i32>().iter().map(|bytes| bytes.map(String::from_utf8_lossy))),
        DataType::Float32 => spell(array.as_primitive::<Float32Type>()),
        DataType::Float64 => spell(array.as_primitive::<Float64Type>()),
        DataType::Boolean => spell(array.as_boolean()),
        DataType::Null => spell((0..array.len()).map(|_| None::<u8>)),
        _ => None,
    )
}
