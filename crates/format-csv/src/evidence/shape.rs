//! Tells an adjacency list from an edge list with further columns.

use std::collections::{HashMap, HashSet};

use fiberlift_io::{
    Columns, Dialect, Error, Match, Purpose, Reading, Result, Row, Sample, Table, is_number,
};

use super::ROWS_JUDGED;

/// The rows of an adjacency list are uneven, so a comma in a name can pass for the delimiter. Then
/// it is spaces that cut the rows into the names that also start rows.
pub(crate) fn adjacency_dialect(text: &str, reading: &Reading) -> Dialect {
    /// Enough rows to meet some targets again as senders.
    const ROWS: usize = 500;
    let sniffed = Dialect::sniff(text, reading);
    if reading.delimiter.is_some() || sniffed.is_spaced() || sniffed.has_dictionaries() {
        return sniffed;
    }
    // The true delimiter leaves no row uncut that has targets.
    let rows = sniffed.rows_of(text, ROWS);
    if !rows.iter().any(|row| row.width() == 1 && row.cell(0).contains(' ')) {
        return sniffed;
    }
    let known_targets = |rows: &[Row]| {
        let senders: HashSet<&str> = rows.iter().map(|row| row.cell(0)).collect();
        rows.iter()
            .flat_map(|row| row.cells().skip(1))
            .filter(|cell| senders.contains(cell))
            .count()
    };
    let spaces = Dialect::cut_by(' ');
    let spaced_rows = spaces.rows_of(text, ROWS);
    let targets: usize = spaced_rows.iter().map(|row| row.width().saturating_sub(1)).sum();
    let known = known_targets(&spaced_rows);
    if known > 2 * known_targets(&rows) && 2 * known > targets { spaces } else { sniffed }
}

/// Whether these are the rows of a table under a line or two of title: all others are equally
/// long, and one of their later columns names no node.
fn is_table_with_titles(rows: &[Row], is_node: impl Fn(&str) -> bool) -> bool {
    let (titles, others): (Vec<&Row>, Vec<&Row>) =
        rows.iter().partition(|row| row.filled_width() <= 1);
    let width = others.first().map_or(0, |row| row.filled_width());
    3 * titles.len() < others.len()
        && others.iter().all(|row| row.filled_width() == width)
        && (2..width).any(|column| !others.iter().any(|row| is_node(row.cell(column))))
}

/// Why the rows of a table without a header may differ in length.
pub(crate) enum Raggedness {
    /// The cells after the second name nodes too.
    Targets,
    /// They follow two ends.
    Attributes,
}

impl Raggedness {
    /// `None` unless the rows show it.
    pub(super) fn of(rows: &[Row], dialect: Dialect) -> Option<Self> {
        let width = rows.first()?.filled_width();
        if rows.iter().all(|row| row.filled_width() == width) {
            return None;
        }
        let senders: HashSet<&str> = rows.iter().map(|row| row.cell(0)).collect();
        let seconds: HashSet<&str> = rows.iter().map(|row| row.cell(1)).collect();
        let mut uses = HashMap::<&str, usize>::new();
        rows.iter().flat_map(Row::cells).for_each(|cell| *uses.entry(cell).or_default() += 1);
        let long_rows = rows.iter().filter(|row| row.filled_width() > 2);
        let targets = long_rows.flat_map(|row| row.cells().take(row.filled_width()).skip(1));
        let is_node =
            |cell: &&str| senders.contains(cell) || seconds.contains(cell) && uses[cell] > 1;
        let (nodes, others): (Vec<&str>, Vec<&str>) = targets.partition(is_node);
        // An adjacency list gives each sender one row.
        if 10 * senders.len() >= 9 * rows.len() && nodes.len() > 2 * others.len() {
            return Some(Self::Targets);
        }
        // Spaces cut names in two, which shifts the receiver.
        let are_whole = !dialect.is_spaced() || senders.union(&seconds).all(|id| is_number(id));
        let are_ends = are_whole && !seconds.contains("") && !senders.is_disjoint(&seconds);
        are_ends.then_some(Self::Attributes)
    }
}

