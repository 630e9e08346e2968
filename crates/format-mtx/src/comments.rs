//! What the format has no place for goes into comments:
//!
//! ```text
//! % rows are receivers, columns are senders
//! % values count edges
//! % values are weights
//! % counts: 3 2 2
//! % nodes 1-10 cluster: sensor
//! % nodes 3-3 label: a name that goes
//! % + on
//! ```

use std::collections::VecDeque;
use std::io::Write;
use std::ops::Range;

use fiberlift_io::{Attributes, Error, Job, Loader, Result, Table, hide_controls, reveal_controls};

pub(crate) const RECEIVER_ROWS: &str = "% rows are receivers, columns are senders";
pub(crate) const SENDER_ROWS: &str = "% rows are senders, columns are receivers";
pub(crate) const COUNTED: &str = "% values count edges";
pub(crate) const WEIGHTED: &str = "% values are weights";
/// The counts of a weighted quotient's entries, in their order.
pub(crate) const COUNTS: &str = "% counts:";

/// The reference reader takes lines of up to 1,024 bytes.
const LONGEST_TEXT: usize = 900;

pub(crate) fn write_node_facts(job: &Job, out: &mut dyn Write) -> Result<()> {
    let network = job.network();
    let nodes = 0..network.node_count();
    let mut of_clusters = job.fields(Table::Nodes, &[], &[]);
    of_clusters.retain(|field| !field.is_key() && field.name != "label");
    for (_, run) in job.cluster_runs(nodes.clone()) {
        for field in &of_clusters {
            let mut text = String::new();
            job.node_cells(field, run.start..run.start + 1, |cell| text = cell.to_string());
            write_fact(out, &run, &field.name, &text)?;
        }
    }
    for (node, label) in nodes.map_while(|node| Some((node, network.label(node)?))) {
        write_fact(out, &(node..node + 1), "label", label)?;
    }
    Ok(())
}

fn write_fact(out: &mut dyn Write, nodes: &Range<u64>, key: &str, text: &str) -> Result<()> {
    write!(out, "% nodes {}-{} {key}: ", nodes.start + 1, nodes.end)?;
    let text = hide_controls(text, |_| false);
    let mut rest = &*text;
    while let Some(cut) = (LONGEST_TEXT..rest.len()).find(|&cut| rest.is_char_boundary(cut)) {
        write!(out, "{}\n% + ", &rest[..cut])?;
        rest = &rest[cut..];
    }
    Ok(writeln!(out, "{rest}")?)
}

/// What the comments of a file say.
#[derive(Default)]
pub(crate) struct Comments {
    pub(crate) has_sender_rows: Option<bool>,
    pub(crate) is_counted: bool,
    pub(crate) is_weighted: bool,
    pub(crate) counts: VecDeque<String>,
    /// The first and the last node from 1, the key and the text.
    facts: Vec<(u64, u64, String, String)>,
}

impl Comments {
    pub(crate) fn read(&mut self, line: &str, loader: &mut Loader) {
        match line {
            RECEIVER_ROWS | SENDER_ROWS => self.has_sender_rows = Some(line == SENDER_ROWS),
            COUNTED => self.is_counted = true,
            WEIGHTED => {
                self.is_weighted = true;
                loader.expect_total_weights();
            }
            _ if self.is_weighted && line.starts_with(COUNTS) => {
                self.counts.extend(line[COUNTS.len()..].split_whitespace().map(String::from))
            }
            _ => match (line.strip_prefix("% + "), self.facts.last_mut()) {
                (Some(more), Some((.., text))) => text.push_str(more),
                _ => match fact(line) {
                    Some(fact) => self.facts.push(fact),
                    None => loader.skip_lines(1),
                },
            },
        }
    }

    pub(crate) fn load(&self, nodes: u64, loader: &mut Loader) -> Result<()> {
        let (mut attributes, mut described) = (Attributes::default(), 0);
        for (first, last, key, text) in &self.facts {
            described += last.saturating_sub(*first).min(nodes) + 1;
            // A node has at most five facts.
            if *first == 0 || *last > nodes || described > 5 * nodes {
                return Err(Error::invalid(format!(
                    "the comment on nodes {first}-{last} does not fit a matrix of {nodes} rows"
                )));
            }
            attributes.clear();
            attributes.push(key, &reveal_controls(text));
            loader.describe_numbered((*first).min(nodes + 1) as u32..=*last as u32, &attributes)?;
        }
        Ok(())
    }
}

fn fact(line: &str) -> Option<(u64, u64, String, String)> {
    let (head, text) = line.strip_prefix("% nodes ")?.split_once(": ")?;
    let (nodes, key) = head.split_once(' ')?;
    let (first, last) = nodes.split_once('-')?;
    Some((first.parse().ok()?, last.parse().ok()?, key.into(), text.into()))
}
