//! `models`, `stability` and `simulate`. The mathematics is tested in `crates/dynamics`.

use serde_json::Value;

use crate::support::{Run, Scratch};

/// Four logistic maps that all hear each other, whose exponent is ln 2 + ln|1 − 4 coupling|.
const FOUR_MAPS: &str = "--matrix 3 --sizes 4 --model logistic --seed 1";

fn exact_exponent(coupling: f64) -> f64 {
    (2.0 * (1.0 - 4.0 * coupling)).abs().ln()
}

#[track_caller]
fn assert_near(found: &Value, expected: f64, allowed: f64) {
    assert!((found.as_f64().unwrap() - expected).abs() < allowed, "{found}, not {expected}");
}

#[test]
fn a_printed_model_runs_as_the_built_in_one() {
    let scratch = Scratch::new();
    scratch.write("typed.toml", include_str!("../../docs/examples/typed.toml"));
    let listed = scratch.ok("models").stdout;
    assert_eq!(listed.lines().count(), 7);
    for name in listed.lines().filter_map(|line| line.split_whitespace().next()) {
        scratch.write("mine.toml", scratch.ok(&format!("models {name}")).stdout);
        let states = |model: &str| {
            let system = "--quotient typed.toml --time 3 --every 1 --seed 1 --format csv";
            scratch.ok(&format!("simulate {system} --model {model}")).stdout
        };
        assert_eq!(states("mine.toml"), states(name));
        assert_eq!(states(name).lines().count(), 1 + 4 * 10);
    }
}

#[test]
fn the_report_and_the_table_hold_the_exponent() {
    let scratch = Scratch::new();
    let line = format!("stability {FOUR_MAPS} --param coupling=0.2 --json -o table.csv");
    let cluster = &scratch.ok(&line).json()["runs"][0]["clusters"][0];
    assert_near(&cluster["exponent"], exact_exponent(0.2), 0.01);
    assert_eq!((&cluster["cluster"], &cluster["verdict"]), (&1.into(), &"stable".into()));
    let table = scratch.text("table.csv");
    let row = format!("1,1,4,1,{},{},stable", cluster["exponent"], cluster["error"]);
    assert_eq!(table, format!("seed,cluster,size,group,exponent,error,verdict\n{row}\n"));
    scratch.ok(&format!("stability {FOUR_MAPS} --param coupling=0.05")).says("unstable");
}

#[test]
fn a_sweep_finds_the_threshold_for_each_sample_on_any_threads() {
    let scratch = Scratch::new();
    let line = format!("stability {FOUR_MAPS} --sweep coupling=0:0.2:5 --samples 2 --json");
    let report = scratch.ok(&format!("{line} --threads 1 -o one.svg")).json();
    assert_eq!(report, scratch.ok(&format!("{line} --threads 3 -o three.svg")).json());
    assert_eq!(scratch.text("one.svg"), scratch.text("three.svg"));
    for (range, seed) in [(0, 1), (1, 2)] {
        assert_near(&report["stable_ranges"][range]["from"], 0.125, 0.002);
        assert_eq!(report["stable_ranges"][range]["seed"], seed);
    }
    assert_eq!(report["across_samples"][0]["stable_share"], 0.0);
    assert_eq!(report["across_samples"][4]["stable_share"], 1.0);
}

#[test]
fn a_huge_expansion_is_said_to_be_estimated() {
    let line = "stability --matrix 3 --sizes 1e12 --model logistic --time 50 --json";
    let report = Scratch::new().ok(line).says("an estimate").json();
    assert_eq!(report["nodes"], 1_000_000_000_000u64);
    assert_eq!(report["estimated"], true);
    assert_eq!(report["stand_in_sizes"][0], 1000);
}

#[test]
fn a_quotient_and_its_written_expansion_give_the_same() {
    let scratch = Scratch::new();
    let system = "--matrix '0 3 2; 2 0 1; 0 1 0' --sizes 6 --seed 4";
    scratch.ok(&format!("expand {system} -o net.graphml"));
    let runs = |system: &str| {
        let line = format!("stability {system} --model optoelectronic --time 500 --json");
        scratch.ok(&line).json()["runs"].clone()
    };
    assert_eq!(runs(system), runs("net.graphml --seed 4"));
}

#[test]
fn states_start_from_a_table_and_keep_the_names() {
    let scratch = Scratch::new();
    scratch.write("net.csv", "Source,Target\nsun,oak\nsun,elm\n");
    scratch.write("count.toml", "time = 'discrete'\n[equations]\nn = 'n + sum(n_j)'\n");
    scratch.write("start.csv", "node,n\nelm,10\nsun,1\noak,10\n");
    let line = "simulate net.csv --model count.toml --initial start.csv --time 2 --every 2";
    let run = scratch.ok(&format!("{line} -o states.csv --colored found.graphml --json"));
    assert_eq!(run.json()["found_clusters"], 2);
    let rows = "time,node,n\n0,sun,1\n0,oak,10\n0,elm,10\n2,sun,1\n2,oak,12\n2,elm,12\n";
    assert_eq!(scratch.text("states.csv").replace(".0", ""), rows);
    assert_eq!(scratch.load("found.graphml").clusters.unwrap().names.len(), 2);

    let again = line.replace("start.csv", "states.csv");
    scratch.ok(&format!("{again} -o -")).says("note: the node table has times").says("2,oak,14");

    scratch.write("start.csv", "node,n\nelm,10\nsun,1\noak,10\nelm,3\n");
    let conflict = "warning: rows of the node table differ in \"n\" of node \"elm\"";
    scratch.ok(line).says(conflict);
    scratch.ok("quotient net.csv --node-table start.csv --start n").says(conflict);

    scratch.write("start.csv", "node,n\nelm,10\nsun,1\n");
    scratch.run(line).exits(2).says("start.csv").says("no row for the node \"oak\"");
}

