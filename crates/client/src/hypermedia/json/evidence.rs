//! What shows that a resource is a page of a list. Neither HAL nor plain JSON has a word for that.
//!
//! Paging links alone do not settle it: an order can link to the `next` order, and the last page of a
//! list that is paged by cursors has no link at all.

use url::Url;

use super::parts::{Entries, Parts, entries};
use crate::{
    base::iri,
    graph::{Property, Value},
    hypermedia::link_header::Paging,
};

/// The keys under which servers count the members of all pages.
pub(super) const COUNTS: [&str; 7] = [
    "totalItems",
    "total_items",
    "totalElements",
    "total_elements",
    "totalCount",
    "total_count",
    "totalResults",
];

/// A page has few keys beside its list, and each list of a large map would look at all the others.
const MAX_KEYS_OF_PAGE: usize = 64;

pub(super) struct Evidence {
    has_paging_links: bool,
    /// Those links lead to other pages, and not to other resources.
    links_to_pages: bool,
    has_next: bool,
    was_asked_for_as_page: bool,
    has_collection_class: bool,
    has_only_paging_figures: bool,
    has_text: bool,
    /// The key of the state that counts all members, and that count.
    pub count: Option<(String, u64)>,
}

impl Evidence {
    pub(super) fn of(parts: &Parts<'_>, paging: &Paging, url: &Url) -> Evidence {
        let is_page = |link: &String| {
            iri::to_url(link).is_ok_and(|link| link.path() == url.path() || names_a_page(&link))
        };
        let links = [&paging.first, &paging.previous, &paging.next, &paging.last];
        let links_to_pages = links.into_iter().flatten().any(is_page);
        let has_text = parts
            .state
            .values()
            .any(|text| text.starts_with(['"', '[']));
        let has_only_paging_figures =
            !has_text && parts.state.keys().all(|key| is_paging_figure(key));
        // A bare `total` may be a price.
        let takes_total = links_to_pages || (paging.is_paged() && has_only_paging_figures);
        let mut classes = parts.classes.iter().map(|class| iri::local_name(class));
        Evidence {
            has_paging_links: paging.is_paged(),
            links_to_pages,
            has_next: paging.next.is_some(),
            was_asked_for_as_page: names_a_page(url),
            has_collection_class: classes.any(|class| class.eq_ignore_ascii_case("collection")),
            has_only_paging_figures,
            has_text,
            count: stated_count(parts, paging.is_paged(), takes_total),
        }
    }

    fn is_stated(&self) -> bool {
        self.count.is_some() || self.has_collection_class
    }

    /// Whether the one list of a resource is its members.
    pub(super) fn makes_list_members(&self) -> bool {
        self.is_stated() || self.has_paging_links || self.was_asked_for_as_page
    }

    /// Whether the one resource that it embeds is its only member. Siren cannot write a list of one, and some HAL servers do not.
    pub(super) fn makes_one_a_member(&self, has_lists_of_one: bool) -> bool {
        self.links_to_pages
            || (!has_lists_of_one && self.is_stated())
            || (self.makes_list_members() && self.has_only_paging_figures)
    }

    /// Whether a resource that embeds nothing is a page without members.
    pub(super) fn makes_empty_page(&self) -> bool {
        self.is_stated()
            || (self.makes_list_members() && self.has_only_paging_figures)
            || (self.links_to_pages && !(self.has_text && self.has_next))
    }
}

/// Whether a URL asks for one page of something, as `?page=2`, `?starting_after=x` and `/page/2` do.
pub(super) fn names_a_page(url: &Url) -> bool {
    let pages = |name: &str| {
        ["page", "cursor", "offset", "continuation"]
            .iter()
            .any(|word| name.contains(word))
            || ["p", "after", "starting_after", "skip", "$skip", "marker"].contains(&name)
    };
    let mut names = url.query_pairs().map(|(name, _)| name.to_lowercase());
    names.any(|name| pages(&name)) || url.path().contains("/page/")
}

/// Whether `list` is the one list of an object that says, in keys without a vocabulary, that more is on other pages.
///
/// A count alone does not say so: a cart's may be of the pieces in its lines.
pub(in crate::hypermedia) fn is_page_of_list(list: Property<'_>) -> bool {
    let is_list = |property: &Property<'_>| property.is_list() && property.values().len() > 0;
    let tells_of_more = |property: Property<'_>| {
        let Some(value) = property.value(0) else {
            return false;
        };
        let text = match &value {
            Value::Literal(literal) => literal.text(),
            Value::Node(node) => node.href().unwrap_or_default().into(),
        };
        let leads_to_page = || {
            // Only the path and the query matter, so any base will do for a relative link.
            let url = Url::parse("file:///").and_then(|base| base.join(&text));
            url.is_ok_and(|url| names_a_page(&url))
        };
        match property.name().replace('_', "").to_lowercase().as_str() {
            "next" | "previous" | "prev" | "nexturl" | "nextpageurl" => leads_to_page(),
            "nextpagetoken" | "nextcursor" => !text.is_empty(),
            "hasmore" | "hasnextpage" => text == "true",
            _ => false,
        }
    };
    let siblings = || list.owner.properties();
    list.iri().is_none()
        && siblings().len() <= MAX_KEYS_OF_PAGE
        && is_list(&list)
        && siblings().filter(is_list).nth(1).is_none()
        && siblings().any(tells_of_more)
}

fn is_paging_figure(key: &str) -> bool {
    let key = key.to_lowercase();
    key.contains("page")
        || COUNTS.iter().any(|count| count.eq_ignore_ascii_case(&key))
        || ["count", "total", "size", "limit", "offset", "start"].contains(&key.as_str())
}

/// The count under one of the [`COUNTS`], with its key.
pub(super) fn count_in(object: &Entries<'_>) -> Option<(&'static str, u64)> {
    let mut keys = COUNTS.into_iter();
    keys.find_map(|key| Some((key, object.get(key)?.parse().ok()?)))
}

fn stated_count(parts: &Parts<'_>, is_paged: bool, takes_total: bool) -> Option<(String, u64)> {
    let has_list = parts.embedded.values().any(|embedded| embedded.is_list);
    let has_only_figures = parts.state.values().all(|text| !text.starts_with('"'));
    if !is_paged && !has_list && !has_only_figures {
        return None;
    }
    let bare = || {
        let total = parts.state.get("total").filter(|_| takes_total)?;
        Some(("total", total.parse().ok()?))
    };
    // Spring has it among the figures of the page.
    let in_page = || Some(("page", count_in(&entries(parts.state.get("page")?)?)?.1));
    let (key, total) = count_in(&parts.state).or_else(bare).or_else(in_page)?;
    Some((key.to_owned(), total))
}
