//! What else a document holds, which a request that replaces the document must bring along.

use std::collections::HashSet;

use super::{JsonLdEditor, plan::Plan};
use crate::{
    base::{iri, vocab::hydra_name},
    graph::{Node, NodeEdit, PropertyChange, Value, ValueEdit},
    syntax::{Update, jsonld::locations::ancestors},
};

/// The nodes that live only in this document, and that the body does not lead to.
///
/// Those that the resource leads to go with it, or were removed on purpose, unless the link is one that is
/// not sent. The parts of other resources, of controls and of an envelope are not the document's to keep.
pub(super) fn companions(plan: &Plan<'_>) -> Vec<usize> {
    let Plan { editor, update, .. } = plan;
    let subject = &update.edit.node;
    let is_local = |node: &Node| {
        node.id()
            .is_none_or(|id| iri::is_part_of(id, &update.target))
    };
    let envelopes = envelopes(editor, update);
    let is_kept = |node: &Node| {
        is_local(node) && role_of(node) != Role::Control && !envelopes.contains(&node.index())
    };
    let (kept, others): (Vec<Node>, Vec<Node>) = editor
        .locations
        .described()
        .map(|index| subject.sibling(index))
        .partition(is_kept);

    let mut with_subject = reached(vec![subject.clone()], is_local);
    let mut unsent = Vec::new();
    collect_unsent_links(&update.edit, &mut unsent);
    unsent.retain(is_local);
    for index in reached(unsent, |node| is_local(node) && node != subject) {
        // The server keeps its own link, which can only find a node with a name. What is written under the key is its own too.
        let stands_apart = editor.locations.main_object(index).is_some_and(|object| {
            ![object.pointer.as_str()]
                .into_iter()
                .chain(ancestors(&object.pointer))
                .any(|place| {
                    plan.rewritten.contains_key(place) || plan.replaced.contains_key(place)
                })
        });
        if stands_apart && index != subject.index() && subject.sibling(index).name().is_some() {
            with_subject.remove(&index);
        }
    }
    let with_others = reached(others, |node| {
        node.name().is_none() || role_of(node) == Role::Definition
    });
    // An object that only holds a `@graph` says nothing.
    let mut companions: Vec<usize> = kept
        .iter()
        .filter(|node| node.is_described())
        .map(Node::index)
        .filter(|index| !with_subject.contains(index) && !with_others.contains(index))
        .collect();
    companions.sort_unstable();
    companions
}

/// The nodes under the keys that are left out of the body although they hold data, such as read-only ones.
fn collect_unsent_links(edit: &NodeEdit, found: &mut Vec<Node>) {
    for change in &edit.properties {
        match (
            &change.change,
            change.stored.and_then(|at| edit.node.property(at)),
        ) {
            (PropertyChange::LeaveOut, Some(property)) if !property.is_server_made() => {
                found.extend(property.values().filter_map(Value::into_node));
            }
            (PropertyChange::Values { values, .. }, _) => {
                for value in values {
                    if let ValueEdit::Edited(_, inner) = value {
                        collect_unsent_links(inner, found);
                    }
                }
            }
            _ => {}
        }
    }
}

/// The nameless objects that the resource is written inside, such as `{"data": …, "took": 3}`.
pub(super) fn envelopes(editor: &JsonLdEditor, update: &Update) -> Vec<usize> {
    let around = editor
        .subject(update)
        .into_iter()
        .flat_map(|subject| ancestors(&subject.pointer));
    let nodes = around
        .filter_map(|pointer| editor.locations.object_at(pointer))
        .map(|object| update.edit.node.sibling(object.node));
    nodes
        .filter(|node| node.name().is_none() && node.properties().len() > 0)
        .map(|node| node.index())
        .collect()
}

/// Whether a node speaks of the API, so that no update sends it back.
pub(crate) fn is_control(node: &Node) -> bool {
    role_of(node) == Role::Control
}

fn role_of(node: &Node) -> Role {
    let properties = node.properties().filter_map(|property| property.iri());
    Role::of(node.types().chain(properties), node.name().is_some())
}

/// What a node is to the document that it stands in.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Data,
    /// It speaks of the API, as an operation or a template does.
    Control,
    /// A named class or link. It goes with a control that leads to it, and is otherwise data, as in a vocabulary.
    Definition,
}

impl Role {
    /// `terms` are the IRIs of the node's types and properties.
    pub(super) fn of<'a>(terms: impl Iterator<Item = &'a str>, has_name: bool) -> Role {
        // One word alone proves nothing: the Hydra context also gives its meaning to the `mapping` of a rule.
        let (mut defines, mut has_method, mut is_callable) = (false, false, false);
        let (mut has_template, mut has_mapping) = (false, false);
        for term in terms {
            match hydra_name(term) {
                Some(
                    "Operation"
                    | "UnsupportedOperation"
                    | "IriTemplate"
                    | "IriTemplateMapping"
                    | "PartialCollectionView"
                    | "retractedOperation",
                ) => return Role::Control,
                Some(
                    "ApiDocumentation" | "Class" | "Link" | "TemplatedLink" | "supportedOperation"
                    | "supportedProperty",
                ) => defines = true,
                Some("method") => has_method = true,
                Some("expects") => is_callable = true,
                Some("template") => has_template = true,
                Some("mapping") => has_mapping = true,
                _ => is_callable |= iri::same_term(term, schema!("target")),
            }
        }
        if (has_method && is_callable) || (has_template && has_mapping) || (defines && !has_name) {
            Role::Control
        } else if defines {
            Role::Definition
        } else {
            Role::Data
        }
    }
}

/// `starts` and all that they lead to through nodes that `is_passable` picks.
fn reached(mut starts: Vec<Node>, is_passable: impl Fn(&Node) -> bool) -> HashSet<usize> {
    let mut seen: HashSet<usize> = starts.iter().map(Node::index).collect();
    while let Some(node) = starts.pop() {
        let values = node
            .properties()
            .filter(|property| !property.is_reverse())
            .flat_map(|property| property.values());
        starts.extend(
            values
                .filter_map(Value::into_node)
                .filter(|next| is_passable(next) && seen.insert(next.index())),
        );
    }
    seen
}
