use std::collections::HashMap;

use fiberlift_core::{Direction, Graph, Network, Partition, Refinement, SourceRule, ValueType};
use fiberlift_io::{LoadedNetwork, Reading, counted, quote, suggest};

use crate::context::Run;
use crate::{Error, NetworkInput, Result};

/// How a network is coloured. The default is the paper's minimum balanced colouring.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coloring {
    /// How nodes without inputs are coloured.
    pub sources: SourceRule,
    /// The attribute of the nodes whose values are the colours to refine.
    pub start: Option<String>,
    /// Stops after so many rounds.
    pub depth: Option<usize>,
    /// The edges that count.
    pub direction: Direction,
    /// Finds the clusters behind noise, in place of the exact ones.
    pub approximate: bool,
    /// The number of those, if it is known.
    pub clusters: Option<usize>,
}

pub(crate) fn require_approximate(approximate: bool, clusters: Option<usize>) -> Result<()> {
    if clusters.is_some() && !approximate {
        return Err(Error::refused(
            "`clusters` needs `approximate`: an exact colouring has as many as it has",
        ));
    }
    Ok(())
}

impl Coloring {
    pub(crate) fn require_supported(&self) -> Result<()> {
        require_approximate(self.approximate, self.clusters)?;
        let is_refined =
            self.start.is_some() || self.depth.is_some() || self.direction != Direction::In;
        Err(Error::refused(if self.approximate && self.sources != SourceRule::Merged {
            "`approximate` cannot tell which nodes have no inputs but for noise, so it does not combine with `sources`"
        } else if self.approximate && is_refined {
            "`approximate` is a search and no refinement, so it does not combine with `start`, `depth` or `direction`"
        } else {
            return Ok(());
        }))
    }
}

impl Run<'_> {
    /// Reads a network, and turns the colouring into the rules for its nodes.
    pub(crate) fn network_to_color(
        &mut self,
        input: NetworkInput,
        mut reading: Reading,
        coloring: &Coloring,
    ) -> Result<(LoadedNetwork, Refinement)> {
        reading.attributes |= coloring.start.is_some();
        let (mut loaded, mut rules) = (self.network(input, &reading)?, Refinement::default());
        loaded.clusters = None;
        (rules.sources, rules.depth, rules.direction) =
            (coloring.sources, coloring.depth, coloring.direction);
        rules.start =
            coloring.start.as_ref().map(|name| self.start(&loaded.graph, name)).transpose()?;
        Ok((loaded, rules))
    }

    fn start(&mut self, graph: &Graph, name: &str) -> Result<Vec<u32>> {
        let (columns, nodes) = (graph.node_attributes(), 0..graph.node_count());
        let numbered = format!("column{name}");
        let named = columns
            .iter()
            .filter(|column| column.name().eq_ignore_ascii_case(name) || column.name() == numbered);
        let values: Vec<Option<&str>> = match named.max_by_key(|column| column.name() == name) {
            Some(column) if column.value_type() == ValueType::Real => {
                let bits =
                    |value: &str| value.parse().ok().map(|number: f64| (number + 0.0).to_bits());
                return Ok(self.number(name, nodes.map(|node| column.get(node).and_then(bits))));
            }
            Some(column) => nodes.map(|node| column.get(node)).collect(),
            None if name.eq_ignore_ascii_case("label") && graph.label(0).is_some() => {
                nodes.map(|node| graph.label(node)).collect()
            }
            None => {
                let hint = match columns {
                    [] => "they have none, and those of an edge list come from its `node_table`"
                        .into(),
                    _ => suggest(name, columns.iter().map(|column| column.name())),
                };
                return Err(Error::refused(format!(
                    "the nodes have no column or attribute {}; {hint}",
                    quote(name)
                )));
            }
        };
        Ok(self.number(name, values.into_iter()))
    }

    fn number<T: std::hash::Hash + Eq>(
        &mut self,
        name: &str,
        values: impl Iterator<Item = Option<T>>,
    ) -> Vec<u32> {
        let (mut numbers, mut missing) = (HashMap::new(), 0);
        let number = |value: Option<T>| {
            missing += u64::from(value.is_none());
            let fresh = numbers.len() as u32;
            *numbers.entry(value).or_insert(fresh)
        };
        let colors = values.map(number).collect();
        if missing > 0 {
            self.note(format!(
                "{} is empty for {}, which is taken as one more colour",
                quote(name),
                counted(missing, "node")
            ));
        }
        colors
    }

    pub(crate) fn color(
        &mut self,
        graph: Graph,
        coloring: &Coloring,
        rules: &Refinement,
    ) -> Result<Partition> {
        if coloring.approximate {
            return self.approximate(graph, coloring.clusters);
        }
        let partition = graph.partition(rules, self.context.threads)?;
        if partition.is_stretched() {
            self.warn("a chain of near-equal total weights joins nodes whose own differ by far more than the tolerance; try a smaller `tolerance`, or `approximate`");
        }
        self.context.control.check()?;
        Ok(partition)
    }

    pub(crate) fn approximate(
        &mut self,
        graph: Graph,
        clusters: Option<usize>,
    ) -> Result<Partition> {
        let partition = graph.approximate(clusters, self.context.threads, &self.context.control)?;
        let supported = partition.supported_clusters();
        if supported != partition.sizes().len() {
            self.note(format!(
                "by itself, the search finds {}",
                counted(supported as u64, "cluster")
            ));
        }
        if let Some(estimate) = partition.estimate() {
            self.note(describe(estimate));
        }
        Ok(partition)
    }
}

/// Searches that agree less than this differ in more than the nodes at the clusters' borders.
const SURE_AGREEMENT: f64 = 0.9;

/// Which counts an estimate has, and how far its clusters can be trusted.
fn describe(estimate: &fiberlift_core::Estimate) -> String {
    let counts = if estimate.counts == fiberlift_core::EstimatedCounts::Corrected {
        "the network looks like an expansion under random noise, so the quotient's counts are corrected for it"
    } else {
        "random noise does not explain how the counts vary, so the quotient has rounded means, which describe the network as it is"
    };
    let Some(restarts) = estimate.restarts else {
        return format!("{counts}; the search is too costly to repeat, so it ran once");
    };
    let doubt = if restarts.agreement < SURE_AGREEMENT {
        ", so these clusters are one reading among several"
    } else {
        ""
    };
    format!(
        "{counts}; {} searches agree to {:.2} (adjusted Rand index){doubt}",
        restarts.runs, restarts.agreement
    )
}
