//! Properties and their values.

use std::{borrow::Cow, fmt, sync::Arc};

use serde_json::Value as Json;

use super::{Node, PropertyData, ValueData};
use crate::base::{iri, json::json_text};

/// A value that is not a node: text, a number, a boolean or opaque JSON.
#[derive(Clone, Debug, PartialEq)]
pub struct Literal {
    pub(crate) value: Json,
    pub(crate) datatype: Option<Arc<str>>,
    pub(crate) language: Option<Arc<str>>,
    pub(crate) direction: Option<Arc<str>>,
    /// Written as a `{"@value": …}` object.
    pub(crate) explicit: bool,
}

impl Literal {
    pub(crate) const JSON: &str = "@json";

    pub(crate) fn new(value: Json) -> Self {
        Literal {
            value,
            datatype: None,
            language: None,
            direction: None,
            explicit: false,
        }
    }

    /// The value as it was written. A number keeps all its digits.
    pub fn json(&self) -> &Json {
        &self.value
    }

    /// The value as text, without quotes.
    pub fn text(&self) -> Cow<'_, str> {
        json_text(&self.value)
    }

    /// The IRI of its datatype, or `@json`.
    pub fn datatype(&self) -> Option<&str> {
        self.datatype.as_deref()
    }

    /// Its language tag.
    pub fn language(&self) -> Option<&str> {
        self.language.as_deref()
    }
}

/// One value of a property. JSON-LD has no third kind, so this enum is exhaustive.
#[derive(Clone, Debug)]
pub enum Value<'a> {
    /// Text, a number, a boolean or opaque JSON.
    Literal(&'a Literal),
    /// A link or an embedded resource.
    Node(Node),
}

impl<'a> Value<'a> {
    /// The URL this value leads to: a node's IRI, or text that is an http(s) URL.
    pub fn href(&self) -> Option<&str> {
        match self {
            Value::Node(node) => node.href(),
            Value::Literal(literal) => literal
                .value
                .as_str()
                .filter(|text| iri::is_followable(text) && !text.contains(char::is_whitespace)),
        }
    }

    pub(crate) fn into_node(self) -> Option<Node> {
        match self {
            Value::Node(node) => Some(node),
            Value::Literal(_) => None,
        }
    }

    pub(crate) fn into_literal(self) -> Option<&'a Literal> {
        match self {
            Value::Literal(literal) => Some(literal),
            Value::Node(_) => None,
        }
    }
}

/// A key of a node: its name as written, its meaning and its values.
#[derive(Clone, Copy)]
pub struct Property<'a> {
    pub(crate) owner: &'a Node,
    pub(crate) data: &'a PropertyData,
}

impl fmt::Debug for Property<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Property")
            .field("name", &self.name())
            .field("iri", &self.iri())
            .finish_non_exhaustive()
    }
}

impl<'a> Property<'a> {
    /// The key as the server wrote it.
    pub fn name(&self) -> &'a str {
        &self.data.key.name
    }

    /// The IRI that the key expands to. `None` when it is unmapped.
    pub fn iri(&self) -> Option<&'a str> {
        self.data.iri.as_deref()
    }

    /// Whether the values point at this node rather than the node at them.
    pub fn is_reverse(&self) -> bool {
        self.data.key.reverse
    }

    /// Whether it was written as an array or has several values.
    pub fn is_list(&self) -> bool {
        // The expanded form puts every value in an array, which says nothing.
        let expanded = self.iri() == Some(self.name());
        self.data.values.len() > 1 || (self.data.shape != super::Shape::Bare && !expanded)
    }

    /// The values, in the server's order.
    pub fn values(&self) -> impl ExactSizeIterator<Item = Value<'a>> + use<'a> {
        let owner = self.owner;
        self.data.values.iter().map(move |value| match value {
            ValueData::Literal(literal) => Value::Literal(literal),
            ValueData::Node(index) => Value::Node(owner.sibling(*index)),
        })
    }

    /// The value at `index`.
    pub fn value(&self, index: usize) -> Option<Value<'a>> {
        Some(match self.data.values.get(index)? {
            ValueData::Literal(literal) => Value::Literal(literal),
            ValueData::Node(index) => Value::Node(self.owner.sibling(*index)),
        })
    }

    /// Whether this is hypermedia (operations, members, paging, templates) rather than data.
    pub fn is_control(&self) -> bool {
        (self.owner.graph.settings.is_control)(*self)
    }

    /// Whether the server adds this to each answer, rather than storing it.
    pub(crate) fn is_server_made(&self) -> bool {
        (self.owner.graph.settings.is_server_made)(*self)
    }

    /// Whether it has more values than these, on other pages.
    pub(crate) fn is_one_page(&self) -> bool {
        (self.owner.graph.settings.is_one_page)(*self)
    }
}
