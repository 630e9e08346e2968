//! Settles the columns of the ends: by the user's word, else as an earlier part had them, else by
//! the evidence.

use super::cytoscape;
use super::ends::{Choice, Evidence, Pair};
use super::row::is_cut_open;
use super::words::{known_ends, position, suggested_ends};
use crate::{Error, Loader, Result, quote, suggest};

pub(super) enum Ends {
    Apart(Pair),
    /// Both in the cells of one column.
    Joined(usize),
}

/// The column that the user names, by name or by its number from 1.
pub(super) fn chosen(names: &[impl AsRef<str>], asked: &str) -> Result<usize> {
    let names = || names.iter().map(AsRef::as_ref);
    let numbered =
        || asked.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < names().len());
    let found = names()
        .position(|name| name == asked)
        .or_else(|| names().position(|name| name.eq_ignore_ascii_case(asked)));
    found.or_else(numbered).ok_or_else(|| {
        Error::Refused(format!("there is no column {}; {}", quote(asked), suggest(asked, names())))
    })
}

/// `usual` are the first two columns, and `claimed` those of types and weights.
pub(super) fn choose_ends(
    names: &[String],
    rows: &[Vec<&str>],
    usual: Pair,
    claimed: &[usize],
    loader: &mut Loader,
) -> Result<Ends> {
    let reading = loader.reading();
    let [source, target] = [&reading.source_column, &reading.target_column]
        .map(|asked| asked.as_ref().map(|asked| chosen(names, asked)).transpose());
    let (source, target) = (source?, target?);
    if source.or(target).is_none()
        && let Some(column) = cytoscape::joined_column(names, rows)?
    {
        record((column, column), names, loader);
        return Ok(Ends::Joined(column));
    }
    let ends = match source.zip(target).or_else(|| of_earlier_part(names, loader)) {
        _ if names.len() < 2 => (0, 0),
        Some(ends) => ends,
        None => {
            weigh(names, &Evidence::new(names, rows, claimed), [source, target], usual, loader)?
        }
    };
    if ends.0 == ends.1 {
        return Err(Error::invalid(if names.len() < 2 {
            "an edge list needs one column of senders and another of receivers; if cells were not told apart, pass `delimiter`"
        } else {
            "`source_column` and `target_column` name the same column"
        }));
    }
    if reading.delimiter.is_none() {
        doubt_cut_ids(ends, rows, loader);
    }
    record(ends, names, loader);
    Ok(Ends::Apart(ends))
}

/// Warns if the senders and receivers of most rows look like pieces of cells.
fn doubt_cut_ids((source, target): Pair, rows: &[Vec<&str>], loader: &mut Loader) {
    let is_cut = |row: &&Vec<&str>| {
        [source, target].iter().all(|&end| row.get(end).is_some_and(|id| is_cut_open(id)))
    };
    let cut: Vec<_> = rows.iter().filter(is_cut).collect();
    if 2 * cut.len() > rows.len() && !loader.summary.guessed {
        loader.summary.guessed = true;
        loader.warn(format!(
            "ids such as {} seem to be cut in two; put quotes round them, or pass `delimiter`",
            quote(cut[0][source])
        ));
    }
}

fn record((source, target): Pair, names: &[String], loader: &mut Loader) {
    loader.summary.source_column = Some(names[source].clone());
    loader.summary.target_column = Some(names[target].clone());
}

/// The parts of one table must agree, whatever rows each happens to hold.
fn of_earlier_part(names: &[String], loader: &Loader) -> Option<Pair> {
    let find =
        |earlier: &Option<String>| names.iter().position(|name| Some(name) == earlier.as_ref());
    let ends = find(&loader.summary.source_column).zip(find(&loader.summary.target_column));
    ends.filter(|(source, target)| source != target)
}

/// Finds the ends that the user has not named, and warns if that is a guess.
fn weigh(
    names: &[String],
    evidence: &Evidence,
    given: [Option<usize>; 2],
    usual: Pair,
    loader: &mut Loader,
) -> Result<Pair> {
    // One named end leaves the other usual column to the other end.
    let (first, second) = known_ends(names).unwrap_or(usual);
    let Choice { ends, alternatives } = match given {
        [Some(source), _] => {
            evidence.partner(source, if source == second { first } else { second })
        }
        [_, Some(target)] => {
            let choice = evidence.partner(target, if target == first { second } else { first });
            Choice { ends: (choice.ends.1, target), ..choice }
        }
        _ if is_node_table(names) => {
            return Err(Error::invalid(
                "this is a node table; name the edge table beside it, or their folder",
            ));
        }
        _ => evidence.choose(usual)?,
    };
    if !alternatives.is_empty() {
        loader.summary.guessed = true;
        loader.warn(evidence.doubt(ends, &alternatives));
    }
    Ok(ends)
}

fn is_node_table(names: &[String]) -> bool {
    let has = |name: &&str| position(names, name).is_some();
    let has_ids = has(&"id") && ["label", "cluster", "partition"].iter().any(has);
    has_ids && known_ends(names).is_none() && suggested_ends(names).is_empty()
}
