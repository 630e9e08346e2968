//! Rows of edges whose cells mean just what they spell.
//! Gain: 3.0× on `quotient` of a file of names.

use std::ops::Range;

use super::taken::Taken;
use crate::read::load::ids::Id;
use crate::{CodedEdges, Columns, Dialect, Loader, Result};

/// What makes a row plain.
pub(super) struct Rules {
    /// `None` is any run of blanks.
    delimiter: Option<u8>,
    /// Whether a byte may end a cell, or give it another meaning.
    is_special: [bool; 256],
    width: usize,
    ends: [usize; 2],
    header: [String; 2],
    has_numbers: bool,
    /// A column of which only the number matters.
    weight: Option<usize>,
}

impl Rules {
    /// `None` if no row of such a table is plain.
    pub(super) fn of(
        columns: &Columns,
        dialect: Dialect,
        header: &[String],
        has_numbers: bool,
        loader: &Loader,
    ) -> Option<Self> {
        let ends = columns.plain_ends()?;
        let width = columns.width();
        let delimiter = dialect.delimiter.map(u8::try_from).transpose().ok()?;
        let is_special = std::array::from_fn(|byte| {
            let byte = byte as u8;
            byte < b' '
                || b"\"#_".contains(&byte)
                || byte == delimiter.unwrap_or(b' ')
                || delimiter.is_none() && !byte.is_ascii()
        });
        let header = ends.map(|end| header.get(end).cloned().unwrap_or_default());
        let is_fit = !dialect.has_dictionaries
            && ends.iter().all(|&end| end < width)
            && delimiter.is_none_or(|byte| byte.is_ascii() && !b"#_".contains(&byte));
        is_fit.then_some(Self {
            delimiter,
            is_special,
            width,
            ends,
            header,
            has_numbers,
            weight: columns.plain_weight(loader),
        })
    }

    /// The cell that starts at `start`, and where it ends with its quotes and padding.
    #[inline(always)]
    fn cell(&self, block: &str, start: usize) -> Option<(Range<usize>, usize)> {
        let bytes = block.as_bytes();
        let is_quoted = bytes[start] == b'"';
        let first = start + usize::from(is_quoted);
        let mut end = first;
        loop {
            end += bytes[end..].iter().position(|&byte| self.is_special[byte as usize])?;
            end += match bytes[end] {
                b'_' if bytes[end + 1] == b'x' => return None,
                b'#' if end == first || bytes[end - 1] <= b' ' => return None,
                b'_' | b'#' => 1,
                b'"' if is_quoted => break,
                b'"' | b'\n' | b'\r' if is_quoted || bytes[end] == b'"' => return None,
                0x80.. => {
                    block[end..].chars().next().filter(|found| !found.is_whitespace())?.len_utf8()
                }
                _ if is_quoted => 1,
                _ => break,
            };
        }
        let mut cell = first..end;
        if first < end && !(bytes[first].is_ascii_graphic() && bytes[end - 1].is_ascii_graphic()) {
            let (text, trimmed) = (&block[first..end], block[first..end].trim_start());
            let first = first + text.len() - trimmed.len();
            cell = Some(first..first + trimmed.trim_end().len())
                .filter(|trimmed| !is_quoted || *trimmed == cell)?;
        }
        let is_marked =
            !cell.is_empty() && matches!(bytes[cell.start], b'\'' | b'%' | b'#' | b'`' | b'|');
        (!is_marked).then_some((cell, end + usize::from(is_quoted)))
    }

    /// Appends the cells of the line at `at`, and returns where the next line starts.
    #[inline(always)]
    fn line(&self, block: &str, mut at: usize, cells: &mut Vec<[u32; 2]>) -> Option<usize> {
        let bytes = block.as_bytes();
        let blanks =
            |at: usize| bytes[at..].iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
        at += if self.delimiter.is_none() { blanks(at) } else { 0 };
        for column in 1..=self.width {
            let (cell, end) = self.cell(block, at)?;
            cells.push([cell.start as u32, cell.end as u32]);
            let gap = match self.delimiter {
                Some(delimiter) => usize::from(column < self.width && bytes[end] == delimiter),
                None if end == at => return None,
                None => blanks(end),
            };
            at = Some(end + gap).filter(|_| gap > 0 || column == self.width)?;
        }
        match bytes[at..] {
            [b'\n', ..] => Some(at + 1),
            [b'\r', b'\n', ..] => Some(at + 2),
            _ => None,
        }
    }

    #[inline(always)]
    fn ids(&self, ends: [&str; 2]) -> Option<[Id; 2]> {
        let ids = [Id::of(ends[0]), Id::of(ends[1])];
        let is_odd = |end: usize| {
            matches!(ids[end], Id::Name(_))
                && (ends[end].is_empty()
                    || self.has_numbers && ends[end].contains(['.', ',', 'e', 'E']))
        };
        let is_header = ends[0] == self.header[0] && ends[1] == self.header[1];
        (!is_odd(0) && !is_odd(1) && !is_header).then_some(ids)
    }
}

/// The lines of a block up to the first that is not plain.
#[derive(Default)]
pub(super) struct Plain {
    /// Where each cell starts and ends, row by row.
    cells: Vec<[u32; 2]>,
    ids: Vec<Id>,
    /// Not finite where the cell needs more thought.
    weights: Vec<f64>,
    bytes: usize,
    codes: Vec<u32>,
    ends: [Vec<u32>; 2],
}

impl Plain {
    /// `block` ends with a line.
    pub(super) fn parse(&mut self, block: &str, rules: &Rules) {
        self.cells.clear();
        self.ids.clear();
        self.weights.clear();
        self.bytes = 0;
        while self.bytes < block.len() {
            let first = self.cells.len();
            let Some(next) = rules.line(block, self.bytes, &mut self.cells) else { break };
            let Some(ids) = rules.ids(rules.ends.map(|end| text(block, self.cells[first + end])))
            else {
                break;
            };
            self.ids.extend(ids);
            if let Some(column) = rules.weight {
                self.weights
                    .push(text(block, self.cells[first + column]).parse().unwrap_or(f64::NAN));
            }
            self.bytes = next;
        }
    }

    pub(super) fn load(
        &mut self,
        block: &str,
        (rules, lines): (&Rules, u64),
        columns: &mut Columns,
        loader: &mut Loader,
    ) -> Result<Taken> {
        let cell = |row: usize, column: usize| text(block, self.cells[row * rules.width + column]);
        loader.code_all(
            &self.ids,
            |place| cell(place / 2, rules.ends[place % 2]),
            &mut self.codes,
        )?;
        for (end, codes) in self.ends.iter_mut().enumerate() {
            codes.clear();
            codes.extend(self.codes.chunks_exact(2).map(|pair| pair[end]));
        }
        let ([sources, targets], weights) = (&self.ends, &self.weights[..]);
        let edges = CodedEdges { sources, targets, weights };
        let loaded = columns.load_runs(edges, cell, loader);
        loaded.map_err(|(row, error)| error.at_line(lines + row as u64 + 1))?;
        Ok(Taken { bytes: self.bytes, lines: sources.len() as u64 })
    }
}

#[inline(always)]
fn text(block: &str, [start, end]: [u32; 2]) -> &str {
    &block[start as usize..end as usize]
}
