//! Whether a server's answer holds a value, allowing for the ways in which servers write one anew.

use jiff::Timestamp;
use serde_json::Value as Json;

use super::typed;
use crate::{
    base::{
        iri,
        json::{json_text, one_or_many},
    },
    graph::{Container, Literal, Node, Property, Shape, Value},
    model::Kind,
};

/// Objects may enclose each other in a circle. Deeper than this they are taken to be alike.
const MAX_DEPTH: usize = 6;

/// Equal as text, as numbers or as moments.
pub(super) fn same_text(a: &str, b: &str) -> bool {
    let (a, b) = (a.trim(), b.trim());
    if a == b {
        return true;
    } else if is_code(a) || is_code(b) {
        return false;
    } else if let (Ok(a), Ok(b)) = (a.parse::<i128>(), b.parse::<i128>()) {
        return a == b;
    } else if let (Ok(a), Ok(b)) = (a.parse::<f64>(), b.parse::<f64>()) {
        return a == b;
    }
    let (Ok(a), Ok(b)) = (typed::date_time(a), typed::date_time(b)) else {
        return false;
    };
    match (a.parse::<Timestamp>(), b.parse::<Timestamp>()) {
        (Ok(a), Ok(b)) => a.as_second() == b.as_second(),
        // A time without a zone is given the server's own.
        _ => a.get(..19) == b.get(..19),
    }
}

/// Whether `after` has lost digits or the zone of `before`. Both are the server's own writing, so it had them.
fn is_blurred(before: &str, after: &str) -> bool {
    let digits = |number: &str| {
        let mantissa = number.split(['e', 'E']).next().unwrap_or_default();
        let digits: String = mantissa.chars().filter(char::is_ascii_digit).collect();
        digits.trim_matches('0').len()
    };
    if before.trim().parse::<f64>().is_ok() {
        return digits(after) < digits(before);
    }
    let moment = |text: &str| typed::date_time(text).ok()?.parse::<Timestamp>().ok();
    moment(before).is_some_and(|before| moment(after) != Some(before))
}

/// Whether a value is of a type that its text does not show, such as a unit.
pub(super) fn has_own_datatype(literal: &Literal) -> bool {
    literal.explicit
        && literal
            .datatype()
            .is_some_and(|datatype| Kind::of_datatype(datatype).is_none())
}

/// Digits that would not survive as a number, such as a postcode or a telephone number.
fn is_code(text: &str) -> bool {
    let has_prefix = text.len() > 1 && text.starts_with(['0', '+']);
    has_prefix && text.bytes().skip(1).all(|digit| digit.is_ascii_digit())
}

/// Whether `property` holds the time of the last change, and `after` is that of a later one.
pub(super) fn is_later(property: Property<'_>, before: &Value<'_>, after: &Value<'_>) -> bool {
    let name = property.name().to_lowercase();
    let is_stamp = [
        "modif", "updat", "chang", "edit", "last", "stamp", "mtime", "revis",
    ]
    .iter()
    .any(|word| name.contains(word));
    let moment = |value: &Value<'_>| {
        value
            .clone()
            .into_literal()?
            .text()
            .parse::<Timestamp>()
            .ok()
    };
    is_stamp
        && moment(before)
            .zip(moment(after))
            .is_some_and(|(before, after)| after > before)
}

/// What counts of the values of a property, besides which they are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Arrangement {
    /// Nothing: saying a value twice is saying it once.
    Set,
    /// How often each is there.
    Counted,
    Ordered,
}

impl Arrangement {
    pub(super) fn of(property: Option<Property<'_>>) -> Arrangement {
        let Some(property) = property else {
            return Arrangement::Set;
        };
        let is_object =
            |value: Value<'_>| value.into_node().is_some_and(|node| node.name().is_none());
        if property.data.key.container == Container::List || property.data.shape == Shape::List {
            Arrangement::Ordered
        } else if property.iri().is_none() || property.values().all(is_object) {
            Arrangement::Counted
        } else {
            Arrangement::Set
        }
    }
}

/// The property of `node` with the meaning or else the name of `property`.
pub(super) fn counterpart<'a>(node: &'a Node, property: Property<'_>) -> Option<Property<'a>> {
    let mut alike = node
        .properties()
        .filter(|other| other.is_reverse() == property.is_reverse());
    let by_name = alike.find(|other| other.name() == property.name());
    by_name.or_else(|| {
        node.properties()
            .find(|other| property.iri().is_some_and(|iri| other.data.is(iri)))
    })
}

