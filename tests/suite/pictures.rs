use std::collections::BTreeSet;

use crate::support::{BINARY, Run, Scratch};

/// The values of an attribute on all elements of one name.
pub fn values<'a>(svg: &'a str, element: &str, attribute: &str) -> Vec<&'a str> {
    let lines = svg.lines().filter(|line| line.starts_with(&format!("<{element} ")));
    lines
        .map(|line| {
            line.split_once(&format!(" {attribute}=\"")).unwrap().1.split('"').next().unwrap()
        })
        .collect()
}

pub fn numbers(text: &str) -> Vec<f64> {
    text.split(['M', 'C', ' ', ',']).filter_map(|number| number.parse().ok()).collect()
}

#[test]
fn edges_keep_clear_of_other_nodes_and_of_each_other() {
    let scratch = Scratch::new();
    for (request, nodes, edges) in [
        ("--matrix '0 0 0; 1 2 0; 0 1 0'", 5, 10),
        ("q.toml", 7, 21),
        ("q.toml --sizes 10", 30, 90),
        ("--matrix 3 --sizes 40", 40, 120),
    ] {
        let svg = scratch.ok(&format!("expand {request} --seed 1 --format svg")).stdout;
        let [xs, ys, radii] = ["cx", "cy", "r"]
            .map(|attribute| numbers(&values(&svg, "circle", attribute)[..nodes].join(" ")));
        let paths = values(&svg, "path", "d");
        assert_eq!((paths.len(), values(&svg, "polygon", "fill").len()), (edges, edges));
        let mut middles = Vec::new();
        for path in paths.into_iter().map(numbers) {
            let at = |t: f64| {
                [0, 1].map(|axis| {
                    [
                        (1.0 - t).powi(3),
                        3.0 * t * (1.0 - t).powi(2),
                        3.0 * t * t * (1.0 - t),
                        t.powi(3),
                    ]
                    .iter()
                    .zip(path[axis..].iter().step_by(2))
                    .map(|(weight, value)| weight * value)
                    .sum::<f64>()
                })
            };
            for [x, y] in (0..=100).map(|step| at(f64::from(step) / 100.0)) {
                assert!(
                    (0..nodes).all(|node| (x - xs[node]).hypot(y - ys[node]) > radii[node] - 0.1),
                    "{request}"
                );
            }
            middles.push([at(0.3), at(0.7)]);
        }
        let gap = |a: [f64; 2], b: [f64; 2]| (a[0] - b[0]).hypot(a[1] - b[1]);
        assert!(
            middles.iter().all(|one| middles
                .iter()
                .all(|other| gap(one[0], other[1]) + gap(one[1], other[0]) > 8.0)),
            "{request}"
        );
    }
}

#[test]
fn a_large_picture_says_that_it_is_a_sample() {
    let scratch = Scratch::new();
    let run = scratch
        .ok("expand ten.toml --scale 1e7 --format svg")
        .says("151,500,000,000 nodes")
        .says("a sample of 40,000 nodes and 10,000 edges is drawn");
    assert_eq!(values(&run.stdout, "path", "d").len(), 10_000);
}

#[test]
fn names_are_text_and_own_colours_are_kept() {
    let scratch = Scratch::new();
    scratch.write("named.toml", "matrix = [[0, 1], [0, 0]]\nnames = ['<script>&', \"a\\u0007\"]\ncolors = ['#123456', '#abcdef']");
    let svg =
        scratch.ok("expand named.toml --format svg").says("&lt;script&gt;&amp; (1 node)").stdout;
    assert!(!svg.contains('\x07'));
    assert_eq!(
        (&values(&svg, "circle", "fill")[..2], values(&svg, "path", "stroke").len()),
        (&["#123456", "#abcdef"][..], 1)
    );
}

#[test]
fn many_fibers_have_distinct_colours() {
    let scratch = Scratch::new();
    scratch.write(
        "path.csv",
        (1..2999).map(|node| format!("{node},{}\n", node + 2)).collect::<String>(),
    );
    let svg = scratch.ok("quotient path.csv --colored - --format svg").stdout;
    let radii = values(&svg, "circle", "r");
    let nodes = values(&svg, "circle", "fill")
        .into_iter()
        .zip(&radii)
        .filter(|(_, radius)| **radius == radii[2000]);
    assert_eq!(BTreeSet::from_iter(nodes.map(|(fill, _)| fill)).len(), 1500);
}

#[test]
fn png_and_pdf_need_no_program_and_graphviz_is_asked_for_by_name() {
    let scratch = Scratch::new();
    let bare = |line| Run::of(scratch.command(BINARY, line).env("PATH", scratch.path("nowhere")));
    let [small, large] =
        ["expand q.toml --format png --set png.scale=1", "expand q.toml --format png"]
            .map(|line| bare(line).exits(0));
    let width = |run: &Run| u32::from_be_bytes(run.bytes()[16..20].try_into().unwrap());
    assert!(small.bytes().starts_with(b"\x89PNG") && width(&large) > width(&small) * 3 / 2);
    assert!(bare("expand q.toml --format pdf").exits(0).bytes().starts_with(b"%PDF-"));
    bare("expand q.toml -o net.pdf --set pdf.engine=graphviz").exits(2).says("install graphviz");
}

#[test]
fn in_a_real_network_single_nodes_are_grey_and_hubs_and_fibers_are_named() {
    let scratch = Scratch::new();
    let chain = (1..400).map(|node| format!("link{node},link{}\n", node + 1));
    let leaves = (1..=30).map(|leaf| format!("hub,leaf{leaf}\n"));
    scratch.write(
        "net.csv",
        format!("from,to\nlink400,hub\n{}", String::from_iter(chain.chain(leaves))),
    );
    let run = scratch.ok("quotient net.csv --colored - --format svg");
    let svg = run
        .says(">hub<")
        .says(">leaf1 +29<")
        .says(">leaf1, leaf2, leaf3 and 27 more<")
        .says(">401 single nodes<")
        .stdout;
    let greys = values(&svg, "circle", "fill").into_iter().filter(|&fill| fill == "#b8b8b8");
    // The hub is drawn once more, and the legend has one.
    assert_eq!(greys.count(), 401 + 2);
    assert!(!svg.contains("Cluster"));
}
