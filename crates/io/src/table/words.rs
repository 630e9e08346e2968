//! What the words of a header say about the ends of an edge.

use fiberlift_core::shared_sort;

use super::neo4j;

/// Names for the columns of senders and of receivers, in lower case, the most trusted first.
const ENDS: [(&str, &str); 18] = [
    ("source", "target"),
    ("src", "dst"),
    ("from", "to"),
    ("sourceid", "targetid"),
    ("sourcenode", "targetnode"),
    ("sourcename", "targetname"),
    ("source", "destination"),
    ("src", "dest"),
    ("src", "tgt"),
    ("fromnodeid", "tonodeid"),
    ("sender", "receiver"),
    ("origin", "destination"),
    ("regulator", "target"),
    ("tf", "target"),
    ("pre", "post"),
    ("node1", "node2"),
    ("gene1", "gene2"),
    ("vertex1", "vertex2"),
];

const SENDERS: [&str; 15] = [
    "source",
    "src",
    "from",
    "sender",
    "origin",
    "pre",
    "presynaptic",
    "regulator",
    "tf",
    "upstream",
    "caller",
    "citing",
    "follower",
    "exporter",
    "sending",
];
const RECEIVERS: [&str; 18] = [
    "target",
    "tgt",
    "tg",
    "dst",
    "dest",
    "destination",
    "to",
    "receiver",
    "recipient",
    "post",
    "postsynaptic",
    "regulated",
    "downstream",
    "callee",
    "cited",
    "followee",
    "importer",
    "receiving",
];
/// Words that pair two columns without saying which sends.
const TWINS: [[&str; 2]; 14] = [
    ["1", "2"],
    ["0", "1"],
    ["a", "b"],
    ["i", "j"],
    ["u", "v"],
    ["x", "y"],
    ["left", "right"],
    ["first", "second"],
    ["start", "end"],
    ["parent", "child"],
    ["head", "tail"],
    ["subject", "object"],
    ["predator", "prey"],
    ["bait", "prey"],
];
/// Columns with these words come in pairs too, but hold no nodes.
const MEASURES: [&str; 16] = [
    "time", "date", "year", "pos", "position", "lat", "lon", "score", "weight", "count", "type",
    "class", "degree", "size", "taxid", "organism",
];
/// Nor do columns whose names end in these words.
const ATTRIBUTES: [&str; 16] = [
    "kind",
    "interaction",
    "relation",
    "relationship",
    "sign",
    "effect",
    "value",
    "strength",
    "distance",
    "length",
    "rating",
    "timestamp",
    "evidence",
    "comment",
    "description",
    "note",
];
/// The names of columns that only tell the rows apart.
const RECORDS: [&str; 8] =
    ["id", "record", "row", "edge", "link", "event", "observation", "interaction"];
/// Evidence is weighed among so many columns.
pub(super) const MOST_COLUMNS: usize = 64;

pub(super) fn position(names: &[impl AsRef<str>], plain: &str) -> Option<usize> {
    let letters =
        |name: &str| name.chars().filter(|found| found.is_alphanumeric()).collect::<String>();
    names.iter().position(|name| letters(name.as_ref()).eq_ignore_ascii_case(plain))
}

pub(super) fn known_ends(names: &[impl AsRef<str>]) -> Option<(usize, usize)> {
    let find =
        |(source, target): &(&str, &str)| position(names, source).zip(position(names, target));
    neo4j::ends(names).or_else(|| ENDS.iter().find_map(find))
}

/// Whether a name speaks of a property of edges, or is what pandas calls an index without a name.
pub(super) fn names_attribute(name: &str) -> bool {
    let is_property = |word: &String| {
        let singular = word.strip_suffix('s').unwrap_or(word);
        MEASURES.iter().chain(&ATTRIBUTES).any(|known| known == word || *known == singular)
    };
    name.starts_with("__index_level_")
        || name.starts_with("Unnamed: ")
        || words(name).last().is_some_and(is_property)
}

/// Whether a name is like `id` or `recordID`.
pub(super) fn names_record(name: &str) -> bool {
    words(name).first().is_some_and(|word| RECORDS.contains(&word.as_str()))
}

