//! Matrices that are not square, have bands of labels, or have two modes.

use fiberlift_io::{Input, MatrixRows, Reading};

use super::{read, read_with};
use crate::support::{Scratch, assert_network, assert_refused, sketch};

#[test]
fn rows_and_columns_are_matched_by_name() {
    assert_network(
        "é b c | é>b é>c b>é",
        &[
            ",é,b\né,0,1\nb,1,0\nc,2,0\n",
            "to\\from;b;é\né;0,5;\nb;;1\nc;;3\n",
            "\"b\" \"é\"\n\"é\" 1 0\n\"b\" 0 1\n\"c\" 0 1\n",
            "é,b,cell\n0,1,é\n1,0,b\n1,0,c\n",
            ",é,b,remarks\né,0,1,\nb,1,0,\nc,1,0,\n",
            ",,é,b\nx,é,0,1\nx,b,1,0\ny,c,1,0\nTotal,,2,1\n",
            ",É,B\né,False,True\nb,True,False\nc,True,False\n",
            "A title,,,\n,,front,\n,,é,b\nfront,é,,1\n,b,1,\nback,c,1,\n",
            "group,,x,x,y\nname,,é,b,c\ngroup,name,,,\nx,é,0,1,0\nx,b,1,0,0\ny,c,1,0,0\n",
            "name,,é,b,c\ngroup,,x,x,y\né,x,0,1,0\nb,x,1,0,0\nc,y,1,0,0\n",
            "cell,class,é,b,\né,motor,0,1,é\nb,motor,1,0,b\nc,muscle,1,0,c\n,,é,b,\n",
            ",é,b,Total\né,0,1,1\nb,1,0,1\nc,1,0,1\nTotal,2,1,3\nSource: our own counts,,,\n",
        ],
    );
    assert_network("a b c | a>b c>a", &[",c,b,a\na,1,0,0\nb,0,0,1\n"]);
    assert_network(
        "7 5 3 9 2 | 7>5 5>3 3>9 9>2",
        &["post,3.0,5.0,7.0,9.0\n7,0,0,0,0\n5,0,0,1,0\n3,0,1,0,0\n9,1,0,0,0\n2,0,0,0,1\n"],
    );
    // Where both sides have the same names, one of them may be a node's.
    let with_sums = read(",a,b,Total\na,0,1,1\nb,1,0,1\nTotal,1,1,2\n");
    assert!(with_sums.warnings[0].starts_with("\"Total\" is read as a node"));
    // Sides of one length that differ may well be a slip.
    assert!(read(",a,b,c\na,0,1,0\nb,1,0,1\nd,1,0,0\n").warnings[0].contains("\"d\""));
}

#[test]
fn a_large_matrix_is_told_by_its_start() {
    let row = |row: usize| {
        let entries = (0..700).map(|column| if column == (row + 1) % 700 { ",1" } else { "," });
        format!("G{},n{row}{}\n", row / 50, entries.collect::<String>())
    };
    let heading: String = (0..700).map(|column| format!(",n{column}")).collect();
    let graph = read(format!(",{heading}\n{}", (0..400).map(row).collect::<String>())).graph;
    assert_eq!((graph.node_count(), graph.edge_count()), (700, 400));
}

#[test]
fn a_quotient_may_leave_out_clusters_that_send_nothing() {
    let links = |text: &str| {
        let input = Input::Bytes { name: "q.csv", bytes: text.as_bytes() };
        fiberlift::registry().read_quotient(input, &Reading::default()).unwrap().quotient
    };
    assert_eq!(links(",b,a\na,2,0\nb,0,1\nc,0,3\n"), links(",a,b,c\na,0,2,0\nb,1,0,0\nc,3,0,0\n"));
}

#[test]
fn what_cannot_be_matched_is_refused() {
    assert_refused(
        "quotient",
        &[
            ("a.csv", ",bee,fly,ant\nrose,12,0,3\nsage,0,7,0\n", "--two-mode"),
            ("b.csv", "plant,bee,fly,ant\nrose,12,0,3\nsage,0,7,0\niris,0,0,5\n", "--two-mode"),
            (
                "c.csv",
                ",a,b\na,0,1\nb,1,0\nc,1,0\nd,1,0\nc,0,1\n",
                "line 6: the name \"c\" is used twice",
            ),
            ("d.csv", ",a,b\na,0,1\nb,1,0\nc,?,0\n", "line 4, row 3, column 1"),
            (
                "e.mtx",
                "%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 3\n",
                "--two-mode",
            ),
        ],
    );
}

