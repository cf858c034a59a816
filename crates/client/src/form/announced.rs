//! What an [`AnnouncedForm`] adds to a request: its fixed values, and the values that it is there to set.

use serde_json::{Map, Value as Json};

use super::{
    Form,
    body::Materials,
    change::are_alike,
    field::Destination,
    request::Part,
    secret::MASK,
    stored::RecursionGuard,
    values::{Group, Slot},
};
use crate::{
    base::{
        json::{json_text, one_or_many},
        secret::is_secret_name,
    },
    model::{AnnouncedForm, Operation},
};

/// Whether an update sets a slot to its default, whatever the resource has there.
fn is_preset(slot: &Slot, operation: &Operation) -> bool {
    let Some(form) = &operation.input.announced else {
        return false;
    };
    let would_be_left_out = operation.method() == "PUT" && slot.stored.is_none();
    operation.is_update()
        && slot.field.destination == Destination::Body
        && !slot.field.defaults.is_empty()
        && (would_be_left_out || form.presets.contains(&slot.field.name))
}

/// Puts the form's own values into an update, where they count as edits.
pub(super) fn apply_presets(group: &mut Group, operation: &Operation) {
    for slot in &mut group.slots {
        if is_preset(slot, operation) {
            slot.prefill(&mut RecursionGuard::default());
            // What the resource does not show may be an option of the request, such as `notify`.
            slot.field.write_only |= slot.stored.is_none();
        }
    }
}

impl Form {
    pub(super) fn announced(&self) -> Option<&AnnouncedForm> {
        self.operation.input.announced.as_deref()
    }

    /// Whether it has presets and is as they left it, so that nothing in it is the user's.
    pub(super) fn has_only_presets(&self) -> bool {
        let is_as_offered = |slot: &Slot| {
            if !is_preset(slot, &self.operation) {
                return !slot.is_changed();
            }
            let mut offered = slot.clone();
            offered.prefill(&mut RecursionGuard::default());
            are_alike((&slot.field, &slot.items), (&slot.field, &offered.items))
        };
        self.announced().is_some() && self.root.slots.iter().all(is_as_offered)
    }

    /// The stored fields that the form itself sets to another value, and the user has left at that.
    pub(super) fn preset_changes(&self) -> Vec<String> {
        let is_set_by_form = |slot: &&Slot| {
            if !is_preset(slot, &self.operation) || slot.stored.is_none() || !slot.is_changed() {
                return false;
            }
            let mut offered = (*slot).clone();
            offered.prefill(&mut RecursionGuard::default());
            are_alike((&slot.field, &slot.items), (&slot.field, &offered.items))
        };
        let slots = self.root.slots.iter().filter(is_set_by_form);
        slots.map(|slot| slot.field.name.clone()).collect()
    }

    /// The fixed values for which the user has given none, as they can by force.
    fn fixed_values(&self, materials: &Materials) -> Vec<(String, Json)> {
        let mut values = Vec::new();
        for (name, value) in self.announced().iter().flat_map(|form| &form.fixed) {
            let slot = self.root.slots.iter().find(|slot| slot.field.name == *name);
            if slot.is_some_and(|slot| slot.is_filled() || slot.cleared) {
                continue;
            }
            let is_masked = materials.masked.is_some() && is_secret_name(name);
            values.push((
                name.clone(),
                if is_masked {
                    MASK.into()
                } else {
                    value.clone()
                },
            ));
        }
        values
    }

    pub(super) fn add_fixed_values(&self, body: &mut Map<String, Json>, materials: &Materials) {
        body.extend(self.fixed_values(materials));
    }

    /// The same for a body of names and texts.
    pub(super) fn fixed_parts(&self, materials: &Materials) -> Vec<(String, Part)> {
        let mut parts = Vec::new();
        for (name, values) in self.fixed_values(materials) {
            for value in one_or_many(&values).iter().filter(|value| !value.is_null()) {
                parts.push((name.clone(), Part::Text(json_text(value).into_owned())));
            }
        }
        parts
    }
}
