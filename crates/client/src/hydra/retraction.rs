//! Retraction: a resource's word that one of its operations may not be run now, in every spelling.

use std::collections::HashSet;

use indexmap::IndexMap;

use super::{About, Api, Operation, Status, api::distinct};
use crate::{
    base::iri,
    base::notice::Notices,
    document::{Document, Node, Value},
    repair::Repair,
};

/// Why an operation may not be run now.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Retraction {
    reasons: Vec<String>,
    /// The reasons in words.
    labels: Vec<String>,
    explanation: Option<String>,
}

impl Retraction {
    /// The IRIs of the reasons, such as `hydra:Unavailable`.
    pub fn reasons(&self) -> &[String] {
        &self.reasons
    }

    /// The server's explanation, or else the reasons in words.
    pub fn text(&self) -> String {
        match &self.explanation {
            Some(explanation) => explanation.clone(),
            None if self.labels.is_empty() => "Retracted by the server".to_owned(),
            None => self.labels.join(", "),
        }
    }

    /// The reasons in words and the explanation: "Unavailable: on loan".
    pub fn summary(&self) -> String {
        match &self.explanation {
            Some(explanation) if !self.labels.is_empty() => format!("{}: {explanation}", self.labels.join(", ")),
            _ => self.text(),
        }
    }

    /// Whether credentials may bring the operation back.
    pub fn needs_credentials(&self) -> bool {
        self.reasons.iter().any(|reason| reason == hydra!("Unauthorized"))
    }

    fn new(explanation: Option<String>) -> Retraction {
        Retraction { reasons: Vec::new(), labels: Vec::new(), explanation }
    }

    /// Adds the reasons that `node` gives.
    fn because(mut self, api: &Api, node: &Node) -> Retraction {
        for value in node.values(hydra!("reason")).chain(node.values(hydra!("availability"))) {
            match &value {
                Value::Literal(literal) if self.add_standard(&literal.text()) => {}
                Value::Literal(literal) => self.add(None, &literal.text()),
                // Prose under a term that is coerced to an IRI.
                Value::Node(reason) if let Some(words) = reason.written().filter(|text| text.contains(' ')) => {
                    self.add(None, words)
                }
                Value::Node(reason) => {
                    let about = api.about(reason);
                    // Without the Hydra context, a standard name expands to an IRI that nothing describes.
                    if !about.is_described() && reason.written().is_some_and(|name| self.add_standard(name)) {
                        continue;
                    }
                    let label = about.title().or_else(|| Some(iri::in_words(iri::local_name(reason.name()?))));
                    self.explanation = self.explanation.take().or_else(|| reason.description());
                    self.add(reason.name(), &label.unwrap_or_default());
                }
            }
        }
        self
    }

    /// Adds the reason if `name` is one of Hydra's, and says whether it is.
    fn add_standard(&mut self, name: &str) -> bool {
        let is_standard = matches!(name, "Unavailable" | "Unauthorized" | "Forbidden");
        if is_standard {
            self.add(Some(&[hydra!(""), name].concat()), name);
        }
        is_standard
    }

    fn add(&mut self, reason: Option<&str>, label: &str) {
        self.reasons.extend(reason.map(str::to_owned));
        self.labels.extend((!label.is_empty()).then(|| label.to_owned()));
    }

    fn apply(self, operation: &mut Operation) {
        /// More than can be read. Joining without end would take quadratic time.
        const ENOUGH: usize = 64;
        let is_full = |known: &Retraction| {
            known.labels.len().max(known.reasons.len()) >= ENOUGH
                || known.explanation.as_ref().is_some_and(|text| text.len() >= ENOUGH * 80)
        };
        operation.retraction = Some(match operation.retraction.take() {
            None => self,
            Some(first) if is_full(&first) => first,
            Some(first) => Retraction {
                reasons: distinct(first.reasons.into_iter().chain(self.reasons)),
                labels: distinct(first.labels.into_iter().chain(self.labels)),
                explanation: match (first.explanation, self.explanation) {
                    (Some(first), Some(second)) if !first.contains(&second) => Some(format!("{first} {second}")),
                    (first, second) => first.or(second),
                },
            },
        });
    }
}

/// Retractions that name their resource with `schema:target`, by its [key](iri::resource_key).
#[derive(Default)]
pub(crate) struct Detached(IndexMap<String, Vec<Statement>>);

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
    let of_holder = holder.nodes(schema!("target")).filter(|_| !is_resource);
    statement.nodes(schema!("target")).chain(of_holder).filter(|target| target.name().is_some()).collect()
}

