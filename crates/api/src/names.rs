//! How a table of results names nodes.

use std::borrow::Cow;
use std::collections::HashSet;

use fiberlift_core::Network;
use fiberlift_io::Values;

/// The user's names for the nodes, or their ids where names repeat, or else their numbers from 1.
pub(crate) struct Names<'a> {
    /// Empty for numbers.
    names: Vec<&'a str>,
    are_integers: bool,
}

fn integer(name: &str) -> Option<i64> {
    name.parse().ok().filter(|number: &i64| number.to_string() == name)
}

impl<'a> Names<'a> {
    pub(crate) fn of(network: &'a dyn Network, keeps_ids: bool) -> Self {
        let nodes = 0..network.node_count();
        let labels = nodes.clone().map_while(|node| network.label(node));
        let mut seen = HashSet::new();
        let names: Vec<&str> = if !keeps_ids && labels.clone().all(|label| seen.insert(label)) {
            labels.collect()
        } else {
            nodes.map_while(|node| network.id(node)).collect()
        };
        Self { are_integers: names.iter().all(|name| integer(name).is_some()), names }
    }

    pub(crate) fn get(&self, node: u64) -> Cow<'a, str> {
        self.names
            .get(node as usize)
            .map_or_else(|| (node + 1).to_string().into(), |&name| name.into())
    }

    pub(crate) fn column(&self, nodes: impl Iterator<Item = u32>) -> Values {
        if self.names.is_empty() {
            return Values::Integer(nodes.map(|node| Some(i64::from(node) + 1)).collect());
        }
        let names = nodes.map(|node| self.names[node as usize]);
        if self.are_integers {
            return Values::Integer(names.map(|name| name.parse().ok()).collect());
        }
        Values::Text(names.map(|name| Some(name.to_owned())).collect())
    }
}

/// Serialises a number from 0 as files count it.
pub(crate) fn from_one<S: serde::Serializer>(number: &usize, out: S) -> Result<S::Ok, S::Error> {
    out.serialize_u64(*number as u64 + 1)
}

/// The same for a list.
pub(crate) fn all_from_one<S: serde::Serializer>(
    numbers: &[u32],
    out: S,
) -> Result<S::Ok, S::Error> {
    out.collect_seq(numbers.iter().map(|&number| u64::from(number) + 1))
}
