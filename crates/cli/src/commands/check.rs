use clap::Args;
use fiberlift_core::{
    Error, ExpansionCount, LeastSizes, Mode, Quotient, Violation, connected_expansion,
};
use fiberlift_io::{LoadedQuotient, grouped};
use serde_json::{Value, json};

use super::Context;
use crate::args::{ModeArgs, QuotientArgs, ReadingArgs, SizeArgs};
use crate::failure::{Failure, Outcome};
use crate::wording::{bulleted, counted, groups, inputs, table};

const MOST_ROWS: usize = 25;

/// Say whether sizes work, what the least are, and how many expansions there are
#[derive(Args)]
#[command(
    override_usage = "fiberlift check [OPTIONS] <QUOTIENT | --matrix ROWS>",
    after_help = "\
Examples:
  fiberlift check --matrix \"0 3 2; 2 0 1; 0 1 0\"
  fiberlift check quotient.toml --sizes 10,2,10 --json
  fiberlift check quotient.toml --undirected"
)]
pub(crate) struct Check {
    #[command(flatten)]
    quotient: QuotientArgs,

    /// Print the answer as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    sizes: SizeArgs,

    #[command(flatten)]
    mode: ModeArgs,

    #[command(flatten)]
    reading: ReadingArgs,
}

struct Report<'a> {
    quotient: &'a Quotient,
    /// Absent where none are given and none work.
    sizes: Option<Vec<u64>>,
    minimal: Option<LeastSizes>,
    totals: Option<(u64, u64)>,
    violations: Vec<Violation>,
    advice: String,
    /// Why no connected expansion was found, if one is asked for.
    disconnection: Option<Error>,
    count: Option<ExpansionCount>,
    merged: Vec<Vec<usize>>,
}

impl Check {
    pub(crate) fn run(&self, context: &Context) -> Outcome {
        self.mode.require_supported()?;
        let loaded = self.quotient.load(context, &self.reading)?;
        let report = self.report(&loaded)?;
        if self.json {
            context.console.json(&report.json())?
        } else {
            context.console.answer(&report.text())?
        }
        if report.is_feasible() { Ok(()) } else { Err(Failure::No) }
    }

    fn report<'a>(&self, loaded: &'a LoadedQuotient) -> Result<Report<'a>, Error> {
        let (quotient, mode) = (&loaded.quotient, self.mode.mode());
        let (sizes, (violations, advice)) = match self.sizes.resolve(loaded, mode) {
            Ok(sizes) => (Some(sizes.sizes.clone()), sizes.violations(quotient, mode)?),
            Err(Error::Infeasible(violations)) => (None, (violations, String::new())),
            Err(error) => return Err(error),
        };
        let feasible = sizes.as_ref().filter(|_| violations.is_empty());
        let search = feasible.zip(self.mode.connectivity()).map(|(sizes, kind)| {
            connected_expansion(quotient, sizes, 0, kind, !self.mode.undirected)
        });
        let disconnection = match search {
            Some(Err(error @ (Error::NotConnectable(_) | Error::GaveUp))) => Some(error),
            other => other.transpose().map(|_| None)?,
        };
        let is_countable = mode == Mode::Directed && self.mode.connectivity().is_none();
        Ok(Report {
            quotient,
            minimal: quotient.minimal_sizes(mode).ok(),
            totals: sizes.as_ref().map(|sizes| quotient.totals(sizes, mode)).transpose()?,
            count: feasible
                .filter(|_| is_countable)
                .map(|sizes| quotient.count_expansions(sizes))
                .transpose()?,
            merged: quotient.merged_clusters(),
            sizes,
            violations,
            advice,
            disconnection,
        })
    }
}

impl Report<'_> {
    fn is_feasible(&self) -> bool {
        self.violations.is_empty() && self.disconnection.is_none()
    }

    fn json(&self) -> Value {
        let names = |group: &Vec<usize>| {
            group.iter().map(|&cluster| self.quotient.name(cluster)).collect::<Vec<_>>()
        };
        let mut violations: Vec<Value> = self
            .violations
            .iter()
            .map(|violation| {
                let mut fields = json!(violation);
                fields["message"] = violation.to_string().into();
                fields
            })
            .collect();
        violations.extend(self.disconnection.iter().map(|error| {
            json!({"kind": if *error == Error::GaveUp { "gave_up" } else { "not_connectable" }, "message": error.to_string()})
        }));
        let exact = self.count.as_ref().and_then(|count| count.exact.as_deref());
        json!({
            "clusters": self.quotient.cluster_count(),
            "feasible": self.is_feasible(),
            "sizes": self.sizes,
            "minimal_sizes": self.minimal.as_ref().map(|least| &least.sizes),
            "minimal_sizes_proved": self.minimal.as_ref().map(|least| least.proved_least),
            "nodes": self.totals.map(|(nodes, _)| nodes),
            "edges": self.totals.map(|(_, edges)| edges),
            "expansions": if self.violations.is_empty() { exact } else { Some("0") },
            "log10_expansions": self.count.as_ref().map(|count| count.log10),
            "minimal_coloring": self.merged.is_empty(),
            "merged": self.merged.iter().map(names).collect::<Vec<_>>(),
            "violations": violations,
        })
    }

    fn text(&self) -> String {
        let quotient = self.quotient;
        let size = |sizes: Option<&Vec<u64>>, cluster: usize| {
            sizes.map_or("-".into(), |sizes| grouped(sizes[cluster]))
        };
        let minimal = self.minimal.as_ref().map(|least| &least.sizes);
        let mut rows = vec![["Cluster", "Size", "Minimal", "Each node receives"].map(String::from)];
        rows.extend((0..quotient.cluster_count().min(MOST_ROWS)).map(|cluster| {
            [
                quotient.name(cluster).into(),
                size(self.sizes.as_ref(), cluster),
                size(minimal, cluster),
                inputs(quotient, cluster),
            ]
        }));
        let mut text = table(&rows, &[1, 2]);
        if let Some(more @ 1..) = quotient.cluster_count().checked_sub(MOST_ROWS) {
            text += &format!("\nand {}", counted(more as u64, "more cluster"));
        }
        text += &format!("\n\n{}", self.verdict());
        if let Some(count) = &self.count {
            let short = count
                .exact
                .as_ref()
                .and_then(|exact| exact.parse().ok())
                .filter(|&exact| exact < 10u64.pow(15));
            text += &format!(
                "\nExpansions: {}",
                short.map_or_else(|| format!("10^{:.3}", count.log10), grouped)
            );
        }
        if self.minimal.as_ref().is_some_and(|least| !least.proved_least) {
            text += "\nThe sizes under Minimal work, but are not proved least.";
        }
        text + &if self.merged.is_empty() {
            "\nMinimum balanced colouring: yes".into()
        } else {
            format!(
                "\nMinimum balanced colouring: no, these clusters merge: {}",
                groups(quotient, &self.merged)
            )
        }
    }

    fn verdict(&self) -> String {
        match (&self.disconnection, self.totals) {
            (Some(error), _) => format!("Feasible: no, {error}"),
            (None, Some((nodes, edges))) if self.is_feasible() => format!(
                "Feasible: yes, with {} and {}",
                counted(nodes, "node"),
                counted(edges, "edge")
            ),
            _ => format!("Feasible: no{}{}", bulleted(&self.violations), self.advice),
        }
    }
}
