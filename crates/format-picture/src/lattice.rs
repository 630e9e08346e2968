//! Patterns of synchrony as small rings, each below those that it refines.

use std::f64::consts::{FRAC_PI_2, TAU};

use fiberlift_core::shared_sort;
use fiberlift_io::{Lattice, counted};
use fiberlift_layout::Highlights;

use crate::font::{Font, shown};
use crate::page::Figure;
use crate::scene::{GREY, GRID, INK, Pen, Point, Shape, WHITE, mix};
use crate::style::TEXT;

/// The radius of the disc that holds a pattern, on a screen and at least.
const RADII: [f64; 2] = [44.0, 26.0];
/// The distances of neighbours in a row, and of rows, in radii.
const STRIDE: Point = Point { x: 2.45, y: 3.1 };
const LONGEST_ROW: usize = 10;
/// The ring of the key, which names the nodes, is so many times as large as the others.
const KEY: f64 = 1.6;

pub(crate) fn figure(lattice: &Lattice, room: Option<f64>, font: &Font) -> Figure {
    let levels: Vec<_> = lattice.patterns.chunk_by(|a, b| a.0 == b.0).collect();
    let name = |clusters: usize| counted(clusters as u64, "cluster");
    let names = levels.iter().map(|level| font.width(&name(level[0].0), TEXT) + TEXT);
    let room = room.map(|room| room - names.fold(0.0, f64::max));
    let fitting = room.map_or(LONGEST_ROW, |room| (room / (STRIDE.x * RADII[1])) as usize);
    let per_row = levels.iter().map(|level| level.len()).fold(1, usize::max).min(fitting.max(1));
    let radius = room.map_or(RADII[0], |room| RADII[0].min(room / (STRIDE.x * per_row as f64)));

    let mut shapes = Vec::new();
    let mut centers = vec![Point::default(); lattice.patterns.len()];
    let (mut first, mut top) = (0, 0.0);
    for level in levels {
        // A pattern stands near those above it, which spares crossings.
        let below = |pattern: usize| {
            let covers = lattice.covers.iter().filter(|cover| cover[1] == pattern);
            let above: Vec<f64> = covers.map(|cover| centers[cover[0]].x).collect();
            above.iter().sum::<f64>() / above.len().max(1) as f64
        };
        let mut order: Vec<usize> = (first..first + level.len()).collect();
        shared_sort::by(&mut order, |&a, &b| below(a).total_cmp(&below(b)));
        let left = -STRIDE.x * radius * per_row as f64 / 2.0 - TEXT / 2.0;
        shapes.push(Shape::text(name(level[0].0), Point::new(left, top), 1.0, TEXT, GREY));
        for row in order.chunks(per_row) {
            for (place, &pattern) in row.iter().enumerate() {
                let from_middle = place as f64 - (row.len() - 1) as f64 / 2.0;
                centers[pattern] = Point::new(STRIDE.x * radius * from_middle, top);
            }
            top += STRIDE.y * radius;
        }
        first += level.len();
    }

    let pen = Pen { opacity: 0.55, ..Pen::solid(GREY, 0.9) };
    for &[upper, lower] in &lattice.covers {
        let to_rim = Point::new(0.0, radius);
        shapes.push(Shape::straight(centers[upper] + to_rim, centers[lower] - to_rim, pen));
    }
    for (index, ((_, clusters), &center)) in lattice.patterns.iter().zip(&centers).enumerate() {
        shapes.push(Shape::Disc {
            center,
            radius,
            fill: WHITE,
            outline: Some(Pen::solid(mix(GRID, INK, 0.2), 1.0)),
        });
        Ring { lattice, center, radius: 0.74 * radius }.draw(clusters, &mut shapes);
        let corner = if clusters.is_empty() { 0.0 } else { radius };
        let at = center - Point::new(0.95 * corner, 0.9 * corner);
        shapes.push(Shape::text((index + 1).to_string(), at, 0.5, TEXT, INK));
    }
    if !lattice.names.is_empty() && !lattice.patterns.is_empty() {
        // Each name needs a line's height along the ring.
        let radius = (KEY * radius).max(1.4 * TEXT * lattice.names.len() as f64 / TAU);
        let center = Point::new(0.0, top + radius);
        Ring { lattice, center, radius }.draw_key(&mut shapes);
    }
    Figure { shapes, legend: Vec::new() }
}

/// The network, with its nodes round a circle.
struct Ring<'a> {
    lattice: &'a Lattice,
    center: Point,
    radius: f64,
}

impl Ring<'_> {
    fn outward(&self, node: usize) -> Point {
        Point::at_angle(TAU * node as f64 / self.lattice.names.len() as f64 - FRAC_PI_2)
    }

    fn point(&self, node: usize) -> Point {
        self.center + self.outward(node) * self.radius
    }

    fn node_radius(&self) -> f64 {
        (0.42 * TAU * self.radius / self.lattice.names.len() as f64).min(6.0)
    }

    /// Nodes in synchrony share a colour, and single ones are white.
    fn draw(&self, clusters: &[u32], shapes: &mut Vec<Shape>) {
        let (radius, color) = (self.node_radius(), mix(GRID, INK, 0.35));
        for &[source, target] in self.lattice.edges.iter().filter(|edge| edge[0] != edge[1]) {
            let (from, to) = (self.point(source), self.point(target));
            shapes.push(Shape::straight(from, to, Pen::solid(color, 0.7)));
            if self.lattice.is_directed {
                let tip = to - (to - from).unit() * radius;
                shapes.push(Shape::arrowhead(tip, to - from, 0.9 * radius, color));
            }
        }
        let mut sizes = vec![0; clusters.iter().max().map_or(0, |&last| last as usize + 1)];
        clusters.iter().for_each(|&cluster| sizes[cluster as usize] += 1);
        let highlights = Highlights::new(&sizes);
        for (node, cluster) in clusters.iter().map(|&cluster| cluster as usize).enumerate() {
            let fill = if sizes[cluster] > 1 { highlights.color(cluster) } else { WHITE };
            let outline = Some(Pen::solid(mix(fill, INK, 0.5), 0.6));
            shapes.push(Shape::Disc { center: self.point(node), radius, fill, outline });
        }
    }

    fn draw_key(&self, shapes: &mut Vec<Shape>) {
        self.draw(&Vec::from_iter(0..self.lattice.names.len() as u32), shapes);
        for (node, name) in self.lattice.names.iter().enumerate() {
            let outward = self.outward(node);
            let anchor = if outward.x.abs() < 0.05 { 0.5 } else { f64::from(outward.x < 0.0) };
            let gap = self.node_radius() + TEXT * (0.3 + 0.5 * outward.y.abs());
            shapes.push(Shape::text(
                shown(name),
                self.point(node) + outward * gap,
                anchor,
                TEXT,
                INK,
            ));
        }
    }
}
