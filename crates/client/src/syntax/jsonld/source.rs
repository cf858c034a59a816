//! Parses a body, leaving long top-level lists as text until their items are needed.

use std::{collections::HashMap, fmt, ops::Range};

use indexmap::IndexMap;
use serde::de::{Deserializer, Error as _, MapAccess, Visitor};
use serde_json::{Map, Value as Json, value::RawValue};

use crate::base::{
    error::Error,
    iri::local_name,
    json::{
        MAX_DEPTH, MAX_MEMBER_VALUES, check_depth, count_values, has_more_values_than,
        is_deeper_than, parse, too_many_values,
    },
};

/// A list shorter than this is cheaper to read at once.
pub(super) const DEFER_FROM: usize = 200;
/// This list is always read, but an item at a time, so that it is never in memory as one tree.
const GRAPH: &str = "@graph";

#[derive(Default)]
pub(crate) struct Source {
    /// The document, with `null` in place of each deferred list.
    pub json: Json,
    /// Where the items of each deferred list are in the text, by top-level key.
    pub deferred: HashMap<String, Vec<Range<usize>>>,
    /// The key of a deferred list that has too many values to be read whole.
    pub oversized: Option<String>,
    /// The limit that it was read under.
    pub max_values: usize,
    /// Its members were deferred however few they are.
    pub is_skimmed: bool,
}

impl Source {
    /// For a reader who wants the text of the members and not their meaning.
    pub(crate) fn skim(text: &str, url: &str, max_values: usize) -> Result<Source, Error> {
        if !has_more_values_than(text, max_values)
            && let Some(source) = split(text, true)
        {
            return Ok(Source {
                max_values,
                ..source
            });
        }
        Source::read(text, url, true, max_values)
    }

    pub(crate) fn read(
        text: &str,
        url: &str,
        defer: bool,
        max_values: usize,
    ) -> Result<Source, Error> {
        let mut oversized = None;
        if has_more_values_than(text, max_values) {
            oversized = defer
                .then(|| list_with_the_excess(text, max_values))
                .flatten();
            if oversized.is_none() {
                return Err(too_many_values(url, max_values));
            }
        }
        // Whatever stops the quick way is reported by the plain one, with its true position.
        if let Some(source) = (defer && text.len() > DEFER_FROM * 4)
            .then(|| split(text, false))
            .flatten()
        {
            return Ok(Source {
                oversized,
                max_values,
                ..source
            });
        }
        check_depth(text, url)?;
        if oversized.is_some() {
            return Err(too_many_values(url, max_values));
        }
        match parse(text) {
            Ok(json) => Ok(Source {
                json,
                max_values,
                ..Source::default()
            }),
            Err(error) => Err(Error::Unreadable {
                url: url.to_owned(),
                cause: format!("it is not valid JSON: {error}"),
            }),
        }
    }
}

/// The key of the top-level list that [`split`] would defer, if without its items' contents the text is within `limit`.
fn list_with_the_excess(text: &str, limit: usize) -> Option<String> {
    if count_values(text, 2, limit) > limit {
        return None;
    }
    let entries: HashMap<String, &RawValue> = serde_json::from_str(text).ok()?;
    let (key, list) = entries.iter().max_by_key(|(_, value)| value.get().len())?;
    let items: Vec<&RawValue> = serde_json::from_str(list.get()).ok()?;
    let list = range_in(list, text);
    let around =
        [&text[..list.start], &text[list.end..]].map(|part| count_values(part, usize::MAX, limit));
    let fits = around.iter().sum::<usize>() + items.len() <= limit
        && !items
            .iter()
            .any(|item| has_more_values_than(item.get(), MAX_MEMBER_VALUES));
    let is_deferred = !key.starts_with('@') && stands_alone(entries.keys()) && can_defer(&items);
    (fits && is_deferred).then(|| key.clone())
}

/// Nodes beside a list may describe its items, or be reached only through them.
fn stands_alone<'a>(mut keys: impl Iterator<Item = &'a String>) -> bool {
    !keys.any(|key| matches!(key.trim_start_matches('@'), "graph" | "included"))
}

fn can_defer(items: &[&RawValue]) -> bool {
    items.len() >= DEFER_FROM && are_nodes(items)
}

fn are_nodes(items: &[&RawValue]) -> bool {
    items.iter().all(|item| item.get().starts_with(['{', '"']))
}

