//! The formats of other programs. `tests/forms` holds one network as many of them save it.

use std::fs;

use serde_json::Value;

use crate::support::{Scratch, assert_network, assert_refused, in_checkout, sketch};

#[test]
fn every_form_gives_its_figures() {
    let scratch = Scratch::new();
    let expected = fs::read_to_string(in_checkout("tests/forms/expected.json")).unwrap();
    let cases: Vec<Value> = serde_json::from_str(&expected).unwrap();
    assert_eq!(cases.len(), 48);
    for case in cases {
        let path = in_checkout("tests/forms").join(case["file"].as_str().unwrap());
        let flags: Vec<String> = serde_json::from_value(case["flags"].clone()).unwrap();
        let line = format!("quotient '{}' {} --json", path.display(), flags.join(" "));
        let report = scratch.ok(&line).json();
        for key in ["nodes", "edges", "directed", "clusters"] {
            assert_eq!(report[key], case[key], "{key} of {}", case["file"]);
        }
        assert_eq!(report["read"]["guessed"], case["guessed"] == true, "{}", case["file"]);
    }
}

#[test]
fn gml_pajek_xgmml_and_json() {
    assert_network(
        "gé a b lone | gé a>b:+ b>gé a:-",
        &[
            "Creator \"x\"\n# remark\ngraph [\n directed 1\n node [ id 7 label \"g&#233; a\" graphics [ x 1.5 ] ]\n node [ id 8 label \"b\" ] node [ id 9 label \"lone\" ]\n edge [ source 7 target 8 kind \"+\" ] edge [ target 7 source 8 kind \"-\" ]\n]\n",
            "*Network x\n*VERTICES 3\n1 \"gé a\" 0.1 0.2 ellipse\n2 b\n3 \"lone\"\n*arcs :1 \"+\"\n1 2 1.0\n*Arcs :2 \"-\"\n2 1\n",
            "<graph directed=\"1\" xmlns=\"http://www.cs.rpi.edu/XGMML\">\n<node id=\"-1\" label=\"gé a\"/><node id=\"-2\" label=\"b\"/><node id=\"-3\" label=\"lone\"/>\n<edge source=\"-1\" target=\"-2\"><att name=\"interaction\" value=\"+\"/></edge><edge source=\"-2\" target=\"-1\"><att name=\"interaction\" value=\"-\"/></edge></graph>\n",
            "{\"nodes\": [{\"id\": \"gé a\"}, {\"id\": \"b\"}, {\"id\": \"lone\"}],\n \"edges\": [{\"source\": \"gé a\", \"target\": \"b\", \"kind\": \"+\"}, {\"source\": \"b\", \"target\": \"gé a\", \"kind\": \"-\"}], \"directed\": true}\n",
            "{\"nodes\": [{\"name\": \"gé a\"}, {\"name\": \"b\"}, {\"name\": \"lone\"}],\n \"links\": [{\"source\": 0, \"target\": 1, \"kind\": \"+\"}, {\"source\": 1, \"target\": 0, \"kind\": \"-\"}]}\n",
            "{\"elements\": {\"nodes\": [{\"data\": {\"id\": \"1\", \"name\": \"gé a\"}}, {\"data\": {\"id\": \"2\", \"name\": \"b\"}}, {\"data\": {\"id\": \"3\", \"name\": \"lone\"}}],\n \"edges\": [{\"data\": {\"source\": \"1\", \"target\": \"2\", \"interaction\": \"+\"}}, {\"data\": {\"source\": \"2\", \"target\": \"1\", \"interaction\": \"-\"}}]}}\n",
        ],
    );
    assert_network(
        "1 2 3 | 1-2 1-3",
        &[
            "graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] edge [ source 1 target 2 ] edge [ source 3 target 1 ] ]\n",
            "*Vertices 3\n*Edges\n1 2\n3 1\n",
            "*Vertices 3\n*Edgeslist\n1 2 3\n",
            "p edge 3 2\ne 1 2\ne 3 1\n",
        ],
    );
}

#[test]
fn sif_has_several_targets_and_lone_nodes() {
    let scratch = Scratch::new();
    for text in ["a pd b\u{A0}c\nb pp c\nd\n", "a\tpd\tb\tc\r\nb\tpp\tc\r\nd\r\n"] {
        scratch.write("net.SIF", text);
        assert_eq!(sketch(&scratch.load("net.SIF")), "a b c d | a>b:pd a>c:pd b>c:pp");
    }
}

#[test]
fn counts_and_ends_that_disagree_are_errors() {
    assert_refused(
        "quotient",
        &[
            ("a.gml", "graph [ node [ id 1 ] edge [ source 1 ] ]", "target"),
            ("b.gml", "graph [ node [ id 1 ]", "line 1"),
            ("a.net", "*Vertices 2\n*Arcs\n1 3\n", "line 3"),
            ("b.net", "*Vertices 99999999999\n", "nodes"),
            ("a.metis", "3 3\n2 2\n1 3\n2 2\n", "node 1 lists 2,"),
            ("b.metis", "3 2\n\n3\n1 2\n", "node 3 lists 1,"),
            ("c.metis", "3 2\n2\n1\n1 2\n", "node 3 lists 1,"),
            ("d.metis", "2 1 1\n2 5\n1 6\n", "node 1 lists 2,"),
            ("a.gr", "p sp 3 5\na 1 2 1\n", "5"),
            ("a.json", "{\"nodes\": [{\"id\": 1}], \"links\": [{\"source\": 1}]}", "target"),
        ],
    );
}

