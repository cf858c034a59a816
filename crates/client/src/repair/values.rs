//! Repairs of values that have the wrong JSON-LD type for the property they are on.

use serde_json::Value as Json;

use super::{Place, Repair};
use crate::{
    base::iri::{has_scheme, schema_name},
    base::vocab::hydra_name,
    document::{Draft, Literal, PropertyData, Reference, ValueData},
};

/// How a string on this property is resolved, if it stands for an IRI.
pub(super) fn reference_kind(property: &str) -> Option<Reference> {
    match hydra_name(property) {
        Some(
            "member" | "view" | "first" | "previous" | "next" | "last" | "entrypoint" | "apiDocumentation"
            | "collection" | "search" | "operation" | "supportedOperation" | "supportedProperty" | "retractedOperation"
            | "forbiddenOperation",
        ) => Some(Reference::Document),
        Some(
            "expects"
            | "returns"
            | "property"
            | "object"
            | "subject"
            | "supportedClass"
            | "variableRepresentation"
            | "resolveRelativeTo"
            | "availability"
            | "reason",
        ) => Some(Reference::Vocabulary),
        Some(_) => None,
        None => {
            let standard =
                [rdfs!("range"), rdfs!("subClassOf"), sh!("path"), sh!("datatype"), sh!("class"), sh!("node")];
            match schema_name(property) {
                Some("target") => Some(Reference::Document),
                name => {
                    (standard.contains(&property) || name == Some("rangeIncludes")).then_some(Reference::Vocabulary)
                }
            }
        }
    }
}

/// Calls `mend` with each property among `places` that `wanted` picks, and the index of its node.
fn each_property<T>(
    draft: &mut Draft,
    places: &[Place],
    wanted: impl Fn(&str) -> Option<T>,
    mend: impl Fn(&mut Draft, usize, &mut PropertyData, T),
) {
    for &(index, slot) in places {
        let stored = &mut draft.nodes[index].properties[slot];
        if let Some(kind) = stored.iri.as_deref().and_then(&wanted) {
            let mut property = stored.take();
            mend(draft, index, &mut property, kind);
            draft.nodes[index].properties[slot] = property;
        }
    }
}

pub(super) fn resolve_strings(draft: &mut Draft, places: &[Place]) {
    each_property(draft, places, reference_kind, |draft, index, property, kind| {
        let node = &draft.nodes[index];
        let is_hydra = |other: &PropertyData| other.is(hydra!("retractedOperation")) || other.is(hydra!("method"));
        if property.is(schema!("target")) && !node.properties.iter().any(is_hydra) {
            return;
        }
        let scope = node.scope.clone();
        let may_be_prose = property.is(hydra!("reason"));
        for value in &mut property.values {
            if let ValueData::Literal(Literal { value: Json::String(text), .. }) = value
                && !text.is_empty()
                && (!may_be_prose || (has_scheme(text) && !text.contains(char::is_whitespace)))
            {
                *value = ValueData::Node(draft.reference(&scope, text, kind));
                draft.notices.add(Repair::StringAsIri, &property.key.name);
            }
        }
    });
}

pub(super) fn drop_null_classes(draft: &mut Draft, places: &[Place]) {
    let wanted = |iri: &str| matches!(hydra_name(iri), Some("expects" | "returns")).then_some(());
    each_property(draft, places, wanted, |draft, _, property, ()| {
        let before = property.values.len();
        property.values.retain(|value| match value {
            ValueData::Literal(literal) => literal.value != "null",
            ValueData::Node(index) => draft.nodes[*index].written.as_deref() != Some("null"),
        });
        if property.values.len() != before {
            draft.notices.add(Repair::NullAsString, &property.key.name);
        }
    });
}

pub(super) fn read_spelled_values(draft: &mut Draft, places: &[Place]) {
    let terms = ["required", "readable", "writable", "writeable", "totalItems", "statusCode"];
    let wanted = |iri: &str| hydra_name(iri).filter(|term| terms.contains(term)).map(drop);
    each_property(draft, places, wanted, |draft, _, property, ()| {
        for value in &mut property.values {
            if let ValueData::Literal(literal @ Literal { datatype: None, .. }) = value
                && let Json::String(text) = &literal.value
                && let Ok(read @ (Json::Bool(_) | Json::Number(_))) = serde_json::from_str(&text.to_lowercase())
            {
                literal.value = read;
                draft.notices.add(Repair::StringAsValue, &property.key.name);
            }
        }
    });
}

/// Members are resources, so a bare number among them becomes a node that holds it.
pub(super) fn wrap_literal_members(draft: &mut Draft, places: &[Place]) {
    each_property(
        draft,
        places,
        |iri| (iri == hydra!("member")).then_some(()),
        |draft, index, property, ()| {
            let scope = draft.nodes[index].scope.clone();
            for value in &mut property.values {
                if matches!(value, ValueData::Literal(_)) {
                    let literal = std::mem::replace(value, ValueData::Node(index));
                    *value = ValueData::Node(draft.holder(&scope, "value", vec![literal]));
                }
            }
        },
    );
}
