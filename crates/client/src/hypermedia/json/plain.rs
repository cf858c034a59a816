//! Plain JSON lists: a top-level array, or the one array of an object that `Link` headers page.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::Value as Json;

use super::parts::{Embedded, Entries, Parts, entries, items, parse};
use crate::base::{iri, json::json_text};

const NOT_IN_A_SEGMENT: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'.')
    .remove(b'_')
    .remove(b'~');

/// The key of an envelope's list: its only list of objects, or else its only list, if that is empty.
pub(super) fn list_key<'a>(object: &'a Entries<'_>) -> Option<&'a str> {
    let starting_with = |first: char| {
        let lists = object.iter().filter(|(_, text)| {
            let inside = text.strip_prefix('[').map(str::trim_start);
            inside.is_some_and(|inside| inside.starts_with(first))
        });
        lists.map(|(key, _)| key.as_str()).collect::<Vec<_>>()
    };
    match (&starting_with('{')[..], &starting_with(']')[..]) {
        // That is Hydra without its context.
        (["member" | "hydra:member"], _) => None,
        ([only], _) | ([], [only]) => Some(only),
        _ => None,
    }
}

/// The list is the only thing that the result embeds.
pub(super) fn take_apart_list(text: &str) -> Option<Parts<'_>> {
    let mut parts = Parts::default();
    let (key, list) = if text.trim_start().starts_with('[') {
        ("items".to_owned(), text)
    } else {
        parts.state = entries(text)?;
        let key = list_key(&parts.state)?.to_owned();
        parts.state.shift_remove_entry(&key)?
    };
    let embedded = Embedded {
        resources: items(list)?,
        is_list: true,
    };
    parts.embedded.insert(key, embedded);
    Some(parts)
}

/// The URL of a member of the list at `list_url`, where that is beyond doubt.
///
/// Either OpenAPI puts one of `naming_keys` after the list's path, or the member gives a URL directly
/// below that path. Any other `url` may be data, as a bookmark's is.
pub(super) fn member_url(
    member: &Entries<'_>,
    list_url: &str,
    naming_keys: &[String],
) -> Option<String> {
    let folder = format!("{}/", iri::without_query(list_url).trim_end_matches('/'));
    let is_segment = |text: &str| !matches!(text, "" | "." | "..");
    let given = ["self", "url", "href", "uri"].iter().find_map(|key| {
        let written = parse(member.get(*key)?);
        let written = written.as_str().filter(|text| iri::looks_like_link(text))?;
        let url = iri::resolve(list_url, written);
        let step = url.strip_prefix(&folder)?.trim_end_matches('/');
        let is_below = is_segment(&iri::decode(step)) && !step.contains(['/', '?', '#']);
        is_below.then_some(url)
    });
    given.or_else(|| {
        let value = parse(naming_keys.iter().find_map(|key| member.get(key))?);
        let step = json_text(&value);
        let is_usable = matches!(value, Json::String(_) | Json::Number(_)) && is_segment(&step);
        is_usable.then(|| format!("{folder}{}", utf8_percent_encode(&step, NOT_IN_A_SEGMENT)))
    })
}
