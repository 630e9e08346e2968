//! A plot of results, as data. Formats of pictures draw it.

use std::cell::RefCell;

use fiberlift_core::Color;

use crate::{Format, Result, Writing};

/// Panels one above the other, with one legend.
#[derive(Clone, Debug, Default)]
pub struct Plot {
    /// The panels from the top down.
    pub panels: Vec<Panel>,
    /// What is drawn in place of panels.
    pub lattice: Option<Lattice>,
    /// What each colour stands for.
    pub legend: Vec<(Color, String)>,
    /// A line below all.
    pub caption: String,
    /// What a reader must be told even if the caption is left out.
    pub caveat: Option<String>,
}

/// Colourings of one small network, each below those that it refines.
#[derive(Clone, Debug)]
pub struct Lattice {
    /// The nodes to draw, in their order round a ring.
    pub names: Vec<String>,
    /// Senders and receivers, by their places in `names`.
    pub edges: Vec<[usize; 2]>,
    /// Whether those have a direction.
    pub is_directed: bool,
    /// Coarsest first: the number of clusters, and the cluster of each node that is drawn.
    pub patterns: Vec<(usize, Vec<u32>)>,
    /// Each coarser and finer pattern with none between them.
    pub covers: Vec<[usize; 2]>,
}

/// A pair of axes with its curves.
#[derive(Clone, Debug, Default)]
pub struct Panel {
    /// The name of the horizontal axis.
    pub x_label: String,
    /// The name of the vertical one.
    pub y_label: String,
    /// Whether the values of y are the logarithms, to base 10, of what the axis shows.
    pub is_logarithmic: bool,
    /// Whether y = 0 is shown and marked.
    pub marks_zero: bool,
    /// From back to front.
    pub series: Vec<Series>,
}

/// Points that a line joins, or else a dot marks. A value that is not finite leaves a gap.
#[derive(Clone, Debug)]
pub struct Series {
    /// Its colour.
    pub color: Color,
    /// The width of its line.
    pub width: f64,
    /// Pairs of x and y.
    pub points: Vec<[f64; 2]>,
}

/// One file of a [`Plot`] to write.
pub struct PlotJob<'a> {
    /// What to draw.
    pub plot: &'a Plot,
    pub(crate) writing: &'a Writing<'a>,
    pub(crate) format: &'a Format,
    pub(crate) warnings: &'a RefCell<Vec<String>>,
}

impl PlotJob<'_> {
    /// As [`Job::option`](crate::Job::option).
    pub fn option<T: std::str::FromStr>(&self, key: &str) -> Result<T> {
        self.writing.option(self.format, key)
    }

    /// As [`Job::warn`](crate::Job::warn).
    pub fn warn(&self, warning: String) {
        self.warnings.borrow_mut().push(warning);
    }

    /// As [`Job::provenance`](crate::Job::provenance).
    pub fn provenance(&self) -> String {
        self.writing.provenance()
    }
}
