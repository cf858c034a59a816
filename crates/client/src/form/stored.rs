//! Fills slots with what a resource holds, or else with defaults, and finds what no slot holds.

use std::{collections::HashSet, sync::Arc};

use serde_json::Value as Json;

use super::{
    describe::{FieldBuilder, stored_position},
    field::{Field, Nesting},
    values::{Group, Identity, Item, Slot, StoredKey, TextValue},
};
use crate::{
    base::{iri, json::json_text},
    graph::{Container, Literal, Node, Property, Value},
    model::{Cardinality, Kind, Schema},
};

/// How many nested objects are taken from a resource, how many are opened for their defaults, and how deep.
const STORED_OBJECTS: usize = 20_000;
const DEFAULT_OBJECTS: usize = 2000;
const DEFAULT_DEPTH: usize = 4;
pub(super) const MAX_DEPTH: usize = 100;

/// How often objects are shown again where another key leads to them. The ways through a tangle of them are countless.
const REOPENED_OBJECTS: usize = 200;

/// What keeps the building of nested groups finite.
#[derive(Default)]
pub(super) struct RecursionGuard {
    pub classes: Vec<String>,
    pub nodes: Vec<Node>,
    pub groups: usize,
    opened: HashSet<usize>,
    reopened: usize,
}

impl RecursionGuard {
    pub(super) fn inside(node: &Node) -> RecursionGuard {
        RecursionGuard {
            nodes: vec![node.clone()],
            ..RecursionGuard::default()
        }
    }

    pub(super) fn note_opened(&mut self, node: Option<&Node>) {
        self.reopened += usize::from(node.is_some_and(|node| !self.opened.insert(node.index())));
    }

    fn admits(&self, node: &Node) -> bool {
        let is_at_top = self.nodes.len() <= 1;
        let is_worn =
            !is_at_top && self.reopened >= REOPENED_OBJECTS && self.opened.contains(&node.index());
        self.groups <= STORED_OBJECTS
            && self.nodes.len() <= MAX_DEPTH
            && !self.nodes.contains(node)
            && !is_worn
    }
}

/// The IRI of a stored node as it would be typed: a path if the server wrote one, else in full.
fn reference(builder: &FieldBuilder, node: &Node) -> Option<String> {
    let name = node.name()?;
    let is_path =
        |written: &&str| written.starts_with('/') && iri::resolve(&builder.url, written) == name;
    Some(node.written().filter(is_path).unwrap_or(name).to_owned())
}

/// A stored node as a link or as a nested form. `None` if it has no IRI and is too deep, or encloses itself.
fn node_item(
    builder: &Arc<FieldBuilder>,
    field: &Field,
    node: &Node,
    stored_at: usize,
    guard: &mut RecursionGuard,
) -> Option<Item> {
    let must_embed = field.nesting.is_some() && builder.quirks().embeds_whole;
    let has_own_data =
        node.properties().len() > 0 && (field.kind == Kind::Object || is_part(builder, node));
    if (node.name().is_none() || must_embed || has_own_data) && guard.admits(node) {
        return Some(Item::Object(embedded_group(
            builder,
            field,
            node,
            Some(stored_at),
            guard,
        )));
    }
    let link = Literal::new(reference(builder, node)?.into());
    Some(Item::Value(TextValue::stored(
        field,
        link,
        Some(node.clone()),
        Some(stored_at),
    )))
}

/// Whether the data of a node lives nowhere but in the resource, and so must go back with it.
pub(super) fn is_part(builder: &FieldBuilder, node: &Node) -> bool {
    node.name()
        .is_none_or(|name| iri::is_part_of(name, &builder.target))
}

fn embedded_group(
    builder: &Arc<FieldBuilder>,
    field: &Field,
    node: &Node,
    stored_at: Option<usize>,
    guard: &mut RecursionGuard,
) -> Group {
    let quirks = builder.quirks();
    let mut nesting = field
        .nesting
        .clone()
        .unwrap_or_else(|| Nesting::free(builder));
    // The object may be of a subclass, or of another of the classes that the field allows.
    let is_exact = nesting
        .class
        .properties()
        .iter()
        .any(|property| property.is_exact);
    if !nesting.class.iri().is_some_and(|class| node.is_a(class))
        && !quirks.misnames_classes
        && !is_exact
    {
        let mut own = node.types().map(|class| builder.description.class(class));
        nesting.class = own
            .find(|class| !class.properties().is_empty())
            .unwrap_or(nesting.class);
    }
    let identity = match reference(builder, node) {
        Some(iri) if is_part(builder, node) || quirks.embeds_whole => Some(Identity::Part(iri)),
        iri => iri.map(Identity::Resource),
    };
    Group {
        identity,
        stored_at,
        ..Group::nested(&nesting, Some(node), guard)
    }
}

