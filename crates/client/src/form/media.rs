//! The format that a request's body takes, and the headers that an operation asks for.

use serde_json::Value as Json;

use super::{
    Choice, Field, Kind,
    field::{Cardinality, Place},
};
use crate::{
    document::Value,
    hydra::{Api, Operation},
};

/// How a JSON body names its keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BodyStyle {
    /// Short keys and an inline `@context`: plain JSON and JSON-LD at once.
    JsonLd,
    /// Short keys and `@type`, without `@context` or `@id`.
    Plain,
    /// Expanded JSON-LD.
    Expanded,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Format {
    MergePatch,
    JsonLd,
    Json,
    JsonPatch,
    UrlEncoded,
    Multipart,
    /// The bytes of one file.
    File,
}

#[derive(Clone, Debug)]
pub(super) struct Media {
    pub format: Format,
    /// The types that the server named for this format.
    pub types: Vec<String>,
}

fn format_of(media_type: &str) -> Format {
    match media_type.split(';').next().unwrap_or_default().trim().to_lowercase().as_str() {
        "application/merge-patch+json" => Format::MergePatch,
        "application/json-patch+json" => Format::JsonPatch,
        "application/ld+json" => Format::JsonLd,
        "application/x-www-form-urlencoded" => Format::UrlEncoded,
        "multipart/form-data" => Format::Multipart,
        other if other == "application/json" || other.ends_with("+json") => Format::Json,
        _ => Format::File,
    }
}

impl Media {
    pub(super) fn of(media_type: &str) -> Media {
        Media { format: format_of(media_type), types: vec![media_type.to_owned()] }
    }

    /// The best of the types that a server accepts.
    pub(super) fn choose(accepted: &[String], is_patch: bool) -> Option<Media> {
        let formats = accepted.iter().map(|media_type| format_of(media_type));
        let format = formats.min_by_key(|format| (!is_patch && *format == Format::MergePatch, *format))?;
        Some(Media {
            format,
            types: accepted.iter().filter(|media_type| format_of(media_type) == format).cloned().collect(),
        })
    }
}

/// The content types and the other headers, as fields, that `hydra:expectsHeader` asks for.
pub(super) fn expected_headers(api: &Api, operation: &Operation) -> (Vec<String>, Vec<Field>) {
    let (mut types, mut fields) = (Vec::new(), Vec::<Field>::new());
    for value in operation.facts.0.iter().flat_map(|node| node.values(hydra!("expectsHeader"))) {
        let (name, values, facts) = match value {
            Value::Literal(literal) => match literal.text().split_once(':') {
                Some((name, value)) => (name.trim().to_owned(), vec![value.trim().to_owned()], Default::default()),
                None => (literal.text().trim().to_owned(), Vec::new(), Default::default()),
            },
            Value::Node(node) => {
                let facts = api.about(&node);
                let values = facts
                    .0
                    .iter()
                    .flat_map(|node| node.values(hydra!("possibleValue")))
                    .filter_map(Value::into_literal);
                // The published context maps `closedSet` to `possibleValue`, which shows as a boolean.
                let values = values
                    .filter(|literal| !literal.json().is_boolean())
                    .map(|literal| literal.text().into_owned())
                    .collect();
                (facts.text(hydra!("headerName")).unwrap_or_default(), values, facts)
            }
        };
        // The client sets these itself.
        let is_ours = ["", "authorization", "content-length", "host", "accept", "if-match"]
            .contains(&name.to_lowercase().as_str());
        let is_token = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"!#$%&'*+-.^_`|~".contains(&byte));
        if name.eq_ignore_ascii_case("content-type") {
            types.extend(values.iter().flat_map(|value| value.split(',')).map(|value| value.trim().to_owned()));
        } else if is_token && !is_ours && !fields.iter().any(|field| field.name.eq_ignore_ascii_case(&name)) {
            let mut field = Field::new(&name, Kind::Text);
            field.place = Place::Header;
            field.cardinality = Cardinality::One;
            field.required = facts.flag(hydra!("required")) == Some(true);
            field.description = Some(facts.description().unwrap_or_else(|| "A request header.".to_owned()));
            field.defaults =
                values.iter().filter(|_| values.len() == 1).map(|value| Json::from(value.as_str())).collect();
            field.choices = values
                .into_iter()
                .map(|value| Choice { value: value.as_str().into(), label: value, is_iri: false })
                .collect();
            if facts.flag(hydra!("closedSet")) == Some(true) && !field.choices.is_empty() {
                field.kind = Kind::Choice;
            }
            fields.push(field);
        }
    }
    (types, fields)
}
