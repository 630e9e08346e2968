//! A picture as plain shapes, which SVG, PNG and PDF draw alike. Y points down.

use std::ops::{Add, Mul, Sub};

use fiberlift_core::Color;

use crate::font::{Font, MIDLINE};

pub(crate) const WHITE: Color = Color([255; 3]);
pub(crate) const INK: Color = Color([0x1A; 3]);
pub(crate) const GREY: Color = Color([0x5C; 3]);
pub(crate) const GRID: Color = Color([0xE8; 3]);

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Point {
    pub(crate) x: f64,
    pub(crate) y: f64,
}

impl Point {
    pub(crate) fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    pub(crate) fn at_angle(angle: f64) -> Self {
        Self::new(libm::cos(angle), libm::sin(angle))
    }

    pub(crate) fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    pub(crate) fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    /// Upwards, for a point that has no direction.
    pub(crate) fn unit(self) -> Self {
        if self.length() > 1e-9 { self * (1.0 / self.length()) } else { Self::new(0.0, -1.0) }
    }

    /// A quarter turn to the right, as seen on the page.
    pub(crate) fn turned(self) -> Self {
        Self::new(-self.y, self.x)
    }

    pub(crate) fn towards(self, other: Self, share: f64) -> Self {
        self + (other - self) * share
    }
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Mul<f64> for Point {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self::new(self.x * factor, self.y * factor)
    }
}

/// A cubic Bézier curve.
#[derive(Clone, Copy)]
pub(crate) struct Curve(pub(crate) [Point; 4]);

impl Curve {
    /// A parabola whose middle lies `offset` to the right of the straight way.
    pub(crate) fn arc(from: Point, to: Point, offset: f64) -> Self {
        let lift = (to - from).unit().turned() * (offset * 4.0 / 3.0);
        Self([from, from.towards(to, 1.0 / 3.0) + lift, from.towards(to, 2.0 / 3.0) + lift, to])
    }

    /// The curve's blossom, which gives both its points and the control points of its pieces.
    fn blossom(&self, [r, s, t]: [f64; 3]) -> Point {
        let [a, b, c] = [0, 1, 2].map(|index| self.0[index].towards(self.0[index + 1], r));
        a.towards(b, s).towards(b.towards(c, s), t)
    }

    pub(crate) fn at(&self, time: f64) -> Point {
        self.blossom([time; 3])
    }

    pub(crate) fn piece(&self, start: f64, end: f64) -> Self {
        Self(
            [[start; 3], [start, start, end], [start, end, end], [end; 3]]
                .map(|times| self.blossom(times)),
        )
    }

