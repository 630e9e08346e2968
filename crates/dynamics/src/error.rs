use std::fmt;

/// Why a model could not be read or a run could not start. What goes wrong along a trajectory is
/// a result instead: see [`Trouble`].
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A mistake in the text of a model.
    #[error("line {line}, column {column}: {message}")]
    Model {
        /// The line, from 1.
        line: usize,
        /// The character in that line, from 1.
        column: usize,
        /// What is wrong, and often how to mend it.
        message: String,
    },
    /// A model, parameter or edge type that does not exist.
    #[error("there is no {what} {name:?}; {advice}")]
    Unknown {
        /// What was looked for.
        what: &'static str,
        /// Its name.
        name: String,
        /// The nearest name that exists, or a list of them.
        advice: String,
    },
    /// A setting or a value that cannot be used.
    #[error("{0}")]
    Invalid(String),
    /// Two members of a cluster that start equal would not stay equal.
    #[error("the model does not keep cluster {} together: nodes {} and {} {reason}", cluster + 1, nodes[0] + 1, nodes[1] + 1)]
    NotKept {
        /// The cluster, from 0.
        cluster: usize,
        /// The two nodes, from 0.
        nodes: [u64; 2],
        /// How they differ. It continues a sentence whose subject is the two nodes.
        reason: String,
    },
    /// An error of the core, such as [`Cancelled`](fiberlift_core::Error::Cancelled).
    #[error(transparent)]
    Core(#[from] fiberlift_core::Error),
}

impl Error {
    pub(crate) fn unknown<S: AsRef<str>>(what: &'static str, name: &str, known: &[S]) -> Self {
        Error::Unknown { what, name: name.into(), advice: suggest(name, known) }
    }
}

/// Why a run gives no answer, or none to trust.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Trouble {
    /// The states grew without bound, or left the domain of the equations.
    Diverges,
    /// The fixed step is too long for these equations on this network.
    StepTooLong,
    /// Controlling the error would take billions of steps.
    TooStiff,
    /// The equations have no finite derivative somewhere on the trajectory.
    NoDerivative,
}

impl fmt::Display for Trouble {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Trouble::Diverges => "the states grew far beyond their ranges of starts, or stopped being numbers, as 0/0 does",
            Trouble::StepTooLong => "the step is too long; shorten it, or leave it out",
            Trouble::TooStiff => {
                "the equations are too stiff: the run would take billions of steps"
            }
            Trouble::NoDerivative => "the equations have no finite derivative on the trajectory",
        })
    }
}

/// The end of a message about an unknown name: the nearest known one, or else the first few.
pub(crate) fn suggest<S: AsRef<str>>(unknown: &str, known: &[S]) -> String {
    fiberlift_core::suggest(unknown, known.iter().map(S::as_ref))
}
