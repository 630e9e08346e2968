//! Which of a file's arrays is meant.

use fiberlift_io::{Error, Loader, Purpose, Result, listed, quote, suggest};

use crate::array::{Array, Values};

/// What an array can be taken for, the least likely first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    Scalar,
    EdgesInColumns,
    EdgesInRows,
    Matrix,
}

fn role(array: &Array, purpose: Purpose) -> Option<Role> {
    let list = match (array.rows, array.columns) {
        (rows, columns) if rows == columns && rows > 0 && array.entries().is_some() => {
            return Some(if rows == 1 { Role::Scalar } else { Role::Matrix });
        }
        _ if purpose == Purpose::Quotient => return None,
        // Two edges with weights, or three without?
        (2, 3) => return None,
        (1.., 2 | 3) => Role::EdgesInRows,
        (2, 1..) => Role::EdgesInColumns,
        _ => return None,
    };
    match &array.values {
        Values::Dense(entries) => {
            let ends = || {
                entries
                    .iter()
                    .filter(|entry| list == Role::EdgesInColumns || entry.1 < 2)
                    .map(|entry| entry.2)
            };
            // Nothing but zeros and ones is a bipartite matrix.
            (ends().all(|id| id > 0.0 && id.fract() == 0.0) && ends().any(|id| id > 1.0))
                .then_some(list)
        }
        Values::Texts(_) => Some(list),
        _ => None,
    }
}

/// With two sets of nodes, any table of numbers is a matrix. A lone row or column seldom is.
fn two_mode_role(array: &Array) -> Option<Role> {
    array.entries()?;
    match array.rows.min(array.columns) {
        0 => None,
        1 => Some(Role::Scalar),
        _ => Some(Role::Matrix),
    }
}

fn describe(array: &Array) -> String {
    let (rows, columns) = (array.rows, array.columns);
    let name = if array.name.is_empty() { "the array".into() } else { quote(&array.name) };
    match array.values {
        Values::Unusable(what) if rows == 0 => format!("{name} is {what}"),
        Values::Texts(_) => format!("{name} is text"),
        _ => format!("{name} has {rows} rows and {columns} columns"),
    }
}

pub(crate) fn choose<'a>(
    arrays: &'a [Array],
    asked: Option<&str>,
    loader: &Loader,
) -> Result<(&'a Array, Role)> {
    let purpose = loader.purpose();
    let role =
        |array| if loader.is_two_mode() { two_mode_role(array) } else { role(array, purpose) };
    let mut among: Vec<&Array> = arrays.iter().collect();
    if let Some(asked) = asked {
        let is_inside = |name: &str| {
            name.strip_prefix(asked).is_some_and(|rest| rest.starts_with(['.', '{', '(']))
        };
        let is_field =
            |name: &str| name.strip_suffix(asked).is_some_and(|rest| rest.ends_with('.'));
        let is_exact = arrays.iter().any(|array| array.name == asked);
        among.retain(|array| {
            array.name == asked || !is_exact && (is_inside(&array.name) || is_field(&array.name))
        });
        if among.is_empty() {
            let hint = suggest(asked, arrays.iter().map(|array| array.name.as_str()));
            return Err(Error::Refused(format!("there is no variable {}; {hint}", quote(asked))));
        }
    }
    let mut found: Vec<(&Array, Role)> =
        among.iter().filter_map(|&array| Some((array, role(array)?))).collect();
    // A lone number beside other arrays is a parameter, and a short row beside a matrix its sizes.
    let has_matrix = found.iter().any(|(_, role)| *role == Role::Matrix);
    found.retain(|&(array, role)| match role {
        Role::Matrix => true,
        Role::Scalar => among.len() == 1 || purpose == Purpose::Quotient && !has_matrix,
        _ => {
            among.len() == 1 || array.rows.min(array.columns) > 1 && !describes_nodes(array, &among)
        }
    });
    match found[..] {
        [one] => Ok(one),
        [] if among.is_empty() => Err(Error::invalid("it holds no array")),
        [] => {
            let wanted = if purpose == Purpose::Quotient { "" } else { " or a list of edges" };
            let held = listed(among.iter().map(|array| describe(array)));
            let is_oblong = |array: &&Array| {
                array.rows.min(array.columns) > 1 && !matches!(array.values, Values::Texts(_))
            };
            let hint = if purpose == Purpose::Network && among.iter().any(is_oblong) {
                "; `two_mode` takes rows and columns for two sets of nodes"
            } else {
                ""
            };
            Err(Error::invalid(format!("expected a square matrix{wanted}, but {held}{hint}")))
        }
        _ => {
            let names = listed(found.iter().map(|(array, _)| {
                format!("{} ({}×{})", quote(&array.name), array.rows, array.columns)
            }));
            Err(Error::Refused(format!(
                "any of {names} could be meant; choose one with `variable`"
            )))
        }
    }
}

/// Whether a thin array has a row or a column for each node of some matrix, as positions do.
fn describes_nodes(thin: &Array, arrays: &[&Array]) -> bool {
    let length = thin.rows.max(thin.columns);
    arrays
        .iter()
        .take(1000)
        .any(|array| array.entries().is_some() && (array.rows, array.columns) == (length, length))
}
