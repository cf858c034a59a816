//! The APIs that are open in this run, and which client an address belongs to.
//!
//! Each API has a client of its own, so that credentials for one never reach another.

mod attempt;
mod places;
#[cfg(test)]
mod tests;

use hydra_ld_client::{Client, Credentials, Url, Visit};
use hydra_tui_demo::Demo;
use secrecy::SecretString;

use self::{attempt::Attempt, places::StoredPlaces};
use super::history::History;
use crate::{
    config::{Paths, parse_address},
    message::{Intent, Outbox, SignIn},
    session::{ConfiguredSignIn, Question, Session, Setup, TerminalAccess},
    store,
    task::{Slot, compute},
    ui::{Context, prose::Tone},
};

pub enum SessionMessage {
    OpenAddress(String),
    AddressRead(anyhow::Result<Url>),
    OpenStored(store::Visit),
    OpenProfile(String),
    OpenDemo,
    DemoStarted(Result<Demo, String>),
    NeedsTerminal(Box<Attempt>, Question),
    Answered(Box<Attempt>, SecretString),
    /// `None` for a profile without an entry point.
    Connected(Box<anyhow::Result<Option<Session>>>),
    SignedIn(Client, Box<Url>),
    ReadForPlaces(StoredPlaces),
    ReadForGoTo(StoredPlaces),
    /// Whether there is a bookmark now. `None` if the file could not be changed.
    BookmarkToggled(Option<bool>),
}

pub struct Sessions {
    setup: Setup,
    /// Every API that has been opened, the latest last.
    opened: Vec<Session>,
    /// It serves for as long as it is kept.
    demo: Option<Demo>,
}

impl Sessions {
    pub fn new(setup: Setup) -> Sessions {
        Sessions {
            setup,
            opened: Vec::new(),
            demo: None,
        }
    }

    pub fn paths(&self) -> &Paths {
        &self.setup.paths
    }

    /// Opens the API that the command line named, or else asks for one.
    pub fn start(
        &mut self,
        session: Option<Session>,
        demo: Option<Demo>,
        out: &mut Outbox<SessionMessage>,
    ) {
        self.demo = demo;
        match session {
            Some(session) => self.enter(session, out),
            None => self.show_places(out),
        }
    }

    pub fn update(
        &mut self,
        message: SessionMessage,
        history: &History,
        cx: &Context,
        out: &mut Outbox<SessionMessage>,
    ) {
        match message {
            SessionMessage::OpenAddress(text) => read_address(text, history, out),
            SessionMessage::AddressRead(Ok(url)) => self.open_url(url, history, out),
            SessionMessage::AddressRead(Err(error)) => out.tell(Tone::Error, format!("{error:#}")),
            SessionMessage::OpenStored(visit) => self.open_stored(visit, history, out),
            SessionMessage::OpenProfile(name) => self.connect(Some(name), None, None, out),
            SessionMessage::OpenDemo => match &self.demo {
                Some(demo) => read_address(demo.url().to_owned(), history, out),
                None => out.spawn(Slot::Overlay, async {
                    SessionMessage::DemoStarted(
                        Demo::start_with_hub(0)
                            .await
                            .map_err(|error| error.to_string()),
                    )
                }),
            },
            SessionMessage::DemoStarted(Ok(demo)) => {
                self.demo = Some(demo);
                out.send(SessionMessage::OpenDemo);
            }
            SessionMessage::DemoStarted(Err(error)) => {
                out.tell(Tone::Error, format!("The demo could not start: {error}"))
            }
            SessionMessage::NeedsTerminal(attempt, question) => attempt.ask(question, out),
            SessionMessage::Answered(attempt, secret) => {
                attempt.spawn(TerminalAccess::Answered(secret), out)
            }
            SessionMessage::Connected(connected) => match *connected {
                Ok(Some(session)) => self.enter(session, out),
                Ok(None) => out.tell(Tone::Error, "This profile has no entry point."),
                Err(error) => out.tell(Tone::Error, format!("{error:#}")),
            },
            SessionMessage::SignedIn(client, start) => open(client, *start, out),
            SessionMessage::ReadForPlaces(stored) => self.fill_places(stored, out),
            SessionMessage::ReadForGoTo(stored) => self.fill_go_to(stored, history, out),
            SessionMessage::BookmarkToggled(Some(is_added)) => {
                places::tell_of_bookmark(is_added, cx, out)
            }
            SessionMessage::BookmarkToggled(None) => {}
        }
    }

