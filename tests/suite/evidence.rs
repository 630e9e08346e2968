//! Text that could be taken for something else is read by its evidence, or refused.

use serde_json::json;

use crate::support::{Scratch, assert_network, assert_refused, sketch};

#[test]
fn names_that_start_like_comments_are_nodes() {
    assert_network(
        "b #c #a | b>#c #c>#a #a>b",
        &[
            "Source,Target\n#a,b\nb,#c\n#c,#a\n",
            "# my tags\n#a b\nb #c\n#c #a\n",
            "Source,Target\n#a,b\n# a remark on the rows\nb,#c\n#c,#a\n",
        ],
    );
    assert_network("%a %b %c | %a>%b %b>%c", &["source\ttarget\n%a\t%b\n%b\t%c\n"]);
    let scratch = Scratch::new();
    scratch.write("net.csv", "source,target\na,b\n#b,c\nc,a\nb,a\n");
    scratch.ok("quotient net.csv").says("3 directed edges").says("--comments no");
    scratch.ok("quotient net.csv --comments no").says("4 directed edges");
}

#[test]
fn headers_are_found_by_words_types_and_recurrence() {
    assert_network(
        "a b c | a>b a>c b>c c>a",
        &[
            "TF,Gene\na,b\nb,c\nc,a\na,c\n",
            "Neuron1;Neuron2\na;b\nb;c\nc;a\na;c\n",
            "# target\tsource\nb\ta\nc\tb\na\tc\nc\ta\n",
            "Report\n#id\tsource\ttarget\ne1\ta\tb\ne2\tb\tc\ne3\tc\ta\ne4\ta\tc\n",
            "1)id\t2)regulatorName\t3)regulatedName\nr1\ta\tb\nr2\tb\tc\nr3\tc\ta\nr4\ta\tc\n",
            "from,to,source\na,b,pubmed\nb,c,pubmed\nc,a,kegg\na,c,kegg\n",
            "source,target,\na,b,1\nb,c,1\nc,a,1\na,c,1\n",
            "a b {'weight': 1, 'x': 'p,q'}\nb c {'weight': 2, 'x': 3}\nc a {}\na c {'weight': 1}\n",
        ],
    );
}

#[test]
fn ids_of_records_are_no_senders_even_without_a_header() {
    let rows = "e1 a b\ne2 b c\ne3 c d\ne4 d a\ne5 a c\ne6 b d\n";
    assert_refused("quotient", &[("net.txt", rows, "--source-column 2 --target-column 3")]);
}

#[test]
fn a_line_of_counts_gives_the_isolated_nodes() {
    let edges = "1 2\n2 3\n3 1\n1 3\n2 1\n";
    let texts = ["6 5\n", "6\n", "6\n5\n", "6 6 5\n"].map(|counts| format!("{counts}{edges}"));
    assert_network("1 2 3 4 5 6 | 1>2 1>3 2>1 2>3 3>1", &texts.each_ref().map(String::as_str));
    assert_network("1 2 3 | 1>2 2>3 3>1 3>2", &["3 2\n1 2\n2 3\n3 1\n"]);
    assert_refused("quotient", &[("short.txt", "4\n9\n1 2\n2 3\n3 4\n", "3 edges")]);
}

#[test]
fn konect_states_direction_and_sides() {
    assert_network("1 2 3 | 1-2 2-3", &["% sym unweighted\n% 2 3 3\n1 2\n3 2\n"]);
    let scratch = Scratch::new();
    scratch.write("out.two", "% bip unweighted\n1 1\n1 2\n2 1\n");
    scratch.ok("quotient out.two").says("4 nodes, 3 undirected edges");
}

#[test]
fn numbers_are_one_node_only_as_programs_print_them() {
    assert_network("1 100000 | 1>100000 100000>1", &["from,to\n1e+05,1\n1,100000\n"]);
    assert_network("12E3 12000 | 12E3>12000", &["from,to\n12E3,12000\n"]);
    let scratch = Scratch::new();
    scratch.write("net.csv", "source,target,weight\na,b,1\na,c,1.0\n");
    assert_eq!(scratch.ok("quotient net.csv --edge-type weight --json").json()["clusters"], 2);
}

#[test]
fn letter_case_counts_unless_it_is_ignored() {
    let scratch = Scratch::new();
    scratch.write("net.csv", "source,target\nlacZ,Été\nÉTÉ,LACZ\n");
    scratch.ok("quotient net.csv").says("4 nodes").says("--ignore-case");
    scratch.ok("quotient net.csv --ignore-case").says("2 nodes");
}

#[test]
fn lists_and_matrices_are_not_edge_lists() {
    assert_network(
        "1 2 3 4 | 1>2 1>3 1>4 2>3 3>1 3>4",
        &[
            "1 2 3 4\n2 3\n3 1 4\n4\n",
            "1: 2 3 4\n2: 3\n3: 1 4\n4:\n",
            "c a remark\np sp 4 6\na 1 2 1\na 1 3 1\na 1 4 1\na 2 3 1\na 3 1 1\na 3 4 1\n",
            "1\n2\n3\n4\n#\n1 2\n1 3\n1 4\n2 3\n3 1\n3 4\n",
            "False,False,True,False\nTrue,False,False,False\nTrue,True,False,False\nTRUE,FALSE,true,false\n",
            "NaN NaN 1 NaN\n1 NaN NaN NaN\n1 1 NaN NaN\n1 NaN 1 NaN\n",
        ],
    );
    let scratch = Scratch::new();
    scratch.write("net.graph", "% a path and a lone node\n4 2\n2\n1 3\n2\n\n");
    assert_eq!(sketch(&scratch.load("net.graph")), "1 2 3 4 | 1-2 2-3");
}

#[test]
fn loose_matrixmarket_files_are_read() {
    assert_network(
        "1 2 | 1>2 2>1",
        &[
            "%MatrixMarket matrix coordinate pattern general\n2 2 2\n1 2\n2 1\n",
            "%%MatrixMarket matrix coordinate real skew-symmetric\n2 2 1\n2 1 1.5D+00\n",
        ],
    );
}

#[test]
fn other_kinds_of_file_are_named_and_refused() {
    assert_refused(
        "quotient",
        &[
            (
                "a.csv",
                "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 9\n",
                "Git LFS",
            ),
            ("a.txt", "DL n=3\nformat = edgelist1\ndata:\n1 2\n2 3\n", "UCINET"),
            ("b.mat", "# Created by Octave\n# name: A\n# type: sparse matrix\n2 1 1\n", "-v7"),
            ("a.lgl", "# a\nb 1\nc 2\n", "LGL"),
            ("b.csv", "<!DOCTYPE html>\n<html lang=\"en\">\n", "web page"),
            ("a.mat", "MATLAB 7.3 MAT-file, Platform: GLNXA64", "-v7"),
            ("b.txt", "1 2 3\n2 3 4\n3 4 5\n4 5 1\n5 1 2\n", "--input-format adjlist"),
        ],
    );
}

#[test]
fn the_summary_says_what_was_read() {
    let scratch = Scratch::new();
    scratch.write("net.csv", "# Made by hand\nid,from,to\n1,a,b\n# a remark\n2,b,c\n");
    assert_eq!(
        scratch.ok("quotient net.csv --json").json()["read"],
        json!({"format": "csv", "source_column": "from", "target_column": "to", "skipped_lines": 2, "first_edge": ["a", "b"], "guessed": false})
    );
    scratch.ok("quotient net.csv").says("read as csv").says("2 lines");
}