#[test]
fn arrays_and_sheets_are_quotients_too_and_can_be_chosen() {
    let scratch = Scratch::new();
    for name in ["dense.mat", "sparse.mat", "dense.npy", "csr.npz", "matrix.xlsx", "cytoscape.sif"]
    {
        fs::copy(in_checkout("tests/forms").join(name), scratch.path(name)).unwrap();
        let report = scratch.ok(&format!("check {name} --json")).json();
        assert_eq!((&report["clusters"], &report["edges"]), (&12.into(), &23.into()), "{name}");
    }
    scratch.run("quotient matrix.xlsx --sheet absent").exits(2).says("\"absent\"");
    scratch.run("quotient dense.mat --variable absent").exits(2).says("\"absent\"");
    scratch.ok("expand q.toml --sizes 10 --seed 1 -o net.mat");
    assert_eq!(scratch.ok("quotient net.mat --variable Q --json").json()["nodes"], 3);
    assert_eq!(scratch.ok("check net.mat --json").json()["sizes"][2], 10);
}

#[test]
fn an_array_header_claims_no_memory_and_no_pickle_is_loaded() {
    let scratch = Scratch::new();
    for (fields, words) in [
        ("'descr': '<f8', 'shape': (900000000, 900000000)", "a.npy"),
        ("'descr': '|O', 'shape': (2, 2)", "pickle"),
    ] {
        let header = format!("{{{fields}, 'fortran_order': False}}\n");
        let start = [&b"\x93NUMPY\x01\0"[..], &(header.len() as u16).to_le_bytes()].concat();
        scratch.write("a.npy", [&start, header.as_bytes(), &[0; 32]].concat());
        scratch.run("quotient a.npy").exits(2).says(words);
    }
}

#[test]
fn dot_means_what_it_means_to_graphviz() {
    assert_network(
        "a b | a>b:y",
        &[
            "digraph { a -> b [key=k, kind=x]; a -> b [key=k, kind=y] }",
            "digraph { subgraph s { edge [kind=y] } subgraph s { a -> b } }",
            "digraph { edge [kind=x]; a -> b [kind=z][kind=y] }",
            "digraph { subgraph p { subgraph s { a } } subgraph s { b }; a -> subgraph s {} [kind=y] }",
        ],
    );
    assert_network("a b | a>a a>b b>a b>b", &["digraph { subgraph s { a } -> subgraph s { b } }"]);
    assert_network("a b | a>b", &["digraph { edge [kind=x]; a -> b [kind=\"\"] }"]);
    assert_network(" a | >a", &["digraph { \"\" -> a }"]);
}

#[test]
fn graphml_ports_and_padded_values() {
    assert_network(
        "a b | a>b",
        &[
            r#"<graphml><key id="l" attr.name="label"/><graph edgedefault="undirected"><node id="a"><port name="p"><data key="l">port</data></port></node><node id="b"/><edge source="a" target="b" directed=" true "/></graph></graphml>"#,
        ],
    );
}

#[test]
fn padded_gzip_and_long_zstandard_windows_are_whole() {
    let scratch = Scratch::new();
    scratch.ok("expand q.toml --sizes 10 --seed 1 -o net.csv.gz -o net.csv");
    scratch
        .write("padded.gz", [fs::read(scratch.path("net.csv.gz")).unwrap(), vec![0; 512]].concat());
    let mut encoder = zstd::Encoder::new(Vec::new(), 1).unwrap();
    encoder.window_log(30).unwrap();
    std::io::Write::write_all(&mut encoder, scratch.text("net.csv").as_bytes()).unwrap();
    scratch.write("long.zst", encoder.finish().unwrap());
    for name in ["padded.gz", "long.zst"] {
        scratch.ok(&format!("quotient {name}")).says("90 directed edges");
    }
}

#[test]
fn lakes_are_read_whole_or_refused() {
    let scratch = Scratch::new();
    scratch.ok("expand q.toml --sizes 10 --seed 1 --part 1/2 --format parquet -o lake/");
    scratch.run("quotient lake/edges").exits(2).says("part");
    scratch.ok("expand q.toml --sizes 10 --seed 1 --part 2/2 --format parquet -o lake/");
    scratch.ok("quotient lake/edges").says("90 directed edges");
    fs::create_dir(scratch.path("lake/edges/_delta_log")).unwrap();
    scratch.run("quotient lake").exits(2).says("Delta");

    for (folder, text) in [
        ("spark/edges.csv/kind=a", "src,dst\n1,2\n"),
        ("spark/edges.csv/kind=b%20c", "src,dst\n2,1\n"),
        ("spark/nodes.csv", "id\n1\n2\n3\n"),
    ] {
        fs::create_dir_all(scratch.path(folder)).unwrap();
        scratch.write(&format!("{folder}/part-00000.csv"), text);
        scratch.write(&format!("{folder}/_SUCCESS"), "");
    }
    for folder in ["spark", "spark/edges.csv"] {
        assert_eq!(sketch(&scratch.load(folder)), "1 2 3 | 1>2:a 2>1:b c");
    }
}
