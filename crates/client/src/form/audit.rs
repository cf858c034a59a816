//! Before a write: what would it change that the user did not edit?
//!
//! The answer can take long for a large resource, so a request carries the question, and it is asked once.

use std::sync::{Arc, OnceLock};

use serde_json::Value as Json;

use super::{
    Form,
    body::Materials,
    likeness::has_own_datatype,
    media::Format,
    values::{Group, Item},
};
use crate::{
    base::iri,
    model::{Difference, DifferenceKind, Kind},
    syntax::{Editor, Notation, Update},
};

pub(crate) struct Audit {
    /// What the form can tell by itself.
    known: Vec<Difference>,
    update: Option<(Arc<dyn Editor>, Update, Json)>,
    all: OnceLock<Vec<Difference>>,
}

impl Audit {
    /// It blocks the first time.
    pub(crate) fn side_effects(&self) -> &[Difference] {
        self.all.get_or_init(|| {
            let by_meaning = self
                .update
                .iter()
                .flat_map(|(editor, update, body)| editor.side_effects(update, body));
            self.known.iter().cloned().chain(by_meaning).collect()
        })
    }
}

fn loss(keys: Vec<String>, what: &str) -> Difference {
    Difference::new(DifferenceKind::SideEffect, keys, &[what.to_owned()], &[])
}

impl Form {
    /// `None` if there is nothing to ask. JSON that the user edited is theirs, but the body that they started from is checked.
    pub(super) fn audit(&self, materials: &Materials) -> Option<Arc<Audit>> {
        let replaces = self.replaces();
        let is_flat = !self.operation.is_safe()
            && (matches!(self.media().format, Format::UrlEncoded | Format::Multipart)
                || self.leaves_rdf_source());
        let update = if is_flat && replaces {
            self.replacement_as_json(materials)
        } else {
            self.update_as_sent(materials)
        };
        let update = update.and_then(|(editor, update)| {
            Some((editor.clone(), editor.write(&update).ok()?, update))
        });
        let update = update.map(|(editor, body, update)| (editor, update, body));
        let mut known = Vec::new();

        let names_the_part = update.as_ref().is_some_and(|(_, update, _)| {
            update.own_root.is_some() && update.notation != Notation::Plain
        });
        if self.inputs.is_part_of_document
            && matches!(self.operation.method(), "PUT" | "PATCH" | "DELETE")
            && !names_the_part
        {
            let (document, part) = self.operation.target().split_once('#').unwrap_or_default();
            let keys = vec![iri::shorten(document, document).into_owned()];
            known.push(if self.is_patch() {
                Difference::new(
                    DifferenceKind::SideEffect,
                    keys,
                    &[],
                    &[format!("the values that are meant for #{part}")],
                )
            } else {
                loss(keys, &format!("all that it holds, not only #{part}"))
            });
        }
        if let Some(key) = self
            .inputs
            .paged_key
            .as_ref()
            .filter(|key| self.replaces_values_of(key))
        {
            known.push(loss(vec![key.clone()], "the members of its other pages"));
        }
        let has_mark = |body: &Json| body.to_string().contains(char::REPLACEMENT_CHARACTER);
        if self.inputs.has_bad_bytes && update.as_ref().is_some_and(|(.., body)| has_mark(body)) {
            known.push(loss(
                vec!["the resource".to_owned()],
                "the bytes that could not be read as text",
            ));
        }
        inner_pages(&self.root, &[], !self.is_patch(), &mut known);
        if is_flat {
            flat_losses(&self.root, &[], replaces, &mut known);
            // The server's own form lists all that it takes, so what it leaves out is only a caution.
            if self.announced().is_some() {
                let unlisted: Vec<&String> = self.root.uncarried_now().collect();
                known.retain(|loss| !matches!(&loss.keys[..], [key] if unlisted.contains(&key)));
            }
        }
        (update.is_some() || !known.is_empty()).then(|| {
            Arc::new(Audit {
                known,
                update,
                all: OnceLock::new(),
            })
        })
    }

    /// Whether the server takes what the request has under a key for all the values of that key.
    fn replaces_values_of(&self, key: &str) -> bool {
        match self.root.position_of_key(key) {
            Some(at) => !self.is_patch() || self.root.slots[at].is_changed(),
            // A class that lacks the key says that the operation leaves it alone.
            None => !self.is_patch() && self.root.open,
        }
    }
}

/// What names and texts cannot carry of the objects that a request replaces.
fn flat_losses(group: &Group, outer: &[String], is_replaced: bool, found: &mut Vec<Difference>) {
    let keys = |name: &str| {
        outer
            .iter()
            .cloned()
            .chain([name.to_owned()])
            .collect::<Vec<_>>()
    };
    if is_replaced {
        found.extend(
            group
                .uncarried_now()
                .map(|name| loss(keys(name), "its value, since no field has it")),
        );
    }
    for slot in group
        .slots
        .iter()
        .filter(|slot| is_replaced || slot.is_changed())
    {
        for item in &slot.items {
            let lost = match item {
                Item::Object(inner) if inner.reference().is_none() => {
                    let is_replaced = is_replaced || slot.is_list();
                    flat_losses(inner, &keys(&slot.field.name), is_replaced, found);
                    match inner.id() {
                        // A patch reaches into it by its key, and leaves the rest.
                        _ if !is_replaced => continue,
                        Some(_) => "its identifier",
                        None if inner.open
                            && inner
                                .node
                                .as_ref()
                                .is_some_and(|node| node.types().next().is_some()) =>
                        {
                            "its type"
                        }
                        None => continue,
                    }
                }
                Item::Value(entry)
                    if slot.field.guessed
                        && entry
                            .untouched()
                            .is_some_and(|original| has_own_datatype(&original.literal)) =>
                {
                    "its datatype"
                }
                Item::Value(entry) if entry.language.is_some() && !entry.is_empty() => {
                    "its language"
                }
                Item::Value(entry)
                    if entry.untouched().is_some()
                        && entry.exact
                        && slot.field.kind == Kind::Json =>
                {
                    "its structure"
                }
                _ => continue,
            };
            let difference = loss(
                keys(&slot.field.name),
                &format!("{lost}, which this format cannot carry"),
            );
            if !found.contains(&difference) {
                found.push(difference);
            }
        }
    }
}

/// The collections inside a resource that would be sent with one page of their members for all of them.
fn inner_pages(group: &Group, outer: &[String], is_sent_whole: bool, found: &mut Vec<Difference>) {
    for slot in group
        .slots
        .iter()
        .filter(|slot| is_sent_whole || slot.is_changed())
    {
        let keys = [outer, std::slice::from_ref(&slot.field.name)].concat();
        let is_sent_whole = is_sent_whole || slot.is_list();
        for item in &slot.items {
            let Item::Object(inner) = item else { continue };
            let (Some(node), None) = (&inner.node, inner.reference()) else {
                continue;
            };
            for (position, members) in node
                .properties()
                .enumerate()
                .filter(|(_, property)| property.is_one_page())
            {
                if is_sent_whole
                    || inner.open
                    || inner
                        .slots
                        .iter()
                        .any(|slot| slot.holds(position) && slot.is_changed())
                {
                    found.push(loss(
                        [&keys[..], &[members.name().to_owned()]].concat(),
                        "the members of its other pages",
                    ));
                }
            }
            inner_pages(inner, &keys, is_sent_whole, found);
        }
    }
}
