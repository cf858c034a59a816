//! Finds the node that a response is about, and those that it does not reach.

use std::sync::Arc;

use super::is_evident_collection;
use crate::{
    base::{hash::HashSet, iri},
    graph::{Graph, Node},
};

/// `names` are the URLs by which the response is known, the most trusted first. `enclosing` is the top
/// node whose `@graph` holds the others.
pub(super) fn find(
    graph: &Arc<Graph>,
    tops: &[Node],
    enclosing: Option<&Node>,
    names: &[&str],
) -> Option<Node> {
    let named = names.iter().find_map(|name| named(graph, name));
    let Some(node) = named.or_else(|| top(tops, enclosing, names)) else {
        return tops.first().cloned();
    };
    // A collection whose view has its own IRI is both, so it is its own referrer.
    Some(
        node.referrers(hydra!("view"))
            .into_iter()
            .next()
            .unwrap_or(node),
    )
}

fn named(graph: &Arc<Graph>, name: &str) -> Option<Node> {
    let is_about = |node: &Node| node.is_described() || !node.referrers(hydra!("view")).is_empty();
    let exactly = |name: &str| graph.node(name).filter(is_about);
    let loosely = || {
        let key = iri::resource_key(iri::without_fragment(name));
        graph
            .all()
            .filter(Node::is_described)
            .find(|node| node.id().is_some_and(|id| iri::resource_key(id) == key))
    };
    exactly(name)
        .or_else(|| exactly(iri::without_fragment(name)))
        .or_else(loosely)
}

/// The likeliest of the top nodes, when none has the URL of the response.
fn top(tops: &[Node], enclosing: Option<&Node>, names: &[&str]) -> Option<Node> {
    let candidates: Vec<&Node> = tops.iter().filter(|node| node.is_described()).collect();
    if candidates.len() < 2 {
        return candidates.first().copied().cloned();
    }
    let referenced: HashSet<Node> = candidates
        .iter()
        .flat_map(|node| node.neighbours().filter(move |other| other != *node))
        .collect();
    let same_path = |node: &Node| {
        let path = |iri| iri::without_query(iri).trim_end_matches('/');
        node.id()
            .is_some_and(|id| names.iter().any(|name| path(name) == path(id)))
    };
    let rank = |node: &&Node| {
        let is_page = node.has(hydra!("totalItems"))
            || node.has(hydra!("view"))
            || node.is_a(hydra!("PartialCollectionView"))
            || node.is_a(hydra!("ApiDocumentation"));
        // An untyped node around a graph only says when or by whom the graph was made.
        let encloses = enclosing == Some(*node) && node.types().next().is_some();
        let is_enclosing_page =
            enclosing == Some(*node) && (is_evident_collection(node) || node.has(hydra!("search")));
        let is_detached_retraction =
            node.has(hydra!("retractedOperation")) && node.has(schema!("target"));
        (
            is_detached_retraction,
            !is_enclosing_page,
            !is_page,
            !same_path(node),
            !encloses,
            referenced.contains(*node),
        )
    };
    candidates.into_iter().min_by_key(rank).cloned()
}

/// The top nodes that cannot be reached from `root`, less those reached from an earlier one.
pub(super) fn unreached(root: &Node, tops: &[Node]) -> Vec<Node> {
    if tops.len() == 1 && tops.contains(root) {
        return Vec::new();
    }
    let mut seen = HashSet::with_capacity_and_hasher(tops.len(), Default::default());
    let mut visit = |start: &Node| {
        if !seen.insert(start.clone()) {
            return false;
        }
        let mut queue = vec![start.clone()];
        while let Some(node) = queue.pop() {
            queue.extend(node.neighbours().filter(|next| seen.insert(next.clone())));
        }
        true
    };
    visit(root);
    tops.iter()
        .filter(|node| node.is_described() && visit(node))
        .cloned()
        .collect()
}
