//! Searching a collection, and cutting the result into pages.

use std::num::NonZeroUsize;

use axum::http::Uri;
use serde_json::Value;
use url::form_urlencoded;

use crate::http::{Node, Problem};
use crate::library::NotFound;
use crate::vocabulary::collections::Collection;
use crate::vocabulary::{Field, Kind};

const PAGE_SIZE: usize = 20;

/// A request for one page of a collection.
pub struct Listing<'a> {
    collection: &'static Collection,
    uri: &'a Uri,
}

impl<'a> Listing<'a> {
    pub fn new(collection: &'static Collection, uri: &'a Uri) -> Self {
        Self { collection, uri }
    }

    /// The page asked for, of the rows that match. Each row comes with the text that `q` searches.
    pub fn page(&self, rows: impl Iterator<Item = (Node, String)>) -> Result<Node, Problem> {
        let found = self.matching(rows);
        let total = found.len();
        let last = total.div_ceil(PAGE_SIZE).max(1);
        let page = self.page_number()?;
        if page > last {
            return Err(NotFound.into());
        }
        let view = Node::typed(&self.page_iri(page), "PartialCollectionView")
            .with("first", self.page_iri(1))
            .with("previous", (page > 1).then(|| self.page_iri(page - 1)))
            .with("next", (page < last).then(|| self.page_iri(page + 1)))
            .with("last", self.page_iri(last));
        let members: Value = found
            .into_iter()
            .skip((page - 1) * PAGE_SIZE)
            .take(PAGE_SIZE)
            .collect();
        let path = self.uri.path();
        Ok(Node::typed(path, "Collection")
            .with("title", self.collection.title)
            .with("totalItems", total)
            .with("member", members)
            .with("view", view)
            .with("search", self.collection.search(path))
            .with("memberAssertion", self.collection.member_assertion())
            .with("operation", self.collection.create.describe()))
    }

    fn matching(&self, rows: impl Iterator<Item = (Node, String)>) -> Vec<Node> {
        let words = self.variable("q").unwrap_or_default().to_lowercase();
        let filters: Vec<_> = self
            .collection
            .filters()
            .filter_map(|(name, field)| Some((field.key, as_stored(field, self.variable(name)?))))
            .collect();
        rows.filter(|(row, text)| {
            let text = text.to_lowercase();
            words.split_whitespace().all(|word| text.contains(word))
                && filters.iter().all(|(key, wanted)| row.text(key) == wanted)
        })
        .map(|(row, _)| row)
        .collect()
    }

    fn page_number(&self) -> Result<usize, Problem> {
        self.variable("page")
            .map_or(Ok(1), |text| text.parse().map(NonZeroUsize::get))
            .map_err(|_| Problem::bad_request("The page must be a whole number from 1 up."))
    }

    fn page_iri(&self, page: usize) -> String {
        let mut query = form_urlencoded::Serializer::new(String::new());
        let filters = self.collection.filters().map(|(name, _)| name);
        for name in std::iter::once("q").chain(filters) {
            if let Some(value) = self.variable(name) {
                query.append_pair(name, &value);
            }
        }
        query.append_pair("page", &page.to_string());
        // Spaces are spelled as a template's expansion spells them, so that both name one view.
        format!("{}?{}", self.uri.path(), query.finish().replace('+', "%20"))
    }

    fn variable(&self, name: &str) -> Option<String> {
        form_urlencoded::parse(self.uri.query()?.as_bytes())
            .find(|(key, value)| key == name && !value.is_empty())
            .map(|(_, value)| value.into_owned())
    }
}

/// A link may be searched for by its absolute IRI, but is stored as a path.
fn as_stored(field: &Field, value: String) -> String {
    match field.kind {
        Kind::Reference(target) => target.id_in(&value).map_or(value, |id| target.iri(id)),
        _ => value,
    }
}
