//! Whether a server's answer holds a value, allowing for the ways in which servers write one anew.

use jiff::Timestamp;
use serde_json::Value as Json;

use super::typed;
use crate::{
    base::{
        iri,
        json::{json_text, one_or_many},
    },
    graph::{Node, Property, Value},
};

/// Objects may enclose each other in a circle. Deeper than this they are taken to be alike.
const MAX_DEPTH: usize = 6;

/// Equal as text, as numbers or as moments.
pub(super) fn same_text(a: &str, b: &str) -> bool {
    let (a, b) = (a.trim(), b.trim());
    if a == b {
        return true;
    } else if let (Ok(a), Ok(b)) = (a.parse::<i128>(), b.parse::<i128>()) {
        return a == b;
    } else if let (Ok(a), Ok(b)) = (a.parse::<f64>(), b.parse::<f64>()) {
        return a == b;
    }
    let (Ok(a), Ok(b)) = (typed::date_time(a), typed::date_time(b)) else { return false };
    match (a.parse::<Timestamp>(), b.parse::<Timestamp>()) {
        (Ok(a), Ok(b)) => a.as_second() == b.as_second(),
        // A time without a zone is given the server's own.
        _ => a.get(..19) == b.get(..19),
    }
}

/// Whether `after` is a later moment than `before`, as the time of the last change is after any write.
pub(super) fn is_later(before: &Value<'_>, after: &Value<'_>) -> bool {
    let moment = |value: &Value<'_>| value.clone().into_literal()?.text().parse::<Timestamp>().ok();
    moment(before).zip(moment(after)).is_some_and(|(before, after)| after > before)
}

/// The property of `node` with the meaning or else the name of `property`.
pub(super) fn counterpart<'a>(node: &'a Node, property: Property<'_>) -> Option<Property<'a>> {
    let mut alike = node.properties().filter(|other| other.is_reverse() == property.is_reverse());
    let by_name = alike.find(|other| other.name() == property.name());
    by_name.or_else(|| node.properties().find(|other| property.iri().is_some_and(|iri| other.data.is(iri))))
}

pub(super) fn values_of(property: Option<Property<'_>>) -> Vec<Value<'_>> {
    property.into_iter().flat_map(|property| property.values()).collect()
}

/// The items of `wanted` that are like none of `found`. Most stay in their place, so that is tried first.
pub(super) fn missing<'w, W>(
    wanted: &'w [W],
    found: &[Value<'_>],
    is_like: impl Fn(&W, &Value<'_>) -> bool,
) -> Vec<&'w W> {
    /// Searching for each of many moved values would take quadratic time, and a few show the difference.
    const ENOUGH: usize = 50;
    let is_missing = |(at, wanted): &(usize, &W)| {
        !found.iter().cycle().skip(*at % found.len().max(1)).take(found.len()).any(|value| is_like(wanted, value))
    };
    if found.is_empty() {
        return wanted.iter().collect();
    }
    wanted.iter().enumerate().filter(is_missing).map(|(_, wanted)| wanted).take(ENOUGH).collect()
}

/// Whether `after` says all that `before` does. Of another resource than `target`, only the IRI counts.
pub(super) fn keeps(before: &Value<'_>, after: &Value<'_>, target: &str) -> bool {
    keeps_within(before, after, target, MAX_DEPTH)
}

fn keeps_within(before: &Value<'_>, after: &Value<'_>, target: &str, depth: usize) -> bool {
    match (before, after) {
        (Value::Literal(before), Value::Literal(after)) => {
            let is_same = before.json() == after.json() || same_text(&before.text(), &after.text());
            is_same
                && (before.language().is_none()
                    || before.language().map(str::to_lowercase) == after.language().map(str::to_lowercase))
        }
        (Value::Literal(text), Value::Node(node)) | (Value::Node(node), Value::Literal(text)) => {
            names(&text.text(), node, target)
        }
        (Value::Node(before), Value::Node(after)) => {
            let is_other = before.name().is_some_and(|name| !names(name, after, target));
            let is_elsewhere =
                before.name().is_some_and(|name| !iri::is_part_of(name, target) || iri::same_resource(name, target));
            let is_kept = |property: Property<'_>| {
                let (was, is) = (values_of(Some(property)), values_of(counterpart(after, property)));
                missing(&was, &is, |was, is| keeps_within(was, is, target, depth - 1) || is_later(was, is)).is_empty()
            };
            !is_other
                && (is_elsewhere
                    || depth == 0
                    || before.properties().filter(|property| !property.is_server_made()).all(is_kept))
        }
    }
}

fn names(link: &str, node: &Node, target: &str) -> bool {
    node.id().is_some_and(|id| iri::same_resource(id, &iri::resolve(target, link))) || node.written() == Some(link)
}

/// Whether `value` says all that `json`, as it was sent, does.
pub(super) fn holds(json: &Json, value: &Value<'_>, target: &str) -> bool {
    match (json, value) {
        (_, Value::Literal(literal)) if literal.json() == json => true,
        (Json::Object(object), _) if let Some(inner) = object.get("@value") => holds(inner, value, target),
        (Json::Object(object), _)
            if let Some(id) = object.get("@id")
                && !holds(id, value, target) =>
        {
            false
        }
        (Json::Object(object), Value::Node(node)) => {
            let is_held = |(key, json): (&String, &Json)| {
                let found =
                    values_of(node.properties().find(|property| property.name() == key || property.iri() == Some(key)));
                let sent: Vec<&Json> = one_or_many(json).iter().filter(|json| !json.is_null()).collect();
                key.starts_with('@')
                    || (sent.is_empty() == found.is_empty()
                        && missing(&sent, &found, |json, value| holds(json, value, target)).is_empty())
            };
            node.properties().len() == 0 && node.name().is_some() || object.iter().all(is_held)
        }
        // A new object may come back as its IRI alone.
        (Json::Object(_), Value::Literal(literal)) => iri::looks_like_link(&literal.text()),
        (Json::Array(_), _) => false,
        (scalar, Value::Node(node)) => names(&json_text(scalar), node, target),
        (scalar, Value::Literal(literal)) => {
            let (sent, found) = (json_text(scalar), literal.text());
            same_text(&sent, &found)
                || (iri::looks_like_link(&sent) && iri::resolve(target, &sent) == iri::resolve(target, &found))
        }
    }
}

/// A value in a few words. An object may hold secrets, so it is not spelled out.
pub(super) fn in_words(value: &Value<'_>, target: &str) -> String {
    match value {
        Value::Literal(literal) => json_in_words(literal.json()),
        Value::Node(node) => node.name().map_or("an object".into(), |name| iri::shorten(name, target).into_owned()),
    }
}

pub(super) fn json_in_words(json: &Json) -> String {
    match json.get("@value").unwrap_or(json) {
        Json::Object(_) => "an object".to_owned(),
        Json::Array(_) => "a list".to_owned(),
        scalar => scalar.to_string(),
    }
}
