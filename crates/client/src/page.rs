//! A page: one response, with everything that can be understood of it.

use std::{collections::HashSet, sync::Arc};

use serde_json::Value as Json;
use url::Url;

use crate::{
    Error, Visit,
    base::iri,
    base::notice::{Notice, Notices},
    base::vocab::hydra_name,
    document::{Document, Node, Property, Value},
    form::{self, Field},
    html::Html,
    http::Response,
    hydra::{
        About, Api, Arrival, Collection, Detached, Documentation, Gatherer, Operation, Problem, PropertyInfo, Status,
        Supported, Template,
    },
    jsonld,
    repair::Repair,
};

pub(crate) enum Body {
    Data(Arc<Document>, Detached),
    Html(Html),
    Text,
    Binary,
    Empty,
}

/// A response that has been read, before any documentation is applied.
pub(crate) struct Reading {
    pub response: Response,
    pub text: Arc<String>,
    pub body: Body,
    pub notices: Notices,
    pub arrival: Arrival,
    pub asked_at: std::time::Instant,
    /// It was read before its contexts had arrived, and is fit only to be looked at.
    pub is_provisional: bool,
    /// The statuses of the operation that this answers. `None` for a plain GET.
    pub statuses: Option<Vec<Status>>,
}

impl Reading {
    pub(crate) fn document(&self) -> Option<&Arc<Document>> {
        match &self.body {
            Body::Data(document, _) => Some(document),
            _ => None,
        }
    }
}

/// What kind of body a page has.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Content<'a> {
    /// JSON or JSON-LD, by the node that it is about.
    Data(&'a Node),
    /// Text, or the text of an HTML page.
    Text(&'a str),
    /// Something that is not text. See [`Response::body`].
    Binary,
    /// No body.
    Empty,
}

/// A link of a page's resource.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Link {
    name: String,
    iri: Option<String>,
    href: String,
}

impl Link {
    /// The key as written.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The IRI of the key.
    pub fn iri(&self) -> Option<&str> {
        self.iri.as_deref()
    }

    /// Where it leads.
    pub fn href(&self) -> &str {
        &self.href
    }
}

struct Inner {
    reading: Arc<Reading>,
    api: Api,
    complete: bool,
    operations: Vec<Operation>,
    templates: Vec<Template>,
    undescribed: Vec<String>,
    collection: Option<Collection>,
    problem: Option<Problem>,
    notices: Notices,
}

/// One answer of a server, whatever its status. Clones are cheap.
#[derive(Clone)]
pub struct Page(Arc<Inner>);

impl std::fmt::Debug for Page {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Page").field("url", &self.url().as_str()).field("status", &self.response().status()).finish()
    }
}

impl Page {
    /// `found` holds the notices of looking for documentation; `complete` says that the search is over.
    pub(crate) fn new(reading: Arc<Reading>, mut api: Api, found: &Notices, complete: bool) -> Page {
        api.page = reading.document().map(|document| document.graph.clone());
        let (operations, templates, undescribed, notices) = (Vec::new(), Vec::new(), Vec::new(), Notices::default());
        let mut inner = Inner {
            reading,
            api,
            complete,
            operations,
            templates,
            undescribed,
            collection: None,
            problem: None,
            notices,
        };
        if inner.reading.response.status() >= 400 {
            inner.problem = Some(inner.read_problem());
        } else {
            inner.read_affordances();
            inner.notices.absorb(found);
        }
        if inner.reading.is_provisional {
            // Without the context a retraction could be missed, and the server would be blamed for unmapped keys.
            (inner.operations, inner.notices) = (Vec::new(), Notices::default());
        }
        Page(Arc::new(inner))
    }

    pub(crate) fn reading(&self) -> &Arc<Reading> {
        &self.0.reading
    }

    pub(crate) fn api(&self) -> &Api {
        &self.0.api
    }

    /// The IRIs of templates, operations and types that the page names but may not describe.
    pub(crate) fn undescribed(&self) -> &[String] {
        &self.0.undescribed
    }

    /// Whether this page shows the resource that `operation` acts on.
    pub(crate) fn is_target_of(&self, operation: &Operation) -> bool {
        // What another origin says of a resource is not that resource.
        let is_own_word = self.url().scheme() == "file" || iri::same_origin(self.url().as_str(), operation.target());
        is_own_word
            && iri::same_resource(self.root().and_then(Node::href).unwrap_or(self.url().as_str()), operation.target())
    }

    /// The HTTP response.
    pub fn response(&self) -> &Response {
        &self.0.reading.response
    }

    /// The URL that answered, after redirects.
    pub fn url(&self) -> &Url {
        self.response().url()
    }

    /// The body as text, decoded but otherwise as received. Empty for a binary body.
    pub fn source(&self) -> &Arc<String> {
        &self.0.reading.text
    }

