//! Bad input exits with 2 and names the file, the place and the cause.

use std::io::Write;

use crate::support::{Scratch, assert_refused};

#[test]
fn bad_matrices() {
    assert_refused(
        "check",
        &[
            ("a.csv", "0,1,2\n1,0\n0,1,0\n", "line 2: row 2 has 2 entries"),
            ("a.csv", "0,1,2\n1,0,1\n", "2 rows and 3 columns"),
            ("a.txt", "0 1\n1 0\n1 1\n", "--input-format csv"),
            ("a.csv", "0,1\n-1,0\n", "line 2, row 2, column 1: \"-1\" is negative"),
            ("a.csv", "0;1,5\n1;0\n", "line 1, row 1, column 2: \"1,5\" is not a whole number"),
            ("a.csv", "0,x\n1,0\n", "\"x\" is not a number"),
            (
                "a.csv",
                "0,1,0\nNaN,0,1\n1,1,0\n",
                "line 2, row 2, column 1: \"NaN\" is not a number",
            ),
            ("a.csv", ",a,b\na,n/a,?\nb,1,0\n", "line 2, row 1, column 1: \"n/a\" is not a number"),
            ("a.csv", ",0,1\n0,0,3\n5,2,0\n", "--header"),
            ("a.txt", "Gene A 0 3\nGene B 2 0\n", "line 2: expected numbers after the row's name"),
            ("a.csv", "0,1e30\n1,0\n", "too large"),
            ("a.csv", ",a,a\na,0,1\na,1,0\n", "\"a\" is used twice"),
            (
                "a.csv",
                ",gene,relay\ngene,0,1\nrelai,1,0\n",
                "line 3: the row \"relai\" has no column of its name; did you mean \"relay\"?",
            ),
            ("a.csv", ",1,2\n1,,3\n2,3,\n", "--header"),
            ("a.csv", "\"a,b\n0,1\n", "line 1: a quote is opened and never closed"),
            ("a.txt", "Q = [0 1;\n 1 0", "cut short"),
            ("a.txt", "Q = [0 1; 1 0] * 2", "expressions are not worked out"),
            ("a.txt", "Q = zeros(3)", "never run"),
            ("a.txt", "[[0 1 ... 0]\n [1 0 ... 0]]", "not printed"),
            ("a.m", "Qadj = [0 1; 1 0];\nn_user = [1 2 3];", "line 2: expected 2 sizes, found 3"),
            ("a.txt", " \n", "empty"),
            ("a.txt", "# nothing\n", "no matrix"),
            ("a.xlsx", "PK\x03\x04", "workbook"),
        ],
    );
}

#[test]
fn bad_quotient_files() {
    let two = "[[cluster]]\nname = 'gene'\n[[cluster]]\nname = 'relay'\n";
    let link = "[[link]]\nfrom = 'gene'\nto = 'relay'\ncount = 1\n";
    assert_refused(
        "expand",
        &[
            (
                "a.toml",
                "matrix = [[1]]\nsize = [2]",
                "line 2, column 1: there is no key \"size\"; did you mean \"sizes\"?",
            ),
            ("a.toml", "matrix = [[1, -2],\n[0.5, 1]]", "\"-2\" is negative"),
            ("a.toml", "matrix = [[1, 2], [1]]", "line 1: row 2 has 1 entries"),
            ("a.toml", "matrix = [[1]]\nsizes = [2, 3]", "line 2: expected 1 sizes"),
            ("a.toml", "matrix = [[1]]\nsizes = [0]", "line 2: cluster \"1\" has size 0"),
            ("a.toml", "matrix = [[1]]\ncolors = ['red']", "#rrggbb"),
            ("a.toml", "version = 2\nfuture = 1", "line "),
            ("a.toml", "version = 2\nmatrix = [[1]]", "reads version 1, not 2"),
            ("a.toml", "matrix = [[1, 2], [", "line 1"),
            ("a.toml", &format!("{two}{two}"), "line 5: the name \"gene\" is used twice"),
            (
                "a.toml",
                &format!("{two}{}", link.replace("relay", "rely")),
                "line 5: there is no cluster \"rely\"; did you mean \"relay\"?",
            ),
            ("a.toml", &format!("{two}{link}{link}"), "line 9: link 1 joins the same clusters"),
            ("a.toml", &format!("{two}size = 3"), "\"gene\" has no size"),
            ("a.toml", &format!("matrix = [[1]]\n{two}"), "keep one form"),
            (
                "a.json",
                "{\"matrix\": [[1]],\n \"name\": []}",
                "line 2, column 7: there is no key \"name\"",
            ),
            ("a.json", "{\"matrix\": [[1]", "cut short"),
            (
                "a.dot",
                "digraph {\n a -> b [weight=0.5] }",
                "line 2: the edge's count, from \"weight\": \"0.5\" is not a whole number",
            ),
        ],
    );
}

