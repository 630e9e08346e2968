use fiberlift_io::{Attributes, Importer, Loader, Match, Result, Row, Rows, Sample, Source};

use crate::evidence::{marked, shape};

pub(crate) struct AdjacencyList;

impl Importer for AdjacencyList {
    fn recognize(&self, sample: &Sample) -> Result<Match> {
        shape::adjacency_list(sample)
    }

    fn read(&self, source: Source, loader: &mut Loader) -> Result<()> {
        let dialect = shape::adjacency_dialect(source.start(), loader.reading());
        let (mut rows, mut row) =
            (Rows::new(source, dialect).keeping_marked_rows(), Row::default());
        let (mut held, mut first_line, mut marks) =
            (Vec::new(), None, std::collections::HashSet::new());
        while rows.read(&mut row)? {
            if row.is_marked() {
                held.push(row.clone());
                continue;
            }
            first_line.get_or_insert(row.line());
            marks.extend(row.cells().filter_map(marked::mark_of));
            load(&row, loader)?;
        }
        let skipped = rows.comments() + held.len() as u64;
        let kept = marked::rows_among(held, &[0, 1], &marks, first_line.unwrap_or(0), loader)?;
        loader.skip_lines(skipped - kept.len() as u64);
        kept.iter().try_for_each(|row| load(row, loader))?;
        if !loader.reading().undirected {
            loader.note("each line is read as a node and the nodes that it sends to; `undirected` and `transpose` change that");
        }
        Ok(())
    }
}

fn load(row: &Row, loader: &mut Loader) -> Result<()> {
    let (owner, none) = (row.cell(0).trim_end_matches(':'), Attributes::default());
    // A list may be written `a: b, c`.
    let (owner, first) =
        owner.split_once(": ").map_or((owner, None), |(owner, first)| (owner, Some(first)));
    let has_commas = row.cell(0).ends_with(':');
    let others =
        row.cells().skip(1).map(|cell| if has_commas { cell.trim_end_matches(',') } else { cell });
    let mut targets =
        first.into_iter().chain(others).filter(|cell| !matches!(*cell, "" | ":" | "->"));
    let loaded = loader
        .node(owner, &none)
        .and_then(|()| targets.try_for_each(|target| loader.edge(owner, target, true, &none)));
    loaded.map_err(|error| error.at_line(row.line()))
}
