//! A page of a collection: its members, and the server's links to the other pages.

use std::{borrow::Cow, sync::Arc};

use url::Url;

use super::Template;
use crate::{base::iri, graph::Members};

/// One page of a collection.
#[derive(Clone, Debug)]
pub struct Collection {
    pub(crate) members: Members,
    /// The key that holds them.
    pub(crate) members_key: Option<String>,
    pub(crate) total: Option<u64>,
    pub(crate) first: Option<String>,
    pub(crate) previous: Option<String>,
    pub(crate) next: Option<String>,
    pub(crate) last: Option<String>,
    /// The URL of this page.
    pub(crate) here: Url,
    /// The template that can address a page by number.
    pub(crate) pager: Option<Template>,
    /// The types that it gives its members.
    pub(crate) classes: Vec<Arc<str>>,
}

impl Collection {
    /// The members on this page.
    pub fn members(&self) -> &Members {
        &self.members
    }

    /// How many members all the pages have, if the server says.
    pub fn total(&self) -> Option<u64> {
        self.total
    }

    /// The server's link to the first page.
    pub fn first(&self) -> Option<&str> {
        self.first.as_deref()
    }

    /// The server's link to the previous page.
    pub fn previous(&self) -> Option<&str> {
        self.previous.as_deref()
    }

    /// The server's link to the next page.
    pub fn next(&self) -> Option<&str> {
        self.next.as_deref()
    }

    /// The server's link to the last page.
    pub fn last(&self) -> Option<&str> {
        self.last.as_deref()
    }

    /// Whether there are members that this page does not have.
    pub(crate) fn is_partial(&self) -> bool {
        match self.total {
            Some(total) => total > self.members.len() as u64,
            None => self.next.is_some() || self.previous.is_some(),
        }
    }

    /// A page without `previous` need not be the first: many servers only link forwards.
    pub(crate) fn is_first(&self) -> bool {
        if self.previous.is_some() {
            return false;
        } else if self
            .first()
            .is_some_and(|first| iri::same_resource(first, self.here.as_str()))
        {
            return true;
        }
        let Some(next) = self.next().and_then(|next| iri::to_url(next).ok()) else {
            return self.here.query().is_none()
                && self
                    .total
                    .is_none_or(|total| total <= self.members.len() as u64);
        };
        let is_position = |(name, value): (Cow<'_, str>, Cow<'_, str>)| {
            value != "0"
                && next
                    .query_pairs()
                    .any(|(other, later)| other == name && later != value)
        };
        // Where the path is the position, the first page is the one that the others extend.
        next.path()
            .starts_with(self.here.path().trim_end_matches('/'))
            && !self.here.query_pairs().any(is_position)
    }

    /// How many members the earlier pages have, where the links show it.
    pub fn offset(&self) -> Option<u64> {
        let count = self.members.len() as u64;
        if self.is_first() {
            return Some(0);
        } else if self.next.is_none() {
            return self.total?.checked_sub(count);
        }
        // One number in the query tells this page from the next: it counts pages or members.
        let next = iri::to_url(self.next()?).ok()?;
        let (name, value, step) = self.here.query_pairs().find_map(|(name, value)| {
            let value: u64 = value.parse().ok()?;
            let step = number_in(&next, &name)?
                .checked_sub(value)
                .filter(|step| *step > 0)?;
            Some((name, value, step))
        })?;
        let first = number_in_link(self.first(), &name)
            .or_else(|| number_in_link(self.previous(), &name).filter(|number| *number == 0));
        match step {
            1 => value.checked_sub(first.unwrap_or(1))?.checked_mul(count),
            _ => (step == count && (first.is_some() || value.is_multiple_of(count)))
                .then(|| value.saturating_sub(first.unwrap_or(0))),
        }
    }

    /// The URL of page `number`, counted from 1, if the server maps `pageIndex` or `offset`.
    pub fn page(&self, number: u64) -> Option<Url> {
        let template = self.pager.as_ref()?;
        let mapped = |term| {
            template
                .variables()
                .iter()
                .find(|variable| variable.maps_to(term))
                .map(|variable| variable.name())
        };
        let earlier = number.checked_sub(1)?;
        let mut values = template.values_in(&self.here);
        values.retain(|(name, _)| {
            !template
                .variables()
                .iter()
                .any(|variable| variable.name() == name && variable.is_paging())
        });
        if let Some(name) = mapped("pageIndex") {
            values.push((
                name.to_owned(),
                earlier
                    .checked_add(number_in_link(self.first(), name).unwrap_or(1))?
                    .to_string(),
            ));
        } else {
            let offset = mapped("offset")?;
            let size = self.page_size(offset, mapped("limit"))?;
            values.push((offset.to_owned(), earlier.checked_mul(size)?.to_string()));
            let unset =
                mapped("limit").filter(|limit| !values.iter().any(|(name, _)| name == limit));
            values.extend(unset.map(|name| (name.to_owned(), size.to_string())));
        }
        template.expand(&values).ok()
    }

    /// The described variable that tells this page's successor from it, and by how much it grows.
    pub(crate) fn stride(&self) -> Option<(String, u64)> {
        let variables = self.pager.as_ref()?.variables();
        let mapped = |term| {
            let variable = variables.iter().find(|variable| variable.maps_to(term))?;
            Some((
                variable.name(),
                number_in_link(self.next(), variable.name())?,
            ))
        };
        if let Some((name, _)) = mapped("pageIndex") {
            return Some((name.to_owned(), 1));
        }
        let (name, next) = mapped("offset")?;
        let step = next.checked_sub(number_in(&self.here, name).unwrap_or(0))?;
        (step > 0).then(|| (name.to_owned(), step))
    }

    /// How many members a full page has, which the last one does not show.
    fn page_size(&self, offset: &str, limit: Option<&str>) -> Option<u64> {
        let stated = limit.and_then(|limit| {
            number_in(&self.here, limit).or_else(|| number_in_link(self.next(), limit))
        });
        let here = number_in(&self.here, offset).unwrap_or(0);
        let to_next = || number_in_link(self.next(), offset)?.checked_sub(here);
        let from_previous =
            || here.checked_sub(number_in_link(Some(self.previous()?), offset).unwrap_or(0));
        [
            stated,
            to_next(),
            from_previous(),
            Some(self.members.len() as u64),
        ]
        .into_iter()
        .flatten()
        .find(|size| *size > 0)
    }
}

fn number_in_link(link: Option<&str>, name: &str) -> Option<u64> {
    number_in(&iri::to_url(link?).ok()?, name)
}

fn number_in(url: &Url, name: &str) -> Option<u64> {
    url.query_pairs()
        .find(|(key, _)| key == name)?
        .1
        .parse()
        .ok()
}
