//! How well approximate colouring finds planted clusters, as a Markdown table.

mod planted;

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use anyhow::Result;
use fiberlift_core::{Control, Graph, Network, Partition, Quotient};
use fiberlift_io::{Input, Reading};

use self::planted::{Dice, Variant, plant};
use crate::tools::root;

const NOISES: [f64; 4] = [0.01, 0.05, 0.1, 0.2];
const PAPER: &str = "0 3 2; 2 0 1; 0 1 0";
const SAME_DEGREE: &str =
    "1 0 0 2 0 4; 3 1 0 0 2 0; 0 4 0 0 0 2; 0 0 3 2 1 0; 0 1 0 4 1 0; 0 0 2 0 4 0";

/// Measure how well approximate colouring finds planted clusters
#[derive(clap::Args)]
pub struct Recovery {
    /// The first of five seeds
    #[arg(long, default_value_t = 101)]
    seed: u64,

    /// The edge list of C. elegans, with the columns Source, Target, Weight and Type
    #[arg(long)]
    elegans: Option<PathBuf>,
}

type Case = (Quotient, Vec<u64>);

fn read(input: Input) -> Result<Case> {
    let loaded = fiberlift::registry().read_quotient(input, &Reading::default())?;
    Ok((loaded.quotient, loaded.sizes.unwrap_or_default()))
}

fn matrix(rows: &str, sizes: &[u64]) -> Result<Case> {
    Ok((read(Input::Bytes { name: "case.txt", bytes: rows.as_bytes() })?.0, sizes.into()))
}

/// Each cluster has 40 to 160 nodes, which receive 1 to 4 edges from each of 2 to 4 clusters.
fn sparse(clusters: u64) -> Result<Case> {
    let (mut dice, mut builder) = (Dice::new(clusters), Quotient::builder(clusters as usize));
    for to in 0..clusters as usize {
        let (wanted, mut senders) = (2 + dice.below(3) as usize, BTreeSet::new());
        while senders.len() < wanted {
            senders.insert(dice.below(clusters) as usize);
        }
        senders.into_iter().for_each(|from| _ = builder.link(from, to, 1 + dice.below(4), ""));
    }
    Ok((builder.build()?, (0..clusters).map(|_| 40 + dice.below(121)).collect()))
}

fn approximate(graph: Graph, clusters: Option<usize>) -> Result<Partition> {
    Ok(graph.approximate(
        clusters,
        std::thread::available_parallelism()?.get(),
        &Control::default(),
    )?)
}

impl Recovery {
    pub fn run(&self) -> Result<()> {
        let (paper, same) = (matrix(PAPER, &[1000; 3])?, matrix(SAME_DEGREE, &[400; 6])?);
        let hub = "0 0 0 0 0; 2 0 0 0 0; 1 2 0 0 0; 0 1 3 0 0; 1 0 1 2 0";
        let even = "0 3 0 2; 3 2 1 0; 0 1 0 4; 2 0 4 3";
        let cases = [
            (
                "ten",
                read(Input::Path(&root().join("docs/examples/ten-clusters.toml")))?,
                Variant::Plain,
            ),
            ("same-degree", same.clone(), Variant::Plain),
            ("sparse-50", sparse(50)?, Variant::Plain),
            ("paper-1000", paper, Variant::Plain),
            ("paper-30", matrix(PAPER, &[30; 3])?, Variant::Plain),
            ("hub", matrix(hub, &[5, 200, 600, 1000, 400])?, Variant::Plain),
            ("flat-weighted", matrix(&["2 2 2 2"; 4].join(";"), &[500; 4])?, Variant::Weighted),
            ("same-degree, power-law senders", same.clone(), Variant::Hubs),
            ("same-degree, only lost", same.clone(), Variant::OnlyLost),
            ("same-degree, only added", same, Variant::OnlyAdded),
            ("undirected", matrix(even, &[400; 4])?, Variant::Undirected),
            ("close", matrix("2 2 2 2; 3 2 2 2; 2 3 2 3; 2 2 3 2", &[500; 4])?, Variant::Plain),
        ];
        println!("| Case | Clusters | 1% noise | 5% | 10% | 20% |\n|---|---|---|---|---|---|");
        for (name, (quotient, sizes), variant) in cases {
            print!("| {name} | {} |", sizes.len());
            for noise in NOISES {
                let (mut index, mut right) = (0.0, 0);
                for seed in self.seed..self.seed + 5 {
                    let (graph, truth) = plant(&quotient, &sizes, variant, noise, seed)?;
                    let score = score(&approximate(graph, None)?, &truth, &quotient, &sizes);
                    (index, right) = (index + score.0 / 5.0, right + u32::from(score.1));
                }
                print!(
                    " {index:.3}{} |",
                    if right < 5 { format!(" ({right})") } else { String::new() }
                );
            }
            println!();
        }
        self.elegans.as_deref().map_or(Ok(()), left_and_right)
    }
}

/// The adjusted Rand index, and whether the number of clusters and all counts are the planted ones.
fn score(found: &Partition, truth: &[usize], quotient: &Quotient, sizes: &[u64]) -> (f64, bool) {
    let mut shared = HashMap::new();
    (0..).zip(truth).for_each(|(node, &cluster)| {
        *shared.entry((found.member(node).cluster, cluster)).or_insert(0) += 1
    });
    let pairs =
        |sizes: &[u64]| sizes.iter().map(|&size| (size * (size - 1) / 2) as f64).sum::<f64>();
    let (both, ours, planted) =
        (pairs(&Vec::from_iter(shared.values().copied())), pairs(found.sizes()), pairs(sizes));
    let by_chance = ours * planted / pairs(&[found.node_count()]);
    let matching =
        |ours: usize| (0..sizes.len()).max_by_key(|&cluster| shared.get(&(ours, cluster)));
    let links: BTreeSet<_> = found
        .quotient()
        .links()
        .map(|link| (matching(link.to), matching(link.from), link.count))
        .collect();
    let is_right = links
        .into_iter()
        .eq(quotient.links().map(|link| (Some(link.to), Some(link.from), link.count)));
    (
        (both - by_chance) / ((ours + planted) / 2.0 - by_chance),
        is_right && found.sizes().len() == sizes.len(),
    )
}

fn left_and_right(path: &Path) -> Result<()> {
    let text = std::fs::read_to_string(path)?;
    let chemical =
        Vec::from_iter(text.lines().filter(|line| !line.contains("electrical"))).join("\n");
    let loaded = fiberlift::registry().read_network(
        Input::Bytes { name: "chemical.csv", bytes: chemical.as_bytes() },
        &Reading::default(),
    )?;
    let found = approximate(loaded.graph, Some(100))?;
    let clusters: HashMap<&str, usize> = (0..found.node_count())
        .filter_map(|node| Some((found.label(node)?, found.member(node).cluster)))
        .collect();
    // Muscles have names in small letters.
    let neurons = clusters.iter().filter(|(name, _)| name.starts_with(char::is_uppercase));
    let pairs: Vec<bool> = neurons
        .filter_map(|(name, left)| {
            Some(left == clusters.get(&*format!("{}R", name.strip_suffix('L')?))?)
        })
        .collect();
    println!(
        "\nC. elegans, 100 clusters: {} of {} pairs together, and at most {} nodes in a cluster.",
        pairs.iter().filter(|&&is_together| is_together).count(),
        pairs.len(),
        found.sizes().iter().max().unwrap_or(&0)
    );
    Ok(())
}
