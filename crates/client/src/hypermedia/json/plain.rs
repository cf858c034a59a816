//! Plain JSON lists: a top-level array, or the one array of an object that is a page.

use super::{
    evidence::{count_in, names_a_page},
    parts::{Embedded, Entries, Parts, entries, items, parse, path_segment},
};
use crate::{base::iri, http::Response, hypermedia::link_header::Paging};

/// Whether an object is an envelope around one page of a list. An only or last page may have no `Link` header.
pub(super) fn is_page(object: &Entries<'_>, response: &Response) -> bool {
    let Some(list) = list_key(object).and_then(|key| object.get(key)) else {
        return false;
    };
    let is_hydra = |key: &String| {
        let term = key.trim_start_matches("hydra:");
        ["@type", "member", "view", "search", "operation"].contains(&term)
    };
    // A cart counts its items too, but it has more to say.
    let is_whole_list = || {
        let has_own_data =
            object.contains_key("id") || object.values().any(|text| text.starts_with(['"', '{']));
        let length = || Some(items(list)?.len() as u64);
        !has_own_data && count_in(object).is_some_and(|(_, count)| Some(count) == length())
    };
    Paging::of(response).is_paged()
        || (!object.keys().any(is_hydra) && (names_a_page(response.url()) || is_whole_list()))
}

/// The key of an envelope's list: its only list of objects, or else its first empty one.
fn list_key<'a>(object: &'a Entries<'_>) -> Option<&'a str> {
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
        ([key], _) | ([], [key, ..]) => Some(key),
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
/// The member gives a URL directly below the list's path, or OpenAPI puts one of `naming_keys` there. Last, a
/// URL below a path that only ends like the list's will do: GitHub moves the later pages of `/repos/a/b/issues`
/// to `/repositories/7/issues`. Any other `url` may be data, as a bookmark's is.
pub(super) fn member_url(
    member: &Entries<'_>,
    list_url: &str,
    naming_keys: &[String],
) -> Option<String> {
    let list_path = iri::without_query(list_url).trim_end_matches('/');
    let given_below = |is_list: &dyn Fn(&str) -> bool| {
        ["self", "url", "href", "uri"].iter().find_map(|key| {
            let written = parse(member.get(*key)?);
            let written = written.as_str().filter(|text| iri::looks_like_link(text))?;
            let url = iri::resolve(list_url, written);
            let (parent, step) = url.trim_end_matches('/').rsplit_once('/')?;
            let is_step = path_segment(&iri::decode(step).into()).is_some();
            (is_step && is_list(parent) && !url.contains(['?', '#', '{'])).then_some(url)
        })
    };
    let described = || {
        let value = parse(naming_keys.iter().find_map(|key| member.get(key))?);
        Some(format!("{list_path}/{}", path_segment(&value)?))
    };
    let ends_alike = |path: &str| {
        iri::same_origin(path, list_path) && path.rsplit('/').next() == list_path.rsplit('/').next()
    };
    given_below(&|path| path == list_path)
        .or_else(described)
        .or_else(|| given_below(&ends_alike))
}
