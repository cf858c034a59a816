//! Which format a body is in: by its media type, or by its looks where the server says only "JSON".

use super::{
    evidence::{COUNTS, names_a_page},
    hal,
    parts::{Parts, entries, items, mentions},
    plain, siren,
};
use crate::{base::iri, http::Response, hypermedia::link_header::Paging};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Hal,
    Siren,
    /// A list, bare or in an envelope. Any other plain JSON is JSON-LD without a context.
    Plain,
}

/// Whether a response's media type leaves room for one of these formats.
pub(crate) fn may_be_served_as(response: &Response) -> bool {
    match response.media_type() {
        Some("application/ld+json") => false,
        None | Some("text/plain" | "text/html") => true,
        Some(other) => other.ends_with("json") || response.url().scheme() == "file",
    }
}

fn declared(response: &Response) -> Option<Format> {
    match response.media_type()? {
        "application/hal+json" | "application/vnd.hal+json" | "application/prs.hal-forms+json" => {
            Some(Format::Hal)
        }
        "application/vnd.siren+json" => Some(Format::Siren),
        _ => None,
    }
}

/// Whether any object in `text` names itself or its keys as JSON-LD does. `@type` alone is common in plain JSON.
fn has_keywords(text: &str) -> bool {
    ["@context", "@id", "@graph", "@value"]
        .iter()
        .any(|keyword| mentions(text, keyword))
}

/// Whether a top-level array has a node of JSON-LD. Jackson numbers its objects with `@id`, and any member may hold JSON-LD as data.
fn lists_nodes(text: &str) -> bool {
    let is_node = |member: &str| {
        let mut keys = entries(member).into_iter().flatten();
        keys.any(|(key, value)| match key.as_str() {
            "@context" | "@graph" | "@value" => true,
            "@id" => value.starts_with('"'),
            other => iri::has_scheme(other),
        })
    };
    has_keywords(text) && items(text).is_none_or(|members| members.into_iter().any(is_node))
}

impl Format {
    /// The format that `text` may be in, by a search that parses nothing.
    pub(super) fn expected(text: &str, response: &Response) -> Option<Format> {
        let start = text.trim_start();
        let declared = declared(response);
        if start.starts_with('[') {
            return Some(Format::Plain);
        } else if !start.starts_with('{') {
            return None;
        }
        let has_any = |keys: &[&str]| keys.iter().any(|key| mentions(text, key));
        if declared.is_some() {
            declared
        } else if has_any(&hal::RESERVED) {
            Some(Format::Hal)
        } else if has_any(&["links", "entities", "actions"]) && has_any(&["rel", "href"]) {
            Some(Format::Siren)
        } else {
            let may_be_page =
                Paging::of(response).is_paged() || names_a_page(response.url()) || has_any(&COUNTS);
            may_be_page.then_some(Format::Plain)
        }
    }

    /// The format that `text` is in, now that it is known to be within the limits.
    pub(super) fn confirmed(self, text: &str, response: &Response) -> Option<Format> {
        if declared(response).is_some() {
            return Some(self);
        } else if text.trim_start().starts_with('[') {
            return (!lists_nodes(text)).then_some(self);
        }
        let top = entries(text)?;
        if ["@context", "@id", "@graph"]
            .iter()
            .any(|keyword| top.contains_key(*keyword))
        {
            None
        } else if hal::is_evident(&top) {
            Some(Format::Hal)
        } else if siren::is_evident(&top) {
            Some(Format::Siren)
        } else {
            (plain::is_page(&top, response) && !has_keywords(text)).then_some(Format::Plain)
        }
    }

    /// `None` unless `text` is a JSON object.
    pub(super) fn take_apart(self, text: &str) -> Option<Parts<'_>> {
        let entries = entries(text)?;
        Some(match self {
            Format::Hal => hal::take_apart(entries),
            Format::Siren => siren::take_apart(entries),
            Format::Plain => Parts {
                state: entries,
                ..Parts::default()
            },
        })
    }

    pub(super) fn take_apart_root(self, text: &str) -> Option<Parts<'_>> {
        match self {
            Format::Hal | Format::Siren => self.take_apart(text),
            Format::Plain => plain::take_apart_list(text),
        }
    }

    /// The format of one resource of a body that is in one of these: its root, or a member.
    pub(super) fn of_resource(text: &str, response: &Response) -> Format {
        let evident = || Format::expected(text, response)?.confirmed(text, response);
        evident().unwrap_or(Format::Plain)
    }

    /// The format of one member. A bare list often holds HAL resources.
    pub(super) fn of_member(self, text: &str) -> Format {
        let is_hal = self == Format::Plain
            && mentions(text, "_links")
            && entries(text).is_some_and(|entries| hal::is_evident(&entries));
        if is_hal { Format::Hal } else { self }
    }
}
