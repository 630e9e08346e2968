//! Puts a drawing, its legend and its caption on one page, of a given width if there is one.

use crate::font::Font;
use crate::scene::{GREY, Point, Scene, Shape, bounds};
use crate::style::{Request, Style, TEXT};

/// The margin on a screen, and in print, where the page round the figure has its own.
const MARGINS: [f64; 2] = [18.0, 3.0];
const LEADING: f64 = 1.55 * TEXT;
const GAP: f64 = 2.0 * TEXT;
/// A legend that needs more of a given width goes below the drawing.
const WIDEST_BESIDE: f64 = 0.3;
/// A caption may run so far past a narrow drawing before it wraps.
const SHORTEST_LINE: f64 = 560.0;
/// Names and loops stick out of a drawing's room, so it is drawn again in less until it fits.
const ATTEMPTS: usize = 5;

/// What is drawn, with the entries of its legend. Each entry starts at the origin.
pub(crate) struct Figure {
    pub(crate) shapes: Vec<Shape>,
    pub(crate) legend: Vec<Vec<Shape>>,
}

pub(crate) struct Page<'a> {
    pub(crate) request: &'a dyn Request,
    pub(crate) style: Style,
    pub(crate) font: &'a Font,
}

impl Page<'_> {
    /// `draw` is told the width that it may take, if that is limited. `caveat` is the part of the
    /// caption that a reader must not miss.
    pub(crate) fn scene(
        &self,
        draw: impl Fn(Option<f64>) -> Figure,
        caption: String,
        caveat: Option<&str>,
    ) -> Scene {
        let margin = MARGINS[usize::from(self.style.is_printed())];
        let room = self.style.width().map(|width| width - 2.0 * margin);
        let mut shapes = self.with_legend(&draw, room);
        let mut title = caption;
        if self.style.has_caption {
            self.add_caption(&title, room, &mut shapes);
        } else {
            title = caveat.unwrap_or_default().into();
            caveat.inspect(|caveat| {
                self.request
                    .warn(format!("the figure has no caption, so your own must say: {caveat}"));
            });
        }

        let (low, high) = self.extent(&shapes);
        let mut corner = Point::new((low.x - margin).floor(), (low.y - margin).floor());
        let mut size =
            Point::new((high.x + margin - corner.x).ceil(), (high.y + margin - corner.y).ceil());
        let mut unit = self.style.unit();
        if let Some(width) = self.style.width() {
            let needed = high.x - low.x + margin;
            size.x = needed.max(width);
            corner.x = (low.x + high.x - size.x) / 2.0;
            unit *= width / size.x;
            if needed > 1.02 * width {
                let font_size = TEXT * unit;
                self.request
                    .warn(format!("the text does not fit that width, so it is {font_size:.1} pt"));
            }
        }
        Scene { shapes, corner, size, unit, is_printed: self.style.is_printed(), title }
    }

    fn extent(&self, shapes: &[Shape]) -> (Point, Point) {
        let corners = shapes.iter().flat_map(|shape| <[Point; 2]>::from(shape.bounds(self.font)));
        bounds(corners.chain(shapes.is_empty().then(Point::default)))
    }

    fn width_of(&self, shapes: &[Shape]) -> f64 {
        let (low, high) = self.extent(shapes);
        high.x - low.x
    }

    fn with_legend(&self, draw: &dyn Fn(Option<f64>) -> Figure, room: Option<f64>) -> Vec<Shape> {
        let mut figure = draw(room);
        let legend = std::mem::take(&mut figure.legend);
        let legend = if self.style.has_legend { legend } else { Vec::new() };
        let widths = legend.iter().map(|entry| self.extent(entry).1.x + GAP);
        let column = widths.fold(0.0, f64::max);
        let is_beside = room.is_none_or(|room| column <= WIDEST_BESIDE * room);
        let mut shapes = figure.shapes;
        if let Some(room) = room {
            let own = if is_beside { room - column } else { room };
            let mut offered = room;
            for _ in 1..ATTEMPTS {
                let excess = self.width_of(&shapes) - own;
                if excess <= 0.0 {
                    break;
                }
                offered = (offered - 1.05 * excess - 1.0).max(room / 4.0);
                shapes = draw(Some(offered)).shapes;
            }
        }

        let (low, high) = self.extent(&shapes);
        let (corner, rows) = match room.filter(|_| !is_beside) {
            None => (Point::new(high.x + GAP, low.y), legend.len()),
            Some(room) => {
                let columns = (((room + GAP) / column) as usize).clamp(1, legend.len().max(1));
                let left = (low.x + high.x - (columns as f64 * column - GAP)) / 2.0;
                (Point::new(left, high.y + TEXT / 2.0), legend.len().div_ceil(columns))
            }
        };
        for (index, mut entry) in legend.into_iter().enumerate() {
            let place =
                Point::new((index / rows) as f64 * column, ((index % rows) as f64 + 0.5) * LEADING);
            entry.iter_mut().for_each(|shape| shape.move_by(corner + place));
            shapes.extend(entry);
        }
        shapes
    }

    fn add_caption(&self, caption: &str, room: Option<f64>, shapes: &mut Vec<Shape>) {
        let (low, high) = self.extent(shapes);
        let longest = room.unwrap_or((high.x - low.x).max(SHORTEST_LINE));
        let lines = self.wrapped(caption, longest);
        let widest = lines.iter().map(|line| self.font.width(line, TEXT)).fold(0.0, f64::max);
        // In a given width, a caption that is wider than the drawing leaves that in the middle.
        let left = if room.is_some() { low.x.min((low.x + high.x - widest) / 2.0) } else { low.x };
        for (row, line) in lines.into_iter().enumerate() {
            let at = Point::new(left, high.y + LEADING + 1.3 * TEXT * row as f64);
            shapes.push(Shape::text(line, at, 0.0, TEXT, GREY));
        }
    }

    fn wrapped(&self, text: &str, longest: f64) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        for word in text.split(' ') {
            let has_room =
                |line: &&mut String| self.font.width(&format!("{line} {word}"), TEXT) <= longest;
            match lines.last_mut().filter(has_room) {
                Some(line) => *line += &format!(" {word}"),
                None => lines.push(word.into()),
            }
        }
        lines
    }
}
