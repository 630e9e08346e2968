//! Options that must be obeyed together with others.

use std::io::Read;
use std::process::Stdio;

use crate::support::{BINARY, Scratch};

fn rows(table: &str) -> Vec<Vec<&str>> {
    table.lines().skip(1).map(|row| row.split(',').collect()).collect()
}

/// Plants and bees, with edges both ways.
fn two_mode() -> Scratch {
    let scratch = Scratch::new();
    let edges =
        (0..40).map(|at| format!("p{},b{}\nb{},p{}\n", at / 2, at % 20, at / 2, at * 7 % 20));
    scratch.write("net.csv", format!("Source,Target\n{}", edges.collect::<String>()));
    let nodes: String = (0..20).map(|at| format!("p{at},plant\nb{at},bee\n")).collect();
    scratch.write("net.nodes.csv", format!("ID,side\n{nodes}"));
    scratch
}

#[test]
fn a_two_mode_network_stays_one_when_only_degrees_are_kept() {
    let scratch = two_mode();
    for flags in ["", "--undirected", "--direction out", "--direction both"] {
        let line =
            format!("rewire net.csv --keep degrees --start side --keep-ids --seed 1 {flags}");
        let run = scratch.ok(&line);
        assert!(rows(&run.stdout).iter().all(|row| row[0][..1] != row[1][..1]), "{flags}");
        assert!(!run.stderr.contains("\n0.0% of the edges moved"), "{flags}");
    }
    let mixed = scratch.ok("rewire net.csv --keep degrees --keep-ids --seed 1").stdout;
    assert!(rows(&mixed).iter().any(|row| row[0][..1] == row[1][..1]));
}

#[test]
fn the_null_model_keeps_the_starting_colors_too() {
    // Every node has two inputs from the other side, so the two sides are the fibers.
    let report = two_mode().ok("fibers net.csv --start side --null 20 --seed 1 --json").json();
    assert_eq!((&report["null"]["mean"], &report["null"]["sd"]), (&2.0.into(), &0.0.into()));
}

#[test]
fn an_undirected_null_model_has_blocks_whatever_the_direction() {
    let scratch = two_mode();
    let line = "fibers net.csv --undirected --null 5 --seed 1 --json";
    let turned = scratch.ok(&format!("{line} --direction out")).says("--direction has no effect");
    assert!(turned.json()["null"]["blocks"][0].is_object());
    assert_eq!(turned.json(), scratch.ok(line).json());
}

#[test]
fn attributes_stay_with_the_source_where_outputs_count() {
    let scratch = Scratch::new();
    let edges = (0..30).map(|at| format!("s{0},t{1},{2},s{0}/{2}\n", at / 3, at % 11, at % 2));
    scratch.write(
        "net.csv",
        format!("Source,Target,kind,who\n{}s0,s0,0,s0/0\n", edges.collect::<String>()),
    );
    for flags in ["--depth 0", "--keep degrees"] {
        let line = format!("rewire net.csv --keep-ids --seed 2 {flags}");
        let outward = scratch.ok(&format!("{line} --direction out")).stdout;
        assert!(rows(&outward).iter().all(|row| row[3] == format!("{}/{}", row[0], row[2])));
        // The seed's edges are those that it always gave.
        let inward = scratch.ok(&line).stdout;
        let edges = |table| Vec::from_iter(rows(table).iter().map(|row| row[..3].join(",")));
        assert_eq!(edges(&outward), edges(&inward));
    }
}

#[test]
fn codes_that_are_one_number_earn_a_warning() {
    let scratch = Scratch::new();
    scratch.write("net.csv", "Source,Target,part\nr,a,1.1\nr,b,1.10\n");
    scratch.write("net.nodes.csv", "ID,section,count\nr,1.2,1\na,1.1,2\nb,1.10,2.0\n");
    scratch.ok("quotient net.csv --start section").says("\"1.1\" and \"1.10\" in \"section\"");
    scratch.ok("quotient net.csv --edge-type part").says("\"1.1\" and \"1.10\" are one number");
    assert!(!scratch.ok("quotient net.csv --start count").stderr.contains("warning"));
}

