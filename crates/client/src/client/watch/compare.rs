//! What differs between two readings of the same pages.
//!
//! The hard part is that pages may show only a part of a collection. A member that comes into view
//! need not be new, and one that leaves need not be deleted.

use std::{collections::HashSet, sync::Arc};

use indexmap::IndexMap;
use serde_json::Value as Json;

use super::values::{TYPES, Values, differences, values_of};
use crate::{
    base::iri,
    graph::Node,
    model::{Collection, ResourceChange, ResourceChangeKind},
    page::Page,
};

#[derive(Default)]
pub(super) struct Comparison {
    pub changes: Vec<ResourceChange>,
    /// The members that have left pages which are only a part of their collection, as they last were.
    pub departed: Vec<(String, Values)>,
}

impl Comparison {
    pub fn add(&mut self, kind: ResourceChangeKind, id: &str, before: &Values, after: &Values) {
        let mut values = differences(before, after);
        if kind != ResourceChangeKind::Changed {
            values.retain(|value| value.keys != [TYPES]);
        }
        if kind != ResourceChangeKind::Changed || !values.is_empty() {
            let id = id.to_owned();
            self.changes.push(ResourceChange { kind, id, values });
        }
    }
}

/// A member by its place, since a node that was read from a long page is costly to keep.
#[derive(Clone, Copy)]
struct MemberPlace<'a> {
    page: &'a Page,
    index: usize,
}

impl MemberPlace<'_> {
    fn values(self) -> Values {
        let member = self
            .page
            .collection()
            .and_then(|collection| collection.members().read(self.index));
        member.map_or_else(Values::new, |member| values_of(self.page, &member))
    }
}

/// The members of some pages, in order.
#[derive(Default)]
struct Membership<'a> {
    named: IndexMap<String, MemberPlace<'a>>,
    nameless: Vec<MemberPlace<'a>>,
}

impl<'a> Membership<'a> {
    fn of(pages: &'a [Page]) -> Membership<'a> {
        let mut membership = Membership::default();
        for page in pages {
            for (index, name) in member_names(page).into_iter().enumerate() {
                let place = MemberPlace { page, index };
                match name {
                    Some(name) => _ = membership.named.entry(name).or_insert(place),
                    None => membership.nameless.push(place),
                }
            }
        }
        membership
    }
}

pub(super) fn member_names(page: &Page) -> Vec<Option<String>> {
    let Some(members) = page.collection().map(Collection::members) else {
        return Vec::new();
    };
    (0..members.len())
        .map(|index| Some(members.read(index)?.name()?.to_owned()))
        .collect()
}

/// Whether two pages are one reading of one answer.
pub(super) fn is_same_reading(a: &Page, b: &Page) -> bool {
    Arc::ptr_eq(a.parsed(), b.parsed())
}

fn has_earlier_pages(pages: &[Page]) -> bool {
    pages.first().is_some_and(|first| {
        let offset = first.collection().and_then(Collection::offset);
        first.is_later_page() || offset.is_some_and(|offset| offset > 0)
    })
}

pub(super) fn has_later_pages(pages: &[Page]) -> bool {
    let last = pages.last().and_then(Page::collection);
    last.is_some_and(|last| last.next().is_some() && !last.members().is_empty())
}

/// `named` has the resources that a hub's updates were about.
pub(super) fn compare(before: &[Page], after: &[Page], named: &HashSet<String>) -> Comparison {
    let mut comparison = Comparison::default();
    let (Some(old), Some(new)) = (before.first(), after.first()) else {
        return comparison;
    };
    let nothing = Values::new();
    match (old.problem(), new.problem()) {
        (Some(_), Some(_)) => {}
        (None, Some(_)) => {
            let kind = ResourceChangeKind::Deleted;
            comparison.add(kind, id_of(old), &own_values(old), &nothing);
        }
        (Some(_), None) => {
            let kind = ResourceChangeKind::Created;
            comparison.add(kind, id_of(new), &nothing, &own_values(new));
        }
        (None, None) if new.root().is_some() => {
            compare_data(before, after, named, &mut comparison);
        }
        (None, None) if old.response().body() == new.response().body() => {}
        (None, None) => comparison.changes.push(ResourceChange {
            kind: ResourceChangeKind::Changed,
            id: id_of(new).to_owned(),
            values: Vec::new(),
        }),
    }
    comparison
}

fn id_of(page: &Page) -> &str {
    let name = page.root().and_then(Node::name);
    name.unwrap_or(page.url().as_str())
}

/// The resource's values, with those of the nodes beside it under their names.
fn own_values(page: &Page) -> Values {
    let Some(root) = page.root() else {
        return Values::new();
    };
    let mut values = values_of(page, root);
    for other in page.others() {
        if let Some(name) = other.name() {
            values.insert(name.to_owned(), values_of(page, other).into());
        }
    }
    values
}

fn compare_data(
    before: &[Page],
    after: &[Page],
    named: &HashSet<String>,
    comparison: &mut Comparison,
) {
    let (Some(old_page), Some(new_page)) = (before.first(), after.first()) else {
        return;
    };
    let (old, new) = (Membership::of(before), Membership::of(after));
    let nothing = Values::new();

    // A member at an open end of the pages may have moved in from the page next to them.
    let has_stayed = |id: &String| old.named.contains_key(id);
    let first_stayer = new.named.keys().position(has_stayed);
    let last_stayer = new.named.keys().rposition(has_stayed);
    let may_have_moved_in = |position: usize| {
        (has_earlier_pages(after) && first_stayer.is_none_or(|first| position < first))
            || (has_later_pages(before) && last_stayer.is_none_or(|last| position > last))
    };
    for (position, (id, place)) in new.named.iter().enumerate() {
        match old.named.get(id) {
            Some(earlier) if is_same_reading(earlier.page, place.page) => {}
            Some(earlier) => {
                let kind = ResourceChangeKind::Changed;
                comparison.add(kind, id, &earlier.values(), &place.values());
            }
            None if may_have_moved_in(position) && !named.contains(&iri::resource_key(id)) => {}
            None => comparison.add(ResourceChangeKind::Created, id, &nothing, &place.values()),
        }
    }

    let is_partial = has_earlier_pages(after) || has_later_pages(after);
    let may_be_a_search = new_page.url().query().is_some();
    for (id, place) in &old.named {
        if new.named.contains_key(id) {
            continue;
        }
        if is_partial || may_be_a_search {
            comparison.departed.push((id.clone(), place.values()));
        } else {
            comparison.add(ResourceChangeKind::Deleted, id, &place.values(), &nothing);
        }
    }

    let collection_values = |page: &Page, membership: &Membership<'_>| {
        let mut values = own_values(page);
        if !membership.nameless.is_empty() {
            let members = membership.nameless.iter();
            let members = members.map(|place| Json::from(place.values()));
            values.insert("member".to_owned(), members.collect());
        }
        // It is all that shows of what happens on the other pages.
        if is_partial && let Some(total) = page.collection().and_then(Collection::total) {
            values.insert("totalItems".to_owned(), total.into());
        }
        values
    };
    comparison.add(
        ResourceChangeKind::Changed,
        id_of(new_page),
        &collection_values(old_page, &old),
        &collection_values(new_page, &new),
    );
}
