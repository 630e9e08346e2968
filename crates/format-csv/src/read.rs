use std::borrow::Cow;

use fiberlift_io::{
    Columns, Dialect, Error, Importer, Loader, Match, Result, Row, Rows, Sample, Source, Table,
    is_number, parse_count,
};

use crate::cells::unescape;
use crate::heading::{Heading, filled_width};

/// The rows from which the heading is judged.
const ROWS_JUDGED: usize = 1000;

pub(crate) struct EdgeList;

impl Importer for EdgeList {
    fn recognize(&self, sample: &Sample) -> Result<Match> {
        let is_markup = sample.text.trim_start().starts_with("<?xml");
        Ok(if is_markup { Match::No } else { Match::Possible })
    }

    fn read(&self, source: Source, loader: &mut Loader) -> Result<()> {
        let table = source.table();
        let mut reading = loader.reading().clone();
        if table == Table::Nodes
            && Columns::is_header(&Vec::from_iter(source.start().lines().next()), table)
        {
            // A list of names alone may have spaces in them.
            reading.delimiter = Some('\t');
        }
        let dialect = Dialect::sniff(source.start(), &reading);
        let first_rows = dialect.rows_of(source.start(), ROWS_JUDGED);
        let heading = Heading::find(&first_rows, table, loader)?;
        let columns = Columns::new(&heading.names, table, loader)?;
        let body = first_rows.get(heading.skipped..).unwrap_or_default();
        if body.is_empty()
            && columns.others().any(|column| columns.direction(column, "Undirected").is_some())
        {
            loader.expect_undirected();
        }
        if heading.has_dictionaries && body.iter().any(|row| row.cell(2) != "{}") {
            loader.note("the dictionaries of attributes are not read");
        }
        let has_numbers =
            body.iter().all(|row| columns.keys().iter().all(|&key| is_number(row.cell(key))));

        let mut reader =
            Reader { heading, columns, dialect, has_numbers, short_rows: 0, full_rows: 0 };
        reader.load_all(Rows::new(source, dialect), table, loader)
    }
}

struct Reader {
    heading: Heading,
    columns: Columns,
    dialect: Dialect,
    /// Whether the ids are numbers, so that `3.0` and `3` are one node.
    has_numbers: bool,
    short_rows: u64,
    full_rows: u64,
}

impl Reader {
    fn load_all(
        &mut self,
        mut rows: Rows<Source>,
        table: Table,
        loader: &mut Loader,
    ) -> Result<()> {
        let mut row = Row::default();
        for _ in 0..self.heading.skipped {
            rows.read(&mut row)?;
        }
        let mut short_line = None;
        loop {
            if self.columns.start_with_ids() {
                rows.load_numbered(table, loader, |row, loader| self.load(row, loader))?;
            }
            if !rows.read(&mut row)? {
                break;
            }
            // Parts that were joined end to end repeat their header.
            if self.heading.has_header
                && row.cells().eq(self.heading.names.iter().map(String::as_str))
            {
                continue;
            }
            self.load(&row, loader).map_err(|error| error.at_line(row.line()))?;

            short_line = (row.width() < self.heading.names.len()).then_some(row.line());
        }
        // Some programs leave out empty cells at a row's end, but not in the last row alone.
        match short_line.filter(|_| self.short_rows == 1 && self.full_rows > 0) {
            Some(line) => {
                Err(Error::invalid("the last row lacks cells, so the file seems cut short")
                    .at_line(line))
            }
            None => Ok(()),
        }
    }

    fn load(&mut self, row: &Row, loader: &mut Loader) -> Result<()> {
        let names = &self.heading.names;
        let found = filled_width(row);
        if found > names.len() && !self.heading.has_dictionaries
            || found < names.len() && self.dialect.is_spaced()
        {
            let hint = if found > names.len() {
                "; put quotes round a name that holds the delimiter"
            } else {
                ""
            };
            return Err(Error::invalid(format!(
                "expected {} cells, found {found}{hint}",
                names.len()
            )));
        }
        self.short_rows += u64::from(row.width() < names.len());
        self.full_rows += u64::from(row.width() >= names.len());
        let is_numbered =
            [0, 1].map(|end| self.columns.keys().get(end).copied().filter(|_| self.has_numbers));
        let cell = |column: usize| {
            let cell = row.cell(column);
            let is_spelled_out = is_numbered.contains(&Some(column))
                && cell.bytes().any(|byte| matches!(byte, b'.' | b',' | b'e' | b'E'));
            match is_spelled_out.then(|| parse_count(cell)) {
                Some(Ok(number)) => Cow::Owned(number.to_string()),
                _ => unescape(cell),
            }
        };
        self.columns.load(cell, loader)
    }
}
