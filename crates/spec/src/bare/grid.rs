//! A matrix laid out as a table, perhaps with a title, names and blank rows.

use fiberlift_core::shared_sort;
use fiberlift_io::{Dialect, Error, Purpose, Reading, Result, Row, Rows, is_number, parse_count};

use super::names::match_names;
use super::{Line, Matrix, is_zero, words};

impl Line {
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

pub(super) fn read_lines(text: &str, dialect: Dialect) -> Result<Vec<Line>> {
    let mut rows = Rows::new(text.as_bytes(), dialect).keeping_blank_rows();
    let mut row = Row::default();
    let mut lines = Vec::new();
    while rows.read(&mut row)? {
        lines.push(Line::from(&row));
    }
    Ok(lines)
}

fn without_margin(mut lines: Vec<Line>) -> Vec<Line> {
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
    lines
}

pub(super) fn parse(text: &str, reading: &Reading, purpose: Purpose) -> Result<Matrix> {
    let dialect = Dialect::sniff(text, reading);
    let mut body = without_margin(read_lines(text, dialect)?);
    let notes = Vec::from_iter(words::respell(&mut body, purpose, reading));
    let is_split_name =
        |line: &&Line| is_word(line.first()) && line.is_wordy() && line.has_numbers();
    if let Some(line) = body
        .last()
        .filter(is_split_name)
        .filter(|line| dialect.is_spaced() && is_word(&line.cells[1]))
    {
        let cause = "expected numbers after the row's name; put quotes round a name with spaces";
        return Err(Error::invalid(cause).at_line(line.number));
    }
    let mut matrix = Matrix { notes, ..Matrix::default() };
    let mut heading = take_heading(&mut body).filter(|_| reading.header != Some(false));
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

/// Removes the words above the rows, and returns their last line if it may name the columns.
fn take_heading(body: &mut Vec<Line>) -> Option<Line> {
    let last = body.iter().rfind(|line| line.filled() > 0)?.clone();
    let (mut heading, mut start) = (None::<&Line>, 0);
    for (index, line) in body.iter().enumerate().filter(|(_, line)| line.filled() > 0) {
        let is_named = !line.first().is_empty()
            && heading.is_some_and(|heading| heading.cells[1..].contains(&line.cells[0]))
            && is_word(last.first());
        // `Table 2` has a number in it, but not the shape of the rows below.
        let is_title =
            is_word(line.first()) && !is_word(last.first()) && line.filled() < last.filled();
        if is_named || !is_title && (!line.is_wordy() || is_mostly_numbers(line)) {
            break;
        }
        let is_prose =
            line.cells.iter().any(|cell| cell.ends_with(['=', ':'])) && !is_word(last.first());
        heading = Some(line).filter(|line| line.filled() > 1 && line.is_wordy() && !is_prose);
        start = index + 1;
    }
    let heading = heading.cloned();
    body.drain(..start);
    heading
}

/// Such a line is a row of the matrix with a mistake in it, not a title.
fn is_mostly_numbers(line: &Line) -> bool {
    2 * line.cells.iter().filter(|cell| is_number(cell)).count() >= line.filled()
        && !line.first().is_empty()
}

/// Whether the first row holds numbers that name the columns, as pandas writes them.
fn is_numbered_heading(body: &[Line], reading: &Reading, matrix: &mut Matrix) -> Result<bool> {
    let lines: Vec<&Line> = body.iter().filter(|line| line.filled() > 0).collect();
    let [first, rest @ ..] = &lines[..] else { return Ok(false) };
    if let Some(said) = reading.header {
        return Ok(said);
    }
    let plain = |cell: &str| parse_count(cell).map_or(cell.into(), |number| number.to_string());
    let mut names: Vec<String> =
        first.cells[..first.filled()].iter().map(|cell| plain(cell)).collect();
    let mut row_names: Vec<String> = rest.iter().map(|line| plain(line.first())).collect();
    let has_corner = names.len() == rest.len() + 1 && !is_number(&names[0]);
    names.drain(..usize::from(has_corner));
    let counts_up = names.iter().zip(0..).all(|(name, index): (_, u64)| *name == index.to_string());
    shared_sort::by(&mut names, Ord::cmp);
    shared_sort::by(&mut row_names, Ord::cmp);
    let repeats_names = names == row_names
        && !names.contains(&String::new())
        && names.windows(2).all(|pair| pair[0] != pair[1]);
    // Where zeros are left empty, so may the corner be; where they are written, it stands out.
    let has_gaps = rest
        .iter()
        .any(|line| line.filled() <= names.len() || line.cells[..names.len()].contains(&"".into()));
    let is_heading = match names.len() {
        count if count != rest.len() => false,
        _ if has_corner && is_word(first.first()) => return Ok(repeats_names),
        0 | 1 => false,
        _ if has_corner && (if repeats_names { has_gaps } else { counts_up }) => {
            let cause =
                "this row could name the columns or count edges; pass `header=yes` or `header=no`";
            return Err(Error::invalid(cause).at_line(first.number));
        }
        _ if has_corner => repeats_names,
        count => repeats_names && rest[0].filled() == count + 1 || counts_up && count > 2,
    };
    if is_heading && !(has_corner && counts_up) {
        matrix.notes.push(format!(
            "line {} is read as the names of the columns; pass `header=no` if it counts edges",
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
    let Some(mut heading) = heading.filter(|_| size > 0) else { return Ok(None) };
    heading.cells.truncate(heading.filled());
    if has_row_names && heading.cells.len() == size + 1 {
        heading.cells.remove(0);
    }
    let (line, found) = (heading.number, heading.cells.len());
    if found == size {
        if dialect.is_spaced() && !has_row_names {
            matrix.notes.push(format!("line {line} is read as the names of the clusters; pass `header=no` if it is a title"));
        }
        return Ok(Some(heading));
    }
    if dialect.is_spaced() || !has_row_names && found < size {
        matrix.notes.push(format!("line {line} is skipped as a title"));
        return Ok(None);
    }
    let cause =
        format!("{found} names stand over {size} rows; pass `header=no` if this is a title");
    Err(Error::invalid(cause).at_line(line))
}
