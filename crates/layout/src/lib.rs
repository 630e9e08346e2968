//! Colours and positions, so that a network opens ready to look at.
//!
//! Clusters are placed by the shape of the quotient and members within their cluster's patch.
//! A position is thus a function of the node's number, and streams like the edges do.
//!
//! ```
//! use fiberlift_core::{Expansion, Quotient};
//! use fiberlift_layout::Layout;
//!
//! let quotient = Quotient::from_matrix(&[[0, 1], [2, 0]])?;
//! let network = Expansion::new(&quotient, &[3, 3], 1)?;
//! let layout = Layout::new(&network);
//! assert_ne!(layout.position(0), layout.position(1));
//! assert_ne!(layout.color(0), layout.color(1));
//! # Ok::<(), fiberlift_core::Error>(())
//! ```

mod palette;
mod patches;

use std::f64::consts::{FRAC_PI_2, TAU};

use fiberlift_core::{Color, Network};

use crate::palette::Palette;
pub use crate::palette::is_dark;
#[doc(hidden)]
pub use crate::palette::{Highlights, own_colors};
use crate::patches::Disc;

/// The usual distance between neighbouring nodes, in points.
pub const SPACING: f64 = 60.0;

/// Up to this many nodes share one ring.
const RING_NODES: u64 = 64;
/// With more clusters than this, the shape of the quotient says more than a ring does.
const RING_CLUSTERS: usize = 12;
/// The empty places between two clusters on the ring.
const RING_GAP: f64 = 0.6;

/// The colour of every cluster and the position of every node of one network.
pub struct Layout<'a> {
    network: &'a dyn Network,
    palette: Palette,
    /// Only for a network whose clusters were found, and not prescribed.
    highlights: Option<Highlights>,
    arrangement: Arrangement,
}

enum Arrangement {
    Own,
    /// `starts` holds the place of each cluster's first member.
    Ring {
        starts: Vec<f64>,
        places: f64,
        radius: f64,
    },
    Patches(Vec<Disc>),
}

impl<'a> Layout<'a> {
    /// Places the clusters. Time and memory depend on the quotient, not on the number of nodes.
    pub fn new(network: &'a dyn Network) -> Self {
        let arrangement = if network.position(0).is_some() {
            Arrangement::Own
        } else if network.node_count() <= RING_NODES && network.sizes().len() <= RING_CLUSTERS {
            ring(network)
        } else {
            let radius = |&size| if network.is_quotient() { SPACING } else { patch_radius(size) };
            let radii: Vec<f64> = network.sizes().iter().map(radius).collect();
            Arrangement::Patches(patches::place(network.quotient(), &radii))
        };
        let is_found = if network.is_quotient() {
            network.description().is_some()
        } else {
            !network.is_simple()
        };
        // The quotient of an estimate may have other sizes than its network.
        // A quotient with names or colours of its own was prescribed, even if it was read again.
        let is_found = is_found && network.quotient().names().is_none();
        let highlights =
            is_found.then(|| Highlights::new(network.whole().unwrap_or(network).sizes()));
        Self { network, palette: Palette::of(network.quotient()), highlights, arrangement }
    }

    /// The colour of a cluster, in every format: its own if it has one. Where fibers are
    /// highlighted, single nodes are grey, and the largest fibers have the clearest colours.
    pub fn color(&self, cluster: usize) -> Color {
        let own = self.network.quotient().color(cluster);
        own.unwrap_or_else(|| match &self.highlights {
            Some(highlights) => highlights.color(cluster),
            None => self.palette.color(cluster),
        })
    }

    /// Whether the fibers stand out from the single nodes, as they do for a network that was read
    /// and for its quotient.
    pub fn highlights_fibers(&self) -> bool {
        self.highlights.is_some()
    }

    /// The same as [`Layout::color`].
    pub fn picture_color(&self, cluster: usize) -> Color {
        self.color(cluster)
    }

    /// The position of a node in whole points, with y pointing up. It is the same on every machine.
    pub fn position(&self, node: u64) -> [i64; 2] {
        let point = match &self.arrangement {
            Arrangement::Own => {
                self.network.position(node).unwrap_or_default().map(|unit| unit * SPACING)
            }
            Arrangement::Ring { starts, places, radius } => {
                let member = self.network.member(node);
                let place = starts[member.cluster] + member.rank as f64;
                polar([0.0; 2], *radius, FRAC_PI_2 - TAU * place / places)
            }
            Arrangement::Patches(discs) => {
                let member = self.network.member(node);
                sunflower(discs[member.cluster].center, member.rank)
            }
        };
        point.map(|coordinate| libm::round(coordinate) as i64)
    }

    /// The centre and radius of the disc that holds a cluster, if clusters have patches.
    pub fn patch(&self, cluster: usize) -> Option<([f64; 2], f64)> {
        match &self.arrangement {
            Arrangement::Patches(discs) => {
                discs.get(cluster).map(|disc| (disc.center, disc.radius))
            }
            _ => None,
        }
    }
}

fn ring(network: &dyn Network) -> Arrangement {
    let sizes = if network.is_quotient() {
        vec![1; network.sizes().len()]
    } else {
        network.sizes().to_vec()
    };
    let gap = if sizes.len() > 1 { RING_GAP } else { 0.0 };
    // The first cluster is centred at the top.
    let mut next = -(sizes[0] as f64 - 1.0) / 2.0;
    let mut starts = Vec::new();
    for &size in &sizes {
        starts.push(next);
        next += size as f64 + gap;
    }
    let places = next - starts[0];
    let roomy = if network.is_quotient() { 1.6 } else { 1.0 };
    let radius = (places * SPACING * roomy / TAU).max(2.0 * SPACING);
    Arrangement::Ring { starts, places, radius }
}

/// The radius grows by this much times the root of the rank.
const SEED_STEP: f64 = 0.62 * SPACING;

fn patch_radius(size: u64) -> f64 {
    sunflower_radius(size.saturating_sub(1)) + SPACING / 2.0
}

fn sunflower_radius(rank: u64) -> f64 {
    if rank == 0 { 0.0 } else { SEED_STEP * libm::sqrt(rank as f64 + 1.0) }
}

/// Vogel's spiral: each member turns by the golden angle, which fills a disc evenly.
fn sunflower(center: [f64; 2], rank: u64) -> [f64; 2] {
    // In fixed point the angle stays exact for any rank.
    let turn = (rank.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 11) as f64 / (1u64 << 53) as f64;
    polar(center, sunflower_radius(rank), TAU * turn)
}

fn polar(center: [f64; 2], radius: f64, angle: f64) -> [f64; 2] {
    let (sin, cos) = libm::sincos(angle);
    [center[0] + radius * cos, center[1] + radius * sin]
}
