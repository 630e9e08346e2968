//! Checks the edges of an expansion as they stream past, without keeping them.

use std::ops::Range;

use foldhash::HashMap;

use super::Verdict;
use super::checksum::{Checksum, type_hashes};
use super::counters::Counters;
use crate::model::weight::{TOLERANCE, Total};
use crate::{Link, Member, Network, Quotient};

/// A row of a table of edges.
#[derive(Clone, Copy, Debug)]
pub struct EdgeRow {
    /// The sender and the receiver, which must be nodes of the network.
    pub ends: [u64; 2],
    /// The clusters of the ends, where the row states them.
    pub clusters: [Option<usize>; 2],
    /// An index into [`Quotient::edge_types`], or 0 if there are none.
    pub kind: usize,
    /// 1 in a network without weights.
    pub weight: f64,
}

/// How the edges of each node are counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Counting {
    /// A node's edges follow each other, so one node is counted at a time.
    Directed,
    /// All nodes are counted at once, over all parts.
    Undirected,
    /// Not at all, since the other parts of an undirected network are not read.
    Never,
}

/// The audit of a table of edges, part by part.
pub struct Audit<'a> {
    /// Gives the cluster of each node. Its edges are never asked for.
    members: &'a dyn Network,
    quotient: &'a Quotient,
    links: Vec<Link>,
    types: Vec<u64>,
    counting: Counting,
    counters: Option<Counters>,
    part: PartSoFar,
}

#[derive(Default)]
struct PartSoFar {
    receivers: Range<u64>,
    checksum: Checksum,
    /// The node whose edges are passing, and what it has received over each of its links.
    receiver: Option<(u64, Member)>,
    received: Vec<Total>,
    /// The sender and the type of its latest edge.
    latest: Option<(u64, usize)>,
    /// The latest receiver of each cluster. A partitioned table is in order only within those.
    latest_receivers: HashMap<usize, u64>,
    is_out_of_order: bool,
    /// Whether some edge runs from a later node to an earlier one.
    has_falling_edge: bool,
    /// The first node whose edges ended short. That is a fault only if the rows are in order.
    shortfall: Option<Verdict>,
}

fn no(node: u64, fault: String) -> Verdict {
    Verdict::No { node: Some(node), reason: format!("node {} {fault}", node + 1) }
}

impl<'a> Audit<'a> {
    /// The memory that an audit takes for its nodes.
    pub fn bytes(quotient: &Quotient, sizes: &[u64], counting: Counting) -> u64 {
        if counting == Counting::Undirected { Counters::bytes(quotient, sizes) } else { 0 }
    }

    /// `members` is any network with the quotient and the clusters that are claimed.
    pub fn new(members: &'a dyn Network, counting: Counting) -> Self {
        let quotient = members.quotient();
        let is_undirected = counting == Counting::Undirected;
        Audit {
            members,
            quotient,
            links: quotient.links().collect(),
            types: type_hashes(quotient),
            counting,
            counters: is_undirected.then(|| Counters::new(quotient, members.sizes())),
            part: PartSoFar::default(),
        }
    }

    /// Starts the part that holds the edges of these nodes.
    pub fn begin_part(&mut self, receivers: Range<u64>) {
        self.part = PartSoFar { receivers, ..PartSoFar::default() };
    }

    /// Takes the next rows. It fails on a fault that no other row could mend.
    pub fn add(&mut self, rows: &[EdgeRow]) -> Result<(), Verdict> {
        rows.iter().try_for_each(|row| self.add_row(row))
    }

    #[inline]
    fn add_row(&mut self, row: &EdgeRow) -> Result<(), Verdict> {
        let [source, target] = row.ends;
        let receiver = match self.part.receiver {
            Some((node, member)) if node == target => member,
            _ => self.next_receiver(target)?,
        };
        if source == target {
            return Err(no(target, "receives an edge from itself, but should receive none".into()));
        }
        let previous = self.part.latest.replace((source, row.kind));
        if previous == Some((source, row.kind)) {
            let from = source + 1;
            let fault =
                format!("receives a repeated edge from node {from}, but should receive it once");
            return Err(no(target, fault));
        }
        self.part.is_out_of_order |= previous > Some((source, row.kind));
        self.part.has_falling_edge |= source > target;
        self.part.checksum.add_edge(row.ends, self.types[row.kind], row.weight);

        let sender = self.members.member(source);
        self.require_cluster(source, sender, row.clusters[0])?;
        self.require_cluster(target, receiver, row.clusters[1])?;
        self.count(target, receiver, sender.cluster, row)?;
        if self.counting == Counting::Undirected {
            self.count(source, sender, receiver.cluster, row)?;
        }
        Ok(())
    }

    fn next_receiver(&mut self, node: u64) -> Result<Member, Verdict> {
        if !self.part.receivers.contains(&node) {
            return Err(no(node, "has an edge here, but its edges belong to another part".into()));
        }
        self.close_receiver();
        let member = self.members.member(node);
        let previous = self.part.latest_receivers.insert(member.cluster, node);
        self.part.is_out_of_order |= previous >= Some(node);
        self.part.receiver = Some((node, member));
        self.part.latest = None;
        self.part.received.clear();
        self.part.received.resize(self.quotient.inputs.row(member.cluster).len(), Total::default());
        Ok(member)
    }

