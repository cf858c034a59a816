//! After a write: what has become of the data that the document held beside the form's fields?
//!
//! A server that stores documents as they are sent loses what the body left out, and one that stores
//! only the resource loses what came along with it.

use std::collections::HashSet;

use super::{
    Form,
    likeness::{Arrangement, counterpart, in_words, is_later, keeps, missing, values_of},
    stored::is_read_only,
    values::{Item, Slot},
};
use crate::{
    base::iri,
    graph::{Node, Property, Value},
    model::{Difference, DifferenceKind, Schema},
    syntax::jsonld::is_control,
};

/// Each costs a request, and a few show what the server does.
const MAX_UNEMBEDDED: usize = 4;

/// A resource that came embedded, went back as its IRI, and is now no more than that in the document.
pub(crate) struct Unembedded {
    pub iri: String,
    /// What to report if its data is not at that IRI either.
    pub loss: Difference,
    embedded: Node,
}

impl Unembedded {
    /// Whether `own`, the resource at its IRI, has each property that came embedded.
    pub(crate) fn is_in(&self, own: &Node) -> bool {
        data_of(&self.embedded).all(|property| counterpart(own, property).is_some())
    }
}

/// What is missing from a document after an update, apart from the values that were sent back.
#[derive(Default)]
pub(crate) struct Remainder {
    pub lost: Vec<Difference>,
    pub unembedded: Vec<Unembedded>,
}

