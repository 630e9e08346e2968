use std::borrow::Cow;
use std::collections::HashMap;

use fiberlift_io::{
    Attributes, Error, Importer, Loader, Match, Result, Sample, Source, parse_count, parse_real,
    quote,
};

use crate::words::{describe, split};

/// More lines than these before the first section are no title, but some other kind of file.
const MOST_TITLE_LINES: usize = 30;
/// The sections that belong to a network.
const OF_NETWORK: [&str; 8] =
    ["network", "vertices", "arcs", "edges", "links", "arcslist", "edgeslist", "matrix"];
/// The other sections of a project file.
const OF_PROJECT: [&str; 6] =
    ["partition", "vector", "permutation", "cluster", "hierarchy", "description"];

pub(crate) struct Pajek;

impl Importer for Pajek {
    fn recognize(&self, sample: &Sample) -> Result<Match> {
        let lines = sample.text.lines().map(str::trim).filter(|line| !is_remark(line));
        let opens_network = lines.clone().next().is_some_and(|line| {
            let heading = line.split_whitespace().next().unwrap_or_default().to_lowercase();
            ["*vertices", "*network", "*arcs", "*edges"].contains(&heading.as_str())
        });
        if opens_network || lines.take(MOST_TITLE_LINES + 1).any(counts_vertices) {
            return Ok(Match::Certain);
        }
        // Many an edge list is called `.net`.
        Ok(if sample.text.is_empty() { Match::No } else { Match::Unlikely })
    }

    fn read(&self, mut source: Source, loader: &mut Loader) -> Result<()> {
        loader.warn_of_unused_options("a Pajek file", &["encoding"]);
        let mut reader = Reader::default();
        source.each_line(|line| reader.line(line.trim(), loader))?;
        reader.close_section(loader)?;
        if reader.vertices.is_none() {
            return Err(Error::invalid("there is no line *Vertices"));
        }
        Ok(())
    }
}

fn is_remark(line: &str) -> bool {
    line.is_empty() || line.starts_with(['%', '#']) || line.starts_with("/*")
}

/// Whether the line is `*Vertices` and a count.
fn counts_vertices(line: &str) -> bool {
    let mut words = line.split_whitespace();
    words.next().is_some_and(|word| word.eq_ignore_ascii_case("*vertices"))
        && words.next().is_some_and(|count| count.parse::<u64>().is_ok())
}

