//! What a text table is taken for, and why. Nothing here loads a row.
//!
//! | Module | Decides | By |
//! |---|---|---|
//! | `shape` | edge list or adjacency list | ragged rows whose cells are nodes |
//! | `preamble` | direction, two sides, a header in a comment | the comments at the top |
//! | `counts` | whether the first numbers are an edge | whether they agree with the rows |
//! | `known` | a header of the usual words | whether those words are values of their columns |
//! | `heading` | titles and any other header | types, and whether cells recur as nodes |
//! | `marked` | whether `#tag` starts a comment or a row | whether such names are nodes |
//!
//! [`Columns`] then weighs which columns are the ends, as it does for every format of tables.
//! Where the evidence is split, a rule fails with the candidates and the option that chooses.

pub(crate) mod counts;
mod heading;
mod known;
pub(crate) mod marked;
mod preamble;
pub(crate) mod shape;

use std::collections::HashSet;

use fiberlift_core::shared_sort;
use fiberlift_io::{Columns, Dialect, Loader, NumericIds, Result, Row, Rows, Source, Table};

use self::counts::Counts;
pub(crate) use self::heading::Heading;
use self::preamble::Preamble;
use self::shape::Raggedness;

/// The rows from which a table is judged.
const ROWS_JUDGED: usize = Columns::ROWS_JUDGED;

pub(crate) struct Survey {
    pub(crate) dialect: Dialect,
    pub(crate) counts: Option<Counts>,
    pub(crate) heading: Heading,
    pub(crate) columns: Columns,
    /// Whether senders and receivers are numbered apart.
    pub(crate) has_two_sides: bool,
    pub(crate) ids: NumericIds,
    /// Whether the first two cells are small integers, and the rest of the rows is much the same.
    pub(crate) has_few_endings: bool,
    /// Whether rows may differ in length, since the user has said where their ends are.
    pub(crate) may_be_ragged: bool,
    pub(crate) raggedness: Option<Raggedness>,
}

impl Survey {
    pub(crate) fn of(source: &Source, loader: &mut Loader) -> Result<Self> {
        let (text, table, mut reading) = (source.start(), source.table(), loader.reading().clone());
        if table == Table::Nodes && Columns::is_header(&Vec::from_iter(text.lines().next()), table)
        {
            // A list of names alone may have spaces in them.
            reading.delimiter = Some('\t');
        }
        let dialect = Dialect::sniff(text, &reading);
        let mut rows = dialect.rows_of(text, ROWS_JUDGED);
        let titles = heading::count_titles(&rows, table);
        let preamble = Preamble::of(text, rows.get(titles));
        let counts = Counts::of(&rows)
            .filter(|_| table == Table::Edges && reading.header.is_none() && !preamble.is_konect);
        rows.drain(..counts.as_ref().map_or(0, Counts::rows_apart));
        let marked = first_marked_rows(text, dialect);
        let heading = match preamble.header(
            dialect,
            if rows.is_empty() { &marked } else { &rows[titles.min(rows.len())..] },
            table,
            &reading,
        ) {
            Some((line, names)) => Heading::commented(titles, line, names),
            None if rows.is_empty() && counts.is_none() => Heading::numbered(&marked, dialect)?,
            None => Heading::find(&rows, dialect, source, loader)?,
        };
        let body: Vec<Vec<&str>> =
            rows.iter().skip(heading.skipped).map(|row| row.cells().collect()).collect();
        let mut names = heading.names.clone();
        // Types and weights are then keys of the dictionaries, which may stand in for their columns.
        names.extend(
            [&reading.edge_type, &reading.weight_column]
                .into_iter()
                .flatten()
                .filter(|_| dialect.has_dictionaries())
                .cloned(),
        );
        let mut columns = Columns::with_evidence(
            &names,
            // These formats fix the order of their columns.
            if dialect.has_dictionaries() || preamble.is_konect { &[] } else { &body },
            &[],
            table,
            loader,
        )?;
        let states_direction =
            columns.others().any(|column| columns.direction(column, "Undirected").is_some());
        if preamble.is_undirected || body.is_empty() && marked.is_empty() && states_direction {
            columns.assume_undirected();
            loader.expect_undirected();
        } else if preamble.mentions_undirected && !reading.undirected && !states_direction {
            loader.note("a comment calls the network undirected, but it is read as directed; `undirected` changes that");
        }
        let ids =
            || body.iter().flat_map(|row| columns.keys().iter().filter_map(|&key| row.get(key)));
        let is_bare =
            table == Table::Edges && heading.line.is_none() && !dialect.has_dictionaries();
        let endings: HashSet<_> = body.iter().map(|row| row.get(2..)).collect();
        let has_few_endings =
            endings.len() <= 8.max(body.len() / 50) && ids().all(|id| id.len() < 10);
        Ok(Self {
            has_few_endings,
            may_be_ragged: is_bare
                && reading.source_column.is_some()
                && reading.target_column.is_some(),
            raggedness: rows
                .get(heading.skipped..)
                .filter(|_| is_bare)
                .and_then(|rows| Raggedness::of(rows, dialect)),
            dialect,
            counts,
            heading,
            has_two_sides: preamble.has_two_sides,
            ids: NumericIds::of(&body, columns.keys()),
            columns,
        })
    }
}

fn first_marked_rows(text: &str, dialect: Dialect) -> Vec<Row> {
    let (mut rows, mut row) =
        (Rows::new(text.as_bytes(), dialect).keeping_marked_rows(), Row::default());
    let next = || rows.read(&mut row).ok()?.then(|| row.clone());
    std::iter::from_fn(next).take(ROWS_JUDGED).filter(Row::is_marked).collect()
}

/// The width that most of these rows have.
fn commonest_width(rows: &[Row]) -> usize {
    let mut widths: Vec<usize> = rows.iter().map(Row::filled_width).collect();
    shared_sort::by(&mut widths, Ord::cmp);
    widths.chunk_by(|a, b| a == b).max_by_key(|same| same.len()).map_or(0, |same| same[0])
}
