//! Standard expansion of a whole document by the `json-ld` crate, written out as JSON.
//!
//! The crate's own printer writes `@index` as `@value`, hence the serialisation here.

use std::collections::HashSet;

use json_ld::{
    Context, Expand, Id, Indexed, IndexedObject, IriBuf, Node, Object, Value,
    context_processing::Options,
    object::value::Literal,
    rdf_types::vocabulary::no_vocabulary_mut,
    syntax::{IntoJson, context::Context as Syntax},
};
use json_syntax::Print;
use serde_json::{Map, Value as Json, json};

use super::{
    Contexts, context,
    cost::Weight,
    processor::{self, Preloaded},
};
use crate::base::{
    iri,
    json::{one_or_many, parse},
    notice::Notices,
};

pub(crate) fn expand(mut document: Json, base: &str, contexts: &Contexts) -> Result<Json, String> {
    let embedded = prepare_contexts(&mut document, base)?;
    for remote in contexts.remote.values() {
        processor::check_printable(&remote.context)?;
    }
    check_work(&document, contexts)?;
    put_reverse_first(&mut document);
    // A context that the crate would get wrong is processed apart, where it can be put right.
    let is_tricky = document
        .get("@context")
        .is_some_and(|context| !processor::reverse_indexes(context, contexts).is_empty());
    let mut own = None;
    if is_tricky
        && let Some(mut written) = document
            .as_object_mut()
            .and_then(|object| object.shift_remove("@context"))
    {
        context::prepare(&mut written, base, &mut Notices::default());
        own = Some(written);
    }
    let base = IriBuf::new(iri::encode(base).into_owned()).ok();
    let contexts = &Contexts {
        budget: Default::default(),
        ..contexts.clone()
    };
    processor::run(|| async move {
        let mut active = Context::new(base.clone());
        for context in contexts.external.iter().map(|url| json!(url)).chain(own) {
            active = processor::process(
                &active,
                &processor::parse_context(&context)?,
                Options::default(),
                contexts,
            )
            .await?;
            processor::restore_reverse_indexes(&mut active, &context, contexts);
        }
        let loader = Preloaded::strict(contexts, 4096 + 64 * embedded);
        let source = processor::to_syntax(&document);
        drop(document);
        let expanded = source
            .expand_full(
                no_vocabulary_mut(),
                active,
                base.as_ref(),
                &loader,
                Default::default(),
                (),
            )
            .await;
        Ok(expanded
            .map_err(|error| error.to_string())?
            .iter()
            .map(object)
            .collect())
    })
}

/// The crate remembers nothing: it copies all the terms in force for every `@context`, and for every use of a
/// term with a scoped one. That cannot be stopped once it has begun, so it is estimated first.
fn check_work(document: &Json, contexts: &Contexts) -> Result<(), String> {
    const MAX_BYTES: u64 = 4 << 30;
    let mut estimate = WorkEstimate {
        contexts,
        scoped_terms: HashSet::new(),
        bytes: 0,
    };
    for remote in contexts.remote.values() {
        estimate.add_scoped_terms(&remote.context);
    }
    let external = contexts
        .external
        .as_ref()
        .map(|url| Weight::of(&json!(url), contexts));
    if estimate.stays_within(MAX_BYTES, document, external.unwrap_or_default()) {
        Ok(())
    } else {
        Err("that is over the limit of 4 GiB of work on its contexts".to_owned())
    }
}

struct WorkEstimate<'a> {
    contexts: &'a Contexts,
    scoped_terms: HashSet<&'a str>,
    bytes: u64,
}

impl<'a> WorkEstimate<'a> {
    fn add_scoped_terms(&mut self, context: &'a Json) {
        for (term, definition) in one_or_many(context)
            .iter()
            .filter_map(Json::as_object)
            .flatten()
        {
            if let Some(scoped) = definition.get("@context") {
                self.scoped_terms.insert(term);
                self.add_scoped_terms(scoped);
            }
        }
    }

    fn add_copies(&mut self, weight: Weight, copies: usize) {
        self.bytes = self
            .bytes
            .saturating_add(weight.bytes().saturating_mul(copies) as u64);
    }

    /// Adds the work for `json`, around which contexts of this `weight` are in force.
    fn stays_within(&mut self, limit: u64, json: &'a Json, mut weight: Weight) -> bool {
        match json {
            Json::String(class) if self.scoped_terms.contains(class.as_str()) => {
                self.add_copies(weight, 2)
            }
            Json::Array(items) => {
                return items
                    .iter()
                    .all(|item| self.stays_within(limit, item, weight));
            }
            Json::Object(entries) => {
                if let Some(context) = entries.get("@context") {
                    self.add_scoped_terms(context);
                    weight = weight + Weight::of(context, self.contexts);
                    self.add_copies(weight, 1);
                }
                for (key, value) in entries.iter().filter(|(key, _)| *key != "@context") {
                    if self.scoped_terms.contains(key.as_str()) {
                        self.add_copies(weight, one_or_many(value).len());
                    }
                    if !self.stays_within(limit, value, weight) {
                        return false;
                    }
                }
            }
            _ => {}
        }
        self.bytes <= limit
    }
}

