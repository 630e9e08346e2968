//! Arrow's values as the loader takes them: as text.

use std::fmt::{self, Display, Write};

use arrow_array::cast::AsArray;
use arrow_array::types::{Float32Type, Float64Type, Int32Type, Int64Type, UInt32Type, UInt64Type};
use arrow_array::{Array, RecordBatch, make_array};
use arrow_cast::display::{ArrayFormatter, FormatOptions};
use arrow_schema::DataType;
use fiberlift_core::{Labels, ValueType};
use fiberlift_io::{Error, Result, quote};

/// The type that a column keeps; `None` if it becomes text.
pub(crate) fn value_type(data_type: &DataType) -> Option<ValueType> {
    match data_type {
        DataType::Dictionary(_, values) => value_type(values),
        DataType::Boolean => Some(ValueType::Boolean),
        DataType::Utf8 | DataType::LargeUtf8 | DataType::Utf8View | DataType::Null => {
            Some(ValueType::Text)
        }
        _ if data_type.is_integer() => Some(ValueType::Integer),
        _ => data_type.is_floating().then_some(ValueType::Real),
    }
}

/// A float as an id. A whole one keeps all its digits, where its shortest spelling would round them.
struct FloatId<Float>(Float);

impl<Float: Copy + Into<f64>> FloatId<Float> {
    fn of(value: Option<Float>) -> Option<Self> {
        value.filter(|&value| !value.into().is_nan()).map(Self)
    }
}

impl<Float: Copy + Into<f64> + Display> Display for FloatId<Float> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let value: f64 = self.0.into();
        if value.fract() == 0.0 && value.abs() < i64::MAX as f64 {
            return (value as i64).fmt(out);
        }
        self.0.fmt(out)
    }
}

/// The [`texts`] of one column of a batch, or an error that names it.
pub(crate) fn column_texts(batch: &RecordBatch, column: usize, is_id: bool) -> Result<Labels> {
    texts(batch.column(column), is_id).ok_or_else(|| {
        let field = batch.schema_ref().field(column);
        let (name, data_type) = (quote(field.name()), field.data_type());
        Error::invalid(format!("the column {name} holds {data_type} that cannot be read"))
    })
}

/// Each value as text, a missing one as empty. NaN is missing where `is_id`.
pub(crate) fn texts(array: &dyn Array, is_id: bool) -> Option<Labels> {
    if let Some(dictionary) = array.as_any_dictionary_opt() {
        let values = texts(dictionary.values(), is_id)?;
        let keys =
            if values.is_empty() { vec![0; array.len()] } else { dictionary.normalized_keys() };
        return spell(
            keys.into_iter()
                .enumerate()
                .map(|(row, key)| values.get(key).filter(|_| array.is_valid(row))),
        );
    }
    match array.data_type() {
        DataType::Float32 if is_id => {
            spell(array.as_primitive::<Float32Type>().iter().map(FloatId::of))
        }
        DataType::Float64 if is_id => {
            spell(array.as_primitive::<Float64Type>().iter().map(FloatId::of))
        }
        DataType::Float32 => spell(array.as_primitive::<Float32Type>()),
        DataType::Float64 => spell(array.as_primitive::<Float64Type>()),
        DataType::Null => spell((0..array.len()).map(|_| None::<&str>)),
        DataType::Utf8 => Some(plain(array.as_string::<i32>())),
        DataType::LargeUtf8 => Some(plain(array.as_string::<i64>())),
        DataType::Utf8View => Some(plain(array.as_string_view())),
        DataType::Int32 => spell(array.as_primitive::<Int32Type>()),
        DataType::Int64 => spell(array.as_primitive::<Int64Type>()),
        DataType::UInt32 => spell(array.as_primitive::<UInt32Type>()),
        DataType::UInt64 => spell(array.as_primitive::<UInt64Type>()),
        DataType::Binary => binary(array.as_binary::<i32>()),
        DataType::LargeBinary => binary(array.as_binary::<i64>()),
        DataType::BinaryView => binary(array.as_binary_view()),
        DataType::FixedSizeBinary(16) => {
            spell(array.as_fixed_size_binary().iter().map(|bytes| bytes.map(uuid)))
        }
        DataType::FixedSizeBinary(_) => binary(array.as_fixed_size_binary()),
        DataType::Timestamp(unit, Some(_)) => {
            // Named zones would need a database of them.
            let in_utc = array
                .to_data()
                .into_builder()
                .data_type(DataType::Timestamp(*unit, Some("+00:00".into())));
            formatted(&make_array(in_utc.build().ok()?))
        }
        // The library spells a whole decimal with zeros after its point, which an integer column lacks.
        data_type if is_id && data_type.is_numeric() && !data_type.is_integer() => {
            let whole = |text: &'_ str| {
                text.split_once('.')
                    .filter(|(_, rest)| rest.bytes().all(|digit| digit == b'0'))
                    .map_or(text, |(whole, _)| whole)
                    .to_owned()
            };
            Some(formatted(array)?.iter().map(whole).collect())
        }
        _ => formatted(array),
    }
}

fn plain<'a>(values: impl IntoIterator<Item = Option<&'a str>>) -> Labels {
    values.into_iter().map(Option::unwrap_or_default).collect()
}

fn formatted(array: &dyn Array) -> Option<Labels> {
    let is_nested = array.data_type().is_nested();
    let options = FormatOptions::new().with_display_error(false).with_quoted_strings(is_nested);
    let formatter = ArrayFormatter::try_new(array, &options).ok()?;
    let cells = spell((0..array.len()).map(|row| Some(formatter.value(row))))?;
    Some(if is_nested { cells.iter().map(without_needless_quotes).collect() } else { cells })
}

/// Quotes keep the list of `a, b` apart from the list of `a` and `b`. Plain words need none.
fn without_needless_quotes(list: &str) -> String {
    let is_plain = |text: &str| !text.is_empty() && !text.contains([',', '[', ']', '{', '}', '\\']);
    let mut strings = list.split('"').skip(1).step_by(2);
    if strings.all(is_plain) { list.replace('"', "") } else { list.into() }
}

/// Bytes that are text stay so; others are escaped, so that no two become one.
fn binary<'a>(values: impl IntoIterator<Item = Option<&'a [u8]>>) -> Option<Labels> {
    let text = |bytes: &[u8]| match std::str::from_utf8(bytes) {
        Ok(text)
            if !text.contains("\\x") && !text.contains(char::is_control) && text.trim() == text =>
        {
            text.to_owned()
        }
        _ => bytes.iter().map(|byte| format!("\\x{byte:02x}")).collect(),
    };
    spell(values.into_iter().map(|bytes| bytes.map(text)))
}

fn uuid(bytes: &[u8]) -> String {
    let digits: String = bytes.iter().map(|byte| format!("{byte:02x}")).collect();
    [0..8, 8..12, 12..16, 16..20, 20..32].map(|group| &digits[group]).join("-")
}

fn spell<T: Display>(values: impl IntoIterator<Item = Option<T>>) -> Option<Labels> {
    let (mut texts, mut text) = (Labels::default(), String::new());
    for value in values {
        text.clear();
        value.map_or(Ok(()), |value| write!(text, "{value}")).ok()?;
        texts.push(&text);
    }
    Some(texts)
}
