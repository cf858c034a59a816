//! Tokens and passwords that are kept outside the config file.

use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail, ensure};
use secrecy::SecretString;

use super::source::{Position, Setting};

/// Where to get a secret from. Nothing is looked up or run until its profile is used.
#[derive(Clone, Debug)]
pub struct SecretSource {
    provider: Provider,
    pub(super) position: Position,
}

#[derive(Clone, Debug)]
enum Provider {
    Variable(String),
    Command(String, Vec<String>),
}

impl SecretSource {
    /// Reads a `…_env` or a `…_command` setting.
    pub(super) fn read(setting: &Setting) -> Result<Self> {
        let provider = if setting.name().ends_with("_env") {
            Provider::Variable(setting.text()?.trim_start_matches('$').to_owned())
        } else if setting.is_text() {
            let (shell, flag) = if cfg!(windows) {
                ("cmd", "/C")
            } else {
                ("sh", "-c")
            };
            Provider::Command(shell.to_owned(), vec![flag.to_owned(), setting.text()?])
        } else {
            match setting.texts()?.split_first() {
                Some((program, arguments)) => {
                    Provider::Command(program.clone(), arguments.to_vec())
                }
                None => return Err(setting.mistake("the command is empty")),
            }
        };
        let position = setting.position().clone();
        Ok(Self { provider, position })
    }

    pub fn is_command(&self) -> bool {
        matches!(self.provider, Provider::Command(..))
    }

    /// The first line of the variable or of the command's output, as password managers print it.
    pub fn fetch(&self) -> Result<SecretString> {
        self.first_line()
            .map_err(|error| self.position.mistake(error))
    }

    fn first_line(&self) -> Result<SecretString> {
        let (text, giver) = match &self.provider {
            Provider::Variable(name) => match std::env::var(name) {
                Ok(value) => (value, "variable"),
                Err(_) => bail!("the environment variable {name} is not set"),
            },
            Provider::Command(program, arguments) => (run(program, arguments)?, "command"),
        };
        let line = text
            .trim_start_matches('\u{feff}')
            .lines()
            .next()
            .unwrap_or_default();
        ensure!(!line.trim().is_empty(), "the {giver} gave nothing");
        Ok(line.into())
    }
}

fn run(program: &str, arguments: &[String]) -> Result<String> {
    // It gets the terminal, since a password manager may have to ask for its own passphrase.
    let output = Command::new(program)
        .args(arguments)
        .stdin(Stdio::inherit())
        .stderr(Stdio::inherit())
        .output()
        .with_context(|| format!("cannot run {program}"))?;
    ensure!(
        output.status.success(),
        "the command failed ({})",
        output.status
    );
    String::from_utf8(output.stdout).context("the command's output is not UTF-8")
}
