//! The keys of attributes: those that mean something, and those that a user may wish did.

use crate::{is_number, parse_count, quote};

/// Attributes that give edge types by themselves.
pub(super) const TYPE_KEYS: [&str; 2] = ["kind", "interaction"];
/// Attributes that give the count of a quotient's edge, the first that is present.
/// `3` is the third column of a table without a header.
pub(super) const COUNT_KEYS: [&str; 4] = ["count", "weight", "value", "3"];
/// Attributes that give the weight of a network's edge, the first that is present.
pub(super) const WEIGHT_KEYS: [&str; 4] = ["weight", "value", "3", "count"];
/// Further attributes that probably tell edges apart, and earn a note if they are left unused.
const LIKELY_KEYS: [&str; 12] = [
    "type",
    "edge_type",
    "edgetype",
    "interaction_type",
    "relation",
    "relationship",
    "sign",
    "effect",
    "regulation",
    "label",
    "strength",
    "4",
];
pub(super) const UNDIRECTED_KEY: &str = "undirected";
pub(super) const WEIGHTED_KEY: &str = "weighted";
pub(super) const NODE_KEYS: [&str; 7] =
    ["label", "name", "cluster", "partition", "cluster_size", UNDIRECTED_KEY, WEIGHTED_KEY];

pub(super) fn is_among(key: &str, keys: &[&str]) -> bool {
    keys.iter().any(|known| known.eq_ignore_ascii_case(key))
}

/// A key as messages name it.
pub(super) fn column(key: &str) -> String {
    if is_number(key) { format!("column {key}") } else { quote(key) }
}

/// The first few keys met on edges, for messages.
#[derive(Default)]
pub(super) struct SeenKeys(pub(super) Vec<SeenKey>);

pub(super) struct SeenKey {
    pub(super) name: String,
    pub(super) first_value: String,
    is_likely: bool,
    /// Whether it is a likely type or weight that varies, and is not used.
    pub(super) is_missed: bool,
}

impl SeenKeys {
    /// Records a key and a value, and tells whether the key is of any interest.
    pub(super) fn see(&mut self, key: &str, value: Option<&str>, is_used: bool) -> bool {
        let is_likely =
            || [&TYPE_KEYS[..], &COUNT_KEYS, &LIKELY_KEYS].iter().any(|keys| is_among(key, keys));
        let known = self.0.iter().position(|seen| seen.name == key);
        if known.is_none() && self.0.len() >= 64 {
            return is_likely();
        }
        let index = known.unwrap_or_else(|| {
            self.0.push(SeenKey {
                name: key.into(),
                first_value: String::new(),
                is_likely: is_likely(),
                is_missed: false,
            });
            self.0.len() - 1
        });
        let seen = &mut self.0[index];
        if let Some(value) = value.filter(|value| seen.is_likely && !is_used && !value.is_empty()) {
            if seen.first_value.is_empty() {
                seen.first_value = value.into();
            }
            let is_heavy = is_among(key, &COUNT_KEYS)
                && !seen.is_missed
                && !matches!(parse_count(value), Ok(1));
            seen.is_missed |= seen.first_value != value || is_heavy;
        }
        seen.is_likely
    }
}
