//! What makes a picture a figure: colours that agree, a size on paper, matrices and single fibers.

use std::collections::{BTreeMap, BTreeSet};

use crate::pictures::{numbers, values};
use crate::support::{Scratch, in_checkout};

/// The gene circuit of the manual as `genes.csv`.
fn with_genes() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("genes.csv", std::fs::read(in_checkout("docs/examples/genes.csv")).unwrap());
    scratch
}

fn texts(svg: &str) -> Vec<&str> {
    let lines = svg.lines().filter(|line| line.starts_with("<text "));
    lines.map(|line| line.split(['>', '<']).nth(2).unwrap()).collect()
}

/// The colour of the dot before each entry of the legend, by the entry's first text.
fn legend(svg: &str) -> BTreeMap<&str, &str> {
    let lines: Vec<&str> = svg.lines().collect();
    let entries = lines.windows(2).filter(|pair| pair[0].contains(" r=\"7\" "));
    entries.map(|pair| (texts(pair[1])[0], values(pair[0], "circle", "fill")[0])).collect()
}

#[test]
fn a_cluster_has_one_colour_in_every_output_of_a_run() {
    let scratch = Scratch::new();
    // The larger fiber comes second, and a single node first.
    scratch.write("n.csv", "from,to\nhub,a\nhub,b\na,x\na,y\nb,z\n");
    scratch
        .ok("quotient n.csv -o q.svg -o q.gexf --colored n.svg --colored n.dot --colored n.gexf");
    let (quotient, network) = (scratch.text("q.svg"), scratch.text("n.svg"));
    assert_eq!(legend(&quotient), legend(&network));
    assert_eq!(BTreeSet::from_iter(legend(&network).into_values()).len(), 3);

    let fills = values(&network, "circle", "fill");
    assert_eq!(values(&quotient, "circle", "fill")[2..5], [fills[0], fills[1], fills[3]]);
    let colors_in = |file: &str| -> Vec<String> {
        let text = scratch.text(file);
        let colors = text.split("<viz:color ").skip(1).map(|rest| {
            let channels = rest.split('"').skip(1).step_by(2).take(3);
            channels.fold("#".into(), |hex, channel| {
                format!("{hex}{:02x}", channel.parse::<u8>().unwrap())
            })
        });
        colors.collect()
    };
    assert_eq!(colors_in("n.gexf")[..6], fills[..6]);
    assert_eq!(colors_in("q.gexf")[..3], [fills[0], fills[1], fills[3]]);
}

#[test]
fn names_and_colours_survive_a_round_trip() {
    let scratch = Scratch::new();
    let dress = "names = ['soma', 'axon']\ncolors = ['#123456', '#abcdef']";
    scratch.write("named.toml", format!("matrix = [[0, 1], [2, 0]]\n{dress}"));
    for ending in ["graphml", "gexf"] {
        scratch.ok(&format!("expand named.toml --sizes 4 --seed 1 -o net.{ending}"));
        scratch.ok(&format!("quotient net.{ending} -o back.toml -o back.svg"));
        let back = scratch.text("back.toml");
        for (name, color) in [("soma", "#123456"), ("axon", "#abcdef")] {
            assert!(back.contains(&format!("name = \"{name}\"\nsize = 4\ncolor = \"{color}\"")));
            assert_eq!(legend(&scratch.text("back.svg"))[&*format!("{name} (4 nodes)")], color);
        }
    }
}

#[test]
fn a_figure_has_the_width_and_the_font_size_that_were_asked_for() {
    let scratch = with_genes();
    for job in [
        "expand q.toml --sizes 10",
        "expand q.toml --set svg.view=matrix",
        "check q.toml",
        "tree genes.csv pump1 pump2 wall1",
        "patterns genes.csv --max-clusters 3",
        "simulate genes.csv --model kuramoto --time 1",
    ] {
        scratch.ok(&format!("{job} -o f.svg --set svg.width=3in --set svg.font-size=7"));
        let svg = scratch.text("f.svg");
        assert_eq!(values(&svg, "svg", "width"), ["76.2mm"], "{job}");
        let points_in_unit = 216.0 / numbers(values(&svg, "svg", "viewBox")[0])[2];
        let sizes = numbers(&values(&svg, "text", "font-size").join(" "));
        let caption = sizes.last().unwrap() * points_in_unit;
        assert!((caption - 7.0).abs() < 0.05, "{job}: {caption}");
    }
}

#[test]
fn a_figure_can_lose_its_legend_and_its_caption() {
    let scratch = Scratch::new();
    for (legend, caption) in [(true, true), (true, false), (false, true), (false, false)] {
        let [has_legend, has_caption] = [legend, caption].map(|has| if has { "yes" } else { "no" });
        let settings = format!("--set svg.legend={has_legend} --set svg.caption={has_caption}");
        let svg = scratch.ok(&format!("expand q.toml --seed 1 --format svg {settings}")).stdout;
        assert_eq!(texts(&svg).contains(&"Cluster 2 (3 nodes)"), legend);
        assert_eq!(texts(&svg).contains(&"7 nodes, 21 edges, seed 1"), caption);
    }
}

