//! What the numbers on an edge mean: its weight in a network, its count and total in a quotient.

use fiberlift_core::QuotientBuilder;

use super::keys::{COUNT_KEYS, TYPE_KEYS, WEIGHT_KEYS, column, is_among};
use crate::{
    Attributes, Error, Loader, Purpose, Result, is_number, parse_count, parse_real, quote, suggest,
};

/// A count, or an error that says how the number could be read.
fn count(text: &str) -> Result<u64> {
    parse_count(text).map_err(|error| match parse_real(text) {
        Ok(number) if number < 0.0 || number.fract() != 0.0 => {
            Error::invalid(format!("{error}; `weighted` reads the entries as total weights"))
        }
        _ => error,
    })
}

impl Loader<'_> {
    /// Says that a quotient's entries are total weights, whatever the user said.
    pub fn expect_total_weights(&mut self) {
        self.is_weighted |= self.purpose() == Purpose::Quotient;
    }

    /// Adds the link that one entry of a quotient's matrix stands for. `edges` is its count, if the
    /// entry is a total weight and the file says.
    pub fn add_entry(
        &self,
        builder: &mut QuotientBuilder,
        [from, to]: [usize; 2],
        entry: &str,
        edges: Option<u64>,
    ) -> Result<()> {
        if self.is_weighted {
            let total = parse_real(entry)?;
            builder.weighted_link(
                from,
                to,
                edges.unwrap_or_else(|| self.edges_of(total)),
                "",
                total,
            );
        } else {
            builder.link(from, to, count(entry)?, "");
        }
        Ok(())
    }

    fn edges_of(&self, total: f64) -> u64 {
        if total == 0.0 { 0 } else { self.reading().edges_per_link.unwrap_or(1) }
    }

    /// Records the count and the total of a quotient's edge, and returns the key that gave either.
    pub(super) fn count_edge(
        &mut self,
        attributes: &Attributes,
        type_key: Option<&str>,
    ) -> Result<Option<String>> {
        let value = |key: &str| attributes.get(key).filter(|_| !is_among(key, type_key.as_slice()));
        let label = value("label").filter(|label| is_number(label)).map(|_| "label");
        let asked = self.weight_key.as_deref();
        let key = COUNT_KEYS
            .into_iter()
            .take(1)
            .chain(asked)
            .chain(COUNT_KEYS)
            .chain(label)
            .find(|key| value(key).is_some());
        let entry = key.and_then(value).unwrap_or("1");
        let blame = |what: &str, key: &str, error: Error| {
            Error::invalid(format!("the edge's {what}, from {}: {error}", column(key)))
        };
        let (edges, total) = match key {
            // Beside a count, a weight is the total if this file, or its node table, says so.
            Some("count") => {
                let (edges, key) = (
                    parse_count(entry).map_err(|error| blame("count", "count", error))?,
                    asked.unwrap_or("weight"),
                );
                match value(key).map_or(Ok(edges as f64), parse_real) {
                    Err(error) if self.is_weighted => {
                        return Err(blame("total weight", key, error));
                    }
                    total => (edges, total.unwrap_or(f64::NAN)),
                }
            }
            _ if self.is_weighted => {
                let total = parse_real(entry)
                    .map_err(|error| blame("total weight", key.unwrap_or_default(), error))?;
                (self.edges_of(total), total)
            }
            _ => count(entry)
                .map(|edges| (edges, edges as f64))
                .map_err(|error| blame("count", key.unwrap_or_default(), error))?,
        };
        let key = key.map(String::from);
        self.edges.counts.push(edges);
        self.edges.weights.push(total);
        Ok(key)
    }

    /// Records the weight of a network's edge. The first edge decides which attribute holds it.
    pub(super) fn weigh_edge(
        &mut self,
        attributes: &Attributes,
        type_key: Option<&str>,
    ) -> Result<()> {
        let has = |key: &str| attributes.iter().any(|(found, _)| found.eq_ignore_ascii_case(key));
        if self.weight_key.is_none() {
            let usual = WEIGHT_KEYS
                .into_iter()
                .find(|key| has(key) && (*key != "3" || type_key != Some("3")));
            self.weight_key = usual.map(String::from);
        }
        let Some(key) = &self.weight_key else { return Err(self.lack_of_weights()) };
        let Some(value) = attributes.get(key) else {
            let is_known = has(key) || !self.edges.weights.is_empty();
            let hint = if is_known {
                String::new()
            } else {
                format!("; {}", suggest(key, attributes.iter().map(|(key, _)| key)))
            };
            return Err(Error::invalid(format!(
                "the edge's weight, {}, is missing{hint}",
                column(key)
            )));
        };
        let weight = parse_real(value).map_err(|error| {
            Error::invalid(format!("the edge's weight, from {}: {error}", column(key)))
        })?;
        self.edges.weights.push(weight);
        if value
            .split_once(',')
            .is_some_and(|(whole, rest)| rest.len() == 3 && whole.len() <= 3 && whole != "0")
        {
            self.note("weights like 1,200 are read with a decimal comma, not as thousands");
        }
        Ok(())
    }

    /// Whether this attribute is known to hold the weights of a network, and serves nothing else.
    pub(crate) fn only_weighs(&self, key: &str) -> bool {
        let is_type =
            is_among(key, &TYPE_KEYS) || is_among(key, self.type_key.as_deref().as_slice());
        self.is_weighted
            && self.purpose() == Purpose::Network
            && is_among(key, self.weight_key.as_deref().as_slice())
            && !is_type
            && !self.keeps_attributes()
    }

    /// Replaces the weights of the latest edges.
    pub(crate) fn reweigh_last(&mut self, weights: &[f64]) {
        let latest = self.edges.weights.iter_mut().rev();
        latest.zip(weights.iter().rev()).for_each(|(old, new)| *old = *new);
    }

    pub(super) fn lack_of_weights(&self) -> Error {
        let others: Vec<String> =
            self.edges.keys.0.iter().take(8).map(|key| quote(&key.name)).collect();
        let hint = if others.is_empty() {
            String::new()
        } else {
            format!(", such as {}", others.join(" or "))
        };
        Error::invalid(format!(
            "the edge has no weight; leave out `weighted`, or let `weight_column` name a column or attribute{hint}"
        ))
    }

    /// Records that the edges added without attributes weigh 1, as those of a matrix of ones do.
    pub(super) fn weigh_plain_edges(&mut self) {
        let edges = self.edges.sources.len();
        if self.purpose() == Purpose::Quotient {
            let count = if self.is_weighted { self.edges_of(1.0) } else { 1 };
            self.edges.counts.resize(edges, count);
        }
        if self.is_weighted || self.purpose() == Purpose::Quotient {
            self.edges.lacks_weights |= self.edges.weights.len() < edges;
            self.edges.weights.resize(edges, 1.0);
        }
    }
}
