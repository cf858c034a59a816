//! Updates as edits of the statements that the server sent.
//!
//! An edit rewrites the values of some properties, and leaves every other statement as it is. The body is the
//! part of the result that belongs in the request. Last, the guard reads the body again and compares.

mod apply;
mod compact;
mod extent;
mod guard;
mod isomorphism;

#[cfg(any(test, fuzzing))]
pub(super) use isomorphism::unmatched;
use serde_json::Value as Json;

use super::{Rdf, dataset::Id};
use crate::{
    base::hash::HashMap,
    graph::Node,
    model::Difference,
    syntax::{
        Editor, Notation, Update, UpdateBody,
        jsonld::{Contexts, expand_body},
    },
};

pub(super) struct RdfEditor {
    source: Rdf,
    /// The resource of each node, by the node's index.
    resources: HashMap<usize, Id>,
}

impl RdfEditor {
    /// `nodes` has the node of each resource.
    pub(super) fn new(source: Rdf, nodes: &[Option<usize>]) -> RdfEditor {
        let pairs = nodes.iter().enumerate().rev();
        let resources = pairs
            .filter_map(|(id, node)| Some(((*node)?, id)))
            .collect();
        RdfEditor { source, resources }
    }

    /// `None` for the root of a document that says nothing.
    fn resource_of(&self, node: &Node) -> Option<Id> {
        self.resources.get(&node.index()).copied()
    }
}

impl Editor for RdfEditor {
    fn write(&self, update: &Update) -> Result<Json, String> {
        if matches!(update.body, UpdateBody::MergePatch | UpdateBody::JsonPatch) {
            return Err(format!(
                "cannot be a patch of JSON, since the resource is {}",
                self.source.format
            ));
        }
        let edited = apply::edited(self, update)?;
        match (update.rdf_format, update.notation) {
            (Some(format), _) => edited.dataset.write(format).map(Json::String),
            (None, Notation::Expanded) => {
                self.expand(compact::write(&edited, update).into(), &update.target)
            }
            (None, _) => Ok(compact::write(&edited, update).into()),
        }
    }

    fn expand(&self, body: Json, target: &str) -> Result<Json, String> {
        expand_body(body, target, &Contexts::default())
    }

    fn side_effects(&self, update: &Update, body: &Json) -> Vec<Difference> {
        guard::side_effects(self, update, body)
    }

    fn edits_rdf(&self) -> bool {
        true
    }
}
