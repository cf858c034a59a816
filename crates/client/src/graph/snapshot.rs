//! A finished graph as bytes, from which a later run reads only the nodes that it looks at.
//!
//! It is lines of JSON: a [`Head`], a line for each node, and then two sorted tables, of the nodes'
//! names and of the classes' instances. Opening it only finds the line ends. The short names that
//! were in force at a node are not kept, so a snapshot serves for reading and not for editing.

use std::{
    ops::Range,
    sync::{Arc, OnceLock},
};

use bytes::Bytes;
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_json::Value as Json;

use super::{
    Key, Literal, NodeData, PropertyData, Shape, ValueData,
    storage::{NodesInMemory, PropertyAt},
};
use crate::base::hash::HashMap;

/// A key with what it means after repairs. Many properties share one.
type KeyRecord = (Arc<Key>, Option<Arc<str>>);

#[derive(Serialize, Deserialize)]
struct Head {
    node_count: usize,
    name_count: usize,
    keys: Vec<KeyRecord>,
}

/// Its identifier, that identifier as written, its types, its properties, and the properties that link to it.
type NodeRecord = (
    Option<Arc<str>>,
    Option<Box<str>>,
    Vec<Arc<str>>,
    Vec<PropertyRecord>,
    Vec<PropertyAt>,
);

/// The position of its key in the head, its values, their shape and their source.
type PropertyRecord = (usize, Vec<ValueRecord>, Shape, Option<Box<Json>>);

#[derive(Serialize, Deserialize)]
enum ValueRecord {
    Node(usize),
    Plain(Json),
    Literal {
        value: Json,
        datatype: Option<Arc<str>>,
        language: Option<Arc<str>>,
        direction: Option<Arc<str>>,
        explicit: bool,
    },
}

impl From<&ValueData> for ValueRecord {
    fn from(value: &ValueData) -> ValueRecord {
        let literal = match value {
            ValueData::Node(index) => return ValueRecord::Node(*index),
            ValueData::Literal(literal) => literal.clone(),
        };
        match literal {
            Literal {
                value,
                datatype: None,
                language: None,
                direction: None,
                explicit: false,
            } => ValueRecord::Plain(value),
            Literal {
                value,
                datatype,
                language,
                direction,
                explicit,
            } => ValueRecord::Literal {
                value,
                datatype,
                language,
                direction,
                explicit,
            },
        }
    }
}

impl From<ValueRecord> for ValueData {
    fn from(record: ValueRecord) -> ValueData {
        match record {
            ValueRecord::Node(index) => ValueData::Node(index),
            ValueRecord::Plain(value) => ValueData::Literal(Literal::new(value)),
            ValueRecord::Literal {
                value,
                datatype,
                language,
                direction,
                explicit,
            } => ValueData::Literal(Literal {
                value,
                datatype,
                language,
                direction,
                explicit,
            }),
        }
    }
}

pub(super) fn write(graph: &NodesInMemory) -> serde_json::Result<Vec<u8>> {
    let (mut keys, mut positions) = (Vec::new(), HashMap::default());
    let mut lines = Vec::new();
    for (index, node) in graph.nodes.iter().enumerate() {
        let record_of = |property: &PropertyData| {
            let identity = (Arc::as_ptr(&property.key), property.iri.clone());
            let position = *positions.entry(identity).or_insert_with(|| {
                keys.push((property.key.clone(), property.iri.clone()));
                keys.len() - 1
            });
            let values = property.values.iter().map(ValueRecord::from).collect();
            (position, values, property.shape, property.source.clone())
        };
        let record: NodeRecord = (
            node.id.clone(),
            node.written.clone(),
            node.types.clone(),
            node.properties.iter().map(record_of).collect(),
            graph.links_to(index),
        );
        write_line(&mut lines, &record)?;
    }
    let names = graph.by_id.iter();
    write_table(
        &mut lines,
        names
            .map(|(id, index)| (&**id, std::slice::from_ref(index)))
            .collect(),
    )?;
    let classes = graph.by_class().iter();
    write_table(
        &mut lines,
        classes
            .map(|(class, instances)| (&**class, &instances[..]))
            .collect(),
    )?;

    let head = Head {
        node_count: graph.nodes.len(),
        name_count: graph.by_id.len(),
        keys,
    };
    let mut bytes = Vec::new();
    write_line(&mut bytes, &head)?;
    bytes.append(&mut lines);
    Ok(bytes)
}

