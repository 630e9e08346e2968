//! The entries of a legend. Each is a few shapes that start at the origin.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use fiberlift_core::{Color, Edge, shared_sort};
use fiberlift_io::counted;

use crate::edges::{has_heads, line_width, spares_single_nodes};
use crate::font::{Font, shown};
use crate::names::{self, Members};
use crate::plot::Plot;
use crate::scene::{Curve, GREY, INK, Pen, Point, Shape, mix};
use crate::strokes;
use crate::style::TEXT;
use crate::weights::{Scale, rounded};

/// The most clusters on a screen, and in print.
const MOST_CLUSTERS: [usize; 2] = [20, 12];
const MOST_TYPES: usize = 10;
/// Where the text begins after a swatch, and how long a sample of a line is.
const AFTER_SWATCH: f64 = 22.0;
const LINE: f64 = 34.0;

pub(crate) type Entry = Vec<Shape>;

fn text(text: String, left: f64) -> Shape {
    Shape::text(text, Point::new(left, 0.0), 0.0, TEXT, INK)
}

pub(crate) fn remark(remark: String) -> Entry {
    vec![text(remark, 0.0)]
}

fn disc(fill: Color) -> Shape {
    let outline = Some(Pen::solid(mix(fill, INK, 0.45), 0.8));
    Shape::Disc { center: Point::new(7.0, 0.0), radius: 7.0, fill, outline }
}

pub(crate) fn swatch(fill: Color, name: String) -> Entry {
    vec![disc(fill), text(name, AFTER_SWATCH)]
}

pub(crate) fn shade(fill: Color, name: String) -> Entry {
    vec![
        Shape::rectangle(Point::new(0.0, -7.0), Point::new(14.0, 7.0), fill),
        text(name, AFTER_SWATCH),
    ]
}

fn line() -> Curve {
    Curve::arc(Point::default(), Point::new(LINE, 0.0), 0.0)
}

/// The clusters by the numbers or names that every output of the run gives them.
pub(crate) fn of_clusters(plot: &Plot, font: &Font) -> Vec<Entry> {
    let quotient = plot.network.quotient();
    let sizes = plot.network.whole().unwrap_or(plot.network).sizes();
    let is_found = plot.layout.highlights_fibers();
    let mut clusters: Vec<usize> =
        if is_found { names::fibers(plot) } else { (0..sizes.len()).collect() };
    let mut singles: Vec<usize> =
        (0..sizes.len()).filter(|&cluster| is_found && sizes[cluster] == 1).collect();
    if plot.is_tree() {
        let drawn = BTreeSet::from_iter(
            plot.nodes.iter().map(|&(node, _)| plot.network.member(node).cluster),
        );
        clusters.retain(|cluster| drawn.contains(cluster));
        singles.retain(|cluster| drawn.contains(cluster));
    }
    shared_sort::by_key(&mut clusters, |&cluster| Reverse(sizes[cluster]));
    let more =
        clusters.split_off(clusters.len().min(MOST_CLUSTERS[usize::from(plot.style.is_printed())]));
    if more.is_empty() {
        clusters.sort_unstable();
    }
    let members = Members::of(plot, &clusters);
    let number_width =
        clusters.iter().map(|cluster| font.width(&format!("{}:", cluster + 1), TEXT));
    let after_number = AFTER_SWATCH + number_width.fold(0.0, f64::max);
    let entry = |&cluster: &usize| {
        let (name, size) = (shown(&quotient.name(cluster)), counted(sizes[cluster], "node"));
        let fill = plot.layout.color(cluster);
        match &members {
            Some(members) => {
                let number =
                    Shape::text(format!("{name}:"), Point::new(after_number, 0.0), 1.0, TEXT, GREY);
                vec![disc(fill), number, text(members.listed(cluster), after_number + TEXT / 3.0)]
            }
            None if quotient.names().is_some() => swatch(fill, format!("{name} ({size})")),
            None => swatch(fill, format!("Cluster {name} ({size})")),
        }
    };
    let mut entries: Vec<Entry> = clusters.iter().map(entry).collect();
    if !more.is_empty() {
        let noun =
            if is_found && plot.network.remark().is_none() { "more fiber" } else { "more cluster" };
        entries.push(remark(format!("and {}", counted(more.len() as u64, noun))));
    }
    if let Some(&single) = singles.first() {
        entries
            .push(swatch(plot.layout.color(single), counted(singles.len() as u64, "single node")));
    }
    entries
}

/// The clusters, the edge types and the weights.
pub(crate) fn of_network(plot: &Plot, edges: &[Edge], is_bundled: bool, font: &Font) -> Vec<Entry> {
    let mut entries = of_clusters(plot, font);
    let scale = Scale::of(plot, edges);
    // Bundles do not tell the edge types apart.
    if is_bundled {
        entries.extend(scale.as_ref().map(|_| remark("darker is heavier".into())));
        let negative = scale.filter(|scale| scale.has_negatives);
        entries.extend(negative.map(|_| remark("hollow arrows are negative".into())));
        return entries;
    }
    entries.extend(of_types(plot, edges));
    if let Some(scale) = scale {
        for share in [1.0, 0.25, -0.5].into_iter().take(2 + usize::from(scale.has_negatives)) {
            let weight = share * scale.heaviest;
            let mut entry = vec![text(format!("weight {}", rounded(weight)), LINE + 8.0)];
            scale.line(weight, line(), Pen::solid(GREY, line_width(plot, edges)), &mut entry);
            entries.push(entry);
        }
    }
    entries.extend(
        spares_single_nodes(plot, edges).then(|| remark("arrowheads only at fibers".into())),
    );
    entries
}

fn of_types(plot: &Plot, edges: &[Edge]) -> Vec<Entry> {
    let types = plot.network.quotient().edge_types();
    let strokes = strokes::of_types(types);
    let kinds =
        BTreeSet::from_iter(edges.iter().map(|edge| edge.kind).filter(|_| !types.is_empty()));
    let entry = |&kind: &usize| {
        let name = if types[kind].is_empty() { "no type".into() } else { shown(&types[kind]) };
        let pen = Pen { dashes: strokes[kind].dashes, ..Pen::solid(GREY, 1.6) };
        let mut entry = vec![Shape::Line { curve: line(), pen }, text(name, LINE + 10.0)];
        let mark = if strokes[kind].has_bar { Shape::bar } else { Shape::arrowhead };
        let end = Point::new(LINE + if strokes[kind].has_bar { 1.0 } else { 4.0 }, 0.0);
        entry.extend(has_heads(plot).then(|| mark(end, end, 10.0, GREY)));
        entry
    };
    let mut entries: Vec<Entry> = kinds.iter().take(MOST_TYPES).map(entry).collect();
    if let Some(more @ 1..) = kinds.len().checked_sub(MOST_TYPES) {
        entries.push(remark(format!("and {}", counted(more as u64, "more type"))));
    }
    entries
}
