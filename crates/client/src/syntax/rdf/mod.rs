//! Turtle, TriG, N-Triples, N-Quads and RDF/XML.
//!
//! All five are parsed into one [`Dataset`], which keeps the statements as they were written: their order, their
//! graphs and their lexical forms. The graph that the panes see is made from it, and so is every body that is sent.

mod dataset;
mod edit;
mod expanded;
mod format;
mod from_graph;
mod from_json_ld;
mod index;
mod literals;
mod names;
mod parse;
mod prefixes;
mod reader;
#[cfg(any(test, fuzzing))]
pub(crate) mod round_trip;
mod write;

use std::sync::Arc;

pub(crate) use dataset::Dataset;
pub use format::RdfFormat;
pub(crate) use from_graph::graph_as_turtle;
pub(crate) use from_json_ld::{Subject, without_iri};
use serde_json::Value as Json;

use super::{Editor, ListFilter, Syntax, UnrepairedGraph};
use crate::{
    base::{Repair, error::Error, iri, notice::Notices},
    http::Response,
};

/// A body in one of these syntaxes.
#[derive(Clone)]
pub(crate) struct Rdf {
    pub format: RdfFormat,
    dataset: Arc<Dataset>,
    base: Arc<str>,
}

impl Rdf {
    /// Parses the `text` of a response, if its media type or else its first lines say that it is RDF.
    ///
    /// What only looks like RDF and does not parse is no error, since it may be some other text.
    pub(crate) fn of_response(
        response: &Response,
        text: &str,
        max_statements: usize,
        notices: &mut Notices,
    ) -> Result<Option<Rdf>, Error> {
        let (url, media_type) = (response.url(), response.media_type());
        let is_file = url.scheme() == "file";
        let declared = media_type.and_then(RdfFormat::of_content_type);
        let format = match declared {
            _ if text.trim().is_empty() => None,
            // A file's type comes from its name, and `.rdf` is used for all of them.
            Some(RdfFormat::RdfXml) if is_file => RdfFormat::of_text(text).or(declared),
            Some(format) => Some(format),
            None if is_file || media_type.is_none_or(says_little) => RdfFormat::of_text(text),
            None => None,
        };
        let Some(format) = format else {
            return Ok(None);
        };
        let is_guess = declared.is_none() && !is_file;
        match parse::parse(text, format, url.as_str(), max_statements) {
            Ok(dataset) => {
                if is_guess && media_type != Some("text/n3") {
                    notices.add(Repair::RdfMediaType, media_type.unwrap_or("none"));
                }
                Ok(Some(Rdf {
                    format,
                    dataset: Arc::new(dataset),
                    base: iri::without_fragment(url.as_str()).into(),
                }))
            }
            Err(Error::Unreadable { .. }) if is_guess => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// Its statements as Turtle, with those of all graphs together.
    pub(crate) fn to_turtle(&self) -> String {
        write::as_turtle(&self.dataset)
    }
}

/// Whether a server that knows no better, such as one for static files, gives RDF this type. Most N3 is Turtle.
fn says_little(media_type: &str) -> bool {
    matches!(
        media_type,
        "text/plain" | "application/octet-stream" | "application/xml" | "text/xml" | "text/n3"
    )
}

impl Syntax for Rdf {
    fn read(&mut self, _: ListFilter) -> Result<UnrepairedGraph, Error> {
        Ok(reader::read(self).0)
    }

    fn expanded(&self) -> Result<Json, Error> {
        Ok(expanded::to_expanded(&self.dataset))
    }

    fn read_for_editing(&self) -> Result<(UnrepairedGraph, Arc<dyn Editor>), Error> {
        let (graph, nodes) = reader::read(self);
        Ok((graph, Arc::new(edit::RdfEditor::new(self.clone(), &nodes))))
    }

    fn as_rdf(&self) -> Option<&Rdf> {
        Some(self)
    }
}
