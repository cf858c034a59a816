//! Text with a meaning instead of a colour. The theme turns it into styles when it is drawn.

use hydra_ld_client::{Node, Page, Value, local_name};
use serde_json::Value as Json;

use super::titles::Titles;
use crate::{text::clip, wording};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Text,
    Muted,
    Title,
    Key,
    Unmapped,
    Link,
    Number,
    Boolean,
    Success,
    Warning,
    Error,
}

/// How many values of a list are shown on one line.
pub const SHOWN_VALUES: usize = 12;

/// How many values stand for an object that has no name.
pub const SUMMARISED_KEYS: usize = 4;

pub type Piece = (String, Tone);

/// A paragraph, which hangs from its label if it has one.
#[derive(Clone, Debug, PartialEq)]
pub struct Para {
    pub label: String,
    pub pieces: Vec<Piece>,
}

impl Para {
    pub fn new(tone: Tone, text: impl Into<String>) -> Para {
        Para {
            label: String::new(),
            pieces: vec![(text.into(), tone)],
        }
    }

    pub fn text(text: impl Into<String>) -> Para {
        Para::new(Tone::Text, text)
    }

    pub fn gap() -> Para {
        Para::text("")
    }

    pub fn labelled(label: impl Into<String>, text: impl Into<String>) -> Para {
        Para {
            label: label.into(),
            ..Para::text(text)
        }
    }
}

pub fn joined(pieces: &[Piece]) -> String {
    pieces.iter().map(|(text, _)| text.as_str()).collect()
}

pub fn type_names(node: &Node) -> String {
    node.types().map(local_name).collect::<Vec<_>>().join(", ")
}

/// A node's IRI, unless that was made up for one response and may be another's in the next.
pub fn identity(node: &Node) -> Option<&str> {
    node.id()
        .filter(|id| node.href().is_some() || !(id.starts_with("_:") || id.starts_with("http")))
}

/// How values are named on one page.
#[derive(Clone, Copy)]
pub struct Namer<'a> {
    pub page: &'a Page,
    pub titles: &'a Titles,
}

impl Namer<'_> {
    pub fn title(self, node: &Node) -> Option<String> {
        node.title()
            .or_else(|| self.titles.get(node.href()?).map(str::to_owned))
            .map(|title| clip(&title))
    }

    /// A node in a few words: its title, its IRI, or its first values.
    pub fn node(self, node: &Node) -> Piece {
        let tone = if node.href().is_some() {
            Tone::Link
        } else {
            Tone::Text
        };
        let named = identity(node);
        let name = self
            .title(node)
            .or_else(|| named.map(|id| wording::short(self.page, id)));
        name.map_or_else(|| (summary(node), Tone::Muted), |name| (name, tone))
    }

    pub fn value(self, value: &Value<'_>) -> Vec<Piece> {
        match value {
            Value::Node(node) => vec![self.node(node)],
            Value::Literal(literal) => {
                let tone = match literal.json() {
                    _ if value.href().is_some() => Tone::Link,
                    Json::Number(_) => Tone::Number,
                    Json::Bool(_) => Tone::Boolean,
                    // RDF serialisers write numbers and booleans as text with a datatype.
                    Json::String(text)
                        if literal
                            .datatype()
                            .is_some_and(|datatype| datatype.ends_with("#boolean"))
                            && !text.is_empty() =>
                    {
                        Tone::Boolean
                    }
                    Json::String(text)
                        if literal
                            .datatype()
                            .is_some_and(|datatype| !datatype.ends_with("#string"))
                            && text.parse::<f64>().is_ok() =>
                    {
                        Tone::Number
                    }
                    Json::String(text) if text.is_empty() => {
                        return vec![("\"\"".to_owned(), Tone::Muted)];
                    }
                    _ => Tone::Text,
                };
                [(clip(&literal.text()), tone)]
                    .into_iter()
                    .chain(
                        literal
                            .language()
                            .map(|tag| (format!(" @{tag}"), Tone::Muted)),
                    )
                    .collect()
            }
        }
    }

    /// The first values of a list, with commas between them.
    pub fn values<'v>(self, values: impl ExactSizeIterator<Item = Value<'v>>) -> Vec<Piece> {
        let more = values.len().saturating_sub(SHOWN_VALUES);
        let shown: Vec<Vec<Piece>> = values
            .take(SHOWN_VALUES)
            .map(|value| self.value(&value))
            .collect();
        let mut pieces = shown.join(&(", ".to_owned(), Tone::Muted));
        pieces.extend((more > 0).then(|| (format!(" and {more} more"), Tone::Muted)));
        pieces
    }
}

fn summary(node: &Node) -> String {
    let literal = |property: hydra_ld_client::Property<'_>| match property.value(0)? {
        Value::Literal(literal) => Some(format!("{} {}", property.name(), clip(&literal.text()))),
        Value::Node(_) => None,
    };
    let parts: Vec<String> = node
        .properties()
        .take(SUMMARISED_KEYS)
        .filter_map(literal)
        .collect();
    [parts.join(", "), type_names(node)]
        .into_iter()
        .find(|text| !text.is_empty())
        .unwrap_or_else(|| if node.is_described() { "{…}" } else { "{}" }.to_owned())
}
