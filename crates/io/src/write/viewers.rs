//! What the formats for Gephi, Cytoscape and Graphviz add to a network that was read.

use std::collections::HashMap;

use fiberlift_core::{Column, Network};

use crate::{Field, Job, Table};

const FIBER_SIZE: &str = "fiber_size";
/// What the sizes at which we draw nodes are called when our files are read.
const DRAWN_SIZES: [&str; 5] = ["size", "viz_size", "width", "height", "fontsize"];

impl<'a> Job<'a> {
    fn has_fibers(&self) -> bool {
        self.layout().highlights_fibers() && !self.network().is_quotient()
    }

    /// Whether there are both fibers and single nodes, to be told apart by their sizes.
    #[doc(hidden)]
    pub fn emphasizes_fibers(&self) -> bool {
        let sizes = self.network().sizes();
        self.has_fibers() && sizes.contains(&1) && sizes.iter().any(|&size| size > 1)
    }

    /// As [`Job::fields`], and the nodes of a network that was read have `fiber_size`. It replaces
    /// the sizes that an earlier run wrote, which would otherwise pile up.
    #[doc(hidden)]
    pub fn viewer_fields(
        &self,
        table: Table,
        spellings: &[(&str, &str)],
        taken: &[&str],
    ) -> Vec<Field<'a>> {
        if table == Table::Edges || !self.has_fibers() {
            return self.fields(table, spellings, taken);
        }
        let outdated = earlier_sizes(self.network());
        let mut taken = [taken, &[FIBER_SIZE]].concat();
        taken.retain(|name| !outdated.contains(name));
        let mut fields = self.fields(table, spellings, &taken);
        fields.retain(|field| field.column().is_none_or(|own| !outdated.contains(&own.name())));
        let ours = fields.iter().take_while(|field| !field.is_attribute()).count();
        fields.insert(ours, Field::cluster_size(FIBER_SIZE));
        fields
    }

    /// The provenance, and how the clusters came about if they are not the usual ones.
    #[doc(hidden)]
    pub fn provenance_with_remark(&self) -> String {
        let remark = self.network().remark().map(|remark| format!("; {remark}"));
        self.provenance() + &remark.unwrap_or_default()
    }
}

/// The names of the columns that follow wholly from the clusters in the network's file.
fn earlier_sizes(network: &dyn Network) -> Vec<&'static str> {
    let columns = network.node_attributes();
    let nodes = 0..network.node_count();
    let named = |name: &str| columns.iter().find(|column| column.name() == name);
    let Some(stated) = named(FIBER_SIZE) else { return Vec::new() };
    let size_of = |node| stated.get(node).and_then(|size| size.parse::<f64>().ok());
    let counts_its_groups = |groups: &Column| {
        let mut sizes = HashMap::<_, f64>::new();
        nodes.clone().for_each(|node| *sizes.entry(groups.get(node)).or_default() += 1.0);
        nodes.clone().all(|node| size_of(node) == Some(sizes[&groups.get(node)]))
    };
    let clusters = ["cluster", "Partition", "input_cluster"];
    if !clusters.into_iter().filter_map(named).any(counts_its_groups) {
        return Vec::new();
    }
    // We give one size to all members of fibers or to all single nodes, and none to the others.
    let is_ours = |name: &&str| {
        let Some(column) = named(name) else { return false };
        let first = column.values().next();
        [true, false].into_iter().any(|is_for_fibers| {
            let expected = |node| first.filter(|_| (size_of(node) > Some(1.0)) == is_for_fibers);
            nodes.clone().all(|node| column.get(node) == expected(node))
        })
    };
    DRAWN_SIZES.into_iter().filter(is_ours).chain([FIBER_SIZE]).collect()
}
