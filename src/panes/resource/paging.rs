//! Going to another page of a collection, only ever by a URL that the server gave or described.

use hydra_ld_client::{Collection, Page, Visit};

use super::ResourceMessage;
use crate::{
    message::{Intent, Outbox, Placement, Prompt},
    ui::{Context, actions::NavigationAction, prose::Tone},
};

#[derive(Clone, Copy)]
pub enum PageLink {
    First,
    Previous,
    Next,
    Last,
}

impl PageLink {
    pub fn href(self, page: &Page) -> Option<&str> {
        let collection = page.collection()?;
        match self {
            PageLink::First => collection.first(),
            PageLink::Previous => collection.previous(),
            PageLink::Next => collection.next(),
            PageLink::Last => collection.last(),
        }
    }

    fn name(self) -> &'static str {
        match self {
            PageLink::First => "first",
            PageLink::Previous => "previous",
            PageLink::Next => "next",
            PageLink::Last => "last",
        }
    }
}

pub fn turn(page: &Page, link: PageLink, out: &mut Outbox<ResourceMessage>) {
    match link.href(page) {
        Some(href) => out.ask(Intent::follow(page.follow_page(href), Placement::Turned)),
        None => out.tell(
            Tone::Muted,
            format!("The server names no {} page.", link.name()),
        ),
    }
}

pub fn ask_number(page: &Page, out: &mut Outbox<ResourceMessage>) {
    let label = match page.collection().and_then(page_count) {
        Some(count) => format!("Page (1–{count})"),
        None => "Page".to_owned(),
    };
    out.open(Prompt::new(label, "", ResourceMessage::PageNumberGiven));
}

pub fn go_to_number(page: &Page, text: &str, cx: &Context, out: &mut Outbox<ResourceMessage>) {
    let Some(collection) = page.collection() else {
        return;
    };
    let numbers = 1..=page_count(collection).unwrap_or(u64::MAX);
    let Some(number) = text.parse().ok().filter(|number| numbers.contains(number)) else {
        return out.tell(Tone::Error, format!("There is no page \"{text}\"."));
    };
    if let Some(href) = href_of_number(collection, number) {
        return out.ask(Intent::follow(page.follow_page(&href), Placement::Turned));
    }
    let go_to = cx.key(NavigationAction::GoTo);
    out.tell(
        Tone::Warning,
        format!(
            "This server does not say how to reach a page by its number. {go_to} goes to any URL."
        ),
    );
}

/// How many pages there are, which only a page that is not the last can show.
fn page_count(collection: &Collection) -> Option<u64> {
    if collection.next().is_none() || collection.members().is_empty() {
        return None;
    }
    Some(
        collection
            .total()?
            .div_ceil(collection.members().len() as u64),
    )
}

fn href_of_number(collection: &Collection, number: u64) -> Option<String> {
    if let Some(url) = collection.page(number) {
        return Some(url.into());
    }
    // Without a page variable, a link that the server gives may still be that page.
    let links = [collection.next(), collection.previous(), collection.last()];
    let linked = links
        .into_iter()
        .flatten()
        .find(|href| names_page(href, number));
    match linked {
        None if number == 1 => collection.first().map(str::to_owned),
        linked => linked.map(str::to_owned),
    }
}

fn names_page(href: &str, number: u64) -> bool {
    let Ok(visit) = Visit::link(href) else {
        return false;
    };
    visit.url().query_pairs().any(|(name, value)| {
        let name = name.to_lowercase();
        name.contains("page") && !name.contains("per") && value == number.to_string()
    })
}
