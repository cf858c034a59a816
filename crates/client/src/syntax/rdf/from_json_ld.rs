//! JSON-LD that a form or its user wrote, as statements.

use std::sync::Arc;

use serde_json::{Map, Value as Json, json};

use super::{
    dataset::{Dataset, Id, Object, TYPE},
    literals::new_lexical,
    prefixes::Prefixes,
};
use crate::{
    base::{hash::HashMap, iri, json::one_or_many},
    graph::Literal,
    syntax::jsonld::{Contexts, expand_body},
};

/// Expansion drops a key that has no IRI. Under this vocabulary it stays, and can be refused by name.
const UNMAPPED: &str = "urn:x-unmapped:";

/// What a body that does not name its subject is about.
#[derive(Clone, Copy)]
pub(crate) enum Subject<'a> {
    Nameless,
    /// `<>`, which a server takes for the resource that it makes.
    New,
    Named(&'a str),
}

/// Expands an object in which the terms of `outer` hold too.
pub(super) fn expand(
    mut object: Map<String, Json>,
    outer: &Json,
    target: &str,
) -> Result<Json, String> {
    let mut contexts = vec![json!({"@vocab": UNMAPPED}), outer.clone()];
    contexts.extend(
        object
            .get("@context")
            .into_iter()
            .flat_map(one_or_many)
            .cloned(),
    );
    object.insert("@context".to_owned(), contexts.into());
    expand_body(object.into(), target, &Contexts::default())
}

impl Dataset {
    /// The statements of a compact body for `target`. It may use the `prefixes` that a `Naming` gave as JSON.
    pub(crate) fn of_compact(
        body: Map<String, Json>,
        subject: Subject<'_>,
        prefixes: &Json,
        target: &str,
    ) -> Result<Dataset, String> {
        let outer = Prefixes::of_context(prefixes).to_context();
        let expanded = expand(body, &outer.into(), target)?;
        Dataset::of_expanded(&expanded, subject, prefixes, target)
    }

    pub(crate) fn of_expanded(
        expanded: &Json,
        subject: Subject<'_>,
        prefixes: &Json,
        target: &str,
    ) -> Result<Dataset, String> {
        let mut dataset = Dataset::new(Arc::new(Prefixes::of_context(prefixes)));
        let mut unnamed = match subject {
            Subject::Nameless => None,
            Subject::New => Some(dataset.named("")),
            Subject::Named(name) => Some(dataset.named(name)),
        };
        let mut importer = Importer::new(&mut dataset, target);
        for node in one_or_many(expanded).iter().filter_map(Json::as_object) {
            importer.node(node, unnamed.take(), None)?;
        }
        dataset.label_anonymous();
        Ok(dataset)
    }
}

/// Adds what expanded JSON-LD says to a dataset.
pub(super) struct Importer<'a> {
    dataset: &'a mut Dataset,
    base: &'a str,
    /// Its labels are its own, whatever the dataset has under the same ones.
    blanks: HashMap<String, Id>,
}

impl<'a> Importer<'a> {
    pub(super) fn new(dataset: &'a mut Dataset, base: &'a str) -> Importer<'a> {
        Importer {
            dataset,
            base,
            blanks: HashMap::default(),
        }
    }

    fn resource(&mut self, name: &str) -> Result<Id, String> {
        if let Some(word) = name.strip_prefix(UNMAPPED) {
            return Err(without_iri(word));
        } else if name.starts_with("_:") {
            let blank = self.blanks.entry(name.to_owned());
            return Ok(*blank.or_insert_with(|| self.dataset.anonymous()));
        }
        Ok(self.dataset.named(&iri::resolve(self.base, name)))
    }

    fn node(
        &mut self,
        object: &Map<String, Json>,
        unnamed: Option<Id>,
        graph: Option<Id>,
    ) -> Result<Id, String> {
        let subject = match object.get("@id").and_then(Json::as_str) {
            Some(name) => self.resource(name)?,
            None => unnamed.unwrap_or_else(|| self.dataset.anonymous()),
        };
        for (key, values) in object {
            let values = one_or_many(values);
            match key.as_str() {
                "@id" | "@index" => {}
                "@type" => {
                    for class in values.iter().filter_map(Json::as_str) {
                        let class = Object::Resource(self.resource(class)?);
                        self.dataset.add(subject, TYPE, class, graph);
                    }
                }
                "@included" => drop(self.values(values, graph)?),
                "@graph" => drop(self.values(values, Some(subject))?),
                "@reverse" => {
                    for (key, others) in values.iter().filter_map(Json::as_object).flatten() {
                        let predicate = self.resource(key)?;
                        let others = self.values(one_or_many(others), graph)?;
                        for other in others.iter().filter_map(Object::resource) {
                            let link = Object::Resource(subject);
                            self.dataset.add(other, predicate, link, graph);
                        }
                    }
                }
                _ => {
                    let predicate = self.resource(key)?;
                    for value in self.values(values, graph)? {
                        self.dataset.add(subject, predicate, value, graph);
                    }
                }
            }
        }
        Ok(subject)
    }

    pub(super) fn values(
        &mut self,
        values: &[Json],
        graph: Option<Id>,
    ) -> Result<Vec<Object>, String> {
        let objects = values.iter().filter_map(Json::as_object);
        objects.map(|object| self.value(object, graph)).collect()
    }

    fn value(&mut self, object: &Map<String, Json>, graph: Option<Id>) -> Result<Object, String> {
        if let Some(items) = object.get("@list") {
            let items = self.values(one_or_many(items), graph)?;
            return Ok(self.dataset.add_list(items, graph));
        }
        let Some(value) = object.get("@value") else {
            return self.node(object, None, graph).map(Object::Resource);
        };
        let text = |keyword| {
            object
                .get(keyword)
                .and_then(Json::as_str)
                .map(Arc::<str>::from)
        };
        let literal = Literal {
            datatype: text("@type"),
            language: text("@language"),
            // Text is taken with the type that it has. A number gets one that it is valid for.
            explicit: value.is_string(),
            ..Literal::new(value.clone())
        };
        match literal
            .datatype()
            .and_then(|name| name.strip_prefix(UNMAPPED))
        {
            Some(word) => Err(without_iri(word)),
            None => Ok(Object::Literal(new_lexical(&literal, None))),
        }
    }
}

/// Why a body cannot have a key or a type.
pub(crate) fn without_iri(word: &str) -> String {
    format!(
        "cannot have {word}, since RDF needs its IRI: write it in full, or with a prefix of the page"
    )
}
