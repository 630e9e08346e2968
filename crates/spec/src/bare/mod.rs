//! A matrix without a format: a table of numbers, or a literal of some language.

mod code;
mod grid;
mod layout;
mod literal;
mod names;
mod oblong;
mod recognize;
mod words;
mod write;

use std::collections::HashMap;

use fiberlift_core::Quotient;
use fiberlift_io::{
    Attributes, Dialect, Error, Importer, Loader, Match, Purpose, Reading, Result, Row, Sample,
    Source, is_number, parse_count, quote, reveal_controls,
};

pub(crate) struct Bare;

/// The comment in which our own matrices keep the sizes.
const SIZES_COMMENT: &str = "# sizes:";
const UNDIRECTED_COMMENT: &str = "# its networks are undirected";
const WEIGHTS_COMMENT: &str = "# entries are total weights";
/// Beside those, one row of the counts.
const COUNTS_COMMENT: &str = "# counts:";
const ORIENTATION_COMMENT: &str = "# rows are receivers, columns are senders";

/// Cells that are still text.
#[derive(Default)]
struct Matrix {
    rows: Vec<Line>,
    names: Option<Vec<String>>,
    /// Where the columns are not the rows in their order.
    column_names: Option<Vec<String>>,
    sizes: Option<Line>,
    notes: Vec<String>,
    warnings: Vec<String>,
}

/// The cells of one row, and the line on which it starts.
#[derive(Clone, Default)]
struct Line {
    number: u64,
    cells: Vec<Box<str>>,
}

impl From<&Row> for Line {
    fn from(row: &Row) -> Self {
        Self {
            number: row.line(),
            cells: row.cells().map(|cell| reveal_controls(cell).into()).collect(),
        }
    }
}

impl Line {
    fn filled(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    fn first(&self) -> &str {
        self.cell(0)
    }

    /// Empty past the last.
    fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }
}

impl Importer for Bare {
    fn recognize(&self, sample: &Sample) -> Result<Match> {
        recognize::judge(sample)
    }

    fn read(&self, source: Source, loader: &mut Loader) -> Result<()> {
        load(&source.into_text()?, loader)
    }
}

/// A square where the text holds one, and else a matrix of another shape.
fn parse(text: &str, reading: &Reading, purpose: Purpose) -> Result<Matrix> {
    let square = parse_square(text, reading, purpose);
    let is_square = square.as_ref().is_ok_and(Matrix::is_numeric);
    if code::is_code(text) || is_square && !reading.two_mode {
        return square;
    }
    let lines = oblong::in_usual_form(grid::read_lines(text, Dialect::sniff(text, reading))?);
    let found = oblong::find(&lines, reading, purpose);
    let Some((layout, sides)) = found.filter(|(layout, _)| !is_square || layout.corner().is_some())
    else {
        return square;
    };
    let mut matrix = oblong::read(&lines, &layout, sides)?;
    matrix.notes.extend(words::respell(&mut matrix.rows, purpose, reading));
    Ok(matrix)
}

/// With `two_mode`, a literal may have any shape.
fn parse_square(text: &str, reading: &Reading, purpose: Purpose) -> Result<Matrix> {
    let mut matrix =
        if code::is_code(text) { code::parse(text)? } else { grid::parse(text, reading, purpose)? };
    matrix.notes.extend(words::respell(&mut matrix.rows, purpose, reading));
    let comment = text
        .lines()
        .zip(1..)
        .find_map(|(line, number)| Some((line.strip_prefix(SIZES_COMMENT)?, number)));
    if let Some((sizes, number)) = comment {
        let cells: Vec<Box<str>> =
            sizes.split([' ', '\t', ',']).filter(|size| !size.is_empty()).map(Box::from).collect();
        matrix.sizes = matrix
            .sizes
            .or(cells.iter().all(|size| is_number(size)).then_some(Line { number, cells }));
    }
    let rows = matrix.rows.len();
    let mut widths: Vec<usize> = matrix.rows.iter().map(|row| row.cells.len()).collect();
    widths.dedup();
    match (&widths[..], matrix.rows.iter().position(|row| row.cells.len() != rows)) {
        ([], _) => Err(Error::invalid("no matrix was found")),
        (_, None) => Ok(matrix),
        ([width], _) if reading.two_mode && purpose == Purpose::Network && code::is_code(text) => {
            matrix.column_names = Some(numbers(*width));
            Ok(matrix)
        }
        ([width], _) => {
            let hint = match purpose {
                _ if matches!(width, 2 | 3) && !code::is_code(text) => {
                    "; if it is an edge list, pass `input_format=csv`"
                }
                Purpose::Network if !reading.two_mode => {
                    ", unless `two_mode` takes them for two sets of nodes"
                }
                _ => "",
            };
            let error = Error::invalid(format!(
                "the matrix has {rows} rows and {width} columns, but must be square{hint}"
            ));
            Err(error.at_line(matrix.rows[0].number))
        }
        (_, Some(row)) => {
            let error =
                fiberlift_core::Error::NotSquare { row, found: matrix.rows[row].cells.len(), rows };
            Err(Error::from(error).at_line(matrix.rows[row].number))
        }
    }
}

