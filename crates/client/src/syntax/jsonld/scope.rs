//! A processed context, with what the `json-ld` crate says of each key remembered.

use std::{
    borrow::Cow,
    sync::{Arc, OnceLock},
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

use super::{Contexts, cost::Weight, processor};
use crate::{
    base::{Repair, bounded_cache::BoundedCache, hash::HashMap, iri, notice::Notices, terms},
    graph::{Coercion, Container, Key, Naming},
};

/// What a name means in one scope: its [`Key`], and what only the reading of JSON-LD needs.
#[derive(Clone, Debug)]
pub(super) struct Definition {
    pub key: Arc<Key>,
    /// The keyword that the name is, or is an alias of.
    pub keyword: Option<Keyword>,
    /// Each value is a graph of its own, so the keys of an id map name graphs rather than nodes.
    pub holds_graphs: bool,
    /// The property that the keys of an index map are values of.
    pub index_property: Option<String>,
    /// It brings a context of its own.
    pub scoped: bool,
    /// A later context may not define it otherwise.
    pub protected: bool,
    /// The context maps it to `null`, which hides it from a processor.
    pub is_hidden: bool,
}

impl Definition {
    pub(super) fn plain(key: Key, keyword: Option<Keyword>) -> Definition {
        Definition {
            key: Arc::new(key),
            keyword,
            holds_graphs: false,
            index_property: None,
            scoped: false,
            protected: false,
            is_hidden: false,
        }
    }

    pub(super) fn is(&self, keyword: Keyword) -> bool {
        self.keyword == Some(keyword)
    }
}

/// How a scope follows from the one around it.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Derivation {
    Local {
        context: String,
        base: Option<String>,
    },
    Property {
        term: Arc<str>,
        reverted: bool,
    },
    Types(Vec<Arc<str>>),
}

#[derive(Default)]
pub(crate) struct Scope {
    context: Context,
    pub(super) weight: Weight,
    /// What was wrong with the context that made this scope.
    pub notices: Notices,
    previous: OnceLock<Option<Arc<Scope>>>,
    /// Terms by the IRI they stand for.
    terms: OnceLock<HashMap<String, String>>,
    definitions: BoundedCache<String, Arc<Definition>, 16_384>,
    derived: BoundedCache<Derivation, Arc<Scope>, 128>,
    /// Whether each context that was met here [needs the base](needs_base). Finding out walks all its terms.
    base_needs: BoundedCache<String, bool, 128>,
}

impl Scope {
    fn new(context: Context, weight: Weight, faults: &[String]) -> Arc<Scope> {
        let mut notices = Notices::default();
        for fault in faults {
            notices.add(Repair::InvalidContext, fault);
        }
        Arc::new(Scope {
            context,
            weight,
            notices,
            ..Scope::default()
        })
    }

    /// The scope that follows from this one by `derivation`, made only the first time.
    ///
    /// When the document is over a limit it is this scope again. That is not remembered, since documents share scopes.
    fn derive(
        self: &Arc<Self>,
        derivation: Derivation,
        contexts: &Contexts,
        make: impl FnOnce() -> Result<Arc<Scope>, String>,
    ) -> Arc<Scope> {
        if let Some(known) = self.derived.get(&derivation) {
            return known;
        }
        match make() {
            Ok(made) if contexts.budget.exceeded().is_none() => {
                self.derived.get_or_start(derivation, || made)
            }
            Ok(made) => made,
            Err(_) => self.clone(),
        }
    }

    /// The scope under a prepared `@context`.
    pub(crate) fn with_context(
        self: &Arc<Self>,
        local: &Json,
        document_base: &str,
        contexts: &Contexts,
    ) -> Arc<Scope> {
        let context = serde_json::to_string(local).unwrap_or_default();
        let base = self
            .base_needs
            .get_or_make(&context, || needs_base(local, contexts, &mut 64));
        let base = base.then(|| document_base.to_owned());
        self.derive(
            Derivation::Local {
                context,
                base: base.clone(),
            },
            contexts,
            || {
                let added = Weight::of(local, contexts);
                let weight = self.weight + added;
                contexts.budget.spend(weight.cost_of_applying(added))?;
                let mut active = Cow::Borrowed(&self.context);
                if let (Some(base), None) = (base, active.base_iri()) {
                    active
                        .to_mut()
                        .set_base_iri(IriBuf::new(iri::encode(&base).into_owned()).ok());
                }
                let process = || async {
                    Ok(processor::process_leniently(active, local, weight, contexts).await)
                };
                Ok(match processor::run(process) {
                    Ok((context, faults)) => Scope::new(context, weight, &faults),
                    Err(fault) => Scope::new(self.context.clone(), self.weight, &[fault]),
                })
            },
        )
    }

