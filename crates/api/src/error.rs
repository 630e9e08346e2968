use fiberlift_core::Violation;
use fiberlift_io::listed;

/// The result of a job.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a job has no report.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No expansion has these sizes.
    #[error("no expansion has these sizes{}", explain(.violations, .grown.as_deref()))]
    #[non_exhaustive]
    Infeasible {
        /// The conditions that they break.
        violations: Vec<Violation>,
        /// The nearest larger sizes that work, if any do.
        grown: Option<Vec<u64>>,
    },
    /// What was asked for does not exist, for this reason.
    #[error("{0}")]
    Impossible(String),
    /// The job was cancelled.
    #[error("the work was cancelled")]
    Cancelled,
    /// A bad request, bad input or an I/O failure.
    #[error(transparent)]
    Failed(fiberlift_io::Error),
}

impl Error {
    pub(crate) fn refused(cause: impl Into<String>) -> Self {
        Self::Failed(fiberlift_io::Error::Refused(cause.into()))
    }
}

/// The first few violations, each on a new line, and then any advice.
pub(crate) fn explain(violations: &[impl std::fmt::Display], grown: Option<&[u64]>) -> String {
    const MOST_LISTED: usize = 12;
    let mut lines: String =
        violations.iter().take(MOST_LISTED).map(|item| format!("\n  - {item}")).collect();
    if violations.len() > MOST_LISTED {
        lines += &format!("\n  and {} more", violations.len() - MOST_LISTED);
    }
    match grown {
        Some(sizes) if sizes.len() <= MOST_LISTED => {
            lines
                + &format!(
                    "\n`sizes={}` would work, and `grow` chooses them",
                    listed(sizes).replace(' ', "")
                )
        }
        Some(_) => lines + "\n`grow` raises the sizes until they work",
        None => lines,
    }
}

impl From<fiberlift_io::Error> for Error {
    fn from(error: fiberlift_io::Error) -> Self {
        let mut cause = &error;
        while let fiberlift_io::Error::At { error, .. } = cause {
            cause = error;
        }
        match cause {
            fiberlift_io::Error::Model(fiberlift_core::Error::Cancelled) => Self::Cancelled,
            _ => Self::Failed(error),
        }
    }
}

impl From<fiberlift_core::Error> for Error {
    fn from(error: fiberlift_core::Error) -> Self {
        match error {
            fiberlift_core::Error::Infeasible(violations) => {
                Self::Infeasible { violations, grown: None }
            }
            fiberlift_core::Error::NotConnectable(_) | fiberlift_core::Error::NotInventable(_) => {
                Self::Impossible(error.to_string())
            }
            other => fiberlift_io::Error::from(other).into(),
        }
    }
}

impl From<fiberlift_dynamics::Error> for Error {
    fn from(error: fiberlift_dynamics::Error) -> Self {
        match error {
            fiberlift_dynamics::Error::Core(error) => error.into(),
            other => Self::refused(other.to_string()),
        }
    }
}
