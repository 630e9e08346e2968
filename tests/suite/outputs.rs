//! Where outputs go, and what they may replace.

use std::fs;

use crate::support::{BINARY, Scratch};

#[test]
fn an_output_replaces_no_input_and_no_other_output() {
    let scratch = Scratch::new();
    scratch.ok("expand q.toml -o net.csv");
    fs::hard_link(scratch.path("net.csv"), scratch.path("same.csv")).unwrap();
    let before = scratch.files(".");
    for (line, what) in [
        ("expand q.toml -o q.toml --format csv", "an input"),
        ("quotient net.csv --colored ./new/../net.csv", "an input"),
        ("quotient net.csv --colored same.csv", "an input"),
        ("quotient net.csv --colored net.nodes.csv --format gexf", "an input"),
        ("expand q.toml -o a.dot -o ./a.dot", "another output"),
        ("expand q.toml -o a.csv -o a.nodes.csv", "another output"),
        ("quotient net.csv -o a.dot --colored a.dot", "another output"),
        ("expand q.toml -o - -o -", "only one output"),
        ("expand q.toml -o fine.dot -o net.csv/a.dot", "not a folder"),
    ] {
        scratch.run(line).exits(2).says(what);
        assert!(scratch.files(".") == before, "{line}");
    }
}

#[cfg(unix)]
#[test]
fn output_that_cannot_fit_is_refused_before_it_starts() {
    let scratch = Scratch::new();
    for output in ["big/net.csv", "big/net.graphml.gz", "big/ --format parquet"] {
        scratch
            .run(&format!("expand q.toml --sizes 1e16 -o {output}"))
            .exits(2)
            .says("its disk has");
    }
    assert!(!scratch.path("big").exists());
}

#[test]
fn formulas_are_guarded_but_numbers_and_signs_are_not() {
    let scratch = Scratch::new();
    scratch.write("a.toml", "matrix = [[0,0,0,0], [0,0,0,0], [0,0,0,0], [0,0,0,0]]\nnames = ['=1+1', '@x', '-', '-2.5']");
    assert_eq!(
        scratch.ok("expand a.toml --table nodes").stdout,
        "ID,Label,Partition\n1,1,'=1+1\n2,2,'@x\n3,3,-\n4,4,-2.5\n"
    );
}

#[test]
fn arrow_is_a_stream_in_a_pipe_and_a_file_in_a_file() {
    let scratch = Scratch::new();
    assert!(
        scratch
            .ok("expand q.toml --format arrow -o - -o net.arrow")
            .bytes()
            .starts_with(&[0xFF; 4])
    );
    assert!(scratch.files(".")["net.arrow"].starts_with(b"ARROW1"));
}

/// The folder of a dataset's record, and its two files.
const RECORD: usize = 3;

#[test]
fn many_processes_fill_one_dataset() {
    let scratch = Scratch::new();
    for format in ["parquet", "csv.gz"] {
        let line = |part| {
            format!(
                "expand q.toml --sizes 500 --seed 1 --quiet --format {format} -o {format}/ --part {part}/8"
            )
        };
        let children: Vec<_> =
            (1..=7).map(|part| scratch.command(BINARY, &line(part)).spawn().unwrap()).collect();
        assert!(children.into_iter().all(|mut child| child.wait().unwrap().success()));
        scratch.run(&format!("quotient {format}")).exits(2).says("part 8 of 8 is missing");
        scratch.ok(&line(8));
        scratch.ok(&line(8));
        assert_eq!(scratch.files(format).len(), 2 + 16 + RECORD);
        assert_eq!(
            scratch.ok(&format!("quotient {format} --colored -")).stdout,
            scratch.ok("expand q.toml --sizes 500 --seed 1").stdout
        );
    }
}

#[test]
fn a_dataset_never_mixes_runs() {
    let scratch = Scratch::new();
    let run =
        |flags: &str| scratch.run(&format!("expand q.toml --format parquet -o lake/ {flags}"));
    run("--sizes 9 --seed 1 --part 1/2").exits(0);
    let before = scratch.files("lake");
    for other in [
        "--sizes 9 --seed 2 --part 2/2",
        "--sizes 8 --seed 1 --part 2/2",
        "--sizes 9 --seed 1 --part 2/3",
        "--sizes 9 --seed 1",
        "--sizes 9 --seed 1 --part 2/2 --symmetry orbits",
    ] {
        run(other).exits(2).says("--force");
        assert!(scratch.files("lake") == before);
    }
    scratch.write("lake/edges/part-00000-theirs.parquet", "kept");
    scratch.write("lake/notes.txt", "kept");
    run("--sizes 9 --seed 1 --part 2/2").exits(2).says("part-00000-theirs.parquet");
    run("--seed 2 --force").exits(0);
    let after = scratch.files("lake");
    assert_eq!(
        (after.len(), after.values().filter(|content| *content == b"kept").count()),
        (6 + RECORD, 2)
    );
    assert!(before.keys().all(|name| !name.contains("part") || !after.contains_key(name)));
}

#[test]
fn of_two_runs_at_once_only_one_gets_the_folder() {
    let scratch = Scratch::new();
    let start = |seed| {
        scratch
            .command(BINARY, &format!("expand ten.toml --seed {seed} -q --format arrow -o lake/"))
            .stderr(std::process::Stdio::null())
            .spawn()
            .unwrap()
    };
    let outcomes = [start(1), start(2)].map(|mut child| child.wait().unwrap().success());
    assert!(outcomes[0] != outcomes[1] && scratch.files("lake").len() == 4 + RECORD);
}

/// Parts that were written by different versions must still belong together.
#[test]
fn the_names_of_parts_never_change() {
    let scratch = Scratch::new();
    for (flags, digest) in [
        ("", "044a5e7adea47e9d"),
        ("--symmetry orbits", "e153f5ab5695ed02"),
        ("--connected weak", "ef2b854b5fb74570"),
        ("--connected strong", "2f97f741bd63554a"),
    ] {
        scratch.ok(&format!(
            "expand q.toml --sizes 6 --seed 1 {flags} --format parquet --force -o lake/"
        ));
        assert!(
            scratch.path(&format!("lake/edges/part-00001-of-00001-{digest}.parquet")).exists(),
            "{flags}"
        );
    }
}

#[test]
fn arrows_is_the_stream_form_and_xgmml_edges_have_ids() {
    let scratch = Scratch::new();
    scratch.ok("expand q.toml --sizes 20 --seed 1 -o net.arrow -o net.ARROWS -o net.xgmml");
    let files = scratch.files(".");
    assert!(files["net.arrow"].starts_with(b"ARROW1"));
    assert!(
        files["net.ARROWS"].starts_with(&[0xFF; 4])
            && files["net.nodes.ARROWS"].starts_with(&[0xFF; 4])
    );
    scratch.write("earlier.arrows", &files["net.arrow"]);
    scratch.ok("quotient earlier.arrows").says("180 directed edges");
    let text = scratch.text("net.xgmml");
    let ids = text.split("<edge id=\"").skip(1).map(|rest| rest.split('"').next());
    assert_eq!(ids.collect::<std::collections::HashSet<_>>().len(), 180);
}
