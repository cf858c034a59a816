//! Exit codes, and the failures that carry them.
//!
//! Each type of error converts to the code that scripts expect of it, so a command needs only `?`.

use hydra_ld_client::{Error, InvalidForm};

use crate::wording::with_advice;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Done = 0,
    /// The network, an unreadable body or a limit.
    Unreachable = 1,
    Usage = 2,
    HeldBack = 3,
    ClientError = 4,
    ServerError = 5,
    /// `check` found an error.
    Findings = 6,
}

impl Exit {
    pub fn for_status(status: u16) -> Exit {
        match status {
            // A redirect that could not be followed. Only a 303 says that a write was done.
            300..=302 | 305..400 => Exit::Unreachable,
            400..500 => Exit::ClientError,
            500.. => Exit::ServerError,
            _ => Exit::Done,
        }
    }
}

#[derive(Debug)]
pub struct Failure {
    pub exit: Exit,
    pub message: String,
}

pub type Outcome = Result<Exit, Failure>;

impl Failure {
    pub fn new(exit: Exit, message: impl Into<String>) -> Failure {
        Failure {
            exit,
            message: message.into(),
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        let exit = match error {
            Error::HeldBack { .. } => Exit::HeldBack,
            Error::Settings { .. } => Exit::Usage,
            Error::SignIn {
                status: Some(status @ 400..),
                ..
            } => Exit::for_status(status),
            _ => Exit::Unreachable,
        };
        // The message holds its cause already, so the chain of sources is not printed.
        Failure::new(exit, with_advice(error))
    }
}

impl From<InvalidForm> for Failure {
    fn from(invalid: InvalidForm) -> Failure {
        Failure::new(Exit::Usage, with_advice(invalid))
    }
}

/// A mistake in the options or the config.
impl From<anyhow::Error> for Failure {
    fn from(error: anyhow::Error) -> Failure {
        Failure::new(Exit::Usage, format!("{error:#}"))
    }
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Failure {
        Failure::new(Exit::Unreachable, error.to_string())
    }
}
