//! Datasets: edges with their clusters, folders of clusters, and records that verify.

mod partitions;
mod records;
mod stored;

use crate::support::Scratch;

/// Each kind of expansion, with whether it can be written in parts.
const KINDS: [(&str, bool); 14] = [
    ("q.toml --sizes 20,30,25", true),
    ("typed.toml --scale 7", true),
    ("typed.toml --scale 7 --weights random", true),
    ("q.toml --sizes 40 --out-degrees powerlaw:2.5", true),
    ("q.toml --sizes 12 --symmetry orbits", true),
    ("--matrix '3 1; 2 0' --sizes 20,10 --undirected --symmetry orbits", true),
    ("--matrix '3 1; 2 0' --sizes 20,10 --undirected --weights equal", false),
    ("q.toml --sizes 20 --connected strong", false),
    ("q.toml --sizes 20 --out-degrees even", false),
    ("--matrix '0 0; 0 0' --sizes 3", true),
    ("typed.toml --scale 7 --weights random --shuffle", true),
    ("--matrix '3 1; 2 0' --sizes 20,10 --undirected --symmetry orbits --shuffle", true),
    ("--matrix '3 1; 2 0' --sizes 20,10 --undirected --shuffle", false),
    ("q.toml --sizes 20 --connected strong --shuffle", false),
];

fn scratch() -> Scratch {
    let scratch = Scratch::new();
    let typed = crate::support::in_checkout("docs/examples/typed.toml");
    std::fs::copy(typed, scratch.path("typed.toml")).unwrap();
    scratch
}

impl Scratch {
    /// Writes a dataset, one run for each part.
    fn expand_in_parts(&self, arguments: &str, parts: u64) {
        for index in 1..=parts {
            self.ok(&format!("expand {arguments} --seed 5 --part {index}/{parts}"));
        }
    }

    /// The paths of the files below a folder, without the folders.
    fn paths_below(&self, folder: &str) -> Vec<String> {
        let paths = self.files(folder).into_keys().map(|path| format!("{folder}/{path}"));
        paths.filter(|path| self.path(path).is_file()).collect()
    }
}
