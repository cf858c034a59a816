//! An API's documentation, read once and shared by every page.

use std::{collections::HashMap, sync::Arc};

use super::{Api, api::distinct, member_classes};
use crate::{
    base::iri,
    document::{Document, Node},
    repair::habits::Habits,
};

/// The `hydra:ApiDocumentation` that a response points to.
pub struct Documentation {
    url: String,
    head: Node,
    pub(crate) document: Arc<Document>,
    pub(crate) classes: Vec<Node>,
    /// The classes that have a collection, with its URL where the documentation gives it.
    pub(crate) collected: HashMap<String, Option<String>>,
    /// Whether some property says something of its target that the target itself may not.
    pub(crate) describes_links: bool,
    pub(crate) habits: Habits,
}

impl Documentation {
    pub(crate) fn new(url: &str, document: Arc<Document>) -> Documentation {
        let graph = &document.graph;
        let head =
            graph.instances(hydra!("ApiDocumentation")).into_iter().next().unwrap_or_else(|| document.root.clone());
        let url = iri::without_fragment(url).to_owned();
        let has_properties = graph.all().filter(|node| node.name().is_some() && node.has(hydra!("supportedProperty")));
        let classes = distinct(
            head.nodes(hydra!("supportedClass")).chain(graph.instances(hydra!("Class"))).chain(has_properties),
        );

        let api = Api { page: Some(graph.clone()), ..Api::default() };
        let mut collected = HashMap::new();
        let mut describes_links = false;
        for node in graph.all() {
            let is_range = |range: Node| range.is_described() && range.name().is_none();
            let asserts = node.has(hydra!("memberAssertion"))
                || node.has(hydra!("manages"))
                || node.nodes(rdfs!("range")).any(is_range);
            let is_link = || {
                node.has(hydra!("property"))
                    || node.is_a(hydra!("Link"))
                    || !node.referrers(hydra!("property")).is_empty()
            };
            describes_links |= (asserts || node.has(hydra!("supportedOperation"))) && is_link();
            if asserts {
                let is_itself_one = node.is_a(hydra!("Collection")) || !node.referrers(hydra!("collection")).is_empty();
                let href = node.href().filter(|_| is_itself_one).map(str::to_owned);
                for class in member_classes(&api, &api.about(&node)) {
                    let known: &mut Option<String> = collected.entry(class.to_string()).or_default();
                    *known = known.take().or_else(|| href.clone());
                }
            }
        }
        let habits = Habits::of(&document, &url, &classes);
        Documentation { url, head, document, classes, collected, describes_links, habits }
    }

    /// Where it was found.
    pub fn url(&self) -> &str {
        &self.url
    }

    /// The API's name.
    pub fn title(&self) -> Option<String> {
        self.head.title()
    }

    /// What the API says of itself.
    pub fn description(&self) -> Option<String> {
        self.head.description()
    }

    /// The URL at which the API starts.
    pub fn entrypoint(&self) -> Option<String> {
        self.head.nodes(hydra!("entrypoint")).find_map(|node| node.href().map(str::to_owned))
    }

    /// Whether this is an API's documentation, and not only the description of a class.
    pub(crate) fn is_whole(&self) -> bool {
        self.head.is_a(hydra!("ApiDocumentation")) || self.head.has(hydra!("supportedClass"))
    }

    pub(crate) fn head(&self) -> &Node {
        &self.head
    }

    pub(crate) fn node(&self, iri: &str) -> Option<Node> {
        self.document.graph.node(iri)
    }
}