    fn close_receiver(&mut self) {
        let Some((node, member)) = self.part.receiver.take() else { return };
        if self.counting != Counting::Directed || self.part.shortfall.is_some() {
            return;
        }
        let links = &self.links[self.quotient.inputs.row(member.cluster)];
        self.part.shortfall = links.iter().zip(&self.part.received).find_map(|(link, total)| {
            if u64::from(total.count) != link.count {
                return Some(self.miscounted(node, link, total.count.into()));
            }
            let expected = Total::of(link.total_weight(), total.count);
            (!total.equals(&expected, TOLERANCE)).then(|| {
                let amounts = [total, &expected].map(|total| format!("{:?}", total.value()));
                let found = format!("a total weight of {}", amounts[0]);
                self.unbalanced(node, (link.from, link.kind), [&found, &amounts[1]])
            })
        });
    }

    #[inline]
    fn require_cluster(
        &self,
        node: u64,
        member: Member,
        stated: Option<usize>,
    ) -> Result<(), Verdict> {
        let Some(stated) = stated.filter(|&stated| stated != member.cluster) else { return Ok(()) };
        let [own, stated] = [member.cluster, stated].map(|cluster| self.quotient.name(cluster));
        Err(no(node, format!("is in cluster {own}, but an edge says that it is in {stated}")))
    }

    /// Counts an edge that a node has from a cluster.
    #[inline]
    fn count(
        &mut self,
        node: u64,
        member: Member,
        from: usize,
        row: &EdgeRow,
    ) -> Result<(), Verdict> {
        let Some(place) = self.quotient.place_of(from, member.cluster, row.kind) else {
            return Err(self.unbalanced(node, (from, row.kind), ["an edge", "none"]));
        };
        let link = &self.links[place];
        let total = || place - self.quotient.inputs.row(member.cluster).start;
        let so_far = match &self.counters {
            Some(counters) => counters.get(member, place),
            None => self.part.received[total()].count.into(),
        };
        if so_far == link.count {
            let amounts = [format!("more than {so_far}"), so_far.to_string()];
            return Err(self.unbalanced(node, (from, row.kind), [&amounts[0], &amounts[1]]));
        }
        // Undirected edges share a total equally, so each can be weighed by itself.
        if self.counting != Counting::Directed {
            let [found, expected] = [row.weight, link.mean_weight()];
            if !Total::of(found, 1).equals(&Total::of(expected, 1), TOLERANCE) {
                let amounts = [format!("an edge of weight {found:?}"), format!("{expected:?}")];
                return Err(self.unbalanced(node, (from, row.kind), [&amounts[0], &amounts[1]]));
            }
        }
        match &mut self.counters {
            Some(counters) => counters.increment(member, place),
            None => self.part.received[total()].add(row.weight, 1),
        }
        Ok(())
    }

    /// The checksum of the part's rows.
    pub fn end_part(&mut self) -> Result<Checksum, Verdict> {
        self.close_receiver();
        let shortfall = self.part.shortfall.take().filter(|_| !self.part.is_out_of_order);
        shortfall.map_or(Ok(self.part.checksum), Err)
    }

    /// Whether the rows of the part that has ended were in order, without which a repeated edge
    /// or a node with too few could pass.
    pub fn was_in_order(&self) -> bool {
        !self.part.is_out_of_order
    }

    /// Whether that part showed that it repeats no edge. Undirected edges that all run from their
    /// earlier end cannot be listed from both.
    pub fn was_simple(&self) -> bool {
        self.was_in_order() && (self.counting == Counting::Directed || !self.part.has_falling_edge)
    }

    /// Fails if some node of the directed part that has ended had no row, but should have.
    pub fn require_all_receivers(&self) -> Result<(), Verdict> {
        if self.counting != Counting::Directed {
            return Ok(());
        }
        let mut members: HashMap<usize, u64> = HashMap::default();
        for node in self.part.receivers.clone() {
            *members.entry(self.members.member(node).cluster).or_default() += 1;
        }
        let edges = members.iter().map(|(&cluster, size)| size * self.quotient.in_degree(cluster));
        let (found, expected) = (self.part.checksum.rows, edges.sum::<u64>());
        if found == expected {
            return Ok(());
        }
        let Range { start, end } = self.part.receivers;
        let reason = format!(
            "the nodes {} to {end} receive {found} edges, but should receive {expected}",
            start + 1
        );
        Err(Verdict::No { node: None, reason })
    }

    /// After all parts of an undirected network, fails if a node has too few edges.
    pub fn finish(self) -> Result<(), Verdict> {
        let Some(counters) = &self.counters else { return Ok(()) };
        for node in 0..self.members.node_count() {
            let member = self.members.member(node);
            for place in self.quotient.inputs.row(member.cluster) {
                let (link, found) = (&self.links[place], counters.get(member, place));
                if found != link.count {
                    return Err(self.miscounted(node, link, found));
                }
            }
        }
        Ok(())
    }

    fn miscounted(&self, node: u64, link: &Link, found: u64) -> Verdict {
        self.unbalanced(node, (link.from, link.kind), [&found.to_string(), &link.count.to_string()])
    }

    #[cold]
    fn unbalanced(&self, node: u64, (from, kind): (usize, usize), amounts: [&str; 2]) -> Verdict {
        let [own, from] = [self.members.member(node).cluster, from].map(|k| self.quotient.name(k));
        let of_type = match self.quotient.edge_type(kind) {
            "" => String::new(),
            name => format!(" of type {name:?}"),
        };
        let [found, expected] = amounts;
        let fault = format!(
            "of cluster {own} receives {found}{of_type} from cluster {from}, but should receive {expected}"
        );
        no(node, fault)
    }
}
