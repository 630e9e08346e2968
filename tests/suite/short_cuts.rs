//! The fast ways through large files give what the plain ones do, wherever a file is cut into pieces.

use std::fs::File;

use fiberlift_core::{Edges, Network};
use fiberlift_io::{Input, LoadedNetwork, Reading};
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use parquet::file::properties::WriterProperties;

use crate::support::{Scratch, colored, sketch};

/// The network and the notes on it, or the error.
fn outcome(name: &str, text: &str, reading: &Reading) -> String {
    let loaded =
        fiberlift::registry().read_network(Input::Bytes { name, bytes: text.as_bytes() }, reading);
    loaded.map_or_else(
        |error| error.to_string(),
        |loaded| format!("{} {:?}", sketch(&loaded), loaded.notes),
    )
}

/// The text with each of its characters replaced by each piece in turn.
fn changes<'a>(text: &'a str, pieces: &'a [&str]) -> impl Iterator<Item = String> + 'a {
    text.char_indices().flat_map(move |(at, replaced)| {
        pieces
            .iter()
            .map(move |piece| [&text[..at], piece, &text[at + replaced.len_utf8()..]].concat())
    })
}

#[test]
fn rows_in_blocks_mean_what_they_do_one_by_one() {
    let (fast, mut slow) = (Reading::default(), Reading::default());
    slow.without_short_cuts = true;
    let pieces =
        ["", "\"", "'", " ", "\t", ",", "#", "%", "\n", "\r\n", "\u{A0}", "_x0007_", "é", ".0"];
    for delimiter in [",", "\t", " "] {
        let start = format!("source,target,kind\n{}", "a,b,up\nb,c,up\n".repeat(10))
            .replace(',', delimiter);
        for rows in
            changes(&"c,d_1,up\n\"e\",12,down\nd_1,a,down\n".replace(',', delimiter), &pieces)
        {
            let text = [&start, rows.as_str()].concat();
            assert_eq!(
                outcome("net.csv", &text, &fast),
                outcome("net.csv", &text, &slow),
                "{rows:?}"
            );
        }
    }
}

#[test]
fn weights_in_blocks_are_those_of_single_rows() {
    let weights = |text: &str, without_short_cuts| {
        let mut reading = Reading::default();
        reading.weighted = true;
        reading.without_short_cuts = without_short_cuts;
        let input = Input::Bytes { name: "net.csv", bytes: text.as_bytes() };
        let loaded = fiberlift::registry()
            .read_network(input, &reading)
            .map_err(|error| error.to_string())?;
        let (network, mut edges) = (colored(&loaded), Edges::default());
        network.edges(0..network.node_count(), &mut edges);
        let weights: Vec<f64> = edges.iter().map(|edge| edge.weight()).collect();
        Ok::<_, String>((sketch(&loaded), weights, loaded.notes))
    };
    let start = format!("source;target;weight;kind\n{}", "a;b;1;up\nb;c;2;up\n".repeat(10));
    let rows = "c;d;0.25;up\nd;e;-3e2;up\ne;a;1.200;up\na;d;7;down\nd;d;8;down\n";
    assert!(weights(&[&start, rows].concat(), false).unwrap().1.contains(&-300.0));
    for rows in changes(rows, &["", ",", " ", "\"", "9", "e999", "inf", "_", "−"]) {
        let text = [&start, rows.as_str()].concat();
        assert_eq!(weights(&text, false), weights(&text, true), "{rows:?}");
    }
}

#[test]
fn a_long_table_with_stray_lines_is_read_alike_on_any_threads() {
    for prefix in ["", "gene"] {
        let row = |row: u64| match (
            row % 17_001,
            format!("{prefix}{},{prefix}{}", row * row % 40_009, row * 7 % 40_013),
        ) {
            (17_000, row) => format!("# a comment\n\n{row} \r\n"),
            (_, row) => row + "\n",
        };
        let text: String =
            ["source,target\n".into()].into_iter().chain((0..60_000).map(row)).collect();
        let [mut slow, mut one, mut three] = [(); 3].map(|()| Reading::default());
        (slow.without_short_cuts, one.threads, three.threads) = (true, 1, 3);
        let expected = outcome("net.csv", &text, &slow);
        assert_eq!(expected.matches('>').count(), 60_000);
        for reading in [one, three] {
            assert!(outcome("net.csv", &text, &reading) == expected, "{prefix}");
            let broken = outcome("net.csv", &format!("{text}1,2,3\n{text}"), &reading);
            assert!(broken.contains("line 60008"), "{broken:.200}");
        }
    }
}

