//! A matrix that is spelled out between square brackets.

use fiberlift_io::{Error, Result, counted};

use crate::statements::CONTINUED;

pub(crate) struct Row<'a> {
    pub(crate) line: u64,
    /// A cell may be an expression such as `12/sqrt(3)`, which stays text.
    pub(crate) cells: Vec<&'a str>,
}

/// What stands between the brackets, if the value is one such matrix and nothing else.
pub(crate) fn inside(value: &str) -> Option<&str> {
    let inside = value.trim().strip_prefix('[')?.strip_suffix(']')?;
    (!inside.contains(['[', ']', ':'])).then_some(inside)
}

/// The rows of a matrix that starts on this line.
pub(crate) fn rows(inside: &str, mut line: u64) -> Result<Vec<Row<'_>>> {
    let mut rows: Vec<Row> = Vec::new();
    for text in inside.split_inclusive([';', '\n']) {
        let cells = cells(text.trim_end_matches(';'));
        if !cells.is_empty() {
            let expected = rows.first().map_or(cells.len(), |first| first.cells.len());
            if cells.len() != expected {
                let cause = format!(
                    "the row has {}, but the first has {expected}",
                    counted(cells.len() as u64, "cell")
                );
                return Err(Error::invalid(cause).at_line(line));
            }
            rows.push(Row { line, cells });
        }
        line += text.matches(['\n', CONTINUED]).count() as u64;
    }
    Ok(rows)
}

/// Commas and spaces cut a row, but not within round brackets or round an operator: `1 -2` is two
/// cells, and `1 - 2` is one.
fn cells(row: &str) -> Vec<&str> {
    let mut cells: Vec<std::ops::Range<usize>> = Vec::new();
    let mut depth = 0i64;
    let mut awaits_operand = false;
    let mut start = 0;
    let is_cut = |found: char| found == ',' || found.is_whitespace();
    for piece in row.split_inclusive(is_cut) {
        let word = piece.trim_end_matches(is_cut);
        let span = start..start + word.len();
        start += piece.len();
        if word.is_empty() {
            continue;
        }
        let is_operator = matches!(word, "+" | "-") || word.starts_with(['*', '/', '^']);
        match cells.last_mut() {
            Some(last) if depth > 0 || awaits_operand || is_operator => last.end = span.end,
            _ => cells.push(span),
        }
        depth += word.matches('(').count() as i64 - word.matches(')').count() as i64;
        awaits_operand = word.ends_with(['+', '-', '*', '/', '^']);
    }
    cells.into_iter().map(|span| &row[span]).collect()
}

/// The strings of a cell array such as `{'North'; 'O''Hare'}`, if the value is one.
pub(crate) fn strings(value: &str) -> Option<Vec<String>> {
    let inside = value.trim().strip_prefix('{')?.strip_suffix('}')?;
    let mut strings: Vec<String> = Vec::new();
    let mut pieces = inside.split('\'');
    let mut is_doubled = false;
    pieces.next();
    while let Some(text) = pieces.next() {
        match strings.last_mut() {
            Some(last) if is_doubled => last.extend(["'", text]),
            _ => strings.push(text.into()),
        }
        is_doubled = pieces.next()?.is_empty();
    }
    Some(strings)
}
