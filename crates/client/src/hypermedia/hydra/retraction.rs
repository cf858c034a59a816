//! Retraction: a resource's word that one of its operations may not be run now, in every spelling.

use std::collections::HashSet;

use indexmap::IndexMap;

use super::reasons::add_reasons;
use crate::{
    base::{Repair, iri, notice::Notices},
    description::hydra::{DeclaredOperation, HydraApi, MergedDescription, read_statuses},
    graph::{Document, Node, Value},
    model::{Effect, Retraction, Status},
};

/// Retractions that name their resource with `schema:target`, by its [key](iri::resource_key).
#[derive(Default)]
pub(crate) struct RetractionsByTarget(IndexMap<String, Vec<Statement>>);

struct Statement {
    node: Node,
    /// The separate node that holds it, which may give the reason.
    around: Option<Node>,
    target: Node,
}

/// The resources that a statement is about, when that is not simply its holder.
fn targets(holder: &Node, statement: &Node, root: &Node) -> Vec<Node> {
    // The `target` of the resource itself is its data, as on a schema.org action.
    let is_resource = holder == root && holder.href().is_some();
    let mut targets: Vec<Node> = statement.nodes(schema!("target")).collect();
    if !is_resource {
        targets.extend(holder.nodes(schema!("target")));
    }
    targets.retain(|target| target.name().is_some());
    targets
}

impl RetractionsByTarget {
    pub(crate) fn find(document: &Document) -> RetractionsByTarget {
        let mut found = RetractionsByTarget::default();
        for holder in document.graph.all() {
            for node in holder.nodes(hydra!("retractedOperation")) {
                for target in targets(&holder, &node, &document.root) {
                    let around = holder
                        .nodes(schema!("target"))
                        .any(|own| own == target)
                        .then(|| holder.clone());
                    let statements = found
                        .0
                        .entry(iri::resource_key(target.id().unwrap_or_default()))
                        .or_default();
                    statements.push(Statement {
                        node: node.clone(),
                        around,
                        target,
                    });
                }
            }
        }
        found
    }

    /// Gives a notice for each target that is neither among `considered` nor a member.
    pub(super) fn report_strays<'a>(
        &self,
        considered: impl Iterator<Item = &'a str>,
        notices: &mut Notices,
    ) {
        if self.0.is_empty() {
            return;
        }
        let considered: HashSet<String> = considered.map(iri::resource_key).collect();
        let strays = self.0.iter().filter(|(key, _)| !considered.contains(*key));
        for Statement { target, .. } in strays.filter_map(|(_, statements)| statements.first()) {
            if target.referrers(hydra!("member")).is_empty() {
                notices.add(
                    Repair::UnmatchedRetraction,
                    &format!("on {}", target.id().unwrap_or_default()),
                );
            }
        }
    }
}

/// Which operations a statement is about.
enum Selection {
    NoCriteria,
    Matches(Vec<usize>),
}

fn positions(
    operations: &[DeclaredOperation],
    wanted: impl Fn(&DeclaredOperation) -> bool,
) -> Vec<usize> {
    operations
        .iter()
        .enumerate()
        .filter(|(_, declared)| wanted(declared))
        .map(|(at, _)| at)
        .collect()
}

/// Whether the operation has this type, or a subclass of it.
fn is_of_kind(api: &HydraApi, declared: &DeclaredOperation, kind: &str) -> bool {
    let inherited = || api.classes_of(declared.facts.0.iter().flat_map(Node::types));
    declared.facts.is_a(kind)
        || inherited()
            .iter()
            .filter_map(MergedDescription::iri)
            .any(|class| iri::same_term(class, kind))
}

fn is_named(api: &HydraApi, declared: &DeclaredOperation, iri: &str) -> bool {
    declared.operation.has_name(iri) || is_of_kind(api, declared, iri)
}

