//! From a file's arrays to nodes and edges.

use std::collections::HashMap;

use fiberlift_io::limits::IMPLIED;
use fiberlift_io::{Attributes, Error, Loader, Purpose, Result, parse_count, quote};

use crate::array::{Array, Entry, Values};
use crate::choose::{Role, choose};

pub(crate) fn load(arrays: &[Array], loader: &mut Loader) -> Result<()> {
    let beside = Beside(arrays);
    let is_quotient = loader.purpose() == Purpose::Quotient;
    let own =
        beside.is_ours().then(|| if is_quotient || beside.get("A").is_none() { "Q" } else { "A" });
    let (array, role) = choose(arrays, loader.reading().variable.as_deref().or(own), loader)?;
    let loaded = match role {
        Role::Scalar | Role::Matrix => load_matrix(array, &beside, loader),
        _ => load_list(array, role == Role::EdgesInRows, loader),
    };
    loaded.map_err(|error| if array.name.is_empty() { error } else { error.at(quote(&array.name)) })
}

/// The arrays that may say more of a matrix.
struct Beside<'a>(&'a [Array]);

impl Beside<'_> {
    fn get(&self, name: &str) -> Option<&Array> {
        self.0.iter().find(|array| array.name == name)
    }

    /// Told by its variables, so that it stays ours when MATLAB saves it again.
    fn is_ours(&self) -> bool {
        ["Q", "sizes", "directed"].iter().all(|name| self.get(name).is_some())
    }

    fn says(&self, flag: &str) -> Option<bool> {
        Some(!self.get(flag).filter(|_| self.is_ours())?.entries()?.is_empty())
    }

    fn vector(&self, name: &str, length: u64) -> Vec<String> {
        self.get(name)
            .filter(|array| array.is_vector_of(length))
            .map(Array::texts)
            .unwrap_or_default()
    }

    /// The one list of texts that has an entry for each row.
    fn only_texts(&self, length: u64) -> Option<&Array> {
        let mut lists = self.0.iter().filter(|array| {
            length > 1 && array.is_vector_of(length) && matches!(array.values, Values::Texts(_))
        });
        lists.next().filter(|_| lists.next().is_none())
    }
}

fn load_matrix(matrix: &Array, beside: &Beside, loader: &mut Loader) -> Result<()> {
    let is_ours = beside.is_ours() && ["A", "Q"].contains(&matrix.name.as_str());
    let is_network = loader.purpose() == Purpose::Network;
    let totals = beside.get("W").and_then(Array::entries).filter(|_| is_ours);
    let is_adjacency = is_ours && is_network && matrix.name == "A";
    let is_counted = is_adjacency && totals.is_none();
    let totals: Option<HashMap<_, _>> = totals
        .filter(|_| !is_network && matrix.name == "Q")
        .map(|totals| totals.iter().map(|&(row, column, total)| ((row, column), total)).collect());
    if totals.is_some() {
        loader.expect_total_weights();
    }
    let mut entries = matrix.entries().unwrap_or_default().to_vec();
    let missing = entries
        .iter()
        .find(|entry| entry.2.is_nan())
        .filter(|_| is_network && !loader.reading().weighted);
    if let Some((row, column, _)) = missing {
        loader.note(format!(
            "entries such as NaN in row {}, column {} are read as no edge",
            row + 1,
            column + 1
        ));
        entries.retain(|entry| !entry.2.is_nan());
    }
    if matrix.rows != matrix.columns {
        return load_oblong(matrix, &entries, beside, loader);
    }
    let directed =
        !(is_adjacency && beside.says("directed") == Some(false) && is_symmetric(&entries));
    loader.numbered_nodes(matrix.rows)?;
    loader.expect_matrix();
    if !directed {
        loader.expect_undirected();
        entries.retain(|&(row, column, _)| column <= row);
    } else if !is_ours && !is_symmetric(&entries) {
        loader.note_receiver_rows();
    }
    describe_nodes(matrix, beside, is_ours, loader)?;

    let is_plain = totals.is_none() && entries.iter().all(|entry| entry.2 == 1.0);
    let mut attributes = Attributes::default();
    for (row, column, value) in entries {
        let (source, target) = (column + 1, row + 1);
        let loaded = if is_plain {
            loader.numbered_edges(&[source], &[target], directed)
        } else if !value.is_finite() {
            Err(Error::invalid(format!("{value} is not a finite number")))
        } else if is_counted {
            parse_count(&value.to_string())
                .and_then(|count| loader.repeated_edge(source, target, directed, count))
        } else {
            attributes.clear();
            attributes.push(if totals.is_some() { "count" } else { "value" }, &value.to_string());
            if let Some(totals) = &totals {
                attributes.push("weight", &totals.get(&(row, column)).unwrap_or(&0.0).to_string());
            }
            loader.edge(&source.to_string(), &target.to_string(), directed, &attributes)
        };
        loaded.map_err(|error| error.at(format!("row {target}, column {source}")))?;
    }
    Ok(())
}