#[test]
fn settings_that_cannot_be_obeyed_are_reported() {
    let scratch = with_genes();
    scratch.run("expand q.toml -o f.pdf --set pdf.width=wide").exits(2).says("pdf.width");
    scratch.run("expand q.toml -o f.pdf --set pdf.width=1mm").exits(2).says("pdf.width");
    let plot = "simulate genes.csv --model kuramoto --time 1 -o f.svg --set svg.view=matrix";
    scratch.ok(plot).says("view");
}

#[test]
fn a_matrix_has_a_mark_for_each_edge_in_the_row_of_its_receiver() {
    let scratch = Scratch::new();
    scratch.ok("expand q.toml --sizes 3 --seed 1 -o m.svg -o m.csv --set svg.view=matrix");
    let svg = scratch.text("m.svg");
    let places = |attribute| numbers(&values(&svg, "text", attribute).join(" "));
    let spots: Vec<_> =
        texts(&svg).into_iter().zip(places("x").into_iter().zip(places("y"))).collect();
    let least = |axis: fn(&(f64, f64)) -> f64| {
        spots.iter().filter(|spot| spot.0 == "1").map(|spot| axis(&spot.1)).fold(f64::MAX, f64::min)
    };
    let (left, top) = (least(|at| at.0), least(|at| at.1));
    let mut drawn = BTreeSet::new();
    for &(_, (x, y)) in spots.iter().filter(|(text, at)| *text == "1" && at.0 > left && at.1 > top)
    {
        let sender = spots.iter().find(|(_, at)| at.1 == top && (at.0 - x).abs() < 3.0).unwrap();
        let receiver = spots.iter().find(|(_, at)| at.0 == left && (at.1 - y).abs() < 3.0).unwrap();
        drawn.insert(format!("{},{}", sender.0, receiver.0));
    }
    assert_eq!(drawn, scratch.text("m.csv").lines().skip(1).map(String::from).collect());
}

#[test]
fn a_large_matrix_shows_densities() {
    let scratch = Scratch::new();
    let line = "expand --matrix '0 30; 8 0' --sizes 1000,2000 --format svg --set svg.view=matrix";
    let svg = scratch.ok(line).says("the share of pairs").stdout;
    assert!(texts(&svg).contains(&"0.015") && texts(&svg).contains(&"0.008"), "{svg}");
}

#[test]
fn one_fiber_is_listed_and_drawn_with_its_regulators() {
    let scratch = with_genes();
    let line = "fibers genes.csv --edge-type Effect --of";
    scratch.ok(&format!("{line} wall1 -o f.svg")).says("Regulators: alarmA, alarmB, growth");
    let svg = scratch.text("f.svg");
    let named = ["alarmA", "alarmB", "growth", "pump1", "pump2", "pump3", "wall1", "wall2"];
    assert!(named.iter().all(|name| texts(&svg).contains(name)) && !svg.contains("stress"));
    let report = scratch.ok(&format!("{line} wall1 --json")).json();
    assert_eq!(report["fibers"].as_array().unwrap().len(), 1);
    scratch.run(&format!("{line} wal1")).exits(2).says("did you mean \"wall1\"");
}

#[test]
fn repression_ends_in_a_bar_and_a_type_keeps_its_dashes() {
    let scratch = Scratch::new();
    let draw = |others: &[&str], kind: &str| {
        let rows = others.iter().map(|other| format!("c,d,{other}\n"));
        scratch.write("n.csv", format!("from,to,kind\na,b,{kind}\n{}", String::from_iter(rows)));
        let line = "quotient n.csv --edge-type kind --colored - --format svg";
        let svg = scratch.ok(line).stdout;
        let dashes = values(&svg, "path", "stroke-dasharray")[0].to_string();
        let corners = numbers(values(&svg, "polygon", "points")[0]);
        // Only in a rectangle do the diagonals halve each other.
        let skew = |axis: usize| {
            (corners[axis] + corners[axis + 4] - corners[axis + 2] - corners[axis + 6]).abs()
        };
        (dashes, skew(0) + skew(1) < 0.1)
    };
    for (kind, has_bar) in [("represses", true), ("Inhibition", true), ("gap", false)] {
        let among_few = draw(&["dual"], kind);
        assert_eq!(among_few.1, has_bar, "{kind}");
        assert_eq!(among_few, draw(&["binds", "dual"], kind), "{kind}");
    }
}

#[test]
fn the_clusters_of_a_real_quotient_are_labelled_by_a_member() {
    let svg = with_genes().ok("quotient genes.csv --edge-type Effect -o - --format svg").stdout;
    for label in ["stress +1", "alarmA +2", "pump1 +4"] {
        assert!(texts(&svg).contains(&label), "{label}");
    }
    assert_eq!(Vec::from_iter(legend(&svg).into_keys()), ["1:", "2:", "3:"]);
}

#[test]
fn thousands_of_parallel_edges_are_one_arrow_with_their_number() {
    let scratch = Scratch::new();
    scratch.write("n.csv", format!("from,to\n{}", "a,b\n".repeat(10_000)));
    let svg = scratch.ok("quotient n.csv --colored - --format svg").stdout;
    assert_eq!((values(&svg, "path", "d").len(), values(&svg, "polygon", "fill").len()), (1, 1));
    assert!(texts(&svg).contains(&"×10,000"));
}
