//! Matrices whose rows and columns are not the same nodes in the same order. They are matched by
//! name, or with `two_mode` they are two sets of nodes.

use std::collections::{HashMap, HashSet};

use fiberlift_io::{Error, Purpose, Reading, Result, counted, is_number, quote};

use super::layout::Layout;
use super::names::loosely;
use super::{Line, Matrix};

/// An edge list of bare numbers has up to this many columns: two ends, a weight and a time.
const WIDEST_EDGE_LIST: usize = 4;

/// What the rows and the columns of a table are to each other.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sides {
    /// Nodes of one set, of which either side may lack some.
    Matched,
    /// Two sets, as the user says.
    Apart,
    /// Seemingly two sets, which the user has not asked for.
    Unrelated,
}

/// The lines of a table with the names of the rows first, and with a corner for a heading that
/// lacks one, as R writes it.
pub(super) fn in_usual_form(mut lines: Vec<Line>) -> Vec<Line> {
    let width = lines.last().map_or(0, |line| line.cells.len());
    if ends_with_names(&lines, width) {
        lines.iter_mut().for_each(|line| line.cells.rotate_right(1));
    }
    let heading = lines.iter_mut().rfind(|line| line.cells.len() != width);
    if let Some(line) = heading.filter(|line| line.cells.len() + 1 == width && line.filled() > 1)
        && line.cells.iter().all(|cell| !cell.is_empty() && !is_number(cell))
    {
        line.cells.insert(0, "".into());
    }
    lines
}

/// Whether the rows start with entries, and end with words that the first line has too.
fn ends_with_names(lines: &[Line], width: usize) -> bool {
    let [heading, rows @ ..] = lines else { return false };
    let names: HashSet<&str> =
        heading.cells.iter().map(|name| &**name).filter(|name| !is_number(name)).collect();
    width > 2
        && lines.iter().all(|line| line.cells.len() == width)
        && rows.iter().all(|row| is_number(row.first()))
        && rows
            .iter()
            .filter(|row| row.filled() == width && names.contains(row.cell(width - 1)))
            .count()
            > 1
}

/// Finds such a matrix among the lines of a table.
pub(super) fn find<'a>(
    lines: &'a [Line],
    reading: &Reading,
    purpose: Purpose,
) -> Option<(Layout<'a>, Sides)> {
    let named = (reading.header != Some(false))
        .then(|| Layout::with_names(lines, reading.header == Some(true)))
        .flatten();
    if reading.two_mode && purpose == Purpose::Network {
        let layout = named.or_else(|| Layout::with_few_names(lines, reading.header))?;
        return Some((layout, Sides::Apart));
    }
    let layout = named?;
    let rows = layout.row_names();
    let columns = spelled_as_rows(&rows, layout.column_names());
    let row_set: HashSet<&String> = rows.iter().collect();
    let shared: Vec<&String> = columns.iter().filter(|name| row_set.contains(name)).collect();
    let shorter_side = rows.len().min(columns.len());
    // In a quotient, typed by hand, a name on each side that the other lacks is a slip.
    if purpose == Purpose::Quotient && shared.len() < shorter_side {
        return None;
    }
    // Small numbers match by chance, and those that pandas makes up always do.
    let is_made_up = layout.corner() == Some("")
        && rows.first().is_some_and(|name| name == "0")
        && columns.iter().zip(0..).all(|(name, index): (_, u64)| *name == index.to_string());
    let numbers_match = 2 * shared.len() >= shorter_side
        && columns.len() >= WIDEST_EDGE_LIST
        && layout.is_sparse()
        && !is_made_up;
    let is_insisted = (reading.format.as_deref() == Some("matrix")
        || reading.rows.is_some() && purpose == Purpose::Network)
        && !shared.is_empty();
    if shared.iter().filter(|name| !is_number(name)).count() > 1 || numbers_match || is_insisted {
        return Some((layout, Sides::Matched));
    }
    let is_unrelated =
        purpose == Purpose::Network && layout.is_sparse() && layout.starts_with_gaps();
    is_unrelated.then_some((layout, Sides::Unrelated))
}

