//! The prefixes of a document, which give its properties their short names.

use std::sync::Arc;

use indexmap::IndexMap;
use serde_json::Value as Json;

use crate::{
    base::{hash::HashMap, iri},
    graph::{Key, Naming},
};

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

impl Naming for Prefixes {
    fn key(&self, name: &str) -> Arc<Key> {
        let meaning = if name.contains(':') {
            self.expand_id(name)
                .or_else(|| iri::has_scheme(name).then(|| name.to_owned()))
        } else {
            let vocabulary = self.namespaces.get("");
            vocabulary.map(|namespace| [namespace, name].concat())
        };
        Arc::new(Key::plain(name, meaning.map(Arc::from)))
    }

    fn keyword(&self, name: &str) -> Option<&'static str> {
        ["@id", "@type"].into_iter().find(|word| *word == name)
    }

    fn for_nested(&self) -> Option<Arc<dyn Naming>> {
        None
    }

    fn term_for(&self, iri: &str) -> Option<String> {
        Some(self.key_name(iri)).filter(|name| !name.contains(':'))
    }

    fn expand_id(&self, written: &str) -> Option<String> {
        let (prefix, local) = written.split_once(':')?;
        let namespace = self.namespaces.get(prefix)?;
        (!local.starts_with("//")).then(|| [namespace, local].concat())
    }

    fn base(&self) -> Option<&str> {
        None
    }

    /// The prefixes as a JSON-LD context.
    fn to_json(&self) -> Json {
        let term = |(prefix, namespace): (&str, &str)| {
            let term = if prefix.is_empty() { "@vocab" } else { prefix };
            (term.to_owned(), Json::from(namespace))
        };
        Json::Object(self.iter().map(term).collect())
    }
}
