//! The names of a matrix's rows and columns, each with its line.

use std::collections::HashMap;

use fiberlift_io::{Error, Result, is_number, parse_count, quote, suggest, whole_id};

use super::Line;

/// Whether a program made these names up, as `0 1 2`, `V1 V2 V3` or `[,1] [,2] [,3]`.
fn is_automatic<'a>(names: impl Iterator<Item = &'a str> + Clone) -> bool {
    let number = |name: &str| {
        let digits = name
            .trim_start_matches("Var")
            .trim_start_matches(['V', 'X', 'x', '[', ','])
            .trim_end_matches([']', ',']);
        parse_count(digits).ok()
    };
    [0, 1]
        .into_iter()
        .any(|first| names.clone().zip(first..).all(|(name, index)| number(name) == Some(index)))
}

/// A name without its case and punctuation: R turns the spaces in column names into dots.
/// A number keeps its sign and point, but `7.0` is `7`.
pub(super) fn loosely(name: &str) -> String {
    if is_number(name) {
        return whole_id(name).map_or_else(|| name.into(), |number| number.to_string());
    }
    name.chars().filter(|found| found.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The clusters' names. With names on both sides, the columns are put in the order of the rows.
pub(super) fn match_names(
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
