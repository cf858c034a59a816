//! Chooses the key for a new property, and defines it where the server's context does not.

use serde_json::Value as Json;

use super::plan::Plan;
use crate::{
    base::iri,
    graph::{Coercion, Container, Key, Naming},
    model::Kind,
    syntax::{
        UpdateBody,
        jsonld::{context::term_definition, locations::NodeObject},
    },
};

impl Plan<'_> {
    /// Gives a key that the server's context leaves out the meaning that the documentation has for it.
    pub(super) fn define_unmapped(&mut self, name: &str, wanted: &Key, is_synthetic: bool) {
        if self.update.has_context()
            && !is_synthetic
            && !name.contains([':', '/', '@'])
            && !name.is_empty()
            && let Some(term) = term_definition(&Key {
                container: Container::None,
                ..wanted.clone()
            })
        {
            self.first_terms.entry(name).or_insert(term);
        }
    }

    /// The key under which `object` gets a property that it did not have: the server's own word if that means
    /// the right thing, else a term that the body defines, else the full IRI.
    pub(super) fn key_for_new(
        &mut self,
        object: &NodeObject,
        wanted: &Key,
        follows_description: bool,
    ) -> Key {
        let own = Key::clone(&object.scope.key(&wanted.name));
        let Some(iri) = &wanted.iri else { return own };
        let full = Key::plain(iri, Some(iri.clone()));
        let definition = object.scope.definition(&wanted.name);
        if self.editor.at(&object.pointer).get(&*wanted.name).is_some()
            || own.reverse
            || (self.is_expanded && !self.update.quirks.takes_plain_json)
        {
            return full;
        } else if self.update.is_read_by_key() {
            return own;
        }
        let is_right = own.iri.as_ref().is_some_and(|own| iri::same_term(own, iri));
        if !self.update.has_context() {
            return if is_right {
                own
            } else if let Some(prefixed) = self.prefixed_key(object, iri) {
                prefixed
            } else if follows_description && own.iri.is_some() {
                self.key_in_patch(object, wanted).unwrap_or(full)
            } else {
                own
            };
        }

        let Some(term) = term_definition(wanted) else {
            return own;
        };
        let lacks_coercion = own.coercion == Coercion::None
            && own.container == Container::None
            && !definition.scoped
            && !is_native(&wanted.coercion);
        if is_right
            && !(lacks_coercion && own.repair.is_none() && self.can_redefine(object, &wanted.name))
        {
            own
        } else if self.define(object, &wanted.name, term) {
            wanted.clone()
        } else {
            full
        }
    }

    /// `wanted`, if a merge patch can add it to the context. The patch then also suits a server that reads only JSON.
    fn key_in_patch(&mut self, object: &NodeObject, wanted: &Key) -> Option<Key> {
        let name = &*wanted.name;
        let can_define = self.update.body == UpdateBody::MergePatch
            && self.patch_has_context(object)
            && self.is_free_word(object, name);
        let term = term_definition(wanted).filter(|_| can_define)?;
        self.last_terms.insert(name.to_owned(), term);
        Some(wanted.clone())
    }

    /// Whether a term after the server's context would hold in `object`, and change the meaning of nothing else.
    fn can_redefine(&self, object: &NodeObject, name: &str) -> bool {
        self.is_free_word(object, name) && self.can_define_at(object)
    }

    /// Whether `name` may be given another meaning, and nothing rests on the one that it has.
    fn is_free_word(&self, object: &NodeObject, name: &str) -> bool {
        let is_used = self.last_terms.contains_key(name) || self.is_word_of_source(name);
        can_be_term(object, name) && !is_used && !object.scope.definition(name).protected
    }

    /// Makes `name` mean `term` in `object` by way of the body's context, and says whether that could be done.
    fn define(&mut self, object: &NodeObject, name: &str, term: Json) -> bool {
        if self.can_redefine(object, name) {
            self.last_terms.insert(name.to_owned(), term);
            true
        } else if self.last_terms.get(name) == Some(&term) && self.can_define_at(object) {
            true
        } else if can_be_term(object, name) && object.scope.key(name).iri.is_none() {
            *self.first_terms.entry(name).or_insert(term.clone()) == term
        } else {
            false
        }
    }

    /// Whether the source has `name` as a key or as a term in a value, so that defining it would change its meaning.
    fn is_word_of_source(&self, name: &str) -> bool {
        fn has(json: &Json, name: &str) -> bool {
            match json {
                Json::String(text) => text == name,
                Json::Array(items) => items.iter().any(|item| has(item, name)),
                Json::Object(object) => object
                    .iter()
                    .any(|(key, value)| key != "@context" && (key == name || has(value, name))),
                _ => false,
            }
        }
        has(&self.editor.source, name)
    }

    /// `iri` with a prefix that the object's other keys use, such as `schema:name`.
    fn prefixed_key(&self, object: &NodeObject, iri: &str) -> Option<Key> {
        self.editor
            .locations
            .statements(object.node)
            .iter()
            .find_map(|statement| {
                let Key {
                    name, iri: known, ..
                } = &*statement.term.key;
                let suffix = iri::local_name(name);
                let (prefix, namespace) = (
                    name.strip_suffix(suffix)?,
                    known.as_deref()?.strip_suffix(suffix)?,
                );
                let key = object
                    .scope
                    .key(&[prefix, iri.strip_prefix(namespace)?].concat());
                (!prefix.is_empty() && key.iri.as_deref() == Some(iri)).then(|| Key::clone(&key))
            })
    }

    /// Whether a term in the body's context would hold in `object`.
    pub(super) fn can_define_at(&self, object: &NodeObject) -> bool {
        self.update.has_context()
            && !self.is_expanded
            && !object.is_type_scoped
            && object.contexts == self.subject.contexts
    }
}

fn can_be_term(object: &NodeObject, name: &str) -> bool {
    !name.contains([':', '/']) && object.scope.definition(name).keyword.is_none()
}

/// Whether JSON alone says what values of this type are.
pub(super) fn is_native(coercion: &Coercion) -> bool {
    match coercion {
        Coercion::None => true,
        Coercion::Datatype(datatype) => {
            matches!(
                Kind::of_datatype(datatype),
                Some(Kind::Integer | Kind::Decimal | Kind::Boolean)
            )
        }
        Coercion::Id | Coercion::Vocab | Coercion::Json => false,
    }
}
