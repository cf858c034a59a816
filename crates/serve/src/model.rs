//! The API that a description comes to, as plain data. Classes refer to each other by IRI.

use std::collections::HashMap;

use hydra_ld_client::Constraint;
use regex::Regex;

use crate::datatype::{ANY_LITERAL, JSON};
use crate::record::Item;

pub struct Api {
    pub title: String,
    pub description: Option<String>,
    classes: Vec<Class>,
    /// Also by former IRIs.
    by_iri: HashMap<String, usize>,
    by_path: HashMap<String, usize>,
}

impl Api {
    pub fn new(title: String, description: Option<String>, classes: Vec<Class>) -> Self {
        let (mut by_iri, mut by_path) = (HashMap::new(), HashMap::new());
        for (position, class) in classes.iter().enumerate() {
            by_iri.insert(class.iri.clone(), position);
            for former in &class.former_iris {
                by_iri.entry(former.clone()).or_insert(position);
            }
            if let Some(collection) = &class.collection {
                by_path.insert(collection.path.clone(), position);
            }
        }
        Self {
            title,
            description,
            classes,
            by_iri,
            by_path,
        }
    }

    pub fn classes(&self) -> &[Class] {
        &self.classes
    }

    /// The class that has this IRI, or had it.
    pub fn class(&self, iri: &str) -> Option<&Class> {
        self.classes.get(*self.by_iri.get(iri)?)
    }

    /// The class under which the resources that were stored with this IRI are served, if they are.
    pub fn served_class(&self, iri: &str) -> Option<&Class> {
        self.class(iri).filter(|class| class.collection.is_some())
    }

    pub fn collections(&self) -> impl Iterator<Item = (&Class, &Collection)> {
        let classes = self.classes.iter();
        classes.filter_map(|class| Some((class, class.collection.as_ref()?)))
    }

    pub fn collection_at(&self, path: &str) -> Option<(&Class, &Collection)> {
        let class = self.classes.get(*self.by_path.get(path)?)?;
        Some((class, class.collection.as_ref()?))
    }

    /// The IRIs under which instances of `class` may be stored, each with the class that it is now.
    pub fn stored_kinds<'a>(&'a self, class: &'a Class) -> Vec<(&'a str, &'a Class)> {
        let subclasses = class.descendants.iter();
        let subclasses = subclasses.filter_map(|iri| self.served_class(iri));
        let mut kinds = Vec::new();
        for kind in std::iter::once(class).chain(subclasses) {
            for iri in kind.former_iris.iter().chain([&kind.iri]) {
                // Two classes may claim one former IRI.
                if self.class(iri).is_some_and(|heir| heir.iri == kind.iri) {
                    kinds.push((iri.as_str(), kind));
                }
            }
        }
        kinds
    }
}

pub struct Class {
    pub iri: String,
    /// Equivalent classes that the description says no more of: what this one was called before.
    pub former_iris: Vec<String>,
    /// Its term, which no other class or key has.
    pub name: String,
    pub label: Option<String>,
    pub description: Option<String>,
    pub parents: Vec<String>,
    /// Its subclasses at any depth, but never itself.
    pub descendants: Vec<String>,
    /// Inherited ones too.
    pub fields: Vec<Field>,
    /// A class without one has instances only inside other resources, or those of its subclasses.
    pub collection: Option<Collection>,
}

impl Class {
    pub fn includes(&self, other: &Class) -> bool {
        self.iri == other.iri || self.descendants.contains(&other.iri)
    }

    pub fn field(&self, iri: &str) -> Option<&Field> {
        self.fields.iter().find(|field| field.is_stored_as(iri))
    }

    pub fn readable_fields(&self) -> impl Iterator<Item = &Field> {
        self.fields.iter().filter(|field| field.is_readable)
    }

    pub fn allows(&self, write: Write) -> bool {
        let collection = self.collection.as_ref();
        collection.is_some_and(|collection| collection.writes.contains_key(&write))
    }
}

pub struct Collection {
    pub path: String,
    /// The entry point's key for it.
    pub key: String,
    pub title: String,
    pub writes: Writes,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Write {
    Create,
    Replace,
    Patch,
    Delete,
}

impl Write {
    pub const ON_MEMBERS: [Self; 3] = [Self::Patch, Self::Replace, Self::Delete];

    pub fn method(self) -> &'static str {
        match self {
            Self::Create => "POST",
            Self::Replace => "PUT",
            Self::Patch => "PATCH",
            Self::Delete => "DELETE",
        }
    }
}

pub type Writes = HashMap<Write, Wording>;

/// The author's own words for an operation.
#[derive(Clone, Default)]
pub struct Wording {
    pub title: Option<String>,
    pub description: Option<String>,
}

pub struct Field {
    pub iri: String,
    pub former_iris: Vec<String>,
    pub key: String,
    pub label: Option<String>,
    pub description: Option<String>,
    pub range: Range,
    pub rules: Rules,
    pub is_readable: bool,
    pub is_writable: bool,
    pub defaults: Vec<Item>,
}

impl Field {
    pub fn stored_iris(&self) -> impl Iterator<Item = &str> {
        let all = std::iter::once(&self.iri).chain(&self.former_iris);
        all.map(String::as_str)
    }

    pub fn is_stored_as(&self, iri: &str) -> bool {
        self.stored_iris().any(|own| own == iri)
    }

    /// An object that was stored when the field embedded one has no keys to be shown with.
    pub fn can_show(&self, item: &Item) -> bool {
        self.range.embedded.is_some() || !matches!(item, Item::Object(_))
    }
}

/// What the values of a field may be. With nothing set, they are any literals or IRIs.
#[derive(Clone, Default, PartialEq)]
pub struct Range {
    pub datatypes: Vec<String>,
    /// Links to instances of these classes, which must exist.
    pub classes: Vec<String>,
    pub takes_any_iri: bool,
    /// Objects of this class, and nothing else.
    pub embedded: Option<String>,
}

impl Range {
    pub fn is_unstated(&self) -> bool {
        *self == Self::default()
    }

    pub fn takes_any_literal(&self) -> bool {
        self.is_unstated() || self.datatypes.iter().any(|iri| iri == ANY_LITERAL)
    }

    pub fn takes_iris(&self) -> bool {
        self.is_unstated() || self.takes_any_iri || !self.classes.is_empty()
    }

    pub fn takes_only_iris(&self) -> bool {
        self.datatypes.is_empty() && (self.takes_any_iri || !self.classes.is_empty())
    }

    /// The datatype of every value, if there is just one.
    pub fn only_datatype(&self) -> Option<&str> {
        match self.datatypes.as_slice() {
            [only] if !self.takes_iris() && only != ANY_LITERAL => Some(only),
            _ => None,
        }
    }

    /// Whether its one value is any JSON, so that an array is not a list of values.
    pub fn is_json(&self) -> bool {
        self.only_datatype() == Some(JSON)
    }
}

#[derive(Default)]
pub struct Rules {
    pub min_count: usize,
    pub max_count: Option<usize>,
    /// Whether it is said to have several values. One that may have them is served as it was sent.
    pub is_list: bool,
    /// Bounds, steps and lengths.
    pub limits: Vec<Constraint>,
    pub patterns: Vec<Pattern>,
    /// Empty if any value will do.
    pub choices: Vec<Choice>,
}

pub struct Pattern {
    /// As in `sh:pattern` and `sh:flags`.
    pub source: String,
    pub flags: String,
    pub regex: Regex,
}

pub struct Choice {
    pub item: Item,
    pub label: Option<String>,
}
