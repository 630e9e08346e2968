//! Edges drawn one by one, bent to pass other nodes and each other.

use std::collections::HashMap;
use std::f64::consts::TAU;

use fiberlift_core::Edge;

use crate::font::Font;
use crate::plot::Plot;
use crate::scene::{Curve, INK, Pen, Point, Shape, WHITE, line_color};

/// The line of each edge type, in turn.
pub(crate) const DASHES: [&[f64]; 5] =
    [&[], &[4.5, 2.5], &[1.2, 1.8], &[6.0, 2.0, 1.2, 2.0], &[10.0, 3.0]];
/// Past this many pairs of an edge and a node, edges are not steered round nodes.
const MOST_CHECKS: usize = 1_500_000;

pub(crate) fn draw(plot: &Plot, edges: &[Edge], font: &Font, shapes: &mut Vec<Shape>) {
    let radius = plot.radius;
    let crowding = (150.0 / edges.len() as f64).sqrt().min(1.0);
    let width = (radius / 9.0 * crowding.max(0.6)).clamp(0.4, 1.9);
    let head = if plot.network.is_directed() && radius >= 2.5 {
        (0.66 * radius).clamp(3.5, 13.0)
    } else {
        0.0
    };
    let mut router = Router::new(plot, edges);
    let mut counts = Vec::new();
    for edge in edges {
        let curve = router.route(edge);
        let color = line_color(plot.color(edge.source));
        let pen = Pen {
            color,
            opacity: (2.0 * crowding).clamp(0.2, 1.0),
            width,
            dashes: DASHES[edge.kind % DASHES.len()],
        };
        let [start, tip, end] =
            [(0.0, radius), (1.0, radius + width / 2.0), (1.0, radius + 0.75 * head)]
                .map(|(end, distance)| curve.time_at(end, distance));
        shapes.push(Shape::Line { curve: curve.piece(start, end), pen });
        if head > 0.0 {
            shapes.push(Shape::arrowhead(
                curve.at(tip),
                curve.at(tip) - curve.at(end),
                head,
                color,
            ));
        }
        if plot.network.is_quotient() && radius >= 7.0 {
            counts.push((curve, edge.count, color));
        }
    }
    let mut taken: Vec<Point> = Vec::new();
    let size = (0.6 * radius).clamp(7.0, 15.0);
    for (curve, count, color) in counts.into_iter().take(2000) {
        let text = count.to_string();
        let is_free = |at: &Point| taken.iter().all(|&other| (other - *at).length() > 1.7 * size);
        let at = [0.5, 0.6, 0.4, 0.68, 0.32]
            .map(|time| curve.at(time))
            .into_iter()
            .find(is_free)
            .unwrap_or(curve.at(0.5));
        taken.push(at);
        let radius = (font.width(&text, size) / 2.0 + 0.25 * size).max(0.72 * size);
        shapes.push(Shape::Disc {
            center: at,
            radius,
            fill: WHITE,
            outline: Some(Pen::solid(color, width / 2.0)),
        });
        shapes.push(Shape::Text { text, at, size, anchor: 0.5, color: INK });
    }
}

struct Router<'a> {
    plot: &'a Plot<'a>,
    /// For each pair of nodes: its number of edges, and the offsets that are taken.
    pairs: HashMap<(u64, u64), (usize, Vec<f64>)>,
    avoids_nodes: bool,
}

fn pair(edge: &Edge) -> (u64, u64) {
    (edge.source.min(edge.target), edge.source.max(edge.target))
}

impl<'a> Router<'a> {
    fn new(plot: &'a Plot, edges: &[Edge]) -> Self {
        let mut pairs: HashMap<_, (usize, _)> = HashMap::new();
        edges.iter().for_each(|edge| pairs.entry(pair(edge)).or_default().0 += 1);
        Self { plot, pairs, avoids_nodes: edges.len() * plot.nodes.len() <= MOST_CHECKS }
    }

    /// The curve from the centre of the source to that of the target.
    fn route(&mut self, edge: &Edge) -> Curve {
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
        let steps =
            (0..14 + 2 * (*count).min(40)).map(|step| (first + step as f64 / 2.0) * apart * inward);
        let free = steps.flat_map(|offset| [offset, -offset]).filter(|offset| {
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
