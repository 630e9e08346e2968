//! From a plot of results to a scene.

use fiberlift_core::Color;
use fiberlift_io::{Panel, Plot, Series};

use crate::axes::Axis;
use crate::font::{Font, shown};
use crate::scene::{GREY, INK, Pen, Point, Scene, Shape, line_color};

const WIDTH: f64 = 560.0;
/// The heights of a lone panel, and of each of several.
const HEIGHTS: [f64; 2] = [300.0, 180.0];
const TEXT: f64 = 13.0;
/// Below a panel stand its ticks and the name of its x, and above it the name of its y.
const BELOW: f64 = 48.0;
const ABOVE: f64 = 30.0;
/// Room for the longest label of a tick, as −1.00e100.
const LEFT: f64 = 90.0;
const MARGIN: f64 = 20.0;
const LEGEND_ROW: f64 = 21.0;
const GRID: Color = Color([0xE8; 3]);

pub(crate) fn scene(plot: &Plot, font: &Font) -> Scene {
    let height = HEIGHTS[usize::from(plot.panels.len() > 1)];
    let mut shapes = Vec::new();
    let mut bottom = 0.0;
    for panel in &plot.panels {
        Frame::new(panel, bottom + ABOVE, height).draw(panel, &mut shapes);
        bottom += ABOVE + height + BELOW;
    }

    let mut right = WIDTH + MARGIN;
    for (row, (color, name)) in plot.legend.iter().enumerate() {
        let at = Point::new(WIDTH + 1.5 * MARGIN, ABOVE + (row as f64 + 0.4) * LEGEND_ROW);
        let name = shown(name);
        right = right.max(at.x + TEXT + font.width(&name, TEXT) + MARGIN);
        shapes.push(Shape::Disc { center: at, radius: 6.0, fill: *color, outline: None });
        shapes.push(text(name, at + Point::new(TEXT, 0.0), 0.0, INK));
    }
    let caption = Point::new(MARGIN - LEFT, bottom + TEXT);
    right = right.max(caption.x + font.width(&plot.caption, TEXT) + MARGIN);
    shapes.push(text(plot.caption.clone(), caption, 0.0, GREY));
    let size = Point::new((LEFT + right).ceil(), (caption.y + MARGIN).ceil());
    Scene { shapes, corner: Point::new(-LEFT, 0.0), size, title: plot.caption.clone() }
}

fn text(text: String, at: Point, anchor: f64, color: Color) -> Shape {
    Shape::Text { text, at, size: TEXT, anchor, color }
}

fn line(from: Point, to: Point, pen: Pen) -> Shape {
    Shape::Polyline { points: vec![from, to], pen }
}

/// Where one panel's values lie on the page.
struct Frame {
    x: Axis,
    y: Axis,
    top: f64,
    height: f64,
}

impl Frame {
    fn new(panel: &Panel, top: f64, height: f64) -> Self {
        let points = || panel.series.iter().flat_map(|series| &series.points);
        let has_dots = panel.series.iter().any(|series| series.points.len() == 1);
        let is_whole = points().all(|point| point[0].fract() == 0.0);
        let values = points().map(|point| point[1]).chain(panel.marks_zero.then_some(0.0));
        Self {
            x: Axis::new(points().map(|point| point[0]), has_dots, is_whole),
            y: Axis::new(values, true, panel.is_logarithmic),
            top,
            height,
        }
    }

    fn left_of(&self, x: f64) -> f64 {
        WIDTH * self.x.share(x)
    }

    fn level_of(&self, y: f64) -> f64 {
        self.top + self.height * (1.0 - self.y.share(y))
    }

    fn draw(&self, panel: &Panel, shapes: &mut Vec<Shape>) {
        let bottom = self.top + self.height;
        let across = |level, pen| line(Point::new(0.0, level), Point::new(WIDTH, level), pen);
        for (value, label) in self.y.ticks() {
            let level = self.level_of(value);
            let label = if panel.is_logarithmic { power_of_ten(&label) } else { label };
            shapes.push(across(level, Pen::solid(GRID, 1.0)));
            shapes.push(text(label, Point::new(-8.0, level), 1.0, INK));
        }
        let axis = Pen::solid(INK, 1.0);
        for (value, label) in self.x.ticks() {
            let foot = Point::new(self.left_of(value), bottom);
            shapes.push(line(foot, foot + Point::new(0.0, 5.0), axis));
            shapes.push(text(label, foot + Point::new(0.0, 16.0), 0.5, INK));
        }
        let corners = [(0.0, self.top), (0.0, bottom), (WIDTH, bottom)];
        shapes.push(Shape::Polyline {
            points: corners.map(|(x, y)| Point::new(x, y)).into(),
            pen: axis,
        });
        shapes.push(text(shown(&panel.x_label), Point::new(WIDTH / 2.0, bottom + 36.0), 0.5, INK));
        shapes.push(text(panel.y_label.clone(), Point::new(0.0, self.top - 14.0), 0.0, INK));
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
