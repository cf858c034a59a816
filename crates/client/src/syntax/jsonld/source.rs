//! Parses a body, leaving long top-level lists as text until their items are needed.

use std::{collections::HashMap, fmt, ops::Range};

use indexmap::IndexMap;
use serde::de::{Deserializer, Error as _, MapAccess, Visitor};
use serde_json::{Map, Value as Json, value::RawValue};

use crate::base::{
    error::Error,
    json::{MAX_DEPTH, check_depth, is_deeper_than, parse},
};

/// A list shorter than this is cheaper to read at once.
const DEFER_FROM: usize = 200;
/// This list is always read, but an item at a time, so that it is never in memory as one tree.
const GRAPH: &str = "@graph";

#[derive(Default)]
pub(crate) struct Source {
    /// The document, with `null` in place of each deferred list.
    pub json: Json,
    /// Where the items of each deferred list are in the text, by top-level key.
    pub deferred: HashMap<String, Vec<Range<usize>>>,
}

impl Source {
    pub(crate) fn read(text: &str, url: &str, defer: bool) -> Result<Source, Error> {
        // Whatever stops the quick way is reported by the plain one, with its true position.
        if let Some(source) = (defer && text.len() > DEFER_FROM * 4).then(|| split(text)).flatten() {
            return Ok(source);
        }
        check_depth(text, url)?;
        match parse(text) {
            Ok(json) => Ok(Source { json, deferred: HashMap::new() }),
            Err(error) => {
                Err(Error::Unreadable { url: url.to_owned(), cause: format!("it is not valid JSON: {error}") })
            }
        }
    }
}

/// Reads a top-level object in one pass over the text. `None` leaves the text to the plain way.
fn split(text: &str) -> Option<Source> {
    // The parser's own limit on nesting is just below ours. It does not apply to what is left as text.
    let mut parser = serde_json::Deserializer::from_str(text);
    let entries = parser.deserialize_map(TopLevel(text)).ok()?;
    parser.end().ok()?;
    // Nodes beside a list may describe its items, or be reached only through them.
    let stands_alone = !entries.keys().any(|key| matches!(key.trim_start_matches('@'), "graph" | "included"));
    let (mut object, mut deferred) = (Map::new(), HashMap::new());
    for (key, entry) in entries {
        let json = match entry {
            TopLevelValue::Parsed(json) => json,
            TopLevelValue::List(items)
                if (stands_alone || key == GRAPH)
                    && items.len() >= DEFER_FROM
                    && items.iter().all(|item| item.get().starts_with(['{', '"'])) =>
            {
                deferred.insert(key.clone(), items.into_iter().map(|item| range_in(item, text)).collect());
                Json::Null
            }
            TopLevelValue::List(items) => items.iter().map(|item| parse(item.get()).ok()).collect::<Option<_>>()?,
        };
        object.insert(key, json);
    }
    Some(Source { json: Json::Object(object), deferred })
}

/// Where `part`, which was borrowed from `text`, is in it.
fn range_in(part: &RawValue, text: &str) -> Range<usize> {
    let start = part.get().as_ptr().addr() - text.as_ptr().addr();
    start..start + part.get().len()
}

enum TopLevelValue<'a> {
    Parsed(Json),
    /// The items of a list that may be deferred. Their depth has been checked.
    List(Vec<&'a RawValue>),
}

/// Visits the object that is this whole text.
struct TopLevel<'a>(&'a str);

impl<'a> Visitor<'a> for TopLevel<'a> {
    type Value = IndexMap<String, TopLevelValue<'a>>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut access: A) -> Result<Self::Value, A::Error> {
        let mut entries = IndexMap::new();
        while let Some(written) = access.next_key::<&RawValue>()? {
            let key: String = serde_json::from_str(written.get()).map_err(A::Error::custom)?;
            let value = self.0[range_in(written, self.0).end..].trim_start().trim_start_matches(':').trim_start();
            let entry = if value.starts_with('[') && (key == GRAPH || !key.starts_with('@')) {
                let items: Vec<&RawValue> = access.next_value()?;
                // Each is inside the object and the list.
                if items.iter().any(|item| is_deeper_than(item.get(), MAX_DEPTH - 2)) {
                    return Err(A::Error::custom("nested too deeply"));
                }
                TopLevelValue::List(items)
            } else {
                TopLevelValue::Parsed(access.next_value()?)
            };
            entries.insert(key, entry);
        }
        Ok(entries)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What the quick way reads, with its deferred lists filled in.
    fn quickly(text: &str) -> Option<Json> {
        let Source { mut json, deferred } = Source::read(text, "", true).ok()?;
        for (key, items) in deferred {
            json[key] = items.into_iter().map(|item| parse(&text[item]).unwrap()).collect();
        }
        Some(json)
    }

    fn long_list(last: &str) -> String {
        format!("[{}{last}]", r#"{"a": "]\"["}, "#.repeat(DEFER_FROM))
    }

    #[test]
    fn the_quick_way_reads_what_the_plain_one_does() {
        let list = long_list("{}");
        for (text, deferred) in [
            (format!(" {{ \"m\\u0065mber\" \t:\n {list} , \"n\": 1.50, \"short\": [1, [2]], \"o\": {{}} }} "), 1),
            (format!(r#"{{"member": {list}, "a": 1, "member": 2}}"#), 0),
            (format!(r#"{{"member": 2, "a": 1, "member": {list}}}"#), 1),
            (format!(r#"{{"member": {list}, "@included": []}}"#), 0),
            (format!(r#"{{"member": {}}}"#, long_list("7")), 0),
            (format!(r#"{{"member": {list}}} x"#), 0),
            (format!(r#"{{"member": {list}, "@graph": {list}}}"#), 1),
            (list.clone(), 0),
        ] {
            let printed = |json: Option<Json>| json.map(|json| json.to_string());
            assert_eq!(printed(quickly(&text)), printed(parse(&text).ok()));
            assert_eq!(Source::read(&text, "", true).map_or(0, |source| source.deferred.len()), deferred);
        }
    }

    #[test]
    fn the_limit_on_nesting_is_the_same_in_and_beside_a_long_list() {
        let nested = |levels: usize| format!("{}1{}", r#"{"a":"#.repeat(levels), "}".repeat(levels));
        for depth in MAX_DEPTH - 1..=MAX_DEPTH + 1 {
            let inside = format!(r#"{{"member": {}}}"#, long_list(&nested(depth - 2)));
            let beside = format!(r#"{{"member": {}, "other": {}}}"#, long_list("{}"), nested(depth - 1));
            for text in [inside, beside] {
                let is_refused = matches!(Source::read(&text, "", true), Err(Error::Limit { .. }));
                assert_eq!(is_refused, depth > MAX_DEPTH);
            }
        }
    }
}
