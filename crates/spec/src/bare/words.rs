//! Words that stand for entries: `True` and `False`, and `NaN` or `NA` for no edge.

use fiberlift_io::{Purpose, Reading, is_number};

use super::Line;

const MISSING: [&str; 4] = ["nan", "na", "<na>", "null"];

pub(super) fn is_truth(cell: &str) -> bool {
    cell.eq_ignore_ascii_case("true") || cell.eq_ignore_ascii_case("false")
}

pub(super) fn is_value(cell: &str) -> bool {
    is_truth(cell) || MISSING.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// Turns the words into numbers, with a note if any entry was missing. Neither a quotient nor
/// weights may miss any.
pub(super) fn respell(lines: &mut [Line], purpose: Purpose, reading: &Reading) -> Option<String> {
    let is_entry = |cell: &str| cell.is_empty() || is_number(cell) || is_value(cell);
    let is_row =
        |line: &Line| line.cells.len() > 1 && line.cells[1..].iter().all(|cell| is_entry(cell));
    // A node may be called NA.
    let has_names = lines.iter().any(|line| is_row(line) && !is_entry(&line.cells[0]));
    let mut first_missing = None;
    for line in lines.iter_mut().filter(|line| is_row(line)) {
        for cell in line.cells.iter_mut().skip(has_names.into()).filter(|cell| is_value(cell)) {
            if is_truth(cell) {
                *cell = if cell.len() == "true".len() { "1" } else { "0" }.into();
            } else if purpose == Purpose::Network && !reading.weighted {
                first_missing.get_or_insert((line.number, std::mem::replace(cell, "0".into())));
            }
        }
    }
    first_missing
        .map(|(line, word)| format!("entries such as {word} in line {line} are read as no edge"))
}
