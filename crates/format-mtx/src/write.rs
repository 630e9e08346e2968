use std::io::Write;

use fiberlift_core::{Edges, Parents};
use fiberlift_io::{Exporter, Job, Result, Table, Template};

use crate::MatrixMarket;
use crate::comments::{COUNTED, COUNTS, RECEIVER_ROWS, SENDER_ROWS, WEIGHTED, write_node_facts};

const ROWS_AT_ONCE: u64 = 16_384;

impl Exporter for MatrixMarket {
    fn write(&self, job: &Job, out: &mut (dyn Write + Send)) -> Result<()> {
        let network = job.network();
        let has_sender_rows = job.option::<String>("rows")? == "senders";
        let is_plain = network.is_simple() && !job.is_typed() && !network.is_quotient();
        // A weight stays with its edge, so repeated edges are repeated entries, which readers add up.
        let (entries, has_values) = if is_plain || job.is_weighted() {
            (network.edge_count(), false)
        } else {
            count_cells(job)?
        };

        // MATLAB's classic reader takes `real` but not `integer`.
        let field = if has_values || job.is_weighted() { "real" } else { "pattern" };
        let symmetry = if network.is_directed() { "general" } else { "symmetric" };
        writeln!(
            out,
            "%%MatrixMarket matrix coordinate {field} {symmetry}\n% {}",
            job.provenance()
        )?;
        writeln!(out, "{}", if has_sender_rows { SENDER_ROWS } else { RECEIVER_ROWS })?;
        if has_values {
            writeln!(out, "{COUNTED}")?;
        }
        if job.is_weighted() {
            writeln!(out, "{WEIGHTED}")?;
            let links = network.quotient().links().take_while(|_| network.is_quotient());
            for counts in Vec::from_iter(links.map(|link| link.count.to_string())).chunks(50) {
                writeln!(out, "{COUNTS} {}", counts.join(" "))?;
            }
        }
        write_node_facts(job, out)?;
        writeln!(out, "{0} {0} {entries}", network.node_count())?;

        if has_values {
            return write_counted(job, has_sender_rows, out);
        }
        let entry = match (network.is_directed(), has_sender_rows) {
            (false, _) => "{high} {low}",
            (true, true) => "{source} {target}",
            (true, false) => "{target} {source}",
        };
        let end = if job.is_weighted() { " {weight}\n" } else { "\n" };
        job.write_edges(&Template::new([entry, end].concat(), |text| text.into()), out)
    }
}

/// Each sender of a node once, with the number of edges from it.
fn cells<'a>(parents: Parents<'a>) -> impl Iterator<Item = (u64, u64)> + 'a {
    let mut next = 0;
    parents.sources.chunk_by(|a, b| a == b).map(move |same| {
        next += same.len();
        let counts = parents.counts.get(next - same.len()..next);
        (
            same[0],
            counts.map_or(same.len() as u64, |counts| {
                counts.iter().map(|&count| u64::from(count)).sum()
            }),
        )
    })
}

/// The number of filled cells, which the header needs, and whether any holds more than 1.
fn count_cells(job: &Job) -> Result<(u64, bool)> {
    let (mut entries, mut has_values) = (0, false);
    let count = |nodes, edges: &mut Edges, found: &mut (u64, bool)| {
        job.network().edges(nodes, edges);
        *found = edges
            .by_node()
            .flat_map(cells)
            .fold((0, false), |(entries, any), (_, value)| (entries + 1, any || value > 1));
        Ok(())
    };
    job.encode(Table::Edges, ROWS_AT_ONCE, count, |found| {
        entries += found.0;
        has_values |= found.1;
        Ok(())
    })?;
    Ok((entries, has_values))
}

fn write_counted(job: &Job, has_sender_rows: bool, out: &mut (dyn Write + Send)) -> Result<()> {
    let network = job.network();
    let spell = |nodes, edges: &mut Edges, text: &mut Vec<u8>| {
        text.clear();
        network.edges(nodes, edges);
        for parents in edges.by_node() {
            for (source, value) in cells(parents) {
                let is_turned =
                    if network.is_directed() { has_sender_rows } else { source > parents.target };
                let (row, column) =
                    if is_turned { (source, parents.target) } else { (parents.target, source) };
                writeln!(text, "{} {} {value}", row + 1, column + 1)?;
            }
        }
        Ok(())
    };
    job.encode(Table::Edges, ROWS_AT_ONCE, spell, |text| Ok(out.write_all(text)?))
}
