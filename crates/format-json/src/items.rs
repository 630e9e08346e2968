//! One node or edge, and its values as text.

use std::borrow::Cow;

use fiberlift_core::ValueType;
use fiberlift_io::{Attributes, Error, Loader, Result, Table};
use serde_json::value::RawValue;
use serde_json::{Map, Value};

/// Keys under which some programs keep a node's or an edge's values.
const WRAPPERS: [&str; 3] = ["data", "attributes", "metadata"];
/// Keys that say which node or edge an object is.
const IDENTITY: [&str; 4] = ["id", "key", "source", "from"];

pub(crate) type Item = Map<String, Value>;

/// A node or an edge with its values on one level. A node may be a bare id, and an edge a pair.
pub(crate) fn item(raw: &RawValue) -> Result<Item> {
    let mut item = match serde_json::from_str(raw.get()).map_err(Error::invalid)? {
        Value::Object(item) => item,
        Value::Array(values) => {
            ["source", "target", "weight"].map(String::from).into_iter().zip(values).collect()
        }
        id => Item::from_iter([("id".into(), id)]),
    };
    let has_identity = |item: &Item| IDENTITY.iter().any(|key| item.contains_key(*key));
    for wrapper in WRAPPERS {
        let Some(Value::Object(inner)) = item.get_mut(wrapper) else { continue };
        let inner = std::mem::take(inner);
        // What Cytoscape keeps beside its data is the look.
        if has_identity(&inner) && !has_identity(&item) && !item.contains_key("name") {
            return Ok(inner);
        }
        item.shift_remove(wrapper);
        for (key, value) in inner {
            item.entry(key).or_insert(value);
        }
    }
    Ok(item)
}

pub(crate) fn spell(value: &Value) -> Cow<'_, str> {
    match value {
        Value::Null => "".into(),
        Value::String(text) => text.into(),
        other => other.to_string().into(),
    }
}

/// JSON has one kind of number, so `1.0` names the same node as `1`.
pub(crate) fn spell_id(id: &Value) -> Cow<'_, str> {
    whole_float(id).map_or_else(|| spell(id), |whole| whole.to_string().into())
}

/// A number that may be a place in a list.
pub(crate) fn as_place(value: &Value) -> Option<usize> {
    value.as_i64().or_else(|| whole_float(value))?.try_into().ok()
}

fn whole_float(value: &Value) -> Option<i64> {
    let number = value.as_f64().filter(|_| value.is_f64())?;
    let is_exact = number.abs() < (1u64 << f64::MANTISSA_DIGITS) as f64;
    (is_exact && number.fract() == 0.0).then_some(number as i64)
}

pub(crate) fn fill<'a>(
    attributes: &mut Attributes,
    values: impl IntoIterator<Item = (impl AsRef<str>, &'a Value)>,
    table: Table,
    loader: &mut Loader,
) {
    attributes.clear();
    for (key, value) in values {
        let key = key.as_ref();
        if value.as_str().is_some_and(|text| !["NaN", "inf", "-inf"].contains(&text)) {
            loader.declare(table, key, ValueType::Text);
        }
        attributes.push(key, &spell(value));
    }
}
