//! A page: one response, with everything that can be understood of it.

mod forms;
mod links;
mod parsed;
mod records;
mod skim;
mod turtle;
mod visit;

use std::sync::Arc;

pub(crate) use forms::Target;

pub(crate) use parsed::{Body, ParsedResponse};
pub(crate) use records::MemberTexts;
pub use records::Record;
use serde_json::Value as Json;
pub use skim::{Glimpse, Skimmer};
use url::Url;
pub use visit::Visit;

use crate::{
    base::{
        Repair,
        error::Error,
        iri, json,
        notice::{Notice, Notices},
    },
    description::{Description, hydra::HydraApi},
    graph::{Node, Property},
    http::Response,
    hypermedia::{Affordances, PageContext, hydra::operations_without_body, read_problem},
    model::{Collection, Documentation, Operation, Problem, PropertyInfo, Status, Template},
};

/// What kind of body a page has.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Content<'a> {
    /// JSON or RDF, by the node that it is about.
    Data(&'a Node),
    /// Text, or the text of an HTML page.
    Text(&'a str),
    /// Something that is not text. See [`Response::body`].
    Binary,
    /// No body.
    Empty,
}

struct Inner {
    parsed: Arc<ParsedResponse>,
    api: HydraApi,
    is_complete: bool,
    affordances: Affordances,
    problem: Option<Problem>,
}

impl Inner {
    fn context(&self) -> PageContext<'_> {
        PageContext {
            response: &self.parsed.response,
            provenance: &self.parsed.provenance,
            api: &self.api,
            answers_write: self.parsed.statuses.is_some(),
            is_complete: self.is_complete,
        }
    }

    fn read_affordances(&self, discovery_notices: &Notices) -> Affordances {
        let hypermedia = self.parsed.hypermedia();
        let mut affordances = hypermedia
            .map(|body| body.affordances(&self.context()))
            .unwrap_or_default();
        let of_body = std::mem::take(&mut affordances.notices);
        if self.parsed.is_provisional {
            // Without the context a retraction could be missed, and the server would be blamed for unmapped keys.
            affordances.operations.clear();
        } else {
            for notices in [&self.parsed.notices, &of_body, discovery_notices] {
                affordances.notices.absorb(notices);
            }
            affordances
                .notices
                .mark_habits(self.api.quirks().known_repairs);
        }
        affordances
    }

    fn read_problem(&self) -> Problem {
        let parsed = &self.parsed;
        let prose = match &parsed.body {
            Body::Html(html) => (html.title.as_deref(), Some(html.text.as_str())),
            Body::Text => (None, Some(parsed.text.as_str())),
            _ => (None, None),
        };
        let document = parsed.document().map(Arc::as_ref);
        let statuses: Vec<Status> = parsed
            .statuses
            .iter()
            .flatten()
            .cloned()
            .chain(self.api.statuses())
            .collect();
        let is_small =
            document.is_some() && !json::has_more_values_than(&parsed.text, json::MAX_VALUES);
        let json = if is_small {
            json::parse(&parsed.text).ok()
        } else {
            None
        };
        read_problem(&parsed.response, json, document, prose, &statuses)
    }
}

/// One answer of a server, whatever its status. Clones are cheap.
#[derive(Clone)]
pub struct Page(Arc<Inner>);

impl std::fmt::Debug for Page {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Page")
            .field("url", &self.url().as_str())
            .field("status", &self.response().status())
            .finish()
    }
}

impl Page {
    /// `is_complete` says that the search for documentation is over.
    pub(crate) fn new(
        parsed: Arc<ParsedResponse>,
        mut api: HydraApi,
        discovery_notices: &Notices,
        is_complete: bool,
    ) -> Page {
        api.page = parsed.document().map(|document| document.graph.clone());
        api.page_url = parsed.response.url().as_str().into();
        api.page_was_read =
            api.page.is_some() && parsed.statuses.is_none() && parsed.response.status() < 300;
        let mut inner = Inner {
            parsed,
            api,
            is_complete,
            affordances: Affordances::default(),
            problem: None,
        };
        if inner.parsed.response.status() >= 400 {
            inner.problem = Some(inner.read_problem());
            if inner.parsed.refuses_get() {
                inner.affordances.operations = operations_without_body(&inner.context());
            }
        } else {
            inner.affordances = inner.read_affordances(discovery_notices);
        }
        Page(Arc::new(inner))
    }

    pub(crate) fn parsed(&self) -> &Arc<ParsedResponse> {
        &self.0.parsed
    }

    pub(crate) fn api(&self) -> &HydraApi {
        &self.0.api
    }

    /// The IRIs of templates, operations and types that the page names but may not describe.
    pub(crate) fn undescribed(&self) -> &[String] {
        &self.0.affordances.undescribed
    }

    /// Whether this page shows the resource that `operation` acts on.
    pub(crate) fn is_target_of(&self, operation: &Operation) -> bool {
        // What another origin says of a resource is not that resource.
        let is_own_word = self.url().scheme() == "file"
            || iri::same_origin(self.url().as_str(), operation.target());
        is_own_word
            && self.problem().is_none()
            && iri::same_resource(
                self.root()
                    .and_then(Node::href)
                    .unwrap_or(self.url().as_str()),
                operation.target(),
            )
    }

    /// The HTTP response.
    pub fn response(&self) -> &Response {
        &self.0.parsed.response
    }

    /// The URL that answered, after redirects.
    pub fn url(&self) -> &Url {
        self.response().url()
    }

