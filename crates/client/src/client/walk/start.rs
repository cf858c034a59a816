//! Finding the first page from a later one.

use std::collections::HashMap;

use crate::{base::iri, model::Collection, page::Page};

/// The link to the first page, if `collection` evidently is not that page.
pub(super) fn earlier_first_page(collection: &Collection) -> Option<&str> {
    let first = collection.first()?;
    let only_links_to_its_pages = collection.members().is_empty()
        && collection.next().is_none()
        && collection.total() != Some(0)
        && collection.here.query().is_none();
    let is_later = collection.previous().is_some()
        || only_links_to_its_pages
        || (collection.is_partial() && !collection.is_first());
    is_later.then_some(first)
}

/// The link to the previous page, if it is this page's URL with one number lowered or left out.
///
/// Following such links comes to an end. A cursor is not followed back, since it cannot be told from a search.
pub(super) fn numbered_previous_page(collection: &Collection) -> Option<&str> {
    let previous = collection.previous()?;
    let url = iri::to_url(previous).ok()?;
    let here: HashMap<_, _> = collection.here.query_pairs().collect();
    let there: HashMap<_, _> = url.query_pairs().collect();
    let mut differing = here
        .iter()
        .filter(|(name, value)| there.get(*name) != Some(*value));
    let (name, value) = differing.next()?;
    let number: u64 = value.parse().ok()?;
    let is_lower = there
        .get(name)
        .is_none_or(|lower| lower.parse::<u64>().is_ok_and(|lower| lower < number));
    let is_otherwise_alike = url.path() == collection.here.path()
        && differing.next().is_none()
        && there.keys().all(|name| here.contains_key(name));
    (is_lower && is_otherwise_alike).then_some(previous)
}

/// Says so if there are pages before `earliest`, the one furthest back that could be found.
pub(super) fn unreached_pages(earliest: &Page) -> Option<String> {
    let collection = earliest.collection().filter(|own| own.first().is_none())?;
    // Paging by cursor links to a previous page even from the first, but under the same path.
    let previous = iri::to_url(collection.previous()?).ok()?;
    (previous.path() != earliest.url().path()).then(|| {
        let place = earliest.url().path();
        format!("The pages before {place} are missing: the server names no first page.")
    })
}
