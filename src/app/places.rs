//! Going somewhere by name: addresses, profiles, bookmarks, recent APIs and the demo.

use std::collections::HashSet;

use hydra_ld_client::{Url, Visit};
use hydra_tui_demo::Demo;

use super::{
    App,
    effect::Slot,
    navigate::Arrival,
    overlay::{Overlay, Pick, Picker},
    prose::Tone,
};
use crate::{config::parse_address, session::Session, store};

const RECENT_APIS: usize = 10;

fn typed_address(text: &str) -> (Pick, bool) {
    let address = text.to_owned();
    let looks_like_one = !text.contains(' ') && (text.contains(['/', '.', ':', '?']) || text == "localhost");
    (
        Pick::new(format!("Open {text}"), "").toned(Tone::Link).does(move |app| app.open_address(&address)),
        looks_like_one,
    )
}

fn stored(mark: &str, visit: store::Visit) -> Pick {
    let label = format!("{mark} {}", visit.title.as_deref().unwrap_or(&visit.url));
    Pick::new(label, visit.url.split_once("://").map_or(&*visit.url, |(_, rest)| rest))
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
        self.has_connected = true;
        session.warnings.into_iter().for_each(|warning| self.warn(warning));
        let visit = Visit::new(session.start);
        self.load(session.client, visit.clone(), visit, Arrival::New);
    }

    /// Starts a session with another API. Credentials on the command line are for the first one only.
    fn connect(&mut self, profile: Option<String>, address: Option<String>, then_open: Option<Url>) {
        let mut setup = if self.has_connected { self.setup.elsewhere() } else { self.setup.clone() };
        setup.options.profile = profile.or(setup.options.profile);
        let may_prompt = setup.options.profile.is_some()
            || setup.options.auth.is_some()
            || address.as_ref().is_some_and(|address| address.contains('@'));
        let connect = move || setup.connect(address.as_deref());
        let then = |app: &mut App, session: anyhow::Result<Option<Session>>| match session {
            Ok(Some(session)) => app.enter(Session { start: then_open.unwrap_or(session.start), ..session }),
            Ok(None) => app.tell(Tone::Error, "This profile has no entry point."),
            Err(error) => app.tell(Tone::Error, format!("{error:#}")),
        };
        if may_prompt { self.outside(connect, then) } else { then(self, connect()) }
    }

    /// Opens `url` with a client that is already at home there. Says whether there is one.
    fn open_known(&mut self, url: &Url) -> bool {
        let client = self.history.clients().find(|client| url.scheme() != "file" && client.is_trusted(url)).cloned();
        client.map(|client| self.load(client, Visit::new(url.clone()), Visit::new(url.clone()), Arrival::New)).is_some()
    }

    fn open_address(&mut self, text: &str) {
        match parse_address(text, self.view().map(|view| view.page.url()).filter(|url| url.scheme() != "file")) {
            Ok(url) if url.username().is_empty() && self.open_known(&url) => {}
            Ok(url) => self.connect(None, Some(url.into()), None),
            Err(error) => self.tell(Tone::Error, format!("{error:#}")),
        }
    }

    fn open_stored(&mut self, visit: &store::Visit) {
        let url = Url::parse(&visit.url).ok();
        if !url.as_ref().is_some_and(|url| self.open_known(url)) {
            let is_its = |entrypoint: &Url| entrypoint.as_str() == visit.entrypoint;
            let profile =
                self.setup.config.profiles().iter().find(|profile| profile.entrypoint.as_ref().is_some_and(is_its));
            self.connect(profile.map(|profile| profile.name.clone()), Some(visit.entrypoint.clone()), url);
        }
    }

    fn open_demo(&mut self) {
        if let Some(url) = self.demo.as_ref().map(|demo| demo.url().to_owned()) {
            // The demo is not the API that credentials on the command line were meant for.
            self.has_connected = true;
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
            Picker::new(title, "Type a URL, or search the list", "open", Vec::new()).accepting_text(typed_address),
        );
        self.with_store(
            |store| Ok((store.bookmarks()?, store.history()?)),
            move |app, (bookmarks, history)| {
                let picks = picks(app, bookmarks, history);
                match &mut app.overlay {
                    Some(Overlay::Picker(picker)) if picker.title == title && picker.total() == 0 => {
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
                let (name, url) = (profile.name.clone(), Visit::new(profile.entrypoint.clone()?));
                Some(
                    Pick::new(format!("@ {name}"), format!("profile · {}", url.url().host_str().unwrap_or_default()))
                        .does(move |app| app.connect(Some(name), None, None)),
                )
            });
            let mut seen = HashSet::new();
            let title_of =
                |url: &str| history.iter().find(|visit| visit.url == url).and_then(|visit| visit.title.clone());
            let recent = history.iter().filter(|visit| seen.insert(&visit.entrypoint)).take(RECENT_APIS);
            let recent = recent.map(|visit| {
                stored(
                    "·",
                    store::Visit { url: visit.entrypoint.clone(), title: title_of(&visit.entrypoint), ..visit.clone() },
                )
            });
            let demo = Pick::new("▸ Try the demo", "a lending library, built in").does(App::open_demo);
            profiles.chain(bookmarks.into_iter().map(|visit| stored("★", visit))).chain(recent).chain([demo]).collect()
        });
    }

    pub(super) fn show_go_to(&mut self) {
        self.pick_place("Go to", |app, bookmarks, history| {
            let this_run = app.history.trail().iter().rev().map(|entry| store::Visit {
                url: entry.visit.url().to_string(),
                title: Some(entry.name.clone()),
                entrypoint: entry.client.home().to_string(),
            });
            let all = bookmarks
                .into_iter()
                .map(|visit| ("★", visit))
                .chain(this_run.chain(history).map(|visit| ("·", visit)));
            let mut seen = HashSet::new();
            all.filter(|(_, visit)| seen.insert(visit.url.clone())).map(|(mark, visit)| stored(mark, visit)).collect()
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
                    format!("Bookmarked. {} lists the bookmarks.", app.key(super::action::Action::Places)),
                ),
                Some(false) => app.tell(Tone::Success, "The bookmark is removed."),
                None => {}
            },
        );
    }
}