#[test]
fn simple_dot_statements_mean_what_they_do_in_a_subgraph() {
    let pieces = ["", "\"", " ", ";", ",", "-", "0", ".", "=", "[", "]", ":", "/*", "x"];
    let mut networks = 0;
    for statements in changes("1 -> 2; 2->1;1 -> a [kind=up, x=\"1\"] a -> \"b\"\n2 -> 2;", &pieces)
    {
        let [fast, slow] = [["", ""], ["{", "}"]].map(|[open, close]| {
            let text =
                format!("digraph {{ 1; 2; 0; 10; 20; 12; graph []; {open} {statements} {close} }}");
            let input = Input::Bytes { name: "net.dot", bytes: text.as_bytes() };
            fiberlift::registry().read_network(input, &Reading::default()).ok().map(|loaded| {
                // Numbers that are first met in a subgraph keep their place, so the order may differ.
                let mut parts: Vec<String> = sketch(&loaded).split(' ').map(String::from).collect();
                parts.sort();
                parts
            })
        });
        assert_eq!(fast, slow, "{statements}");
        networks += usize::from(fast.is_some());
    }
    assert!(networks > 100, "{networks}");
}

/// `text` with its `@` grown into so many spaces that each byte after it comes to lie at `border`.
fn across(border: usize, text: &str) -> impl Iterator<Item = String> {
    let (start, rest) = text.split_once('@').unwrap();
    (0..=rest.len() + 1)
        .map(move |before| [start, &" ".repeat(border - start.len() - before), rest].concat())
}

#[test]
fn dot_and_xml_are_read_alike_wherever_their_pieces_end() {
    let dot = "digraph { 1; 23;@1 -> 23; 23 -> 1 /* é */ \"a\" + \"b\" -> <c> [kind=up] // é\n edges -> 1.5 }";
    let xml = "<graphml><key id='k' attr.name='kind'/><graph edgedefault='directed'>@<edge source='é' target='a&amp;b'>\r\n<data key='k'>u\r\np&#33;</data></edge><!-- é --></graph></graphml>";
    let window = xml.find('@').unwrap() + 4096;
    for (name, text, border, part) in [
        ("net.dot", dot, 64 << 10, "ab>c:up"),
        ("net.graphml", xml, window, "é>a&b:u\np!"),
        ("net.graphml", xml, 64 << 10, "é>a&b"),
    ] {
        let expected = outcome(name, &text.replace('@', ""), &Reading::default());
        assert!(expected.contains(part), "{expected}");
        for text in across(border, text) {
            assert_eq!(outcome(name, &text, &Reading::default()), expected);
        }
    }
}

#[test]
fn toml_is_read_alike_wherever_its_batches_end() {
    let read = |text: &str| {
        let input = Input::Bytes { name: "q.toml", bytes: text.as_bytes() };
        let loaded = fiberlift::registry().read_quotient(input, &Reading::default());
        loaded.map(|loaded| loaded.quotient).map_err(|error| error.to_string())
    };
    let start = "[[cluster]]\nname = \"a\"\n#@\n[[cluster]]\nname = ";
    for (rest, part) in [
        ("\"é\"\n[[link]]\nfrom = \"a\"\nto = \"é\"\ncount = 2\n", "Ok"),
        ("'''b\n[[link]]\n'''\n", "Ok"),
        ("\"b\"\n[[link]]\nfrom = \"a\"\nto = \"c\"\ncount = 2\n", "line 6"),
        ("\"b\"\n[[link]]\nform = \"a\"\n", "line 7"),
    ] {
        let text = [start, rest].concat();
        let expected = read(&text);
        assert!(format!("{expected:?}").contains(part), "{expected:?}");
        across(256 << 10, &text).step_by(2).for_each(|text| assert_eq!(read(&text), expected));
    }
}

#[test]
fn edges_that_wait_for_their_names_keep_their_ends_and_the_order_of_nodes() {
    let (fast, mut slow) = (Reading::default(), Reading::default());
    slow.without_short_cuts = true;
    let id = |number: u32| {
        if number.is_multiple_of(5) { format!("{number}") } else { format!("n{number}") }
    };
    for between_nodes in [1, 7, 64, 65, 1000] {
        let line = |line: u32| {
            let edge =
                format!("<edge source='{}' target='{}'/>", id(line * 37 % 211), id(line / 2));
            let node = format!("<node id='{}'/>", id(line + 100));
            if line.is_multiple_of(between_nodes) { node + &edge } else { edge }
        };
        let lines: String = (1..300).map(line).collect();
        let text = format!("<graphml><graph edgedefault='directed'>{lines}</graph></graphml>");
        let found = outcome("net.graphml", &text, &fast);
        assert!(found.contains("n37"), "{found}");
        assert_eq!(found, outcome("net.graphml", &text, &slow), "{between_nodes}");
    }
}

