//! The options that all figures share, and the measures that follow from them.
//!
//! A scene has its own unit: ordinary text is always [`TEXT`] high. The font size says how long a
//! unit is on paper, and the width then says how many units the figure has room for.

use std::str::FromStr;

use fiberlift_io::{Job, Length, PlotJob, Result, Setting};

/// The size of ordinary text.
pub(crate) const TEXT: f64 = 14.0;
/// The points in a unit unless the user says otherwise, which make it a pixel of CSS.
const USUAL_UNIT: f64 = 0.75;
/// The font size of a figure with a width, which most journals accept.
const PRINTED_FONT: f64 = 8.0;
/// The least text on a screen, which can be magnified, and in print.
const SMALLEST_TEXTS: [f64; 2] = [6.5, 0.75 * TEXT];

pub(crate) fn settings() -> [Setting; 5] {
    [
        Setting::choice(
            "view",
            &["network", "matrix"],
            "nodes and arrows, or the adjacency matrix",
        ),
        Setting::choice("legend", &["yes", "no"], "whether the figure has a legend"),
        Setting::choice("caption", &["yes", "no"], "whether it has a caption"),
        Setting::length("width", 100..=3400, "its width on paper, such as 85mm"),
        Setting::length("font-size", 4..=36, "the size of its text; 8 if it has a width"),
    ]
}

/// What the jobs of networks and of plots have in common.
pub(crate) trait Request {
    fn text(&self, key: &str) -> Result<String>;
    fn provenance(&self) -> String;
    fn warn(&self, warning: String);
}

impl Request for Job<'_> {
    fn text(&self, key: &str) -> Result<String> {
        self.option(key)
    }

    fn provenance(&self) -> String {
        Job::provenance(self)
    }

    fn warn(&self, warning: String) {
        Job::warn(self, warning);
    }
}

impl Request for PlotJob<'_> {
    fn text(&self, key: &str) -> Result<String> {
        self.option(key)
    }

    fn provenance(&self) -> String {
        PlotJob::provenance(self)
    }

    fn warn(&self, warning: String) {
        PlotJob::warn(self, warning);
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Style {
    pub(crate) is_matrix: bool,
    pub(crate) has_legend: bool,
    pub(crate) has_caption: bool,
    /// In points, as the user gave them.
    width: Option<f64>,
    font_size: Option<f64>,
}

impl Default for Style {
    fn default() -> Self {
        Self { is_matrix: false, has_legend: true, has_caption: true, width: None, font_size: None }
    }
}

impl Style {
    pub(crate) fn of(request: &dyn Request) -> Result<Self> {
        let length = |key| {
            let length = Length::from_str(&request.text(key)?);
            length.map(|length| length.points).map_err(fiberlift_io::Error::invalid)
        };
        Ok(Self {
            is_matrix: request.text("view")? == "matrix",
            has_legend: request.text("legend")? == "yes",
            has_caption: request.text("caption")? == "yes",
            width: length("width")?,
            font_size: length("font-size")?,
        })
    }

    /// Whether the figure is made for a size on paper.
    pub(crate) fn is_printed(&self) -> bool {
        self.width.or(self.font_size).is_some()
    }

    /// The points in a unit.
    pub(crate) fn unit(&self) -> f64 {
        let font_size = self.font_size.or(self.width.map(|_| PRINTED_FONT));
        font_size.map_or(USUAL_UNIT, |size| size / TEXT)
    }

    /// The units that the figure must be wide.
    pub(crate) fn width(&self) -> Option<f64> {
        self.width.map(|points| points / self.unit())
    }

    /// The factor for a drawing's usual measures, so that it keeps its size when the text changes.
    pub(crate) fn magnification(&self) -> f64 {
        USUAL_UNIT / self.unit()
    }

    pub(crate) fn smallest_text(&self) -> f64 {
        SMALLEST_TEXTS[usize::from(self.is_printed())]
    }
}
