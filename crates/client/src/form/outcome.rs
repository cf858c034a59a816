//! After a write: is the resource what was sent and, for the rest, what it was?

use serde_json::{Map, Value as Json};

use super::{
    Form,
    adopt::Adopter,
    body::{Materials, Writer},
    describe::stored_property,
    field::Destination,
    likeness::{
        Arrangement, counterpart, has_language, holds, in_words, is_later, items_of, json_in_words,
        keeps, missing, values_of,
    },
    media::Format,
    sameness::{Sameness, are_identical},
    stored::is_read_only,
    values::{Group, Item, Slot},
};
use crate::{
    base::{iri, json::one_or_many},
    graph::{Container, Node, Property, Value},
    model::{Difference, DifferenceKind, Effect, Kind},
};

struct Comparison<'a> {
    writer: Writer<'a>,
    target: &'a str,
    /// The stored objects that the form has edits in.
    edited: &'a [Node],
    /// JSON that the user wrote is merged into what is there.
    is_patch: bool,
    found: Vec<Difference>,
}

impl Form {
    /// Whether `answer` is the resource that this form creates, and not the receipt of an action.
    pub(crate) fn is_created_as(&self, answer: &Node, status: u16) -> bool {
        let has_class = self.root.types.iter().any(|(_, class)| answer.is_a(class));
        let is_in_answer = |slot: &Slot| {
            slot.is_filled()
                && stored_property(answer, &self.root.class, &slot.field.name, slot.field.iri())
                    .is_some()
        };
        (status == 201 || self.operation.effect == Effect::Create)
            && answer.properties().len() > 0
            && (has_class || self.root.slots.iter().any(is_in_answer))
    }

    /// Whether it sends anything that a resource could be compared with.
    pub(crate) fn has_values(&self) -> bool {
        !self.is_bare_file() && (self.body.is_some() || self.root.slots.iter().any(Slot::is_filled))
    }

    /// Whether its target could not be read before the write, and so cannot be after it.
    pub(crate) fn was_unread(&self) -> bool {
        self.inputs.is_unread
    }

    /// How `after`, the resource once this form was sent, differs from what was asked for.
    pub(crate) fn compare_with(&self, after: &Node) -> Vec<Difference> {
        let mut form = self.clone();
        // Of JSON that fits no fields, there is no telling what the user meant to keep.
        if form.adopt_body().is_err() || form.is_bare_file() {
            return Vec::new();
        }
        let materials = Materials::default();
        let writer = Writer {
            partial: false,
            ..form.writer(Format::Json, &materials)
        };
        let mut edited = Vec::new();
        collect_edited(&form.root, &mut edited);
        let mut comparison = Comparison {
            writer,
            target: form.operation.target(),
            edited: &edited,
            is_patch: form.is_patch(),
            found: Vec::new(),
        };
        comparison.object(&form.root, after, &[]);
        if let Some(before) = &form.root.node
            && !form.keywords.contains_key("@type")
        {
            comparison.types(before, after);
        }
        comparison.found
    }

    /// Fills in, from `earlier`, the values that its write [lost](DifferenceKind::Lost).
    ///
    /// This is a [fresh form](crate::Client::fresh_form) of the same operation. Nothing is sent.
    pub fn put_back(&mut self, earlier: &Form, differences: &[Difference]) {
        let Some(before) = earlier.stored_body() else {
            return;
        };
        let adopter = Adopter {
            is_patch: self.is_patch(),
            is_merged: false,
            base: self.operation.target(),
        };
        let unembedded = self.root.node.as_ref().map(|now| earlier.unembedded(now));
        let with_embedded = std::cell::LazyCell::new(|| earlier.body_with_embedded());
        for difference in differences
            .iter()
            .filter(|difference| difference.kind() == DifferenceKind::Lost)
        {
            if difference.keys == ["@type"] {
                let types = earlier.root.node.iter().flat_map(Node::types).collect();
                self.keywords.insert("@type".to_owned(), types);
            } else {
                // Links that are all still there lack only what was embedded under them.
                let is_unembedded = unembedded.iter().flatten().any(|it| it.loss == *difference);
                let before = match is_unembedded.then(|| with_embedded.as_ref()) {
                    Some(Some(whole)) => whole,
                    _ => &before,
                };
                put_back(
                    &adopter,
                    &mut self.root,
                    Some(&earlier.root),
                    before,
                    &difference.keys,
                );
            }
        }
    }
}

