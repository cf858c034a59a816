//! Repairs of values that have the wrong JSON-LD type for the property they are on.

use serde_json::Value as Json;

use super::{PropertyAt, Repair};
use crate::{
    base::iri::{has_scheme, resolve, schema_name},
    base::vocab::hydra_name,
    graph::{GraphBuilder, Literal, PropertyData, RelativeTo, ValueData},
};

/// How a string on this property is resolved, if it stands for an IRI.
pub(super) fn reference_kind(property: &str) -> Option<RelativeTo> {
    match hydra_name(property) {
        Some(
            "member" | "view" | "first" | "previous" | "next" | "last" | "entrypoint"
            | "apiDocumentation" | "collection" | "search" | "operation" | "supportedOperation"
            | "supportedProperty" | "retractedOperation" | "forbiddenOperation",
        ) => Some(RelativeTo::Document),
        Some(
            "expects"
            | "returns"
            | "property"
            | "object"
            | "subject"
            | "supportedClass"
            | "variableRepresentation"
            | "resolveRelativeTo"
            | "resolveRelativeUsing"
            | "availability"
            | "reason",
        ) => Some(RelativeTo::Vocabulary),
        Some(_) => None,
        None => {
            let standard = [
                rdfs!("range"),
                rdfs!("subClassOf"),
                sh!("path"),
                sh!("datatype"),
                sh!("class"),
                sh!("node"),
                sh!("targetClass"),
                sh!("nodeKind"),
                sh!("severity"),
            ];
            match schema_name(property) {
                Some("target") => Some(RelativeTo::Document),
                name => (standard.contains(&property) || name == Some("rangeIncludes"))
                    .then_some(RelativeTo::Vocabulary),
            }
        }
    }
}

/// Calls `mend` with each property among `candidates` that `wanted` picks, and the index of its node.
fn each_property<T>(
    graph: &mut GraphBuilder,
    candidates: &[PropertyAt],
    wanted: impl Fn(&str) -> Option<T>,
    mend: impl Fn(&mut GraphBuilder, usize, &mut PropertyData, T),
) {
    for &(index, slot) in candidates {
        let stored = &mut graph.nodes[index].properties[slot];
        if let Some(kind) = stored.iri.as_deref().and_then(&wanted) {
            let mut property = stored.take();
            mend(graph, index, &mut property, kind);
            graph.nodes[index].properties[slot] = property;
        }
    }
}

pub(super) fn resolve_strings(graph: &mut GraphBuilder, candidates: &[PropertyAt]) {
    each_property(
        graph,
        candidates,
        reference_kind,
        |graph, index, property, kind| {
            let node = &graph.nodes[index];
            let is_hydra = |other: &PropertyData| {
                other.is(hydra!("retractedOperation")) || other.is(hydra!("method"))
            };
            if property.is(schema!("target")) && !node.properties.iter().any(is_hydra) {
                return;
            }
            let naming = node.naming.clone();
            let may_be_prose = property.is(hydra!("reason"));
            for value in &mut property.values {
                if let ValueData::Literal(Literal {
                    value: Json::String(text),
                    ..
                }) = value
                    && !text.is_empty()
                    && (!may_be_prose || (has_scheme(text) && !text.contains(char::is_whitespace)))
                {
                    *value = ValueData::Node(graph.reference(naming.as_deref(), text, kind));
                    graph.notices.add(Repair::StringAsIri, &property.key.name);
                }
            }
        },
    );
}

/// `"expects": "#Crate"` under a `@vocab`, to which JSON-LD appends it.
pub(super) fn resolve_references_as_terms(graph: &mut GraphBuilder, candidates: &[PropertyAt]) {
    let wanted =
        |iri: &str| matches!(reference_kind(iri), Some(RelativeTo::Vocabulary)).then_some(());
    each_property(graph, candidates, wanted, |graph, _, property, ()| {
        for value in &mut property.values {
            if let Some(meant) = value.node().and_then(|index| reference_meant(graph, index)) {
                graph
                    .notices
                    .add(Repair::ReferenceAsTerm, &property.key.name);
                *value = ValueData::Node(graph.named(meant.into()));
            }
        }
    });
}

/// What a term that names nothing is as a reference, if the document describes that or it can be nothing else.
fn reference_meant(graph: &GraphBuilder, index: usize) -> Option<String> {
    let node = graph.nodes.get(index).filter(|node| !node.is_described())?;
    let written = node
        .written
        .as_deref()
        .filter(|written| written.contains(['#', '/']) && !has_scheme(written))?;
    let vocabulary = node.id.as_deref()?.strip_suffix(written)?;
    let resolved = resolve(&graph.base, written);
    let is_described = graph
        .by_id
        .get(resolved.as_str())
        .is_some_and(|other| graph.nodes[*other].is_described());
    let is_no_term = vocabulary.ends_with(['#', '/'])
        && (written.starts_with('/') || (vocabulary.ends_with('#') && written.contains('#')));
    (node.id.as_deref() != Some(&resolved) && (is_described || is_no_term)).then_some(resolved)
}

/// `readonly` and `writeonly` are the opposites of today's terms, so they cannot be renamed. They are read as they are.
pub(super) fn report_old_flags(graph: &mut GraphBuilder, candidates: &[PropertyAt]) {
    let wanted =
        |iri: &str| matches!(hydra_name(iri), Some("readonly" | "writeonly")).then_some(());
    each_property(graph, candidates, wanted, |graph, _, property, ()| {
        graph.notices.add(Repair::OldTerm, &property.key.name)
    });
}

pub(super) fn drop_null_classes(graph: &mut GraphBuilder, candidates: &[PropertyAt]) {
    let wanted = |iri: &str| matches!(hydra_name(iri), Some("expects" | "returns")).then_some(());
    each_property(graph, candidates, wanted, |graph, _, property, ()| {
        let before = property.values.len();
        property.values.retain(|value| match value {
            ValueData::Literal(literal) => literal.value != "null",
            ValueData::Node(index) => graph.nodes[*index].written.as_deref() != Some("null"),
        });
        if property.values.len() != before {
            graph.notices.add(Repair::NullAsString, &property.key.name);
        }
    });
}

pub(super) fn read_spelled_values(graph: &mut GraphBuilder, candidates: &[PropertyAt]) {
    let terms = [
        "required",
        "readable",
        "writable",
        "writeable",
        "readonly",
        "writeonly",
        "totalItems",
        "statusCode",
    ];
    let wanted = |iri: &str| {
        hydra_name(iri)
            .filter(|term| terms.contains(term))
            .map(drop)
    };
    each_property(graph, candidates, wanted, |graph, _, property, ()| {
        for value in &mut property.values {
            if let ValueData::Literal(literal @ Literal { datatype: None, .. }) = value
                && let Json::String(text) = &literal.value
                && let Ok(read @ (Json::Bool(_) | Json::Number(_))) =
                    serde_json::from_str(&text.to_lowercase())
            {
                literal.value = read;
                graph.notices.add(Repair::StringAsValue, &property.key.name);
            }
        }
    });
}

/// Members are resources, so a bare number among them becomes a node that holds it.
pub(super) fn wrap_literal_members(graph: &mut GraphBuilder, candidates: &[PropertyAt]) {
    each_property(
        graph,
        candidates,
        |iri| (iri == hydra!("member")).then_some(()),
        |graph, index, property, ()| {
            for value in &mut property.values {
                if matches!(value, ValueData::Literal(_)) {
                    let literal = std::mem::replace(value, ValueData::Node(index));
                    *value = ValueData::Node(graph.holder("value", vec![literal]));
                }
            }
        },
    );
}
