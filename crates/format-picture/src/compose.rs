//! From a network or a plot to the scene that every pen draws.

use std::io::Write;

use fiberlift_core::Edge;
use fiberlift_io::{Exporter, Job, PlotJob, Result};

use crate::board::Board;
use crate::caption::caption;
use crate::font::Font;
use crate::matrix::Matrix;
use crate::page::{Figure, Page};
use crate::plot::Plot;
use crate::scene::Scene;
use crate::style::{Request, Style};
use crate::{bundles, chart, edges, lattice, legend, names, sample};

/// The exporter of a pen, which draws a scene in one format.
pub(crate) struct Drawing(pub(crate) fn(&Scene, &Font, &dyn Request, &mut dyn Write) -> Result<()>);

impl Exporter for Drawing {
    fn write(&self, job: &Job, out: &mut (dyn Write + Send)) -> Result<()> {
        let font = &Font::new()?;
        let page = Page { request: job, style: Style::of(job)?, font };
        let scene =
            if page.style.is_matrix { of_matrix(job, &page)? } else { of_network(job, &page) };
        self.0(&scene, font, job, out)
    }

    fn write_plot(&self, job: &PlotJob, out: &mut (dyn Write + Send)) -> Result<()> {
        let (plot, font) = (job.plot, &Font::new()?);
        let page = Page { request: job, style: Style::of(job)?, font };
        if page.style.is_matrix {
            job.warn("view=matrix has no effect on a plot".into());
        }
        let draw = |room| match &plot.lattice {
            Some(patterns) => lattice::figure(patterns, room, font),
            None => chart::figure(plot, room, &page.style, font),
        };
        self.0(&page.scene(draw, plot.caption.clone(), plot.caveat.as_deref()), font, job, out)
    }
}

/// Warns of characters that a pen with only the built-in font cannot draw.
pub(crate) fn require_glyphs(scene: &Scene, font: &Font, request: &dyn Request, format: &str) {
    if !scene.texts().all(|text| font.has_all(&text.text)) {
        request.warn(format!(
            "{format}'s built-in font lacks some characters of the names; svg shows them with the viewer's fonts"
        ));
    }
}

fn of_network(job: &Job, page: &Page) -> Scene {
    let network = job.network();
    let edges = sample::edges(network);
    let nodes_drawn = sample::nodes(network).len() as u64;
    let is_sample =
        nodes_drawn < network.node_count() || (edges.len() as u64) < network.edge_count();
    let caveat = network.remark().or(is_sample.then_some("only a sample is drawn"));
    let draw = |room| figure(&Plot::within(job, room, page.style), &edges, page.font);
    page.scene(draw, caption(job, nodes_drawn, edges.len() as u64), caveat)
}

fn figure(plot: &Plot, edges: &[Edge], font: &Font) -> Figure {
    let is_bundled = bundles::suits(plot, edges);
    let mut shapes = Vec::new();
    plot.draw_patches(&mut shapes);
    if is_bundled {
        let arrows = bundles::draw(plot, edges, &mut shapes);
        plot.draw_nodes(&mut shapes);
        shapes.extend(arrows);
        bundles::draw_names(plot, font, &mut shapes);
    } else {
        let mut board = Board::new(font);
        edges::draw(plot, edges, &mut board, &mut shapes);
        plot.draw_nodes(&mut shapes);
        names::draw(plot, edges, &mut board, &mut shapes);
    }
    Figure { shapes, legend: legend::of_network(plot, edges, is_bundled, font) }
}

fn of_matrix(job: &Job, page: &Page) -> Result<Scene> {
    let network = job.network();
    let matrix = Matrix::new(job)?;
    let mut caption = caption(job, network.node_count(), network.edge_count());
    caption += &format!("; {}", matrix.explanation());
    let caveat =
        network.remark().or(matrix.is_estimate().then_some("the densities are from a sample"));
    let plot = Plot::new(job);
    Ok(page.scene(|room| matrix.figure(&plot, room, page), caption, caveat))
}
