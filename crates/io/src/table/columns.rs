use std::borrow::Cow;

use super::choice::{Ends, choose_ends, chosen};
use super::words::{known_ends, position, suggested_ends};
use super::{cytoscape, neo4j, node_ids};
use crate::{Attributes, Error, Loader, Result, Table};

/// How the cells of the key columns give the ids.
#[derive(PartialEq)]
enum Spelling {
    Plain,
    /// Each after the prefix of its id space.
    Prefixed(Vec<String>),
    /// Both ends in one cell.
    Joined,
}

impl Spelling {
    /// The id in a cell of the first or second key column.
    #[inline]
    fn id<'a>(&self, key: usize, cell: &'a str) -> Cow<'a, str> {
        match self {
            Self::Prefixed(prefixes) if !cell.is_empty() => (prefixes[key].clone() + cell).into(),
            _ => cell.into(),
        }
    }
}

/// The meaning of the columns of a node table or an edge table, in any format.
pub struct Columns {
    /// The id of a node, or the two ends of an edge.
    keys: Vec<usize>,
    spelling: Spelling,
    others: Vec<(usize, String)>,
    /// Columns such as `SourceName` that label the ends.
    end_labels: Option<[usize; 2]>,
    /// Gephi's `Type`, which means direction when it says `Directed` or `Undirected`.
    direction: Option<usize>,
    is_directed: bool,
    attributes: Attributes,
    /// The columns of the file. Further ones come from the names of its folders.
    width: usize,
    of_folders: Vec<String>,
}

/// A cell of the file, or a value from the name of a folder.
enum Either<'a, Text> {
    File(Text),
    Folder(&'a str),
}

impl<Text: AsRef<str>> AsRef<str> for Either<'_, Text> {
    fn as_ref(&self) -> &str {
        match self {
            Self::File(text) => text.as_ref(),
            Self::Folder(text) => text,
        }
    }
}

fn either<'a, Text>(
    column: usize,
    (width, of_folders): (usize, &'a [String]),
    cell: impl Fn(usize) -> Text,
) -> Either<'a, Text> {
    column
        .checked_sub(width)
        .map_or_else(|| Either::File(cell(column)), |key| Either::Folder(&of_folders[key]))
}

/// A column without a name, or with that of an earlier one, is known by its number.
fn unique_names(names: &[impl AsRef<str>]) -> Vec<String> {
    let mut seen = std::collections::HashSet::from([""]);
    let unique = |(name, number): (_, usize)| match name {
        _ if seen.insert(name) => name.to_owned(),
        "" => format!("column{number}"),
        _ => format!("{name}_{number}"),
    };
    names.iter().map(AsRef::as_ref).zip(1..).map(unique).collect()
}

/// Whether Gephi's word for a direction means directed.
pub(crate) fn direction_of(word: &str) -> Option<bool> {
    let words = [("directed", true), ("undirected", false), ("mutual", false)];
    words
        .into_iter()
        .find(|(known, _)| known.eq_ignore_ascii_case(word))
        .map(|(_, is_directed)| is_directed)
}

impl Columns {
    /// The rows from which a table is judged, in any format.
    #[doc(hidden)]
    pub const ROWS_JUDGED: usize = 5000;

    /// Whether these cells are surely the header of such a table.
    pub fn is_header(cells: &[impl AsRef<str>], table: Table) -> bool {
        match table {
            Table::Nodes => node_ids::named(cells).is_some(),
            Table::Edges => known_ends(cells).is_some() || cytoscape::is_header(cells),
        }
    }

    /// Whether these cells might name the ends of edges, as `TF,Gene` and `neuron_a,neuron_b` do.
    pub fn suggests_ends(cells: &[impl AsRef<str>]) -> bool {
        !suggested_ends(cells).is_empty()
    }

    /// Finds the meaning of columns from their names. Those without a header are named 1, 2, ….
    pub fn new(names: &[impl AsRef<str>], table: Table, loader: &mut Loader) -> Result<Self> {
        Self::with_evidence(names, &[], &[], table, loader)
    }

