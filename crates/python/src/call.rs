//! A job runs on a thread of its own, while Python's thread watches for signals and shows progress.
//! Only a job that is sure to be brief runs on Python's thread.

use std::io::ErrorKind;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, Once};
use std::time::Duration;

use fiberlift::api::{Context, Control, Error, Notice, Progress};
use fiberlift_core::lock;
use pyo3::prelude::*;

use crate::exhaustion::Watch;
use crate::flags::spell;

const PATIENCE: Duration = Duration::from_millis(50);
const STACK: usize = 16 << 20;

pyo3::create_exception!(
    _native,
    Failure,
    pyo3::exceptions::PyException,
    "The kind of an error, its message, and any sizes that would work."
);

/// The package's `_Call`, which is told of progress and notices.
#[derive(FromPyObject)]
pub(crate) struct Call<'py> {
    pub(crate) threads: Option<usize>,
    memory: Option<u64>,
    pub(crate) show: Bound<'py, PyAny>,
    notice: Bound<'py, PyAny>,
}

enum Event<T> {
    Notice(Notice),
    Done(Result<T, Error>),
}

impl Call<'_> {
    pub(crate) fn thread_count(&self) -> usize {
        self.threads.map_or_else(|| Context::default().threads, |threads| threads.clamp(1, 256))
    }

    fn context(&self) -> Context<'static> {
        // A decoder's panic on a damaged file is an error, and no crash to report.
        static SILENCE: Once = Once::new();
        SILENCE.call_once(|| std::panic::set_hook(Box::new(|_| {})));
        let mut context = Context::default();
        context.threads = self.thread_count();
        context.memory = self.memory;
        context.is_strict = true;
        context
    }

    /// Starting a thread takes longer than a brief job, which needs neither progress nor Ctrl-C.
    pub(crate) fn run_here_if<T: Send + 'static>(
        &self,
        is_brief: bool,
        job: impl FnOnce(&Context) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        if !is_brief {
            return self.run(job);
        }
        let notices = Mutex::new(Vec::new());
        let listener = |notice: &Notice| lock(&notices).push(notice.clone());
        let mut context = self.context();
        context.listener = Some(&listener);
        let result = catch_unwind(AssertUnwindSafe(|| job(&context)));
        let told = std::mem::take(&mut *lock(&notices));
        told.into_iter().try_for_each(|notice| self.tell(notice))?;
        result.map_err(|_| crashed())?.map_err(failure)
    }

    /// After Ctrl-C this returns at once. The job has lost its files by then, and soon ends.
    pub(crate) fn run<T: Send + 'static>(
        &self,
        job: impl FnOnce(&Context) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let latest = Arc::new(Mutex::new(None::<Progress>));
        let control = Control::watched({
            let latest = latest.clone();
            move |progress| *lock(&latest) = Some(progress)
        });
        let watch = Watch::new();
        let (sender, events) = mpsc::channel();
        let mut context = self.context();
        context.control = control.clone();
        std::thread::Builder::new().stack_size(STACK).spawn(move || {
            let listener = |notice: &Notice| drop(sender.send(Event::Notice(notice.clone())));
            // The new binding may borrow from this thread.
            let mut context = context;
            context.listener = Some(&listener);
            drop(sender.send(Event::Done(job(&context))));
        })?;
        self.wait(Mutex::new(events), &latest, &watch)
            .inspect_err(|_| self.show.py().detach(|| control.cancel()))
    }

    fn tell(&self, notice: Notice) -> PyResult<()> {
        match notice {
            Notice::Note(text) => self.notice.call1((spell(&text), true)).map(drop),
            Notice::Warning(text) => self.notice.call1((spell(&text), false)).map(drop),
            _ => Ok(()),
        }
    }

    fn wait<T: Send>(
        &self,
        events: Mutex<mpsc::Receiver<Event<T>>>,
        latest: &Mutex<Option<Progress>>,
        watch: &Watch,
    ) -> PyResult<T> {
        let py = self.show.py();
        loop {
            let next = || lock(&events).recv_timeout(PATIENCE);
            match py.detach(next) {
                Ok(Event::Done(result)) => return result.map_err(failure),
                Ok(Event::Notice(notice)) => self.tell(notice)?,
                Err(RecvTimeoutError::Timeout) if watch.has_run_out() => {
                    return Err(failed(
                        "large",
                        "out of memory; what this job took stays in use until Python ends",
                    ));
                }
                Err(RecvTimeoutError::Timeout) => {
                    let progress = *lock(latest);
                    self.show
                        .call1(progress.map_or(("working", 0, None), |now| {
                            (now.stage, now.done, now.total)
                        }))?;
                }
                Err(RecvTimeoutError::Disconnected) => return Err(crashed()),
            }
            py.check_signals()?;
        }
    }
}

pub(crate) fn failed(kind: &'static str, message: &str) -> PyErr {
    Failure::new_err((kind, spell(message), None::<Vec<u64>>))
}

fn crashed() -> PyErr {
    failed("fault", "fiberlift failed inside; please report this")
}

pub(crate) fn failure(error: impl Into<Error>) -> PyErr {
    let error = error.into();
    let (kind, grown) = match &error {
        Error::Infeasible { grown, .. } => ("infeasible", grown.clone()),
        Error::Impossible(_) => ("infeasible", None),
        Error::Failed(cause) => (kind_of(cause), None),
        _ => ("fault", None),
    };
    Failure::new_err((kind, spell(&error.to_string()), grown))
}

fn kind_of(error: &fiberlift_io::Error) -> &'static str {
    use fiberlift_io::Error::{At, Io, Model};
    match error {
        At { error, .. } => kind_of(error),
        Io(error) if error.kind() == ErrorKind::NotFound => "missing",
        Io(_) => "file",
        Model(fiberlift_core::Error::TooLarge { .. }) => "large",
        _ => "input",
    }
}

/// Refuses to make something of so many bytes for Python, if they are not free.
#[pyfunction]
pub(crate) fn require_memory(what: &str, bytes: u64) -> PyResult<()> {
    fiberlift::api::require_memory(what, bytes).map_err(failure)
}
