//! The attributes of nodes, or of edges. CX lists them apart, one by one. CX2 declares each once,
//! perhaps with a short alias and a default, and keeps its values in the elements.

use fiberlift_core::ValueType;
use fiberlift_io::{Attributes, Loader, Result, Table};
use foldhash::HashMap;
use serde::Deserialize;
use serde_json::Value;

use super::aspects::Aspects;
use crate::items::{Item, spell, spell_id};

/// An element of `nodeAttributes` or `edgeAttributes`.
#[derive(Deserialize)]
struct Listed {
    /// One id, or several.
    #[serde(rename = "po")]
    owners: Value,
    #[serde(rename = "n")]
    name: String,
    #[serde(rename = "v", default)]
    value: Value,
    #[serde(rename = "d")]
    data_type: Option<String>,
}

#[derive(Default)]
pub(super) struct Described {
    /// By the id of the owner, places in `listed`.
    by_owner: HashMap<String, Vec<usize>>,
    /// Names and values.
    listed: Vec<[String; 2]>,
    /// Full names by their aliases.
    names: HashMap<String, String>,
    defaults: Attributes,
}

impl Described {
    pub(super) fn of(aspects: &Aspects, table: Table, loader: &mut Loader) -> Result<Self> {
        let (elements, apart) = match table {
            Table::Nodes => ("nodes", "nodeAttributes"),
            Table::Edges => ("edges", "edgeAttributes"),
        };
        let mut described = Self::default();
        aspects.each("attributeDeclarations", |declarations: Item| {
            let declared = declarations.get(elements).and_then(Value::as_object);
            for (name, declaration) in declared.into_iter().flatten() {
                described.declare(name, declaration, table, loader);
            }
            Ok(())
        })?;
        aspects.each(apart, |attribute: Listed| {
            if !is_wanted(&attribute.name, table, loader) {
                return Ok(());
            }
            let data_type = attribute.data_type.as_deref();
            loader.declare(table, &attribute.name, value_type(data_type, &attribute.value));
            let owners = attribute.owners.as_array().map(Vec::as_slice);
            for owner in owners.unwrap_or(std::slice::from_ref(&attribute.owners)) {
                let places = described.by_owner.entry(spell_id(owner).into()).or_default();
                places.push(described.listed.len());
            }
            described.listed.push([attribute.name, spell(&attribute.value).into()]);
            Ok(())
        })?;
        Ok(described)
    }

    fn declare(&mut self, name: &str, declaration: &Value, table: Table, loader: &mut Loader) {
        let default = &declaration["v"];
        loader.declare(table, name, value_type(declaration["d"].as_str(), default));
        if let Some(alias) = declaration["a"].as_str() {
            self.names.insert(alias.into(), name.into());
        }
        if is_wanted(name, table, loader) && !default.is_null() {
            self.defaults.push(name, &spell(default));
        }
    }

    /// Replaces `attributes` with those of one element. `own` are CX's values on the element
    /// itself, and `values` those of CX2.
    pub(super) fn fill(
        &self,
        id: &str,
        own: &[(&str, &Value)],
        values: Option<&Item>,
        attributes: &mut Attributes,
    ) {
        attributes.reset(&self.defaults);
        for (name, value) in own.iter().filter(|(_, value)| !value.is_null()) {
            attributes.push(name, &spell(value));
        }
        for &place in self.by_owner.get(id).into_iter().flatten() {
            let [name, value] = &self.listed[place];
            attributes.push(name, value);
        }
        for (key, value) in values.into_iter().flatten().filter(|(_, value)| !value.is_null()) {
            attributes.push(self.names.get(key).unwrap_or(key), &spell(value));
        }
    }
}

fn is_wanted(name: &str, table: Table, loader: &mut Loader) -> bool {
    match table {
        Table::Nodes => loader.wants_of_nodes(name),
        Table::Edges => loader.wants_of_edges(name) || name == "directed",
    }
}

fn value_type(data_type: Option<&str>, value: &Value) -> ValueType {
    match (data_type, value) {
        (Some("integer" | "long" | "short" | "byte"), _) => ValueType::Integer,
        (Some("double" | "float"), _) | (None, Value::Number(_)) => ValueType::Real,
        (Some("boolean"), _) | (None, Value::Bool(_)) => ValueType::Boolean,
        _ => ValueType::Text,
    }
}
