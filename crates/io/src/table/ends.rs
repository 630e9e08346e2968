//! Which two columns are the ends of an edge, by the header's words and by what the rows hold.

use super::profile::{Profile, determines};
use super::words::{
    directed_ends, known_ends, names_attribute, names_record, names_same_kind, suggested_ends,
};
use crate::{Error, Result, quote};

/// The columns of the senders and of the receivers.
pub(super) type Pair = (usize, usize);

/// Two columns with this Jaccard index name mostly the same things.
const STRONG_OVERLAP: f64 = 0.5;

/// So many values, where either end has twice as many, are more likely types than nodes.
const FEW_TYPES: usize = 5;

pub(super) struct Choice {
    pub(super) ends: Pair,
    /// Other columns that could be meant. If there are any, the choice is a guess.
    pub(super) alternatives: Vec<usize>,
}

impl Choice {
    fn sure(ends: Pair) -> Self {
        Self { ends, alternatives: Vec::new() }
    }
}

fn has((one, other): Pair, column: usize) -> bool {
    column == one || column == other
}

fn touch(pair: Pair, (one, other): Pair) -> bool {
    has(pair, one) || has(pair, other)
}

pub(super) struct Evidence<'a> {
    names: &'a [String],
    columns: Vec<Profile<'a>>,
    rows: usize,
    /// The columns that the user has named as types or weights.
    claimed: &'a [usize],
    /// For each column, whether neither its name nor its cells rule it out as an end.
    is_candidate: Vec<bool>,
}

