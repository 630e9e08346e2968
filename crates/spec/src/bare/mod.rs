//! A matrix without a format: a table of numbers, or a literal of some language.

mod code;
mod grid;
mod literal;
mod names;
mod recognize;
mod words;
mod write;

use fiberlift_core::Quotient;
use fiberlift_io::{
    Attributes, Error, Importer, Loader, Match, Purpose, Reading, Result, Sample, Source,
    is_number, parse_count, quote,
};

pub(crate) struct Bare;

/// The comment in which our own matrices keep the sizes.
const SIZES_COMMENT: &str = "# sizes:";
const UNDIRECTED_COMMENT: &str = "# its networks are undirected";
const WEIGHTS_COMMENT: &str = "# entries are total weights";
/// Beside those, one row of the counts.
const COUNTS_COMMENT: &str = "# counts:";
const ORIENTATION_COMMENT: &str = "# rows are receivers, columns are senders";

/// A square of cells that are still text.
#[derive(Default)]
struct Matrix {
    rows: Vec<Line>,
    names: Option<Vec<String>>,
    sizes: Option<Line>,
    notes: Vec<String>,
}

/// The cells of one row, and the line on which it starts.
#[derive(Clone, Default)]
struct Line {
    number: u64,
    cells: Vec<Box<str>>,
}

impl Importer for Bare {
    fn recognize(&self, sample: &Sample) -> Result<Match> {
        recognize::judge(sample)
    }

    fn read(&self, source: Source, loader: &mut Loader) -> Result<()> {
        load(&source.into_text()?, loader)
    }
}

fn parse(text: &str, reading: &Reading, purpose: Purpose) -> Result<Matrix> {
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
        ([width], _) => {
            let hint = if matches!(width, 2 | 3) {
                "; if it is an edge list, pass `input_format=csv`"
            } else {
                ""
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
    let is_oriented = loader.reading().transpose
        || loader.reading().rows.is_some()
        || text.contains(ORIENTATION_COMMENT);
    loader.note(if is_oriented {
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

impl Matrix {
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
        let mut builder = Quotient::builder(self.rows.len());
        self.each_cell(|row, column, cell| {
            loader.add_entry(
                &mut builder,
                [column, row],
                cell,
                counts.get(row).and_then(|row| row.get(column)).copied(),
            )
        })?;
        if let Some(names) = &self.names {
            builder.names(names.clone());
        }
        Ok(builder.build()?)
    }

    fn load_as_network(&self, loader: &mut Loader) -> Result<()> {
        let names = self
            .names
            .clone()
            .unwrap_or_else(|| (1..=self.rows.len()).map(|node| node.to_string()).collect());
        let mut attributes = Attributes::default();
        loader.expect_matrix();
        names.iter().try_for_each(|name| loader.node(name, &attributes))?;
        self.each_cell(|row, column, cell| {
            if !is_number(cell) {
                return Err(Error::invalid(format!("{} is not a number", quote(cell))));
            }
            attributes.clear();
            attributes.push("value", cell);
            if is_zero(cell) {
                Ok(())
            } else {
                loader.edge(&names[column], &names[row], true, &attributes)
            }
        })
    }
}

fn is_zero(cell: &str) -> bool {
    is_number(cell) && matches!(parse_count(cell), Ok(0))
}
