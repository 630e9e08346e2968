//! A first line of counts: `n m`, `n n m`, `n`, or `n` and `m` on two lines.
//!
//! Only the whole table shows whether they agree, so they are held back and judged last.

use fiberlift_io::{Error, Result, Row, is_number};

use super::commonest_width;

pub(crate) struct Counts {
    numbers: Vec<u64>,
    rows: usize,
    line: u64,
    /// Whether the line is as wide as the table, and so may be an edge.
    fits_table: bool,
}

pub(crate) enum Verdict {
    Edge,
    /// With the first and the last id of the nodes, where those are known.
    Counts(Option<(u64, u64)>),
}

impl Counts {
    pub(super) fn of(rows: &[Row]) -> Option<Self> {
        let numbers = |row: &Row| {
            row.cells()
                .take(row.filled_width())
                .map(|cell| cell.parse().ok())
                .collect::<Option<Vec<u64>>>()
        };
        let (mut counts, line) = (
            numbers(rows.first()?).filter(|counts| (1..=4).contains(&counts.len()))?,
            rows[0].line(),
        );
        let second = numbers(rows.get(1)?).filter(|second| counts.len() == 1 && second.len() == 1);
        let held = 1 + usize::from(second.is_some());
        counts.extend(second.into_iter().flatten());
        let width = commonest_width(&rows[held..]);
        let fits_table = held == 1
            && counts.len() > 1
            && (counts.len() == width
                || rows[1..].iter().any(|row| row.filled_width() == counts.len()));
        let is_plausible = !fits_table
            || rows.iter().all(|row| is_number(row.cell(0)) && is_number(row.cell(1)))
                && (counts.len() == 2 || counts.len() == 3 && counts[0] == counts[1]);
        (width >= 2 && is_plausible).then_some(Self {
            numbers: counts,
            rows: held,
            line,
            fits_table,
        })
    }

    /// The rows that tell nothing of the table's columns.
    pub(super) fn rows_apart(&self) -> usize {
        if self.fits_table { 0 } else { self.rows }
    }

    pub(crate) fn rows(&self) -> usize {
        self.rows
    }

    /// `ids` are the least and the greatest id, if all are integers.
    pub(crate) fn judge(&self, edges: u64, ids: Option<(u64, u64)>) -> Result<Verdict> {
        let span = |nodes: u64| match ids? {
            (0, most) => (most < nodes).then(|| (0, nodes - 1)),
            (_, most) => (most <= nodes).then_some((1, nodes)),
        };
        let readings = match self.numbers[..] {
            [count] => {
                let is_tight =
                    span(count).zip(ids).is_some_and(|((_, last), (_, most))| last == most);
                return match span(count) {
                    _ if count == edges && !is_tight || ids.is_none() => Ok(Verdict::Counts(None)),
                    Some(span) => Ok(Verdict::Counts(Some(span))),
                    None => Err(self.disagreement(edges, ids)),
                };
            }
            [rows, columns, entries] if rows == columns => vec![(rows, entries)],
            [first, second, ..] => vec![(first, second), (second, first)],
            [] => Vec::new(),
        };
        for (nodes, claimed) in readings {
            let agrees = claimed == edges
                || claimed.checked_mul(2) == Some(edges)
                || edges.checked_mul(2) == Some(claimed);
            match span(nodes) {
                Some(span) if agrees && !self.fits_table => return Ok(Verdict::Counts(Some(span))),
                None if agrees && !self.fits_table && ids.is_none() => {
                    return Ok(Verdict::Counts(None));
                }
                // A count of edges past all ids is no id, and one that is exact is seldom chance.
                Some(span)
                    if agrees
                        && (claimed > nodes.saturating_add(1) && span.1 / 2 <= edges
                            || claimed == edges && edges > 3 && nodes == self.numbers[0]) =>
                {
                    return Ok(Verdict::Counts(Some(span)));
                }
                Some(_) if claimed == edges && edges > 1 && nodes == self.numbers[0] => {
                    return Err(self.split());
                }
                _ => {}
            }
        }
        let is_node_count = ids.is_some_and(|(_, most)| {
            (most..=most + 1).contains(&self.numbers[0])
                && self.numbers.len() == 2
                && self.numbers[1] > most + 1
                && most / 2 <= edges
        });
        if self.fits_table && !is_node_count {
            Ok(Verdict::Edge)
        } else {
            Err(self.disagreement(edges, ids))
        }
    }

    fn split(&self) -> Error {
        let cause = "this could be an edge, or the numbers of nodes and edges; pass `header=no` for an edge, or `header=yes` to skip it";
        Error::invalid(cause).at_line(self.line)
    }

    fn disagreement(&self, edges: u64, ids: Option<(u64, u64)>) -> Error {
        let ids = ids
            .map(|(least, most)| format!(" between the ids {least} and {most}"))
            .unwrap_or_default();
        let cause = format!(
            "this looks like the numbers of nodes and edges, but {edges} edges{ids} follow; `header=yes` skips the line, and `header=no` reads it as an edge"
        );
        Error::invalid(cause).at_line(self.line)
    }
}