/// Sets the field that `keys` lead to. If the way there has changed shape, all of the outer field is set.
fn put_back(
    adopter: &Adopter<'_>,
    group: &mut Group,
    earlier: Option<&Group>,
    before: &Json,
    keys: &[String],
) {
    let Some((step, deeper)) = keys.split_first() else {
        return;
    };
    let indexed = step
        .strip_suffix(']')
        .and_then(|step| step.rsplit_once('['))
        .and_then(|(key, index)| Some((key, index.parse().ok()?)));
    let (key, index): (&str, usize) = match indexed {
        Some(indexed) if !deeper.is_empty() => indexed,
        _ => (step, 0),
    };
    let Some(value) = before.get(key) else { return };
    let earlier = earlier.and_then(|earlier| earlier.slots.get(earlier.position_of_key(key)?));
    // `index` counts the rows as they were sent, which need not be the order in which they were stored.
    if !deeper.is_empty()
        && let Some((_, Item::Object(sent))) = earlier.and_then(|slot| slot.filled().nth(index))
        && let Some(object) = sent.stored_at.and_then(|at| one_or_many(value).get(at))
        && let Some(at) = group.position_of_key(key)
        && let Some(Item::Object(inner)) = group.slots[at].items.get_mut(index)
    {
        return put_back(adopter, inner, Some(sent), object, deeper);
    }
    // With its value gone, the field no longer knows the key that the server had for it.
    let name = match earlier {
        Some(slot)
            if group.position_of_key(key).is_none()
                && group.position(&slot.field.name).is_some() =>
        {
            &slot.field.name
        }
        _ => key,
    };
    adopter.group(
        group,
        &Map::new(),
        &Map::from_iter([(name.to_owned(), value.clone())]),
    );
}

