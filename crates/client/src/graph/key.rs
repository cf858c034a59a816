//! Keys: how a document names its properties, and how it writes their values.
//!
//! A form that knows this can write a value the way the server does.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

use crate::base::Repair;

/// What plain text under a key stands for.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) enum Coercion {
    /// Itself.
    #[default]
    None,
    /// An IRI, relative to the document.
    Id,
    /// A term of the vocabulary, or an IRI.
    Vocab,
    /// Opaque JSON.
    Json,
    Datatype(Arc<str>),
}

/// How the values under a key are arranged. The last four are maps, named by what their keys are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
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

/// A name as a document wrote it, with what it means there.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Key {
    pub name: Arc<str>,
    /// `None` if nothing maps the name.
    pub iri: Option<Arc<str>>,
    pub coercion: Coercion,
    pub container: Container,
    /// The language of text that has no tag of its own.
    pub language: Option<Arc<str>>,
    pub reverse: bool,
    /// Made up by the client, to hold something that had no key.
    pub synthetic: bool,
    /// What had to be mended to arrive at `iri`.
    pub repair: Option<Repair>,
}

impl Key {
    pub(crate) fn plain(name: &str, iri: Option<Arc<str>>) -> Key {
        Key {
            name: name.into(),
            iri,
            coercion: Coercion::None,
            container: Container::None,
            language: None,
            reverse: false,
            synthetic: false,
            repair: None,
        }
    }

    pub(crate) fn synthetic(name: &str) -> Key {
        Key {
            synthetic: true,
            ..Key::plain(name, None)
        }
    }
}

/// The short names that are in force at a node, such as a JSON-LD context or a list of prefixes.
///
/// A syntax that has none gives its nodes none.
pub(crate) trait Naming: Send + Sync {
    /// What `name` means as a key, a type or a term of the vocabulary.
    fn key(&self, name: &str) -> Arc<Key>;

    /// The word of the syntax itself, such as `@type`, that `name` stands for.
    fn keyword(&self, name: &str) -> Option<&'static str>;

    /// The names that are in force in an object inside this node, where those are others.
    fn for_nested(&self) -> Option<Arc<dyn Naming>>;

    /// Whether other names are in force under `name`, as a key or as a type.
    fn brings_names(&self, _name: &str) -> bool {
        false
    }

    /// The short name for an IRI.
    fn term_for(&self, iri: &str) -> Option<String>;

    /// An identifier with its prefix expanded, if it has one. The result may still be relative.
    fn expand_id(&self, written: &str) -> Option<String>;

    /// What identifiers are relative to, if that is not the document's URL.
    fn base(&self) -> Option<&str>;

    /// Every name with its definition, for showing.
    fn to_json(&self) -> Json;

    /// The media type of the document, if it is not JSON.
    fn media_type(&self) -> Option<&'static str> {
        None
    }
}
