//! Finds a header by its words: those that usually name ends or ids, and those that the user gave.
//!
//! Rows may hold such words too, as `crp,lacZ,TF,target` does.

use fiberlift_io::{Columns, Reading, Row, Table, is_number};

/// A header may stand below this many rows of title.
pub(super) const MOST_TITLES: usize = 12;

fn is_asked(cell: &str, reading: &Reading) -> bool {
    let asked = [
        &reading.source_column,
        &reading.target_column,
        &reading.edge_type,
        &reading.weight_column,
    ];
    asked.into_iter().flatten().any(|name| !is_number(name) && name.eq_ignore_ascii_case(cell))
}

/// Whether one of the first two cells of a row is a node of the rows below, or is named like one,
/// as `gene1` is like `gene7`.
pub(super) fn recurs(row: &Row, body: &[Row]) -> bool {
    let stem = |name: &'_ str| match name.trim_end_matches(|found: char| found.is_ascii_digit()) {
        stem if stem.len() < name.len() => stem.to_owned(),
        _ => name.chars().take(name.chars().count().saturating_sub(1)).collect(),
    };
    let names = [row.cell(0), row.cell(1)];
    let shared = Some(stem(names[0])).filter(|shared| *shared == stem(names[1]));
    let mut nodes = body
        .iter()
        .filter(|other| !other.cells().eq(row.cells()))
        .flat_map(|other| [other.cell(0), other.cell(1)]);
    nodes.any(|node| {
        !node.is_empty()
            && !is_number(node)
            && (names.contains(&node)
                || shared.as_ref().is_some_and(|shared| *shared == stem(node)))
    })
}

pub(super) fn names_columns(cells: &[&str], table: Table, reading: &Reading) -> bool {
    Columns::is_header(cells, table)
        || table == Table::Edges && cells.iter().any(|cell| is_asked(cell, reading))
}

/// The index of the header among the first rows of a table.
pub(super) fn header(rows: &[Row], table: Table, reading: &Reading) -> Option<usize> {
    let start = Start { rows, table, reading };
    let first = (0..rows.len().min(MOST_TITLES)).find(|&index| start.is_header(index))?;
    // A title may mention a source and a target too, but it lacks the shape of the header below.
    let is_title = rows.get(first + 1).is_some_and(|next| {
        (rows[first].width() != next.width() || filled(&rows[first]) < filled(next))
            && !next.cells().any(is_number)
            && start.has_words(first + 1)
            && !start.has_words_as_values(first + 1)
    });
    Some(first + usize::from(is_title))
}

fn filled(row: &Row) -> usize {
    row.cells().filter(|cell| !cell.is_empty()).count()
}

struct Start<'a> {
    rows: &'a [Row],
    table: Table,
    reading: &'a Reading,
}

impl Start<'_> {
    fn is_header(&self, index: usize) -> bool {
        if !self.has_words(index) {
            return false;
        }
        let row = &self.rows[index];
        let has_same_shape = |&above: &usize| {
            self.rows[above].width() == row.width() && filled(&self.rows[above]) >= filled(row)
        };
        match (0..index).rfind(has_same_shape) {
            Some(above) => !self.belongs_to_table(above, index),
            None if self.table == Table::Nodes || self.reading.header == Some(true) => true,
            // A flow network may well have nodes called `source` and `target`.
            None if self.names_columns(&[row.cell(0), row.cell(1)]) => true,
            None => {
                let mut further = row.cells().zip(self.values(index)).skip(2);
                let is_like_others = recurs(row, &self.rows[index + 1..])
                    || further.all(|(cell, is_value)| is_value || is_number(cell));
                !(self.has_words_as_values(index) && is_like_others)
            }
        }
    }

    /// Whether the row `above` a row of such words is no title, so that the latter is no header.
    fn belongs_to_table(&self, above: usize, index: usize) -> bool {
        let upper = &self.rows[above];
        if self.table == Table::Nodes {
            let has_number = |row: &Row| row.cells().any(is_number);
            return upper.width() > 1 && (has_number(&self.rows[index]) || !has_number(upper));
        }
        self.reading.header == Some(true)
            || self.has_words_as_values(index)
            || is_number(upper.cell(0)) && is_number(upper.cell(1))
            || recurs(upper, &self.rows[above + 1..])
            || Columns::suggests_ends(&Vec::from_iter(upper.cells()))
    }

    fn names_columns(&self, cells: &[&str]) -> bool {
        names_columns(cells, self.table, self.reading)
    }

    fn has_words(&self, index: usize) -> bool {
        let row = &self.rows[index];
        // `node1,node2` may be the first edge of a list that goes on with `node2,node3`.
        let is_edge = || {
            self.table == Table::Edges
                && self.reading.header.is_none()
                && row.cell(0).ends_with('1')
                && !row.cells().any(|cell| is_asked(cell, self.reading))
                && recurs(row, &self.rows[index + 1..])
        };
        self.names_columns(&Vec::from_iter(row.cells())) && !is_edge()
    }

    /// For each cell of a row, whether a later row that is no repeat has it in the same column.
    fn values(&self, index: usize) -> Vec<bool> {
        let row = &self.rows[index];
        let mut is_value = vec![false; row.width()];
        for other in self.rows[index + 1..].iter().filter(|other| !other.cells().eq(row.cells())) {
            for (is_value, (mine, theirs)) in
                is_value.iter_mut().zip(row.cells().zip(other.cells()))
            {
                *is_value |= mine == theirs;
            }
        }
        is_value
    }

    /// Whether a row would name no columns without the cells that are values of their columns.
    fn has_words_as_values(&self, index: usize) -> bool {
        let cells = self.rows[index].cells().zip(self.values(index));
        let own = cells.map(|(cell, is_value)| if is_value { "" } else { cell });
        !self.names_columns(&Vec::from_iter(own))
    }
}
