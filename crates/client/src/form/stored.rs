//! Fills slots with what a resource holds, or else with defaults, and finds what no slot holds.

use std::sync::Arc;

use serde_json::Value as Json;

use super::{
    describe::{FieldBuilder, stored_property},
    field::{Field, Nesting},
    values::{Group, Identity, Item, Slot, TextValue},
};
use crate::{
    base::{iri, json::json_text},
    graph::{Container, Literal, Node, Property, Shape, Value},
    model::{Kind, Schema},
};

/// How many nested objects are taken from a resource, how many are opened for their defaults, and how deep.
const STORED_OBJECTS: usize = 20_000;
const DEFAULT_OBJECTS: usize = 2000;
const DEFAULT_DEPTH: usize = 4;
pub(super) const MAX_DEPTH: usize = 100;

/// What keeps the building of nested groups finite.
#[derive(Default)]
pub(super) struct RecursionGuard {
    pub classes: Vec<String>,
    pub nodes: Vec<Node>,
    pub groups: usize,
}

impl RecursionGuard {
    fn admits(&self, node: &Node) -> bool {
        self.groups <= STORED_OBJECTS && self.nodes.len() <= MAX_DEPTH && !self.nodes.contains(node)
    }

    /// Whether `name` is a fragment of the resource, whose data lives nowhere else.
    fn is_part(&self, name: &str) -> bool {
        let resource = self.nodes.first().and_then(Node::name);
        resource.is_some_and(|resource| iri::without_fragment(resource) == iri::without_fragment(name))
    }
}

fn node_item(builder: &Arc<FieldBuilder>, field: &Field, node: &Node, guard: &mut RecursionGuard) -> Option<Item> {
    let name = node.name().filter(|_| field.nesting.is_none() || !builder.quirks().embeds_whole);
    let reference = name.map(|name| {
        let is_same = |written: &&str| iri::resolve(&builder.url, written) == name;
        node.written().filter(|written| written.starts_with('/')).filter(is_same).unwrap_or(name).to_owned()
    });
    let is_part = name.is_some_and(|name| guard.is_part(name));
    let is_object = name.is_none() || (node.properties().len() > 0 && (is_part || field.kind == Kind::Object));
    if !is_object || !guard.admits(node) {
        return reference.map(|iri| Item::Value(TextValue::stored(field, Literal::new(iri.into()), true)));
    }
    let mut nesting = field.nesting.clone().unwrap_or_else(|| Nesting::free(builder));
    // The object may be of a subclass, or of another of the classes that the field allows.
    if !nesting.class.iri().is_some_and(|class| node.is_a(class)) && !builder.quirks().misnames_classes {
        let mut own = node.types().map(|class| builder.description.class(class));
        nesting.class = own.find(|class| !class.properties().is_empty()).unwrap_or(nesting.class);
    }
    let identity = reference.map(if is_part { Identity::Part } else { Identity::Resource });
    Some(Item::Object(Group { identity, ..Group::nested(&nesting, Some(node), guard) }))
}

impl Slot {
    pub(super) fn fill(&mut self, builder: &Arc<FieldBuilder>, property: Property<'_>, guard: &mut RecursionGuard) {
        let field = &self.field;
        let shape = property.data.shape;
        self.stored = Some(if property.is_list() || shape == Shape::List { shape } else { Shape::Bare });
        if let Some(source) = property.data.source.as_deref().filter(|_| field.container != Container::Language) {
            self.stored = Some(Shape::Bare);
            self.items = vec![Item::Value(TextValue {
                exact: true,
                ..TextValue::stored(field, Literal::new(source.clone()), false)
            })];
            return;
        }
        let item = |value: Value<'_>| match value {
            Value::Literal(literal) => Some(Item::Value(TextValue::stored(field, literal.clone(), false))),
            Value::Node(node) => node_item(builder, field, &node, guard),
        };
        self.items = property.values().filter_map(item).collect();
    }

    pub(super) fn prefill(&mut self, guard: &mut RecursionGuard) {
        let field = &self.field;
        if !field.defaults.is_empty() {
            let exact = field.kind == Kind::Json;
            let entry = |default: &Json| TextValue {
                exact,
                ..TextValue::typed(&if exact { default.to_string().into() } else { json_text(default) })
            };
            self.items = field.defaults.iter().map(entry).map(Item::Value).collect();
        } else if let Some(nesting) = &field.nesting
            && guard.groups <= DEFAULT_OBJECTS
            && guard.classes.len() < DEFAULT_DEPTH
            && !field.class().is_some_and(|class| guard.classes.iter().any(|outer| outer == class))
        {
            // An optional object is opened only if its defaults alone make it valid.
            let stands_alone = |group: &Group| {
                group.slots.iter().any(Slot::is_filled)
                    && group.slots.iter().all(|slot| !slot.field.required || slot.is_filled())
            };
            let group = Group::nested(nesting, None, guard);
            if field.required || stands_alone(&group) {
                self.items = vec![Item::Object(group)];
            }
        }
    }
}

/// The keys of `node` that no slot carries and that are not known to be read-only.
pub(super) fn uncarried(node: &Node, slots: &[Slot], class: &Schema) -> Vec<String> {
    let is_lost = |property: &Property<'_>| {
        let slot = slots.iter().find(|slot| {
            stored_property(node, &slot.field.name, slot.field.iri())
                .is_some_and(|held| std::ptr::eq(held.data, property.data))
        });
        let is_carried =
            slot.is_some_and(|slot| slot.field.kind == Kind::Json || slot.filled().count() >= property.values().len());
        let is_read_only = class.property(property.name(), property.iri()).is_some_and(|known| known.is_read_only);
        let repeats_iri = || {
            property
                .values()
                .filter_map(Value::into_literal)
                .any(|id| node.id().map(iri::local_name) == Some(&id.text()))
        };
        !(is_carried
            || is_read_only
            || property.is_control()
            || property.is_reverse()
            || property.values().len() == 0
            || (property.name() == "id" && repeats_iri()))
    };
    node.properties().filter(is_lost).map(|property| property.name().to_owned()).collect()
}
