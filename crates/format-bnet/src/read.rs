use std::borrow::Cow;
use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

use fiberlift_io::{
    Attributes, Error, Importer, Loader, Match, Reading, Result, Sample, Source, is_number, listed,
    quote,
};

use crate::formula::{Sign, variables};
use crate::rules::{Lines, Rule};

/// So many lines are enough to tell rules from an edge list.
const SAMPLED_LINES: usize = 2000;

pub(crate) struct Bnet;

impl Importer for Bnet {
    fn recognize(&self, sample: &Sample) -> Result<Match> {
        let reading = sample.reading;
        // The user who chooses columns has a table in mind.
        if reading.source_column.is_some() || reading.target_column.is_some() {
            return Ok(Match::No);
        }
        let end = sample.text.rfind('\n').filter(|_| !sample.is_whole);
        let text = &sample.text[..end.unwrap_or(sample.text.len())];
        let mut unprompted = Reading::default();
        unprompted.delimiter = reading.delimiter;
        let lines = Lines::of(text, &unprompted, SAMPLED_LINES);
        if !lines.has_usual_header() && !lines.has_operators() {
            return Ok(Match::No);
        }
        if lines.has_usual_header() && lines.has_operators() {
            return Ok(Match::Certain);
        }
        Ok(match Wiring::of(&lines, false) {
            Ok(wiring) if wiring.looks_like_rules(lines.has_usual_header()) => Match::Likely,
            _ => Match::No,
        })
    }

    fn read(&self, source: Source, loader: &mut Loader) -> Result<()> {
        loader.warn_of_unused_options("Boolean rules", &["header", "delimiter", "encoding"]);
        let text = source.into_text()?;
        let lines = Lines::of(&text, loader.reading(), usize::MAX);
        loader.skip_lines(lines.skipped);
        Wiring::of(&lines, loader.reading().ignore_case)?.load(loader)
    }
}

/// Who regulates whom.
#[derive(Default)]
struct Wiring<'a> {
    targets: Vec<&'a str>,
    /// The variables that have no rule.
    inputs: Vec<&'a str>,
    /// The targets that have more than one.
    with_several_rules: Vec<&'a str>,
    /// A variable, its target and its sign.
    edges: Vec<(&'a str, &'a str, Sign)>,
}

impl<'a> Wiring<'a> {
    fn of(lines: &Lines<'a>, ignores_case: bool) -> Result<Self> {
        let rules: Vec<Rule> = lines.rules().collect::<Result<_>>()?;
        if rules.is_empty() {
            return Err(Error::invalid("there are no rules"));
        }
        let mut wiring = Self::default();
        let mut rule_counts = HashMap::new();
        for rule in &rules {
            let count = rule_counts.entry(key(rule.target, ignores_case)).or_insert(0u64);
            *count += 1;
            match count {
                1 => wiring.targets.push(rule.target),
                2 => wiring.with_several_rules.push(rule.target),
                _ => {}
            }
        }
        let is_target = |name: &str| rule_counts.contains_key(&*key(name, ignores_case));
        let mut inputs = HashSet::new();
        let mut places = HashMap::new();
        for rule in rules.iter().filter(|rule| !rule.formula.is_empty()) {
            let found = variables(rule.formula, &is_target);
            for (variable, sign) in found.map_err(|error| error.at_line(rule.line))? {
                if !is_target(variable) && inputs.insert(key(variable, ignores_case)) {
                    wiring.inputs.push(variable);
                }
                match places.entry([variable, rule.target].map(|end| key(end, ignores_case))) {
                    Entry::Vacant(place) => {
                        place.insert(wiring.edges.len());
                        wiring.edges.push((variable, rule.target, sign));
                    }
                    Entry::Occupied(place) => {
                        let (_, _, known) = &mut wiring.edges[*place.get()];
                        *known = known.join(sign);
                    }
                }
            }
        }
        Ok(wiring)
    }

    /// An edge list repeats its first column, may number its nodes, and may hold names like `AT&T`.
    fn looks_like_rules(&self, has_header: bool) -> bool {
        let inputs: HashSet<&str> = self.inputs.iter().copied().collect();
        let from_inputs = self.edges.iter().filter(|edge| inputs.contains(edge.0)).count();
        let is_closed = 2 * from_inputs < self.edges.len();
        let has_logic = self.edges.len() > self.targets.len()
            || self.edges.iter().any(|edge| edge.2 != Sign::Positive);
        self.with_several_rules.is_empty()
            && !self.targets.iter().any(|target| is_number(target))
            && (has_header || is_closed && has_logic)
    }

    fn load(&self, loader: &mut Loader) -> Result<()> {
        let mut attributes = Attributes::default();
        for node in self.targets.iter().chain(&self.inputs) {
            loader.node(node, &attributes)?;
        }
        for &(variable, target, sign) in &self.edges {
            attributes.clear();
            attributes.push("sign", sign.name());
            loader.edge(variable, target, true, &attributes)?;
        }
        let names = |names: &[&str]| listed(names.iter().map(|name| quote(name)));
        if !self.inputs.is_empty() {
            let inputs = names(&self.inputs);
            loader.note(format!("variables without a rule are nodes without inputs: {inputs}"));
        }
        if !self.with_several_rules.is_empty() {
            let targets = names(&self.with_several_rules);
            loader.note(format!(
                "a target with several rules gets one edge from each of their variables: {targets}"
            ));
        }
        Ok(())
    }
}

/// The same for all spellings of one node.
fn key(name: &str, ignores_case: bool) -> Cow<'_, str> {
    if ignores_case { name.to_lowercase().into() } else { name.into() }
}
