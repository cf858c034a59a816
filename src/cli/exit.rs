//! Exit codes, and the failures that carry them.

use std::io::Write;

use hydra_ld_client::{Error, InvalidForm};

use crate::text;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Done = 0,
    /// The network, an unreadable body or a limit.
    Unreachable = 1,
    Usage = 2,
    HeldBack = 3,
    ClientError = 4,
    ServerError = 5,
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
            _ => Exit::Unreachable,
        };
        Failure::new(exit, error.to_string())
    }
}

impl From<InvalidForm> for Failure {
    fn from(invalid: InvalidForm) -> Failure {
        Failure::new(Exit::Usage, invalid.to_string())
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

/// Writes to stderr, which may be closed. Later lines are indented, so none can pose as a message of its own.
pub fn tell(kind: &str, message: &str) {
    let _ = writeln!(
        std::io::stderr(),
        "{kind}: {}",
        text::block(message).replace('\n', "\n  ")
    );
}

/// Writes a result. A reader that has had enough, such as `head`, is no failure.
pub fn print(bytes: impl AsRef<[u8]>) -> Result<(), Failure> {
    let mut stdout = std::io::stdout().lock();
    match stdout
        .write_all(bytes.as_ref())
        .and_then(|()| stdout.flush())
    {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}
