//! The options that take one of a few words.

use fiberlift_core::{Connectivity, Direction, Edit, SourceRule, Split};
use fiberlift_io::{MatrixRows, PartitionBy, Table};

use crate::Keep;

/// The value of an option that takes one of a few words.
pub trait Choice: Copy + PartialEq + Send + Sync + 'static {
    /// Each word with its value and its meaning.
    const CHOICES: &'static [(&'static str, Self, &'static str)];

    /// The value of a word.
    fn named(word: &str) -> Option<Self> {
        Self::CHOICES.iter().find(|choice| choice.0 == word).map(|choice| choice.1)
    }

    /// The word for this value.
    fn word(self) -> &'static str {
        Self::CHOICES.iter().find(|choice| choice.1 == self).map_or("", |choice| choice.0)
    }
}

/// What [`Kind::orbits`](crate::Kind::orbits) is called as an option.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symmetry {
    /// `false`.
    Fibers,
    /// `true`.
    Orbits,
}

impl Choice for Symmetry {
    const CHOICES: &'static [(&'static str, Self, &'static str)] = &[
        ("fibers", Self::Fibers, "They receive the same inputs"),
        ("orbits", Self::Orbits, "Automorphisms also map each to every other"),
    ];
}

impl Choice for Connectivity {
    const CHOICES: &'static [(&'static str, Self, &'static str)] = &[
        ("weak", Self::Weak, "Ignoring directions"),
        ("strong", Self::Strong, "Every node reaches every other"),
    ];
}

impl Choice for Split {
    const CHOICES: &'static [(&'static str, Self, &'static str)] = &[
        ("equal", Self::Equal, "All its edges weigh the same"),
        ("random", Self::Random, "At random, with the exact total for every node"),
    ];
}

impl Choice for SourceRule {
    const CHOICES: &'static [(&'static str, Self, &'static str)] = &[
        ("merged", Self::Merged, "They share one colour, as in the paper"),
        ("distinct", Self::Distinct, "Each has a colour of its own"),
        (
            "autonomous",
            Self::Autonomous,
            "So does a node fed only by its own loops, and its edges count as a type of their own",
        ),
    ];
}

impl Choice for Direction {
    const CHOICES: &'static [(&'static str, Self, &'static str)] = &[
        ("in", Self::In, "Those that it receives"),
        ("out", Self::Out, "Those that it sends"),
        ("both", Self::Both, "Both, kept apart"),
    ];
}

impl Choice for Keep {
    const CHOICES: &'static [(&'static str, Self, &'static str)] = &[
        ("colors", Self::Colors, "The colouring, and each node's degrees for each edge type"),
        ("degrees", Self::Degrees, "Those degrees alone, and its edges from each starting colour"),
    ];
}

impl Choice for Edit {
    const CHOICES: &'static [(&'static str, Self, &'static str)] =
        &[("add", Self::Add, "Add edges"), ("remove", Self::Remove, "Remove edges")];
}

impl Choice for Table {
    const CHOICES: &'static [(&'static str, Self, &'static str)] = &[
        ("nodes", Self::Nodes, "A row for each node"),
        ("edges", Self::Edges, "A row for each edge"),
    ];
}

impl Choice for PartitionBy {
    const CHOICES: &'static [(&'static str, Self, &'static str)] =
        &[("cluster", Self::Cluster, "A node's cluster, and that of an edge's receiver")];
}

impl Choice for MatrixRows {
    const CHOICES: &'static [(&'static str, Self, &'static str)] = &[
        ("receivers", Self::Receivers, "As in the paper"),
        ("senders", Self::Senders, "As in networkx, igraph and SciPy"),
    ];
}
