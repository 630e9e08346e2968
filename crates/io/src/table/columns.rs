use super::ends::Evidence;
use super::words::{known_ends, position, suggested_ends};
use crate::{Attributes, Error, Loader, Result, Table, quote, suggest};

const IDS: [&str; 4] = ["id", "node", "nodeid", "name"];

/// The meaning of the columns of a node table or an edge table, in any format.
pub struct Columns {
    /// The id of a node, or the two ends of an edge.
    keys: Vec<usize>,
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

/// The column that the user names, by name or by its number from 1.
fn chosen(names: &[impl AsRef<str>], asked: &str) -> Result<usize> {
    let names = || names.iter().map(AsRef::as_ref);
    let numbered =
        || asked.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < names().len());
    let found = names()
        .position(|name| name == asked)
        .or_else(|| names().position(|name| name.eq_ignore_ascii_case(asked)));
    found.or_else(numbered).ok_or_else(|| {
        Error::Refused(format!("there is no column {}; {}", quote(asked), suggest(asked, names())))
    })
}

fn weigh_ends(
    names: &[String],
    rows: &[Vec<&str>],
    usual: (usize, usize),
    loader: &mut Loader,
) -> Result<(usize, usize)> {
    // The parts of one table must agree, whatever rows each happens to hold.
    let earlier = [&loader.summary.source_column, &loader.summary.target_column]
        .map(|end| names.iter().position(|name| Some(name) == end.as_ref()));
    if let [Some(source), Some(target)] = earlier
        && source != target
    {
        return Ok((source, target));
    }
    let has = |name: &&str| position(names, name).is_some();
    if known_ends(names).is_none()
        && !Columns::suggests_ends(names)
        && has(&"id")
        && ["label", "cluster", "partition"].iter().any(has)
    {
        return Err(Error::invalid(
            "this is a node table; name the edge table beside it, or their folder",
        ));
    }
    let (ends, is_named) = Evidence::new(names, rows).choose(usual)?;
    let is_plain = if is_named {
        known_ends(names) == Some(ends) || names.len() == 2
    } else {
        names[ends.0] == "1"
    };
    if !is_plain {
        let (first, second) = (quote(&names[ends.0]), quote(&names[ends.1]));
        loader.note(format!("edges are read from {first} to {second}; `source_column` and `target_column` choose others"));
    }
    Ok(ends)
}

impl Columns {
    /// Whether these cells are surely the header of such a table.
    pub fn is_header(cells: &[impl AsRef<str>], table: Table) -> bool {
        match table {
            Table::Nodes => IDS.iter().any(|id| position(cells, id).is_some()),
            Table::Edges => known_ends(cells).is_some(),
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
        // pandas and R put an unnamed column of row numbers first.
        let others = (usize::from(names.len() > 2 && names[0].is_empty())..)
            .filter(|column| !leading.contains(column));
        let mut order = leading.iter().copied().chain(others);
        let usual = (order.next().unwrap_or(0), order.next().unwrap_or(1));
        let mut columns = Self {
            keys: Vec::new(),
            others: Vec::new(),
            end_labels: None,
            direction: None,
            is_directed: true,
            attributes: Attributes::default(),
            width,
            of_folders: of_folders.into_iter().map(|(_, value)| value).collect(),
        };
        let unique = unique_names(names);
        if table == Table::Nodes {
            loader.expect_listed_nodes();
            columns.keys.push(
                IDS.iter()
                    .find_map(|id| position(names, id))
                    .or(leading.first().copied())
                    .unwrap_or(0),
            );
        } else {
            columns.choose_ends(names, rows, usual, loader)?;
            let asked = loader.reading().edge_type.as_ref();
            let type_column = asked.map(|asked| chosen(names, asked)).transpose()?;
            loader.type_key = type_column.map(|index| unique[index].clone());
            if let Some(asked) = &loader.reading().weight_column {
                loader.weight_key = Some(unique[chosen(names, asked)?].clone());
            }
            columns.direction = position(names, "type").filter(|&index| type_column != Some(index));
        }
        for (index, name) in unique.into_iter().enumerate() {
            let is_key = columns.keys.contains(&index)
                || columns.end_labels.is_some_and(|labels| labels.contains(&index));
            let is_wanted = match table {
                _ if is_key => false,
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

    fn choose_ends(
        &mut self,
        names: &[String],
        rows: &[Vec<&str>],
        usual: (usize, usize),
        loader: &mut Loader,
    ) -> Result<()> {
        let reading = loader.reading();
        let [source, target] = [&reading.source_column, &reading.target_column]
            .map(|asked| asked.as_ref().map(|asked| chosen(names, asked)).transpose());
        let (source, target) = (source?, target?);
        let (first, second) = match (source, target) {
            (None, None) if names.len() >= 2 => weigh_ends(names, rows, usual, loader)?,
            _ => known_ends(names).unwrap_or(usual),
        };
        // One named end leaves the other usual column to the other end.
        let source = source.unwrap_or(if target == Some(first) { second } else { first });
        let target = target.unwrap_or(if source == second { first } else { second });
        if source == target || names.len() < 2 {
            return Err(Error::invalid(
                "an edge list needs one column of senders and another of receivers; if cells were not told apart, pass `delimiter`",
            ));
        }
        self.keys = vec![source, target];
        let [source_name, target_name] = [source, target].map(|end| Some(names[end].clone()));
        (loader.summary.source_column, loader.summary.target_column) = (source_name, target_name);
        let label = |end: usize| {
            ["name", "label"]
                .iter()
                .find_map(|suffix| position(names, &format!("{}{suffix}", names[end])))
        };
        self.end_labels = label(source).zip(label(target)).map(Into::into);
        Ok(())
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
        self.keys == [0, 1] && self.width > 1 && self.end_labels.is_none()
            || self.keys == [0] && self.others.first().is_some_and(is_label)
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
    pub(super) fn plain_ends(&self) -> Option<[usize; 2]> {
        self.keys[..].try_into().ok().filter(|_| self.end_labels.is_none())
    }

    /// The number of columns in the file itself.
    pub(super) fn width(&self) -> usize {
        self.width
    }

    /// The one column of which only the number matters.
    pub(super) fn plain_weight(&self, loader: &Loader) -> Option<usize> {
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
    pub(super) fn load_coded<'a>(
        &mut self,
        ends: [u32; 2],
        cell: impl Fn(usize) -> &'a str,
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
            return loader.node(cell(self.keys[0]).as_ref(), &self.attributes);
        };
        let ends = [cell(source), cell(target)];
        if let Some(end) = ends.iter().position(|end| end.as_ref().is_empty()) {
            return Err(Error::invalid(format!(
                "the {} in column {} is missing",
                ["sender", "receiver"][end],
                self.keys[end] + 1
            )));
        }
        loader.edge(ends[0].as_ref(), ends[1].as_ref(), is_directed, &self.attributes)?;
        for (end, column) in ends.iter().zip(self.end_labels.into_iter().flatten()) {
            self.attributes.clear();
            self.attributes.push("label", cell(column).as_ref());
            loader.describe(end.as_ref(), &self.attributes)?;
        }
        Ok(())
    }
}
