use clap::Args;
use fiberlift_api::{self as api, CheckReport, Context, Entry, Quotient};
use fiberlift_io::{counted, grouped, listed};

use crate::args::{KindArgs, OutputArgs, QuotientArgs, ReadingArgs, SizeArgs, TotalsArgs, hiding};
use crate::console::{Console, Outcome, prints_data};
use crate::table::table;

const MOST_ROWS: usize = 25;

/// Say whether sizes work, what the least are, and how many expansions there are
#[derive(Args)]
#[command(
    override_usage = "fiberlift check [OPTIONS] <QUOTIENT | --matrix ROWS>",
    after_help = "\
Examples:
  fiberlift check --matrix \"0 3 2; 2 0 1; 0 1 0\"
  fiberlift check quotient.toml --sizes 10,2,10 --json
  fiberlift check quotient.toml --undirected
  fiberlift check quotient.toml -o quotient.pdf"
)]
#[command(mut_args = hiding(&["keep_ids"]))]
pub(crate) struct Check {
    #[command(flatten)]
    quotient: QuotientArgs,

    /// Print the answer as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    sizes: SizeArgs,

    #[command(flatten)]
    kind: KindArgs,

    #[command(flatten)]
    totals: TotalsArgs,

    #[command(flatten)]
    output: OutputArgs,

    #[command(flatten)]
    reading: ReadingArgs,
}

impl Check {
    pub(crate) fn run(self, context: &Context, console: &Console) -> Outcome {
        let mut request = api::Check::new(self.quotient);
        (request.sizes, request.kind, request.reading) =
            (self.sizes.into(), self.kind.into(), self.reading.into());
        self.totals.apply(&mut request.reading);
        request.output = self.output.into();
        let prints_data = prints_data(&request.output.paths, self.json)?;
        let report = api::check(request, context)?;
        if self.json {
            console.json(&report)?;
        } else {
            let answer = format!("{}\n\n{}", clusters(&report), console.spell(&findings(&report)));
            console.answer_beside(prints_data, &answer)?;
        }
        console.wrote(&report.written);
        Ok(report.feasible)
    }
}

fn clusters(report: &CheckReport) -> String {
    let size = |sizes: &Option<Vec<u64>>, cluster: usize| {
        sizes.as_ref().map_or("-".into(), |sizes| grouped(sizes[cluster]))
    };
    let mut rows = vec![["Cluster", "Size", "Minimal", "Each node receives"].map(String::from)];
    rows.extend((0..report.clusters.min(MOST_ROWS)).map(|cluster| {
        [
            report.quotient.name(cluster).into(),
            size(&report.sizes, cluster),
            size(&report.minimal_sizes, cluster),
            inputs(&report.quotient, cluster),
        ]
    }));
    match report.clusters.saturating_sub(MOST_ROWS) {
        0 => table(&rows, &[1, 2]),
        more => format!("{}\nand {}", table(&rows, &[1, 2]), counted(more as u64, "more cluster")),
    }
}

/// What each node of a cluster receives, as `3 from a, 2 (inhibits) from b`.
fn inputs(quotient: &Quotient, cluster: usize) -> String {
    let inputs = listed(quotient.links_into(cluster).map(|link| {
        let total = quotient.is_weighted().then(|| link.total_weight());
        input(link.count, quotient.edge_type(link.kind), &quotient.name(link.from), total)
    }));
    if inputs.is_empty() { "nothing".into() } else { inputs }
}

fn input(count: u64, kind: &str, from: &str, total: Option<f64>) -> String {
    let kind = if kind.is_empty() { String::new() } else { format!(" ({kind})") };
    let total = total.map(|total| format!(" weighing {total:?}")).unwrap_or_default();
    format!("{count}{kind} from {from}{total}")
}

fn findings(report: &CheckReport) -> String {
    let mut lines = vec![match report.nodes.zip(report.edges).filter(|_| report.feasible) {
        Some((nodes, edges)) => {
            format!("Feasible: yes, with {} and {}", counted(nodes, "node"), counted(edges, "edge"))
        }
        None => format!("Feasible: no{}", report.explanation()),
    }];
    if let Some(log10) = report.log10_expansions {
        let short = report
            .expansions
            .as_ref()
            .and_then(|exact| exact.parse().ok())
            .filter(|&exact| exact < 10u64.pow(15));
        lines.push(format!(
            "Expansions: {}",
            short.map_or_else(|| format!("10^{log10:.3}"), grouped)
        ));
    }
    if report.minimal_sizes_proved == Some(false) {
        lines.push("The sizes under Minimal work, but are not proved least.".into());
    }
    lines.push(if report.minimal_coloring {
        "Minimum balanced colouring: yes".into()
    } else {
        let groups = report.merged.iter().map(|group| format!("{{{}}}", listed(group)));
        format!("Minimum balanced colouring: no, these clusters merge: {}", listed(groups))
    });
    lines.extend((!report.minimal_coloring).then(|| remedy(report)));
    lines.join("\n")
}

/// The changes that make the quotient minimal.
fn remedy(report: &CheckReport) -> String {
    let Some(entries) = &report.make_minimal else {
        return "No changes were found that would make it so.".into();
    };
    let mut text = format!(
        "{} would make it so ({}){}:",
        counted(entries.len() as u64, "change"),
        if report.make_minimal_proved { "proved fewest" } else { "not proved fewest" },
        if report.make_minimal_fits || !report.feasible { "" } else { ", at other sizes" }
    );
    for Entry { from, to, count, edge_type, total_weight, clusters, .. } in
        entries.iter().take(MOST_ROWS)
    {
        let (quotient, kind) = (&report.quotient, edge_type.as_deref().unwrap_or_default());
        let mut links = quotient.links_into(clusters[1]);
        let old =
            links.find(|link| link.from == clusters[0] && quotient.edge_type(link.kind) == kind);
        let new = input(*count, kind, from, *total_weight);
        text += &format!(
            "\n  - each node of {to} receives {new}, not {}",
            old.map_or(0, |link| link.count)
        );
    }
    match entries.len().saturating_sub(MOST_ROWS) {
        0 => text,
        more => format!("{text}\n  and {} more, which --json lists", grouped(more as u64)),
    }
}
