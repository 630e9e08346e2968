//! The adjacency matrix in blocks by cluster. A row is a receiver, as in the paper.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use fiberlift_core::{Color, Edges, Network, shared_sort};
use fiberlift_io::{Job, Result};
use fiberlift_layout::is_dark;

use crate::densities::Densities;
use crate::font::{Font, shown};
use crate::legend;
use crate::page::{Figure, Page};
use crate::plot::Plot;
use crate::scene::{GREY, GRID, INK, Pen, Point, Shape, WHITE, mix};
use crate::style::TEXT;
use crate::weights::rounded;

/// Up to so many nodes and edges, each entry has a cell.
const MOST_CELLS: (u64, u64) = (1000, 40_000);
/// With more nodes, the fibers of a real network come first, largest first.
const MOST_IN_ORDER: u64 = 64;
const USUAL_SIDE: f64 = 640.0;
const LARGEST_CELL: f64 = 2.6 * TEXT;
/// An entry is drawn at least this large, so that it shows.
const SMALLEST_MARK: f64 = 1.2;
/// The strips along the top and the left that have the clusters' colours.
const STRIP: f64 = 7.0;
/// The darkest shade, for the highest density.
const DENSE: Color = Color([0x14, 0x2D, 0x55]);

pub(crate) struct Matrix {
    /// Each cluster that is shown, in their order, with its number of rows.
    blocks: Vec<(usize, u64)>,
    entries: Entries,
}

enum Entries {
    /// The nodes in their order, and the sum of the edges or weights at each row and column.
    Cells {
        nodes: Vec<u64>,
        values: BTreeMap<(usize, usize), f64>,
    },
    Densities(Densities),
}

impl Matrix {
    pub(crate) fn new(job: &Job) -> Result<Self> {
        let network = job.network();
        let is_small = network.node_count() <= MOST_CELLS.0 && network.edge_count() <= MOST_CELLS.1;
        // A quotient has one row for each cluster, and a tree any number.
        let mut rows = network.sizes().to_vec();
        if network.is_quotient() || network.position(0).is_some() {
            rows.fill(0);
            (0..network.node_count()).for_each(|node| rows[network.member(node).cluster] += 1);
        }
        let mut blocks: Vec<(usize, u64)> = rows.into_iter().enumerate().collect();
        if job.layout().highlights_fibers() && network.node_count() > MOST_IN_ORDER {
            shared_sort::by_key(&mut blocks, |&(cluster, _)| Reverse(network.sizes()[cluster]));
        }
        let mut firsts = vec![0; blocks.len()];
        let mut place = 0;
        for &(cluster, rows) in &blocks {
            firsts[cluster] = place;
            place += rows;
        }
        blocks.retain(|block| block.1 > 0);
        let entries = match is_small || network.position(0).is_some() {
            true => cells(network, &firsts),
            false => Entries::Densities(Densities::new(job, &firsts)?),
        };
        Ok(Self { blocks, entries })
    }

    pub(crate) fn is_estimate(&self) -> bool {
        matches!(&self.entries, Entries::Densities(densities) if densities.is_sampled)
    }

    /// What the caption must add.
    pub(crate) fn explanation(&self) -> String {
        let Entries::Densities(densities) = &self.entries else {
            return "a row receives from a column".into();
        };
        let source = if densities.is_sampled { ", from a sample" } else { "" };
        let scale = if densities.is_by_cluster { "; blocks are not to scale" } else { "" };
        format!("the share of pairs in which a row receives from a column{source}{scale}")
    }

    pub(crate) fn figure(&self, plot: &Plot, room: Option<f64>, page: &Page) -> Figure {
        let side = room.unwrap_or(USUAL_SIDE * page.style.magnification());
        let mut sheet =
            Sheet { font: page.font, smallest: page.style.smallest_text(), shapes: Vec::new() };
        let mut legend = legend::of_clusters(plot, page.font);
        let rows = self.blocks.iter().map(|block| block.1 as f64);
        let borders = match &self.entries {
            Entries::Cells { nodes, values } => {
                let cell =
                    (side / nodes.len() as f64).min(LARGEST_CELL * page.style.magnification());
                sheet.draw_cells(plot, nodes, values, cell);
                borders(rows, cell * nodes.len() as f64)
            }
            Entries::Densities(densities) if densities.is_by_cluster => {
                // At their true widths, small clusters would vanish beside large ones.
                let borders = borders(rows.map(|rows| libm::pow(rows, 0.25)), side);
                let names =
                    self.blocks.iter().map(|block| shown(&plot.network.quotient().name(block.0)));
                sheet.name_bands(&names.collect::<Vec<_>>(), &borders);
                legend.extend(sheet.draw_densities(&densities.values, &borders));
                borders
            }
            Entries::Densities(densities) => {
                let bands = densities.starts.windows(2).map(|ends| (ends[1] - ends[0]) as f64);
                legend.extend(sheet.draw_densities(&densities.values, &borders(bands, side)));
                borders(rows, side)
            }
        };
        let colors = self.blocks.iter().map(|block| plot.layout.color(block.0));
        sheet.draw_frame(colors, &borders);
        Figure { shapes: sheet.shapes, legend }
    }
}

