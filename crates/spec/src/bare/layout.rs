//! Finds the names and the entries of a matrix that need not be square, among bands of group names,
//! titles, totals and footnotes.

use std::cmp::Reverse;
use std::collections::HashSet;

use fiberlift_core::shared_sort;
use fiberlift_io::{Columns, Table, is_number};

use super::names::loosely;
use super::{Line, is_zero, words};

/// The names of the columns stand within so many lines, and those of the rows within so many columns.
const MOST_LINES_ABOVE: usize = 12;
const MOST_COLUMNS_BEFORE: usize = 8;
/// Each trial looks at every cell, so only the likeliest places for the names get one.
const MOST_TRIALS: usize = 6;
const TOTALS: [&str; 5] = ["total", "totals", "sum", "all", "grandtotal"];

/// Where the parts of a matrix stand among the lines of a table.
pub(super) struct Layout<'a> {
    lines: &'a [Line],
    /// The line that names the columns.
    pub(super) heading: Option<usize>,
    /// The column that names the rows.
    pub(super) labels: Option<usize>,
    /// The lines and the columns that hold entries.
    pub(super) rows: Vec<usize>,
    pub(super) columns: Vec<usize>,
    pub(super) skips_totals: bool,
}

fn is_word(cell: &str) -> bool {
    !cell.is_empty() && !is_number(cell) && !words::is_value(cell)
}

fn is_entry(cell: &str) -> bool {
    !cell.is_empty() && !is_word(cell)
}

/// A row or a column that may hold names.
struct Names {
    place: usize,
    keys: HashSet<String>,
    are_words: bool,
}

impl Names {
    /// `None` unless most cells differ, as those of a band of groups or of entries do not.
    fn of<'a>(place: usize, cells: impl Iterator<Item = &'a str>) -> Option<Self> {
        let cells: Vec<&str> = cells.filter(|cell| !cell.is_empty()).collect();
        let distinct: HashSet<&str> = cells.iter().copied().collect();
        let are_words = 2 * cells.iter().filter(|cell| is_word(cell)).count() > cells.len();
        (!cells.is_empty() && 5 * distinct.len() >= 4 * cells.len()).then(|| Self {
            place,
            keys: distinct.into_iter().map(loosely).collect(),
            are_words,
        })
    }
}

impl<'a> Layout<'a> {
    /// A matrix with names on both sides. Where several rows or columns hold names, those that
    /// match best are taken, and among equals those next to the entries.
    pub(super) fn with_names(lines: &'a [Line], has_header: bool) -> Option<Self> {
        let mut trials = Vec::new();
        for (heading, line) in top_lines(lines) {
            let below = &lines[heading + 1..];
            let mut has_numbers_before = false;
            for labels in 0..MOST_COLUMNS_BEFORE.min(line.cells.len()) {
                let cells = || below.iter().map(|line| line.cell(labels));
                let is_first_of_numbers = !has_numbers_before;
                has_numbers_before |= cells().any(is_number);
                let right = line.cells[labels + 1..].iter().map(|cell| &**cell);
                let Some((across, down)) =
                    Names::of(heading, right).zip(Names::of(labels, cells()))
                else {
                    continue;
                };
                let shared = across.keys.intersection(&down.keys).count();
                if down.are_words || is_first_of_numbers {
                    let are_numbers_names =
                        || names_numbers(lines, &across, &down, shared, has_header);
                    if across.are_words && down.are_words || are_numbers_names() {
                        let words = usize::from(across.are_words) + usize::from(down.are_words);
                        trials.push((words, shared, heading, labels));
                    }
                }
            }
        }
        shared_sort::by_key(&mut trials, |&trial| Reverse(trial));
        let mut trials = trials.into_iter().take(MOST_TRIALS);
        trials.find_map(|(.., heading, labels)| Self::at(lines, Some(heading), Some(labels)))
    }

    /// A matrix with names on one side or on none.
    pub(super) fn with_few_names(lines: &'a [Line], header: Option<bool>) -> Option<Self> {
        let last = lines.iter().rfind(|line| line.filled() > 0)?;
        let labels = is_word(last.first()).then_some(0);
        let start = usize::from(labels.is_some());
        let is_heading = |line: &Line| {
            line.filled() >= last.filled()
                && (header == Some(true)
                    || line.cells.iter().skip(start).all(|cell| !is_entry(cell)))
        };
        let heading = top_lines(lines).find(|(_, line)| header != Some(false) && is_heading(line));
        Self::at(lines, heading.map(|(place, _)| place), labels)
    }

