//! Tells what the user did to a form as an edit of the stored resource.

use std::collections::{HashMap, HashSet, VecDeque};

use serde_json::{Map, Value as Json};

use super::{
    body::{Writer, is_linked, key_of},
    check,
    field::{Destination, Field},
    stored::{is_part, is_read_only, repeats_iri},
    values::{Group, Item, Slot, TextValue},
};
use crate::{
    base::iri,
    graph::{
        Coercion, Key, Literal, NewValue, Node, NodeEdit, Property, PropertyChange, PropertyEdit,
        Shape, Value, ValueEdit,
    },
    model::Kind,
};

/// How much of an object a request carries.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    /// What was edited.
    Changes,
    /// All of it, because it is in a list or a map that a patch replaces whole.
    Resent,
    /// All of it, with what it says of other resources.
    Embedded,
    /// All that is not the server's own to write.
    Replacement,
    /// Its fields and nothing else, as an action takes them.
    Fields,
}

pub(super) struct EditWriter<'a> {
    pub writer: Writer<'a>,
    /// A change to one item of a list means sending all of them.
    pub resends_lists: bool,
    /// A key of the resource that shows only one page of its values.
    pub paged_key: Option<&'a str>,
}

impl EditWriter<'_> {
    pub(super) fn resource(&self, group: &Group, node: &Node, extent: Extent) -> NodeEdit {
        NodeEdit {
            is_free_form: false,
            ..self.object(group, node, extent, true)
        }
    }

    fn object(&self, group: &Group, node: &Node, mut extent: Extent, is_root: bool) -> NodeEdit {
        let is_free_form = group.open && group.identity.is_none();
        if extent == Extent::Changes && is_free_form && !is_root && self.resends_lists {
            extent = Extent::Resent;
        }
        // Such a server types each object that it merges into.
        let is_whole_map = is_free_form
            && !is_root
            && group.builder.quirks().replaces_maps
            && node.types().next().is_none();
        let slots = group
            .slots
            .iter()
            .filter(|slot| slot.field.destination == Destination::Body);
        let mut properties: Vec<PropertyEdit> = slots
            .filter_map(|slot| self.slot(group, node, slot, extent, is_whole_map))
            .collect();
        for (position, property) in node.properties().enumerate() {
            let is_made_up = || group.builder.quirks().makes_up_ids && repeats_iri(property);
            let is_resource = is_root || group.identity.is_some();
            let is_left_out = match extent {
                _ if group.slots.iter().any(|slot| {
                    slot.holds(position) && slot.field.destination == Destination::Body
                }) =>
                {
                    false
                }
                Extent::Changes | Extent::Resent | Extent::Embedded => false,
                Extent::Replacement => {
                    is_read_only(property, &group.class)
                        || (is_resource && property.is_server_made())
                        || (is_root && (is_made_up() || self.paged_key == Some(property.name())))
                }
                Extent::Fields => true,
            };
            if is_left_out {
                properties.push(PropertyEdit {
                    stored: Some(position),
                    key: Key::clone(&property.data.key),
                    change: PropertyChange::LeaveOut,
                });
            }
        }
        NodeEdit {
            node: node.clone(),
            is_free_form,
            follows_description: follows_description(group, node),
            properties,
        }
    }

    /// `is_whole_map` says that the server stores `group` just as it is sent, with any `null` in it.
    fn slot(
        &self,
        group: &Group,
        node: &Node,
        slot: &Slot,
        extent: Extent,
        is_whole_map: bool,
    ) -> Option<PropertyEdit> {
        let position = slot.stored.as_ref().map(|stored| stored.position);
        let property = position.and_then(|at| node.property(at));
        let is_changed = slot.is_changed();
        if !is_changed && (property.is_none() || extent == Extent::Changes) {
            return None;
        }
        let is_known = group.open
            || group
                .class
                .property(&slot.field.name, slot.field.iri())
                .is_some();
        // A server that refuses a key refuses it with `null` too.
        let may_be_refused = !is_known && matches!(extent, Extent::Replacement | Extent::Fields);
        let change = if is_changed
            && !slot.is_filled()
            && (may_be_refused || (is_whole_map && !slot.is_list()))
        {
            PropertyChange::LeaveOut
        } else if let Some(json) = self.whole_json(slot, property) {
            // Of an object with fields, a patch may name just a few. JSON without any is one value.
            PropertyChange::Json {
                json,
                replaces_all: slot.field.kind == Kind::Json,
            }
        } else {
            let is_list = slot.is_list();
            let is_resent = extent == Extent::Changes
                && self.resends_lists
                && (is_list || property.is_some_and(|property| property.data.shape != Shape::Bare));
            PropertyChange::Values {
                values: self.values(
                    group,
                    slot,
                    property,
                    if is_resent { Extent::Resent } else { extent },
                ),
                is_list,
            }
        };
        Some(PropertyEdit {
            stored: position,
            key: key_of(slot),
            change,
        })
    }

    /// The JSON that the user wrote for all that is under a key.
    fn whole_json(&self, slot: &Slot, property: Option<Property<'_>>) -> Option<Json> {
        // A JSON literal in a value object is a value like any other, and keeps that object around it.
        let is_wrapped = |property: Property<'_>| {
            property
                .values()
                .filter_map(Value::into_literal)
                .any(|literal| literal.explicit && literal.datatype() == Some(Literal::JSON))
        };
        let is_one_value = |property: Property<'_>| {
            property.data.key.coercion == Coercion::Json
                || (property.data.source.is_some() && slot.field.kind == Kind::Json)
        };
        if !slot.is_filled() && slot.is_changed() && property.is_some_and(is_one_value) {
            return Some(Json::Null);
        }
        match slot.filled().next() {
            Some((_, Item::Value(entry)))
                if slot.is_whole_json() && !property.is_some_and(is_wrapped) =>
            {
                Some(self.writer.value(&slot.field, entry))
            }
            _ => None,
        }
    }

    fn values(
        &self,
        group: &Group,
        slot: &Slot,
        property: Option<Property<'_>>,
        extent: Extent,
    ) -> Vec<ValueEdit> {
        let count = property.map_or(0, |property| property.values().len());
        let shown: HashSet<usize> = slot.initial.iter().filter_map(Item::stored_at).collect();
        // Values that are in the form as one piece of JSON, or too deep to be in it at all, stay as they are.
        let unshown = (0..count)
            .filter(|at| !shown.contains(at))
            .map(ValueEdit::Kept);
        if slot.field.kind == Kind::Json && shown.is_empty() && !slot.is_changed() {
            return unshown.collect();
        }

        let mut unclaimed: HashSet<usize> = shown.clone();
        let mut claims: Vec<Option<usize>> = slot
            .filled()
            .map(|(_, item)| item.stored_at().filter(|at| unclaimed.remove(at)))
            .collect();
        if claims.len() != shown.len() {
            claim_by_text(slot, &mut claims, &mut unclaimed);
        }
        let mut values = Vec::new();
        for ((row, item), claim) in slot.filled().zip(claims) {
            // A value that was typed over a whole row replaces what stood in that row.
            let replaced = claim.or_else(|| {
                slot.initial
                    .get(row)
                    .and_then(Item::stored_at)
                    .filter(|at| unclaimed.remove(at))
            });
            let stored = replaced.and_then(|at| Some((at, property?.value(at)?)));
            values.push(self.value(group, &slot.field, item, stored, extent));
        }
        if !slot.cleared {
            values.extend(unshown);
        }
        values
    }

    fn value(
        &self,
        owner: &Group,
        field: &Field,
        item: &Item,
        stored: Option<(usize, Value<'_>)>,
        extent: Extent,
    ) -> ValueEdit {
        let as_link = |at, node: &Node, iri: &str| {
            if matches!(extent, Extent::Changes | Extent::Embedded)
                || stays_embedded(owner, field, node)
            {
                ValueEdit::Kept(at)
            } else {
                ValueEdit::Linked(at, iri.to_owned())
            }
        };
        let new = match (item, &stored) {
            (Item::Object(group), Some((at, Value::Node(node))))
                if group.node.as_ref() == Some(node) =>
            {
                let is_changed = group.slots.iter().any(Slot::is_changed);
                return match group.reference() {
                    Some(iri) => as_link(*at, node, iri),
                    None if !is_changed && extent == Extent::Changes => ValueEdit::Kept(*at),
                    None => ValueEdit::Edited(*at, self.object(group, node, extent, false)),
                };
            }
            (Item::Object(group), _) => self.new_object(group),
            (Item::Value(entry), _) => match (entry.untouched(), &stored) {
                (Some(original), Some((at, Value::Node(node))))
                    if original.node.as_ref() == Some(node) =>
                {
                    return as_link(*at, node, &entry.text);
                }
                (Some(original), Some((at, Value::Literal(literal))))
                    if original.literal == **literal || extent == Extent::Changes =>
                {
                    return ValueEdit::Kept(*at);
                }
                _ => self.new_value(field, entry, stored.as_ref().map(|(_, value)| value)),
            },
        };
        match stored {
            Some((at, _)) => ValueEdit::Replaced(at, new),
            None => ValueEdit::Added(new),
        }
    }

    fn new_object(&self, group: &Group) -> NewValue {
        if let Some(iri) = group.reference() {
            return NewValue::Link(iri.to_owned());
        }
        let mut terms = Map::new();
        let object = Writer {
            partial: false,
            ..self.writer
        }
        .object(group, &mut terms);
        NewValue::Object { object, terms }
    }

    fn new_value(
        &self,
        field: &Field,
        entry: &TextValue,
        replaced: Option<&Value<'_>>,
    ) -> NewValue {
        let mut literal = match entry.untouched() {
            Some(original) if original.node.is_some() => return NewValue::Link(entry.text.clone()),
            Some(original) => original.literal.clone(),
            None => self.writer.literal(field, entry),
        };
        let is_json_literal = matches!(replaced, Some(Value::Literal(old)) if old.explicit && old.datatype() == Some(Literal::JSON));
        if entry.exact && !is_json_literal {
            return NewValue::Json(literal.value);
        }
        if let Json::String(text) = &literal.value
            && !entry.is_file(field)
        {
            let is_link = if replaced.is_none() && shows_only_nameless_objects(field) {
                false
            } else if iri::looks_like_link(text) {
                is_linked(field)
                    || matches!(replaced, Some(Value::Node(old)) if old.name().is_some())
            } else {
                is_linked(field) && !field.holds_words && !check::is_only_text(field, text)
            };
            if is_link {
                return NewValue::Link(text.clone());
            }
        }
        // Where the form shows no language, the user cannot have meant to take it away.
        if !field.tagged
            && literal.language.is_none()
            && let Some(Value::Literal(old)) = replaced
        {
            literal.language.clone_from(&old.language);
        }
        NewValue::Literal(literal)
    }
}

