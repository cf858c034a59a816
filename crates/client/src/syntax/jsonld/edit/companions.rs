//! What else a document holds, which a request that replaces the document must bring along.

use std::collections::HashSet;

use super::{JsonLdEditor, plan::Plan};
use crate::{
    base::{iri, vocab::hydra_name},
    graph::{Node, Value},
    syntax::{Update, jsonld::locations::ancestors},
};

/// The nodes that live only in this document, and that the resource does not lead to.
///
/// Those that it leads to go with it, or were removed on purpose. The parts of other resources,
/// of controls and of an envelope are not the document's to keep.
pub(super) fn companions(plan: &Plan<'_>) -> Vec<usize> {
    let Plan { editor, update, .. } = plan;
    let subject = &update.edit.node;
    let is_local = |node: &Node| {
        node.id()
            .is_none_or(|id| iri::is_part_of(id, &update.target))
    };
    let envelopes = envelopes(editor, update);
    let is_kept =
        |node: &Node| is_local(node) && !is_control(node) && !envelopes.contains(&node.index());
    let (kept, others): (Vec<Node>, Vec<Node>) = editor
        .locations
        .described()
        .map(|index| subject.sibling(index))
        .partition(is_kept);

    let with_subject = reached(vec![subject.clone()], is_local);
    let with_others = reached(others, |node| node.name().is_none());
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

/// Whether a node speaks of the API, as an operation or a template does, and not of its data.
fn is_control(node: &Node) -> bool {
    let terms = node
        .types()
        .chain(node.properties().filter_map(|property| property.iri()));
    terms.filter_map(hydra_name).any(marks_control)
        || (node.has(hydra!("method")) && node.has(schema!("target")))
}

/// Whether a Hydra class or property is found on controls alone.
pub(super) fn marks_control(term: &str) -> bool {
    let classes = [
        "Operation",
        "UnsupportedOperation",
        "IriTemplate",
        "IriTemplateMapping",
        "PartialCollectionView",
        "ApiDocumentation",
        "Class",
        "Link",
        "TemplatedLink",
    ];
    classes.contains(&term)
        || [
            "expects",
            "mapping",
            "retractedOperation",
            "supportedOperation",
            "supportedProperty",
        ]
        .contains(&term)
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
