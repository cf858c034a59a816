//! The ways in which SHACL nests one shape in another.

use std::collections::HashSet;

use super::graph::{Graph, Resource, reach};

pub const ALTERNATIVES: &[&str] = &["sh:or", "sh:xone"];

/// Whether a shape or a class gives properties to what it is for.
pub fn is_for_objects(shape: Resource<'_>) -> bool {
    shape.has("sh:property")
        || shape.has("hydra:supportedProperty")
        || !entries_of_alternatives(shape).is_empty()
}

/// Whether a property shape is for a sequence of properties.
pub fn has_long_path(entry: Resource<'_>) -> bool {
    entry.listed(&["sh:path"]).len() > 1
}

/// The alternatives of a shape at any depth, without itself.
pub fn alternatives(shape: Resource<'_>) -> Vec<Resource<'_>> {
    let mut all = reach(vec![shape], &|each| each.listed(ALTERNATIVES));
    all.retain(|each| *each != shape);
    all
}

/// The property shapes in the alternatives of a shape.
pub fn entries_of_alternatives(shape: Resource<'_>) -> Vec<Resource<'_>> {
    let parts = reach(alternatives(shape), &|each| {
        if each.has("sh:path") {
            Vec::new()
        } else {
            each.listed(&["sh:property", "sh:node", "sh:and", "sh:or", "sh:xone"])
        }
    });
    let entries = parts.into_iter().filter(|each| each.has("sh:path"));
    entries.collect()
}

/// Whether a property shape itself has the properties of its values, or a choice of shapes that have them.
pub fn describes_objects(entry: Resource<'_>) -> bool {
    let is_for_no_class = |shape: &Resource<'_>| {
        let named = reach(vec![*shape], &|each| each.objects(&["sh:node"]));
        let is_of_class = |each: &Resource<'_>| {
            each.has("sh:class")
                || each.has("sh:targetClass")
                || each.is_a(&["rdfs:Class", "owl:Class"])
        };
        named.iter().any(|each| each.has("sh:property")) && !named.iter().any(is_of_class)
    };
    let choice = entry.listed(ALTERNATIVES);
    let is_choice = !choice.is_empty() && choice.iter().all(is_for_no_class);
    entry.has("sh:path")
        && !entry.has("sh:class")
        && (is_choice || (entry.has("sh:property") && is_for_no_class(&entry)))
}

/// The shapes that are given for the values of a property, and are for no class.
pub fn nested<'g>(
    graph: &'g Graph,
    is_class: &dyn Fn(Resource<'g>) -> bool,
) -> HashSet<Resource<'g>> {
    let entries = graph
        .all()
        .filter(|node| node.has("sh:path") || node.has("hydra:property"));
    let mut shapes = HashSet::new();
    for entry in entries {
        if describes_objects(entry) {
            shapes.insert(entry);
            continue;
        }
        let named = entry.objects(&["sh:node"]).into_iter();
        shapes.extend(named.filter(|shape| {
            is_for_objects(*shape) && !shape.has("sh:targetClass") && !is_class(*shape)
        }));
    }
    shapes
}
