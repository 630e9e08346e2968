//! Users' text as a cell, and back.

use std::borrow::Cow;

use fiberlift_io::{hide_controls, is_number, reveal_controls};

/// Whether a spreadsheet would run the text, once any guarding apostrophes are gone.
fn is_formula(text: &str) -> bool {
    let text = text.trim_start_matches('\'').trim_start();
    text.starts_with(['=', '+', '-', '@']) && !matches!(text, "+" | "-") && !is_number(text)
}

/// Like [`escape_name`], but no row can pass for a repeat of its header, which starts with one of
/// these words without quotes.
pub(crate) fn escape(text: &str) -> Cow<'_, str> {
    if matches!(text, "Source" | "ID") { format!("\"{text}\"").into() } else { escape_name(text) }
}

pub(crate) fn escape_name(text: &str) -> Cow<'_, str> {
    let mut cell = hide_controls(text, |found| found != '\0');
    if is_formula(&cell) {
        cell = format!("'{cell}").into();
    }
    let needs_quotes = cell.contains([',', ';', '\t', '|', '"', '\n', '\r', '#'])
        || cell.starts_with(['%', '`', '\u{FEFF}'])
        || cell.trim() != cell;
    if needs_quotes { format!("\"{}\"", cell.replace('"', "\"\"")).into() } else { cell }
}

/// Undoes [`escape`] on a cell that has lost its quotes.
pub(crate) fn unescape(cell: &str) -> Cow<'_, str> {
    reveal_controls(cell.strip_prefix('\'').filter(|rest| is_formula(rest)).unwrap_or(cell))
}
