//! The table of contents of a document. It is plain data, so that it can be stored beside a cached copy.

use std::{collections::HashMap, ops::Range};

use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, value::RawValue};

use super::{
    outline::{Members, Outline},
    path_items,
};
use crate::base::json;

#[derive(Serialize, Deserialize)]
pub(crate) struct Contents {
    /// The document as JSON in UTF-8, unless its body is that already.
    pub(super) converted: Option<String>,
    /// Where each path, component and other top-level entry is in that text, by its JSON Pointer.
    pub(super) parts: HashMap<String, Range<usize>>,
    pub(super) servers: Json,
    /// Each path, with the keys of its item.
    pub(super) paths: Vec<(String, Vec<String>)>,
}

impl Contents {
    /// Reads JSON or YAML, where `text` is `body` decoded. `None` if it is some other document, and an
    /// error if it is a broken one.
    pub(crate) fn find(text: String, body: &[u8]) -> Result<Option<Contents>, String> {
        let is_json = text.trim_start().starts_with(['{', '[']);
        if !["openapi", "swagger"]
            .iter()
            .any(|key| has_key(&text, key, is_json))
        {
            return Ok(None);
        }
        let text = if is_json { text } else { yaml_as_json(&text)? };
        let mut outline: Outline<'_> = serde_json::from_str(&text)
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
        let servers = outline
            .servers
            .and_then(|servers| serde_json::from_str(servers.get()).ok());
        path_items::resolve(&mut outline);
        let items = outline.paths.0.iter();
        Ok(Some(Contents {
            parts: parts_of(&outline, &text),
            servers: servers.unwrap_or_default(),
            paths: items
                .map(|(path, Members(item))| (path.clone(), item.keys().cloned().collect()))
                .collect(),
            converted: (text.as_bytes() != body).then_some(text),
        }))
    }
}

fn parts_of(outline: &Outline<'_>, text: &str) -> HashMap<String, Range<usize>> {
    let mut parts = HashMap::new();
    for (section, Members(groups)) in [
        ("paths", &outline.paths),
        ("components", &outline.components),
    ] {
        for (group, Members(entries)) in groups {
            let group = escape(group);
            for (name, part) in entries {
                parts.insert(
                    format!("/{section}/{group}/{}", escape(name)),
                    range_in(text, part),
                );
            }
        }
    }
    if let Some(security) = outline.security {
        parts.insert("/security".to_owned(), range_in(text, security));
    }
    parts
}

/// Where each top-level entry of a document is, by its JSON Pointer.
pub(super) fn sections_of(document: &[u8]) -> HashMap<String, Range<usize>> {
    let text = str::from_utf8(document).unwrap_or_default();
    let Members::<&RawValue>(sections) = serde_json::from_str(text).unwrap_or_default();
    sections
        .iter()
        .map(|(name, section)| (format!("/{}", escape(name)), range_in(text, section)))
        .collect()
}

/// `part` must have been read from `text`.
fn range_in(text: &str, part: &RawValue) -> Range<usize> {
    let start = part.get().as_ptr().addr() - text.as_ptr().addr();
    start..start + part.get().len()
}

pub(super) fn escape(step: &str) -> String {
    step.replace('~', "~0").replace('/', "~1")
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
        // JSON has no `.inf`. It becomes null, which as a bound is none.
        non_finite_float_policy: serde_saphyr::NonFiniteFloatPolicy::PassThrough,
        // As in JSON. The limit on nodes is what bounds aliases.
        duplicate_keys: serde_saphyr::DuplicateKeyPolicy::LastWins,
        budget: serde_saphyr::budget! { enforce_alias_anchor_ratio: false, max_nodes: json::MAX_VALUES, max_events: 2 * json::MAX_VALUES },
    };
    let document: Json = serde_saphyr::from_str_with_options(text, options)
        .map_err(|error| format!("it is not valid YAML: {error}"))?;
    Ok(document.to_string())
}
