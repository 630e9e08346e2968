//! Finds the matrix and the sizes in a script or a pasted line. Nothing is ever run.

use fiberlift_io::{Error, Result, is_number};

use super::{Line, Matrix, literal};

/// Names of the matrix, the most trusted first; `Qadj` and `n_user` are the paper's script's.
const MATRIX_NAMES: [&str; 3] = ["Qadj", "Q", "matrix"];
const SIZE_NAMES: [&str; 2] = ["n_user", "sizes"];
const OPENERS: [char; 3] = ['[', '(', '{'];

fn without_comment(line: &str) -> &str {
    let end = line.find(['%', '#', '`']).into_iter().chain(line.find("//")).min();
    line[..end.unwrap_or(line.len())].trim()
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(without_comment).filter(|line| !line.is_empty())
}

/// Splits `name = value` and `name <- value`, after any prompt, keyword or type.
fn assignment(statement: &str) -> Option<(&str, &str)> {
    let (at, sign) =
        ["<-", "="].into_iter().filter_map(|sign| Some((statement.find(sign)?, sign))).min()?;
    let target = statement[..at].split(':').next()?.trim_end();
    let is_call = target.matches('(').count() > target.matches(')').count();
    Some((target.rsplit([' ', '>', '$']).next()?, statement[at + sign.len()..].trim()))
        .filter(|_| !is_call)
}

/// Whether a value starts like `[0`, `np.array([0` or `rbind(c(0`.
fn is_literal(value: &str) -> bool {
    let Some((function, inside)) = value.split_once(OPENERS) else { return false };
    let inside = inside.trim_start();
    // R prints a matrix as a table whose names are `[,1]` and `[1,]`.
    function.chars().all(|found| found.is_ascii_alphanumeric() || "._!".contains(found))
        && !inside.split(']').next().is_some_and(|index| {
            inside.contains(']') && (index.starts_with(',') || index.ends_with(','))
        })
        && (inside.is_empty()
            || inside
                .starts_with(|found: char| found.is_ascii_digit() || "[({-+.\"".contains(found))
            || inside.contains("c(")
            || inside.starts_with("vec!["))
}

/// Whether rows end in `;` without any brackets round them, as `--matrix` takes them.
fn is_bare_literal(text: &str) -> bool {
    let is_plain = |line: &str| {
        line.split([' ', '\t', ',', ';']).all(|cell| cell.is_empty() || is_number(cell))
    };
    let has_spaced_row = |line: &str| {
        line.contains(';') && line.split(';').any(|row| row.split_whitespace().count() > 1)
    };
    let mut rest = lines(text).map(|line| assignment(line).map_or(line, |(_, value)| value));
    let Some(first) = rest.next() else { return false };
    match rest.next() {
        None => {
            first.contains(';')
                && first.starts_with(|found: char| found.is_ascii_digit() || found == '-')
        }
        Some(_) => is_plain(first) && has_spaced_row(first),
    }
}

pub(super) fn is_code(text: &str) -> bool {
    let starts_literal = |line: &str| {
        is_literal(line)
            && (line.starts_with(OPENERS) || line.contains("([") || line.contains("c("))
    };
    let assigns_literal = |part: &str| assignment(part).is_some_and(|(_, value)| is_literal(value));
    is_bare_literal(text)
        || lines(text).take(10_000).any(|line| {
            line.contains("\\begin{")
                || starts_literal(line)
                || line.split(';').any(assigns_literal)
        })
}

/// Cuts the text at the semicolons and line ends that are outside brackets.
fn statements(text: &str) -> Result<Vec<(u64, String)>> {
    let (mut statements, mut current, mut start, mut depth) =
        (Vec::new(), String::new(), 1, 0usize);
    for (line, number) in text.lines().zip(1..) {
        let (line, continued) = without_comment(line)
            .split_once("...")
            .map_or((without_comment(line), None), |(line, rest)| (line, Some(rest)));
        if depth > 0
            && continued.is_some_and(|rest| {
                rest.trim_start_matches([' ', ','])
                    .starts_with(|found: char| found.is_ascii_digit())
            })
        {
            return Err(Error::invalid(
                "`...` stands for entries that were not printed; save the matrix to a file instead",
            )
            .at_line(number));
        }
        // A vertical tab keeps the count of lines where a statement or a row goes on.
        let goes_on = continued.is_some() || line.ends_with('=') || line.ends_with("<-");
        for character in line.chars().chain([if goes_on { '\x0B' } else { '\n' }]) {
            depth = (depth + usize::from(OPENERS.contains(&character)))
                .saturating_sub(usize::from("])}".contains(character)));
            if depth == 0 && matches!(character, ';' | '\n') {
                statements.push((start, std::mem::take(&mut current)));
            } else {
                start = if current.is_empty() { number } else { start };
                current.push(character);
            }
        }
    }
    statements.push((start, current));
    Ok(statements)
}