/// Whether all that is known of a field is that it holds objects without IRIs. Text that joins them is no link.
fn shows_only_nameless_objects(field: &Field) -> bool {
    let is_nameless = |node: &Node| node.name().is_none();
    field.guessed
        && field
            .nesting
            .as_ref()
            .is_some_and(|nesting| nesting.samples.iter().all(is_nameless))
}

/// Whether an untouched object with an IRI goes back whole, since the server could not make it again from that IRI.
fn stays_embedded(owner: &Group, field: &Field, node: &Node) -> bool {
    let (builder, quirks) = (&owner.builder, owner.builder.quirks());
    let is_declared_link = field.kind == Kind::Link && !field.guessed;
    let may_be_data = node.properties().len() > 0 && !is_declared_link;
    // Such a server types each resource that it embeds, so this is a map that happens to have an `@id`.
    let is_map =
        quirks.replaces_maps && node.types().next().is_none() && (owner.open || may_be_data);
    // What a document says of something on another origin is stored in that document.
    let is_foreign = node
        .name()
        .is_some_and(|name| !iri::same_origin(name, &builder.target));
    is_part(builder, node) || quirks.embeds_whole || is_map || (is_foreign && may_be_data)
}

/// Whether the server writes the fields of `group` under keys that mean what the description says, as far as it has any.
fn follows_description(group: &Group, node: &Node) -> bool {
    let mut agreements = group
        .slots
        .iter()
        .filter_map(|slot| {
            let property = node.property(slot.stored.as_ref()?.position)?;
            Some(property.data.is(slot.field.iri()?))
        })
        .peekable();
    agreements.peek().is_some() && agreements.all(|agrees| agrees)
}

/// Where a list was typed anew with another length, its rows do not line up. A value that was in it is then itself.
fn claim_by_text(slot: &Slot, claims: &mut [Option<usize>], unclaimed: &mut HashSet<usize>) {
    let mut stored: HashMap<&str, VecDeque<usize>> = HashMap::new();
    for item in slot.initial.iter() {
        if let (Item::Value(entry), Some(at)) = (item, item.stored_at())
            && unclaimed.contains(&at)
        {
            stored.entry(&entry.text).or_default().push_back(at);
        }
    }
    for ((_, item), claim) in slot.filled().zip(claims) {
        if let (Item::Value(entry), None) = (item, &claim)
            && let Some(at) = stored
                .get_mut(entry.text.as_str())
                .and_then(VecDeque::pop_front)
        {
            unclaimed.remove(&at);
            *claim = Some(at);
        }
    }
}
