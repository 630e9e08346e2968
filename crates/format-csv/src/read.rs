//! Loads a table of text as its [`Survey`] says.

use std::borrow::Cow;
use std::collections::HashSet;

use fiberlift_io::{
    Attributes, Error, Importer, Loader, Match, Result, Row, Rows, Sample, Source, StoredCells,
    StoredColumns, Table,
};

use crate::cells::unescape;
use crate::evidence::counts::Verdict;
use crate::evidence::shape::Raggedness;
use crate::evidence::{Survey, marked};
use crate::{dictionary, scan};

/// It finds the delimiter of any table. The one given is that of the tables that we write.
pub(crate) struct EdgeList(pub(crate) char);

impl Importer for EdgeList {
    fn recognize(&self, sample: &Sample) -> Result<Match> {
        let is_markup = sample.text.trim_start().starts_with("<?xml");
        Ok(if is_markup { Match::No } else { Match::Possible })
    }

    fn read(&self, source: Source, loader: &mut Loader) -> Result<()> {
        let (survey, table) = (Survey::of(&source, loader)?, source.table());
        let rows = Rows::new(source, survey.dialect).keeping_marked_rows();
        let named_width = survey.heading.named_width();
        let mut reader = Reader {
            survey,
            table,
            named_width,
            marks: HashSet::new(),
            attributes: Attributes::default(),
            short_rows: 0,
            full_rows: 0,
            has_long_rows: false,
        };
        reader.load_all(rows, loader)
    }

    fn scan(
        &self,
        source: Source,
        columns: &StoredColumns,
        visit: &mut dyn FnMut(&[StoredCells]) -> Result<()>,
    ) -> Result<()> {
        scan::scan(source, self.0, columns, visit)
    }
}

struct Reader {
    survey: Survey,
    table: Table,
    named_width: usize,
    /// The comment marks that have started an id.
    marks: HashSet<char>,
    attributes: Attributes,
    short_rows: u64,
    full_rows: u64,
    has_long_rows: bool,
}

impl Reader {
    fn load_all(&mut self, mut rows: Rows<Source>, loader: &mut Loader) -> Result<()> {
        let (counts, header_line) = (self.survey.counts.take(), self.survey.heading.line);
        let edges_before = if counts.is_some() { loader.edges_so_far().0 } else { 0 };
        let (mut row, mut of_counts, mut held) = (Row::default(), Vec::new(), Vec::new());
        let (mut above, mut skipped) = (self.survey.heading.skipped, 0);
        let (mut first_line, mut short_line) = (None, None);
        loop {
            if first_line.is_some() && above == 0 && self.load_in_blocks(&mut rows, loader)? > 0 {
                short_line = None;
            }
            if !rows.read(&mut row)? {
                break;
            }
            if row.is_marked() {
                let is_row = above == 0
                    && header_line < Some(row.line())
                    && self.has_shape_of_row(&row, loader);
                if is_row { held.push(row.clone()) } else { skipped += 1 }
            } else if of_counts.len() < counts.as_ref().map_or(0, |counts| counts.rows()) {
                of_counts.push(row.clone());
            } else if above > 0 || self.survey.heading.is_repeated_by(&row) {
                (above, skipped) = (above.saturating_sub(1), skipped + 1);
            } else {
                self.load(&row, loader).map_err(|error| error.at_line(row.line()))?;
                first_line.get_or_insert(row.line());
                short_line = (row.width() < self.named_width).then_some(row.line());
            }
        }
        // Some programs leave out empty cells at a row's end, but not in the last row alone.
        if let Some(line) = short_line.filter(|_| self.short_rows == 1 && self.full_rows > 0) {
            return Err(Error::invalid("the last row lacks cells, so the file seems cut short")
                .at_line(line));
        }
        skipped += rows.comments() + (held.len() + of_counts.len()) as u64;
        if self.table == Table::Edges && self.survey.columns.keys().contains(&0) {
            let first_line =
                header_line.filter(|_| self.survey.heading.skipped > 0).or(first_line).unwrap_or(0);
            held = marked::rows_among(
                held,
                self.survey.columns.keys(),
                &self.marks,
                first_line,
                loader,
            )?;
        } else {
            held = marked::rows_by_count(held, self.table, self.full_rows, loader);
        }
        if let Some(counts) = counts {
            let (edges, ids) = loader.edges_so_far();
            match counts.judge(edges - edges_before, ids)? {
                Verdict::Edge => held.append(&mut of_counts),
                Verdict::Counts(span) => {
                    declare_nodes(span, of_counts.first().map_or(1, Row::line), loader)?
                }
            }
        }
        loader.skip_lines(
            skipped.saturating_sub(held.len() as u64 + u64::from(header_line.is_some())),
        );
        for row in &held {
            if first_line.is_none_or(|first| row.line() < first) && self.table == Table::Edges {
                first_line = Some(row.line());
                loader.expect_first_edge();
            }
            self.load(row, loader).map_err(|error| error.at_line(row.line()))?;
        }
        Ok(())
    }

