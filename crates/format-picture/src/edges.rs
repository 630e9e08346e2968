//! Edges drawn one by one, with their ends and their counts.

use std::cmp::Reverse;

use fiberlift_core::{Edge, shared_sort};
use fiberlift_io::grouped;

use crate::board::Board;
use crate::plot::Plot;
use crate::router::Router;
use crate::scene::{Curve, INK, Pen, Point, Shape, WHITE, line_color};
use crate::strokes;
use crate::weights::{Scale, rounded};

/// Past this many edges, counts would hide the drawing.
const MOST_COUNTED: usize = 400;
/// More edges of one type between two nodes are drawn as one, with their number.
const MOST_REPEATS: usize = 4;
/// The same for edges of any types.
const MOST_PARALLEL: usize = 12;
/// With more edges than this in all, and this many into each node, arrowheads bury the nodes.
const CROWDED: (usize, usize) = (400, 4);
/// The places along an edge that its count may take. Of equally clear ones, the last counts.
const PLACES: [f64; 9] = [0.22, 0.78, 0.3, 0.7, 0.36, 0.64, 0.43, 0.57, 0.5];

fn crowding(edges: &[Edge]) -> f64 {
    (40.0 / edges.len() as f64).sqrt().min(1.0)
}

pub(crate) fn line_width(plot: &Plot, edges: &[Edge]) -> f64 {
    (plot.radius / 9.0 * crowding(edges).max(0.6)).clamp(0.5, 1.9)
}

pub(crate) fn has_heads(plot: &Plot) -> bool {
    plot.network.is_directed() && plot.radius >= 2.0
}

/// Whether edges into single nodes go without arrowheads.
pub(crate) fn spares_single_nodes(plot: &Plot, edges: &[Edge]) -> bool {
    let into_singles = folded(edges).iter().filter(|edge| plot.is_single(edge.target)).count();
    let singles = plot.nodes.iter().filter(|&&(node, _)| plot.is_single(node)).count();
    has_heads(plot) && into_singles > CROWDED.0.max(CROWDED.1 * singles)
}

/// Sorted edges, with each long run of repeats as its heaviest edge and their number.
fn folded(edges: &[Edge]) -> Vec<Edge> {
    let fold = |run: &[Edge]| {
        let heaviest = run.iter().max_by(|a, b| a.weight().abs().total_cmp(&b.weight().abs()));
        let mut edge = *heaviest.unwrap_or(&run[0]);
        edge.count = run.iter().map(|edge| edge.count).sum();
        edge
    };
    let mut kept = Vec::new();
    for pair in edges.chunk_by(|a, b| (a.source, a.target) == (b.source, b.target)) {
        let start = kept.len();
        for run in pair.chunk_by(|a, b| a.kind == b.kind) {
            if run.len() > MOST_REPEATS { kept.push(fold(run)) } else { kept.extend(run) }
        }
        if kept.len() - start > MOST_PARALLEL {
            kept.splice(start.., [fold(pair)]);
        }
    }
    kept
}

