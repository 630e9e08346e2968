//! Finds room for labels, clear of arrowheads, nodes and each other.

use fiberlift_core::Color;

use crate::font::Font;
use crate::scene::{Pen, Point, Shape, WHITE};

/// The sides of a disc that a label may take, the best first.
const SIDES: [(f64, f64); 8] = [
    (0.0, 1.0),
    (0.0, -1.0),
    (1.0, 0.0),
    (-1.0, 0.0),
    (0.8, -0.8),
    (-0.8, -0.8),
    (0.8, 0.8),
    (-0.8, 0.8),
];
/// The gaps between a disc and its label, in font sizes. The wider ones pass an arrowhead or a loop.
const GAPS: [f64; 3] = [0.1, 0.8, 1.5];

/// An upright rectangle, by its middle and half its sides.
#[derive(Clone, Copy)]
struct Spot {
    middle: Point,
    half: Point,
}

impl Spot {
    fn overlap(self, other: Spot) -> f64 {
        let across = self.half.x + other.half.x - (self.middle.x - other.middle.x).abs();
        let down = self.half.y + other.half.y - (self.middle.y - other.middle.y).abs();
        across.max(0.0) * down.max(0.0)
    }
}

pub(crate) struct Label {
    pub(crate) text: String,
    pub(crate) size: f64,
    pub(crate) color: Color,
    /// The side that it would like, before all others.
    pub(crate) side: Option<Point>,
    /// Whether it is drawn even where no place is free.
    pub(crate) is_needed: bool,
}

pub(crate) struct Board<'a> {
    pub(crate) font: &'a Font,
    taken: Vec<Spot>,
}

impl<'a> Board<'a> {
    pub(crate) fn new(font: &'a Font) -> Self {
        Self { font, taken: Vec::new() }
    }

    pub(crate) fn take(&mut self, shape: &Shape) {
        let (low, high) = shape.bounds(self.font);
        self.taken.push(Spot { middle: low.towards(high, 0.5), half: (high - low) * 0.5 });
    }

    /// Takes a square that a disc nearly fills.
    pub(crate) fn take_disc(&mut self, middle: Point, radius: f64) {
        self.taken.push(Spot { middle, half: Point::new(radius, radius) * 0.8 });
    }

    /// How much of what is taken a disc would hide.
    pub(crate) fn hidden_by_disc(&self, middle: Point, radius: f64) -> f64 {
        self.hidden_by(Spot { middle, half: Point::new(radius, radius) })
    }

    fn hidden_by(&self, spot: Spot) -> f64 {
        self.taken.iter().map(|&other| spot.overlap(other)).sum()
    }

    /// Puts a label on the first free side of a disc.
    pub(crate) fn place(
        &mut self,
        label: Label,
        (center, radius): (Point, f64),
        shapes: &mut Vec<Shape>,
    ) {
        let Label { text, size, color, side, is_needed } = label;
        let half = Point::new(self.font.width(&text, size) / 2.0 + 0.15 * size, 0.55 * size);
        let beside = |(side, gap): (Point, f64)| {
            // The rectangle touches this point with the corner or the edge that faces the disc.
            let touch = center + side * (radius + gap * size);
            let shift = |part: f64| (2.0 * part).clamp(-1.0, 1.0);
            Spot {
                middle: touch + Point::new(shift(side.x) * half.x, shift(side.y) * half.y),
                half,
            }
        };
        let wanted = side.into_iter().flat_map(|side| GAPS.map(|gap| (side, gap)));
        let sides = SIDES.map(|(x, y)| Point::new(x, y).unit());
        let others = GAPS[..2].iter().flat_map(|&gap| sides.map(|side| (side, gap)));
        let spots = wanted.chain(others).map(beside).map(|spot| (self.hidden_by(spot), spot));
        // Of equally good places, the first counts.
        let Some((hidden, spot)) = spots.min_by(|a, b| a.0.total_cmp(&b.0)) else { return };
        if hidden > 0.0 && !is_needed {
            return;
        }
        self.taken.push(spot);
        let reach = Point::new(half.x - 0.1 * size, 0.0);
        let pen = Pen { opacity: 0.8, ..Pen::solid(WHITE, size) };
        shapes.push(Shape::straight(spot.middle - reach, spot.middle + reach, pen));
        shapes.push(Shape::text(text, spot.middle, 0.5, size, color));
    }
}
