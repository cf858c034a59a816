//! What short names mean in an RDF document.

use std::sync::Arc;

use serde_json::{Value as Json, json};

use super::{RdfFormat, prefixes::Prefixes};
use crate::{
    base::{hash::HashMap, iri},
    graph::{Key, Naming},
};

pub(super) struct Names {
    format: RdfFormat,
    prefixes: Arc<Prefixes>,
    /// Whether a bare word is a term under the empty prefix.
    has_vocabulary: bool,
    /// The document's properties by their last word, so that `depth` can be typed for `v:depth`. `None` if two share it.
    words: HashMap<String, Option<Arc<str>>>,
}

impl Names {
    pub(super) fn new<'a>(
        format: RdfFormat,
        prefixes: Arc<Prefixes>,
        base: &str,
        keys: impl Iterator<Item = &'a Arc<Key>>,
    ) -> Names {
        let mut words: HashMap<String, Option<Arc<str>>> = HashMap::default();
        let is_data = |iri: &&Arc<str>| !iri.starts_with(hydra!("")) && !iri.starts_with(rdf!(""));
        // Solid writes `@prefix : <#>` for the things in a document, and a word under it would mean nothing.
        let vocabulary = prefixes.namespace("").unwrap_or_default();
        let mut has_vocabulary = vocabulary.strip_suffix('#') != Some(base);
        for iri in keys.filter_map(|key| key.iri.as_ref()).filter(is_data) {
            has_vocabulary |= iri.starts_with(vocabulary);
            words
                .entry(iri::local_name(iri).to_owned())
                .and_modify(|meaning| *meaning = None)
                .or_insert_with(|| Some(iri.clone()));
        }
        Names {
            format,
            prefixes,
            has_vocabulary,
            words,
        }
    }

    fn meaning(&self, name: &str) -> Option<Arc<str>> {
        if name.contains(':') {
            let expanded = self.expand_id(name).map(Arc::from);
            return expanded.or_else(|| iri::has_scheme(name).then(|| name.into()));
        }
        let in_vocabulary = || {
            let vocabulary = self
                .prefixes
                .namespace("")
                .filter(|_| self.has_vocabulary)?;
            Some([vocabulary, name].concat().into())
        };
        self.words
            .get(name)
            .cloned()
            .flatten()
            .or_else(in_vocabulary)
    }
}

impl Naming for Names {
    fn key(&self, name: &str) -> Arc<Key> {
        Arc::new(Key::plain(name, self.meaning(name)))
    }

    fn keyword(&self, name: &str) -> Option<&'static str> {
        ["@id", "@type"].into_iter().find(|word| *word == name)
    }

    fn for_nested(&self) -> Option<Arc<dyn Naming>> {
        None
    }

    fn term_for(&self, iri: &str) -> Option<String> {
        let name = self.prefixes.key_name(iri);
        (!name.contains(':') && self.meaning(&name).as_deref() == Some(iri)).then_some(name)
    }

    fn expand_id(&self, written: &str) -> Option<String> {
        let (prefix, local) = written.split_once(':')?;
        let namespace = self.prefixes.namespace(prefix)?;
        (!local.starts_with("//")).then(|| [namespace, local].concat())
    }

    fn base(&self) -> Option<&str> {
        None
    }

    fn to_json(&self) -> Json {
        json!({"@context": self.prefixes.to_context()})
    }

    fn media_type(&self) -> Option<&'static str> {
        Some(self.format.media_type())
    }
}
