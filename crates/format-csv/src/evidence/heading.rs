//! Finds where a table starts, and what its columns are called.

use std::collections::HashMap;

use fiberlift_io::{
    Columns, Dialect, Error, Loader, Reading, Result, Row, Source, Table, is_number, quote,
};

use super::commonest_width;
use super::known::{self, MOST_TITLES, recurs};
use crate::cells::unescape;

#[derive(Default)]
pub(crate) struct Heading {
    /// The rows of title and header.
    pub(crate) skipped: usize,
    /// The column names: 1, 2, … without a header.
    pub(crate) names: Vec<String>,
    /// The line of the header.
    pub(crate) line: Option<u64>,
    quoted_cells: usize,
}

impl Heading {
    pub(super) fn commented(titles: usize, line: u64, names: Vec<String>) -> Self {
        Self { skipped: titles, names, line: Some(line), quoted_cells: 0 }
    }

    pub(super) fn numbered(body: &[Row], dialect: Dialect) -> Result<Self> {
        let width = if dialect.has_dictionaries() { 2 } else { headless_width(body)? };
        Ok(Self {
            names: (1..=width).map(|number| number.to_string()).collect(),
            ..Self::default()
        })
    }

    /// `rows` are the first rows of the file.
    pub(super) fn find(
        rows: &[Row],
        dialect: Dialect,
        source: &Source,
        loader: &mut Loader,
    ) -> Result<Self> {
        let (reading, table) = (loader.reading(), source.table());
        let said = reading.header.filter(|_| table == Table::Edges);
        let known = known::header(rows, table, reading).filter(|_| said != Some(false));
        let (titles, has_header) = match known {
            Some(header) if rows[..header].iter().all(|row| !row.cells().all(is_number)) => {
                (header, true)
            }
            _ if said == Some(true)
                && rows.first().is_some_and(|row| row.cells().all(is_number))
                && !counts_columns(&rows[0]) =>
            {
                // Such a line holds counts, and names no columns.
                return Ok(Self { skipped: 1, ..Self::numbered(&rows[1..], dialect)? });
            }
            _ => {
                let titles = count_titles(rows, table);
                if said != Some(false) && heads_empty_columns(rows, titles, loader.reading()) {
                    (titles - 1, true)
                } else {
                    (
                        titles,
                        said.map_or_else(|| guess_header(&rows[titles..], source, loader), Ok)?,
                    )
                }
            }
        };
        if titles > 0 {
            let (line, text) = (rows[0].line(), rows[0].cells().collect::<Vec<_>>().join(" "));
            loader.note(format!("line {line} ({}) is skipped as a title", quote(text.trim())));
        }
        let skipped = titles + usize::from(has_header);
        let body = rows.get(skipped..).unwrap_or_default();
        let Some(header) = rows.get(titles).filter(|_| has_header) else {
            return Ok(Self { skipped, ..Self::numbered(body, dialect)? });
        };
        // R's write.table leaves the column of row names without a name.
        let is_short = !body.is_empty()
            && body.iter().all(|row| {
                row.filled_width() == header.width() + 1 && row.cell(0).parse::<u64>().is_ok()
            })
            && body
                .windows(2)
                .all(|pair| pair[0].cell(0).parse::<u64>().ok() < pair[1].cell(0).parse().ok())
            && (source.start().starts_with('"')
                || body[0].cell(0) == "1"
                    && body[body.len() - 1].cell(0) == body.len().to_string());
        let names = is_short
            .then_some("")
            .into_iter()
            .chain(header.cells())
            .map(|name| unescape(name).into_owned());
        Ok(Self {
            skipped,
            names: names.collect(),
            line: Some(header.line()),
            quoted_cells: header.quoted_cells(),
        })
    }

    /// Whether a row is the header once more, as in parts that were joined end to end. Our own
    /// files set a row of the same words apart by quotes round its first cell.
    pub(crate) fn is_repeated_by(&self, row: &Row) -> bool {
        self.line.is_some()
            && row.cells().eq(self.names.iter().map(String::as_str))
            && [0, row.width(), self.quoted_cells].contains(&row.quoted_cells())
    }

    /// The columns up to the last that has a name, which every row should have.
    pub(crate) fn named_width(&self) -> usize {
        self.names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1)
    }
}

/// The widest row decides, since a last cell may be empty; a ragged row is caught as it is read.
fn headless_width(body: &[Row]) -> Result<usize> {
    let usual = commonest_width(body);
    let full = body
        .iter()
        .map(Row::filled_width)
        .filter(|&width| body.iter().all(|row| row.width() >= width))
        .max();
    match body.first() {
        Some(row) if usual < 2 && full < Some(2) => {
            let cause = format!(
                "{} is not an edge: expected a sender and a receiver; if cells were not told apart, pass `delimiter`",
                quote(row.cell(0))
            );
            Err(Error::invalid(cause).at_line(row.line()))
        }
        _ => Ok(full.unwrap_or(2).max(usual)),
    }
}

