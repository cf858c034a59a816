//! Whether a value that a write has left just as it was is the value that was sent.
//!
//! [`likeness`](super::likeness) forgives a server for writing a value anew. Where nothing was written,
//! there is nothing to forgive, and what it would let pass is an edit that was ignored.

use jiff::Timestamp;
use serde_json::Value as Json;

use super::likeness::{counterpart, holds, items_of, values_of};
use crate::graph::{Node, Property, Value};

/// Objects may enclose each other in a circle. Deeper than this they are taken to be the same.
const MAX_DEPTH: usize = 6;

/// Whether the values are the same ones, written alike and in the same order.
pub(super) fn are_identical(before: &[Value<'_>], after: &[Value<'_>]) -> bool {
    are_identical_within(before, after, MAX_DEPTH)
}

fn are_identical_within(before: &[Value<'_>], after: &[Value<'_>], depth: usize) -> bool {
    let has_same_data = |before: &Node, after: &Node| {
        let is_kept = |property: Property<'_>| {
            let (was, is) = (
                values_of(Some(property)),
                values_of(counterpart(after, property)),
            );
            are_identical_within(&was, &is, depth - 1)
        };
        depth == 0
            || (before.properties().len() == after.properties().len()
                && before.properties().all(is_kept))
    };
    let is_identical = |pair: (&Value<'_>, &Value<'_>)| match pair {
        (Value::Literal(before), Value::Literal(after)) => before == after,
        (Value::Node(before), Value::Node(after)) => {
            before.name() == after.name() && has_same_data(before, after)
        }
        _ => false,
    };
    before.len() == after.len() && before.iter().zip(after).all(is_identical)
}

#[derive(Clone, Copy)]
pub(super) struct Sameness<'a> {
    pub target: &'a str,
    /// The field holds text, so `1.10` is not `1.1`.
    pub is_text: bool,
    /// An object that was sent names only the keys that change.
    pub is_merged: bool,
}

impl Sameness<'_> {
    /// Whether `json`, sent for a key, is all that `property` has.
    pub(super) fn of_property(self, json: &Json, property: Property<'_>) -> bool {
        if let Some(source) = property.data.source.as_deref() {
            return source == json || (self.is_merged && json.is_object());
        }
        let (items, values) = (items_of(json), values_of(Some(property)));
        let inside = Sameness {
            is_merged: self.is_merged && !json.is_array(),
            ..self
        };
        matches!(&values[..], [Value::Literal(whole)] if whole.json() == json)
            || (items.len() == values.len()
                && items
                    .iter()
                    .zip(&values)
                    .all(|(item, value)| inside.of_value(item, value)))
    }

    pub(super) fn of_value(self, json: &Json, value: &Value<'_>) -> bool {
        match (json.get("@value").unwrap_or(json), value) {
            (Json::String(sent), Value::Literal(literal))
                if let Json::String(found) = literal.json() =>
            {
                let has_zone = |text: &str| text.parse::<Timestamp>().is_ok();
                let is_number = sent.trim().parse::<f64>().is_ok();
                sent == found
                    || (sent.trim() != found.trim()
                        && !(is_number && self.is_text)
                        && (has_zone(found) || !has_zone(sent))
                        && holds(json, value, self.target))
            }
            (Json::Object(object), Value::Node(node)) => {
                let inside = Sameness {
                    is_text: true,
                    ..self
                };
                let sent_for = |property: Property<'_>| {
                    object
                        .get(property.name())
                        .or_else(|| object.get(property.iri()?))
                };
                let is_as_sent = |property: Property<'_>| match sent_for(property) {
                    Some(sent) => inside.of_property(sent, property),
                    None => {
                        self.is_merged || property.values().len() == 0 || property.is_server_made()
                    }
                };
                let has_data = object.keys().any(|key| !key.starts_with('@'));
                let is_new_for_a_link =
                    node.properties().len() == 0 && has_data && !object.contains_key("@id");
                holds(json, value, self.target)
                    && !is_new_for_a_link
                    && (!has_data && object.contains_key("@id")
                        || node.properties().all(is_as_sent))
            }
            (Json::Object(_), Value::Literal(literal)) if !literal.json().is_object() => json
                .get("@id")
                .is_some_and(|id| holds(id, value, self.target)),
            _ => holds(json, value, self.target),
        }
    }
}
