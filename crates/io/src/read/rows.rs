use std::io::{self, BufRead};

use super::dialect::excel_delimiter;
use super::integer_rows::{BLOCK as INTEGER_BLOCK, Numbered};
use super::source::too_long;
use crate::limits::LINE;
use crate::{Dialect, Error, Loader, Result, Table};

const BLOCK: usize = 64 << 10;

/// One row of a text table.
#[derive(Clone, Debug, Default)]
pub struct Row {
    text: String,
    ends: Vec<usize>,
    line: u64,
}

impl Row {
    pub(super) fn restart(&mut self, line: u64) {
        self.text.clear();
        self.ends.clear();
        self.line = line;
    }

    /// The line on which it starts, from 1.
    pub fn line(&self) -> u64 {
        self.line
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

/// Cuts text into rows, skipping blank rows and the comments that `#` and `%` start.
///
/// CSV libraries take neither runs of spaces as a delimiter nor two kinds of comment.
pub struct Rows<R> {
    reader: R,
    dialect: Dialect,
    buffer: Vec<u8>,
    consumed: usize,
    is_done: bool,
    lines: u64,
    /// The line before which the path for integers is not worth another try.
    slow_until: u64,
    keeps_blank_rows: bool,
}

impl<R: BufRead> Rows<R> {
    /// Rows of UTF-8 text.
    pub fn new(reader: R, dialect: Dialect) -> Self {
        Self {
            reader,
            dialect,
            buffer: Vec::new(),
            consumed: 0,
            is_done: false,
            lines: 0,
            slow_until: 0,
            keeps_blank_rows: false,
        }
    }

    /// Keeps rows of nothing but delimiters, which in a matrix may stand for zeros.
    pub fn keeping_blank_rows(self) -> Self {
        Self { keeps_blank_rows: true, ..self }
    }

    /// Replaces `row` with the next row. Returns false after the last.
    pub fn read(&mut self, row: &mut Row) -> Result<bool> {
        loop {
            row.restart(self.lines + 1);
            let mut in_quotes = false;
            loop {
                let dialect = self.dialect;
                let Some(line) = self.next_line().map_err(|error| error.at_line(row.line))? else {
                    let unclosed = Error::invalid("a quote is opened and never closed");
                    return if in_quotes { Err(unclosed.at_line(row.line)) } else { Ok(false) };
                };
                if row.line == 1 && excel_delimiter(line).is_some() {
                    break;
                }
                in_quotes = split(line, dialect, in_quotes, row)
                    .map_err(|error| error.at_line(row.line))?;
                if !in_quotes {
                    break;
                }
                if row.text.len() > LINE {
                    return Err(too_long("a quoted cell").at_line(row.line));
                }
            }
            if !row.text.is_empty() || row.width() > 1 && self.keeps_blank_rows {
                return Ok(true);
            }
        }
    }

    /// Loads the rows that follow for as long as they start with two plain integers, using all
    /// threads. Those are the ends of an edge, or the id of a node and the same as its label.
    ///
    /// Of the rows that differ in nothing else, `load` gets only the first, and must add one edge
    /// or node for it. This may stop early; [`Rows::read`] goes on from there.
    pub fn load_numbered(
        &mut self,
        table: Table,
        loader: &mut Loader,
        mut load: impl FnMut(&Row, &mut Loader) -> Result<()> + Send,
    ) -> Result<()> {
        let Ok(delimiter @ ..0x80) = u8::try_from(self.dialect.delimiter.unwrap_or(' ')) else {
            return Ok(());
        };
        let batch = 16 * loader.reading().threads.clamp(1, 64) * INTEGER_BLOCK;
        let mut ahead = Vec::new();
        while self.lines >= self.slow_until {
            self.fill(batch)?;
            let waiting = &self.buffer[self.consumed..];
            let (text, unfinished) =
                waiting.split_at(memchr::memrchr(b'\n', waiting).map_or(0, |end| end + 1));
            let mut numbered =
                Numbered { dialect: self.dialect, delimiter, table, lines: self.lines, bytes: 0 };
            ahead.clear();
            ahead.extend_from_slice(unfinished);
            let wanted = if self.is_done || waiting.len() > 3 * batch { 0 } else { batch };
            // The next batch is read while this one is parsed.
            let (loaded, read) = std::thread::scope(|scope| {
                let parsing = std::thread::Builder::new()
                    .spawn_scoped(scope, || numbered.load(text, loader, &mut load))?;
                let read = append(&mut self.reader, wanted, &mut ahead);
                io::Result::Ok((
                    parsing.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
                    read,
                ))
            })?;
            loaded?;
            self.is_done |= read?;
            let is_stopped = numbered.bytes < text.len() || text.is_empty();
            ahead.splice(..0, text[numbered.bytes..].iter().copied());
            std::mem::swap(&mut self.buffer, &mut ahead);
            let loaded_lines = numbered.lines - std::mem::replace(&mut self.lines, numbered.lines);
            self.consumed = 0;
            if is_stopped {
                // A stray line in a long table is soon passed; a table of other lines is not tried often.
                self.slow_until = self.lines + if loaded_lines < 100_000 { 1_000_000 } else { 1 };
            }
        }
        Ok(())
    }

    /// Reads on until at least `size` bytes wait, or the text ends.
    fn fill(&mut self, size: usize) -> Result<()> {
        let missing = size.saturating_sub(self.buffer.len() - self.consumed);
        if missing > 0 && !self.is_done {
            self.buffer.drain(..std::mem::take(&mut self.consumed));
            self.is_done = append(&mut self.reader, missing, &mut self.buffer)?;
        }
        Ok(())
    }

    fn next_line(&mut self) -> Result<Option<&str>> {
        let mut searched = 0;
        let size = loop {
            let waiting = &self.buffer[self.consumed..];
            match memchr::memchr(b'\n', &waiting[searched..]) {
                Some(end) => break searched + end + 1,
                None if waiting.len() > LINE => return Err(too_long("the line")),
                None if self.is_done => break waiting.len(),
                None => searched = waiting.len(),
            }
            self.fill(searched + BLOCK)?;
        };
        self.consumed += size;
        self.lines += 1;
        let line = std::str::from_utf8(&self.buffer[self.consumed - size..self.consumed]);
        Ok(Some(line.map_err(Error::invalid)?).filter(|_| size > 0))
    }
}

/// Adds at least `size` bytes to `buffer`, or else says that the text has ended.
fn append(reader: &mut impl BufRead, size: usize, buffer: &mut Vec<u8>) -> io::Result<bool> {
    let wanted = buffer.len() + size;
    while buffer.len() < wanted {
        let block = reader.fill_buf()?;
        if block.is_empty() {
            return Ok(true);
        }
        buffer.extend_from_slice(block);
        let size = block.len();
        reader.consume(size);
    }
    Ok(false)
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
    if !in_quotes && is_remark(rest.trim()) {
        return Ok(false);
    }
    loop {
        if !in_quotes {
            rest = rest.trim_start_matches(is_padding);
            if dialect.is_spaced() && (rest.is_empty() || starts_comment(rest)) {
                return Ok(false);
            }
            in_quotes = rest.starts_with('"');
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

/// A comment, or the fence or rule of Markdown that was copied along with a table.
fn is_remark(line: &str) -> bool {
    let is_rule = line.starts_with('|')
        && line.contains("---")
        && line.chars().all(|found| "|-: ".contains(found));
    line.starts_with(['#', '%']) || line.starts_with("```") || is_rule
}

/// After cells, a comment needs a space behind its sign, so that `gene #2` stays a name.
fn starts_comment(text: &str) -> bool {
    text.strip_prefix(['#', '%']).is_some_and(|rest| rest.starts_with(' '))
}
