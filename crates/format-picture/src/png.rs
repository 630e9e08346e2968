use std::io::Write;

use fiberlift_core::Color;
use fiberlift_io::{Error, Exporter, Job, PlotJob, Result};
use tiny_skia::{
    FillRule, LineJoin, Paint, Path, PathBuilder, Pixmap, Stroke, StrokeDash, Transform,
};
use ttf_parser::OutlineBuilder;

use crate::font::{Font, MIDLINE};
use crate::scene::{Pen, Point, Scene, Shape};
use crate::{chart, compose};

pub(crate) struct Png;

impl Exporter for Png {
    fn write(&self, job: &Job, out: &mut (dyn Write + Send)) -> Result<()> {
        let font = Font::new()?;
        let canvas = Canvas::of(&compose::scene(job, &font), font, job.option("scale")?)?;
        if canvas.lacks_glyphs {
            job.warn("png's built-in font lacks some characters of the names; svg shows them with the viewer's fonts");
        }
        canvas.save(out)
    }

    fn write_plot(&self, job: &PlotJob, out: &mut (dyn Write + Send)) -> Result<()> {
        let font = Font::new()?;
        Canvas::of(&chart::scene(job.plot, &font), font, job.option("scale")?)?.save(out)
    }
}

struct Canvas {
    pixels: Pixmap,
    view: Transform,
    font: Font,
    lacks_glyphs: bool,
}

fn paint(Color([red, green, blue]): Color, opacity: f64) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, (opacity * 255.0).round() as u8);
    // In 8 bits, thousands of faint lines would round to the wrong hue.
    paint.force_hq_pipeline = opacity < 0.15;
    paint
}

impl Canvas {
    fn of(scene: &Scene, font: Font, scale: f32) -> Result<Self> {
        let [width, height] = [scene.size.x, scene.size.y].map(|side| (side as f32 * scale) as u32);
        let mut pixels = Pixmap::new(width, height)
            .ok_or_else(|| Error::Refused("the picture is too large for PNG".into()))?;
        pixels.fill(tiny_skia::Color::WHITE);
        let view = Transform::from_translate(-scene.corner.x as f32, -scene.corner.y as f32)
            .post_scale(scale, scale);
        let mut canvas = Canvas { pixels, view, font, lacks_glyphs: false };
        scene.shapes.iter().for_each(|shape| canvas.draw(shape));
        Ok(canvas)
    }

    fn save(&self, out: &mut dyn Write) -> Result<()> {
        Ok(out.write_all(&self.pixels.encode_png().map_err(Error::invalid)?)?)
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
            Shape::Arrowhead { corners, fill } => {
                let [tip, rest @ ..] = corners.each_ref().map(narrow);
                path.move_to(tip.0, tip.1);
                rest.into_iter().for_each(|(x, y)| path.line_to(x, y));
                self.fill(path.finish().as_ref(), *fill, self.view);
            }
            Shape::Text { text, at, size, anchor, color } => {
                let start =
                    *at + Point::new(-anchor * self.font.width(text, *size), MIDLINE * size);
                self.write(text, start, *size, *color);
            }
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

    fn write(&mut self, text: &str, mut pen: Point, size: f64, color: Color) {
        let unit = size as f32 / f32::from(self.font.0.units_per_em());
        for (glyph, advance) in self.font.glyphs(text).collect::<Vec<_>>() {
            self.lacks_glyphs |= glyph.0 == 0;
            let mut outline = Outline(PathBuilder::new());
            self.font.0.outline_glyph(glyph, &mut outline);
            let view = self.view.pre_translate(pen.x as f32, pen.y as f32).pre_scale(unit, -unit);
            self.fill(outline.0.finish().as_ref(), color, view);
            pen.x += advance * size;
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