impl Detached {
    pub(crate) fn find(document: &Document) -> Detached {
        let mut found = Detached::default();
        for holder in document.graph.all() {
            for node in holder.nodes(hydra!("retractedOperation")) {
                for target in targets(&holder, &node, &document.root) {
                    let around = holder.nodes(schema!("target")).any(|own| own == target).then(|| holder.clone());
                    let statements = found.0.entry(iri::resource_key(target.id().unwrap_or_default())).or_default();
                    statements.push(Statement { node: node.clone(), around, target });
                }
            }
        }
        found
    }

    /// Gives a notice for each target that is neither among `considered` nor a member.
    pub(super) fn report_strays<'a>(&self, considered: impl Iterator<Item = &'a str>, notices: &mut Notices) {
        if self.0.is_empty() {
            return;
        }
        let considered: HashSet<String> = considered.map(iri::resource_key).collect();
        let strays = self.0.iter().filter(|(key, _)| !considered.contains(*key));
        for Statement { target, .. } in strays.filter_map(|(_, statements)| statements.first()) {
            if target.referrers(hydra!("member")).is_empty() {
                notices.add(Repair::UnmatchedRetraction, &format!("on {}", target.id().unwrap_or_default()));
            }
        }
    }
}

/// Which operations a statement is about.
enum Selection {
    NoCriteria,
    Matches(Vec<usize>),
}

fn positions(operations: &[Operation], wanted: impl Fn(&Operation) -> bool) -> Vec<usize> {
    operations.iter().enumerate().filter(|(_, operation)| wanted(operation)).map(|(at, _)| at).collect()
}

/// Whether the operation has this type, or a subclass of it.
fn is_of_kind(api: &Api, operation: &Operation, kind: &str) -> bool {
    let inherited = || api.classes_of(operation.facts.0.iter().flat_map(Node::types));
    operation.facts.is_a(kind) || inherited().iter().filter_map(About::iri).any(|class| iri::same_term(class, kind))
}

fn is_named(api: &Api, operation: &Operation, iri: &str) -> bool {
    operation.has_name(iri) || is_of_kind(api, operation, iri)
}

