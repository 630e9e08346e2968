//! Noisy networks: made, coloured and repaired.

use crate::support::Scratch;

fn with_noisy_network() -> Scratch {
    let scratch = Scratch::new();
    scratch.ok("expand q.toml --sizes 60 --noise 0.03 --seed 1 -o net.csv -o net.graphml");
    scratch
}

#[test]
fn the_quotient_behind_the_noise_is_found() {
    let scratch = with_noisy_network();
    scratch.ok("quotient net.csv").says("--approximate");
    scratch
        .ok("quotient net.csv --approximate -o found.toml")
        .says("an estimate: ")
        .says("bits fewer")
        .says("corrected for noise; an expansion has 540 edges")
        .says("5 searches found 3 clusters");
    assert_eq!(
        scratch.ok("expand found.toml --sizes 9 --seed 1").stdout,
        scratch.ok("expand q.toml --sizes 9 --seed 1").stdout
    );
    let report = scratch.ok("quotient net.graphml --approximate --json").json();
    let repair = scratch.ok("repair net.csv --approximate --json").json();
    assert_eq!((&report["clusters"], &report["balanced"]), (&3.into(), &false.into()));
    assert_eq!(
        report["edits"],
        repair["added"].as_u64().unwrap() + repair["removed"].as_u64().unwrap()
    );
    assert_eq!(
        scratch
            .ok("quotient net.csv --approximate --clusters 5 --json")
            .says("finds 3 clusters")
            .json()["clusters"],
        5
    );
    scratch.ok("expand --matrix 5 --sizes 200 --noise 1 --seed 1 -o random.csv");
    scratch.ok("quotient random.csv --approximate").says("1 cluster;").says("no structure");
}

/// The rows of a network whose degrees vary widely, with 600 edges among up to 120 named nodes.
fn skewed_rows() -> Vec<String> {
    let pairs = (1..120u64).flat_map(|high| (0..high).map(move |low| (low, high)));
    let mut pairs: Vec<_> = pairs.collect();
    let scattered =
        |low: u64, high: u64| (low * 120 + high).pow(2).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 44;
    pairs.sort_by_key(|&(low, high)| scattered(low, high) * (low + 2) * (high + 2));
    pairs[..600].iter().map(|(low, high)| format!("n{high},n{low}\n")).collect()
}

#[test]
fn without_a_fitting_noise_the_quotient_describes_the_network_in_any_order_of_rows() {
    let (scratch, mut rows) = (Scratch::new(), skewed_rows());
    scratch.write("net.csv", format!("source,target\n{}", rows.concat()));
    rows.reverse();
    scratch.write("back.csv", format!("source,target\n{}", rows.concat()));
    for direction in ["", "--undirected"] {
        let [report, back] = ["net", "back"].map(|name| {
            let line =
                format!("quotient {name}.csv {direction} --approximate -o {name}.toml --json");
            scratch.ok(&line).says("rounded means").json()
        });
        for key in ["clusters", "edits", "bits_saved", "counts", "expansion_edges", "restarts"] {
            assert_eq!(report[key], back[key], "{key} {direction}");
        }
        assert_eq!(
            (&report["counts"], &report["restarts"]["runs"]),
            (&"rounded".into(), &5.into())
        );
        let checked = scratch.ok(&format!("check net.toml {direction} --json")).json();
        assert_eq!(checked["edges"], report["expansion_edges"]);
        assert!(checked["edges"].as_u64().unwrap().abs_diff(600) <= 150, "{checked}");
    }
    for command in ["fibers", "repair --json", "rewire --seed 1"] {
        scratch.ok(&format!("{command} net.csv --approximate")).says("5 searches agree to");
    }
}

#[test]
fn counts_that_are_too_coarse_earn_a_warning() {
    let scratch = Scratch::new();
    scratch.write("net.csv", "source,target\na,b\nb,a\nc,a\nd,a\ne,a\na,c\na,d\n");
    let run = scratch.ok("quotient net.csv --approximate --clusters 1");
    run.says("warning: ").says("has 5 edges where the network has 7").says("--clusters");
}

#[test]
fn an_undirected_estimate_can_be_expanded() {
    let scratch = Scratch::new();
    scratch
        .ok("expand --matrix '0 2; 2 3' --sizes 80 --undirected --noise 0.15 --seed 2 -o net.csv");
    scratch.ok("quotient net.csv --approximate -o found.toml").says("at least");
    scratch.ok("expand found.toml --undirected").says("2 clusters");
}

#[test]
fn a_repaired_network_passes_verify() {
    let scratch = with_noisy_network();
    scratch.run("verify net.csv q.toml --sizes 60").exits(1);
    let report = scratch.ok("repair net.csv -o fixed.csv --json").json();
    assert_eq!((&report["clusters"], &report["edges"]), (&3.into(), &540.into()));
    scratch.ok("verify fixed.csv q.toml --sizes 60");
    assert_eq!(scratch.text("fixed.nodes.csv"), scratch.text("net.nodes.csv"));
    for (only, other) in [("add", "removed"), ("remove", "added")] {
        assert_eq!(
            scratch.ok(&format!("repair net.graphml --only {only} -o one.csv --json")).json()
                [other],
            0
        );
        assert_eq!(scratch.ok("repair one.csv --edits -").stdout.lines().count(), 1);
    }
}

#[test]
fn edits_are_listed_by_name_and_other_edges_keep_their_attributes() {
    let scratch = Scratch::new();
    scratch.write("net.csv", "source,target,note\nhub,a,first\nhub,b,second\na,b,odd\n");
    scratch.write("net.nodes.csv", "id,cluster\nhub,top\na,leaf\nb,leaf\nc,leaf\n");
    let run = scratch.ok("repair net.csv --keep-ids -o fixed.csv --edits -");
    assert_eq!(run.stdout, "Source,Target,Edit\na,b,remove\nhub,c,add\n");
    assert_eq!(
        scratch.text("fixed.csv"),
        "Source,Target,note\nhub,a,first\nhub,b,second\nhub,c,\n"
    );
    assert!(scratch.text("fixed.nodes.csv").ends_with("\nc,c,leaf\n"));
}

#[test]
fn what_cannot_work_is_refused_with_the_reason() {
    let scratch = with_noisy_network();
    scratch.write("bare.csv", "source,target\na,b\n");
    for (line, words) in [
        ("repair net.csv --undirected", "both its ends"),
        ("repair net.csv --weighted", "changing weights"),
        ("repair bare.csv", "--approximate"),
        ("repair net.csv --edits edits.graphml", "tables"),
        ("quotient net.csv --clusters 3", "--approximate"),
        ("quotient bare.csv --approximate --clusters 3", "too few"),
        ("quotient net.csv --approximate --sources distinct", "--sources"),
        ("expand q.toml --noise 1.5", "from 0 to 1"),
        ("expand q.toml --sizes 9 --noise 0.1 --connected weak", "--connected"),
        ("expand --matrix 3 --noise 0.1", "too dense"),
    ] {
        scratch.run(line).exits(2).says(words);
    }
}