    fn enter(&mut self, session: Session, out: &mut Outbox<SessionMessage>) {
        self.opened.push(session.clone());
        let must_sign_in = session.has_due_sign_in();
        out.warn(session.warnings);
        if must_sign_in {
            out.open(SignIn {
                client: session.client.clone(),
                refusal: None,
                then: SessionMessage::SignedIn(session.client, Box::new(session.start)),
            });
        } else {
            open(session.client, session.start, out);
        }
    }

    /// The codes of the findings that the profile of this client allows.
    pub fn allowed_findings(&self, client: &Client) -> anyhow::Result<Vec<&'static str>> {
        let profile = self
            .session_of(client)
            .and_then(|session| session.profile.as_deref());
        crate::check::allowed_by_profile(&self.setup.config, profile)
    }

    /// As [`Session::claim_sign_in`], for the session of this client.
    pub fn claim_sign_in(&mut self, client: &Client) -> Option<ConfiguredSignIn> {
        let mut sessions = self.opened.iter_mut();
        sessions
            .find(|session| session.client == *client)?
            .claim_sign_in()
    }

    /// Starts a session with another API, at `start` if that is given. Credentials on the command
    /// line are for the first API only.
    fn connect(
        &self,
        profile: Option<String>,
        address: Option<String>,
        start: Option<Url>,
        out: &mut Outbox<SessionMessage>,
    ) {
        let is_demo = self
            .demo
            .as_ref()
            .is_some_and(|demo| address.as_deref() == Some(demo.url()));
        let mut setup = if self.opened.is_empty() && !is_demo {
            self.setup.clone()
        } else {
            self.setup.elsewhere()
        };
        setup.options.profile = profile.or(setup.options.profile);
        Attempt {
            setup,
            address,
            start,
        }
        .spawn(TerminalAccess::Taken, out);
    }

    /// The client of a session that is at home at `url`, and has `profile` if one is named.
    /// The present one comes first.
    fn client_for(&self, url: &Url, profile: Option<&str>, history: &History) -> Option<Client> {
        if url.scheme() == "file" {
            return None;
        }
        let present = history
            .current()
            .and_then(|entry| self.session_of(&entry.client));
        let mut candidates = present.into_iter().chain(self.opened.iter().rev());
        let found = candidates.find(|session| {
            session.client.is_trusted(url)
                && profile.is_none_or(|name| session.profile.as_deref() == Some(name))
        });
        found.map(|session| session.client.clone())
    }

    fn session_of(&self, client: &Client) -> Option<&Session> {
        self.opened.iter().find(|session| session.client == *client)
    }

    fn open_url(&self, url: Url, history: &History, out: &mut Outbox<SessionMessage>) {
        let Some(client) = self.client_for(&url, None, history) else {
            return self.connect(None, Some(url.into()), None, out);
        };
        if !url.username().is_empty() {
            let decoded = |text| percent_encoding::percent_decode_str(text).decode_utf8_lossy();
            client.set_credentials(Credentials::basic(
                decoded(url.username()),
                decoded(url.password().unwrap_or_default()),
            ));
        }
        open(client, url, out);
    }

    fn open_stored(
        &self,
        visit: store::Visit,
        history: &History,
        out: &mut Outbox<SessionMessage>,
    ) {
        let url = Url::parse(&visit.url).ok();
        if let Some(url) = &url
            && let Some(client) = self.client_for(url, visit.profile.as_deref(), history)
        {
            return open(client, url.clone(), out);
        }
        self.connect(visit.profile, Some(visit.entrypoint), url, out);
    }
}

/// An address may name a file, and looking for that can block.
fn read_address(text: String, history: &History, out: &mut Outbox<SessionMessage>) {
    let here = history
        .current()
        .and_then(|entry| entry.panes.as_ref())
        .map(|panes| panes.page().url().clone());
    let read = compute(move |_| SessionMessage::AddressRead(parse_address(&text, here.as_ref())));
    out.ask(Intent::StopLoading);
    out.spawn(Slot::Navigation, read);
}

fn open(client: Client, url: Url, out: &mut Outbox<SessionMessage>) {
    out.ask(Intent::Open(client, Box::new(Visit::new(url))));
}
