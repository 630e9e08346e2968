//! A colouring as one row for each cluster, which is all that its input trees depend on.

use std::borrow::Cow;

use crate::coloring::color_count;
use crate::coloring::laplacian::between_clusters;
use crate::coloring::rules::{is_autonomous, side_by_side};
use crate::model::inputs::Inputs;
use crate::model::weight::{TOLERANCE, Total, Totals, Weight};
use crate::{ColoredGraph, Direction, Partition, Quotient, Refinement, SourceRule};

/// What tells the edges of a row apart.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct EdgeClass {
    /// Whether these are the outputs, where both directions count.
    pub is_output: bool,
    pub edge_type: String,
}

/// The rows of a colouring's clusters, with types and starting colours by their values.
#[derive(Clone, Debug)]
pub struct Reduced {
    pub(super) rows: Inputs,
    /// What each number in `rows.kinds` stands for, ascending.
    pub(super) classes: Vec<EdgeClass>,
    /// The starting colour of each cluster; empty if there are none.
    pub(super) start: Vec<String>,
    pub(super) depth: Option<usize>,
    pub(super) is_laplacian: bool,
    /// Only with weights.
    pub(super) tolerance: Option<f64>,
}

impl Reduced {
    /// For a partition that was found by these rules. `start_of` spells a node's starting colour.
    /// A source that the rules set apart is known by its name.
    pub fn of_partition(
        partition: &Partition,
        rules: &Refinement,
        start_of: &dyn Fn(u32) -> String,
    ) -> Self {
        let (colored, graph) = (&partition.colored, partition.graph());
        let mut rows = graph.counted_rows(rules);
        let describe = |node: u32| {
            let is_apart = match rules.sources {
                SourceRule::Merged => false,
                _ if rows.row(node as usize).is_empty() => true,
                SourceRule::Distinct => false,
                SourceRule::Autonomous => {
                    rules.depth != Some(0) && is_autonomous(&rows, node as usize)
                }
            };
            let value = start_of(node);
            if is_apart { format!("{value}\0{}", graph.name(node.into())) } else { value }
        };
        let has_start = rules.start.is_some() || rules.sources != SourceRule::Merged;
        let members = if has_start { colored.first_members() } else { Vec::new() };
        let start = members.into_iter().map(describe).collect();

        let mut classes = classes_of(&graph.types, false);
        if graph.direction(rules) == Direction::Both {
            classes.truncate(color_count(&rows.kinds).max(1));
            classes.extend(classes_of(&graph.types, true));
            rows = Cow::Owned(side_by_side(&rows, &graph.stored.transposed()));
        }
        let rows = if graph.is_weighted() && rules.depth.is_some() {
            first_totals(colored, &rows)
        } else {
            colored.rows_of(&rows)
        };
        let tolerance = graph.is_weighted().then(|| graph.tolerance());
        Reduced { start, classes, ..Reduced::new(rows, rules, tolerance) }
    }

    /// For any expansion of a quotient, which need not be minimal. Of the rules, only the depth
    /// and `laplacian` count. Without a tolerance, the counts are taken and no weights.
    pub fn of_quotient(quotient: &Quotient, rules: &Refinement, tolerance: Option<f64>) -> Self {
        let quotient =
            if tolerance.is_some() { quotient.with_weights() } else { quotient.without_weights() };
        let classes = classes_of(quotient.edge_types(), false);
        Reduced { classes, ..Reduced::new(Inputs::clone(&quotient.inputs), rules, tolerance) }
    }

    /// The tolerance for totals where the user gives none.
    pub const USUAL_TOLERANCE: f64 = TOLERANCE;

    fn new(mut rows: Inputs, rules: &Refinement, tolerance: Option<f64>) -> Self {
        if rules.laplacian {
            rows = between_clusters(&rows);
        }
        if tolerance.is_some() {
            // Weights that cancel are as good as no link.
            rows = rows.filtered(|_, link| rows.weight(link) != 0.0);
        }
        Reduced {
            rows,
            classes: Vec::new(),
            start: Vec::new(),
            depth: rules.depth,
            is_laplacian: rules.laplacian,
            tolerance,
        }
    }

    pub(super) fn start_of(&self, cluster: usize) -> &str {
        self.start.get(cluster).map_or("", String::as_str)
    }
}

fn classes_of(types: &[String], is_output: bool) -> Vec<EdgeClass> {
    let unnamed = types.is_empty().then(String::new);
    let types = types.iter().cloned().chain(unnamed);
    types.map(|edge_type| EdgeClass { is_output, edge_type }).collect()
}

/// The totals of each cluster's first member. At a limited depth, the other members' differ.
fn first_totals(colored: &ColoredGraph, inputs: &Inputs) -> Inputs {
    let mut rows = Inputs::new();
    let mut totals = Totals::new();
    for member in colored.first_members() {
        inputs.totals(member as usize, colored.clusters(), &mut totals);
        totals.retain(|(_, total)| !total.equals(&Total::default(), colored.graph().tolerance()));
        for &((sender, kind), total) in &totals {
            rows.sources.push(sender);
            rows.kinds.push(kind);
            rows.weights.push(Weight(total.value()));
        }
        rows.end_row();
    }
    rows
}

/// The place of each value among the different ones, in ascending order.
pub(super) fn ranks<T: Ord + Clone>(values: &[T]) -> (Vec<u32>, Vec<T>) {
    let mut different = values.to_vec();
    different.sort_unstable();
    different.dedup();
    let rank = |value: &T| different.partition_point(|other| other < value) as u32;
    (values.iter().map(rank).collect(), different)
}
