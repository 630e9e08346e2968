use std::io::Write;

use fiberlift_core::Color;
use fiberlift_io::{Error, Result};
use tiny_skia::{
    FillRule, LineJoin, Paint, Path, PathBuilder, Pixmap, Stroke, StrokeDash, Transform,
};
use ttf_parser::OutlineBuilder;

use crate::compose::require_glyphs;
use crate::font::Font;
use crate::scene::{Pen, Point, Scene, Shape, Text};
use crate::style::Request;

/// The dots in an inch of a printed figure, for each step of `scale`. The usual two give 300.
const PRINTED_DOTS: f64 = 150.0;
const POINTS_AN_INCH: f64 = 72.0;
const INCHES_A_METRE: f64 = 1000.0 / 25.4;
/// A gigabyte of memory.
const MOST_PIXELS: f64 = 250e6;

pub(crate) fn draw(
    scene: &Scene,
    font: &Font,
    request: &dyn Request,
    out: &mut dyn Write,
) -> Result<()> {
    require_glyphs(scene, font, request, "png");
    let scale: f64 = request.text("scale")?.parse().map_err(Error::invalid)?;
    let dots = scene.is_printed.then_some(PRINTED_DOTS * scale);
    let pixels_a_unit = dots.map_or(scale, |dots| dots * scene.unit / POINTS_AN_INCH);
    let pixels = Canvas::of(scene, font, pixels_a_unit)?.pixels;

    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, pixels.width(), pixels.height());
    // Journals ask for the resolution, and the picture is opaque.
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_pixel_dims(dots.map(|dots| {
        let in_a_metre = (dots * INCHES_A_METRE).round() as u32;
        png::PixelDimensions { xppu: in_a_metre, yppu: in_a_metre, unit: png::Unit::Meter }
    }));
    let colors =
        pixels.data().as_chunks().0.iter().map(|&[red, green, blue, _]| [red, green, blue]);
    let colors: Vec<[u8; 3]> = colors.collect();
    let mut writer = encoder.write_header().map_err(Error::invalid)?;
    writer
        .write_image_data(colors.as_flattened())
        .and_then(|()| writer.finish())
        .map_err(Error::invalid)?;
    Ok(out.write_all(&file)?)
}

struct Canvas<'a> {
    pixels: Pixmap,
    view: Transform,
    font: &'a Font,
}

fn paint(Color([red, green, blue]): Color, opacity: f64) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, (opacity * 255.0).round() as u8);
    // In 8 bits, thousands of faint lines would round to the wrong hue.
    paint.force_hq_pipeline = opacity < 0.15;
    paint
}

impl<'a> Canvas<'a> {
    fn of(scene: &Scene, font: &'a Font, scale: f64) -> Result<Self> {
        let [width, height] = [scene.size.x, scene.size.y].map(|side| (side * scale).round());
        let pixels =
            (width * height <= MOST_PIXELS).then(|| Pixmap::new(width as u32, height as u32));
        let mut pixels = pixels
            .flatten()
            .ok_or_else(|| Error::Refused("the picture is too large for PNG".into()))?;
        pixels.fill(tiny_skia::Color::WHITE);
        let view = Transform::from_translate(-scene.corner.x as f32, -scene.corner.y as f32)
            .post_scale(scale as f32, scale as f32);
        let mut canvas = Canvas { pixels, view, font };
        scene.shapes.iter().for_each(|shape| canvas.draw(shape));
        Ok(canvas)
    }

    fn draw(&mut self, shape: &Shape) {
        let mut path = PathBuilder::new();
        let narrow = |point: &Point| (point.x as f32, point.y as f32);
        match shape {
            Shape::Disc { center, radius, fill, outline } => {
                path.push_circle(center.x as f32, center.y as f32, *radius as f32);
                let path = path.finish();
                self.fill(path.as_ref(), *fill, self.view);
                outline.iter().for_each(|pen| self.stroke(path.as_ref(), pen, LineJoin::Miter));
            }
            Shape::Line { curve, pen } => {
                let [a, b, c, d] = curve.0.each_ref().map(narrow);
                path.move_to(a.0, a.1);
                path.cubic_to(b.0, b.1, c.0, c.1, d.0, d.1);
                self.stroke(path.finish().as_ref(), pen, LineJoin::Miter);
            }
            Shape::Polyline { points, pen } => {
                for (index, (x, y)) in points.iter().map(narrow).enumerate() {
                    if index == 0 { path.move_to(x, y) } else { path.line_to(x, y) }
                }
                self.stroke(path.finish().as_ref(), pen, LineJoin::Round);
            }
            Shape::Quad { corners, fill } => {
                let [tip, rest @ ..] = corners.each_ref().map(narrow);
                path.move_to(tip.0, tip.1);
                rest.into_iter().for_each(|(x, y)| path.line_to(x, y));
                self.fill(path.finish().as_ref(), *fill, self.view);
            }
            Shape::Text(text) => self.write(text),
        }
    }

    fn fill(&mut self, path: Option<&Path>, color: Color, view: Transform) {
        if let Some(path) = path {
            self.pixels.fill_path(path, &paint(color, 1.0), FillRule::Winding, view, None);
        }
    }

    fn stroke(&mut self, path: Option<&Path>, pen: &Pen, line_join: LineJoin) {
        let dash =
            StrokeDash::new(pen.dashes.iter().map(|dash| (dash * pen.width) as f32).collect(), 0.0);
        if let Some(path) = path {
            let stroke = Stroke { width: pen.width as f32, dash, line_join, ..Stroke::default() };
            self.pixels.stroke_path(path, &paint(pen.color, pen.opacity), &stroke, self.view, None);
        }
    }

    fn write(&mut self, text: &Text) {
        let font = self.font;
        let unit = text.size as f32 / f32::from(font.0.units_per_em());
        let mut pen = text.start(font);
        for (glyph, advance) in font.glyphs(&text.text) {
            let mut outline = Outline(PathBuilder::new());
            font.0.outline_glyph(glyph, &mut outline);
            let view = self.view.pre_translate(pen.x as f32, pen.y as f32);
            let view =
                view.pre_rotate(if text.is_turned { -90.0 } else { 0.0 }).pre_scale(unit, -unit);
            self.fill(outline.0.finish().as_ref(), text.color, view);
            pen = pen + text.direction() * (advance * text.size);
        }
    }
}

struct Outline(PathBuilder);

impl OutlineBuilder for Outline {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}
