//! The panels of a plot of results.

use fiberlift_io::{Panel, Plot, Series};

use crate::axes::Axis;
use crate::font::{Font, shown};
use crate::legend;
use crate::page::Figure;
use crate::scene::{GRID, INK, Pen, Point, Shape, line_color};
use crate::style::{Style, TEXT};

const USUAL_WIDTH: f64 = 560.0;
/// The heights of a lone panel, and of each of several, as shares of the width; and the least height.
const SHAPES: [f64; 2] = [0.54, 0.32];
const LEAST_HEIGHT: f64 = 9.0 * TEXT;
/// Below a panel stand its ticks and the name of its x, and above it the name of its y.
const BELOW: f64 = 48.0;
const ABOVE: f64 = 30.0;

pub(crate) fn figure(plot: &Plot, room: Option<f64>, style: &Style, font: &Font) -> Figure {
    let width = room.unwrap_or(USUAL_WIDTH * style.magnification());
    let height = (width * SHAPES[usize::from(plot.panels.len() > 1)]).max(LEAST_HEIGHT);
    let mut shapes = Vec::new();
    for (row, panel) in plot.panels.iter().enumerate() {
        let top = row as f64 * (ABOVE + height + BELOW);
        Frame::new(panel, top, Point::new(width, height)).draw(panel, font, &mut shapes);
    }
    let legend = plot.legend.iter().map(|(color, name)| legend::swatch(*color, shown(name)));
    Figure { shapes, legend: legend.collect() }
}

fn text(text: String, at: Point, anchor: f64) -> Shape {
    Shape::text(text, at, anchor, TEXT, INK)
}

/// Where one panel's values lie on the page.
struct Frame {
    x: Axis,
    y: Axis,
    top: f64,
    size: Point,
}

impl Frame {
    fn new(panel: &Panel, top: f64, size: Point) -> Self {
        let points = || panel.series.iter().flat_map(|series| &series.points);
        let has_dots = panel.series.iter().any(|series| series.points.len() == 1);
        let is_whole = points().all(|point| point[0].fract() == 0.0);
        let values = points().map(|point| point[1]).chain(panel.marks_zero.then_some(0.0));
        Self {
            x: Axis::new(points().map(|point| point[0]), has_dots, is_whole),
            y: Axis::new(values, true, panel.is_logarithmic),
            top,
            size,
        }
    }

    fn left_of(&self, x: f64) -> f64 {
        self.size.x * self.x.share(x)
    }

    fn level_of(&self, y: f64) -> f64 {
        self.top + self.size.y * (1.0 - self.y.share(y))
    }

    fn draw(&self, panel: &Panel, font: &Font, shapes: &mut Vec<Shape>) {
        let (width, bottom) = (self.size.x, self.top + self.size.y);
        let across =
            |level, pen| Shape::straight(Point::new(0.0, level), Point::new(width, level), pen);
        for (value, label) in self.y.ticks() {
            let level = self.level_of(value);
            let label = if panel.is_logarithmic { power_of_ten(&label) } else { label };
            shapes.push(across(level, Pen::solid(GRID, 1.0)));
            shapes.push(text(label, Point::new(-8.0, level), 1.0));
        }
        let axis = Pen::solid(INK, 1.0);
        let mut free_from = f64::NEG_INFINITY;
        for (value, label) in self.x.ticks() {
            let foot = Point::new(self.left_of(value), bottom);
            shapes.push(Shape::straight(foot, foot + Point::new(0.0, 5.0), axis));
            // On a narrow page, some ticks go without their labels.
            let half = font.width(&label, TEXT) / 2.0;
            if foot.x - half >= free_from {
                free_from = foot.x + half + TEXT / 2.0;
                shapes.push(text(label, foot + Point::new(0.0, 16.0), 0.5));
            }
        }
        let corners = [(0.0, self.top), (0.0, bottom), (width, bottom)];
        shapes.push(Shape::Polyline {
            points: corners.map(|(x, y)| Point::new(x, y)).into(),
            pen: axis,
        });
        shapes.push(text(shown(&panel.x_label), Point::new(width / 2.0, bottom + 36.0), 0.5));
        shapes.push(text(panel.y_label.clone(), Point::new(0.0, self.top - 14.0), 0.0));
        if panel.marks_zero {
            shapes.push(across(self.level_of(0.0), Pen { dashes: &[5.0, 4.0], ..axis }));
        }
        panel.series.iter().for_each(|series| self.draw_series(series, shapes));
    }

    fn draw_series(&self, series: &Series, shapes: &mut Vec<Shape>) {
        let color = line_color(series.color);
        for stretch in series.points.split(|point| !point[1].is_finite()) {
            let place = |&[x, y]: &[f64; 2]| Point::new(self.left_of(x), self.level_of(y));
            let points: Vec<Point> = stretch.iter().map(place).collect();
            match points[..] {
                [] => {}
                [center] => {
                    let radius = 2.0 + series.width;
                    shapes.push(Shape::Disc { center, radius, fill: color, outline: None });
                }
                _ => shapes.push(Shape::Polyline { points, pen: Pen::solid(color, series.width) }),
            }
        }
    }
}

/// `−12` as `10⁻¹²`.
fn power_of_ten(exponent: &str) -> String {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raise = |sign: char| sign.to_digit(10).map_or('⁻', |digit| RAISED[digit as usize]);
    format!("10{}", exponent.chars().map(raise).collect::<String>())
}
