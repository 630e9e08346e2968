use std::process::ExitCode;

use fiberlift_core::Violation;
use fiberlift_io::Error;

use crate::console::Console;
use crate::wording::bulleted;

pub(crate) type Outcome<T = ()> = Result<T, Failure>;

/// Why a command does not exit with 0.
pub(crate) enum Failure {
    /// The answer, which is already printed, is no.
    No,
    /// What was asked for does not exist, for this reason.
    Impossible(String),
    /// Bad usage, bad input or an I/O failure.
    Error(Error),
}

impl Failure {
    pub(crate) fn usage(message: impl Into<String>) -> Self {
        Self::Error(Error::Refused(message.into()))
    }

    /// `advice` is empty or a line of its own.
    pub(crate) fn infeasible(violations: &[Violation], advice: &str) -> Self {
        Self::Impossible(format!("no expansion has these sizes{}{advice}", bulleted(violations)))
    }

    pub(crate) fn report(self, console: Console) -> ExitCode {
        let (message, code) = match self {
            Self::No => (None, 1),
            Self::Impossible(reason) => (Some(reason), 1),
            Self::Error(error) if error.is_broken_pipe() => (None, 0),
            Self::Error(error) => (Some(error.to_string()), 2),
        };
        message.inspect(|message| console.error(message));
        ExitCode::from(code)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

impl From<fiberlift_core::Error> for Failure {
    fn from(error: fiberlift_core::Error) -> Self {
        use fiberlift_core::Error::{GaveUp, Infeasible, NotConnectable};
        match error {
            Infeasible(violations) => Self::infeasible(&violations, ""),
            NotConnectable(_) | GaveUp => Self::Impossible(error.to_string()),
            other => Self::Error(other.into()),
        }
    }
}
