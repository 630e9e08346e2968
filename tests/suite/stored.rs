//! Files that a release wrote must open whole in every later one. Never rewrite `tests/stored`.

use std::fs;

use fiberlift_io::{Input, Reading};

use crate::support::{Scratch, in_checkout, sketch};

#[test]
fn files_of_format_version_1_open() {
    let (registry, scratch, mut opened) = (fiberlift::registry(), Scratch::new(), 0);
    for path in
        fs::read_dir(in_checkout("tests/stored/v1")).unwrap().map(|entry| entry.unwrap().path())
    {
        let name = path.file_name().unwrap().to_str().unwrap();
        let is_typed = !name.ends_with(".mtx") && !name.ends_with(".txt");
        if name.starts_with("network") && !name.contains(".nodes.") {
            let loaded = scratch.load(path.to_str().unwrap());
            let expected = "=a b \"é\" c d | =a>b \"é\":+ =a>c:+ b \"é\">d:- c>d:-";
            assert_eq!(
                sketch(&loaded),
                if is_typed {
                    expected.into()
                } else {
                    expected.replace(":+", "").replace(":-", "")
                },
                "{name}"
            );
            assert_eq!(loaded.clusters.unwrap().of_node, [0, 1, 1, 2], "{name}");
        } else if !name.contains(".nodes.") {
            let loaded = registry.read_quotient(Input::Path(&path), &Reading::default()).unwrap();
            let quotient = &loaded.quotient;
            let links: Vec<_> = quotient
                .links()
                .map(|link| (link.from, link.to, link.count, quotient.edge_type(link.kind)))
                .collect();
            let [plus, minus] = if is_typed { ["+", "-"] } else { [""; 2] };
            assert_eq!(
                (links, loaded.sizes),
                (vec![(0, 1, 1, plus), (1, 2, 2, minus)], Some(vec![1, 2, 1])),
                "{name}"
            );
        }
        opened += 1;
    }
    assert_eq!(opened, 21);
}

/// Format version 1 with the keys, columns and formats that were added to it.
#[test]
fn files_with_later_additions_open() {
    let (scratch, mut opened) = (Scratch::new(), 0);
    for entry in fs::read_dir(in_checkout("tests/stored/v1.1")).unwrap() {
        let path = entry.unwrap().path();
        let (name, path) = (path.file_name().unwrap().to_str().unwrap(), path.display());
        match name.split('.').collect::<Vec<_>>()[..] {
            [_, "nodes", _] => continue,
            ["undirected", _] => {
                let report = scratch
                    .ok(&format!("check '{path}' --json"))
                    .says("that of an undirected network")
                    .json();
                assert_eq!(
                    (&report["sizes"], &report["edges"]),
                    (&[1, 2].into(), &4.into()),
                    "{name}"
                );
            }
            ["attributes", _] => {
                scratch.ok(&format!("quotient '{path}' --keep-ids --colored out.csv"));
                let (nodes, edges) = (scratch.text("out.nodes.csv"), scratch.text("out.csv"));
                assert!(
                    nodes.contains("\nb,Bee,2,") && nodes.contains(",41") && nodes.contains(",age"),
                    "{name}: {nodes}"
                );
                assert!(
                    edges.contains("\na,b,") && edges.contains(",0.25") && edges.contains(",score"),
                    "{name}: {edges}"
                );
            }
            ["weighted", _] => {
                let edges = scratch.ok(&format!("quotient '{path}' --weighted --colored -")).stdout;
                let weights: Vec<_> =
                    edges.lines().filter_map(|line| line.split(',').nth(2)).collect();
                assert_eq!(weights, ["Weight", "-0.25", "-0.25", "1e-7", "1e-7"], "{name}");
            }
            ["totals", _] => {
                let edges = scratch.ok(&format!("expand '{path}' --seed 1")).stdout;
                assert_eq!(
                    edges, "Source,Target,Weight\n2,1,-0.25\n3,1,-0.25\n1,2,1e-7\n1,3,1e-7\n",
                    "{name}"
                );
            }
            ["named", _] => {
                let loaded = scratch.load(&path.to_string());
                assert_eq!(sketch(&loaded), "=a b \"é\" c d | =a>b \"é\" =a>c b \"é\">d c>d");
                assert_eq!(loaded.clusters.unwrap().of_node, [0, 1, 1, 2], "{name}");
            }
            _ => panic!("{name} is not checked"),
        }
        opened += 1;
    }
    assert_eq!(opened, 17 + 9 + 12);
}
