use std::io::Write;

use fiberlift_core::Edges;
use fiberlift_io::{Error, Exporter, Job, Result, Table};

use super::{HEADER, Mat, class, tag};

/// The most bytes in one variable.
const LARGEST: u64 = i32::MAX as u64;
/// Up to this many clusters, `Q` is a full matrix.
const FULL_CLUSTERS: u64 = 1000;
const ROWS_AT_ONCE: u64 = 16_384;

/// A column, a row and a value.
type Cell = (u32, u32, f64);

impl Exporter for Mat {
    fn write(&self, job: &Job, out: &mut (dyn Write + Send)) -> Result<()> {
        let (network, quotient) = (job.network(), job.network().quotient());
        let (nodes, clusters) = (network.node_count(), quotient.cluster_count() as u64);
        let entries = u128::from(network.edge_count()) * if network.is_directed() { 1 } else { 2 };
        if 12 * entries + 8 * u128::from(nodes) > (LARGEST - 1000).into() {
            return Err(too_large());
        }
        // A slice of the rows tells nothing of the size of a file that is sorted by columns.
        if job.part().count() > 1 {
            return Ok(());
        }
        let mut header =
            format!("MATLAB 5.0 MAT-file, written by {}", job.provenance()).into_bytes();
        header.resize(HEADER - 4, b' ');
        out.write_all(&[&header[..], b"\x00\x01IM"].concat())?;

        if !network.is_quotient() {
            out.write_all(&sparse("A", nodes, adjacency(job)?)?)?;
            let of_node = (0..nodes).map(|node| network.member(node).cluster as f64 + 1.0);
            out.write_all(&full("clusters", [nodes, 1], of_node)?)?;
            if network.label(0).is_some() {
                out.write_all(&texts(
                    "labels",
                    (0..nodes).filter_map(|node| network.label(node)),
                )?)?;
            }
        }
        let counts =
            quotient.links().map(|link| (link.from as u32, link.to as u32, link.count as f64));
        if network.has_quotient() {
            out.write_all(&square("Q", clusters, counts.collect())?)?;
        }
        if network.has_quotient() && job.is_weighted() {
            let totals = quotient
                .links()
                .map(|link| (link.from as u32, link.to as u32, link.total_weight()));
            out.write_all(&square("W", clusters, totals.collect())?)?;
        }
        out.write_all(&full(
            "sizes",
            [clusters, 1],
            network.sizes().iter().map(|&size| size as f64),
        )?)?;
        if let Some(names) = quotient.names() {
            out.write_all(&texts("names", names.iter().map(String::as_str))?)?;
        }
        let directed = if network.is_quotient() {
            quotient.is_directed() != Some(false)
        } else {
            network.is_directed()
        };
        Ok(out.write_all(&flag("directed", directed)?)?)
    }
}

fn too_large() -> Error {
    Error::Refused(
        "a MATLAB variable holds at most 2 GB; write Parquet or MatrixMarket instead".into(),
    )
}

fn adjacency(job: &Job) -> Result<Vec<Cell>> {
    let network = job.network();
    let find = |nodes, edges: &mut Edges, cells: &mut Vec<Cell>| {
        network.edges(nodes, edges);
        for edge in edges.iter() {
            let (source, target) = (edge.source as u32, edge.target as u32);
            cells.push((source, target, edge.weight()));
            cells.extend((!network.is_directed() && source != target).then_some((
                target,
                source,
                edge.weight(),
            )));
        }
        Ok(())
    };
    let mut all = Vec::new();
    job.encode(Table::Edges, ROWS_AT_ONCE, find, |cells| {
        all.append(cells);
        Ok(())
    })?;
    let listed = all.len();
    crate::array::add_up(&mut all);
    if job.is_weighted() && all.len() < listed {
        job.warn("mat adds up the weights of repeated edges, and leaves out edges that weigh 0");
    }
    Ok(all)
}

/// Appends an element.
fn push<const WIDTH: usize>(
    bytes: &mut Vec<u8>,
    tag: u32,
    values: impl IntoIterator<Item = [u8; WIDTH]>,
) {
    let start = bytes.len();
    bytes.extend(u64::from(tag).to_le_bytes());
    values.into_iter().for_each(|value| bytes.extend(value));
    let size = (bytes.len() - start - 8) as u32;
    bytes[start + 4..start + 8].copy_from_slice(&size.to_le_bytes());
    bytes.resize(bytes.len().next_multiple_of(8), 0);
}

/// A variable: `flags` are its class and its room for entries, and `fill` appends its values.
fn array(
    name: &str,
    flags: [u32; 2],
    shape: [u64; 2],
    fill: impl FnOnce(&mut Vec<u8>),
) -> Result<Vec<u8>> {
    let mut bytes = u64::from(tag::MATRIX).to_le_bytes().to_vec();
    push(&mut bytes, tag::UINT32, flags.map(u32::to_le_bytes));
    push(&mut bytes, tag::INT32, shape.map(|side| (side as u32).to_le_bytes()));
    push(&mut bytes, tag::INT8, name.bytes().map(|byte| [byte]));
    fill(&mut bytes);
    let size = i32::try_from(bytes.len() - 8).map_err(|_| too_large())?;
    bytes[4..8].copy_from_slice(&size.to_le_bytes());
    Ok(bytes)
}

fn full(name: &str, shape: [u64; 2], values: impl Iterator<Item = f64>) -> Result<Vec<u8>> {
    array(name, [class::DOUBLE, 0], shape, |bytes| {
        push(bytes, tag::DOUBLE, values.map(f64::to_le_bytes))
    })
}

fn square(name: &str, side: u64, mut cells: Vec<Cell>) -> Result<Vec<u8>> {
    if side > FULL_CLUSTERS {
        crate::array::add_up(&mut cells);
        return sparse(name, side, cells);
    }
    let mut values = vec![0.0; (side * side) as usize];
    cells
        .iter()
        .for_each(|&(column, row, value)| values[(column * side as u32 + row) as usize] += value);
    full(name, [side, side], values.into_iter())
}

/// The cells are sorted and added up.
fn sparse(name: &str, side: u64, cells: Vec<Cell>) -> Result<Vec<u8>> {
    array(name, [class::SPARSE, cells.len().max(1) as u32], [side, side], |bytes| {
        let starts =
            (0..=side as u32).map(|column| cells.partition_point(|cell| cell.0 < column) as u32);
        push(bytes, tag::INT32, cells.iter().map(|cell| cell.1.to_le_bytes()));
        push(bytes, tag::INT32, starts.map(u32::to_le_bytes));
        push(bytes, tag::DOUBLE, cells.iter().map(|cell| cell.2.to_le_bytes()));
    })
}

fn flag(name: &str, value: bool) -> Result<Vec<u8>> {
    array(name, [class::UINT8 | class::LOGICAL_FLAG, 0], [1, 1], |bytes| {
        push(bytes, tag::UINT8, [[value.into()]])
    })
}

fn texts<'a>(name: &str, texts: impl Iterator<Item = &'a str>) -> Result<Vec<u8>> {
    let line = |text: &str| {
        let units = || text.encode_utf16().map(u16::to_le_bytes);
        array("", [class::CHAR, 0], [1, units().count() as u64], |bytes| {
            push(bytes, tag::UTF16, units())
        })
    };
    let lines = texts.map(line).collect::<Result<Vec<_>>>()?;
    array(name, [class::CELL, 0], [lines.len() as u64, 1], |bytes| {
        lines.iter().for_each(|line| bytes.extend(line))
    })
}
