//! What a reader has found out about nodes so far.

use std::ops::RangeInclusive;

use fiberlift_core::{Color, Labels};

use super::kept::Kept;
use super::keys::{UNDIRECTED_KEY, WEIGHTED_KEY};
use crate::{Attributes, Error, Interner, Loader, Purpose, Result, parse_count, quote};

/// What is said of nodes, by their codes, in the order in which it was said.
#[derive(Default)]
pub(super) struct NodeFacts {
    pub(super) declared: Vec<u32>,
    pub(super) labelled: Vec<u32>,
    pub(super) labels: Labels,
    pub(super) clusters: Vec<(u32, u32)>,
    pub(super) cluster_names: Interner,
    pub(super) sizes: Vec<(u32, u64)>,
    pub(super) colors: Vec<(u32, Color)>,
    pub(super) kept: Kept,
}

impl Loader<'_> {
    /// [Describes](Loader::describe) the nodes whose ids are these integers, below 2^31, alike.
    #[doc(hidden)]
    pub fn describe_numbered(
        &mut self,
        ids: RangeInclusive<u32>,
        attributes: &Attributes,
    ) -> Result<()> {
        let only_clusters =
            attributes.iter().all(|(key, _)| key == "cluster") && !self.keeps_attributes();
        let Some(cluster) = attributes.get("cluster").filter(|_| only_clusters && !ids.is_empty())
        else {
            return ids.into_iter().try_for_each(|id| self.describe(&id.to_string(), attributes));
        };
        let cluster = self.nodes.cluster_names.intern(cluster);
        self.nodes.clusters.extend(ids.map(|id| (id, cluster)));
        Ok(())
    }

    pub(super) fn add_facts(&mut self, code: u32, id: &str, attributes: &Attributes) -> Result<()> {
        if attributes.is_empty() {
            return Ok(());
        }
        if self.keeps_attributes() {
            self.nodes.kept.push(code, attributes);
        }
        let (is_quotient, nodes) = (self.purpose() == Purpose::Quotient, &mut self.nodes);
        if is_quotient {
            let says = |key| {
                attributes
                    .get(key)
                    .is_some_and(|said| said.eq_ignore_ascii_case("true") || said == "1")
            };
            self.is_of_undirected |= says(UNDIRECTED_KEY);
            self.is_weighted |= says(WEIGHTED_KEY);
        }
        if let Some(label) =
            attributes.get("label").or_else(|| attributes.get("name")).filter(|&label| label != id)
        {
            nodes.labelled.push(code);
            nodes.labels.push(label);
        }
        if let Some(cluster) = attributes.get("cluster").or_else(|| attributes.get("partition")) {
            nodes.clusters.push((code, nodes.cluster_names.intern(cluster)));
        }
        if let Some(color) = is_quotient.then(|| attributes.get("color")?.parse().ok()).flatten() {
            nodes.colors.push((code, color));
        }
        if let Some(size) = attributes.get("cluster_size").filter(|_| is_quotient) {
            let refuse =
                |error| Error::invalid(format!("the cluster_size of {}: {error}", quote(id)));
            nodes.sizes.push((code, parse_count(size).map_err(refuse)?));
        }
        Ok(())
    }
}
