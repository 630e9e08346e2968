use std::num::NonZero;
use std::sync::LazyLock;

use fiberlift_core::Control;
use fiberlift_io::Registry;

/// What a job works with.
#[derive(Clone)]
#[non_exhaustive]
pub struct Context<'a> {
    /// The formats.
    pub registry: &'a Registry,
    /// The number of threads, which never changes a result.
    pub threads: usize,
    /// Follows the job's progress, and cancels it.
    pub control: Control,
    /// The bytes of memory that are free, if known. A network that clearly needs more is refused.
    pub memory: Option<u64>,
    /// Hears each notice as it arises, also from a job that then fails.
    pub listener: Option<&'a (dyn Fn(&Notice) + Sync)>,
}

impl<'a> Context<'a> {
    /// A context with these formats, on all cores.
    pub fn new(registry: &'a Registry) -> Self {
        // One file is written in order, and more threads than this only wait for it.
        let threads = std::thread::available_parallelism().map_or(1, NonZero::get).min(16);
        Self { registry, threads, control: Control::default(), memory: None, listener: None }
    }
}

impl Default for Context<'_> {
    /// The formats that were compiled in, on all cores.
    fn default() -> Self {
        static BUILT_IN: LazyLock<Registry> = LazyLock::new(crate::registry);
        Self::new(&BUILT_IN)
    }
}

/// Something that the user should know, though the job goes on.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notice {
    /// A choice that was made for them.
    Note(String),
    /// The result may not be what they want.
    Warning(String),
}

impl std::fmt::Display for Notice {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Note(text) => write!(out, "note: {text}"),
            Self::Warning(text) => write!(out, "warning: {text}"),
        }
    }
}

/// One run of a job, with the notices so far.
pub(crate) struct Run<'a> {
    pub(crate) context: &'a Context<'a>,
    pub(crate) notices: Vec<Notice>,
}

impl<'a> Run<'a> {
    pub(crate) fn new(context: &'a Context) -> Self {
        Self { context, notices: Vec::new() }
    }

    pub(crate) fn note(&mut self, text: impl Into<String>) {
        self.tell(Notice::Note(text.into()));
    }

    pub(crate) fn warn(&mut self, text: impl Into<String>) {
        self.tell(Notice::Warning(text.into()));
    }

    fn tell(&mut self, notice: Notice) {
        if !self.notices.contains(&notice) {
            self.context.listener.inspect(|listener| listener(&notice));
            self.notices.push(notice);
        }
    }
}
