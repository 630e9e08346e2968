use std::borrow::Cow;
use std::iter::zip;

use fiberlift_io::limits::IMPLIED;
use fiberlift_io::{
    AlikeLines, Attributes, Dialect, Error, Importer, Loader, Match, Purpose, Result, Rows, Sample,
    Source, Table, is_number, parse_count, parse_real, quote,
};

use crate::MatrixMarket;
use crate::comments::Comments;

const BANNER: &str = "matrixmarket";

impl Importer for MatrixMarket {
    fn recognize(&self, sample: &Sample) -> Result<Match> {
        // Some collections write the banner with one percent sign.
        let marked = sample.text.trim_start().strip_prefix('%');
        let start = marked.and_then(|rest| rest.trim_start_matches(['%', ' ']).get(..BANNER.len()));
        Ok(Match::by_signature(start.is_some_and(|start| start.eq_ignore_ascii_case(BANNER))))
    }

    fn read(&self, source: Source, loader: &mut Loader) -> Result<()> {
        let mut lines =
            Lines { rows: Rows::new(source, Dialect::cut_by(' ')), text: String::new(), number: 0 };
        let matrix =
            Matrix::read(&mut lines, loader).map_err(|error| error.at_line(lines.number))?;
        // Only now is the header known to be honest.
        loader.numbered_nodes(matrix.rows.max(matrix.columns))?;
        loader.expect_sides(1..=matrix.rows, 1..=matrix.columns)?;
        matrix.comments.load(matrix.rows, loader)?;
        loader.expect_matrix();
        if matrix.is_symmetric {
            loader.expect_undirected();
        } else if matrix.comments.has_sender_rows.is_none() {
            loader.note_receiver_rows();
        } else if matrix.comments.has_sender_rows == Some(true) {
            loader.took_sender_rows();
        }
        Ok(())
    }
}

struct Lines<'a> {
    rows: Rows<Source<'a>>,
    text: String,
    number: u64,
}

impl Lines<'_> {
    /// The next line that is not blank.
    fn next(&mut self) -> Result<Option<&str>> {
        while let Some(line) = self.rows.next_line()? {
            self.number += 1;
            line.trim_start().trim_end_matches(['\n', '\r']).clone_into(&mut self.text);
            if !self.text.is_empty() {
                return Ok(Some(&self.text));
            }
        }
        Ok(None)
    }
}

#[derive(Default)]
struct Matrix {
    is_dense: bool,
    is_pattern: bool,
    is_symmetric: bool,
    /// Each entry stands for its negative across the diagonal too.
    is_skew: bool,
    comments: Comments,
    rows: u64,
    columns: u64,
    entries: u64,
    /// The row and column of a dense matrix's next value, from 0.
    next_cell: (u64, u64),
    /// Whether there are entries below and above the diagonal.
    triangles: [bool; 2],
    attributes: Attributes,
}

impl Matrix {
    fn read(lines: &mut Lines, loader: &mut Loader) -> Result<Self> {
        let mut matrix = Self::from_banner(lines.next()?.unwrap_or_default())?;
        loop {
            match lines.next()? {
                Some(comment) if comment.starts_with('%') => matrix.comments.read(comment, loader),
                Some(size) => break matrix.read_size(size, loader)?,
                None => {
                    return Err(Error::invalid("the file is cut short: the size line is missing"));
                }
            }
        }
        let (claimed, mut found) = (matrix.entries, 0);
        while let Some(line) = lines.next()? {
            loader.skip_lines(line.starts_with('%').into());
            if !line.starts_with('%') {
                found += 1;
                if found > claimed {
                    return Err(Error::invalid(format!(
                        "there are more entries than the {claimed} that the size line claims"
                    )));
                }
                matrix.read_entry(line, loader)?;
                found += matrix.read_blocks(lines, claimed - found, loader)?;
            }
        }
        if found < claimed {
            return Err(Error::invalid(format!(
                "the size line claims {claimed} entries, but the file ends after {found}"
            )));
        }
        Ok(matrix)
    }

