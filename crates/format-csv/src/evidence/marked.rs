//! Lines that start like `#tag` and have the shape of a row. They are held back until all other
//! nodes are known.

use std::collections::HashSet;

use fiberlift_io::{Error, Loader, Result, Row, Table, counted, is_number};

/// The rows among `marked`; the others are comments.
///
/// `keys` are the columns of the ends, `marks` those that start an id in the other rows, and
/// `first_line` is that of the first other row.
pub(crate) fn rows_among(
    marked: Vec<Row>,
    keys: &[usize],
    marks: &HashSet<char>,
    first_line: u64,
    loader: &mut Loader,
) -> Result<Vec<Row>> {
    if let Some(are_comments) = loader.reading().comments {
        return Ok(if are_comments { Vec::new() } else { marked });
    }
    let mut rows = Vec::new();
    for mark in ['#', '%'] {
        let lines: Vec<&Row> = marked.iter().filter(|row| row.cell(0).starts_with(mark)).collect();
        let ends = |row: &Row| keys.iter().map(|&key| row.cell(key).to_owned()).collect::<Vec<_>>();
        let is_known = |id: &str| is_number(id) || loader.has_name(id);
        let mut seen = HashSet::new();
        let repeated: HashSet<String> =
            lines.iter().flat_map(|row| ends(row)).filter(|id| !seen.insert(id.clone())).collect();
        let is_linked =
            |row: &Row| ends(row).iter().any(|id| repeated.contains(id) || is_known(id));
        let has_marked_end = |row: &Row| {
            keys.iter()
                .any(|&key| key > 0 && row.cell(key).len() > 1 && row.cell(key).starts_with(mark))
        };
        // Above the table, a line that shares no name with it is prose.
        let lines: Vec<&Row> = lines
            .iter()
            .copied()
            .filter(|row| row.line() > first_line || is_linked(row) || has_marked_end(row))
            .collect();
        let Some(first) = lines.first() else { continue };
        let disabled =
            lines.iter().filter(|row| keys[0] > 0 || is_known(&row.cell(0)[1..])).count();
        let (count, line) = (counted(lines.len() as u64, "line"), first.line());
        if marks.contains(&mark) || lines.iter().any(|row| has_marked_end(row)) {
            rows.extend(lines.into_iter().cloned());
        } else if 2 * disabled >= lines.len()
            || lines.len() < 3 && !lines.iter().any(|row| is_linked(row))
        {
            loader.note(format!("{count} like line {line} start with {mark} and are skipped as comments; `comments=no` reads them as edges"));
        } else if lines.len() >= 3 && 10 * disabled < lines.len() {
            loader.note(format!("{count} like line {line} start with {mark} and are read as edges; `comments=yes` skips them"));
            rows.extend(lines.into_iter().cloned());
        } else {
            let cause = format!(
                "this could be a comment, or an edge from a node whose name starts with {mark}; pass `comments=yes` or `comments=no`"
            );
            return Err(Error::invalid(cause).at_line(line));
        }
    }
    Ok(rows)
}

/// The rows among `marked`, in a table whose first column holds no end of an edge. A few among many
/// `other_rows` are edges that were commented out, unless they start with a spreadsheet's error.
pub(crate) fn rows_by_count(
    marked: Vec<Row>,
    table: Table,
    other_rows: u64,
    loader: &mut Loader,
) -> Vec<Row> {
    const ERRORS: [&str; 7] = ["#N/A", "#DIV/0!", "#REF!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!"];
    if let Some(are_comments) = loader.reading().comments {
        return if are_comments { Vec::new() } else { marked };
    }
    if table == Table::Nodes || marked.len() as u64 > other_rows {
        return marked;
    }
    let (rows, comments): (Vec<Row>, Vec<Row>) =
        marked.into_iter().partition(|row| ERRORS.contains(&row.cell(0)));
    if let Some(first) = comments.first() {
        let line = first.line();
        loader.note(format!(
            "rows like line {line} are skipped as comments; `comments=no` reads them as edges"
        ));
    }
    rows
}

/// The mark with which a name starts.
pub(crate) fn mark_of(name: &str) -> Option<char> {
    name.chars().next().filter(|first| matches!(first, '#' | '%') && name.len() > 1)
}
