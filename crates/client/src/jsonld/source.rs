//! Parses a body, leaving long top-level lists as text until their items are needed.

use std::{collections::HashMap, ops::Range};

use indexmap::IndexMap;
use serde::Deserialize;
use serde_json::{Map, Value as Json, value::RawValue};

use crate::Error;

const MAX_DEPTH: usize = 128;
/// A list shorter than this is cheaper to read at once.
const DEFER_FROM: usize = 200;

pub(crate) struct Source {
    /// The document, with `null` in place of each deferred list.
    pub json: Json,
    /// Where the items of each deferred list are in the text, by top-level key.
    pub deferred: HashMap<String, Vec<Range<usize>>>,
}

/// Parses text whose depth has been checked.
pub(crate) fn parse(text: &str) -> serde_json::Result<Json> {
    let mut parser = serde_json::Deserializer::from_str(text);
    parser.disable_recursion_limit();
    let json = Json::deserialize(&mut parser)?;
    parser.end()?;
    Ok(json)
}

/// Refuses nesting that would overflow the stack of whatever walks it.
pub(crate) fn check_depth(text: &str, url: &str) -> Result<(), Error> {
    let bytes = text.as_bytes();
    let (mut at, mut depth) = (0, 0usize);
    while let Some(&byte) = bytes.get(at) {
        at += 1;
        match byte {
            b'"' => {
                while let Some(&byte) = bytes.get(at) {
                    at += if byte == b'\\' { 2 } else { 1 };
                    if byte == b'"' {
                        break;
                    }
                }
            }
            b'{' | b'[' if depth == MAX_DEPTH => {
                let limit = format!("{MAX_DEPTH} levels of nesting");
                return Err(Error::Limit { url: url.to_owned(), limit });
            }
            b'{' | b'[' => depth += 1,
            b'}' | b']' => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    Ok(())
}

impl Source {
    pub(crate) fn read(text: &str, url: &str, defer: bool) -> Result<Source, Error> {
        check_depth(text, url)?;
        // Whatever stops the quick way is reported by the plain one, with its true position.
        if let Some(source) = (defer && text.len() > DEFER_FROM * 4).then(|| split(text).ok()).flatten() {
            return Ok(source);
        }
        match parse(text) {
            Ok(json) => Ok(Source { json, deferred: HashMap::new() }),
            Err(error) => {
                Err(Error::Unreadable { url: url.to_owned(), cause: format!("it is not valid JSON: {error}") })
            }
        }
    }
}

fn split(text: &str) -> serde_json::Result<Source> {
    let mut deferred = HashMap::new();
    let mut object = Map::new();
    let entries: IndexMap<String, &RawValue> = serde_json::from_str(text)?;
    // Nodes beside a list may describe its items, or be reached only through them.
    let stands_alone = !entries.keys().any(|key| matches!(key.trim_start_matches('@'), "graph" | "included"));
    for (key, raw) in entries {
        let raw = raw.get();
        if stands_alone && raw.starts_with('[') && raw.len() > DEFER_FROM * 3 && !key.starts_with('@') {
            let items: Vec<&RawValue> = serde_json::from_str(raw)?;
            if items.len() >= DEFER_FROM && items.iter().all(|item| item.get().starts_with(['{', '"'])) {
                let place = |item: &RawValue| {
                    let start = item.get().as_ptr().addr() - text.as_ptr().addr();
                    start..start + item.get().len()
                };
                deferred.insert(key.clone(), items.into_iter().map(place).collect());
                object.insert(key, Json::Null);
                continue;
            }
        }
        object.insert(key, parse(raw)?);
    }
    Ok(Source { json: Json::Object(object), deferred })
}
