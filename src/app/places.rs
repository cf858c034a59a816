//! Going somewhere by name: addresses, profiles, bookmarks, recent APIs and the demo.

use std::collections::HashSet;

use hydra_ld_client::{Client, Credentials, Url, Visit};
use hydra_tui_demo::Demo;
use url::Position;

use super::{
    App,
    effect::Slot,
    history::Entry,
    navigate::Arrival,
    overlay::{Overlay, Pick, Picker},
    prose::Tone,
};
use crate::{
    config::parse_address,
    session::Session,
    store::{self, has_secret},
};

const RECENT_APIS: usize = 10;

fn typed_address(text: &str) -> (Pick, bool) {
    let address = text.to_owned();
    let looks_like_one =
        !text.contains(' ') && (text.contains(['/', '.', ':', '?']) || text == "localhost");
    (
        Pick::new(format!("Open {text}"), "")
            .toned(Tone::Link)
            .does(move |app| app.open_address(&address)),
        looks_like_one,
    )
}

fn stored(mark: &str, visit: store::Visit) -> Pick {
    let label = format!("{mark} {}", visit.title.as_deref().unwrap_or(&visit.url));
    let place = visit
        .url
        .split_once("://")
        .map_or(&*visit.url, |(_, rest)| rest);
    Pick::new(
        label,
        visit
            .profile
            .as_ref()
            .map_or(place.to_owned(), |profile| format!("@{profile} {place}")),
    )
    .completing(&visit.url)
    .does(move |app| app.open_stored(&visit))
}

impl App {
    pub fn start(&mut self, session: Option<Session>, demo: Option<Demo>) {
        self.demo = demo;
        match session {
            Some(session) => self.enter(session),
            None => self.show_places(),
        }
    }

    fn enter(&mut self, session: Session) {
        self.sessions.push(session.clone());
        session
            .warnings
            .into_iter()
            .for_each(|warning| self.warn(warning));
        self.visit(session.client, session.start);
    }

    fn visit(&mut self, client: Client, url: Url) {
        let visit = Visit::new(url);
        self.load(client, visit.clone(), visit, Arrival::New);
    }

    /// Starts a session with another API. Credentials on the command line are for the first one only.
    fn connect(
        &mut self,
        profile: Option<String>,
        address: Option<String>,
        then_open: Option<Url>,
    ) {
        let is_demo = self
            .demo
            .as_ref()
            .is_some_and(|demo| address.as_deref() == Some(demo.url()));
        let mut setup = if self.sessions.is_empty() && !is_demo {
            self.setup.clone()
        } else {
            self.setup.elsewhere()
        };
        setup.options.profile = profile.or(setup.options.profile);
        let may_prompt = setup.options.profile.is_some()
            || setup.options.auth.is_some()
            || address
                .as_ref()
                .is_some_and(|address| address.contains('@'));
        let connect = move || setup.connect(address.as_deref());
        let then = |app: &mut App, session: anyhow::Result<Option<Session>>| match session {
            Ok(Some(session)) => app.enter(Session {
                start: then_open.unwrap_or(session.start),
                ..session
            }),
            Ok(None) => app.tell(Tone::Error, "This profile has no entry point."),
            Err(error) => app.tell(Tone::Error, format!("{error:#}")),
        };
        if may_prompt {
            self.outside(connect, then)
        } else {
            then(self, connect())
        }
    }

    /// The client of a session that is at home at `url`, and has `profile` if one is named. The present one comes first.
    fn client_for(&self, url: &Url, profile: Option<&str>) -> Option<Client> {
        let present = self
            .sessions
            .iter()
            .filter(|session| Some(&session.client) == self.client());
        let fits = |session: &&Session| {
            url.scheme() != "file"
                && session.client.is_trusted(url)
                && profile.is_none_or(|name| session.profile.as_deref() == Some(name))
        };
        present
            .chain(self.sessions.iter().rev())
            .find(fits)
            .map(|session| session.client.clone())
    }

    /// A page as the history and the bookmarks keep it.
    pub(super) fn visit_of(&self, entry: &Entry) -> store::Visit {
        store::Visit {
            url: entry.visit.url().to_string(),
            title: Some(entry.name.clone()),
            // A query may hold a key.
            entrypoint: entry.client.home()[..if has_secret(entry.client.home()) {
                Position::AfterPath
            } else {
                Position::AfterFragment
            }]
                .to_owned(),
            profile: self
                .sessions
                .iter()
                .find(|session| session.client == entry.client)
                .and_then(|session| session.profile.clone()),
        }
    }

    /// The present page for keeping, unless its URL is no use later or holds a secret.
    pub(super) fn stored_visit(&self) -> Option<store::Visit> {
        let entry = self.history.current()?;
        let is_demo = self
            .demo
            .as_ref()
            .is_some_and(|demo| entry.visit.url().as_str().starts_with(demo.url()));
        (!is_demo && !has_secret(entry.visit.url())).then(|| self.visit_of(entry))
    }

