use std::collections::HashMap;
use std::path::{Path, PathBuf};

use clap::Args;
use fiberlift_core::{Claim, Quotient, Verdict};
use fiberlift_io::{LoadedNetwork, quote};
use serde_json::json;

use super::Context;
use crate::args::{ModeArgs, QuotientArgs, ReadingArgs, SizeArgs};
use crate::failure::{Failure, Outcome};
use crate::wording::counted;

/// Say whether a network is an expansion of a quotient: simple, balanced, of the right sizes
#[derive(Args)]
#[command(
    override_usage = "fiberlift verify [OPTIONS] <NETWORK> <QUOTIENT | --matrix ROWS>",
    after_help = "\
Examples:
  fiberlift verify out/ --matrix \"0 3 2; 2 0 1; 0 1 0\" --sizes 10,10,10
  fiberlift verify big.parquet genes.toml --scale 100 --grow

The reading options apply to the network."
)]
pub(crate) struct Verify {
    /// A network file or a dataset folder; - for standard input
    network: PathBuf,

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

    /// The quotient's format, if it is not recognised
    #[arg(long, value_name = "F")]
    quotient_format: Option<String>,

    /// Turn every link of the quotient round
    #[arg(long)]
    transpose_quotient: bool,
}

impl Verify {
    pub(crate) fn run(&self, context: &Context) -> Outcome {
        if self.network == Path::new("-")
            && self.quotient.quotient.as_deref() == Some(Path::new("-"))
        {
            return Err(Failure::usage(
                "only one of the network and the quotient can come from standard input",
            ));
        }
        let mut of_quotient = ReadingArgs::default();
        of_quotient.input_format.clone_from(&self.quotient_format);
        of_quotient.transpose = self.transpose_quotient;
        let loaded = self.quotient.load(context, &of_quotient)?;
        let network = self.reading.network(context, &self.network, self.mode.undirected)?;
        let graph = &network.graph;

        let mut mode = self.mode;
        mode.undirected = !graph.is_directed();
        let verdict = match self.sizes.resolve(&loaded, mode.mode()) {
            Err(error @ fiberlift_core::Error::Infeasible(_)) => {
                Verdict::No { node: None, reason: error.to_string() }
            }
            sizes => {
                let sizes = sizes?.sizes;
                if !self.sizes.are_given(&loaded) && sizes.iter().sum::<u64>() != graph.node_count()
                {
                    context.console.notes(&[
                        "no sizes are given, so the minimal ones are meant; --sizes gives others"
                            .into(),
                    ]);
                }
                self.decide(context, &network, &loaded.quotient, &sizes)?
            }
        };

        let (word, node, reason) = match &verdict {
            Verdict::Yes => ("yes", None, None),
            Verdict::No { node, reason } => ("no", node.map(|node| graph.name(node)), Some(reason)),
            Verdict::Open(reason) => ("open", None, Some(reason)),
        };
        let (nodes, edges) = (graph.node_count(), graph.edge_count());
        if self.json {
            let is_valid = verdict == Verdict::Yes;
            context.console.json(&json!({"valid": is_valid, "verdict": word, "nodes": nodes, "edges": edges, "node": node, "reason": reason}))?;
        } else {
            let found = format!(
                "the network is an expansion of the quotient, with {} and {}",
                counted(nodes, "node"),
                counted(edges, "edge")
            );
            context.console.answer(&format!("{word}: {}", reason.unwrap_or(&found)))?;
        }
        if verdict == Verdict::Yes { Ok(()) } else { Err(Failure::No) }
    }

    fn decide(
        &self,
        context: &Context,
        network: &LoadedNetwork,
        quotient: &Quotient,
        sizes: &[u64],
    ) -> Outcome<Verdict> {
        let clusters = match claimed_clusters(context, network, quotient) {
            Ok(clusters) => clusters,
            Err(verdict) => return Ok(verdict),
        };
        let mut claim = Claim::new(quotient, sizes);
        if let Some(clusters) = &clusters {
            claim = claim.with_clusters(clusters);
        }
        if let Some(connectivity) = self.mode.connectivity() {
            claim = claim.connected(connectivity);
        }
        if self.mode.has_orbits() {
            claim = claim.orbits();
        }
        Ok(claim.verify(&network.graph)?)
    }
}

/// The quotient's cluster for each node, as the file names them, unless it names none of them.
fn claimed_clusters(
    context: &Context,
    network: &LoadedNetwork,
    quotient: &Quotient,
) -> Result<Option<Vec<u32>>, Verdict> {
    let Some(clusters) = &network.clusters else { return Ok(None) };
    let known: HashMap<_, u32> = (0..quotient.cluster_count())
        .map(|cluster| (quotient.name(cluster), cluster as u32))
        .collect();
    let matched: Vec<Option<u32>> =
        clusters.names.iter().map(|name| known.get(name.as_str()).copied()).collect();
    if matched.iter().all(Option::is_none) {
        context.console.notes(&[
            "the file's clusters have other names than the quotient's, so they are not used".into(),
        ]);
        return Ok(None);
    }
    let of_node = clusters.of_node.iter().zip(0..).map(|(&cluster, node)| {
        matched[cluster as usize].ok_or_else(|| {
            let (name, cluster) =
                (network.graph.name(node), quote(&clusters.names[cluster as usize]));
            Verdict::No {
                node: Some(node),
                reason: format!(
                    "node {name} is in cluster {cluster}, which the quotient does not have"
                ),
            }
        })
    });
    of_node.collect::<Result<_, _>>().map(Some)
}
