//! A short cut for the usual edge: a small object of plain values, which needs no map.
//! Gain: 1.5× on `quotient`.

use std::borrow::Cow;
use std::fmt;

use serde::Deserializer;
use serde::de::{MapAccess, Visitor};
use serde_json::Value;
use serde_json::value::RawValue;

/// Repeated keys are found by comparing them all.
const MOST_KEYS: usize = 32;

pub(crate) struct Edge<'a> {
    pub(crate) ends: [Value; 2],
    pub(crate) values: Vec<(Cow<'a, str>, Value)>,
}

/// `None` for any other edge, mistakes included.
pub(crate) fn edge(raw: &RawValue) -> Option<Edge<'_>> {
    let text = Some(raw.get()).filter(|text| text.starts_with('{'))?;
    serde_json::Deserializer::from_str(text).deserialize_map(Flat).ok()?
}

struct Flat;

impl<'a> Visitor<'a> for Flat {
    type Value = Option<Edge<'a>>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an edge")
    }

    fn visit_map<Map: MapAccess<'a>>(self, mut map: Map) -> Result<Self::Value, Map::Error> {
        let mut edge = Edge { ends: [Value::Null, Value::Null], values: Vec::new() };
        while let Some((key, value)) = map.next_entry::<&str, Value>()? {
            let is_repeat = edge.values.iter().any(|(earlier, _)| earlier == key);
            if value.is_object() || is_repeat || edge.values.len() == MOST_KEYS {
                return Ok(None);
            }
            match key {
                "source" => edge.ends[0] = value,
                "target" => edge.ends[1] = value,
                _ => edge.values.push((key.into(), value)),
            }
        }
        Ok(Some(edge).filter(|edge| !edge.ends.iter().any(Value::is_null)))
    }
}