    /// The scope for the values of a key. A node object (`revert`) leaves a type's scope behind.
    pub(super) fn within(
        self: &Arc<Self>,
        definition: &Definition,
        revert: bool,
        contexts: &Contexts,
    ) -> Arc<Scope> {
        let key = &definition.key;
        let previous = if revert { self.previous() } else { None };
        if !definition.scoped {
            return previous.unwrap_or(self).clone();
        }
        self.derive(
            Derivation::Property {
                term: key.name.clone(),
                reverted: previous.is_some(),
            },
            contexts,
            || {
                let terms = std::slice::from_ref(&key.name);
                self.apply(
                    previous.unwrap_or(self),
                    terms,
                    Options::default().with_override(),
                    contexts,
                )
            },
        )
    }

    /// The scope of a node whose types have scoped contexts.
    pub(crate) fn with_types(
        self: &Arc<Self>,
        mut terms: Vec<Arc<str>>,
        contexts: &Contexts,
    ) -> Arc<Scope> {
        terms.sort();
        let options = Options::default().without_propagation();
        self.derive(Derivation::Types(terms.clone()), contexts, || {
            self.apply(self, &terms, options, contexts)
        })
    }

    /// Applies the scoped contexts of `terms`. They weigh nothing more, since they are part of this scope already.
    fn apply(
        &self,
        start: &Scope,
        terms: &[Arc<str>],
        options: Options,
        contexts: &Contexts,
    ) -> Result<Arc<Scope>, String> {
        let weight = self.weight;
        // A scope that does not propagate holds a copy of the one to go back to.
        let copies = terms.len() + usize::from(!options.propagate);
        contexts.budget.spend(
            weight
                .cost_of_applying(Weight::default())
                .saturating_mul(copies),
        )?;
        let result = processor::run(|| async {
            let mut active = Cow::Borrowed(&start.context);
            for local in terms
                .iter()
                .filter_map(|term| self.context.get(&**term)?.context())
            {
                active = Cow::Owned(processor::process(&active, local, options, contexts).await?);
            }
            Ok(active.into_owned())
        });
        Ok(match result {
            Ok(context) => Scope::new(context, weight, &[]),
            Err(fault) => Scope::new(start.context.clone(), weight, &[fault]),
        })
    }

    /// The context that the term `name` brings with it.
    pub(super) fn scoped_context(&self, name: &str) -> Option<Json> {
        Some(super::expanded::context_to_json(
            self.context.get(name)?.context()?,
        ))
    }

    pub(crate) fn previous(&self) -> Option<&Arc<Scope>> {
        let make = || {
            Some(Scope::new(
                self.context.previous_context()?.clone(),
                self.weight,
                &[],
            ))
        };
        self.previous.get_or_init(make).as_ref()
    }

