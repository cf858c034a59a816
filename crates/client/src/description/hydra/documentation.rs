//! An API's documentation, read once and shared by every page.

use std::{collections::HashMap, sync::Arc};

use serde::{Deserialize, Serialize};

use super::{
    HydraApi,
    servers::{self, KnownServer},
};
use crate::{
    base::{hash::distinct, iri},
    graph::{Document, Node},
    model::{Documentation, ServerQuirks},
};

/// A document that describes an API or a part of it, with what every page will ask of it worked out.
pub(crate) struct DocumentationIndex {
    pub(crate) summary: Documentation,
    pub(super) head: Node,
    pub(crate) document: Arc<Document>,
    pub(crate) classes: Vec<Node>,
    /// The classes that have a collection, with its URL where the documentation gives it.
    pub(crate) collected: HashMap<String, Option<String>>,
    /// Whether some property says something of its target that the target itself may not.
    pub(crate) describes_links: bool,
    pub(crate) quirks: ServerQuirks,
    /// The URL that redirected to it, under which resources may still name its classes.
    former_url: Option<String>,
}

/// What takes a pass over a whole document to find out. Nodes are given by their index in its graph.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Survey {
    head: usize,
    classes: Vec<usize>,
    collected: HashMap<String, Option<String>>,
    describes_links: bool,
    server: Option<KnownServer>,
}

impl Survey {
    pub(crate) fn of(url: &str, document: &Document) -> Survey {
        let graph = &document.graph;
        let head = graph
            .instances(hydra!("ApiDocumentation"))
            .into_iter()
            .next()
            .unwrap_or_else(|| document.root.clone());

        let has_properties = graph
            .all()
            .filter(|node| node.name().is_some() && node.has(hydra!("supportedProperty")));
        let classes = distinct(
            head.nodes(hydra!("supportedClass"))
                .chain(graph.instances(hydra!("Class")))
                .chain(has_properties),
        );

        let api = HydraApi {
            page: Some(graph.clone()),
            ..HydraApi::default()
        };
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
                let is_itself_one = node.is_a(hydra!("Collection"))
                    || !node.referrers(hydra!("collection")).is_empty();
                let href = if is_itself_one {
                    node.href().map(str::to_owned)
                } else {
                    None
                };
                for class in api.member_classes(&api.about(&node)) {
                    let known: &mut Option<String> =
                        collected.entry(class.to_string()).or_default();
                    *known = known.take().or_else(|| href.clone());
                }
            }
        }
        Survey {
            head: head.index(),
            classes: classes.iter().map(Node::index).collect(),
            collected,
            describes_links,
            server: servers::recognise(document, iri::without_fragment(url), &classes),
        }
    }
}

impl DocumentationIndex {
    pub(crate) fn new(url: &str, document: Arc<Document>) -> DocumentationIndex {
        let survey = Survey::of(url, &document);
        DocumentationIndex::surveyed(url, document, survey)
    }

    pub(crate) fn surveyed(
        url: &str,
        document: Arc<Document>,
        survey: Survey,
    ) -> DocumentationIndex {
        let head = document.graph.at(survey.head);
        let classes = survey
            .classes
            .iter()
            .map(|class| document.graph.at(*class))
            .collect();
        let summary = Documentation {
            url: iri::without_fragment(url).to_owned(),
            title: head.title(),
            description: head.description(),
            entrypoint: head
                .nodes(hydra!("entrypoint"))
                .find_map(|node| node.href().map(str::to_owned)),
        };
        DocumentationIndex {
            summary,
            head,
            document,
            classes,
            collected: survey.collected,
            describes_links: survey.describes_links,
            quirks: survey.server.map(KnownServer::quirks).unwrap_or_default(),
            former_url: None,
        }
    }

    pub(crate) fn asked_for_as(self, url: String) -> DocumentationIndex {
        let former_url = (url != self.url()).then_some(url);
        DocumentationIndex { former_url, ..self }
    }

    pub(crate) fn url(&self) -> &str {
        self.summary.url()
    }

    /// Whether this is an API's documentation, and not only the description of a class.
    pub(crate) fn is_whole(&self) -> bool {
        self.head.is_a(hydra!("ApiDocumentation")) || self.head.has(hydra!("supportedClass"))
    }

    pub(crate) fn node(&self, iri: &str) -> Option<Node> {
        let graph = &self.document.graph;
        graph.node(iri).or_else(|| {
            let fragment = iri
                .strip_prefix(self.former_url.as_deref()?)
                .filter(|rest| rest.starts_with('#'))?;
            graph.node(&[self.url(), fragment].concat())
        })
    }
}
