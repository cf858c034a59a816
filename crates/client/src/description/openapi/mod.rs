//! OpenAPI 3.0 and 3.1 as a second description: the URL and the very fields of each operation.
//!
//! A document can be megabytes, of which a page needs a few paths and schemas. So it is only indexed
//! when it arrives, and each part is parsed when it is asked for. The parsers on crates.io read all of a
//! document, for one of the two versions, and refuse it for one mistake.

mod contents;
mod keywords;
mod members;
mod operation;
mod outline;
mod parameters;
mod path_items;
mod paths;
mod placement;
mod references;
mod schema;
mod search;
mod security;
mod unions;

use std::{
    collections::HashMap,
    ops::Range,
    sync::{Arc, OnceLock},
};

use bytes::Bytes;
pub(crate) use contents::Contents;
use contents::{escape, sections_of};
pub(crate) use operation::template_of;
use paths::Paths;
pub(crate) use placement::Placement;
pub(crate) use schema::LooseProperties;
pub(super) use schema::with_twin;

use serde_json::Value as Json;
use url::Url;

use crate::base::{bounded_cache::BoundedCache, json};

pub(crate) struct OpenApi {
    /// Where it was found.
    pub url: String,
    text: Bytes,
    /// Where each path, component and other top-level entry is in the text, by its JSON Pointer.
    parts: HashMap<String, Range<usize>>,
    /// Every top-level entry. They are looked for only if a `$ref` leads outside the paths and components.
    sections: OnceLock<HashMap<String, Range<usize>>>,
    parsed: BoundedCache<String, Option<Arc<Json>>, 512>,
    paths: Paths,
    /// The entry point of the client that loaded it. Only a login on that origin signs its user in.
    home: Option<Url>,
}

impl OpenApi {
    /// `contents` must be those of `body`.
    pub(crate) fn new(body: Bytes, contents: Contents, url: &str) -> OpenApi {
        let items = contents.paths.iter();
        let methods =
            items.map(|(path, keys)| (path.as_str(), keys.iter().map(String::as_str).collect()));
        OpenApi {
            url: url.to_owned(),
            paths: Paths::new(&contents.servers, url, methods),
            text: contents.converted.map_or(body, Bytes::from),
            parts: contents.parts,
            sections: OnceLock::new(),
            parsed: BoundedCache::default(),
            home: None,
        }
    }

    pub(crate) fn for_home(self, home: &Url) -> OpenApi {
        OpenApi {
            home: Some(home.clone()),
            ..self
        }
    }

    /// The part of the document at a JSON Pointer, such as `/components/schemas/Book`.
    pub(crate) fn component(&self, pointer: &str) -> Option<Json> {
        self.part(pointer).or_else(|| self.group(pointer))
    }

    /// One operation or component, or something inside it.
    fn part(&self, pointer: &str) -> Option<Json> {
        self.part_among(&self.parts, pointer)
    }

    /// Something in another top-level entry, such as `definitions` or an extension.
    fn part_elsewhere(&self, pointer: &str) -> Option<Json> {
        let sections = self.sections.get_or_init(|| sections_of(&self.text));
        self.part_among(sections, pointer)
    }

    fn part_among(&self, parts: &HashMap<String, Range<usize>>, pointer: &str) -> Option<Json> {
        let ends = pointer
            .match_indices('/')
            .map(|(at, _)| at)
            .chain([pointer.len()]);
        let (outer, range) = ends
            .take(4)
            .find_map(|end| parts.get_key_value(&pointer[..end]))?;
        let parse = || {
            let text = str::from_utf8(self.text.get(range.clone())?).ok()?;
            json::check_depth(text, "").ok()?;
            json::check_values(text, "", json::MAX_VALUES).ok()?;
            json::parse(text).ok().map(Arc::new)
        };
        self.parsed
            .get_or_make(outer, parse)?
            .pointer(&pointer[outer.len()..])
            .cloned()
    }

    /// All the entries of one path or one kind of component.
    fn group(&self, pointer: &str) -> Option<Json> {
        let mut inside: Vec<(&String, &Range<usize>)> = self
            .parts
            .iter()
            .filter(|(part, _)| {
                part.rsplit_once('/')
                    .is_some_and(|(outer, _)| outer == pointer)
            })
            .collect();
        inside.sort_by_key(|(_, range)| range.start);
        let entry = |(part, _): &(&String, _)| {
            Some((
                part[pointer.len() + 1..]
                    .replace("~1", "/")
                    .replace("~0", "~"),
                self.part(part)?,
            ))
        };
        (!inside.is_empty()).then(|| Json::Object(inside.iter().filter_map(entry).collect()))
    }
}
