//! Any document as Turtle, by what its graph holds.

use std::sync::Arc;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::Value as Json;

use super::{
    dataset::{Dataset, Id, Lexical, Object, TYPE},
    prefixes::Prefixes,
    write,
};
use crate::{
    base::{
        hash::{HashMap, HashSet},
        iri,
    },
    graph::{Container, Document, Literal, Node, Property, Shape, Value},
};

const IN_A_WORD: &AsciiSet = &NON_ALPHANUMERIC.remove(b'_').remove(b'-');

struct Walk<'a> {
    dataset: Dataset,
    document: &'a Document,
    /// The namespace that is made up for keys without an IRI, and whether any has needed it.
    own_namespace: String,
    has_unmapped_keys: bool,
    nameless: HashMap<Node, Id>,
    seen: HashSet<Node>,
    /// The nodes that are still to be described, the next one last.
    waiting: Vec<Node>,
}

/// The statements that the page at `url` shows, repairs included.
pub(crate) fn graph_as_turtle(document: &Document, url: &str) -> String {
    let url = iri::without_fragment(url);
    let context = document.root.naming().map(|naming| naming.to_json());
    let mut prefixes = Prefixes::of_context(&context.unwrap_or_default());
    let mut walk = Walk {
        dataset: Dataset::new(Arc::default()),
        document,
        own_namespace: format!("{url}#"),
        has_unmapped_keys: false,
        nameless: HashMap::default(),
        seen: HashSet::default(),
        waiting: document.others.iter().rev().cloned().collect(),
    };
    walk.waiting.push(document.root.clone());
    while let Some(node) = walk.waiting.pop() {
        walk.describe(&node);
    }
    let mut remark = String::new();
    if walk.has_unmapped_keys {
        prefixes.declare("key", &walk.own_namespace);
        remark += "# Keys that have no IRI are written as fragments of this page's URL.\n";
    }
    walk.dataset.prefixes = Arc::new(prefixes);
    walk.dataset.label_anonymous();
    remark + &write::as_turtle(&walk.dataset)
}

impl Walk<'_> {
    fn resource(&mut self, node: &Node) -> Id {
        match node.id() {
            Some(id) => self.dataset.named(&iri::encode(id)),
            None => {
                let known = self.nameless.entry(node.clone());
                *known.or_insert_with(|| self.dataset.anonymous())
            }
        }
    }

    fn describe(&mut self, node: &Node) {
        if !node.is_described() || !self.seen.insert(node.clone()) {
            return;
        }
        let (subject, earlier) = (self.resource(node), self.waiting.len());
        for class in node.types() {
            let class = Object::Resource(self.dataset.named(&iri::encode(class)));
            self.dataset.add(subject, TYPE, class, None);
        }
        for property in node.properties() {
            self.property(subject, property);
        }
        self.waiting[earlier..].reverse();
    }

    fn property(&mut self, subject: Id, property: Property<'_>) {
        let mut values: Vec<Value<'_>> = property.values().collect();
        if let Some((owner, members)) = &self.document.unread_members
            && owner == property.owner
            && property.data.is(hydra!("member"))
        {
            values.extend(members.iter().map(Value::Node));
        }
        let mut objects = Vec::new();
        for value in values {
            objects.push(match value {
                Value::Literal(literal) => Object::Literal(lexical(literal)),
                Value::Node(node) => {
                    let id = self.resource(&node);
                    self.waiting.push(node);
                    Object::Resource(id)
                }
            });
        }
        // The nodes at the other end say the same the right way round.
        if property.is_reverse() {
            return;
        }
        if property.data.shape == Shape::List || property.data.key.container == Container::List {
            objects = vec![self.dataset.add_list(objects, None)];
        }
        let predicate = match property.iri().filter(|iri| iri::has_scheme(iri)) {
            Some(iri) => self.dataset.named(&iri::encode(iri)),
            None => {
                self.has_unmapped_keys |= !objects.is_empty();
                let word = utf8_percent_encode(property.name(), IN_A_WORD);
                self.dataset.named(&format!("{}{word}", self.own_namespace))
            }
        };
        for object in objects {
            self.dataset.add(subject, predicate, object, None);
        }
    }
}

/// A value with the datatype that JSON-LD gives it. A number keeps its digits.
fn lexical(literal: &Literal) -> Lexical {
    let text = literal.text();
    match (literal.json(), literal.datatype(), literal.language()) {
        (json, Some(Literal::JSON), _) | (json @ (Json::Array(_) | Json::Object(_)), ..) => {
            Lexical::typed(json.to_string(), rdf!("JSON"))
        }
        (_, Some(datatype), _) => Lexical::typed(text, &iri::encode(datatype)),
        (Json::Bool(_), ..) => Lexical::typed(text, xsd!("boolean")),
        (Json::Number(_), ..) if text.contains(['e', 'E']) => Lexical::typed(text, xsd!("double")),
        (Json::Number(_), ..) if text.contains('.') => {
            Lexical::typed(format!("{text}E0"), xsd!("double"))
        }
        (Json::Number(_), ..) => Lexical::typed(text, xsd!("integer")),
        (_, _, Some(tag)) if write::is_language_tag(tag) => Lexical::tagged(text, tag),
        _ => Lexical::plain(text),
    }
}
