//! What the keys of a request's body mean.
//!
//! A body may bring a context of its own, as hydra-tui's do. Its terms, prefixes, `@vocab`, `@base`
//! and `@language` are followed. A context that is only named is never fetched: its keys are taken for the API's.

use serde_json::{Map, Value as Json};

use crate::vocabulary::expand;

const MAX_CONTEXTS: usize = 32;

/// The contexts in force, the innermost last.
#[derive(Clone, Default)]
pub struct Terms<'a>(Vec<&'a Map<String, Json>>);

impl<'a> Terms<'a> {
    /// Those in force inside `object`. `None` if they are too many.
    pub fn within(&self, object: &'a Map<String, Json>) -> Option<Terms<'a>> {
        let mut contexts = self.0.clone();
        let own = object
            .get("@context")
            .map(super::one_or_many)
            .unwrap_or_default();
        contexts.extend(own.iter().filter_map(Json::as_object));
        (contexts.len() <= MAX_CONTEXTS).then_some(Terms(contexts))
    }

    fn definition(&self, term: &str) -> Option<&'a Json> {
        self.0.iter().rev().find_map(|context| context.get(term))
    }

    fn target(&self, term: &str) -> Option<&'a str> {
        let definition = self.definition(term)?;
        definition.get("@id").unwrap_or(definition).as_str()
    }

    /// Whether its values point the other way, or are arranged in a way that is not read.
    pub fn is_unreadable(&self, key: &str) -> bool {
        let definition = self.definition(key);
        definition
            .is_some_and(|definition| definition.is_null() || definition.get("@reverse").is_some())
    }

    /// The IRI or keyword that a key or a type stands for. A word that nothing defines stays as it is.
    pub fn expand(&self, term: &str) -> String {
        self.expand_prefix(self.target(term).unwrap_or(term))
    }

    pub fn expand_prefix(&self, name: &str) -> String {
        let parts = name
            .split_once(':')
            .filter(|(_, rest)| !rest.starts_with("//"));
        match parts.and_then(|(prefix, rest)| Some((self.target(prefix)?, rest))) {
            Some((namespace, rest)) => [namespace, rest].concat(),
            None => expand(name),
        }
    }

    pub fn in_vocabulary(&self, word: &str) -> Option<String> {
        Some([self.target("@vocab")?, word].concat())
    }

    pub fn base(&self) -> Option<&'a str> {
        self.target("@base")
    }

    /// The `@type` of a key's definition.
    pub fn coercion(&self, key: &str) -> Option<String> {
        Some(self.expand_prefix(self.definition(key)?.get("@type")?.as_str()?))
    }

    /// The language of bare text under a key.
    pub fn language(&self, key: &str) -> Option<&'a str> {
        let own = self
            .definition(key)
            .and_then(|definition| definition.get("@language"));
        own.or_else(|| self.definition("@language"))?.as_str()
    }
}
