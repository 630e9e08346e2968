//! A user's network comes back with its ids and attributes.

use std::collections::BTreeMap;

use fiberlift_core::{Column, Edges, Network, ValueType};
use fiberlift_io::{Feature, Input, Reading};

use crate::support::{Scratch, colored};

const NODES: &str = "id,label,age,mass,alive,code,=note {id},cluster\n\
    \"a \"\"b\"\" <&>\",First,3,0.5,true,007,=1+1,x\n\
    n\\2,Second,,1e-7,FALSE,12,\"two\nlines\",y\n\
    %c,Third,-9007199254740993,,,,,y\n";
const EDGES: &str = "source,target,weight,ref\n\
    n\\2,\"%c\",0.1,late\n\
    \"%c\",\"a \"\"b\"\" <&>\",2.5,\n\
    n\\2,\"%c\",-3,{source}\n";

type Described = BTreeMap<String, (ValueType, BTreeMap<String, String>)>;

/// The values of each column by the id of their node, or by the ids of their edge's ends.
fn attributes(scratch: &Scratch, name: &str) -> [Described; 2] {
    let mut reading = Reading::default();
    reading.attributes = true;
    let network = colored(
        &fiberlift::registry().read_network(Input::Path(&scratch.path(name)), &reading).unwrap(),
    );
    let id = |node| network.id(node).unwrap();
    let mut edges = Edges::default();
    network.edges(0..3, &mut edges);
    let of_nodes: Vec<String> = (0..3).map(|node| id(node).into()).collect();
    let of_edges: Vec<String> = edges
        .iter()
        .zip(0..)
        .map(|(edge, row)| format!("{row} {} {}", id(edge.source), id(edge.target)))
        .collect();
    let describe = |columns: &[Column], keys: &[String]| {
        let described = columns.iter().map(|column| {
            let spell = |value: &str| match column.value_type() {
                ValueType::Real => value.parse::<f64>().unwrap().to_string(),
                _ => value.into(),
            };
            let values = keys
                .iter()
                .zip(0..)
                .filter_map(|(key, row)| Some((key.clone(), spell(column.get(row)?))));
            (column.name().into(), (column.value_type(), values.collect()))
        });
        described.collect()
    };
    [describe(network.node_attributes(), &of_nodes), describe(network.edge_attributes(), &of_edges)]
}

fn with_network() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("net.csv", EDGES);
    scratch.write("net.nodes.csv", NODES.replace("\n%c", "\n\"%c\""));
    scratch
}

#[test]
fn every_format_that_holds_attributes_gives_them_back() {
    let (scratch, registry) = (with_network(), fiberlift::registry());
    let [mut of_nodes, of_edges] = attributes(&scratch, "net.csv");
    let types: Vec<_> = ["age", "mass", "alive", "code"].map(|name| of_nodes[name].0).into();
    assert_eq!(types, [ValueType::Integer, ValueType::Real, ValueType::Boolean, ValueType::Text]);
    assert_eq!(of_edges["ref"].1.values().collect::<Vec<_>>(), ["late", "{source}"]);
    let clusters = of_nodes.remove("cluster").unwrap();
    of_nodes.insert("input_cluster".into(), clusters);

    let holding = registry
        .formats()
        .iter()
        .filter(|format| format.holds(Feature::Attributes) && format.importer.is_some());
    let names: Vec<String> =
        holding.map(|format| format!("out.{}", format.extensions[0])).collect();
    assert!(names.len() >= 7);
    scratch
        .ok(&format!("quotient net.csv --keep-ids --colored {}", names.join(" --colored ")))
        .says("\"cluster\" is written as \"input_cluster\"");
    for name in names {
        for (given, found) in [&of_nodes, &of_edges].into_iter().zip(attributes(&scratch, &name)) {
            for (column, (value_type, values)) in given {
                assert_eq!(&found[column].1, values, "{name}: {column}");
                // Cytoscape has no type for so large an integer.
                assert!(
                    found[column].0 == *value_type || (&*name, &**column) == ("out.xgmml", "age"),
                    "{name}: {column}"
                );
            }
        }
    }
}

#[test]
fn ids_that_labels_hide_get_a_column_and_formulas_stay_text() {
    let scratch = with_network();
    scratch.ok("quotient net.csv --colored out.csv");
    let nodes = scratch.text("out.nodes.csv");
    assert!(
        nodes.starts_with(
            "ID,Label,Partition,input_id,age,mass,alive,code,'=note {id},input_cluster\n"
        ),
        "{nodes}"
    );
    assert!(nodes.contains("\n1,First,1,\"a \"\"b\"\" <&>\",3,0.5,true,007,'=1+1,x\n"), "{nodes}");
}

#[test]
fn a_format_that_cannot_hold_them_warns() {
    let scratch = with_network();
    scratch
        .ok("quotient net.csv --keep-ids --colored out.mtx")
        .says("cannot carry other attributes")
        .says("cannot carry ids");
    assert!(!scratch.ok("quotient net.csv --colored out.svg").stderr.contains("warning"));
}

#[test]
fn attributes_follow_their_edges() {
    let scratch = Scratch::new();
    // Long runs of numbered lines take the parallel path, which regroups them.
    let rows: String =
        (1..40_000).map(|node| format!("{},{node},g{}\n", node + 1, node % 5)).collect();
    scratch.write("long.csv", format!("Source,Target,group\n{rows}"));
    assert!(scratch.ok("quotient long.csv --colored -").stdout == scratch.text("long.csv"));

    scratch.write("mixed.csv", "source,target,Type,w\n2,1,Undirected,a\n2,3,Directed,b\n");
    assert_eq!(
        scratch.ok("quotient mixed.csv --colored -").stdout,
        "Source,Target,w\n2,1,a\n1,2,a\n2,3,b\n"
    );
    scratch.write("words.dot", "digraph { 1 -> 2 [type=undirected] }");
    assert_eq!(
        scratch.ok("quotient words.dot --colored -").stdout,
        "Source,Target,input_type\n1,2,undirected\n"
    );
}