impl Remainder {
    /// `after` is the resource once `form` was sent.
    pub(crate) fn of(form: &Form, after: &Node) -> Remainder {
        // Edited JSON may leave a fragment out on purpose, and tells its edits only as fields.
        let mut form = form.clone();
        if form.adopt_body().is_err() {
            return Remainder::default();
        }
        Remainder {
            lost: [form.lost_unsent(after), form.lost_fragments(after)].concat(),
            unembedded: form.unembedded(after),
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.lost.is_empty() && self.unembedded.is_empty()
    }
}

impl Form {
    /// The values that a replacement could not carry, and that the server has dropped or reset.
    ///
    /// What nobody can write may be computed, so it counts only if it is gone. What only this operation
    /// does not take is someone's data, and counts also if it has changed.
    fn lost_unsent(&self, after: &Node) -> Vec<Difference> {
        let (Some(before), true) = (&self.root.node, self.replaces()) else {
            return Vec::new();
        };
        let target = self.operation.target();
        let own_classes: Vec<Schema> = before
            .types()
            .chain(self.root.class.iri())
            .map(|class| self.root.builder.description.class(class))
            .collect();
        let is_writable_elsewhere = |property: Property<'_>| {
            own_classes
                .iter()
                .filter_map(|class| class.property(property.name(), property.iri()))
                .any(|known| !known.is_read_only)
        };
        let words = |values: Vec<&Value<'_>>| -> Vec<String> {
            values.iter().map(|value| in_words(value, target)).collect()
        };
        let loss = |property: Property<'_>| {
            let was = values_of(Some(property));
            let is = values_of(counterpart(after, property));
            if !is.is_empty() && !is_writable_elsewhere(property) {
                return None;
            }
            let arrangement = Arrangement::of(Some(property));
            let is_kept = |was: &Value<'_>, is: &Value<'_>| {
                keeps(was, is, target, &[]) || is_later(property, was, is)
            };
            let lost = words(missing(&was, &is, arrangement, is_kept));
            let instead = words(missing(&is, &was, arrangement, |is, was| is_kept(was, is)));
            let keys = vec![name_of(property)];
            (!lost.is_empty()).then(|| Difference::new(DifferenceKind::Lost, keys, &lost, &instead))
        };
        data_of(before)
            .filter(|property| is_read_only(*property, &self.root.class))
            // A field that was forced is compared like any other.
            .filter(|property| self.root.position_of_key(property.name()).is_none())
            .filter_map(loss)
            .collect()
    }

    /// The fragments of the document that have lost properties, although no field leads to them.
    fn lost_fragments(&self, after: &Node) -> Vec<Difference> {
        let (Some(subject), Some(_)) = (&self.root.node, &self.inputs.own_root) else {
            return Vec::new();
        };
        let target = self.operation.target();
        let is_writable = |property: Property<'_>| {
            property.owner != subject || !is_read_only(property, &self.root.class)
        };
        let (in_fields, linked) = (reached(subject, is_writable), reached(subject, |_| true));
        let lost_of = |part: Node| {
            let name = part.name().filter(|name| iri::is_part_of(name, target))?;
            if in_fields.contains(&part.index()) || is_control(&part) {
                return None;
            }
            let now = after.graph.node(name);
            // What is read-only is the server's to change or unlink, but not to leave as a link to nothing.
            if linked.contains(&part.index()) && now.as_ref().is_none_or(Node::is_described) {
                return None;
            }
            let is_gone = |property: &Property<'_>| {
                values_of(now.as_ref().and_then(|now| counterpart(now, *property))).is_empty()
            };
            let gone: Vec<String> = data_of(&part).filter(is_gone).map(name_of).collect();
            let keys = vec![iri::shorten(name, target).into_owned()];
            (!gone.is_empty()).then(|| Difference::new(DifferenceKind::Lost, keys, &gone, &[]))
        };
        subject.graph.all().filter_map(lost_of).collect()
    }

    /// The first few resources that `after` still links to, and no longer embeds.
    pub(super) fn unembedded(&self, after: &Node) -> Vec<Unembedded> {
        let target = self.operation.target();
        let is_bare = |name: &str| {
            let now = after.graph.node(name);
            now.is_none_or(|now| now.properties().len() == 0)
        };
        let of_slot = |slot: &Slot| {
            let before = self
                .root
                .node
                .as_ref()?
                .property(slot.stored.as_ref()?.position)?;
            let was_sent = !self.is_patch() || slot.is_changed();
            // With values missing, the field is reported as it is.
            if !was_sent || values_of(counterpart(after, before)).len() < slot.filled().count() {
                return None;
            }
            let mut embedded = Vec::new();
            collect_embedded(slot, &mut embedded);
            embedded.into_iter().find_map(|node| {
                let name = node.href().filter(|name| is_bare(name))?;
                let keys: Vec<String> = data_of(node).map(name_of).collect();
                let what = format!(
                    "what it said of {} ({})",
                    iri::shorten(name, target),
                    keys.join(", ")
                );
                (!keys.is_empty()).then(|| Unembedded {
                    iri: name.to_owned(),
                    embedded: node.clone(),
                    loss: Difference::new(
                        DifferenceKind::Lost,
                        vec![name_of(before)],
                        &[what],
                        &[],
                    ),
                })
            })
        };
        self.root
            .slots
            .iter()
            .filter_map(of_slot)
            .take(MAX_UNEMBEDDED)
            .collect()
    }
}

/// The resources in a slot that came with data and go back as their IRIs.
fn collect_embedded<'a>(slot: &'a Slot, found: &mut Vec<&'a Node>) {
    for item in &slot.items {
        match item {
            Item::Value(_) => found.extend(item.embedded_resource()),
            Item::Object(inner) if inner.reference().is_some() => found.extend(&inner.node),
            Item::Object(inner) => {
                for slot in &inner.slots {
                    collect_embedded(slot, found);
                }
            }
        }
    }
}

fn data_of(node: &Node) -> impl Iterator<Item = Property<'_>> {
    node.properties().filter(|property| {
        property.values().len() > 0 && !property.is_server_made() && !property.is_reverse()
    })
}

fn name_of(property: Property<'_>) -> String {
    property.name().to_owned()
}

/// `start` and all that it leads to through the properties that `is_followed` picks.
fn reached(start: &Node, is_followed: impl Fn(Property<'_>) -> bool) -> HashSet<usize> {
    let mut seen = HashSet::from([start.index()]);
    let mut queue = vec![start.clone()];
    while let Some(node) = queue.pop() {
        let values = node
            .properties()
            .filter(|property| !property.is_reverse() && is_followed(*property))
            .flat_map(|property| property.values());
        queue.extend(
            values
                .filter_map(Value::into_node)
                .filter(|next| seen.insert(next.index())),
        );
    }
    seen
}
