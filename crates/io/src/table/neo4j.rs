//! The headers of Neo4j's import files, such as `:START_ID(Person),:END_ID(Film),:TYPE,year:int`.

use fiberlift_core::Labels;
use foldhash::HashSet;

/// A cell of the header: `name:role(space){options}`.
struct Field<'a> {
    name: &'a str,
    /// A word such as `START_ID`, or the type of a property.
    role: &'a str,
    /// Ids are unique only within their id space.
    space: Option<&'a str>,
}

impl<'a> Field<'a> {
    fn of(cell: &'a str) -> Option<Self> {
        let cell = cell.split('{').next()?.trim();
        let (cell, space) = match cell.strip_suffix(')').and_then(|cell| cell.rsplit_once('(')) {
            Some((cell, space)) => (cell, Some(space)),
            None => (cell, None),
        };
        let (name, role) = cell.rsplit_once(':')?;
        Some(Self { name, role, space })
    }
}

fn with_role(names: &[impl AsRef<str>], role: &str) -> Option<usize> {
    // `dc:id` is another program's name, but `:id` is not.
    let has_role = |field: Field| {
        field.role == role
            || field.role.eq_ignore_ascii_case(role) && (field.name.is_empty() || role != "ID")
    };
    names.iter().position(|name| Field::of(name.as_ref()).is_some_and(has_role))
}

pub(super) fn ends(names: &[impl AsRef<str>]) -> Option<(usize, usize)> {
    with_role(names, "START_ID").zip(with_role(names, "END_ID"))
}

pub(super) fn id(names: &[impl AsRef<str>]) -> Option<usize> {
    with_role(names, "ID")
}

/// Whether a column is marked as not to be loaded.
pub(super) fn is_ignored(name: &str) -> bool {
    Field::of(name).is_some_and(|field| field.role == "IGNORE")
}

/// The names of the attributes that such a header stands for; any other header as it is.
pub(super) fn attribute_names(names: &[String]) -> Vec<String> {
    if ends(names).is_none() && id(names).is_none() {
        return names.into();
    }
    let has_type = with_role(names, "TYPE").is_some();
    let attribute = |cell: &String| {
        let (name, role) =
            Field::of(cell).map_or((&cell[..], ""), |field| (field.name, field.role));
        match &*role.to_ascii_uppercase() {
            "TYPE" => "kind",
            // These are classes of nodes, not their names.
            "LABEL" => "labels",
            _ if has_type && name.eq_ignore_ascii_case("kind") => "input_kind",
            _ if name.is_empty() => cell,
            _ => name,
        }
        .to_owned()
    };
    names.iter().map(attribute).collect()
}

/// The id spaces met so far. Ids are kept apart as `Person:1` and `Film:1`.
#[derive(Default)]
pub(crate) struct IdSpaces {
    /// The space of a first table that has no other. Its ids stay as they are.
    plain: Option<String>,
    prefixes: Vec<String>,
}

impl IdSpaces {
    /// What to put before the ids in each of the columns `keys`; `None` if nothing.
    pub(super) fn prefixes(&mut self, names: &[String], keys: &[usize]) -> Option<Vec<String>> {
        if ends(names).is_none() && id(names).is_none() {
            return None;
        }
        let spaces: Vec<_> = keys.iter().map(|&key| Field::of(&names[key])?.space).collect();
        if self.plain.is_none() && self.prefixes.is_empty() && spaces.first() == spaces.last() {
            self.plain = spaces[0].map(String::from);
        }
        let prefix = |space: Option<&str>| {
            let other = space.filter(|&space| Some(space) != self.plain.as_deref());
            other.map(|space| format!("{space}:")).unwrap_or_default()
        };
        let prefixes: Vec<String> = spaces.into_iter().map(prefix).collect();
        for prefix in prefixes.iter().filter(|prefix| !prefix.is_empty()) {
            if !self.prefixes.contains(prefix) {
                self.prefixes.push(prefix.clone());
            }
        }
        prefixes.iter().any(|prefix| !prefix.is_empty()).then_some(prefixes)
    }

    /// The names of all nodes without their spaces, unless two would then be the same.
    pub(crate) fn shorten(&self, names: Labels) -> Labels {
        if self.prefixes.is_empty() {
            return names;
        }
        let short = || {
            names.iter().map(|name| {
                self.prefixes.iter().find_map(|prefix| name.strip_prefix(prefix)).unwrap_or(name)
            })
        };
        if short().collect::<HashSet<_>>().len() < names.len() {
            return names;
        }
        short().collect()
    }
}
