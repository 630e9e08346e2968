//! What the first rows of a table show of its columns, alone and in pairs.

use foldhash::{HashMap, HashSet};

use super::words::MOST_COLUMNS;
use crate::{is_number, parse_real};

/// Fewer rows show no pattern.
const ENOUGH_ROWS: usize = 6;

/// `7.0` is the node `7`, from a column that pandas made floats of.
fn without_point(cell: &str) -> &str {
    let whole = cell.split_once('.').filter(|(whole, fraction)| {
        !whole.is_empty()
            && whole.bytes().all(|byte| byte.is_ascii_digit())
            && fraction.bytes().all(|byte| byte == b'0')
    });
    whole.map_or(cell, |(whole, _)| whole)
}

/// The first cells of one column.
pub(super) struct Profile<'a> {
    pub(super) cells: Vec<&'a str>,
    /// Without the empty cell.
    pub(super) distinct: HashSet<&'a str>,
    pub(super) is_numeric: bool,
    pub(super) has_fractions: bool,
}

impl<'a> Profile<'a> {
    /// One for each of the columns among which evidence is weighed.
    pub(super) fn of_all(rows: &[Vec<&'a str>], width: usize) -> Vec<Self> {
        (0..width.min(MOST_COLUMNS)).map(|column| Self::of(rows, column)).collect()
    }

    pub(super) fn of(rows: &[Vec<&'a str>], column: usize) -> Self {
        let cells: Vec<&str> = rows
            .iter()
            .map(|row| without_point(row.get(column).copied().unwrap_or_default()))
            .collect();
        let distinct: HashSet<&str> =
            cells.iter().copied().filter(|cell| !cell.is_empty()).collect();
        let is_numeric = distinct.iter().all(|cell| is_number(cell));
        let is_fraction = |cell: &&str| parse_real(cell).is_ok_and(|number| number.fract() != 0.0);
        let has_fractions = is_numeric && distinct.iter().any(is_fraction);
        Self { cells, distinct, is_numeric, has_fractions }
    }

    /// Whether every cell could be the id of a node.
    pub(super) fn holds_ids(&self) -> bool {
        !self.has_fractions && self.cells.iter().all(|cell| !cell.is_empty())
    }

    /// Whether it has as few values as a type of edge has.
    pub(super) fn is_category(&self) -> bool {
        let rows = self.cells.len();
        rows >= ENOUGH_ROWS && self.distinct.len() <= (rows / 50).clamp(2, 20)
    }

    /// Whether each row has a value of its own, as the id of a record does.
    pub(super) fn is_unique(&self) -> bool {
        self.cells.len() >= ENOUGH_ROWS && self.distinct.len() == self.cells.len()
    }

    /// Measurements, categories and the ids of records are seldom the ends of edges.
    pub(super) fn is_unlikely_end(&self) -> bool {
        self.has_fractions || self.is_category() || self.is_unique()
    }

    /// Whether it counts the rows, from 0 or from 1.
    pub(super) fn is_counter(&self) -> bool {
        let counts_from = |first: usize| {
            self.cells.iter().zip(first..).all(|(cell, row)| cell.parse() == Ok(row))
        };
        counts_from(0) || counts_from(1)
    }

    pub(super) fn holds_dates(&self) -> bool {
        let is_date = |cell: &&str| {
            matches!(cell.as_bytes(), [b'1' | b'2', _, _, _, b'-' | b'/', _, _, b'-' | b'/', ..])
        };
        !self.distinct.is_empty() && self.distinct.iter().all(is_date)
    }

    /// Whether it holds no more than one value, signed numbers, dates, or Unix times.
    pub(super) fn is_measurement(&self) -> bool {
        // Seconds or milliseconds since 1970, for the years 1995 to 2033.
        let is_time = |cell: &&str| match cell.len() {
            9 => cell.starts_with(['8', '9']),
            length => matches!(length, 10 | 13) && cell.starts_with('1'),
        };
        let is_signed = |cell: &&str| cell.starts_with(['-', '+']);
        self.distinct.len() == 1 && self.cells.len() > 1
            || self.holds_dates()
            || self.distinct.iter().all(is_signed)
            || self.is_numeric
                && (self.distinct.iter().any(is_signed) || self.distinct.iter().all(is_time))
    }

    /// The number of values that occur in both columns.
    pub(super) fn shared(&self, other: &Self) -> usize {
        self.distinct.intersection(&other.distinct).count()
    }

    /// The number of values that occur in either column.
    pub(super) fn united(&self, other: &Self) -> usize {
        self.distinct.len() + other.distinct.len() - self.shared(other)
    }

    /// The Jaccard index of the two sets of values.
    pub(super) fn overlap(&self, other: &Self) -> f64 {
        self.shared(other) as f64 / self.united(other).max(1) as f64
    }

    /// Whether two columns draw on one stock of names. Small numbers often do so by chance.
    pub(super) fn joins(&self, other: &Self) -> bool {
        let fewer = self.distinct.len().min(other.distinct.len());
        let more = self.distinct.len().max(other.distinct.len());
        let is_rich = if self.is_numeric || other.is_numeric {
            fewer >= 6 && 3 * fewer >= more
        } else {
            !self.is_category() && !other.is_category()
        };
        let differing = self.cells.iter().zip(&other.cells).filter(|(mine, theirs)| mine != theirs);
        is_rich
            && self.holds_ids()
            && other.holds_ids()
            && 2 * differing.count() > self.cells.len()
            && 4 * self.shared(other) >= fewer
    }
}

/// Whether the two columns `values` give one value for each name in the two columns `names`, as
/// the countries of senders and of receivers do.
pub(super) fn determines(names: [&Profile; 2], values: [&Profile; 2]) -> bool {
    let mut value_of = HashMap::default();
    let mut pairs = (0..2).flat_map(|end| names[end].cells.iter().zip(&values[end].cells));
    pairs.all(|(name, value)| *value_of.entry(name).or_insert(value) == value)
}
