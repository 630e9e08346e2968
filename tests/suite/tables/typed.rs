//! A table of typed columns means what its CSV means, in memory and in a file.

use std::collections::HashMap;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use arrow_array::builder::{ListBuilder, StringBuilder};
use arrow_array::types::Float64Type;
use arrow_array::{
    ArrayRef, Float32Array, Float64Array, Int64Array, ListArray, NullArray, RecordBatch,
    RecordBatchIterator, StringArray,
};
use arrow_schema::Schema;
use fiberlift_io::{Feed, Input, LoadedNetwork, Loader, MatrixRows, Reading, Result, Table};
use parquet::arrow::ArrowWriter;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::WriterProperties;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use serde_json::{Value, json};

use super::{first_edge, read, read_with};
use crate::support::{Scratch, seeded, sketch};

/// A table in memory, which comes in batches of two rows.
#[derive(Debug)]
struct Frame(AssertUnwindSafe<RecordBatch>);

impl Feed for Frame {
    fn name(&self) -> &str {
        "frame"
    }

    fn feed(&self, loader: &mut Loader) -> Result<()> {
        let rows = self.0.num_rows();
        let batches = (0..rows).step_by(2).map(|row| Ok(self.0.slice(row, 2.min(rows - row))));
        let reader = RecordBatchIterator::new(batches, self.0.schema());
        fiberlift_format_parquet::load_batches(reader, Table::Edges, loader)
    }
}

impl Frame {
    fn of<Name: AsRef<str>>(columns: impl IntoIterator<Item = (Name, ArrayRef)>) -> Self {
        let nullable = columns.into_iter().map(|(name, array)| (name, array, true));
        Self(AssertUnwindSafe(RecordBatch::try_from_iter_with_nullable(nullable).unwrap()))
    }

    fn with_index(self, index: Value) -> Self {
        let about =
            HashMap::from([("pandas".to_owned(), json!({"index_columns": [index]}).to_string())]);
        let schema = Schema::new_with_metadata(self.0.schema().fields().clone(), about);
        Self(AssertUnwindSafe(self.0.0.with_schema(schema.into()).unwrap()))
    }

    fn parquet(&self) -> Vec<u8> {
        let schema = self.0.schema();
        let about =
            schema.metadata().iter().map(|(key, value)| KeyValue::new(key.clone(), value.clone()));
        let properties = WriterProperties::builder().set_key_value_metadata(Some(about.collect()));
        let mut writer =
            ArrowWriter::try_new(Vec::new(), self.0.schema(), Some(properties.build())).unwrap();
        writer.write(&self.0).unwrap();
        writer.into_inner().unwrap()
    }

    fn read(&self) -> LoadedNetwork {
        fiberlift::registry().read_network(Input::Feed(self), &Reading::default()).unwrap()
    }
}

fn integers(values: &[i64]) -> ArrayRef {
    Arc::new(Int64Array::from(values.to_vec()))
}

fn texts(values: &[&str]) -> ArrayRef {
    Arc::new(StringArray::from(values.to_vec()))
}

#[test]
fn a_pandas_matrix_is_a_matrix() {
    let index = "__index_level_0__";
    let columns = [("a", integers(&[0, 2])), ("b", integers(&[0, 0])), (index, texts(&["a", "b"]))];
    let frame = Frame::of(columns).with_index(index.into());
    assert_eq!(sketch(&frame.read()), "a b | a>b");
    assert_eq!(sketch(&read(frame.parquet())), "a b | a>b");
    let mut reading = Reading::default();
    for (rows, ends) in [(MatrixRows::Receivers, (0, 1)), (MatrixRows::Senders, (1, 0))] {
        reading.rows = Some(rows);
        let quotient =
            fiberlift::registry().read_quotient(Input::Feed(&frame), &reading).unwrap().quotient;
        let links: Vec<_> =
            quotient.links().map(|link| ((link.from, link.to), link.count)).collect();
        assert_eq!(links, [(ends, 2)]);
    }
}

