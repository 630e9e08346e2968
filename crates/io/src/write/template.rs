use std::borrow::Cow;
use std::ops::Range;

use fiberlift_core::Color;
use fiberlift_layout::is_dark;

use super::digits::EIGHT_DIGITS;
use super::pair::fill_with_ids;
use super::text::{Literal, Text};
use crate::Job;

/// The text that a format writes for each node or each edge, with slots for what varies.
///
/// A format builds one statement with its own library and the pipeline fills it in, which is many
/// times faster than building each. Users' text enters only through slots, always escaped.
///
/// | For nodes | |
/// |---|---|
/// | `{id}` | its number from 1 |
/// | `{label}` | its name, escaped, or else its number |
/// | `{cluster}`, `{size}` | the name of its cluster, escaped, and the cluster's size |
/// | `{color}` | its colour, as [`Template::spelling_colors`] says |
/// | `{ink}` | `black` or `white`, whichever is legible on that colour |
/// | `{x}`, `{y}`, `{-y}` | its position; `{y}` points up and `{-y}` down |
///
/// | For edges | |
/// |---|---|
/// | `{source}`, `{target}` | the numbers of its ends |
/// | `{low}`, `{high}` | the same two numbers, by size |
/// | `{edge}` | its own number from 1 |
/// | `{kind}` | its type, escaped |
/// | `{count}` | its count in a quotient drawn as a graph |
///
/// Other braces are plain text.
pub struct Template {
    pub(super) text: String,
    pub(super) escape: fn(&str) -> Cow<str>,
    spell_color: fn(Color) -> String,
}

impl Template {
    /// A template whose slots for users' text pass through `escape`.
    pub fn new(text: impl Into<String>, escape: fn(&str) -> Cow<str>) -> Self {
        Self { text: text.into(), escape, spell_color: |color| color.to_string() }
    }

    /// Spells `{color}` other than as `#rrggbb`.
    pub fn spelling_colors(self, spell_color: fn(Color) -> String) -> Self {
        Self { spell_color, ..self }
    }

    /// Cuts the text into each slot with the text before it, and the text after the last.
    pub(super) fn split<Slot: Copy>(&self, slots: &[(&str, Slot)]) -> (Vec<(&str, Slot)>, &str) {
        let (mut pieces, mut start) = (Vec::new(), 0);
        for (at, _) in self.text.match_indices('{') {
            if let Some(&(name, slot)) =
                slots.iter().find(|(name, _)| self.text[at..].starts_with(name))
            {
                pieces.push((&self.text[start..at], slot));
                start = at + name.len();
            }
        }
        (pieces, &self.text[start..])
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Slot {
    Id,
    Label,
    X,
    Y,
    Down,
    Cluster,
    Size,
    Color,
    Ink,
}

const SLOTS: [(&str, Slot); 9] = [
    ("{id}", Slot::Id),
    ("{label}", Slot::Label),
    ("{x}", Slot::X),
    ("{y}", Slot::Y),
    ("{-y}", Slot::Down),
    ("{cluster}", Slot::Cluster),
    ("{size}", Slot::Size),
    ("{color}", Slot::Color),
    ("{ink}", Slot::Ink),
];

/// A template ready to be filled with nodes.
pub(super) struct NodeWriter<'a> {
    job: &'a Job<'a>,
    template: &'a Template,
    pieces: Vec<(&'a str, Slot)>,
    end: &'a str,
}

impl<'a> NodeWriter<'a> {
    pub(super) fn new(job: &'a Job, template: &'a Template) -> Self {
        let (pieces, end) = template.split(&SLOTS);
        Self { job, template, pieces, end }
    }

    pub(super) fn fill(&self, nodes: Range<u64>, text: &mut Text) {
        let network = self.job.network();
        let layout = self
            .pieces
            .iter()
            .any(|(_, slot)| matches!(slot, Slot::X | Slot::Y | Slot::Down))
            .then(|| self.job.layout());
        let (mut pieces, mut merged) = (Vec::new(), String::new());
        for (cluster, run) in self.job.cluster_runs(nodes) {
            self.bind(cluster, &mut pieces, &mut merged);
            let end = Literal::new(&merged);
            // The usual node table: the id twice, in short text.
            if let ([(Literal::Tiny(start), _), (Literal::Tiny(middle), _)], Literal::Tiny(end)) =
                (&pieces[..], &end)
                && layout.is_none()
                && network.label(0).is_none()
                && run.end < EIGHT_DIGITS
            {
                fill_with_ids([*start, *middle, *end], run, text);
                continue;
            }
            for node in run {
                let [x, y] = layout.map_or([0; 2], |layout| layout.position(node));
                for (before, slot) in &pieces {
                    text.push_literal(before);
                    match slot {
                        Slot::X => text.push_signed(x),
                        Slot::Y => text.push_signed(y),
                        Slot::Down => text.push_signed(-y),
                        Slot::Label => match network.label(node) {
                            Some(label) => text.push((self.template.escape)(label).as_bytes()),
                            None => text.push_number(node + 1),
                        },
                        _ => text.push_number(node + 1),
                    }
                }
                text.push_literal(&end);
            }
        }
    }

    /// Fills in what all members of a cluster share. `merged` is left with the final text.
    fn bind(&self, cluster: usize, pieces: &mut Vec<(Literal, Slot)>, merged: &mut String) {
        let network = self.job.network();
        pieces.clear();
        merged.clear();
        for &(before, slot) in &self.pieces {
            merged.push_str(before);
            match slot {
                Slot::Cluster => {
                    *merged += &(self.template.escape)(&network.quotient().name(cluster))
                }
                Slot::Size => *merged += &network.sizes()[cluster].to_string(),
                Slot::Color => {
                    *merged += &(self.template.spell_color)(self.job.layout().color(cluster))
                }
                Slot::Ink => {
                    *merged +=
                        if is_dark(self.job.layout().color(cluster)) { "white" } else { "black" }
                }
                _ => {
                    pieces.push((Literal::new(merged), slot));
                    merged.clear();
                }
            }
        }
        merged.push_str(self.end);
    }
}
