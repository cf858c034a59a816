//! What is worth knowing before a write, although it need not stop it.

use super::{
    Form,
    field::Destination,
    media::Format,
    values::{Item, Slot},
};
use crate::graph::Node;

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
        }
        cautions.extend(self.caution_of_left_behind());
        cautions.extend(self.caution_of_namesake());
        cautions.extend(self.caution_of_remade());
        let presets = listed(&self.preset_changes());
        cautions.extend(presets.map(|names| format!("The server's form changes {names}.")));
        cautions
    }

    /// In JSON without a vocabulary, what is left behind is relations. A patch loses those of a list that it sends anew.
    fn caution_of_left_behind(&self) -> Option<String> {
        let mut names = self.inputs.left_behind.clone();
        if self.is_bare_file() {
            return None;
        } else if !self.inputs.is_plain_json {
            let others = listed(&names).filter(|_| self.replaces())?;
            return Some(format!(
                "The document also describes {others}. That is not sent, so the server may not keep it."
            ));
        }
        let given = self.names_of(Slot::is_changed);
        let resent = self.names_of(|slot| {
            slot.is_changed() && slot.is_list() && self.media().format != Format::JsonPatch
        });
        names.retain(|name| {
            let is_resent = name
                .split_once('.')
                .is_some_and(|(outer, _)| resent.iter().any(|list| list == outer));
            (self.replaces() || is_resent) && !given.contains(name)
        });
        Some(format!(
            "The resource links to or embeds {}. That is not sent, so the server may not keep it.",
            listed(&names)?
        ))
    }

    /// A new key is likely a mistake if an object beside it has that key, as the `data` of an envelope does.
    fn caution_of_namesake(&self) -> Option<String> {
        let stored = self.root.node.as_ref()?;
        if !self.inputs.is_plain_json || !self.root.open {
            return None;
        }
        let new = self.names_of(|slot| slot.stored.is_none() && slot.is_filled());
        let has_id = |node: &Node| node.properties().any(|own| own.name() == "id");
        stored.properties().find_map(|outer| {
            let inner = outer.value(0)?.into_node()?;
            // Two resources may well have the same keys, as a post and its author do.
            if has_id(stored) && has_id(&inner) {
                return None;
            }
            let has_key = |name: &&String| inner.properties().any(|own| own.name() == *name);
            let (name, outer) = (new.iter().find(has_key)?, outer.name());
            Some(format!(
                "{name} is added beside {outer}, which has its own. To change that one, set {outer}.{name}."
            ))
        })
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
