//! A property of a class, with the values that it takes.

use serde_json::{Value, json};

use super::classes::Class;
use super::collections::Collection;
use super::operations::Operation;
use super::{NAMESPACE, term};

#[derive(Clone, Copy)]
pub struct Field {
    pub key: &'static str,
    pub iri: &'static str,
    pub kind: Kind,
    pub description: &'static str,
    pub access: Access,
    pub multiple: bool,
    pub default: Option<fn() -> Value>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Optional,
    Required,
    ReadOnly,
}

#[derive(Clone, Copy)]
pub enum Kind {
    /// Text with a length, in characters, between these bounds.
    Text {
        min: usize,
        max: usize,
    },
    Pattern(&'static str),
    Password {
        min: usize,
    },
    LanguageText,
    Integer {
        min: i64,
        max: i64,
    },
    Decimal {
        min: f64,
        max: f64,
    },
    Boolean,
    Date,
    DateTime,
    Time,
    Choice(&'static [&'static str]),
    Enumeration(&'static Enumeration),
    /// A link to a member of a collection.
    Reference(&'static Collection),
    Object(&'static Class),
    File,
    /// A link that the server sets, with the operation that its target supports.
    Link(Option<&'static Operation>),
}

/// A class whose few instances are all known.
pub struct Enumeration {
    pub name: &'static str,
    /// The local name and the label of each.
    pub instances: &'static [(&'static str, &'static str)],
}

impl Field {
    pub const fn new(
        key: &'static str,
        iri: &'static str,
        kind: Kind,
        description: &'static str,
    ) -> Self {
        Self {
            key,
            iri,
            kind,
            description,
            access: Access::Optional,
            multiple: false,
            default: None,
        }
    }

    pub const fn required(mut self) -> Self {
        self.access = Access::Required;
        self
    }

    pub const fn read_only(mut self) -> Self {
        self.access = Access::ReadOnly;
        self
    }

    pub const fn multiple(mut self) -> Self {
        self.multiple = true;
        self
    }

    pub const fn with_default(mut self, default: fn() -> Value) -> Self {
        self.default = Some(default);
        self
    }
}

impl Kind {
    /// The class or datatype of the values.
    pub(super) fn range(self) -> String {
        let iri = match self {
            Self::Text { .. } | Self::Pattern(_) | Self::Password { .. } | Self::Choice(_) => {
                "xsd:string"
            }
            Self::LanguageText => "rdf:langString",
            Self::Integer { .. } => "xsd:integer",
            Self::Decimal { .. } => "xsd:decimal",
            Self::Boolean => "xsd:boolean",
            Self::Date => "xsd:date",
            Self::DateTime => "xsd:dateTime",
            Self::Time => "xsd:time",
            Self::File => "schema:MediaObject",
            Self::Link(_) => "hydra:Resource",
            Self::Enumeration(enumeration) => return term(enumeration.name),
            Self::Reference(collection) => return collection.class.iri(),
            Self::Object(class) => return class.iri(),
        };
        iri.to_owned()
    }

    /// What narrows the range, as keys of a supported property or of a template's mapping.
    pub(super) fn constraints(self) -> Vec<(&'static str, Value)> {
        let bounds = |min, max| vec![("schema:minValue", min), ("schema:maxValue", max)];
        let min_length = |min| ("schema:valueMinLength", json!(min));
        let max_length = |max| ("schema:valueMaxLength", json!(max));
        match self {
            Self::Text { min: 0, max } => vec![max_length(max)],
            Self::Text { min, max } => vec![min_length(min), max_length(max)],
            Self::Password { min } => vec![min_length(min)],
            Self::Pattern(pattern) => vec![("schema:valuePattern", json!(pattern))],
            Self::Integer { min, max } => bounds(json!(min), json!(max)),
            Self::Decimal { min, max } => bounds(json!(min), json!(max)),
            Self::Choice(choices) => vec![("sh:in", json!({ "@list": choices }))],
            _ => Vec::new(),
        }
    }
}

impl Enumeration {
    /// The compact IRI of the instance that `iri` names, in full, compact or local form.
    pub fn find(&self, iri: &str) -> Option<String> {
        let local = iri.strip_prefix(NAMESPACE).unwrap_or(iri);
        self.instances
            .iter()
            .map(|(name, _)| (*name, term(name)))
            .find_map(|(name, compact)| (name == local || compact == iri).then_some(compact))
    }
}
