//! Which columns are the ends, and whether that is a guess.

use super::{first_edge, read, read_with};
use crate::support::{Scratch, assert_refused};

/// A header and 40 rows, each made from its number and from two nodes among 13.
fn table(header: &str, row: impl Fn(usize, usize, usize) -> String) -> String {
    let rows = (0..40)
        .map(|index| row(index, (5 * index + 2) % 13, (index * index + index / 3 + 7) % 13) + "\n");
    format!("{header}\n{}", rows.collect::<String>()).trim_start().into()
}

#[test]
fn good_evidence_earns_neither_note_nor_warning() {
    for (text, edge) in [
        (table("TF,Gene,paper", |row, a, b| format!("t{a},g{b},p{row}")), "t2>g7"),
        (table("line,bus0,bus1", |row, a, b| format!("{row},{a},{b}")), "2>7"),
        (
            table("key,year,u,v", |row, a, b| format!("{},{},{a},{b}", 100 + row, 1990 + row % 9)),
            "2>7",
        ),
        (table("level,bus0,bus1", |row, a, b| format!("{},{a},{b}.0", row % 5)), "2>7"),
        (table("record,regulator,gene", |row, a, b| format!("r{row},t{a},g{b}")), "t2>g7"),
        (table("", |row, a, b| format!("{a} {b} {}", 1_500_000_000 + row)), "2>7"),
        (table("", |_, a, b| format!("{a} {}", 100 + b)), "2>107"),
        (table("", |row, a, b| format!("{a} {} {}", 100 + b, row % 4)), "2>107"),
        (table("", |_, a, b| format!("{a},n{a},{b},n{b}")), "2>7"),
    ] {
        let loaded = read(&text);
        assert_eq!(first_edge(&loaded), edge, "{text}");
        assert!(!loaded.read.guessed && loaded.warnings.is_empty(), "{text}");
        assert!(!loaded.notes.concat().contains("_column`"), "{:?}", loaded.notes);
        assert!(!loaded.notes.concat().contains("`header"), "{:?}", loaded.notes);
    }
}

#[test]
fn position_alone_is_a_guess_until_flags_settle_it() {
    let scratch = Scratch::new();
    for text in [
        table("plant,insect,site,visits", |row, a, b| format!("p{a},i{b},s{},1", row % 9)),
        table("", |row, a, b| format!("{a} {} {}", 100 + b, 500 + row % 11)),
        table("", |row, a, b| format!("{row} {} {}", 3 * a + row % 3, 3 * b + row / 2 % 3)),
    ] {
        scratch.write("net.txt", &text);
        let run = scratch
            .ok("quotient net.txt --json --quiet")
            .says("warning: it is a guess")
            .says("column 3");
        assert_eq!(run.json()["read"]["guessed"], true, "{text}");
        let run = scratch.ok("quotient net.txt --json --source-column 1 --target-column 2");
        assert_eq!(run.json()["read"]["guessed"], false, "{text}");
        assert!(!run.stderr.contains("guess"));
    }
    scratch.write("quotient.csv", "one,other,place,count\na,x,p,1\nb,y,q,2\n");
    scratch.ok("check quotient.csv --input-format csv").says("warning: it is a guess");
}

#[test]
fn a_better_pair_is_taken_or_offered() {
    let games = table("date,league,home,away", |row, a, b| {
        format!("2020-05-{},L{},t{a},t{b}", 10 + row % 9, row % 5)
    });
    assert_eq!(first_edge(&read(games)), "t2>t7");
    let flags = table("plant,insect,y1,y2,n", |row, a, _| {
        format!("p{a},i{row},{},{},1", row % 2, row / 2 % 2)
    });
    assert_eq!(first_edge(&read(flags)), "p2>i0");
    // These columns only say where each end lives.
    let homes = table("drug,protein,home,away,n", |_, a, b| {
        format!("d{a},p{b},c{},c{},1", a % 4, (b + 1) % 4)
    });
    assert_eq!(first_edge(&read(homes)), "d2>p7");
    let routes = table("", |row, a, b| format!("c{},{},a{a},a{b}", row % 9, 50 + row % 9));
    assert_refused("quotient", &[("routes.dat", &routes, "--source-column 3 --target-column 4")]);
}

