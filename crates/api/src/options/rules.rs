//! Which options need, exclude or idle each other. `docs/options.md` shows this table.

use super::given::Job::{
    self, Check, Compare, Expand, Fibers, Invent, Patterns, Quotient, Repair, Rewire, Simulate,
    Stability, Tree, Verify,
};
use super::given::{Given, Opt};
use crate::context::Run;
use crate::{Error, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Relation {
    /// It is refused unless one of the others is given.
    Needs,
    /// Any of the others is refused without it.
    NeededBy,
    /// It is refused with any of the others.
    Excludes,
    /// It is refused.
    Unsupported,
    /// It earns a warning with any of the others.
    IdleWith,
    /// It earns a warning unless one of the others is given.
    IdleWithout,
    /// It earns a warning.
    Idle,
}

use Relation::{Excludes, Idle, IdleWith, IdleWithout, NeededBy, Needs, Unsupported};

struct Rule {
    jobs: &'static [Job],
    option: Opt,
    relation: Relation,
    others: &'static [Opt],
    /// The option that lifts the rule.
    unless: Option<Opt>,
    /// The option without which the rule does not apply.
    only_with: Option<Opt>,
    /// Whether a refusal is only a warning outside [`Context::is_strict`](crate::Context).
    is_lenient: bool,
    reason: &'static str,
}

const fn rule(
    jobs: &'static [Job],
    option: Opt,
    relation: Relation,
    others: &'static [Opt],
    reason: &'static str,
) -> Rule {
    Rule {
        jobs,
        option,
        relation,
        others,
        unless: None,
        only_with: None,
        is_lenient: false,
        reason,
    }
}

const SIZED: &[Job] = &[Check, Expand, Verify, Simulate, Stability];
const DRAWN: &[Job] = &[Expand, Simulate, Stability];
const DYNAMIC: &[Job] = &[Simulate, Stability];
const COLORED: &[Job] = &[Quotient, Fibers, Rewire, Tree, Simulate, Stability, Compare];
const ESTIMATED: &[Job] = &[Quotient, Fibers, Rewire, Tree, Repair, Simulate, Stability, Compare];
const READING: &[Job] =
    &[Quotient, Fibers, Rewire, Tree, Repair, Verify, Simulate, Stability, Compare, Patterns];

#[rustfmt::skip]
const RULES: &[Rule] = &[
    // Sizes and weights
    rule(SIZED, Opt::Minimal, Excludes, &[Opt::Sizes],
        "both choose the sizes").lenient(),
    rule(SIZED, Opt::Scale, Excludes, &[Opt::Nodes],
        "both decide the number of nodes").lenient(),
    rule(SIZED, Opt::EdgesPerLink, Needs, &[Opt::Weighted],
        "without weights, the matrix already gives the numbers of edges").lenient(),
    rule(READING, Opt::WeightColumn, Needs, &[Opt::Weighted],
        "otherwise edges are counted"),
    rule(READING, Opt::Tolerance, Needs, &[Opt::Weighted],
        "counts are compared exactly"),

    // Kinds of expansion
    rule(&[Check, Expand, Simulate, Stability], Opt::Connected, Excludes, &[Opt::Orbits],
        "joining the pieces would break the automorphisms"),
    rule(DRAWN, Opt::Orbits, Excludes, &[Opt::RandomWeights, Opt::Noise],
        "that would break the automorphisms"),
    rule(DRAWN, Opt::RandomWeights, Excludes, &[Opt::Undirected],
        "an undirected edge counts for both its ends, and random weights cannot give both the right total"),
    rule(DRAWN, Opt::Noise, Excludes, &[Opt::Connected],
        "noise drops edges, so it could not keep the network in one piece"),
    rule(DRAWN, Opt::OutDegrees, Excludes, &[Opt::Undirected, Opt::Orbits],
        "in such a network, the members of a cluster send equally many edges anyway"),
    rule(DRAWN, Opt::OutDegrees, Excludes, &[Opt::Connected],
        "connecting changes the senders of edges, so it could not keep the out-degrees"),

    // Several networks, and parts of one
    rule(&[Expand], Opt::All, Excludes, &[Opt::RandomWeights, Opt::Noise, Opt::OutDegrees],
        "it lists every expansion, and draws nothing at random"),
    rule(&[Expand], Opt::All, Excludes, &[Opt::Undirected, Opt::Orbits, Opt::Connected],
        "it lists only ordinary directed expansions"),
    rule(&[Expand], Opt::All, Excludes, &[Opt::Shuffle],
        "it lists the expansions of one numbering of the nodes"),
    rule(&[Expand], Opt::Seed, IdleWith, &[Opt::All],
        "nothing is drawn at random"),
    rule(&[Expand], Opt::Samples, IdleWith, &[Opt::All],
        "each expansion is written once"),
    rule(&[Expand], Opt::Part, Excludes, &[Opt::Connected, Opt::EvenOutDegrees],
        "such a network is built whole in memory, so a part cannot be generated alone"),
    rule(&[Expand], Opt::Part, Excludes, &[Opt::Undirected],
        "such a network is built whole in memory, so a part cannot be generated alone").unless(Opt::Orbits),
    rule(&[Expand], Opt::Part, Needs, &[Opt::Seed],
        "the parts must belong to one network"),
    rule(&[Expand], Opt::All, Needs, &[Opt::Output],
        "the expansions are written to files, and not returned").lenient(),
    rule(&[Expand, Rewire], Opt::Samples, Needs, &[Opt::Output],
        "only the last network is returned, and the others need `output`").lenient(),
    rule(&[Expand], Opt::Part, Needs, &[Opt::Output],
        "it only affects the files that are written").lenient(),
    rule(&[Expand], Opt::Table, IdleWithout, &[Opt::Output],
        "it only affects the files that are written"),
    rule(&[Expand], Opt::EdgeClusters, IdleWithout, &[Opt::Output],
        "it only affects the files that are written"),
    rule(&[Verify], Opt::Part, Excludes, &[Opt::Multigraph, Opt::Laplacian, Opt::Start, Opt::Where,
        Opt::DropNode, Opt::Simplify], "a part is checked with the settings that its dataset records"),

    // Colourings
    rule(ESTIMATED, Opt::Clusters, Needs, &[Opt::Approximate],
        "in an exact colouring, the network decides the number of clusters"),
    rule(COLORED, Opt::Approximate, Excludes, &[Opt::Sources],
        "under noise, it cannot tell which nodes really have no inputs"),
    rule(&[Tree], Opt::Approximate, Excludes, &[Opt::Start, Opt::Direction],
        "that option steers colour refinement, which the approximate search does not use"),
    rule(&[Quotient, Fibers, Rewire, Simulate, Stability, Compare], Opt::Approximate, Excludes, &[Opt::Start, Opt::Depth, Opt::Direction],
        "that option steers colour refinement, which the approximate search does not use"),
    rule(&[Quotient, Fibers, Rewire, Tree, Simulate, Stability, Compare, Patterns], Opt::Direction, IdleWith, &[Opt::Undirected],
        "in an undirected network, a node's inputs and outputs are the same"),
    rule(&[Quotient, Fibers, Tree, Simulate, Stability, Compare], Opt::Approximate, Excludes, &[Opt::Laplacian],
        "the search counts the edges inside clusters too"),
    rule(&[Quotient], Opt::Canonical, Excludes, &[Opt::Sources],
        "nodes without inputs look alike, so structure cannot order them once they are kept apart"),
    rule(&[Quotient], Opt::Canonical, Excludes, &[Opt::Approximate],
        "an estimate depends on a search, and not on structure alone"),
    rule(&[Quotient], Opt::Canonical, Excludes, &[Opt::Weighted, Opt::Laplacian],
        "ordering such clusters needs their quotient, and a colouring of limited depth may have none")
        .only_with(Opt::Depth),
    rule(&[Rewire], Opt::Laplacian, Unsupported, &[],
        "rewiring keeps only colourings that are also balanced inside clusters"),
    rule(&[Fibers], Opt::Seed, Needs, &[Opt::Null],
        "only the comparison with random networks uses a seed"),
    rule(&[Repair], Opt::Undirected, Unsupported, &[],
        "an undirected edge counts for both its ends, so the method for the fewest edits does not apply"),
    rule(&[Repair], Opt::Weighted, Unsupported, &[],
        "totals are met by changing weights, and it only adds and removes edges"),

    // Dynamics
    rule(&[Stability], Opt::Noise, Unsupported, &[],
        "no exact synchrony is left to be stable; a simulation shows what noise does"),
    rule(DYNAMIC, Opt::Quotient, Excludes, &[Opt::Sources, Opt::Start, Opt::Depth, Opt::Direction,
        Opt::Laplacian, Opt::Approximate], "an expansion has the clusters of its quotient"),
    rule(DYNAMIC, Opt::Quotient, Excludes, &[Opt::Where, Opt::DropNode, Opt::Simplify, Opt::WeightColumn,
        Opt::Tolerance], "that option applies to a network that is read from a file"),
    rule(DYNAMIC, Opt::Quotient, NeededBy, &[Opt::Sizes, Opt::Minimal, Opt::Scale, Opt::Nodes, Opt::Grow,
        Opt::Orbits, Opt::Connected, Opt::OutDegrees, Opt::Weights, Opt::Noise, Opt::EdgesPerLink],
        "they say which expansion to draw"),

    // Ids
    rule(&[Simulate], Opt::KeepIds, IdleWithout, &[Opt::Output, Opt::Colored],
        "it only affects the ids in a network that is written"),
    rule(&[Quotient], Opt::KeepIds, IdleWithout, &[Opt::Colored],
        "a quotient's nodes are clusters, which have no ids to keep"),
    rule(&[Repair], Opt::KeepIds, IdleWithout, &[Opt::Output, Opt::Edits],
        "it only affects the ids in a network that is written"),
    rule(&[Rewire], Opt::KeepIds, IdleWithout, &[Opt::Output],
        "it only affects the ids in a network that is written"),
    rule(&[Expand, Fibers, Tree, Stability, Patterns, Invent, Check], Opt::KeepIds, Idle, &[],
        "it only affects the ids of a network that is read and written again"),
];

impl Rule {
    const fn lenient(self) -> Self {
        Self { is_lenient: true, ..self }
    }

    const fn unless(self, option: Opt) -> Self {
        Self { unless: Some(option), ..self }
    }

    const fn only_with(self, option: Opt) -> Self {
        Self { only_with: Some(option), ..self }
    }

    /// What to tell the user, if the request breaks this rule.
    fn complaint(&self, given: &Given) -> Option<String> {
        let applies =
            self.jobs.contains(&given.job) && given.has(self.option) != (self.relation == NeededBy);
        let is_lifted = self.unless.is_some_and(|option| given.has(option))
            || self.only_with.is_some_and(|option| !given.has(option));
        if !applies || is_lifted {
            return None;
        }
        let has_other = self.others.iter().any(|&other| given.has(other));
        let is_broken = match self.relation {
            Needs | IdleWithout => !has_other,
            NeededBy | Excludes | IdleWith => has_other,
            Unsupported | Idle => true,
        };
        is_broken.then(|| format!("`{}` {}: {}", self.option.name(), self.predicate(), self.reason))
    }

    /// As in "needs `seed`".
    fn predicate(&self) -> String {
        let verb = match self.relation {
            Needs => "needs ",
            NeededBy => "is needed for ",
            Excludes => "does not combine with ",
            Unsupported => "is not supported",
            IdleWith => "has no effect with ",
            IdleWithout => "has no effect without ",
            Idle => "has no effect",
        };
        let names: Vec<_> = self.others.iter().map(|other| format!("`{}`", other.name())).collect();
        let names = match &names[..] {
            [first @ .., last] if !first.is_empty() => format!("{} or {last}", first.join(", ")),
            _ => names.concat(),
        };
        let exception = self.unless.map(|option| format!(", unless with `{}`", option.name()));
        let condition = self.only_with.map(|option| format!(", if with `{}`", option.name()));
        format!("{verb}{names}{}", exception.or(condition).unwrap_or_default())
    }
}

impl Run<'_> {
    /// Refuses options that do not combine, and warns of those that have no effect.
    pub(crate) fn validate(&mut self, given: Given) -> Result<()> {
        let mut warnings = Vec::new();
        for rule in RULES {
            let Some(complaint) = rule.complaint(&given) else { continue };
            let is_refusal = matches!(rule.relation, Needs | NeededBy | Excludes | Unsupported);
            if is_refusal && (self.context.is_strict || !rule.is_lenient) {
                return Err(Error::refused(complaint));
            }
            warnings.push(complaint);
        }
        warnings.into_iter().for_each(|warning| self.warn(warning));
        Ok(())
    }
}

/// For each rule: its jobs, its option, what it says of that, and why.
pub fn manual_rows() -> Vec<[String; 4]> {
    let row = |rule: &Rule| {
        let jobs: Vec<&str> = rule.jobs.iter().map(|job| job.name()).collect();
        let option = format!("`{}`", rule.option.name());
        [jobs.join(", "), option, rule.predicate(), rule.reason.to_owned()]
    };
    RULES.iter().map(row).collect()
}
