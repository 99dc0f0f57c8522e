//! How a command ends.

use std::io;

use sdai_runtime::part21::Refusal;
use sdai_runtime::{Diagnostic, Severity};

pub(crate) type Result<T = Outcome> = std::result::Result<T, Failure>;

/// The end of a command that has said what it had to say. The worse of two is the greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Outcome {
    Clean,
    /// The input has errors, findings or differences.
    Faults,
    /// Part of the job could not be done.
    Incomplete,
}

impl Outcome {
    pub(crate) fn faults_if(has_faults: bool) -> Self {
        if has_faults {
            Self::Faults
        } else {
            Self::Clean
        }
    }

    pub(crate) fn of_reading(diagnostics: &[Diagnostic]) -> Self {
        Self::faults_if(
            diagnostics
                .iter()
                .any(|diagnostic| diagnostic.severity() == Severity::Error),
        )
    }
}

/// Why a job could not be done.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// An error of the runtime.
    #[error(transparent)]
    Runtime(#[from] sdai_runtime::Error),
    /// Only for standard output, so that `?` serves for printing.
    #[error("cannot write the output: {0}")]
    Output(#[from] io::Error),
    /// Any other reason, in words.
    #[error("{0}")]
    Other(String),
}

impl Failure {
    pub(crate) fn file(verb: &str, path: &std::path::Path, cause: io::Error) -> Self {
        Self::Other(format!("cannot {verb} {}: {cause}", path.display()))
    }

    /// A file that is refused for what is wrong in it has faults. Anything else stops the job.
    pub(crate) fn outcome(&self) -> Outcome {
        match self {
            Self::Runtime(error)
                if matches!(
                    error.refusal(),
                    Some(Refusal::Loss | Refusal::NotConforming)
                ) =>
            {
                Outcome::Faults
            }
            _ => Outcome::Incomplete,
        }
    }

    /// Whether the reader of the results has left, as `head` does. That needs no message.
    pub(crate) fn is_closed_pipe(&self) -> bool {
        const PIPE_NOT_CONNECTED: i32 = 233;
        matches!(self, Self::Output(cause) if cause.kind() == io::ErrorKind::BrokenPipe
            || cfg!(windows) && cause.raw_os_error() == Some(PIPE_NOT_CONNECTED))
    }
}
