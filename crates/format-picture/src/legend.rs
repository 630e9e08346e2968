use std::collections::BTreeSet;

use fiberlift_core::Edge;
use fiberlift_io::counted;

use crate::edges::{DASHES, line_width};
use crate::font::shown;
use crate::plot::Plot;
use crate::scene::{Curve, GREY, INK, Pen, Point, Shape, mix};
use crate::weights::{Scale, rounded};

const MOST_CLUSTERS: usize = 20;
const MOST_TYPES: usize = 10;
const SIZE: f64 = 14.0;
const LEADING: f64 = 23.0;

fn text(text: String, at: Point) -> Shape {
    Shape::Text { text, at, size: SIZE, anchor: 0.0, color: INK }
}

/// Lists the clusters the edge types and the weights from `corner` down.
pub(crate) fn draw(
    plot: &Plot,
    edges: &[Edge],
    is_bundled: bool,
    corner: Point,
    shapes: &mut Vec<Shape>,
) {
    let (network, quotient) = (plot.network, plot.network.quotient());
    let mut lines = (0..).map(|line| corner + Point::new(0.0, LEADING * (f64::from(line) + 0.5)));
    let mut next = || lines.next().unwrap_or_default();
    let mut clusters: Vec<usize> = if plot.is_tree() {
        plot.nodes
            .iter()
            .map(|&(node, _)| network.member(node).cluster)
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect()
    } else {
        (0..quotient.cluster_count()).collect()
    };
    if clusters.len() > MOST_CLUSTERS {
        clusters.sort_by_key(|&cluster| std::cmp::Reverse(network.sizes()[cluster]));
    }
    for &cluster in clusters.iter().take(MOST_CLUSTERS) {
        let (at, fill) = (next(), plot.layout.color(cluster));
        let name = if quotient.names().is_some() {
            shown(&quotient.name(cluster))
        } else {
            format!("Cluster {}", cluster + 1)
        };
        shapes.push(Shape::Disc {
            center: at + Point::new(7.0, 0.0),
            radius: 7.0,
            fill,
            outline: Some(Pen::solid(mix(fill, INK, 0.45), 0.8)),
        });
        shapes.push(text(
            format!("{name} ({})", counted(network.sizes()[cluster], "node")),
            at + Point::new(22.0, 0.0),
        ));
    }
    if let Some(more @ 1..) = clusters.len().checked_sub(MOST_CLUSTERS) {
        shapes.push(text(format!("and {}", counted(more as u64, "more cluster")), next()));
    }
    // Bundles do not tell the edge types apart.
    let kinds: BTreeSet<usize> = edges
        .iter()
        .map(|edge| edge.kind)
        .filter(|_| !quotient.edge_types().is_empty() && !is_bundled)
        .collect();
    next();
    for &kind in kinds.iter().take(MOST_TYPES) {
        let (at, name) = (next(), quotient.edge_type(kind));
        let pen = Pen { dashes: DASHES[kind % DASHES.len()], ..Pen::solid(GREY, 1.6) };
        shapes.push(Shape::Line { curve: Curve::arc(at, at + Point::new(34.0, 0.0), 0.0), pen });
        shapes.push(text(
            if name.is_empty() { "no type".into() } else { shown(name) },
            at + Point::new(42.0, 0.0),
        ));
    }
    if let Some(more @ 1..) = kinds.len().checked_sub(MOST_TYPES) {
        shapes.push(text(format!("and {}", counted(more as u64, "more type")), next()));
    }
    let Some(scale) = Scale::of(plot, edges) else { return };
    if is_bundled {
        shapes.push(text("darker is heavier".into(), next()));
        return shapes.extend(
            scale.has_negatives.then(|| text("hollow arrows are negative".into(), next())),
        );
    }
    for share in [1.0, 0.25, -0.5].into_iter().take(2 + usize::from(scale.has_negatives)) {
        let (at, weight) = (next(), share * scale.heaviest);
        scale.line(
            weight,
            Curve::arc(at, at + Point::new(34.0, 0.0), 0.0),
            Pen::solid(GREY, line_width(plot, edges)),
            shapes,
        );
        shapes.push(text(format!("weight {}", rounded(weight)), at + Point::new(42.0, 0.0)));
    }
}
