//! Repairs of documentation in which several classes have one IRI, such as `schema:Offer` for a bid and an ask.
//!
//! JSON-LD merges their blocks into one node. That node stays, for whatever cannot be told apart. Beside it each
//! title gets a class without an IRI, with the properties and operations of its own blocks.

use std::{collections::BTreeMap, sync::Arc};

use super::{PropertyAt, Repair, classes::supported_classes};
use crate::{
    base::{hash::distinct, iri::local_name},
    description::hydra::{is_stock_wording, namesake_key},
    graph::{GraphBuilder, Literal, NodeData, PropertyData, Shape, ValueData},
};

/// Each namesake costs a pass over the documentation's links.
const MAX_NAMESAKES: usize = 512;

/// Gives the classes that it has split.
pub(super) fn tell_apart(graph: &mut GraphBuilder, candidates: &[PropertyAt]) -> Vec<usize> {
    let mut split = Vec::new();
    let mut room = MAX_NAMESAKES;
    for class in distinct(supported_classes(graph, candidates)) {
        let (Some(iri), titles) = (graph.nodes[class].id.clone(), titles(&graph.nodes[class]))
        else {
            continue;
        };
        if !(2..=room).contains(&titles.len()) {
            continue;
        }
        room -= titles.len();
        let Some(owners) = owners_of_blocks(graph, class, &titles) else {
            continue;
        };
        for title in &titles {
            let namesake = add_namesake(graph, class, title, &owners);
            graph
                .by_id
                .insert(namesake_key(&iri, title).into(), namesake);
            for operation in operations_for(graph, candidates, namesake, title) {
                retarget(&mut graph.nodes[operation], class, namesake);
            }
        }
        graph.notices.add(
            Repair::SharedClassIri,
            &format!("{iri} ({})", titles.join(", ")),
        );
        split.push(class);
    }
    split
}

/// The titles that could be the names of classes. Those in several languages name one class.
fn titles(class: &NodeData) -> Vec<String> {
    let of_titles = class
        .properties
        .iter()
        .filter(|property| property.is(hydra!("title")));
    let names = of_titles
        .flat_map(|property| &property.values)
        .filter_map(|value| match value {
            ValueData::Literal(literal) if literal.language().is_none() => literal.json().as_str(),
            _ => None,
        });
    distinct(
        names
            .filter(|name| !name.contains(char::is_whitespace))
            .map(str::to_owned),
    )
}

/// The title of each block of a class, by the block's number. `None` unless every title has a block.
fn owners_of_blocks<'a>(
    graph: &GraphBuilder,
    class: usize,
    titles: &'a [String],
) -> Option<BTreeMap<usize, &'a str>> {
    let node = &graph.nodes[class];
    let mut blocks: BTreeMap<usize, Option<&str>> = BTreeMap::new();
    for part in node
        .nodes(hydra!("supportedOperation"))
        .chain(node.nodes(hydra!("supportedProperty")))
    {
        let owner = blocks.entry(graph.nodes[part].block).or_default();
        *owner = owner.or_else(|| {
            titles
                .iter()
                .map(String::as_str)
                .find(|title| mentions(graph, part, title))
        });
    }
    if blocks.len() == titles.len() {
        // Merging has kept the order of both.
        return Some(
            blocks
                .into_keys()
                .zip(titles.iter().map(String::as_str))
                .collect(),
        );
    }
    let owners: BTreeMap<usize, &str> = blocks
        .into_iter()
        .map(|(block, owner)| Some((block, owner?)))
        .collect::<Option<_>>()?;
    titles
        .iter()
        .all(|title| owners.values().any(|owner| owner == title))
        .then_some(owners)
}

/// Whether an operation has the stock wording for `title`, or a supported property is named `#Title/key`.
fn mentions(graph: &GraphBuilder, part: usize, title: &str) -> bool {
    let node = &graph.nodes[part];
    if let Some(method) = node.text(hydra!("method")) {
        let mut texts = [hydra!("title"), hydra!("description")]
            .into_iter()
            .filter_map(|term| node.text(term));
        return texts.any(|text| is_stock_wording(text, method, title));
    }
    let mut iris = node
        .nodes(hydra!("property"))
        .filter_map(|property| graph.nodes[property].id.as_deref());
    iris.any(|iri| {
        iri.rsplit_once('/')
            .is_some_and(|(owner, _)| local_name(owner) == title)
    })
}

/// Adds a class that is written as a sample instance of `class`, and has the blocks of `title`.
fn add_namesake(
    graph: &mut GraphBuilder,
    class: usize,
    title: &str,
    owners: &BTreeMap<usize, &str>,
) -> usize {
    let merged = &graph.nodes[class];
    let mut properties = Vec::new();
    for property in &merged.properties {
        let targets = property.values.iter().filter_map(ValueData::node);
        let values = match property.iri.as_deref() {
            Some(hydra!("title")) => vec![ValueData::Literal(Literal::new(title.into()))],
            Some(hydra!("supportedProperty") | hydra!("supportedOperation")) => targets
                .filter(|part| owners.get(&graph.nodes[*part].block) == Some(&title))
                .map(ValueData::Node)
                .collect(),
            Some(rdfs!("subClassOf")) => targets.map(ValueData::Node).collect(),
            _ => continue,
        };
        let mut own = PropertyData::new(property.key.clone(), values, Shape::Array);
        own.iri.clone_from(&property.iri);
        properties.push(own);
    }
    let types: Vec<Arc<str>> = merged.id.iter().cloned().collect();
    let namesake = graph.blank();
    graph.nodes[namesake].types = types;
    graph.nodes[namesake].properties = properties;
    namesake
}

/// The operations of a namesake, and those of links that have its name or its stock wording.
fn operations_for(
    graph: &GraphBuilder,
    candidates: &[PropertyAt],
    namesake: usize,
    title: &str,
) -> Vec<usize> {
    let mut operations: Vec<usize> = graph.nodes[namesake]
        .nodes(hydra!("supportedOperation"))
        .collect();
    for (owner, slot) in candidates {
        let owner = &graph.nodes[*owner];
        if owner.properties[*slot].is(hydra!("supportedOperation")) {
            let is_named = owner
                .id
                .as_deref()
                .is_some_and(|id| local_name(id).eq_ignore_ascii_case(title));
            let is_link = owner.nodes(hydra!("supportedProperty")).next().is_none();
            let supported = owner.nodes(hydra!("supportedOperation"));
            operations.extend(
                supported.filter(|operation| {
                    is_link && (is_named || mentions(graph, *operation, title))
                }),
            );
        }
    }
    operations
}

fn retarget(operation: &mut NodeData, class: usize, namesake: usize) {
    for expects in operation
        .properties
        .iter_mut()
        .filter(|property| property.is(hydra!("expects")))
    {
        for value in expects
            .values
            .iter_mut()
            .filter(|value| value.node() == Some(class))
        {
            *value = ValueData::Node(namesake);
        }
    }
}
