//! Fills slots with what a resource holds, or else with defaults, and finds what no slot holds.

use std::sync::Arc;

use serde_json::Value as Json;

use super::{
    describe::{Describer, stored},
    field::{Field, Kind, Nesting},
    values::{Entry, Group, Identity, Item, Slot},
};
use crate::{
    base::iri,
    document::{Literal, Node, Property, Shape, Value, json_text},
    hydra::Supported,
    jsonld::Container,
};

/// How many nested objects are taken from a resource, how many are opened for their defaults, and how deep.
const STORED_OBJECTS: usize = 20_000;
const DEFAULT_OBJECTS: usize = 2000;
const DEFAULT_DEPTH: usize = 4;
pub(super) const MAX_DEPTH: usize = 100;

/// What keeps the building of nested groups finite.
#[derive(Default)]
pub(super) struct Trail {
    pub classes: Vec<String>,
    pub nodes: Vec<Node>,
    pub groups: usize,
}

impl Trail {
    fn admits(&self, node: &Node) -> bool {
        self.groups <= STORED_OBJECTS && self.nodes.len() <= MAX_DEPTH && !self.nodes.contains(node)
    }

    /// Whether `name` is a fragment of the resource, whose data lives nowhere else.
    fn is_part(&self, name: &str) -> bool {
        let resource = self.nodes.first().and_then(Node::name);
        resource.is_some_and(|resource| iri::without_fragment(resource) == iri::without_fragment(name))
    }
}

fn node_item(describer: &Arc<Describer>, field: &Field, node: &Node, trail: &mut Trail) -> Option<Item> {
    let name = node.name().filter(|_| field.nesting.is_none() || !describer.api.habits().embeds_whole);
    let reference = name.map(|name| {
        let is_same = |written: &&str| iri::resolve(&describer.url, written) == name;
        node.written().filter(|written| written.starts_with('/')).filter(is_same).unwrap_or(name).to_owned()
    });
    let is_part = name.is_some_and(|name| trail.is_part(name));
    let is_object = name.is_none() || (node.properties().len() > 0 && (is_part || field.kind == Kind::Object));
    if !is_object || !trail.admits(node) {
        return reference.map(|iri| Item::Value(Entry::stored(field, Literal::new(iri.into()), true)));
    }
    let mut nesting = field.nesting.clone().unwrap_or_else(|| Nesting::free(describer));
    // The object may be of a subclass, or of another of the classes that the field allows.
    if !nesting.class.iri().is_some_and(|class| node.is_a(class)) && !describer.api.habits().misnames_classes {
        let mut own = node.types().map(|class| describer.api.lookup(class));
        nesting.class = own.find(|class| !describer.supported(class).is_empty()).unwrap_or(nesting.class);
    }
    let identity = reference.map(if is_part { Identity::Part } else { Identity::Resource });
    Some(Item::Object(Group { identity, ..Group::nested(&nesting, Some(node), trail) }))
}

impl Slot {
    pub(super) fn fill(&mut self, describer: &Arc<Describer>, property: Property<'_>, trail: &mut Trail) {
        let field = &self.field;
        let shape = property.data.shape;
        self.stored = Some(if property.is_list() || shape == Shape::List { shape } else { Shape::Bare });
        if let Some(source) = property.data.source.as_deref().filter(|_| field.container != Container::Language) {
            self.stored = Some(Shape::Bare);
            self.items =
                vec![Item::Value(Entry { exact: true, ..Entry::stored(field, Literal::new(source.clone()), false) })];
            return;
        }
        let item = |value: Value<'_>| match value {
            Value::Literal(literal) => Some(Item::Value(Entry::stored(field, literal.clone(), false))),
            Value::Node(node) => node_item(describer, field, &node, trail),
        };
        self.items = property.values().filter_map(item).collect();
    }

    pub(super) fn prefill(&mut self, trail: &mut Trail) {
        let field = &self.field;
        if !field.defaults.is_empty() {
            let exact = field.kind == Kind::Json;
            let entry = |default: &Json| Entry {
                exact,
                ..Entry::typed(&if exact { default.to_string().into() } else { json_text(default) })
            };
            self.items = field.defaults.iter().map(entry).map(Item::Value).collect();
        } else if let Some(nesting) = &field.nesting
            && trail.groups <= DEFAULT_OBJECTS
            && trail.classes.len() < DEFAULT_DEPTH
            && !field.class().is_some_and(|class| trail.classes.iter().any(|outer| outer == class))
        {
            // An optional object is opened only if its defaults alone make it valid.
            let stands_alone = |group: &Group| {
                group.slots.iter().any(Slot::is_filled)
                    && group.slots.iter().all(|slot| !slot.field.required || slot.is_filled())
            };
            let group = Group::nested(nesting, None, trail);
            if field.required || stands_alone(&group) {
                self.items = vec![Item::Object(group)];
            }
        }
    }
}

/// The keys of `node` that no slot carries and that are not known to be read-only.
pub(super) fn uncarried(node: &Node, slots: &[Slot], supported: &[Supported]) -> Vec<String> {
    let is_lost = |property: &Property<'_>| {
        let slot = slots.iter().find(|slot| {
            stored(node, &slot.field.name, slot.field.iri()).is_some_and(|held| std::ptr::eq(held.data, property.data))
        });
        let is_carried =
            slot.is_some_and(|slot| slot.field.kind == Kind::Json || slot.filled().count() >= property.values().len());
        let is_read_only =
            Supported::find(supported, property.name(), property.iri()).is_some_and(|known| !known.is_writable());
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
