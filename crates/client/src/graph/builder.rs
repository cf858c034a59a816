//! A graph while it is being read and repaired. Nodes refer to each other by index.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

use super::{Key, Literal, Naming};
use crate::base::{
    Repair,
    hash::{HashMap, HashSet},
    iri,
    notice::Notices,
    terms,
};

/// What a string that stands for a node is relative to.
#[derive(Clone, Copy)]
pub(crate) enum RelativeTo {
    Document,
    Vocabulary,
}

/// How the values of a property were written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Shape {
    Bare,
    Array,
    /// An explicit `{"@list": […]}`.
    List,
}

#[derive(Clone, Debug)]
pub(crate) enum ValueData {
    Literal(Literal),
    Node(usize),
}

impl ValueData {
    pub(crate) fn node(&self) -> Option<usize> {
        match self {
            ValueData::Node(index) => Some(*index),
            ValueData::Literal(_) => None,
        }
    }
}

#[derive(Debug)]
pub(crate) struct PropertyData {
    pub key: Arc<Key>,
    /// What the key means, after repairs.
    pub iri: Option<Arc<str>>,
    pub values: Vec<ValueData>,
    pub shape: Shape,
    /// The JSON as written, where `values` cannot give it back: maps and nested arrays.
    pub source: Option<Box<Json>>,
}

impl PropertyData {
    pub(crate) fn new(key: Arc<Key>, values: Vec<ValueData>, shape: Shape) -> Self {
        PropertyData {
            iri: key.iri.clone(),
            key,
            values,
            shape,
            source: None,
        }
    }

    pub(crate) fn is(&self, term: &str) -> bool {
        !self.key.reverse
            && self
                .iri
                .as_deref()
                .is_some_and(|iri| iri::same_term(iri, term))
    }

    /// Moves the values out, so that they can be changed while the graph is too.
    pub(crate) fn take(&mut self) -> Self {
        let (values, source) = (std::mem::take(&mut self.values), self.source.take());
        PropertyData {
            key: self.key.clone(),
            iri: self.iri.clone(),
            values,
            shape: self.shape,
            source,
        }
    }
}

#[derive(Default)]
pub(crate) struct NodeData {
    pub id: Option<Arc<str>>,
    /// The identifier as first written, when that is not `id`.
    pub written: Option<Box<str>>,
    pub types: Vec<Arc<str>>,
    pub properties: Vec<PropertyData>,
    pub naming: Option<Arc<dyn Naming>>,
    /// The number of the JSON object inside which this node first appeared.
    pub block: usize,
}

impl NodeData {
    fn values(&self, term: &'static str) -> impl Iterator<Item = &ValueData> {
        self.properties
            .iter()
            .filter(move |property| property.is(term))
            .flat_map(|property| &property.values)
    }

    pub(crate) fn nodes(&self, term: &'static str) -> impl Iterator<Item = usize> {
        self.values(term).filter_map(ValueData::node)
    }

    pub(crate) fn text(&self, term: &'static str) -> Option<&str> {
        self.values(term).find_map(|value| match value {
            ValueData::Literal(literal) => literal.value.as_str(),
            ValueData::Node(_) => None,
        })
    }

    pub(crate) fn is_described(&self) -> bool {
        !self.properties.is_empty() || !self.types.is_empty()
    }
}

#[derive(Default)]
pub(crate) struct GraphBuilder {
    pub base: Arc<str>,
    pub nodes: Vec<NodeData>,
    pub by_id: HashMap<Arc<str>, usize>,
    pub notices: Notices,
    /// The number of the JSON object being read.
    pub block: usize,
    /// For merging into a node with many properties: where each key is.
    slots: HashMap<usize, Index<HashMap<Arc<str>, usize>>>,
    /// For merging into a property with many values, by node and slot: the nodes that it links to.
    links: HashMap<(usize, usize), Index<HashSet<usize>>>,
}

/// Up to this many properties or values, a search is quicker than an index.
const SEARCHED: usize = 24;

/// An index of the first `covered` items of a list that only grows.
#[derive(Default)]
struct Index<T> {
    covered: usize,
    entries: T,
}

impl GraphBuilder {
    pub(crate) fn new(base: Arc<str>) -> Self {
        GraphBuilder {
            base,
            ..GraphBuilder::default()
        }
    }

    pub(crate) fn blank(&mut self) -> usize {
        self.nodes.push(NodeData {
            id: None,
            written: None,
            types: Vec::new(),
            properties: Vec::new(),
            naming: None,
            block: self.block,
        });
        self.nodes.len() - 1
    }

    pub(crate) fn named(&mut self, id: Arc<str>) -> usize {
        if let Some(index) = self.by_id.get(&id) {
            return *index;
        }
        let index = self.blank();
        self.nodes[index].id = Some(id.clone());
        self.by_id.insert(id, index);
        index
    }