fn select(api: &Api, statement: &Node, operations: &[Operation]) -> Selection {
    let by_identity = positions(operations, |operation| {
        operation.facts.0.contains(statement) || statement.name().is_some_and(|iri| is_named(api, operation, iri))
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
    let statuses = Status::all(api, &About(vec![statement.clone()]));
    if names.is_empty() && methods.is_empty() && expects.is_empty() && returns.is_empty() && statuses.is_empty() {
        let kinds = kinds(statement);
        return match statement.name() {
            None if kinds.is_empty() => Selection::NoCriteria,
            _ => Selection::Matches(positions(operations, |operation| {
                kinds.iter().any(|kind| is_of_kind(api, operation, kind))
            })),
        };
    }
    let agrees = |given: &[std::sync::Arc<str>], own: &[&str]| {
        let has = |class: &str| {
            if class == owl!("Nothing") { own.is_empty() } else { own.iter().any(|own| iri::same_term(own, class)) }
        };
        given.iter().all(|class| has(class))
    };
    let same_status =
        |a: &Status, b: &Status| (a.code().is_some() && a.code() == b.code()) || (a.iri.is_some() && a.iri == b.iri);
    Selection::Matches(positions(operations, |operation| {
        (names.is_empty() || names.iter().any(|iri| is_named(api, operation, iri)))
            && (methods.is_empty() || methods.contains(&operation.method))
            && agrees(&expects, &operation.expects())
            && agrees(&returns, &operation.returns().iter().map(String::as_str).collect::<Vec<_>>())
            && statuses.iter().all(|given| operation.statuses.iter().any(|own| same_status(given, own)))
    }))
}

/// The types of a node that say what kind of operation it is.
fn kinds(node: &Node) -> Vec<&str> {
    node.types()
        .filter(|class| !matches!(iri::local_name(class), "Operation" | "UnsupportedOperation" | "Resource"))
        .collect()
}

pub(super) fn is_unsupported(node: &Node) -> bool {
    node.types().any(|class| iri::local_name(class) == "UnsupportedOperation")
}

fn explanation(node: &Node) -> Option<String> {
    node.description().or_else(|| node.title())
}

/// Marks the operations of one resource that the page retracts.
pub(super) struct Retractor<'a> {
    pub api: &'a Api,
    pub root: &'a Node,
    pub target: &'a str,
    pub operations: &'a mut [Operation],
    pub notices: &'a mut Notices,
}

impl Retractor<'_> {
    pub(super) fn run(&mut self, subject: Option<&Node>, detached: &Detached) {
        if let Some(subject) = subject {
            for statement in subject.nodes(hydra!("retractedOperation")) {
                let targets = targets(subject, &statement, self.root);
                // A member that is read on demand is unknown to `detached`, and may name itself.
                if targets.is_empty() || targets.contains(subject) {
                    self.statement(&statement, None, Retraction::new(None));
                }
            }
            for statement in subject.nodes(hydra!("forbiddenOperation")) {
                let mut forbidden = Retraction::new(None);
                forbidden.add(Some(hydra!("Forbidden")), "Forbidden");
                self.statement(&statement, None, forbidden);
            }
            for inline in subject.neighbours().filter(|node| is_unsupported(node) || node.has(hydra!("availability"))) {
                self.inline(subject, &inline);
            }
        }
        if detached.0.is_empty() {
            return;
        }
        let on = |target: &str| detached.0.get(&iri::resource_key(target)).into_iter().flatten();
        for Statement { node, around, .. } in on(self.target) {
            self.statement(node, around.as_ref(), Retraction::new(None));
        }
        // An operation with a target of its own is retracted there too.
        for operation in self.operations.iter_mut().filter(|operation| operation.target != self.target) {
            let target = operation.target.clone();
            let (operations, notices) = (std::slice::from_mut(operation), &mut Notices::default());
            let mut retractor = Retractor { api: self.api, root: self.root, target: &target, operations, notices };
            on(&target).for_each(|each| retractor.statement(&each.node, each.around.as_ref(), Retraction::new(None)));
        }
    }

    fn statement(&mut self, statement: &Node, around: Option<&Node>, mut retraction: Retraction) {
        // When the statement is the operation itself, its description says what it does.
        let is_the_operation = self.operations.iter().any(|operation| operation.facts.0.contains(statement))
            && statement.has(hydra!("method"));
        let own = (!is_the_operation).then(|| explanation(statement)).flatten();
        retraction.explanation = own.or_else(|| around.and_then(explanation));
        let retraction = [statement]
            .into_iter()
            .chain(around)
            .fold(retraction, |retraction, node| retraction.because(self.api, node));
        let selection = select(self.api, statement, self.operations);
        self.mark(selection, &retraction);
    }

    /// An operation that says of itself that it is unavailable or unsupported.
    fn inline(&mut self, subject: &Node, node: &Node) {
        let is_available = |value: Value<'_>| {
            value.into_node().is_some_and(|state| state.id().map(iri::local_name) == Some("Available"))
        };
        let is_statement = subject.nodes(hydra!("retractedOperation")).any(|statement| statement == *node);
        if is_statement || (!is_unsupported(node) && node.values(hydra!("availability")).all(is_available)) {
            return;
        }
        let is_it = |operation: &Operation| {
            operation.facts.0.contains(node) || node.name().is_some_and(|iri| operation.has_name(iri))
        };
        let mut matches = positions(self.operations, is_it);
        let kinds = kinds(node);
        if is_unsupported(node) && (node.name().is_none() || matches.is_empty()) {
            let method = node.text(hydra!("method")).map(|method| method.to_uppercase());
            matches.extend(positions(self.operations, |operation| {
                kinds.iter().any(|kind| is_of_kind(self.api, operation, kind))
                    && method.as_ref().is_none_or(|method| *method == operation.method)
            }));
        }
        // Beside a method, a title names the operation.
        let explanation = if node.has(hydra!("method")) { node.description() } else { explanation(node) };
        let mut retraction = Retraction::new(explanation).because(self.api, node);
        if retraction.labels.is_empty() {
            retraction.add(None, "Unsupported");
        }
        if !matches.is_empty() || subject.nodes(hydra!("operation")).any(|operation| operation == *node) {
            self.mark(Selection::Matches(matches), &retraction);
        }
    }

    fn mark(&mut self, selection: Selection, retraction: &Retraction) {
        match selection {
            Selection::NoCriteria => self.notices.add(Repair::EmptyRetraction, &format!("on {}", self.target)),
            Selection::Matches(matches) if matches.is_empty() => {
                self.notices
                    .add(Repair::UnmatchedRetraction, &format!("on {} ({})", self.target, retraction.summary()));
            }
            Selection::Matches(matches) => {
                matches.into_iter().for_each(|at| retraction.clone().apply(&mut self.operations[at]))
            }
        }
    }

    /// Retracts the methods that an `Allow` header leaves out.
    pub(super) fn allow(&mut self, allowed: &[&str]) {
        for operation in
            self.operations.iter_mut().filter(|operation| operation.target == self.target && !operation.is_safe())
        {
            if operation.retraction.is_none()
                && !allowed.iter().any(|method| method.eq_ignore_ascii_case(&operation.method))
            {
                let listed =
                    if allowed.is_empty() { "no method".to_owned() } else { format!("only {}", allowed.join(", ")) };
                Retraction::new(Some(format!("The Allow header lists {listed}"))).apply(operation);
            }
        }
    }
}