    /// The time, between the middle and `end` (0 or 1), at which it is `distance` from that end.
    pub(crate) fn time_at(&self, end: f64, distance: f64) -> f64 {
        let (mut near, mut far) = (end, 0.5);
        for _ in 0..16 {
            let middle = (near + far) / 2.0;
            if (self.at(middle) - self.at(end)).length() < distance {
                near = middle
            } else {
                far = middle
            }
        }
        near
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Pen {
    pub(crate) color: Color,
    pub(crate) opacity: f64,
    pub(crate) width: f64,
    /// Lengths of dashes and gaps, in widths; empty for a solid line.
    pub(crate) dashes: &'static [f64],
}

impl Pen {
    pub(crate) fn solid(color: Color, width: f64) -> Self {
        Self { color, opacity: 1.0, width, dashes: &[] }
    }
}

pub(crate) enum Shape {
    Disc {
        center: Point,
        radius: f64,
        fill: Color,
        outline: Option<Pen>,
    },
    Line {
        curve: Curve,
        pen: Pen,
    },
    Polyline {
        points: Vec<Point>,
        pen: Pen,
    },
    /// An arrowhead, a bar or a cell.
    Quad {
        corners: [Point; 4],
        fill: Color,
    },
    Text(Text),
}

pub(crate) struct Text {
    pub(crate) text: String,
    /// Halfway up a digit, and the share `anchor` (0, 0.5 or 1) along the text.
    pub(crate) at: Point,
    pub(crate) anchor: f64,
    pub(crate) size: f64,
    pub(crate) color: Color,
    /// Whether it reads from the bottom up.
    pub(crate) is_turned: bool,
}

impl Text {
    /// The direction in which it reads.
    pub(crate) fn direction(&self) -> Point {
        if self.is_turned { Point::new(0.0, -1.0) } else { Point::new(1.0, 0.0) }
    }

    /// The point of the baseline below `at`.
    pub(crate) fn foot(&self) -> Point {
        self.at + self.direction().turned() * (MIDLINE * self.size)
    }

    /// Where the baseline begins.
    pub(crate) fn start(&self, font: &Font) -> Point {
        self.foot() - self.direction() * (self.anchor * font.width(&self.text, self.size))
    }
}

impl Shape {
    pub(crate) fn arrowhead(tip: Point, direction: Point, length: f64, fill: Color) -> Self {
        let (back, side) = (direction.unit() * length, direction.unit().turned() * (0.38 * length));
        Self::Quad { corners: [tip, tip - back + side, tip - back * 0.78, tip - back - side], fill }
    }

    /// The end of an edge that represses, across its line.
    pub(crate) fn bar(end: Point, direction: Point, length: f64, fill: Color) -> Self {
        let (back, side) =
            (direction.unit() * (0.2 * length), direction.unit().turned() * (0.55 * length));
        Self::Quad { corners: [end + side, end - side, end - back - side, end - back + side], fill }
    }

    pub(crate) fn rectangle(low: Point, high: Point, fill: Color) -> Self {
        let corners = [low, Point::new(high.x, low.y), high, Point::new(low.x, high.y)];
        Self::Quad { corners, fill }
    }

    pub(crate) fn straight(from: Point, to: Point, pen: Pen) -> Self {
        Self::Polyline { points: vec![from, to], pen }
    }

    pub(crate) fn text(text: String, at: Point, anchor: f64, size: f64, color: Color) -> Self {
        Self::Text(Text { text, at, anchor, size, color, is_turned: false })
    }

    /// The same text, reading from the bottom up.
    pub(crate) fn turned(self) -> Self {
        match self {
            Self::Text(text) => Self::Text(Text { is_turned: true, ..text }),
            other => other,
        }
    }

    pub(crate) fn move_by(&mut self, offset: Point) {
        let points = match self {
            Self::Disc { center: at, .. } | Self::Text(Text { at, .. }) => std::slice::from_mut(at),
            Self::Line { curve: Curve(points), .. } | Self::Quad { corners: points, .. } => points,
            Self::Polyline { points, .. } => &mut points[..],
        };
        points.iter_mut().for_each(|point| *point = *point + offset);
    }

    /// The upright rectangle round it, by its top left and bottom right corners.
    pub(crate) fn bounds(&self, font: &Font) -> (Point, Point) {
        match self {
            Self::Disc { center, radius, .. } => {
                (*center - Point::new(*radius, *radius), *center + Point::new(*radius, *radius))
            }
            Self::Line { curve, .. } => bounds((0..=6).map(|step| curve.at(f64::from(step) / 6.0))),
            Self::Polyline { points, .. } => bounds(points.iter().copied()),
            Self::Quad { corners, .. } => bounds(corners.iter().copied()),
            Self::Text(text) => {
                let along = text.direction() * font.width(&text.text, text.size);
                let across = text.direction().turned() * (text.size / 2.0);
                let start = text.at - along * text.anchor;
                bounds([start - across, start + along + across].into_iter())
            }
        }
    }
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

/// Shapes from back to front, and the rectangle that shows them.
pub(crate) struct Scene {
    pub(crate) shapes: Vec<Shape>,
    pub(crate) corner: Point,
    pub(crate) size: Point,
    /// The points that a unit takes on paper.
    pub(crate) unit: f64,
    /// Whether the user asked for that size.
    pub(crate) is_printed: bool,
    pub(crate) title: String,
}

impl Scene {
    pub(crate) fn texts(&self) -> impl Iterator<Item = &Text> {
        self.shapes
            .iter()
            .filter_map(|shape| if let Shape::Text(text) = shape { Some(text) } else { None })
    }
}

/// `color` with the share `share` of `other` mixed in.
pub(crate) fn mix(color: Color, other: Color, share: f64) -> Color {
    Color([0, 1, 2].map(|channel| {
        (f64::from(color.0[channel]) * (1.0 - share) + f64::from(other.0[channel]) * share).round()
            as u8
    }))
}

/// A cluster's colour for thin lines, for which pale ones are too faint.
pub(crate) fn line_color(color: Color) -> Color {
    let [red, green, blue] = color.0.map(f64::from);
    let brightness = (0.3 * red + 0.6 * green + 0.1 * blue) / 255.0;
    mix(color, INK, (brightness - 0.6).max(0.0) * 0.9)
}
