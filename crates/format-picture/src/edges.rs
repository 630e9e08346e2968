//! Edges drawn one by one, bent to pass other nodes and each other.

use std::collections::HashMap;
use std::f64::consts::TAU;

use fiberlift_core::Edge;

use crate::font::Font;
use crate::plot::Plot;
use crate::scene::{Curve, INK, Pen, Point, Shape, WHITE, line_color};
use crate::weights::{Scale, rounded};

/// The line of each edge type, in turn.
pub(crate) const DASHES: [&[f64]; 5] =
    [&[], &[4.5, 2.5], &[1.2, 1.8], &[6.0, 2.0, 1.2, 2.0], &[10.0, 3.0]];
/// Past this many pairs of an edge and a node, edges are not steered round nodes.
const MOST_CHECKS: usize = 1_500_000;
/// Past this many links, their counts would hide the drawing.
const MOST_COUNTED: usize = 400;

fn crowding(edges: &[Edge]) -> f64 {
    (40.0 / edges.len() as f64).sqrt().min(1.0)
}

pub(crate) fn line_width(plot: &Plot, edges: &[Edge]) -> f64 {
    (plot.radius / 9.0 * crowding(edges).max(0.6)).clamp(0.5, 1.9)
}

pub(crate) fn draw(plot: &Plot, edges: &[Edge], font: &Font, shapes: &mut Vec<Shape>) {
    let radius = plot.radius;
    let (crowding, width) = (crowding(edges), line_width(plot, edges));
    let head = if plot.network.is_directed() && radius >= 2.0 {
        (0.66 * radius).clamp(3.5, 13.0)
    } else {
        0.0
    };
    let mut router = Router::new(plot, edges);
    let curves: Vec<Curve> = edges.iter().map(|edge| router.route(edge)).collect();
    let (mut heads, scale) = (Vec::new(), Scale::of(plot, edges));
    let mut lines: Vec<_> = edges.iter().zip(&curves).collect();
    lines.sort_by_key(|(edge, _)| !plot.is_single(plot.owner(edge)));
    for (edge, curve) in lines {
        let color = line_color(plot.color(plot.owner(edge)));
        let pen = Pen {
            color,
            opacity: (5.0 * crowding).min(1.0),
            width,
            dashes: DASHES[edge.kind % DASHES.len()],
        };
        let [start, tip, end] =
            [(0.0, radius), (1.0, radius + width / 2.0), (1.0, radius + 0.75 * head)]
                .map(|(end, distance)| curve.time_at(end, distance));
        match &scale {
            Some(scale) => scale.line(edge.weight(), curve.piece(start, end), pen, shapes),
            None => shapes.push(Shape::Line { curve: curve.piece(start, end), pen }),
        }
        if head > 0.0 {
            heads.push(Shape::arrowhead(curve.at(tip), curve.at(tip) - curve.at(end), head, color));
        }
    }
    shapes.extend(heads);
    if plot.network.is_quotient() && radius >= 7.0 && edges.len() <= MOST_COUNTED {
        draw_counts(plot, edges, &curves, font, shapes);
    }
}

/// Each count, or total weight, stands near the middle of its edge, where it is clearest of other edges and counts.
fn draw_counts(
    plot: &Plot,
    edges: &[Edge],
    curves: &[Curve],
    font: &Font,
    shapes: &mut Vec<Shape>,
) {
    let size = (0.6 * plot.radius).clamp(7.0, 15.0);
    let outlines: Vec<Vec<Point>> = curves
        .iter()
        .map(|curve| (0..=60).map(|step| curve.at(f64::from(step) / 60.0)).collect())
        .collect();
    let mut taken: Vec<Point> = Vec::new();
    for (index, (edge, curve)) in edges.iter().zip(curves).enumerate() {
        let room = |at: &Point| {
            let lines = outlines
                .iter()
                .enumerate()
                .filter(|&(other, _)| other != index)
                .flat_map(|(_, points)| points);
            let to_lines = lines.map(|&point| (point - *at).length());
            to_lines
                .chain(taken.iter().map(|&other| (other - *at).length() - size))
                .fold(size, f64::min)
        };
        // Of equally clear places, the last counts.
        let places = [0.3, 0.7, 0.36, 0.64, 0.43, 0.57, 0.5]
            .map(|time| (room(&curve.at(time)), curve.at(time)));
        let (_, at) = places.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
        taken.push(at);
        let text = if plot.network.is_weighted() {
            rounded(edge.weight())
        } else {
            edge.count.to_string()
        };
        let radius = (font.width(&text, size) / 2.0 + 0.25 * size).max(0.72 * size);
        let outline = Some(Pen::solid(line_color(plot.color(edge.source)), size / 16.0));
        shapes.push(Shape::Disc { center: at, radius, fill: WHITE, outline });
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