/// Whether a table for which `two_mode` is asked is a matrix, rather than an edge list.
pub(super) fn is_matrix(layout: &Layout) -> bool {
    let has_names = layout.corner().is_some_and(|corner| {
        corner.is_empty() || layout.row_names().iter().any(|name| !is_number(name))
    });
    let follows_names = layout.columns[0] == layout.labels.map_or(0, |labels| labels + 1);
    layout.is_sparse() || follows_names && (has_names || layout.columns.len() > WIDEST_EDGE_LIST)
}

/// The names of the columns, each as the row spells it that differs only in case or punctuation.
fn spelled_as_rows(rows: &[String], columns: Vec<String>) -> Vec<String> {
    let exact: HashSet<&String> = rows.iter().collect();
    let taken: HashSet<&String> = columns.iter().collect();
    let mut by_key: HashMap<String, Option<&String>> = HashMap::new();
    for row in rows.iter().filter(|row| !taken.contains(row)) {
        by_key.entry(loosely(row)).and_modify(|only| *only = None).or_insert(Some(row));
    }
    let mut respell = |column: &String| {
        let row = (!exact.contains(column)).then(|| by_key.remove(&loosely(column))?).flatten();
        row.unwrap_or(column).clone()
    };
    columns.iter().map(&mut respell).collect()
}

pub(super) fn read(lines: &[Line], layout: &Layout, sides: Sides) -> Result<Matrix> {
    let heading_line = lines[layout.heading.unwrap_or(0)].number;
    if sides == Sides::Unrelated {
        let cause = "the rows and the columns of this matrix name different things; `two_mode` reads them as two sets of nodes";
        return Err(Error::invalid(cause).at_line(heading_line));
    }
    let rows = layout.row_names();
    let mut columns = layout.column_names();
    require_distinct(&rows, |row| lines[layout.rows[row]].number)?;
    require_distinct(&columns, |_| heading_line)?;
    let mut matrix = Matrix::default();
    if sides == Sides::Matched {
        let given = columns.clone();
        columns = spelled_as_rows(&rows, columns);
        if let Some((given, row)) = given.iter().zip(&columns).find(|(given, row)| given != row) {
            matrix.notes.push(format!(
                "the column {} is matched with the row {}",
                quote(given),
                quote(row)
            ));
        }
        // Sides of one length are likely meant to be the same nodes.
        let remarks =
            if rows.len() == columns.len() { &mut matrix.warnings } else { &mut matrix.notes };
        remarks.extend(unmatched(&rows, &columns));
    }
    if layout.skips_totals {
        matrix.notes.push("the totals at the end of the matrix are skipped".into());
    }
    let entries = |&row: &usize| Line {
        number: lines[row].number,
        cells: layout.columns.iter().map(|&column| lines[row].cell(column).into()).collect(),
    };
    matrix.rows = layout.rows.iter().map(entries).collect();
    matrix.names = Some(rows);
    matrix.column_names = Some(columns);
    Ok(matrix)
}

fn require_distinct(names: &[String], line: impl Fn(usize) -> u64) -> Result<()> {
    let mut seen = HashSet::new();
    let Some(repeat) = names.iter().position(|name| !seen.insert(name)) else { return Ok(()) };
    let error = fiberlift_core::Error::DuplicateName(names[repeat].clone());
    Err(Error::from(error).at_line(line(repeat)))
}

/// A remark on the names that only one side has.
fn unmatched(rows: &[String], columns: &[String]) -> Option<String> {
    let lacking = |side: &str, names: &[String], other_side: &str, others: &[String]| {
        let others: HashSet<&String> = others.iter().collect();
        let lone: Vec<&String> = names.iter().filter(|name| !others.contains(name)).collect();
        let first = quote(lone.first()?);
        Some(format!("no {other_side} for {}, such as {first}", counted(lone.len() as u64, side)))
    };
    let parts = [lacking("row", rows, "column", columns), lacking("column", columns, "row", rows)];
    let parts: Vec<String> = parts.into_iter().flatten().collect();
    (!parts.is_empty())
        .then(|| format!("rows and columns are matched by name; there is {}", parts.join(", and ")))
}
