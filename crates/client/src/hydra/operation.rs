//! An operation: one request that a resource says it supports.

use std::sync::Arc;

use super::{About, Api, Retraction, Template, api::distinct};
use crate::{base::iri, document::Node};

/// Where an operation was declared.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Declared {
    /// On the resource, in the response.
    Inline,
    /// On the class with this IRI.
    Class(String),
    /// On the property with this IRI or name, which links to the target.
    Link(String),
}

/// A status that an operation may answer with.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Status {
    code: Option<u16>,
    text: Option<String>,
    pub(super) iri: Option<String>,
}

impl Status {
    pub(crate) fn all(api: &Api, owner: &About) -> Vec<Status> {
        let read = |node: Node| {
            let status = api.about(&node);
            let text = status.description().or_else(|| status.title());
            Status { code: status.number(hydra!("statusCode")), text, iri: status.iri().map(str::to_owned) }
        };
        owner.nodes(hydra!("possibleStatus")).map(read).collect()
    }

    /// The HTTP status code.
    pub fn code(&self) -> Option<u16> {
        self.code
    }

    /// What the status means for this operation.
    pub fn text(&self) -> Option<&str> {
        self.text.as_deref()
    }
}

/// One thing that can be done to a resource, or that could if it were not retracted.
#[derive(Clone, Debug)]
pub struct Operation {
    pub(crate) method: String,
    pub(crate) target: String,
    pub(crate) title: Option<String>,
    pub(crate) facts: About,
    pub(crate) expects: Vec<About>,
    pub(crate) statuses: Vec<Status>,
    pub(crate) declared: Vec<Declared>,
    pub(crate) via: Option<String>,
    pub(crate) template: Option<Template>,
    pub(crate) retraction: Option<Retraction>,
    /// The target as the page describes it.
    pub(crate) subject: Option<Node>,
}

impl Operation {
    pub(crate) fn read(api: &Api, node: &Node, target: &str, declared: Declared) -> Option<Operation> {
        let facts = api.about(node);
        let method = facts.text(hydra!("method"))?.trim().to_uppercase();
        let expected = distinct(facts.nodes(hydra!("expects")).filter(|class| class.id() != Some(owl!("Nothing"))));
        let mut expects: Vec<About> = Vec::new();
        for class in expected.iter().map(|class| api.about(class)) {
            if class.iri().is_none() || !expects.iter().any(|known| known.iri() == class.iri()) {
                expects.push(class);
            }
        }
        let own_target = facts.nodes(schema!("target")).find_map(|target| target.href().map(str::to_owned));
        Some(Operation {
            title: facts.title(),
            statuses: Status::all(api, &facts),
            expects,
            facts,
            declared: vec![declared],
            ..Operation::bare(&method, own_target.as_deref().unwrap_or(target))
        })
    }

    pub(crate) fn bare(method: &str, target: &str) -> Operation {
        Operation {
            method: method.to_owned(),
            target: target.to_owned(),
            title: None,
            facts: About::default(),
            expects: Vec::new(),
            statuses: Vec::new(),
            declared: Vec::new(),
            via: None,
            template: None,
            retraction: None,
            subject: None,
        }
    }

    /// The HTTP method, in upper case.
    pub fn method(&self) -> &str {
        &self.method
    }

    /// The IRI it acts on, or an IRI template whose variables are part of its form.
    pub fn target(&self) -> &str {
        &self.target
    }

    /// Its own IRI.
    pub fn id(&self) -> Option<&str> {
        self.facts.iri()
    }

    /// Its name for people.
    pub fn title(&self) -> Option<&str> {
        self.title.as_deref()
    }

    /// What it does.
    pub fn description(&self) -> Option<String> {
        self.facts.description()
    }

    /// The IRIs of the classes it takes. Several are a choice.
    pub fn expects(&self) -> Vec<&str> {
        self.expects
            .iter()
            .filter_map(|class| {
                class
                    .iri()
                    .or_else(|| class.0.iter().find_map(|node| node.types().find(|class| *class != hydra!("Class"))))
            })
            .collect()
    }

