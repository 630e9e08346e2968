//! The flags for weights and noise.

use clap::Args;
use fiberlift_api::Reading;
use fiberlift_io::parse_real;

use super::positive;

pub(crate) fn real(text: &str) -> Result<f64, String> {
    parse_real(text).map_err(|error| error.to_string())
}

/// Of a quotient.
#[derive(Args)]
#[command(next_help_heading = "Weights")]
pub(crate) struct TotalsArgs {
    /// The entries of a bare matrix or a drawn quotient are total weights
    #[arg(long)]
    weighted: bool,

    /// The edges that carry each such total [default: 1]
    #[arg(long, value_name = "C", value_parser = positive)]
    edges_per_link: Option<u64>,
}

impl TotalsArgs {
    pub(crate) fn apply(self, reading: &mut Reading) {
        (reading.weighted, reading.edges_per_link) = (self.weighted, self.edges_per_link);
    }
}

/// Of a network.
#[derive(Args)]
#[command(next_help_heading = "Weights")]
pub(crate) struct WeightArgs {
    /// Compare the total weights that nodes receive, in place of their edges
    #[arg(long)]
    weighted: bool,

    /// The column or attribute of weights [default: weight or value]
    #[arg(long, value_name = "C")]
    weight_column: Option<String>,

    /// Totals are equal within this share of the larger sum of absolute weights [default: 1e-9]
    #[arg(long, value_name = "T", value_parser = real, allow_negative_numbers = true)]
    tolerance: Option<f64>,
}

impl WeightArgs {
    pub(crate) fn apply(self, reading: &mut Reading) {
        (reading.weighted, reading.weight_column, reading.tolerance) =
            (self.weighted, self.weight_column, self.tolerance);
    }
}

#[derive(Args)]
#[command(next_help_heading = "Noise")]
pub(crate) struct ApproximateArgs {
    /// Find the clusters behind noise, which need not be balanced
    #[arg(long)]
    approximate: bool,

    /// Their number [default: as many as the network supports]
    #[arg(long, value_name = "K", value_parser = positive)]
    clusters: Option<u64>,
}

impl ApproximateArgs {
    pub(crate) fn into_parts(self) -> (bool, Option<usize>) {
        (self.approximate, self.clusters.map(|clusters| clusters.try_into().unwrap_or(usize::MAX)))
    }
}