pub(super) fn parse(text: &str) -> Result<Matrix> {
    let stripped = || text.lines().map(without_comment).collect::<Vec<_>>().join("\n");
    if lines(text).any(|line| line.contains("\\begin{")) {
        return Ok(Matrix { rows: latex(&stripped())?, ..Matrix::default() });
    }
    if is_bare_literal(text) {
        let stripped = stripped();
        let rows = literal::rows(
            &format!("[{}]", assignment(&stripped).map_or(&*stripped, |(_, value)| value)),
            1,
        )?;
        return Ok(Matrix { rows, ..Matrix::default() });
    }
    let statements = statements(text)?;
    let values: Vec<(&str, &str, u64)> = statements
        .iter()
        .map(|(line, statement)| {
            let (name, value) = assignment(statement).unwrap_or(("", statement.trim()));
            (name, value, *line)
        })
        .collect();
    let (name, rows) = choose(&values)?;
    let mut matrix = Matrix { rows, ..Matrix::default() };
    let changes = |other: &str| {
        !name.is_empty() && other.strip_prefix(name).is_some_and(|rest| rest.starts_with(OPENERS))
    };
    if let Some((.., line)) = values.iter().find(|(other, ..)| changes(other)) {
        matrix
            .notes
            .push(format!("line {line} changes {name}, but scripts are read and never run"));
    }
    if let Some(&(_, value, number)) = values.iter().find(|(name, ..)| SIZE_NAMES.contains(name)) {
        let cells: Vec<_> =
            literal::rows(value, number)?.into_iter().flat_map(|row| row.cells).collect();
        // The paper's script takes 0 to ask for the minimal sizes.
        matrix.sizes =
            cells.iter().any(|size| !super::is_zero(size)).then_some(Line { number, cells });
    }
    Ok(matrix)
}

/// The matrix among the values: by its name, or as the only square.
fn choose<'a>(values: &[(&'a str, &str, u64)]) -> Result<(&'a str, Vec<Line>)> {
    let is_given = |value: &str| is_literal(value) || is_number(value);
    for wanted in MATRIX_NAMES {
        let mut named = values.iter().filter(|(name, value, _)| *name == wanted && is_given(value));
        match (named.next(), named.next()) {
            (Some(&(name, value, line)), None) => return Ok((name, literal::rows(value, line)?)),
            (_, Some((.., line))) => {
                return Err(Error::invalid(format!("{wanted} is set a second time; keep one"))
                    .at_line(*line));
            }
            _ => {}
        }
    }
    let literals: Vec<_> = values
        .iter()
        .filter(|(name, value, _)| is_literal(value) && !SIZE_NAMES.contains(name))
        .collect();
    if literals.iter().all(|(name, ..)| name.is_empty()) || literals.len() == 1 {
        // Some programs print each row in brackets of its own.
        let rows = literals
            .iter()
            .map(|&&(_, value, line)| literal::rows(value, line))
            .collect::<Result<Vec<_>>>()?;
        return Ok((literals.first().map_or("", |(name, ..)| name), rows.concat()));
    }
    let parsed = literals
        .iter()
        .filter_map(|&&(name, value, line)| Some((name, literal::rows(value, line).ok()?)));
    let mut squares =
        parsed.filter(|(_, rows)| rows.len() > 1 && rows[0].cells.len() == rows.len());
    match (squares.next(), squares.next()) {
        (Some(only), None) => Ok(only),
        _ => Err(Error::invalid("it is unclear which variable holds the matrix; call it Q")),
    }
}

fn latex(text: &str) -> Result<Vec<Line>> {
    let end = text
        .find("\\end{")
        .ok_or_else(|| Error::invalid("the file is cut short: \\begin has no \\end"))?;
    let (before, inside) = text[..end]
        .rsplit_once("\\begin{")
        .ok_or_else(|| Error::invalid("\\end has no \\begin"))?;
    if text[end..].contains("matrix}") && text[end..].contains("\\begin{") {
        return Err(Error::invalid("there are several matrices; keep one"));
    }
    let (environment, mut inside) = inside.split_once('}').unwrap_or_default();
    if matches!(environment, "array" | "tabular") {
        inside = inside.split_once('}').map_or(inside, |(_columns, rest)| rest);
    }
    let mut line = 1 + before.matches('\n').count() as u64;
    let rows = inside.split("\\\\").filter_map(|row| {
        let number = line + row[..row.len() - row.trim_start().len()].matches('\n').count() as u64;
        line += row.matches('\n').count() as u64;
        let row = row.replace("\\hline", "");
        let cells =
            row.split('&').map(|cell| cell.trim().trim_matches(['$', '{', '}']).into()).collect();
        (!row.trim().is_empty()).then_some(Line { number, cells })
    });
    Ok(rows.collect())
}