#[test]
fn several_columns_start_nodes_apart() {
    let scratch = Scratch::new();
    scratch.write("net.csv", "Source,Target\nr,a\nr,b\nr,c\nr,d\n");
    scratch.write("net.nodes.csv", "ID,x,y\nr,0,0\na,0,0\nb,0,1\nc,1,0\nd,1,0\n");
    assert_eq!(scratch.ok("quotient net.csv --start x --json").json()["clusters"], 3);
    assert_eq!(scratch.ok("quotient net.csv --start x --start y --json").json()["clusters"], 4);
}

#[test]
fn rows_turns_only_matrices() {
    let scratch = Scratch::new();
    scratch.write("list.csv", "Source,Target\n1,2\n");
    scratch.write("matrix.txt", "0 1 0 0\n0 0 0 0\n0 0 0 0\n0 0 0 0\n");
    scratch.ok("quotient list.csv --colored own.mtx --set mtx.rows=senders");
    for (line, edge) in [
        ("list.csv --rows senders", "1,2"),
        ("matrix.txt", "2,1"),
        ("matrix.txt --rows senders", "1,2"),
        ("matrix.txt --rows senders --transpose", "2,1"),
        ("own.mtx --rows senders", "1,2"),
        ("own.mtx --rows receivers", "2,1"),
    ] {
        let run = scratch.ok(&format!("quotient {line} --colored -"));
        assert_eq!(rows(&run.stdout)[0][..2].join(","), edge, "{line}");
        assert_eq!(run.stderr.contains("--rows has no effect"), line.starts_with("list"), "{line}");
    }
    assert_eq!(
        scratch.ok("expand --matrix '0 2; 1 0' --rows senders --seed 1").stdout,
        scratch.ok("expand --matrix '0 1; 2 0' --seed 1").stdout
    );
}

#[test]
fn a_closed_pipe_costs_no_other_output() {
    let scratch = Scratch::new();
    let edges: String = (2..30_000).map(|node| format!("0,{node}\n")).collect();
    scratch.write("net.csv", format!("Source,Target\n{edges}"));
    let nodes: String = (0..30_000).map(|node| format!("{node},{}\n", node.min(1))).collect();
    scratch.write("net.nodes.csv", format!("ID,cluster\n{nodes}"));
    for (line, file) in [
        ("repair net.csv -o - --edits edits.csv", "edits.csv"),
        ("quotient net.csv --colored - -o quotient.toml", "quotient.toml"),
    ] {
        let mut command = scratch.command(BINARY, line);
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        assert!(child.wait().unwrap().success() && scratch.path(file).exists(), "{line}");
    }
    assert_eq!(scratch.text("edits.csv"), "Source,Target,Edit\n0,1,add\n");
}

#[test]
fn a_format_that_knows_only_networks_still_gets_tables() {
    use std::io::Write;

    use fiberlift::api::{self, Context, Fibers, Repair};
    use fiberlift_io::{Exporter, Feature, Format, Job, Result, Shape, Table, Template};

    struct Older;
    impl Exporter for Older {
        fn write(&self, job: &Job, out: &mut (dyn Write + Send)) -> Result<()> {
            let slots: Vec<_> =
                job.fields(job.table(), &[], &[]).iter().map(|own| own.slot()).collect();
            let template = Template::new(slots.join(" ") + "\n", |text| text.into());
            match job.table() {
                Table::Nodes => job.write_nodes(&template, out),
                Table::Edges => job.write_edges(&template, out),
            }
        }
    }
    let format = Format::new("older", &["older"], "").shaped(Shape::Tables).writes(Older);
    let mut registry = fiberlift::registry();
    registry.register(format.holding(&[Feature::Attributes, Feature::Ids]));
    let scratch = Scratch::new();
    scratch.write("net.csv", "Source,Target\nsun,oak\nsun,elm\n");
    scratch.write("net.nodes.csv", "ID,cluster\nsun,light\noak,tree\nelm,tree\nfir,tree\n");

    let mut request = Fibers::new(&*scratch.path("net.csv"));
    request.output.paths.push(scratch.path("fibers.older"));
    api::fibers(request, &Context::new(&registry)).unwrap();
    assert_eq!(scratch.text("fibers.older"), "1 2 sun;fir  0 0\n2 2 oak;elm sun 0 1\n");
    let mut request = Repair::new(&*scratch.path("net.csv"));
    request.edits = Some(scratch.path("edits.older"));
    api::repair(request, &Context::new(&registry)).unwrap();
    assert_eq!(scratch.text("edits.older"), "sun fir add\n");
}
