//! The generated inputs of the benchmark.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::Result;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use super::{Rig, ten_clusters};

/// Numbers from 1 to `most`. The bias of a remainder is too small to matter here.
fn draws(most: u64) -> impl FnMut() -> u64 {
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(1);
    move || generator.next_u64() % most + 1
}

impl Rig {
    pub fn input(&self, name: &str, lines: impl IntoIterator<Item = String>) -> Result<PathBuf> {
        let path = self.inputs.join(name);
        let mut file = BufWriter::new(File::create(&path)?);
        lines.into_iter().try_for_each(|line| writeln!(file, "{line}"))?;
        file.flush()?;
        Ok(path)
    }

    pub fn remove_inputs(&self) -> Result<()> {
        fs::remove_dir_all(&self.inputs)?;
        Ok(fs::create_dir(&self.inputs)?)
    }

    pub fn expansion(&self, quotient: &Path, flags: &str, name: &str) -> Result<PathBuf> {
        let path = self.inputs.join(name);
        self.once(self.expand(quotient, &format!("{flags} -o")).arg(&path))?;
        Ok(path)
    }

    /// The total weight of each link is its count and a half.
    pub fn weighted_ten_clusters(&self) -> Result<PathBuf> {
        let plain = fs::read_to_string(ten_clusters())?;
        let rows = plain.lines().filter(|line| line.starts_with("  ["));
        let halves = |digit: char| {
            if ('1'..='9').contains(&digit) { format!("{digit}.5") } else { digit.into() }
        };
        let totals: String = rows.flat_map(str::chars).map(halves).collect();
        self.input("weighted.toml", [plain.clone(), format!("total_weights = [{totals}]")])
    }

    pub fn edge_list(
        &self,
        name: &str,
        edges: impl Iterator<Item = (u64, u64)>,
    ) -> Result<PathBuf> {
        let rows = edges.map(|(source, target)| format!("{source},{target}"));
        self.input(name, std::iter::once("Source,Target".into()).chain(rows))
    }

    pub fn random_digraph(&self, nodes: u64, edges: u64) -> Result<PathBuf> {
        let mut draw = draws(nodes);
        self.edge_list("random.csv", (0..edges).map(|_| (draw(), draw())))
    }

    /// Every node has an input. Other ends are node k with a chance that falls as k^(-2/3).
    pub fn with_hubs(&self, nodes: u64, edges: u64) -> Result<PathBuf> {
        let mut draw = draws(nodes);
        let mut hub = || ((draw() as f64 / nodes as f64).powi(3) * nodes as f64).ceil() as u64;
        let edge = |edge| (hub(), if edge <= nodes { edge } else { hub() });
        self.edge_list("hubs.csv", (1..=edges).map(edge))
    }

    pub fn path(&self, nodes: u64) -> Result<PathBuf> {
        self.edge_list(&format!("path-{nodes}.csv"), (1..nodes).map(|node| (node, node + 1)))
    }

    /// Clusters that each receive 1 or 2 edges from the one before, and 3 from a random other.
    pub fn many_clusters(&self, clusters: u64) -> Result<PathBuf> {
        let (mut other, mut count) = (draws(clusters - 1), draws(2));
        let names = (0..clusters).map(|name| format!("[[cluster]]\nname = \"c{name}\""));
        let links = (0..clusters).flat_map(|to| {
            let before = to + clusters - 1;
            [(before, count()), (before + other(), 3)].map(|(from, count)| {
                format!(
                    "[[link]]\nfrom = \"c{}\"\nto = \"c{to}\"\ncount = {count}",
                    from % clusters
                )
            })
        });
        self.input("many.toml", names.chain(links))
    }
}
