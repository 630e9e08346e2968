use std::io::{self, BufRead};

use super::row::{excel_delimiter, is_remark, split};
use crate::limits::LINE;
use crate::read::source::too_long;
use crate::{Dialect, Error, Result, Row};

const BLOCK: usize = 64 << 10;

/// Cuts text into rows, skipping blank rows and the comments that `#` and `%` start.
///
/// CSV libraries take neither runs of spaces as a delimiter nor two kinds of comment.
pub struct Rows<R> {
    pub(super) reader: R,
    pub(super) dialect: Dialect,
    pub(super) buffer: Vec<u8>,
    pub(super) consumed: usize,
    pub(super) is_done: bool,
    pub(super) lines: u64,
    /// The line before which loading in blocks is not worth another try, and the latest such wait.
    pub(super) slow_until: (u64, u64),
    keeps_blank_rows: bool,
    keeps_marked_rows: bool,
    comments: u64,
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
            slow_until: (0, 1),
            keeps_blank_rows: false,
            keeps_marked_rows: false,
            comments: 0,
        }
    }

    /// Keeps rows of nothing but delimiters, which in a matrix may stand for zeros.
    pub fn keeping_blank_rows(self) -> Self {
        Self { keeps_blank_rows: true, ..self }
    }

    /// Keeps the lines that start like `#tag`, which may be rows; see [`Row::is_marked`].
    pub fn keeping_marked_rows(self) -> Self {
        Self { keeps_marked_rows: true, ..self }
    }

    /// The number of lines skipped as comments so far.
    pub fn comments(&self) -> u64 {
        self.comments
    }

    /// Replaces `row` with the next row. Returns false after the last.
    pub fn read(&mut self, row: &mut Row) -> Result<bool> {
        loop {
            row.restart(self.lines + 1);
            let mut in_quotes = false;
            loop {
                let (dialect, keeps_marked_rows) = (self.dialect, self.keeps_marked_rows);
                let Some(line) = self.next_line().map_err(|error| error.at_line(row.line))? else {
                    let unclosed = Error::invalid("a quote is opened and never closed");
                    return if in_quotes { Err(unclosed.at_line(row.line)) } else { Ok(false) };
                };
                if row.line == 1 && excel_delimiter(line).is_some() {
                    break;
                }
                if !in_quotes && is_remark(line.trim()) {
                    let is_name = line
                        .trim()
                        .strip_prefix(['#', '%'])
                        .is_some_and(|rest| !rest.starts_with(' ') && !rest.is_empty());
                    if keeps_marked_rows
                        && is_name
                        && matches!(split(line, dialect, false, row), Ok(false))
                    {
                        row.is_marked = true;
                    } else {
                        row.restart(row.line);
                        self.comments += 1;
                    }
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

    /// Reads on until at least `size` bytes wait, or the text ends.
    fn fill(&mut self, size: usize) -> Result<()> {
        let missing = size.saturating_sub(self.buffer.len() - self.consumed);
        if missing > 0 && !self.is_done {
            self.buffer.drain(..std::mem::take(&mut self.consumed));
            self.is_done = append(&mut self.reader, missing, &mut self.buffer)?;
        }
        Ok(())
    }

    /// The next line as it stands, with its end.
    pub fn next_line(&mut self) -> Result<Option<&str>> {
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
pub(super) fn append(
    reader: &mut impl BufRead,
    size: usize,
    buffer: &mut Vec<u8>,
) -> io::Result<bool> {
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
