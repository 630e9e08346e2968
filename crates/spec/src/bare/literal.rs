//! One matrix literal of MATLAB, Julia, Python, R, Mathematica, C or Rust.

use fiberlift_io::limits::NESTING;
use fiberlift_io::{Error, Result, is_number, quote};

use super::Line;

/// Functions that only wrap their numbers. Any other might change them.
const WRAPPERS: [&str; 14] = [
    "array",
    "asarray",
    "matrix",
    "mat",
    "tensor",
    "dataframe",
    "sparse",
    "c",
    "list",
    "rbind",
    "cbind",
    "vec!",
    "array!",
    "int64",
];

#[derive(Default)]
struct Scanner {
    /// The rows if brackets end them, and if line ends do too.
    rows: Vec<Line>,
    line_rows: Vec<Line>,
    is_row_open: bool,
    is_line_open: bool,
    closers: Vec<char>,
    /// The innermost brackets that held numbers.
    groups: usize,
    has_numbers: bool,
    is_turned: bool,
    /// Whether this is R's `matrix`, which fills columns first unless `byrow` is set.
    is_filled: bool,
    is_by_row: bool,
    /// Its `nrow` and `ncol`, and which of them the next number gives.
    extent: [Option<usize>; 2],
    next_extent: Option<usize>,
    /// The depth at which a named argument began.
    argument: Option<usize>,
}

/// The rows of `value`, which starts on `line`.
pub(super) fn rows(value: &str, mut line: u64) -> Result<Vec<Line>> {
    let mut scanner = Scanner {
        is_filled: value.starts_with("matrix(") && value.contains("c("),
        ..Scanner::default()
    };
    let mut rest = value;
    while let Some(first) = rest.chars().next() {
        let is_word = |found: char| !found.is_whitespace() && !"[](){},;'\"=".contains(found);
        let size = if is_word(first) {
            rest.find(|found| !is_word(found)).unwrap_or(rest.len())
        } else {
            first.len_utf8()
        };
        let (token, after) = rest.split_at(size);
        let step = if is_word(first) {
            scanner.word(token, after.trim_start(), line)
        } else {
            scanner.sign(first)
        };
        step.map_err(|error| error.at_line(line))?;
        line += u64::from(matches!(first, '\n' | '\x0B'));
        rest = after;
    }
    scanner.finish().map_err(|error| error.at_line(line - u64::from(value.ends_with('\n'))))
}

impl Scanner {
    fn word(&mut self, word: &str, after: &str, line: u64) -> Result<()> {
        let name = word.rsplit('.').next().unwrap_or(word).to_lowercase();
        if let Some(value) = after.strip_prefix('=') {
            self.is_by_row |= name == "byrow" && value.trim_start().starts_with('T');
            self.argument = self.argument.or(Some(self.closers.len()).filter(|_| name != "data"));
            self.next_extent = ["nrow", "ncol"]
                .iter()
                .position(|known| name.len() > 1 && known.starts_with(&name));
        } else if self.argument.is_some() {
            self.next_extent
                .take()
                .into_iter()
                .for_each(|side| self.extent[side] = word.trim_end_matches('L').parse().ok());
        } else if after.starts_with(['(', '[']) && WRAPPERS.contains(&name.as_str()) {
            self.is_turned ^= name == "cbind";
        } else if self.closers.is_empty() && self.groups > 0 {
            self.is_turned ^= word == ".T";
            if ![".T", "."].contains(&word) {
                return Err(Error::invalid(format!(
                    "{} follows the matrix, but expressions are not worked out",
                    quote(word)
                )));
            }
        } else if self.is_filled && self.closers.len() == 1 {
            if let Some(side) = self.extent.iter_mut().find(|side| side.is_none()) {
                *side = word.trim_end_matches('L').parse().ok();
            }
            self.is_by_row |= word.starts_with('T');
        } else if after.starts_with('(') {
            return Err(Error::invalid(format!(
                "{} is a function, but scripts are read and never run; write the numbers out",
                quote(word)
            )));
        } else {
            self.push(
                word.strip_suffix('L').filter(|number| is_number(number)).unwrap_or(word),
                line,
            );
        }
        Ok(())
    }

    fn push(&mut self, cell: &str, number: u64) {
        for (rows, is_open) in
            [(&mut self.rows, &mut self.is_row_open), (&mut self.line_rows, &mut self.is_line_open)]
        {
            if !std::mem::replace(is_open, true) {
                rows.push(Line { number, cells: Vec::new() });
            }
            rows.last_mut().into_iter().for_each(|row| row.cells.push(cell.into()));
        }
        self.has_numbers = true;
    }

    fn sign(&mut self, sign: char) -> Result<()> {
        if let Some(kind) = "[({".find(sign) {
            self.closers.push([']', ')', '}'][kind]);
            if self.closers.len() > NESTING {
                return Err(Error::invalid(format!(
                    "brackets nest deeper than the limit of {NESTING}"
                )));
            }
            return Ok(());
        }
        match sign {
            ']' | ')' | '}' => {
                if self.closers.pop() != Some(sign) {
                    return Err(Error::invalid(format!("{sign:?} closes no bracket of its kind")));
                }
                self.argument = self.argument.filter(|&depth| depth <= self.closers.len());
                self.groups += usize::from(std::mem::take(&mut self.has_numbers));
                (self.is_row_open, self.is_line_open) = (false, false);
            }
            ',' => self.argument = self.argument.filter(|&depth| depth < self.closers.len()),
            ';' => (self.is_row_open, self.is_line_open) = (false, false),
            '\n' => self.is_line_open = false,
            '\'' => self.is_turned ^= self.closers.is_empty(),
            _ => {}
        }
        Ok(())
    }

    fn finish(self) -> Result<Vec<Line>> {
        if let Some(closer) = self.closers.last() {
            return Err(Error::invalid(format!("the matrix is cut short: {closer:?} is missing")));
        }
        // Where each row has brackets of its own, a long row may run over several lines.
        let mut rows = if self.groups > 1 || self.is_filled { self.rows } else { self.line_rows };
        if self.is_filled
            && let [Line { number, cells }] = &rows[..]
        {
            let size = cells.len().isqrt();
            if let Some((side, given)) = ["rows", "columns"]
                .into_iter()
                .zip(self.extent)
                .find_map(|(side, given)| Some((side, given.filter(|&given| given != size)?)))
            {
                return Err(Error::invalid(format!(
                    "{} entries in {given} {side} are no square matrix",
                    cells.len()
                )));
            }
            if size * size != cells.len() {
                return Err(Error::invalid(format!(
                    "{} entries do not fill a square",
                    cells.len()
                )));
            }
            rows = cells
                .chunks(size)
                .map(|cells| Line { number: *number, cells: cells.into() })
                .collect();
        }
        let is_turned = self.is_turned ^ (self.is_filled && !self.is_by_row);
        if is_turned && rows.iter().all(|row| row.cells.len() == rows.len()) {
            let turned = |index: usize| Line {
                number: rows[index].number,
                cells: rows.iter().map(|row| row.cells[index].clone()).collect(),
            };
            return Ok((0..rows.len()).map(turned).collect());
        }
        Ok(rows)
    }
}
