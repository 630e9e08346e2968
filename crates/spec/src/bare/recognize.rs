//! Tells a matrix from an edge list.

use fiberlift_io::{
    Columns, Dialect, Error, Match, Purpose, Result, Row, Sample, Table, is_number, parse_count,
};

use super::oblong::{self, Sides};
use super::{Line, Matrix, code, is_zero, parse_square, words};

/// No edge list has so many columns of numbers.
const SURELY_WIDE: usize = 32;

pub(super) fn judge(sample: &Sample) -> Result<Match> {
    let reading = sample.reading;
    let rows = Dialect::sniff(sample.text, reading).rows_of(sample.text, 100);
    let names_ends = rows
        .iter()
        .take(12)
        .any(|row| Columns::is_header(&row.cells().collect::<Vec<_>>(), Table::Edges));
    let matrix = sample
        .is_whole
        .then(|| parse_square(sample.text, reading, sample.purpose).ok().filter(Matrix::is_numeric))
        .flatten();
    let is_matrix = match matrix {
        _ if reading.source_column.is_some() || reading.target_column.is_some() => false,
        None if is_oblong(sample, &rows, names_ends) => true,
        // Clusters may well be called `pre` and `post`, but then they name the rows too.
        Some(matrix) if names_ends => matrix
            .names
            .iter()
            .flatten()
            .next()
            .is_some_and(|name| rows.iter().skip(1).any(|row| row.cell(0) == name)),
        None if names_ends => false,
        Some(_) if sample.purpose == Purpose::Quotient || code::is_code(sample.text) => true,
        Some(_) if reading.two_mode || reading.rows.is_some() => true,
        Some(_) if rows.last().is_some_and(|row| words::is_truth(row.cell(1))) => true,
        Some(matrix) => is_adjacency(&matrix, &rows)?,
        None if sample.purpose == Purpose::Quotient => {
            code::is_code(sample.text) || !has_named_ends(&rows)
        }
        None => is_broken_adjacency(sample, &rows),
    };
    Ok(if is_matrix { Match::Likely } else { Match::Unlikely })
}

/// Whether the first rows show a matrix whose sides differ.
fn is_oblong(sample: &Sample, rows: &[Row], names_ends: bool) -> bool {
    let lines = oblong::in_usual_form(rows.iter().map(Line::from).collect());
    match oblong::find(&lines, sample.reading, sample.purpose) {
        Some((_, Sides::Matched)) => true,
        Some((layout, Sides::Apart)) => !names_ends && oblong::is_matrix(&layout),
        Some((_, Sides::Unrelated)) => !names_ends,
        None => false,
    }
}

/// Whether most rows start with two names, as no row of a matrix does.
fn has_named_ends(rows: &[Row]) -> bool {
    let is_name = |cell: &str| !cell.is_empty() && !is_number(cell);
    // Two words and then several numbers are a row of a matrix whose name has a space in it.
    let is_edge = |row: &&Row| {
        is_name(row.cell(0))
            && is_name(row.cell(1))
            && row.cells().filter(|cell| is_number(cell)).count() < 2
    };
    let named = rows.iter().filter(is_edge).count();
    2 * named > rows.len() && rows.last().is_some_and(|row| is_name(row.cell(1)))
}

/// Whether a square of numbers, where a network is expected, is a matrix and not so many edges.
fn is_adjacency(matrix: &Matrix, rows: &[Row]) -> Result<bool> {
    let size = matrix.rows.len();
    let cells = || matrix.rows.iter().flat_map(|row| &row.cells);
    let has_row_names =
        rows.last().is_some_and(|row| row.width() > size && !row.cell(size).is_empty());
    let has_fractions = matrix
        .rows
        .iter()
        .any(|row| row.cells.iter().take(2).any(|cell| parse_count(cell).is_err()));
    // Ids from 0 give an edge list a zero or two, but hardly a diagonal or a third of its cells.
    let zeros = cells().filter(|cell| is_zero(cell)).count();
    let has_zero_diagonal =
        matrix.rows.iter().enumerate().all(|(index, row)| is_zero(&row.cells[index]));
    let is_sparse = has_zero_diagonal || 3 * zeros >= size * size;
    // Two edges under `user,item,weight` would pass for a square whose rows are called 1 and 2.
    let has_own_names = matrix
        .names
        .iter()
        .flatten()
        .any(|name| rows.iter().skip(1).any(|row| row.cell(0) == name));
    let has_edge_header = rows.first().is_some_and(|first| {
        !first.cell(0).is_empty() && Columns::suggests_ends(&[first.cell(0), first.cell(1)])
    });
    let has_weights = has_edge_header
        && rows[0]
            .cells()
            .any(|name| ["weight", "count", "score"].contains(&&*name.to_lowercase()));
    match size {
        _ if has_weights && !has_own_names => Ok(false),
        _ if has_row_names && has_edge_header && !has_own_names => Ok(false),
        _ if has_row_names && size == 1 => Ok(rows[0].cell(1) == rows[rows.len() - 1].cell(0)),
        _ if has_row_names || has_fractions || size == 1 || size >= SURELY_WIDE => Ok(true),
        2 | 3 if !is_sparse => Ok(false),
        4.. if is_sparse => Ok(true),
        _ => Err(Error::invalid(format!(
            "{size} rows of {size} numbers could be an adjacency matrix or {size} edges; pass `input_format=matrix` or `input_format=csv`"
        ))),
    }
}

/// Whether a table that is not square, or not seen whole, is still meant as a matrix.
fn is_broken_adjacency(sample: &Sample, rows: &[Row]) -> bool {
    let Some(last) = rows.last() else { return false };
    if rows.len() == 1 && !last.cells().any(is_number) && !code::is_code(sample.text) {
        return false;
    }
    let is_binary = |cell: &str| matches!(parse_count(cell), Ok(0 | 1)) || words::is_value(cell);
    let is_wide = last.cells().filter(|cell| is_number(cell) || words::is_value(cell)).count()
        >= SURELY_WIDE
        && rows.iter().skip(1).all(|row| row.width() >= SURELY_WIDE);
    let is_bits =
        last.width() > 3 && rows.iter().skip(1).all(|row| row.cells().skip(1).all(is_binary));
    is_wide || is_bits || code::is_code(sample.text) && !has_named_ends(rows)
}
