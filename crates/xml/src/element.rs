use fiberlift_io::{Error, Result, reveal_controls};
use quick_xml::XmlVersion;
use quick_xml::events::BytesStart;

use crate::read::{NO_ENTITIES, malformed};

/// Where a piece of an element's text starts and ends.
pub(crate) type Span = [usize; 2];

/// An opening tag.
#[derive(Default)]
pub struct Element {
    pub(crate) text: String,
    /// The name with any prefix, and where the name itself starts.
    pub(crate) name: (Span, usize),
    /// Keys and values.
    pub(crate) attributes: Vec<[Span; 2]>,
}

impl Element {
    /// Its name without any prefix.
    #[inline]
    pub fn name(&self) -> &str {
        &self.text[self.name.1..self.name.0[1]]
    }

    #[inline]
    pub(crate) fn full_name(&self) -> &str {
        &self.text[self.name.0[0]..self.name.0[1]]
    }

    /// The value of an attribute, unless it is absent or empty. One in another letter case serves.
    // Inlined, it compares with a known key and calls nothing.
    #[inline(always)]
    pub fn get(&self, key: &str) -> Option<&str> {
        let mut found = None;
        for &[[start, end], value] in self.attributes.iter().rev() {
            if end - start == key.len() {
                let name = &self.text.as_bytes()[start..end];
                if name == key.as_bytes() {
                    found = Some(value);
                    break;
                }
                found = found.or(name.eq_ignore_ascii_case(key.as_bytes()).then_some(value));
            }
        }
        found.filter(|[start, end]| start < end).map(|[start, end]| &self.text[start..end])
    }

    /// The value of an attribute that must be there.
    #[inline(always)]
    pub fn require(&self, key: &str) -> Result<&str> {
        self.get(key).ok_or_else(|| Error::invalid(format!("<{}> has no {key}", self.name())))
    }

    pub(crate) fn read(&mut self, tag: &BytesStart) -> Result<()> {
        self.text.clear();
        self.attributes.clear();
        let name = self.push(tag.name().as_ref());
        self.name = (name, name[1] - tag.local_name().as_ref().len());
        // The check for repeated attributes is quadratic; the last one counts.
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(malformed)?;
            let value = attribute
                .normalized_value(XmlVersion::Implicit1_0)
                .map_err(|error| Error::invalid(format!("{error} ({NO_ENTITIES})")))?;
            let spans = [self.push(attribute.key.as_ref()), self.push(&reveal_controls(&value))];
            self.attributes.push(spans);
        }
        Ok(())
    }

    fn push(&mut self, piece: &str) -> Span {
        self.text.push_str(piece);
        [self.text.len() - piece.len(), self.text.len()]
    }
}
