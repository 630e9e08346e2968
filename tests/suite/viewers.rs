//! What the files for Gephi, Cytoscape and Graphviz make of a user's network.

use crate::support::Scratch;

const FORMATS: [&str; 4] = ["gexf", "graphml", "xgmml", "dot"];
/// A single node that feeds a fiber of three.
const STAR: &str = "source,target\nhub,a\nhub,b\nhub,c\n";

/// Writes the network in a format, and returns the text and the messages.
fn written(nodes: &str, edges: &str, format: &str) -> (String, String) {
    let scratch = Scratch::new();
    scratch.write("net.nodes.csv", nodes);
    scratch.write("net.csv", edges);
    let run = scratch.ok(&format!("quotient net.csv --colored out.{format}"));
    (scratch.text(&format!("out.{format}")), run.stderr)
}

/// The header and one column of the node table that a file gives.
fn column(scratch: &Scratch, file: &str, name: &str) -> (String, Vec<String>) {
    scratch.ok(&format!("quotient {file} --colored table.csv"));
    let table = scratch.text("table.nodes.csv");
    let (header, rows) = table.split_once('\n').unwrap();
    let place = header.split(',').position(|found| found == name).unwrap();
    (header.into(), rows.lines().map(|row| row.split(',').nth(place).unwrap().into()).collect())
}

#[test]
fn nodes_carry_the_size_of_their_fiber_once_however_often_they_go_round() {
    let scratch = Scratch::new();
    scratch.write("star.csv", STAR);
    for first in FORMATS {
        scratch.ok(&format!("quotient star.csv --colored first.{first}"));
        assert_eq!(
            column(&scratch, &format!("first.{first}"), "fiber_size").1,
            ["1", "3", "3", "3"]
        );
        for second in FORMATS {
            let run =
                scratch.ok(&format!("quotient first.{first} --depth 0 --colored second.{second}"));
            assert!(!run.stderr.contains("size"), "{first} to {second}: {}", run.stderr);
            let (header, sizes) = column(&scratch, &format!("second.{second}"), "fiber_size");
            assert_eq!(sizes, ["4"; 4], "{first} to {second}");
            let is_a_size =
                |name: &&str| ["size", "width", "height"].iter().any(|end| name.ends_with(end));
            assert_eq!(Vec::from_iter(header.split(',').filter(is_a_size)), ["fiber_size"]);
        }
    }
    assert!(!scratch.ok("expand q.toml --format gexf").stdout.contains("size"));
}

#[test]
fn a_users_own_sizes_are_kept() {
    let nodes = "id,fiber_size,size\nhub,7,10\na,8,20\nb,9,20\nc,9,20\n";
    let (text, said) = written(nodes, STAR, "graphml");
    assert!(said.contains(r#""fiber_size" is written as "input_fiber_size""#), "{said}");
    assert!(said.contains(r#"Gephi takes the nodes' "size" for how to draw them"#), "{said}");
    assert_eq!(text.matches(r#"attr.name="size""#).count(), 1);
    assert!(text.contains(">7</data>"));
}

#[test]
fn members_of_fibers_are_drawn_larger() {
    for (format, larger) in [
        ("gexf", r#"<viz:size value="22"/>"#),
        ("graphml", r#"<data key="size">22<"#),
        ("xgmml", r#"w="44" h="44""#),
    ] {
        let (text, _) = written("id\nhub\na\nb\nc\n", STAR, format);
        let mut lines = text.lines().filter(|line| line.contains(larger));
        assert_eq!(lines.clone().count(), 3, "{text}");
        assert!(lines.all(|line| !line.contains("hub")), "{text}");
    }
    let (text, _) = written("id\nhub\na\nb\nc\n", STAR, "dot");
    let small = Vec::from_iter(text.lines().filter(|line| line.contains("width")));
    assert!(matches!(small[..], [line] if line.contains("hub")), "{text}");
}

#[test]
fn a_file_says_how_its_clusters_came_about() {
    let scratch = Scratch::new();
    scratch.write("star.csv", STAR);
    for format in FORMATS {
        let line = format!("quotient star.csv --direction out --colored - --format {format}");
        assert!(scratch.ok(&line).stdout.contains("; coloured by outputs"), "{format}");
    }
}

#[test]
fn own_weights_reach_the_tags_of_gexf_and_come_back_as_one_column() {
    let scratch = Scratch::new();
    let table = "Source,Target,Weight\n1,2,2.5\n1,3,\n2,3,0\n";
    scratch.write("net.csv", table);
    scratch.ok("quotient net.csv --colored out.gexf").says(r#"the edges whose "Weight" is 0"#);
    let text = scratch.text("out.gexf");
    assert!(text.contains(r#"target="2" weight="2.5">"#), "{text}");
    assert!(text.contains(r#"source="1" target="3">"#), "{text}");
    let back = scratch.ok("quotient out.gexf --colored -").stdout;
    assert!(back.starts_with("Source,Target,Weight,id\n1,2,2.5,"), "{back}");

    for format in ["gexf", "graphml"] {
        let (text, said) = written("id\na\nb\n", "source,target,weight\na,b,heavy\n", format);
        assert!(said.contains("Gephi") && !text.contains(r#" weight="heavy""#), "{said}");
    }
}

#[test]
fn cytoscapes_own_columns_have_its_types() {
    let edges = "source,target,selected\na,b,true\n";
    let (text, said) = written("id,name,selected\na,11,maybe\nb,12,never\n", edges, "xgmml");
    assert!(text.contains(r#"name="name" type="string" value="11""#), "{text}");
    assert!(text.contains(r#"name="input_selected" type="string" value="maybe""#), "{text}");
    assert!(text.contains(r#"name="selected" type="boolean" value="true""#), "{text}");
    assert!(said.contains(r#""selected" is written as "input_selected""#), "{said}");
}

#[test]
fn columns_that_graphviz_would_draw_are_renamed() {
    let edges = "source,target,edgeURL,Len\na,b,page.html,3\n";
    let (text, _) = written("id,shape,Layer\na,box,1\nb,star,2\n", edges, "dot");
    for pair in [r#"input_shape="box" Layer="1""#, r#"input_edgeURL="page.html" Len="3""#] {
        assert!(text.contains(pair), "{text}");
    }
}
