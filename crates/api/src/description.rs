//! What pictures say of a network: its name, and how its clusters came about.

use std::path::Path;

use fiberlift_core::{
    Description, Direction, Graph, Network, Partition, Refinement, Repaired, SourceRule,
};
use fiberlift_io::{counted, quote};

use crate::Coloring;
use crate::context::Run;

/// A smaller tolerance only absorbs rounding errors, and is not worth a mention.
const NOTABLE_TOLERANCE: f64 = 1e-6;

/// The name of a file or a folder; empty for standard input.
pub(crate) fn name_of(path: &Path) -> String {
    let name = path.file_name().filter(|_| path != Path::new("-"));
    name.unwrap_or_default().to_string_lossy().into()
}

impl Run<'_> {
    pub(crate) fn describe_coloring(
        &self,
        network: &Partition,
        coloring: &Coloring,
        rules: &Refinement,
    ) -> Description {
        if coloring.approximate {
            let estimate = Description::of_estimate();
            let remark = format!("{}, {}", estimate.remark, distance_from_balance(network));
            return Description { name: self.input_name.clone(), remark, ..estimate };
        }
        let changes = changed_rules(network.graph(), coloring, rules).join(", ");
        let remark = match (changes.is_empty(), network.is_balanced()) {
            (true, _) => String::new(),
            (false, true) => format!("coloured {changes}"),
            (false, false) => format!("coloured {changes}; not balanced for inputs"),
        };
        let cluster_noun = if network.is_balanced() { "fiber" } else { "cluster" };
        Description { name: self.input_name.clone(), cluster_noun: cluster_noun.into(), remark }
    }

    pub(crate) fn describe_repair(&self, repaired: &Repaired, is_estimate: bool) -> Description {
        let cluster_noun =
            if is_estimate { Description::of_estimate().cluster_noun } else { "cluster".into() };
        let edits = repaired.added.sources.len() + repaired.removed.sources.len();
        let remark =
            format!("repaired by {} to balance its {cluster_noun}s", counted(edits as u64, "edit"));
        Description { name: self.input_name.clone(), cluster_noun, remark }
    }
}

/// `colored` describes the clusters alone.
pub(crate) fn of_rewiring(colored: Description, keeps_colors: bool) -> Description {
    let kept = if keeps_colors { "colouring" } else { "degrees" };
    let separator = if colored.remark.is_empty() { "" } else { "; " };
    let remark = format!("rewired, keeping its {kept}{separator}{}", colored.remark);
    Description { remark, ..colored }
}

/// The clusters that formed when `model` ran on `network`.
pub(crate) fn of_synchrony(network: &dyn Network, model: &str) -> Description {
    Description {
        name: network.description().map(|given| given.name.clone()).unwrap_or_default(),
        cluster_noun: "synchronous cluster".into(),
        remark: format!(
            "coloured by synchrony at the end of a run of {}",
            model.replace(char::is_control, " ")
        ),
    }
}

fn distance_from_balance(network: &Partition) -> String {
    match network.edits() {
        _ if network.is_balanced() => "exactly balanced".into(),
        0 => "balanced in their counts but not in their weights".into(),
        edits if network.is_directed() => format!("{} from balance", counted(edits, "edit")),
        edits => format!("at least {} from balance", counted(edits, "edit")),
    }
}

/// Each way in which the rules differ from those of the minimum balanced colouring.
fn changed_rules(graph: &Graph, coloring: &Coloring, rules: &Refinement) -> Vec<String> {
    let mut changes = Vec::new();
    match rules.direction {
        Direction::Out => changes.push("by outputs".into()),
        Direction::Both => changes.push("by inputs and outputs".into()),
        _ => {}
    }
    if graph.tolerance() >= NOTABLE_TOLERANCE {
        changes.push(format!("by total weights with a tolerance of {}", graph.tolerance()));
    } else if graph.is_weighted() {
        changes.push("by total weights".into());
    }
    if coloring.has_start() {
        let mut starts: Vec<String> = coloring.start_columns().map(|name| quote(name)).collect();
        starts.extend(coloring.start_colors.as_ref().map(|_| "given colours".into()));
        changes.push(format!("starting from {}", starts.join(" and ")));
    }
    changes.extend(rules.depth.map(|depth| format!("to depth {depth}")));
    match rules.sources {
        SourceRule::Distinct => changes.push("with distinct sources".into()),
        SourceRule::Autonomous => changes.push("with autonomous sources".into()),
        _ => {}
    }
    if rules.laplacian {
        changes.push("without the edges inside clusters".into());
    }
    changes
}
