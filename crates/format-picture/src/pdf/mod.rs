//! A scene as one page of PDF, with real text.

mod embedding;

use std::collections::BTreeSet;
use std::io::Write;

use fiberlift_core::Color;
use fiberlift_io::{Error, Exporter, Job, PlotJob, Result};
use flate2::Compression;
use flate2::write::ZlibEncoder;
use pdf_writer::types::LineJoinStyle;
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, Str, TextStr};

use self::embedding::Embedding;
use crate::compose::{Drawing, require_glyphs};
use crate::font::Font;
use crate::scene::{Pen, Point, Scene, Shape, Text, WHITE};
use crate::style::{Request, Style};

const FONT: Name = Name(b"F");
/// How far the handles of a quarter circle's Bézier curve reach, in radii.
const HANDLE: f64 = 0.5523;
/// Opacities are whole numbers of this many steps, each of which needs a resource.
const OPAQUE: u32 = 200;

/// Our own drawing, or on request that of Graphviz.
pub(crate) struct Engines {
    pub(crate) own: Drawing,
    pub(crate) graphviz: Option<Box<dyn Exporter>>,
}

fn asks_for_graphviz(request: &dyn Request) -> Result<bool> {
    Ok(request.text("engine")? == "graphviz")
}

impl Exporter for Engines {
    fn write(&self, job: &Job, out: &mut (dyn Write + Send)) -> Result<()> {
        if !asks_for_graphviz(job)? {
            return self.own.write(job, out);
        }
        if Style::of(job)? != Style::default() {
            job.warn("the other options of pdf have no effect with engine=graphviz");
        }
        if let Some(remark) = job.network().remark() {
            job.warn(format!("Graphviz draws no caption, so your own must say: {remark}"));
        }
        let missing = || Error::Refused("this build cannot write DOT for Graphviz".into());
        self.graphviz.as_ref().ok_or_else(missing)?.write(job, out)
    }

    fn write_plot(&self, job: &PlotJob, out: &mut (dyn Write + Send)) -> Result<()> {
        if asks_for_graphviz(job)? {
            return Err(Error::Refused("Graphviz draws networks, and no plots".into()));
        }
        self.own.write_plot(job, out)
    }
}

pub(crate) fn draw(
    scene: &Scene,
    font: &Font,
    request: &dyn Request,
    out: &mut dyn Write,
) -> Result<()> {
    require_glyphs(scene, font, request, "pdf");
    let (unit, paper) = (scene.unit, scene.size * scene.unit);
    let mut page = Page::new(font);
    // A page counts up from its bottom, and a scene down.
    let view = [unit, 0.0, 0.0, -unit, -unit * scene.corner.x, paper.y + unit * scene.corner.y];
    page.content.transform(view.map(|entry| entry as f32));
    page.draw(&Shape::rectangle(scene.corner, scene.corner + scene.size, WHITE));
    scene.shapes.iter().for_each(|shape| page.draw(shape));

    let mut next = Ref::new(1);
    let [catalog, tree, sheet, content, information] = [(); 5].map(|()| next.bump());
    let mut pdf = Pdf::new();
    pdf.catalog(catalog).pages(tree);
    pdf.pages(tree).kids([sheet]).count(1);
    pdf.document_info(information)
        .title(TextStr(&scene.title))
        .producer(TextStr(&request.provenance()));
    let embedded = page.embedding.write(&mut pdf, &mut next)?;
    let states: Vec<_> = page.opacities.iter().map(|&opacity| (opacity, next.bump())).collect();
    for &(opacity, state) in &states {
        pdf.ext_graphics(state).stroking_alpha(opacity as f32 / OPAQUE as f32);
    }
    let mut described = pdf.page(sheet);
    described
        .media_box(Rect::new(0.0, 0.0, paper.x as f32, paper.y as f32))
        .parent(tree)
        .contents(content);
    let mut resources = described.resources();
    resources.fonts().pair(FONT, embedded);
    let mut named = resources.ext_g_states();
    for (opacity, state) in states {
        named.pair(Name(state_name(opacity).as_bytes()), state);
    }
    named.finish();
    resources.finish();
    described.finish();
    pdf.stream(content, &deflated(&page.content.finish())?).filter(Filter::FlateDecode);
    Ok(out.write_all(&pdf.finish())?)
}

