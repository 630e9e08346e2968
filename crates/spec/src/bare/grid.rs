//! A matrix laid out as a table, perhaps with a title, names and blank rows.

use std::collections::HashMap;

use fiberlift_io::{
    Dialect, Error, Reading, Result, Row, Rows, is_number, quote, reveal_controls, suggest,
};

use super::{Line, Matrix, is_zero};

impl Line {
    fn filled(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    fn first(&self) -> &str {
        self.cells.first().map_or("", |cell| cell)
    }

    fn has_numbers(&self) -> bool {
        self.cells.iter().any(|cell| is_number(cell))
    }

    /// Whether this is prose: a word after the first cell, or a lone cell that is a word.
    fn is_wordy(&self) -> bool {
        self.cells.iter().skip(usize::from(self.filled() > 1)).any(|cell| is_word(cell))
    }
}

fn is_word(cell: &str) -> bool {
    !cell.is_empty() && !is_number(cell)
}

fn read_lines(text: &str, dialect: Dialect) -> Result<Vec<Line>> {
    let (mut rows, mut row, mut lines) =
        (Rows::new(text.as_bytes(), dialect).keeping_blank_rows(), Row::default(), Vec::new());
    while rows.read(&mut row)? {
        lines.push(Line {
            number: row.line(),
            cells: row.cells().map(|cell| reveal_controls(cell).into()).collect(),
        });
    }
    // A table may stand some columns from the left of its sheet.
    let margin = lines
        .iter()
        .filter(|line| line.has_numbers())
        .filter_map(|line| line.cells.iter().position(|cell| !cell.is_empty()))
        .min();
    let has_zeros = lines.iter().flat_map(|line| &line.cells).any(|cell| is_zero(cell));
    let widest = lines.iter().map(Line::filled).max().unwrap_or(0);
    if has_zeros && widest > lines.iter().filter(|line| line.has_numbers()).count() {
        lines
            .iter_mut()
            .for_each(|line| drop(line.cells.drain(..margin.unwrap_or(0).min(line.cells.len()))));
    }
    Ok(lines)
}

pub(super) fn parse(text: &str, reading: &Reading) -> Result<Matrix> {
    let dialect = Dialect::sniff(text, reading);
    let mut body = read_lines(text, dialect)?;
    // Words above the first row of numbers are titles, and the last of them may be the names.
    let numbers =
        body.iter().position(|line| line.has_numbers() && !line.is_wordy()).unwrap_or(body.len());
    let is_heading = |line: &Line| line.is_wordy() && line.filled() > 1 && !is_mostly_numbers(line);
    let start = body[..numbers].iter().rposition(is_heading).map_or(0, |last| last + 1);
    let heading = body.drain(..start).next_back().filter(|_| reading.header != Some(false));
    let is_named = |name: &str| {
        heading.as_ref().is_some_and(|heading| heading.cells.iter().any(|cell| **cell == *name))
    };
    let titles = body
        .iter()
        .take(numbers - start)
        .rposition(|line| line.filled() == 1 && line.is_wordy() && !is_named(line.first()));
    let title = body.drain(..titles.map_or(0, |last| last + 1)).next_back();

    let mut matrix = Matrix::default();
    let is_prose = |line: &Line| {
        line.cells.iter().any(|cell| cell.ends_with(['=', ':']))
            && !body.iter().any(|row| is_word(row.first()))
    };
    // A lone name over a lone number is a heading; any other lone word is a title.
    let mut heading = heading.filter(|line| !is_prose(line) && title.is_none());
    if heading.is_none() && is_numbered_heading(&body, reading, &mut matrix)? {
        body.retain(|line| line.filled() > 0);
        heading = Some(body.remove(0));
    }
    let count = body.iter().filter(|line| line.filled() > 0).count();
    let widest = body.iter().map(Line::filled).max().unwrap_or(0);
    let is_labelled = |line: &&Line| is_word(line.first());
    let has_corner = heading.as_ref().is_some_and(|heading| {
        heading.filled() == count + 1 && (heading.first().is_empty() || widest > count)
    });
    let has_row_names = 2 * body.iter().filter(is_labelled).count() > count
        || has_corner
        || heading.is_some() && widest == count + 1;
    let row_names = has_row_names.then(|| {
        body.retain(|line| line.filled() > 0);
        body.iter_mut().map(|line| (line.cells.remove(0), line.number)).collect::<Vec<_>>()
    });
    if !has_row_names {
        drop_blank_rows(&mut body, &mut matrix);
    }
    let size = body.len();
    body.iter_mut().for_each(|line| line.cells.truncate(line.filled().max(size)));
    matrix.rows = body;
    if matrix.rows.iter().all(|line| line.cells.len() == size) {
        let heading = column_names(heading, size, has_row_names, dialect, &mut matrix)?;
        matrix.names = match_names(heading, row_names, &mut matrix.rows)?;
    }
    Ok(matrix)
}

/// Such a row is a row of the matrix with a mistake in it, not a title.
fn is_mostly_numbers(line: &Line) -> bool {
    2 * line.cells.iter().filter(|cell| is_number(cell)).count() >= line.filled()
        && is_number(line.first())
}

/// Whether the first row holds numbers that name the columns, as pandas writes them.
fn is_numbered_heading(body: &[Line], reading: &Reading, matrix: &mut Matrix) -> Result<bool> {
    let lines: Vec<&Line> = body.iter().filter(|line| line.filled() > 0).collect();
    let [first, rest @ ..] = &lines[..] else { return Ok(false) };
    if let Some(said) = reading.header {
        return Ok(said);
    }
    let mut names: Vec<&str> = first.cells[..first.filled()].iter().map(|cell| &**cell).collect();
    let mut row_names: Vec<&str> = rest.iter().map(|line| line.first()).collect();
    let has_corner = names.len() == rest.len() + 1 && !is_number(names[0]);
    names.drain(..usize::from(has_corner));
    let counts_up = names.iter().zip(0..).all(|(name, index): (_, u64)| *name == index.to_string());
    names.sort_unstable();
    row_names.sort_unstable();
    let repeats_names = names == row_names
        && !names.contains(&"")
        && names.windows(2).all(|pair| pair[0] != pair[1]);
    let is_heading = match names.len() {
        count if count != rest.len() => false,
        _ if has_corner && is_word(first.first()) => return Ok(repeats_names),
        0 | 1 => false,
        count
            if has_corner
                && repeats_names
                && rest.iter().any(|line| {
                    line.filled() <= count || line.cells[..count].contains(&"".into())
                }) =>
        {
            let cause =
                "this row could name the columns or count edges; pass --header yes or --header no";
            return Err(Error::invalid(cause).at_line(first.number));
        }
        _ if has_corner => repeats_names,
        count => repeats_names && rest[0].filled() == count + 1 || counts_up && count > 2,
    };
    if is_heading && !(has_corner && counts_up) {
        matrix.notes.push(format!(
            "line {} is read as the names of the columns; pass --header no if it counts edges",
            first.number
        ));
    }
    Ok(is_heading)
}

/// Rows of bare delimiters are padding, unless zeros are left empty and they complete the square.
fn drop_blank_rows(body: &mut Vec<Line>, matrix: &mut Matrix) {
    let Some(blank) = body.iter().find(|line| line.filled() == 0).map(|line| line.number) else {
        return;
    };
    let has_zeros = body.iter().flat_map(|line| &line.cells).any(|cell| is_zero(cell));
    let has_gaps =
        body.iter().any(|line| line.cells[..line.filled()].iter().any(|cell| cell.is_empty()));
    let widest = body.iter().map(Line::filled).max().unwrap_or(0);
    let needed =
        body.iter().rposition(|line| line.filled() > 0).map_or(0, |last| last + 1).max(widest);
    let is_short = body.iter().filter(|line| line.filled() > 0).count() < widest;
    let is_square = body.iter().all(|line| line.cells.len() == body.len());
    if has_zeros || !(is_short || has_gaps && is_square) {
        return body.retain(|line| line.filled() > 0);
    }
    body.truncate(if is_square { body.len() } else { needed });
    matrix.notes.push(format!("the empty cells of line {blank} are read as a row of zeros"));
}

/// The heading without its corner, or nothing if it turns out to be a title.
fn column_names(
    heading: Option<Line>,
    size: usize,
    has_row_names: bool,
    dialect: Dialect,
    matrix: &mut Matrix,
) -> Result<Option<Line>> {
    let Some(mut heading) = heading else { return Ok(None) };
    heading.cells.truncate(heading.filled());
    if has_row_names && heading.cells.len() == size + 1 {
        heading.cells.remove(0);
    }
    let (line, found) = (heading.number, heading.cells.len());
    if found == size {
        if dialect.is_spaced() && !has_row_names {
            matrix.notes.push(format!("line {line} is read as the names of the clusters; pass --header no if it is a title"));
        }
        return Ok(Some(heading));
    }
    if dialect.is_spaced() || !has_row_names && found < size {
        matrix.notes.push(format!("line {line} is skipped as a title"));
        return Ok(None);
    }
    let cause =
        format!("{found} names stand over {size} rows; pass --header no if this is a title");
    Err(Error::invalid(cause).at_line(line))
}

/// Whether a program made these names up, as `0 1 2`, `V1 V2 V3` or `[,1] [,2] [,3]`.
fn is_automatic<'a>(names: impl Iterator<Item = &'a str> + Clone) -> bool {
    let number = |name: &str| {
        name.trim_start_matches("Var")
            .trim_start_matches(['V', 'X', 'x', '[', ','])
            .trim_end_matches([']', ','])
            .parse::<u64>()
            .ok()
    };
    [0, 1]
        .into_iter()
        .any(|first| names.clone().zip(first..).all(|(name, index)| number(name) == Some(index)))
}

