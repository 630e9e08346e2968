use std::cmp::Reverse;
use std::collections::HashSet;

use fiberlift_core::{Color, Quotient, shared_sort};

/// Okabe and Ito's colours, then some of Paul Tol's. Both sets were made for colour-blind readers.
const SAFE: [u32; 12] = [
    0x0072B2, 0xE69F00, 0x009E73, 0xCC79A7, 0x56B4E9, 0xD55E00, 0xF0E442, 0x332288, 0x882255,
    0x999933, 0x8C8C8C, 0x663311,
];
/// Up to here, each further colour is the one farthest from all before it.
const SEARCHED: usize = 96;
/// Automatic colours keep this squared distance from those that the user chose.
const CLEARANCE: f64 = 0.004;

const SINGLE: Color = Color([0xB8; 3]);

/// The colours of the first clusters.
pub(crate) struct Palette(Vec<Color>);

impl Palette {
    pub(crate) fn of(quotient: &Quotient) -> Self {
        Self::around(quotient.cluster_count(), |cluster| quotient.color(cluster))
    }

    /// Colours for so many clusters, of which some have their own.
    fn around(clusters: usize, own: impl Fn(usize) -> Option<Color>) -> Self {
        let wanted = clusters.min(SEARCHED);
        let chosen: HashSet<Color> = (0..wanted).filter_map(&own).collect();
        // Clusters with a colour of their own use none up.
        let mut automatic =
            distinct(wanted, chosen.into_iter().map(oklab).collect(), |_| true).into_iter();
        Self((0..wanted).filter_map(|cluster| own(cluster).or_else(|| automatic.next())).collect())
    }

    pub(crate) fn color(&self, cluster: usize) -> Color {
        self.0.get(cluster).copied().unwrap_or_else(|| scattered(cluster as u64 + 2048))
    }
}

/// The colours of fibers, and grey for single nodes.
pub struct Highlights(Vec<Color>);

impl Highlights {
    /// For clusters of these sizes. The clearest colours go to the largest fibers, in the order of
    /// their numbers, so a few fibers look as the clusters of an expansion do.
    pub fn new(sizes: &[u64]) -> Self {
        if sizes.len() <= SAFE.len() && !sizes.contains(&1) {
            return Self(SAFE.map(from_hex).into());
        }
        let mut fibers: Vec<usize> =
            (0..sizes.len()).filter(|&cluster| sizes[cluster] > 1).collect();
        shared_sort::by_key(&mut fibers, |&cluster| Reverse(sizes[cluster]));
        let clearest = SAFE.map(from_hex).into_iter().filter(is_vivid).count().min(fibers.len());
        fibers[..clearest].sort_unstable();
        let first = distinct(fibers.len().min(SEARCHED), Vec::new(), is_vivid);
        let vivid = first.into_iter().chain((2048..).map(scattered).filter(is_vivid));
        let mut colors = vec![SINGLE; sizes.len()];
        fibers.into_iter().zip(vivid).for_each(|(cluster, color)| colors[cluster] = color);
        Self(colors)
    }

    /// The colour of a cluster.
    pub fn color(&self, cluster: usize) -> Color {
        self.0.get(cluster).copied().unwrap_or(SINGLE)
    }
}

/// Of the colours that a file shows for clusters of these sizes, those that somebody chose. The
/// others come back by themselves. Colours that do not tell the clusters apart are no choice.
pub fn own_colors(shown: &[Color], sizes: &[u64]) -> Vec<Option<Color>> {
    let clusters = 0..shown.len();
    let highlights = Highlights::new(sizes);
    let is_automatic = clusters.clone().all(|cluster| highlights.color(cluster) == shown[cluster]);
    let is_uniform = shown.len() > 1 && shown.iter().all(|&color| color == shown[0]);
    let mut own: Vec<_> = shown.iter().map(|&color| Some(color)).collect();
    let comes_back = |own: &[Option<Color>]| {
        let palette = Palette::around(own.len(), |cluster| own[cluster]);
        clusters
            .clone()
            .all(|cluster| own[cluster].unwrap_or(palette.color(cluster)) == shown[cluster])
    };
    let none = vec![None; shown.len()];
    if is_automatic || is_uniform || comes_back(&none) {
        return none;
    }
    for cluster in clusters.clone().take(SEARCHED) {
        own[cluster] = None;
        if !comes_back(&own) {
            own[cluster] = Some(shown[cluster]);
        }
    }
    own
}

/// Whether a colour cannot be taken for grey.
fn is_vivid(color: &Color) -> bool {
    let [_, red_green, yellow_blue] = oklab(*color);
    libm::hypot(red_green, yellow_blue) > 0.08
}

/// At least so many colours that `suit`, far from each other and from those `taken`.
fn distinct(wanted: usize, mut taken: Vec<[f64; 3]>, suit: fn(&Color) -> bool) -> Vec<Color> {
    let mut colors: Vec<Color> = SAFE.map(from_hex).into();
    colors.retain(|color| suit(color) && nearest(&taken, oklab(*color)) > CLEARANCE);
    if colors.len() >= wanted {
        return colors;
    }
    taken.extend(colors.iter().copied().map(oklab));
    let candidates = (0..2048).map(scattered).filter(suit);
    let mut candidates: Vec<_> =
        candidates.map(|color| (color, oklab(color), nearest(&taken, oklab(color)))).collect();
    while colors.len() < wanted {
        let farthest = candidates.iter().max_by(|a, b| a.2.total_cmp(&b.2));
        let Some(&(color, lab, _)) = farthest else { break };
        colors.push(color);
        for (_, other, distance) in &mut candidates {
            *distance = distance.min(nearest(&[lab], *other));
        }
    }
    colors
}

/// Whether white text is easier to read on this colour than black.
pub fn is_dark(color: Color) -> bool {
    oklab(color)[0] < 0.64
}

fn from_hex(hex: u32) -> Color {
    let [_, red, green, blue] = hex.to_be_bytes();
    Color([red, green, blue])
}

/// Visits each of 8 million colours, none near black or white, once and in long strides.
fn scattered(index: u64) -> Color {
    const LEVELS: u64 = 200;
    const CUBE: u64 = LEVELS * LEVELS * LEVELS;
    let cell = index % CUBE * 4_944_271 % CUBE;
    Color([cell / LEVELS / LEVELS, cell / LEVELS, cell].map(|part| (28 + part % LEVELS) as u8))
}

fn nearest(others: &[[f64; 3]], lab: [f64; 3]) -> f64 {
    let squared =
        |other: &[f64; 3]| (0..3).map(|i| (other[i] - lab[i]) * (other[i] - lab[i])).sum();
    others.iter().map(squared).fold(f64::INFINITY, f64::min)
}

/// Ottosson's Oklab, in which distances match what the eye sees.
fn oklab(color: Color) -> [f64; 3] {
    let mix = |weights: [f64; 3], v: [f64; 3]| (0..3).map(|i| weights[i] * v[i]).sum::<f64>();
    let linear = color.0.map(|channel| libm::pow(f64::from(channel) / 255.0, 2.2));
    let cones = [[0.4122, 0.5363, 0.0514], [0.2119, 0.6807, 0.1074], [0.0883, 0.2817, 0.6300]]
        .map(|weights| libm::cbrt(mix(weights, linear)));
    [[0.2105, 0.7936, -0.0041], [1.9780, -2.4286, 0.4506], [0.0259, 0.7828, -0.8087]]
        .map(|weights| mix(weights, cones))
}
