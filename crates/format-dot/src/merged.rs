//! Edges that a later statement may name again: those with a key, and all of a strict graph.

use std::borrow::Cow;
use std::collections::HashMap;

use fiberlift_io::{Error, Result};

/// Attributes are searched one by one.
const MOST_SET: usize = 1000;

pub(crate) type Text<'a> = Cow<'a, str>;
pub(crate) type Pairs<'a> = Vec<(Text<'a>, Text<'a>)>;

/// Gives attributes new values.
pub(crate) fn set<'a>(
    values: &mut Pairs<'a>,
    pairs: impl IntoIterator<Item = (Text<'a>, Text<'a>)>,
) -> Result<()> {
    for (key, value) in pairs {
        match values.iter_mut().find(|(earlier, _)| *earlier == key) {
            Some(earlier) => earlier.1 = value,
            None => values.push((key, value)),
        }
        if values.len() > MOST_SET {
            return Err(Error::invalid(format!(
                "a default or a merged edge has more attributes than the limit of {MOST_SET}"
            )));
        }
    }
    Ok(())
}

#[derive(Default)]
pub(crate) struct Merged<'a> {
    places: HashMap<([Text<'a>; 2], Option<Text<'a>>), usize>,
    pub(crate) edges: Vec<Held<'a>>,
}

pub(crate) struct Held<'a> {
    pub(crate) ends: [Text<'a>; 2],
    key: Option<Text<'a>>,
    pub(crate) pairs: Pairs<'a>,
    /// Where its last statement starts.
    pub(crate) line: u64,
}

/// What a statement says of each of its edges.
pub(crate) struct Statement<'a, 'b> {
    pub(crate) key: Option<Text<'a>>,
    pub(crate) defaults: &'b Pairs<'a>,
    pub(crate) pairs: Pairs<'a>,
    pub(crate) line: u64,
}

impl<'a> Merged<'a> {
    /// An edge takes the defaults only when it is first named.
    pub(crate) fn add(
        &mut self,
        ends: [Text<'a>; 2],
        said: &Statement<'a, '_>,
        is_strict: bool,
    ) -> Result<()> {
        let place = *self
            .places
            .entry((ends.clone(), said.key.clone().filter(|_| !is_strict)))
            .or_insert(self.edges.len());
        if place == self.edges.len() {
            self.edges.push(Held {
                ends,
                key: said.key.clone(),
                pairs: said.defaults.clone(),
                line: 0,
            });
        }
        let edge = &mut self.edges[place];
        // A strict graph has no room for an edge with another key.
        if said.key.is_none() || said.key == edge.key {
            set(&mut edge.pairs, said.pairs.iter().cloned())?;
            edge.line = said.line;
        }
        Ok(())
    }
}
