//! Fills a [`Template`] with edges.

use std::sync::OnceLock;

use fiberlift_core::{Edges, Link};
use foldhash::HashMap;

use super::Slot;
use super::digits::Short;
use super::pair::{Last, Pair};
use super::text::{Literal, Text};
use crate::{Job, Template};

#[derive(Clone, Copy, PartialEq)]
enum Own {
    Source,
    Target,
    Low,
    High,
    Number,
    Kind,
    Count,
    Weight,
    Width,
    SourceCluster,
    TargetCluster,
}

const SLOTS: [(&str, Own); 11] = [
    ("source", Own::Source),
    ("target", Own::Target),
    ("low", Own::Low),
    ("high", Own::High),
    ("edge", Own::Number),
    ("kind", Own::Kind),
    ("count", Own::Count),
    ("weight", Own::Weight),
    ("width", Own::Width),
    ("source_cluster", Own::SourceCluster),
    ("target_cluster", Own::TargetCluster),
];

pub(crate) struct EdgeWriter<'a> {
    job: &'a Job<'a>,
    template: &'a Template,
    pieces: Vec<(Literal, Slot<'a, Own>)>,
    end: Literal,
    kinds: Vec<Literal>,
    pair: Option<Pair>,
    /// The weight that is drawn 1 wide.
    usual_weight: OnceLock<f64>,
}

impl<'a> EdgeWriter<'a> {
    pub(crate) fn new(job: &'a Job, template: &'a Template) -> Self {
        let network = job.network();
        let (pieces, end) = template.split(&SLOTS, network.edge_attributes());
        let pair = pair(job, template, &pieces, &end);
        let kinds = network.quotient().edge_types().iter();
        Self {
            job,
            template,
            pieces: pieces.iter().map(|(before, slot)| (Literal::new(before), *slot)).collect(),
            end: Literal::new(&end),
            kinds: kinds.map(|kind| Literal::new(&(template.escape)(kind))).collect(),
            pair,
            usual_weight: OnceLock::new(),
        }
    }

    /// `before` is the number of edges that precede these.
    pub(crate) fn fill(&self, edges: &Edges, before: u64, text: &mut Text) {
        match &self.pair {
            Some(pair) => pair.fill(edges, text),
            None if self.job.keeps_ids() => {
                self.fill_any(edges, before, text, |node| self.job.kept_id(node))
            }
            None => self.fill_any(edges, before, text, |_| None),
        }
    }

    fn width(&self, weight: f64) -> f64 {
        let usual = self.usual_weight.get_or_init(|| {
            let network = self.job.network();
            let edges = |link: &Link| if network.is_quotient() { 1.0 } else { link.count as f64 };
            let links = || network.quotient().links();
            links().map(|link| link.total_weight().abs() / edges(&link)).sum::<f64>()
                / links().count() as f64
        });
        let ratio = weight.abs() / usual;
        if ratio.is_nan() { 1.0 } else { (100.0 * ratio.clamp(0.2, 5.0)).round() / 100.0 }
    }

    /// `escaped` keeps the names that were needed so far, since there may be millions in all.
    fn push_cluster(&self, node: u64, escaped: &mut HashMap<usize, Literal>, text: &mut Text) {
        let network = self.job.network();
        let cluster = network.member(node).cluster;
        let Some(names) = network.quotient().names() else {
            return text.push_number(cluster as u64 + 1);
        };
        let escape = || Literal::new(&(self.template.escape)(&names[cluster]));
        text.push_literal(escaped.entry(cluster).or_insert_with(escape));
    }

    fn fill_any(
        &self,
        edges: &Edges,
        mut row: u64,
        text: &mut Text,
        id: impl Fn(u64) -> Option<&'a str>,
    ) {
        let mut names = HashMap::default();
        edges.iter().for_each(|edge| {
            self.template.fill(&self.pieces, row, text, |slot, text| {
                let node = match slot {
                    Own::Source => edge.source,
                    Own::Target => edge.target,
                    Own::Low => return text.push_number(edge.source.min(edge.target) + 1),
                    Own::High => return text.push_number(edge.source.max(edge.target) + 1),
                    Own::Number => return text.push_number(row + 1),
                    Own::Count => return text.push_number(edge.count),
                    Own::Weight => return text.push_real(edge.weight()),
                    Own::Width => return text.push_real(self.width(edge.weight())),
                    Own::SourceCluster => return self.push_cluster(edge.source, &mut names, text),
                    Own::TargetCluster => return self.push_cluster(edge.target, &mut names, text),
                    Own::Kind => {
                        return self
                            .kinds
                            .get(edge.kind)
                            .into_iter()
                            .for_each(|kind| text.push_literal(kind));
                    }
                };
                self.template.push_id(id(node), node, text);
            });
            text.push_literal(&self.end);
            row += 1;
        });
    }
}

/// The faster form of a template, if it has one.
fn pair(job: &Job, template: &Template, pieces: &[(String, Slot<Own>)], end: &str) -> Option<Pair> {
    let [(start, Slot::Own(first)), (middle, Slot::Own(second)), rest @ ..] = pieces else {
        return None;
    };
    let network = job.network();
    let kind = |kind: &String| Short::new(format!("{}{end}", (template.escape)(kind)).as_bytes());
    let (after, last) = match rest {
        [] => (end, Last::Nothing),
        [(after, Slot::Own(Own::Kind))] if job.is_typed() => (
            after.as_str(),
            Last::Kind(network.quotient().edge_types().iter().map(kind).collect::<Option<_>>()?),
        ),
        [(after, Slot::Own(Own::Weight))] if network.is_weighted() => {
            (after.as_str(), Last::Weight(Short::new(end.as_bytes())?))
        }
        _ => return None,
    };
    let has_both_ends =
        matches!((first, second), (Own::Source, Own::Target) | (Own::Target, Own::Source));
    Pair::new([start, middle, after], *first == Own::Source, last, network.node_count())
        .filter(|_| has_both_ends && !job.keeps_ids())
}
