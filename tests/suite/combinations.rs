//! The rules for combining options, which stand once in the library.

use fiberlift::api::{self, Context, Expand, Notice, QuotientInput};
use fiberlift_io::spell_options;

use crate::support::{Scratch, in_checkout};

/// The Python tests run each row of that table, through the command and through the package.
#[test]
fn the_manual_shows_every_rule() {
    let as_flag = |name: &str, value: Option<&str>| {
        let value = value.map(|value| format!(" {value}")).unwrap_or_default();
        Some(format!("`--{}{value}`", name.replace('_', "-")))
    };
    let rows: Vec<String> = api::options::manual_rows()
        .iter()
        .map(|row| spell_options(&format!("| {} |\n", row.join(" | ")), as_flag))
        .collect();
    let page = std::fs::read_to_string(in_checkout("docs/options.md")).unwrap();
    let shown = page.split_once("| Why |\n|---|---|---|---|\n").unwrap().1;
    assert!(shown == rows.concat(), "the table should be:\n{}", rows.concat());
}

#[test]
fn requests_are_refused_before_any_work() {
    for (line, message) in [
        ("expand none.toml --undirected --weights random", "does not combine with --undirected"),
        ("expand none.toml --noise 2", "is a probability"),
        ("expand none.toml -o net.toml", "holds a quotient"),
        ("expand none.toml --table nodes -o net.gexf", "need a format of tables"),
        ("quotient none.csv --weighted --tolerance 3", "below 1"),
        ("quotient none.csv --colored net.toml", "holds a quotient"),
        ("quotient none.csv --where Weight", "is no condition"),
        ("verify none.csv none.toml --tolerance 0.1", "needs --weighted"),
        ("tree none.csv a --clusters 2", "needs --approximate"),
    ] {
        Scratch::new().run(line).exits(2).says(message);
    }
}

#[test]
fn options_of_outputs_that_have_no_effect_are_reported() {
    let scratch = Scratch::new();
    scratch.ok("expand q.toml --force -o net.csv").says("--force has no effect");
    scratch.ok("expand q.toml --format dot -o a.csv -o a.gexf").says("--format has no effect");
    scratch.ok("quotient net.csv --format json").says("--format has no effect");
    assert!(!scratch.ok("expand q.toml --force --format parquet -o lake/").stderr.contains("warn"));
}

#[test]
fn the_library_still_accepts_contradictions_with_a_warning() {
    let mut request = Expand::new(QuotientInput::Matrix("1".into()));
    request.sizes.given = Some(vec![7]);
    request.sizes.minimal = true;
    let mut context = Context::default();
    let report = api::expand(request.clone(), &context).unwrap();
    assert_eq!(report.sizes, [7]);
    assert!(matches!(&report.notices[..], [Notice::Warning(text)] if text.contains("`minimal`")));
    context.is_strict = true;
    assert!(api::expand(request, &context).is_err());
}

#[test]
fn a_url_is_no_path() {
    let scratch = Scratch::new();
    let before = scratch.files(".");
    scratch.run("expand q.toml -o file:///tmp/net.csv").exits(2).says("without file://");
    for url in ["s3://bucket/lake/", "https://example.org/net.csv", "dbfs:/lake/net.parquet"] {
        scratch.run(&format!("expand q.toml -o {url}")).exits(2).says("this is a URL");
        scratch.run(&format!("quotient {url}")).exits(2).says("this is a URL");
    }
    assert!(scratch.files(".") == before);
    scratch.ok("expand q.toml -o ./s3:/net.csv -o 12:30.csv");
}
