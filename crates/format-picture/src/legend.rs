use std::collections::BTreeSet;

use fiberlift_core::{Color, Edge};
use fiberlift_io::counted;

use crate::edges::{DASHES, line_width};
use crate::font::shown;
use crate::names;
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

/// The lines for the clusters, each with its colour if it has one.
fn clusters(plot: &Plot) -> Vec<(Option<Color>, String)> {
    let (quotient, sizes) = (plot.network.quotient(), plot.network.sizes());
    let is_found = plot.layout.highlights_fibers();
    let mut clusters: Vec<usize> = if is_found {
        names::fibers(plot)
    } else if plot.is_tree() {
        let shown = plot.nodes.iter().map(|&(node, _)| plot.network.member(node).cluster);
        shown.collect::<BTreeSet<_>>().into_iter().collect()
    } else {
        (0..sizes.len()).collect()
    };
    if clusters.len() > MOST_CLUSTERS {
        clusters.sort_by_key(|&cluster| std::cmp::Reverse(sizes[cluster]));
    }
    let (listed, more) = clusters.split_at(clusters.len().min(MOST_CLUSTERS));
    let members =
        (is_found && quotient.names().is_none()).then(|| names::first_members(plot, listed));
    let line = |&cluster: &usize| {
        let (name, size) = (shown(&quotient.name(cluster)), counted(sizes[cluster], "node"));
        let text = match &members {
            Some(members) => names::of_cluster(plot, &members[&cluster], sizes[cluster]),
            None if quotient.names().is_some() => format!("{name} ({size})"),
            None => format!("Cluster {name} ({size})"),
        };
        (Some(plot.layout.picture_color(cluster)), text)
    };
    let mut lines: Vec<_> = listed.iter().map(line).collect();
    let noun = if is_found { "more fiber" } else { "more cluster" };
    lines.extend(
        (!more.is_empty()).then(|| (None, format!("and {}", counted(more.len() as u64, noun)))),
    );
    if let Some(single) = sizes.iter().position(|&size| size == 1).filter(|_| is_found) {
        let singles = (sizes.len() - clusters.len()) as u64;
        lines.push((Some(plot.layout.picture_color(single)), counted(singles, "single node")));
    }
    lines
}

/// Lists the clusters, the edge types and the weights from `corner` down.
pub(crate) fn draw(
    plot: &Plot,
    edges: &[Edge],
    is_bundled: bool,
    corner: Point,
    shapes: &mut Vec<Shape>,
) {
    let quotient = plot.network.quotient();
    let mut lines = (0..).map(|line| corner + Point::new(0.0, LEADING * (f64::from(line) + 0.5)));
    let mut next = || lines.next().unwrap_or_default();
    for (fill, name) in clusters(plot) {
        let at = next();
        shapes.extend(fill.map(|fill| Shape::Disc {
            center: at + Point::new(7.0, 0.0),
            radius: 7.0,
            fill,
            outline: Some(Pen::solid(mix(fill, INK, 0.45), 0.8)),
        }));
        shapes.push(text(name, at + Point::new(if fill.is_some() { 22.0 } else { 0.0 }, 0.0)));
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