#[test]
fn flags_settle_whether_a_small_square_is_a_matrix() {
    let file = Frame::of([("0", integers(&[0, 1])), ("1", integers(&[1, 0]))]).parquet();
    let scratch = Scratch::new();
    scratch.write("a.parquet", &file);
    scratch.run("quotient a.parquet").exits(2).says("--input-format matrix or --input-format csv");
    let read_as =
        |format: &str| sketch(&read_with(&file, |reading| reading.format = Some(format.into())));
    assert_eq!([read_as("matrix"), read_as("csv")], ["1 2 | 1>2 2>1", "0 1 | 0>1 1>0"]);
    assert_eq!(
        sketch(&read_with(&file, |reading| reading.rows = Some(MatrixRows::Senders))),
        "1 2 | 1>2 2>1"
    );
}

#[test]
fn a_named_range_is_an_index_and_row_numbers_are_no_attribute() {
    let scratch = Scratch::new();
    let index = "__index_level_0__";
    let edges = Frame::of([
        ("source", integers(&[10])),
        ("target", integers(&[14])),
        (index, integers(&[7])),
    ]);
    scratch.write("net.parquet", edges.with_index(index.into()).parquet());
    let range = json!({"kind": "range", "name": "key", "start": 10, "stop": 15, "step": 2});
    scratch.write(
        "net.nodes.parquet",
        Frame::of([("age", integers(&[30, 40, 50]))]).with_index(range).parquet(),
    );
    assert_eq!(sketch(&scratch.load("net.parquet")), "10 12 14 | 10>14");
    assert_eq!(scratch.ok("quotient net.parquet --colored -").stdout, "Source,Target\n1,3\n");
}

#[test]
fn cells_keep_their_whole_value() {
    let ids = |id: f32| Arc::new(Float32Array::from(vec![id])) as ArrayRef;
    let frame = Frame::of([
        ("source", ids(134_217_744.0)),
        ("target", ids(-0.0)),
        ("note", Arc::new(NullArray::new(1))),
    ]);
    assert_eq!(first_edge(&frame.read()), "134217744>0");

    let vector = |odd: usize| Some((0..1433).map(move |entry| Some(f64::from(entry == odd))));
    let vectors = ListArray::from_iter_primitive::<Float64Type, _, _>([vector(700), vector(701)]);
    let mut words = ListBuilder::new(StringBuilder::new());
    words.append_value([Some("a, b")]);
    words.append_value([Some("a"), Some("b")]);
    for lists in [Arc::new(vectors) as ArrayRef, Arc::new(words.finish())] {
        let frame = Frame::of([
            ("source", integers(&[1, 1])),
            ("target", integers(&[2, 3])),
            ("kind", lists),
        ]);
        let scratch = Scratch::new();
        scratch.write("net.parquet", frame.parquet());
        assert_eq!(scratch.ok("quotient net.parquet --json").json()["clusters"], 3);
    }
}

/// How a column spells the small numbers that it is made from.
#[derive(Clone, Copy, Debug)]
enum Kind {
    Integer,
    Float,
    Fraction,
    Name,
    PaddedName,
    FloatAsText,
    RowNumber,
    Null,
}

/// A column, and its cells as text.
fn column(kind: Kind, values: &[u8]) -> (ArrayRef, Vec<String>) {
    let spell = |(row, &value): (usize, &u8)| match kind {
        Kind::Integer => value.to_string(),
        Kind::Float | Kind::FloatAsText => format!("{value}.0"),
        Kind::Fraction => format!("{value}.5"),
        Kind::Name => format!("n{value}"),
        Kind::PaddedName => format!("{}n{value} ", " ".repeat(row % 2)),
        Kind::RowNumber => row.to_string(),
        Kind::Null => String::new(),
    };
    let cells: Vec<String> = values.iter().enumerate().map(spell).collect();
    let array: ArrayRef = match kind {
        Kind::Integer | Kind::RowNumber => {
            Arc::new(Int64Array::from_iter_values(cells.iter().map(|cell| cell.parse().unwrap())))
        }
        Kind::Float | Kind::Fraction => {
            Arc::new(Float64Array::from_iter_values(cells.iter().map(|cell| cell.parse().unwrap())))
        }
        Kind::Null => Arc::new(NullArray::new(values.len())),
        _ => Arc::new(StringArray::from(cells.clone())),
    };
    (array, cells)
}