/// The clusters' names. With names on both sides, the columns are put in the order of the rows.
fn match_names(
    heading: Option<Line>,
    row_names: Option<Vec<(Box<str>, u64)>>,
    rows: &mut [Line],
) -> Result<Option<Vec<String>>> {
    let column_names = heading
        .map(|line| line.cells.into_iter().map(|name| (name, line.number)).collect::<Vec<_>>());
    let given =
        |names: &&Vec<(Box<str>, u64)>| !is_automatic(names.iter().map(|(name, _)| &**name));
    for names in row_names.iter().chain(&column_names) {
        index_names(names, |name| name.into())?;
    }
    let (of_rows, of_columns) =
        (row_names.as_ref().filter(given), column_names.as_ref().filter(given));
    if let Some((row_names, column_names)) = row_names.as_ref().zip(column_names.as_ref()) {
        // R turns the spaces in column names into dots.
        let loosely = |name: &str| {
            name.chars()
                .filter(|found| found.is_alphanumeric())
                .flat_map(char::to_lowercase)
                .collect()
        };
        let order = order_of(row_names, column_names, |name| name.into());
        match order.or_else(|error| order_of(row_names, column_names, loosely).map_err(|_| error)) {
            Ok(order) => rows.iter_mut().for_each(|row| {
                row.cells =
                    order.iter().map(|&column| std::mem::take(&mut row.cells[column])).collect()
            }),
            Err(error) if of_rows.is_some() && of_columns.is_some() => return Err(error),
            Err(_) => return Ok(of_rows.or(of_columns).map(|names| texts(names))),
        }
        return Ok(of_rows.map(|names| texts(names)));
    }
    Ok(of_rows.or(of_columns).map(|names| texts(names)))
}