#[test]
fn one_named_end_finds_its_partner() {
    let text =
        table("key,note,here,there,n", |row, a, b| format!("k{row},x{},a{a},a{b},1", row % 7));
    let loaded = read_with(&text, |reading| reading.source_column = Some("there".into()));
    assert_eq!((first_edge(&loaded).as_str(), loaded.read.guessed), ("a7>a2", false));
    let loaded = read_with(&text, |reading| reading.target_column = Some("key".into()));
    assert!(loaded.read.guessed);
}

#[test]
fn a_column_that_a_flag_makes_the_type_is_no_end() {
    let text = table("", |row, a, b| format!("a{a}\tr{}\tb{b}", row % 5));
    let loaded = read_with(text, |reading| reading.edge_type = Some("2".into()));
    assert_eq!((first_edge(&loaded).as_str(), loaded.read.guessed), ("a2>b7", false));
}

#[test]
fn the_first_edge_is_that_of_the_file_as_it_was_read() {
    // The first line could be counts, and `#a` a comment, so both are loaded last.
    assert_eq!(first_edge(&read("1 2\n1 3\n3 2\n")), "1>2");
    assert_eq!(first_edge(&read("Source,Target\n#a,b\nb,#c\n#c,#a\n")), "#a>b");
    assert_eq!(
        first_edge(&read_with("from,to\nb,a\na,c\n", |reading| reading.transpose = true)),
        "a>b"
    );
    assert_eq!(
        first_edge(&read("Source,Target,SourceName,TargetName\n7,8,crp,lacZ\n")),
        "crp>lacZ"
    );
    assert_eq!(read("digraph { a }").read.first_edge, None);
}

#[test]
fn ragged_rows_get_only_advice_that_fits() {
    let scratch = Scratch::new();
    let advice = |text: &str| {
        scratch.write("net.txt", text);
        let said = scratch.run("quotient net.txt --input-format csv").exits(2).stderr;
        ["adjlist", "--source-column"].map(|flag| said.contains(flag))
    };
    assert_eq!(advice("a b c\nb c\nc a\nd a\n"), [true, false]);
    assert_eq!(advice("1 2 tag\n2 3 tag\n3 1 tag more\n1 3 tag\n"), [false, true]);
    assert_eq!(advice("Rome Paris\nParis Rome\nNew York Rome\nOslo Rome\n"), [false, false]);
    assert_eq!(advice("source,target\na,b\nb,c,a\n"), [false, false]);
}

#[test]
fn a_delimiter_within_cells_loses_to_one_that_cuts_all_rows() {
    for text in [
        table("", |_, a, b| format!("n{a}#n{b}#LINE(1 2,3 4)")),
        table("", |_, a, b| format!("n{a},n{b},\"SRID=1;POINT\"")),
        table("Lines\nof 2020\nfrom#to#shape", |_, a, b| format!("n{a}#n{b}#LINE(1 2,3 4)")),
        table("from^to^name", |_, a, b| format!("n{a}^n{b}^Smith, J")),
    ] {
        assert_eq!(first_edge(&read(&text)), "n2>n7", "{text}");
    }
    assert_eq!(first_edge(&read("Edges, 2020\na;b;0,5\nb;c;1,5\nc;a;2,5\n")), "a>b");
}

#[test]
fn ids_that_are_cut_in_two_are_a_guess() {
    let loaded = read("(a,1);(b,2)\n(b,2);(c,3)\n");
    assert!(!loaded.read.guessed);
    let loaded = read("x(a,b)\nx(b,c)\ny(c,a)\n");
    assert!(loaded.read.guessed && loaded.warnings[0].contains("cut in two"));
}

#[test]
fn a_row_that_starts_with_an_error_is_no_comment() {
    let loaded = read("key,from,to\n1,a,b\n#N/A,b,c\n#3,c,d\n4,c,a\n");
    assert_eq!(loaded.graph.edge_count(), 3);
    assert!(loaded.notes[0].contains("line 4"));
}

#[test]
fn a_line_of_title_makes_no_adjacency_list() {
    let rows = table("name,bus0,bus1,shape\n-,,,", |row, a, b| format!("{row},{a},{b},LINE{row}"));
    assert_refused("quotient", &[("net.csv", &rows, "line 2")]);
}