    fn open_address(&mut self, text: &str) {
        let url = match parse_address(
            text,
            self.view()
                .map(|view| view.page.url())
                .filter(|url| url.scheme() != "file"),
        ) {
            Ok(url) => url,
            Err(error) => return self.tell(Tone::Error, format!("{error:#}")),
        };
        let Some(client) = self.client_for(&url, None) else {
            return self.connect(None, Some(url.into()), None);
        };
        if !url.username().is_empty() {
            let decoded = |text| percent_encoding::percent_decode_str(text).decode_utf8_lossy();
            client.set_credentials(Credentials::basic(
                decoded(url.username()),
                decoded(url.password().unwrap_or_default()),
            ));
        }
        self.visit(client, url);
    }

    fn open_stored(&mut self, visit: &store::Visit) {
        let url = Url::parse(&visit.url).ok();
        match url
            .clone()
            .and_then(|url| Some((self.client_for(&url, visit.profile.as_deref())?, url)))
        {
            Some((client, url)) => self.visit(client, url),
            None => self.connect(visit.profile.clone(), Some(visit.entrypoint.clone()), url),
        }
    }

    fn open_demo(&mut self) {
        if let Some(url) = self.demo.as_ref().map(|demo| demo.url().to_owned()) {
            return self.open_address(&url);
        }
        self.spawn(Slot::Overlay, Demo::start(0), |app, demo| match demo {
            Ok(demo) => {
                app.demo = Some(demo);
                app.open_demo();
            }
            Err(error) => app.tell(Tone::Error, format!("The demo could not start: {error}")),
        });
    }

    /// Opens a picker at once, so that no key is lost, and fills it when the files have been read.
    fn pick_place(
        &mut self,
        title: &'static str,
        picks: impl FnOnce(&App, Vec<store::Visit>, Vec<store::Visit>) -> Vec<Pick> + Send + 'static,
    ) {
        self.open(
            Picker::new(title, "Type a URL, or search the list", "open", Vec::new())
                .accepting_text(typed_address),
        );
        self.with_store(
            |store| Ok((store.bookmarks()?, store.history()?)),
            move |app, (bookmarks, history)| {
                let picks = picks(app, bookmarks, history);
                match &mut app.overlay {
                    Some(Overlay::Picker(picker))
                        if picker.title == title && picker.total() == 0 =>
                    {
                        picker.extend(picks)
                    }
                    _ => {}
                }
            },
        );
    }

    pub(super) fn show_places(&mut self) {
        self.pick_place("Open an API", |app, bookmarks, history| {
            let profiles = app.setup.config.profiles().iter().filter_map(|profile| {
                let (name, url) = (
                    profile.name.clone(),
                    Visit::new(profile.entrypoint.clone()?),
                );
                Some(
                    Pick::new(
                        format!("@ {name}"),
                        format!("profile · {}", url.url().host_str().unwrap_or_default()),
                    )
                    .does(move |app| app.connect(Some(name), None, None)),
                )
            });
            let mut seen = HashSet::new();
            let title_of = |url: &str| {
                history
                    .iter()
                    .find(|visit| visit.url == url)
                    .and_then(|visit| visit.title.clone())
            };
            let recent = history
                .iter()
                .filter(|visit| seen.insert(&visit.entrypoint))
                .take(RECENT_APIS);
            let recent = recent.map(|visit| {
                stored(
                    "·",
                    store::Visit {
                        url: visit.entrypoint.clone(),
                        title: title_of(&visit.entrypoint),
                        ..visit.clone()
                    },
                )
            });
            let demo =
                Pick::new("▸ Try the demo", "a lending library, built in").does(App::open_demo);
            profiles
                .chain(bookmarks.into_iter().map(|visit| stored("★", visit)))
                .chain(recent)
                .chain([demo])
                .collect()
        });
    }

    pub(super) fn show_go_to(&mut self) {
        self.pick_place("Go to", |app, bookmarks, history| {
            let this_run = app
                .history
                .trail()
                .iter()
                .rev()
                .map(|entry| app.visit_of(entry));
            let all = bookmarks
                .into_iter()
                .map(|visit| ("★", visit))
                .chain(this_run.chain(history).map(|visit| ("·", visit)));
            let mut seen = HashSet::new();
            all.filter(|(_, visit)| seen.insert(visit.url.clone()))
                .map(|(mark, visit)| stored(mark, visit))
                .collect()
        });
    }

    pub(super) fn toggle_bookmark(&mut self) {
        let Some(visit) = self.stored_visit() else {
            return self.tell(
                Tone::Warning,
                "This address is not kept: it is the demo's, which changes with each run, or it holds a secret.",
            );
        };
        self.with_store(
            |store| store.toggle_bookmark(visit).map(Some),
            |app, added| match added {
                Some(true) => app.tell(
                    Tone::Success,
                    format!(
                        "Bookmarked. {} lists the bookmarks.",
                        app.key(super::action::Action::Places)
                    ),
                ),
                Some(false) => app.tell(Tone::Success, "The bookmark is removed."),
                None => {}
            },
        );
    }
}
