//! The contexts. Classes share one, except those that use one of its keys in another way.

use std::collections::HashMap;

use serde_json::{Map, Value as Json, json};

use crate::address::{Origin, encode_segment};
use crate::datatype;
use crate::model::{Api, Field, Range};
use crate::vocabulary::{PREFIXES, compact};

const SHARED_PATH: &str = "/contexts/shared-terms";

/// The terms of a resource or a collection whose values are IRIs.
const LINKS: &[&str] = &[
    "hydra:first",
    "hydra:previous",
    "hydra:next",
    "hydra:last",
    "hydra:expects",
    "hydra:returns",
    "hydra:property",
    "hydra:object",
    "hydra:variableRepresentation",
    "hydra:reason",
];

/// The prefixes, and the coercion of [`LINKS`] and `more_links`.
pub(super) fn base(more_links: &[&str]) -> Map<String, Json> {
    let prefixes = PREFIXES
        .iter()
        .map(|(prefix, namespace)| (*prefix, json!(namespace)));
    let links = LINKS
        .iter()
        .chain(more_links)
        .map(|term| (*term, json!({ "@type": "@id" })));
    prefixes
        .chain(links)
        .map(|(term, definition)| (term.to_owned(), definition))
        .collect()
}

/// The datatype that a field's key gives to its bare values.
pub(super) fn coercion(range: &Range) -> Option<&str> {
    range
        .only_datatype()
        .filter(|iri| ![datatype::STRING, datatype::LANGUAGE_STRING].contains(iri))
}

#[derive(Clone, PartialEq)]
struct Definition {
    iri: String,
    coercion: Option<String>,
}

impl Definition {
    fn of(field: &Field) -> Self {
        let coercion = match coercion(&field.range) {
            Some(datatype::JSON) => Some("@json".to_owned()),
            Some(datatype) => Some(compact(datatype)),
            None => field.range.takes_only_iris().then(|| "@id".to_owned()),
        };
        Self {
            iri: field.iri.clone(),
            coercion,
        }
    }
}

type Terms = std::collections::BTreeMap<String, Definition>;

pub struct Contexts {
    by_path: HashMap<String, Terms>,
    /// By the IRI of a class that has its own.
    paths: HashMap<String, String>,
}

impl Contexts {
    pub fn of(api: &Api) -> Self {
        let (mut by_path, mut paths) = (HashMap::new(), HashMap::new());
        let mut shared = Terms::new();
        for class in api.classes() {
            let fields = class.fields.iter();
            let mut terms: Terms = fields
                .map(|field| (field.key.clone(), Definition::of(field)))
                .collect();
            let (iri, coercion) = (class.iri.clone(), None);
            terms.insert(class.name.clone(), Definition { iri, coercion });
            if terms
                .iter()
                .all(|(key, own)| shared.get(key).is_none_or(|known| known == own))
            {
                shared.extend(terms);
            } else {
                let path = format!("/contexts/{}", encode_segment(&class.name));
                paths.insert(class.iri.clone(), path.clone());
                by_path.insert(path, terms);
            }
        }
        by_path.insert(SHARED_PATH.to_owned(), shared);
        Self { by_path, paths }
    }

    pub(super) fn path_for(&self, class: &str) -> &str {
        self.paths.get(class).map_or(SHARED_PATH, String::as_str)
    }

    pub fn has(&self, path: &str) -> bool {
        self.by_path.contains_key(path)
    }

    /// A term cannot stand for a relative IRI, so this is the one document that names the origin.
    pub fn document(&self, path: &str, origin: &Origin) -> Json {
        let mut context = base(&[]);
        for (key, Definition { iri, coercion }) in self.by_path.get(path).into_iter().flatten() {
            let iri = origin.absolute(iri);
            if coercion.as_deref() == Some("@json") {
                context.insert("@version".to_owned(), json!(1.1));
            }
            let definition = match coercion {
                Some(coercion) => json!({ "@id": iri, "@type": origin.absolute(coercion) }),
                None => json!(iri),
            };
            context.insert(key.clone(), definition);
        }
        json!({ "@context": context })
    }
}
