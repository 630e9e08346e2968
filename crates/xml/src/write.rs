use std::borrow::Cow;

use fiberlift_core::ValueType;
use fiberlift_io::{Field, Template, hide_controls};
use quick_xml::Writer;
use quick_xml::events::attributes::Attribute;
use quick_xml::events::{BytesDecl, BytesEnd, BytesStart, BytesText, Event};
use quick_xml::name::QName;

/// Gephi's size for a member of a fiber. Single nodes are given none, and get its usual 10: if all
/// nodes had sizes, it would stretch the drawing and shrink the smaller ones to specks.
pub const GEPHI_FIBER_SIZE: &str = "22";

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

fn tag<'a>(name: &'a str, attributes: &[(&'a str, &'a str)]) -> BytesStart<'a> {
    let escaped =
        |&(key, value): &(&'a str, &'a str)| Attribute { key: QName(key), value: escape(value) };
    BytesStart::new(name).with_attributes(attributes.iter().map(escaped))
}

/// What GraphML and GEXF call a type.
pub fn type_name(value_type: ValueType) -> &'static str {
    match value_type {
        ValueType::Integer => "long",
        ValueType::Real => "double",
        ValueType::Boolean => "boolean",
        _ => "string",
    }
}

/// The type that GraphML, GEXF or XGMML means by a name.
pub fn named_type(name: &str) -> ValueType {
    match name.trim().to_lowercase().as_str() {
        "int" | "integer" | "long" | "short" | "byte" => ValueType::Integer,
        "float" | "double" | "real" => ValueType::Real,
        "boolean" => ValueType::Boolean,
        _ => ValueType::Text,
    }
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

    /// Adds an opening tag with one more attribute, `key`, for the rows that have a value.
    pub fn open_with_value(
        &mut self,
        name: &str,
        attributes: &[(&str, &str)],
        key: &str,
        field: &Field,
    ) -> &mut Self {
        let [start, end] = field.marks();
        let always = tag(name, attributes);
        let content = format!(r#"{}{start} {key}="{}"{end}"#, &*always, field.slot());
        self.event(Event::Start(BytesStart::from_content(content, name.len())))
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

    /// Adds what `add` makes of a field's slot, for the rows that have a value.
    pub fn value(
        &mut self,
        field: &Field,
        add: impl for<'a> FnOnce(&'a mut Self, &str) -> &'a mut Self,
    ) -> &mut Self {
        let [start, end] = field.marks().map(|mark| Event::Text(BytesText::from_escaped(mark)));
        add(self.event(start), &field.slot()).event(end)
    }

    /// Adds the slot of a template that stands for markup.
    pub fn slot(&mut self, slot: &str) -> &mut Self {
        self.event(Event::Text(BytesText::from_escaped(slot)))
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
