//! The plots of the jobs on dynamics.

use std::cmp::Reverse;

use fiberlift_core::{Color, Network, shared_sort};
use fiberlift_io::{Panel, Plot, Series, counted};
use fiberlift_layout::{Highlights, Layout};

use crate::StabilityRun;

/// More colours than these cannot be told apart.
const MOST_CLUSTERS: usize = 12;
/// An exponent can dive to minus infinity, which would flatten the rest. So plots end at this many
/// times the median size.
const DEEPEST: f64 = 20.0;
const THIN: f64 = 1.0;
const USUAL: f64 = 2.0;

/// The clusters that a plot shows: the largest, in the colours of the network's picture.
pub(crate) struct Shown {
    pub(crate) clusters: Vec<(usize, Color)>,
    legend: Vec<(Color, String)>,
    /// What the caption must add.
    postscript: String,
}

impl Shown {
    /// `sizes` are those to report, which a network that stands in does not have.
    pub(crate) fn new(network: &dyn Network, sizes: &[u64], names: Option<&[String]>) -> Self {
        let has_fibers = sizes.iter().any(|&size| size > 1);
        let mut chosen: Vec<usize> =
            (0..sizes.len()).filter(|&cluster| sizes[cluster] > 1 || !has_fibers).collect();
        let mut postscript = match chosen.len() {
            ..=MOST_CLUSTERS => String::new(),
            all => format!("; the largest {MOST_CLUSTERS} of {}", counted(all as u64, "cluster")),
        };
        if let Some(remark) = network.remark() {
            postscript += &format!("; {remark}");
        }
        shared_sort::by_key(&mut chosen, |&cluster| Reverse(sizes[cluster]));
        chosen.truncate(MOST_CLUSTERS);
        chosen.sort_unstable();

        let layout = Layout::new(network);
        // Curves that were all grey could not be told apart.
        let as_fibers = Highlights::new(&vec![2; sizes.len().min(MOST_CLUSTERS)]);
        let color =
            |cluster| if has_fibers { layout.color(cluster) } else { as_fibers.color(cluster) };
        let clusters: Vec<_> =
            chosen.into_iter().map(|cluster| (cluster, color(cluster))).collect();
        let entry = |&(cluster, color): &(usize, Color)| {
            let name = names
                .map_or_else(|| format!("Cluster {}", cluster + 1), |names| names[cluster].clone());
            (color, format!("{name} ({})", counted(sizes[cluster], "node")))
        };
        Self { legend: clusters.iter().map(entry).collect(), clusters, postscript }
    }

    pub(crate) fn plot(&self, panels: Vec<Panel>, caption: &str) -> Plot {
        Plot {
            panels,
            lattice: None,
            caveat: self.postscript.strip_prefix("; ").map(String::from),
            legend: self.legend.clone(),
            caption: format!("{caption}{}", self.postscript),
        }
    }
}

/// Each cluster's exponent along a swept parameter, with a curve for each seed.
pub(crate) fn along_sweep(shown: &Shown, runs: &[StabilityRun], parameter: &str) -> Panel {
    let samples: Vec<&[StabilityRun]> =
        runs.chunk_by(|one, other| one.seed == other.seed).collect();
    let mut series = Vec::new();
    for sample in &samples {
        let group = |cluster: usize| sample[0].clusters[cluster].group;
        for (place, &(cluster, color)) in shown.clusters.iter().enumerate() {
            let point = |run: &StabilityRun| {
                [run.value.unwrap_or_default(), run.clusters[cluster].exponent.unwrap_or(f64::NAN)]
            };
            // A group shares one curve, so its earlier clusters lie wider beneath the later ones.
            let later = &shown.clusters[place + 1..];
            let above = later.iter().filter(|(other, _)| group(*other) == group(cluster)).count();
            let base = if samples.len() > 1 { THIN } else { USUAL };
            let width = base * (1.0 + 1.25 * above as f64);
            series.push(Series { color, width, points: sample.iter().map(point).collect() });
        }
    }
    exponents(parameter, series)
}

/// Each cluster's exponent as a dot on a bar for its error.
pub(crate) fn by_cluster(shown: &Shown, runs: &[StabilityRun]) -> Panel {
    let mut series = Vec::new();
    for &(cluster, color) in &shown.clusters {
        for found in runs.iter().map(|run| &run.clusters[cluster]) {
            let Some((exponent, error)) = found.exponent.zip(found.error) else { continue };
            let x = cluster as f64 + 1.0;
            let bar = vec![[x, exponent - error], [x, exponent + error]];
            series.push(Series { color, width: USUAL, points: bar });
            series.push(Series { color, width: USUAL, points: vec![[x, exponent]] });
        }
    }
    exponents("cluster", series)
}

fn exponents(x_label: &str, mut series: Vec<Series>) -> Panel {
    let mut y_label = String::from("transverse Lyapunov exponent");
    let values = series.iter().flat_map(|series| &series.points).map(|point| point[1].abs());
    let mut sizes: Vec<f64> = values.filter(|size| size.is_finite()).collect();
    shared_sort::by(&mut sizes, f64::total_cmp);
    let floor = -(DEEPEST * sizes.get(sizes.len() / 2).unwrap_or(&0.0)).max(1.0).ceil();
    let points = series.iter_mut().flat_map(|series| &mut series.points);
    let mut below = points.filter(|point| point[1] < floor).peekable();
    if below.peek().is_some() {
        y_label += &format!(", cut off at −{}", -floor);
    }
    below.for_each(|point| point[1] = floor);
    Panel { x_label: x_label.into(), y_label, marks_zero: true, series, ..Panel::default() }
}
