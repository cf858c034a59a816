//! A page as RDF, and what it shows of how its API takes RDF.

use super::{Body, Page};
use crate::{
    base::error::Error,
    form::RdfTarget,
    graph::Node,
    model::Operation,
    syntax::rdf::{Rdf, RdfFormat, graph_as_turtle},
};

/// The syntax of the document that a node is from.
fn format_of(node: &Node) -> Option<RdfFormat> {
    RdfFormat::of_content_type(node.naming()?.media_type()?)
}

impl Page {
    fn rdf(&self) -> Option<&Rdf> {
        match &self.parsed().body {
            Body::Data { syntax, .. } => syntax.as_rdf(),
            _ => None,
        }
    }

    /// The syntax of the body, if it was read as RDF and is not JSON-LD.
    pub fn rdf_format(&self) -> Option<RdfFormat> {
        self.rdf().map(|rdf| rdf.format)
    }

    /// The page's data as Turtle, with all graphs as one. It may take long for a large body.
    ///
    /// RDF gives its statements as they were written. JSON gives what the page shows, repairs included,
    /// and a key without an IRI becomes a fragment of the page's URL.
    pub fn turtle(&self) -> Result<String, Error> {
        match (self.rdf(), self.parsed().document()) {
            (Some(rdf), _) => Ok(rdf.to_turtle()),
            (None, Some(document)) => Ok(graph_as_turtle(document, self.url().as_str())),
            (None, None) => Err(Error::Unreadable {
                url: self.url().to_string(),
                cause: "it is not JSON or RDF".to_owned(),
            }),
        }
    }

    /// `target` is the page that shows the target of `operation`, and `subject` what an update starts from.
    pub(super) fn rdf_target(
        &self,
        target: Option<&Page>,
        subject: Option<&Node>,
        operation: &Operation,
    ) -> RdfTarget {
        let documentation = self.api().documentation.as_ref();
        let nearest = subject
            .or(target.and_then(Page::root))
            .or(self.root())
            .or(documentation.map(|documentation| &documentation.document.root));
        let mut format = nearest.and_then(format_of);
        if let Some(target) = target.filter(|_| operation.method() == "POST") {
            let posted = target.response().header_list("accept-post");
            let offered: Vec<RdfFormat> = posted
                .iter()
                .copied()
                .filter_map(RdfFormat::of_content_type)
                .collect();
            if !format.is_some_and(|own| offered.contains(&own)) {
                format = if posted.iter().any(|media_type| media_type.contains("json")) {
                    None
                } else {
                    offered.into_iter().min().or(format)
                };
            }
        }
        RdfTarget {
            format,
            is_collection: target.is_some_and(|page| page.collection().is_some()),
        }
    }
}
