//! From the attributes of nodes to the colours that refinement starts with.

use std::collections::HashMap;
use std::hash::Hash;

use fiberlift_core::{Column, Graph, Partition, Reduced, Refinement, ValueType};
use fiberlift_io::{LoadedNetwork, counted, quote, suggest};

use crate::context::Run;
use crate::{Coloring, Error, Result};

/// ASCII's unit separator.
const BETWEEN_VALUES: &str = "\u{1f}";

impl Run<'_> {
    pub(super) fn start_colors(
        &mut self,
        loaded: &LoadedNetwork,
        coloring: &Coloring,
    ) -> Result<Option<Vec<u32>>> {
        let graph = &loaded.graph;
        let mut colors = coloring.start_colors.clone();
        if let Some(given) =
            colors.as_ref().filter(|given| given.len() as u64 != graph.node_count())
        {
            return Err(Error::refused(format!(
                "`start` has {}, but the network has {}",
                counted(given.len() as u64, "value"),
                counted(graph.node_count(), "node")
            )));
        }
        for name in coloring.start_columns() {
            let of_column = self.colors_of(graph, name)?;
            colors = Some(match colors {
                Some(earlier) => number(earlier.into_iter().zip(of_column)),
                None => of_column,
            });
        }
        Ok(colors)
    }

    fn colors_of(&mut self, graph: &Graph, name: &str) -> Result<Vec<u32>> {
        let nodes = 0..graph.node_count();
        let column = match node_column(graph, name) {
            Err(_) if name.eq_ignore_ascii_case("label") && graph.label(0).is_some() => {
                return Ok(number(nodes.map(|node| graph.label(node))));
            }
            found => found?,
        };
        let missing = graph.node_count() - column.values().count() as u64;
        if missing > 0 {
            self.note(format!(
                "{} is empty for {}, which is taken as one more colour",
                quote(name),
                counted(missing, "node")
            ));
        }
        if column.value_type() != ValueType::Real {
            return Ok(number(nodes.map(|node| column.get(node))));
        }
        if let Some([one, other]) = two_spellings(column) {
            self.warn(format!(
                "{} and {} in {} are one number, and so one colour; if they are codes, put a letter before them",
                quote(one),
                quote(other),
                quote(name)
            ));
        }
        Ok(number(nodes.map(|node| column.get(node).and_then(bits))))
    }
}

impl Coloring {
    /// The rows of the clusters that this colouring found, with their starting colours by value.
    pub(crate) fn reduce(&self, partition: &Partition, rules: &Refinement) -> Reduced {
        let graph = partition.graph();
        // A name that is no column was taken for the labels.
        let columns: Vec<_> =
            self.start_columns().map(|name| node_column(graph, name).ok()).collect();
        let spell = |node: u32| {
            let given = self.start_colors.as_ref().map(|colors| {
                let color = colors[node as usize];
                self.start_values.get(color as usize).cloned().unwrap_or_else(|| color.to_string())
            });
            let of_columns = columns.iter().map(|column| match column {
                Some(column) => plain_value(column, node.into()),
                None => graph.name(node.into()).into_owned(),
            });
            given.into_iter().chain(of_columns).collect::<Vec<_>>().join(BETWEEN_VALUES)
        };
        Reduced::of_partition(partition, rules, &spell)
    }
}

/// A cell, with one spelling for each number: `2` for `2.0` and `2e0`.
fn plain_value(column: &Column, node: u64) -> String {
    let text = column.get(node).unwrap_or_default();
    let number = bits(text).filter(|_| column.value_type() == ValueType::Real);
    number.map_or_else(|| text.into(), |bits| f64::from_bits(bits).to_string())
}

/// The attribute of the nodes that the user names.
pub(crate) fn node_column<'a>(graph: &'a Graph, name: &str) -> Result<&'a Column> {
    let columns = graph.node_attributes();
    let numbered = format!("column{name}");
    let is_named =
        |column: &&Column| column.name().eq_ignore_ascii_case(name) || column.name() == numbered;
    let found = columns.iter().filter(is_named).max_by_key(|column| column.name() == name);
    found.ok_or_else(|| no_such_column(name, columns))
}

fn no_such_column(name: &str, columns: &[Column]) -> Error {
    let hint = match columns {
        [] => "they have none, and those of an edge list come from its `node_table`".into(),
        _ => suggest(name, columns.iter().map(Column::name)),
    };
    Error::refused(format!("the nodes have no column or attribute {}; {hint}", quote(name)))
}

/// Equal numbers have equal bits, once zero has lost its sign.
fn bits(number: &str) -> Option<u64> {
    number.parse::<f64>().ok().map(|number| (number + 0.0).to_bits())
}

/// Two values that are one number, other than a whole one as an integer and as a float.
fn two_spellings(column: &Column) -> Option<[&str; 2]> {
    let mut spellings = HashMap::new();
    column.values().find_map(|value| {
        let first = *spellings.entry(bits(value)).or_insert(value);
        (first.trim_end_matches(".0") != value.trim_end_matches(".0")).then_some([first, value])
    })
}

/// Numbers the values in the order in which they first come.
fn number<T: Hash + Eq>(values: impl Iterator<Item = T>) -> Vec<u32> {
    let mut numbers = HashMap::new();
    let number = |value: T| {
        let fresh = numbers.len() as u32;
        *numbers.entry(value).or_insert(fresh)
    };
    values.map(number).collect()
}
