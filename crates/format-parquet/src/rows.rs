//! A table of typed columns whose rows are nodes or edges.

use std::borrow::Cow;

use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, Int32Type, Int64Type, UInt32Type};
use arrow_array::{Array, RecordBatch};
use arrow_schema::DataType;
use fiberlift_core::{Labels, ValueType};
use fiberlift_io::{CodedEdges, Columns, Error, Loader, NumericIds, Result, Table, quote};

use crate::pandas::is_unnamed;
use crate::start::Start;
use crate::texts::{column_texts, value_type};

/// The columns of pandas' index that count as the first.
fn leading_columns(start: &Start, table: Table) -> &[usize] {
    let fields = start.schema.fields();
    let kind = |column: usize| value_type(fields[column].data_type());
    let is_measure = |column: usize| {
        ["weight", "count", "value", "score"].contains(&&*fields[column].name().to_lowercase())
    };
    // One level may only number or name the rows, if two columns of ids stand before it.
    let names_rows = table == Table::Edges
        && start.pandas.index.len() == 1
        && fields.len() > 2
        && (start.pandas.range.is_some() || kind(0) == kind(1) && !is_measure(1));
    if names_rows { &[] } else { &start.pandas.index }
}

pub(crate) struct Rows {
    columns: Columns,
    /// For each column of the table, its place in a batch.
    places: Vec<usize>,
    /// `None` for our own tables, whose names are taken as they stand.
    ids: Option<NumericIds>,
    is_directed: bool,
}

impl Rows {
    pub(crate) fn new(
        start: &Start,
        rows: &[Vec<&str>],
        table: Table,
        loader: &mut Loader,
    ) -> Result<Self> {
        let names = start.names();
        let mut columns =
            Columns::with_evidence(&names, rows, leading_columns(start, table), table, loader)?;
        for (column, field) in start.schema.fields().iter().enumerate() {
            let (name, data_type) = (quote(field.name()), field.data_type());
            if columns.keys().contains(&column) && data_type.is_nested() {
                return Err(Error::invalid(format!(
                    "the column {name} holds {data_type}, which is neither text nor a number"
                )));
            }
            // What a filter leaves of the numbers of the rows says nothing about the network.
            if is_unnamed(field.name())
                && data_type.is_integer()
                && !columns.holds_names(column, loader)
            {
                columns.ignore(column);
            }
            if let Some(key) = columns.name(column).filter(|_| loader.reading().attributes) {
                loader.declare(table, key, value_type(data_type).unwrap_or(ValueType::Text));
                if value_type(data_type).is_none() {
                    loader
                        .note(format!("the column {name} holds {data_type}, and is kept as text"));
                }
            }
        }
        if !start.is_directed {
            columns.assume_undirected();
            loader.expect_undirected();
        }
        Ok(Self {
            ids: (!start.is_ours).then(|| NumericIds::of(rows, columns.keys())),
            columns,
            places: (0..names.len()).collect(),
            is_directed: start.is_directed,
        })
    }

    fn used(&self) -> impl Iterator<Item = usize> {
        let used = self.columns.keys().iter().copied().chain(self.columns.others());
        used.filter(|&column| column < self.places.len())
    }

    /// The columns that matter. Batches must hold just these from now on.
    pub(crate) fn project(&mut self) -> Vec<usize> {
        let mut used: Vec<usize> = self.used().collect();
        used.sort_unstable();
        used.dedup();
        used.iter().enumerate().for_each(|(place, &column)| self.places[column] = place);
        used
    }

    /// `before` counts the rows of earlier batches.
    pub(crate) fn load(
        &mut self,
        batch: &RecordBatch,
        before: u64,
        loader: &mut Loader,
    ) -> Result<()> {
        let ends = self.columns.plain_ends().and_then(|[source, target]| {
            self.integers(batch, source, loader).zip(self.integers(batch, target, loader))
        });
        if let Some((sources, targets)) = ends {
            return self.load_edge_runs([&sources, &targets], batch, before, loader);
        }
        if let Some(ids) = self.numbered_nodes(batch, loader) {
            return self.load_node_runs(&ids, batch, before, loader);
        }
        let cells = self.cells_of(self.used(), batch, loader)?;
        (0..batch.num_rows()).try_for_each(|row| {
            let loaded =
                self.columns.load(|column| cells[column].get(row).unwrap_or_default(), loader);
            loaded.map_err(|error| at_row(before, (row, error)))
        })
    }

    /// The values of a column, if a short cut may take them as node numbers.
    /// Gain: 3.5× on `quotient`.
    fn integers(&self, batch: &RecordBatch, column: usize, loader: &Loader) -> Option<Vec<u32>> {
        if loader.reading().without_short_cuts {
            return None;
        }
        small_integers(batch.column(*self.places.get(column)?))
    }

