//! The prefixes of a document, which give its properties their short names.

use indexmap::IndexMap;
use serde_json::{Map, Value as Json, json};

use crate::base::{hash::HashMap, iri, vocab::PREFIXES};

/// In the order of their declaration. The empty prefix does what `@vocab` does in JSON-LD.
#[derive(Clone, Default)]
pub(super) struct Prefixes {
    namespaces: IndexMap<String, String>,
    /// The first prefix of each namespace.
    by_namespace: HashMap<String, String>,
}

impl Prefixes {
    /// Adds a prefix, unless its name is taken or Turtle could not write it.
    pub(super) fn declare(&mut self, prefix: &str, namespace: &str) {
        let is_word = prefix.starts_with(|c: char| c.is_ascii_alphabetic()) && is_local(prefix);
        if (prefix.is_empty() || is_word)
            && iri::has_scheme(namespace)
            && !self.namespaces.contains_key(prefix)
        {
            self.namespaces
                .insert(prefix.to_owned(), namespace.to_owned());
            self.by_namespace
                .entry(namespace.to_owned())
                .or_insert_with(|| prefix.to_owned());
        }
    }

    /// The terms under a `@context` that are prefixes.
    pub(super) fn of_context(document: &Json) -> Prefixes {
        let mut prefixes = Prefixes::default();
        for (term, definition) in document["@context"].as_object().into_iter().flatten() {
            let Some(namespace) = definition.get("@id").unwrap_or(definition).as_str() else {
                continue;
            };
            if term == "@vocab" {
                prefixes.declare("", namespace);
            } else if namespace.ends_with(['/', '#']) || definition["@prefix"] == true {
                prefixes.declare(term, namespace);
            }
        }
        prefixes
    }

    pub(super) fn to_context(&self) -> Map<String, Json> {
        let term = |(prefix, namespace): (&str, &str)| match prefix {
            "" => ("@vocab".to_owned(), json!(namespace)),
            _ if namespace.ends_with(['/', '#', ':']) => (prefix.to_owned(), json!(namespace)),
            _ => (
                prefix.to_owned(),
                json!({"@id": namespace, "@prefix": true}),
            ),
        };
        self.iter().map(term).collect()
    }

    /// These, and after them those that everyone knows.
    pub(super) fn with_common(&self) -> Prefixes {
        let mut prefixes = self.clone();
        for (prefix, namespace) in PREFIXES {
            prefixes.declare(prefix, namespace);
        }
        prefixes
    }

    pub(super) fn namespace(&self, prefix: &str) -> Option<&str> {
        self.namespaces.get(prefix).map(String::as_str)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        let pairs = self.namespaces.iter();
        pairs.map(|(prefix, namespace)| (prefix.as_str(), namespace.as_str()))
    }

    /// An IRI as a prefix and a local name that needs no escapes. The longest namespace wins.
    pub(super) fn split<'a>(&'a self, iri: &'a str) -> Option<(&'a str, &'a str)> {
        /// Each place where the name could start costs a look-up.
        const LONGEST_NAME: usize = 80;
        let tail = iri.bytes().rev().take(LONGEST_NAME);
        let length = tail.take_while(|byte| is_name_byte(*byte)).count();
        (iri.len() - length..=iri.len()).rev().find_map(|at| {
            let (namespace, local) = iri.split_at_checked(at)?;
            let prefix = self.by_namespace.get(namespace)?;
            is_local(local).then_some((prefix.as_str(), local))
        })
    }

    /// What a property is called: `schema:name`, `name` under the empty prefix, or else its IRI.
    pub(super) fn key_name(&self, iri: &str) -> String {
        match self.split(iri) {
            Some((_, "")) | None => iri.to_owned(),
            Some(("", local)) => local.to_owned(),
            Some((prefix, local)) => format!("{prefix}:{local}"),
        }
    }
}

fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.')
}

fn is_local(name: &str) -> bool {
    name.bytes().all(is_name_byte) && !name.starts_with(['-', '.']) && !name.ends_with('.')
}
