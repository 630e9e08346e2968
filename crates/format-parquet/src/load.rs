//! Loads Arrow batches, from a file or from memory, with the meaning that their CSV would have.

use arrow_array::RecordBatch;
use fiberlift_core::limits::LOADED;
use fiberlift_io::{Loader, Result, Table};

use crate::matrix::Matrix;
use crate::pandas::RangeIndex;
use crate::rows::Rows;
use crate::start::Start;

enum Meaning {
    Rows(Box<Rows>),
    Matrix(Matrix),
}

pub(crate) struct Batches {
    meaning: Meaning,
    /// The columns that the table itself stores.
    stored_width: usize,
    range: Option<RangeIndex>,
    rows: u64,
}

impl Batches {
    pub(crate) fn new(start: Start, table: Table, loader: &mut Loader) -> Result<Self> {
        require_room(start.length.unwrap_or(0))?;
        let rows = start.rows();
        let matrix = if table == Table::Edges { Matrix::of(&start, &rows, loader)? } else { None };
        let meaning = match matrix {
            Some(matrix) => Meaning::Matrix(matrix),
            None => Meaning::Rows(Rows::new(&start, &rows, table, loader)?.into()),
        };
        if table == Table::Edges {
            // The names of a matrix's columns can be dropped, but not made into an edge.
            let obeys_header =
                matches!(meaning, Meaning::Matrix(_)) || loader.reading().header == Some(true);
            let used = obeys_header.then_some("header");
            loader.warn_of_unused_options("a table of typed columns", used.as_slice());
        }
        let range = start.pandas.range;
        let stored_width = start.schema.fields().len() - usize::from(range.is_some());
        Ok(Self { meaning, stored_width, range, rows: 0 })
    }

    pub(crate) fn rows(&self) -> u64 {
        self.rows
    }

    /// The stored columns that matter. Batches must hold just these from now on.
    pub(crate) fn project(&mut self) -> Vec<usize> {
        match &mut self.meaning {
            Meaning::Rows(rows) => {
                rows.project().into_iter().filter(|&column| column < self.stored_width).collect()
            }
            Meaning::Matrix(_) => (0..self.stored_width).collect(),
        }
    }

    pub(crate) fn load(&mut self, batch: &RecordBatch, loader: &mut Loader) -> Result<()> {
        let before = self.rows;
        self.rows += batch.num_rows() as u64;
        require_room(self.rows)?;
        let extended = self.range.as_ref().map(|range| range.extend(batch, before)).transpose()?;
        let batch = extended.as_ref().unwrap_or(batch);
        match &mut self.meaning {
            Meaning::Rows(rows) => rows.load(batch, before, loader),
            Meaning::Matrix(matrix) => matrix.push(batch, loader),
        }
    }

    /// Ends the table after its last batch.
    pub(crate) fn finish(self, loader: &mut Loader) -> Result<()> {
        if let Some(range) = self.range.filter(|range| range.rows != self.rows) {
            loader.warn(format!(
                "pandas describes an index of {} rows, but the table has {}; that column may be wrong",
                range.rows, self.rows
            ));
        }
        match self.meaning {
            Meaning::Rows(_) => Ok(()),
            Meaning::Matrix(matrix) => matrix.load(loader),
        }
    }
}

fn require_room(rows: u64) -> Result<()> {
    if rows > LOADED {
        return Err(fiberlift_core::Error::TooLarge { what: "rows", limit: LOADED }.into());
    }
    Ok(())
}