#[test]
fn nodes_whose_parameters_differ_are_in_different_clusters() {
    let scratch = Scratch::new();
    scratch.write("net.csv", "Source,Target\nsun,oak\nsun,elm\nsun,fir\n");
    scratch.write("nodes.csv", "Id,speed\nsun,1\noak,1.5\nelm,1.5\nfir,1.2\n");
    let line = "net.csv --node-table nodes.csv --model kuramoto --param omega=@speed --seed 1";
    let report = scratch.ok(&format!("stability {line} --json")).json();
    let clusters = &report["runs"][0]["clusters"];
    assert_eq!(clusters[1]["size"], 2);
    assert_eq!(clusters[2]["verdict"], "single");
    // Locked to the sun, sin φ = 0.5, and the exponent is −cos φ.
    assert_near(&clusters[1]["exponent"], -(0.75f64.sqrt()), 0.01);
    assert_eq!(
        scratch.ok(&format!("simulate {line} --time 60 --json")).json()["found_clusters"],
        3
    );
}

#[test]
fn mistakes_name_their_place_and_write_nothing() {
    let scratch = Scratch::new();
    scratch.write("typo.toml", "[parameters]\ncoupling = 1\n[equations]\nx = 'couplng * x'\n");
    for (flags, said) in [
        ("--model typo.toml", "line 4"),
        ("--model typo.toml", "coupling"),
        ("--model rosler", "rossler"),
        ("--model absent.toml", "absent.toml"),
        ("--model rossler --param copling=1", "coupling"),
        ("--model rossler --param a=1 --param a=2", "set twice"),
        ("--model rossler --param a=1,2", "2 values"),
        ("--model rossler --param a=@speed", "no attributes"),
        ("--model genes", "error: there is no edge type"),
        ("--model rossler --time -1", "time"),
        ("--model logistic --step 0.1", "step"),
    ] {
        for job in ["stability", "simulate"] {
            let run = scratch
                .run(&format!("{job} --matrix 3 --sizes 4 {flags} -o out.csv"))
                .exits(2)
                .says(said);
            assert!(!run.stderr.contains("out.csv"), "{}", run.stderr);
            assert!(!scratch.path("out.csv").exists());
        }
    }
}

#[test]
fn a_simulation_that_cannot_fit_is_refused() {
    let line = "simulate --matrix 3 --sizes 1e8 --model rossler --memory 1e9";
    Scratch::new().run(line).exits(2).says("needs about");
}

/// Two nodes that hear each other, under one equation.
fn pair(scratch: &Scratch, job: &str, equation: &str, flags: &str) -> Run {
    scratch.write("model.toml", format!("[equations]\nx = '{equation}'\n"));
    scratch.ok(&format!("{job} --matrix 1 --sizes 2 --model model.toml --seed 1 --json {flags}"))
}

#[test]
fn steps_do_not_jump_over_a_pulse() {
    let kicked = "sum(x_j - x) * (0.01 - 4 * exp(-4000 * cos(pi * t / 50)^2))";
    let report = pair(&Scratch::new(), "stability", kicked, "").says("depends on t").json();
    // The pulse's mean is 1 / √(4000 π).
    let exact = 8.0 / (4000.0 * std::f64::consts::PI).sqrt() - 0.02;
    assert_near(&report["runs"][0]["exponent"], exact, 0.002);
}

#[test]
fn neither_drifting_nor_tiny_states_pass_for_synchrony() {
    let scratch = Scratch::new();
    scratch.write("wells.csv", "node,x\n1,1e-6\n2,-1e-6\n");
    for (equation, flags) in
        [("100", "--initial random"), ("x * (1 - (x / 1e-6)^2)", "--initial wells.csv --time 50")]
    {
        let report = pair(&scratch, "simulate", equation, flags).json();
        assert_eq!(report["clusters"][0]["synchronized"], false, "{equation}");
        assert_eq!(report["found_clusters"], 2, "{equation}");
    }
    let report = pair(&scratch, "simulate", "-x", "--initial random").json();
    assert_eq!(report["clusters"][0]["synchronized"], true);
}

#[test]
fn a_kink_at_synchrony_gets_a_warning() {
    let scratch = Scratch::new();
    pair(&scratch, "stability", "sum(max(x - x_j, 0)) - x / 2", "").says("on a kink");
    assert!(!pair(&scratch, "stability", "sum(max(x_j, 0)) - 2 * x", "").stderr.contains("kink"));
}
