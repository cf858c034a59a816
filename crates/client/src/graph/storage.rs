//! Where the nodes of a finished graph are, and the indexes by which they are found.

use std::sync::{Arc, OnceLock};

use super::{NodeData, Snapshot, ValueData};
use crate::base::hash::HashMap;

/// A property, by the index of its node and its slot there.
pub(super) type PropertyAt = (usize, usize);

pub(super) enum Storage {
    InMemory(NodesInMemory),
    Snapshot(Snapshot),
}

impl Storage {
    pub(super) fn len(&self) -> usize {
        match self {
            Storage::InMemory(memory) => memory.nodes.len(),
            Storage::Snapshot(snapshot) => snapshot.len(),
        }
    }

    pub(super) fn data(&self, index: usize) -> &NodeData {
        match self {
            Storage::InMemory(memory) => &memory.nodes[index],
            Storage::Snapshot(snapshot) => snapshot.data(index),
        }
    }

    pub(super) fn named(&self, id: &str) -> Option<usize> {
        match self {
            Storage::InMemory(memory) => memory.by_id.get(id).copied(),
            Storage::Snapshot(snapshot) => snapshot.named(id),
        }
    }

    pub(super) fn instances(&self, class: &str) -> Vec<usize> {
        match self {
            Storage::InMemory(memory) => memory.by_class().get(class).cloned().unwrap_or_default(),
            Storage::Snapshot(snapshot) => snapshot.instances(class),
        }
    }

    pub(super) fn links_to(&self, target: usize) -> Vec<PropertyAt> {
        match self {
            Storage::InMemory(memory) => memory.links_to(target),
            Storage::Snapshot(snapshot) => snapshot.links_to(target),
        }
    }
}

/// The nodes of a body that has just been read. Most pages need no index, so each is made on first use.
pub(super) struct NodesInMemory {
    pub nodes: Vec<NodeData>,
    pub by_id: HashMap<Arc<str>, usize>,
    /// Every link as its target and its property, in that order.
    links: OnceLock<Vec<(usize, PropertyAt)>>,
    by_class: OnceLock<HashMap<Arc<str>, Vec<usize>>>,
}

impl NodesInMemory {
    pub(super) fn new(nodes: Vec<NodeData>, by_id: HashMap<Arc<str>, usize>) -> NodesInMemory {
        NodesInMemory {
            nodes,
            by_id,
            links: OnceLock::new(),
            by_class: OnceLock::new(),
        }
    }

    pub(super) fn by_class(&self) -> &HashMap<Arc<str>, Vec<usize>> {
        self.by_class.get_or_init(|| {
            let mut index: HashMap<_, Vec<_>> = HashMap::default();
            for (at, node) in self.nodes.iter().enumerate() {
                for class in &node.types {
                    index.entry(class.clone()).or_default().push(at);
                }
            }
            index
        })
    }

    pub(super) fn links_to(&self, target: usize) -> Vec<PropertyAt> {
        let links = self.links.get_or_init(|| {
            let mut links = Vec::new();
            for (at, node) in self.nodes.iter().enumerate() {
                for (slot, property) in node.properties.iter().enumerate() {
                    let targets = property.values.iter().filter_map(ValueData::node);
                    links.extend(targets.map(|target| (target, (at, slot))));
                }
            }
            links.sort_unstable();
            links
        });
        let first = links.partition_point(|(other, _)| *other < target);
        links[first..]
            .iter()
            .take_while(|(other, _)| *other == target)
            .map(|(_, property)| *property)
            .collect()
    }
}
