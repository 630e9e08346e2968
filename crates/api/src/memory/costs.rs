//! What each stage takes at its peak, beside what is held before it.
//!
//! These are measured peaks, rounded up. `xtask/interop/test_memory.py` holds every job's estimate
//! between its peak and a small multiple of it.

use fiberlift_core::{Direction, Graph, Refinement, SourceRule};
use fiberlift_io::Pending;

use super::Cost;
use crate::Coloring;

const fn cost(per_node: u64, per_edge: u64) -> Cost {
    Cost { per_node, per_edge }
}

pub(crate) const UNDIRECTED: Cost = cost(24, 32);
pub(crate) const CONNECTED: Cost = cost(56, 28);
pub(crate) const CONNECTED_UNDIRECTED: Cost = cost(40, 48);
pub(crate) const EVEN: Cost = cost(32, 72);
/// A second copy of an undirected expansion, with its nodes shuffled.
pub(crate) const RENAMED: Cost = cost(16, 16);
/// A random quotient by its clusters and the sum of its entries, and the check that it is minimal.
pub(crate) const INVENTING: Cost = cost(96, 80);
/// Edge types add a column to every copy of the edges.
pub(crate) const TYPED_EXPANSION: Cost = cost(0, 16);

/// Whoever reads an expansion holds all inputs of a node at once, as numbers and as text.
pub(crate) const INPUTS_OF_A_NODE: Cost = cost(0, 40);

/// One copy of a graph's edges, grouped by node.
fn rows(graph: &Graph) -> Cost {
    cost(4, 4) + cost(0, 4).when(graph.is_typed()) + cost(0, 8).when(graph.is_weighted())
}

/// The same with an undirected edge at both its ends.
fn inputs(graph: &Graph) -> Cost {
    rows(graph) * if graph.is_directed() { 1 } else { 2 }
}

/// What is announced, and then turning all that was collected into a graph.
pub(crate) fn reading(pending: &Pending) -> u64 {
    let collecting = cost(4, 8).of(pending.announced_nodes, pending.announced_edges);
    let grouping = cost(24, 8) + cost(0, 12).when(pending.is_weighted);
    let grouping = grouping.of(pending.nodes, pending.edges);
    collecting.saturating_add(grouping).saturating_add(pending.text_bytes.saturating_mul(2))
}

pub(crate) fn coloring(graph: &Graph, rules: &Refinement) -> u64 {
    let copies = match rules.direction {
        _ if !graph.is_directed() => 2,
        Direction::In => 0,
        Direction::Out => 1,
        _ => 4,
    };
    let own_types = (rows(graph) + cost(0, 12)).when(rules.sources == SourceRule::Autonomous);
    let refining = cost(56, 8) + inputs(graph) * 2 + cost(48, 0).when(graph.is_weighted());
    let evened = (inputs(graph) * 3 + cost(64, 16)).when(rules.laplacian);
    of(graph, evened + refining + rows(graph) * copies + own_types)
}

pub(crate) fn approximating(graph: &Graph) -> u64 {
    of(graph, cost(200, 16) + inputs(graph) * 4)
}

/// Deriving the quotient, which has at most a link for each edge of a cluster's first member.
pub(crate) fn quotient(graph: &Graph, clusters: usize) -> u64 {
    let share = clusters as f64 / graph.node_count() as f64;
    let links = of(graph, cost(64, 8) + inputs(graph) * 2) as f64 * share;
    links as u64 + of(graph, (inputs(graph) * 2).when(!graph.is_directed()))
}

/// The rows of the clusters, and ordering or comparing them.
pub(crate) fn structure(graph: &Graph, clusters: usize) -> u64 {
    3 * quotient(graph, clusters)
}

/// So many colourings of so many nodes, and as a table or as JSON.
pub(crate) fn patterns(patterns: usize, nodes: usize, are_reported: bool) -> u64 {
    cost(if are_reported { 28 } else { 8 }, 0).of(nodes as u64, 0).saturating_mul(patterns as u64)
}

/// Finding members, regulators and building blocks, beside the quotient.
pub(crate) fn fibers(graph: &Graph) -> u64 {
    of(graph, cost(48, 4) + inputs(graph))
}

/// The names of so many members and regulators, in the report and as a table or as JSON.
pub(crate) fn naming(graph: &Graph, fibers: usize, names: usize) -> u64 {
    let mean_name = graph.text_bytes() / graph.node_count();
    400 * fibers as u64 + (72 + 3 * mean_name.min(200)) * names as u64
}

/// So many rewirings side by side, each of which is then coloured.
pub(crate) fn null_model(graph: &Graph, how: &Coloring, rules: &Refinement, at_once: u64) -> u64 {
    let finding = if how.approximate { approximating(graph) } else { coloring(graph, rules) };
    let listing = quotient(graph, graph.node_count() as usize) + fibers(graph);
    rewiring(graph) + at_once * (rewiring(graph) / 2).max(finding).max(listing)
}

/// Sorting the edges into blocks, and one draw.
pub(crate) fn rewiring(graph: &Graph) -> u64 {
    let slots = cost(0, 64) * if graph.is_directed() { 1 } else { 2 };
    of(graph, cost(16, 0) + slots + rows(graph) * 3) + graph.text_bytes() * 2
}

/// Counting the blocks of a repair.
pub(crate) fn planning_repair(graph: &Graph, clusters: usize) -> u64 {
    let blocks = graph.edge_count().min((clusters as u64).saturating_pow(2));
    of(graph, cost(24, 0)) + cost(0, 128).of(0, blocks)
}

/// Making the edits, for a result of so many edges.
pub(crate) fn repairing(nodes: u64, edges_before: u64, edges_after: u64, text_bytes: u64) -> u64 {
    cost(32, 32).of(nodes, edges_before.max(edges_after)).saturating_add(text_bytes * 2)
}

/// Colouring, beside the edges as the comparison holds them.
pub(crate) fn verifying(graph: &Graph, rules: &Refinement) -> u64 {
    coloring(graph, rules) + of(graph, inputs(graph) * 2)
}

fn of(graph: &Graph, cost: Cost) -> u64 {
    cost.of(graph.node_count(), graph.edge_count())
}
