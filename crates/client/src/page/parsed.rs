//! A response that has been read, before any description of its API is applied.
//!
//! A page is put together again each time more is learnt of the API. This part is made only once.

use std::{sync::Arc, time::Instant};

use crate::{
    base::notice::Notices,
    graph::Document,
    http::Response,
    hypermedia::Hypermedia,
    model::{LinkProvenance, Status},
    syntax::{Syntax, html::Html},
};

pub(crate) enum Body {
    Data {
        syntax: Arc<dyn Syntax>,
        hypermedia: Box<dyn Hypermedia>,
    },
    Html(Html),
    Text,
    Binary,
    Empty,
}

pub(crate) struct ParsedResponse {
    pub response: Response,
    pub text: Arc<String>,
    pub body: Body,
    pub notices: Notices,
    pub provenance: LinkProvenance,
    pub asked_at: Instant,
    /// It was read before its contexts had arrived, and is fit only to be looked at.
    pub is_provisional: bool,
    /// The statuses of the operation that this answers. `None` for a plain GET.
    pub statuses: Option<Vec<Status>>,
}

impl ParsedResponse {
    /// Whether it says that the URL has no GET. It may still take other methods.
    pub(crate) fn refuses_get(&self) -> bool {
        self.statuses.is_none() && self.response.status() == 405
    }

    pub(crate) fn hypermedia(&self) -> Option<&dyn Hypermedia> {
        match &self.body {
            Body::Data { hypermedia, .. } => Some(hypermedia.as_ref()),
            _ => None,
        }
    }

    pub(crate) fn document(&self) -> Option<&Arc<Document>> {
        Some(self.hypermedia()?.document())
    }
}
