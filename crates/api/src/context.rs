use std::num::NonZero;
use std::sync::LazyLock;

use fiberlift_core::Control;
use fiberlift_io::Registry;

use crate::Result;
use crate::memory::Budget;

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
    /// The bytes of memory that a job may take; without a number, what the system has free.
    /// Work that is estimated to need more is refused.
    pub memory: Option<u64>,
    /// Refuses options that contradict each other, such as `sizes` and `minimal`, as the command
    /// and Python do. Otherwise they earn a warning.
    pub is_strict: bool,
    /// Hears each notice as it arises, also from a job that then fails.
    pub listener: Option<&'a (dyn Fn(&Notice) + Sync)>,
}

impl<'a> Context<'a> {
    /// A context with these formats, on all cores.
    pub fn new(registry: &'a Registry) -> Self {
        // Counting the cores reads several files, which costs as much as a small job.
        static CORES: LazyLock<usize> =
            LazyLock::new(|| std::thread::available_parallelism().map_or(1, NonZero::get));
        // One file is written in order, and more threads than this only wait for it.
        let threads = CORES.min(16);
        Self {
            registry,
            threads,
            control: Control::default(),
            memory: None,
            is_strict: false,
            listener: None,
        }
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
    pub(crate) budget: Budget,
    /// What pictures call the network or quotient that was read last. It may be empty.
    pub(crate) input_name: String,
}

impl<'a> Run<'a> {
    /// Does a job, which cancelling ends wherever it is.
    pub(crate) fn perform<T>(
        context: &'a Context,
        job: impl FnOnce(Self) -> Result<T>,
    ) -> Result<T> {
        let budget = Budget::new(context.memory);
        let run = Self { context, notices: Vec::new(), budget, input_name: String::new() };
        context.control.interrupting(|| job(run))?
    }

    /// Refuses a stage of the job for whose bytes there is no room.
    pub(crate) fn require_memory(&self, stage: &str, bytes: u64) -> Result<()> {
        Ok(self.budget.require(stage, bytes)?)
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
