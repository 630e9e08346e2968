use std::borrow::Cow;

use fiberlift_io::{Template, hide_controls};
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesEnd, BytesStart, BytesText, Event};

const BREAKS: [char; 3] = ['\t', '\n', '\r'];

/// Makes any text safe in an attribute or an element. Control characters, which XML forbids even
/// as references, are spelled `_xHHHH_`.
pub fn escape(text: &str) -> Cow<'_, str> {
    let escaped = quick_xml::escape::escape(hide_controls(text, |found| BREAKS.contains(&found)));
    if !escaped.contains(BREAKS) {
        return escaped;
    }
    // Parsers turn these into spaces unless they are references.
    escaped.replace('\t', "&#9;").replace('\n', "&#10;").replace('\r', "&#13;").into()
}

/// A piece of XML: the head of a document, or the statement for a [`Template`].
pub struct Markup(Writer<Vec<u8>>);

impl Default for Markup {
    fn default() -> Self {
        Self(Writer::new(Vec::new()))
    }
}

fn tag<'a>(name: &'a str, attributes: &[(&str, &str)]) -> BytesStart<'a> {
    BytesStart::new(name).with_attributes(attributes.iter().copied())
}

impl Markup {
    /// The declaration, the root's opening tag and a comment with the provenance.
    pub fn document(root: &str, attributes: &[(&str, &str)], provenance: &str) -> Self {
        let mut markup = Self::default();
        markup.event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None))).line();
        markup.open(root, attributes).line();
        markup
            .event(Event::Comment(BytesText::new(&format!(
                " {} ",
                provenance.replace("--", "- -")
            ))))
            .line();
        markup
    }

    /// Adds an opening tag.
    pub fn open(&mut self, name: &str, attributes: &[(&str, &str)]) -> &mut Self {
        self.event(Event::Start(tag(name, attributes)))
    }

    /// Adds a closing tag.
    pub fn close(&mut self, name: &str) -> &mut Self {
        self.event(Event::End(BytesEnd::new(name)))
    }

    /// Adds an element without content.
    pub fn empty(&mut self, name: &str, attributes: &[(&str, &str)]) -> &mut Self {
        self.event(Event::Empty(tag(name, attributes)))
    }

    /// Adds an element that holds text.
    pub fn text_element(
        &mut self,
        name: &str,
        attributes: &[(&str, &str)],
        text: &str,
    ) -> &mut Self {
        self.open(name, attributes)
            .event(Event::Text(BytesText::from_escaped(escape(text))))
            .close(name)
    }

    /// Ends the line.
    pub fn line(&mut self) -> &mut Self {
        self.event(Event::Text(BytesText::from_escaped("\n")))
    }

    /// Takes out all that was added.
    pub fn take(&mut self) -> String {
        String::from_utf8_lossy(&std::mem::take(self.0.get_mut())).into_owned()
    }

    /// Takes out all that was added, as one line of a template.
    pub fn take_template(&mut self) -> Template {
        Template::new(self.line().take(), escape)
    }

    fn event(&mut self, event: Event) -> &mut Self {
        // Writing to memory cannot fail.
        let _ = self.0.write_event(event);
        self
    }
}
