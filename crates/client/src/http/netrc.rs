//! The netrc file format.

use url::Url;

/// The user name and password for one host. It has no `Debug`, to keep it out of messages.
#[derive(Default)]
pub(crate) struct Login {
    pub machine: String,
    pub user: String,
    pub password: String,
}

/// The logins for named machines, in order. Anything not understood is skipped.
///
/// A `default` entry is left out: it would hand one password to every API that is opened.
pub(crate) fn parse(text: &str) -> Vec<Login> {
    let mut words = Words { rest: text };
    let mut logins = Vec::new();
    let mut current: Option<Login> = None;
    while let Some(keyword) = words.keyword() {
        match keyword.as_str() {
            "machine" => {
                logins.extend(current.take());
                current = words.word().map(|machine| Login {
                    machine,
                    ..Login::default()
                });
            }
            "default" => logins.extend(current.take()),
            "macdef" => words.skip_macro(),
            "login" | "user" | "password" | "account" => {
                let value = words.word().unwrap_or_default();
                match (&mut current, keyword.as_str()) {
                    (Some(login), "login" | "user") => login.user = value,
                    (Some(login), "password") => login.password = value,
                    _ => {}
                }
            }
            _ => {}
        }
    }
    logins.extend(current);
    logins.retain(|login| !login.user.is_empty() || !login.password.is_empty());
    logins
}

/// The first login for the host of `url`.
pub(super) fn find<'a>(logins: &'a [Login], url: &Url) -> Option<&'a Login> {
    let host = url.host_str()?.trim_matches(['[', ']']);
    logins
        .iter()
        .find(|login| login.machine.eq_ignore_ascii_case(host))
}

struct Words<'a> {
    rest: &'a str,
}

impl<'a> Words<'a> {
    /// A `#` starts a comment only where a keyword is due, since a password may begin with one.
    fn keyword(&mut self) -> Option<String> {
        while self.rest.trim_start().starts_with('#') {
            self.rest = self.rest.trim_start();
            self.line();
        }
        self.word()
    }

    fn word(&mut self) -> Option<String> {
        let text = self.rest.trim_start();
        let Some(quoted) = text.strip_prefix('"') else {
            let (word, rest) = text.split_at(text.find(char::is_whitespace).unwrap_or(text.len()));
            self.rest = rest;
            return (!word.is_empty()).then(|| word.to_owned());
        };
        let mut characters = quoted.chars();
        let mut word = String::new();
        while let Some(character) = characters.next() {
            match character {
                '"' => break,
                '\\' => word.extend(characters.next()),
                other => word.push(other),
            }
        }
        self.rest = characters.as_str();
        Some(word)
    }

    fn line(&mut self) -> &'a str {
        let (line, rest) = self.rest.split_once('\n').unwrap_or((self.rest, ""));
        self.rest = rest;
        line
    }

    /// A macro runs to the next empty line.
    fn skip_macro(&mut self) {
        self.line();
        while !self.line().trim().is_empty() {}
    }
}
