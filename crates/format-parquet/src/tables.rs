//! The node and edge tables as Arrow arrays.

use std::collections::HashMap;
use std::fmt::Write;
use std::ops::Range;
use std::sync::Arc;

use arrow_array::builder::StringBuilder;
use arrow_array::{ArrayRef, Int64Array, StringArray};
use arrow_schema::{ArrowError, DataType, Field, Schema, SchemaRef};
use fiberlift_core::Edges;
use fiberlift_io::{Error, Job, Table};

pub(crate) const DIRECTED_KEY: &str = "fiberlift.directed";

pub(crate) fn metadata(job: &Job) -> Vec<(String, String)> {
    let always = [
        ("fiberlift.version", env!("CARGO_PKG_VERSION").into()),
        (DIRECTED_KEY, job.network().is_directed().to_string()),
    ];
    let seed = job.writing().seed.map(|seed| ("fiberlift.seed", seed.to_string()));
    always.into_iter().chain(seed).map(|(key, value)| (key.into(), value)).collect()
}

pub(crate) fn schema(job: &Job) -> SchemaRef {
    use DataType::{Int64, Utf8};
    let is_quotient = job.network().is_quotient();
    let columns = match job.table() {
        Table::Nodes => [
            ("id", Int64, true),
            ("label", Utf8, true),
            ("cluster", Utf8, true),
            ("cluster_size", Int64, is_quotient),
        ],
        Table::Edges => [
            ("src", Int64, true),
            ("dst", Int64, true),
            ("kind", Utf8, job.is_typed()),
            ("count", Int64, is_quotient),
        ],
    };
    let fields = columns
        .into_iter()
        .filter(|column| column.2)
        .map(|(name, kind, _)| Field::new(name, kind, false));
    Arc::new(Schema::new_with_metadata(
        fields.collect::<Vec<_>>(),
        HashMap::from_iter(metadata(job)),
    ))
}

fn integers(values: impl Iterator<Item = u64>) -> ArrayRef {
    Arc::new(Int64Array::from_iter_values(values.map(|value| value as i64)))
}

pub(crate) fn node_columns(job: &Job, nodes: Range<u64>) -> Vec<ArrayRef> {
    let network = job.network();
    let (mut labels, mut clusters, mut sizes) =
        (StringBuilder::new(), StringBuilder::new(), Vec::new());
    for node in nodes.clone() {
        let label = network.label(node).unwrap_or_else(|| {
            // The builder takes what is written as the start of its next value.
            let _ = write!(labels, "{}", node + 1);
            ""
        });
        labels.append_value(label);
    }
    for (cluster, run) in job.cluster_runs(nodes.clone()) {
        clusters.append_value_n(network.quotient().name(cluster), (run.end - run.start) as usize);
        sizes.push(network.sizes()[cluster]);
    }
    let mut columns = vec![
        integers(nodes.map(|node| node + 1)),
        Arc::new(labels.finish()),
        Arc::new(clusters.finish()),
    ];
    columns.extend(network.is_quotient().then(|| integers(sizes.into_iter())));
    columns
}

/// The columns `src` and `dst`.
pub(crate) fn end_columns(edges: &Edges) -> Vec<ArrayRef> {
    let mut targets = Vec::with_capacity(edges.sources().len());
    edges.by_node().for_each(|parents| {
        targets.resize(targets.len() + parents.sources.len(), parents.target as i64 + 1)
    });
    vec![
        integers(edges.sources().iter().map(|source| source + 1)),
        Arc::new(Int64Array::from(targets)),
    ]
}

/// The columns after `src` and `dst`.
pub(crate) fn attribute_columns(job: &Job, edges: &Edges) -> Vec<ArrayRef> {
    let quotient = job.network().quotient();
    let kinds = job.is_typed().then(|| {
        let kinds: Vec<&str> = edges.iter().map(|edge| quotient.edge_type(edge.kind)).collect();
        Arc::new(StringArray::from(kinds)) as ArrayRef
    });
    kinds
        .into_iter()
        .chain(job.network().is_quotient().then(|| integers(edges.iter().map(|edge| edge.count))))
        .collect()
}

/// Keeps an I/O error as one, so that a closed pipe or a full disk is recognised.
pub(crate) fn from_arrow(error: ArrowError) -> Error {
    match error {
        ArrowError::IoError(_, error) => error.into(),
        other => Error::invalid(other),
    }
}
