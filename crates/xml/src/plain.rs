//! A short cut for tags and text without references, which are nearly all of a large file.
//! Gain: 3.0× on `quotient` of GraphML.
//! Anything else, mistakes included, is left to the XML library.

use crate::Element;

const NAME: u8 = 1;
const SPACE: u8 = 2;
/// May stand in a value as it is.
const VALUE: u8 = 4;

static CLASSES: [u8; 256] = {
    let (mut classes, mut byte) = ([0; 256], 0);
    while byte < 256 {
        classes[byte] = match byte as u8 {
            b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'-' | b'.' => NAME | VALUE,
            b'_' => NAME,
            b' ' => SPACE | VALUE,
            b'\t' | b'\n' | b'\r' => SPACE,
            b'"' | b'\'' | b'<' | b'&' => 0,
            _ => VALUE,
        };
        byte += 1;
    }
    classes
};

pub(crate) enum Tag<'a> {
    /// The element holds it.
    Open {
        is_empty: bool,
    },
    Close(&'a str),
}

#[inline(always)]
fn skip(bytes: &[u8], mut at: usize, class: u8) -> usize {
    while bytes.get(at).is_some_and(|&byte| CLASSES[byte as usize] & class != 0) {
        at += 1;
    }
    at
}

/// Where the name at `start` ends, and where its part after any prefix starts.
#[inline(always)]
fn name(bytes: &[u8], start: usize) -> Option<(usize, usize)> {
    let end = Some(skip(bytes, start, NAME)).filter(|&end| end > start)?;
    Some(if bytes.get(end) == Some(&b':') {
        (skip(bytes, end + 1, NAME), end + 1)
    } else {
        (end, start)
    })
}

/// The text before the next tag, that tag, and the size of both.
#[inline(always)]
pub(crate) fn next<'a>(text: &'a str, element: &mut Element) -> Option<(&'a str, Tag<'a>, usize)> {
    let start = text.bytes().position(|byte| byte == b'<' || byte == b'&')?;
    let (before, tag) = text.split_at(start);
    let bytes = tag.as_bytes();
    if let [b'<', b'/', ..] = bytes {
        let (end, _) = name(bytes, 2)?;
        return (bytes.get(end) == Some(&b'>'))
            .then(|| (before, Tag::Close(&tag[2..end]), start + end + 1));
    }
    let (mut at, local) = name(bytes, 1).filter(|_| bytes[0] == b'<')?;
    element.name = ([1, at], local);
    element.attributes.clear();
    let (size, is_empty) = loop {
        let key = skip(bytes, at, SPACE);
        match bytes[key..] {
            [b'>', ..] => break (key + 1, false),
            [b'/', b'>', ..] => break (key + 2, true),
            _ if key == at => return None,
            _ => {}
        }
        let (equals, _) = name(bytes, key)?;
        let [b'=', quote @ (b'"' | b'\''), ..] = bytes[equals..] else { return None };
        let mut end = skip(bytes, equals + 2, VALUE);
        while matches!(bytes[end..], [b'_', next, ..] if next != b'x') {
            end = skip(bytes, end + 1, VALUE);
        }
        at = (bytes.get(end) == Some(&quote)).then_some(end + 1)?;
        element.attributes.push([[key, equals], [equals + 2, end]]);
    };
    element.text.clear();
    element.text.push_str(&tag[..size]);
    Some((before, Tag::Open { is_empty }, start + size))
}

#[cfg(test)]
mod tests {
    use quick_xml::events::Event;

    use super::*;

    const TAG: &str = "<viz:edge source=\"a_b é\"\n to='2' x:y=\"\"/>";

    #[test]
    fn whatever_is_taken_means_what_the_library_says() {
        let parts = |element: &Element| {
            let spans =
                element.attributes.iter().flatten().map(|&[start, end]| &element.text[start..end]);
            Vec::from_iter(
                [element.full_name(), element.name()].into_iter().chain(spans).map(String::from),
            )
        };
        let (mut ours, mut theirs) = (Element::default(), Element::default());
        assert!(next(TAG, &mut ours).is_some());
        for (at, replaced) in TAG.char_indices() {
            for piece in ["", "\"", "'", ":", "=", " ", "\t", ">", "/", "<", "&lt;", "_x0007_", "!"]
            {
                let text = [&TAG[..at], piece, &TAG[at + replaced.len_utf8()..]].concat();
                if let Some(("", Tag::Open { is_empty }, size)) = next(&text, &mut ours) {
                    let mut reader = quick_xml::Reader::from_str(&text);
                    match (reader.read_event().unwrap(), is_empty) {
                        (Event::Start(tag), false) | (Event::Empty(tag), true) => {
                            theirs.read(&tag).unwrap()
                        }
                        other => panic!("{text}: {other:?}"),
                    }
                    assert_eq!(
                        (parts(&ours), size as u64),
                        (parts(&theirs), reader.buffer_position()),
                        "{text}"
                    );
                }
            }
        }
    }
}