/// The operations that a statement is about: the one that it is or names, else those that agree with
/// every criterion it gives, else those of its own types.
fn select(api: &HydraApi, statement: &Node, operations: &[DeclaredOperation]) -> Selection {
    let by_identity = positions(operations, |declared| {
        declared.facts.0.contains(statement)
            || statement
                .name()
                .is_some_and(|iri| is_named(api, declared, iri))
    });
    if !by_identity.is_empty() {
        return Selection::Matches(by_identity);
    }
    let names: Vec<_> = statement
        .iris(hydra!("object"))
        .chain(statement.iris(hydra!("operation")))
        .chain(statement.iris(schema!("object")))
        .collect();
    let methods: Vec<_> = statement
        .values(hydra!("method"))
        .filter_map(Value::into_literal)
        .map(|method| method.text().trim().to_uppercase())
        .collect();
    let expects: Vec<_> = statement.iris(hydra!("expects")).collect();
    let returns: Vec<_> = statement.iris(hydra!("returns")).collect();
    let statuses = read_statuses(api, &MergedDescription(vec![statement.clone()]));
    if names.is_empty()
        && methods.is_empty()
        && expects.is_empty()
        && returns.is_empty()
        && statuses.is_empty()
    {
        let kinds = kinds(statement);
        return match statement.name() {
            None if kinds.is_empty() => Selection::NoCriteria,
            _ => Selection::Matches(positions(operations, |declared| {
                kinds.iter().any(|kind| is_of_kind(api, declared, kind))
            })),
        };
    }
    let agrees = |given: &[std::sync::Arc<str>], own: &[&str]| {
        let has = |class: &str| {
            if class == owl!("Nothing") {
                own.is_empty()
            } else {
                own.iter().any(|own| iri::same_term(own, class))
            }
        };
        given.iter().all(|class| has(class))
    };
    let same_status = |a: &Status, b: &Status| {
        (a.code().is_some() && a.code() == b.code()) || (a.iri.is_some() && a.iri == b.iri)
    };
    Selection::Matches(positions(operations, |declared| {
        (names.is_empty() || names.iter().any(|iri| is_named(api, declared, iri)))
            && (methods.is_empty() || methods.contains(&declared.operation.method))
            && agrees(&expects, &declared.operation.expects())
            && agrees(
                &returns,
                &declared
                    .operation
                    .returns()
                    .iter()
                    .map(String::as_str)
                    .collect::<Vec<_>>(),
            )
            && statuses.iter().all(|given| {
                declared
                    .operation
                    .statuses
                    .iter()
                    .any(|own| same_status(given, own))
            })
    }))
}

/// The types of a node that say what kind of operation it is.
fn kinds(node: &Node) -> Vec<&str> {
    node.types()
        .filter(|class| {
            !matches!(
                iri::local_name(class),
                "Operation" | "UnsupportedOperation" | "Resource"
            )
        })
        .collect()
}

pub(super) fn is_unsupported(node: &Node) -> bool {
    node.types()
        .any(|class| iri::local_name(class) == "UnsupportedOperation")
}

fn explanation(node: &Node) -> Option<String> {
    node.description().or_else(|| node.title())
}

/// Marks the operations of one resource that the page retracts.
pub(super) struct Retractor<'a> {
    pub api: &'a HydraApi,
    pub root: &'a Node,
    pub target: &'a str,
    pub operations: &'a mut [DeclaredOperation],
    pub notices: &'a mut Notices,
}