    /// A node that only holds values which have no node of their own.
    pub(crate) fn holder(&mut self, name: &str, values: Vec<ValueData>) -> usize {
        let index = self.blank();
        let key = Arc::new(Key::synthetic(name));
        self.nodes[index]
            .properties
            .push(PropertyData::new(key, values, Shape::Array));
        index
    }

    /// The absolute IRI that `text` stands for.
    pub(crate) fn expand(
        &mut self,
        naming: Option<&dyn Naming>,
        text: &str,
        relative_to: RelativeTo,
    ) -> Arc<str> {
        if let (RelativeTo::Vocabulary, Some(naming)) = (relative_to, naming) {
            let key = naming.key(text);
            if let Some(iri) = &key.iri {
                if let Some(repair) = key.repair {
                    self.notices.add(repair, text);
                }
                return iri.clone();
            }
        }
        let expanded = naming.and_then(|naming| naming.expand_id(text));
        let base = naming.and_then(Naming::base).unwrap_or(&self.base);
        let resolved = iri::resolve(base, expanded.as_deref().unwrap_or(text));
        match terms::mend(&resolved) {
            Some((mended, repair)) => {
                self.notices.add(repair, text);
                mended.into()
            }
            None => resolved.into(),
        }
    }

    /// The node that `text` names.
    pub(crate) fn reference(
        &mut self,
        naming: Option<&dyn Naming>,
        text: &str,
        relative_to: RelativeTo,
    ) -> usize {
        let id = self.expand(naming, text, relative_to);
        if matches!(relative_to, RelativeTo::Document) && !iri::is_well_formed(&id) {
            self.notices.add(Repair::InvalidIri, text);
        }
        let differs = *id != *text;
        let index = self.named(id);
        if differs {
            self.nodes[index].written.get_or_insert_with(|| text.into());
        }
        index
    }

    pub(crate) fn add_type(&mut self, index: usize, class: Arc<str>) {
        /// Beyond this many types, a repeat is cheaper than looking for it.
        const CHECKED: usize = 64;
        let types = &mut self.nodes[index].types;
        if !types.iter().take(CHECKED).any(|known| *known == class) {
            types.push(class);
        }
    }

    /// Adds a property to a node that another object has described already.
    pub(crate) fn merge(&mut self, index: usize, property: PropertyData) {
        /// How far back a repeated literal is looked for.
        const RECENT: usize = 64;
        let Some(slot) = self.slot_of(index, identity(&property)) else {
            return self.nodes[index].properties.push(property);
        };
        for value in property.values {
            let is_known = match &value {
                ValueData::Node(target) => self.links_to(index, slot, *target),
                ValueData::Literal(literal) => {
                    let mut recent = self.nodes[index].properties[slot]
                        .values
                        .iter()
                        .rev()
                        .take(RECENT);
                    recent
                        .any(|other| matches!(other, ValueData::Literal(other) if other == literal))
                }
            };
            if !is_known {
                let known = &mut self.nodes[index].properties[slot];
                known.values.push(value);
                known.source = None;
            }
        }
    }

    /// The last property of a node that has this [`identity`].
    fn slot_of(&mut self, index: usize, wanted: &Arc<str>) -> Option<usize> {
        let properties = &self.nodes[index].properties;
        if properties.len() <= SEARCHED {
            return properties
                .iter()
                .rposition(|known| identity(known) == wanted);
        }
        let Index { covered, entries } = self.slots.entry(index).or_default();
        entries.extend(
            properties[*covered..]
                .iter()
                .map(|known| identity(known).clone())
                .zip(*covered..),
        );
        *covered = properties.len();
        entries.get(wanted).copied()
    }

    fn links_to(&mut self, index: usize, slot: usize, target: usize) -> bool {
        let values = &self.nodes[index].properties[slot].values;
        if values.len() <= SEARCHED {
            return values.iter().any(|value| value.node() == Some(target));
        }
        let Index { covered, entries } = self.links.entry((index, slot)).or_default();
        entries.extend(values[*covered..].iter().filter_map(ValueData::node));
        *covered = values.len();
        entries.contains(&target)
    }
}

/// What makes two keys of a node one property: their IRI, or else their name.
fn identity(property: &PropertyData) -> &Arc<str> {
    match &property.iri {
        Some(iri) if !property.key.reverse => iri,
        _ => &property.key.name,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn merging_drops_repeats_in_short_and_long_lists_alike() {
        for count in [SEARCHED - 1, SEARCHED + 1, 3 * SEARCHED] {
            let mut graph = GraphBuilder::default();
            let owner = graph.blank();
            for (key, target) in
                (0..2 * count).flat_map(|key| (0..count).map(move |target| (key % count, target)))
            {
                let key = Arc::new(Key::plain(&key.to_string(), None));
                graph.merge(
                    owner,
                    PropertyData::new(key, vec![ValueData::Node(target)], Shape::Bare),
                );
            }
            let properties = &graph.nodes[owner].properties;
            assert_eq!(properties.len(), count);
            assert!(
                properties.iter().all(|known| known
                    .values
                    .iter()
                    .filter_map(ValueData::node)
                    .eq(0..count))
            );
        }
    }
}
