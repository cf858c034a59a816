//! A member as the cells of a table, and the way back from a cell's text.
//!
//! An import decides what has changed by making the cells of the stored resource again, so the
//! same JSON must always give the same cells.

use std::borrow::Cow;

use serde_json::{Map, Value as Json};

pub type Object = Map<String, Json>;

/// An object that is deeper or wider than this is one cell of JSON. A wide one is a map, whose keys are data.
const MAX_DEPTH: usize = 4;
const MAX_KEYS: usize = 64;

/// One value of a member, and the keys that lead to it.
#[derive(Debug, PartialEq)]
pub struct Cell<'a> {
    pub path: Vec<&'a str>,
    pub value: &'a Json,
}

impl Cell<'_> {
    pub fn column(&self) -> String {
        self.path.join(".")
    }
}

/// A member's JSON. A server that shortens a text may cut a character in two, and the half is read as U+FFFD.
pub fn parse(json: &str) -> serde_json::Result<Object> {
    serde_json::from_str(json).or_else(|_| serde_json::from_str(&without_lone_surrogates(json)))
}

fn without_lone_surrogates(json: &str) -> String {
    const ESCAPE: usize = r"\u0000".len();
    let unit = |text: &str, at: usize| {
        let digits = text.get(at..at + ESCAPE)?.strip_prefix(r"\u")?;
        u16::from_str_radix(digits, 16).ok()
    };
    let (mut mended, mut at) = (json.to_owned(), 0);
    while let Some(found) = mended.get(at..).and_then(|rest| rest.find('\\')) {
        at += found;
        at += match (unit(&mended, at), unit(&mended, at + ESCAPE)) {
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => 2 * ESCAPE,
            (Some(0xd800..0xe000), _) => {
                mended.replace_range(at..at + ESCAPE, r"\ufffd");
                ESCAPE
            }
            _ => r"\\".len(),
        };
    }
    mended
}

/// A member with the values under `data_key` at its top.
pub fn unwrapped(member: Object, data_key: Option<&str>) -> Object {
    let Some(data_key) = data_key else {
        return member;
    };
    let mut flat = Object::new();
    for (key, value) in member {
        match value {
            Json::Object(data) if key == data_key => flat.extend(data),
            _ => {
                flat.entry(beside_data(&key)).or_insert(value);
            }
        }
    }
    flat
}

/// The column for a key beside the unwrapped values, which may have a `title` or `class` of their own.
pub fn beside_data(key: &str) -> String {
    if key.starts_with('@') {
        key.to_owned()
    } else {
        format!("_{key}")
    }
}

/// The cells of a member. A nested object has a column for each key, and its IRI in its own.
pub fn cells(member: &Object) -> Vec<Cell<'_>> {
    let mut cells = Vec::with_capacity(member.len());
    add_cells(member, &[], &mut cells);
    cells
}

fn add_cells<'a>(object: &'a Object, outer: &[&'a str], cells: &mut Vec<Cell<'a>>) {
    for (key, value) in object {
        if key == "@context" || (key == "@id" && value.as_str().is_some_and(is_anonymous)) {
            continue;
        }
        let mut path = outer.to_vec();
        if key != "@id" || outer.is_empty() {
            path.push(key);
        }
        match value {
            Json::Object(inner) if path.len() < MAX_DEPTH && is_spread(object, key, inner) => {
                add_cells(inner, &path, cells);
            }
            _ => cells.push(Cell { path, value }),
        }
    }
}

/// Whether `inner`, the value of `key` in `outer`, gets a column for each of its keys.
fn is_spread(outer: &Object, key: &str, inner: &Object) -> bool {
    let would_collide = |other: &String| {
        other
            .strip_prefix(key)
            .is_some_and(|rest| rest.starts_with('.'))
    };
    (1..=MAX_KEYS).contains(&inner.len())
        && !inner.contains_key("@value")
        && !inner.contains_key("@list")
        && !inner.contains_key("@set")
        && !outer.keys().any(would_collide)
}

/// Whether an identifier names something only within one response.
pub fn is_anonymous(id: &str) -> bool {
    id.starts_with("_:") || id.contains("/.well-known/genid/")
}

/// What a column holds. Its name is keys joined by dots, and a key may have dots of its own.
/// A path through a list gives the list of what it finds in the items.
pub fn lookup<'a>(object: &'a Object, column: &str) -> Option<Cow<'a, Json>> {
    if let Some(value) = object.get(column) {
        return Some(Cow::Borrowed(value));
    }
    column.match_indices('.').find_map(|(at, _)| {
        let (key, rest) = (column.get(..at)?, column.get(at + 1..)?);
        match object.get(key)? {
            Json::Object(inner) => lookup(inner, rest),
            Json::Array(items) => {
                let found = items
                    .iter()
                    .filter_map(|item| lookup(item.as_object()?, rest));
                let found: Vec<Json> = found.map(Cow::into_owned).collect();
                (!found.is_empty()).then(|| Cow::Owned(found.into()))
            }
            _ => None,
        }
    })
}

