//! The secrets that need the terminal: a password to type, or a command that may ask for its own.
//!
//! The browser connects in a task, while it has the terminal itself. Connecting then fails with a
//! [`Question`], and is done again with the answer. Only the credentials that win are consulted,
//! so there is one question at most.

use std::fmt;

use anyhow::Result;
use secrecy::SecretString;

use super::prompt;
use crate::config::SecretSource;

/// Whether connecting may use the terminal.
#[derive(Clone, Default)]
pub enum TerminalAccess {
    #[default]
    Free,
    Taken,
    /// It is taken, and this is the answer to the question of the last attempt.
    Answered(SecretString),
}

#[derive(Clone, Debug)]
pub enum Question {
    PasswordOf(String),
    Command(SecretSource),
}

impl TerminalAccess {
    pub(super) fn password(&self, user: &str) -> Result<SecretString> {
        self.answer(Question::PasswordOf(user.to_owned()))
    }

    pub(super) fn fetch(&self, source: &SecretSource) -> Result<SecretString> {
        if source.is_command() {
            self.answer(Question::Command(source.clone()))
        } else {
            source.fetch()
        }
    }

    fn answer(&self, question: Question) -> Result<SecretString> {
        match self {
            TerminalAccess::Free => question.ask(),
            TerminalAccess::Taken => Err(question.into()),
            TerminalAccess::Answered(secret) => Ok(secret.clone()),
        }
    }
}

impl Question {
    /// The terminal must not be in raw mode.
    pub fn ask(&self) -> Result<SecretString> {
        match self {
            Question::PasswordOf(user) => prompt::password(user),
            Question::Command(source) => source.fetch(),
        }
    }
}

impl fmt::Display for Question {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("the credentials need the terminal")
    }
}

impl std::error::Error for Question {}