/// Prepares each `@context` that needs it, and counts the objects, any of which may load one.
fn prepare_contexts(json: &mut Json, base: &str) -> Result<usize, String> {
    match json {
        Json::Array(items) => items
            .iter_mut()
            .map(|item| prepare_contexts(item, base))
            .sum(),
        Json::Object(entries) => entries
            .iter_mut()
            .map(|(key, value)| {
                if key != "@context" {
                    return prepare_contexts(value, base);
                }
                // A JSON literal may have such a key too, so only a context in need of repair is rewritten.
                let (mut prepared, mut notices) = (value.clone(), Notices::default());
                context::prepare(&mut prepared, base, &mut notices);
                if !notices.as_slice().is_empty() {
                    *value = prepared;
                } else if let Json::Array(items) = value {
                    context::hoist_bases(items);
                }
                processor::check_size(value)
                    .and_then(|()| processor::check_printable(value))
                    .map(|()| 0)
            })
            .chain([Ok(1)])
            .sum(),
        _ => Ok(0),
    }
}

/// The crate takes an `@reverse` entry that follows a reverse term for a repeated keyword.
fn put_reverse_first(json: &mut Json) {
    match json {
        Json::Array(items) => items.iter_mut().for_each(put_reverse_first),
        Json::Object(entries) => {
            if let Some((key, reversed)) = entries.shift_remove_entry("@reverse") {
                entries.shift_insert(0, key, reversed);
            }
            entries.values_mut().for_each(put_reverse_first);
        }
        _ => {}
    }
}

fn from_syntax(value: &json_syntax::Value) -> Json {
    parse(&value.compact_print().to_string()).unwrap_or_default()
}

pub(super) fn context_to_json(context: &Syntax) -> Json {
    from_syntax(&context.clone().into_json())
}

fn with_index<T>(indexed: &Indexed<T>, mut entries: Map<String, Json>) -> Json {
    entries.extend(
        indexed
            .index()
            .map(|index| ("@index".to_owned(), json!(index))),
    );
    Json::Object(entries)
}

fn object(indexed: &IndexedObject<IriBuf, json_ld::BlankIdBuf>) -> Json {
    let entries = match indexed.inner() {
        Object::Value(inner) => value(inner),
        Object::Node(inner) => node(inner),
        Object::List(list) => [("@list".to_owned(), list.iter().map(object).collect())]
            .into_iter()
            .collect(),
    };
    with_index(indexed, entries)
}

fn value(value: &Value) -> Map<String, Json> {
    let entries = match value {
        Value::Json(json) => vec![
            ("@value", Some(from_syntax(json))),
            ("@type", Some(json!("@json"))),
        ],
        Value::LangString(text) => vec![
            ("@value", Some(json!(text.as_str()))),
            ("@language", text.language().map(|tag| json!(tag.as_str()))),
            (
                "@direction",
                text.direction().map(|direction| json!(direction.as_str())),
            ),
        ],
        Value::Literal(literal, datatype) => {
            let json = match literal {
                Literal::Null => Json::Null,
                Literal::Boolean(flag) => json!(flag),
                Literal::Number(number) => parse(number.as_str()).unwrap_or_default(),
                Literal::String(text) => json!(text.as_str()),
            };
            vec![
                ("@value", Some(json)),
                ("@type", datatype.as_ref().map(|iri| json!(iri.as_str()))),
            ]
        }
    };
    entries
        .into_iter()
        .filter_map(|(key, value)| Some((key.to_owned(), value?)))
        .collect()
}

fn node(inner: &Node) -> Map<String, Json> {
    let indexed_node = |each: &Indexed<Node>| with_index(each, node(each.inner()));
    let keywords = [
        ("@id", inner.id.as_ref().map(|id| json!(id.as_str()))),
        (
            "@type",
            inner
                .types
                .as_ref()
                .map(|types| types.iter().map(Id::as_str).collect()),
        ),
        (
            "@graph",
            inner
                .graph
                .as_ref()
                .map(|graph| graph.iter().map(object).collect()),
        ),
        (
            "@included",
            inner
                .included
                .as_ref()
                .map(|included| included.iter().map(indexed_node).collect()),
        ),
        (
            "@reverse",
            inner.reverse_properties.as_ref().map(|reverse| {
                reverse
                    .iter()
                    .map(|(iri, nodes)| {
                        (
                            iri.as_str(),
                            nodes.iter().map(indexed_node).collect::<Json>(),
                        )
                    })
                    .collect()
            }),
        ),
    ];
    let mut entries: Map<String, Json> = keywords
        .into_iter()
        .filter_map(|(key, value)| Some((key.to_owned(), value?)))
        .collect();
    for (property, values) in inner.properties.iter() {
        entries.insert(
            property.as_str().to_owned(),
            values.iter().map(object).collect(),
        );
    }
    entries
}
