//! Writes TOML and JSON entry by entry, since a quotient may have millions.

use std::io::Write;

use fiberlift_core::Quotient;
use fiberlift_io::{Cell, Exporter, Job, Result};

use crate::document::VERSION;
use crate::{Json, Toml};

/// Up to this many clusters, a matrix is easier to read than a list of links.
const MOST_IN_MATRIX: usize = 16;

type Entry = Vec<(&'static str, String)>;

/// A string as both languages spell it. TOML also wants DEL escaped.
fn string(text: &str) -> String {
    serde_json::Value::from(text).to_string().replace('\x7F', "\\u007F")
}

fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(", "))
}

/// What one cluster receives, with the types added up: its counts, or its total weights.
pub(crate) fn matrix_row(quotient: &Quotient, cluster: usize, of_weights: bool) -> Vec<String> {
    let mut row = vec![None; quotient.cluster_count()];
    for link in quotient.links_into(cluster) {
        let amount = if of_weights { link.total_weight() } else { link.count as f64 };
        row[link.from] = Some(row[link.from].map_or(amount, |sum| sum + amount));
    }
    let spell = |sum: f64| if of_weights { Cell::Real(sum).to_string() } else { sum.to_string() };
    row.into_iter().map(|sum| spell(sum.unwrap_or(0.0))).collect()
}

fn direction(job: &Job) -> Entry {
    Vec::from_iter(
        job.network().quotient().is_directed().map(|directed| ("directed", directed.to_string())),
    )
}

/// The keys of the matrix form, if the quotient suits it. `indent` is that of a key.
fn matrix_form(job: &Job, indent: &str) -> Option<Entry> {
    let quotient = job.network().quotient();
    let clusters = 0..quotient.cluster_count();
    if clusters.len() > MOST_IN_MATRIX
        || job.is_typed()
        || clusters.clone().any(|cluster| quotient.color(cluster).is_some())
    {
        return None;
    }
    let matrix = |of_weights| {
        let row = |cluster| {
            format!("{indent}  {}", list(matrix_row(quotient, cluster, of_weights).into_iter()))
        };
        format!("[\n{}\n{indent}]", clusters.clone().map(row).collect::<Vec<_>>().join(",\n"))
    };
    let mut keys = vec![("matrix", matrix(false))];
    keys.extend(quotient.is_weighted().then(|| ("total_weights", matrix(true))));
    keys.push(("sizes", list(job.network().sizes().iter().map(u64::to_string))));
    keys.extend(
        quotient.names().map(|names| ("names", list(names.iter().map(|name| string(name))))),
    );
    Some(keys)
}

fn list_form<'a>(job: &Job<'a>) -> [(&'static str, Box<dyn Iterator<Item = Entry> + 'a>); 2] {
    let quotient = job.network().quotient();
    let clusters = job.network().sizes().iter().enumerate().map(|(cluster, size)| {
        let mut entry = vec![("name", string(&quotient.name(cluster))), ("size", size.to_string())];
        entry.extend(quotient.color(cluster).map(|color| ("color", string(&color.to_string()))));
        entry
    });
    let links = quotient.links().map(|link| {
        let mut entry = vec![
            ("from", string(&quotient.name(link.from))),
            ("to", string(&quotient.name(link.to))),
            ("count", link.count.to_string()),
        ];
        entry.extend(
            Some(quotient.edge_type(link.kind))
                .filter(|kind| !kind.is_empty())
                .map(|kind| ("type", string(kind))),
        );
        entry.extend(
            quotient
                .is_weighted()
                .then(|| ("total_weight", Cell::Real(link.total_weight()).to_string())),
        );
        entry
    });
    [("cluster", Box::new(clusters)), ("link", Box::new(links))]
}

impl Exporter for Toml {
    fn write(&self, job: &Job, out: &mut (dyn Write + Send)) -> Result<()> {
        let write_keys = |out: &mut dyn Write, keys: Entry| {
            keys.iter().try_for_each(|(key, value)| writeln!(out, "{key} = {value}"))
        };
        writeln!(out, "# {}\nversion = {VERSION}", job.provenance())?;
        write_keys(out, direction(job))?;
        if let Some(keys) = matrix_form(job, "") {
            writeln!(out, "# Rows are receivers, columns are senders.")?;
            return Ok(write_keys(out, keys)?);
        }
        for (name, entries) in list_form(job) {
            for entry in entries {
                writeln!(out, "\n[[{name}]]")?;
                write_keys(out, entry)?;
            }
        }
        Ok(())
    }
}

impl Exporter for Json {
    fn write(&self, job: &Job, out: &mut (dyn Write + Send)) -> Result<()> {
        write!(out, "{{\n  \"version\": {VERSION}")?;
        let matrix = matrix_form(job, "  ");
        for (key, value) in direction(job).iter().chain(matrix.iter().flatten()) {
            write!(out, ",\n  \"{key}\": {value}")?;
        }
        if matrix.is_some() {
            return Ok(writeln!(out, "\n}}")?);
        }
        for (name, entries) in list_form(job) {
            write!(out, ",\n  \"{name}\": [")?;
            for (index, entry) in entries.enumerate() {
                let pairs: Vec<String> =
                    entry.iter().map(|(key, value)| format!("\"{key}\": {value}")).collect();
                write!(out, "{}\n    {{{}}}", if index == 0 { "" } else { "," }, pairs.join(", "))?;
            }
            write!(out, "\n  ]")?;
        }
        Ok(writeln!(out, "\n}}")?)
    }
}