fn cells(network: &dyn Network, firsts: &[u64]) -> Entries {
    let place = |node: u64| {
        let member = network.member(node);
        (firsts[member.cluster] + member.rank) as usize
    };
    let mut nodes: Vec<u64> = (0..network.node_count()).collect();
    nodes.sort_by_key(|&node| place(node));
    let mut edges = Edges::default();
    network.edges(0..network.node_count(), &mut edges);
    let mut values = BTreeMap::new();
    for edge in edges.iter() {
        let (row, column) = (place(edge.target), place(edge.source));
        *values.entry((row, column)).or_default() += edge.weight();
        if !network.is_directed() && row != column {
            *values.entry((column, row)).or_default() += edge.weight();
        }
    }
    Entries::Cells { nodes, values }
}

/// Where each of these widths begins when together they fill `side`, and then `side`.
fn borders(widths: impl Iterator<Item = f64> + Clone, side: f64) -> Vec<f64> {
    let scale = side / widths.clone().sum::<f64>();
    let mut borders = vec![0.0];
    widths.for_each(|width| borders.push(borders[borders.len() - 1] + scale * width));
    borders
}

struct Sheet<'a> {
    font: &'a Font,
    smallest: f64,
    shapes: Vec<Shape>,
}

impl Sheet<'_> {
    /// The size at which a text fits a cell, if that is legible.
    fn fitting(&self, text: &str, cell: Point) -> Option<f64> {
        let size = (0.9 * cell.x / self.font.width(text, 1.0)).min(0.8 * cell.y).min(TEXT);
        (size >= self.smallest).then_some(size)
    }

    fn draw_cells(
        &mut self,
        plot: &Plot,
        nodes: &[u64],
        values: &BTreeMap<(usize, usize), f64>,
        cell: f64,
    ) {
        let square = Point::new(cell, cell);
        let texts: Vec<String> = values.values().map(|&value| rounded_entry(value)).collect();
        let size =
            texts.iter().try_fold(TEXT, |size, text| Some(size.min(self.fitting(text, square)?)));
        let heaviest = values.values().fold(0.0, |most, value| value.abs().max(most));
        let half = square * (0.5 * (SMALLEST_MARK / cell).max(1.0));
        for ((&(row, column), value), text) in values.iter().zip(texts) {
            let middle = Point::new(column as f64 + 0.5, row as f64 + 0.5) * cell;
            let color = plot.color(nodes[column]);
            let color = if plot.is_single(nodes[column]) && size.is_none() { GREY } else { color };
            // Where no number fits, a paler cell is a lesser entry.
            let paleness =
                if size.is_none() { 0.6 * (1.0 - (value.abs() / heaviest).sqrt()) } else { 0.0 };
            let fill = mix(color, WHITE, paleness);
            self.shapes.push(Shape::rectangle(middle - half, middle + half, fill));
            let ink = if is_dark(fill) { WHITE } else { INK };
            self.shapes.extend(size.map(|size| Shape::text(text, middle, 0.5, size, ink)));
        }
        let lines: Vec<f64> = (0..=nodes.len()).map(|place| place as f64 * cell).collect();
        if cell >= self.smallest {
            lines.iter().for_each(|&at| self.cross(at, lines[nodes.len()], Pen::solid(GRID, 0.6)));
            self.name_bands(&Vec::from_iter(nodes.iter().map(|&node| plot.name(node))), &lines);
        }
    }

    /// Names rows and columns. Names that are too wide for their columns read upwards.
    fn name_bands(&mut self, names: &[String], borders: &[f64]) {
        let narrowest =
            borders.windows(2).map(|ends| ends[1] - ends[0]).fold(f64::INFINITY, f64::min);
        let size = (0.9 * narrowest).clamp(self.smallest, TEXT);
        let is_level = names.iter().all(|name| self.font.width(name, size) <= 0.92 * narrowest);
        let outside = -STRIP - 6.0;
        for (name, ends) in
            names.iter().zip(borders.windows(2)).filter(|(_, ends)| ends[1] - ends[0] >= size)
        {
            let middle = (ends[0] + ends[1]) / 2.0;
            self.shapes.push(Shape::text(
                name.clone(),
                Point::new(outside, middle),
                1.0,
                size,
                INK,
            ));
            self.shapes.push(match is_level {
                true => Shape::text(
                    name.clone(),
                    Point::new(middle, outside - size / 2.0),
                    0.5,
                    size,
                    INK,
                ),
                false => {
                    Shape::text(name.clone(), Point::new(middle, outside), 0.0, size, INK).turned()
                }
            });
        }
    }

    /// Shades by the logarithm, and returns the entries that explain the shades.
    fn draw_densities(&mut self, values: &[f64], borders: &[f64]) -> Vec<legend::Entry> {
        let present = || values.iter().copied().filter(|&value| value > 0.0);
        let (least, most) =
            (present().fold(f64::INFINITY, f64::min), present().fold(0.0, f64::max));
        let shade = |value: f64| {
            let share =
                if most > least { libm::log(value / least) / libm::log(most / least) } else { 0.5 };
            mix(WHITE, DENSE, 0.14 + 0.86 * share)
        };
        let bands = borders.len() - 1;
        for (cell, &value) in values.iter().enumerate().filter(|(_, value)| **value > 0.0) {
            let (row, column) = (cell / bands, cell % bands);
            let low = Point::new(borders[column], borders[row]);
            let high = Point::new(borders[column + 1], borders[row + 1]);
            self.shapes.push(Shape::rectangle(low, high, shade(value)));
            let (text, ink) = (two_digits(value), if is_dark(shade(value)) { WHITE } else { INK });
            let size =
                self.fitting(&text, high - low).map(|size| size.min(self.smallest.max(0.8 * TEXT)));
            self.shapes
                .extend(size.map(|size| Shape::text(text, low.towards(high, 0.5), 0.5, size, ink)));
        }
        let mut steps = vec![most, (least * most).sqrt(), least];
        steps.truncate(if most > least { 3 } else { usize::from(most > 0.0) });
        let entry = |value| legend::shade(shade(value), format!("density {}", two_digits(value)));
        steps.into_iter().map(entry).collect()
    }

    /// The strips of the clusters, and the lines between their blocks.
    fn draw_frame(&mut self, colors: impl Iterator<Item = Color>, borders: &[f64]) {
        let side = borders[borders.len() - 1];
        // Clusters too narrow to see share a stretch of the strip, in the colour of the last.
        let mut start = 0.0;
        for (color, &end) in colors.zip(&borders[1..]) {
            if end - start < SMALLEST_MARK && end < side {
                continue;
            }
            let (outer, inner) = (-STRIP - 2.0, -2.0);
            self.shapes.push(Shape::rectangle(
                Point::new(start, outer),
                Point::new(end, inner),
                color,
            ));
            self.shapes.push(Shape::rectangle(
                Point::new(outer, start),
                Point::new(inner, end),
                color,
            ));
            if end - start >= STRIP {
                self.cross(end, side, Pen::solid(GREY, 0.7));
            }
            start = end;
        }
        [0.0, side].into_iter().for_each(|at| self.cross(at, side, Pen::solid(INK, 0.9)));
    }

    /// A line across the matrix and one down it.
    fn cross(&mut self, at: f64, side: f64, pen: Pen) {
        self.shapes.push(Shape::straight(Point::new(0.0, at), Point::new(side, at), pen));
        self.shapes.push(Shape::straight(Point::new(at, 0.0), Point::new(at, side), pen));
    }
}

/// Counts are exact.
fn rounded_entry(value: f64) -> String {
    if value.fract() == 0.0 && (0.0..1e9).contains(&value) {
        value.to_string()
    } else {
        rounded(value)
    }
}

fn two_digits(value: f64) -> String {
    rounded(format!("{value:.1e}").parse().unwrap_or(value))
}
