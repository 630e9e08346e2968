//! The one home of options: the names of their choices, and the rules for combining them.
//!
//! Front ends parse with these names and check nothing themselves. Every job calls
//! `Run::validate` before it does any work.

mod choices;
mod given;
mod rules;

pub use self::choices::{Choice, Symmetry};
pub(crate) use self::given::{Given, Job, Opt};
pub use self::rules::manual_rows;
