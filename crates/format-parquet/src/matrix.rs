//! A table of typed columns that is a matrix. It is judged and read as its text would be.

use std::collections::HashSet;

use arrow_array::RecordBatch;
use fiberlift_io::limits::IMPLIED;
use fiberlift_io::{Columns, Error, Loader, Purpose, Result, Table, hide_controls, is_number};

use crate::pandas::is_unnamed;
use crate::start::Start;
use crate::texts::column_texts;

/// While it is read, a cell of text takes about as much memory as so many edges.
const EDGES_PER_CELL: u64 = 3;

/// The text of a matrix so far.
pub(crate) struct Matrix {
    /// The columns as pandas shows them, with the index first.
    order: Vec<usize>,
    delimiter: char,
    text: String,
    cells: u64,
}

impl Matrix {
    /// The matrix without its rows, if the table is one.
    pub(crate) fn of(start: &Start, rows: &[Vec<&str>], loader: &Loader) -> Result<Option<Self>> {
        let stated = loader.stated_matrix();
        if !stated.unwrap_or_else(|| has_shape(start, rows, loader)) {
            return Ok(None);
        }
        let reading = loader.reading();
        if stated.is_some() && (reading.source_column.is_some() || reading.target_column.is_some())
        {
            return Err(Error::Refused(
                "a matrix has no columns to choose with `source_column` or `target_column`".into(),
            ));
        }
        let index = &start.pandas.index;
        let others = (0..start.names().len()).filter(|column| !index.contains(column));
        let mut matrix = Self {
            order: index.iter().copied().chain(others).collect(),
            delimiter: reading.delimiter.unwrap_or('\t'),
            text: String::new(),
            cells: 0,
        };
        // A frame that was made from an array has only the numbers of its columns for names.
        let is_bare =
            start.names().iter().zip(0..).all(|(name, index): (_, u64)| *name == index.to_string());
        if reading.header.unwrap_or(!is_bare) {
            matrix.push_heading(start);
        }
        if stated.is_none() {
            let heading = matrix.text.len();
            rows.iter().for_each(|row| matrix.push_row(|column| row[column]));
            if !loader.is_matrix_text(&matrix.text)? {
                return Ok(None);
            }
            matrix.text.truncate(heading);
        }
        Ok(Some(matrix))
    }

    fn push_heading(&mut self, start: &Start) {
        let labels: Vec<Vec<&str>> =
            start.names().into_iter().map(|name| start.pandas.labels(name)).collect();
        for level in 0..labels.iter().map(Vec::len).max().unwrap_or(0) {
            self.push_row(|column| {
                let label = labels[column].get(level).copied();
                label.filter(|label| !is_unnamed(label)).unwrap_or_default()
            });
        }
    }

    fn push_row<'a>(&mut self, cell: impl Fn(usize) -> &'a str) {
        for (place, &column) in self.order.iter().enumerate() {
            self.text.extend((place > 0).then_some(self.delimiter));
            let cell = cell(column).trim();
            let is_plain = cell.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'.');
            if is_plain && self.delimiter == '\t' {
                self.text += cell;
            } else {
                self.text +=
                    &format!("\"{}\"", hide_controls(cell, |_| false).replace('"', "\"\""));
            }
        }
        self.text.push('\n');
    }

    pub(crate) fn push(&mut self, batch: &RecordBatch, loader: &Loader) -> Result<()> {
        self.cells += batch.num_rows() as u64 * self.order.len() as u64;
        if self.cells > IMPLIED {
            return Err(fiberlift_core::Error::TooLarge { what: "entries", limit: IMPLIED }.into());
        }
        loader.expect(0, EDGES_PER_CELL * self.cells)?;
        let columns = (0..batch.num_columns()).map(|column| column_texts(batch, column, true));
        let columns = columns.collect::<Result<Vec<_>>>()?;
        for row in 0..batch.num_rows() {
            self.push_row(|column| columns[column].get(row).unwrap_or_default());
        }
        Ok(())
    }

    pub(crate) fn load(self, loader: &mut Loader) -> Result<()> {
        loader.read_matrix_text(&self.text)
    }
}

/// Whether a table could be a matrix at all. Text of another shape may be a matrix that lost a
/// row or a delimiter, but a typed table cannot.
fn has_shape(start: &Start, rows: &[Vec<&str>], loader: &Loader) -> bool {
    let names = start.names();
    let has_lists = start.schema.fields().iter().any(|field| field.data_type().is_nested());
    if start.is_ours || rows.is_empty() || has_lists {
        return false;
    }
    let is_entry = |cell: &str| {
        cell.is_empty()
            || is_number(cell)
            || ["true", "false"].iter().any(|word| word.eq_ignore_ascii_case(cell))
    };
    let (labels, entries): (Vec<usize>, Vec<usize>) = (0..names.len()).partition(|&column| {
        start.pandas.index.contains(&column) || !rows.iter().all(|row| is_entry(row[column]))
    });
    let column_names: HashSet<&str> = entries
        .iter()
        .flat_map(|&column| start.pandas.labels(names[column]))
        .map(str::trim)
        .collect();
    if labels.iter().any(|&column| rows.iter().any(|row| column_names.contains(row[column]))) {
        return true;
    }
    if entries.is_empty() || Columns::is_header(&names, Table::Edges) {
        return false;
    }
    let is_square = |size: usize| start.length == Some(size as u64);
    let has_names = match labels.len() {
        // The first column may hold numbers that name the rows.
        0 => {
            is_square(entries.len() - 1)
                || !is_number(names[0]) && names[1..].iter().all(|name| is_number(name))
        }
        1 => loader.purpose() == Purpose::Network,
        _ => false,
    };
    has_names || is_square(entries.len()) || loader.is_two_mode()
}