#[test]
fn bad_networks() {
    let banner = "%%MatrixMarket matrix coordinate pattern general\n";
    assert_refused(
        "quotient",
        &[
            ("a.csv", "source,target\na,b\nc\n", "line 3: the receiver in column 2 is missing"),
            ("a.csv", "source,target\na,b\nc,d,e\n", "line 3: expected 2 cells, found 3"),
            ("a.csv", "source,target,kind\na,b,x\nc,d", "line 3: the last row lacks cells"),
            ("a.txt", "1 2\n2 3\n3 4 5 6\n", "line 3: expected 2 cells"),
            ("a.txt", "a\nb\n", "--delimiter"),
            ("a.csv", "source,target\n", "no nodes"),
            ("a.csv", "source,target\na,b\n\0\0", "line 3: a zero byte"),
            ("a.csv", "ID,Label,Partition\n1,1,1\n", "node table"),
            ("a.txt", "0 1 1\n1 0 1\n1 1 0\n", "--input-format matrix or --input-format csv"),
            ("a.txt", "0 1 1 0\n1 0 1 0\n1 1 0 1\n", "must be square"),
            ("a.toml", "matrix = [[1]]", "quotient files"),
            ("a.sif", "a pp b\nb c\n", "line 2: expected a source, a type and targets"),
            (
                "a.mtx",
                &format!("{banner}3 3 2\n1 2\n"),
                "claims 2 entries, but the file ends after 1",
            ),
            ("a.mtx", &format!("{banner}3 3 1\n1 2\n2 3\n"), "line 4: there are more entries"),
            ("a.mtx", &format!("{banner}3 3 1\n0 2\n"), "line 3: the index 0 is outside 1 to 3"),
            ("a.mtx", &format!("{banner}3 4 0\n"), "must be square"),
            (
                "a.mtx",
                &format!("{}3 3 2\n1 2\n2 1\n", banner.replace("general", "symmetric")),
                "one triangle",
            ),
            ("a.dot", "digraph {\n a -> b", "line 2: the file is cut short"),
            ("a.dot", "graph {\n a -> b }", "line 2: expected -- in a graph"),
            ("a.dot", "digraph { a } digraph { b }", "one graph"),
            ("a.graphml", "<graphml>\n<graph>\n<node id='a'/>", "line 3: the file is cut short"),
            (
                "a.graphml",
                "<graphml><graph>\n<edge source='a'/></graph></graphml>",
                "line 2: <edge> has no target",
            ),
            ("a.graphml", "<graphml><graph></node></graphml>", "malformed"),
            ("a.graphml", "a,b\n", "--input-format"),
            (
                "a.gexf",
                "<gexf><graph><nodes count='2'><node id='a'/></nodes></graph></gexf>",
                "count=\"2\", but holds 1",
            ),
            ("a.xgmml", "<?xml version='1.0'?><graph/>", "no nodes"),
            ("a.svg", "<?xml version='1.0'?><svg/>", "written but not read"),
            ("a.parquet", "PAR1", "damaged or cut short"),
        ],
    );
}

#[test]
fn bad_arguments() {
    let scratch = Scratch::new();
    scratch.write("net.csv", "source,target,Type\na,b,c\n");
    for (line, message) in [
        ("check q.toml --sizes 1,2", "expected 3 sizes"),
        ("check q.toml --sizes 1,0,2", "has size 0"),
        ("check q.toml --sizes -1", "negative"),
        ("check q.toml --scale 1.5", "not a whole number"),
        ("check q.toml --nodes 1,000", "without a comma"),
        ("check q.toml --nodes 2", "too few"),
        ("check --matrix '-1 2; 0 1'", "--matrix: line 1, row 1, column 1"),
        ("check missing.toml", "missing.toml: "),
        ("check q.toml --matrix 1", "cannot be used with"),
        ("quotient net.csv --edge-type Typo", "did you mean \"Type\"?"),
        ("quotient net.csv --encoding klingon", "there is no encoding"),
        ("quotient net.csv --input-format grapml", "did you mean \"graphml\"?"),
        ("quotient .", "the folder holds no edge_list"),
    ] {
        scratch.run(line).exits(2).says(message);
    }
}

