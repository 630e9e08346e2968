//! Puts the plot, the legend and the caption on one page.

use fiberlift_io::Job;

use crate::caption::caption;
use crate::font::Font;
use crate::plot::{Plot, bounds};
use crate::scene::{GREY, Point, Scene, Shape};
use crate::{bundles, edges, legend, names, sample};

const MARGIN: f64 = 18.0;

pub(crate) fn scene(job: &Job, font: &Font) -> Scene {
    let plot = Plot::new(job);
    let edges = sample::edges(plot.network);
    let is_bundled = bundles::suits(&plot, &edges);
    let mut shapes = Vec::new();
    plot.draw_patches(&mut shapes);
    if is_bundled {
        let arrows = bundles::draw(&plot, &edges, &mut shapes);
        plot.draw_nodes(font, &mut shapes);
        shapes.extend(arrows);
        bundles::draw_names(&plot, font, &mut shapes);
    } else {
        edges::draw(&plot, &edges, font, &mut shapes);
        if !plot.draw_nodes(font, &mut shapes) && plot.layout.highlights_fibers() {
            names::draw(&plot, &edges, font, &mut shapes);
        }
    }

    let (low, high) = extent(&shapes, font);
    legend::draw(&plot, &edges, is_bundled, Point::new(high.x + 34.0, low.y), &mut shapes);
    let title = caption(job, plot.nodes.len() as u64, edges.len() as u64);
    let at = Point::new(low.x, extent(&shapes, font).1.y + 26.0);
    shapes.push(Shape::Text { text: title.clone(), at, size: 13.0, anchor: 0.0, color: GREY });

    let (low, high) = extent(&shapes, font);
    let corner = Point::new((low.x - MARGIN).floor(), (low.y - MARGIN).floor());
    let size = Point::new((high.x + MARGIN - corner.x).ceil(), (high.y + MARGIN - corner.y).ceil());
    Scene { shapes, corner, size, title }
}

fn extent(shapes: &[Shape], font: &Font) -> (Point, Point) {
    bounds(shapes.iter().flat_map(|shape| match shape {
        Shape::Disc { center, radius, .. } => {
            vec![*center - Point::new(*radius, *radius), *center + Point::new(*radius, *radius)]
        }
        Shape::Line { curve, .. } => (1..6).map(|step| curve.at(f64::from(step) / 6.0)).collect(),
        Shape::Polyline { points, .. } => points.clone(),
        Shape::Arrowhead { corners, .. } => corners.into(),
        Shape::Text { text, at, size, anchor, .. } => {
            let width = font.width(text, *size);
            vec![
                *at - Point::new(anchor * width, size / 2.0),
                *at + Point::new((1.0 - anchor) * width, size / 2.0),
            ]
        }
    }))
}
