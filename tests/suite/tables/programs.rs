//! Tables as particular programs write them.

use std::fs;

use super::read;
use crate::support::{Scratch, assert_network, assert_refused, sketch};

#[test]
fn neo4j_has_id_spaces_and_types() {
    assert_network(
        "Baker:1 Loaf:1 Baker:2 | Baker:1>Loaf:1:BAKES Baker:2>Loaf:1:SELLS",
        &[
            ":START_ID(Baker),:END_ID(Loaf),:TYPE\n1,1,BAKES\n2,1,SELLS\n",
            ":TYPE|kind|loaf:END_ID(Loaf)|n:int|baker:START_ID(Baker)\nBAKES|x|1|5|1\nSELLS|x|1|5|2\n",
        ],
    );
    assert_network(
        "1 2 | 2>1",
        &[":START_ID(User),:END_ID(User)\n2,1\n", ":START_ID,role,:END_ID\n2,x,1\n"],
    );
    assert_network("ann m1 | ann>m1", &[":START_ID(Actor),:END_ID(Film)\nann,m1\n"]);

    let scratch = Scratch::new();
    scratch.write("net.csv", ":START_ID(Baker),:END_ID(Loaf),weight:float,x:IGNORE\n1,1,2.5,a\n");
    scratch.write("net.nodes.csv", ":LABEL,key:ID(Baker),name:string\nBaker,1,Ann\nBaker,2,Bo\n");
    assert_eq!(sketch(&scratch.load("net.csv")), "Ann Bo 1 | Ann>1");
    assert_eq!(
        scratch.ok("quotient net.csv --weighted --colored -").stdout,
        "Source,Target,Weight\n1,3,2.5\n"
    );
}

#[test]
fn cytoscape_names_both_ends_in_one_cell() {
    assert_network(
        "a (x) y b | a (x) y>b:pp b>b:interacts with",
        &["SUID,interaction,name\n7,pp,a (x) y (pp) b\n8,interacts with,b (interacts with) b\n"],
    );
    assert_network("a b | a>b:pd", &["shared name\tselected\na (pd) b\tfalse\n"]);
    assert_refused(
        "quotient",
        &[
            ("nodes.csv", "name,selected,shared name\na,false,a\nb,false,b\n", "Cytoscape"),
            ("edges.csv", "name,interaction\na (pp) b,pp\nb (pp) c,pp\nc,pp\n", "line 4"),
        ],
    );
}

#[test]
fn edges_may_name_any_column_of_the_node_table() {
    let scratch = Scratch::new();
    fs::create_dir(scratch.path("folder")).unwrap();
    scratch.write("folder/edge_list.csv", "Source,Target\nAnn,Bo\n");
    for nodes in [
        "Id,Label\n1,Cy\n2,Bo\n3,Ann\n",
        "id,age,name\nn1,30,Cy\nn2,30,Bo\nn3,40,Ann\n",
        "id,symbol\n1,Cy\n2,Bo\n3,Ann\n",
    ] {
        scratch.write("folder/node_list.csv", nodes);
        for path in ["folder", "folder/edge_list.csv"] {
            assert_eq!(sketch(&scratch.load(path)), "Cy Bo Ann | Ann>Bo", "{nodes}");
        }
    }
    scratch.write("folder/node_list.csv", "Id,Label\n1,Ann\n2,Bo\n3,Ann\n");
    scratch.ok("quotient folder").says("warning: rows of the node table that share");
    // Ids that the edges do name stay the ids.
    scratch.write("folder/node_list.csv", "Id,Label\nAnn,Bo\nBo,Ann\n");
    assert_eq!(sketch(&scratch.load("folder")), "Bo Ann | Bo>Ann");
    // NodeXL's `ID` is the number of the row, even where vertices are numbers too.
    scratch.write("folder/edge_list.csv", "Vertex 1,Vertex 2\n4,3\n");
    scratch.write("folder/node_list.csv", "Vertex,Color,ID\n4,red,3\n3,red,4\n9,red,5\n");
    assert_eq!(sketch(&scratch.load("folder")), "4 3 9 | 4>3");
}

#[test]
fn an_adjacency_list_may_have_commas_in_its_names() {
    let loaded = read("# written by networkx\n1,2-diol b\nb c\nc 1,2-diol b\n");
    assert_eq!(sketch(&loaded), "1,2-diol b c | 1,2-diol>b b>c c>1,2-diol c>b");
}