pub(crate) fn draw(plot: &Plot, edges: &[Edge], board: &mut Board, shapes: &mut Vec<Shape>) {
    let is_sparing = spares_single_nodes(plot, edges);
    let scale = Scale::of(plot, edges);
    let mut edges = folded(edges);
    let (radius, width) = (plot.radius, line_width(plot, &edges));
    let opacity = (5.0 * crowding(&edges)).min(1.0);
    let strokes = strokes::of_types(plot.network.quotient().edge_types());
    let mut router = Router::new(plot, &edges);
    // Grey edges lie beneath those of the fibers.
    shared_sort::by_key(&mut edges, |edge| Reverse(plot.is_single(plot.owner(edge))));
    let curves: Vec<Curve> = edges.iter().map(|edge| router.route(edge)).collect();
    let mut heads = Vec::new();
    for (edge, curve) in edges.iter().zip(&curves) {
        let stroke = strokes.get(edge.kind).copied().unwrap_or_default();
        let color = line_color(plot.color(plot.owner(edge)));
        let pen = Pen { color, opacity, width, dashes: stroke.dashes };
        let has_head = has_heads(plot) && !(is_sparing && plot.is_single(edge.target));
        let head = if has_head { (0.66 * radius).clamp(3.5, 13.0) } else { 0.0 };
        // A bar stands off its node, or it would melt into the outline.
        let (tip, end) =
            if stroke.has_bar { (0.3 * head, 0.45 * head) } else { (width / 2.0, 0.75 * head) };
        let [start, tip, end] = [(0.0, radius), (1.0, radius + tip), (1.0, radius + end)]
            .map(|(end, distance)| curve.time_at(end, distance));
        match &scale {
            Some(scale) => scale.line(edge.weight(), curve.piece(start, end), pen, shapes),
            None => shapes.push(Shape::Line { curve: curve.piece(start, end), pen }),
        }
        let mark = if stroke.has_bar { Shape::bar } else { Shape::arrowhead };
        heads.extend(
            has_head.then(|| mark(curve.at(tip), curve.at(tip) - curve.at(end), head, color)),
        );
    }
    heads.iter().for_each(|head| board.take(head));
    shapes.extend(heads);
    if edges.len() <= MOST_COUNTED {
        for (edge, curve) in
            edges.iter().zip(&curves).filter(|(edge, _)| edge.source == edge.target)
        {
            board.take(&Shape::Line {
                curve: curve.piece(0.2, 0.8),
                pen: Pen::solid(plot.color(edge.source), width),
            });
        }
        draw_counts(plot, &edges, &curves, board, shapes);
    }
}

/// What stands on an edge: a link's count or total weight, or the number of edges that it stands for.
fn count_of(plot: &Plot, edge: &Edge) -> Option<String> {
    match (plot.network.is_quotient(), plot.network.is_weighted()) {
        (false, _) => (edge.count > 1).then(|| format!("×{}", grouped(edge.count))),
        _ if plot.radius < 7.0 => None,
        (true, true) => Some(rounded(edge.weight())),
        (true, false) => Some(edge.count.to_string()),
    }
}

/// Each count stands near the middle of its edge, clear of arrowheads, other counts and other edges.
fn draw_counts(
    plot: &Plot,
    edges: &[Edge],
    curves: &[Curve],
    board: &mut Board,
    shapes: &mut Vec<Shape>,
) {
    let size = (0.6 * plot.radius).clamp(plot.style.smallest_text().max(7.0), 14.0);
    let outlines: Vec<Vec<Point>> = curves
        .iter()
        .map(|curve| (0..=60).map(|step| curve.at(f64::from(step) / 60.0)).collect())
        .collect();
    for (index, (edge, curve)) in edges.iter().zip(curves).enumerate() {
        let Some(text) = count_of(plot, edge) else { continue };
        let radius = (board.font.width(&text, size) / 2.0 + 0.25 * size).max(0.72 * size);
        let at = if edge.source == edge.target {
            // On a loop it would reach the arrowhead, so it stands at the far side.
            let far = curve.at(0.5);
            far + (far - curve.at(0.0)).unit() * (0.6 * radius)
        } else {
            let merit = |at: Point| {
                let others = outlines.iter().enumerate().filter(|&(other, _)| other != index);
                let lines = others.flat_map(|(_, points)| points);
                let room = lines.map(|&point| (point - at).length()).fold(size, f64::min);
                let to_nodes = [0.0, 1.0].map(|end| (curve.at(end) - at).length());
                let on_node = (plot.radius + radius - to_nodes[0].min(to_nodes[1])).max(0.0);
                room - board.hidden_by_disc(at, radius) - size * on_node
            };
            let places = PLACES.map(|time| (merit(curve.at(time)), curve.at(time)));
            places.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default().1
        };
        board.take_disc(at, radius);
        let outline = Some(Pen::solid(line_color(plot.color(plot.owner(edge))), size / 16.0));
        shapes.push(Shape::Disc { center: at, radius, fill: WHITE, outline });
        shapes.push(Shape::text(text, at, 0.5, size, INK));
    }
}