fn is_heading(line: &str) -> bool {
    let name = line.strip_prefix('*').and_then(|rest| rest.split_whitespace().next());
    name.is_some_and(|name| {
        OF_NETWORK.iter().chain(&OF_PROJECT).any(|known| known.eq_ignore_ascii_case(name))
    })
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Section {
    #[default]
    None,
    Vertices,
    Pairs {
        is_directed: bool,
    },
    Lists {
        is_directed: bool,
    },
    Matrix {
        cells: u64,
    },
    /// The partitions and vectors of a project file, each with a `*Vertices` of its own.
    Other {
        has_count: bool,
    },
}

#[derive(Default)]
struct Reader {
    section: Section,
    title_lines: usize,
    vertices: Option<u64>,
    /// The vertices of the first mode, in a network of two.
    first_mode: Option<u64>,
    listed: HashMap<u64, Attributes>,
    labels: HashMap<String, u64>,
    /// The first id. Some programs count from 0.
    first: u64,
    relation: Option<String>,
    relations: HashMap<String, String>,
    attributes: Attributes,
}

impl Reader {
    fn line(&mut self, line: &str, loader: &mut Loader) -> Result<()> {
        let is_in_other = matches!(self.section, Section::Other { .. });
        if is_remark(line) || is_in_other && !line.starts_with('*') {
            loader.skip_lines((!line.is_empty()).into());
            return Ok(());
        }
        if self.section == Section::None && !is_heading(line) {
            return self.title(line, loader);
        }
        if let Some(heading) = line.strip_prefix('*') {
            return self.close_section(loader).and_then(|()| self.open_section(heading, loader));
        }
        let words = split(line)?;
        match self.section {
            Section::Vertices => self.vertex(&words),
            Section::Pairs { is_directed } => self.pair(&words, is_directed, loader),
            Section::Lists { is_directed } => {
                let source = self.id(&words[0])?;
                self.start_edge(None);
                words[1..].iter().try_for_each(|target| {
                    self.edge(source, self.id(target.trim_start_matches('-'))?, is_directed, loader)
                })
            }
            Section::Matrix { .. } => words.iter().try_for_each(|cell| self.cell(cell, loader)),
            _ => Err(Error::invalid("expected *Vertices")),
        }
    }

    fn title(&mut self, line: &str, loader: &mut Loader) -> Result<()> {
        self.title_lines += 1;
        if self.title_lines > MOST_TITLE_LINES {
            return Err(Error::invalid("expected *Vertices"));
        }
        if self.title_lines == 1 {
            loader.note(format!("the text before *Vertices is read as a title: {}", quote(line)));
        }
        loader.skip_lines(1);
        Ok(())
    }

    fn open_section(&mut self, heading: &str, loader: &mut Loader) -> Result<()> {
        let words = split(heading)?;
        let name = words.first().map(|name| name.to_lowercase()).unwrap_or_default();
        let is_directed = name.starts_with("arcs") || name == "links";
        self.section = match name.as_str() {
            "vertices" if self.section == Section::Other { has_count: false } => {
                Section::Other { has_count: true }
            }
            "network" | "vertices" if self.vertices.is_some() => {
                return Err(Error::invalid("a second network begins; keep one network a file"));
            }
            "network" => Section::None,
            "vertices" => {
                let count = words.get(1).ok_or_else(|| Error::invalid("*Vertices has no count"))?;
                self.vertices = Some(parse_count(count)?);
                self.first_mode =
                    words.get(2).and_then(|count| count.parse().ok()).filter(|&count| count > 0);
                Section::Vertices
            }
            _ if OF_PROJECT.contains(&name.as_str()) => {
                loader.note(format!("the section *{name} is not read"));
                // A description has no count, so the next one is the network's.
                Section::Other { has_count: name == "description" && self.vertices.is_none() }
            }
            _ if self.vertices.is_none() => return Err(Error::invalid("expected *Vertices first")),
            "arcs" | "edges" | "links" => Section::Pairs { is_directed },
            "arcslist" | "edgeslist" => Section::Lists { is_directed },
            "matrix" => Section::Matrix { cells: 0 },
            _ => return Err(Error::invalid(format!("there is no section {}", quote(&name)))),
        };
        if name.starts_with("edges") {
            loader.expect_undirected();
        }
        // `*Arcs :2 "likes"` names a relation.
        self.relation = words.get(1).and_then(|word| word.strip_prefix(':')).map(|number| {
            let name = words.get(2).map_or(number, |name| name);
            self.relations.entry(number.into()).or_insert_with(|| name.into()).clone()
        });
        Ok(())
    }

    fn close_section(&mut self, loader: &mut Loader) -> Result<()> {
        let (count, [rows, columns]) = (self.vertices.unwrap_or(0), self.matrix_shape());
        match self.section {
            Section::Vertices => {
                self.first = u64::from(!self.listed.contains_key(&0));
                if let Some(id) = self.listed.keys().filter(|&id| id - self.first >= count).min() {
                    return Err(Error::invalid(format!(
                        "vertex {id} is listed, but *Vertices says {count}"
                    )));
                }
                if self.first == 0 {
                    loader.node("0", &Attributes::default())?;
                }
                loader.numbered_nodes(count - (1 - self.first))?;
                let mut listed = Vec::from_iter(self.listed.drain());
                listed.sort_unstable_by_key(|&(id, _)| id);
                listed
                    .iter()
                    .try_for_each(|(id, attributes)| loader.describe(&id.to_string(), attributes))
            }
            Section::Matrix { cells } if cells < rows * columns => Err(Error::invalid(format!(
                "the matrix ends after {cells} of its {rows} × {columns} cells"
            ))),
            _ => Ok(()),
        }
    }

    fn vertex(&mut self, words: &[Cow<str>]) -> Result<()> {
        let (id, mut attributes) = (parse_count(&words[0])?, Attributes::default());
        if let [_, label, rest @ ..] = words {
            describe(rest, &["x", "y", "z"], &mut attributes);
            attributes.push("label", label);
            self.labels.insert(label.to_string(), id);
        }
        match self.listed.insert(id, attributes) {
            Some(_) => Err(Error::invalid(format!("vertex {id} is listed twice"))),
            None => Ok(()),
        }
    }

    fn pair(&mut self, words: &[Cow<str>], is_directed: bool, loader: &mut Loader) -> Result<()> {
        let relation = words[0].strip_suffix(':');
        let [source, target, rest @ ..] = &words[usize::from(relation.is_some())..] else {
            return Err(Error::invalid("expected two vertices"));
        };
        self.start_edge(relation);
        describe(rest, &["weight"], &mut self.attributes);
        if self.attributes.get("weight").is_none() {
            self.attributes.push("weight", "1");
        }
        self.edge(self.id(source)?, self.id(target)?, is_directed, loader)
    }

    /// Rows are senders here, unlike in the paper.
    fn cell(&mut self, cell: &str, loader: &mut Loader) -> Result<()> {
        let ([rows, columns], Section::Matrix { cells }) = (self.matrix_shape(), self.section)
        else {
            return Ok(());
        };
        if cells == rows * columns {
            return Err(Error::invalid(format!(
                "the matrix has more than {rows} × {columns} cells"
            )));
        }
        self.section = Section::Matrix { cells: cells + 1 };
        if parse_real(cell)? == 0.0 {
            return Ok(());
        }
        self.start_edge(None);
        self.attributes.push("weight", cell);
        let target = self.first + self.first_mode.unwrap_or(0) + cells % columns;
        self.edge(self.first + cells / columns, target, self.first_mode.is_none(), loader)
    }

    fn matrix_shape(&self) -> [u64; 2] {
        let count = self.vertices.unwrap_or(0);
        self.first_mode.map_or([count; 2], |rows| [rows.min(count), count.saturating_sub(rows)])
    }

    fn start_edge(&mut self, relation: Option<&str>) {
        self.attributes.clear();
        let named =
            relation.map(|number| self.relations.get(number).map_or(number, String::as_str));
        named.or(self.relation.as_deref()).inspect(|kind| self.attributes.push("kind", kind));
    }

    fn edge(&self, source: u64, target: u64, is_directed: bool, loader: &mut Loader) -> Result<()> {
        loader.edge(&source.to_string(), &target.to_string(), is_directed, &self.attributes)
    }

    fn id(&self, word: &str) -> Result<u64> {
        let ids = self.first..self.first + self.vertices.unwrap_or(0);
        let id = word.parse().ok().or_else(|| self.labels.get(word).copied());
        id.filter(|id| ids.contains(id)).ok_or_else(|| {
            Error::invalid(format!(
                "{} is none of the {} vertices",
                quote(word),
                ids.end - ids.start
            ))
        })
    }
}
