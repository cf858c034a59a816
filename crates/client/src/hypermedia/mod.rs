//! From a graph to what it affords: operations, templates and pages.
//!
//! Each hypermedia format has a module, and a page sees it only as a [`Hypermedia`].

pub(crate) mod hydra;
pub(crate) mod json;
pub(crate) mod link_header;
mod problem;

use std::sync::Arc;

pub(crate) use problem::read_problem;
use serde_json::Value as Json;

use crate::{
    base::notice::Notices,
    description::hydra::HydraApi,
    graph::{Document, Node, Property},
    http::Response,
    model::{Collection, LinkProvenance, Operation, Template},
    syntax::UnrepairedGraph,
};

/// One body, read in one hypermedia format.
///
/// The API's description may arrive later than the body, so it is given with each question.
pub(crate) trait Hypermedia: Send + Sync {
    fn document(&self) -> &Arc<Document>;

    /// The same document from another reading of its body, as for editing.
    fn finish_again(&self, unrepaired: UnrepairedGraph) -> Document;

    fn affordances(&self, context: &PageContext<'_>) -> Affordances;

    /// The operations of a member that has the `asserted` types beside its own.
    fn member_operations(
        &self,
        context: &PageContext<'_>,
        member: &Node,
        asserted: &[Arc<str>],
    ) -> Vec<Operation>;

    /// The types under which a node is documented.
    fn types_of(&self, context: &PageContext<'_>, node: &Node) -> Vec<Arc<str>>;

    /// Whether a property is shown with the data of `owner`, since no affordance stands for it.
    fn is_data(&self, owner: &Node, property: Property<'_>) -> bool;

    /// Whether the format is JSON without a vocabulary, so that no JSON-LD belongs in a request.
    fn is_plain_json(&self) -> bool {
        false
    }

    /// The JSON that `operation` edits and sends for `node`, in a format where that is not the body itself.
    fn state_of(&self, _node: &Node, _operation: &Operation) -> Option<Json> {
        None
    }
}

/// What is known of a page besides its body.
pub(crate) struct PageContext<'a> {
    pub response: &'a Response,
    pub provenance: &'a LinkProvenance,
    pub api: &'a HydraApi,
    /// The body answers a write, so the headers are about the target of that write.
    pub answers_write: bool,
    /// Nothing more will be learnt of the API.
    pub is_complete: bool,
}

#[derive(Default)]
pub(crate) struct Affordances {
    pub operations: Vec<Operation>,
    pub templates: Vec<Template>,
    pub collection: Option<Collection>,
    /// Templates, operations and types that are only named here, and may be described at their own URL.
    pub undescribed: Vec<String>,
    pub notices: Notices,
}
