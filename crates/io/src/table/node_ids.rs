//! Which column of a node table holds the ids that the edges name.

use super::neo4j;
use super::profile::Profile;
use super::words::position;
use crate::{Loader, quote};

/// Names for that column, the most trusted first.
const IDS: [&str; 5] = ["id", "node", "nodeid", "name", "vertex"];
/// Another column replaces the usual one if the edges name this many times more of its cells.
const CLEAR_LEAD: usize = 10;

/// The column whose name says that it holds ids.
pub(super) fn named(names: &[impl AsRef<str>]) -> Option<usize> {
    // NodeXL starts with `Vertex`, and numbers its rows in a late column `ID`.
    let is_nodexl = position(names, "vertex") == Some(0) && position(names, "id") > Some(1);
    let by_word = || IDS.iter().find_map(|id| position(names, id));
    neo4j::id(names).or(is_nodexl.then_some(0)).or_else(by_word)
}

/// `first` is the column that holds the ids where no name says so.
pub(super) fn choose(
    names: &[String],
    rows: &[Vec<&str>],
    first: usize,
    loader: &mut Loader,
) -> usize {
    // The parts of one table must agree, whatever rows each happens to hold.
    let earlier = names.iter().position(|name| Some(name) == loader.node_key.as_ref());
    if let Some(column) = earlier {
        return column;
    }
    let usual = named(names).unwrap_or(first);
    let column = named_by_edges(names, rows, usual, loader).unwrap_or(usual);
    if !rows.is_empty() {
        loader.node_key = names.get(column).cloned();
    }
    column
}

/// The column whose cells the edges name, where they do not name those of the `usual` one.
fn named_by_edges(
    names: &[String],
    rows: &[Vec<&str>],
    usual: usize,
    loader: &mut Loader,
) -> Option<usize> {
    if !loader.has_any_name() || neo4j::id(names).is_some() {
        return None;
    }
    let hits = |column: &Profile| column.distinct.iter().filter(|id| loader.has_name(id)).count();
    let ids = Profile::of(rows, usual);
    if CLEAR_LEAD * hits(&ids) > rows.len() {
        return None;
    }
    let columns = Profile::of_all(rows, names.len());
    let rivals = columns.iter().enumerate().filter(|(index, column)| {
        *index != usual && column.holds_ids() && 2 * column.distinct.len() > rows.len()
    });
    let (best, column) = rivals.rev().max_by_key(|(_, column)| hits(column))?;
    let lead = hits(column);
    if lead == 0 || CLEAR_LEAD * (hits(&ids) + loader.count_integer_ends(&ids.cells)) > lead {
        return None;
    }
    let name = quote(&names[best]);
    loader.note(format!("the edges name their ends by the node table's column {name}"));
    if column.distinct.len() < rows.len() {
        loader.warn(format!("rows of the node table that share their {name} are read as one node"));
    }
    Some(best)
}
