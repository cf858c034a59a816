//! Follows `$ref`, and finds those that cannot be followed. Other documents and files are never fetched.

use std::collections::{HashSet, VecDeque};

use serde_json::Value as Json;

use super::{OpenApi, Placement, escape, keywords::Keywords, operation::PathOperation};
use crate::{
    base::{Repair, iri, notice::Notices},
    model::Operation,
};

/// A `$ref` may lead to another, and those in a circle.
pub(super) const MAX_CHAIN: usize = 16;
/// How much of a document is searched for one page, so that a large one is not parsed whole.
const MAX_OPERATIONS: usize = 32;
const MAX_SCHEMAS: usize = 1000;

impl OpenApi {
    /// What a `$ref` leads to, if that is in this document.
    pub(super) fn referent(&self, reference: &str) -> Option<Json> {
        let pointer = iri::decode(self.own_fragment(reference)?);
        if pointer.starts_with("/components/") || pointer.starts_with("/paths/") {
            self.part(&pointer)
        } else {
            self.part_elsewhere(&pointer)
        }
    }

    /// The fragment of a reference into this document, which may also call it by its name.
    fn own_fragment<'a>(&self, reference: &'a str) -> Option<&'a str> {
        let (document, fragment) = reference.split_once('#')?;
        (document.is_empty() || iri::resolve(&self.url, document) == self.url).then_some(fragment)
    }

    /// `json` or what its `$ref` leads to, with the keys beside the reference on top.
    /// A `$ref` that cannot be followed stays.
    pub(crate) fn resolved(&self, json: &Json) -> Json {
        let mut json = json.clone();
        for _ in 0..MAX_CHAIN {
            let referent = json["$ref"]
                .as_str()
                .and_then(|reference| self.referent(reference));
            let (Some(Json::Object(mut referent)), Json::Object(beside)) = (referent, &mut json)
            else {
                break;
            };
            beside.shift_remove("$ref");
            referent.append(beside);
            *beside = referent;
        }
        json
    }

    fn report_broken(&self, reference: &str, notices: &mut Notices) {
        let cause = match (self.referent(reference), self.own_fragment(reference)) {
            (Some(_), _) => "it loops, or has too many parts",
            (None, Some(pointer)) if pointer.starts_with('/') => "nothing is there",
            (None, Some(_)) => "anchors are not read",
            (None, None) => "it is in another document",
        };
        notices.add(Repair::BrokenReference, &format!("{reference} ({cause})"));
    }
}

impl Placement<'_> {
    /// Adds a notice for the references that the page's path and the forms of `operations` need and cannot follow.
    pub(crate) fn report_broken_references(&self, operations: &[Operation], notices: &mut Notices) {
        if let Some(found) = self.path_of(self.page_url) {
            let pointer = format!("/paths/{}/$ref", escape(&found.path.template));
            if let Some(Json::String(reference)) = self.api.part(&pointer) {
                self.api.report_broken(&reference, notices);
            }
        }
        let mut schemas = VecDeque::new();
        for operation in operations.iter().take(MAX_OPERATIONS) {
            let Some(found) = self.path_of(operation.target()) else {
                continue;
            };
            let Some(described) =
                PathOperation::read(self.api, found.path, &operation.method().to_lowercase())
            else {
                continue;
            };
            for part in described
                .parameters
                .iter()
                .chain([&described.request_body()])
            {
                if let Some(reference) = part["$ref"].as_str() {
                    self.api.report_broken(reference, notices);
                }
                schemas.extend(part.get("schema").cloned());
            }
            schemas.extend(described.body().map(|(_, schema)| schema));
        }

        // A class may hold itself, so each is looked into once.
        let mut seen = HashSet::new();
        for _ in 0..MAX_SCHEMAS {
            let Some(schema) = schemas.pop_front() else {
                break;
            };
            let keywords = Keywords::of(self.api, &schema);
            for reference in &keywords.broken {
                self.api.report_broken(reference, notices);
            }
            if keywords
                .reference
                .clone()
                .is_none_or(|reference| seen.insert(reference))
            {
                let room = MAX_SCHEMAS.saturating_sub(schemas.len());
                schemas.extend(keywords.inner_schemas().take(room).cloned());
            }
        }
    }
}
