//! The TOML around the equations.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use fiberlift_core::shared_sort;

use super::parser::{Parser, objection_to};
use super::{Mistake, Model, Values};
use crate::error::suggest;
use crate::limits;

const KEYS: [&str; 6] = ["version", "time", "angles", "parameters", "equations", "initial"];

type Value<'a> = Spanned<DeValue<'a>>;

struct Entry<'a> {
    name: &'a str,
    at: usize,
    value: &'a Value<'a>,
}

pub(super) fn read(text: &str) -> Result<Model, Mistake> {
    if text.len() > limits::TEXT {
        return Err(Mistake::too_many(0, "bytes", limits::TEXT));
    }
    let document = DeTable::parse(text).map_err(|error| {
        Mistake::new(error.span().map_or(0, |span| span.start), error.message().trim_end())
    })?;
    let document = document.get_ref();
    // A later version may have other keys, so its number is the better complaint.
    if let Some(version) = document.get("version")
        && number(version)? != 1.0
    {
        return Err(wrong(version, "only version 1 of model files is known"));
    }
    if let Some(entry) = entries(document).iter().find(|entry| !KEYS.contains(&entry.name)) {
        let message = format!("there is no key {:?}; {}", entry.name, suggest(entry.name, &KEYS));
        return Err(Mistake::new(entry.at, message));
    }

    let mut model = Model::empty();
    if let Some(time) = document.get("time") {
        model.is_discrete = match time.get_ref().as_str() {
            Some("continuous") => false,
            Some("discrete") => true,
            _ => return Err(wrong(time, "time is \"continuous\" or \"discrete\"")),
        };
    }
    let equations = section(document, "equations", limits::VARIABLES)?;
    if equations.is_empty() {
        let message = "a model needs [equations], with a line such as x = \"-x + sum(x_j)\"";
        return Err(Mistake::new(0, message));
    }
    for entry in &equations {
        model.variables.push(new_name(entry, &model)?);
        model.ranges.push([0.0, 1.0]);
        model.angles.push(false);
    }
    for entry in section(document, "parameters", limits::PARAMETERS)? {
        model.parameters.push(new_name(&entry, &model)?);
        model.values.push(Values::All(number(entry.value)?));
    }
    for entry in section(document, "initial", limits::VARIABLES)? {
        let variable = variable(&model, entry.name, entry.at)?;
        model.ranges[variable] = range(entry.value)?;
    }
    if let Some(angles) = document.get("angles") {
        read_angles(angles, &mut model)?;
    }
    let mut parser = Parser::new(&mut model);
    let parsed = equations.iter().map(|entry| {
        let Some(equation) = entry.value.get_ref().as_str() else {
            return Err(wrong(entry.value, "an equation is text in quotes, as in x = \"1 - x\""));
        };
        parser.equation(equation).map_err(|mistake| {
            let span = entry.value.span();
            let at = span.start + place_in_source(&text[span], &equation[..mistake.at]);
            Mistake { at, ..mistake }
        })
    });
    model.equations = parsed.collect::<Result<_, _>>()?;
    Ok(model)
}

fn wrong(value: &Value, message: &str) -> Mistake {
    Mistake::new(value.span().start, message)
}

/// In the order of the file.
fn entries<'a>(table: &'a DeTable<'a>) -> Vec<Entry<'a>> {
    let mut entries: Vec<Entry> = table
        .iter()
        .map(|(key, value)| Entry { name: key.get_ref(), at: key.span().start, value })
        .collect();
    shared_sort::by_key(&mut entries, |entry| entry.at);
    entries
}

