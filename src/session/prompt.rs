//! Asking for a password on the terminal, without echo.

use std::io::{IsTerminal, stderr};

use anyhow::{Result, anyhow, ensure};
use secrecy::SecretString;

use crate::text;

/// Ctrl-C interrupts the program as it does anywhere else, with the terminal put back.
pub(super) fn password(user: &str) -> Result<SecretString> {
    // A script whose stderr is captured must fail, not wait for someone to type.
    ensure!(
        stderr().is_terminal(),
        "there is no terminal to ask for the password of {user}; give --auth USER:PASSWORD, \
         or password_env or password_command in a profile"
    );
    match rpassword::prompt_password(format!("Password for {}: ", text::line(user))) {
        Ok(typed) => Ok(typed.into()),
        Err(error) => Err(anyhow!("no password was given ({error})")),
    }
}