pub(crate) fn load(text: &str, loader: &mut Loader) -> Result<()> {
    let matrix = parse(text, loader.reading(), loader.purpose())?;
    loader.skip_lines(
        text.lines().filter(|line| line.trim_start().starts_with(['#', '%'])).count() as u64,
    );
    matrix.notes.iter().for_each(|note| loader.note(note));
    matrix.warnings.iter().for_each(|warning| loader.warn(warning));
    if loader.purpose() == Purpose::Quotient {
        let counts = counts(text, loader)?;
        let quotient = matrix
            .quotient(&counts, loader)?
            .stating_direction(text.contains(UNDIRECTED_COMMENT).then_some(false));
        let sizes = matrix
            .sizes
            .as_ref()
            .map(|line| sizes(line, &quotient).map_err(|error| error.at_line(line.number)));
        loader.expect_matrix();
        return loader.quotient(quotient, sizes.transpose()?);
    }
    let is_stated = loader.reading().transpose || loader.reading().rows.is_some();
    loader.note(if loader.is_two_mode() && !is_stated {
        "edges run from the columns to the rows; `transpose` turns them round"
    } else if is_stated || text.contains(ORIENTATION_COMMENT) {
        "this is read as an adjacency matrix"
    } else {
        "this is read as an adjacency matrix whose rows are receivers, as in the paper; most graph libraries write senders, which needs `transpose`"
    });
    matrix.load_as_network(loader)
}

/// The counts beside a matrix that says that it holds total weights.
fn counts(text: &str, loader: &mut Loader) -> Result<Vec<Vec<u64>>> {
    if !text.contains(WEIGHTS_COMMENT) {
        return Ok(Vec::new());
    }
    loader.expect_total_weights();
    let rows = text
        .lines()
        .zip(1..)
        .filter_map(|(line, number)| Some((line.strip_prefix(COUNTS_COMMENT)?, number)));
    rows.map(|(row, line)| {
        row.split_whitespace()
            .map(|count| parse_count(count).map_err(|error| error.at_line(line)))
            .collect()
    })
    .collect()
}

fn sizes(line: &Line, quotient: &Quotient) -> Result<Vec<u64>> {
    let sizes = line.cells.iter().map(|size| parse_count(size)).collect::<Result<Vec<_>>>()?;
    let (expected, found) = (quotient.cluster_count(), sizes.len());
    match sizes.iter().position(|&size| size == 0) {
        _ if found != expected => {
            Err(fiberlift_core::Error::WrongLength { what: "sizes", expected, found }.into())
        }
        Some(empty) => Err(fiberlift_core::Error::ZeroSize(quotient.name(empty).into()).into()),
        None => Ok(sizes),
    }
}

fn numbers(count: usize) -> Vec<String> {
    (1..=count).map(|number| number.to_string()).collect()
}

impl Matrix {
    fn is_numeric(&self) -> bool {
        let mut cells = self.rows.iter().flat_map(|row| &row.cells);
        cells.all(|cell| cell.is_empty() || is_number(cell) || words::is_value(cell))
    }

    /// The names of the rows and then of the other columns, and each column's place among them.
    fn nodes(&self) -> (Vec<String>, Vec<usize>) {
        let rows = self.names.clone().unwrap_or_else(|| numbers(self.rows.len()));
        let Some(columns) = &self.column_names else {
            return (rows, (0..self.rows.len()).collect());
        };
        let row_of: HashMap<&String, usize> = rows.iter().zip(0..).collect();
        let mut names = rows.clone();
        let mut places = Vec::new();
        for column in columns {
            let row = row_of.get(column).copied();
            places.push(row.unwrap_or(names.len()));
            if row.is_none() {
                names.push(column.clone());
            }
        }
        (names, places)
    }

    /// Visits the cells that are not empty as (row, column, text), adding the place to any error.
    fn each_cell(&self, mut visit: impl FnMut(usize, usize, &str) -> Result<()>) -> Result<()> {
        for (row, line) in self.rows.iter().enumerate() {
            for (column, cell) in line.cells.iter().enumerate().filter(|(_, cell)| !cell.is_empty())
            {
                visit(row, column, cell).map_err(|error| {
                    error.at(format!(
                        "line {}, row {}, column {}",
                        line.number,
                        row + 1,
                        column + 1
                    ))
                })?;
            }
        }
        Ok(())
    }

    fn quotient(&self, counts: &[Vec<u64>], loader: &Loader) -> Result<Quotient> {
        let (names, places) = self.nodes();
        let mut builder = Quotient::builder(names.len());
        self.each_cell(|row, column, cell| {
            loader.add_entry(
                &mut builder,
                [places[column], row],
                cell,
                counts.get(row).and_then(|row| row.get(column)).copied(),
            )
        })?;
        if self.names.is_some() {
            builder.names(names);
        }
        Ok(builder.build()?)
    }

    fn load_as_network(&self, loader: &mut Loader) -> Result<()> {
        let (names, places) = self.nodes();
        let is_kept = |name: &&String| !loader.reading().drop_nodes.contains(name);
        if let Some(last) = names.last().filter(|name| layout::is_total(name)).filter(is_kept) {
            let name = quote(last);
            loader.warn(format!(
                "{name} is read as a node; if it holds sums, pass it to `drop_node`"
            ));
        }
        let mut attributes = Attributes::default();
        loader.expect_matrix();
        names.iter().try_for_each(|name| loader.node(name, &attributes))?;
        loader
            .expect_sides(&names[..self.rows.len()], places.iter().map(|&place| &names[place]))?;
        self.each_cell(|row, column, cell| {
            if !is_number(cell) {
                return Err(Error::invalid(format!("{} is not a number", quote(cell))));
            }
            attributes.clear();
            attributes.push("value", cell);
            if is_zero(cell) {
                Ok(())
            } else {
                loader.edge(&names[places[column]], &names[row], true, &attributes)
            }
        })
    }
}

fn is_zero(cell: &str) -> bool {
    is_number(cell) && matches!(parse_count(cell), Ok(0))
}
