use fiberlift_io::Reading;

use super::{assert_among, assert_error, read, sample, tables, try_read};
use crate::support::{assert_network, sketch};

fn ends(source: &'static str, target: &'static str) -> impl FnOnce(&mut Reading) {
    |reading| {
        reading.source_column = Some(source.into());
        reading.target_column = Some(target.into());
    }
}

#[test]
fn arrays_of_edges_are_read_by_their_keys() {
    assert_network(
        "a b gé | a>b b>gé",
        &[
            r#"[{"source": "a", "target": "b"}, {"source": "b", "target": "gé"}]"#,
            r#"[{"id": 1, "from": "a", "to": "b"}, {"id": 2, "to": "gé", "from": "b"}]"#,
            r#"[{"n": 0.5, "Post": "b", "Pre": "a"}, {"Pre": "b", "Post": "gé"}]"#,
            r#"{"edges": [{"src": {"id": "a"}, "dst": "b"}, {"src": "b", "dst": "gé"}]}"#,
            r#"[["a", "b"], ["b", "gé"]]"#,
            "// saved \"\n/* by\nhand */ [{\"tf\": \"a\", \"gene\": \"b\", \"url\": \"http://x\"}, // one\n{\"tf\": \"b\", \"gene\": \"gé\", \"w\": NaN}]",
        ],
    );
    assert_network("0 1 2 | 0>1 1>2 2>0", &["[[0, 1], [1, 2], [2, 0]]"]);
    assert_eq!(read("a.json", "[[0, 2], [1, 0]]").read.format, "json");
    let gephi = r#"[{"Source": "a", "Target": "b", "Type": "Undirected"}]"#;
    assert_eq!(sketch(&read("a.json", gephi)), "a b | a-b");
}

#[test]
fn records_are_weighed_like_the_rows_of_a_table() {
    let provenance = r#"[{"tf": "a", "target": "b", "source": "KEGG"}, {"tf": "b", "target": "c", "source": "KEGG"}]"#;
    assert_eq!(sketch(&read("a.json", provenance)), "a b c | a>b b>c");
    let records = r#"[{"one": "a", "two": "p", "six": "x"}, {"one": "b", "two": "q", "six": "y"}]"#;
    for loaded in [read("a.json", records), read("a.csv", "one,two,six\na,p,x\nb,q,y\n")] {
        assert!(loaded.read.guessed && loaded.warnings.len() == 1, "{:?}", loaded.warnings);
    }
}

#[test]
fn the_column_flags_choose_keys() {
    let records = r#"[{"source": "KEGG", "a": "x", "target": "y", "t": "+"}]"#;
    for choose in [ends("a", "target"), ends("2", "3"), ends("A", "Target")] {
        let loaded = try_read("a.json", records, |reading| {
            choose(reading);
            reading.edge_type = Some("t".into());
        });
        let loaded = loaded.unwrap();
        assert_eq!(sketch(&loaded), "x y | x>y:+");
        assert_eq!(loaded.read.source_column.as_deref(), Some("a"));
    }
    let error = try_read("a.json", records, ends("sorce", "target")).unwrap_err();
    assert!(error.contains("did you mean \"source\"?"), "{error}");

    let node_link =
        r#"{"nodes": [{"id": "x"}, {"id": "y"}], "links": [{"p": 1.5, "q": "y", "r": "x"}]}"#;
    assert_eq!(sketch(&try_read("a.json", node_link, ends("r", "q")).unwrap()), "x y | x>y");
    assert_error("a.json", node_link, "`source_column");

    let renamed = r#"{"nodes": ["x", "y"], "ties": [{"from": "y", "to": "x"}]}"#;
    assert_error("a.json", renamed, "give it with `variable`: \"ties\"");
    let loaded = try_read("a.json", renamed, |reading| reading.variable = Some("ties".into()));
    assert_eq!(sketch(&loaded.unwrap()), "x y | y>x");
}