    fn from_banner(banner: &str) -> Result<Self> {
        let banner = banner.trim_start_matches('%').to_lowercase();
        let [BANNER, "matrix", layout, field, symmetry] =
            banner.split_whitespace().collect::<Vec<_>>()[..]
        else {
            return Err(Error::invalid(
                "expected a banner like %%MatrixMarket matrix coordinate pattern general",
            ));
        };
        let allowed: [(&str, &[&str]); 3] = [
            (layout, &["coordinate", "array"]),
            (field, &["pattern", "integer", "unsigned-integer", "real", "double"]),
            (symmetry, &["general", "symmetric", "skew-symmetric"]),
        ];
        if let Some((word, words)) = allowed.iter().find(|(word, words)| !words.contains(word)) {
            return Err(Error::invalid(format!(
                "the banner says {}, but only {} can be read",
                quote(word),
                words.join(", ")
            )));
        }
        let is_dense = layout == "array";
        Ok(Self {
            is_dense,
            is_pattern: field == "pattern" && !is_dense,
            is_symmetric: symmetry == "symmetric",
            is_skew: symmetry == "skew-symmetric",
            next_cell: (u64::from(symmetry == "skew-symmetric"), 0),
            ..Self::default()
        })
    }

    fn read_size(&mut self, line: &str, loader: &Loader) -> Result<()> {
        let numbers = line.split_whitespace().map(parse_count).collect::<Result<Vec<_>>>()?;
        let (rows, columns, entries) = match (self.is_dense, &numbers[..]) {
            (false, &[rows, columns, entries]) => (rows, columns, Some(entries)),
            (true, &[rows, columns]) => (rows, columns, None),
            (false, _) => {
                return Err(Error::invalid("expected the numbers of rows, columns and entries"));
            }
            (true, _) => return Err(Error::invalid("expected the numbers of rows and columns")),
        };
        if rows != columns && (self.is_symmetric || self.is_skew) {
            return Err(Error::invalid("a symmetric matrix must be square"));
        }
        loader.require_shape(rows, columns)?;
        if rows.max(columns) > IMPLIED {
            return Err(fiberlift_core::Error::TooLarge { what: "rows", limit: IMPLIED }.into());
        }
        self.rows = rows;
        self.columns = columns;
        self.entries = entries.unwrap_or(match (self.is_symmetric, self.is_skew) {
            (true, _) => rows * (rows + 1) / 2,
            (_, true) => rows * rows.saturating_sub(1) / 2,
            _ => rows * columns,
        });
        Ok(())
    }

    /// Reads up to `most` of the entries that follow on all threads, and returns their number.
    fn read_blocks(
        &mut self,
        lines: &mut Lines,
        mut most: u64,
        loader: &mut Loader,
    ) -> Result<u64> {
        let has_counts = !self.comments.counts.is_empty();
        if self.is_dense || self.is_skew || has_counts || loader.purpose() != Purpose::Network {
            return Ok(0);
        }
        let (before, number) = (lines.number, &mut lines.number);
        let found = lines.rows.load_alike(Table::Edges, loader, |groups, loader| {
            let entries: u64 = groups.iter().map(|alike| 1 + alike.others[0].len() as u64).sum();
            if entries > most || !groups.iter().all(|alike| self.are_single_edges(alike)) {
                return Ok(false);
            }
            most -= entries;
            for alike in groups {
                *number = alike.number;
                self.read_entry(alike.line, loader)?;
                let [sources, targets] = self.ends(alike.others);
                loader.repeat_last(Table::Edges, sources, targets)?;
            }
            Ok(true)
        })?;
        lines.number = before + found;
        Ok(found)
    }

    /// Whether each of these entries is in its place, and is one edge if its value is sound.
    fn are_single_edges(&self, alike: &AlikeLines) -> bool {
        let value = alike.line.split_whitespace().nth(2).filter(|_| !self.is_pattern);
        let is_single = match value {
            None => true,
            Some(value) if self.comments.is_counted => value == "1",
            Some(value) => parse_real(value).is_ok_and(|value| value != 0.0),
        };
        let ([row, column], [rows, columns]) = (alike.first, alike.others);
        let mut entries = zip(rows, columns).chain([(&row, &column)]);
        let is_in_triangle = |(row, column): (&u32, &u32)| {
            row == column || self.triangles[usize::from(row < column)]
        };
        // This has no early exit, so that it is vectorised.
        let are_within = |indices: &[u32], last: u64| {
            indices.iter().fold(true, |all, index| all & (index.wrapping_sub(1) < last as u32))
        };
        is_single
            && [rows, &[row]].iter().all(|indices| are_within(indices, self.rows))
            && [columns, &[column]].iter().all(|indices| are_within(indices, self.columns))
            && (!self.is_symmetric || entries.all(is_in_triangle))
    }

