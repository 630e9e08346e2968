//! `p KIND NODES EDGES`, then arcs as `a 1 2` or undirected edges as `e 1 2` or `1 2`.

use std::collections::HashSet;

use fiberlift_io::{
    Attributes, Error, Importer, Loader, Match, Result, Sample, Source, parse_count, quote,
};

pub(crate) struct Dimacs;

fn is_comment(line: &str) -> bool {
    line.split_whitespace()
        .next()
        .is_none_or(|mark| mark.eq_ignore_ascii_case("c") || mark.starts_with(['%', '#']))
}

/// The kind of problem, and the numbers of nodes and edges.
fn problem(line: &str) -> Option<(String, u64, u64)> {
    let ["p" | "P", kind, nodes, edges, ..] =
        line.split_whitespace().take(4).collect::<Vec<_>>()[..]
    else {
        return None;
    };
    let is_word = kind.starts_with(char::is_alphabetic);
    is_word.then_some((kind.to_lowercase(), nodes.parse().ok()?, edges.parse().ok()?))
}

impl Importer for Dimacs {
    fn recognize(&self, sample: &Sample) -> Result<Match> {
        let mut lines = sample.text.lines().filter(|line| !is_comment(line));
        let has_problem = lines.next().and_then(problem).is_some();
        let is_record = |line: &str| {
            line.split_whitespace()
                .skip(1)
                .all(|word| word.parse::<f64>().is_ok() || word.len() == 1)
        };
        let has_numbers = |line: &str| {
            line.split_whitespace().nth(1).is_some_and(|word| word.parse::<i64>().is_ok())
        };
        Ok(Match::by_signature(
            has_problem && lines.next().is_none_or(|line| is_record(line) && has_numbers(line)),
        ))
    }

    fn read(&self, mut source: Source, loader: &mut Loader) -> Result<()> {
        loader.warn_of_unused_options("a DIMACS graph", &["encoding"]);
        let mut reader = Reader::default();
        source.each_line(|line| reader.line(line, loader))?;
        let (nodes, claimed) = reader.counts.ok_or_else(no_problem)?;
        // Some collections count an undirected edge twice, or list it so.
        let distinct = reader.found - reader.repeats;
        if ![reader.found, distinct, reader.found + reader.undirected.len() as u64]
            .contains(&claimed)
        {
            return Err(Error::invalid(format!(
                "the line p claims {claimed} edges, but there are {}",
                reader.found
            )));
        }
        if reader.repeats > 0 {
            loader.note("undirected edges that are listed twice count once");
        }
        loader.numbered_nodes(nodes)
    }
}

fn no_problem() -> Error {
    Error::invalid("expected a line like p edge NODES EDGES")
}

#[derive(Default)]
struct Reader {
    counts: Option<(u64, u64)>,
    found: u64,
    repeats: u64,
    undirected: HashSet<(u64, u64)>,
}

impl Reader {
    fn line(&mut self, line: &str, loader: &mut Loader) -> Result<()> {
        if is_comment(line) {
            loader.skip_lines((!line.trim().is_empty()).into());
            return Ok(());
        }
        let Some((nodes, _)) = self.counts else {
            let (kind, nodes, edges) = problem(line).ok_or_else(no_problem)?;
            self.counts = Some((nodes, edges));
            match kind.as_str() {
                "cnf" | "wcnf" | "sat" => {
                    return Err(Error::invalid("this is a DIMACS formula, not a network"));
                }
                "edge" | "edges" | "col" | "tw" => loader.expect_undirected(),
                _ => {}
            }
            return Ok(());
        };
        let words: Vec<&str> = line.split_whitespace().collect();
        let (is_directed, words) = match words[0].to_lowercase().as_str() {
            "a" => (true, &words[1..]),
            "e" => (false, &words[1..]),
            "n" | "v" | "d" | "x" => {
                loader.skip_lines(1);
                return Ok(());
            }
            first if first.parse::<u64>().is_ok() => (false, &words[..]),
            other => {
                return Err(Error::invalid(format!("no DIMACS line starts with {}", quote(other))));
            }
        };
        let [source, target, values @ ..] = words else {
            return Err(Error::invalid("expected two nodes"));
        };
        let (source, target) = (parse_count(source)?, parse_count(target)?);
        if let Some(id) = [source, target].into_iter().find(|id| !(1..=nodes).contains(id)) {
            return Err(Error::invalid(format!("the node {id} is outside 1 to {nodes}")));
        }
        self.found += 1;
        if !is_directed && !self.undirected.insert((source.min(target), source.max(target))) {
            self.repeats += 1;
            return Ok(());
        }
        let keys: &[&str] =
            if values.len() == 3 { &["lower", "capacity", "cost"] } else { &["weight"] };
        let mut attributes = Attributes::default();
        keys.iter().zip(values).for_each(|(key, value)| attributes.push(key, value));
        loader.edge(&source.to_string(), &target.to_string(), is_directed, &attributes)
    }
}
