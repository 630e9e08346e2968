//! A sparse matrix whose rows are receivers, and sums over its rows: the hot loop of every run.

use std::ops::Range;
use std::sync::OnceLock;

use super::tiles::{TILE, TILED_NODES, Tiles};

/// Rows of equal length are added side by side, so that their cache misses overlap.
const ABREAST: usize = 4;

#[derive(Clone, Debug)]
pub(crate) struct Adjacency {
    pub starts: Vec<u32>,
    pub sources: Vec<u32>,
    /// Empty where every edge weighs 1.
    pub weights: Vec<f64>,
    /// Built when first needed, by which time the rows are complete.
    tiles: OnceLock<Tiles>,
}

impl Default for Adjacency {
    fn default() -> Self {
        Adjacency::new(vec![0], Vec::new(), Vec::new())
    }
}

impl Adjacency {
    pub fn new(starts: Vec<u32>, sources: Vec<u32>, weights: Vec<f64>) -> Self {
        Adjacency { starts, sources, weights, tiles: OnceLock::new() }
    }

    pub fn rows(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn row(&self, node: usize) -> Range<usize> {
        self.starts[node] as usize..self.starts[node + 1] as usize
    }

    pub fn parents(&self, node: usize) -> &[u32] {
        &self.sources[self.row(node)]
    }

    #[inline]
    pub fn weight(&self, edge: usize) -> f64 {
        self.weights.get(edge).copied().unwrap_or(1.0)
    }

    /// Adds an edge of `other` to the last row, with another source.
    pub fn push_edge(&mut self, source: u32, other: &Adjacency, edge: usize) {
        self.sources.push(source);
        self.weights.extend(other.weights.get(edge));
    }

    pub fn end_row(&mut self) {
        self.starts.push(self.sources.len() as u32);
    }

    /// The total weight of each row.
    pub fn totals(&self) -> Vec<f64> {
        (0..self.rows()).map(|node| self.row(node).map(|edge| self.weight(edge)).sum()).collect()
    }

    /// For the rows from `first` on, the weighted sums of `term(edge, source)`. `out` holds `N`
    /// runs of equal length, one for each component of the term. Edges are added in their order.
    #[inline(always)]
    pub fn add_up<const N: usize>(
        &self,
        first: usize,
        out: &mut [f64],
        term: impl Fn(usize, usize) -> [f64; N],
    ) {
        if self.weights.is_empty() {
            return self.add_unweighted(first, out, term);
        }
        let weights = &self.weights[..];
        self.add_unweighted(first, out, move |edge, source| {
            term(edge, source).map(|x| x * weights[edge])
        });
    }

    /// As [`Adjacency::add_up`], for `N` channels in a row of the `stride` that each source has in
    /// `sent`. The first block of a tile leaves the totals of the others in `memory`, so a tile's
    /// blocks must come in their order, with the same memory.
    #[inline]
    pub fn hear<const N: usize>(
        &self,
        first: usize,
        sent: &[f64],
        (stride, channel): (usize, usize),
        memory: &mut Vec<f64>,
        out: &mut [f64],
    ) {
        if stride == N {
            let sent = sent.as_chunks::<N>().0;
            return self.add_values(first, memory, out, move |source| sent[source]);
        }
        self.add_values::<N>(first, memory, out, move |source| {
            let values = &sent[source * stride + channel..][..N];
            std::array::from_fn(|component| values[component])
        });
    }

    #[inline(always)]
    fn add_values<const N: usize>(
        &self,
        first: usize,
        memory: &mut Vec<f64>,
        out: &mut [f64],
        value: impl Fn(usize) -> [f64; N],
    ) {
        if !TILED_NODES.contains(&self.rows()) {
            return self.add_up(first, out, move |_, source| value(source));
        }
        memory.resize(memory.len().max(N * TILE), 0.0);
        let totals = memory.as_chunks_mut::<N>().0;
        if first.is_multiple_of(TILE) {
            let end = self.starts[self.rows().min(first + TILE)];
            let tiles = self.tiles.get_or_init(|| Tiles::new(self));
            tiles.add_up(self.starts[first] as usize..end as usize, totals, value);
        }
        let len = out.len() / N;
        for (component, run) in out.chunks_exact_mut(len).enumerate() {
            for (place, total) in run.iter_mut().zip(&totals[first % TILE..]) {
                *place = total[component];
            }
        }
    }

    #[inline(never)]
    fn add_unweighted<const N: usize>(
        &self,
        first: usize,
        out: &mut [f64],
        term: impl Fn(usize, usize) -> [f64; N],
    ) {
        let len = out.len() / N;
        let starts = &self.starts[first..=first + len];
        let mut row = 0;
        while row < len {
            let start = starts[row] as usize;
            let degree = starts[row + 1] as usize - start;
            let is_even = |next: &[u32; ABREAST + 1]| {
                (2..=ABREAST).all(|rows| next[rows] as usize == start + rows * degree)
            };
            if starts[row..].first_chunk().is_some_and(is_even) {
                self.add_abreast::<N, ABREAST>(start, degree, &term, &mut out[row..], len);
                row += ABREAST;
            } else {
                self.add_abreast::<N, 1>(start, degree, &term, &mut out[row..], len);
                row += 1;
            }
        }
    }

    /// Adds `ROWS` consecutive rows of `degree` edges, from the edge `start` on.
    #[inline(always)]
    fn add_abreast<const N: usize, const ROWS: usize>(
        &self,
        start: usize,
        degree: usize,
        term: &impl Fn(usize, usize) -> [f64; N],
        out: &mut [f64],
        stride: usize,
    ) {
        let rows: [&[u32]; ROWS] =
            std::array::from_fn(|row| &self.sources[start + row * degree..][..degree]);
        let mut totals = [[0.0; N]; ROWS];
        for place in 0..degree {
            for (row, (totals, sources)) in totals.iter_mut().zip(rows).enumerate() {
                let values = term(start + row * degree + place, sources[place] as usize);
                for (total, value) in totals.iter_mut().zip(values) {
                    *total += value;
                }
            }
        }
        for component in 0..N {
            for (place, totals) in out[component * stride..][..ROWS].iter_mut().zip(&totals) {
                *place = totals[component];
            }
        }
    }

    /// The strong component of each row. Its number is above those of its ancestors.
    pub fn strong_components(&self) -> Vec<u32> {
        fiberlift_core::strong_components(self.rows(), |row| self.parents(row))
    }
}
