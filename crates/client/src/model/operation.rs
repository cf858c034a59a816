//! An operation: one request that a resource says it supports.

use std::sync::Arc;

use super::{AnnouncedForm, PropertySchema, Retraction, Schema, Template};
use crate::{base::method::is_safe_method, graph::Node};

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
    /// On a path of the OpenAPI document with this URL.
    Path(String),
}

/// A status that an operation may answer with.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Status {
    pub(crate) code: Option<u16>,
    pub(crate) text: Option<String>,
    pub(crate) iri: Option<String>,
}

impl Status {
    /// The HTTP status code.
    pub fn code(&self) -> Option<u16> {
        self.code
    }

    /// What the status means for this operation.
    pub fn text(&self) -> Option<&str> {
        self.text.as_deref()
    }
}

/// What an operation does to its target, as far as its description says.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Effect {
    Create,
    Update,
    /// It does something to a resource through a URL of its own, which cannot be read.
    Action,
    /// Only the method tells.
    #[default]
    Unstated,
}

/// What a request for an operation is made of.
#[derive(Clone, Debug, Default)]
pub(crate) struct Input {
    /// The classes that the body may have. Several are a choice.
    pub classes: Vec<Schema>,
    /// The fields of an operation that names no class.
    pub own_fields: Schema,
    /// The content types that the server asks for.
    pub media_types: Vec<String>,
    pub headers: Vec<PropertySchema>,
    /// What a write needs in its query. These are no part of a template, so the target can still be read.
    pub query: Vec<PropertySchema>,
    /// It asks for `If-Match`, also if it is no update.
    pub needs_etag: bool,
    /// Whether the user has anything to fill in, besides the variables of a template.
    pub is_needed: bool,
    pub announced: Option<Arc<AnnouncedForm>>,
}

/// One thing that can be done to a resource, or that could if it were not retracted.
#[derive(Clone, Debug)]
pub struct Operation {
    pub(crate) method: String,
    pub(crate) target: String,
    /// The IRIs under which it is declared.
    pub(crate) names: Vec<String>,
    pub(crate) title: Option<String>,
    /// What to call it in place of a title that says little.
    pub(crate) label: Option<String>,
    /// Further words by which it can be asked for.
    pub(crate) aliases: Vec<String>,
    pub(crate) description: Option<String>,
    pub(crate) expects: Vec<String>,
    pub(crate) returns: Vec<String>,
    /// What it expects, in a form that can be compared even if the classes have no IRIs.
    pub(crate) signature: Vec<String>,
    pub(crate) input: Input,
    pub(crate) effect: Effect,
    pub(crate) is_deprecated: bool,
    pub(crate) statuses: Vec<Status>,
    pub(crate) declared: Vec<Declared>,
    pub(crate) via: Option<String>,
    pub(crate) template: Option<Template>,
    pub(crate) retraction: Option<Retraction>,
    /// The target as the page describes it.
    pub(crate) subject: Option<Node>,
}

impl Operation {
    pub(crate) fn bare(method: &str, target: &str) -> Operation {
        Operation {
            method: method.to_owned(),
            target: target.to_owned(),
            title: None,
            names: Vec::new(),
            label: None,
            aliases: Vec::new(),
            description: None,
            expects: Vec::new(),
            returns: Vec::new(),
            signature: Vec::new(),
            input: Input::default(),
            effect: Effect::Unstated,
            is_deprecated: false,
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
        self.names.first().map(String::as_str)
    }

    /// Its name for people.
    pub fn title(&self) -> Option<&str> {
        self.title.as_deref()
    }

    /// Its name as people would say it: "Edit" where the server's title is `patchBook`, and else the title.
    pub fn label(&self) -> Option<&str> {
        self.label.as_deref().or(self.title())
    }

    /// What people call the ordinary operation with this method.
    pub(crate) fn usual_label(method: &str) -> Option<String> {
        let labels = [
            ("GET", "Open"),
            ("POST", "Create"),
            ("PUT", "Replace"),
            ("PATCH", "Edit"),
            ("DELETE", "Delete"),
        ];
        labels
            .into_iter()
            .find(|(known, _)| *known == method)
            .map(|(_, label)| label.to_owned())
    }

    /// Whether `name`, in any case, is its title, its label, its OpenAPI `operationId`, the last word of
    /// its own path, or its method. A method never names an operation at a longer path than its resource's.
    pub fn answers_to(&self, name: &str) -> bool {
        let plain = |text: &str| text.trim().trim_end_matches('.').to_lowercase();
        let is_named_by_method = match &self.input.announced {
            Some(form) => form.is_named_by_method,
            None => !self.is_action(),
        };
        let method = is_named_by_method.then_some(self.method());
        let mut names = [method, self.title(), self.label()]
            .into_iter()
            .flatten()
            .chain(self.aliases.iter().map(String::as_str));
        !plain(name).is_empty() && names.any(|own| plain(own) == plain(name))
    }

    /// What it does.
    pub fn description(&self) -> Option<String> {
        self.description.clone()
    }

    /// The IRIs of the classes it takes. Several are a choice.
    pub fn expects(&self) -> Vec<&str> {
        self.expects.iter().map(String::as_str).collect()
    }

    /// The IRIs of the classes it answers with.
    pub fn returns(&self) -> Vec<String> {
        self.returns.clone()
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

    /// Whether a description marks it as deprecated.
    pub fn is_deprecated(&self) -> bool {
        self.is_deprecated
    }

    /// Whether it acts on its resource through a URL of its own, as `POST /books/1/publish` does.
    pub fn is_action(&self) -> bool {
        self.effect == Effect::Action
    }

    /// Whether it only reads, as GET, HEAD and OPTIONS do.
    pub fn is_safe(&self) -> bool {
        is_safe_method(&self.method)
    }

    /// Whether it takes any input.
    pub fn has_form(&self) -> bool {
        self.input.is_needed
            || self
                .template
                .as_ref()
                .is_some_and(|template| !template.variables().is_empty())
    }

    /// Whether it makes a new resource: it is described so, or is a POST of which nothing else is said.
    pub fn is_creation(&self) -> bool {
        self.effect == Effect::Create || (self.effect == Effect::Unstated && self.method == "POST")
    }

    /// Whether its form starts from the target's present values.
    pub fn is_update(&self) -> bool {
        let updates = match self.effect {
            Effect::Create | Effect::Action => false,
            Effect::Update => true,
            Effect::Unstated => matches!(self.method(), "PUT" | "PATCH"),
        };
        updates && self.template.is_none()
    }

    pub(crate) fn has_name(&self, iri: &str) -> bool {
        self.names.iter().any(|name| name == iri)
    }

    /// Whether it is held back because it may not be at its target.
    pub(crate) fn is_url_unknown(&self) -> bool {
        self.retraction
            .as_ref()
            .is_some_and(|retraction| !retraction.can_be_overridden())
    }

    /// Whether two declarations are of one operation.
    pub(crate) fn is_same(&self, other: &Operation) -> bool {
        let titles_differ = matches!((&self.title, &other.title), (Some(a), Some(b)) if a != b);
        let shares_iri = other.id().is_some_and(|id| self.has_name(id));
        self.target == other.target
            && self.is_url_unknown() == other.is_url_unknown()
            && (shares_iri
                || (self.method == other.method
                    && !titles_differ
                    && self.signature == other.signature))
    }
}
