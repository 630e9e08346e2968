//! The way of each edge, bent to pass other nodes and other edges.

use std::collections::HashMap;
use std::f64::consts::TAU;

use fiberlift_core::Edge;

use crate::plot::Plot;
use crate::scene::{Curve, Point};

/// Past this many pairs of an edge and a node, edges are not steered round nodes.
const MOST_CHECKS: usize = 1_500_000;

pub(crate) struct Router<'a> {
    plot: &'a Plot<'a>,
    /// For each pair of nodes: its number of edges, and the offsets that are taken.
    pairs: HashMap<(u64, u64), (usize, Vec<f64>)>,
    avoids_nodes: bool,
}

fn pair(edge: &Edge) -> (u64, u64) {
    (edge.source.min(edge.target), edge.source.max(edge.target))
}

impl<'a> Router<'a> {
    pub(crate) fn new(plot: &'a Plot, edges: &[Edge]) -> Self {
        let mut pairs: HashMap<_, (usize, _)> = HashMap::new();
        edges.iter().for_each(|edge| pairs.entry(pair(edge)).or_default().0 += 1);
        Self { plot, pairs, avoids_nodes: edges.len() * plot.nodes.len() <= MOST_CHECKS }
    }

    /// The curve from the centre of the source to that of the target.
    pub(crate) fn route(&mut self, edge: &Edge) -> Curve {
        let (plot, (low, high)) = (self.plot, pair(edge));
        let (from, to) = (plot.point(low), plot.point(high));
        let (count, taken) = self.pairs.entry((low, high)).or_default();
        let reach = (to - from).length() / 2.0 + 8.0 * plot.radius;
        let is_near = |&&(node, at): &&(u64, Point)| {
            node != low && node != high && (at - from.towards(to, 0.5)).length() < reach
        };
        let others: Vec<Point> = if self.avoids_nodes {
            plot.nodes.iter().filter(is_near).map(|&(_, at)| at).collect()
        } else {
            Vec::new()
        };
        if low == high {
            taken.push(0.0);
            return self_loop(from, plot.radius, taken.len(), &others);
        }
        let apart = plot.radius * if plot.network.is_quotient() { 1.4 } else { 0.8 };
        // Bending towards the middle keeps a ring's outline clean.
        let inward = if (to - from).turned().dot(from + to) > 0.0 { -1.0 } else { 1.0 };
        let first = if *count % 2 == 0 { 0.5 } else { 0.0 };
        // On a full ring, chords bow inwards so that they reach their nodes from the open side.
        let is_full_ring = plot.is_ring() && plot.nodes.len() > 12;
        let bow = if is_full_ring {
            0.2 * (to - from).length() * (from + to).length() / (2.0 * from.length()) * inward
        } else {
            0.0
        };
        let steps =
            (0..14 + 2 * (*count).min(40)).map(|step| (first + step as f64 / 2.0) * apart * inward);
        let free = steps.flat_map(|offset| [bow + offset, bow - offset]).filter(|offset| {
            taken.iter().take(80).all(|other| (offset - other).abs() > 0.99 * apart)
        });
        let mut best = (f64::NEG_INFINITY, 0.0);
        for offset in free {
            let room = clearance(from, to, offset, &others) / plot.radius;
            if room > best.0 + 0.15 {
                best = (room, offset);
            }
            if best.0 > 1.35 {
                break;
            }
        }
        taken.push(best.1);
        if edge.source == low {
            Curve::arc(from, to, best.1)
        } else {
            Curve::arc(to, from, -best.1)
        }
    }
}

/// How near [`Curve::arc`] comes to any of `others`.
fn clearance(from: Point, to: Point, offset: f64, others: &[Point]) -> f64 {
    let (along, length) = ((to - from).unit(), (to - from).length());
    let distance = |&other: &Point| {
        let time = (other - from).dot(along) / length;
        let slope = 4.0 * offset * (1.0 - 2.0 * time) / length;
        let gap = (other - from).dot(along.turned()) - 4.0 * offset * time * (1.0 - time);
        if (0.0..1.0).contains(&time) {
            gap.abs() / (1.0 + slope * slope).sqrt()
        } else {
            f64::INFINITY
        }
    };
    others.iter().map(distance).fold(f64::INFINITY, f64::min)
}

/// The `number`th loop of a node, pointing outwards unless other nodes are in the way.
fn self_loop(center: Point, radius: f64, number: usize, others: &[Point]) -> Curve {
    let reach = radius * (2.6 + 0.9 * number.min(8) as f64);
    let score = |direction: &Point| {
        let tip = center + *direction * (0.6 * reach);
        others.iter().map(|&other| (other - tip).length() / radius).fold(2.5, f64::min)
            + 0.1 * direction.dot(center.unit())
    };
    let directions = (0..24).map(|step| Point::at_angle(TAU * f64::from(step) / 24.0));
    let direction = directions.max_by(|a, b| score(a).total_cmp(&score(b))).unwrap_or_default();
    let (out, side) = (center + direction * reach, direction.turned() * (0.75 * reach));
    Curve([center, out - side, out + side, center])
}
