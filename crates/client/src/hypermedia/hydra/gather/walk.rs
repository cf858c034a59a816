//! Walks from a resource through all that it links to or embeds, to find what can be acted on.

use std::{
    cell::LazyCell,
    collections::{HashSet, VecDeque},
    rc::Rc,
    sync::Arc,
};

use indexmap::IndexMap;

use super::{Gatherer, Subject};
use crate::{
    base::{Repair, iri, vocab::hydra_name},
    description::hydra::{SupportedProperty, is_operation},
    graph::{Node, Property, Value},
    model::{Effect, Operation},
};

/// Each link takes on every operation of its class, so a small page could have millions.
const MAX_OPERATIONS: usize = 20_000;

/// The state of one walk from a resource through all that it embeds.
struct Walk {
    seen: HashSet<Node>,
    /// The nodes still to be looked into, each with its types and its [`Subject::via`].
    queue: VecDeque<(Node, Vec<Arc<str>>, Option<String>)>,
    subjects: IndexMap<String, Subject>,
    /// The operations of templates and of nodes without an IRI.
    other_operations: Vec<Operation>,
}

impl Gatherer<'_> {
    /// Walks breadth first from `start`, and reads the operations of every resource on the way.
    ///
    /// All links to a resource are found before its operations are read, since each may add some.
    /// The walk ends because no node is queued twice. It never enters the page's root, so a member
    /// that links back to its collection does not take on the collection's links.
    pub(super) fn collect_operations(
        &mut self,
        start: Subject,
        mut allowed: Option<&[&str]>,
    ) -> Vec<Operation> {
        let mut walk = Walk {
            seen: start.node.iter().chain([self.root()]).cloned().collect(),
            queue: start
                .node
                .iter()
                .map(|node| (node.clone(), start.types.clone(), None))
                .collect(),
            subjects: IndexMap::from([(start.href.clone(), start)]),
            other_operations: Vec::new(),
        };
        while let Some((owner, types, via)) = walk.queue.pop_front() {
            let supported = self.supported(types);
            if owner.href().is_none() && via.is_some() {
                walk.other_operations
                    .extend(self.anonymous_operations(&owner, via.as_deref()));
            }
            for property in owner.properties().filter(|property| leads_on(*property)) {
                self.follow(
                    &mut walk,
                    &owner,
                    property,
                    &supported,
                    via.as_deref().unwrap_or(property.name()),
                );
            }
        }
        let mut operations = Vec::new();
        for subject in walk.subjects.values() {
            if operations.len() >= MAX_OPERATIONS {
                self.notices.add(Repair::TooManyOperations, "");
                break;
            }
            // The header speaks of the first subject only.
            operations.extend(self.subject_operations(subject, allowed.take()));
        }
        operations.append(&mut walk.other_operations);
        without_repeated_actions(operations)
    }

    /// Adds the values of one property to the walk.
    fn follow(
        &mut self,
        walk: &mut Walk,
        owner: &Node,
        property: Property<'_>,
        supported: &[SupportedProperty],
        via: &str,
    ) {
        let api = self.api;
        // Most values are plain text, for which the documentation need not be searched.
        let link = LazyCell::new(|| {
            if property.is_reverse() {
                return SupportedProperty::default();
            }
            api.facts(supported, property.name(), property.iri())
        });
        let has_operations = || link.facts.has(hydra!("supportedOperation"));
        for value in property.values() {
            let href = match &value {
                Value::Node(node)
                    if let Some(template) = self.collect_template(owner, property, node) =>
                {
                    if walk.other_operations.len() < MAX_OPERATIONS {
                        walk.other_operations
                            .extend(self.template_operations(&template, node, &link, via));
                    } else {
                        self.notices.add(Repair::TooManyOperations, "");
                    }
                    continue;
                }
                Value::Node(node) if is_operation(node) => continue,
                Value::Node(node) => node.href().map(str::to_owned),
                Value::Literal(literal) => match literal.json().as_str() {
                    Some(text)
                        if (text.starts_with('/') || iri::is_http(text)) && has_operations() =>
                    {
                        Some(iri::resolve(self.url, text))
                    }
                    _ => None,
                },
            };
            let node = value.into_node();
            let types = node
                .as_ref()
                .map(|node| self.types(node))
                .unwrap_or_default();
            if let Some(node) = &node
                && walk.seen.insert(node.clone())
            {
                walk.queue
                    .push_back((node.clone(), types.clone(), Some(via.to_owned())));
            }
            let Some(href) = href else { continue };
            let subject = walk
                .subjects
                .entry(href.clone())
                .or_insert_with(|| Subject {
                    href,
                    node,
                    types,
                    links: Vec::new(),
                    via: Some(via.to_owned()),
                });
            if has_operations() {
                subject.links.push(link.clone());
            }
        }
    }

    fn supported(&mut self, types: Vec<Arc<str>>) -> Rc<Vec<SupportedProperty>> {
        let api = self.api;
        self.supported_by_types
            .entry(types)
            .or_insert_with_key(|types| Rc::new(api.supported(&api.classes_of(types))))
            .clone()
    }
}

/// An action that only OpenAPI knows of gives way to the same one on a link, which the response may retract.
fn without_repeated_actions(mut operations: Vec<Operation>) -> Vec<Operation> {
    let is_found_by_path =
        |operation: &Operation| operation.effect == Effect::Action && operation.via.is_none();
    let actions: Vec<Operation> = operations
        .iter()
        .filter(|operation| is_found_by_path(operation))
        .cloned()
        .collect();
    for action in actions {
        let is_it = |other: &Operation| {
            other.method == action.method && iri::same_resource(&other.target, &action.target)
        };
        if let Some(linked) = operations
            .iter_mut()
            .find(|other| other.via.is_some() && is_it(other))
        {
            linked.aliases.extend_from_slice(&action.aliases);
            operations.retain(|other| !(is_found_by_path(other) && is_it(other)));
        }
    }
    operations
}

/// Whether the values of a property are resources in their own right.
fn leads_on(property: Property<'_>) -> bool {
    let skipped = [
        "member",
        "operation",
        "retractedOperation",
        "forbiddenOperation",
        "first",
        "previous",
        "next",
        "last",
        "memberAssertion",
        "manages",
        "supportedClass",
        "supportedProperty",
        "supportedOperation",
    ];
    match property.iri().and_then(hydra_name) {
        // A view is the same resource again, unless it has operations of its own.
        Some("view") => property
            .values()
            .filter_map(Value::into_node)
            .any(|view| view.has(hydra!("operation"))),
        term => !term.is_some_and(|term| skipped.contains(&term)),
    }
}
