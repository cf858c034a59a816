//! Finds the SHACL property shapes that apply to a class, and how far each of them binds a form.

use std::collections::HashSet;

use super::{HydraApi, MergedDescription};
use crate::graph::{Node, Value};

/// How far a shape binds. A shape binds no more than the one that it is part of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Force {
    /// Every value conforms to it.
    Deactivated,
    /// It says what kind of value is meant, but a value that breaks it may still be accepted.
    Advisory,
    Binding,
}

/// What a class or a shape says of one property.
pub(super) struct PropertyEntry {
    pub property: Node,
    pub facts: MergedDescription,
    pub force: Force,
}

/// The paths that reach some values of the property that they hold, or all of them and more.
const CHOICE_PATHS: [&str; 4] = [
    sh!("alternativePath"),
    sh!("zeroOrOnePath"),
    sh!("zeroOrMorePath"),
    sh!("oneOrMorePath"),
];

/// The entries of the node shapes that `class` is, is targeted by, or is made of.
///
/// The walk ends because no shape is visited twice.
pub(super) fn shape_entries(api: &HydraApi, class: &MergedDescription) -> Vec<PropertyEntry> {
    let targeting = class
        .0
        .iter()
        .flat_map(|node| node.referrers(sh!("targetClass")));
    let mut shapes = vec![(class.clone(), Force::Binding)];
    shapes.extend(targeting.map(|shape| (api.about(&shape), Force::Binding)));
    let mut seen: HashSet<Node> = shapes
        .iter()
        .flat_map(|(shape, _)| shape.0.clone())
        .collect();
    let mut entries = Vec::new();
    let mut next = 0;
    while let Some((shape, outer)) = shapes.get(next).cloned() {
        next += 1;
        let force = if is_deactivated(&shape) {
            Force::Deactivated
        } else {
            outer
        };
        for property_shape in shape.nodes(sh!("property")) {
            entries.extend(read_entries(api, property_shape, force));
        }
        // A severity is that of a shape's own constraints, which these are and its property shapes are not.
        let of_parts = force.min(own_force(&shape));
        let of_options = of_parts.min(Force::Advisory);
        for (term, force) in [
            (sh!("node"), of_parts),
            (sh!("and"), of_parts),
            (sh!("or"), of_options),
            (sh!("xone"), of_options),
        ] {
            for part in listed(&shape, term)
                .into_iter()
                .filter(|part| seen.insert(part.clone()))
            {
                let facts = api.about(&part);
                if facts.has(sh!("path")) {
                    entries.extend(read_entries(api, part, force));
                } else {
                    shapes.push((facts, force));
                }
            }
        }
    }
    entries
}

/// The entries that one supported property or property shape makes. A path may name no property, or several.
pub(super) fn read_entries(api: &HydraApi, node: Node, outer: Force) -> Vec<PropertyEntry> {
    let facts = api.about(&node);
    let named = facts.nodes(hydra!("property")).next();
    if let Some(property) = named {
        return vec![PropertyEntry {
            property,
            facts,
            force: outer,
        }];
    }
    let force = outer.min(own_force(&facts));
    let steps = facts
        .0
        .iter()
        .map(|node| list_of(node, sh!("path")))
        .find(|steps| !steps.is_empty());
    let (properties, force) = match steps.as_deref() {
        None => (vec![node], force),
        Some([predicate]) if is_predicate(predicate) => (vec![predicate.clone()], force),
        // Counts are over all that such a path reaches, so they say nothing of one property.
        Some([path]) => {
            let inner = CHOICE_PATHS
                .into_iter()
                .flat_map(|term| list_of(path, term));
            let is_sequence = !path.has(sh!("alternativePath")) && inner.clone().nth(1).is_some();
            (
                inner
                    .filter(|step| !is_sequence && is_predicate(step))
                    .collect(),
                force.min(Force::Advisory),
            )
        }
        // A sequence, like an inverse path, constrains other resources than the one that is written.
        Some(_) => (Vec::new(), force),
    };
    properties
        .into_iter()
        .map(|property| PropertyEntry {
            property,
            facts: facts.clone(),
            force,
        })
        .collect()
}

/// Whether `class` is a shape and nothing more, so that its IRI is no type (SHACL, 2.1.3.3).
pub(super) fn is_only_a_shape(class: &MergedDescription) -> bool {
    let is_shape = class.is_a(sh!("NodeShape"))
        || class.is_a(sh!("Shape"))
        || class.has(sh!("property"))
        || class.has(sh!("targetClass"));
    let is_class = [rdfs!("Class"), owl!("Class"), hydra!("Class")]
        .into_iter()
        .any(|kind| class.is_a(kind))
        || [
            hydra!("supportedProperty"),
            hydra!("supportedOperation"),
            rdfs!("subClassOf"),
        ]
        .into_iter()
        .any(|term| class.has(term));
    is_shape && !is_class
}

/// The nodes in the lists that are the values of `term`.
pub(super) fn listed(owner: &MergedDescription, term: &'static str) -> Vec<Node> {
    owner
        .0
        .iter()
        .flat_map(|node| list_of(node, term))
        .collect()
}

fn list_of(node: &Node, term: &'static str) -> Vec<Node> {
    node.list(term, |value: Value<'_>| value.into_node())
        .into_iter()
        .flatten()
        .collect()
}

fn is_predicate(path: &Node) -> bool {
    path.name().is_some()
        && !path.has(sh!("inversePath"))
        && !CHOICE_PATHS.iter().any(|term| path.has(term))
}

fn is_deactivated(shape: &MergedDescription) -> bool {
    shape.flag(sh!("deactivated")) == Some(true)
}

fn own_force(shape: &MergedDescription) -> Force {
    let is_mild = |severity: &str| {
        matches!(
            severity,
            sh!("Warning") | sh!("Info") | sh!("Debug") | sh!("Trace")
        )
    };
    if is_deactivated(shape) {
        Force::Deactivated
    } else if shape
        .iris(sh!("severity"))
        .iter()
        .any(|severity| is_mild(severity))
    {
        Force::Advisory
    } else {
        Force::Binding
    }
}
