//! A page as RDF.

use super::{Body, Page};
use crate::syntax::rdf::{Rdf, RdfFormat};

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
}
