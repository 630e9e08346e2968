use std::sync::{Mutex, OnceLock};

use fiberlift_core::{Network, ValueType, lock};
use fiberlift_layout::Layout;

use crate::{Table, Writing};

/// What all files of one network share.
pub(crate) struct Subject<'a> {
    pub(crate) network: &'a dyn Network,
    pub(crate) writing: &'a Writing<'a>,
    layout: Box<dyn LazyLayout + 'a>,
    pub(crate) warnings: Mutex<Vec<String>>,
    // These look at every node or cluster, and a partitioned table asks for each of its files.
    id_type: OnceLock<ValueType>,
    has_hidden_ids: OnceLock<bool>,
    longest_names: [OnceLock<usize>; 2],
}

/// Behind a trait, the cell does not make the lifetime of every `Job` invariant.
trait LazyLayout: Sync {
    fn get(&self) -> &Layout<'_>;
}

impl<'a> LazyLayout for (&'a dyn Network, OnceLock<Layout<'a>>) {
    fn get(&self) -> &Layout<'_> {
        self.1.get_or_init(|| Layout::new(self.0))
    }
}

impl<'a> Subject<'a> {
    pub(crate) fn new(network: &'a dyn Network, writing: &'a Writing) -> Self {
        Self {
            network,
            writing,
            layout: Box::new((network, OnceLock::new())),
            warnings: Mutex::default(),
            id_type: OnceLock::new(),
            has_hidden_ids: OnceLock::new(),
            longest_names: Default::default(),
        }
    }

    pub(crate) fn layout(&self) -> &Layout<'_> {
        self.layout.get()
    }

    /// The user's ids with their nodes; none if the nodes have only numbers.
    pub(crate) fn ids(&self) -> impl Iterator<Item = (u64, &str)> {
        (0..self.network.node_count()).map_while(|node| Some((node, self.network.id(node)?)))
    }

    pub(crate) fn id_type(&self) -> ValueType {
        let is_integer =
            |(_, id): (u64, &str)| id.parse::<i64>().is_ok_and(|number| number.to_string() == id);
        *self.id_type.get_or_init(|| {
            if self.ids().all(is_integer) { ValueType::Integer } else { ValueType::Text }
        })
    }

    /// Whether the labels do not show the user's ids.
    pub(crate) fn has_hidden_ids(&self) -> bool {
        let is_hidden = |(node, id)| self.network.label(node) != Some(id);
        *self.has_hidden_ids.get_or_init(|| self.ids().any(is_hidden))
    }

    /// The bytes of the longest name or id that many rows of a table may repeat.
    pub(crate) fn longest_name(&self, table: Table) -> usize {
        *self.longest_names[table as usize].get_or_init(|| {
            let quotient = self.network.quotient();
            let has_clusters = table == Table::Nodes || self.writing.edge_clusters;
            let clusters = quotient.names().filter(|_| has_clusters).unwrap_or_default();
            let types = if table == Table::Edges { quotient.edge_types() } else { &[] };
            let ids = self.ids().take_while(|_| self.writing.keep_ids).map(|(_, id)| id.len());
            clusters.iter().chain(types).map(String::len).chain(ids).max().unwrap_or(0)
        })
    }

    pub(crate) fn warn(&self, warning: String) {
        let mut warnings = lock(&self.warnings);
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }
}