    /// The ids of a node table whose labels only repeat them.
    fn numbered_nodes(&self, batch: &RecordBatch, loader: &Loader) -> Option<Vec<u32>> {
        let starts_with_ids = self.columns.keys() == [0] && self.columns.start_with_ids();
        if !starts_with_ids || loader.reading().attributes {
            return None;
        }
        let labels = batch.column(*self.places.get(1)?);
        self.integers(batch, 0, loader).filter(|ids| are_spelled(ids, labels))
    }

    fn load_edge_runs(
        &mut self,
        [sources, targets]: [&[u32]; 2],
        batch: &RecordBatch,
        before: u64,
        loader: &mut Loader,
    ) -> Result<()> {
        if self.columns.others().next().is_none() {
            return loader.numbered_edges(sources, targets, self.is_directed);
        }
        let with_reals = |column: usize| Some((column, reals(batch.column(self.places[column]))?));
        let (weight_column, weights) =
            self.columns.plain_weight(loader).and_then(with_reals).unzip();
        let weights = weights.unwrap_or_default();
        let texts = self.columns.others().filter(|&column| Some(column) != weight_column);
        let cells = self.cells_of(texts, batch, loader)?;
        let cell = |row: usize, column: usize| {
            if Some(column) == weight_column {
                return Cow::Owned(weights[row].to_string());
            }
            Cow::Borrowed(cells[column].get(row).unwrap_or_default())
        };
        let loaded = self.columns.load_runs(CodedEdges { sources, targets, weights }, cell, loader);
        loaded.map_err(|fault| at_row(before, fault))
    }

    fn load_node_runs(
        &mut self,
        ids: &[u32],
        batch: &RecordBatch,
        before: u64,
        loader: &mut Loader,
    ) -> Result<()> {
        let cells =
            self.cells_of(self.columns.others().filter(|&column| column > 1), batch, loader)?;
        let cell = |row: usize, column: usize| match column {
            0 | 1 => Cow::Owned(ids[row].to_string()),
            _ => Cow::Borrowed(cells[column].get(row).unwrap_or_default()),
        };
        self.columns.load_node_runs(ids, cell, loader).map_err(|fault| at_row(before, fault))
    }

    /// The cells of each column of the table, and none for those that are not `wanted`.
    fn cells_of(
        &self,
        wanted: impl Iterator<Item = usize>,
        batch: &RecordBatch,
        loader: &Loader,
    ) -> Result<Vec<Labels>> {
        let mut cells = vec![Labels::default(); self.places.len()];
        for column in wanted.filter(|&column| column < self.places.len()) {
            cells[column] = self.cells(batch, column, loader)?;
        }
        Ok(cells)
    }

    /// The cells of a column. As in a table of text, names lose the space round them, and ids
    /// that are numbers have one spelling.
    fn cells(&self, batch: &RecordBatch, column: usize, loader: &Loader) -> Result<Labels> {
        let is_key = self.columns.keys().contains(&column);
        let cells = column_texts(batch, self.places[column], is_key)?;
        let is_text = !batch.column(self.places[column]).data_type().is_numeric();
        let Some(ids) = self.ids.filter(|_| is_text && self.columns.holds_names(column, loader))
        else {
            return Ok(cells);
        };
        let number = |cell: &str| is_key.then(|| ids.respell(cell))?;
        if cells.iter().all(|cell| cell.trim().len() == cell.len() && number(cell).is_none()) {
            return Ok(cells);
        }
        let tidy = |cell: &str| number(cell).map_or_else(|| cell.to_owned(), |id| id.to_string());
        Ok(cells.iter().map(str::trim).map(tidy).collect())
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
        DataType::UInt32 => narrow(array.as_primitive::<UInt32Type>().values()),
        DataType::Int32 => narrow(array.as_primitive::<Int32Type>().values()),
        _ => None,
    }
}

/// Places the fault in a row of a batch, which has so many rows before it.
fn at_row(before: u64, (row, error): (usize, Error)) -> Error {
    error.at(format!("row {}", before + row as u64 + 1))
}

fn reals(array: &dyn Array) -> Option<&[f64]> {
    let reals = array.as_primitive_opt::<Float64Type>().filter(|_| array.null_count() == 0)?;
    Some(reals.values())
}

/// Whether a column of text spells these numbers.
fn are_spelled(numbers: &[u32], array: &dyn Array) -> bool {
    let mut digits = itoa::Buffer::new();
    array.as_string_opt::<i32>().is_some_and(|texts| {
        texts.iter().zip(numbers).all(|(text, &number)| text == Some(digits.format(number)))
    })
}