/// All that a reading gives, or nothing if it is refused.
fn outcome(input: Input, reading: &Reading) -> Option<String> {
    let loaded = fiberlift::registry().read_network(input, reading).ok()?;
    let read = &loaded.read;
    let ends = [&read.source_column, &read.target_column];
    Some(format!("{} {ends:?} {:?} {}", sketch(&loaded), read.first_edge, read.guessed))
}

/// Returns whether the table is read at all.
fn assert_like_csv(
    names: &[String],
    columns: Vec<(ArrayRef, Vec<String>)>,
    mut reading: Reading,
) -> bool {
    let (arrays, cells): (Vec<_>, Vec<_>) = columns.into_iter().unzip();
    let row =
        |row: usize| Vec::from_iter(cells.iter().map(|cells| cells[row].as_str())).join(",") + "\n";
    let text = names.join(",") + "\n" + &(0..cells[0].len()).map(row).collect::<String>();
    let frame = Frame::of(names.iter().zip(arrays));
    // A typed table always has a header.
    reading.header = Some(true);
    let expected = outcome(Input::Bytes { name: "a.csv", bytes: text.as_bytes() }, &reading);
    reading.header = None;
    assert_eq!(outcome(Input::Feed(&frame), &reading), expected, "{text}");
    assert_eq!(
        outcome(Input::Bytes { name: "a", bytes: &frame.parquet() }, &reading),
        expected,
        "{text}"
    );
    expected.is_some()
}

const HEADERS: [[&str; 4]; 6] = [
    ["source", "target", "weight", "note"],
    ["key", "from", "to", "year"],
    ["TF", "Gene", "source", "score"],
    ["line", "bus0", "bus1", "length"],
    ["plant", "insect", "site", "visits"],
    ["year", "league", "home", "away"],
];

fn kinds() -> impl Strategy<Value = Kind> {
    use Kind::{Float, FloatAsText, Fraction, Integer, Name, Null, PaddedName, RowNumber};
    select(vec![
        Integer,
        Integer,
        Float,
        Fraction,
        Name,
        Name,
        Name,
        PaddedName,
        FloatAsText,
        RowNumber,
        Null,
    ])
}

proptest! {
    #![proptest_config(seeded(std::env::var("PROPTEST_CASES").map_or(200, |cases| cases.parse().unwrap())))]

    #[test]
    fn a_list_of_edges_equals_its_csv(
        header in select(&HEADERS[..]),
        kinds in vec(kinds(), 2..=4),
        rows in vec(vec(1..12u8, 4), 5..25),
        undirected: bool,
    ) {
        // A row of nothing is no row in text.
        prop_assume!(kinds.iter().any(|kind| !matches!(kind, Kind::Null)));
        // Among ids that are words, `7.0` in text may be a code, while a float is known to be 7.
        let has_words = kinds.iter().any(|kind| matches!(kind, Kind::Name | Kind::PaddedName));
        let columns = kinds.iter().enumerate().map(|(at, &kind)| {
            let values: Vec<u8> = rows.iter().map(|row| row[at]).collect();
            let is_short = has_words && matches!(kind, Kind::Float);
            (column(kind, &values).0, column(if is_short { Kind::Integer } else { kind }, &values).1)
        });
        let names: Vec<String> = header[..kinds.len()].iter().map(|&name| name.into()).collect();
        let mut reading = Reading::default();
        reading.undirected = undirected;
        assert_like_csv(&names, columns.collect(), reading);
    }

    #[test]
    fn a_matrix_equals_its_csv(
        entries in vec(vec(select(&[0u8, 0, 1, 3][..]), 6), 2..7),
        height in 2..7usize,
        kind in select(&[Kind::Integer, Kind::Float][..]),
        rows in select(&[None, Some(MatrixRows::Senders)][..]),
        two_mode: bool,
    ) {
        let labels = column(Kind::PaddedName, &Vec::from_iter(0..height as u8));
        let names = (0..entries.len()).rev().map(|node| format!("n{node}"));
        let names: Vec<String> = ["cell".into()].into_iter().chain(names).collect();
        let columns = entries.iter().map(|entries| column(kind, &entries[..height]));
        let mut reading = Reading::default();
        reading.rows = rows;
        reading.two_mode = two_mode;
        prop_assert!(assert_like_csv(&names, [labels].into_iter().chain(columns).collect(), reading));
    }
}
