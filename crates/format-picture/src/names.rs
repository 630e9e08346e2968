//! The names of the nodes. Where not all fit, those of fibers and hubs, as far as they do.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use fiberlift_core::{Edge, Network, shared_sort};
use fiberlift_io::grouped;
use fiberlift_layout::is_dark;

use crate::board::{Board, Label};
use crate::font::shown;
use crate::plot::Plot;
use crate::scene::{INK, Pen, Point, Shape, WHITE, mix};
use crate::style::TEXT;

/// The size of the names of fibers and hubs, and the least that is worth a place inside a node
/// if the names could stand outside.
const SMALL: f64 = 10.0;
/// Up to this many nodes, names that do not fit inside stand beside them.
const MOST_NAMED_OUTSIDE: usize = 64;
const MOST_FIBERS: usize = 60;
const MOST_HUBS: usize = 16;
/// A hub has at least so many times the mean degree.
const HUB_FACTOR: usize = 2;
/// The characters that the names of a cluster's members may take in a legend, and so the most members.
const LEGEND_WIDTH: usize = 22;
const MOST_MEMBERS: u64 = 4;

/// The names of the first members of clusters.
pub(crate) struct Members<'a> {
    sizes: &'a [u64],
    names: HashMap<usize, Vec<String>>,
}

impl<'a> Members<'a> {
    /// `None` unless the clusters were found in a network whose nodes have names.
    pub(crate) fn of(plot: &Plot<'a>, clusters: &[usize]) -> Option<Self> {
        let network: &dyn Network = plot.network.whole().unwrap_or(plot.network);
        let is_named = !network.is_quotient() && network.label(0).is_some();
        if !is_named || !plot.layout.highlights_fibers() {
            return None;
        }
        let mut names: HashMap<_, Vec<String>> =
            clusters.iter().map(|&cluster| (cluster, Vec::new())).collect();
        for node in 0..network.node_count() {
            let member = network.member(node);
            if let Some(first) =
                names.get_mut(&member.cluster).filter(|_| member.rank < MOST_MEMBERS)
            {
                let name = shown(network.label(node).unwrap_or_default());
                // A tree may hold a node many times.
                first.extend((!first.contains(&name)).then_some(name));
            }
        }
        Some(Self { sizes: network.sizes(), names })
    }

    /// As `argA, argB and 26 more`.
    pub(crate) fn listed(&self, cluster: usize) -> String {
        let (mut names, mut width) = (Vec::new(), 0);
        for name in self.names[&cluster].iter().take(self.sizes[cluster] as usize) {
            width += name.chars().count() + 2;
            if width > LEGEND_WIDTH && !names.is_empty() {
                break;
            }
            names.push(name.as_str());
        }
        match self.sizes[cluster] - names.len() as u64 {
            0 => names.join(", "),
            more => format!("{} and {} more", names.join(", "), grouped(more)),
        }
    }

    /// As `argA +27`.
    fn brief(&self, cluster: usize) -> String {
        let first = self.names[&cluster].first().map_or("", String::as_str);
        match self.sizes[cluster] - 1 {
            0 => first.into(),
            more => format!("{first} +{}", grouped(more)),
        }
    }
}

/// The clusters of more than one node, largest first.
pub(crate) fn fibers(plot: &Plot) -> Vec<usize> {
    let sizes = plot.network.whole().unwrap_or(plot.network).sizes();
    let mut fibers: Vec<usize> = (0..sizes.len()).filter(|&cluster| sizes[cluster] > 1).collect();
    shared_sort::by_key(&mut fibers, |&cluster| Reverse(sizes[cluster]));
    fibers
}

pub(crate) fn draw(plot: &Plot, edges: &[Edge], board: &mut Board, shapes: &mut Vec<Shape>) {
    let can_stand_outside = plot.nodes.len() <= MOST_NAMED_OUTSIDE || plot.is_tree();
    if can_stand_outside {
        plot.nodes.iter().for_each(|&(_, center)| board.take_disc(center, plot.radius));
    }
    let is_inside = draw_inside(plot, can_stand_outside, board, shapes);
    // The number of a cluster says little of a real network, so a member is named beside it.
    let clusters: Vec<usize> = (0..plot.nodes.len().min(MOST_NAMED_OUTSIDE)).collect();
    let is_quotient = plot.network.is_quotient();
    let members =
        (is_quotient && can_stand_outside).then(|| Members::of(plot, &clusters)).flatten();
    let name = |node: u64| match &members {
        Some(members) if is_inside => members.brief(node as usize),
        Some(members) => format!("{}: {}", node + 1, members.brief(node as usize)),
        None => plot.name(node),
    };
    if is_inside && members.is_none()
        || can_stand_outside && draw_outside(plot, name, board, shapes)
    {
        return;
    }
    if plot.layout.highlights_fibers() && !plot.is_tree() {
        draw_landmarks(plot, edges, board, shapes);
    }
}

