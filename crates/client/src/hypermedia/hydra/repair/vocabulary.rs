//! Repairs of documentation that is not served from the address that it gives itself.
//!
//! Behind a proxy, `@vocab` holds the address that the server sees, while `#Lamp` is relative to the public one.
//! Resources are typed by way of `@vocab`, so they would be of no documented class.

use std::{collections::HashMap, sync::Arc};

use super::{PropertyAt, Repair};
use crate::{
    base::iri::{local_name, without_query},
    graph::{GraphBuilder, ValueData},
};

/// Moves the documentation's own fragments into its vocabulary. Their old IRIs still find them.
pub(super) fn join_addresses(graph: &mut GraphBuilder, candidates: &[PropertyAt]) {
    let Some(vocabulary) = moved_vocabulary(graph, candidates) else {
        return;
    };
    let here = format!("{}#", graph.base);
    // The nodes that the document names both ways, each with the one that describes it.
    let mut described_by = HashMap::new();
    let mut has_moved = false;
    for index in 0..graph.nodes.len() {
        let Some(old) = graph.nodes[index].id.clone() else {
            continue;
        };
        let Some(name) = old.strip_prefix(&here) else {
            continue;
        };
        let moved: Arc<str> = [&vocabulary, name].concat().into();
        match graph.by_id.get(&moved).copied() {
            Some(twin) if graph.nodes[twin].is_described() && graph.nodes[index].is_described() => {
                continue;
            }
            Some(twin) if graph.nodes[twin].is_described() => {
                described_by.insert(index, twin);
                graph.by_id.insert(old, twin);
            }
            twin => {
                described_by.extend(twin.map(|twin| (twin, index)));
                graph.by_id.insert(moved.clone(), index);
                graph.nodes[index].id = Some(moved);
            }
        }
        has_moved = true;
    }
    let properties = graph.nodes.iter_mut().flat_map(|node| &mut node.properties);
    for value in properties.flat_map(|property| &mut property.values) {
        if let Some(described) = value.node().and_then(|index| described_by.get(&index)) {
            *value = ValueData::Node(*described);
        }
    }
    if has_moved {
        graph.notices.add(Repair::MovedDocumentation, &vocabulary);
    }
}

/// The `@vocab` of documentation, if it names this same document under another origin, path prefix or extension.
fn moved_vocabulary(graph: &GraphBuilder, candidates: &[PropertyAt]) -> Option<String> {
    /// No context defines this term, so it expands by `@vocab` alone.
    const PROBE: &str = "any-undefined-term";
    let (head, _) = candidates
        .iter()
        .find(|(at, slot)| graph.nodes[*at].properties[*slot].is(hydra!("supportedClass")))?;
    let probe = graph.nodes[*head].naming.as_ref()?.key(PROBE);
    let vocabulary = probe.iri.as_deref()?.strip_suffix(PROBE)?;
    let address = vocabulary.strip_suffix('#')?;
    (address != &*graph.base && stem(address) == stem(&graph.base)).then(|| vocabulary.to_owned())
}

/// `docs` for `…/api/docs.jsonld`.
fn stem(url: &str) -> &str {
    let name = local_name(without_query(url));
    name.split_once('.').map_or(name, |(stem, _)| stem)
}
