//! What Pajek, DOT, GML, GraphML, XGMML, METIS and SIF mean to their own programs.

use super::{assert_among, assert_error, read, sample, tables};
use crate::support::{Scratch, assert_network, sketch};

#[test]
fn a_pajek_network_may_follow_a_title_or_other_sections() {
    assert_network(
        "1 2 3 | 1>2 1>3",
        &[
            "Sampson monastery\n*Vertices 3\n*Arcslist\n1 2 3\n",
            "*** A title, 1968\n\nand a second line\n*Network n\n*Vertices 3\n*Arcs\n1 2\n1 3\n",
            "*Vector sizes\n*Vertices 3\n0.5\n1\n2\n*Vertices 3\n*Arcs\n1 2\n1 3\n*Partition p\n*Vertices 3\n1\n1\n2\n",
        ],
    );
    assert_among(&read("a.net", "Monks\n*Vertices 1\n").notes, "read as a title: \"Monks\"");
    assert_error("a.paj", "*Partition p\n*Vertices 2\n1\n2\n", "*Vertices");
}

#[test]
fn the_last_cluster_of_a_dot_node_counts() {
    let text =
        "digraph { node [cluster=x]; a; b [cluster=y]; c [cluster=z]; a -> b; c [cluster=y] }";
    let clusters = read("a.dot", text).clusters.unwrap();
    let names = clusters.of_node.iter().map(|&cluster| clusters.names[cluster as usize].as_str());
    assert_eq!(Vec::from_iter(names), ["x", "y", "y"]);
    assert_eq!(clusters.names.len(), 2);
}

#[test]
fn graphml_reals_may_be_hexadecimal() {
    let text = String::from_utf8(sample("graph-tool.graphml")).unwrap();
    let [_, edges] = tables("a.graphml", &text, "--weighted");
    assert_eq!(edges.matches(",1.5").count(), 2, "{edges}");
    let [_, edges] = tables("a.graphml", text.replace("\"float\"", "\"string\""), "");
    assert_eq!(edges.matches("0x1.8p+0").count(), 2, "{edges}");
}

#[test]
fn gml_keeps_text_and_attributes_named_like_structure() {
    let text = r#"graph [ directed 1 node [ id 0 ID "P04637" source "KEGG" zip "12345" code "NA" ]
        node [ ID 1 code "1" ] edge [ source 0 target 1 id "edge1" directed "Y" ] ]"#;
    assert_eq!(sketch(&read("a.gml", text)), "0 1 | 0>1");
    let scratch = Scratch::new();
    scratch.write("a.gml", text);
    scratch.ok("quotient a.gml --colored out.graphml");
    let written = scratch.text("out.graphml");
    let zip_is_text = r#"attr.name="zip" attr.type="string""#;
    for kept in [">P04637<", ">KEGG<", ">NA<", "edge1", ">Y<", zip_is_text] {
        assert!(written.contains(kept), "{kept}: {written}");
    }
}

#[test]
fn an_edge_that_an_xgmml_group_repeats_counts_once() {
    let edge = r#"<edge label="a (pp) b" source="a" target="b"/>"#;
    let group = |edges: &str| format!(r#"<node id="g"><att><graph>{edges}</graph></att></node>"#);
    for (body, edges) in [
        (format!("{}{edge}", group(edge)), "a>b"),
        (format!("{edge}{}", group(edge)), "a>b"),
        (group(edge), "a>b"),
        (format!("{}{edge}{edge}", group(&edge.repeat(2))), "a>b a>b"),
    ] {
        let text = format!(r#"<graph directed="1"><node id="a"/><node id="b"/>{body}</graph>"#);
        assert_eq!(sketch(&read("a.xgmml", text)), format!("a b g | {edges}"));
    }
}

#[test]
fn xgmml_spells_line_breaks_unless_it_is_ours() {
    let node = r#"<node id="1"><att name="name" type="string" value="C:\new"/></node>"#;
    for (root, name) in [
        ("", "C:\new"),
        (r#"label="fiberlift""#, r"C:\new"),
        (r#"label="fiberlift" cy:documentVersion="3.0""#, "C:\new"),
    ] {
        assert_eq!(read("a.xgmml", format!("<graph {root}>{node}</graph>")).graph.name(0), name);
    }
}

#[test]
fn metis_takes_no_constraints_for_one() {
    assert_eq!(sketch(&read("a.metis", "3 2 010 0\n1 2\n1 1 3\n1 2\n")), "1 2 3 | 1-2 2-3");
}

#[test]
fn a_repeated_sif_line_counts_once() {
    let loaded = read("a.sif", "a pp b\na pp b\n");
    assert_eq!(sketch(&loaded), "a b | a>b:pp");
    assert_eq!(
        loaded.notes,
        ["an interaction that is repeated counts once, which leaves out 1 edge"]
    );
}
