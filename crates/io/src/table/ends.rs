//! Which two columns are the ends of an edge, by the header's words and by what the rows hold.

use foldhash::HashSet;

use super::words::{MOST_COLUMNS, known_ends, suggested_ends};
use crate::{Error, Result, is_number, parse_real, quote};

type Pair = (usize, usize);

/// What the first rows show of one column.
struct Profile<'a> {
    cells: Vec<&'a str>,
    distinct: HashSet<&'a str>,
    is_numeric: bool,
    has_fractions: bool,
}

pub(super) struct Evidence<'a> {
    names: &'a [String],
    columns: Vec<Profile<'a>>,
    rows: usize,
}

impl<'a> Evidence<'a> {
    pub(super) fn new(names: &'a [String], rows: &[Vec<&'a str>]) -> Self {
        let profile = |column: usize| {
            let cells: Vec<&str> =
                rows.iter().map(|row| row.get(column).copied().unwrap_or_default()).collect();
            let distinct: HashSet<&str> =
                cells.iter().copied().filter(|cell| !cell.is_empty()).collect();
            let is_numeric = distinct.iter().all(|cell| is_number(cell));
            let has_fractions = is_numeric
                && distinct
                    .iter()
                    .any(|cell| parse_real(cell).is_ok_and(|number| number.fract() != 0.0));
            Profile { cells, distinct, is_numeric, has_fractions }
        };
        Self {
            names,
            columns: (0..names.len().min(MOST_COLUMNS)).map(profile).collect(),
            rows: rows.len(),
        }
    }

    /// The ends, and whether the header names them. `usual` holds where nothing speaks against it.
    pub(super) fn choose(&self, usual: Pair) -> Result<(Pair, bool)> {
        let suggested = suggested_ends(self.names);
        if let Some(known) = known_ends(self.names) {
            return Ok((self.review_known(known, &suggested)?, true));
        }
        if let Some(&named) =
            suggested.iter().find(|&&pair| pair == usual || pair == (usual.1, usual.0))
        {
            return Ok((named, true));
        }
        if self.is_matrix() {
            return Err(Error::invalid(
                "its columns are named like its rows, so it seems to be a matrix; save that as CSV or .npy",
            ));
        }
        let is_doubtful = self.is_no_end(usual.0) || self.is_no_end(usual.1);
        if self.shared(usual) > 0 && !self.has_counter(usual.0) {
            return Ok((usual, false));
        }
        let is_near =
            |(one, other): Pair| [one, other].iter().any(|end| [usual.0, usual.1].contains(end));
        if let Some(&named) = suggested.iter().find(|&&pair| {
            self.holds_nodes(pair) && (is_near(pair) || is_doubtful && self.shared(pair) > 0)
        }) {
            return Ok((named, true));
        }
        let pairs = (0..self.columns.len())
            .flat_map(|one| (one + 1..self.columns.len()).map(move |other| (one, other)));
        let rivals: Vec<Pair> = pairs
            .filter(|&pair| pair != usual && self.joins(pair) && (is_doubtful || is_near(pair)))
            .collect();
        if !rivals.is_empty() {
            return Err(self.split(usual, &rivals));
        }
        match [usual.0, usual.1]
            .into_iter()
            .find(|&end| self.columns.get(end).is_some_and(|column| column.has_fractions))
        {
            Some(end) => Err(Error::invalid(format!(
                "{} holds fractions and no name of a node, so this is no edge list; if it is, pass `source_column` and `target_column`",
                self.describe(end)
            ))),
            None => Ok((usual, false)),
        }
    }

    /// A column `source` after the targets may say where each edge was found.
    fn review_known(&self, known @ (source, target): Pair, suggested: &[Pair]) -> Result<Pair> {
        if source < target
            || self.rows == 0
            || source >= self.columns.len()
            || self.shared(known) > 0
        {
            return Ok(known);
        }
        if let Some(&named) = suggested
            .iter()
            .find(|&&pair| pair.1 == target && pair.0 < target && self.holds_nodes(pair))
        {
            return Ok(named);
        }
        let is_rival = |&pair: &Pair| {
            self.joins(pair)
                || self.is_category(source)
                    && !self.columns[pair.0].is_numeric
                    && !self.is_no_end(pair.0)
        };
        let rivals: Vec<Pair> = (0..target).map(|other| (other, target)).filter(is_rival).collect();
        if rivals.is_empty() { Ok(known) } else { Err(self.split(known, &rivals)) }
    }

    /// The number of values that occur in both columns.
    fn shared(&self, (one, other): Pair) -> usize {
        self.columns
            .get(one)
            .zip(self.columns.get(other))
            .map_or(0, |(one, other)| one.distinct.intersection(&other.distinct).count())
    }

    fn holds_nodes(&self, (one, other): Pair) -> bool {
        [one, other].iter().all(|&end| {
            !self.columns[end].has_fractions
                && self.columns[end].cells.iter().all(|cell| !cell.is_empty())
        })
    }

    /// Whether two columns draw on one stock of names. Small numbers often do so by chance.
    fn joins(&self, pair: Pair) -> bool {
        let (one, other) = (&self.columns[pair.0], &self.columns[pair.1]);
        let (fewer, more) = (
            one.distinct.len().min(other.distinct.len()),
            one.distinct.len().max(other.distinct.len()),
        );
        let is_rich = if one.is_numeric || other.is_numeric {
            fewer >= 6 && 3 * fewer >= more
        } else {
            !self.is_category(pair.0) && !self.is_category(pair.1)
        };
        let differing =
            one.cells.iter().zip(&other.cells).filter(|(mine, theirs)| mine != theirs).count();
        is_rich
            && self.holds_nodes(pair)
            && 2 * differing > self.rows
            && 4 * self.shared(pair) >= fewer
    }

    fn is_category(&self, column: usize) -> bool {
        self.rows >= 6 && self.columns[column].distinct.len() <= (self.rows / 50).clamp(2, 20)
    }

    /// Measurements, categories and the ids of records are seldom the ends of edges.
    fn is_no_end(&self, column: usize) -> bool {
        self.columns.get(column).is_some_and(|profile| {
            profile.has_fractions
                || self.is_category(column)
                || self.rows >= 6 && profile.distinct.len() == self.rows
        })
    }

    /// Whether a column counts the rows, far past the ids in the two after it.
    fn has_counter(&self, column: usize) -> bool {
        let Some([counter, one, other]) = self.columns.get(column..column + 3) else {
            return false;
        };
        let counts = [0, 1].iter().any(|&first| {
            counter.cells.iter().zip(first..).all(|(cell, row): (_, usize)| cell.parse() == Ok(row))
        });
        counts
            && 3 * one.distinct.union(&other.distinct).count() < 2 * self.rows
            && self.joins((column + 1, column + 2))
    }

    fn is_matrix(&self) -> bool {
        let names_columns = |profile: &Profile| {
            !profile.is_numeric
                && self.names.iter().filter(|name| profile.distinct.contains(name.as_str())).count()
                    + 1
                    >= self.names.len()
        };
        self.names.len() > 3 && self.columns.iter().any(names_columns)
    }

    fn describe(&self, column: usize) -> String {
        let name = &self.names[column];
        let name = if name.is_empty() || *name == (column + 1).to_string() {
            String::new()
        } else {
            format!(" {}", quote(name))
        };
        let example = self
            .columns
            .get(column)
            .and_then(|profile| profile.cells.first())
            .map(|cell| format!(" (as in {})", quote(cell)));
        format!("column {}{name}{}", column + 1, example.unwrap_or_default())
    }

    fn split(&self, usual: Pair, rivals: &[Pair]) -> Error {
        let candidate = |&(source, target): &Pair| {
            format!(
                "\n  `source_column={}` `target_column={}`: from {} to {}",
                source + 1,
                target + 1,
                self.describe(source),
                self.describe(target)
            )
        };
        let candidates: String = rivals.iter().take(3).chain([&usual]).map(candidate).collect();
        Error::invalid(format!(
            "it is unclear which columns are the ends of the edges; choose with{candidates}"
        ))
    }
}