/// Titles are leading rows of words whose width is not the table's.
pub(super) fn count_titles(rows: &[Row], table: Table) -> usize {
    let usual = commonest_width(rows.get(rows.len() / 2..).unwrap_or_default());
    let numbered = rows.last().is_some_and(|row| is_number(row.cell(0)));
    // A row with a cell more than the others is no title if it names their nodes.
    let is_edge = |row: &Row| {
        let later =
            rows.iter().filter(|later| later.line() > row.line() && later.filled_width() == usual);
        let is_node = |end| {
            later.clone().any(|later| [later.cell(0), later.cell(1)].contains(&row.cell(end)))
        };
        let has_same_cells = rows.last().is_some_and(|last| last.width() == row.width());
        row.filled_width() > 1
            && (is_node(0) && is_node(1) || has_same_cells && recurs(row, &rows[rows.len() / 2..]))
    };
    let is_title = |row: &&Row| {
        let width = row.filled_width();
        let is_odd = width == 1 || width > usual || numbered && width + 1 != usual;
        width != usual
            && is_odd
            && !is_number(row.cell(0))
            && !row.cell(2).starts_with('{')
            && !is_edge(row)
    };
    let candidates = rows.iter().take(MOST_TITLES.min(rows.len().saturating_sub(1)));
    if table == Table::Nodes { 0 } else { candidates.take_while(is_title).count() }
}

/// Whether the last of so many titles is a header, which only seems too wide because its last
/// columns are empty.
fn heads_empty_columns(rows: &[Row], titles: usize, reading: &Reading) -> bool {
    let Some([last, next, ..]) = titles.checked_sub(1).and_then(|last| rows.get(last..)) else {
        return false;
    };
    let names_ends = |row: &Row| Columns::suggests_ends(&Vec::from_iter(row.cells()));
    let heads_numbers = is_number(next.cell(0)) && is_number(next.cell(1));
    last.width() == next.width()
        && last.filled_width() > commonest_width(&rows[titles..])
        && (reading.header == Some(true)
            || heads_numbers
            || names_ends(last) && !recurs(last, &rows[titles..]))
}

/// pandas names columns 0, 1, ….
fn counts_columns(row: &Row) -> bool {
    row.cells().zip(0..).all(|(cell, number): (_, u64)| cell == number.to_string())
}

/// Whether a name has digits, capitals, small letters, spaces.
fn make_up(name: &str) -> [bool; 4] {
    [char::is_numeric, char::is_uppercase, char::is_lowercase, char::is_whitespace]
        .map(|is_of_class| name.chars().any(is_of_class))
}

/// Judges a first row whose words are not the usual ones.
fn guess_header(rows: &[Row], source: &Source, loader: &mut Loader) -> Result<bool> {
    let [first, body @ ..] = rows else { return Ok(false) };
    let column = |column: usize| body.iter().map(move |row| row.cell(column));
    let mut uses = HashMap::<&str, usize>::new();
    column(0).chain(column(1)).for_each(|node| *uses.entry(node).or_default() += 1);
    let is_name = |cell: &str| !cell.is_empty() && !is_number(cell);
    let is_node = |index: usize| is_name(first.cell(index)) && uses.contains_key(first.cell(index));
    if body.is_empty() || is_node(0) || is_node(1) {
        return Ok(false);
    }
    let are_names =
        is_name(first.cell(0)) && is_name(first.cell(1)) && !first.cells().any(is_number);
    let heads_numbers = |index| {
        is_name(first.cell(index))
            && column(index).any(is_number)
            && column(index).all(|cell| is_number(cell) || index > 1 && matches!(cell, "" | "NA"))
    };
    let heads_categories = |index| {
        column(index).all(|cell| cell != first.cell(index))
            && body.len() >= 10 * column(index).collect::<std::collections::HashSet<_>>().len()
    };
    let is_unlike = |index| {
        body.len() >= 10 && column(index).all(|cell| make_up(cell) != make_up(first.cell(index)))
    };
    let suggests_ends =
        are_names && Columns::suggests_ends(&Vec::from_iter(first.cells())) && !recurs(first, body);
    // Two letters, such as `a,b`, may as well be nodes.
    let are_words = first.cell(0).len() + first.cell(1).len() > 2;
    if suggests_ends && are_words || heads_numbers(0) && heads_numbers(1) {
        return Ok(true);
    }
    let rules = [
        first.cell(0).is_empty(),
        (0..first.width().min(64)).any(heads_numbers),
        counts_columns(first) && !column(0).chain(column(1)).any(is_number),
        suggests_ends,
        are_names && (2..first.filled_width().min(64)).any(heads_categories),
        are_names && is_unlike(0) && is_unlike(1),
    ];
    let line = first.line();
    if rules.contains(&true) {
        loader.note(format!("line {line} is read as a header; pass `header=no` if it is a row"));
        return Ok(true);
    }
    // An edge that touches no other is a rarity in most networks, but every header is one.
    let lone_edges = body.iter().filter(|row| uses[row.cell(0)] + uses[row.cell(1)] == 2).count();
    if are_names
        && source.is_short()
        && source.table() == Table::Edges
        && body.len() >= 20
        && lone_edges == 0
        && !recurs(first, body)
    {
        let (sender, receiver) = (quote(first.cell(0)), quote(first.cell(1)));
        let cause = format!(
            "{sender} and {receiver} could name the columns, or be the ends of an edge that touches no other; pass `header=yes` or `header=no`"
        );
        return Err(Error::invalid(cause).at_line(line));
    }
    if !is_number(first.cell(0)) {
        loader.note(format!(
            "line {line} is read as an edge; pass `header=yes` if it names the columns"
        ));
    }
    Ok(false)
}
