//! Pictures for fiberlift, as SVG, PNG, PDF and a web page, drawn with no outside program and no installed font.
//!
//! ```
//! let mut registry = fiberlift_io::Registry::default();
//! registry.register(fiberlift_format_picture::svg());
//! assert_eq!(registry.find("svg")?.shape, fiberlift_io::Shape::Picture);
//! # Ok::<(), fiberlift_io::Error>(())
//! ```

mod axes;
mod board;
mod bundles;
mod caption;
mod chart;
mod compose;
mod densities;
mod edges;
mod font;
mod html;
mod lattice;
mod legend;
mod matrix;
mod names;
mod page;
mod pdf;
mod plot;
mod png;
mod router;
mod sample;
mod scene;
mod strokes;
mod style;
mod svg;
mod weights;

use fiberlift_io::{Exporter, Feature, Format, Setting, Shape};

use crate::compose::Drawing;

/// A format that draws the scene of a network or of a plot.
fn figure(
    name: &'static str,
    extensions: &'static [&'static str],
    summary: &'static str,
) -> Format {
    let format = Format::new(name, extensions, summary)
        .shaped(Shape::Picture)
        .holding(&[Feature::Weights, Feature::Plots]);
    style::settings().into_iter().fold(format, Format::setting)
}

/// Pictures as SVG.
pub fn svg() -> Format {
    figure("svg", &["svg"], "A picture for papers and the web").writes(Drawing(svg::draw))
}

/// Pictures as PNG.
pub fn png() -> Format {
    let help = "pixels for each unit of the SVG; with a width, 150 dpi for each";
    figure("png", &["png"], "The same picture in pixels")
        .binary()
        .setting(Setting::number("scale", 2, 1..=8, help))
        .writes(Drawing(png::draw))
}

/// Pictures as PDF. With the option `engine=graphviz`, the other exporter draws them.
pub fn pdf(graphviz: Option<Box<dyn Exporter>>) -> Format {
    let help = "who draws; graphviz must be installed";
    figure("pdf", &["pdf"], "The same picture for print, with its font embedded")
        .binary()
        .setting(Setting::choice("engine", &["fiberlift", "graphviz"], help))
        .writes(pdf::Engines { own: Drawing(pdf::draw), graphviz })
}

/// A page to explore the picture in, which loads nothing.
pub fn html() -> Format {
    Format::new("html", &["html", "htm"], "The picture as a page to search and explore")
        .shaped(Shape::Picture)
        .holding(&[Feature::Weights])
        .writes(html::Html)
}
