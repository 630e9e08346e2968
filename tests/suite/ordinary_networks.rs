//! Networks, as people and their programs save them.

use crate::support::{Scratch, assert_network, sketch};

#[test]
fn edge_lists_of_numbers() {
    assert_network(
        "1 2 10 | 1>2 2>10 10>1 10>2",
        &[
            "10,1\n1,2\n2,10\n10,2\n",
            "SOURCE;TARGET;\n10;1;\n\n1;2;\n;;\n2;10;\n10;2;\n",
            "# FromNodeId\tToNodeId\n10\t1\n1\t2\n2\t10\n10\t2\n",
            "% asym\n% 4 3 3\n 10  1 0.5\n1 2   1.5\n2 10 1\n10 2 7\n",
            "10 1 0,5\n1 2 1,5\n2 10 1,0\n10 2 7,0\n",
            "1.0e+01 1.0\n1 2e0\n2.000 10\n10 2\n",
            "weight,dst,src\n1,1,10\n1,2,1\n1,10,2\n1,2,10\n",
            "The edges of my network\ni j\n10 1\n1 2\n2 10\n10 2\n",
            "Food web,\nFrom,To\n\"10\",\"1\"\n1, 2\n2 ,10\n10,2 # again\n",
            ",i,j\n0,10,1\n1,1,2\n2,2,10\n3,10,2\n",
            "\"from\" \"to\"\n\"1\" 10 1\n\"2\" 1 2\n\"3\" 2 10\n\"4\" 10 2\n",
            "10 1 {}\n1 2 {'weight': 3}\n2 10 {}\n10 2 {}\n",
            "Source,Target\n10,1\n1,2\nSource,Target\n2,10\n10,2\n",
        ],
    );
    assert_network("7 2000000000 | 2000000000>7", &["2000000000 7\n"]);
    assert_network(
        "007 7 90000000000 | 007>7 7>90000000000",
        &["source,target\n007,7\n7,90000000000\n"],
    );
}

#[test]
fn edge_lists_of_names() {
    assert_network(
        "gène a b,c d | gène a>b,c b,c>d d>gène a",
        &[
            "Source,Target\n gène a , \"b,c\"\n\"b,c\",d\nd,gène a\n",
            "gène a\tb,c\nb,c\td\nd\tgène a\n",
            "\"gène a\" b,c\nb,c d\nd \"gène a\"\n",
            "predator;prey;mass\ngène a;b,c;1\nb,c;d;1\nd;gène a;1\n",
            "SourceName;TargetName;Source;Target\ngène a;b,c;1;2\nb,c;d;2;3\nd;gène a;3;1\n",
        ],
    );
}

#[test]
fn types_and_directions_in_tables() {
    assert_network(
        "1 2 | 1>2:+ 1>2:- 2>1",
        &[
            "source,target,Kind\n1,2,+\n2,1,\n1,2,-\n",
            "source,target,interaction,Type\n1,2,+,Directed\n2,1,,directed\n1,2,-,Directed\n",
        ],
    );
    assert_network("1 2 3 | 1-2 2-3", &["Source,Target,Type\n2,1,Undirected\n2,3,Undirected\n"]);
    assert_network("1 2 3 | 1>2 2>1 2>3", &["Source,Target,Type\n1,2,Undirected\n2,3,Directed\n"]);
}

#[test]
fn flags_choose_columns_and_unused_ones_earn_a_note() {
    let scratch = Scratch::new();
    scratch.write("net.csv", "id,eats,eaten,Type,Weight\n1,a,b,x,1\n2,b,c,y,2\n");
    let edges = |flags: &str| {
        scratch.ok(&format!(
            "quotient net.csv --source-column EATS --target-column 3 --colored - {flags}"
        ))
    };
    assert_eq!(
        edges("").says("--edge-type Type").says("--edge-type Weight").stdout,
        "Source,Target,id,Type,Weight\n1,2,1,x,1\n2,3,2,y,2\n"
    );
    assert_eq!(
        edges("--edge-type type --transpose").stdout,
        "Source,Target,kind,id,Type,Weight\n2,1,x,1,x,1\n3,2,y,2,y,2\n"
    );
    assert_eq!(
        edges("--undirected").stdout,
        "Source,Target,Type,id,input_Type,Weight\n1,2,Undirected,1,x,1\n2,3,Undirected,2,y,2\n"
    );
    scratch.write("bare.csv", "p:q\na:b\n");
    assert_eq!(
        scratch.ok("quotient bare.csv --delimiter : --header yes --json").json()["edges"],
        1
    );
    scratch.ok("quotient bare.csv --delimiter :").says("--header yes");
}