/// Whether two names are like `insectName` and `plantName`, or `user_id` and `film_id`.
pub(super) fn names_same_kind(one: &str, other: &str) -> bool {
    let ending = |name: &str| match &words(name)[..] {
        [_, .., last] => ["name", "id", "species"].iter().position(|known| known == last),
        _ => None,
    };
    ending(one).is_some() && ending(one) == ending(other)
}

/// The words of `1)regulatorId` are `regulator` and `id`.
fn words(name: &str) -> Vec<String> {
    let name = name
        .split_once(')')
        .filter(|(number, _)| number.trim_start_matches('(').parse::<u8>().is_ok())
        .map_or(name, |(_, rest)| rest);
    let (mut words, mut previous) = (Vec::<String>::new(), ' ');
    for character in name.chars() {
        let starts = !previous.is_alphanumeric()
            || previous.is_lowercase() && character.is_uppercase()
            || previous.is_numeric() != character.is_numeric();
        if character.is_alphanumeric() {
            words.extend(starts.then(String::new));
            words.last_mut().into_iter().for_each(|word| word.extend(character.to_lowercase()));
        }
        previous = character;
    }
    words
}

/// Pairs of columns whose names suggest a sender and a receiver, the likeliest first.
pub(super) fn suggested_ends(names: &[impl AsRef<str>]) -> Vec<(usize, usize)> {
    ranked_ends(names).into_iter().map(|(_, pair)| pair).collect()
}

/// Those of them whose names also say which sends.
pub(super) fn directed_ends(names: &[impl AsRef<str>]) -> Vec<(usize, usize)> {
    let directed = ranked_ends(names).into_iter().filter(|(hint, _)| *hint != Hint::Twins);
    directed.map(|(_, pair)| pair).collect()
}

/// What two names have that suggests ends, the strongest first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Hint {
    /// They differ only in a word for senders and one for receivers.
    Mirrored,
    /// They hold such words.
    Directed,
    /// They differ only as `a` and `b` do.
    Twins,
}

fn ranked_ends(names: &[impl AsRef<str>]) -> Vec<(Hint, (usize, usize))> {
    let names: Vec<Vec<String>> =
        names.iter().take(MOST_COLUMNS).map(|name| words(name.as_ref())).collect();
    let has = |column: usize, known: &[&str]| {
        names[column].iter().any(|word| known.contains(&word.as_str()))
    };
    let rank = |one: usize, other: usize| {
        let mut differing =
            names[one].iter().zip(&names[other]).filter(|(mine, theirs)| mine != theirs);
        let only = differing
            .next()
            .filter(|_| differing.next().is_none() && names[one].len() == names[other].len());
        let only = only.map(|(mine, theirs)| [mine.as_str(), theirs.as_str()]);
        let is_directed = has(one, &SENDERS) && !has(other, &SENDERS);
        match only {
            // Columns without a header are called by their numbers.
            Some([mine, _]) if names[one].len() == 1 && mine.parse::<u32>().is_ok() => None,
            _ if has(one, &MEASURES) || has(other, &MEASURES) => None,
            Some([mine, theirs]) if SENDERS.contains(&mine) && RECEIVERS.contains(&theirs) => {
                Some(Hint::Mirrored)
            }
            _ if is_directed
                && (has(other, &RECEIVERS)
                    || has(one, &["tf", "regulator"]) && has(other, &["gene"])) =>
            {
                Some(Hint::Directed)
            }
            Some([mine, theirs])
                if one < other
                    && (TWINS.contains(&[mine, theirs]) || TWINS.contains(&[theirs, mine])) =>
            {
                Some(Hint::Twins)
            }
            _ => None,
        }
    };
    let pairs = (0..names.len()).flat_map(|one| (0..names.len()).map(move |other| (one, other)));
    let mut ranked: Vec<_> =
        pairs.filter_map(|(one, other)| Some((rank(one, other)?, (one, other)))).collect();
    shared_sort::by(&mut ranked, Ord::cmp);
    ranked
}
