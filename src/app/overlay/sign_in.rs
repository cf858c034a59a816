//! Asks for credentials. They are kept in memory for this run only.

use crossterm::event::KeyCode;
use hydra_ld_client::{Client, Credentials, Page};

use super::{Outcome, Overlay};
use crate::{
    app::{
        App, Input,
        editor::Editor,
        effect::Reaction,
        prose::{Para, Tone},
    },
    wording,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scheme {
    Token,
    Password,
    Header,
}

impl Scheme {
    pub const ALL: [Scheme; 3] = [Scheme::Token, Scheme::Password, Scheme::Header];

    pub fn name(self) -> &'static str {
        match self {
            Scheme::Token => "Bearer token",
            Scheme::Password => "Basic",
            Scheme::Header => "Header",
        }
    }

    /// The labels of the name, if it has one, and of the secret.
    pub fn labels(self) -> (Option<&'static str>, &'static str) {
        match self {
            Scheme::Token => (None, "token"),
            Scheme::Password => (Some("user"), "password"),
            Scheme::Header => (Some("name"), "value"),
        }
    }
}

pub struct SignIn {
    pub reason: Vec<Para>,
    pub scheme: Scheme,
    pub name: Editor,
    pub secret: Editor,
    pub in_name: bool,
    pub fault: Option<String>,
    client: Client,
    then: Option<Reaction>,
}

impl From<SignIn> for Overlay {
    fn from(sign_in: SignIn) -> Overlay {
        Overlay::SignIn(Box::new(sign_in))
    }
}

impl SignIn {
    fn use_scheme(&mut self, scheme: Scheme) {
        (self.scheme, self.in_name) = (scheme, scheme.labels().0.is_some());
    }

    fn finish(&mut self) -> Outcome {
        let (name, secret) = (self.name.text(), self.secret.text());
        let credentials = match self.scheme {
            Scheme::Token if secret.trim().is_empty() => return Outcome::Stay,
            Scheme::Token => Ok(Credentials::bearer(
                secret.trim().trim_start_matches("Bearer "),
            )),
            Scheme::Password => Ok(Credentials::basic(name.trim(), secret)),
            Scheme::Header => Credentials::header(name.trim(), secret.trim()),
        };
        match credentials {
            Ok(credentials) => self.client.set_credentials(credentials),
            Err(error) => {
                self.fault = Some(error.to_string());
                return Outcome::Stay;
            }
        }
        let then = self.then.take();
        Outcome::Done(Box::new(|app| {
            app.history.outdate();
            app.titles.clear();
            app.tell(Tone::Success, "These credentials are used until you quit.");
            then.into_iter().for_each(|then| then(app));
        }))
    }

    pub(super) fn input(&mut self, input: &Input) -> Outcome {
        let (has_name, position) = (self.scheme.labels().0.is_some(), self.scheme as usize);
        let editor = if self.in_name {
            &mut self.name
        } else {
            &mut self.secret
        };
        match input {
            Input::Key(key) => match key.code {
                KeyCode::Enter if !self.in_name => return self.finish(),
                KeyCode::Enter | KeyCode::Tab | KeyCode::BackTab => {
                    self.in_name = has_name && !self.in_name
                }
                KeyCode::Down => self.use_scheme(Scheme::ALL[(position + 1) % Scheme::ALL.len()]),
                KeyCode::Up => self.use_scheme(
                    Scheme::ALL[(position + Scheme::ALL.len() - 1) % Scheme::ALL.len()],
                ),
                _ => drop(editor.press(*key)),
            },
            Input::Paste(text) => editor.insert_line(text),
            _ => {}
        }
        Outcome::Stay
    }
}

impl App {
    /// Asks for credentials because of `refusal` or of the user's own accord, and does `then` once they are given.
    pub(in crate::app) fn ask_credentials(
        &mut self,
        client: Client,
        refusal: Option<&Page>,
        then: Reaction,
    ) {
        let reason = refusal.iter().flat_map(|page| {
            [wording::status(page.response())]
                .into_iter()
                .chain(wording::problem(page))
        });
        let mut reason: Vec<Para> = reason
            .take(3)
            .map(|line| Para::new(Tone::Warning, line))
            .collect();
        reason.push(Para::new(
            Tone::Muted,
            format!(
                "Credentials for {}; they are not stored.",
                client.home().origin().ascii_serialization()
            ),
        ));
        let challenge = refusal
            .and_then(|page| page.response().header("www-authenticate"))
            .unwrap_or_default()
            .to_lowercase();
        let (name, secret) = (Editor::default(), Editor::default());
        let mut sign_in = SignIn {
            reason,
            scheme: Scheme::Token,
            name,
            secret,
            in_name: false,
            fault: None,
            client,
            then: Some(then),
        };
        if challenge.starts_with("basic") {
            sign_in.use_scheme(Scheme::Password);
        }
        self.open(sign_in);
    }
}
