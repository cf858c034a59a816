//! Which stored value a row came from, in a form that a draft can keep.
//!
//! What a row shows does not tell: two rows may look alike and differ in a read-only `id`, a datatype or a
//! key that no field has. Nor does its position, since the server may have changed the list meanwhile.

use sha2::{Digest, Sha256};

use super::values::{Group, Item};
use crate::{
    base::secret::is_secret_name,
    graph::{Literal, Node, Property, Value},
};

/// Objects may enclose each other in a circle, and a few levels tell them apart.
const DEPTH: usize = 3;

/// A digest of the stored value that `item` came from. `None` for a new item.
pub(super) fn origin_of(item: &Item) -> Option<String> {
    let node = match item {
        Item::Object(group) => group.node.as_ref()?,
        Item::Value(entry) => {
            let original = entry.original.as_ref()?;
            let Some(node) = &original.node else {
                return Some(digest(|hash| add_literal(hash, &original.literal)));
            };
            node
        }
    };
    // What has a name or a key stays the same thing, whatever it holds by now.
    Some(match (node.name(), key_of(node)) {
        (Some(name), _) => digest(|hash| add_text(hash, name)),
        (None, Some(key)) => digest(|hash| add_literal(hash, key)),
        (None, None) => state_of(node),
    })
}

/// The value by which a database knows a row.
fn key_of(node: &Node) -> Option<&Literal> {
    let is_key = |name: &str| {
        ["id", "_id", "uuid"]
            .iter()
            .any(|key| name.eq_ignore_ascii_case(key))
    };
    let key = node.properties().find(|property| is_key(property.name()))?;
    let literal = key.value(0)?.into_literal()?;
    (literal.json().is_string() || literal.json().is_number()).then_some(literal)
}

pub(super) fn has_key(node: &Node) -> bool {
    node.name().is_none() && key_of(node).is_some()
}

/// A digest of what a stored object holds beside its fields, less its secrets. `None` if that is nothing.
pub(super) fn unshown_of(group: &Group) -> Option<String> {
    let properties = group.node.as_ref()?.properties().enumerate();
    let mut unshown = properties
        .filter(|(at, property)| {
            !group.slots.iter().any(|slot| slot.holds(*at)) && !is_secret_name(property.name())
        })
        .peekable();
    unshown.peek()?;
    Some(digest(|hash| {
        unshown.for_each(|(_, property)| add_property(hash, property, DEPTH))
    }))
}

/// A digest of all that a node holds, less its secrets.
pub(super) fn state_of(node: &Node) -> String {
    digest(|hash| add_node(hash, node, DEPTH))
}

fn digest(fill: impl FnOnce(&mut Sha256)) -> String {
    let mut hash = Sha256::new();
    fill(&mut hash);
    hash.finalize()[..8]
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

fn add_text(hash: &mut Sha256, text: &str) {
    hash.update(text);
    hash.update([0]);
}

fn add_literal(hash: &mut Sha256, literal: &Literal) {
    // JSON may hold a secret, which could be guessed from its digest.
    if !literal.json().is_object() && !literal.json().is_array() {
        add_text(hash, &literal.text());
    }
    add_text(
        hash,
        literal
            .datatype()
            .or(literal.language())
            .unwrap_or_default(),
    );
}

fn add_node(hash: &mut Sha256, node: &Node, depth: usize) {
    add_text(hash, node.name().unwrap_or_default());
    if depth == 0 {
        return;
    }
    for class in node.types() {
        add_text(hash, class);
    }
    for property in node
        .properties()
        .filter(|property| !is_secret_name(property.name()))
    {
        add_property(hash, property, depth);
    }
}

fn add_property(hash: &mut Sha256, property: Property<'_>, depth: usize) {
    add_text(hash, property.name());
    for value in property.values() {
        match value {
            Value::Literal(literal) => add_literal(hash, literal),
            Value::Node(inner) => add_node(hash, &inner, depth - 1),
        }
    }
}
