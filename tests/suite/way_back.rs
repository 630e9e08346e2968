//! `quotient`, `verify` and `tree`.

use serde_json::json;

use crate::support::Scratch;

#[test]
fn a_round_trip_returns_the_users_matrix() {
    let scratch = Scratch::new();
    let outputs = [
        "net.csv",
        "net.tsv.gz",
        "net.graphml.zst",
        "net.gexf",
        "net.dot",
        "net.mtx",
        "net.parquet",
        "net.arrow",
        "lake/",
    ];
    scratch.ok(&format!(
        "expand q.toml --sizes 4,5,6 --seed 1 --format parquet -o {}",
        outputs.join(" -o ")
    ));
    for file in outputs {
        let mut runs = vec![scratch.ok(&format!("quotient {file} --format json -o -"))];
        runs.extend(
            (file != "lake/")
                .then(|| scratch.piped(file, "quotient - --format json -o -").exits(0)),
        );
        for run in runs {
            assert_eq!(
                run.json(),
                json!({"version": 1, "matrix": [[0, 3, 2], [2, 0, 1], [0, 1, 0]], "sizes": [4, 5, 6]}),
                "{file}"
            );
        }
    }
    let read = json!({"format": "parquet", "source_column": "src", "target_column": "dst", "skipped_lines": 0, "first_edge": ["5", "1"], "guessed": false});
    let summary = json!({"nodes": 15, "edges": 41, "directed": true, "clusters": 3, "nontrivial_clusters": 3, "nodes_in_nontrivial_clusters": 15, "balanced": true, "has_quotient": true, "digest": "4142091b553e52dd1f5f505be1a73178", "read": read});
    assert_eq!(scratch.ok("quotient lake --json").json(), summary);
}

#[test]
fn the_rules_for_sources_differ() {
    let scratch = Scratch::new();
    scratch.write("net.csv", "source,target\na,x\nb,y\nc,c\nc,z\nd,d\nd,w\n");
    for (rule, clusters) in [("merged", 3), ("distinct", 5), ("autonomous", 6)] {
        assert_eq!(
            scratch.ok(&format!("quotient net.csv --sources {rule} --json")).json()["clusters"],
            clusters
        );
    }
}

#[test]
fn a_real_quotient_may_need_to_grow() {
    let scratch = Scratch::new();
    scratch.write("net.dot", "digraph { a -> a; a -> b; a -> b }");
    scratch.ok("quotient net.dot -o found.toml").says("--grow");
    scratch.run("expand found.toml").exits(1);
    scratch.ok("expand found.toml --grow -o grown.csv");
    scratch.ok("verify grown.csv found.toml --grow");
    scratch.run("verify net.dot found.toml").exits(1).says("an edge from itself");
}

#[test]
fn verify_names_the_node_and_its_inputs() {
    let scratch = Scratch::new();
    scratch.ok("expand q.toml --sizes 10 --seed 1 -o net.csv");
    let edges = scratch.text("net.csv");
    let (kept, _) = edges.trim_end().rsplit_once('\n').unwrap();
    for name in ["net.csv", "bare.csv"] {
        scratch.write(name, format!("{kept}\n1,30\n"));
        scratch
            .run(&format!("verify {name} q.toml --sizes 10"))
            .exits(1)
            .says("node 30")
            .says("1 from cluster 1")
            .says("1 from cluster 2");
        let found = scratch.run(&format!("verify {name} q.toml --sizes 10 --json")).exits(1).json();
        assert_eq!((&found["valid"], &found["node"]), (&json!(false), &json!("30")));
    }
    scratch.run("verify net.csv q.toml").exits(1).says("30 nodes").says("--sizes");
}

#[test]
fn verify_says_when_the_question_is_open() {
    let scratch = Scratch::new();
    scratch.write("ring.csv", "source,target\n1,2\n2,3\n3,4\n4,1\n");
    scratch
        .run("verify ring.csv --matrix '0 1; 1 0' --sizes 2")
        .exits(1)
        .says("open: ")
        .says("not minimal");
    scratch.write("ring.nodes.csv", "id,cluster\n1,1\n2,2\n3,1\n4,2\n");
    scratch.ok("verify ring.csv --matrix '0 1; 1 0' --sizes 2");
    scratch.write("ring.nodes.csv", "id,cluster\n1,1\n2,2\n3,1\n4,7\n");
    scratch
        .run("verify ring.csv --matrix '0 1; 1 0' --sizes 2")
        .exits(1)
        .says("node 4 is in cluster \"7\"");
}

#[test]
fn trees_are_shown_compared_and_bounded() {
    let scratch = Scratch::new();
    scratch.write("net.csv", "source,target,kind\na,b,+\nb,c,+\nb,d,+\nc,e,+\ne,e,-\n");
    let tree = scratch.ok("tree net.csv e --depth 2").stdout;
    assert_eq!(
        tree,
        "e (cluster 4)\n├─ [+] c (cluster 3)\n│  └─ [+] b (cluster 2)\n└─ [-] e (cluster 4)\n   ├─ [+] c (cluster 3)\n   └─ [-] e (cluster 4)\n"
    );
    scratch.ok("tree net.csv c d").says("are isomorphic");
    scratch.run("tree net.csv b c").exits(1).says("first differ at level 3");
    scratch.run("tree net.csv nobody").exits(2).says("there is no node \"nobody\"");
    assert!(
        scratch.ok("tree net.csv e --depth 1000000000").says("more parent").stdout.lines().count()
            < 130
    );
    scratch.ok("tree net.csv e -o tree.dot");
    assert!(scratch.text("tree.dot").contains("label=\"a\" cluster=\"1\""));
}
