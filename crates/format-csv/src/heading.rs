//! Finds where a table starts, and what its columns are called.

use fiberlift_io::{Columns, Error, Loader, Result, Row, Table, is_number, quote};

use crate::cells::unescape;

/// A header may stand below this many rows of title.
const MOST_TITLES: usize = 12;

pub(crate) struct Heading {
    /// The rows of title and header.
    pub(crate) skipped: usize,
    /// The column names: 1, 2, … without a header.
    pub(crate) names: Vec<String>,
    pub(crate) has_header: bool,
    /// Whether the rows end in networkx's attribute dictionaries, which hold spaces.
    pub(crate) has_dictionaries: bool,
}

/// The number of cells up to the last that is not empty.
pub(crate) fn filled_width(row: &Row) -> usize {
    (0..row.width()).rfind(|&index| !row.cell(index).is_empty()).map_or(0, |last| last + 1)
}

fn commonest_width(rows: &[Row]) -> usize {
    let mut widths: Vec<usize> = rows.iter().map(filled_width).collect();
    widths.sort_unstable();
    widths.chunk_by(|a, b| a == b).max_by_key(|same| same.len()).map_or(0, |same| same[0])
}

impl Heading {
    /// `rows` are the first rows of the file.
    pub(crate) fn find(rows: &[Row], table: Table, loader: &mut Loader) -> Result<Self> {
        let reading = loader.reading();
        let asked = [&reading.source_column, &reading.target_column, &reading.edge_type];
        let is_asked = |cell: &str| {
            asked
                .iter()
                .flat_map(|name| name.iter())
                .any(|name| !is_number(name) && name.eq_ignore_ascii_case(cell))
        };
        let names_columns = |row: &Row| {
            Columns::is_header(&row.cells().collect::<Vec<_>>(), table)
                || table == Table::Edges && row.cells().any(is_asked)
        };
        let said = reading.header.filter(|_| table == Table::Edges);
        let known =
            rows.iter().take(MOST_TITLES).position(names_columns).filter(|_| said != Some(false));
        // A title may mention a source and a target too, but the header below it settles that.
        let known = known.map(|first| {
            if rows.get(first + 1).is_some_and(names_columns) { first + 1 } else { first }
        });
        let (titles, has_header) = match known {
            Some(header) if rows[..header].iter().all(|row| !row.cells().all(is_number)) => {
                (header, true)
            }
            _ => {
                let titles = count_titles(rows, table);
                (titles, said.unwrap_or_else(|| guess_header(&rows[titles..], loader)))
            }
        };
        if titles > 0 {
            let (line, text) = (rows[0].line(), rows[0].cells().collect::<Vec<_>>().join(" "));
            loader.note(format!("line {line} ({}) is skipped as a title", quote(text.trim())));
        }
        let body = rows.get(titles + usize::from(has_header)..).unwrap_or_default();
        let has_dictionaries =
            !has_header && !body.is_empty() && body.iter().all(|row| row.cell(2).starts_with('{'));
        let names = match rows.get(titles).filter(|_| has_header) {
            Some(header) => {
                // R's write.table leaves the column of row names without a name.
                let is_short = !body.is_empty()
                    && body.iter().zip(1..).all(|(row, number): (_, u64)| {
                        filled_width(row) == header.width() + 1 && row.cell(0) == number.to_string()
                    });
                is_short
                    .then_some("")
                    .into_iter()
                    .chain(header.cells().take(filled_width(header)))
                    .map(|name| unescape(name).into_owned())
                    .collect()
            }
            None if has_dictionaries => vec!["1".into(), "2".into()],
            None => (1..=headless_width(body)?).map(|number| number.to_string()).collect(),
        };
        Ok(Self { skipped: titles + usize::from(has_header), names, has_header, has_dictionaries })
    }
}

/// The widest row decides, since a last cell may be empty; a ragged row is caught as it is read.
fn headless_width(body: &[Row]) -> Result<usize> {
    let usual = commonest_width(body);
    let full = body
        .iter()
        .map(filled_width)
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
fn count_titles(rows: &[Row], table: Table) -> usize {
    let usual = commonest_width(rows.get(rows.len() / 2..).unwrap_or_default());
    let numbered = rows.last().is_some_and(|row| is_number(row.cell(0)));
    let is_title = |row: &&Row| {
        let width = filled_width(row);
        let is_odd = width == 1 || width > usual || numbered && width + 1 != usual;
        width != usual && is_odd && !is_number(row.cell(0)) && !row.cell(2).starts_with('{')
    };
    let candidates = rows.iter().take(MOST_TITLES.min(rows.len().saturating_sub(1)));
    if table == Table::Nodes { 0 } else { candidates.take_while(is_title).count() }
}

/// A header shows in a column that is numeric everywhere but there, or the other way round.
fn guess_header(rows: &[Row], loader: &mut Loader) -> bool {
    let [first, body @ ..] = rows else { return false };
    let is_numeric = |column: usize| body.iter().all(|row| is_number(row.cell(column)));
    let is_wordy = |column: usize| body.iter().all(|row| !is_number(row.cell(column)));
    let reappears = |name: &str| body.iter().any(|row| row.cell(0) == name || row.cell(1) == name);
    if body.is_empty()
        || reappears(first.cell(0)) && !is_number(first.cell(0))
        || reappears(first.cell(1)) && !is_number(first.cell(1))
    {
        return false;
    }
    let counts_columns =
        first.cells().zip(0..).all(|(cell, number): (_, u64)| cell == number.to_string());
    let is_header = first.cell(0).is_empty()
        || (0..first.width()).any(|column| {
            !first.cell(column).is_empty() && !is_number(first.cell(column)) && is_numeric(column)
        })
        || counts_columns && is_wordy(0) && is_wordy(1);
    let line = first.line();
    if is_header {
        loader.note(format!("line {line} is read as a header; pass `header=no` if it is a row"));
    } else if !is_number(first.cell(0)) {
        loader.note(format!(
            "line {line} is read as an edge; pass `header=yes` if it names the columns"
        ));
    }
    is_header
}
