//! Where the nodes stand on the page, and how they are drawn.

use fiberlift_core::{Color, Edge, Network};
use fiberlift_io::Job;
use fiberlift_layout::{Layout, SPACING, is_dark};

use crate::font::{Font, shown};
use crate::sample;
use crate::scene::{INK, Pen, Point, Shape, WHITE, mix};

/// The most room that the nodes take; a tree may be wider.
const PAGE: Point = Point { x: 900.0, y: 820.0 };
const TREE_PAGE: Point = Point { x: 1600.0, y: 1200.0 };
const SMALLEST_TEXT: f64 = 6.5;
/// Up to this many nodes, names that do not fit inside stand beside them.
const MOST_NAMED_OUTSIDE: usize = 64;

pub(crate) struct Plot<'a> {
    pub(crate) network: &'a dyn Network,
    pub(crate) layout: &'a Layout<'a>,
    pub(crate) nodes: Vec<(u64, Point)>,
    pub(crate) radius: f64,
    /// The middle of the layout, which is the origin of the page.
    middle: Point,
    scale: f64,
}

fn flipped([x, y]: [f64; 2]) -> Point {
    Point::new(x, -y)
}

pub(crate) fn bounds(points: impl Iterator<Item = Point>) -> (Point, Point) {
    let far = Point::new(f64::INFINITY, f64::INFINITY);
    points.fold((far, far * -1.0), |(low, high), point| {
        (
            Point::new(low.x.min(point.x), low.y.min(point.y)),
            Point::new(high.x.max(point.x), high.y.max(point.y)),
        )
    })
}

impl<'a> Plot<'a> {
    pub(crate) fn new(job: &Job<'a>) -> Self {
        let (network, layout) = (job.network(), job.layout());
        let mut plot = Self {
            network,
            layout,
            nodes: Vec::new(),
            radius: 0.0,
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
        plot.middle = low.towards(high, 0.5);
        plot.scale = (page.x / (high.x - low.x)).min(page.y / (high.y - low.y)).min(1.25);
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
        self.layout.picture_color(self.network.member(node).cluster)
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
                    fill: mix(self.layout.picture_color(cluster), WHITE, 0.86),
                    outline: None,
                });
            }
        }
    }

    /// Returns whether every node could be named.
    pub(crate) fn draw_nodes(&self, font: &Font, shapes: &mut Vec<Shape>) -> bool {
        let radius = self.radius;
        for &(node, center) in &self.nodes {
            let fill = self.color(node);
            let outline =
                (radius > 2.5).then(|| Pen::solid(mix(fill, INK, 0.45), (radius / 14.0).max(0.4)));
            shapes.push(Shape::Disc { center, radius, fill, outline });
        }
        if radius < 0.9 * SMALLEST_TEXT && self.nodes.len() > MOST_NAMED_OUTSIDE {
            return false;
        }
        let name = |node| self.name(node);
        let widest =
            self.nodes.iter().map(|&(node, _)| font.width(&name(node), 1.0)).fold(0.0, f64::max);
        let inside = (1.6 * radius / widest).min(0.95 * radius).min(18.0);

        let can_stand_outside = self.nodes.len() <= MOST_NAMED_OUTSIDE || self.is_tree();
        for &(node, center) in &self.nodes {
            let (at, size, anchor, color) = if inside
                >= if can_stand_outside { 9.0 } else { SMALLEST_TEXT }
            {
                (center, inside, 0.5, if is_dark(self.color(node)) { WHITE } else { INK })
            } else if self.is_ring() {
                let outward = center.unit();
                let anchor = if outward.x.abs() < 0.05 { 0.5 } else { f64::from(outward.x < 0.0) };
                (center + outward * (radius + 7.0 + 6.0 * outward.y.abs()), 13.0, anchor, INK)
            } else {
                let size = (0.95 * SPACING * self.scale / widest).min(13.0);
                if !can_stand_outside || size < SMALLEST_TEXT {
                    return false;
                }
                (center + Point::new(0.0, radius + 0.8 * size), size, 0.5, INK)
            };
            shapes.push(Shape::Text { text: name(node), at, size, anchor, color });
        }
        true
    }
}
