//! Nodes as `id label`, a line `#`, and edges as `source target label`.

use std::collections::HashSet;

use fiberlift_io::{Attributes, Error, Importer, Loader, Match, Result, Sample, Source};

pub(crate) struct Tgf;

/// The first word and the rest.
fn split(line: &str) -> (&str, &str) {
    line.split_once(char::is_whitespace).map_or((line, ""), |(word, rest)| (word, rest.trim()))
}

impl Importer for Tgf {
    fn recognize(&self, sample: &Sample) -> Result<Match> {
        if !sample.text.contains('#') {
            return Ok(Match::No);
        }
        let mut lines = sample.text.lines().map(str::trim).filter(|line| !line.is_empty());
        let mut ids = HashSet::new();
        let lists_nodes = lines
            .by_ref()
            .take_while(|&line| line != "#")
            .all(|line| !line.starts_with(['#', '%']) && ids.insert(split(line).0));
        let edges: Vec<_> = lines.take(1000).map(split).collect();
        let joins_nodes =
            |(source, rest): &(&str, &str)| ids.contains(source) && ids.contains(split(rest).0);
        let is_likely = lists_nodes
            && !edges.is_empty()
            && 10 * edges.iter().filter(|edge| !joins_nodes(edge)).count() <= edges.len();
        Ok(if is_likely { Match::Likely } else { Match::No })
    }

    fn read(&self, mut source: Source, loader: &mut Loader) -> Result<()> {
        loader.warn_of_unused_options("TGF", &["encoding"]);
        let (mut attributes, mut has_edges) = (Attributes::default(), false);
        loader.expect_listed_nodes();
        source.each_line(|line| {
            let (first, rest) = split(line.trim());
            let (target, label) = if has_edges { split(rest) } else { (first, rest) };
            attributes.clear();
            attributes.push("label", label);
            match first {
                "" => {}
                "#" if !has_edges => has_edges = true,
                _ if has_edges => loader.edge(first, target, true, &attributes)?,
                _ => loader.node(first, &attributes)?,
            }
            Ok(())
        })?;
        if has_edges {
            Ok(())
        } else {
            Err(Error::invalid("a TGF file has a line # after its nodes, but this has none"))
        }
    }
}
