//! A resource's values in a form that can be compared across two answers.
//!
//! Nodes are equal only within one document, and a server may name an anonymous object anew in each
//! answer. So a node becomes plain JSON, in which such names do not appear.

use std::collections::HashSet;

use serde_json::{Map, Value as Json, json};

use crate::{
    graph::{Node, Property, Value},
    model::{Operation, ValueChange},
    page::Page,
};

pub(super) type Values = Map<String, Json>;

/// The key of a resource's types, which are told only when they change.
pub(super) const TYPES: &str = "@type";

/// A chain of anonymous nodes can be longer than any document is deep.
const MAX_DEPTH: usize = 32;

/// The data of a page's resource or of one of its members, and what is retracted of its operations.
pub(super) fn values_of(page: &Page, node: &Node) -> Values {
    let mut values = Values::new();
    for property in node.properties() {
        if page.is_data(node, property) {
            let mut walk = Walk {
                page,
                seen: HashSet::from([node.clone()]),
            };
            values.insert(property.name().to_owned(), walk.property(property, 0));
        }
    }
    let mut types: Vec<&str> = node.types().collect();
    types.sort_unstable();
    if !types.is_empty() {
        values.insert(TYPES.to_owned(), types.into());
    }
    let retracted = if page.root() == Some(node) {
        retractions(page.operations())
    } else {
        retractions(&page.member_operations(node))
    };
    if !retracted.is_empty() {
        values.insert(ValueChange::RETRACTED.to_owned(), retracted.into());
    }
    values
}

fn retractions(operations: &[Operation]) -> Vec<String> {
    let describe = |operation: &Operation| {
        let retraction = operation.retraction()?;
        let name = operation.label().unwrap_or(operation.method());
        // One without a URL was held back by this client, not by the server.
        retraction
            .can_be_overridden()
            .then(|| format!("{name}: {}", retraction.text()))
    };
    operations.iter().filter_map(describe).collect()
}

/// One property's values. Each node is spelled out once, so a cycle ends.
struct Walk<'a> {
    page: &'a Page,
    seen: HashSet<Node>,
}

impl Walk<'_> {
    fn property(&mut self, property: Property<'_>, depth: usize) -> Json {
        let mut values = property.values().map(|value| self.value(value, depth));
        if property.is_list() {
            values.collect()
        } else {
            values.next().unwrap_or_default()
        }
    }

    fn value(&mut self, value: Value<'_>, depth: usize) -> Json {
        let node = match value {
            Value::Literal(literal) => {
                return match literal.language() {
                    Some(tag) => json!({"@value": literal.json(), "@language": tag}),
                    None => literal.json().clone(),
                };
            }
            Value::Node(node) => node,
        };
        // In a flattened document, going on through named nodes would reach all the others.
        let deepest = if node.name().is_some() { 1 } else { MAX_DEPTH };
        let mut object = Values::new();
        if depth <= deepest && self.seen.insert(node.clone()) {
            for property in node.properties() {
                if self.page.is_data(&node, property) {
                    let value = self.property(property, depth + 1);
                    object.insert(property.name().to_owned(), value);
                }
            }
        }
        match node.name() {
            Some(name) if object.is_empty() => return name.into(),
            Some(name) => _ = object.shift_insert(0, "@id".to_owned(), name.into()),
            None => {}
        }
        object.into()
    }
}

/// The values that differ, in the server's order. A missing value and `null` are the same.
pub(super) fn differences(before: &Values, after: &Values) -> Vec<ValueChange> {
    let mut changes = Vec::new();
    add_differences(before, after, &[], &mut changes);
    changes
}

fn add_differences(
    before: &Values,
    after: &Values,
    outer_keys: &[String],
    changes: &mut Vec<ValueChange>,
) {
    let dropped = before.keys().filter(|key| !after.contains_key(*key));
    for key in after.keys().chain(dropped) {
        let [old, new] = [before, after].map(|values| values.get(key).unwrap_or(&Json::Null));
        if old == new {
            continue;
        }
        let keys = [outer_keys, std::slice::from_ref(key)].concat();
        match (old, new) {
            (Json::Object(old), Json::Object(new))
                if old.get("@id") == new.get("@id") && !new.contains_key("@value") =>
            {
                add_differences(old, new, &keys, changes);
            }
            _ => changes.push(ValueChange {
                keys,
                before: old.clone(),
                after: new.clone(),
            }),
        }
    }
}