/// The network with its weights and notes, or the error.
fn weighed_outcome(input: Input, reading: &Reading) -> String {
    let describe = |loaded: LoadedNetwork| {
        let (network, mut edges) = (colored(&loaded), Edges::default());
        network.edges(0..network.node_count(), &mut edges);
        let weights: Vec<f64> = edges.iter().map(|edge| edge.weight()).collect();
        let clusters = loaded.clusters.as_ref().map(|own| (&own.names, &own.of_node));
        format!("{} {weights:?} {clusters:?} {:?}", sketch(&loaded), loaded.notes)
    };
    let loaded = fiberlift::registry().read_network(input, reading);
    loaded.map_or_else(|error| error.to_string(), describe)
}

/// One way of reading on three threads, and the same without short cuts.
fn fast_and_slow(weighted: bool) -> [Reading; 2] {
    [false, true].map(|without_short_cuts| {
        let mut reading = Reading::default();
        reading.weighted = weighted;
        reading.without_short_cuts = without_short_cuts;
        reading.threads = if without_short_cuts { 1 } else { 3 };
        reading
    })
}

#[test]
fn entries_of_a_matrix_in_blocks_mean_what_they_do_one_by_one() {
    let pieces = ["", "0", "2", "9", "\n", "%", " ", "-", "d"];
    let mut networks = 0;
    for (banner, value) in [
        ("pattern general", ""),
        ("pattern symmetric", ""),
        ("real general", " 1"),
        ("integer symmetric\n% values count edges", " 1"),
        ("real general\n% values are weights\n% rows are senders, columns are receivers", " .5"),
    ] {
        let entries = "2 1\n3 1\n3 3\n4 2\n4 3\n".replace('\n', &format!("{value}\n"));
        for entries in changes(&entries, &pieces) {
            let text = format!("%%MatrixMarket matrix coordinate {banner}\n4 4 5\n{entries}");
            let input = || Input::Bytes { name: "net.mtx", bytes: text.as_bytes() };
            for readings in [false, true].map(fast_and_slow) {
                let [fast, slow] = readings.map(|reading| weighed_outcome(input(), &reading));
                assert_eq!(fast, slow, "{text}");
                networks += usize::from(!fast.contains("net.mtx"));
            }
        }
    }
    assert!(networks > 200, "{networks}");
}

#[test]
fn row_groups_in_runs_mean_what_their_rows_do_one_by_one() {
    let scratch = Scratch::new();
    let link = |kind, total| {
        format!(
            "[[link]]\nfrom = 'a'\nto = 'b'\ncount = 2\ntype = '{kind}'\ntotal_weight = {total}\n"
        )
    };
    let clusters = "[[cluster]]\nname = 'a'\nsize = 50\n[[cluster]]\nname = 'b'\nsize = 9000\n";
    scratch.write("w.toml", format!("{clusters}{}{}", link("up", 1.5), link("down", -0.1)));
    scratch.ok("expand w.toml --weights random --seed 1 -o net.parquet -o net.csv");

    // The same rows in several small groups.
    let file = File::open(scratch.path("net.parquet")).unwrap();
    let reader = ParquetRecordBatchReaderBuilder::try_new(file).unwrap();
    let small = WriterProperties::builder().set_max_row_group_row_count(Some(5000)).build();
    let mut writer =
        ArrowWriter::try_new(Vec::new(), reader.schema().clone(), Some(small)).unwrap();
    reader.build().unwrap().for_each(|batch| writer.write(&batch.unwrap()).unwrap());
    scratch.write("net.parquet", writer.into_inner().unwrap());

    let [fast, slow] = fast_and_slow(true);
    let of = |name, reading| weighed_outcome(Input::Path(&scratch.path(name)), reading);
    let expected = of("net.parquet", &slow);
    assert_eq!(expected.matches('>').count(), 36_000, "{expected:.300}");
    assert!(of("net.parquet", &fast) == expected);
    assert!(of("net.csv", &fast) == expected);
}
