//! Asking for a password on the terminal, without echo.

use std::io::{IsTerminal, Write, stderr};

use anyhow::{Result, bail};
use crossterm::event::{self, KeyCode, KeyModifiers};
use crossterm::terminal::{disable_raw_mode, enable_raw_mode};
use secrecy::SecretString;

pub(super) fn password(user: &str) -> Result<SecretString> {
    // Echo goes off before the question appears, so that nothing typed in answer is shown.
    if !stderr().is_terminal() || enable_raw_mode().is_err() {
        bail!(
            "there is no terminal to ask for the password of {user}; give --auth USER:PASSWORD, \
             or password_env or password_command in a profile"
        );
    }
    let typed = ask(user);
    disable_raw_mode()?;
    writeln!(stderr())?;
    typed
}

/// In raw mode Ctrl-C is a key like any other, so the terminal is always put back.
fn ask(user: &str) -> Result<SecretString> {
    write!(stderr(), "Password for {user}: ")?;
    let mut typed = String::new();
    loop {
        let Some(key) = event::read()?.as_key_press_event() else {
            continue;
        };
        // Windows reports AltGr as Ctrl and Alt together.
        let control = key.modifiers.contains(KeyModifiers::CONTROL)
            && !key.modifiers.contains(KeyModifiers::ALT);
        match (key.code, control) {
            (KeyCode::Enter, _) | (KeyCode::Char('j'), true) => return Ok(typed.into()),
            (KeyCode::Esc, _) | (KeyCode::Char('c' | 'd'), true) => bail!("no password was given"),
            (KeyCode::Backspace, _) | (KeyCode::Char('h'), true) => drop(typed.pop()),
            (KeyCode::Char('u'), true) => typed.clear(),
            (KeyCode::Char(character), false) => typed.push(character),
            _ => {}
        }
    }
}
