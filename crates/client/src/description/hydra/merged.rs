//! One thing, read across all the documents that describe it.

use std::sync::Arc;

use crate::{
    base::hash::distinct,
    graph::{Node, Value},
};

/// One thing, as each document describes it. The nearest description comes first and wins.
#[derive(Clone, Debug, Default)]
pub(crate) struct MergedDescription(pub Vec<Node>);

impl MergedDescription {
    pub(crate) fn iri(&self) -> Option<&str> {
        self.0.iter().find_map(Node::name)
    }

    pub(crate) fn is_described(&self) -> bool {
        self.0.iter().any(|node| node.properties().len() > 0)
    }

    pub(crate) fn is_a(&self, class: &str) -> bool {
        self.0.iter().any(|node| node.is_a(class))
    }

    pub(crate) fn has(&self, term: &str) -> bool {
        self.0.iter().any(|node| node.has(term))
    }

    pub(crate) fn values(&self, term: &'static str) -> impl Iterator<Item = Value<'_>> {
        self.0.iter().flat_map(move |node| node.values(term))
    }

    pub(crate) fn nodes(&self, term: &'static str) -> impl Iterator<Item = Node> {
        self.0.iter().flat_map(move |node| node.nodes(term))
    }

    pub(crate) fn iris(&self, term: &'static str) -> Vec<Arc<str>> {
        distinct(self.0.iter().flat_map(|node| node.iris(term)))
    }

    pub(crate) fn text(&self, term: &'static str) -> Option<String> {
        self.0.iter().find_map(|node| node.text(term))
    }

    pub(crate) fn flag(&self, term: &'static str) -> Option<bool> {
        self.0.iter().find_map(|node| node.flag(term))
    }

    pub(crate) fn number<T: std::str::FromStr>(&self, term: &'static str) -> Option<T> {
        self.0.iter().find_map(|node| node.number(term))
    }

    pub(crate) fn title(&self) -> Option<String> {
        self.0.iter().find_map(Node::title)
    }

    pub(crate) fn description(&self) -> Option<String> {
        self.0.iter().find_map(Node::description)
    }

    pub(crate) fn extend(&mut self, other: &MergedDescription) {
        for node in &other.0 {
            if !self.0.contains(node) {
                self.0.push(node.clone());
            }
        }
    }
}