    /// IRI expansion, short of resolving against the base.
    fn expand(&self, value: &str, vocab: bool) -> Term {
        let mut environment = Environment {
            vocabulary: no_vocabulary_mut(),
            loader: &(),
            warnings: &mut (),
        };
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

    /// What `name` means as a key, a type or a vocabulary-relative value.
    pub(super) fn definition(&self, name: &str) -> Arc<Definition> {
        self.definitions
            .get_or_make(name, || Arc::new(self.define(name)))
    }

    fn define(&self, name: &str) -> Definition {
        let mut key = Key::plain(name, None);
        let mut keyword = None;
        match self.expand(name, true) {
            Term::Keyword(meant) => keyword = Some(meant),
            Term::Id(Id::Invalid(text)) if !iri::has_scheme(&text) => {}
            Term::Id(id) => {
                let mended = terms::mend(id.as_str());
                key.repair = mended.as_ref().map(|(_, repair)| *repair);
                key.iri = Some(mended.as_ref().map_or(id.as_str(), |(iri, _)| iri).into());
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
            return Definition::plain(key, keyword);
        };
        key.coercion = match definition.typ() {
            Some(Type::Id) => Coercion::Id,
            Some(Type::Vocab) => Coercion::Vocab,
            Some(Type::Json) => Coercion::Json,
            Some(Type::Iri(datatype)) => Coercion::Datatype(
                terms::mend(datatype).map_or(datatype.as_str().into(), |(iri, _)| iri.into()),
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
        let container = containers
            .into_iter()
            .find(|(kind, _)| definition.container().contains(*kind));
        key.container = container.map_or(Container::None, |(_, container)| container);
        key.reverse = definition.reverse_property();
        Definition {
            holds_graphs: definition.container().contains(ContainerKind::Graph),
            index_property: definition.index().map(|index| index.as_str().to_owned()),
            scoped: definition.context().is_some(),
            protected: definition.protected(),
            is_hidden: key.iri.is_none() && keyword.is_none(),
            ..Definition::plain(key, keyword)
        }
    }
}

impl Naming for Scope {
    fn key(&self, name: &str) -> Arc<Key> {
        self.definition(name).key.clone()
    }

    fn keyword(&self, name: &str) -> Option<&'static str> {
        self.definition(name).keyword.map(Keyword::into_str)
    }

    fn brings_names(&self, name: &str) -> bool {
        self.definition(name).scoped
    }

    fn for_nested(&self) -> Option<Arc<dyn Naming>> {
        Some(self.previous()?.clone())
    }

    fn base(&self) -> Option<&str> {
        self.context.base_iri().map(|base| base.as_str())
    }

    fn expand_id(&self, value: &str) -> Option<String> {
        if value.starts_with('/') || iri::is_http(value) || !value.contains(':') {
            return None;
        }
        match self.expand(value, false) {
            Term::Id(id) => Some(id.as_str().to_owned()),
            _ => None,
        }
    }

    fn term_for(&self, target: &str) -> Option<String> {
        let name = iri::local_name(target);
        if self
            .key(name)
            .iri
            .as_ref()
            .is_some_and(|meant| iri::same_term(meant, target))
        {
            return Some(name.to_owned());
        }
        let terms = self.terms.get_or_init(|| {
            let mut bindings: Vec<_> = self.context.definitions().iter().collect();
            bindings.retain(|binding| {
                !binding.definition().reverse_property() && !binding.term().as_str().contains(':')
            });
            // Collected last, the shortest term for an IRI is the one that stays.
            bindings.sort_by_key(|binding| {
                std::cmp::Reverse((binding.term().as_str().len(), binding.term().as_str()))
            });
            let entries = bindings.iter().filter_map(|binding| {
                Some((
                    binding.definition().value()?.as_str(),
                    binding.term().as_str(),
                ))
            });
            entries
                .map(|(iri, term)| (iri.to_owned(), term.to_owned()))
                .collect()
        });
        iri::spellings(target)
            .iter()
            .find_map(|target| terms.get(&**target))
            .cloned()
    }

    fn to_json(&self) -> Json {
        let mut terms = Map::new();
        terms.extend(self.base().map(|base| ("@base".to_owned(), json!(base))));
        terms.extend(
            self.context
                .vocabulary()
                .map(|vocab| ("@vocab".to_owned(), json!(vocab.as_str()))),
        );
        terms.extend(
            self.context
                .default_language()
                .map(|tag| ("@language".to_owned(), json!(tag.as_str()))),
        );
        let mut bindings: Vec<_> = self.context.definitions().iter().collect();
        bindings.sort_by_key(|binding| binding.term().as_str());
        for binding in bindings {
            let (name, definition) = (binding.term().as_str(), binding.definition());
            let target = json!(
                definition
                    .value()
                    .filter(|term| !term.is_null())
                    .map(Term::as_str)
            );
            let mut full = Map::new();
            full.insert(
                if definition.reverse_property() {
                    "@reverse"
                } else {
                    "@id"
                }
                .to_owned(),
                target.clone(),
            );
            let coercion = definition.typ().map(|coercion| match coercion {
                Type::Id => "@id",
                Type::Vocab => "@vocab",
                Type::Json => "@json",
                Type::None => "@none",
                Type::Iri(datatype) => datatype.as_str(),
            });
            full.extend(coercion.map(|coercion| ("@type".to_owned(), json!(coercion))));
            let containers: Vec<&str> = definition
                .container()
                .iter()
                .map(ContainerKind::as_str)
                .collect();
            full.extend(
                (!containers.is_empty()).then(|| ("@container".to_owned(), json!(containers))),
            );
            let language = definition
                .language()
                .map(|tag| json!(tag.option().map(|tag| tag.as_str())));
            full.extend(language.map(|tag| ("@language".to_owned(), tag)));
            full.extend(definition.context().map(|scoped| {
                (
                    "@context".to_owned(),
                    super::expanded::context_to_json(scoped),
                )
            }));
            let simple = full.len() == 1 && !definition.reverse_property();
            terms.insert(
                name.to_owned(),
                if simple { target } else { Json::Object(full) },
            );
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
            contexts
                .remote
                .get(url)
                .is_some_and(|remote| needs_base(&remote.context, contexts, budget))
        }
        Json::Object(terms) => terms
            .iter()
            .any(|(term, value)| match (term.as_str(), value) {
                ("@base", _) => true,
                ("@vocab", Json::String(vocab)) => !iri::has_scheme(vocab),
                ("@import", _) => needs_base(value, contexts, budget),
                _ => value
                    .get("@context")
                    .is_some_and(|scoped| needs_base(scoped, contexts, budget)),
            }),
        _ => false,
    }
}
