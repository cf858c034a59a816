//! A dataset as a graph of nodes. Graphs are not kept apart, as they are not in JSON-LD.

use std::sync::Arc;

use serde_json::Value as Json;

use super::{
    Rdf,
    dataset::{Annotation, Dataset, Id, Lexical, Object, Statement},
    index::{Group, Index},
    names::Names,
};
use crate::{
    base::{Repair, iri, json, terms},
    graph::{Container, GraphBuilder, Key, Literal, Naming, PropertyData, Shape, ValueData},
    syntax::UnrepairedGraph,
};

struct Reader<'a> {
    dataset: &'a Dataset,
    graph: GraphBuilder,
    /// By the number of a resource: its node, its IRI once mended, and its key as a predicate.
    nodes: Vec<Option<usize>>,
    iris: Vec<Option<Arc<str>>>,
    keys: Vec<Option<Arc<Key>>>,
}

/// The graph, and the node that each resource has in it.
pub(super) fn read(rdf: &Rdf) -> (UnrepairedGraph, Vec<Option<usize>>) {
    let Rdf {
        dataset,
        base,
        format,
    } = rdf;
    let (index, count) = (Index::new(dataset), dataset.resource_count());
    let mut reader = Reader {
        dataset,
        graph: GraphBuilder::new(base.clone()),
        nodes: vec![None; count],
        iris: vec![None; count],
        keys: vec![None; count],
    };
    reader.graph.nodes.reserve(count);
    reader.graph.by_id.reserve(count);
    let is_cell = index.cells();
    let subjects = || index.subjects.iter().copied().filter(|id| !is_cell[*id]);
    let is_enclosed = |id: &Id| dataset.is_blank(*id) && index.mentions(*id) > 0;
    // Blank nodes may enclose each other in a circle that nothing else leads to, so they are listed too, but last.
    let outer = subjects().filter(|id| !is_enclosed(id));
    let in_order = outer.chain(subjects().filter(is_enclosed));
    let mut tops: Vec<usize> = in_order.map(|id| reader.node(id)).collect();
    if tops.is_empty() {
        tops.push(reader.graph.named(base.clone()));
    }
    for subject in subjects() {
        reader.describe(&index, subject);
    }
    let keys = reader.keys.iter().flatten();
    let naming: Arc<dyn Naming> =
        Arc::new(Names::new(*format, dataset.prefixes.clone(), base, keys));
    for top in &tops {
        reader.graph.nodes[*top].naming = Some(naming.clone());
    }
    let unrepaired = UnrepairedGraph {
        graph: reader.graph,
        tops,
        unread: None,
        has_vocabulary: true,
        class_hint: None,
    };
    (unrepaired, reader.nodes)
}

impl Reader<'_> {
    fn describe(&mut self, index: &Index<'_>, subject: Id) {
        let node = self.node(subject);
        for class in index.types(subject) {
            let class = self.iri(class);
            self.graph.add_type(node, class);
        }
        let mut properties = Vec::with_capacity(index.groups(subject).count());
        for group in index.properties(subject) {
            properties.push(self.property(index, group));
        }
        // Two spellings of a term are one node.
        let known = &mut self.graph.nodes[node].properties;
        if known.is_empty() {
            *known = properties;
        } else {
            known.append(&mut properties);
        }
    }

    fn property(&mut self, index: &Index<'_>, group: Group<'_, '_>) -> PropertyData {
        let key = self.key(group.predicate());
        let Some(items) = index.list_of(group) else {
            return PropertyData::new(key, self.values(&group.distinct()), Shape::Bare);
        };
        let key = Key {
            container: Container::List,
            ..Key::clone(&key)
        };
        PropertyData::new(Arc::new(key), self.values(&items), Shape::List)
    }

    fn values(&mut self, statements: &[&Statement]) -> Vec<ValueData> {
        let value = |statement: &&Statement| match &statement.object {
            Object::Resource(id) => ValueData::Node(self.node(*id)),
            Object::Literal(lexical) => ValueData::Literal(literal(lexical)),
        };
        statements.iter().map(value).collect()
    }

    fn node(&mut self, id: Id) -> usize {
        if let Some(node) = self.nodes[id] {
            return node;
        }
        let node = if self.dataset.is_anonymous(id) {
            self.graph.blank()
        } else {
            let name = self.iri(id);
            if !iri::is_well_formed(&name) {
                self.graph.notices.add(Repair::InvalidIri, &name);
            }
            self.graph.named(name)
        };
        self.nodes[id] = Some(node);
        node
    }

    fn iri(&mut self, id: Id) -> Arc<str> {
        let written = self.dataset.name(id);
        let mend = || match terms::mend(written) {
            Some((mended, repair)) => {
                self.graph.notices.add(repair, written);
                mended.into()
            }
            None => written.clone(),
        };
        self.iris[id].get_or_insert_with(mend).clone()
    }

    fn key(&mut self, predicate: Id) -> Arc<Key> {
        if let Some(key) = &self.keys[predicate] {
            return key.clone();
        }
        let name = self.dataset.prefixes.key_name(self.dataset.name(predicate));
        let key = Arc::new(Key::plain(&name, Some(self.iri(predicate))));
        self.keys[predicate] = Some(key.clone());
        key
    }
}

/// A literal as the panes and forms know them. What Turtle writes without quotes is a number or a boolean.
fn literal(lexical: &Lexical) -> Literal {
    let text = || Json::String(lexical.text.clone());
    match &lexical.annotation {
        Annotation::None => Literal::new(text()),
        Annotation::Language(tag) => Literal {
            language: Some(tag.clone()),
            explicit: true,
            ..Literal::new(text())
        },
        Annotation::Datatype(datatype) => {
            if &**datatype == rdf!("JSON")
                && !json::is_deeper_than(&lexical.text, json::MAX_DEPTH)
                && let Ok(json) = json::parse(&lexical.text)
            {
                return Literal {
                    datatype: Some(Literal::JSON.into()),
                    explicit: true,
                    ..Literal::new(json)
                };
            }
            let native = native(&lexical.text, datatype);
            Literal {
                datatype: Some(datatype.clone()),
                explicit: native.is_none(),
                ..Literal::new(native.unwrap_or_else(text))
            }
        }
    }
}

/// The JSON value that is written with the very same characters.
fn native(text: &str, datatype: &str) -> Option<Json> {
    match datatype {
        xsd!("boolean") => text.parse().ok().map(Json::Bool),
        xsd!("integer") | xsd!("decimal") | xsd!("double") => {
            let number: serde_json::Number = text.parse().ok()?;
            (number.as_str() == text).then_some(Json::Number(number))
        }
        _ => None,
    }
}
