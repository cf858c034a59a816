//! What the body of a request may hold, whichever language the API used to say it.

use std::{
    any::Any,
    fmt,
    sync::{Arc, OnceLock},
};

use serde_json::Value as Json;

use super::{Limits, OptionsFormat, Template};
use crate::{
    base::{iri, json::json_text},
    graph::Literal,
};

/// A description's own record of a class, from which a [`Schema`] is read when it is first needed.
pub(crate) trait SchemaSource: Any + Send + Sync {
    fn read(&self) -> ClassSchema;
}

/// A class of objects. It is read on demand, because it may recur and most are never opened.
///
/// The default is a class of which nothing is known. Clones are cheap.
#[derive(Clone, Default)]
pub(crate) struct Schema(Option<Arc<LazySchema>>);

struct LazySchema {
    source: Box<dyn SchemaSource>,
    class: OnceLock<ClassSchema>,
}

#[derive(Debug, Default)]
pub(crate) struct ClassSchema {
    pub iri: Option<String>,
    pub title: Option<String>,
    /// The type that an instance is sent with. A shape's is the class that it targets, if any.
    pub instance_type: Option<String>,
    /// An instance is the content of a file.
    pub is_media: bool,
    /// It takes other keys than those of its properties.
    pub is_open: bool,
    /// What those other keys hold.
    pub other_values: Option<Box<PropertySchema>>,
    pub properties: Vec<PropertySchema>,
}

impl fmt::Debug for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Schema").field(&self.iri()).finish()
    }
}

impl Schema {
    pub(crate) fn new(source: impl SchemaSource) -> Schema {
        Schema(Some(Arc::new(LazySchema {
            source: Box::new(source),
            class: OnceLock::new(),
        })))
    }

    /// The source, for the description that made it.
    pub(crate) fn source<S: SchemaSource>(&self) -> Option<&S> {
        let source: &dyn Any = self.0.as_ref()?.source.as_ref();
        source.downcast_ref()
    }

    /// `None` if nothing is known of the class, not even its name.
    pub(crate) fn class(&self) -> Option<&ClassSchema> {
        let lazy = self.0.as_ref()?;
        Some(lazy.class.get_or_init(|| lazy.source.read()))
    }

    pub(crate) fn iri(&self) -> Option<&str> {
        self.class()?.iri.as_deref()
    }

    pub(crate) fn title(&self) -> Option<&str> {
        self.class()?.title.as_deref()
    }

    /// What it is called among the classes that an operation takes.
    pub(crate) fn name(&self) -> String {
        let name = self.title().or_else(|| self.iri().map(iri::local_name));
        name.unwrap_or("object").to_owned()
    }

    pub(crate) fn properties(&self) -> &[PropertySchema] {
        self.class().map_or(&[], |class| &class.properties)
    }

    /// Whether it takes any key, because it says so or has no properties.
    pub(crate) fn is_open(&self) -> bool {
        self.class()
            .is_none_or(|class| class.is_open || class.properties.is_empty())
    }

    /// The property that describes a key: by IRI, or else by name, since embedded
    /// objects often come without a context of their own.
    pub(crate) fn property(&self, name: &str, iri: Option<&str>) -> Option<&PropertySchema> {
        let has_iri = |property: &&PropertySchema| {
            property
                .iri
                .as_deref()
                .zip(iri)
                .is_some_and(|(own, iri)| iri::same_term(own, iri))
        };
        let has_name = |property: &&PropertySchema| {
            property.iri.as_deref().map(iri::local_name) == Some(name)
                || property.name.as_deref() == Some(name)
        };
        self.properties()
            .iter()
            .find(has_iri)
            .or_else(|| self.properties().iter().find(has_name))
    }
}

/// All that a description says of one property. The default says nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct PropertySchema {
    pub iri: Option<String>,
    /// The key to use if the server has no term of its own for the IRI.
    pub name: Option<String>,
    pub description: Option<String>,
    pub value_type: ValueType,
    /// Its values are days as well as dates with times, so it has no one datatype.
    pub takes_day_alone: bool,
    pub datatype: Option<String>,
    pub is_required: bool,
    /// It describes JSON and not meaning: `name` is the very key, and the kind holds in a query too.
    pub is_exact: bool,
    pub is_secret: bool,
    pub is_multiline: bool,
    /// The class of the resources that it holds or links to.
    pub range: Schema,
    pub is_read_only: bool,
    /// The server takes it, and never shows it.
    pub is_write_only: bool,
    pub is_language_tagged: bool,
    pub cardinality: Cardinality,
    /// What joins several values in a query, where they do not repeat the name.
    pub separator: Option<char>,
    pub defaults: Vec<Json>,
    pub choices: Vec<Choice>,
    pub limits: Limits,
    pub picker: Option<Picker>,
}

impl PropertySchema {
    pub(crate) fn is_upload(&self) -> bool {
        matches!(self.value_type, ValueType::Declared(Kind::File)) && self.datatype.is_none()
    }
}

/// What a description says the values of a property are.
#[derive(Clone, Debug, Default)]
pub(crate) enum ValueType {
    Declared(Kind),
    Object(Schema),
    /// The description only hints at this kind, so the values that the server has sent count for more.
    Likely(Kind),
    #[default]
    Unknown,
}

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
    /// One of [`Field::choices`](crate::Field::choices).
    Choice,
    /// A nested form of [`Field::fields`](crate::Field::fields).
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
    /// The value with its language or datatype, if it is listed with one. Without that it would be another value.
    pub(crate) term: Option<Literal>,
}

impl Choice {
    pub(crate) fn new(value: Json, label: String, is_iri: bool) -> Choice {
        Choice {
            value,
            label,
            is_iri,
            term: None,
        }
    }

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
    /// They give a list of values, and not resources to link to.
    pub(crate) options: Option<OptionsFormat>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Cardinality {
    One,
    Many,
    #[default]
    Unknown,
}

impl Kind {
    /// The kind that holds the values of a datatype of XML Schema, RDF or schema.org.
    pub(crate) fn of_datatype(datatype: &str) -> Option<Kind> {
        if let Some(name) = datatype.strip_prefix(xsd!("")) {
            return Some(match name {
                "boolean" => Kind::Boolean,
                "decimal" | "double" | "float" => Kind::Decimal,
                "date" => Kind::Date,
                "dateTime" | "dateTimeStamp" => Kind::DateTime,
                "time" => Kind::Time,
                "base64Binary" => Kind::File,
                "int" | "long" | "short" | "byte" => Kind::Integer,
                _ if name.to_lowercase().ends_with("integer") || name.starts_with("unsigned") => {
                    Kind::Integer
                }
                _ => Kind::Text,
            });
        }
        match (datatype, iri::schema_name(datatype)) {
            (rdf!("langString") | rdf!("HTML") | rdf!("XMLLiteral"), _)
            | (_, Some("Text" | "URL" | "Duration")) => Some(Kind::Text),
            (rdf!("JSON") | Literal::JSON, _) => Some(Kind::Json),
            (_, Some("Integer")) => Some(Kind::Integer),
            (_, Some("Number" | "Float")) => Some(Kind::Decimal),
            (_, Some("Boolean")) => Some(Kind::Boolean),
            (_, Some("Date")) => Some(Kind::Date),
            (_, Some("DateTime")) => Some(Kind::DateTime),
            (_, Some("Time")) => Some(Kind::Time),
            _ => None,
        }
    }
}
