//! How two colourings agree on the nodes that their networks share by name.

use std::cmp::Reverse;
use std::collections::HashMap;

use fiberlift_core::{Network, Partition, adjusted_rand_index, shared_sort};
use serde::Serialize;

use crate::Result;
use crate::context::Run;
use crate::memory::costs;
use crate::names::{Names, all_from_one};

/// How two colourings agree on the nodes that are in both networks. Other nodes count for nothing.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Agreement {
    /// The number of those nodes.
    pub nodes: u64,
    /// The adjusted Rand index: 1 for the same clusters, and about 0 for unrelated ones.
    pub adjusted_rand: f64,
    /// The fibers that have the same members in both, largest first.
    pub kept: Vec<FiberChange>,
    /// The fibers of `a` whose members are in several clusters of `b`.
    pub split: Vec<FiberChange>,
    /// The fibers of `b` whose members come from several clusters of `a`.
    pub merged: Vec<FiberChange>,
}

/// Two or more nodes that share a cluster on at least one side.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct FiberChange {
    /// Their clusters in `a`, from 0. Serialised, they count from 1 as files do.
    #[serde(serialize_with = "all_from_one")]
    pub a: Vec<u32>,
    /// Their clusters in `b`.
    #[serde(serialize_with = "all_from_one")]
    pub b: Vec<u32>,
    /// Their names.
    pub members: Vec<String>,
    /// Their numbers in `a`.
    #[serde(skip)]
    pub member_nodes: Vec<u32>,
}

/// A node of `a`, with its cluster on each side.
#[derive(Clone, Copy)]
struct Shared {
    node: u32,
    clusters: [u32; 2],
}

impl Agreement {
    pub(super) fn of([a, b]: [&Partition; 2], run: &Run) -> Result<Option<Self>> {
        let named = (2 * a.node_count() + b.node_count()) as usize;
        run.require_memory("matching the names", costs::naming(a.graph(), 0, named))?;
        let [names, names_of_b] = [a, b].map(|network| Names::of(network, false));
        let in_b: HashMap<_, _> =
            (0..b.node_count()).map(|node| (names_of_b.get(node), node)).collect();
        let shared = |node: u64| {
            let members = [a.member(node), b.member(*in_b.get(&names.get(node))?)];
            Some(Shared {
                node: node as u32,
                clusters: members.map(|member| member.cluster as u32),
            })
        };
        let mut shared: Vec<Shared> = (0..a.node_count()).filter_map(shared).collect();
        if shared.is_empty() {
            return Ok(None);
        }
        let [of_a, of_b] =
            [0, 1].map(|side| Vec::from_iter(shared.iter().map(|node| node.clusters[side])));

        let mut fibers_of = |side: usize| {
            shared.sort_by_key(|node| (node.clusters[side], node.node));
            let groups = shared.chunk_by(|one, other| one.clusters[side] == other.clusters[side]);
            let fibers = groups.filter(|group| group.len() > 1);
            let mut fibers: Vec<_> = fibers.map(|group| FiberChange::of(group, &names)).collect();
            shared_sort::by_key(&mut fibers, |fiber| Reverse(fiber.members.len()));
            fibers
        };
        let split = fibers_of(0).into_iter().filter(|fiber| fiber.b.len() > 1).collect::<Vec<_>>();
        let mut is_split = vec![false; a.sizes().len()];
        split.iter().for_each(|fiber| is_split[fiber.a[0] as usize] = true);
        let (merged, mut kept): (Vec<_>, Vec<_>) =
            fibers_of(1).into_iter().partition(|fiber| fiber.a.len() > 1);
        kept.retain(|fiber| !is_split[fiber.a[0] as usize]);
        let adjusted_rand = adjusted_rand_index(&of_a, &of_b);
        Ok(Some(Self { nodes: of_a.len() as u64, adjusted_rand, kept, split, merged }))
    }
}

impl FiberChange {
    fn of(group: &[Shared], names: &Names) -> Self {
        let [a, b] = [0, 1].map(|side| {
            let mut clusters: Vec<u32> = group.iter().map(|node| node.clusters[side]).collect();
            clusters.sort_unstable();
            clusters.dedup();
            clusters
        });
        let member_nodes: Vec<u32> = group.iter().map(|node| node.node).collect();
        let members = member_nodes.iter().map(|&node| names.get(node.into()).into()).collect();
        Self { a, b, members, member_nodes }
    }
}
