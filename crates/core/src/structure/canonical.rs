//! The canonical numbering of clusters, and the digest that names their quotient.
//!
//! Users store digests, so nothing that decides one may change. `docs/method.md` states it all.

use std::borrow::Cow;

use sha2::{Digest, Sha256};

use super::order::OrderedColors;
use super::reduced::{EdgeClass, Reduced, ranks};
use super::signatures::Signatures;
use crate::model::inputs::Inputs;
use crate::model::weight::Weight;
use crate::support::parallel;
use crate::{Network, Partition};

/// The binary digits of a total that count: about nine decimal ones, as in the usual tolerance.
const KEPT_BITS: u32 = 30;
/// Half of SHA-256 is short enough for a table, and leaves a collision out of reach of chance.
const DIGEST_BYTES: usize = 16;
/// Threads spell out pieces of so many clusters, and so many pieces are hashed between their turns.
const PIECE_CLUSTERS: usize = 1024;
const PIECES_AT_ONCE: usize = 32;

/// The numbers that structure alone gives to the clusters, and the name of the result.
#[derive(Clone, Debug)]
pub struct Canonical {
    numbers: Vec<u32>,
    /// 32 hexadecimal digits.
    pub digest: String,
}

impl Canonical {
    /// Numbers the clusters of the partition that this was found for.
    pub fn apply(&self, partition: Partition) -> Partition {
        if partition.sizes().len() != self.numbers.len() {
            return partition;
        }
        partition.renumbered(&self.numbers)
    }
}

impl Reduced {
    /// `None` where rounds of refinement cannot tell the clusters apart. At a limited depth, that
    /// is so for totals and for a Laplacian colouring, whose first members do not stand for all.
    pub fn canonical(&self, threads: usize) -> Option<Canonical> {
        if self.depth.is_some() && (self.tolerance.is_some() || self.is_laplacian) {
            return None;
        }
        let (rows, labels) = self.labelled_rows();
        let start: Vec<&str> = self.start.iter().map(String::as_str).collect();
        let start = if start.is_empty() { vec![0; rows.nodes()] } else { ranks(&start).0 };
        let mut colors = OrderedColors::new(&rows, start, threads);
        let mut before_last_round = None;
        for round in 1..=self.depth.unwrap_or(usize::MAX) {
            if colors.is_discrete() {
                break;
            }
            if Some(round) == self.depth {
                before_last_round = Some(colors.positions());
            }
            if !colors.advance() {
                break;
            }
        }
        if !colors.is_discrete() {
            return None;
        }
        let numbers = colors.positions();
        let senders = before_last_round.as_ref().unwrap_or(&numbers);
        let digest = self.digest(&rows, &labels, &numbers, senders, threads);
        Some(Canonical { numbers, digest })
    }

    /// The rows with a label in place of each type, and the labels that occur. A link with a total
    /// is one edge, whose label holds the rounded total.
    fn labelled_rows(&self) -> (Cow<'_, Inputs>, Vec<(u32, Weight)>) {
        let rows = &self.rows;
        let has_totals = self.tolerance.is_some();
        if !has_totals && rows.kinds.is_empty() {
            let only_label = (!rows.sources.is_empty()).then_some((0, Weight(0.0)));
            return (Cow::Borrowed(rows), Vec::from_iter(only_label));
        }
        let mut labelled = Inputs { weights: Vec::new(), ..rows.clone() };
        if has_totals {
            labelled.counts.clear();
        }
        let total = |link: usize| if has_totals { rounded(rows.weight(link)) } else { 0.0 };
        let links = 0..rows.sources.len();
        let of_links: Vec<_> = links.map(|link| (rows.kind(link), Weight(total(link)))).collect();
        let labels;
        (labelled.kinds, labels) = ranks(&of_links);
        (Cow::Owned(labelled), labels)
    }

    /// `senders` is the colour of each cluster before the last round. Members of a cluster agree
    /// only in what they receive from those.
    fn digest(
        &self,
        rows: &Inputs,
        labels: &[(u32, Weight)],
        numbers: &[u32],
        senders: &[u32],
        threads: usize,
    ) -> String {
        let knows_inputs = self.depth != Some(0);
        let labels = if knows_inputs { labels } else { &[] };
        let mut bytes = vec![u8::from(knows_inputs), u8::from(self.is_laplacian)];
        push_number(&mut bytes, labels.len() as u32);
        for &(kind, total) in labels {
            let EdgeClass { is_output, edge_type } = &self.classes[kind as usize];
            bytes.push(u8::from(*is_output));
            push_text(&mut bytes, edge_type);
            bytes.extend(total.0.to_le_bytes());
        }
        let mut hasher = Sha256::new_with_prefix(&bytes);
        let in_order = Inputs::members(numbers, numbers.len()).sources;
        let mut texts = vec![Vec::new(); PIECES_AT_ONCE];
        for clusters in in_order.chunks(PIECES_AT_ONCE * PIECE_CLUSTERS) {
            let pieces = clusters.chunks(PIECE_CLUSTERS);
            let used = pieces.len();
            parallel::for_each(threads, pieces.zip(&mut texts), |(clusters, bytes)| {
                let known = if knows_inputs { clusters } else { &[] };
                self.spell(clusters, &Signatures::of_rows(rows, known, senders), senders, bytes);
            });
            texts[..used].iter().for_each(|bytes| hasher.update(bytes));
        }
        hasher.finalize()[..DIGEST_BYTES].iter().map(|byte| format!("{byte:02x}")).collect()
    }

    /// Replaces `bytes` with what the digest knows of these clusters.
    fn spell(&self, clusters: &[u32], inputs: &Signatures, senders: &[u32], bytes: &mut Vec<u8>) {
        bytes.clear();
        let mut inputs = inputs.iter().peekable();
        for &cluster in clusters {
            let entries = inputs.next_if(|own| own.0 == cluster).map_or(&[][..], |own| own.1);
            push_text(bytes, self.start_of(cluster as usize));
            push_number(bytes, senders[cluster as usize]);
            push_number(bytes, entries.len() as u32);
            for &((sender, label), count) in entries {
                push_number(bytes, sender);
                push_number(bytes, label);
                push_number(bytes, count as u32);
            }
        }
    }
}

/// The nearest number of [`KEPT_BITS`] binary digits.
fn rounded(total: f64) -> f64 {
    let dropped = f64::MANTISSA_DIGITS - KEPT_BITS;
    f64::from_bits((total.to_bits() + (1 << (dropped - 1))) >> dropped << dropped)
}

fn push_number(bytes: &mut Vec<u8>, number: u32) {
    bytes.extend(number.to_le_bytes());
}

fn push_text(bytes: &mut Vec<u8>, text: &str) {
    push_number(bytes, text.len() as u32);
    bytes.extend(text.as_bytes());
}