#[test]
fn records_that_are_no_edges_are_errors() {
    assert_error(
        "a.json",
        r#"[{"pre": "a", "post": "b"}, {"pre": "b"}]"#,
        "edge 2: it has no \"post\"",
    );
    assert_error("a.json", r#"[{"source": 1, "target": 2}, {"source": 2}]"#, "edge 2: it has no");
    assert_error("a.json", r#"[{"name": "a", "imports": ["b", "c"]}]"#, "holds several values");
    assert_error("a.json", r#"[["source", "target"], ["a", "b"]]"#, "looks like a header");
}

#[test]
fn a_float_names_the_node_of_its_integer() {
    assert_network(
        "1 2 | 1>2",
        &[
            r#"{"nodes": [{"id": 1}, {"id": 2}], "links": [{"source": 1.0, "target": 2e0}]}"#,
            r#"{"nodes": [{"id": 1.0}, {"id": 2.0}], "links": [{"source": 1, "target": 2}]}"#,
            r#"{"nodes": [{"name": "1"}, {"name": "2"}], "links": [{"source": 0.0, "target": 1.0}]}"#,
        ],
    );
}

#[test]
fn an_attribute_may_be_called_like_a_wrapper() {
    let cytoscape = r#"{"elements": {"nodes": [{"data": {"metadata": {"x": 1}, "id": "a"}, "selected": true}]}}"#;
    let [nodes, _] = tables("a.cyjs", cytoscape, "");
    assert!(nodes.contains("metadata") && !nodes.contains("selected"), "{nodes}");
    let by_key =
        r#"{"graph": {"nodes": {"1": {"label": "a", "metadata": {"x": 1}}}, "edges": []}}"#;
    assert_eq!(sketch(&read("a.json", by_key)), "a | ");
}

#[test]
fn both_versions_of_cx() {
    let cx = r#"[{"metaData": [{"name": "nodes"}]},
        {"edges": [{"@id": 0, "s": 0, "t": 1, "i": "blocks"}, {"@id": 1, "s": 0, "t": 2}]},
        {"nodes": [{"@id": 0, "n": "ona", "r": "hgnc:1"}]},
        {"edgeAttributes": [{"po": [1, 2], "n": "interaction", "v": "binds"},
            {"po": 0, "n": "weight", "v": "2.5", "d": "double"}, {"po": [1, 2], "n": "weight", "v": 1}]},
        {"nodes": [{"@id": 1, "n": "pim"}, {"@id": 2}]},
        {"nodeAttributes": [{"po": 2, "n": "name", "v": "quin", "s": 52}, {"po": 0, "n": "code", "v": "12"}]},
        {"edges": [{"@id": 2, "s": 1, "t": 2}]}]"#;
    let cx2 = String::from_utf8(sample("ndex.cx2")).unwrap();
    assert_network("ona pim quin | ona>pim:blocks ona>quin:binds pim>quin:binds", &[cx, &cx2]);
    let reordered = cx2.replace("\"CXVersion\"", "\"first\":0,\"CXVersion\"");
    for text in [cx, &cx2, &reordered] {
        let [nodes, edges] = tables("a.json", text, "--weighted --input-format json");
        assert!(nodes.contains("code") && edges.contains(",2.5"), "{nodes}{edges}");
    }
}

#[test]
fn cx_that_is_not_one_whole_network_says_so() {
    let with = |aspects: &str| format!(r#"[{{"nodes": [{{"@id": 1}}]}}, {aspects}]"#);
    assert_error(
        "a.cx",
        with(r#"{"status": [{"success": false, "error": "timeout"}]}"#),
        "timeout",
    );
    assert_error("a.cx", with(r#"{"nodes": [{"@id": 1}]}"#), "nodes, element 2: a second node");
    assert_error("a.cx", with(r#"{"edges": [{"@id": 1, "s": 1}]}"#), "edges, element 1: the edge");
    let collection = read("a.cx", with(r#"{"cySubNetworks": [{"@id": 5}, {"@id": 6}]}"#));
    assert_among(&collection.warnings, "a collection of 2 networks");
    let whole = sample("ndex.cx2");
    for kept in 0..whole.trim_ascii_end().len() {
        assert!(try_read("a.cx2", &whole[..kept], |_| {}).is_err(), "cut at {kept}");
    }
}