impl<'a> Evidence<'a> {
    pub(super) fn new(names: &'a [String], rows: &[Vec<&'a str>], claimed: &'a [usize]) -> Self {
        let columns = Profile::of_all(rows, names.len());
        let is_candidate = |(column, profile): (usize, &Profile)| {
            let is_row_number = column == 0 && names[0].is_empty();
            !is_row_number
                && !claimed.contains(&column)
                && !names_attribute(&names[column])
                && profile.holds_ids()
                && !profile.is_category()
                && !profile.is_measurement()
        };
        let is_candidate = columns.iter().enumerate().map(is_candidate).collect();
        Self { names, columns, rows: rows.len(), claimed, is_candidate }
    }

    /// `usual` are the first two columns, which hold where nothing speaks against them.
    pub(super) fn choose(&self, usual: Pair) -> Result<Choice> {
        let suggested = suggested_ends(self.names);
        if let Some(known) = known_ends(self.names) {
            return self.review_known(known, &suggested).map(Choice::sure);
        }
        if let Some(&named) =
            suggested.iter().find(|&&pair| [usual, (usual.1, usual.0)].contains(&pair))
        {
            return Ok(Choice::sure(named));
        }
        if self.is_matrix() {
            return Err(Error::invalid(
                "its columns are named like its rows, as in a matrix, but the entries of a matrix are numbers; if it is an edge list, pass `source_column` and `target_column`",
            ));
        }
        if usual.0.max(usual.1) >= self.columns.len() {
            return Ok(Choice::sure(usual));
        }
        if self.recurs(usual) && !self.has_counter(usual.0) {
            return Ok(self.review_recurring(usual, &suggested));
        }
        let mut free = (usual.0..self.columns.len()).filter(|end| !self.claimed.contains(end));
        match (free.next(), free.next()) {
            (Some(first), Some(second))
                if self.claimed.iter().any(|&column| has(usual, column)) =>
            {
                self.choose((first, second))
            }
            _ => self.review_unrelated(usual, &suggested),
        }
    }

    /// The other end, where the user has named one. `usual` holds where nothing speaks against it.
    pub(super) fn partner(&self, given: usize, usual: usize) -> Choice {
        let suggested = suggested_ends(self.names);
        let is_named = |other| suggested.iter().any(|&pair| has(pair, given) && has(pair, other));
        if known_ends(self.names).is_some()
            || given.max(usual) >= self.columns.len()
            || is_named(usual)
        {
            return Choice::sure((given, usual));
        }
        let others = || (0..self.columns.len()).filter(|&other| other != given);
        let named = others().find(|&other| is_named(other) && self.hold_ids((given, other)));
        let recurring = self.recurs((given, usual)).then_some(usual);
        let joining: Vec<usize> = others()
            .filter(|&other| self.is_candidate[other] && self.joins((given, other)))
            .collect();
        let only_joining = joining.first().copied().filter(|_| joining.len() == 1);
        match named.or(recurring).or(only_joining) {
            Some(other) => Choice::sure((given, other)),
            None => self.by_position((given, usual)),
        }
    }

    /// A column `source` after the targets may say where each edge was found.
    fn review_known(&self, known @ (source, target): Pair, suggested: &[Pair]) -> Result<Pair> {
        if source < target
            || self.rows == 0
            || source >= self.columns.len()
            || self.shared(known) > 0
        {
            return Ok(known);
        }
        if let Some(&named) = suggested
            .iter()
            .find(|&&pair| pair.1 == target && pair.0 < target && self.hold_ids(pair))
        {
            return Ok(named);
        }
        let is_rival = |&pair: &Pair| {
            let sender = &self.columns[pair.0];
            self.joins(pair)
                || self.columns[source].is_category()
                    && !sender.is_numeric
                    && !sender.is_unlikely_end()
        };
        let rivals: Vec<Pair> = (0..target).map(|other| (other, target)).filter(is_rival).collect();
        if rivals.is_empty() { Ok(known) } else { Err(self.split(known, &rivals)) }
    }

    /// The first two columns share values, but the numbers of records and of nodes do so by chance.
    fn review_recurring(&self, usual: Pair, suggested: &[Pair]) -> Choice {
        let [first, second] = self.pair(usual);
        let is_numeric = first.is_numeric && second.is_numeric;
        let is_stronger = |pair: Pair| {
            let [one, other] = self.pair(pair);
            self.overlap(pair) >= STRONG_OVERLAP.max(2.0 * self.overlap(usual))
                && 2 * one.united(other) >= first.distinct.len().min(second.distinct.len())
                && self.joins(pair)
                && !self.describes(usual, pair)
        };
        let is_better = |&&pair: &&Pair| {
            let follows_first = has(pair, usual.1) && !has(pair, usual.0);
            is_numeric
                && self.are_candidates(pair)
                && (follows_first && self.recurs(pair)
                    || is_stronger(pair) && !self.are_coordinates(pair))
        };
        if let Some(&named) = suggested.iter().find(is_better) {
            return Choice::sure(named);
        }
        let is_rival = |&pair: &Pair| {
            let follows_counter =
                is_numeric && self.rows >= 3 && first.is_counter() && !has(pair, usual.0);
            pair != usual
                && self.are_candidates(pair)
                && (is_stronger(pair) || follows_counter && self.overlap(pair) >= STRONG_OVERLAP)
        };
        let rival = self.pairs().find(is_rival).map(<[usize; 2]>::from);
        let alternatives = rival.into_iter().flatten().filter(|&column| !has(usual, column));
        Choice { ends: usual, alternatives: alternatives.collect() }
    }

    /// The first two columns share no value: they are two kinds of nodes, or not the ends at all.
    fn review_unrelated(&self, usual: Pair, suggested: &[Pair]) -> Result<Choice> {
        let is_doubtful = self.pair(usual).iter().any(|column| column.is_unlikely_end());
        let directed = directed_ends(self.names);
        let is_better = |&&pair: &&Pair| {
            let is_directed = directed.contains(&pair) && self.are_candidates(pair);
            let are_flags = self.pair(pair).iter().all(|column| column.is_category());
            self.hold_ids(pair)
                && (touch(usual, pair)
                    || is_doubtful && (self.shared(pair) > 0 && !are_flags || is_directed)
                    || is_directed && self.joins(pair) && !self.describes(usual, pair))
        };
        if let Some(&named) = suggested.iter().find(is_better) {
            return Ok(Choice::sure(named));
        }
        // Two later columns of counts join by chance; names, or a header that pairs them, do not.
        let is_telling = |pair: Pair| {
            let is_named = suggested.contains(&pair) && !self.are_coordinates(pair);
            (is_named || !self.columns[pair.0].is_numeric)
                && self.are_candidates(pair)
                && !self.describes(usual, pair)
        };
        let rivals: Vec<Pair> = self
            .pairs()
            .filter(|&pair| pair != usual && !self.claimed.iter().any(|&column| has(pair, column)))
            .filter(|&pair| self.joins(pair))
            .filter(|&pair| is_doubtful || touch(usual, pair) || is_telling(pair))
            .collect();
        if let Some(&first) = rivals.first() {
            // Each end has a code and a number, say, so that either pair gives the same network.
            let agrees = |other: Pair| self.are_one_network(first, other);
            let is_confirmed = rivals.iter().copied().all(agrees)
                && self.pairs().any(|other| !touch(first, other) && agrees(other));
            let is_alone = rivals.len() == 1 && self.is_ruled_out(usual) && is_telling(first);
            return if is_confirmed || is_alone {
                Ok(Choice::sure(first))
            } else {
                Err(self.split(usual, &rivals))
            };
        }
        if let Some(end) =
            [usual.0, usual.1].into_iter().find(|&end| self.columns[end].has_fractions)
        {
            return Err(Error::invalid(format!(
                "{} holds fractions and no name of a node, so this is no edge list; if it is, pass `source_column` and `target_column`",
                self.describe(end)
            )));
        }
        Ok(self.after_record(usual).unwrap_or_else(|| self.by_position(usual)))
    }

    /// After a column such as `recordID`, two such as `insectName` and `plantName` are the best guess.
    fn after_record(&self, usual: Pair) -> Option<Choice> {
        if !self.columns[usual.0].is_unique() || !names_record(&self.names[usual.0]) {
            return None;
        }
        let mut pairs = self.pairs().filter(|&pair| {
            !has(pair, usual.0)
                && self.are_candidates(pair)
                && names_same_kind(&self.names[pair.0], &self.names[pair.1])
        });
        let ends = pairs.next().filter(|_| pairs.next().is_none())?;
        let mut choice = self.by_position(ends);
        if choice.alternatives.is_empty() {
            choice.alternatives.push(usual.0);
        }
        Some(choice)
    }

    /// These ends, with every other column that could be one.
    fn by_position(&self, ends: Pair) -> Choice {
        // Beside two columns of names, a column of numbers is a weight, unless it has a partner.
        let are_names = self.pair(ends).iter().all(|end| !end.is_numeric && !end.is_category());
        let has_partner = |column: usize| {
            self.pairs()
                .any(|pair| has(pair, column) && self.are_candidates(pair) && self.joins(pair))
        };
        let fewest = self.columns[ends.0].distinct.len().min(self.columns[ends.1].distinct.len());
        let is_type = |column: usize| {
            let values = self.columns[column].distinct.len();
            values <= FEW_TYPES && 2 * values <= fewest
        };
        let alternatives = (0..self.columns.len())
            .filter(|&column| !has(ends, column) && self.is_candidate[column] && !is_type(column))
            .filter(|&column| {
                !(are_names && self.columns[column].is_numeric) || has_partner(column)
            });
        Choice { ends, alternatives: alternatives.collect() }
    }

    fn pairs(&self) -> impl Iterator<Item = Pair> + use<> {
        let width = self.columns.len();
        (0..width).flat_map(move |one| (one + 1..width).map(move |other| (one, other)))
    }

    fn pair(&self, (one, other): Pair) -> [&Profile<'a>; 2] {
        [&self.columns[one], &self.columns[other]]
    }

    fn shared(&self, (one, other): Pair) -> usize {
        self.columns[one].shared(&self.columns[other])
    }

    fn overlap(&self, (one, other): Pair) -> f64 {
        self.columns[one].overlap(&self.columns[other])
    }

    fn joins(&self, (one, other): Pair) -> bool {
        self.columns[one].joins(&self.columns[other])
    }

    /// Whether some value occurs in both columns, and one is not merely a copy of the other.
    fn recurs(&self, pair: Pair) -> bool {
        let [one, other] = self.pair(pair);
        self.shared(pair) > 0 && (one.cells != other.cells || self.rows < 3)
    }

    fn hold_ids(&self, pair: Pair) -> bool {
        self.pair(pair).iter().all(|column| column.holds_ids())
    }

    /// Whether one of these columns plainly holds something else, such as years or fractions.
    fn is_ruled_out(&self, pair: Pair) -> bool {
        !self.hold_ids(pair)
            || [pair.0, pair.1]
                .iter()
                .any(|&end| names_attribute(&self.names[end]) || self.columns[end].holds_dates())
    }

    fn are_candidates(&self, (one, other): Pair) -> bool {
        self.is_candidate[one] && self.is_candidate[other]
    }

    fn are_coordinates(&self, (one, _): Pair) -> bool {
        self.names[one].eq_ignore_ascii_case("x")
    }

    /// Whether `pair` only says something of each node that `ends` name.
    fn describes(&self, ends: Pair, pair: Pair) -> bool {
        let has_repeats = self.pair(ends).iter().any(|end| end.distinct.len() < self.rows);
        has_repeats && determines(self.pair(ends), self.pair(pair))
    }

    fn are_one_network(&self, one: Pair, other: Pair) -> bool {
        self.describes(one, other) && self.describes(other, one)
    }

    /// Whether a column counts the rows, far past the ids in the two after it.
    fn has_counter(&self, column: usize) -> bool {
        let Some([counter, one, other]) = self.columns.get(column..column + 3) else {
            return false;
        };
        counter.is_counter() && 3 * one.united(other) < 2 * self.rows && one.joins(other)
    }

    fn is_matrix(&self) -> bool {
        let names_columns = |profile: &Profile| {
            let named = self.names.iter().filter(|name| profile.distinct.contains(name.as_str()));
            !profile.is_numeric && named.count() + 1 >= self.names.len()
        };
        self.names.len() > 3 && self.columns.iter().any(names_columns)
    }

    fn describe(&self, column: usize) -> String {
        let name = &self.names[column];
        let name = if name.is_empty() || *name == (column + 1).to_string() {
            String::new()
        } else {
            format!(" {}", quote(name))
        };
        let example = self
            .columns
            .get(column)
            .and_then(|profile| profile.cells.first())
            .map(|cell| format!(" (as in {})", quote(cell)));
        format!("column {}{name}{}", column + 1, example.unwrap_or_default())
    }

    /// The warning on a guess.
    pub(super) fn doubt(&self, (source, target): Pair, alternatives: &[usize]) -> String {
        let others: Vec<String> =
            alternatives.iter().take(3).map(|&column| self.describe(column)).collect();
        format!(
            "it is a guess that edges run from {} to {}, since {} could be an end too; `source_column` and `target_column` settle it",
            self.describe(source),
            self.describe(target),
            others.join(" or ")
        )
    }

    /// How a flag names a column: by its number, unless that is the name of another.
    fn flag_value(&self, column: usize) -> String {
        let number = (column + 1).to_string();
        if self.names.contains(&number) { self.names[column].clone() } else { number }
    }

    fn split(&self, usual: Pair, rivals: &[Pair]) -> Error {
        let candidate = |&(source, target): &Pair| {
            format!(
                "\n  `source_column={}` `target_column={}`: from {} to {}",
                self.flag_value(source),
                self.flag_value(target),
                self.describe(source),
                self.describe(target)
            )
        };
        let usual = Some(&usual).filter(|&&usual| !self.is_ruled_out(usual));
        let candidates: String = rivals.iter().take(3).chain(usual).map(candidate).collect();
        Error::invalid(format!(
            "it is unclear which columns are the ends of the edges; choose with{candidates}"
        ))
    }
}