pub(crate) fn adjacency_list(sample: &Sample) -> Result<Match> {
    let reading = sample.reading;
    let dialect = adjacency_dialect(sample.text, reading);
    let mut rows = dialect.rows_of(sample.text, ROWS_JUDGED);
    rows.truncate(rows.len().saturating_sub(usize::from(!sample.is_whole)));
    let has_header = rows
        .iter()
        .take(12)
        .any(|row| Columns::is_header(&Vec::from_iter(row.cells()), Table::Edges));
    let has_choices = reading.source_column.is_some()
        || reading.target_column.is_some()
        || reading.edge_type.is_some()
        || reading.weighted;
    let lacks_owner = rows.iter().any(|row| row.cell(0).is_empty() && row.filled_width() > 0);
    if rows.len() < 3 || lacks_owner || has_header || has_choices || dialect.has_dictionaries() {
        return Ok(Match::No);
    }
    if rows.iter().any(|row| row.cell(1) == "{}" || row.cell(1).starts_with("{'")) {
        return Err(Error::invalid(
            "this is a multiline adjacency list, which is not read; save the network as an edge list",
        ));
    }
    let owner = |row: &'_ Row| row.cell(0).trim_end_matches(':').to_owned();
    let owners: HashSet<String> = rows.iter().map(owner).collect();
    let seconds: HashSet<&str> = rows.iter().map(|row| row.cell(1)).collect();
    let further: Vec<&str> =
        rows.iter().flat_map(|row| row.cells().skip(2)).filter(|cell| !cell.is_empty()).collect();
    let distinct: HashSet<&str> = further.iter().copied().collect();
    let nodes =
        distinct.iter().filter(|&&cell| owners.contains(cell) || seconds.contains(cell)).count();
    let widths: HashSet<usize> = rows[1..].iter().map(Row::filled_width).collect();

    if is_table_with_titles(&rows, |cell| owners.contains(cell) || seconds.contains(cell))
        && !rows[0].cell(0).ends_with(':')
    {
        return Ok(Match::No);
    }
    let owners_differ = owners.len() == rows.len();
    let is_numeric = distinct.iter().all(|cell| is_number(cell));
    let holds_ids = !is_numeric || distinct.iter().all(|cell| cell.parse::<u64>().is_ok());
    let holds_nodes = nodes > 0 && 2 * nodes >= distinct.len();
    let has_colons = rows.iter().all(|row| row.cell(0).ends_with(':'));
    let is_ragged = widths.len() > 2
        || widths.len() == 2 && (widths.contains(&1) || !is_numeric && holds_nodes);
    if has_colons
        || is_ragged
            && holds_ids
            && if owners_differ {
                is_numeric || nodes > 0 || further.is_empty()
            } else {
                !is_numeric && holds_nodes
            }
    {
        // A broken matrix is ragged too.
        let repeats = |row: &Row| {
            row.cells().skip(1).filter(|cell| !cell.is_empty()).collect::<HashSet<_>>().len() + 1
                < row.filled_width()
        };
        let is_count = rows[0].filled_width() == 1
            && widths.iter().all(|&width| width <= 2)
            && rows[2..].iter().all(|row| row.filled_width() == 2);
        let is_list = 4 * rows.iter().filter(|row| repeats(row)).count() < rows.len()
            && !is_count
            && widths.iter().any(|&width| width > 1);
        return Ok(if is_list && (sample.purpose == Purpose::Network || !is_numeric) {
            Match::Likely
        } else {
            Match::No
        });
    }
    // In a regular graph every row is as long as the next.
    let lists_others = |row: &Row| {
        row.cells().collect::<HashSet<_>>().len() == row.width()
            && row.cells().all(|cell| owners.contains(cell))
    };
    if sample.purpose == Purpose::Network
        && owners_differ
        && rows.len() > 4
        && 2 * distinct.len() > rows.len()
        && rows.iter().all(lists_others)
    {
        return Err(Error::invalid(
            "every cell names a node, so this could be an adjacency list or an edge list with further columns; pass `input_format=adjlist` or `input_format=csv`",
        ));
    }
    Ok(Match::No)
}
