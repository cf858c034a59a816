//! A processed context, with what the `json-ld` crate says of each key remembered.

use std::{
    borrow::Borrow,
    hash::Hash,
    sync::{Arc, Mutex, OnceLock},
};

use json_ld::{
    Context, Environment, Id, IriBuf, Nullable, Term, Type,
    context_processing::{
        Options, Warning,
        algorithm::{Action, expand_iri_simple},
    },
    rdf_types::vocabulary::no_vocabulary_mut,
    syntax::{ContainerKind, Keyword},
};
use serde_json::{Map, Value as Json, json};

use super::{Contexts, processor};
use crate::{
    base::hash::HashMap,
    base::iri,
    base::notice::Notices,
    base::sync::lock,
    repair::{self, Repair},
};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Meaning {
    Keyword(Keyword),
    Property(Arc<str>),
    Unmapped,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Coercion {
    #[default]
    None,
    Id,
    Vocab,
    Json,
    Datatype(Arc<str>),
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Container {
    #[default]
    None,
    Set,
    List,
    Language,
    Index,
    Id,
    Type,
}

/// What a key means in one scope.
#[derive(Clone, Debug)]
pub(crate) struct Key {
    pub name: Arc<str>,
    pub meaning: Meaning,
    pub coercion: Coercion,
    pub container: Container,
    /// Each value is a graph of its own, so the keys of an id map name graphs rather than nodes.
    pub holds_graphs: bool,
    /// The property that the keys of an index map are values of.
    pub index_property: Option<String>,
    pub language: Option<Arc<str>>,
    pub reverse: bool,
    pub scoped: bool,
    /// Made up by the client, to hold something that had no key.
    pub synthetic: bool,
    pub repair: Option<Repair>,
}

impl Key {
    pub(crate) fn plain(name: &str, meaning: Meaning) -> Key {
        Key {
            name: name.into(),
            meaning,
            coercion: Coercion::None,
            container: Container::None,
            holds_graphs: false,
            index_property: None,
            language: None,
            reverse: false,
            scoped: false,
            synthetic: false,
            repair: None,
        }
    }
}

/// A map that forgets everything when full, so that a long run stays bounded.
struct Memo<K, V, const CAPACITY: usize>(Mutex<HashMap<K, V>>);

impl<K, V, const CAPACITY: usize> Default for Memo<K, V, CAPACITY> {
    fn default() -> Self {
        Memo(Mutex::default())
    }
}

impl<K: Hash + Eq, V: Clone, const CAPACITY: usize> Memo<K, V, CAPACITY> {
    fn get<Q>(&self, key: &Q, make: impl FnOnce() -> V) -> V
    where
        Q: Hash + Eq + ToOwned<Owned = K> + ?Sized,
        K: Borrow<Q>,
    {
        if let Some(known) = lock(&self.0).get(key) {
            return known.clone();
        }
        let value = make();
        let mut map = lock(&self.0);
        if map.len() >= CAPACITY {
            map.clear();
        }
        map.insert(key.to_owned(), value.clone());
        value
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Derivation {
    Local { context: String, base: Option<String> },
    Property { term: Arc<str>, reverted: bool },
    Types(Vec<Arc<str>>),
}

#[derive(Default)]
pub(crate) struct Scope {
    context: Context,
    /// What was wrong with the context that made this scope.
    pub notices: Notices,
    previous: OnceLock<Option<Arc<Scope>>>,
    /// Terms by the IRI they stand for.
    terms: OnceLock<HashMap<String, String>>,
    keys: Memo<String, Arc<Key>, 16_384>,
    derived: Memo<Derivation, Arc<Scope>, 128>,
    /// Whether each context that was met here [needs the base](needs_base). Finding out walks all its terms.
    base_needs: Memo<String, bool, 128>,
}

impl Scope {
    fn new(context: Context, faults: &[String]) -> Arc<Scope> {
        let mut notices = Notices::default();
        faults.iter().for_each(|fault| notices.add(Repair::InvalidContext, fault));
        Arc::new(Scope { context, notices, ..Scope::default() })
    }

    /// The scope under a prepared `@context`, processed only the first time it is met.
    pub(crate) fn with_context(&self, local: &Json, document_base: &str, contexts: &Contexts) -> Arc<Scope> {
        let context = serde_json::to_string(local).unwrap_or_default();
        let base = self.base_needs.get(&context, || needs_base(local, contexts, &mut 64));
        let base = base.then(|| document_base.to_owned());
        self.derived.get(&Derivation::Local { context, base: base.clone() }, || {
            let mut active = self.context.clone();
            if active.base_iri().is_none() {
                active.set_base_iri(base.and_then(|base| IriBuf::new(iri::encode(&base).into_owned()).ok()));
            }
            match processor::run(|| async { Ok(processor::process_leniently(active, local, contexts).await) }) {
                Ok((context, faults)) => Scope::new(context, &faults),
                Err(fault) => Scope::new(self.context.clone(), &[fault]),
            }
        })
    }

    /// The scope for the values of `key`. A node object (`revert`) leaves a type's scope behind.
    pub(crate) fn within(self: &Arc<Self>, key: &Key, revert: bool, contexts: &Contexts) -> Arc<Scope> {
        let previous = revert.then(|| self.previous()).flatten();
        if !key.scoped {
            return previous.unwrap_or(self).clone();
        }
        self.derived.get(&Derivation::Property { term: key.name.clone(), reverted: previous.is_some() }, || {
            let terms = std::slice::from_ref(&key.name);
            self.apply(previous.unwrap_or(self), terms, Options::default().with_override(), contexts)
        })
    }

    /// The scope of a node whose types have scoped contexts.
    pub(crate) fn with_types(&self, mut terms: Vec<Arc<str>>, contexts: &Contexts) -> Arc<Scope> {
        terms.sort();
        let options = Options::default().without_propagation();
        self.derived.get(&Derivation::Types(terms.clone()), || self.apply(self, &terms, options, contexts))
    }

    fn apply(&self, start: &Scope, terms: &[Arc<str>], options: Options, contexts: &Contexts) -> Arc<Scope> {
        let result = processor::run(|| async {
            let mut active = start.context.clone();
            for local in terms.iter().filter_map(|term| self.context.get(&**term)?.context()) {
                active = processor::process(&active, local, options, contexts).await?;
            }
            Ok(active)
        });
        result.map_or_else(|fault| Scope::new(start.context.clone(), &[fault]), |context| Scope::new(context, &[]))
    }

    pub(crate) fn previous(&self) -> Option<&Arc<Scope>> {
        self.previous
            .get_or_init(|| self.context.previous_context().map(|context| Scope::new(context.clone(), &[])))
            .as_ref()
    }

    /// The base that the context sets, if it sets one.
    pub(crate) fn base(&self) -> Option<&str> {
        self.context.base_iri().map(|base| base.as_str())
    }

    /// IRI expansion, short of resolving against the base.
    fn expand(&self, value: &str, vocab: bool) -> Term {
        let mut environment = Environment { vocabulary: no_vocabulary_mut(), loader: &(), warnings: &mut () };
        let value = Nullable::Some(value.into());
        let expanded = expand_iri_simple::<Warning, _, _, _>(
            &mut environment,
            &self.context,
            value,
            false,
            vocab.then_some(Action::Keep),
        );
        expanded.ok().flatten().unwrap_or(Term::Null)
    }

    /// Expands the prefix of a node's identifier. The result may still be relative.
    pub(crate) fn expand_id(&self, value: &str) -> Option<String> {
        if value.starts_with('/') || iri::is_http(value) || !value.contains(':') {
            return None;
        }
        match self.expand(value, false) {
            Term::Id(id) => Some(id.as_str().to_owned()),
            _ => None,
        }
    }

    /// What `name` means as a key, a type or a vocabulary-relative value.
    pub(crate) fn key(&self, name: &str) -> Arc<Key> {
        self.keys.get(name, || Arc::new(self.define(name)))
    }

    fn define(&self, name: &str) -> Key {
        let mut key = Key::plain(name, Meaning::Unmapped);
        match self.expand(name, true) {
            Term::Keyword(keyword) => key.meaning = Meaning::Keyword(keyword),
            Term::Id(Id::Invalid(text)) if !iri::has_scheme(&text) => {}
            Term::Id(id) => {
                let mended = crate::base::terms::mend(id.as_str());
                key.repair = mended.as_ref().map(|(_, repair)| *repair);
                key.meaning = Meaning::Property(mended.as_ref().map_or(id.as_str(), |(iri, _)| iri).into());
            }
            Term::Null => {}
        }
        let definition = self.context.get(name);
        let language = match definition.and_then(|definition| definition.language()) {
            Some(own) => own.option().map(|tag| tag.as_str()),
            None => self.context.default_language().map(|tag| tag.as_str()),
        };
        key.language = language.map(Arc::from);
        let Some(definition) = definition else {
            return key;
        };
        key.coercion = match definition.typ() {
            Some(Type::Id) => Coercion::Id,
            Some(Type::Vocab) => Coercion::Vocab,
            Some(Type::Json) => Coercion::Json,
            Some(Type::Iri(datatype)) => Coercion::Datatype(
                crate::base::terms::mend(datatype).map_or(datatype.as_str().into(), |(iri, _)| iri.into()),
            ),
            Some(Type::None) | None => Coercion::None,
        };
        let containers = [
            (ContainerKind::Language, Container::Language),
            (ContainerKind::Index, Container::Index),
            (ContainerKind::Id, Container::Id),
            (ContainerKind::Type, Container::Type),
            (ContainerKind::List, Container::List),
            (ContainerKind::Set, Container::Set),
        ];
        let container = containers.into_iter().find(|(kind, _)| definition.container().contains(*kind));
        key.container = container.map_or(Container::None, |(_, container)| container);
        key.holds_graphs = definition.container().contains(ContainerKind::Graph);
        key.index_property = definition.index().map(|index| index.as_str().to_owned());
        key.reverse = definition.reverse_property();
        key.scoped = definition.context().is_some();
        key
    }

    /// The plain term that this context has for `target`.
    pub(crate) fn term_for<'a>(&'a self, target: &'a str) -> Option<&'a str> {
        let name = iri::local_name(target);
        if matches!(&self.key(name).meaning, Meaning::Property(meant) if iri::same_term(meant, target)) {
            return Some(name);
        }
        let terms = self.terms.get_or_init(|| {
            let mut bindings: Vec<_> = self.context.definitions().iter().collect();
            bindings
                .retain(|binding| !binding.definition().reverse_property() && !binding.term().as_str().contains(':'));
            // Collected last, the shortest term for an IRI is the one that stays.
            bindings.sort_by_key(|binding| std::cmp::Reverse((binding.term().as_str().len(), binding.term().as_str())));
            let entries = bindings
                .iter()
                .filter_map(|binding| Some((binding.definition().value()?.as_str(), binding.term().as_str())));
            entries.map(|(iri, term)| (iri.to_owned(), term.to_owned())).collect()
        });
        iri::spellings(target).iter().find_map(|target| terms.get(&**target)).map(String::as_str)
    }

    /// The context in force, with every term defined in full.
    pub(crate) fn to_json(&self) -> Json {
        let mut terms = Map::new();
        terms.extend(self.base().map(|base| ("@base".to_owned(), json!(base))));
        terms.extend(self.context.vocabulary().map(|vocab| ("@vocab".to_owned(), json!(vocab.as_str()))));
        terms.extend(self.context.default_language().map(|tag| ("@language".to_owned(), json!(tag.as_str()))));
        let mut bindings: Vec<_> = self.context.definitions().iter().collect();
        bindings.sort_by_key(|binding| binding.term().as_str());
        for binding in bindings {
            let (name, definition) = (binding.term().as_str(), binding.definition());
            let target = json!(definition.value().filter(|term| !term.is_null()).map(Term::as_str));
            let mut full = Map::new();
            full.insert(if definition.reverse_property() { "@reverse" } else { "@id" }.to_owned(), target.clone());
            let coercion = definition.typ().map(|coercion| match coercion {
                Type::Id => "@id",
                Type::Vocab => "@vocab",
                Type::Json => "@json",
                Type::None => "@none",
                Type::Iri(datatype) => datatype.as_str(),
            });
            full.extend(coercion.map(|coercion| ("@type".to_owned(), json!(coercion))));
            let containers: Vec<&str> = definition.container().iter().map(ContainerKind::as_str).collect();
            full.extend((!containers.is_empty()).then(|| ("@container".to_owned(), json!(containers))));
            let language = definition.language().map(|tag| json!(tag.option().map(|tag| tag.as_str())));
            full.extend(language.map(|tag| ("@language".to_owned(), tag)));
            full.extend(
                definition.context().map(|scoped| ("@context".to_owned(), super::expanded::context_to_json(scoped))),
            );
            let simple = full.len() == 1 && !definition.reverse_property();
            terms.insert(name.to_owned(), if simple { target } else { Json::Object(full) });
        }
        json!({"@context": terms})
    }
}

/// Whether a context means something else in a document at another URL.
fn needs_base(context: &Json, contexts: &Contexts, budget: &mut usize) -> bool {
    match context {
        Json::Array(items) => items.iter().any(|item| needs_base(item, contexts, budget)),
        Json::String(_) if *budget == 0 => true,
        Json::String(url) => {
            *budget -= 1;
            contexts.remote.get(url).is_some_and(|remote| needs_base(&remote.context, contexts, budget))
        }
        Json::Object(terms) => terms.iter().any(|(term, value)| match (term.as_str(), value) {
            ("@base", _) => true,
            ("@vocab", Json::String(vocab)) => !iri::has_scheme(vocab),
            ("@import", _) => needs_base(value, contexts, budget),
            _ => value.get("@context").is_some_and(|scoped| needs_base(scoped, contexts, budget)),
        }),
        _ => false,
    }
}
