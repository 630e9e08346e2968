use crate::{Attributes, Error, Loader, Result, Table, quote, suggest};

/// Names for the columns of senders and of receivers, in lower case, the most trusted first.
const ENDS: [(&str, &str); 17] = [
    ("source", "target"),
    ("src", "dst"),
    ("from", "to"),
    ("sourceid", "targetid"),
    ("sourcenode", "targetnode"),
    ("sourcename", "targetname"),
    ("source", "destination"),
    ("src", "dest"),
    ("src", "tgt"),
    ("fromnodeid", "tonodeid"),
    ("sender", "receiver"),
    ("origin", "destination"),
    ("regulator", "target"),
    ("tf", "target"),
    ("pre", "post"),
    ("node1", "node2"),
    ("gene1", "gene2"),
];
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
}

fn position(names: &[impl AsRef<str>], plain: &str) -> Option<usize> {
    let letters =
        |name: &str| name.chars().filter(|found| found.is_alphanumeric()).collect::<String>();
    names.iter().position(|name| letters(name.as_ref()).eq_ignore_ascii_case(plain))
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

fn known_ends(names: &[impl AsRef<str>]) -> Option<(usize, usize)> {
    ENDS.iter().find_map(|(source, target)| position(names, source).zip(position(names, target)))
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

impl Columns {
    /// Whether these cells are surely the header of such a table.
    pub fn is_header(cells: &[impl AsRef<str>], table: Table) -> bool {
        match table {
            Table::Nodes => IDS.iter().any(|id| position(cells, id).is_some()),
            Table::Edges => known_ends(cells).is_some(),
        }
    }

    /// Finds the meaning of columns from their names. Those without a header are named 1, 2, ….
    pub fn new(names: &[impl AsRef<str>], table: Table, loader: &mut Loader) -> Result<Self> {
        let mut columns = Self {
            keys: Vec::new(),
            others: Vec::new(),
            end_labels: None,
            direction: None,
            is_directed: true,
            attributes: Attributes::default(),
        };
        let unique = unique_names(names);
        if table == Table::Nodes {
            loader.expect_listed_nodes();
            columns.keys.push(IDS.iter().find_map(|id| position(names, id)).unwrap_or(0));
        } else {
            columns.choose_ends(names, loader)?;
            let asked = loader.reading().edge_type.as_ref();
            let type_column = asked.map(|asked| chosen(names, asked)).transpose()?;
            loader.type_key = type_column.map(|index| unique[index].clone());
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

    fn choose_ends(&mut self, names: &[impl AsRef<str>], loader: &mut Loader) -> Result<()> {
        let reading = loader.reading();
        let [source, target] = [&reading.source_column, &reading.target_column]
            .map(|asked| asked.as_ref().map(|asked| chosen(names, asked)).transpose());
        let (source, target, known) = (source?, target?, known_ends(names));
        // pandas and R put an unnamed column of row numbers first.
        let index = usize::from(names.len() > 2 && names[0].as_ref().is_empty());
        if (source, target, known) == (None, None, None) {
            if position(names, "id").is_some()
                && ["label", "cluster", "partition"]
                    .iter()
                    .any(|name| position(names, name).is_some())
            {
                return Err(Error::invalid(
                    "this is a node table; name the edge table beside it, or their folder",
                ));
            }
            if let [first, second, ..] = &names[index..]
                && first.as_ref() != "1"
            {
                let (first, second) = (quote(first.as_ref()), quote(second.as_ref()));
                loader.note(format!("edges are read from {first} to {second}; `source_column` and `target_column` choose others"));
            }
        }
        // One named end leaves the other usual column to the other end.
        let (first, second) = known.unwrap_or((index, index + 1));
        let source = source.unwrap_or(if target == Some(first) { second } else { first });
        let target = target.unwrap_or(if source == second { first } else { second });
        if source == target || names.len() < 2 {
            return Err(Error::invalid(
                "an edge list needs one column of senders and another of receivers; if cells were not told apart, pass `delimiter`",
            ));
        }
        self.keys = vec![source, target];
        let label = |end: usize| {
            ["name", "label"]
                .iter()
                .find_map(|suffix| position(names, &format!("{}{suffix}", names[end].as_ref())))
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
        self.keys == [0, 1] && self.end_labels.is_none()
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

    /// Loads one row, whose text `cell` gives by column.
    pub fn load<Text: AsRef<str>>(
        &mut self,
        cell: impl Fn(usize) -> Text,
        loader: &mut Loader,
    ) -> Result<()> {
        let mut is_directed = self.is_directed;
        self.attributes.clear();
        for (column, name) in &self.others {
            let value = cell(*column);
            match self.direction(*column, value.as_ref()) {
                Some(stated) => is_directed = stated,
                None => self.attributes.push(name, value.as_ref()),
            }
        }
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
