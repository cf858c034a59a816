//! The state of a resource: the JSON that an update edits and sends back, with no hypermedia in it.

use indexmap::IndexMap;
use serde_json::{Map, Value as Json};

use super::{
    dotted,
    format::Format,
    hal,
    parts::{Embedded, Parts, WrittenLink, parse},
};
use crate::{
    base::iri,
    http::Response,
    hypermedia::link_header::Paging,
    model::{Cardinality, Operation, Schema},
};

/// The text of a resource is scanned once for each resource around it, so the relations of deeper ones stay as written.
const MAX_DEPTH: usize = 24;

/// What the relations of a resource are to its server.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Relations {
    /// Some may be data, and the others only lead somewhere.
    Mixed,
    /// A Hydra API in HAL, as API Platform serves it, has a relation for each property that is a link.
    Properties,
}

impl Relations {
    pub(super) fn of(format: Format, response: &Response) -> Relations {
        let mut links = response.links().into_iter();
        if format == Format::Hal && links.any(|link| link.has_rel(hydra!("apiDocumentation"))) {
            Relations::Properties
        } else {
            Relations::Mixed
        }
    }
}

/// The state of the resource that is written as `text`.
///
/// A relation is no part of it, unless a field of `operation` has its name or it is known to be a
/// property: a replacement that left it out would cut the link.
pub(super) fn read(
    format: Format,
    text: &str,
    operation: &Operation,
    relations: Relations,
) -> Option<Json> {
    if format == Format::Plain {
        return Some(parse(text));
    }
    let parts = format.take_apart(text)?;
    let input = &operation.input;
    if relations == Relations::Properties && input.classes.is_empty() && input.announced.is_none() {
        return Some(with_all_relations(format, &parts, 0).into());
    }
    let (mut state, by_name) = (own_data(format, &parts), relations_of(&parts));
    let fields = input.classes.iter().flat_map(Schema::properties);
    for field in fields.filter(|field| !field.is_read_only) {
        let has_name = |rel: &str, name| rel.split_once(':').is_some_and(|(_, own)| own == name);
        if let Some(name) = field.name.as_deref()
            && !state.contains_key(name)
            && let Some(relation) = by_name.get(name).or_else(|| {
                let mut all = by_name.iter();
                all.find_map(|(rel, relation)| has_name(rel, name).then_some(relation))
            })
            && !relation.is_association(&parts, name)
            && let Some(related) = relation.value(format, 0)
        {
            let is_list = field.cardinality == Cardinality::Many;
            let related = match related {
                one if is_list && !one.is_array() => Json::Array(vec![one]),
                other => other,
            };
            state.insert(name.to_owned(), related);
        }
    }
    dotted::lift_values(&mut state, operation);
    Some(state.into())
}

fn with_all_relations(format: Format, parts: &Parts<'_>, depth: usize) -> Map<String, Json> {
    let mut state = own_data(format, parts);
    for (rel, relation) in relations_of(parts) {
        if !state.contains_key(rel)
            && !Paging::is_relation(rel)
            && let Some(related) = relation.value(format, depth)
        {
            state.insert(rel.to_owned(), related);
        }
    }
    state
}

fn own_data(format: Format, parts: &Parts<'_>) -> Map<String, Json> {
    let mut state = Map::new();
    for (key, text) in &parts.state {
        let mut value = parse(text);
        if format == Format::Hal {
            remove_controls(&mut value);
        }
        state.insert(key.clone(), value);
    }
    state
}

/// Takes HAL's keys out of the resources that stand among the data. An object that is not evidently one is left whole.
fn remove_controls(json: &mut Json) {
    match json {
        Json::Array(items) => items.iter_mut().for_each(remove_controls),
        Json::Object(object) => {
            if is_resource(object) {
                object.retain(|key, _| !hal::RESERVED.contains(&key.as_str()));
            }
            object.values_mut().for_each(remove_controls);
        }
        _ => {}
    }
}

pub(super) fn is_resource(object: &Map<String, Json>) -> bool {
    let links = object.get("_links").and_then(Json::as_object);
    let is_link = |link: &Json| link.get(0).unwrap_or(link).get("href").is_some();
    links.is_some_and(|links| links.values().any(is_link))
}

/// What a resource links to and embeds under one relation.
#[derive(Default)]
pub(super) struct Relation<'a> {
    pub links: Vec<&'a WrittenLink>,
    pub embedded: Option<&'a Embedded<'a>>,
}

pub(super) fn relations_of<'a>(parts: &'a Parts<'_>) -> IndexMap<&'a str, Relation<'a>> {
    let mut relations: IndexMap<&str, Relation<'_>> = IndexMap::new();
    for link in parts.links.iter().filter(|link| !link.has_rel("self")) {
        relations.entry(&link.rel).or_default().links.push(link);
    }
    for (rel, embedded) in &parts.embedded {
        relations.entry(rel).or_default().embedded = Some(embedded);
    }
    relations
}

impl Relation<'_> {
    /// Whether its link is to `/books/1/author`, where Spring Data REST tells what is related. That URL is
    /// not the author's, and a replacement without it leaves the relation alone.
    pub(super) fn is_association(&self, owner: &Parts<'_>, name: &str) -> bool {
        let ([link], Some(own)) = (&self.links[..], owner.self_reference()) else {
            return false;
        };
        let below = format!("{}/{name}", iri::without_query(&own).trim_end_matches('/'));
        link.reference() == Some(below)
    }

    /// URLs as they are written, and all that is said of a resource that has none.
    fn value(&self, format: Format, depth: usize) -> Option<Json> {
        let references = self.links.iter().filter_map(|link| link.reference());
        let mut values: Vec<Json> = references.map(Json::from).collect();
        // The links name all that is related, and what is embedded may be only a part.
        if values.is_empty() {
            for text in &self.embedded?.resources {
                values.push(match format.take_apart(text) {
                    Some(inner) if let Some(own) = inner.self_reference() => own.into(),
                    Some(inner) if depth < MAX_DEPTH => {
                        with_all_relations(format, &inner, depth + 1).into()
                    }
                    _ => parse(text),
                });
            }
        }
        let is_list = self.links.iter().any(|link| link.is_in_list)
            || self.embedded.is_some_and(|embedded| embedded.is_list);
        if values.len() == 1 && !is_list {
            values.pop()
        } else {
            Some(values.into())
        }
    }
}