    /// Loads the rows that follow as long as they need no thought, and returns their number.
    fn load_in_blocks(&mut self, rows: &mut Rows<Source>, loader: &mut Loader) -> Result<u64> {
        let Survey { columns, heading, ids, has_few_endings, has_two_sides, .. } = &mut self.survey;
        let has_numbers = ids.are_numbers();
        let is_numbered = self.table == Table::Nodes || has_numbers && *has_few_endings;
        if *has_two_sides {
            Ok(0)
        } else if is_numbered && columns.start_with_ids() {
            let loaded =
                rows.load_numbered(self.table, loader, |row, loader| self.load(row, loader))?;
            // Padded or quoted integers are left to the other way.
            self.survey.has_few_endings &= self.full_rows > 1 || loaded > 0;
            Ok(loaded)
        } else {
            let header = if heading.line.is_some() { &heading.names[..] } else { &[] };
            let loaded = rows.load_plain(columns, header, has_numbers, loader)?;
            self.full_rows += loaded;
            Ok(loaded)
        }
    }

    fn require_width(&self, row: &Row) -> Result<()> {
        let (expected, dialect) = (self.survey.heading.names.len(), self.survey.dialect);
        let found = row.filled_width()
            - usize::from(dialect.has_dictionaries() && row.cell(expected).starts_with('{'));
        if found == expected || found < expected && !dialect.is_spaced() {
            return Ok(());
        }
        let mut cause = format!("expected {expected} cells, found {found}");
        if found > expected {
            cause += "; put quotes round a name that holds the delimiter";
        }
        cause += match self.survey.raggedness {
            Some(Raggedness::Targets) => {
                "; if each row is a node and its targets, pass `input_format=adjlist`"
            }
            Some(Raggedness::Attributes) => {
                "; if rows only differ after their ends, pass `source_column=1` `target_column=2`"
            }
            None => "",
        };
        Err(Error::invalid(cause))
    }

    /// Whether a line that starts like a comment could be a row.
    fn has_shape_of_row(&self, row: &Row, loader: &Loader) -> bool {
        if self.survey.may_be_ragged && loader.reading().comments == Some(false) {
            return self.survey.columns.keys().iter().all(|&key| key < row.width());
        }
        self.require_width(row).is_ok() && row.width() >= self.named_width
    }

    fn load(&mut self, row: &Row, loader: &mut Loader) -> Result<()> {
        if !self.survey.may_be_ragged {
            self.require_width(row)?;
        } else if !self.has_long_rows && row.filled_width() > self.named_width {
            self.has_long_rows = true;
            let (line, width) = (row.line(), self.named_width);
            loader.note(format!(
                "rows like line {line} have more than {width} cells; the others are not read"
            ));
        }
        self.short_rows += u64::from(row.width() < self.named_width);
        self.full_rows += u64::from(row.width() >= self.named_width);
        let Survey { columns, dialect, has_two_sides, ids, .. } = &mut self.survey;
        let keys = [0, 1].map(|end| columns.keys().get(end).copied());
        self.marks.extend(keys.iter().flatten().filter_map(|&key| marked::mark_of(row.cell(key))));
        let cell = |column: usize| {
            let (cell, end) = (row.cell(column), keys.iter().position(|&key| key == Some(column)));
            let id = end.and_then(|_| ids.respell(cell));
            let text = id.map_or_else(|| unescape(cell), |id| Cow::Owned(id.to_string()));
            end.filter(|_| *has_two_sides)
                .map_or(text, |end| format!("{}{cell}", ["L", "R"][end]).into())
        };
        if !dialect.has_dictionaries() || self.table == Table::Nodes {
            return columns.load(cell, loader);
        }
        self.attributes.clear();
        dictionary::read(if row.width() > 2 { row.cell(2) } else { "{}" }, &mut self.attributes)?;
        let [source, target] = keys.map(|key| cell(key.unwrap_or_default()));
        loader.edge(&source, &target, true, &self.attributes)
    }
}

/// Ids within the count that no edge names are isolated nodes.
fn declare_nodes(span: Option<(u64, u64)>, line: u64, loader: &mut Loader) -> Result<()> {
    let Some((first, last)) = span else {
        loader.note(format!("line {line} is skipped as a count"));
        return Ok(());
    };
    loader.note(format!("line {line} is read as counts, so the nodes run from {first} to {last}; `header=no` reads it as an edge"));
    if first == 0 {
        loader.node("0", &Attributes::default())?;
    }
    loader.numbered_nodes(last).map_err(|error| error.at_line(line))
}
