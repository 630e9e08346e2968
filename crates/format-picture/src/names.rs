//! Where not every node can be named: the names of fibers and hubs, as far as they fit.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use fiberlift_core::Edge;
use fiberlift_io::grouped;

use crate::font::Font;
use crate::plot::Plot;
use crate::scene::{Curve, INK, Pen, Point, Shape, WHITE, mix};

const SIZE: f64 = 10.0;
const MOST_FIBERS: usize = 60;
const MOST_HUBS: usize = 16;
/// A hub has at least so many times the mean degree.
const HUB_FACTOR: usize = 2;
/// The characters that the names of a cluster's members may take in a legend.
const LEGEND_WIDTH: usize = 22;

/// The first few members of these clusters.
pub(crate) fn first_members(plot: &Plot, clusters: &[usize]) -> HashMap<usize, Vec<u64>> {
    let mut members: HashMap<_, _> =
        clusters.iter().map(|&cluster| (cluster, Vec::new())).collect();
    for node in 0..plot.network.node_count() {
        let member = plot.network.member(node);
        if member.rank < 4 {
            members.get_mut(&member.cluster).into_iter().for_each(|first| first.push(node));
        }
    }
    members
}

/// As `argA, argB and 26 more`.
pub(crate) fn of_cluster(plot: &Plot, first: &[u64], size: u64) -> String {
    let (mut names, mut width) = (Vec::new(), 0);
    for name in first.iter().map(|&node| plot.name(node)) {
        width += name.chars().count() + 2;
        if width > LEGEND_WIDTH && !names.is_empty() {
            break;
        }
        names.push(name);
    }
    match size - names.len() as u64 {
        0 => names.join(", "),
        more => format!("{} and {} more", names.join(", "), grouped(more)),
    }
}

/// The clusters of more than one node, largest first.
pub(crate) fn fibers(plot: &Plot) -> Vec<usize> {
    let sizes = plot.network.sizes();
    let mut fibers: Vec<usize> = (0..sizes.len()).filter(|&cluster| sizes[cluster] > 1).collect();
    fibers.sort_by_key(|&cluster| Reverse(sizes[cluster]));
    fibers
}

fn hubs(plot: &Plot, edges: &[Edge]) -> Vec<u64> {
    let mut degrees = BTreeMap::<u64, usize>::new();
    edges
        .iter()
        .flat_map(|edge| [edge.source, edge.target])
        .for_each(|end| *degrees.entry(end).or_default() += 1);
    let least = (HUB_FACTOR * 2 * edges.len() / degrees.len().max(1)).max(4);
    let mut hubs: Vec<_> = degrees.into_iter().filter(|&(_, degree)| degree >= least).collect();
    hubs.sort_by_key(|&(_, degree)| Reverse(degree));
    // In a sample of few edges a node, chance alone would make hubs.
    let is_telling =
        edges.len() as u64 == plot.network.edge_count() || plot.nodes.len() < edges.len();
    hubs.into_iter().map(|(node, _)| node).take(if is_telling { MOST_HUBS } else { 0 }).collect()
}

pub(crate) fn draw(plot: &Plot, edges: &[Edge], font: &Font, shapes: &mut Vec<Shape>) {
    let (hubs, mut fibers) = (hubs(plot, edges), fibers(plot));
    fibers.truncate(MOST_FIBERS);
    let members = first_members(plot, &fibers);
    let patches = fibers.iter().filter_map(|&cluster| plot.patch(cluster));
    let discs = patches.chain(hubs.iter().map(|&hub| (plot.point(hub), plot.radius)));
    let square = |(center, radius): (Point, f64)| (center, Point::new(radius, radius) * 0.75);
    let mut board = Board { font, shapes, taken: discs.map(square).collect() };
    for &hub in &hubs {
        let (center, radius) = (plot.point(hub), 1.25 * plot.radius.max(2.0));
        board.shapes.push(Shape::Disc {
            center,
            radius,
            fill: plot.color(hub),
            outline: Some(Pen::solid(INK, 0.9)),
        });
        board.place(plot.name(hub), (center, radius), INK);
    }
    for cluster in fibers {
        let (name, more) = (plot.name(members[&cluster][0]), plot.network.sizes()[cluster] - 1);
        let color = mix(plot.layout.picture_color(cluster), INK, 0.45);
        plot.patch(cluster)
            .into_iter()
            .for_each(|patch| board.place(format!("{name} +{}", grouped(more)), patch, color));
    }
}

struct Board<'a> {
    font: &'a Font,
    shapes: &'a mut Vec<Shape>,
    /// Rectangles by their middles and half their sides.
    taken: Vec<(Point, Point)>,
}

impl Board<'_> {
    /// Puts a name on the first free side of a disc, if there is one.
    fn place(
        &mut self,
        text: String,
        (center, radius): (Point, f64),
        color: fiberlift_core::Color,
    ) {
        let half = Point::new(self.font.width(&text, SIZE) / 2.0 + 2.0, 0.6 * SIZE);
        let is_free = |at: &Point| {
            self.taken.iter().all(|&(other, reach)| {
                (at.x - other.x).abs() >= half.x + reach.x
                    || (at.y - other.y).abs() >= half.y + reach.y
            })
        };
        let beside =
            |(x, y): (f64, f64)| center + Point::new(x * (radius + half.x), y * (radius + half.y));
        let Some(at) = [(0.0, -1.0), (0.0, 1.0), (1.0, 0.0), (-1.0, 0.0)]
            .map(beside)
            .into_iter()
            .find(is_free)
        else {
            return;
        };
        self.taken.push((at, half));
        let reach = Point::new(half.x - 1.0, 0.0);
        let pen = Pen { opacity: 0.8, ..Pen::solid(WHITE, 1.1 * SIZE) };
        self.shapes.push(Shape::Line { curve: Curve::arc(at - reach, at + reach, 0.0), pen });
        self.shapes.push(Shape::Text { text, at, size: SIZE, anchor: 0.5, color });
    }
}