#[test]
fn ids_that_look_like_slips_earn_a_note() {
    let scratch = Scratch::new();
    for (rows, note) in [
        ("1,2\n3,4\nNaN,5", "\"NaN\" is read as a node"),
        ("lacZ,crp\nCRP,lacZ", "\"crp\" and \"CRP\""),
        ("é,b\ne\u{301},b", "different nodes"),
    ] {
        scratch.write("net.csv", format!("source,target\n{rows}"));
        scratch.ok("quotient net.csv").says(note);
    }
}

#[test]
fn a_node_table_keeps_order_labels_and_isolated_nodes() {
    let scratch = Scratch::new();
    for (edges, nodes) in [
        ("a.csv", "a.nodes.csv"),
        ("edge_list.csv", "node_list.csv"),
        ("my-edges.tsv", "my-nodes.tsv"),
    ] {
        scratch.write(edges, "Source,Target\n1,2\n");
        scratch.write(nodes, "Id,Label\n9,lone\n2,two\n1,1\n");
        assert_eq!(sketch(&scratch.load(edges)), "lone two 1 | 1>two");
    }
    scratch.write("other.txt", "name\nno one\n2\n");
    scratch.ok("quotient a.csv --node-table other.txt").says("3 nodes").says("not listed");
}

#[test]
fn long_tables_with_stray_lines_lose_nothing() {
    let scratch = Scratch::new();
    let row = |node: u32| match node {
        70_000 => format!("# a comment\n\"{node}\",{},t{}\r\n", node + 1, node % 11),
        _ => format!("{node},{},t{}\n", node + 1, node % 11),
    };
    let rows: String = (1..120_000).map(row).collect();
    scratch.write("net.csv", format!("source,target,kind\n{rows}"));
    let expected: String =
        (1..120_000).map(|node| format!("{node},{},t{}\n", node + 1, node % 11)).collect();
    assert!(
        scratch.ok("quotient net.csv --colored -").stdout
            == format!("Source,Target,kind\n{expected}")
    );
    scratch.write("net.csv", format!("source,target,kind\n{rows}1,2,3,4\n"));
    scratch.run("quotient net.csv").exits(2).says("line 120002");
}

#[test]
fn a_table_of_many_batches_is_read_whole() {
    let scratch = Scratch::new();
    scratch.ok("expand ten.toml --scale 8 --seed 1 -o net.csv");
    let whole = scratch.text("net.csv");
    scratch.write(
        "net.csv",
        whole.replacen("\n1,", "\n# stray\n1,", 1).replace("\n121200,", "\n121200.0,"),
    );
    assert!(scratch.ok("quotient net.csv --threads 1 --colored -").stdout == whole);
    scratch.write("net.csv", whole + "0,1\n");
    scratch.ok("quotient net.csv").says("121,201 nodes, 1,202,001 directed edges");
}

