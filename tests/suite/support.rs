use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use fiberlift_core::{ColoredGraph, Edges, Network, SourceRule};
use fiberlift_io::{Input, LoadedNetwork, Reading};
use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;
use tempfile::TempDir;

use crate::deadline::Deadline;

pub const BINARY: &str = env!("CARGO_BIN_EXE_fiberlift-under-test");
pub const WITH_PLUGINS: &str = env!("CARGO_BIN_EXE_fiberlift-with-plugins");

pub fn in_checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// A scratch folder in which `q.toml` is the paper's second example and `ten.toml` its largest.
/// The test that holds it has a deadline.
pub struct Scratch {
    folder: TempDir,
    _deadline: Deadline,
}

impl Scratch {
    pub fn new() -> Self {
        let scratch = Self { folder: TempDir::new().unwrap(), _deadline: Deadline::new() };
        fs::copy(in_checkout("docs/examples/three-clusters.toml"), scratch.path("q.toml")).unwrap();
        fs::copy(in_checkout("docs/examples/ten-clusters.toml"), scratch.path("ten.toml")).unwrap();
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub fn text(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Every file below a folder with its content, and every folder with none.
    pub fn files(&self, folder: &str) -> BTreeMap<String, Vec<u8>> {
        let mut files = BTreeMap::new();
        for entry in fs::read_dir(self.path(folder)).unwrap().map(Result::unwrap) {
            let name = entry.file_name().into_string().unwrap();
            if entry.path().is_dir() {
                files.extend(
                    self.files(&format!("{folder}/{name}"))
                        .into_iter()
                        .map(|(inner, content)| (format!("{name}/{inner}"), content)),
                );
            }
            files.insert(name, fs::read(entry.path()).unwrap_or_default());
        }
        files
    }

    /// Spaces separate the arguments, except between single quotes.
    pub fn command(&self, program: &str, line: &str) -> Command {
        let stretches = line.split('\'').enumerate();
        let arguments = stretches.flat_map(|(index, stretch)| {
            if index % 2 == 0 { stretch.split_whitespace().collect() } else { vec![stretch] }
        });
        let mut command = Command::new(program);
        command.current_dir(self.folder.path()).args(arguments);
        command
    }

    pub fn run(&self, line: &str) -> Run {
        Run::of(&mut self.command(BINARY, line))
    }

    pub fn piped(&self, input: &str, line: &str) -> Run {
        Run::of(self.command(BINARY, line).stdin(fs::File::open(self.path(input)).unwrap()))
    }

    #[track_caller]
    pub fn ok(&self, line: &str) -> Run {
        self.run(line).exits(0)
    }

    pub fn load(&self, name: &str) -> LoadedNetwork {
        fiberlift::registry()
            .read_network(Input::Path(&self.path(name)), &Reading::default())
            .unwrap()
    }
}

pub struct Run {
    command: String,
    output: Output,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let [stdout, stderr] = [&output.stdout, &output.stderr]
            .map(|bytes| String::from_utf8_lossy(bytes).into_owned());
        Self {
            command: format!("{:?}", command.get_args().collect::<Vec<_>>()),
            output,
            stdout,
            stderr,
        }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(
            self.output.status.code(),
            Some(code),
            "{}\n{}{}",
            self.command,
            self.stdout,
            self.stderr
        );
        assert!(!self.stderr.contains("panicked"), "{}", self.stderr);
        self
    }

    /// Checks that either stream holds the text.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(
            self.stdout.contains(text) || self.stderr.contains(text),
            "{} does not say {text:?}:\n{}{}",
            self.command,
            self.stdout,
            self.stderr
        );
        self
    }

    pub fn bytes(&self) -> &[u8] {
        &self.output.stdout
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

/// Source, target and type, sorted; an undirected edge has its lower end first.
pub fn arcs(network: &dyn Network) -> Vec<(u64, u64, String)> {
    let mut edges = Edges::default();
    network.edges(0..network.node_count(), &mut edges);
    let mut arcs: Vec<_> = edges
        .iter()
        .map(|edge| {
            let is_turned = !network.is_directed() && edge.source > edge.target;
            let (source, target) =
                if is_turned { (edge.target, edge.source) } else { (edge.source, edge.target) };
            (source, target, network.quotient().edge_type(edge.kind).to_owned())
        })
        .collect();
    arcs.sort();
    arcs
}

pub fn colored(loaded: &LoadedNetwork) -> ColoredGraph {
    loaded.graph.clone().color(SourceRule::Merged, 1)
}

/// A network in one line: its nodes, then its edges as `a>b`, `a-b` or `a>b:type`.
pub fn sketch(loaded: &LoadedNetwork) -> String {
    let graph = &loaded.graph;
    let nodes: Vec<_> = (0..graph.node_count()).map(|node| graph.name(node)).collect();
    let edges: Vec<String> = arcs(&colored(loaded))
        .into_iter()
        .map(|(source, target, kind)| {
            let arrow = if graph.is_directed() { '>' } else { '-' };
            format!("{}{arrow}{}:{kind}", graph.name(source), graph.name(target))
                .trim_end_matches(':')
                .into()
        })
        .collect();
    format!("{} | {}", nodes.join(" "), edges.join(" "))
}

/// The same text as different programs save it.
pub fn savings(text: &str) -> Vec<Vec<u8>> {
    let wide = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{mark}{text}").encode_utf16().flat_map(bytes).collect()
    };
    vec![
        text.into(),
        format!("\u{FEFF}{text}").into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.trim_end_matches('\n').into(),
        wide("\u{FEFF}", u16::to_le_bytes),
        wide("\u{FEFF}", u16::to_be_bytes),
        wide("", u16::to_le_bytes),
        text.chars()
            .map(|character| u8::try_from(character).ok())
            .collect::<Option<_>>()
            .unwrap_or(text.into()),
        zstd::encode_all(text.as_bytes(), 1).unwrap(),
    ]
}

/// Each text is this network, however it is saved and called.
pub fn assert_network(expected: &str, texts: &[&str]) {
    let registry = fiberlift::registry();
    for text in texts {
        for (bytes, name) in
            savings(text).iter().zip(["net.CSV", "net", "net.txt"].into_iter().cycle())
        {
            let loaded = registry.read_network(Input::Bytes { name, bytes }, &Reading::default());
            assert_eq!(
                sketch(&loaded.unwrap_or_else(|error| panic!("{error}\n{text}"))),
                expected,
                "{text}"
            );
        }
    }
}

/// The command refuses each file, with these words.
pub fn assert_refused(command: &str, cases: &[(&str, &str, &str)]) {
    let scratch = Scratch::new();
    for (name, content, message) in cases {
        scratch.write(name, content);
        scratch
            .run(&format!("{command} {name}"))
            .exits(2)
            .says(&format!("error: {name}: "))
            .says(message);
    }
}