impl Item {
    /// The resource that an untouched link embeds.
    pub(super) fn embedded_resource(&self) -> Option<&Node> {
        let Item::Value(value) = self else {
            return None;
        };
        value
            .untouched()?
            .node
            .as_ref()
            .filter(|node| node.properties().len() > 0)
    }

    /// That resource as a nested form.
    pub(super) fn opened(&self, builder: &Arc<FieldBuilder>, field: &Field) -> Option<Group> {
        let (Item::Value(value), Some(node)) = (self, self.embedded_resource()) else {
            return None;
        };
        Some(embedded_group(
            builder,
            field,
            node,
            value.original.as_ref()?.stored_at,
            &mut RecursionGuard::default(),
        ))
    }
}

impl Slot {
    /// Takes the values that `node`, an instance of `class`, has for this field.
    pub(super) fn fill(
        &mut self,
        builder: &Arc<FieldBuilder>,
        node: &Node,
        class: &Schema,
        guard: &mut RecursionGuard,
    ) {
        let field = &self.field;
        let Some(position) = stored_position(node, class, &field.name, field.iri()) else {
            return;
        };
        let Some(property) = node.property(position) else {
            return;
        };
        let is_empty = property.values().len() == 0;
        let mut stored = StoredKey {
            position,
            name: property.name().to_owned(),
            is_list: property.is_list(),
            is_empty,
        };
        if let Some(source) = &property.data.source
            && field.container != Container::Language
        {
            let whole = TextValue::stored(field, Literal::new(Json::clone(source)), None, None);
            self.items = vec![Item::Value(TextValue {
                exact: true,
                ..whole
            })];
            stored.is_list = false;
        } else {
            let item = |(at, value): (usize, Value<'_>)| match value {
                Value::Literal(literal) => Some(Item::Value(TextValue::stored(
                    field,
                    literal.clone(),
                    None,
                    Some(at),
                ))),
                Value::Node(node) => node_item(builder, field, &node, at, guard),
            };
            self.items = property.values().enumerate().filter_map(item).collect();
        }
        self.stored = Some(stored);
    }

    pub(super) fn prefill(&mut self, guard: &mut RecursionGuard) {
        let field = &self.field;
        if !field.defaults.is_empty() {
            let exact = field.kind == Kind::Json;
            let entry = |default: &Json| TextValue {
                exact,
                ..TextValue::typed(&if exact {
                    default.to_string().into()
                } else {
                    json_text(default)
                })
            };
            self.items = field.defaults.iter().map(entry).map(Item::Value).collect();
        } else if let Some(nesting) = &field.nesting
            && guard.groups <= DEFAULT_OBJECTS
            && guard.classes.len() < DEFAULT_DEPTH
            && !field
                .class()
                .is_some_and(|class| guard.classes.iter().any(|outer| outer == class))
        {
            // An optional object is opened only if its defaults alone make it valid, and never as an item of a list.
            let stands_alone = |group: &Group| {
                group.slots.iter().any(Slot::is_filled)
                    && group
                        .slots
                        .iter()
                        .all(|slot| !slot.field.required || slot.is_filled())
            };
            let group = Group::nested(nesting, None, guard);
            if field.required || (field.cardinality != Cardinality::Many && stands_alone(&group)) {
                self.items = vec![Item::Object(group)];
            }
        }
    }
}

/// Whether `property` is an `id` that only repeats the end of its node's IRI.
pub(super) fn repeats_iri(property: Property<'_>) -> bool {
    let mut ids = property.values().filter_map(Value::into_literal);
    property.name() == "id"
        && ids.any(|id| property.owner.id().map(iri::local_name) == Some(&id.text()))
}

pub(super) fn is_read_only(property: Property<'_>, class: &Schema) -> bool {
    let Some(known) = class.property(property.name(), property.iri()) else {
        return false;
    };
    // A key that only shares its name with a property is not that one, if the node has that one too.
    let is_namesake = known
        .iri
        .as_deref()
        .is_some_and(|iri| !property.data.is(iri) && property.owner.has(iri));
    known.is_read_only && !is_namesake
}

/// The keys of `node` that no slot carries and that are not known to be read-only.
pub(super) fn uncarried(node: &Node, slots: &[Slot], class: &Schema) -> Vec<String> {
    let is_uncarried = |(position, property): &(usize, Property<'_>)| {
        let is_data =
            !property.is_server_made() && !property.is_reverse() && property.values().len() > 0;
        is_data
            && !slots.iter().any(|slot| slot.holds(*position))
            && !is_read_only(*property, class)
            && !repeats_iri(*property)
    };
    node.properties()
        .enumerate()
        .filter(is_uncarried)
        .map(|(_, property)| property.name().to_owned())
        .collect()
}
