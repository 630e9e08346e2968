//! Random quotients that are minimal.
//!
//! A path leads through all clusters in a random order, and the other edges fall on random entries.
//! Along a path, the least difference between two clusters spreads to all others, so nearly every
//! draw is minimal; one that is not is drawn again. The path also makes the expansions connectable.

use crate::limits::{self, within};
use crate::support::interrupt::checkpoint_at;
use crate::support::random::{Purpose, Stream, Streams};
use crate::{Connectivity, Error, Quotient};

/// A mean in-degree that must be raised by more than this factor is no longer "about" the one asked.
const MOST_EXCESS: f64 = 1.25;
/// Even the smallest quotients are minimal in one draw of a few.
const DRAWS: u64 = 1000;

/// What a random quotient should be like.
#[derive(Clone, Copy, Debug)]
pub struct Invention {
    /// Its clusters.
    pub clusters: usize,
    /// The mean of its rows' sums.
    pub in_degree: f64,
    /// If not, it is symmetric.
    pub is_directed: bool,
    /// Whether it must have such an expansion.
    pub connected: Option<Connectivity>,
}

/// The entries that every draw has.
#[derive(Clone, Copy)]
struct Backbone {
    /// The clusters on the path.
    length: usize,
    is_closed: bool,
}

impl Invention {
    /// The sum of all entries of the quotient.
    pub fn total(&self) -> Result<u64, Error> {
        if within("clusters", self.clusters as u128, limits::CLUSTERS)? == 0 {
            return Err(Error::Empty("clusters"));
        }
        if !(self.in_degree >= 0.0 && self.in_degree.is_finite()) {
            return Err(Error::Unsupported("a mean in-degree is a number from 0 up"));
        }
        within("edges into one node", self.in_degree as u128, limits::IN_DEGREE / 2)?;
        let asked = self.in_degree * self.clusters as f64;
        let (least, reason) = self.least_total();
        if least as f64 > MOST_EXCESS * asked {
            let in_degree = least as f64 / self.clusters as f64;
            return Err(Error::NotInventable(format!(
                "{reason}, which takes a mean in-degree of {in_degree:.2}"
            )));
        }
        let total = (asked.round() as u128).max(least.into());
        within("inputs of all clusters together", total, limits::HELD)
    }

    /// The quotient, and one size for all its clusters at which it has such an expansion.
    pub fn draw(&self, seed: u64) -> Result<(Quotient, u64), Error> {
        let total = self.total()?;
        let streams = Streams::new(seed, Purpose::Invention);
        for draw in 0..DRAWS {
            let quotient = self.draw_any(total, &mut streams.get(draw))?;
            if quotient.merged_clusters().is_empty() {
                let size = self.size(&quotient, total);
                return Ok((
                    quotient.stating_direction((!self.is_directed).then_some(false)),
                    size,
                ));
            }
        }
        Err(Error::NotInventable(format!("none of {DRAWS} draws was minimal")))
    }

    fn is_strong(&self) -> bool {
        self.is_directed && self.connected == Some(Connectivity::Strong)
    }

    fn least_total(&self) -> (u64, &'static str) {
        let clusters = self.clusters as u64;
        match (self.is_directed, self.connected) {
            _ if clusters == 1 => (0, ""),
            _ if self.is_strong() => {
                (clusters + 1, "a cycle must pass through all clusters, and one must stand out")
            }
            (true, _) => (clusters - 1, "clusters without inputs merge, so all but one need some"),
            (false, Some(_)) => {
                (2 * clusters - 1, "a path must join all clusters, and one end must stand out")
            }
            (false, None) => (2 * clusters - 3, "the clusters are told apart along a path"),
        }
    }

    fn backbone(&self, total: u64) -> Backbone {
        // An undirected path needs one more edge, or its two halves would mirror each other.
        let is_short = !self.is_directed && total < 2 * self.clusters as u64 - 1;
        Backbone {
            length: self.clusters - usize::from(is_short && self.clusters > 1),
            is_closed: self.is_strong() && self.clusters > 1,
        }
    }

    fn draw_any(&self, total: u64, stream: &mut Stream) -> Result<Quotient, Error> {
        let Backbone { length, is_closed } = self.backbone(total);
        let mut order: Vec<usize> = (0..self.clusters).collect();
        stream.shuffle(&mut order);
        let mut path = order[..length].to_vec();
        path.extend(is_closed.then_some(order[0]));

        let mut builder = Quotient::builder(self.clusters);
        let mut add = |from: usize, to: usize| {
            builder.link(from, to, 1, "");
            if self.is_directed || from == to {
                return 1;
            }
            builder.link(to, from, 1, "");
            2
        };
        let mut placed: u64 = path.windows(2).map(|step| add(step[0], step[1])).sum();
        while placed < total {
            checkpoint_at(placed as usize / 2);
            let from = stream.index(self.clusters);
            let has_room_for_pair = self.is_directed || placed + 1 < total;
            let to = if has_room_for_pair { stream.index(self.clusters) } else { from };
            placed += add(from, to);
        }
        builder.build()
    }

    fn size(&self, quotient: &Quotient, total: u64) -> u64 {
        // With fewer edges than nodes, only the quotient itself is in one piece.
        if self.connected.is_some() && total < self.clusters as u64 {
            return 1;
        }
        let needed = quotient.links().map(|link| link.count + u64::from(link.from == link.to));
        // Clusters of single nodes would have no symmetry to show.
        let size = needed.fold(2, u64::max);
        // An odd count inside a cluster pairs its members off.
        if self.is_directed { size } else { size.next_multiple_of(2) }
    }
}
