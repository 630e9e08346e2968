//! One line of text cut into cells.

use crate::{Error, Result};

/// What separates the cells of a text table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dialect {
    /// `None` is any run of white space.
    pub(super) delimiter: Option<char>,
    /// Whether a line may end in `{…}`, which is then one cell whatever it holds.
    pub(super) has_dictionaries: bool,
}

impl Dialect {
    /// Cells cut by this character, or by any run of white space if it is a space.
    pub fn cut_by(delimiter: char) -> Self {
        Self {
            delimiter: Some(delimiter).filter(|&delimiter| delimiter != ' '),
            has_dictionaries: false,
        }
    }

    /// Whether rows end in the dictionaries of attributes that networkx writes.
    pub fn has_dictionaries(self) -> bool {
        self.has_dictionaries
    }

    /// Whether runs of white space separate the cells, so that a cell cannot be left empty.
    pub fn is_spaced(self) -> bool {
        self.delimiter.is_none()
    }
}

/// The delimiter that Excel's first line `sep=;` states.
pub(super) fn excel_delimiter(line: &str) -> Option<char> {
    line.trim_end_matches(['\r', '\n']).strip_prefix("sep=")?.parse().ok()
}

/// One row of a text table.
#[derive(Clone, Debug, Default)]
pub struct Row {
    pub(super) text: String,
    ends: Vec<usize>,
    pub(super) line: u64,
    pub(super) is_marked: bool,
    quoted_cells: usize,
}

impl Row {
    pub(super) fn restart(&mut self, line: u64) {
        self.text.clear();
        self.ends.clear();
        self.line = line;
        self.is_marked = false;
        self.quoted_cells = 0;
    }

    /// The line on which it starts, from 1.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// Whether it starts with `#` or `%`, and so may be a comment.
    pub fn is_marked(&self) -> bool {
        self.is_marked
    }

    /// The number of cells that stood in quotes.
    #[doc(hidden)]
    pub fn quoted_cells(&self) -> usize {
        self.quoted_cells
    }

    /// The number of cells up to the last that is not empty.
    pub fn filled_width(&self) -> usize {
        (0..self.width()).rfind(|&index| !self.cell(index).is_empty()).map_or(0, |last| last + 1)
    }

    /// The number of cells.
    pub fn width(&self) -> usize {
        self.ends.len()
    }

    /// A cell without its quotes and the space around them; empty past the last.
    pub fn cell(&self, index: usize) -> &str {
        let start = || index.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        self.ends.get(index).map_or("", |&end| &self.text[start()..end])
    }

    /// All cells.
    pub fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.width()).map(|index| self.cell(index))
    }
}

/// Adds the cells of one line to `row`, and tells whether a quote is still open at its end.
pub(super) fn split(
    mut rest: &str,
    dialect: Dialect,
    mut in_quotes: bool,
    row: &mut Row,
) -> Result<bool> {
    let is_delimiter = |found: char| {
        dialect.delimiter.map_or(found.is_whitespace(), |delimiter| found == delimiter)
    };
    let is_padding = |found: char| found.is_whitespace() && Some(found) != dialect.delimiter;
    loop {
        if !in_quotes {
            rest = rest.trim_start_matches(is_padding);
            if dialect.is_spaced() && (rest.is_empty() || starts_comment(rest)) {
                return Ok(false);
            }
            if dialect.has_dictionaries && rest.starts_with('{') && rest.trim_end().ends_with('}') {
                row.text.push_str(rest.trim_end());
                row.ends.push(row.text.len());
                return Ok(false);
            }
            in_quotes = rest.starts_with('"');
            row.quoted_cells += usize::from(in_quotes);
            rest = &rest[usize::from(in_quotes)..];
        }
        let was_quoted = in_quotes;
        while in_quotes {
            let Some((text, after)) = rest.split_once('"') else {
                row.text.push_str(rest);
                return Ok(true);
            };
            row.text.push_str(text);
            in_quotes = after.starts_with('"');
            row.text.push_str(&after[..usize::from(in_quotes)]);
            rest = &after[usize::from(in_quotes)..];
        }
        let (cell, after) =
            rest.split_once(is_delimiter).map_or((rest, None), |(cell, after)| (cell, Some(after)));
        let comment = cell
            .bytes()
            .position(|byte| byte == b'#')
            .filter(|&at| cell[..at].ends_with([' ', '\t']) && starts_comment(&cell[at..]));
        let cell = cell[..comment.unwrap_or(cell.len())].trim_end();
        if was_quoted && !cell.is_empty() {
            return Err(Error::invalid(
                "text follows a closing quote; write a quote within a cell as \"\"",
            ));
        }
        row.text.push_str(cell);
        row.ends.push(row.text.len());
        match after {
            Some(after) if comment.is_none() => rest = after,
            _ => return Ok(false),
        }
    }
}

/// Whether a cell has a bracket or a quote without its partner, as if it had been cut in two.
pub(super) fn is_cut_open(cell: &str) -> bool {
    let count = |sign: char| cell.matches(sign).count();
    count('"') % 2 == 1 || count('(') != count(')') || count('[') != count(']')
}

/// A comment, or the fence or rule of Markdown that was copied along with a table.
pub(super) fn is_remark(line: &str) -> bool {
    let is_rule = line.starts_with('|')
        && line.contains("---")
        && line.chars().all(|found| "|-: ".contains(found));
    line.starts_with(['#', '%']) || line.starts_with("```") || is_rule
}

/// After cells, a comment needs a space behind its sign, so that `gene #2` stays a name.
fn starts_comment(text: &str) -> bool {
    text.strip_prefix(['#', '%']).is_some_and(|rest| rest.starts_with(' '))
}