#[test]
fn matrices_as_networks() {
    assert_network(
        "1 2 3 4 | 1>2 2>3 4>1",
        &[
            "0 0 0 1\n1 0 0 0\n0 1 0 0\n0 0 0 0\n",
            "n=4;\nQadj=[0 0 0 1; ...\n 1 0 0 0; 0 1 0 0; ...\n 0 0 0 0];\n",
            "A = [0 0 0 1; 1 0 0 0; 0 0.5 0 0; 0 0 0 0]\n",
            "%%MatrixMarket matrix coordinate real general\n% note\n4 4 4\n2 1 1\n3 2 -2.5\n\n1 4 1e0\n4 4 0\n",
            "%%MatrixMarket matrix coordinate pattern general\n% rows are senders, columns are receivers\n4 4 3\n1 2\n2 3\n4 1\n",
        ],
    );
    assert_network("a b | b>a", &[",a,b\na,0,1\nb,0,0\n"]);
    assert_network(
        "1 2 | 1-2 2-2",
        &["%%MatrixMarket matrix array integer symmetric\n2 2\n0\n1\n1\n"],
    );
    let scratch = Scratch::new();
    scratch.write("a.csv", ",a,b\na,0,1\nb,1,0\n");
    scratch.ok("quotient a.csv --undirected").says("1 undirected edge").says("--transpose");
    scratch.ok("expand q.toml --seed 1 -o senders.mtx --set mtx.rows=senders -o net.csv");
    assert!(scratch.text("senders.mtx").contains("\n3 1\n"));
    assert_eq!(sketch(&scratch.load("senders.mtx")), sketch(&scratch.load("net.csv")));
}

#[test]
fn the_whole_dot_language() {
    assert_network(
        "a é c d | a>c a>d é>c é>d",
        &[
            "digraph { {a é} -> {c; d} }\n",
            "/* x */ DiGraph G {\n# 1 \"file\"\n a, é -> c, d // lists\n}\n",
            "strict digraph \"a\" + \"b\" { rankdir=LR; node [shape=box]; a; é; a:n -> c:p:sw; a -> c [color=red][x=1;y=2]; é -> c; a -> d; é -> \"\\\nd\" }\n",
            "digraph { subgraph s { a } subgraph s { é } subgraph s {} -> subgraph { rank=same; c { d } }; }\n",
            "digraph { x [label=<a>]; y [label=\"\" + \"é\"]; c [label=\"\\N\"]; x -> c; x -> d; y -> c; y -> d }\n",
        ],
    );
    assert_network(
        "a b c | a>b:x a>c b>c:y",
        &["digraph { { edge [kind=x]; a -> b; b -> c [kind=y] } a -> c }"],
    );
    assert_network("1 2 3 | 2>3", &["digraph { 1 -> {}; 2 -> 3 }"]);
    assert_network("-1.5 2 | -1.5-2", &["strict graph { -1.5 -- 2 -- -1.5 }"]);
}

#[test]
fn graphml_and_gexf_of_other_programs() {
    assert_network(
        "gé b c | gé>b:x b>c:y c>b:y",
        &[
            r#"<?xml version="1.0"?>
<g:graphml xmlns:g="urn:x"><g:key id="n" for="node" attr.name="name"/><g:key id="k" for="edge" attr.name="kind"><g:default>y</g:default></g:key>
<g:graph edgedefault="directed"><g:node id="a"><g:data key="n">
  g&#xE9;
</g:data><g:graph><g:data key="n">inner</g:data><g:node id="b"/><g:edge source="b" target="c" directed="false"/></g:graph></g:node>
<g:node id="c"/><g:edge source="a" target="b"><g:data key="k"><![CDATA[x]]></g:data></g:edge></g:graph></g:graphml>"#,
            r#"<graphml><graph edgedefault="directed"><node id="a"><data key="d"><y:Shape><y:NodeLabel>gé<y:Model/></y:NodeLabel></y:Shape></data></node><node id="b"/><node id="c"/>
<edge source="a" target="b"><data key="d">x</data></edge><edge source="b" target="c"><data key="d">y</data></edge><edge source="c" target="b"><data key="d">y</data></edge></graph>
<key id="d" for="node"/><key id="d" for="edge" attr.name="interaction"/></graphml>"#,
            r#"<gexf><graph defaultedgetype="undirected"><attributes class="edge"><attribute id="0" title="interaction"><default>y</default></attribute></attributes>
<nodes count="2"><node id="0" label="gé"><nodes><node id="1" label="b"/></nodes></node><node id="c"/></nodes>
<edges><edge source="0" target="1" type="directed"><attvalues><attvalue for="0" value="x"/></attvalues></edge><edge source="1" target="c"/></edges></graph></gexf>"#,
        ],
    );
}