#[test]
fn every_file_that_shows_its_end_is_refused_when_cut() {
    let scratch = Scratch::new();
    for format in ["graphml", "gexf", "dot", "mtx", "parquet", "arrow", "csv.gz", "csv.zst"] {
        let whole = scratch.ok(&format!("expand q.toml --sizes 50 --format {format}"));
        for kept in [whole.bytes().len() / 2, whole.bytes().len() - 8] {
            scratch.write("cut", &whole.bytes()[..kept]);
            scratch.run("quotient cut").exits(2).says("cut: ");
        }
    }
}

#[test]
fn limits_are_enforced() {
    let banner = "%%MatrixMarket matrix coordinate pattern general\n";
    let many: String = (0..10_001).map(|node| format!("{node} ")).collect();
    assert_refused(
        "quotient",
        &[
            ("a.mtx", &format!("{banner}4000000000 4000000000 1\n1 1\n"), "too many rows"),
            ("a.mtx", &format!("{banner}99999999 99999999 999999999999\n1 1\n"), "ends after 1"),
            (
                "a.mtx",
                "%%MatrixMarket matrix coordinate real general\n% values count edges\n1 1 1\n1 1 1e15\n",
                "too many repeated edges",
            ),
            ("a.dot", &format!("digraph {}", "{".repeat(100_000)), "nest deeper"),
            ("a.dot", &format!("digraph {{ {{{many}}} -> {{{many}}} }}"), "imply more edges"),
            ("a.graphml", &format!("<graphml>{}", "<a>".repeat(100_000)), "nest deeper"),
            ("a.csv", &format!("source,target\n{}", "a".repeat(65 << 20)), "longer than the limit"),
            ("a.graphml", &format!("<graphml>{}", "a".repeat(65 << 20)), "longer than the limit"),
        ],
    );
    assert_refused(
        "check",
        &[
            ("a.txt", "200000000", "the limit is 100000000"),
            ("a.txt", &"[".repeat(100_000), "nest deeper"),
            ("a.json", &format!("{{\"matrix\": {}", "[".repeat(100_000)), "line 1"),
            ("a.toml", &format!("matrix = {}", "[".repeat(100_000)), "line 1"),
        ],
    );
    let scratch = Scratch::new();
    scratch.run("check q.toml --sizes 1e18").exits(2).says("too many nodes");
    scratch.run("expand --matrix 2 --sizes 1e9 --undirected").exits(2).says("the limit is");
    let mut bomb = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    bomb.write_all(&vec![b' '; 1 << 20]).unwrap();
    let mut start = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    start.write_all(b"digraph {").unwrap();
    scratch
        .write("bomb.gz", [start.finish().unwrap(), bomb.finish().unwrap().repeat(2000)].concat());
    scratch.run("quotient bomb.gz").exits(2).says("unpack it first");
}

#[test]
fn xml_entities_are_never_expanded() {
    let document = |entity: &str, body: &str| {
        format!("<!DOCTYPE graphml [<!ENTITY e {entity}>]><graphml><graph>{body}</graph></graphml>")
    };
    assert_refused(
        "quotient",
        &[
            ("a.graphml", &document("'text'", "<node id='&e;'/>"), "only XML's own five entities"),
            (
                "a.graphml",
                &document("SYSTEM 'q.toml'", "<node id='a'><data key='label'>&e;</data></node>"),
                "is not expanded",
            ),
        ],
    );
}

#[test]
fn damaged_utf8_does_not_pass_for_a_code_page() {
    let scratch = Scratch::new();
    scratch.write("a.csv", [&b"source,target\na\xFF,b\n"[..], "é,ü\n".as_bytes()].concat());
    scratch.run("quotient a.csv").exits(2).says("line 2: the text is not valid UTF-8");
}

#[test]
fn names_cannot_steer_the_terminal() {
    let scratch = Scratch::new();
    scratch.write("a.toml", "matrix = [[1]]\nnames = [\"\\u001b[2J\"]");
    assert!(!scratch.ok("check a.toml").says("[2J").stdout.contains('\x1B'));
}
