//! In DOT a later value replaces an earlier one, while to the loader two clusters of one node are
//! a contradiction. So clusters wait here until the graph ends.

use fiberlift_core::Labels;
use fiberlift_io::{Attributes, Interner, Loader, Result};

/// The attributes that give a node's cluster.
const KEYS: [&str; 2] = ["cluster", "partition"];

/// The node, the key and the value of each setting, in the order of the file.
#[derive(Default)]
pub(crate) struct Clusters {
    nodes: Labels,
    keys: Labels,
    values: Labels,
}

impl Clusters {
    /// Keeps the attribute if it gives the cluster, and says whether it does.
    #[inline]
    pub(crate) fn hold(&mut self, node: &str, key: &str, value: &str) -> bool {
        if !KEYS.iter().any(|known| known.eq_ignore_ascii_case(key)) {
            return false;
        }
        self.nodes.push(node);
        self.keys.push(key);
        self.values.push(value);
        true
    }

    pub(crate) fn load(self, loader: &mut Loader) -> Result<()> {
        let mut node_of = Vec::new();
        Interner::default().intern_all(&Vec::from_iter(self.nodes.iter()), &mut node_of);
        let mut settings = Vec::from_iter(0..node_of.len());
        settings.sort_by_key(|&setting| node_of[setting]);
        let mut attributes = Attributes::default();
        for of_node in settings.chunk_by(|&one, &other| node_of[one] == node_of[other]) {
            attributes.clear();
            for &setting in of_node {
                let key = self.keys.get(setting).unwrap_or_default();
                attributes.push(key, self.values.get(setting).unwrap_or_default());
            }
            loader.describe(self.nodes.get(of_node[0]).unwrap_or_default(), &attributes)?;
        }
        Ok(())
    }
}
