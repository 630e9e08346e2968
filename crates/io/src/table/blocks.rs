//! The fast way through a large table: threads read and cut blocks of lines side by side, and the
//! blocks are loaded in order, up to the first line that needs more thought.

use std::io::BufRead;
use std::sync::atomic::{AtomicBool, Ordering};

use super::integer_rows::{AlikeLines, Numbered};
use super::plain_rows::{Plain, Rules};
use super::row::split;
use super::rows::append;
use super::taken::Taken;
use crate::{Columns, Loader, Result, Row, Rows, Table, pipeline};

/// A block stays in the cache from its reading to its loading.
const BLOCK: usize = 120 << 10;
/// A stretch of fewer lines does not repay the blocks that were cut in vain.
const WORTHWHILE: u64 = 5000;

impl<R: BufRead + Send> Rows<R> {
    /// Loads the rows that follow for as long as they start with two plain integers, using all
    /// threads. Those are the ends of an edge, or the id of a node and the same as its label.
    ///
    /// Of the rows that differ in nothing else, `load` gets only the first, and must add one edge
    /// or node for it. This may stop early; [`Rows::read`] goes on from there. Returns the number of rows.
    pub fn load_numbered(
        &mut self,
        table: Table,
        loader: &mut Loader,
        mut load: impl FnMut(&Row, &mut Loader) -> Result<()> + Send,
    ) -> Result<u64> {
        let (dialect, mut row) = (self.dialect, Row::default());
        self.load_alike(table, loader, |groups, loader| {
            for &AlikeLines { line, number, others: [left, right], .. } in groups {
                row.restart(number);
                let loaded = split(line, dialect, false, &mut row)
                    .and_then(|_| load(&row, loader))
                    .and_then(|()| loader.repeat_last(table, left, right));
                loaded.map_err(|error| error.at_line(number))?;
            }
            Ok(true)
        })
    }

    /// The same for a reader that knows what the integers mean. `load` gets the lines of a block,
    /// and either loads them all and says so, or leaves them all.
    pub fn load_alike(
        &mut self,
        table: Table,
        loader: &mut Loader,
        mut load: impl FnMut(&[AlikeLines], &mut Loader) -> Result<bool> + Send,
    ) -> Result<u64> {
        if loader.reading().without_short_cuts {
            return Ok(0);
        }
        let Ok(delimiter @ ..0x80) = u8::try_from(self.dialect.delimiter.unwrap_or(' ')) else {
            return Ok(0);
        };
        self.load_blocks(
            loader.reading().threads,
            |block, numbered: &mut Numbered| numbered.parse(block.as_bytes(), delimiter, table),
            |block, numbered, lines| {
                let is_loaded = load(&numbered.groups(block, lines), loader)?;
                Ok(if is_loaded { numbered.taken } else { Taken::default() })
            },
        )
    }

    /// The same for any edges whose rows have all their cells, and no comment or escape.
    /// `header` must not be taken for one. With `has_numbers`, nor must an id such as `3.0`.
    pub fn load_plain(
        &mut self,
        columns: &mut Columns,
        header: &[String],
        has_numbers: bool,
        loader: &mut Loader,
    ) -> Result<u64> {
        let reading = loader.reading();
        if self.lines < self.slow_until.0 {
            return Ok(0);
        }
        let Some(rules) = Rules::of(columns, self.dialect, header, has_numbers, loader)
            .filter(|_| !reading.ignore_case && !reading.without_short_cuts)
        else {
            self.slow_until.0 = u64::MAX;
            return Ok(0);
        };
        self.load_blocks(
            reading.threads,
            |block, plain: &mut Plain| plain.parse(block, &rules),
            |block, plain, lines| plain.load(block, (&rules, lines), columns, loader),
        )
    }

    /// `load` is told the number of lines before its block.
    fn load_blocks<Cut: Default + Send>(
        &mut self,
        threads: usize,
        parse: impl Fn(&str, &mut Cut) + Sync,
        mut load: impl FnMut(&str, &mut Cut, u64) -> Result<Taken> + Send,
    ) -> Result<u64> {
        if self.lines < self.slow_until.0 {
            return Ok(0);
        }
        self.buffer.drain(..std::mem::take(&mut self.consumed));
        let (is_stopped, first_line, mut unloaded) =
            (AtomicBool::new(false), self.lines, Vec::new());
        let Self { reader, buffer, is_done, lines, .. } = self;
        let mut next_block = || -> Result<Option<Vec<u8>>> {
            if !*is_done && buffer.len() < BLOCK {
                *is_done = append(reader, BLOCK - buffer.len(), buffer)?;
            }
            let Some(end) = memchr::memrchr(b'\n', &buffer[..buffer.len().min(3 * BLOCK)]) else {
                return Ok(None);
            };
            let mut rest = Vec::with_capacity(3 * BLOCK);
            rest.extend(buffer.drain(end + 1..));
            Ok(Some(std::mem::replace(buffer, rest)))
        };
        let blocks = std::iter::from_fn(|| {
            (!is_stopped.load(Ordering::Relaxed)).then(|| next_block().transpose())?
        });
        pipeline::run(
            threads.clamp(1, 64),
            blocks,
            |block, _: &mut (), (text, cut): &mut (Option<Result<String>>, Cut)| {
                // An error waits for its turn, so that an earlier one is reported first.
                is_stopped.fetch_or(block.is_err(), Ordering::Relaxed);
                let block =
                    block.and_then(|block| String::from_utf8(block).map_err(crate::Error::invalid));
                *text = Some(block.inspect(|block| parse(block, cut)));
                Ok(())
            },
            |(text, cut)| {
                let Some(text) = text.take().transpose()? else { return Ok(()) };
                let taken =
                    if unloaded.is_empty() { load(&text, cut, *lines)? } else { Taken::default() };
                *lines += taken.lines;
                unloaded.extend_from_slice(&text.as_bytes()[taken.bytes..]);
                is_stopped.fetch_or(!unloaded.is_empty(), Ordering::Relaxed);
                Ok(())
            },
        )?;
        self.buffer.splice(..0, unloaded);
        // A stray line in a long table is soon passed; a table of other lines is tried ever less often.
        let loaded = self.lines - first_line;
        let wait = if loaded < WORTHWHILE { self.slow_until.1.saturating_mul(4) } else { 1 };
        self.slow_until = (self.lines.saturating_add(wait), wait);
        Ok(loaded)
    }
}
