//! What the comments above a table say.

use fiberlift_io::{Columns, Dialect, Reading, Row, Table};

use super::commonest_width;
use super::known::{self, names_columns, recurs};

pub(super) struct Preamble<'a> {
    /// Each comment with its line, and without its mark.
    comments: Vec<(u64, &'a str)>,
    pub(super) is_konect: bool,
    pub(super) is_undirected: bool,
    pub(super) has_two_sides: bool,
    pub(super) mentions_undirected: bool,
}

impl<'a> Preamble<'a> {
    pub(super) fn of(text: &'a str, first_row: Option<&Row>) -> Self {
        let above = (1..first_row.map_or(2, Row::line)).zip(text.lines());
        let comments: Vec<(u64, &str)> = above
            .filter_map(|(line, text)| {
                Some((
                    line,
                    text.trim().strip_prefix(['#', '%'])?.trim_start_matches(['#', '%']).trim(),
                ))
            })
            .collect();
        let words: Vec<&str> = comments
            .first()
            .filter(|_| text.starts_with('%'))
            .map_or(Vec::new(), |(_, text)| text.split_whitespace().collect());
        let konect = words
            .first()
            .copied()
            .filter(|word| words.len() <= 2 && ["sym", "asym", "bip"].contains(word));
        Self {
            is_konect: konect.is_some(),
            is_undirected: matches!(konect, Some("sym" | "bip")),
            has_two_sides: konect == Some("bip"),
            mentions_undirected: comments
                .iter()
                .any(|(_, text)| text.to_lowercase().contains("undirected")),
            comments,
        }
    }

    /// The last comment that names the table's columns, with its line.
    pub(super) fn header(
        &self,
        dialect: Dialect,
        rows: &[Row],
        table: Table,
        reading: &Reading,
    ) -> Option<(u64, Vec<String>)> {
        let has_own = rows.first().is_some_and(|first| !first.is_marked())
            && known::header(rows, table, reading).is_some_and(|index| index < 3);
        if has_own || reading.header == Some(false) || dialect.has_dictionaries() {
            return None;
        }
        let widths = commonest_width(rows)..=rows.iter().map(Row::width).max()?;
        let suggests = |cells: &[&str]| table == Table::Edges && Columns::suggests_ends(cells);
        self.comments.iter().rev().take(5).find_map(|&(line, text)| {
            let cuts = [dialect, Dialect::cut_by(' ')]
                .into_iter()
                .filter_map(|dialect| dialect.rows_of(text, 1).pop());
            let names = cuts.filter(|row| widths.contains(&row.width())).find(|row| {
                let cells: Vec<&str> = row.cells().collect();
                // A header of its own, in other words, repeats no name of a node.
                let is_followed = rows.first().is_some_and(|first| {
                    !first.is_marked()
                        && suggests(&Vec::from_iter(first.cells()))
                        && !recurs(first, &rows[1..])
                });
                !is_followed
                    && (names_columns(&cells, table, reading)
                        || suggests(&cells) && !recurs(row, rows))
            })?;
            Some((line, names.cells().map(String::from).collect()))
        })
    }
}
