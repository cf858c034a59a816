//! Where in the JSON each node, key and value of a graph was written.
//!
//! The reader fills this in only for a body that is about to be edited. Places are JSON Pointers.

use std::{collections::HashMap, fmt::Display, sync::Arc};

use serde_json::Value as Json;

use super::scope::{Definition, Scope};
use crate::graph::ValueData;

/// The contexts in force at one place, outermost first, without those that types bring.
pub(super) type ContextChain = Vec<Arc<Json>>;

/// One JSON object that stands for a node. A node may have many.
pub(super) struct NodeObject {
    pub node: usize,
    pub pointer: String,
    pub contexts: ContextChain,
    pub scope: Arc<Scope>,
    pub is_type_scoped: bool,
    /// It has nothing but the node's identifier.
    pub is_reference: bool,
}

/// One key of a node object, with the values under it.
pub(super) struct Statement {
    pub pointer: String,
    pub term: Arc<Definition>,
    pub scope: Arc<Scope>,
    pub values: Vec<(String, ValueData)>,
}

#[derive(Default)]
pub(super) struct Locations {
    objects: HashMap<usize, Vec<NodeObject>>,
    /// The node of the object at a place, and which of its objects that is.
    object_places: HashMap<String, (usize, usize)>,
    statements: HashMap<usize, Vec<Statement>>,
    /// The node that the value at a place is or names, and the contexts in force around it.
    pub nodes_at: HashMap<String, (usize, ContextChain)>,
    /// Where the reader is.
    pub here: String,
    pub contexts: ContextChain,
    /// The places of the values found so far under each key that is being read, the innermost last.
    open_keys: Vec<Vec<String>>,
}

/// The pointer to `step` inside what `pointer` points at.
pub(super) fn inside(pointer: &str, step: impl Display) -> String {
    format!(
        "{pointer}/{}",
        step.to_string().replace('~', "~0").replace('/', "~1")
    )
}

/// Every pointer that encloses this one, the nearest first.
pub(super) fn ancestors(pointer: &str) -> impl Iterator<Item = &str> {
    pointer.rmatch_indices('/').map(|(at, _)| &pointer[..at])
}

impl Locations {
    pub(super) fn objects(&self, node: usize) -> &[NodeObject] {
        self.objects.get(&node).map_or(&[], Vec::as_slice)
    }

    /// The nodes that the source says something of.
    pub(super) fn described(&self) -> impl Iterator<Item = usize> {
        self.objects
            .iter()
            .filter(|(_, objects)| objects.iter().any(|object| !object.is_reference))
            .map(|(node, _)| *node)
    }

    pub(super) fn object_at(&self, pointer: &str) -> Option<&NodeObject> {
        let (node, position) = self.object_places.get(pointer)?;
        self.objects(*node).get(*position)
    }

    /// The object that best stands for a node: the outermost one that says something.
    pub(super) fn main_object(&self, node: usize) -> Option<&NodeObject> {
        self.objects(node)
            .iter()
            .min_by_key(|object| (object.is_reference, ancestors(&object.pointer).count()))
    }

    pub(super) fn statements(&self, node: usize) -> &[Statement] {
        self.statements.get(&node).map_or(&[], Vec::as_slice)
    }

    pub(super) fn all_statements(&self) -> impl Iterator<Item = &Statement> {
        self.statements.values().flatten()
    }

    pub(super) fn add_object(
        &mut self,
        node: usize,
        scope: &Arc<Scope>,
        is_type_scoped: bool,
        is_reference: bool,
    ) {
        let object = NodeObject {
            node,
            pointer: self.here.clone(),
            contexts: self.contexts.clone(),
            scope: scope.clone(),
            is_type_scoped,
            is_reference,
        };
        let objects = self.objects.entry(node).or_default();
        self.object_places
            .insert(self.here.clone(), (node, objects.len()));
        objects.push(object);
    }

    pub(super) fn open_key(&mut self) {
        self.open_keys.push(Vec::new());
    }

    pub(super) fn add_value(&mut self, value: &ValueData) {
        if let Some(places) = self.open_keys.last_mut() {
            places.push(self.here.clone());
        }
        if let Some(node) = value.node() {
            self.nodes_at
                .insert(self.here.clone(), (node, self.contexts.clone()));
        }
    }

    /// Ends a key whose values belong to no node, such as `@graph`.
    pub(super) fn close_key(&mut self) -> Vec<String> {
        self.open_keys.pop().unwrap_or_default()
    }

    pub(super) fn close_statement(
        &mut self,
        node: usize,
        scope: &Arc<Scope>,
        term: &Arc<Definition>,
        values: &[ValueData],
    ) {
        let values = self
            .close_key()
            .into_iter()
            .zip(values.iter().cloned())
            .collect();
        let statement = Statement {
            pointer: self.here.clone(),
            term: term.clone(),
            scope: scope.clone(),
            values,
        };
        self.statements.entry(node).or_default().push(statement);
    }
}
