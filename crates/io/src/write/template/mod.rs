mod digits;
mod edges;
mod nodes;
mod pair;
mod text;

use std::borrow::Cow;

use fiberlift_core::{Color, Column};

pub(super) use self::edges::EdgeWriter;
pub(super) use self::nodes::NodeWriter;
use self::text::Literal;
pub(super) use self::text::Text;

/// The text that a format writes for each node or each edge, with slots for what varies.
///
/// A format builds one statement with its own library and the pipeline fills it in, which is many
/// times faster than building each. Users' text enters only through slots, always escaped.
///
/// | For nodes | |
/// |---|---|
/// | `{id}` | its number from 1, or the id that the user keeps |
/// | `{label}` | its name, escaped, or else its number |
/// | `{cluster}`, `{size}` | the name of its cluster, escaped, and the cluster's size |
/// | `{color}` | its colour, as [`Template::spelling_colors`] says |
/// | `{ink}` | `black` or `white`, whichever is legible on that colour |
/// | `{x}`, `{y}`, `{-y}` | its position; `{y}` points up and `{-y}` down |
///
/// | For edges | |
/// |---|---|
/// | `{source}`, `{target}` | the ids of its ends |
/// | `{low}`, `{high}` | the numbers of its ends, by size |
/// | `{source_cluster}`, `{target_cluster}` | the names of their clusters, escaped |
/// | `{edge}` | its own number from 1 |
/// | `{kind}` | its type, escaped |
/// | `{count}` | its count in a quotient drawn as a graph |
/// | `{weight}` | its weight, with digits enough to read back the same number |
/// | `{width}` | a line width that shows the weight, about 1 |
///
/// A [`Field`](crate::Field) gives the slot of any column. Other braces are plain text.
pub struct Template {
    pub(super) text: String,
    pub(super) escape: fn(&str) -> Cow<str>,
    spell_color: fn(Color) -> String,
    spell_id: fn(&str) -> Cow<str>,
    emphasis: [String; 2],
}

impl Template {
    /// A template whose slots for users' text pass through `escape`.
    pub fn new(text: impl Into<String>, escape: fn(&str) -> Cow<str>) -> Self {
        Self {
            text: text.into(),
            escape,
            spell_id: escape,
            spell_color: |color| color.to_string(),
            emphasis: Default::default(),
        }
    }

    /// Spells `{color}` other than as `#rrggbb`.
    pub fn spelling_colors(self, spell_color: fn(Color) -> String) -> Self {
        Self { spell_color, ..self }
    }

    /// Spells the user's ids other than the rest of their text.
    pub fn spelling_ids(self, spell_id: fn(&str) -> Cow<str>) -> Self {
        Self { spell_id, ..self }
    }

    /// Sets the very text of `{emphasis}` for a single node, and for a member of a larger cluster.
    #[doc(hidden)]
    pub fn emphasizing(self, single: &str, member: &str) -> Self {
        Self { emphasis: [single.into(), member.into()], ..self }
    }

    /// Keeps a text, such as the name of a user's column, from being taken for slots.
    pub fn plain(text: &str) -> String {
        text.replace('{', BRACE)
    }

    /// Cuts the text into each slot with the text before it, and the text after the last.
    fn split<'a, Own: Copy>(
        &self,
        own: &[(&str, Own)],
        columns: &'a [Column],
    ) -> (Vec<(String, Slot<'a, Own>)>, String) {
        let slot_at = |text: &str| {
            let (name, _) = text.split_once('}')?;
            let column = || columns.get(name.get(2..)?.parse::<usize>().ok()?);
            let slot = match name.as_bytes().get(1)? {
                b'@' => Slot::Value(column()?),
                b'?' => Slot::If(column()?),
                b'/' if name.len() == 2 && !columns.is_empty() => Slot::End,
                _ => Slot::Own(own.iter().find(|(known, _)| *known == &name[1..])?.1),
            };
            Some((slot, name.len() + 1))
        };
        let (mut pieces, mut start) = (Vec::new(), 0);
        for (at, _) in self.text.match_indices('{') {
            if let Some((slot, size)) = slot_at(&self.text[at..]) {
                pieces.push((self.text[start..at].replace(BRACE, "{"), slot));
                start = at + size;
            }
        }
        (pieces, self.text[start..].replace(BRACE, "{"))
    }

    /// Fills the pieces for one row; `own` fills the slots that are not a user's column.
    #[inline(always)]
    fn fill<Own: Copy>(
        &self,
        pieces: &[(Literal, Slot<Own>)],
        row: u64,
        text: &mut Text,
        mut own: impl FnMut(Own, &mut Text),
    ) {
        let mut pieces = pieces.iter();
        while let Some((before, slot)) = pieces.next() {
            text.push_literal(before);
            match *slot {
                Slot::Own(slot) => own(slot, text),
                Slot::Value(column) => {
                    text.push((self.escape)(column.get(row).unwrap_or_default()).as_bytes())
                }
                Slot::If(column) if column.get(row).is_none() => {
                    pieces.find(|(_, slot)| matches!(slot, Slot::End));
                }
                Slot::If(_) | Slot::End => {}
            }
        }
    }

    /// A node by its user's id if there is one, or else by its number.
    #[inline(always)]
    fn push_id(&self, id: Option<&str>, node: u64, text: &mut Text) {
        match id {
            Some(id) => text.push((self.spell_id)(id).as_bytes()),
            None => text.push_number(node + 1),
        }
    }
}

const BRACE: &str = "{{}";

#[derive(Clone, Copy, PartialEq)]
enum Slot<'a, Own> {
    Own(Own),
    Value(&'a Column),
    /// What follows, up to `End`, is only for rows with a value.
    If(&'a Column),
    End,
}