    /// The body, by its kind.
    pub fn content(&self) -> Content<'_> {
        match &self.0.reading.body {
            Body::Data(document, _) => Content::Data(&document.root),
            Body::Html(html) => Content::Text(&html.text),
            Body::Text => Content::Text(self.source()),
            Body::Binary => Content::Binary,
            Body::Empty => Content::Empty,
        }
    }

    /// The node that the response is about.
    pub fn root(&self) -> Option<&Node> {
        self.0.reading.document().map(|document| &document.root)
    }

    /// The nodes that the root does not reach.
    pub fn others(&self) -> &[Node] {
        self.0.reading.document().map_or(&[], |document| &document.others)
    }

    /// The title of the resource or of the HTML page.
    pub fn title(&self) -> Option<String> {
        match &self.0.reading.body {
            Body::Html(html) => html.title.clone(),
            _ => self.root()?.title(),
        }
    }

    /// The absolute `Location` of the response.
    pub fn location(&self) -> Option<String> {
        Some(iri::resolve(self.url().as_str(), self.response().header("location")?))
    }

    /// Whether the documentation has been looked for. If not, [`Client::describe`](crate::Client::describe) finishes the page.
    pub fn is_complete(&self) -> bool {
        self.0.complete
    }

    /// The operations of the resource, then those of what it links to or embeds, but not of its members.
    pub fn operations(&self) -> &[Operation] {
        &self.0.operations
    }

    /// The operations of a member, then those of what it links to or embeds.
    pub fn member_operations(&self, member: &Node) -> Vec<Operation> {
        let asserted = self.collection().map_or(&[][..], |collection| &collection.classes);
        self.0
            .gatherer()
            .filter(|_| !self.0.reading.is_provisional)
            .map(|mut gatherer| gatherer.member(member, asserted))
            .unwrap_or_default()
    }

    /// The fields of an operation's form, as far as this page knows them.
    pub fn fields(&self, operation: &Operation) -> Vec<Field> {
        form::fields(self, operation)
    }

    /// The resource's IRI templates.
    pub fn templates(&self) -> &[Template] {
        &self.0.templates
    }

    /// The resource as a page of a collection, if it is one.
    pub fn collection(&self) -> Option<&Collection> {
        self.0.collection.as_ref()
    }

    /// What went wrong, for a 4xx or 5xx answer.
    pub fn problem(&self) -> Option<&Problem> {
        self.0.problem.as_ref()
    }

    /// The API's documentation.
    pub fn documentation(&self) -> Option<&Documentation> {
        self.0.api.documentation.as_deref()
    }

    /// What was wrong with the answer, and what was done about it.
    pub fn notices(&self) -> &[Notice] {
        self.0.notices.as_slice()
    }

    /// Whether a property of `owner` is shown with its data, since the page presents it nowhere else.
    ///
    /// Unlike [`Property::is_control`], this keeps the members and pages of an embedded collection.
    pub fn is_data(&self, owner: &Node, property: Property<'_>) -> bool {
        let is_of_collection = matches!(
            property.iri().and_then(hydra_name),
            Some("member" | "totalItems" | "view" | "first" | "previous" | "next" | "last")
        );
        !property.is_control() || (is_of_collection && self.root() != Some(owner))
    }

    /// Where a value leads. Unlike [`Value::href`], this resolves text under a documented link.
    pub fn href(&self, owner: &Node, property: Property<'_>, value: &Value<'_>) -> Option<String> {
        let by_documentation = || {
            let Value::Literal(literal) = value else { return None };
            let text = literal.json().as_str().filter(|text| text.starts_with('/'))?;
            self.documentation()?;
            let is_link = self.explain(owner, property).is_link();
            Some(iri::resolve(self.url().as_str(), text)).filter(|href| is_link && iri::is_followable(href))
        };
        value.href().map(str::to_owned).or_else(by_documentation)
    }

    /// The resource's links, with those of the anonymous objects inside it.
    pub fn links(&self) -> Vec<Link> {
        let mut links = indexmap::IndexSet::new();
        let mut queue: std::collections::VecDeque<Node> = self.root().into_iter().cloned().collect();
        let mut seen: HashSet<Node> = queue.iter().cloned().collect();
        while let Some(node) = queue.pop_front() {
            for property in node.properties().filter(|property| self.is_data(&node, *property)) {
                for value in property.values() {
                    match self.href(&node, property, &value) {
                        Some(href) => drop(links.insert(Link {
                            name: property.name().to_owned(),
                            iri: property.iri().map(str::to_owned),
                            href,
                        })),
                        None => queue.extend(value.into_node().filter(|node| seen.insert(node.clone()))),
                    }
                }
            }
        }
        links.into_iter().collect()
    }

    /// The visit that follows a link of `owner`, so that the operations documented on the link apply.
    pub fn follow(&self, owner: &Node, property: Property<'_>, href: &str) -> Result<Visit, Error> {
        let types = self.0.types_of(owner).iter().map(|class| class.to_string()).collect();
        let link = Some((types, property.name().to_owned(), property.iri().map(str::to_owned)));
        Ok(Visit::link(href)?.arriving(Arrival { link, types: Vec::new() }))
    }

    /// The visit that opens a member, so that it has the types that this collection asserts.
    pub fn follow_member(&self, href: &str) -> Result<Visit, Error> {
        let types = self.collection().map(|collection| collection.classes.clone()).unwrap_or_default();
        Ok(Visit::link(href)?.arriving(Arrival { link: None, types }))
    }

    /// The visit to `href` as another state or page of this same resource.
    pub fn follow_page(&self, href: &str) -> Result<Visit, Error> {
        Ok(Visit::link(href)?.arriving(self.0.reading.arrival.clone()))
    }

    /// What is documented of a property of `owner`.
    pub fn explain(&self, owner: &Node, property: Property<'_>) -> PropertyInfo {
        let api = &self.0.api;
        let supported = api.supported(&api.classes_of(self.0.types_of(owner).iter().map(|class| &**class)));
        let is_supported = Supported::find(&supported, property.name(), property.iri()).is_some();
        PropertyInfo::new(
            api,
            Some(property.name()),
            api.facts(&supported, property.name(), property.iri()),
            is_supported,
        )
    }

    /// What is documented of the properties of this collection's members.
    pub fn member_properties(&self) -> Vec<PropertyInfo> {
        let (api, Some(collection)) = (&self.0.api, self.collection()) else {
            return Vec::new();
        };
        let own = collection.members().get(0).map(|member| self.0.types_of(&member)).unwrap_or_default();
        let classes = api.classes_of(own.iter().chain(&collection.classes).map(|class| &**class));
        api.supported(&classes).into_iter().map(|supported| PropertyInfo::new(api, None, supported, true)).collect()
    }

    /// The body in standard JSON-LD expanded form. It may take long for a large body.
    pub fn expanded(&self) -> Result<Json, Error> {
        match self.0.reading.document() {
            Some(document) => document.expanded(),
            None => Err(Error::Unreadable { url: self.url().to_string(), cause: "it is not JSON".to_owned() }),
        }
    }

    /// The context in force at the resource, with every remote context merged in.
    pub fn context(&self) -> Option<Json> {
        Some(self.root()?.scope().to_json())
    }
}

