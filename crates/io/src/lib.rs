//! What all file formats share: the registry, the parallel pipeline, safe output and decoding.
//!
//! A [`Format`] joins an [`Exporter`] and an [`Importer`] with its name and extensions. Once in a
//! [`Registry`], it is chosen by a path, written through a [`Batch`], and recognised when read.
//!
//! ```
//! use std::io::Write;
//!
//! use fiberlift_core::{Expansion, Quotient};
//! use fiberlift_io::{Batch, Exporter, Format, Job, Output, Registry, Result, Template, Writing};
//!
//! struct Arrows;
//!
//! impl Exporter for Arrows {
//!     fn write(&self, job: &Job, out: &mut (dyn Write + Send)) -> Result<()> {
//!         job.write_edges(&Template::new("{source} => {target}\n", |text| text.into()), out)
//!     }
//! }
//!
//! let mut registry = Registry::default();
//! registry.register(Format::new("arrows", &["arrows"], "One arrow a line").writes(Arrows));
//!
//! let folder = tempfile::tempdir()?;
//! let path = folder.path().join("net.arrows");
//! let quotient = Quotient::from_matrix(&[[1]])?;
//! let network = Expansion::new(&quotient, &[2], 7)?;
//! let mut batch = Batch::default();
//! batch.write(&network, &[Output::new(&registry, &path, None, "arrows")?], &Writing::default())?;
//! batch.commit()?;
//! assert_eq!(std::fs::read_to_string(path)?, "2 => 1\n1 => 2\n");
//! # Ok::<(), fiberlift_io::Error>(())
//! ```

mod error;
mod hive;
pub mod limits;
mod names;
mod pipeline;
mod plugin;
mod read;
mod table;
mod text;
mod write;

pub use error::{Error, Result, guarded};
pub use plugin::format::{Exporter, Feature, Format, Importer, Match, Shape};
pub use plugin::registry::{Options, Registry};
pub use plugin::setting::Setting;
pub use read::condition::Condition;
pub use read::load::attributes::Attributes;
pub use read::load::loaded::{Clusters, LoadedNetwork, LoadedQuotient, ReadSummary};
pub use read::load::loader::Loader;
pub use read::recognize::ANY_FORMAT;
pub use read::source::{Sample, Source};
pub use read::{Feed, Input, MatrixRows, Purpose, Reading};
pub use table::numeric_ids::NumericIds;
pub use text::numbers::{parse_count, parse_real};
pub use text::wording::spell_options;
pub use write::files::batch::Batch;
pub use write::files::output::Output;
pub use write::files::partition::PartitionBy;
pub use write::files::staging::Abort;
pub use write::job::{Job, Table, Writing};
pub use write::part::Part;
pub use write::records::{RecordColumn, Records, RecordsJob, Values};
pub use write::schema::{Cell, Field};
pub use write::template::Template;

// What fiberlift's own crates share. It is no interface, but what was released keeps compiling.
#[doc(hidden)]
pub use names::{record_files, refuse_url};
#[doc(hidden)]
pub use pipeline::run as run_in_order;
#[doc(hidden)]
pub use plugin::setting::Length;
#[doc(hidden)]
pub use read::load::guard::{MemoryGuard, Pending};
#[doc(hidden)]
pub use read::stored::{StoredCells, StoredColumns, StoredTable};
#[doc(hidden)]
pub use table::columns::Columns;
#[doc(hidden)]
pub use table::integer_rows::AlikeLines;
#[doc(hidden)]
pub use table::row::{Dialect, Row};
#[doc(hidden)]
pub use table::rows::Rows;
#[doc(hidden)]
pub use table::runs::CodedEdges;
#[doc(hidden)]
pub use text::controls::{hide_controls, reveal_controls};
#[doc(hidden)]
pub use text::interner::Interner;
#[doc(hidden)]
pub use text::numbers::{is_number, whole_id};
#[doc(hidden)]
pub use text::references::resolve_references;
#[doc(hidden)]
pub use text::wording::{bytes, counted, grouped, listed, quote, suggest};
#[doc(hidden)]
pub use write::files::dataset::{DatasetRun, Recorder};
#[doc(hidden)]
pub use write::plot::{Lattice, Panel, Plot, PlotJob, Series};
