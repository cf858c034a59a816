//! A field: what one key of a request may hold.

use std::{fmt, sync::Arc};

use serde_json::Value as Json;

use super::{describe::Describer, limits::Limits};
use crate::{
    base::secret::is_secret_name,
    document::{Node, json_text},
    hydra::{About, Template},
    jsonld::Container,
};

/// What a field holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Any text.
    Text,
    /// A whole number.
    Integer,
    /// Any number.
    Decimal,
    /// Yes or no.
    Boolean,
    /// A day.
    Date,
    /// A day and a time.
    DateTime,
    /// A time of day.
    Time,
    /// The IRI of another resource.
    Link,
    /// One of [`Field::choices`].
    Choice,
    /// A nested form of [`Field::fields`].
    Object,
    /// The path of a local file to send.
    File,
    /// JSON, sent as it is written.
    Json,
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Kind::Text => "text",
            Kind::Integer => "integer",
            Kind::Decimal => "decimal",
            Kind::Boolean => "boolean",
            Kind::Date => "date",
            Kind::DateTime => "datetime",
            Kind::Time => "time",
            Kind::Link => "link",
            Kind::Choice => "choice",
            Kind::Object => "object",
            Kind::File => "file",
            Kind::Json => "json",
        })
    }
}

/// One of the values that a field allows, or that a search found for it.
#[derive(Clone, Debug, PartialEq)]
pub struct Choice {
    pub(crate) value: Json,
    pub(crate) label: String,
    pub(crate) is_iri: bool,
}

impl Choice {
    /// The value that is sent.
    pub fn value(&self) -> &Json {
        &self.value
    }

    /// The value as it is typed.
    pub fn text(&self) -> String {
        json_text(&self.value).into_owned()
    }

    /// Its name for people.
    pub fn label(&self) -> &str {
        &self.label
    }
}

/// Where to find values for a link field. See [`Client::suggest`](crate::Client::suggest).
#[derive(Clone, Debug)]
pub struct Picker {
    pub(crate) collection: Option<String>,
    pub(crate) search: Option<Template>,
}

/// Which part of the request a field goes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    Body,
    /// A variable of the URL's template.
    Variable,
    /// A variable that is a property of the body too.
    Both,
    Header,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cardinality {
    One,
    Many,
    Unknown,
}

/// What a nested form is made from. It is built on demand, since classes may be recursive.
#[derive(Clone)]
pub(crate) struct Nesting {
    pub describer: Arc<Describer>,
    pub class: About,
    pub samples: Vec<Node>,
}

impl Nesting {
    /// For an object that nothing describes.
    pub(super) fn free(describer: &Arc<Describer>) -> Nesting {
        Nesting { describer: describer.clone(), class: About::default(), samples: Vec::new() }
    }
}

/// One field of a form.
#[derive(Clone)]
pub struct Field {
    pub(crate) name: String,
    pub(crate) iri: Option<String>,
    pub(crate) description: Option<String>,
    pub(crate) kind: Kind,
    /// Nothing declares the kind, so a whole number may become a decimal, and any field an object or a file.
    pub(crate) guessed: bool,
    pub(crate) required: bool,
    pub(crate) cardinality: Cardinality,
    pub(crate) defaults: Vec<Json>,
    pub(crate) choices: Vec<Choice>,
    pub(crate) limits: Limits,
    pub(crate) place: Place,
    pub(crate) datatype: Option<String>,
    /// The language of text that has no tag of its own.
    pub(crate) language: Option<Arc<str>>,
    pub(crate) container: Container,
    pub(crate) tagged: bool,
    pub(crate) multiline: bool,
    pub(crate) secret: bool,
    pub(crate) nesting: Option<Nesting>,
    pub(crate) picker: Option<Picker>,
}

impl fmt::Debug for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Field").field("name", &self.name).field("kind", &self.kind).finish_non_exhaustive()
    }
}

impl Field {
    pub(crate) fn new(name: &str, kind: Kind) -> Field {
        Field {
            name: name.to_owned(),
            iri: None,
            description: None,
            kind,
            guessed: false,
            required: false,
            cardinality: Cardinality::Unknown,
            defaults: Vec::new(),
            choices: Vec::new(),
            limits: Limits::default(),
            place: Place::Body,
            datatype: None,
            language: None,
            container: Container::None,
            tagged: false,
            multiline: false,
            secret: is_secret_name(name),
            nesting: None,
            picker: None,
        }
    }

    /// Whether a file goes into the body as text, rather than as an upload.
    pub(super) fn embeds_files(&self) -> bool {
        self.datatype.as_deref() == Some(xsd!("base64Binary"))
    }

    /// The key it is sent under.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The IRI of its property.
    pub fn iri(&self) -> Option<&str> {
        self.iri.as_deref()
    }

    /// What it is for.
    pub fn description(&self) -> Option<&str> {
        self.description.as_deref()
    }

    /// What it holds.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// Whether it must have a value.
    pub fn is_required(&self) -> bool {
        self.required
    }

    /// Whether it is known to be a list.
    pub fn is_multiple(&self) -> bool {
        self.cardinality == Cardinality::Many
    }

    /// Whether it may have a second value: it is not known to take only one.
    pub fn can_repeat(&self) -> bool {
        self.cardinality != Cardinality::One
    }

    /// Whether it is a password or the like, to be masked and never stored.
    pub fn is_secret(&self) -> bool {
        self.secret && matches!(self.kind, Kind::Text | Kind::Integer)
    }

    /// Whether its text is expected to run over several lines.
    pub fn is_multiline(&self) -> bool {
        self.multiline
    }

    /// Whether its values carry a language tag.
    pub fn is_language_tagged(&self) -> bool {
        self.tagged
    }

    /// The value it starts with when creating. An array if there are several.
    pub fn default(&self) -> Option<Json> {
        match self.defaults.as_slice() {
            [] => None,
            [one] => Some(one.clone()),
            many => Some(many.into()),
        }
    }

    /// The values it allows, if they are listed.
    pub fn choices(&self) -> &[Choice] {
        &self.choices
    }

    /// Its constraints in words, such as "1 to 5".
    pub fn constraints(&self) -> Vec<String> {
        self.limits.in_words()
    }

    /// Where a link field's values can be looked up.
    pub fn picker(&self) -> Option<&Picker> {
        self.picker.as_ref()
    }

    /// The IRI of an object field's class.
    pub fn class(&self) -> Option<&str> {
        self.nesting.as_ref()?.class.iri()
    }

    /// The fields of an object field. A recursive class has no end of them: watch [`Field::class`].
    pub fn fields(&self) -> Vec<Field> {
        self.nesting
            .as_ref()
            .map(|nesting| nesting.describer.fields_or_samples(&nesting.class, &nesting.samples))
            .unwrap_or_default()
    }
}