impl Comparison<'_> {
    fn object(&mut self, group: &Group, after: &Node, outer: &[String]) {
        let keys = |name: &str| {
            outer
                .iter()
                .cloned()
                .chain([name.to_owned()])
                .collect::<Vec<_>>()
        };
        let is_edited = |slot: &Slot| {
            if group.is_stored() {
                slot.is_changed()
            } else {
                slot.is_filled()
            }
        };
        for slot in group.slots.iter().filter(|slot| is_edited(slot)) {
            let name = slot
                .stored
                .as_ref()
                .map_or(&slot.field.name, |stored| &stored.name);
            self.edited(group, slot, after, keys(name));
        }
        let Some(before) = &group.node else { return };
        for (position, property) in before.properties().enumerate() {
            let slot = group.slots.iter().find(|slot| slot.holds(position));
            if slot.is_some_and(is_edited)
                || property.is_server_made()
                || property.is_reverse()
                || is_read_only(property, &group.class)
            {
                continue;
            }
            let (was, is) = (
                values_of(Some(property)),
                values_of(counterpart(after, property)),
            );

            let arrangement = Arrangement::of(Some(property));
            let lost = missing(&was, &is, arrangement, |was, is| {
                self.keeps(was, is) || is_later(property, was, is)
            });
            // What no field has may be the server's to change, as a version is. That it is gone still counts.
            if lost.is_empty()
                || (slot.is_none()
                    && is.len() >= was.len()
                    && was.iter().all(|value| matches!(value, Value::Literal(_))))
            {
                continue;
            }
            if slot.is_some_and(|slot| self.objects_in_order(slot, &is, &keys(property.name()))) {
                continue;
            }
            let instead = missing(&is, &was, arrangement, |is, was| self.keeps(was, is));
            self.report(
                DifferenceKind::Lost,
                keys(property.name()),
                &self.words(Some(property), lost),
                &self.words(counterpart(after, property), instead),
            );
        }
    }

    /// Reports an edited field, unless `after` holds what was sent for it.
    fn edited(&mut self, group: &Group, slot: &Slot, after: &Node, keys: Vec<String>) {
        let field = &slot.field;
        let is_hidden = field.write_only || field.is_secret() || field.kind == Kind::File;
        if is_hidden || !matches!(field.destination, Destination::Body | Destination::Both) {
            return;
        }
        let stored = group
            .node
            .as_ref()
            .zip(slot.stored.as_ref())
            .and_then(|(node, stored)| node.property(stored.position));
        let answered = stored
            .and_then(|stored| counterpart(after, stored))
            .or_else(|| stored_property(after, &group.class, &field.name, field.iri()));
        let (old_values, new_values) = (values_of(stored), values_of(answered));
        // A server may write a value anew, but one that is just as it was must be just what was sent.
        let is_as_it_was = !old_values.is_empty() && are_identical(&old_values, &new_values);
        let is_held =
            self.holds_slot(slot, answered) && (!is_as_it_was || self.is_exactly(slot, answered));
        if is_held || self.objects_in_order(slot, &new_values, &keys) {
            return;
        }
        let is_kept = |old: &Value<'_>, new: &Value<'_>| keeps(old, new, self.target, &[]);
        let is_unchanged = old_values.len() == new_values.len()
            && missing(&old_values, &new_values, Arrangement::of(answered), is_kept).is_empty();
        let kind = if is_unchanged {
            DifferenceKind::Ignored
        } else {
            DifferenceKind::Altered
        };
        let in_words = |(_, item): (usize, &Item)| match item {
            Item::Value(entry) => json_in_words(&self.writer.value(field, entry)),
            Item::Object(group) => group.reference().unwrap_or("an object").to_owned(),
        };
        let sent: Vec<String> = slot.filled().map(in_words).collect();
        self.report(
            kind,
            keys,
            &sent,
            &self.words(answered, new_values.iter().collect()),
        );
    }

    /// Whether `answered` has the values of a slot, and no others.
    fn holds_slot(&self, slot: &Slot, answered: Option<Property<'_>>) -> bool {
        let items: Vec<&Item> = slot.filled().map(|(_, item)| item).collect();
        if let [Item::Value(entry)] = items[..]
            && slot.is_whole_json()
        {
            return self.holds_json(&self.writer.value(&slot.field, entry), answered);
        }
        let values = values_of(answered);
        // Some servers write an object without values as `[]`, or leave it out.
        if let ([Item::Object(group)], []) = (&items[..], &values[..]) {
            return group.id().is_none() && !group.slots.iter().any(Slot::is_filled);
        }
        values.len() <= items.len()
            && missing(&items, &values, Arrangement::of(answered), |item, value| {
                self.is_held(slot, item, value)
            })
            .is_empty()
    }

    /// Whether the values of a slot, which `answered` holds, are also in its order and say no less.
    fn is_exactly(&self, slot: &Slot, answered: Option<Property<'_>>) -> bool {
        let values = values_of(answered);
        let sameness = Sameness {
            target: self.target,
            is_text: slot.field.kind == Kind::Text,
            is_merged: self.is_patch && slot.field.kind != Kind::Json,
        };
        let is_it = |((_, item), value): ((usize, &Item), &Value<'_>)| match item {
            Item::Value(entry) => sameness.of_value(&self.writer.value(&slot.field, entry), value),
            Item::Object(_) => self.is_held(slot, item, value),
        };
        match (slot.filled().next(), answered) {
            (Some((_, Item::Value(entry))), Some(property)) if slot.is_whole_json() => {
                sameness.of_property(&self.writer.value(&slot.field, entry), property)
            }
            _ => slot.filled().count() == values.len() && slot.filled().zip(&values).all(is_it),
        }
    }

    /// The same as [`Self::holds_slot`] for JSON that the user wrote for all that is under a key.
    fn holds_json(&self, json: &Json, answered: Option<Property<'_>>) -> bool {
        let (items, values) = (items_of(json), values_of(answered));
        // An empty object, merged into one with values, changes nothing.
        let has_values =
            |value: &Value<'_>| matches!(value, Value::Node(node) if node.properties().len() > 0);
        if *json == Json::Object(Map::new()) && values.iter().any(has_values) {
            return false;
        }
        let has_each = values.len() <= items.len()
            && missing(&items, &values, Arrangement::of(answered), |item, value| {
                holds(item, value, self.target)
            })
            .is_empty();
        let as_written = answered.and_then(|property| property.data.source.as_deref());
        has_each
            || as_written == Some(json)
            || matches!(&values[..], [only] if holds(json, only, self.target))
    }

    /// Whether `value` is what the form has in `item`.
    fn is_held(&self, slot: &Slot, item: &Item, value: &Value<'_>) -> bool {
        match (item, value) {
            (Item::Value(entry), _) => {
                has_language(value, entry.language.as_deref())
                    && holds(&self.writer.value(&slot.field, entry), value, self.target)
            }
            (Item::Object(group), _) if let Some(iri) = group.reference() => {
                holds(&iri.into(), value, self.target)
            }
            (Item::Object(group), Value::Node(node)) if node.properties().len() > 0 => {
                let mut inner = Comparison {
                    found: Vec::new(),
                    ..*self
                };
                inner.object(group, node, &[]);
                inner.found.is_empty()
            }
            // An object may come back as its IRI alone.
            (Item::Object(_), _) => holds(&Json::Object(Map::new()), value, self.target),
        }
    }

    /// Compares nested forms field by field with the objects that came back in their places, and says whether it could.
    fn objects_in_order(&mut self, slot: &Slot, answered: &[Value<'_>], keys: &[String]) -> bool {
        let pairs: Vec<(&Group, &Node)> = slot
            .filled()
            .zip(answered)
            .filter_map(|((_, item), value)| match (item, value) {
                (Item::Object(group), Value::Node(node))
                    if group.reference().is_none() && node.properties().len() > 0 =>
                {
                    Some((group, node))
                }
                _ => None,
            })
            .collect();
        let Some((name, outer)) = keys.split_last() else {
            return false;
        };
        if pairs.is_empty() || pairs.len() != answered.len() || pairs.len() != slot.filled().count()
        {
            return false;
        }
        for (at, (group, node)) in pairs.iter().enumerate() {
            let step = if pairs.len() > 1 {
                format!("{name}[{at}]")
            } else {
                name.clone()
            };
            self.object(group, node, &[outer, &[step]].concat());
        }
        true
    }

    /// Reports the types that are gone. A server may answer with other types than it reads, which is no loss.
    fn types(&mut self, before: &Node, after: &Node) {
        let lost: Vec<String> = before
            .types()
            .filter(|class| !after.is_a(class))
            .map(|class| iri::local_name(class).to_owned())
            .collect();
        if !lost.is_empty()
            && after.types().next().is_some()
            && after.types().all(|class| before.is_a(class))
        {
            self.report(DifferenceKind::Lost, vec!["@type".to_owned()], &lost, &[]);
        }
    }

    fn keeps(&self, before: &Value<'_>, after: &Value<'_>) -> bool {
        keeps(before, after, self.target, self.edited)
    }

    /// The keys of a map may mark its values as secrets, so those are not spelled out.
    fn words(&self, property: Option<Property<'_>>, values: Vec<&Value<'_>>) -> Vec<String> {
        let is_map =
            property.is_some_and(|property| property.data.key.container == Container::Index);
        let in_words = |value: &Value<'_>| {
            if is_map {
                "an entry".to_owned()
            } else {
                in_words(value, self.target)
            }
        };
        values.into_iter().map(in_words).collect()
    }

    fn report(
        &mut self,
        kind: DifferenceKind,
        keys: Vec<String>,
        expected: &[String],
        found: &[String],
    ) {
        self.found
            .push(Difference::new(kind, keys, expected, found));
    }
}

fn collect_edited(group: &Group, edited: &mut Vec<Node>) {
    for item in group
        .slots
        .iter()
        .filter(|slot| slot.is_changed())
        .flat_map(|slot| &slot.items)
    {
        if let Item::Object(inner) = item
            && inner.slots.iter().any(Slot::is_changed)
        {
            edited.extend(inner.node.clone());
            collect_edited(inner, edited);
        }
    }
}
