//! OpenAPI 3.0 and 3.1 as a second description: the URL and the very fields of each operation.
//!
//! A document can be megabytes, of which a page needs a few paths and schemas. So it is only indexed
//! when it arrives, and each part is parsed when it is asked for. The parsers on crates.io read all of a
//! document, for one of the two versions, and refuse it for one mistake.

mod keywords;
mod members;
mod operation;
mod outline;
mod paths;
mod placement;
mod references;
mod schema;
mod search;
mod security;

use std::{collections::HashMap, ops::Range, sync::Arc};

pub(crate) use operation::template_of;
use outline::{Members, Outline};
use paths::Paths;
pub(crate) use placement::Placement;
pub(crate) use schema::LooseProperties;
pub(super) use schema::with_twin;

use serde_json::{Value as Json, value::RawValue};

use crate::base::{bounded_cache::BoundedCache, json};

pub(crate) struct OpenApi {
    /// Where it was found.
    pub url: String,
    text: String,
    /// Where each path, component and other top-level entry is in the text, by its JSON Pointer.
    parts: HashMap<String, Range<usize>>,
    parsed: BoundedCache<String, Option<Arc<Json>>, 512>,
    paths: Paths,
}

fn escape(step: &str) -> String {
    step.replace('~', "~0").replace('/', "~1")
}

impl OpenApi {
    /// Reads JSON or YAML. `None` if the text is some other document, and an error if it is a broken one.
    pub(crate) fn read(text: String, url: &str) -> Result<Option<OpenApi>, String> {
        let is_json = text.trim_start().starts_with(['{', '[']);
        if !["openapi", "swagger"]
            .iter()
            .any(|key| has_key(&text, key, is_json))
        {
            return Ok(None);
        }
        let text = if is_json { text } else { yaml_as_json(&text)? };
        let outline: Outline<'_> = serde_json::from_str(&text)
            .map_err(|error| format!("it is not valid JSON: {error}"))?;
        let Some(version) = outline.openapi.or(outline.swagger) else {
            return Ok(None);
        };
        let version = version.get().trim_matches('"');
        if version.split('.').next() != Some("3") {
            let version = &version[..version.floor_char_boundary(20)];
            return Err(format!(
                "it is version {version}, and only OpenAPI 3 is read"
            ));
        }

        let range_of = |part: &RawValue| {
            let start = part.get().as_ptr().addr() - text.as_ptr().addr();
            start..start + part.get().len()
        };
        let mut parts = HashMap::new();
        for (section, Members(groups)) in [
            ("paths", &outline.paths),
            ("components", &outline.components),
        ] {
            for (group, Members(entries)) in groups {
                let group = escape(group);
                parts.extend(entries.iter().map(|(name, part)| {
                    (
                        format!("/{section}/{group}/{}", escape(name)),
                        range_of(part),
                    )
                }));
            }
        }
        parts.extend(
            outline
                .security
                .map(|security| ("/security".to_owned(), range_of(security))),
        );
        let servers = outline
            .servers
            .and_then(|servers| serde_json::from_str(servers.get()).ok())
            .unwrap_or_default();
        let items = outline.paths.0.iter();
        let methods = items.map(|(path, Members(item))| {
            (path.as_str(), item.keys().map(String::as_str).collect())
        });
        let paths = Paths::new(&servers, url, methods);
        Ok(Some(OpenApi {
            url: url.to_owned(),
            text,
            parts,
            parsed: BoundedCache::default(),
            paths,
        }))
    }

    /// The part of the document at a JSON Pointer, such as `/components/schemas/Book`.
    pub(crate) fn component(&self, pointer: &str) -> Option<Json> {
        self.part(pointer).or_else(|| self.group(pointer))
    }

    /// One operation or component, or something inside it.
    fn part(&self, pointer: &str) -> Option<Json> {
        let ends = pointer
            .match_indices('/')
            .map(|(at, _)| at)
            .chain([pointer.len()]);
        let (outer, range) = ends
            .take(4)
            .find_map(|end| self.parts.get_key_value(&pointer[..end]))?;
        let parse = || {
            let text = self.text.get(range.clone())?;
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

/// Whether the text may have `key` at its top. It spares other documents from being parsed.
fn has_key(text: &str, key: &str, is_json: bool) -> bool {
    if is_json {
        let quoted = format!("\"{key}\"");
        return text.trim_start().starts_with('{')
            && memchr::memmem::find(text.as_bytes(), quoted.as_bytes()).is_some();
    }
    let mut rests = text
        .lines()
        .filter_map(|line| line.trim_start_matches(['"', '\'', ' ']).strip_prefix(key));
    rests.any(|rest| rest.trim_start_matches(['"', '\'', ' ']).starts_with(':'))
}

fn yaml_as_json(text: &str) -> Result<String, String> {
    // OpenAPI asks for YAML 1.2, in which the country `NO` is text. So is a postcode such as `01234`.
    let options = serde_saphyr::options! {
        strict_booleans: true,
        leading_zero_numbers_as_strings: true,
        with_snippet: false,
        budget: serde_saphyr::budget! { max_nodes: json::MAX_VALUES, max_events: 2 * json::MAX_VALUES },
    };
    let document: Json = serde_saphyr::from_str_with_options(text, options)
        .map_err(|error| format!("it is not valid YAML: {error}"))?;
    Ok(document.to_string())
}
