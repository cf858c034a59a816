//! What is worth knowing before a write, although it need not stop it.

use super::{
    Form,
    field::Destination,
    media::Format,
    values::{Item, Slot},
};

/// More would not be read.
const MAX_NAMED: usize = 5;

impl Form {
    /// What is worth knowing before it is sent, although it need not stop it. Each is a sentence.
    pub fn cautions(&self) -> Vec<String> {
        let mut cautions: Vec<String> = self.caution_of_uncarried().into_iter().collect();
        if self.replaces() && !self.is_bare_file() {
            if self.inputs.is_unread {
                cautions.push(
                    "The present values could not be read, so the server may lose whatever this form lacks.".to_owned(),
                );
            }
            cautions.extend(self.caution_of_write_only());
            cautions.extend(listed(&self.inputs.left_behind).map(|others| {
                format!("The document also describes {others}. That is not sent, so the server may not keep it.")
            }));
        }
        cautions.extend(self.caution_of_remade());
        let presets = listed(&self.preset_changes());
        cautions.extend(presets.map(|names| format!("The server's form changes {names}.")));
        cautions
    }

    fn caution_of_uncarried(&self) -> Option<String> {
        let mut uncarried = self.uncarried();
        uncarried.retain(|key| Some(key) != self.inputs.paged_key.as_ref());
        let is_edit = self.inputs.editor.is_some()
            && !self.leaves_rdf_source()
            && !matches!(self.media().format, Format::UrlEncoded | Format::Multipart);
        let fate = if uncarried.is_empty() {
            return None;
        } else if is_edit && self.replaces() {
            "goes back as it came, but"
        } else if is_edit || self.announced().is_some() {
            "is not sent, so"
        } else {
            return None;
        };
        Some(format!(
            "No field has {}. That {fate} the server may not keep it.",
            uncarried.join(", ")
        ))
    }

    /// A replacement cannot bring back a value that the server never shows.
    fn caution_of_write_only(&self) -> Option<String> {
        let is_unknown = |slot: &Slot| {
            self.is_update()
                && slot.field.write_only
                && slot.field.destination == Destination::Body
                && !slot.field.required
                && slot.stored.is_none()
                && !slot.is_changed()
        };
        let names = listed(&self.names_of(is_unknown))?;
        Some(format!(
            "The server does not show {names}. That is not sent, so the server may not keep it."
        ))
    }

    fn caution_of_remade(&self) -> Option<String> {
        let is_remade = |slot: &Slot| {
            self.inputs.builder.quirks().embeds_whole
                && slot.items.iter().any(|item| {
                    matches!(item, Item::Object(inner) if inner.id().is_some() && inner.slots.iter().any(Slot::is_filled))
                })
        };
        let names = listed(&self.names_of(is_remade))?;
        Some(format!(
            "This server takes no link in {names}, so it makes a copy with a new IRI."
        ))
    }

    fn names_of(&self, is_wanted: impl Fn(&Slot) -> bool) -> Vec<String> {
        let slots = self.root.slots.iter().filter(|slot| is_wanted(slot));
        slots.map(|slot| slot.field.name.clone()).collect()
    }
}

fn listed(names: &[String]) -> Option<String> {
    match names.split_at_checked(MAX_NAMED) {
        _ if names.is_empty() => None,
        Some((named, more)) if !more.is_empty() => {
            Some(format!("{} and {} more", named.join(", "), more.len()))
        }
        _ => Some(names.join(", ")),
    }
}