fn write_table(bytes: &mut Vec<u8>, mut rows: Vec<(&str, &[usize])>) -> serde_json::Result<()> {
    rows.sort_unstable();
    rows.iter().try_for_each(|row| write_line(bytes, row))
}

fn write_line(bytes: &mut Vec<u8>, record: &impl Serialize) -> serde_json::Result<()> {
    serde_json::to_writer(&mut *bytes, record)?;
    bytes.push(b'\n');
    Ok(())
}

#[derive(Default)]
struct StoredNode {
    data: NodeData,
    linked_from: Vec<PropertyAt>,
}

pub(crate) struct Snapshot {
    bytes: Bytes,
    /// Where each line after the head starts.
    line_starts: Vec<usize>,
    keys: Vec<KeyRecord>,
    nodes: Vec<OnceLock<Box<StoredNode>>>,
    /// The lines of each table.
    names: Range<usize>,
    classes: Range<usize>,
    /// Stands in for a node that is not there. The cache's checksum leaves no way to that but forgery.
    missing: StoredNode,
}

impl Snapshot {
    pub(crate) fn open(bytes: Bytes) -> Option<Snapshot> {
        let head: Head = first_record(&bytes)?;
        let mut line_starts: Vec<usize> = memchr::memchr_iter(b'\n', &bytes)
            .map(|end| end + 1)
            .collect();
        line_starts.pop();
        let names = head.node_count..head.node_count.checked_add(head.name_count)?;
        if names.end > line_starts.len() {
            return None;
        }
        Some(Snapshot {
            nodes: (0..head.node_count).map(|_| OnceLock::new()).collect(),
            classes: names.end..line_starts.len(),
            names,
            keys: head.keys,
            line_starts,
            bytes,
            missing: StoredNode::default(),
        })
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn data(&self, index: usize) -> &NodeData {
        &self.node(index).data
    }

    pub(super) fn links_to(&self, target: usize) -> Vec<PropertyAt> {
        self.node(target).linked_from.clone()
    }

    pub(super) fn named(&self, id: &str) -> Option<usize> {
        self.look_up(&self.names, id)?.first().copied()
    }

    pub(super) fn instances(&self, class: &str) -> Vec<usize> {
        self.look_up(&self.classes, class).unwrap_or_default()
    }

    fn node(&self, index: usize) -> &StoredNode {
        match self.nodes.get(index) {
            Some(node) => node.get_or_init(|| Box::new(self.read_node(index).unwrap_or_default())),
            None => &self.missing,
        }
    }

    fn read_node(&self, index: usize) -> Option<StoredNode> {
        let line = self.bytes.get(*self.line_starts.get(index)?..)?;
        let (id, written, types, properties, linked_from): NodeRecord = first_record(line)?;
        let read_property = |(position, values, shape, source): PropertyRecord| {
            let (key, iri) = self.keys.get(position)?.clone();
            let values = values.into_iter().map(ValueData::from).collect();
            Some(PropertyData {
                key,
                iri,
                values,
                shape,
                source,
            })
        };
        let data = NodeData {
            id,
            written,
            types,
            properties: properties
                .into_iter()
                .map(read_property)
                .collect::<Option<_>>()?,
            ..NodeData::default()
        };
        Some(StoredNode { data, linked_from })
    }

    fn look_up(&self, table: &Range<usize>, wanted: &str) -> Option<Vec<usize>> {
        let starts = self.line_starts.get(table.clone())?;
        // Only the name is read on the way, since a class may have thousands of instances.
        let name_at = |start: &usize| first_record::<String>(self.bytes.get(start + "[".len()..)?);
        let found = starts.binary_search_by(|start| name_at(start).as_deref().cmp(&Some(wanted)));
        let line = self.bytes.get(*starts.get(found.ok()?)?..)?;
        first_record::<(String, Vec<usize>)>(line).map(|(_, nodes)| nodes)
    }
}

/// The JSON value that `bytes` start with.
fn first_record<T: DeserializeOwned>(bytes: &[u8]) -> Option<T> {
    let mut parser = serde_json::Deserializer::from_slice(bytes);
    // A literal was within the limit on depth when it was read, and its record adds a few levels.
    parser.disable_recursion_limit();
    T::deserialize(&mut parser).ok()
}