impl Inner {
    fn gatherer(&self) -> Option<Gatherer<'_>> {
        let Body::Data(document, detached) = &self.reading.body else {
            return None;
        };
        Some(Gatherer::new(&self.api, document, detached, self.reading.response.url().as_str()))
    }

    fn types_of(&self, node: &Node) -> Vec<Arc<str>> {
        let mut types = self.gatherer().map(|mut gatherer| gatherer.types(node)).unwrap_or_default();
        if types.is_empty() {
            let is_root = self.reading.document().is_some_and(|document| document.root == *node);
            let asserted = self.collection.as_ref().map(|collection| &collection.classes);
            types.extend(
                if is_root { Some(&self.reading.arrival.types) } else { asserted }.into_iter().flatten().cloned(),
            );
        }
        types
    }

    fn read_affordances(&mut self) {
        let reading = self.reading.clone();
        let response = &reading.response;
        self.notices = reading.notices.clone();
        let (Some(mut gatherer), Some(document)) = (self.gatherer(), reading.document()) else {
            return;
        };
        let allow =
            response.header("allow").filter(|_| reading.statuses.is_none()).map(|_| response.header_list("allow"));
        let operations = gatherer.page(&reading.arrival, allow.as_deref());
        let links = gatherer.links_to_root(&reading.arrival);
        let Gatherer { mut notices, templates, mut undescribed, .. } = gatherer;
        if !self.complete {
            // The operation may yet turn up in the documentation.
            notices.remove(Repair::UnmatchedRetraction);
        }
        self.collection = Collection::read(&self.api, document, response.url(), &links, &templates);
        // The first member stands for the rest.
        if let Some(collection) = self.collection.as_ref().filter(|_| !self.api.habits().misnames_classes) {
            let first = collection.members().read(0);
            let types = first.iter().flat_map(Node::types).chain(collection.classes.iter().map(|class| &**class));
            undescribed.extend(types.map(str::to_owned));
        }
        (self.operations, self.templates, self.undescribed) =
            (operations, templates, undescribed.into_iter().collect());
        self.notices.absorb(&document.notices);
        self.notices.absorb(&notices);
        if let Some(documentation) =
            self.api.documentation.as_ref().filter(|documentation| documentation.url() != response.url().as_str())
        {
            self.notices.absorb_documentation(&documentation.document.notices);
            if let Some(repair) = documentation.habits.repair {
                self.notices.add(repair, "");
            }
        }
    }

    fn read_problem(&self) -> Problem {
        let reading = &self.reading;
        let prose = match &reading.body {
            Body::Html(html) => (html.title.as_deref(), Some(html.text.as_str())),
            Body::Text => (None, Some(reading.text.as_str())),
            _ => (None, None),
        };
        let document = reading.document().map(|document| &**document);
        let general = self
            .api
            .documentation
            .iter()
            .flat_map(|documentation| Status::all(&self.api, &About(vec![documentation.head().clone()])));
        let statuses: Vec<Status> = reading.statuses.iter().flatten().cloned().chain(general).collect();
        let json = document.and_then(|_| jsonld::parse(&reading.text).ok());
        Problem::read(&reading.response, json, document, prose, &statuses)
    }
}