#[test]
fn two_modes_are_obeyed_for_every_matrix() {
    let two_mode = |text: &str| sketch(&read_with(text, |reading| reading.two_mode = true));
    for text in [
        ",x,y,z\na,1,0,2\nb,0,0,1\n",
        "plant\tx\ty\tz\na\t1\t\t2\nb\t\t\t1\n",
        ",,bees,bees,flies\n,,x,y,z\nherbs,a,1,0,2\nherbs,b,0,0,1\n",
    ] {
        assert_eq!(two_mode(text), "a b x y z | x>a z>a z>b", "{text}");
    }
    for text in [
        "1 0 2\n0 0 1\n",
        "[[1, 0, 2], [0, 0, 1]]",
        "%%MatrixMarket matrix coordinate pattern general\n2 3 3\n1 1\n1 3\n2 3\n",
        "%%MatrixMarket matrix array integer general\n2 3\n1\n0\n0\n0\n2\n1\n",
    ] {
        let edges = "column 1>row 1 column 3>row 1 column 3>row 2";
        assert_eq!(
            two_mode(text),
            format!("row 1 row 2 column 1 column 2 column 3 | {edges}"),
            "{text}"
        );
    }
    for text in ["0 1\n1 0\n", "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n"] {
        assert_eq!(two_mode(text), "row 1 row 2 column 1 column 2 | column 1>row 2 column 2>row 1");
    }
    assert_eq!(two_mode(",a,b\na,0,1\nb,0,0\n"), "row a row b column a column b | column b>row a");
    assert_eq!(two_mode("a,1,0,0\nb,0,0,1\n"), "a b 1 2 3 | 1>a 3>b");
    assert_eq!(two_mode("x,y\n1,0\n1,0\n0,1\n"), "1 2 3 x y | x>1 x>2 y>3");
    assert_eq!(two_mode("user,x,y\n10,1,0\n20,1,0\n30,0,1\n"), "10 20 30 x y | x>10 x>20 y>30");
}

#[test]
fn two_modes_go_with_other_options_or_are_reported() {
    let text = ",x,y,z\na,1,0,2\nb,0,0,1\n";
    let with = |choose: fn(&mut Reading)| {
        sketch(&read_with(text, |reading| {
            reading.two_mode = true;
            choose(reading);
        }))
    };
    assert_eq!(with(|reading| reading.transpose = true), "a b x y z | a>x a>z b>z");
    assert_eq!(with(|reading| reading.rows = Some(MatrixRows::Senders)), "a b x y z | a>x a>z b>z");
    assert_eq!(with(|reading| reading.undirected = true), "a b x y z | a-x a-z b-z");
    assert_eq!(
        with(|reading| reading.edge_type = Some("value".into())),
        "a b x y z | x>a:1 z>a:2 z>b:1"
    );

    let scratch = Scratch::new();
    for list in ["1 2\n2 3\n3 1\n", "source,target\na,b\n", "digraph { a -> b }"] {
        scratch.write("net", list);
        let run =
            scratch.ok("quotient net --two-mode --json").says("warning: --two-mode has no effect");
        assert_eq!(run.stdout, scratch.ok("quotient net --json").stdout);
    }
}

#[test]
fn a_few_edges_under_a_header_are_no_square() {
    assert_network("0 1 2 | 0>1 1>0 2>0", &["u,v,weight\n0,1,1\n1,0,1\n2,0,0\n"]);
    assert_network("1 2 3 | 1>2 2>3", &["u,v,n\n1,2,3\n2,3,4\n"]);
}

#[test]
fn dropping_the_sums_of_a_matrix_ends_the_warning_about_them() {
    let scratch = crate::support::Scratch::new();
    scratch.write("sums.csv", ",a,b,Total\na,0,1,1\nb,1,0,1\nTotal,1,1,2\n");
    scratch.ok("quotient sums.csv").says("is read as a node");
    let dropped = scratch.ok("quotient sums.csv --drop-node Total");
    assert!(!dropped.stderr.contains("is read as a node"), "{}", dropped.stderr);
}
