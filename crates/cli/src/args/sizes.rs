use clap::Args;
use fiberlift_core::{Error, Mode, Quotient, Violation, fit_sizes, scale_sizes};
use fiberlift_io::{LoadedQuotient, parse_count};

use super::positive;

#[derive(Args)]
#[command(next_help_heading = "Sizes")]
pub(crate) struct SizeArgs {
    /// Nodes in each cluster, as 10,20,1e6; one number serves all [default: the file's, or minimal]
    #[arg(long, value_name = "N,...", value_parser = list, allow_hyphen_values = true)]
    sizes: Option<List>,

    /// The least sizes that work, whatever the file says
    #[arg(long, conflicts_with = "sizes")]
    minimal: bool,

    /// Multiply the sizes
    #[arg(long, value_name = "K", value_parser = positive, allow_negative_numbers = true)]
    scale: Option<u64>,

    /// Keep the sizes' proportions at exactly this many nodes
    #[arg(long, value_name = "N", value_parser = positive, allow_negative_numbers = true, conflicts_with = "scale")]
    nodes: Option<u64>,

    /// Then raise the sizes that do not work
    #[arg(long)]
    grow: bool,
}

#[derive(Clone)]
struct List(Vec<u64>);

fn list(text: &str) -> Result<List, String> {
    let sizes = text.trim_matches(['[', ']']).split([',', ' ']).filter(|size| !size.is_empty());
    sizes.map(parse_count).collect::<Result<_, _>>().map(List).map_err(|error| error.to_string())
}

/// The sizes of a run.
pub(crate) struct Sizes {
    pub(crate) sizes: Vec<u64>,
    /// Whether they are proved least, if they were searched for.
    pub(crate) proved_least: Option<bool>,
}

impl SizeArgs {
    /// Whether the user or the file said anything about sizes.
    pub(crate) fn are_given(&self, loaded: &LoadedQuotient) -> bool {
        self.sizes.is_some()
            || self.minimal
            || loaded.sizes.is_some()
            || self.scale.or(self.nodes).is_some()
    }

    pub(crate) fn resolve(&self, loaded: &LoadedQuotient, mode: Mode) -> Result<Sizes, Error> {
        let quotient = &loaded.quotient;
        let (mut sizes, mut proved_least) =
            match (&self.sizes, loaded.sizes.as_ref().filter(|_| !self.minimal)) {
                (Some(List(one)), _) if one.len() == 1 => {
                    (vec![one[0]; quotient.cluster_count()], None)
                }
                (Some(List(sizes)), _) | (None, Some(sizes)) => (sizes.clone(), None),
                (None, None) => quotient
                    .minimal_sizes(mode)
                    .map(|least| (least.sizes, Some(least.proved_least)))?,
            };
        quotient.totals(&sizes, mode)?;
        if let Some(factor) = self.scale {
            (sizes, proved_least) = (scale_sizes(&sizes, factor)?, None);
        }
        if let Some(nodes) = self.nodes {
            (sizes, proved_least) = (fit_sizes(&sizes, nodes)?, None);
        }
        if self.grow && proved_least.is_none() {
            let grown = quotient.grow_sizes(&sizes, mode)?;
            proved_least = (grown.sizes != sizes).then_some(grown.proved_least);
            sizes = grown.sizes;
        }
        Ok(Sizes { sizes, proved_least })
    }
}

impl Sizes {
    /// The conditions that these sizes break, and a line of advice if there are any.
    pub(crate) fn violations(
        &self,
        quotient: &Quotient,
        mode: Mode,
    ) -> Result<(Vec<Violation>, String), Error> {
        const MOST_SPELLED: usize = 20;
        let violations = quotient.violations(&self.sizes, mode)?;
        let advice = match (!violations.is_empty()).then(|| quotient.grow_sizes(&self.sizes, mode))
        {
            Some(Ok(grown)) if grown.sizes.len() <= MOST_SPELLED => {
                let sizes: Vec<String> = grown.sizes.iter().map(u64::to_string).collect();
                format!("\n--sizes {} would work, and --grow chooses them", sizes.join(","))
            }
            Some(Ok(_)) => "\n--grow raises the sizes until they work".into(),
            _ => String::new(),
        };
        Ok((violations, advice))
    }
}