pub(super) fn values_of(property: Option<Property<'_>>) -> Vec<Value<'_>> {
    property
        .into_iter()
        .flat_map(|property| property.values())
        .collect()
}

/// The items of `wanted` that are like none of `found`. Most stay in their place, so that is tried first.
pub(super) fn missing<'w, W>(
    wanted: &'w [W],
    found: &[Value<'_>],
    arrangement: Arrangement,
    is_like: impl Fn(&W, &Value<'_>) -> bool,
) -> Vec<&'w W> {
    /// Searching for each of many moved values would take quadratic time, and a few show the difference.
    const ENOUGH: usize = 50;
    if found.is_empty() {
        return wanted.iter().collect();
    }
    let mut is_taken = vec![false; found.len()];
    let mut next = 0;
    let is_missing = |wanted: &&W| {
        let earlier = if arrangement == Arrangement::Ordered {
            0..0
        } else {
            0..next
        };
        let Some(at) = (next..found.len())
            .chain(earlier)
            .find(|at| !is_taken[*at] && is_like(wanted, &found[*at]))
        else {
            return true;
        };
        is_taken[at] = arrangement != Arrangement::Set;
        next = at + 1;
        false
    };
    wanted.iter().filter(is_missing).take(ENOUGH).collect()
}

/// Whether `after` says all that `before` does. Of another resource than `target`, only the IRI counts.
///
/// The `edited` objects are compared where they were edited, whatever else leads to them.
pub(super) fn keeps(before: &Value<'_>, after: &Value<'_>, target: &str, edited: &[Node]) -> bool {
    keeps_within(before, after, target, edited, MAX_DEPTH)
}

fn keeps_within(
    before: &Value<'_>,
    after: &Value<'_>,
    target: &str,
    edited: &[Node],
    depth: usize,
) -> bool {
    match (before, after) {
        (Value::Literal(before), Value::Literal(after)) => {
            let (was, is) = (before.text(), after.text());
            let is_same =
                before.json() == after.json() || (same_text(&was, &is) && !is_blurred(&was, &is));
            is_same
                && (!has_own_datatype(before) || before.datatype() == after.datatype())
                && (before.language().is_none()
                    || before.language().map(str::to_lowercase)
                        == after.language().map(str::to_lowercase))
        }
        (Value::Literal(text), Value::Node(node)) | (Value::Node(node), Value::Literal(text)) => {
            names(&text.text(), node, target)
        }
        (Value::Node(before), Value::Node(after)) => {
            let is_other = before
                .name()
                .is_some_and(|name| !names(name, after, target));
            let is_elsewhere = before.name().is_some_and(|name| {
                !iri::is_part_of(name, target) || iri::same_resource(name, target)
            });
            let is_kept = |property: Property<'_>| {
                let (was, is) = (
                    values_of(Some(property)),
                    values_of(counterpart(after, property)),
                );
                let is_like = |was: &Value<'_>, is: &Value<'_>| {
                    keeps_within(was, is, target, edited, depth - 1) || is_later(property, was, is)
                };
                missing(&was, &is, Arrangement::of(Some(property)), is_like).is_empty()
            };
            !is_other
                && (is_elsewhere
                    || depth == 0
                    || edited.contains(before)
                    || before
                        .properties()
                        .filter(|property| !property.is_server_made())
                        .all(is_kept))
        }
    }
}

fn names(link: &str, node: &Node, target: &str) -> bool {
    node.id()
        .is_some_and(|id| iri::same_resource(id, &iri::resolve(target, link)))
        || node.written() == Some(link)
}

/// Whether `value` says all that `json`, as it was sent, does.
pub(super) fn holds(json: &Json, value: &Value<'_>, target: &str) -> bool {
    match (json, value) {
        (_, Value::Literal(literal)) if literal.json() == json => true,
        (Json::Object(object), _) if let Some(inner) = object.get("@value") => {
            has_language(value, object.get("@language").and_then(Json::as_str))
                && holds(inner, value, target)
        }

        (Json::Object(object), _)
            if let Some(id) = object.get("@id")
                && !holds(id, value, target) =>
        {
            false
        }
        (Json::Object(object), Value::Node(node)) => {
            let is_held = |(key, json): (&String, &Json)| {
                if let Some(keyword) = node.naming().and_then(|naming| naming.keyword(key)) {
                    return keyword != "@id" || holds(json, value, target);
                }
                let property = node
                    .properties()
                    .find(|property| property.name() == key || property.iri() == Some(key));
                let (sent, found) = (items_of(json), values_of(property));
                // A map, nested arrays and a JSON literal do not have one value for each item that was sent.
                let is_as_sent = property.and_then(|property| property.data.source.as_deref())
                    == Some(json)
                    || matches!(&found[..], [Value::Literal(whole)] if whole.json() == json);
                key.starts_with('@')
                    || is_as_sent
                    || (sent.is_empty() == found.is_empty()
                        && missing(&sent, &found, Arrangement::Set, |json, value| {
                            holds(json, value, target)
                        })
                        .is_empty())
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
                || (iri::looks_like_link(&sent)
                    && iri::resolve(target, &sent) == iri::resolve(target, &found))
        }
    }
}

/// Whether `value` is in the language that was asked for. A server that keeps no languages is not blamed.
pub(super) fn has_language(value: &Value<'_>, wanted: Option<&str>) -> bool {
    let found = value
        .clone()
        .into_literal()
        .and_then(|literal| literal.language());
    wanted
        .zip(found)
        .is_none_or(|(wanted, found)| wanted.eq_ignore_ascii_case(found))
}

/// The values that JSON under a key stands for.
pub(super) fn items_of(json: &Json) -> Vec<&Json> {
    let items = json.get("@list").or(json.get("@set")).unwrap_or(json);
    one_or_many(items)
        .iter()
        .filter(|item| !item.is_null())
        .collect()
}

/// A value in a few words. An object may hold secrets, so it is not spelled out.
pub(super) fn in_words(value: &Value<'_>, target: &str) -> String {
    match value {
        Value::Literal(literal) => match literal.datatype() {
            Some(datatype) if has_own_datatype(literal) => {
                format!(
                    "{} ({})",
                    json_in_words(literal.json()),
                    iri::local_name(datatype)
                )
            }
            _ => json_in_words(literal.json()),
        },
        Value::Node(node) => node.name().map_or("an object".into(), |name| {
            iri::shorten(name, target).into_owned()
        }),
    }
}

pub(super) fn json_in_words(json: &Json) -> String {
    match json.get("@value").unwrap_or(json) {
        Json::Object(_) => "an object".to_owned(),
        Json::Array(_) => "a list".to_owned(),
        scalar => scalar.to_string(),
    }
}
