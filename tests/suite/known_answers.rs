//! Digests and invented quotients are the same in every later release. Add to these; change none.

use serde_json::json;

use crate::support::Scratch;

const EDGES: &str = "Source,Target,Effect,Weight\na,b,+,0.1\na,c,+,0.1\nb,d,-,2\nc,e,+,0.3\n\
                     f,e,+,-1.5\nd,a,+,0.25\ne,g,-,1e-7\ng,g,+,3\ng,h,+,1\n";
const NODES: &str = "id,side,level\na,left,1\nb,right,2.50\nc,right,2.50\nd,left,10\ne,left,9\n\
                     f,é,1\ng,left,1\nh,left,1\n";

fn example() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("net.csv", EDGES);
    scratch.write("nodes.csv", NODES);
    scratch
}

#[test]
fn a_quotient_keeps_its_digest() {
    let scratch = example();
    for (options, digest) in [
        ("", "754dcc52cf1af062861d11eff1775ed1"),
        ("--undirected", "1c5175c33b0c8415e723f260eb65a7e8"),
        ("--edge-type Effect", "d6f1a254c40a84c422c94436a51ae40e"),
        ("--start side", "c719c25f0cec2bca0da3c040ca02c284"),
        ("--start level --start side", "79662a58ca0e1ad593eaa5049f24bd0e"),
        ("--depth 0", "60daa3a5f7dbfa200f8c82840ecf5b42"),
        ("--depth 1", "95b05841a6cbd26c88b84d427b5abebf"),
        ("--depth 2 --start side", "debba700c47c55ea8228122152522ddd"),
        ("--weighted", "779468a73cd381b4187cdf76eaa06833"),
        ("--weighted --edge-type Effect", "2e0dcf0d739bd5e6729f5725b2668543"),
        ("--direction out", "cbba4cb1ba1db2967dcc14e70d08005b"),
        ("--direction both", "c79c409086447de12ba22fad77e81249"),
        ("--laplacian", "d93dea04051ac941188b26ec5af729a8"),
    ] {
        for numbering in ["", "--canonical"] {
            let line = format!("quotient net.csv --node-table nodes.csv {options} {numbering}");
            assert_eq!(scratch.ok(&format!("{line} --json")).json()["digest"], digest, "{line}");
        }
    }
}

#[test]
fn a_quotient_keeps_its_canonical_order() {
    let found = example().ok("quotient net.csv --canonical --format json -o -").json();
    let matrix = json!([
        [0, 0, 0, 0, 0],
        [0, 0, 0, 1, 0],
        [0, 0, 1, 0, 0],
        [0, 0, 0, 1, 1],
        [1, 0, 1, 0, 0]
    ]);
    assert_eq!((&found["matrix"], &found["sizes"]), (&matrix, &json!([1, 1, 4, 1, 1])));
}

#[test]
fn a_seed_keeps_its_invented_quotient() {
    let scratch = Scratch::new();
    for (options, matrix, size) in [
        (
            "--clusters 4 --in-degree 3 --seed 1",
            json!([[0, 0, 3, 1], [0, 0, 0, 0], [0, 1, 1, 0], [1, 2, 1, 2]]),
            3,
        ),
        (
            "--clusters 3 --in-degree 1.4 --connected strong --seed 7",
            json!([[1, 1, 0], [0, 0, 1], [1, 0, 0]]),
            2,
        ),
        (
            "--clusters 4 --in-degree 3 --undirected --connected weak --seed 1",
            json!([[0, 1, 1, 2], [1, 0, 1, 0], [1, 1, 2, 0], [2, 0, 0, 0]]),
            4,
        ),
        (
            "--clusters 4 --in-degree 1.25 --undirected --seed 7",
            json!([[1, 0, 1, 0], [0, 0, 1, 0], [1, 1, 0, 0], [0, 0, 0, 0]]),
            2,
        ),
        ("--clusters 2 --in-degree 2 --seed 18446744073709551615", json!([[0, 3], [1, 0]]), 3),
    ] {
        let found = scratch.ok(&format!("invent {options} --format json")).json();
        assert_eq!((&found["matrix"], &found["sizes"][0]), (&matrix, &json!(size)), "{options}");
    }
    scratch.ok("invent --clusters 500 --in-degree 4 --seed 7 -o large.toml");
    scratch.ok("expand large.toml --seed 1 -o large.graphml");
    let found = scratch.ok("quotient large.graphml --json").json();
    assert_eq!(found["digest"], "580a50a7c9d68918be5b522d68579039");
}