fn deflated(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes)?;
    Ok(encoder.finish()?)
}

fn state_name(opacity: u32) -> String {
    format!("A{opacity}")
}

/// Two decimals, as in the SVG, keep the file small.
fn rounded(point: Point) -> [f32; 2] {
    [point.x, point.y].map(|value| ((value * 100.0).round() / 100.0) as f32)
}

fn channels(color: Color) -> [f32; 3] {
    color.0.map(|channel| (f32::from(channel) / 255.0 * 1e4).round() / 1e4)
}

struct Page<'a> {
    content: Content,
    embedding: Embedding<'a>,
    opacities: BTreeSet<u32>,
    /// What was set last, and need not be said again.
    pen: Option<Pen>,
    fill: Option<Color>,
}

impl<'a> Page<'a> {
    fn new(font: &'a Font) -> Self {
        let mut content = Content::new();
        content.set_line_join(LineJoinStyle::RoundJoin);
        Self {
            content,
            embedding: Embedding::new(font),
            opacities: BTreeSet::new(),
            pen: None,
            fill: None,
        }
    }

    fn draw(&mut self, shape: &Shape) {
        match shape {
            Shape::Disc { center, radius, fill, outline } => {
                self.set_fill(*fill);
                outline.iter().for_each(|&pen| self.set_pen(pen));
                self.trace_circle(*center, *radius);
                if outline.is_some() {
                    self.content.fill_nonzero_and_stroke()
                } else {
                    self.content.fill_nonzero()
                };
            }
            Shape::Line { curve, pen } => {
                self.set_pen(*pen);
                self.trace(&curve.0[..1]);
                self.curve_to([curve.0[1], curve.0[2], curve.0[3]]);
                self.content.stroke();
            }
            Shape::Polyline { points, pen } => {
                self.set_pen(*pen);
                self.trace(points);
                self.content.stroke();
            }
            Shape::Quad { corners, fill } => {
                self.set_fill(*fill);
                self.trace(corners);
                self.content.fill_nonzero();
            }
            Shape::Text(text) => self.write(text),
        }
    }

    fn set_fill(&mut self, color: Color) {
        if self.fill.replace(color) != Some(color) {
            let [red, green, blue] = channels(color);
            self.content.set_fill_rgb(red, green, blue);
        }
    }

    fn set_pen(&mut self, pen: Pen) {
        if self.pen.replace(pen) == Some(pen) {
            return;
        }
        let [red, green, blue] = channels(pen.color);
        let opacity = (pen.opacity * f64::from(OPAQUE)).round() as u32;
        self.opacities.insert(opacity);
        self.content.set_stroke_rgb(red, green, blue).set_line_width(pen.width as f32);
        self.content.set_dash_pattern(pen.dashes.iter().map(|dash| (dash * pen.width) as f32), 0.0);
        self.content.set_parameters(Name(state_name(opacity).as_bytes()));
    }

    fn trace(&mut self, points: &[Point]) {
        for (index, [x, y]) in points.iter().copied().map(rounded).enumerate() {
            if index == 0 {
                self.content.move_to(x, y)
            } else {
                self.content.line_to(x, y)
            };
        }
    }

    fn curve_to(&mut self, points: [Point; 3]) {
        let [first, second, end] = points.map(rounded);
        self.content.cubic_to(first[0], first[1], second[0], second[1], end[0], end[1]);
    }

    fn trace_circle(&mut self, center: Point, radius: f64) {
        let mut arm = Point::new(radius, 0.0);
        self.trace(&[center + arm]);
        for _ in 0..4 {
            let next = arm.turned();
            self.curve_to([
                center + arm + next * HANDLE,
                center + next + arm * HANDLE,
                center + next,
            ]);
            arm = next;
        }
        self.content.close_path();
    }

    fn write(&mut self, text: &Text) {
        self.set_fill(text.color);
        let codes = self.embedding.encode(&text.text);
        let [x, y] = rounded(text.start(self.embedding.font));
        // The letters' own up is the scene's up, which is against its y.
        let [along, up] = [text.direction(), text.direction().turned() * -1.0].map(rounded);
        self.content.begin_text().set_font(FONT, text.size as f32);
        self.content.set_text_matrix([along[0], along[1], up[0], up[1], x, y]);
        self.content.show(Str(&codes)).end_text();
    }
}
