//! A dataset in JSON-LD's expanded form: a node object for each subject, and each named graph in one of its own.

use indexmap::IndexMap;
use serde_json::{Map, Value as Json, json};

use super::{
    dataset::{Annotation, Dataset, Id, Lexical, Object, Statement},
    index::Index,
};

type NodeObjects = IndexMap<Id, Map<String, Json>>;

pub(super) fn to_expanded(dataset: &Dataset) -> Json {
    let index = Index::new(dataset);
    let is_cell = index.cells();
    let name = |id: Id| &**dataset.name(id);
    let node_object = |id: Id| Map::from_iter([("@id".to_owned(), json!(name(id)))]);
    let value = |statement: &Statement| match &statement.object {
        Object::Resource(id) => Json::Object(node_object(*id)),
        Object::Literal(lexical) => value_object(lexical),
    };
    let mut graphs: IndexMap<Option<Id>, NodeObjects> = IndexMap::new();
    for &subject in index.subjects.iter().filter(|id| !is_cell[**id]) {
        for group in index.groups(subject) {
            for statement in group.0 {
                let (key, item) = match (index.class_in(statement), index.list_of(group)) {
                    (Some(class), _) => ("@type", json!(name(class))),
                    (None, Some(items)) => {
                        let items: Json = items.into_iter().map(value).collect();
                        (name(statement.predicate), json!({"@list": items}))
                    }
                    (None, None) => (name(statement.predicate), value(statement)),
                };
                let nodes = graphs.entry(statement.graph).or_default();
                let node = nodes.entry(subject).or_insert_with(|| node_object(subject));
                if let Json::Array(values) = node.entry(key).or_insert_with(|| json!([])) {
                    values.push(item);
                }
            }
        }
    }
    let listed = |nodes: NodeObjects| nodes.into_values().map(Json::Object).collect();
    let mut top = graphs.shift_remove(&None).unwrap_or_default();
    for (graph, nodes) in graphs {
        if let Some(graph) = graph {
            let holder = top.entry(graph).or_insert_with(|| node_object(graph));
            holder.insert("@graph".to_owned(), listed(nodes));
        }
    }
    listed(top)
}

pub(super) fn value_object(Lexical { text, annotation }: &Lexical) -> Json {
    match annotation {
        Annotation::None => json!({"@value": text}),
        Annotation::Language(tag) => json!({"@value": text, "@language": &**tag}),
        Annotation::Datatype(datatype) => json!({"@value": text, "@type": &**datatype}),
    }
}
