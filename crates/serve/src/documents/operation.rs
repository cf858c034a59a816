//! The description of an operation, for the documentation or for a resource to carry.

use serde_json::{Value as Json, json};

use super::{Object, added_term};
use crate::description::names::words;
use crate::model::{Class, Write};

/// `None` if the class does not allow it.
pub(super) fn describe(class: &Class, write: Write) -> Option<Object> {
    let wording = class.collection.as_ref()?.writes.get(&write)?;
    let (verb, action) = match write {
        Write::Create => ("Add", "schema:CreateAction"),
        Write::Replace => ("Replace", "schema:ReplaceAction"),
        Write::Patch => ("Edit", "schema:UpdateAction"),
        Write::Delete => ("Delete", "schema:DeleteAction"),
    };
    let usual_title = || format!("{verb} {}", words(&class.name).join(" "));
    let body = (write != Write::Delete).then_some(class.iri.as_str());
    let iri = added_term(&format!("{}/{}", class.name, verb.to_lowercase()));
    let operation = Object::named(&iri)
        .with("@type", json!(["hydra:Operation", action]))
        .with(
            "hydra:title",
            wording.title.clone().unwrap_or_else(usual_title),
        )
        .with("hydra:description", wording.description.clone())
        .with("hydra:method", write.method())
        .with("hydra:expects", body)
        .with("hydra:returns", body);
    Some(operation)
}

pub(super) fn on_members(class: &Class) -> Vec<Object> {
    let writes = Write::ON_MEMBERS.into_iter();
    writes.filter_map(|write| describe(class, write)).collect()
}

/// Whether its instances carry their operations, in place of the class.
///
/// A subclass inherits the operations of its class, and would so be offered a second PUT that lacks its fields.
pub(super) fn are_inline(class: &Class) -> bool {
    !class.descendants.is_empty()
}

pub(super) fn retracted_delete(why: &str) -> Json {
    json!([{
        "hydra:method": "DELETE",
        "hydra:reason": "hydra:Unavailable",
        "hydra:description": why,
    }])
}
