//! How each edge type is drawn. Its name decides, so a type looks the same in every picture.

use fiberlift_core::shared_sort;

/// Lengths of dashes and gaps, in line widths.
const DASHES: [&[f64]; 8] = [
    &[],
    &[4.5, 2.5],
    &[1.2, 1.8],
    &[6.0, 2.0, 1.2, 2.0],
    &[10.0, 3.0],
    &[6.0, 2.0, 1.2, 1.5, 1.2, 2.0],
    &[2.5, 5.0],
    &[12.0, 2.5, 4.0, 2.5],
];
const REPRESSING: usize = 1;
/// How the field's names for the first four begin, in lower case.
const BEGINNINGS: [&[&str]; 4] = [
    &["activ", "excit", "positiv", "induc", "stimul", "promot", "upreg", "up-reg", "chem"],
    &["repress", "inhib", "negativ", "suppress", "silenc", "inactiv", "downreg", "down-reg"],
    &["electr", "gap"],
    &["dual", "both", "mixed"],
];
/// The same for names that are whole signs or words.
const SIGNS: [&[&str]; 4] = [
    &["", "+", "1", "+1", "1.0", "pos", "up", "->"],
    &["-", "−", "-1", "−1", "-1.0", "neg", "down", "-|"],
    &[],
    &["+-", "+/-", "±"],
];

#[derive(Clone, Copy, Default)]
pub(crate) struct Stroke {
    pub(crate) dashes: &'static [f64],
    /// Whether it ends in a bar, as repression does.
    pub(crate) has_bar: bool,
}

/// The stroke of each type, or of the one unnamed type. Only where two types of a network would
/// look alike does one take the next free dashes.
pub(crate) fn of_types(types: &[String]) -> Vec<Stroke> {
    let meanings: Vec<Option<usize>> = types.iter().map(|name| meaning(name)).collect();
    let mut strokes = vec![Stroke::default(); types.len().max(1)];
    let mut is_taken = [false; DASHES.len()];
    let mut kinds: Vec<usize> = (0..types.len()).collect();
    shared_sort::by_key(&mut kinds, |&kind| meanings[kind].is_none());
    for kind in kinds {
        let wanted = meanings[kind].unwrap_or_else(|| spread(&types[kind]));
        let mut others = (0..DASHES.len()).map(|step| (wanted + step) % DASHES.len());
        let chosen = others.find(|&pattern| !is_taken[pattern]).unwrap_or(wanted);
        is_taken[chosen] = true;
        strokes[kind] =
            Stroke { dashes: DASHES[chosen], has_bar: meanings[kind] == Some(REPRESSING) };
    }
    strokes
}

fn meaning(name: &str) -> Option<usize> {
    let name = name.trim().to_lowercase();
    let has_meaning = |pattern: &usize| {
        SIGNS[*pattern].contains(&name.as_str())
            || BEGINNINGS[*pattern].iter().any(|beginning| name.starts_with(beginning))
    };
    (0..BEGINNINGS.len()).find(has_meaning)
}

/// Names that differ in one letter, such as `a` and `b`, get different dashes.
fn spread(name: &str) -> usize {
    name.bytes().fold(0, |sum, byte| (3 * sum + usize::from(byte)) % DASHES.len())
}
