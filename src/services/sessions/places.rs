//! Going somewhere by name, and what is kept for that: profiles, bookmarks, recent APIs, the demo.

use std::collections::HashSet;

use url::Position;

use super::{SessionMessage, Sessions};
use crate::{
    message::{Outbox, Pick, Picker},
    services::history::{History, HistoryEntry},
    store::{self, Store, has_secret},
    ui::{Context, actions::NavigationAction, prose::Tone},
};

const PLACES: &str = "Open an API";
const GO_TO: &str = "Go to";
const RECENT_APIS: usize = 10;
const NOT_KEPT: &str = "This address is not kept: it is the demo's, which changes with each run, \
                        or it holds a secret.";

#[derive(Default)]
pub struct StoredPlaces {
    bookmarks: Vec<store::Visit>,
    visited: Vec<store::Visit>,
}

impl Sessions {
    pub fn show_places(&self, out: &mut Outbox<SessionMessage>) {
        open_picker(PLACES, SessionMessage::ReadForPlaces, out);
    }

    pub fn show_go_to(&self, out: &mut Outbox<SessionMessage>) {
        open_picker(GO_TO, SessionMessage::ReadForGoTo, out);
    }

    pub(super) fn fill_places(&self, stored: StoredPlaces, out: &mut Outbox<SessionMessage>) {
        let mut picks = Vec::new();
        for profile in self.setup.config.profiles() {
            if let Some(url) = &profile.entrypoint {
                let note = format!("profile · {}", url.host_str().unwrap_or_default());
                let open = SessionMessage::OpenProfile(profile.name.clone());
                picks.push(Pick::new(format!("@ {}", profile.name), note).sending(open));
            }
        }
        for bookmark in stored.bookmarks {
            picks.push(stored_pick("★", bookmark));
        }
        let mut seen = HashSet::new();
        let latest_of_each_api = stored
            .visited
            .iter()
            .filter(|visit| seen.insert(&visit.entrypoint));
        for visit in latest_of_each_api.take(RECENT_APIS) {
            let url = visit.entrypoint.clone();
            let entry_point = stored.visited.iter().find(|visit| visit.url == url);
            let title = entry_point.and_then(|visit| visit.title.clone());
            picks.push(stored_pick(
                "·",
                store::Visit {
                    url,
                    title,
                    ..visit.clone()
                },
            ));
        }
        picks.push(
            Pick::new("▸ Try the demo", "a lending library, built in")
                .sending(SessionMessage::OpenDemo),
        );
        out.fill_picker(PLACES, picks);
    }

    pub(super) fn fill_go_to(
        &self,
        stored: StoredPlaces,
        history: &History,
        out: &mut Outbox<SessionMessage>,
    ) {
        let this_run = history
            .trail()
            .iter()
            .rev()
            .map(|entry| self.visit_of(entry))
            .collect();
        let mut seen = HashSet::new();
        let mut picks = Vec::new();
        for (mark, visits) in [
            ("★", stored.bookmarks),
            ("·", this_run),
            ("·", stored.visited),
        ] {
            for visit in visits {
                if seen.insert(visit.url.clone()) {
                    picks.push(stored_pick(mark, visit));
                }
            }
        }
        out.fill_picker(GO_TO, picks);
    }

    pub fn record_visit(&self, history: &History, out: &mut Outbox<SessionMessage>) {
        if let Some(visit) = self.storable_visit(history) {
            out.store(|store| store.record(visit));
        }
    }

    pub fn toggle_bookmark(&self, history: &History, out: &mut Outbox<SessionMessage>) {
        let Some(visit) = self.storable_visit(history) else {
            return out.tell(Tone::Warning, NOT_KEPT);
        };
        out.store_then(
            |store| store.toggle_bookmark(visit).map(Some),
            SessionMessage::BookmarkToggled,
        );
    }

    /// A page as the history and the bookmarks keep it.
    fn visit_of(&self, entry: &HistoryEntry) -> store::Visit {
        let home = entry.client.home();
        let end = if has_secret(home) {
            Position::AfterPath
        } else {
            Position::AfterFragment
        };
        let session = self.session_of(&entry.client);
        store::Visit {
            url: entry.visit.url().to_string(),
            title: Some(entry.name.clone()),
            entrypoint: home[..end].to_owned(),
            profile: session.and_then(|session| session.profile.clone()),
        }
    }

    /// The present page for keeping, unless its URL is no use later or holds a secret.
    fn storable_visit(&self, history: &History) -> Option<store::Visit> {
        let entry = history.current()?;
        let url = entry.visit.url();
        let is_demo = self
            .demo
            .as_ref()
            .is_some_and(|demo| url.as_str().starts_with(demo.url()));
        (!is_demo && !has_secret(url)).then(|| self.visit_of(entry))
    }
}

pub fn tell_of_bookmark(is_added: bool, cx: &Context, out: &mut Outbox<SessionMessage>) {
    if is_added {
        let places = cx.key(NavigationAction::Places);
        out.tell(
            Tone::Success,
            format!("Bookmarked. {places} lists the bookmarks."),
        );
    } else {
        out.tell(Tone::Success, "The bookmark is removed.");
    }
}

/// Opens a picker at once, so that no key is lost. It is filled when the files have been read.
fn open_picker(
    title: &'static str,
    answer: fn(StoredPlaces) -> SessionMessage,
    out: &mut Outbox<SessionMessage>,
) {
    let picker = Picker::new(title, "Type a URL, or search the list", "open", Vec::new());
    out.open(picker.accepting_text(typed_pick));
    let read = |store: &Store| {
        Ok(StoredPlaces {
            bookmarks: store.bookmarks()?,
            visited: store.history()?,
        })
    };
    out.store_then(read, answer);
}

fn typed_pick(text: &str) -> (Pick<SessionMessage>, bool) {
    let is_like_an_address =
        !text.contains(' ') && (text.contains(['/', '.', ':', '?']) || text == "localhost");
    let pick = Pick::new(format!("Open {text}"), "")
        .toned(Tone::Link)
        .sending(SessionMessage::OpenAddress(text.to_owned()));
    (pick, is_like_an_address)
}

fn stored_pick(mark: &str, visit: store::Visit) -> Pick<SessionMessage> {
    let label = format!("{mark} {}", visit.title.as_deref().unwrap_or(&visit.url));
    let address = visit
        .url
        .split_once("://")
        .map_or(&*visit.url, |(_, rest)| rest);
    let note = match &visit.profile {
        Some(profile) => format!("@{profile} {address}"),
        None => address.to_owned(),
    };
    Pick::new(label, note)
        .completing(&visit.url)
        .sending(SessionMessage::OpenStored(visit))
}
