//! Recognises Hydra's terms by name and position when the context does not map them.
//!
//! Position matters because `title`, `next` or `member` are ordinary data elsewhere.

use std::sync::Arc;

use super::Repair;
use crate::base::terms::{modern_paging, modern_singular};
use crate::{
    base::hash::HashSet,
    base::iri::local_name,
    base::vocab::{COLLECTION_TERMS, RETRACTION_TERMS, hydra_name},
    graph::{GraphBuilder, Key, NodeData, PropertyData, ValueData},
};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Role {
    Resource,
    Collection,
    View,
    Assertion,
    Template,
    Mapping,
    Operation,
    Header,
    Status,
    Documentation,
    Class,
    SupportedProperty,
    Property,
}

impl Role {
    /// The terms that belong on a node in this role.
    fn terms(self) -> &'static [&'static str] {
        match self {
            Role::Resource => RETRACTION_TERMS,
            Role::Collection => COLLECTION_TERMS,
            Role::View => &["first", "previous", "next", "last", "totalItems"],
            Role::Assertion => &["subject", "property", "object"],
            Role::Template => &[
                "template",
                "mapping",
                "variableRepresentation",
                "resolveRelativeTo",
                "resolveRelativeUsing",
            ],
            Role::Mapping => &["variable", "property", "required", "variableRepresentation"],
            Role::Operation => &[
                "method",
                "expects",
                "returns",
                "possibleStatus",
                "expectsHeader",
                "availability",
                "reason",
                "object",
                "operation",
                "supportedProperty",
            ],
            Role::Header => &["headerName", "possibleValue", "closedSet"],
            Role::Status => &["statusCode"],
            Role::Documentation => &["entrypoint", "supportedClass", "possibleStatus"],
            Role::Class => &["supportedProperty", "supportedOperation"],
            Role::SupportedProperty => &[
                "property",
                "required",
                "readable",
                "writable",
                "writeable",
                "readonly",
                "writeonly",
                "supportedOperation",
            ],
            Role::Property => &["supportedOperation", "memberAssertion", "manages"],
        }
    }

    /// The role of the values of a Hydra term.
    fn of_value(term: &str) -> Option<Role> {
        Some(match term {
            "view" => Role::View,
            "search" => Role::Template,
            "mapping" => Role::Mapping,
            "memberAssertion" | "manages" => Role::Assertion,
            "operation" | "supportedOperation" | "retractedOperation" | "forbiddenOperation" => {
                Role::Operation
            }
            "expectsHeader" => Role::Header,
            "possibleStatus" => Role::Status,
            "supportedClass" | "expects" => Role::Class,
            "supportedProperty" => Role::SupportedProperty,
            "property" => Role::Property,
            _ => return None,
        })
    }
}

fn is_collection_type(class: &str) -> bool {
    local_name(class).ends_with("Collection")
}

/// Whether a key holds the members of a node with these types.
pub(crate) fn holds_members(types: &[Arc<str>], key: &Key) -> bool {
    key.iri.as_deref() == Some(hydra!("member"))
        || (&*key.name == "member" && types.iter().any(|class| is_collection_type(class)))
}

fn term_of(property: &PropertyData) -> Option<&str> {
    property.iri.as_deref().and_then(hydra_name)
}

fn has_key(node: &NodeData, name: &str) -> bool {
    node.properties
        .iter()
        .any(|property| &*property.key.name == name || term_of(property) == Some(name))
}

/// Whether no key of a node gives it a role, or means anything on a mere resource. So it is with most nodes.
fn is_plain_data(node: &NodeData) -> bool {
    node.properties.iter().all(|property| {
        let name = &*property.key.name;
        let is_telling = matches!(name, "member" | "template" | "operation" | "search");
        !is_telling && !Role::Resource.terms().contains(&name) && term_of(property).is_none()
    })
}

/// The role that a node shows by its own types and, unless it [is plain data](is_plain_data), its keys.
fn own_role(node: &NodeData, is_plain: bool) -> Option<Role> {
    let typed = |name| node.types.iter().any(|class| local_name(class) == name);
    let has = |name| !is_plain && has_key(node, name);
    let maps = |term| {
        !is_plain
            && node
                .properties
                .iter()
                .any(|property| term_of(property) == Some(term))
    };
    let paged = has("member") && (has("totalItems") || has("view"));
    if paged || node.types.iter().any(|class| is_collection_type(class)) || maps("member") {
        Some(Role::Collection)
    } else if typed("PartialCollectionView") {
        Some(Role::View)
    } else if typed("IriTemplate") || (has("template") && has("mapping")) {
        Some(Role::Template)
    } else if typed("ApiDocumentation") {
        Some(Role::Documentation)
    } else if maps("method") {
        Some(Role::Operation)
    } else {
        None
    }
}

/// The Hydra term that a bare key stands for on a node in `role`.
fn meant<'a>(
    graph: &GraphBuilder,
    node: &NodeData,
    property: &'a PropertyData,
    role: Role,
) -> Option<&'a str> {
    let name = &*property.key.name;
    // A bare `members` is as likely the data of a club as an old name for Hydra's term.
    let singular = modern_singular(name).filter(|term| *term != "member");
    let term = modern_paging(name).or(singular).unwrap_or(name);
    let all_have = |key| {
        let has = |value: &ValueData| {
            value
                .node()
                .and_then(|at| graph.nodes.get(at))
                .is_some_and(|node| has_key(node, key))
        };
        !property.values.is_empty() && property.values.iter().all(has)
    };
    let belongs = match (role, term) {
        (Role::Resource, "operation") => all_have("method"),
        (Role::Resource, "search") => all_have("template"),
        (Role::Resource, "reason") => {
            has_key(node, "retractedOperation")
                && node
                    .properties
                    .iter()
                    .any(|other| other.is(schema!("target")))
        }
        // A server that maps Hydra's own term means something else by the bare one.
        _ => {
            role.terms().contains(&term)
                && !node
                    .properties
                    .iter()
                    .any(|other| term_of(other) == Some(term))
        }
    };
    belongs.then_some(term)
}

/// Gives bare keys their Hydra meaning. A node has a role by its own looks or by the key that leads to
/// it, so roles spread along links. The spread ends because each node takes each role only once.
pub(super) fn recognise(graph: &mut GraphBuilder) {
    let described = |node: &&NodeData| !node.properties.is_empty();
    let mut queue = Vec::new();
    for (index, node) in graph
        .nodes
        .iter()
        .enumerate()
        .rev()
        .filter(|(_, node)| described(node))
    {
        let is_plain = is_plain_data(node);
        queue.extend(own_role(node, is_plain).map(|role| (index, role)));
        if !is_plain {
            queue.push((index, Role::Resource));
        }
    }
    let mut seen = HashSet::default();
    while let Some((index, role)) = queue.pop() {
        if role != Role::Resource && !seen.insert((index, role)) {
            continue;
        }
        for slot in 0..graph.nodes[index].properties.len() {
            let node = &graph.nodes[index];
            let property = &node.properties[slot];
            if term_of(property).is_none()
                && !property.key.reverse
                && let Some(term) = meant(graph, node, property, role)
            {
                let (iri, name) = ([hydra!(""), term].concat(), property.key.name.clone());
                graph.notices.add(Repair::BareControl, &name);
                graph.nodes[index].properties[slot].iri = Some(iri.into());
            }
            let property = &graph.nodes[index].properties[slot];
            if let Some(role) = term_of(property).and_then(Role::of_value) {
                queue.extend(
                    property
                        .values
                        .iter()
                        .filter_map(ValueData::node)
                        .map(|value| (value, role)),
                );
            }
        }
    }
}
