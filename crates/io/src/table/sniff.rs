//! Finds what separates the cells of a table.

use fiberlift_core::shared_sort;

use super::row::{excel_delimiter, is_cut_open, is_remark};
use crate::{Dialect, Reading, Row, Rows, is_number};

/// The rows that decide the dialect.
const ROWS_JUDGED: usize = 200;

/// A few lines of title above a short table leave it about this even.
const EVEN_BUT_FOR_TITLES: f64 = 0.75;

impl Dialect {
    /// The user's delimiter, or else the one that cuts the start of a table most evenly.
    pub fn sniff(start: &str, reading: &Reading) -> Self {
        let lines = || {
            start
                .lines()
                .map(str::trim_end)
                .filter(|line| !line.is_empty() && !is_remark(line.trim()))
                .take(ROWS_JUDGED)
        };
        let before_dictionary = |line| {
            str::split_once(line, '{')
                .filter(|(_, rest)| is_dictionary(rest))
                .map(|(before, _)| before)
        };
        match lines().map(before_dictionary).collect::<Option<Vec<_>>>() {
            Some(starts) if !starts.is_empty() => Self {
                has_dictionaries: true,
                ..Self::by_evenness(&(starts.join("0\n") + "0"), reading)
            },
            // Where every line is marked, the marks belong to names.
            _ if lines().next().is_none() => {
                Self::by_evenness(&start.replace(['#', '%'], "x"), reading)
            }
            _ => Self::by_evenness(start, reading),
        }
    }

    fn by_evenness(start: &str, reading: &Reading) -> Self {
        let stated = start.lines().next().and_then(excel_delimiter);
        if let Some(delimiter) = reading.delimiter.or(stated) {
            return Self::cut_by(delimiter);
        }
        let spaces = Self::cut_by(' ');
        // R prints its column names as `[,1]`.
        if start.trim_start().starts_with("[,1]") {
            return spaces;
        }
        let mut best = (0.0, spaces);
        for delimiter in ['\t', ';', ',', '|', ' '] {
            let dialect = Self::cut_by(delimiter);
            let rows = dialect.rows_of(start, ROWS_JUDGED);
            let evenness = evenness(&rows);
            // A later candidate must be clearly better, since names may hold spaces and commas.
            if evenness > 1.5 * best.0 && !dialect.hides_spaced_numbers(start) {
                best = (evenness, dialect);
            }
        }
        best.1.or_whole_cut(start, best.0)
    }

    /// A delimiter that cuts all rows alike replaces one that seems to stand within their cells.
    fn or_whole_cut(self, start: &str, own_evenness: f64) -> Self {
        let own_rows = self.rows_of(start, ROWS_JUDGED);
        let (least_width, least_evenness) = if own_evenness == 0.0 {
            (3, 1.0)
        } else if cuts_brackets(&own_rows) {
            (3, EVEN_BUT_FOR_TITLES)
        } else if own_rows[0].width() == 1 {
            // The uncut line is a header, unless it is a title that happens to hold a delimiter.
            (own_rows[own_rows.len() - 1].width().max(2) + 1, 1.0)
        } else {
            return self;
        };
        let is_whole = |dialect: &Self| {
            let rows = dialect.rows_of(start, ROWS_JUDGED);
            // The rows end early where this delimiter breaks a quote.
            rows.len() >= (own_rows.len() * 3 / 4).max(2)
                && rows[rows.len() / 2].width() >= least_width
                && evenness(&rows) >= least_evenness
                && !cuts_brackets(&rows)
        };
        [';', ',', '|', '#', '^', '~'].into_iter().map(Self::cut_by).find(is_whole).unwrap_or(self)
    }

    /// The first rows of a text, up to any fault.
    pub fn rows_of(self, text: &str, most: usize) -> Vec<Row> {
        let mut rows = Rows::new(text.as_bytes(), self);
        let next = || {
            let mut row = Row::default();
            rows.read(&mut row).ok()?.then_some(row)
        };
        std::iter::from_fn(next).take(most).collect()
    }

    /// Whether the table is really cut by spaces, while this delimiter is a decimal comma
    /// (`1 2 0,5`) or one kind of space among others.
    fn hides_spaced_numbers(self, start: &str) -> bool {
        let Some(delimiter) = self.delimiter else { return false };
        let rows = Self::cut_by(' ').rows_of(start, ROWS_JUDGED);
        if evenness(&rows) < 0.6 {
            return false;
        }
        let cells = || rows.iter().flat_map(Row::cells);
        if delimiter != '\t' {
            return cells().filter(|cell| cell.contains(delimiter)).all(|cell| {
                is_number(cell) && !cell.ends_with(delimiter) && !cell.starts_with(delimiter)
            });
        }
        let is_spaced = |cell: &str| cell.contains(' ') && cell.split_whitespace().all(is_number);
        self.rows_of(start, ROWS_JUDGED).iter().skip(1).flat_map(Row::cells).any(is_spaced)
    }
}

/// Whether this is the rest of a Python dictionary after its opening brace.
fn is_dictionary(rest: &str) -> bool {
    rest == "}" || rest.ends_with('}') && rest.contains(':')
}

/// Whether most rows are cut between brackets or quotes.
fn cuts_brackets(rows: &[Row]) -> bool {
    let broken = rows.iter().filter(|row| row.cells().filter(|cell| is_cut_open(cell)).count() > 1);
    2 * broken.count() > rows.len()
}

/// The share of rows that have the commonest number of cells above one.
fn evenness(rows: &[Row]) -> f64 {
    let mut widths: Vec<usize> = rows.iter().map(Row::width).filter(|&width| width > 1).collect();
    shared_sort::by(&mut widths, Ord::cmp);
    let commonest = widths.chunk_by(|a, b| a == b).map(<[_]>::len).max().unwrap_or(0);
    // Uneven rows count half: a spreadsheet may leave out the empty cells at a row's end.
    (commonest + widths.len()) as f64 / (2 * rows.len().max(1)) as f64
}