impl Retractor<'_> {
    pub(super) fn run(&mut self, subject: Option<&Node>, by_target: &RetractionsByTarget) {
        if let Some(subject) = subject {
            for statement in subject.nodes(hydra!("retractedOperation")) {
                let targets = targets(subject, &statement, self.root);
                // A member that is read on demand is unknown to `by_target`, and may name itself.
                if targets.is_empty() || targets.contains(subject) {
                    self.statement(&statement, None, Retraction::new(None));
                }
            }
            for statement in subject.nodes(hydra!("forbiddenOperation")) {
                let mut forbidden = Retraction::new(None);
                forbidden.add(Some(hydra!("Forbidden")), "Forbidden");
                self.statement(&statement, None, forbidden);
            }
            for inline in subject
                .neighbours()
                .filter(|node| is_unsupported(node) || node.has(hydra!("availability")))
            {
                self.inline(subject, &inline);
            }
        }
        if by_target.0.is_empty() {
            return;
        }
        let on = |target: &str| {
            by_target
                .0
                .get(&iri::resource_key(target))
                .into_iter()
                .flatten()
        };
        for Statement { node, around, .. } in on(self.target) {
            self.statement(node, around.as_ref(), Retraction::new(None));
        }
        // An operation with a target of its own is retracted there too.
        for declared in self
            .operations
            .iter_mut()
            .filter(|declared| declared.operation.target != self.target)
        {
            let target = declared.operation.target.clone();
            let (operations, notices) = (std::slice::from_mut(declared), &mut Notices::default());
            let mut retractor = Retractor {
                api: self.api,
                root: self.root,
                target: &target,
                operations,
                notices,
            };
            for Statement { node, around, .. } in on(&target) {
                retractor.statement(node, around.as_ref(), Retraction::new(None));
            }
        }
    }

    fn statement(&mut self, statement: &Node, around: Option<&Node>, mut retraction: Retraction) {
        // When the statement is the operation itself, its description says what it does.
        let is_the_operation = self
            .operations
            .iter()
            .any(|declared| declared.facts.0.contains(statement))
            && statement.has(hydra!("method"));
        let own = if is_the_operation {
            None
        } else {
            explanation(statement)
        };
        retraction.explanation = own.or_else(|| around.and_then(explanation));
        for node in [statement].into_iter().chain(around) {
            add_reasons(&mut retraction, self.api, node);
        }
        let selection = select(self.api, statement, self.operations);
        self.mark(selection, &retraction);
    }

    /// An operation that says of itself that it is unavailable or unsupported.
    fn inline(&mut self, subject: &Node, node: &Node) {
        let is_available = |value: Value<'_>| {
            value
                .into_node()
                .is_some_and(|state| state.id().map(iri::local_name) == Some("Available"))
        };
        let is_statement = subject
            .nodes(hydra!("retractedOperation"))
            .any(|statement| statement == *node);
        if is_statement
            || (!is_unsupported(node) && node.values(hydra!("availability")).all(is_available))
        {
            return;
        }
        let is_it = |declared: &DeclaredOperation| {
            declared.facts.0.contains(node)
                || node
                    .name()
                    .is_some_and(|iri| declared.operation.has_name(iri))
        };
        let mut matches = positions(self.operations, is_it);
        let kinds = kinds(node);
        if is_unsupported(node) && (node.name().is_none() || matches.is_empty()) {
            let method = node
                .text(hydra!("method"))
                .map(|method| method.to_uppercase());
            matches.extend(positions(self.operations, |declared| {
                kinds
                    .iter()
                    .any(|kind| is_of_kind(self.api, declared, kind))
                    && method
                        .as_ref()
                        .is_none_or(|method| *method == declared.operation.method)
            }));
        }
        // Beside a method, a title names the operation.
        let explanation = if node.has(hydra!("method")) {
            node.description()
        } else {
            explanation(node)
        };
        let mut retraction = Retraction::new(explanation);
        add_reasons(&mut retraction, self.api, node);
        if retraction.labels.is_empty() {
            retraction.add(None, "Unsupported");
        }
        if !matches.is_empty()
            || subject
                .nodes(hydra!("operation"))
                .any(|operation| operation == *node)
        {
            self.mark(Selection::Matches(matches), &retraction);
        }
    }

    fn mark(&mut self, selection: Selection, retraction: &Retraction) {
        match selection {
            Selection::NoCriteria => self
                .notices
                .add(Repair::EmptyRetraction, &format!("on {}", self.target)),
            Selection::Matches(matches) if matches.is_empty() => {
                self.notices.add(
                    Repair::UnmatchedRetraction,
                    &format!("on {} ({})", self.target, retraction.summary()),
                );
            }
            Selection::Matches(mut matches) => {
                // "No DELETE here" is about the resource, and not about deleting its attachment.
                let is_action =
                    |at: &usize| self.operations[*at].operation.effect == Effect::Action;
                if !matches.iter().all(is_action) {
                    matches.retain(|at| !is_action(at));
                }
                for at in matches {
                    retraction.clone().apply(&mut self.operations[at].operation);
                }
            }
        }
    }

    /// Retracts the methods that an `Allow` header leaves out.
    pub(super) fn allow(&mut self, allowed: &[&str]) {
        for declared in self.operations.iter_mut().filter(|declared| {
            declared.operation.target == self.target && declared.operation.method != "GET"
        }) {
            if declared.operation.retraction.is_none()
                && !allowed
                    .iter()
                    .any(|method| method.eq_ignore_ascii_case(&declared.operation.method))
            {
                let listed = if allowed.is_empty() {
                    "no method".to_owned()
                } else {
                    format!("only {}", allowed.join(", "))
                };
                Retraction::by_header(format!("The Allow header lists {listed}"))
                    .apply(&mut declared.operation);
            }
        }
    }
}
