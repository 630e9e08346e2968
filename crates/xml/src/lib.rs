//! What fiberlift's XML formats share: safe text, statements for templates, and a bounded reader.
//!
//! ```
//! use fiberlift_xml::{Markup, escape};
//!
//! let mut markup = Markup::default();
//! markup.open("node", &[("id", "{id}")]).text_element("name", &[], "{label}").close("node");
//! assert_eq!(markup.take(), r#"<node id="{id}"><name>{label}</name></node>"#);
//! assert_eq!(escape("a<b\n"), "a&lt;b&#10;");
//! ```

mod element;
mod metered;
mod plain;
mod read;
mod write;

pub use element::Element;
pub use read::{Event, root_name, truth, walk};
pub use write::{GEPHI_FIBER_SIZE, Markup, escape, named_type, type_name};
