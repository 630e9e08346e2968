use std::io::BufRead;

use fiberlift_io::limits::NESTING;
use fiberlift_io::{Error, Result, Source, quote, reveal_controls};
use quick_xml::Reader;
use quick_xml::events::{BytesRef, Event as Token};

use crate::Element;
use crate::metered::Metered;
use crate::plain::{self, Tag};

/// The bytes that the short cut looks at in one go.
const WINDOW: usize = 4096;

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

pub(crate) const NO_ENTITIES: &str = "only XML's own five entities are read";

pub(crate) fn malformed(cause: impl std::fmt::Display) -> Error {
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
    // The library does not see the tags that take the short cut.
    (reader.config_mut().check_end_names, reader.config_mut().allow_unmatched_ends) = (false, true);
    let mut walk = Walk {
        root,
        visit,
        element: Element::default(),
        text: String::new(),
        names: String::new(),
        starts: Vec::new(),
        has_root: false,
        is_ours: false,
        is_leading: false,
    };
    walk.visit_all(&mut reader).map_err(|error| error.at_line(reader.get_ref().line))
}

struct Walk<'a, Visit> {
    root: &'a str,
    visit: Visit,
    element: Element,
    /// The texts and the names of the open elements, and where those of each start.
    text: String,
    names: String,
    starts: Vec<[usize; 3]>,
    has_root: bool,
    is_ours: bool,
    /// Whether the open element has no other within it yet.
    is_leading: bool,
}

impl<Visit: FnMut(Event) -> Result<()>> Walk<'_, Visit> {
    fn visit_all(&mut self, reader: &mut Reader<Metered>) -> Result<()> {
        let (mut buffer, root) = (Vec::new(), self.root);
        loop {
            buffer.clear();
            reader.get_mut().token_size = self.text.len();
            let token = reader.read_event_into(&mut buffer).map_err(|error| match error {
                quick_xml::Error::Io(error) => {
                    std::sync::Arc::try_unwrap(error).map_or_else(malformed, Error::from)
                }
                other => malformed(other),
            })?;
            match &token {
                Token::Start(tag) | Token::Empty(tag) => {
                    self.element.read(tag)?;
                    self.open(matches!(token, Token::Empty(_)))?;
                }
                Token::End(tag) => self.close(tag.name().as_ref())?,
                Token::Text(part) if self.is_leading => self.text.push_str(&part.xml10_content()),
                Token::CData(part) if self.is_leading => self.text.push_str(&part.xml10_content()),
                Token::GeneralRef(reference) if self.is_leading => {
                    push_reference(reference, &mut self.text)?
                }
                Token::Comment(comment) => self.is_ours |= comment.starts_with(" fiberlift "),
                Token::Eof if !self.starts.is_empty() => {
                    return Err(Error::invalid(format!(
                        "the file is cut short: <{root}> is never closed"
                    )));
                }
                Token::Eof if !self.has_root => {
                    return Err(Error::invalid(format!(
                        "there is no <{root}> element; if the format is another, pass `input_format`"
                    )));
                }
                Token::Eof => return Ok(()),
                _ => {}
            }
            // After a tag, the library has read nothing ahead.
            if matches!(token, Token::Start(_) | Token::Empty(_) | Token::End(_)) {
                while self.visit_plain(reader.get_mut())? {}
            }
        }
    }

    /// Takes the plain tags in the next window, and says whether there were any.
    fn visit_plain(&mut self, input: &mut Metered) -> Result<bool> {
        let waiting = input.source.fill_buf()?;
        let window = &waiting[..waiting.len().min(WINDOW)];
        let window =
            str::from_utf8(window).or_else(|cut| str::from_utf8(&window[..cut.valid_up_to()]));
        let mut taken = 0;
        let visited = self.visit_window(window.unwrap_or_default(), &mut taken);
        input.consume(taken);
        visited.map(|()| taken > 0)
    }

    /// `taken` grows by each tag before it is visited, so that an error finds its line.
    fn visit_window(&mut self, window: &str, taken: &mut usize) -> Result<()> {
        while let Some((before, tag, size)) = plain::next(&window[*taken..], &mut self.element) {
            if self.is_leading && before.as_bytes().contains(&b'\r') {
                self.text.push_str(&before.replace("\r\n", "\n").replace('\r', "\n"));
            } else if self.is_leading {
                self.text.push_str(before);
            }
            *taken += size;
            match tag {
                Tag::Open { is_empty } => self.open(is_empty)?,
                Tag::Close(name) => self.close(name)?,
            }
        }
        Ok(())
    }

    #[inline]
    fn open(&mut self, is_empty: bool) -> Result<()> {
        let (root, name, full_name) = (self.root, self.element.name(), self.element.full_name());
        if self.starts.is_empty() && (std::mem::replace(&mut self.has_root, true) || name != root) {
            return Err(Error::invalid(format!("expected one <{root}> element, found <{name}>")));
        }
        if self.starts.len() >= NESTING {
            return Err(Error::invalid(format!(
                "elements nest deeper than the limit of {NESTING}"
            )));
        }
        self.is_leading = !is_empty;
        (self.visit)(Event::Open(&self.element))?;
        if is_empty {
            return (self.visit)(Event::Close { name, text: "" });
        }
        self.starts.push([self.text.len(), self.names.len(), full_name.len() - name.len()]);
        self.names.push_str(full_name);
        Ok(())
    }

    #[inline]
    fn close(&mut self, name: &str) -> Result<()> {
        let Some([text, open, prefix]) = self.starts.pop() else {
            return Err(malformed(format!("{} is closed but never opened", quote(name))));
        };
        if self.names[open..] != *name {
            return Err(malformed(format!(
                "expected the end of {}, found that of {}",
                quote(&self.names[open..]),
                quote(name)
            )));
        }
        // Other writers indent their text; ours means every space.
        let own = if self.is_ours { &self.text[text..] } else { self.text[text..].trim() };
        let content = if own.len() < "_x0000_".len() { own.into() } else { reveal_controls(own) };
        (self.visit)(Event::Close { name: &name[prefix..], text: &content })?;
        self.text.truncate(text);
        self.names.truncate(open);
        self.is_leading = false;
        Ok(())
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