    /// The IRIs of the classes it answers with.
    pub fn returns(&self) -> Vec<String> {
        self.facts
            .iris(hydra!("returns"))
            .iter()
            .filter(|class| &***class != owl!("Nothing"))
            .map(Arc::to_string)
            .collect()
    }

    /// The statuses it is documented to answer with.
    pub fn statuses(&self) -> &[Status] {
        &self.statuses
    }

    /// Each place that declares it.
    pub fn declared(&self) -> &[Declared] {
        &self.declared
    }

    /// The key that leads from the page's resource to the target. `None` for the resource's own operations.
    pub fn via(&self) -> Option<&str> {
        self.via.as_deref()
    }

    /// Why it may not be run now.
    pub fn retraction(&self) -> Option<&Retraction> {
        self.retraction.as_ref()
    }

    /// Whether the documentation marks it `owl:deprecated`.
    pub fn is_deprecated(&self) -> bool {
        self.facts.flag(owl!("deprecated")) == Some(true)
    }

    /// Whether it only reads.
    pub fn is_safe(&self) -> bool {
        self.method == "GET"
    }

    /// Whether it takes any input.
    pub fn has_form(&self) -> bool {
        let asks = [hydra!("supportedProperty"), hydra!("expectsHeader")]
            .into_iter()
            .any(|term| self.facts.0.iter().any(|node| node.values(term).next().is_some()));
        let says_nothing = self.facts.nodes(hydra!("expects")).next().is_none();
        let replaces = says_nothing && matches!(self.method(), "PUT" | "PATCH");
        asks || replaces
            || !self.expects.is_empty()
            || self.template.as_ref().is_some_and(|template| !template.variables().is_empty())
    }

    /// Whether its form starts from the target's present values.
    pub(crate) fn is_update(&self) -> bool {
        let typed = |names: [&str; 2]| names.iter().any(|name| self.facts.is_a(name));
        let creates = typed([schema!("AddAction"), schema!("CreateAction")]);
        let updates =
            typed([schema!("UpdateAction"), schema!("ReplaceAction")]) || matches!(self.method(), "PUT" | "PATCH");
        updates && !creates && self.template.is_none()
    }

    pub(crate) fn has_name(&self, iri: &str) -> bool {
        self.facts.0.iter().any(|node| node.name() == Some(iri))
    }

    /// What it expects, in a form that can be compared. A class with no IRI is known by its properties.
    pub(super) fn input(&self) -> Vec<String> {
        let name =
            |iri: &str| iri::schema_name(iri).map_or_else(|| iri.to_owned(), |name| [schema!(""), name].concat());
        let outline = |class: &About| {
            let properties = class.nodes(hydra!("supportedProperty")).flat_map(|supported| {
                supported.iris(hydra!("property")).chain(supported.name().map(Arc::from)).collect::<Vec<_>>()
            });
            let types = class.0.iter().flat_map(Node::types).filter(|class| *class != hydra!("Class")).map(name);
            let mut names: Vec<String> = types.collect();
            if names.is_empty() {
                names.extend(properties.map(|property| name(&property)));
            }
            names.sort();
            names.join(" ")
        };
        let mut input: Vec<String> =
            self.expects.iter().map(|class| class.iri().map_or_else(|| outline(class), name)).collect();
        input.sort();
        input
    }

    /// Whether two declarations are of one operation.
    pub(crate) fn is_same(&self, other: &Operation) -> bool {
        let titles_differ = matches!((&self.title, &other.title), (Some(a), Some(b)) if a != b);
        let shares_iri = other.id().is_some_and(|id| self.has_name(id));
        self.target == other.target
            && (shares_iri || (self.method == other.method && !titles_differ && self.input() == other.input()))
    }

    pub(super) fn absorb(&mut self, twin: Operation) {
        self.facts.extend(&twin.facts);
        self.title = self.title.take().or(twin.title);
        if self.statuses.is_empty() {
            self.statuses = twin.statuses;
        }
        for declared in twin.declared {
            if !self.declared.contains(&declared) {
                self.declared.push(declared);
            }
        }
    }
}