    /// The body as text, decoded but otherwise as received. Empty for a binary body.
    pub fn source(&self) -> &Arc<String> {
        &self.0.parsed.text
    }

    /// The body, by its kind.
    pub fn content(&self) -> Content<'_> {
        match &self.0.parsed.body {
            Body::Data { hypermedia, .. } => Content::Data(&hypermedia.document().root),
            Body::Html(html) => Content::Text(&html.text),
            Body::Text => Content::Text(self.source()),
            Body::Binary => Content::Binary,
            Body::Empty => Content::Empty,
        }
    }

    /// The node that the response is about.
    pub fn root(&self) -> Option<&Node> {
        self.0.parsed.document().map(|document| &document.root)
    }

    /// The nodes that the root does not reach.
    pub fn others(&self) -> &[Node] {
        self.0
            .parsed
            .document()
            .map_or(&[], |document| &document.others)
    }

    /// The title of the resource or of the HTML page.
    pub fn title(&self) -> Option<String> {
        match &self.0.parsed.body {
            Body::Html(html) => html.title.clone(),
            _ => self.root()?.title(),
        }
    }

    /// The absolute `Location` of the response.
    pub fn location(&self) -> Option<String> {
        Some(iri::resolve(
            self.url().as_str(),
            self.response().header("location")?,
        ))
    }

    /// Whether the documentation has been looked for. If not, [`Client::describe`](crate::Client::describe) finishes the page.
    pub fn is_complete(&self) -> bool {
        self.0.is_complete
    }

    /// The operations of the resource, then those of what it links to or embeds, but not of its members.
    ///
    /// A URL that answers GET with 405 has a [problem](Page::problem), and the operations that the API gives it.
    pub fn operations(&self) -> &[Operation] {
        &self.0.affordances.operations
    }

    /// The operations of a member, then those of what it links to or embeds.
    pub fn member_operations(&self, member: &Node) -> Vec<Operation> {
        match self.0.parsed.hypermedia() {
            Some(body) if !self.0.parsed.is_provisional => {
                body.member_operations(&self.0.context(), member, self.member_types())
            }
            _ => Vec::new(),
        }
    }

    /// The types that the collection gives its members.
    fn member_types(&self) -> &[Arc<str>] {
        self.collection()
            .map_or(&[], |collection| &collection.classes)
    }

    /// The types under which a node is documented. One without any has those that its collection asserts.
    pub(crate) fn types_of(&self, node: &Node) -> Vec<Arc<str>> {
        let own = self
            .0
            .parsed
            .hypermedia()
            .map(|body| body.types_of(&self.0.context(), node));
        match own {
            Some(types) if !types.is_empty() => types,
            _ if self.root() == Some(node) => self.0.parsed.provenance.types.clone(),
            _ => self.member_types().to_vec(),
        }
    }

    /// The resource's IRI templates.
    pub fn templates(&self) -> &[Template] {
        &self.0.affordances.templates
    }

    /// The resource as a page of a collection, if it is one.
    pub fn collection(&self) -> Option<&Collection> {
        self.0.affordances.collection.as_ref()
    }

    /// What went wrong, for a 4xx or 5xx answer.
    pub fn problem(&self) -> Option<&Problem> {
        self.0.problem.as_ref()
    }

    /// The API's documentation.
    pub fn documentation(&self) -> Option<&Documentation> {
        self.0.api.documentation()
    }

    /// What was wrong with the answer, and what was done about it.
    pub fn notices(&self) -> &[Notice] {
        self.0.affordances.notices.as_slice()
    }

    /// Whether a property of `owner` is shown with its data, since the page presents it nowhere else.
    ///
    /// Unlike [`Property::is_control`], this keeps the members and pages of an embedded collection.
    pub fn is_data(&self, owner: &Node, property: Property<'_>) -> bool {
        self.0
            .parsed
            .hypermedia()
            .is_none_or(|body| body.is_data(owner, property))
    }

    /// Whether its keys are meant to have IRIs, so that one without is worth a mark. Those of plain JSON, HAL and Siren are not.
    pub fn has_vocabulary(&self) -> bool {
        !self.is_plain_json() && !self.0.affordances.notices.has(Repair::NoContext)
    }

    pub(crate) fn is_plain_json(&self) -> bool {
        self.0
            .parsed
            .hypermedia()
            .is_some_and(|body| body.is_plain_json())
    }

    /// What is documented of a property of `owner`.
    pub fn explain(&self, owner: &Node, property: Property<'_>) -> PropertyInfo {
        self.0
            .api
            .explain(&self.types_of(owner), property.name(), property.iri())
    }

    /// What is documented of the properties of this collection's members.
    pub fn member_properties(&self) -> Vec<PropertyInfo> {
        let Some(collection) = self.collection() else {
            return Vec::new();
        };
        let mut types = collection
            .members()
            .get(0)
            .map(|member| self.types_of(&member))
            .unwrap_or_default();
        types.extend_from_slice(self.member_types());
        self.0.api.explain_all(&types)
    }

    /// The body in standard JSON-LD expanded form. It may take long for a large body.
    pub fn expanded(&self) -> Result<Json, Error> {
        match &self.0.parsed.body {
            Body::Data { syntax, .. } => syntax.expanded(),
            _ => Err(Error::Unreadable {
                url: self.url().to_string(),
                cause: "it is not JSON or RDF".to_owned(),
            }),
        }
    }

    /// The context in force at the resource, with every remote context merged in.
    pub fn context(&self) -> Option<Json> {
        Some(self.root()?.naming()?.to_json())
    }
}
