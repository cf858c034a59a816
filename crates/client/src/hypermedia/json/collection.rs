//! Reads a resource as a page of a collection: which relation holds the members, and where the other pages are.

use std::{collections::HashSet, ops::Range, sync::Arc};

use url::Url;

use super::{
    evidence::Evidence,
    format::Format,
    parts::{Parts, WrittenLink, entries},
    reader::Source,
};
use crate::{
    base::iri,
    graph::Members,
    http::Response,
    hypermedia::link_header::Paging,
    model::{Collection, Template, Variable},
};

/// Where the members of a page are.
pub(super) struct Listing {
    key: Option<String>,
    /// The places of the embedded members in the text.
    embedded: Vec<Range<usize>>,
    /// The members that are only linked to.
    linked: Vec<WrittenLink>,
    total: Option<u64>,
    paging: Paging,
}

fn is_item(rel: &str) -> bool {
    rel.eq_ignore_ascii_case("item")
}

impl Listing {
    /// Takes the members, the paging links and the count out of `parts`, if it is a collection. `text` is its body.
    pub(super) fn take(
        format: Format,
        parts: &mut Parts<'_>,
        text: &str,
        response: &Response,
    ) -> Option<Listing> {
        let url = response.url().as_str();
        let mut paging = Paging::default();
        for link in &parts.links {
            if let Some(reference) = link.reference() {
                paging.offer(&link.rel, || iri::resolve(url, &reference));
            }
        }
        paging.complete_from(response);
        let evidence = Evidence::of(parts, &paging, response.url());
        join_lists_by_class(parts);

        let has_item_links = parts.links.iter().any(|link| is_item(&link.rel));
        let key = match parts.embedded.keys().find(|rel| is_item(rel)) {
            Some(rel) => Some(rel.clone()),
            None if has_item_links => None,
            None if parts.embedded.is_empty() && evidence.makes_empty_page() => None,
            None => Some(list_key(format, parts, &evidence, response.url())?),
        };
        let embedded = key
            .as_ref()
            .and_then(|key| parts.embedded.shift_remove(key));
        let embedded = embedded.unwrap_or_default().resources;
        // Under its other relations, a Siren member would be shown a second time.
        let places: HashSet<*const u8> = embedded.iter().map(|member| member.as_ptr()).collect();
        parts.embedded.retain(|_, other| {
            let had_none = other.resources.is_empty();
            other
                .resources
                .retain(|text| !places.contains(&text.as_ptr()));
            had_none || !other.resources.is_empty()
        });

        let lists_members = |rel: &str| is_item(rel) || key.as_deref() == Some(rel);
        let mut linked: Vec<WrittenLink> = parts
            .links
            .extract_if(.., |link| lists_members(&link.rel) && !link.is_templated)
            .collect();
        drop_embedded(&mut linked, &embedded, format, url);
        parts
            .links
            .retain(|link| link.is_templated || !Paging::is_relation(&link.rel));

        let on_page = (embedded.len() + linked.len()) as u64;
        let count = evidence.count.filter(|(_, total)| *total >= on_page);
        let total = count.map(|(key, total)| {
            parts.state.shift_remove(&key);
            total
        });
        let in_header = || response.header("x-total-count")?.trim().parse().ok();
        let place = |member: &&str| {
            let start = member.as_ptr().addr() - text.as_ptr().addr();
            start..start + member.len()
        };
        Some(Listing {
            key,
            embedded: embedded.iter().map(place).collect(),
            linked,
            total: total.or_else(in_header),
            paging,
        })
    }

    pub(super) fn len(&self) -> usize {
        self.embedded.len() + self.linked.len()
    }