    /// Sender and receiver, for a row and a column.
    fn ends<T>(&self, [row, column]: [T; 2]) -> [T; 2] {
        if self.comments.has_sender_rows == Some(true) { [row, column] } else { [column, row] }
    }

    fn read_entry(&mut self, line: &str, loader: &mut Loader) -> Result<()> {
        let mut words = line.split_whitespace();
        let [row, column] = if self.is_dense {
            self.step()
        } else {
            [index(words.next(), self.rows)?, index(words.next(), self.columns)?]
        };
        // Fortran spells the exponent of a double with D.
        let word = words.next().map(|word| {
            if word.contains(['D', 'd']) {
                word.replace(['D', 'd'], "e").into()
            } else {
                Cow::Borrowed(word)
            }
        });
        let value = match (word.as_deref(), self.is_pattern) {
            (None, false) => return Err(Error::invalid("the entry has no value")),
            (Some(_), false) if words.next().is_some() => {
                return Err(Error::invalid("the line holds more than one entry"));
            }
            (Some(value), false) if !is_number(value) => {
                return Err(Error::invalid(format!("{} is not a number", quote(value))));
            }
            (Some(_), true) => {
                loader.note("the banner says pattern, so the values are not read");
                None
            }
            (value, _) => value,
        };
        if value.is_some_and(|value| matches!(parse_count(value), Ok(0)))
            && !self.comments.is_weighted
        {
            return Ok(());
        }
        self.triangles[usize::from(row < column)] |= row != column;
        if (self.is_symmetric || self.is_skew) && self.triangles == [true; 2] {
            return Err(Error::invalid(
                "a symmetric matrix lists one triangle, but this has entries in both; its banner should say general",
            ));
        }
        let [source, target] = self.ends([row, column]);
        if self.is_skew && source != target {
            let negated = value.map(|value| {
                value
                    .strip_prefix('-')
                    .map_or_else(|| format!("-{}", value.trim_start_matches('+')), String::from)
            });
            self.load(target, source, negated.as_deref(), loader)?;
        }
        self.load(source, target, value, loader)
    }

    fn load(
        &mut self,
        source: u32,
        target: u32,
        value: Option<&str>,
        loader: &mut Loader,
    ) -> Result<()> {
        let is_counted = self.comments.is_counted && loader.purpose() == Purpose::Network;
        if let Some(value) = value.filter(|_| !is_counted) {
            self.attributes.clear();
            match self.comments.counts.pop_front() {
                Some(count) => [("weight", value), ("count", &count)]
                    .into_iter()
                    .for_each(|(key, text)| self.attributes.push(key, text)),
                None => self.attributes.push("value", value),
            }
            return loader.edge(
                &source.to_string(),
                &target.to_string(),
                !self.is_symmetric,
                &self.attributes,
            );
        }
        loader.repeated_edge(source, target, !self.is_symmetric, value.map_or(Ok(1), parse_count)?)
    }

    /// Dense values run down the columns, from the diagonal on if the matrix is symmetric.
    fn step(&mut self) -> [u32; 2] {
        let (row, column) = self.next_cell;
        let top = if self.is_symmetric || self.is_skew {
            column + 1 + u64::from(self.is_skew)
        } else {
            0
        };
        self.next_cell = if row + 1 < self.rows { (row + 1, column) } else { (top, column + 1) };
        [row as u32 + 1, column as u32 + 1]
    }
}

fn index(word: Option<&str>, last: u64) -> Result<u32> {
    let index = parse_count(word.ok_or_else(|| Error::invalid("expected a row and a column"))?)?;
    if !(1..=last).contains(&index) {
        return Err(Error::invalid(format!("the index {index} is outside 1 to {last}")));
    }
    Ok(index as u32)
}
