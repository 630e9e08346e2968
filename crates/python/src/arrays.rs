//! Fills NumPy's arrays in place, on all threads, a slab at a time.

use std::ops::Range;
use std::sync::Mutex;

use fiberlift_core::{Edge, Edges, Network, lock};
use fiberlift_io::Table;
use pyo3::prelude::*;

use crate::call::{Call, failed};

const ROWS_PER_CHUNK: u64 = 16_384;
/// A thread takes so many chunks at once, so that threads do not wait for the same new pages.
const CHUNKS_PER_TASK: u64 = 16;
/// Between slabs, signals are seen.
const TASKS_PER_SLAB: usize = 8;

pub(crate) fn fill_ends(call: &Call, network: &dyn Network, ends: &mut [i64]) -> PyResult<()> {
    let columns = ends.split_at_mut(ends.len() / 2).into();
    fill(call, network, Table::Edges, columns, |nodes, edges, [sources, mut targets]| {
        network.edges(nodes, edges);
        sources.iter_mut().zip(edges.sources()).for_each(|(cell, &source)| *cell = source as i64);
        for parents in edges.by_node() {
            targets
                .split_off_mut(..parents.sources.len())
                .unwrap_or_default()
                .fill(parents.target as i64);
        }
    })
}

pub(crate) fn fill_edges<T: Send>(
    call: &Call,
    network: &dyn Network,
    column: &mut [T],
    value: fn(Edge) -> T,
) -> PyResult<()> {
    fill(call, network, Table::Edges, [column], |nodes, edges, [cells]| {
        network.edges(nodes, edges);
        cells.iter_mut().zip(edges.iter()).for_each(|(cell, edge)| *cell = value(edge));
    })
}

pub(crate) fn fill_clusters(
    call: &Call,
    network: &dyn Network,
    column: &mut [i64],
) -> PyResult<()> {
    fill(call, network, Table::Nodes, [column], |nodes, _, [cells]| {
        cells
            .iter_mut()
            .zip(nodes)
            .for_each(|(cell, node)| *cell = network.member(node).cluster as i64);
    })
}

/// Nodes, with their rows of some columns.
struct Rows<'a, T, const N: usize> {
    network: &'a dyn Network,
    table: Table,
    nodes: Range<u64>,
    columns: [&'a mut [T]; N],
}

impl<T, const N: usize> Rows<'_, T, N> {
    fn take(&mut self, rows: u64) -> Option<Self> {
        let nodes = self.table.take_chunk(self.network, &mut self.nodes, rows)?;
        let rows = self.table.rows(self.network, &nodes) as usize;
        let columns =
            self.columns.each_mut().map(|column| column.split_off_mut(..rows).unwrap_or_default());
        Some(Rows { nodes, columns, ..*self })
    }
}

fn fill<T: Send, const N: usize>(
    call: &Call,
    network: &dyn Network,
    table: Table,
    columns: [&mut [T]; N],
    write: impl Fn(Range<u64>, &mut Edges, [&mut [T]; N]) + Sync,
) -> PyResult<()> {
    let (py, threads, nodes) = (call.show.py(), call.thread_count(), 0..network.node_count());
    let total = table.rows(network, &nodes);
    if columns.iter().any(|column| column.len() as u64 != total) {
        return Err(failed("fault", "an array has the wrong length"));
    }
    let rest = Mutex::new(Rows { network, table, nodes, columns });
    let work = || {
        let mut edges = Edges::default();
        for mut task in
            (0..TASKS_PER_SLAB).map_while(|_| lock(&rest).take(CHUNKS_PER_TASK * ROWS_PER_CHUNK))
        {
            std::iter::from_fn(|| task.take(ROWS_PER_CHUNK))
                .for_each(|chunk| write(chunk.nodes, &mut edges, chunk.columns));
        }
    };
    while let left @ 1.. = { lock(&rest).columns[0].len() as u64 } {
        py.check_signals()?;
        call.show.call1(("filling", total - left, total))?;
        let helpers = threads.min(left.div_ceil(CHUNKS_PER_TASK * ROWS_PER_CHUNK) as usize) - 1;
        py.detach(|| {
            std::thread::scope(|scope| {
                (0..helpers)
                    .for_each(|_| drop(std::thread::Builder::new().spawn_scoped(scope, work)));
                work();
            })
        });
    }
    Ok(())
}
