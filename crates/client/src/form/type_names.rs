//! Chooses the types that an object is sent with, and what to call them.

use super::{describe::FieldBuilder, values::Slot};
use crate::{
    base::iri,
    graph::Node,
    model::{Choice, Schema},
};

/// The values of which an object's `@type` must be one, where a JSON Schema says so.
pub(super) fn required_types(class: &Schema) -> &[Choice] {
    class
        .property("@type", None)
        .map_or(&[], |tag| &tag.choices)
}

/// The name and IRI of each type: those of `node` if it is of the expected class, and else that class.
pub(super) fn types(
    builder: &FieldBuilder,
    class: &Schema,
    node: Option<&Node>,
    slots: &[Slot],
) -> Vec<(String, String)> {
    let expected = class.class().and_then(|class| class.instance_type.clone());
    let own: Vec<String> = node
        .into_iter()
        .flat_map(Node::types)
        .map(str::to_owned)
        .collect();
    // Replacing a resource must not cost it its other types.
    let own_types: Vec<&str> = own.iter().map(String::as_str).collect();
    let keeps_own = expected
        .as_ref()
        .is_none_or(|expected| builder.description.is_subclass(&own_types, expected));
    let name = |iri: &str| {
        let title = class
            .title()
            .filter(|title| class.iri() == Some(iri) && title.chars().all(char::is_alphanumeric));
        let term = if builder.quirks().misnames_classes {
            None
        } else {
            builder.term_for(iri)
        };
        term.or(title.map(str::to_owned))
            .unwrap_or_else(|| iri::local_name(iri).to_owned())
    };
    let mut named: Vec<(String, String)> = Vec::new();
    for iri in if keeps_own {
        own
    } else {
        expected.into_iter().collect()
    } {
        let name = name(&iri);
        let is_taken = named.iter().any(|(other, _)| *other == name)
            || slots
                .iter()
                .any(|slot| slot.field.name == name && slot.field.iri() != Some(&iri));
        named.push((if is_taken { iri.clone() } else { name }, iri));
    }
    named
}