fn texts(names: &[(Box<str>, u64)]) -> Vec<String> {
    names.iter().map(|(name, _)| name.to_string()).collect()
}

fn index_names(
    names: &[(Box<str>, u64)],
    key: fn(&str) -> String,
) -> Result<HashMap<String, usize>> {
    let mut indices = HashMap::new();
    for (index, (name, line)) in names.iter().enumerate() {
        let fault = match indices.insert(key(name), index) {
            _ if name.is_empty() => fiberlift_core::Error::EmptyName(index),
            Some(_) => fiberlift_core::Error::DuplicateName(name.to_string()),
            None => continue,
        };
        return Err(Error::from(fault).at_line(*line));
    }
    Ok(indices)
}

/// For each row, the column of the same name.
fn order_of(
    rows: &[(Box<str>, u64)],
    columns: &[(Box<str>, u64)],
    key: fn(&str) -> String,
) -> Result<Vec<usize>> {
    let mut indices = index_names(columns, key)?;
    let find = |(name, line): &(Box<str>, u64)| {
        indices.remove(&key(name)).ok_or_else(|| {
            let hint = suggest(name, columns.iter().map(|(name, _)| &**name));
            Error::invalid(format!("the row {} has no column of its name; {hint}", quote(name)))
                .at_line(*line)
        })
    };
    rows.iter().map(find).collect()
}