/// Reads a top-level object in one pass over the text. `None` leaves the text to the plain way.
fn split(text: &str, is_skimmed: bool) -> Option<Source> {
    // The parser's own limit on nesting is just below ours. It does not apply to what is left as text.
    let mut parser = serde_json::Deserializer::from_str(text);
    let entries = parser.deserialize_map(TopLevel(text)).ok()?;
    parser.end().ok()?;
    let stands_alone = stands_alone(entries.keys());
    let (mut object, mut deferred) = (Map::new(), HashMap::new());
    for (key, entry) in entries {
        // No context is known yet. A list that turns out not to hold the members is parsed after all.
        let may_be_members = is_skimmed && local_name(&key) == "member";
        let defers = |items: &[&RawValue]| can_defer(items) || (may_be_members && are_nodes(items));
        let json = match entry {
            TopLevelValue::Parsed(json) => json,
            TopLevelValue::List(items) if (stands_alone || key == GRAPH) && defers(&items) => {
                deferred.insert(
                    key.clone(),
                    items.into_iter().map(|item| range_in(item, text)).collect(),
                );
                Json::Null
            }
            TopLevelValue::List(items) => items
                .iter()
                .map(|item| parse(item.get()).ok())
                .collect::<Option<_>>()?,
        };
        object.insert(key, json);
    }
    Some(Source {
        json: Json::Object(object),
        deferred,
        is_skimmed,
        ..Source::default()
    })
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
            let value = self.0[range_in(written, self.0).end..]
                .trim_start()
                .trim_start_matches(':')
                .trim_start();
            let entry = if value.starts_with('[') && (key == GRAPH || !key.starts_with('@')) {
                let items: Vec<&RawValue> = access.next_value()?;
                // Each is inside the object and the list.
                if items
                    .iter()
                    .any(|item| is_deeper_than(item.get(), MAX_DEPTH - 2))
                {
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
    use crate::base::json::MAX_VALUES;

    /// What the quick way reads, with its deferred lists filled in.
    fn quickly(text: &str) -> Option<Json> {
        let Source {
            mut json, deferred, ..
        } = Source::read(text, "", true, MAX_VALUES).ok()?;
        for (key, items) in deferred {
            json[key] = items
                .into_iter()
                .map(|item| parse(&text[item]).unwrap())
                .collect();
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
            (
                format!(
                    " {{ \"m\\u0065mber\" \t:\n {list} , \"n\": 1.50, \"short\": [1, [2]], \"o\": {{}} }} "
                ),
                1,
            ),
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
            assert_eq!(
                Source::read(&text, "", true, MAX_VALUES).map_or(0, |source| source.deferred.len()),
                deferred
            );
        }
    }

    #[test]
    fn values_are_limited_but_for_those_inside_the_items_of_one_long_list() {
        let read = |text: &str| {
            Source::read(text, "", true, 300)
                .map(|source| source.oversized)
                .map_err(|error| error.to_string())
        };
        let zeros = |count: usize| format!("[{}0]", "0,".repeat(count - 1));
        assert_eq!(read(&zeros(300)), Ok(None));
        assert_eq!(read(&format!("[\"{}\"]", ",[{".repeat(400))), Ok(None));
        let list = long_list("{}");
        assert_eq!(
            read(&format!(r#"{{"member": {list}}}"#)),
            Ok(Some("member".to_owned()))
        );
        for text in [
            zeros(301),
            list.clone(),
            format!(r#"{{"@graph": {list}}}"#),
            format!(r#"{{"member": {list}, "@included": []}}"#),
            format!(r#"{{"member": {list}, "other": {{"a": {}}}}}"#, zeros(200)),
            format!(
                r#"{{"member": {}}}"#,
                long_list(&format!(r#"{{"a": {}}}"#, zeros(5000)))
            ),
        ] {
            assert!(read(&text).unwrap_err().contains("300 JSON values"));
        }
    }

    #[test]
    fn the_limit_on_nesting_is_the_same_in_and_beside_a_long_list() {
        let nested =
            |levels: usize| format!("{}1{}", r#"{"a":"#.repeat(levels), "}".repeat(levels));
        for depth in MAX_DEPTH - 1..=MAX_DEPTH + 1 {
            let inside = format!(r#"{{"member": {}}}"#, long_list(&nested(depth - 2)));
            let beside = format!(
                r#"{{"member": {}, "other": {}}}"#,
                long_list("{}"),
                nested(depth - 1)
            );
            for text in [inside, beside] {
                let is_refused = matches!(
                    Source::read(&text, "", true, MAX_VALUES),
                    Err(Error::Limit { .. })
                );
                assert_eq!(is_refused, depth > MAX_DEPTH);
            }
        }
    }
}