/// The text of a cell, before it is [guarded](guard). An embedded resource is its IRI, and a list is JSON.
pub fn text(value: &Json) -> Cow<'_, str> {
    match value {
        Json::Null => "".into(),
        Json::String(text) => text.into(),
        Json::Number(number) => number.as_str().into(),
        Json::Object(object) => match (object.get("@value"), object.get("@id")) {
            (Some(inner), _) if !inner.is_object() => text(inner),
            (None, Some(Json::String(id))) if !is_anonymous(id) => id.into(),
            _ => lasting(value).to_string().into(),
        },
        Json::Bool(_) | Json::Array(_) => lasting(value).to_string().into(),
    }
}

/// A value without the identifiers that a server makes up anew for each response.
pub fn lasting(value: &Json) -> Json {
    match value {
        Json::Array(items) => items.iter().map(lasting).collect(),
        Json::Object(object) => {
            let is_made_up =
                |key: &str, value: &Json| key == "@id" && value.as_str().is_some_and(is_anonymous);
            let kept = object.iter().filter(|(key, value)| !is_made_up(key, value));
            kept.map(|(key, value)| (key.clone(), lasting(value)))
                .collect()
        }
        other => other.clone(),
    }
}

/// Whether a spreadsheet would run this text, or it only looks like text that has been guarded.
fn needs_guard(text: &str) -> bool {
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    // Servers send exact decimals as text.
    let is_number = text
        .strip_prefix('-')
        .is_some_and(|rest| rest.splitn(2, '.').all(is_digits));
    let bare = text.trim_start_matches('\'');
    let starts_formula =
        bare.starts_with(['\t', '\r']) || bare.trim_start().starts_with(['=', '+', '-', '@']);
    starts_formula && !is_number
}

/// `text` with a `'` before it if a spreadsheet would run it.
pub fn guard(text: Cow<'_, str>) -> Cow<'_, str> {
    if needs_guard(&text) {
        format!("'{text}").into()
    } else {
        text
    }
}

/// Undoes [`guard`].
pub fn unguard(text: &str) -> &str {
    match text.strip_prefix('\'') {
        Some(rest) if needs_guard(text) => rest,
        _ => text,
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn row(member: Json) -> Vec<String> {
        let cells = cells(member.as_object().unwrap());
        let cell = |cell: &Cell| format!("{}={}", cell.column(), text(cell.value));
        cells.iter().map(cell).collect()
    }

    #[test]
    fn objects_are_spread_and_lists_are_json() {
        let member = json!({
            "@context": "/c",
            "@id": "http://h/1",
            "maker": {"@id": "/m/1", "name": "Ida"},
            "size": {"@id": "/.well-known/genid/9", "width": 1.50},
            "parts": [{"@id": "_:b0", "n": 1}],
            "made": {"@value": "2020-01-02", "@type": "xsd:date"},
            "note": null,
        });
        let expected = [
            "@id=http://h/1",
            "maker=/m/1",
            "maker.name=Ida",
            "size.width=1.5",
            r#"parts=[{"n":1}]"#,
            "made=2020-01-02",
            "note=",
        ];
        assert_eq!(row(member), expected);
    }

    #[test]
    fn two_values_never_share_a_column() {
        assert_eq!(
            row(json!({"a": {"b": 1}, "a.b": 2})),
            [r#"a={"b":1}"#, "a.b=2"]
        );
    }

    #[test]
    fn a_column_is_found_through_dotted_keys_and_lists() {
        let member = json!({"http://a.example/b": {"c": 1}, "parts": [{"n": 1}, {"n": 2}]});
        let find = |column| lookup(member.as_object().unwrap(), column).map(Cow::into_owned);
        assert_eq!(find("http://a.example/b.c"), Some(json!(1)));
        assert_eq!(find("parts.n"), Some(json!([1, 2])));
        assert_eq!(find("parts.x"), None);
    }

    #[test]
    fn guarding_can_be_undone() {
        for (plain, guarded) in [
            ("=1+1", "'=1+1"),
            ("'=1+1", "''=1+1"),
            (" @x", "' @x"),
            ("\tx", "'\tx"),
            ("+49 30", "'+49 30"),
            ("-2+3", "'-2+3"),
            ("-2.50", "-2.50"),
            ("'-2", "''-2"),
            ("'tis", "'tis"),
            ("", ""),
        ] {
            assert_eq!(guard(plain.into()), guarded);
            assert_eq!(unguard(guarded), plain);
        }
    }
}
