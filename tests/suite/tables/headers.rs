//! Rows that look like headers, and headers that come again.

use super::{read, read_with};
use crate::support::{Scratch, assert_network, sketch};

#[test]
fn rows_with_the_words_of_a_header_stay_rows() {
    let rows = "crp,lacZ,TF,target\ncrp,lacY,TF,target\nfnr,narG,TF,target\n";
    let headers =
        ["Source,Target,SourceRole,TargetRole\n", "TF,Gene,is,does\n", "# from,to,a,b\n", ""];
    for header in headers {
        assert_network(
            "crp lacZ lacY fnr narG | crp>lacZ crp>lacY fnr>narG",
            &[&format!("{header}{rows}")],
        );
    }
    assert_network(
        "source target a | source>target source>a a>target",
        &[
            "from,to\nsource,target\nsource,a\na,target\n",
            "Flows\nSource,Target\nsource,target\nsource,a\na,target\n",
        ],
    );
    assert_network(
        "s a source target | s>a a>source source>target",
        &["s,a\na,source\nsource,target\n"],
    );
    assert_network("a b | a>b", &["Edges from source to target\nsource target\na b\n"]);
}

#[test]
fn a_header_over_an_empty_column_is_no_title() {
    assert_network("a b c | a>b b>c", &["key,TF,Gene,note\nk,a,b,\nl,b,c,\n"]);
    let loaded = read_with("eats,eaten,note\na,b,\nb,c,\n", |reading| reading.header = Some(true));
    assert_eq!(sketch(&loaded), "a b c | a>b b>c");
    assert_network("a b c | a>b a>c b>c c>a", &["a,b,seen once\nb,c,\nc,a,\na,c,\n"]);
    assert_network("g1 g2 g3 g4 | g1>g2 g3>g4 g4>g3", &["g1,g2,seen once\ng3,g4,\ng4,g3,\n"]);
}

#[test]
fn the_flag_wins_over_the_words() {
    let loaded = read_with("eats,eaten\nfrom,to\na,b\n", |reading| reading.header = Some(true));
    assert_eq!(sketch(&loaded), "from to a b | from>to a>b");
    let loaded = read_with("from,to\na,b\n", |reading| reading.header = Some(false));
    assert_eq!(sketch(&loaded), "from to a b | from>to a>b");
}

#[test]
fn nodes_may_be_called_like_columns() {
    let scratch = Scratch::new();
    scratch.write("net.csv", "source,target\n1,2\n");
    for nodes in ["id,label\n1,Node\n2,name\n", "key,label\n1,Node\n2,name\n"] {
        scratch.write("net.nodes.csv", nodes);
        assert_eq!(sketch(&scratch.load("net.csv")), "Node name | Node>name");
    }
}

#[test]
fn joined_files_keep_neither_marks_nor_headers() {
    assert_network(
        "é b c | é>b b>c",
        &[
            "Source,Target\né,b\n\u{FEFF}Source,Target\nb,c\n",
            "\"from\",\"to\"\né,b\n\u{FEFF}\"from\",\"to\"\nb,c\n",
            "from,to\né,b\n\"from\",\"to\"\nb,c\n",
            "é b\n\u{FEFF}b c\n",
        ],
    );
    // Marks fall at every distance from the ends of the blocks in which text is decoded.
    let parts = "\u{FEFF}from,to\nab,cde\n\u{FEFF}from,to\nab,cde\nab,cde\n".repeat(20_000);
    let graph = read(parts).graph;
    assert_eq!((graph.node_count(), graph.edge_count()), (2, 60_000));
}

#[test]
fn edge_types_that_look_like_slips_earn_a_note() {
    let loaded = read("source,target,kind\na,x,activates\na,y,Activates\n");
    assert_eq!(loaded.notes, ["\"activates\" and \"Activates\" are read as different edge types"]);
}
