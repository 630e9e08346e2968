//! Goes through a table that we wrote, whose columns are known.

use fiberlift_core::{Labels, ValueType};
use fiberlift_io::{
    Dialect, Error, Result, Row, Rows, Source, StoredCells, StoredColumns, Table, quote,
};

use crate::cells::unescape;
use crate::write::{SPELLINGS, UNDIRECTED};

/// Few enough to stay in the cache until they are checked.
const ROWS_PER_BATCH: usize = 8192;

pub(crate) fn scan(
    source: Source,
    delimiter: char,
    stored: &StoredColumns,
    visit: &mut dyn FnMut(&[StoredCells]) -> Result<()>,
) -> Result<()> {
    let spelled = |name| SPELLINGS.iter().find(|pair| pair.0 == name).map_or(name, |pair| pair.1);
    let mut header: Vec<&str> = stored.columns.iter().map(|&(name, _)| spelled(name)).collect();
    if source.table() == Table::Edges && !stored.is_directed {
        header.push(UNDIRECTED.0);
    }
    let mut rows = Rows::new(source, Dialect::cut_by(delimiter));
    let mut row = Row::default();
    let mut has_row = rows.read(&mut row)?;
    // A part may lack the header, and then starts with an id.
    if has_row && row.cell(0).parse::<i64>().is_err() {
        if !row.cells().eq(header.iter().copied()) {
            return Err(StoredColumns::mismatch(&row.cells().collect::<Vec<_>>(), &header));
        }
        has_row = rows.read(&mut row)?;
    }
    while has_row {
        let mut batch: Vec<StoredCells> =
            stored.columns.iter().map(|column| empty(column.1)).collect();
        for _ in 0..ROWS_PER_BATCH {
            push_row(&row, header.len(), &mut batch).map_err(|error| error.at_line(row.line()))?;
            has_row = rows.read(&mut row)?;
            if !has_row {
                break;
            }
        }
        visit(&batch)?;
    }
    if rows.comments() > 0 {
        return Err(Error::invalid("it has comments, which other programs take for rows"));
    }
    Ok(())
}

fn empty(value_type: ValueType) -> StoredCells {
    match value_type {
        ValueType::Integer => StoredCells::Integers(Vec::new()),
        ValueType::Real => StoredCells::Reals(Vec::new()),
        _ => StoredCells::Texts(Labels::default()),
    }
}

/// A cell beyond the batch's columns is the direction.
fn push_row(row: &Row, width: usize, batch: &mut [StoredCells]) -> Result<()> {
    if row.width() != width {
        return Err(Error::invalid(format!("expected {width} cells, found {}", row.width())));
    }
    if width > batch.len() && row.cell(batch.len()) != UNDIRECTED.1 {
        return Err(Error::invalid("the edge should be undirected"));
    }
    for (cell, column) in row.cells().zip(batch) {
        let no_number = || Error::invalid(format!("{} should be a number", quote(cell)));
        match column {
            StoredCells::Integers(values) => values.push(cell.parse().map_err(|_| no_number())?),
            StoredCells::Reals(values) => values.push(cell.parse().map_err(|_| no_number())?),
            StoredCells::Texts(values) => values.push(&unescape(cell)),
        }
    }
    Ok(())
}
