//! Cytoscape's edge tables, which hold both ends in one cell: `crp (activates) lacZ`.

use super::words::{known_ends, position, suggested_ends};
use crate::{Error, Result, quote};

const NAMES: [&str; 2] = ["name", "sharedname"];
const TYPES: [&str; 2] = ["interaction", "sharedinteraction"];

pub(super) fn is_header(cells: &[impl AsRef<str>]) -> bool {
    let has = |name: &&str| position(cells, name).is_some();
    has(&"sharedname") || NAMES.iter().any(has) && TYPES.iter().any(has)
}

/// The column that holds both ends, if the table has no others for them.
pub(super) fn joined_column(names: &[String], rows: &[Vec<&str>]) -> Result<Option<usize>> {
    if known_ends(names).is_some() || !suggested_ends(names).is_empty() {
        return Ok(None);
    }
    let is_joined = |&column: &usize| {
        let cells = rows.iter().filter_map(|row| row.get(column));
        2 * cells.filter(|cell| cuts(cell).next().is_some()).count() > rows.len()
    };
    let found = NAMES.iter().filter_map(|name| position(names, name)).find(is_joined);
    if found.is_none() && position(names, "sharedname").is_some() {
        return Err(Error::invalid(
            "this table from Cytoscape names no edges like \"a (pp) b\"; export the network itself, as SIF, GraphML or JSON",
        ));
    }
    Ok(found)
}

/// Every way to cut a cell into a sender, a type and a receiver.
fn cuts(cell: &str) -> impl Iterator<Item = [&str; 3]> {
    cell.match_indices(" (").filter_map(|(at, opening)| {
        let (kind, target) = cell[at + opening.len()..].split_once(") ")?;
        Some([&cell[..at], kind, target])
    })
}

/// The sender, the type and the receiver. Names may hold brackets too, so the `stated` type helps.
pub(super) fn split<'a>(cell: &'a str, stated: Option<&str>) -> Result<[&'a str; 3]> {
    if let Some(kind) = stated
        && let Some((source, target)) = cell.split_once(&format!(" ({kind}) "))
    {
        let start = source.len() + " (".len();
        return Ok([source, &cell[start..start + kind.len()], target]);
    }
    let mut cuts = cuts(cell);
    match (cuts.next(), cuts.next()) {
        (Some(only), None) => Ok(only),
        _ => Err(Error::invalid(format!(
            "{} is not clearly an edge as Cytoscape names them, like \"a (pp) b\"",
            quote(cell)
        ))),
    }
}
