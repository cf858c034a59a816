//! Repairs of how a collection links to its view.

use std::sync::Arc;

use super::Repair;
use crate::{
    base::iri::without_query,
    graph::{GraphBuilder, Key, NodeData, PropertyData, Shape, ValueData},
};

/// A document's only view, which nothing links to: its collection has misspelt the IRI or left the link out.
pub(super) fn link_stray_view(graph: &mut GraphBuilder) {
    let Some((collection, view)) = stray_view(graph) else {
        return;
    };
    let properties = &mut graph.nodes[collection].properties;
    match properties
        .iter_mut()
        .find(|property| property.is(hydra!("view")))
    {
        Some(property) => property.values.push(ValueData::Node(view)),
        None => {
            let key = Key {
                iri: Some(hydra!("view").into()),
                ..Key::synthetic("view")
            };
            properties.push(PropertyData::new(
                Arc::new(key),
                vec![ValueData::Node(view)],
                Shape::Bare,
            ));
        }
    }
    graph.notices.add(
        Repair::UnlinkedView,
        graph.nodes[view].id.as_deref().unwrap_or_default(),
    );
}

/// The collection and the view, if there is no doubt that they belong together.
fn stray_view(graph: &GraphBuilder) -> Option<(usize, usize)> {
    let nodes = &graph.nodes;
    let has = |node: &NodeData, term| node.properties.iter().any(|property| property.is(term));
    let is_a = |node: &NodeData, class| node.types.iter().any(|own| &**own == class);
    let is_view = |node: &NodeData| is_a(node, hydra!("PartialCollectionView"));
    let view = only((0..nodes.len()).filter(|at| is_view(&nodes[*at])))?;
    let links_to_view = |node: &NodeData| {
        let values = node.properties.iter().flat_map(|property| &property.values);
        values
            .filter_map(ValueData::node)
            .any(|target| target == view)
    };
    // A view may name itself as the first page.
    if has(&nodes[view], hydra!("member"))
        || nodes
            .iter()
            .any(|node| !is_view(node) && links_to_view(node))
    {
        return None;
    }
    let path = |node: &'_ NodeData| {
        node.id
            .as_deref()
            .map(|id| without_query(id).trim_end_matches('/').to_owned())
    };
    let lacks_its_view = |node: &NodeData| {
        has(node, hydra!("member"))
            && is_a(node, hydra!("Collection"))
            && !is_view(node)
            && node
                .nodes(hydra!("view"))
                .all(|named| !nodes[named].is_described())
            && (has(node, hydra!("view")) || path(node) == path(&nodes[view]))
    };
    Some((
        only((0..nodes.len()).filter(|at| lacks_its_view(&nodes[*at])))?,
        view,
    ))
}

fn only(mut found: impl Iterator<Item = usize>) -> Option<usize> {
    let first = found.next()?;
    found.next().is_none().then_some(first)
}
