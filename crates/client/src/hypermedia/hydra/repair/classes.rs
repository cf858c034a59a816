//! Repairs of how documentation describes and refers to classes.

use std::collections::{HashMap, HashSet};

use super::{PropertyAt, Repair};
use crate::{
    base::iri::{local_name, same_origin, without_fragment},
    description::hydra::DocumentationIndex,
    graph::{GraphBuilder, Node, ValueData},
};

/// The nodes that any node links to with one of these Hydra terms.
fn targets(graph: &GraphBuilder, candidates: &[PropertyAt], terms: &[&str]) -> Vec<usize> {
    let properties = candidates
        .iter()
        .map(|&(index, slot)| &graph.nodes[index].properties[slot]);
    let links = properties.filter(|property| terms.iter().any(|term| property.is(term)));
    links
        .flat_map(|property| &property.values)
        .filter_map(ValueData::node)
        .collect()
}

pub(super) fn supported_classes(graph: &GraphBuilder, candidates: &[PropertyAt]) -> Vec<usize> {
    targets(graph, candidates, &[hydra!("supportedClass")])
}

/// `expects: "Author"` where the class titled Author has another IRI.
pub(super) fn resolve_by_title(graph: &mut GraphBuilder, candidates: &[PropertyAt]) {
    let classes = supported_classes(graph, candidates);
    let by_title: HashMap<String, usize> = classes
        .iter()
        .copied()
        .filter_map(|class| Some((graph.nodes[class].text(hydra!("title"))?.to_owned(), class)))
        .collect();
    if by_title.is_empty() {
        return;
    }
    let meant: HashMap<usize, usize> = graph
        .nodes
        .iter()
        .enumerate()
        .filter(|(_, node)| !node.is_described())
        .filter_map(|(index, node)| {
            let id = node.id.as_deref()?;
            // Comparing origins parses both URLs, so it comes last.
            let class = *by_title.get(local_name(id))?;
            let is_beside = |other: &usize| {
                graph.nodes[*other]
                    .id
                    .as_deref()
                    .is_some_and(|other| without_fragment(other) == without_fragment(id))
            };
            (same_origin(id, &graph.base) || classes.iter().any(is_beside))
                .then_some((index, class))
        })
        .collect();
    let mut mended = Vec::new();
    for property in graph.nodes.iter_mut().flat_map(|node| &mut node.properties) {
        if property.is(hydra!("expects")) || property.is(hydra!("returns")) {
            for value in &mut property.values {
                if let Some((missing, class)) =
                    value.node().and_then(|index| meant.get_key_value(&index))
                {
                    mended.push(*missing);
                    *value = ValueData::Node(*class);
                }
            }
        }
    }
    for missing in mended {
        graph.notices.add(
            Repair::ClassByTitle,
            local_name(graph.nodes[missing].id.as_deref().unwrap_or_default()),
        );
    }
}

/// One class in two blocks that disagree about its properties. The blocks of those that were `split` are not one class.
pub(super) fn choose_among_duplicates(
    graph: &mut GraphBuilder,
    candidates: &[PropertyAt],
    split: &[usize],
) {
    for class in supported_classes(graph, candidates)
        .into_iter()
        .filter(|class| !split.contains(class))
    {
        let node = &graph.nodes[class];
        let writes = |operation: &usize| {
            graph.nodes[*operation]
                .text(hydra!("method"))
                .is_some_and(|method| method != "GET")
        };
        let leader = node
            .nodes(hydra!("supportedOperation"))
            .find(writes)
            .or_else(|| node.nodes(hydra!("supportedProperty")).next());
        let Some(preferred) = leader.map(|leader| graph.nodes[leader].block) else {
            continue;
        };
        let subject = |supported: usize| graph.nodes[supported].nodes(hydra!("property")).next();
        let (kept, others): (Vec<_>, Vec<_>) = node
            .nodes(hydra!("supportedProperty"))
            .partition(|supported| graph.nodes[*supported].block == preferred);
        let covered: HashSet<usize> = kept.into_iter().filter_map(subject).collect();
        let repeats: HashSet<usize> = others
            .into_iter()
            .filter(|supported| {
                subject(*supported).is_some_and(|property| covered.contains(&property))
            })
            .collect();
        if repeats.is_empty() {
            continue;
        }
        let node = &mut graph.nodes[class];
        for property in node
            .properties
            .iter_mut()
            .filter(|property| property.is(hydra!("supportedProperty")))
        {
            property
                .values
                .retain(|value| !value.node().is_some_and(|index| repeats.contains(&index)));
        }
        graph.notices.add(
            Repair::DuplicateClass,
            local_name(node.id.as_deref().unwrap_or_default()),
        );
    }
}

/// `manages: {property: "…type"}` with a `type` that is not RDF's.
pub(super) fn retarget_member_assertions(graph: &mut GraphBuilder, candidates: &[PropertyAt]) {
    for assertion in targets(
        graph,
        candidates,
        &[hydra!("manages"), hydra!("memberAssertion")],
    ) {
        let written = graph.nodes[assertion]
            .nodes(hydra!("property"))
            .next()
            .and_then(|property| graph.nodes[property].id.clone());
        if let Some(written) = written.filter(|iri| iri.ends_with("?resource=type")) {
            let right = graph.named(rdf!("type").into());
            for property in graph.nodes[assertion]
                .properties
                .iter_mut()
                .filter(|property| property.is(hydra!("property")))
            {
                property.values = vec![ValueData::Node(right)];
            }
            graph.notices.add(Repair::WrongMemberAssertion, &written);
        }
    }
}

/// The documented class of a resource that carries only that class's foreign superclass.
///
/// `context_name` is the last segment of the resource's context URL, which names the class
/// when several share the superclass.
pub(crate) fn subclass_meant(
    documentation: &DocumentationIndex,
    class: &str,
    context_name: Option<&str>,
) -> Option<Node> {
    let superclass = documentation.node(class)?;
    if superclass.is_described() || same_origin(class, documentation.url()) {
        return None;
    }
    let mut subclasses = superclass.referrers(rdfs!("subClassOf"));
    let named = subclasses
        .iter()
        .position(|subclass| subclass.id().map(local_name) == context_name);
    match named {
        Some(position) => Some(subclasses.swap_remove(position)),
        None if subclasses.len() == 1 && documentation.quirks.types_by_superclass => {
            subclasses.pop()
        }
        None => None,
    }
}
