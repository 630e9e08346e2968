//! Where the nodes stand on the page, and how they are drawn.

use fiberlift_core::{Color, Edge, Network};
use fiberlift_io::Job;
use fiberlift_layout::{Layout, SPACING};

use crate::font::shown;
use crate::sample;
use crate::scene::{INK, Pen, Point, Shape, WHITE, bounds, mix};
use crate::style::Style;

/// The most room that the nodes take; a tree may be wider.
const PAGE: Point = Point { x: 900.0, y: 820.0 };
const TREE_PAGE: Point = Point { x: 1600.0, y: 1200.0 };
/// A few nodes are not spread further than this, even if there is room.
const LARGEST_SCALE: f64 = 1.25;

pub(crate) struct Plot<'a> {
    pub(crate) network: &'a dyn Network,
    pub(crate) layout: &'a Layout<'a>,
    pub(crate) nodes: Vec<(u64, Point)>,
    pub(crate) radius: f64,
    pub(crate) style: Style,
    /// The middle of the layout, which is the origin of the page.
    middle: Point,
    scale: f64,
}

fn flipped([x, y]: [f64; 2]) -> Point {
    Point::new(x, -y)
}

impl<'a> Plot<'a> {
    pub(crate) fn new(job: &Job<'a>) -> Self {
        Self::within(job, None, Style::default())
    }

    /// `room` is the width that the nodes may take.
    pub(crate) fn within(job: &Job<'a>, room: Option<f64>, style: Style) -> Self {
        let (network, layout) = (job.network(), job.layout());
        let mut plot = Self {
            network,
            layout,
            nodes: Vec::new(),
            radius: 0.0,
            style,
            middle: Point::default(),
            scale: 1.0,
        };
        let nodes = sample::nodes(network);
        let patches = (0..network.sizes().len()).map_while(|cluster| plot.patch(cluster));
        let rims = patches.flat_map(|(center, radius)| {
            [center - Point::new(radius, radius), center + Point::new(radius, radius)]
        });
        let (low, high) = bounds(nodes.iter().map(|&node| plot.point(node)).chain(rims));
        let page = if plot.is_tree() { TREE_PAGE } else { PAGE };
        let page = page * room.map_or(style.magnification(), |room| room / page.x);
        let largest = LARGEST_SCALE * style.magnification();
        plot.middle = low.towards(high, 0.5);
        plot.scale = (page.x / (high.x - low.x)).min(page.y / (high.y - low.y)).min(largest);
        let share = if network.is_quotient() {
            0.36
        } else if plot.is_tree() {
            0.3
        } else {
            0.24
        };
        let thinning = (network.node_count() as f64 / nodes.len() as f64).sqrt();
        plot.radius = (share * SPACING * plot.scale * thinning).max(0.7);
        plot.nodes = nodes.into_iter().map(|node| (node, plot.point(node))).collect();
        plot
    }

    pub(crate) fn radius_in_layout(&self) -> f64 {
        self.radius / self.scale
    }

    /// The distance between neighbouring nodes.
    pub(crate) fn spacing(&self) -> f64 {
        SPACING * self.scale
    }

    /// Whether the network has a shape of its own, and shows only some of the clusters.
    pub(crate) fn is_tree(&self) -> bool {
        self.network.position(0).is_some()
    }

    pub(crate) fn is_ring(&self) -> bool {
        self.patch(0).is_none() && !self.is_tree()
    }

    fn on_page(&self, point: [f64; 2]) -> Point {
        (flipped(point) - self.middle) * self.scale
    }

    pub(crate) fn point(&self, node: u64) -> Point {
        self.on_page(self.layout.position(node).map(|coordinate| coordinate as f64))
    }

    pub(crate) fn patch(&self, cluster: usize) -> Option<(Point, f64)> {
        self.layout
            .patch(cluster)
            .map(|(center, radius)| (self.on_page(center), radius * self.scale))
    }

    pub(crate) fn color(&self, node: u64) -> Color {
        self.layout.color(self.network.member(node).cluster)
    }

    /// Whether a node is greyed for having no other in its cluster.
    pub(crate) fn is_single(&self, node: u64) -> bool {
        self.layout.highlights_fibers()
            && self.network.sizes()[self.network.member(node).cluster] == 1
    }

    /// The node that gives an edge its colour: the source, or the fiber that a single node feeds.
    pub(crate) fn owner(&self, edge: &Edge) -> u64 {
        if self.is_single(edge.source) { edge.target } else { edge.source }
    }

    pub(crate) fn name(&self, node: u64) -> String {
        self.network.label(node).map_or_else(|| (node + 1).to_string(), shown)
    }

    /// A pale disc under each cluster of several nodes.
    pub(crate) fn draw_patches(&self, shapes: &mut Vec<Shape>) {
        for (cluster, _) in self
            .network
            .sizes()
            .iter()
            .enumerate()
            .filter(|&(_, &size)| size > 1 && !self.network.is_quotient())
        {
            if let Some((center, radius)) = self.patch(cluster).filter(|&(_, radius)| radius > 3.0)
            {
                shapes.push(Shape::Disc {
                    center,
                    radius,
                    fill: mix(self.layout.color(cluster), WHITE, 0.86),
                    outline: None,
                });
            }
        }
    }

    pub(crate) fn draw_nodes(&self, shapes: &mut Vec<Shape>) {
        let radius = self.radius;
        for &(node, center) in &self.nodes {
            let fill = self.color(node);
            let outline =
                (radius > 2.5).then(|| Pen::solid(mix(fill, INK, 0.45), (radius / 14.0).max(0.4)));
            shapes.push(Shape::Disc { center, radius, fill, outline });
        }
    }
}