    /// `None` if entries would be left without a name, or these are no entries at all.
    fn at(lines: &'a [Line], heading: Option<usize>, labels: Option<usize>) -> Option<Self> {
        let width = lines.iter().map(Line::filled).max()?;
        let has_total_row = lines.last().zip(labels).is_some_and(|(last, labels)| {
            last.cells.iter().take(labels + 1).any(|cell| is_total(cell))
        });
        let end = lines.len() - usize::from(has_total_row);
        let below = heading.map_or(0, |heading| heading + 1)..end;
        let right = labels.map_or(0, |labels| labels + 1)..width;
        let has_row_name = |&row: &usize| match labels {
            Some(labels) => !lines[row].cell(labels).is_empty(),
            None => !is_word(lines[row].first()) || lines[row].filled() == width,
        };
        let has_column_name =
            |&column: &usize| heading.is_none_or(|heading| !lines[heading].cell(column).is_empty());
        let mut layout = Self {
            lines,
            heading,
            labels,
            rows: below.clone().filter(has_row_name).collect(),
            columns: right.clone().filter(has_column_name).collect(),
            skips_totals: has_total_row,
        };
        let (top, left) = (*layout.rows.first()?, *layout.columns.first()?);
        for (row, line) in lines[..end].iter().enumerate().skip(top) {
            let is_named = |column: usize| has_row_name(&row) && has_column_name(&column);
            let mut cells = line.cells.iter().enumerate().skip(left);
            if cells.any(|(column, cell)| is_entry(cell) && !is_named(column)) {
                return None;
            }
        }
        layout.drop_bands();
        layout.drop_blank_rows();
        layout.drop_blank_columns();
        layout.drop_totals();
        let last_column = *layout.columns.last()?;
        let is_whole = layout.rows.iter().all(|&row| lines[row].cells.len() > last_column);
        if !is_whole {
            return None;
        }
        let entries = layout.cells().filter(|cell| is_entry(cell)).count();
        let words = layout.cells().filter(|cell| is_word(cell)).count();
        (entries > 0 && 4 * words <= entries).then_some(layout)
    }

    /// Leaves out further rows and columns of words, before the entries and after them.
    fn drop_bands(&mut self) {
        fn trim(places: &mut Vec<usize>, is_band: impl Fn(usize) -> bool) {
            let leading = places.iter().take_while(|&&place| is_band(place)).count();
            places.drain(..leading);
            let trailing = places.iter().rev().take_while(|&&place| is_band(place)).count();
            places.truncate(places.len() - trailing);
        }
        let (lines, columns) = (self.lines, &self.columns);
        trim(&mut self.rows, |row| {
            let cells = || lines[row].cells.iter().skip(columns[0]);
            let words = cells().filter(|cell| is_word(cell)).count();
            2 * words > columns.len() && !cells().any(|cell| is_entry(cell))
        });
        let rows = &self.rows;
        trim(&mut self.columns, |column| {
            2 * rows.iter().filter(|&&row| is_word(lines[row].cell(column))).count() > rows.len()
        });
    }

    /// A row without entries is a row of zeros, unless zeros are written out: then it is padding,
    /// a footnote, or the line in which pandas names its levels. So is a row that ends early.
    fn drop_blank_rows(&mut self) {
        let (lines, Some(&left)) = (self.lines, self.columns.first()) else { return };
        let cells = |row: usize| lines[row].cells.iter().skip(left);
        let has_zeros = self.rows.iter().any(|&row| cells(row).any(|cell| is_zero(cell)));
        let heading = self.heading.iter().flat_map(|&heading| &lines[heading].cells[left..]);
        let names: HashSet<&str> = heading.map(|name| &**name).collect();
        let is_node =
            |row: usize| self.labels.is_some_and(|at| names.contains(lines[row].cell(at)));
        let is_row = |&row: &usize| {
            self.columns.iter().any(|&column| !lines[row].cell(column).is_empty())
                || cells(row).len() > 0 && (!has_zeros || is_node(row))
        };
        self.rows = self.rows.iter().copied().filter(is_row).collect();
    }

