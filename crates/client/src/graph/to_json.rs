//! A node as compact JSON under the keys that its document used, whatever the syntax of that was.

use serde_json::{Map, Value as Json};

use super::{Coercion, Key, Literal, Node, Property, Shape, Value};
use crate::base::hash::HashSet;

/// A flattened graph can be a chain of any length. Beyond this depth a node is only named.
const MAX_DEPTH: usize = 128;
/// How many other resources are described inside one. In a flattened graph it may reach all of them.
const MAX_RESOURCES: usize = 1000;

/// The node that is being written, and those that have been described inside it.
struct Visited {
    root: Node,
    nodes: HashSet<Node>,
    resources: usize,
}

impl Visited {
    /// A node is described where it first appears. A resource of the root's own class is only
    /// named, or each member of a densely linked page would hold all the others.
    fn admits(&mut self, node: &Node) -> bool {
        if !node.is_described() || self.nodes.contains(node) {
            return false;
        }
        if node.name().is_some() {
            let is_peer = node.types().any(|class| self.root.is_a(class));
            if is_peer || node.has(hydra!("member")) || self.resources == MAX_RESOURCES {
                return false;
            }
            self.resources += 1;
        }
        self.nodes.insert(node.clone())
    }
}

impl Node {
    /// Its absolute `@id`, its types and its properties. Links stay as they were written.
    pub(crate) fn to_json(&self) -> Map<String, Json> {
        if let Some(object) = self.source_object() {
            return object;
        }
        let mut seen = Visited {
            root: self.clone(),
            nodes: HashSet::from_iter([self.clone()]),
            resources: 0,
        };
        object(self, self.id(), &mut seen, 0)
    }
}

fn object(node: &Node, id: Option<&str>, seen: &mut Visited, depth: usize) -> Map<String, Json> {
    let mut object = Map::new();
    object.extend(id.map(|id| ("@id".to_owned(), id.into())));
    let mut types: Vec<Json> = node
        .types()
        .map(|class| {
            let term = node.naming().and_then(|naming| naming.term_for(class));
            term.unwrap_or_else(|| class.to_owned()).into()
        })
        .collect();
    match types.len() {
        0 => {}
        1 => object.extend(types.pop().map(|class| ("@type".to_owned(), class))),
        _ => object.extend([("@type".to_owned(), types.into())]),
    }
    for property in node.properties() {
        object.insert(property.name().to_owned(), values(property, seen, depth));
    }
    object
}

fn values(property: Property<'_>, seen: &mut Visited, depth: usize) -> Json {
    if let Some(source) = &property.data.source {
        return Json::clone(source);
    }
    let key = &property.data.key;
    let mut values: Vec<Json> = property
        .values()
        .map(|value| match value {
            Value::Literal(value) => literal(value, key),
            Value::Node(node) => inner_node(&node, key, seen, depth + 1),
        })
        .collect();
    if values.len() > 1 || property.data.shape != Shape::Bare {
        return values.into();
    }
    values.pop().unwrap_or_default()
}

fn literal(literal: &Literal, key: &Key) -> Json {
    let has_own_language = literal.language.is_some() && literal.language != key.language;
    if !literal.explicit && !has_own_language {
        return literal.value.clone();
    }
    let mut object = Map::from_iter([("@value".to_owned(), literal.value.clone())]);
    for (keyword, text) in [
        ("@type", &literal.datatype),
        ("@language", &literal.language),
        ("@direction", &literal.direction),
    ] {
        object.extend(
            text.as_deref()
                .map(|text| (keyword.to_owned(), text.into())),
        );
    }
    object.into()
}

fn inner_node(node: &Node, key: &Key, seen: &mut Visited, depth: usize) -> Json {
    if depth <= MAX_DEPTH && seen.admits(node) {
        return object(node, node.written(), seen, depth).into();
    }
    match (node.written(), &key.coercion) {
        (Some(link), Coercion::Id | Coercion::Vocab) => link.into(),
        (Some(link), _) => Json::from_iter([("@id", link)]),
        (None, _) => Map::new().into(),
    }
}