    /// The same, but the first `rows` are weighed too, and it is an error if they leave the ends
    /// open. The columns in `leading` count as the first.
    pub fn with_evidence(
        names: &[impl AsRef<str>],
        rows: &[Vec<&str>],
        leading: &[usize],
        table: Table,
        loader: &mut Loader,
    ) -> Result<Self> {
        let width = names.len();
        let mut names: Vec<String> = names.iter().map(|name| name.as_ref().into()).collect();
        // Some writers keep the columns of a partition in its files.
        let of_folders: Vec<_> =
            loader.partition.iter().filter(|(key, _)| !names.contains(key)).cloned().collect();
        names.extend(of_folders.iter().map(|(key, _)| key.clone()));
        let names = &names[..];
        // pandas and R put an unnamed column of row numbers first, and pandas names it on reading.
        let has_row_numbers = names.len() > 2 && ["", "Unnamed: 0"].contains(&names[0].as_str());
        let others = (usize::from(has_row_numbers)..).filter(|column| !leading.contains(column));
        let mut order = leading.iter().copied().chain(others);
        let usual = (order.next().unwrap_or(0), order.next().unwrap_or(1));
        let mut columns = Self {
            keys: Vec::new(),
            spelling: Spelling::Plain,
            others: Vec::new(),
            end_labels: None,
            direction: None,
            is_directed: true,
            attributes: Attributes::default(),
            width,
            of_folders: of_folders.into_iter().map(|(_, value)| value).collect(),
        };
        let attributes = unique_names(&neo4j::attribute_names(names));
        if table == Table::Nodes {
            loader.expect_listed_nodes();
            let first = leading.first().copied().unwrap_or(0);
            columns.keys.push(node_ids::choose(names, rows, first, loader));
        } else {
            columns.interpret_edges([names, &attributes], rows, usual, loader)?;
        }
        if let Some(prefixes) = loader.id_spaces.prefixes(names, &columns.keys) {
            columns.spelling = Spelling::Prefixed(prefixes);
        }
        for (index, name) in attributes.into_iter().enumerate() {
            let is_key = columns.keys.contains(&index)
                || columns.end_labels.is_some_and(|labels| labels.contains(&index));
            let is_wanted = match table {
                _ if is_key || neo4j::is_ignored(&names[index]) => false,
                Table::Nodes => loader.wants_of_nodes(&name),
                Table::Edges => loader.wants_of_edges(&name),
            };
            columns.others.extend(is_wanted.then_some((index, name)));
        }
        Ok(columns)
    }

    /// The name under which a column other than the ids is loaded, if it is.
    pub fn name(&self, column: usize) -> Option<&str> {
        self.others.iter().find(|(index, _)| *index == column).map(|(_, name)| name.as_str())
    }

    /// Finds the ends, and the columns that the user has named for types and weights.
    fn interpret_edges(
        &mut self,
        [names, attributes]: [&[String]; 2],
        rows: &[Vec<&str>],
        usual: (usize, usize),
        loader: &mut Loader,
    ) -> Result<()> {
        let reading = loader.reading();
        let find = |asked: &String| {
            chosen(names, asked).or_else(|error| chosen(attributes, asked).map_err(|_| error))
        };
        let type_column = reading.edge_type.as_ref().map(find).transpose()?;
        let weight_column = reading.weight_column.as_ref().map(find).transpose()?;
        // Without a header, the weights are the third column.
        let third = (reading.weighted && names.get(2).is_some_and(|name| name == "3")).then_some(2);
        let claimed: Vec<usize> = type_column.into_iter().chain(weight_column.or(third)).collect();
        match choose_ends(names, rows, usual, &claimed, loader)? {
            Ends::Joined(column) => {
                self.keys = vec![column, column];
                self.spelling = Spelling::Joined;
            }
            Ends::Apart((source, target)) => {
                self.keys = vec![source, target];
                let label = |end: usize| {
                    ["name", "label"]
                        .iter()
                        .find_map(|suffix| position(names, &format!("{}{suffix}", names[end])))
                };
                self.end_labels = label(source).zip(label(target)).map(Into::into);
            }
        }
        loader.type_key = type_column.map(|column| attributes[column].clone());
        if let Some(column) = weight_column {
            loader.weight_key = Some(attributes[column].clone());
        }
        self.direction = position(attributes, "type").filter(|&column| type_column != Some(column));
        Ok(())
    }

    /// Leaves a column out of the attributes.
    #[doc(hidden)]
    pub fn ignore(&mut self, column: usize) {
        self.others.retain(|(index, _)| *index != column);
    }

    /// Whether the cells of [`Columns::keys`] are the ids as they stand.
    #[doc(hidden)]
    pub fn has_plain_ids(&self) -> bool {
        self.spelling == Spelling::Plain
    }

    /// Whether a column names a node, a cluster, a type or a direction, and is no mere attribute.
    #[doc(hidden)]
    pub fn holds_names(&self, column: usize, loader: &Loader) -> bool {
        self.keys.contains(&column)
            || self.direction == Some(column)
            || self.end_labels.is_some_and(|labels| labels.contains(&column))
            || self.name(column).is_some_and(|name| loader.takes_as_name(name))
    }

    /// Takes edges as undirected unless their row says otherwise.
    pub fn assume_undirected(&mut self) {
        self.is_directed = false;
    }

