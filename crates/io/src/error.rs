use std::fmt::Display;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// The result of reading or writing.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a file could not be read or written. Messages name options as [`spell_options`] describes.
///
/// [`spell_options`]: crate::spell_options
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The operating system or a decompressor failed.
    #[error(transparent)]
    Io(io::Error),
    /// The input is malformed, ambiguous or past a limit.
    #[error("{0}")]
    Invalid(String),
    /// The request cannot be carried out as it stands.
    #[error("{0}")]
    Refused(String),
    /// The input describes no valid quotient or network.
    #[error(transparent)]
    Model(#[from] fiberlift_core::Error),
    /// Another error with its place: a file, a line or a cell.
    #[error("{place}: {error}")]
    At {
        /// Where it happened.
        place: String,
        /// What happened.
        error: Box<Error>,
    },
}

impl Error {
    /// Bad input, with its cause.
    pub fn invalid(cause: impl Display) -> Self {
        Self::Invalid(cause.to_string())
    }

    /// A binary file that cannot be decoded, with the decoder's word on it.
    pub fn damaged(cause: impl Display) -> Self {
        Self::Invalid(format!("the file is damaged or cut short ({cause})"))
    }

    /// Puts a place in front.
    pub fn at(self, place: impl Display) -> Self {
        Self::At { place: place.to_string(), error: Box::new(self) }
    }

    /// Puts a line, counted from 1, in front, unless the error has a place already.
    pub fn at_line(self, line: u64) -> Self {
        if matches!(self, Self::At { .. }) { self } else { self.at(format!("line {line}")) }
    }

    /// Whether the reader of our output has gone away.
    pub fn is_broken_pipe(&self) -> bool {
        match self {
            Self::Io(error) => error.kind() == io::ErrorKind::BrokenPipe,
            Self::At { error, .. } => error.is_broken_pipe(),
            _ => false,
        }
    }
}

impl From<io::Error> for Error {
    /// Unwraps an error of ours that had to travel through `Read` or `Write`.
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(Self::Io)
    }
}

/// Runs a decoder that trusts some lengths in a file, and may panic if those are wrong.
pub fn guarded<T>(decode: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(decode))
        .unwrap_or_else(|_| Err(Error::damaged("its decoder failed")))
}
