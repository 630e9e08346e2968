//! Pictures for fiberlift, as SVG, PNG and a web page, drawn with no outside program and no installed font.
//!
//! ```
//! let mut registry = fiberlift_io::Registry::default();
//! registry.register(fiberlift_format_picture::svg());
//! assert_eq!(registry.find("svg")?.shape, fiberlift_io::Shape::Picture);
//! # Ok::<(), fiberlift_io::Error>(())
//! ```

mod axes;
mod bundles;
mod caption;
mod chart;
mod compose;
mod edges;
mod font;
mod html;
mod legend;
mod names;
mod plot;
mod png;
mod sample;
mod scene;
mod svg;
mod weights;

use fiberlift_io::{Feature, Format, Setting, Shape};

/// Pictures as SVG.
pub fn svg() -> Format {
    Format::new("svg", &["svg"], "A picture for papers and the web")
        .shaped(Shape::Picture)
        .holding(&[Feature::Weights, Feature::Plots])
        .writes(svg::Svg)
}

/// Pictures as PNG.
pub fn png() -> Format {
    let scale = Setting::number("scale", 2, 1..=8, "pixels for each unit of the SVG");
    Format::new("png", &["png"], "The same picture in pixels")
        .binary()
        .shaped(Shape::Picture)
        .setting(scale)
        .holding(&[Feature::Weights, Feature::Plots])
        .writes(png::Png)
}

/// A page to explore the picture in, which loads nothing.
pub fn html() -> Format {
    Format::new("html", &["html", "htm"], "The picture as a page to search and explore")
        .shaped(Shape::Picture)
        .holding(&[Feature::Weights])
        .writes(html::Html)
}
