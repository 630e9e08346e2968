//! Many edges between few clusters, gathered into one bundle for each link of the quotient.

use std::collections::BTreeMap;

use fiberlift_core::{Edge, shared_sort};

use crate::font::{Font, shown};
use crate::plot::Plot;
use crate::scene::{Curve, INK, Pen, Point, Shape, WHITE, line_color, mix};
use crate::style::TEXT;
use crate::weights::Scale;

const MOST_CLUSTERS: usize = 40;
const FEWEST_EDGES: usize = 1200;
/// How much of an edge's own way is left at the waist of its bundle.
const LOOSENESS: f64 = 0.06;

pub(crate) fn suits(plot: &Plot, edges: &[Edge]) -> bool {
    plot.patch(0).is_some()
        && plot.network.sizes().len() <= MOST_CLUSTERS
        && edges.len() >= FEWEST_EDGES
}

/// The way from the rim of one patch to that of another. It keeps right, so opposite bundles
/// stay apart, and bends further where another patch is in the way.
fn spine(plot: &Plot, from: usize, to: usize) -> Curve {
    let [(start, start_radius), (end, end_radius)] =
        [from, to].map(|cluster| plot.patch(cluster).unwrap_or_default());
    let along = (end - start).unit();
    let (start, end) = (start + along * (0.8 * start_radius), end - along * (0.8 * end_radius));
    let others: Vec<(Point, f64)> = (0..plot.network.sizes().len())
        .filter(|&other| other != from && other != to)
        .filter_map(|other| plot.patch(other))
        .collect();
    let is_clear = |curve: &Curve| {
        (1..20).map(|step| curve.at(f64::from(step) / 20.0)).all(|at| {
            others.iter().all(|&(center, radius)| (at - center).length() > 1.1 * radius + 12.0)
        })
    };
    let arc = |bend: f64| Curve::arc(start, end, bend * (end - start).length());
    [0.1, 0.16, -0.16, 0.24, -0.24, 0.32, -0.32, 0.42, -0.42]
        .map(arc)
        .into_iter()
        .find(is_clear)
        .unwrap_or(arc(0.1))
}

pub(crate) fn draw(plot: &Plot, edges: &[Edge], shapes: &mut Vec<Shape>) -> Vec<Shape> {
    let scale = Scale::of(plot, edges);
    let mut links: BTreeMap<(usize, usize), Vec<&Edge>> = BTreeMap::new();
    for edge in edges {
        let [from, to] = [edge.source, edge.target].map(|node| plot.network.member(node).cluster);
        links.entry((from, to)).or_default().push(edge);
    }
    let mut links: Vec<_> = links.into_iter().collect();
    // Thin bundles lie on top of thick ones, and all of them on the edges within clusters.
    shared_sort::by_key(&mut links, |((from, to), edges)| {
        (from != to, std::cmp::Reverse(edges.len()))
    });
    let (mut arrows, mut taken) = (Vec::new(), Vec::<Point>::new());
    for ((from, to), edges) in links {
        let color = line_color(plot.layout.color(from));
        let opacity =
            ((if from == to { 1.6 } else { 3.0 }) / (edges.len() as f64).sqrt()).clamp(0.025, 0.5);
        let pen = Pen { opacity, ..Pen::solid(color, 0.45) };
        let way = spine(plot, from, to);
        let is_negative = edges.iter().map(|edge| edge.weight()).sum::<f64>() < 0.0;
        for edge in edges {
            let widening = scale.as_ref().map_or(1.0, |scale| scale.widening(edge.weight()));
            let own = Curve::arc(plot.point(edge.source), plot.point(edge.target), 0.0);
            let pulled = |index: usize| way.0[index].towards(own.0[index], LOOSENESS);
            shapes.push(Shape::Line {
                curve: if from == to {
                    own
                } else {
                    Curve([own.0[0], pulled(1), pulled(2), own.0[3]])
                },
                pen: Pen { width: pen.width * widening, ..pen },
            });
        }
        if from != to && plot.network.is_directed() {
            let center = |cluster| plot.patch(cluster).unwrap_or_default().0;
            let middle = Curve([center(from), way.0[1], way.0[2], center(to)]);
            let is_outside = |time: &f64| {
                [from, to]
                    .into_iter()
                    .filter_map(|cluster| plot.patch(cluster))
                    .all(|(center, radius)| (middle.at(*time) - center).length() > radius + 14.0)
            };
            let is_free =
                |time: &f64| taken.iter().all(|&other| (other - middle.at(*time)).length() > 24.0);
            let time = [0.5, 0.58, 0.42, 0.66, 0.34]
                .into_iter()
                .filter(is_outside)
                .find(is_free)
                .unwrap_or(0.5);
            taken.push(middle.at(time));
            let direction = (middle.at(time + 0.01) - middle.at(time)).unit();
            let shrinking = if plot.style.is_printed() { 0.7 } else { 1.0 };
            let layers =
                [(13.0, 23.0, WHITE), (9.0, 17.0, mix(color, INK, 0.15)), (3.5, 9.5, WHITE)];
            for (ahead, length, fill) in layers.into_iter().take(2 + usize::from(is_negative)) {
                arrows.push(Shape::arrowhead(
                    middle.at(time) + direction * (shrinking * ahead),
                    direction,
                    shrinking * length,
                    fill,
                ));
            }
        }
    }
    arrows
}

/// The name of each cluster on its patch, where it is short enough for a badge.
pub(crate) fn draw_names(plot: &Plot, font: &Font, shapes: &mut Vec<Shape>) {
    let size = if plot.style.is_printed() { plot.style.smallest_text() } else { TEXT };
    for cluster in 0..plot.network.sizes().len() {
        let (center, patch_radius) = plot.patch(cluster).unwrap_or_default();
        let text = shown(&plot.network.quotient().name(cluster));
        let radius = (font.width(&text, size) / 2.0 + 0.25 * size).max(0.8 * size);
        // The legend speaks of the clusters by their numbers, so even the least patch has its own.
        if radius < 0.7 * patch_radius || text.chars().count() <= 2 {
            let is_covered = radius > 0.7 * patch_radius;
            let center =
                center + center.unit() * if is_covered { patch_radius + radius } else { 0.0 };
            let outline = Some(Pen::solid(line_color(plot.layout.color(cluster)), 1.5));
            shapes.push(Shape::Disc { center, radius, fill: WHITE, outline });
            shapes.push(Shape::text(text, center, 0.5, size, INK));
        }
    }
}