fn section<'a>(document: &'a DeTable, key: &str, limit: usize) -> Result<Vec<Entry<'a>>, Mistake> {
    let Some(value) = document.get(key) else {
        return Ok(Vec::new());
    };
    let Some(table) = value.get_ref().as_table() else {
        return Err(wrong(value, &format!("expected a table, under the heading [{key}]")));
    };
    let entries = entries(table);
    if let Some(extra) = entries.get(limit) {
        return Err(Mistake::too_many(extra.at, &format!("entries under [{key}]"), limit));
    }
    // TOML puts a key that follows a heading into that heading's table.
    let is_stray = |entry: &&Entry| match (entry.name, entry.value.get_ref()) {
        ("time", DeValue::String(text)) => text == "discrete" || text == "continuous",
        ("angles", DeValue::Array(names)) => names.iter().all(|name| name.get_ref().is_str()),
        _ => false,
    };
    if let Some(entry) = entries.iter().find(is_stray) {
        let message = format!("{:?} belongs at the top, before the first heading", entry.name);
        return Err(Mistake::new(entry.at, message));
    }
    Ok(entries)
}

fn new_name(entry: &Entry, model: &Model) -> Result<String, Mistake> {
    let is_taken = model.variables.iter().any(|variable| variable == entry.name);
    match objection_to(entry.name).or(is_taken.then_some("it is a variable already")) {
        Some(why) => {
            Err(Mistake::new(entry.at, format!("{:?} cannot be a name: {why}", entry.name)))
        }
        None => Ok(entry.name.into()),
    }
}

fn variable(model: &Model, name: &str, at: usize) -> Result<usize, Mistake> {
    model.variables.iter().position(|known| known == name).ok_or_else(|| {
        let advice = suggest(name, &model.variables);
        Mistake::new(at, format!("there is no variable {name:?}; {advice}"))
    })
}

fn number(value: &Value) -> Result<f64, Mistake> {
    let number = match value.get_ref() {
        DeValue::Integer(integer) => {
            i128::from_str_radix(integer.as_str(), integer.radix()).ok().map(|whole| whole as f64)
        }
        DeValue::Float(float) => float.as_str().parse().ok(),
        _ => return Err(wrong(value, "expected one number, without quotes")),
    };
    number
        .filter(|number| number.is_finite())
        .ok_or_else(|| wrong(value, "expected a finite number"))
}

fn range(value: &Value) -> Result<[f64; 2], Mistake> {
    let Some([low, high]) = value.get_ref().as_array().map(|array| &array[..]) else {
        return Err(wrong(value, "expected a range of two numbers, as in [-5, 5]"));
    };
    let range = [number(low)?, number(high)?];
    if range[0] > range[1] {
        return Err(wrong(value, "the lower end of a range comes first"));
    }
    Ok(range)
}

fn read_angles(angles: &Value, model: &mut Model) -> Result<(), Mistake> {
    const EXPECTED: &str = "expected a list of variables, as in [\"theta\"]";
    for angle in angles.get_ref().as_array().ok_or_else(|| wrong(angles, EXPECTED))?.iter() {
        let name = angle.get_ref().as_str().ok_or_else(|| wrong(angle, EXPECTED))?;
        let variable = variable(model, name, angle.span().start)?;
        model.angles[variable] = true;
    }
    Ok(())
}

/// How many bytes of a TOML string, with its quotes and escapes, give the text `prefix`.
fn place_in_source(source: &str, prefix: &str) -> usize {
    let has_escapes = source.starts_with('"');
    let mut rest = match source.strip_prefix("\"\"\"").or_else(|| source.strip_prefix("'''")) {
        Some(body) => body.strip_prefix("\r\n").or_else(|| body.strip_prefix('\n')).unwrap_or(body),
        None => source.get(1..).unwrap_or_default(),
    };
    let skip_joined_lines = |rest: &mut &str| {
        while has_escapes
            && let Some(after) = rest.strip_prefix('\\')
            && after.starts_with(char::is_whitespace)
        {
            *rest = after.trim_start();
        }
    };
    for character in prefix.chars() {
        skip_joined_lines(&mut rest);
        let len = match rest.as_bytes() {
            [b'\\', b'x', ..] if has_escapes => 4,
            [b'\\', b'u', ..] if has_escapes => 6,
            [b'\\', b'U', ..] if has_escapes => 10,
            [b'\\', ..] if has_escapes => 2,
            [b'\r', b'\n', ..] if character == '\n' => 2,
            _ => character.len_utf8(),
        };
        rest = rest.get(len..).unwrap_or_default();
    }
    skip_joined_lines(&mut rest);
    source.len() - rest.len()
}
