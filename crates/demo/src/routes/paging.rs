//! Searching a collection, and cutting the result into pages.

use std::num::NonZeroUsize;

use axum::http::Uri;
use hydra_tui_http::{Paging, Query};
use serde_json::Value;

use crate::http::{Node, Problem};
use crate::vocabulary::collections::Collection;
use crate::vocabulary::{Field, Kind};

const PAGE_SIZE: NonZeroUsize = NonZeroUsize::new(20).unwrap();

/// A request for one page of a collection.
pub struct Listing<'a> {
    collection: &'static Collection,
    path: &'a str,
    query: Query,
}

impl<'a> Listing<'a> {
    pub fn new(collection: &'static Collection, uri: &'a Uri) -> Self {
        Self {
            collection,
            path: uri.path(),
            query: Query::of(uri),
        }
    }

    /// The page asked for, of the rows that match. Each row comes with the text that `q` searches.
    pub fn page(&self, rows: impl Iterator<Item = (Node, String)>) -> Result<Node, Problem> {
        let found = self.matching(rows);
        let total = found.len();
        let path = self.path;
        let filters = self.collection.filters().map(|(name, _)| name);
        let search: Vec<&str> = std::iter::once("q").chain(filters).collect();
        let paging = Paging::new(path, &self.query, &search, PAGE_SIZE)?;
        let mut view = Node::typed(&paging.iri(), "PartialCollectionView");
        for (term, iri) in paging.links(total)? {
            view = view.with(term, iri);
        }
        let positions = paging.positions();
        let members: Value = found
            .into_iter()
            .skip(positions.start)
            .take(positions.len())
            .collect();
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
        let words = self.query.get("q").unwrap_or_default().to_lowercase();
        let filters: Vec<_> = self
            .collection
            .filters()
            .filter_map(|(name, field)| Some((field.key, as_stored(field, self.query.get(name)?))))
            .collect();
        rows.filter(|(row, text)| {
            let text = text.to_lowercase();
            words.split_whitespace().all(|word| text.contains(word))
                && filters.iter().all(|(key, wanted)| row.text(key) == wanted)
        })
        .map(|(row, _)| row)
        .collect()
    }
}

/// A link may be searched for by its absolute IRI, but is stored as a path.
fn as_stored(field: &Field, value: &str) -> String {
    match field.kind {
        Kind::Reference(target) => target
            .id_in(value)
            .map_or(value.to_owned(), |id| target.iri(id)),
        _ => value.to_owned(),
    }
}