    /// The column of ids, or the columns of senders and of receivers.
    pub fn keys(&self) -> &[usize] {
        &self.keys
    }

    /// Whether the first two columns are the ends of an edge, or the id and label of a node, and
    /// no other column speaks of those.
    pub fn start_with_ids(&self) -> bool {
        let is_label =
            |(column, name): &(usize, String)| *column == 1 && name.eq_ignore_ascii_case("label");
        self.plain_ends() == Some([0, 1]) && self.width > 1
            || self.keys == [0] && self.has_plain_ids() && self.others.first().is_some_and(is_label)
    }

    /// The other columns that [`Columns::load`] asks for.
    pub fn others(&self) -> impl Iterator<Item = usize> {
        self.others.iter().map(|(index, _)| *index).chain(self.end_labels.into_iter().flatten())
    }

    /// Whether the edges are directed, if this cell of this column states it.
    pub fn direction(&self, column: usize, cell: &str) -> Option<bool> {
        (self.direction == Some(column)).then(|| direction_of(cell))?
    }

    /// The ends, if their cells are the ids and no other column speaks of them.
    #[doc(hidden)]
    pub fn plain_ends(&self) -> Option<[usize; 2]> {
        self.keys[..].try_into().ok().filter(|_| self.end_labels.is_none() && self.has_plain_ids())
    }

    /// The number of columns in the file itself.
    pub(super) fn width(&self) -> usize {
        self.width
    }

    /// The one column of which only the number matters.
    #[doc(hidden)]
    pub fn plain_weight(&self, loader: &Loader) -> Option<usize> {
        let mut weights = self.others.iter().filter(|(_, name)| loader.only_weighs(name));
        let (Some(&(column, _)), None) = (weights.next(), weights.next()) else { return None };
        (column < self.width && self.direction != Some(column)).then_some(column)
    }

    /// The other columns, of which those that can no longer matter are dropped.
    pub(super) fn still_wanted(&mut self, loader: &Loader) -> impl Iterator<Item = usize> {
        self.others
            .retain(|(column, name)| self.direction == Some(*column) || !loader.is_done_with(name));
        self.others()
    }

    /// Loads an edge whose ends the loader knows.
    pub(super) fn load_coded<Text: AsRef<str>>(
        &mut self,
        ends: [u32; 2],
        cell: impl Fn(usize) -> Text,
        loader: &mut Loader,
    ) -> Result<()> {
        let is_directed = self.gather(cell);
        loader.coded_edge(ends, is_directed, &self.attributes)
    }

    /// Takes a row's attributes, and returns whether it is directed.
    fn gather<Text: AsRef<str>>(&mut self, cell: impl Fn(usize) -> Text) -> bool {
        let mut is_directed = self.is_directed;
        self.attributes.clear();
        for (column, name) in &self.others {
            let value = either(*column, (self.width, &self.of_folders), &cell);
            match self.direction(*column, value.as_ref()) {
                Some(stated) => is_directed = stated,
                None => self.attributes.push(name, value.as_ref()),
            }
        }
        is_directed
    }

    /// Loads one row, whose text `cell` gives by column.
    pub fn load<Text: AsRef<str>>(
        &mut self,
        cell: impl Fn(usize) -> Text,
        loader: &mut Loader,
    ) -> Result<()> {
        let is_directed = self.gather(&cell);
        let beyond = (self.width, &self.of_folders[..]);
        let cell = |column: usize| either(column, beyond, &cell);
        let [source, target] = self.keys[..] else {
            let id = cell(self.keys[0]);
            return loader.node(&self.spelling.id(0, id.as_ref()), &self.attributes);
        };
        let ends = [cell(source), cell(target)];
        if let Some(end) = ends.iter().position(|end| end.as_ref().is_empty()) {
            return Err(Error::invalid(format!(
                "the {} in column {} is missing",
                ["sender", "receiver"][end],
                self.keys[end] + 1
            )));
        }
        if matches!(self.spelling, Spelling::Joined) {
            let stated = self.attributes.get("interaction");
            let [source, kind, target] = cytoscape::split(ends[0].as_ref(), stated)?;
            if stated.is_none() {
                self.attributes.push("interaction", kind);
            }
            return loader.edge(source, target, is_directed, &self.attributes);
        }
        let ends = [self.spelling.id(0, ends[0].as_ref()), self.spelling.id(1, ends[1].as_ref())];
        loader.edge(&ends[0], &ends[1], is_directed, &self.attributes)?;
        for (end, column) in ends.iter().zip(self.end_labels.into_iter().flatten()) {
            self.attributes.clear();
            self.attributes.push("label", cell(column).as_ref());
            loader.describe(end, &self.attributes)?;
        }
        Ok(())
    }
}
