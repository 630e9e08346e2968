//! `NODES EDGES [FORMAT [WEIGHTS]]`, then the neighbours of node 1, of node 2, and so on.

use std::ops::Range;

use fiberlift_io::{
    Attributes, Error, Importer, Loader, Match, Purpose, Result, Sample, Source, parse_count,
};

pub(crate) struct Metis;

impl Importer for Metis {
    fn recognize(&self, sample: &Sample) -> Result<Match> {
        let mut lists = Lists::default();
        let end = sample.text.rfind('\n').filter(|_| !sample.is_whole).unwrap_or(sample.text.len());
        let is_parsed = sample.text[..end].lines().all(|line| lists.line(line).is_ok());
        let Some(header) = lists.header.as_ref().filter(|_| is_parsed) else {
            return Ok(Match::No);
        };
        let fits = if sample.is_whole {
            // Lists of many lengths under a true count of lines are METIS even if it is broken.
            let is_broken = lists.widths.count_ones() > 2
                && lists.read == header.nodes
                && sample.purpose == Purpose::Network;
            is_broken || header.edges > 0 && lists.check().is_ok()
        } else {
            lists.one_sided().is_none()
                && (lists.widths.count_ones() > 1 || lists.arcs.iter().any(|arc| arc.0 > arc.1))
        };
        Ok(if fits { Match::Likely } else { Match::No })
    }

    fn read(&self, mut source: Source, loader: &mut Loader) -> Result<()> {
        loader.warn_of_unused_options("a METIS graph", &["encoding"]);
        let mut lists = Lists::default();
        source.each_line(|line| lists.line(line))?;
        loader.numbered_nodes(lists.check()?)?;
        loader.skip_lines(lists.comments);
        loader.expect_undirected();
        let mut attributes = Attributes::default();
        lists.arcs.iter().filter(|arc| arc.0 < arc.1).try_for_each(|(node, other, weight)| {
            attributes.clear();
            weight.inspect(|weight| attributes.push("weight", &weight.to_string()));
            loader.edge(&node.to_string(), &other.to_string(), false, &attributes)
        })
    }
}

struct Header {
    nodes: u64,
    edges: u64,
    /// The sizes and weights of a node, which stand before its neighbours.
    leading: usize,
    has_weights: bool,
}

impl Header {
    fn of(numbers: &[u64]) -> Option<Self> {
        let [nodes, edges, ref rest @ ..] = *numbers else { return None };
        let (format, weights) = (
            rest.first().map_or(0, |&format| format),
            // To METIS, a count of 0 means the usual one weight.
            rest.get(1).map_or(1, |&count| count.clamp(1, 1000)),
        );
        let [has_sizes, has_node_weights, has_weights] =
            [format / 100, format / 10 % 10, format % 10];
        (rest.len() <= 2 && has_sizes.max(has_node_weights).max(has_weights) <= 1).then(|| Self {
            nodes,
            edges,
            leading: (has_sizes + has_node_weights * weights) as usize,
            has_weights: has_weights == 1,
        })
    }
}

#[derive(Default)]
struct Lists {
    header: Option<Header>,
    read: u64,
    comments: u64,
    /// A bit for each length that a list has.
    widths: u64,
    /// Sorted by node and neighbour.
    arcs: Vec<(u64, u64, Option<u64>)>,
    /// Where the arcs of each node stand.
    lists: Vec<Range<usize>>,
}

impl Lists {
    fn line(&mut self, line: &str) -> Result<()> {
        if line.starts_with('%') {
            self.comments += 1;
            return Ok(());
        }
        let numbers = line.split_whitespace().map(parse_count).collect::<Result<Vec<_>>>()?;
        let header = match &self.header {
            Some(header) if self.read < header.nodes => header,
            _ if numbers.is_empty() => return Ok(()),
            Some(header) => {
                return Err(Error::invalid(format!(
                    "there are more lists than the {} nodes",
                    header.nodes
                )));
            }
            None => {
                self.header = Some(Header::of(&numbers).ok_or_else(no_header)?);
                return Ok(());
            }
        };
        self.read += 1;
        self.widths |= 1 << (numbers.len() % 64);
        let start = self.arcs.len();
        for entry in numbers
            .get(header.leading..)
            .unwrap_or_default()
            .chunks(1 + usize::from(header.has_weights))
        {
            if entry[0] == self.read || !(1..=header.nodes).contains(&entry[0]) {
                return Err(Error::invalid(format!(
                    "{} cannot be a neighbour of node {}",
                    entry[0], self.read
                )));
            }
            self.arcs.push((self.read, entry[0], entry.get(1).copied()));
        }
        self.arcs[start..].sort_unstable();
        self.lists.push(start..self.arcs.len());
        Ok(())
    }

    /// An arc without a reverse of its own. Going by node, each list is asked for in its order.
    fn one_sided(&self) -> Option<(u64, u64)> {
        let mut unanswered = self.lists.clone();
        for index in 0..unanswered.len() {
            for &(node, other, weight) in &self.arcs[unanswered[index].clone()] {
                let Some(list) = unanswered.get_mut(other as usize - 1) else { continue };
                match list.next().filter(|_| node < other).map(|place| self.arcs[place]) {
                    Some(reverse) if reverse == (other, node, weight) => {}
                    Some((_, earlier, _)) if earlier < node => return Some((other, earlier)),
                    _ => return Some((node, other)),
                }
            }
        }
        None
    }

    /// The number of nodes, if the lists agree with the header and with each other.
    fn check(&self) -> Result<u64> {
        let Header { nodes, edges, .. } = *self.header.as_ref().ok_or_else(no_header)?;
        // An editor may have trimmed the blank lines of the last nodes.
        let is_whole = self.arcs.iter().all(|arc| arc.1 <= self.read);
        match self.one_sided() {
            Some((node, other)) => Err(Error::invalid(format!(
                "in this METIS graph, node {node} lists {other}, which does not list it alike"
            ))),
            None if !is_whole || edges.checked_mul(2) != Some(self.arcs.len() as u64) => {
                Err(Error::invalid(format!(
                    "this METIS graph claims {nodes} nodes and {edges} edges, but has {} lists with {} entries",
                    self.read,
                    self.arcs.len()
                )))
            }
            None => Ok(nodes),
        }
    }
}

fn no_header() -> Error {
    Error::invalid("expected the numbers of nodes and edges")
}
