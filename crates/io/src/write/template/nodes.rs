//! Fills a [`Template`] with nodes.

use std::ops::Range;

use fiberlift_layout::is_dark;

use super::Slot;
use super::text::{Literal, Text};
use crate::{Job, Template};

#[derive(Clone, Copy, PartialEq)]
enum Own {
    Id,
    InputId,
    Label,
    X,
    Y,
    Down,
    Cluster,
    Size,
    Color,
    Ink,
    Emphasis,
}

const SLOTS: [(&str, Own); 11] = [
    ("id", Own::Id),
    ("input_id", Own::InputId),
    ("label", Own::Label),
    ("x", Own::X),
    ("y", Own::Y),
    ("-y", Own::Down),
    ("cluster", Own::Cluster),
    ("size", Own::Size),
    ("color", Own::Color),
    ("ink", Own::Ink),
    ("emphasis", Own::Emphasis),
];

/// Where clusters take turns, as in a shuffled network, the text of so many is kept.
const REMEMBERED: usize = 256;

/// The template with all filled in that the members of one cluster share.
#[derive(Default)]
struct Bound<'a> {
    pieces: Vec<(Literal, Slot<'a, Own>)>,
    /// The cluster, and the text after the last slot.
    end: Option<(usize, Literal)>,
}

pub(crate) struct NodeWriter<'a> {
    job: &'a Job<'a>,
    template: &'a Template,
    pieces: Vec<(String, Slot<'a, Own>)>,
    end: String,
}

impl<'a> NodeWriter<'a> {
    pub(crate) fn new(job: &'a Job, template: &'a Template) -> Self {
        let (pieces, end) = template.split(&SLOTS, job.network().node_attributes());
        Self { job, template, pieces, end }
    }

    pub(crate) fn fill(&self, nodes: Range<u64>, text: &mut Text) {
        let (network, template) = (self.job.network(), self.template);
        let is_placed = self
            .pieces
            .iter()
            .any(|(_, slot)| matches!(slot, Slot::Own(Own::X | Own::Y | Own::Down)));
        let layout = is_placed.then(|| self.job.layout());
        let mut remembered: Vec<Bound> = Vec::new();
        remembered.resize_with(REMEMBERED.min(network.sizes().len()), Bound::default);
        let mut merged = String::new();
        for (cluster, run) in self.job.own_cluster_runs(nodes) {
            let bound = &mut remembered[cluster % REMEMBERED];
            if bound.end.as_ref().is_none_or(|known| known.0 != cluster) {
                self.bind(cluster, &mut bound.pieces, &mut merged);
                bound.end = Some((cluster, Literal::new(&merged)));
            }
            let Bound { pieces, end: Some((_, end)) } = &*bound else { continue };
            for node in run {
                let [x, y] = layout.map_or([0; 2], |layout| layout.position(node));
                template.fill(pieces, node, text, |slot, text| match slot {
                    Own::X => text.push_signed(x),
                    Own::Y => text.push_signed(y),
                    Own::Down => text.push_signed(-y),
                    Own::Id => template.push_id(self.job.kept_id(node), node, text),
                    _ => match if slot == Own::Label {
                        network.label(node)
                    } else {
                        network.id(node)
                    } {
                        Some(name) => text.push((template.escape)(name).as_bytes()),
                        None => text.push_number(node + 1),
                    },
                });
                text.push_literal(end);
            }
        }
    }

    /// Fills in what all members of a cluster share. `merged` is left with the final text.
    fn bind(
        &self,
        cluster: usize,
        pieces: &mut Vec<(Literal, Slot<'a, Own>)>,
        merged: &mut String,
    ) {
        let network = self.job.network();
        let color = || self.job.layout().color(cluster);
        pieces.clear();
        merged.clear();
        for (before, slot) in &self.pieces {
            merged.push_str(before);
            match slot {
                Slot::Own(Own::Cluster) => {
                    *merged += &(self.template.escape)(&network.quotient().name(cluster))
                }
                Slot::Own(Own::Size) => *merged += &network.sizes()[cluster].to_string(),
                Slot::Own(Own::Emphasis) => {
                    *merged += &self.template.emphasis[usize::from(network.sizes()[cluster] > 1)]
                }
                Slot::Own(Own::Color) => *merged += &(self.template.spell_color)(color()),
                Slot::Own(Own::Ink) => *merged += if is_dark(color()) { "white" } else { "black" },
                _ => {
                    pieces.push((Literal::new(merged), *slot));
                    merged.clear();
                }
            }
        }
        merged.push_str(&self.end);
    }
}