/// A matrix whose columns are one set of nodes, which sends to the other set in its rows.
fn load_oblong(
    matrix: &Array,
    entries: &[Entry],
    beside: &Beside,
    loader: &mut Loader,
) -> Result<()> {
    let nodes = matrix.rows + matrix.columns;
    if nodes > IMPLIED {
        return Err(fiberlift_core::Error::TooLarge { what: "nodes", limit: IMPLIED }.into());
    }
    loader.expect(nodes, 0)?;
    loader.expect_matrix();
    loader.note_receiver_rows();
    let id = |side: &str, index: u64| format!("{side} {}", index + 1);
    let mut attributes = Attributes::default();
    for (side, count) in [("row", matrix.rows), ("column", matrix.columns)] {
        let names = beside.only_texts(count);
        if let Some(names) = names {
            loader.note(format!("{} is read as the names of the {side}s", quote(&names.name)));
        }
        let mut labels = names.map(Array::texts).unwrap_or_default().into_iter();
        for index in 0..count {
            attributes.clear();
            labels.next().inspect(|label| attributes.push("label", label));
            loader.node(&id(side, index), &attributes)?;
        }
    }
    let ids = |side, count| (0..count).map(move |index| id(side, index));
    loader.expect_sides(ids("row", matrix.rows), ids("column", matrix.columns))?;
    let is_plain = !loader.reading().weighted && entries.iter().all(|entry| entry.2 == 1.0);
    for &(row, column, value) in entries {
        let [target, source] = [id("row", row.into()), id("column", column.into())];
        attributes.clear();
        if !is_plain {
            attributes.push("value", &value.to_string());
        }
        let loaded = loader.edge(&source, &target, true, &attributes);
        loaded.map_err(|error| error.at(format!("{target}, {source}")))?;
    }
    Ok(())
}

fn is_symmetric(entries: &[(u32, u32, f64)]) -> bool {
    let half = |is_upper: bool| {
        let half =
            entries.iter().filter(|(row, column, _)| row != column && (row < column) == is_upper);
        let mut cells: Vec<_> = half
            .map(|&(row, column, value)| (row.min(column), row.max(column), value.to_bits()))
            .collect();
        cells.sort_unstable();
        cells
    };
    half(true) == half(false)
}

fn describe_nodes(
    matrix: &Array,
    beside: &Beside,
    is_ours: bool,
    loader: &mut Loader,
) -> Result<()> {
    let nodes = matrix.rows;
    let labels = if is_ours {
        beside.vector(if matrix.name == "Q" { "names" } else { "labels" }, nodes)
    } else {
        let names = beside.only_texts(nodes);
        names.inspect(|names| {
            loader.note(format!("{} is read as the names of the rows", quote(&names.name)))
        });
        names.map(Array::texts).unwrap_or_default()
    };
    let mut facts = vec![("label", labels)];
    if loader.purpose() == Purpose::Quotient {
        facts.push(("cluster_size", beside.vector("sizes", nodes)));
        if beside.says("directed") == Some(false) {
            facts.push(("undirected", vec!["true".into()]));
        }
    } else if matrix.name != "Q" {
        let names = beside.get("names").filter(|_| is_ours).map(Array::texts).unwrap_or_default();
        let name_of = |number: String| {
            let name =
                number.parse::<usize>().ok().and_then(|number| names.get(number.checked_sub(1)?));
            name.cloned().unwrap_or(number)
        };
        facts
            .push(("cluster", beside.vector("clusters", nodes).into_iter().map(name_of).collect()));
    }
    let mut attributes = Attributes::default();
    for (key, values) in facts {
        for (node, value) in (1u64..).zip(values) {
            attributes.clear();
            attributes.push(key, &value);
            loader.describe(&node.to_string(), &attributes)?;
        }
    }
    Ok(())
}

fn load_list(list: &Array, is_in_rows: bool, loader: &mut Loader) -> Result<()> {
    let (texts, rows) = (list.texts(), list.rows as usize);
    let (edges, width) = if is_in_rows { (rows, list.columns) } else { (list.columns as usize, 2) };
    let cell = |edge: usize, field: usize| {
        &texts[if is_in_rows { field * rows + edge } else { edge * rows + field }]
    };
    let line = if is_in_rows { "row" } else { "column" };
    loader.note(format!("each {line} of the array is read as an edge, its sender first"));
    let mut attributes = Attributes::default();
    for edge in 0..edges {
        attributes.clear();
        if width > 2 {
            attributes.push("3", cell(edge, 2));
        }
        let loaded = loader.edge(cell(edge, 0), cell(edge, 1), true, &attributes);
        loaded.map_err(|error| error.at(format!("{line} {}", edge + 1)))?;
    }
    Ok(())
}
