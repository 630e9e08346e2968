//! A heavier edge is a wider line, and a negative one is hollow.

use fiberlift_core::Edge;

use crate::plot::Plot;
use crate::scene::{Curve, Pen, Shape, WHITE};

/// How much wider than usual the lightest and the heaviest line are.
const WIDTHS: (f64, f64) = (0.35, 2.6);

pub(crate) struct Scale {
    /// The largest absolute weight that is drawn.
    pub(crate) heaviest: f64,
    pub(crate) has_negatives: bool,
}

impl Scale {
    pub(crate) fn of(plot: &Plot, edges: &[Edge]) -> Option<Self> {
        let heaviest = edges.iter().map(|edge| edge.weight().abs()).fold(0.0, f64::max);
        let has_negatives = edges.iter().any(|edge| edge.weight() < 0.0);
        (plot.network.is_weighted() && heaviest > 0.0).then_some(Self { heaviest, has_negatives })
    }

    pub(crate) fn widening(&self, weight: f64) -> f64 {
        WIDTHS.0 + (WIDTHS.1 - WIDTHS.0) * (weight.abs() / self.heaviest)
    }

    /// Draws the line of an edge that would otherwise have this pen.
    pub(crate) fn line(&self, weight: f64, curve: Curve, pen: Pen, shapes: &mut Vec<Shape>) {
        let width = pen.width * self.widening(weight);
        if weight >= 0.0 {
            return shapes.push(Shape::Line { curve, pen: Pen { width, ..pen } });
        }
        shapes.push(Shape::Line { curve, pen: Pen { width: width + 0.9 * pen.width, ..pen } });
        shapes.push(Shape::Line {
            curve,
            pen: Pen { opacity: pen.opacity, ..Pen::solid(WHITE, width) },
        });
    }
}

/// Three significant digits.
pub(crate) fn rounded(weight: f64) -> String {
    let short: f64 = format!("{weight:.2e}").parse().unwrap_or(weight);
    let text = if short == 0.0 || (1e-3..1e5).contains(&short.abs()) {
        short.to_string()
    } else {
        format!("{short:e}")
    };
    text.replace('-', "−")
}
