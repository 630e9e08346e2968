use std::io::{self, BufRead, Read};

use fiberlift_io::limits::{LINE, NESTING};
use fiberlift_io::{Attributes, Error, Result, Source, quote, reveal_controls};
use quick_xml::events::{BytesRef, BytesStart, Event as Token};
use quick_xml::{Reader, XmlVersion};

/// An opening tag.
#[derive(Default)]
pub struct Element {
    name: String,
    attributes: Attributes,
}

impl Element {
    /// Its name without any prefix.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The value of an attribute, unless it is absent or empty.
    pub fn get(&self, key: &str) -> Option<&str> {
        self.attributes.get(key)
    }

    /// The value of an attribute that must be there.
    pub fn require(&self, key: &str) -> Result<&str> {
        self.get(key).ok_or_else(|| Error::invalid(format!("<{}> has no {key}", self.name)))
    }

    fn read(&mut self, tag: &BytesStart) -> Result<()> {
        tag.local_name().as_ref().clone_into(&mut self.name);
        self.attributes.clear();
        // The check for repeated attributes is quadratic; the last one counts.
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(malformed)?;
            let value = attribute
                .normalized_value(XmlVersion::Implicit1_0)
                .map_err(|error| Error::invalid(format!("{error} ({NO_ENTITIES})")))?;
            self.attributes.push(attribute.key.as_ref(), &reveal_controls(&value));
        }
        Ok(())
    }
}

/// A step through a document. An empty element both opens and closes.
pub enum Event<'a> {
    /// An element begins.
    Open(&'a Element),
    /// An element ends.
    Close {
        /// Its name without any prefix.
        name: &'a str,
        /// Its text before any element within it.
        text: &'a str,
    },
}

const NO_ENTITIES: &str = "only XML's own five entities are read";

fn malformed(cause: impl std::fmt::Display) -> Error {
    Error::invalid(format!("the XML is malformed: {cause}"))
}

/// The value of a boolean attribute.
pub fn truth(word: &str) -> Result<bool> {
    match word.trim().to_lowercase().as_str() {
        "true" | "1" => Ok(true),
        "false" | "0" => Ok(false),
        _ => Err(Error::invalid(format!("{} is neither true nor false", quote(word)))),
    }
}

/// The name of the root element, if the text starts as XML does.
pub fn root_name(start: &str) -> Option<String> {
    let mut reader = Reader::from_str(start);
    loop {
        match reader.read_event().ok()? {
            Token::Start(tag) | Token::Empty(tag) => return Some(tag.local_name().as_ref().into()),
            Token::Text(text) if text.trim().is_empty() => {}
            Token::Decl(_) | Token::Comment(_) | Token::PI(_) | Token::DocType(_) => {}
            _ => return None,
        }
    }
}

/// Visits a whole document whose root is called `root`, and adds the line to any error.
///
/// Namespaces are ignored. Declared entities are never expanded, and nothing is fetched.
pub fn walk(source: Source, root: &str, visit: impl FnMut(Event) -> Result<()>) -> Result<()> {
    let mut reader = Reader::from_reader(Metered { source, line: 1, token_size: 0 });
    reader.config_mut().expand_empty_elements = true;
    visit_all(&mut reader, root, visit).map_err(|error| error.at_line(reader.get_ref().line))
}

fn visit_all(
    reader: &mut Reader<Metered>,
    root: &str,
    mut visit: impl FnMut(Event) -> Result<()>,
) -> Result<()> {
    let (mut buffer, mut text, mut element) = (Vec::new(), String::new(), Element::default());
    // Where the text of each open element starts in `text`.
    let mut starts = Vec::new();
    let (mut has_root, mut is_ours, mut is_leading) = (false, false, false);
    loop {
        buffer.clear();
        reader.get_mut().token_size = text.len();
        let token = reader.read_event_into(&mut buffer).map_err(|error| match error {
            quick_xml::Error::Io(error) => {
                std::sync::Arc::try_unwrap(error).map_or_else(malformed, Error::from)
            }
            other => malformed(other),
        })?;
        match token {
            Token::Start(tag) => {
                element.read(&tag)?;
                if starts.is_empty()
                    && (std::mem::replace(&mut has_root, true) || element.name != root)
                {
                    return Err(Error::invalid(format!(
                        "expected one <{root}> element, found <{}>",
                        element.name
                    )));
                }
                starts.push(text.len());
                if starts.len() > NESTING {
                    return Err(Error::invalid(format!(
                        "elements nest deeper than the limit of {NESTING}"
                    )));
                }
                is_leading = true;
                visit(Event::Open(&element))?;
            }
            Token::End(tag) => {
                let start = starts.pop().unwrap_or(0);
                let own = &text[start..];
                // Other writers indent their text; ours means every space.
                let content = reveal_controls(if is_ours { own } else { own.trim() });
                visit(Event::Close { name: tag.local_name().as_ref(), text: &content })?;
                text.truncate(start);
                is_leading = false;
            }
            Token::Text(part) if is_leading => text.push_str(&part.xml10_content()),
            Token::CData(part) if is_leading => text.push_str(&part.xml10_content()),
            Token::GeneralRef(reference) if is_leading => push_reference(&reference, &mut text)?,
            Token::Comment(comment) => is_ours |= comment.starts_with(" fiberlift "),
            Token::Eof if !starts.is_empty() => {
                return Err(Error::invalid(format!(
                    "the file is cut short: <{root}> is never closed"
                )));
            }
            Token::Eof if !has_root => {
                return Err(Error::invalid(format!(
                    "there is no <{root}> element; if the format is another, pass `input_format`"
                )));
            }
            Token::Eof => return Ok(()),
            _ => {}
        }
    }
}

fn push_reference(reference: &BytesRef, text: &mut String) -> Result<()> {
    if let Some(character) = reference.resolve_char_ref().map_err(malformed)? {
        text.push(character);
        return Ok(());
    }
    let unknown = || {
        Error::invalid(format!("the entity {} is not expanded: {NO_ENTITIES}", quote(reference)))
    };
    text.push_str(quick_xml::escape::resolve_xml_entity(reference).ok_or_else(unknown)?);
    Ok(())
}

/// Counts lines, and stops a token that grows past the limit.
struct Metered<'a> {
    source: Source<'a>,
    line: u64,
    token_size: usize,
}

impl BufRead for Metered<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.token_size > LINE {
            return Err(io::Error::other(Error::invalid(format!(
                "a tag or text is longer than the limit of {} MiB",
                LINE >> 20
            ))));
        }
        self.source.fill_buf()
    }

    fn consume(&mut self, size: usize) {
        if size > 0
            && let Ok(waiting) = self.source.fill_buf()
        {
            self.line += waiting.iter().take(size).filter(|&&byte| byte == b'\n').count() as u64;
        }
        self.token_size += size;
        self.source.consume(size);
    }
}

impl Read for Metered<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let size = self.fill_buf()?.read(buffer)?;
        self.consume(size);
        Ok(size)
    }
}