    /// Where zeros are written out, a column without entries that no row is named for holds remarks.
    fn drop_blank_columns(&mut self) {
        if self.heading.is_none() || !self.cells().any(is_zero) {
            return;
        }
        let rows: HashSet<String> = self.row_names().into_iter().collect();
        let named = self.columns.iter().copied().zip(self.column_names());
        let kept = named
            .filter(|(column, name)| rows.contains(name) || self.column(*column).any(is_entry));
        self.columns = kept.map(|(column, _)| column).collect();
    }

    fn drop_totals(&mut self) {
        let is_total = |name: &String| is_total(name);
        if self.row_names().last().is_some_and(is_total) {
            self.rows.pop();
            self.skips_totals = true;
        }
        if self.column_names().last().is_some_and(is_total) {
            self.columns.pop();
            self.skips_totals = true;
        }
    }

    /// Numbers from 1 where the rows have no names.
    pub(super) fn row_names(&self) -> Vec<String> {
        let name = |(&row, number): (&usize, usize)| {
            self.labels
                .map_or_else(|| number.to_string(), |labels| self.lines[row].cell(labels).into())
        };
        self.rows.iter().zip(1..).map(name).collect()
    }

    pub(super) fn column_names(&self) -> Vec<String> {
        let name = |(&column, number): (&usize, usize)| {
            self.heading
                .map_or_else(|| number.to_string(), |line| self.lines[line].cell(column).into())
        };
        self.columns.iter().zip(1..).map(name).collect()
    }

    /// The cell above the names of the rows, if both sides have names.
    pub(super) fn corner(&self) -> Option<&'a str> {
        Some(self.lines[self.heading?].cell(self.labels?))
    }

    fn cells(&self) -> impl Iterator<Item = &'a str> {
        self.columns.iter().flat_map(|&column| self.column(column))
    }

    fn column(&self, column: usize) -> impl Iterator<Item = &'a str> {
        self.rows.iter().map(move |&row| self.lines[row].cell(column))
    }

    /// Whether a third of the cells stand for no edge, as hardly ever in an edge list.
    pub(super) fn is_sparse(&self) -> bool {
        3 * self.cells().filter(|cell| is_gap(cell)).count() >= self.rows.len() * self.columns.len()
    }

    /// Whether the entries follow the only names, and their first two columns have too many gaps
    /// to be the ends of edges.
    pub(super) fn starts_with_gaps(&self) -> bool {
        let Some(labels) = self.labels else { return false };
        let has_words = self.column(labels).any(is_word);
        let has_gaps = |&column: &usize| {
            let gaps = self.column(column).filter(|cell| is_gap(cell)).count();
            gaps > 0 && (has_words || 3 * gaps >= self.rows.len())
        };
        (0..self.columns[0])
            .all(|column| column == labels || self.column(column).any(str::is_empty))
            && self.columns.len() > 2
            && self.columns[..2].iter().all(has_gaps)
    }
}

pub(super) fn is_total(name: &str) -> bool {
    TOTALS.contains(&loosely(name).as_str())
}

fn is_gap(cell: &str) -> bool {
    cell.is_empty() || is_zero(cell) || words::is_value(cell) && !cell.eq_ignore_ascii_case("true")
}

fn top_lines(lines: &[Line]) -> impl Iterator<Item = (usize, &Line)> {
    lines.iter().enumerate().filter(|(_, line)| line.filled() > 0).take(MOST_LINES_ABOVE)
}

/// Whether a row or a column of numbers holds names, and not the first entries.
fn names_numbers(
    lines: &[Line],
    across: &Names,
    down: &Names,
    shared: usize,
    has_header: bool,
) -> bool {
    let corner = lines[across.place].cell(down.place);
    let has_entries = |line: &Line| line.cells.iter().filter(|cell| is_number(cell)).count() > 1;
    if is_entry(corner) || lines[..across.place].iter().any(has_entries) {
        return false;
    }
    if corner.is_empty() || !across.are_words && (has_header || shared > 1 || !down.are_words) {
        return true;
    }
    let labels =
        lines[across.place + 1..].iter().map(|line| line.cell(down.place).parse::<u64>().ok());
    let labels: Option<Vec<u64>> = labels.collect();
    let count_up =
        labels.is_some_and(|labels| labels.len() > 2 && labels.is_sorted_by(|a, b| a < b));
    across.are_words
        && (count_up
            || Columns::is_header(&[corner], Table::Nodes)
            || loosely(corner).ends_with("id"))
}
