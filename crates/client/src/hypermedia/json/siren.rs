//! Siren: an entity with properties, links, sub-entities and actions.

use serde_json::{Map, Value as Json};

use super::parts::{Entries, Parts, WrittenForm, WrittenLink, entries, items, parse, text_at};
use crate::{
    base::{hash::distinct, json::one_or_many},
    graph::Node,
};

const KEYS: [&str; 7] = [
    "class",
    "title",
    "rel",
    "properties",
    "entities",
    "links",
    "actions",
];

/// Each relation of a sub-entity lists it again, so their number needs a bound.
const MAX_RELATIONS: usize = 8;

/// Whether an object is Siren although nothing says so: it has a control in Siren's shape, and
/// either no other keys or its data under `properties`.
pub(super) fn is_evident(object: &Entries<'_>) -> bool {
    let first_of = |key: &str| entries(items(object.get(key)?)?.first()?);
    let has_rels = |inner: Entries<'_>| inner.get("rel").is_some_and(|rel| rel.starts_with('['));
    let is_action = |inner: Entries<'_>| inner.contains_key("name") && inner.contains_key("href");
    let has_properties = object
        .get("properties")
        .is_some_and(|text| text.starts_with('{'));
    (has_properties || object.keys().all(|key| KEYS.contains(&key.as_str())))
        && (first_of("links").is_some_and(has_rels)
            || first_of("entities").is_some_and(has_rels)
            || first_of("actions").is_some_and(is_action))
}

/// `properties`, if `member` was read as an entity from `written`. In any other format that key is one of its values.
pub(crate) fn data_key(member: &Node, written: &Map<String, Json>) -> Option<&'static str> {
    let data = written.get("properties")?.as_object()?;
    let names = || member.properties().map(|property| property.name());
    let is_unwrapped = names().take(data.len()).eq(data.keys())
        && names().skip(data.len()).all(|name| name != "properties");
    is_unwrapped.then_some("properties")
}

pub(super) fn take_apart(object: Entries<'_>) -> Parts<'_> {
    let mut parts = Parts::default();
    for (key, text) in object {
        let is_understood = match key.as_str() {
            _ if text == "null" && KEYS.contains(&key.as_str()) => true,
            // These tell of a sub-entity to its parent.
            "rel" | "type" => true,
            "class" => {
                parts.classes = words(&parse(text));
                true
            }
            "title" => {
                parts.title = parse(text).as_str().map(str::to_owned);
                parts.title.is_some()
            }
            "href" => add_own_link(&mut parts, &parse(text)),
            "properties" => match entries(text) {
                Some(state) => {
                    parts.state = state;
                    true
                }
                // PHP writes an empty object as `[]`.
                None => items(text).is_some_and(|items| items.is_empty()),
            },
            "entities" => add_each(&mut parts, text, add_entity),
            "links" => add_each(&mut parts, text, add_link),
            "actions" => add_each(&mut parts, text, add_action),
            _ => false,
        };
        if !is_understood {
            parts.strays.insert(key, text);
        }
    }
    parts
}

/// Says whether `text` is a list.
fn add_each<'a>(parts: &mut Parts<'a>, text: &'a str, add: fn(&mut Parts<'a>, &'a str)) -> bool {
    let Some(items) = items(text) else {
        return false;
    };
    for item in items {
        add(parts, item);
    }
    true
}

/// Siren asks for an array of strings, and servers also write one string.
fn words(json: &Json) -> Vec<String> {
    let strings = one_or_many(json).iter().filter_map(Json::as_str);
    strings.map(str::to_owned).collect()
}

/// The relations of a link or a sub-entity. One without any must still be shown.
fn relations(rel: &Json) -> Vec<String> {
    let mut relations = distinct(words(rel));
    relations.truncate(MAX_RELATIONS);
    if relations.is_empty() {
        relations.push("related".to_owned());
    }
    relations
}

/// A sub-entity with an `href` is the resource at that URL.
fn add_own_link(parts: &mut Parts<'_>, href: &Json) -> bool {
    let Some(href) = href.as_str() else {
        return false;
    };
    let link = WrittenLink {
        rel: "self".to_owned(),
        href: href.trim().to_owned(),
        ..WrittenLink::default()
    };
    parts.links.insert(0, link);
    true
}

fn add_entity<'a>(parts: &mut Parts<'a>, text: &'a str) {
    let rel = entries(text).and_then(|entity| Some(parse(entity.get("rel")?)));
    for rel in relations(&rel.unwrap_or_default()) {
        let embedded = parts.embedded.entry(rel).or_default();
        embedded.is_list = !embedded.resources.is_empty();
        embedded.resources.push(text);
    }
}

fn add_link(parts: &mut Parts<'_>, text: &str) {
    let link = parse(text);
    for rel in relations(&link["rel"]) {
        match link["href"].as_str() {
            Some(href) => parts.links.push(WrittenLink {
                rel,
                href: href.trim().to_owned(),
                title: text_at(&link, "title"),
                ..WrittenLink::default()
            }),
            None => parts.faults.push(format!("{rel} (it has no href)")),
        }
    }
}

fn add_action(parts: &mut Parts<'_>, text: &str) {
    let action = parse(text);
    let title = text_at(&action, "title");
    let name = text_at(&action, "name").or_else(|| title.clone());
    let name = name.unwrap_or_else(|| "action".to_owned());
    let Some(href) = action["href"].as_str() else {
        return parts.faults.push(format!("{name} (it has no href)"));
    };
    let media_type = text_at(&action, "type").filter(|written| written.contains('/'));
    parts.forms.push(WrittenForm {
        is_default: name == "default",
        name,
        title,
        method: text_at(&action, "method"),
        target: Some(href.to_owned()),
        media_type: media_type.unwrap_or_else(|| "application/x-www-form-urlencoded".to_owned()),
        fields: action["fields"].as_array().cloned().unwrap_or_default(),
    });
}
