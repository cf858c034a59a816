//! Creates and updates the members of a collection from the rows of a file.
//!
//! It goes in three steps, so that a mistake on the last line is found before the first is sent:
//! [`mod@file`] reads rows, [`plan`] checks each against the server, and [`send`] writes them.

pub mod columns;
mod compare;
mod earlier;
mod edit;
pub mod file;
pub mod journal;
mod listing;
mod operations;
pub mod plan;
mod prefixes;
pub mod send;
pub mod target;
mod words;

/// What tells a file from others in the journal: the digests of its path and of its content.
pub struct Source {
    pub path: String,
    pub content: String,
}

/// Why a row is not done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// The file is at fault.
    Invalid,
    /// One of the guards of a write has stopped it.
    HeldBack,
    /// The server answered so.
    Status(u16),
    /// The network, the disk or an interruption.
    Unreachable,
}

/// What keeps a file from being imported.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mistake {
    pub line: Option<usize>,
    /// Its name or, without one, its number.
    pub column: Option<String>,
    pub message: String,
    pub cause: Cause,
}

impl Mistake {
    pub fn in_file(message: impl Into<String>) -> Mistake {
        Mistake {
            line: None,
            column: None,
            message: message.into(),
            cause: Cause::Invalid,
        }
    }

    pub fn on_line(line: usize, message: impl Into<String>) -> Mistake {
        Mistake {
            line: Some(line),
            ..Mistake::in_file(message)
        }
    }

    pub fn in_cell(line: usize, column: &str, message: impl Into<String>) -> Mistake {
        Mistake {
            column: Some(column.to_owned()),
            ..Mistake::on_line(line, message)
        }
    }

    fn because(self, cause: Cause) -> Mistake {
        Mistake { cause, ..self }
    }
}