/// Returns whether all names fit into their nodes.
fn draw_inside(
    plot: &Plot,
    can_stand_outside: bool,
    board: &Board,
    shapes: &mut Vec<Shape>,
) -> bool {
    let smallest =
        plot.style.smallest_text().max(if can_stand_outside { 0.9 * SMALL } else { 0.0 });
    let largest = (1.15 * plot.radius).min(if plot.style.is_printed() { TEXT } else { 1.3 * TEXT });
    if largest < smallest {
        return false;
    }
    let widths = plot.nodes.iter().map(|&(node, _)| board.font.width(&plot.name(node), 1.0));
    let size = largest.min(1.6 * plot.radius / widths.fold(0.0, f64::max));
    if size < smallest {
        return false;
    }
    for &(node, center) in &plot.nodes {
        let color = if is_dark(plot.color(node)) { WHITE } else { INK };
        shapes.push(Shape::text(plot.name(node), center, 0.5, size, color));
    }
    true
}

/// Returns whether there is room for the names beside their nodes.
fn draw_outside(
    plot: &Plot,
    name: impl Fn(u64) -> String,
    board: &mut Board,
    shapes: &mut Vec<Shape>,
) -> bool {
    let smallest = plot.style.smallest_text();
    let widths = plot.nodes.iter().map(|&(node, _)| board.font.width(&name(node), 1.0));
    // Names can take turns above and below their nodes, and so be wider than the gaps between those.
    let fitting = 1.5 * plot.spacing() / widths.fold(0.0, f64::max);
    let is_few = plot.is_ring() || plot.nodes.len() <= MOST_NAMED_OUTSIDE / 2;
    if fitting < smallest && !is_few {
        return false;
    }
    let size = if plot.is_ring() { TEXT } else { fitting.clamp(smallest.max(SMALL), TEXT) };
    let top = plot.nodes.iter().map(|(_, center)| center.y).fold(f64::INFINITY, f64::min);
    for &(node, center) in &plot.nodes {
        // Edges lead inwards from a ring, and downwards from the top row.
        let above = (center.y == top).then_some(Point::new(0.0, -1.0));
        let side = if plot.is_ring() { Some(center.unit()) } else { above };
        let label = Label { text: name(node), size, color: INK, side, is_needed: is_few };
        board.place(label, (center, plot.radius), shapes);
    }
    true
}

fn hubs(plot: &Plot, edges: &[Edge]) -> Vec<u64> {
    let mut degrees = BTreeMap::<u64, usize>::new();
    edges
        .iter()
        .flat_map(|edge| [edge.source, edge.target])
        .for_each(|end| *degrees.entry(end).or_default() += 1);
    let least = (HUB_FACTOR * 2 * edges.len() / degrees.len().max(1)).max(4);
    let mut hubs: Vec<_> = degrees.into_iter().filter(|&(_, degree)| degree >= least).collect();
    shared_sort::by_key(&mut hubs, |&(_, degree)| Reverse(degree));
    // In a sample of few edges a node, chance alone would make hubs.
    let is_telling =
        edges.len() as u64 == plot.network.edge_count() || plot.nodes.len() < edges.len();
    hubs.into_iter().map(|(node, _)| node).take(if is_telling { MOST_HUBS } else { 0 }).collect()
}

/// Names the hubs and the largest fibers.
fn draw_landmarks(plot: &Plot, edges: &[Edge], board: &mut Board, shapes: &mut Vec<Shape>) {
    let is_quotient = plot.network.is_quotient();
    let (mut hubs, mut fibers) = (hubs(plot, edges), fibers(plot));
    fibers.truncate(MOST_FIBERS);
    hubs.retain(|&hub| !is_quotient || !fibers.contains(&(hub as usize)));
    let of_hubs = hubs.iter().map(|&hub| plot.network.member(hub).cluster);
    let members = Members::of(plot, &Vec::from_iter(of_hubs.chain(fibers.iter().copied())));
    let of_cluster = |cluster: usize| match &members {
        Some(members) => members.brief(cluster),
        None if is_quotient => (cluster + 1).to_string(),
        None => format!("cluster {}", cluster + 1),
    };
    let disc_of = |cluster: usize| match is_quotient {
        true => Some((plot.point(cluster as u64), plot.radius)),
        false => plot.patch(cluster),
    };
    let hub_radius = 1.25 * plot.radius.max(2.0);
    for (center, radius) in fibers.iter().filter_map(|&cluster| disc_of(cluster)) {
        board.take_disc(center, radius);
    }
    for &hub in &hubs {
        let (center, fill, outline) =
            (plot.point(hub), plot.color(hub), Some(Pen::solid(INK, 0.9)));
        board.take_disc(center, hub_radius);
        shapes.push(Shape::Disc { center, radius: hub_radius, fill, outline });
    }
    let size = plot.style.smallest_text().max(SMALL);
    let label = |text, color| Label { text, size, color, side: None, is_needed: false };
    for hub in hubs {
        let name = if is_quotient { of_cluster(hub as usize) } else { plot.name(hub) };
        board.place(label(name, INK), (plot.point(hub), hub_radius), shapes);
    }
    for (cluster, disc) in
        fibers.into_iter().filter_map(|cluster| Some((cluster, disc_of(cluster)?)))
    {
        let color = mix(plot.layout.color(cluster), INK, 0.45);
        board.place(label(of_cluster(cluster), color), disc, shapes);
    }
}
