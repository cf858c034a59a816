//! An edited resource as compact JSON-LD: for editing it as JSON, and for an operation that takes no other RDF.

use serde_json::{Map, Value as Json, json};

use super::apply::Edited;
use crate::{
    base::{
        hash::{HashMap, HashSet},
        json::json_text,
    },
    syntax::{
        Notation, Update,
        rdf::{
            dataset::{Annotation, Id, Lexical, Object, Statement},
            expanded::value_object,
            index::Index,
        },
    },
};

/// Past this depth a node is only named, and is described under `@included`.
const MAX_NESTING: usize = 16;

struct Writer<'a> {
    index: &'a Index<'a>,
    /// The form's names for the properties that the resource did not have, by their IRIs.
    new_keys: HashMap<&'a str, &'a str>,
    written: HashSet<Id>,
}

/// The keys of the properties that an update adds, where those can be terms of the context.
fn new_keys<'a>(edited: &Edited, update: &'a Update) -> impl Iterator<Item = (&'a str, &'a str)> {
    let added = update
        .edit
        .properties
        .iter()
        .filter(|change| change.stored.is_none());
    let prefixes = &edited.dataset.prefixes;
    added
        .filter_map(|change| Some((change.key.iri.as_deref()?, &*change.key.name)))
        .filter(|(_, name)| !name.contains([':', '/', '@']) && prefixes.namespace(name).is_none())
        .filter(|_| prefixes.namespace("").is_none())
}

pub(super) fn context(edited: &Edited, update: &Update) -> Map<String, Json> {
    let mut context = edited.dataset.prefixes.to_context();
    context.extend(new_keys(edited, update).map(|(iri, name)| (name.to_owned(), json!(iri))));
    context
}

pub(super) fn write(edited: &Edited, update: &Update) -> Map<String, Json> {
    let index = Index::new(&edited.dataset);
    let mut writer = Writer {
        index: &index,
        new_keys: new_keys(edited, update).collect(),
        written: HashSet::default(),
    };
    let mut body = writer.node(edited.subject, 0);
    if update.notation == Notation::Plain {
        if !edited.dataset.is_blank(edited.subject) {
            body.shift_remove("@id");
        }
        return body;
    }
    let (is_cell, mut included) = (index.cells(), Vec::new());
    let mut others = index.subjects.clone();
    // What can be inside another node waits for its turn there.
    others.sort_by_key(|id| edited.dataset.is_blank(*id) && index.mentions(*id) > 0);
    for other in others {
        if !is_cell[other] && !writer.written.contains(&other) {
            included.push(Json::Object(writer.node(other, 0)));
        }
    }
    if !included.is_empty() {
        body.insert("@included".to_owned(), included.into());
    }
    body.shift_insert(0, "@context".to_owned(), context(edited, update).into());
    body
}

impl Writer<'_> {
    fn node(&mut self, id: Id, depth: usize) -> Map<String, Json> {
        let (index, dataset) = (self.index, self.index.dataset);
        self.written.insert(id);
        let mut object = Map::new();
        if !dataset.is_blank(id) || index.mentions(id) > usize::from(depth > 0) {
            object.insert("@id".to_owned(), json!(&**dataset.name(id)));
        }
        let types: Vec<Json> = index
            .types(id)
            .map(|class| json!(&**dataset.name(class)))
            .collect();
        if !types.is_empty() {
            object.insert("@type".to_owned(), bare_or_array(types));
        }
        for group in index.properties(id) {
            let iri = dataset.name(group.predicate());
            let key = match self.new_keys.get(&**iri) {
                Some(name) if depth == 0 => (*name).to_owned(),
                _ => dataset.prefixes.key_name(iri),
            };
            let values = match index.list_of(group) {
                Some(items) => json!({"@list": self.values(&items, depth + 1)}),
                None => bare_or_array(self.values(&group.distinct(), depth + 1)),
            };
            object.insert(key, values);
        }
        object
    }

    fn values(&mut self, links: &[&Statement], depth: usize) -> Vec<Json> {
        let value = |link: &&Statement| match &link.object {
            Object::Literal(lexical) => literal(lexical),
            Object::Resource(id) if depth > MAX_NESTING || self.written.contains(id) => {
                json!({"@id": &**self.index.dataset.name(*id)})
            }
            Object::Resource(id) => Json::Object(self.node(*id, depth)),
        };
        links.iter().map(value).collect()
    }
}

fn bare_or_array(mut values: Vec<Json>) -> Json {
    match values.len() {
        1 => values.swap_remove(0),
        _ => Json::Array(values),
    }
}

/// A JSON value where a processor would make the same literal of it, and else a value object.
fn literal(lexical: &Lexical) -> Json {
    let text = lexical.text.as_str();
    let native = match &lexical.annotation {
        Annotation::None => Some(json!(text)),
        Annotation::Datatype(datatype) => match &**datatype {
            xsd!("boolean") => text.parse().ok().map(Json::Bool),
            xsd!("integer") => text.parse::<i32>().ok().map(Json::from),
            _ => None,
        }
        .filter(|json| json_text(json) == text),
        Annotation::Language(_) => None,
    };
    native.unwrap_or_else(|| value_object(lexical))
}