    /// The member at `index` as it is written in `body`, if it is embedded.
    pub(super) fn text_of<'a>(&self, index: usize, body: &'a str) -> Option<&'a str> {
        body.get(self.embedded.get(index)?.clone())
    }

    pub(super) fn collection(
        self: &Arc<Self>,
        source: &Arc<Source>,
        url: &Url,
        templates: &[Template],
        naming_keys: Vec<String>,
    ) -> Collection {
        let (listing, source) = (self.clone(), source.clone());
        let members = Members::on_demand(self.len(), move |index| {
            match listing.text_of(index, &source.text) {
                Some(text) => Some(source.member(text, &naming_keys)),
                None => {
                    let position = index.checked_sub(listing.embedded.len())?;
                    source.linked_member(listing.linked.get(position)?)
                }
            }
        });
        let pager = templates
            .iter()
            .find(|template| self.pages_with(template, url));
        Collection {
            members,
            members_key: self.key.clone(),
            total: self.total,
            first: self.paging.first.clone(),
            previous: self.paging.previous.clone(),
            next: self.paging.next.clone(),
            last: self.paging.last.clone(),
            here: url.clone(),
            pager: pager.cloned(),
            classes: Vec::new(),
        }
    }

    /// Whether a template can address the other pages of `url`. Only the `first` link tells whether they count from 0.
    fn pages_with(&self, template: &Template, url: &Url) -> bool {
        let has_variable = |name: &str| template.variables().iter().any(|own| own.name() == name);
        let first = self.paging.first.as_deref();
        let Some(first) = first.and_then(|first| iri::to_url(first).ok()) else {
            return false;
        };
        let is_numbered = |variable: &Variable| {
            variable.is_paging() && first.query_pairs().any(|(name, _)| name == variable.name())
        };
        template.variables().iter().any(is_numbered)
            && template
                .expand(&[])
                .is_ok_and(|own| own.path() == url.path())
            && url.query_pairs().all(|(name, _)| has_variable(&name))
    }
}

/// Spring embeds a list for each class of the members. Its figures show that all of them are on the page.
fn join_lists_by_class(parts: &mut Parts<'_>) {
    let Some(page) = parts.state.get("page").and_then(|text| entries(text)) else {
        return;
    };
    let figure = |key: &str| page.get(key)?.parse::<usize>().ok();
    let lists = || parts.embedded.values();
    let count: usize = lists().map(|list| list.resources.len()).sum();
    let fits = |key: &str| figure(key).is_some_and(|most| count <= most);
    let is_springs = figure("totalPages").is_some() && figure("number").is_some();
    if !(is_springs && fits("size") && fits("totalElements") && lists().all(|list| list.is_list)) {
        return;
    }
    let later = parts.embedded.split_off(parts.embedded.len().min(1));
    if let Some((_, first)) = parts.embedded.first_mut() {
        let members = later.into_values().flat_map(|list| list.resources);
        first.resources.extend(members);
    }
}

/// The relation of the one embedded list, if that list is what the resource is for. Empty ones beside it do not count.
fn list_key(format: Format, parts: &Parts<'_>, evidence: &Evidence, url: &Url) -> Option<String> {
    let is_alone = parts.embedded.len() == 1 && evidence.makes_one_a_member(format == Format::Hal);
    let all = parts.embedded.iter();
    let lists: Vec<_> = all.filter(|(_, own)| own.is_list || is_alone).collect();
    let filled = || lists.iter().filter(|(_, own)| !own.resources.is_empty());
    // On a page without members, it is the other list that has something in it.
    let last_step = url.path().trim_end_matches('/').rsplit('/').next();
    let has_no_members = evidence.count.as_ref().is_some_and(|(_, all)| *all == 0);
    let empty = lists.iter().find(|(rel, own)| {
        own.resources.is_empty() && (has_no_members || rel.rsplit(':').next() == last_step)
    });
    let (key, list) = empty.or(filled().next()).or(lists.first())?;
    let is_only_list =
        empty.is_some() || filled().all(|(_, other)| other.resources == list.resources);
    let is_all_there_is = parts.state.is_empty()
        && (parts.embedded.iter()).all(|(rel, other)| rel == *key || other.resources.is_empty());
    let is_members = is_only_list && (evidence.makes_list_members() || is_all_there_is);
    (format == Format::Plain || is_members).then(|| (*key).clone())
}

/// Keeps only the links to members that are not embedded as well.
fn drop_embedded(linked: &mut Vec<WrittenLink>, embedded: &[&str], format: Format, url: &str) {
    if linked.is_empty() {
        return;
    }
    let href = |text: &&str| {
        Some(iri::resolve(
            url,
            &format.take_apart(text)?.self_reference()?,
        ))
    };
    let mut known: HashSet<String> = embedded.iter().filter_map(href).collect();
    // With as many embedded as linked, and none of them named, the links are theirs.
    if known.is_empty() && linked.len() == embedded.len() {
        return linked.clear();
    }
    linked.retain(|link| known.insert(iri::resolve(url, &link.href)));
}
