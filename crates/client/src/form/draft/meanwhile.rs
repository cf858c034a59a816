//! What has become of a form's resource on the server since the form was made.

use std::collections::HashSet;

use super::{
    Change,
    drift::{Spot, spots_between},
    edited_resources, summary, with_opened,
};
use crate::{
    base::iri,
    form::{
        Form,
        change::snapshot,
        origin::origin_of,
        secret::MASK,
        values::{Group, Item, Slot},
    },
    graph::{Literal, Node},
};

fn has_data(node: &Node) -> bool {
    node.properties().any(|property| !property.is_server_made())
}

/// Gives a field to each stored key that has none, at any depth. An update sends those back too.
fn reveal_uncarried(group: &mut Group) {
    for slot in &mut group.slots {
        let mut stored = slot.initial.to_vec();
        for item in &mut stored {
            if let Item::Object(inner) = item {
                reveal_uncarried(inner);
                // Objects are compared by their items.
                for slot in &mut inner.slots {
                    slot.items = slot.initial.to_vec();
                }
            }
        }
        slot.initial = stored.into();
    }
    let names: Vec<String> = group.uncarried_now().cloned().collect();
    for name in names {
        group.add_free(&name);
    }
}

/// The classes and the written datatypes among `items`, at any depth. No field shows them.
fn types_in(items: &[Item]) -> Vec<&str> {
    let mut types = Vec::new();
    for item in items {
        match item {
            Item::Value(entry) => {
                let literal = entry.original.as_ref().map(|original| &original.literal);
                types.extend(
                    literal
                        .filter(|literal| literal.explicit)
                        .and_then(Literal::datatype),
                );
            }
            Item::Object(group) => {
                let mut classes: Vec<&str> = group.node.iter().flat_map(Node::types).collect();
                classes.sort_unstable();
                types.append(&mut classes);
                types.extend(group.slots.iter().flat_map(|slot| types_in(&slot.items)));
            }
        }
    }
    types
}

/// Marks the differences in an edited field that the edit cannot pass by.
fn mark_edited(spots: &mut [Spot], before: &[Item], after: &[Item]) {
    // Edits inside an object leave its other values alone, but an edit of plain values replaces them.
    let has_objects = before.iter().any(|item| matches!(item, Item::Object(_)));
    // A row that has both moved and changed could be taken for another.
    let origins = |items: &[Item]| items.iter().filter_map(origin_of).collect::<HashSet<_>>();
    let are_rows_known = origins(before) == origins(after);
    for spot in spots {
        let is_passed = match spot {
            Spot::Order(_) => are_rows_known,
            Spot::Clock | Spot::Value(_) | Spot::Edited => has_objects,
        };
        if !is_passed {
            *spot = Spot::Edited;
        }
    }
}

impl Form {
    /// Whether it is an update that starts from what its resource's own URL answered.
    ///
    /// One whose resource is gone does not, and has only the values of the page that it was opened on.
    pub fn has_read_its_resource(&self) -> bool {
        self.is_update()
            && !self.inputs.is_unread
            && (self.inputs.own_root.is_some() || self.root.node.as_ref().is_some_and(has_data))
    }

    /// Whether it is an update of a URL that had nothing when the form was made.
    pub fn is_for_absent_resource(&self) -> bool {
        self.operation.is_update()
            && !self.inputs.is_unread
            && self.inputs.own_root.is_none()
            && !self.inputs.subject.as_ref().is_some_and(has_data)
    }

    /// Whether its edits can be [reapplied](Form::reapply) to `newest` without a word to the user.
    ///
    /// That is so if nothing differs but what the server varies by itself, or what a patch does not edit.
    /// `newer` was read just before `newest`, so what differs between those two varies with each reading.
    pub fn can_reapply_unasked(&self, newer: &Form, newest: &Form) -> bool {
        let restless: HashSet<Spot> = newer
            .changes_in(newest)
            .into_iter()
            .flat_map(|change| change.spots)
            .collect();
        let is_harmless = |change: &Change| {
            let is_drift = |spot: &Spot| match spot {
                Spot::Clock => true,
                Spot::Order(_) => !change.collides || restless.contains(spot),
                Spot::Value(_) => restless.contains(spot),
                Spot::Edited => false,
            };
            (self.is_patch() && !change.collides) || change.spots.iter().all(is_drift)
        };
        self.has_read_its_resource()
            && newest.has_read_its_resource()
            && self.changes_in(newest).iter().all(is_harmless)
    }

    /// What has changed on the server between this form and a `newer` one, also in what no field has.
    pub fn changes_in(&self, newer: &Form) -> Vec<Change> {
        // Edited JSON hides which fields the user has changed.
        let mut edited = self.clone();
        let is_known = edited.adopt_body().is_ok();
        let resources: Vec<&str> = edited
            .root
            .slots
            .iter()
            .flat_map(|slot| edited_resources(&slot.items))
            .collect();
        let mut newer = newer.clone();
        newer.switch_class(self.chosen);
        let fields_of = |form: &Form| {
            form.measured_from_presets(|slot| form.is_preset_state(slot))
                .into_owned()
        };
        let (mut then, mut now, typed) = (fields_of(self), fields_of(&newer), fields_of(&edited));
        reveal_uncarried(&mut then);
        reveal_uncarried(&mut now);
        // A field that the user added is in one form only, but its values may be in both states.
        for slot in &then.slots {
            if now.position(&slot.field.name).is_none() {
                now.add_free(&slot.field.name);
            }
        }
        let held = |root: &Group, name: &str| match root.position(name) {
            Some(at) => {
                let slot = &root.slots[at];
                with_opened(root, &slot.field, &slot.initial, &resources)
            }
            None => Vec::new(),
        };
        let secrets = self.secrets();
        let change = |slot: &Slot| {
            let name = &slot.field.name;
            let (before, after) = (held(&then, name), held(&now, name));
            let was = snapshot(&slot.field, &before, None);
            let is = snapshot(&slot.field, &after, None);
            let is_retyped = was == is && types_in(&before) != types_in(&after);
            // A secret that is not stored, such as a form's token, may differ at each reading.
            if (was == is && !is_retyped) || (slot.field.is_secret() && slot.stored.is_none()) {
                return None;
            }
            let shown = |items: &[Item]| {
                if slot.field.is_secret() {
                    MASK.to_owned()
                } else if is_retyped {
                    types_in(items)
                        .iter()
                        .map(|class| iri::local_name(class))
                        .collect::<Vec<_>>()
                        .join(", ")
                } else {
                    secrets.blank(&summary(items), MASK)
                }
            };
            let is_edited = typed
                .position(name)
                .is_some_and(|at| typed.slots[at].is_changed());
            let collides = !is_known || is_edited;
            let mut spots = spots_between(name, was, is);
            spots.extend(is_retyped.then(|| Spot::Value(format!("{name} @type"))));
            if collides {
                mark_edited(&mut spots, &before, &after);
            }
            Some(Change {
                path: name.clone(),
                before: shown(&before),
                after: shown(&after),
                collides,
                spots,
            })
        };
        let added = now
            .slots
            .iter()
            .filter(|slot| then.position(&slot.field.name).is_none());
        let mut changes: Vec<Change> = then.slots.iter().chain(added).filter_map(change).collect();
        changes.extend(edited.changes_beside_fields(&newer, &then, &resources, is_known));
        changes
    }
}
