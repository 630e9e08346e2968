//! One fiber with its regulators, cut out of its network.

use std::borrow::Cow;
use std::f64::consts::TAU;
use std::ops::Range;

use foldhash::HashMap;

use crate::model::inputs::Inputs;
use crate::model::network::delegate;
use crate::{Description, Edges, Fiber, Member, Network, Partition, Quotient};

/// More members than these stand on a ring, in place of a row.
const LONGEST_ROW: usize = 10;
/// The gap between neighbours, which leaves room for names.
const GAP: f64 = 1.3;

/// The regulators of a fiber, then its members, and the edges that the members receive from both.
pub struct Excerpt<'a> {
    whole: &'a Partition,
    names: Vec<Cow<'a, str>>,
    members: Vec<Member>,
    regulators: usize,
    rows: Inputs,
}

impl<'a> Excerpt<'a> {
    /// For a fiber of this network.
    pub fn new(whole: &'a Partition, fiber: &Fiber) -> Self {
        let nodes: Vec<u32> = fiber.regulators.iter().chain(&fiber.members).copied().collect();
        let places: HashMap<u32, u32> = nodes.iter().copied().zip(0..).collect();
        let regulators = fiber.regulators.len();
        let inputs = whole.graph().inputs();
        let mut rows = Inputs::new();
        for (place, &node) in nodes.iter().enumerate() {
            for edge in inputs.row(node as usize).filter(|_| place >= regulators) {
                let Some(&source) = places.get(&inputs.sources[edge]) else { continue };
                // An undirected edge between two members is among the inputs of both.
                if whole.is_directed() || source as usize <= place {
                    rows.sources.push(source);
                    rows.kinds.extend(inputs.kinds.get(edge));
                    rows.weights.extend(inputs.weights.get(edge));
                }
            }
            rows.end_row();
        }
        let mut earlier = HashMap::<usize, u64>::default();
        let member = |&node: &u32| {
            let cluster = whole.member(node.into()).cluster;
            let count = earlier.entry(cluster).or_default();
            Member { cluster, rank: std::mem::replace(count, *count + 1) }
        };
        Excerpt {
            whole,
            names: nodes.iter().map(|&node| whole.graph().name(node.into())).collect(),
            members: nodes.iter().map(member).collect(),
            regulators,
            rows: rows.sorted(1),
        }
    }
}

impl Network for Excerpt<'_> {
    delegate! { whole:
        quotient() -> &Quotient;
        sizes() -> &[u64];
        is_directed() -> bool;
        is_weighted() -> bool;
        has_quotient() -> bool;
        description() -> Option<&Description>;
    }

    fn node_count(&self) -> u64 {
        self.names.len() as u64
    }

    fn edges_before(&self, node: u64) -> u64 {
        self.rows.starts[node.min(self.node_count()) as usize].into()
    }

    fn edges(&self, nodes: Range<u64>, edges: &mut Edges) {
        edges.copy_rows(&self.rows, nodes);
    }

    fn member(&self, node: u64) -> Member {
        self.members.get(node as usize).copied().unwrap_or_default()
    }

    fn label(&self, node: u64) -> Option<&str> {
        self.names.get(node as usize).map(AsRef::as_ref)
    }

    /// The regulators stand in a row above the members, or on a ring inside theirs.
    fn position(&self, node: u64) -> Option<[f64; 2]> {
        let (regulators, members) = (self.regulators, self.names.len() - self.regulators);
        let is_member = node as usize >= regulators;
        let (place, count) = if is_member {
            (node as usize - regulators, members)
        } else {
            (node as usize, regulators)
        };
        let longest = members.max(regulators);
        if longest <= LONGEST_ROW {
            let height = if is_member { 0.0 } else { 1.5 + longest as f64 / 4.0 };
            return Some([GAP * (place as f64 - (count - 1) as f64 / 2.0), height]);
        }
        let radius_for = |nodes: usize| if nodes > 1 { (nodes as f64 / TAU).max(0.8) } else { 0.0 };
        let inner = radius_for(regulators);
        let radius = if is_member { radius_for(members).max(inner + 2.0) } else { inner };
        let (sine, cosine) = libm::sincos(TAU * (place as f64 + 0.5) / count as f64);
        Some([radius * sine, radius * cosine])
    }
}
