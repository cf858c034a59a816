//! Which literals a datatype takes. A literal is only ever checked, never rewritten.

use hydra_ld_client::LexicalForm;
use serde_json::Value as Json;

use crate::vocabulary::XSD;

pub const STRING: &str = "http://www.w3.org/2001/XMLSchema#string";
pub const LANGUAGE_STRING: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#langString";
pub const JSON: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#JSON";
const LANGUAGE: &str = "http://www.w3.org/2001/XMLSchema#language";
pub const ANY_LITERAL: &str = "http://www.w3.org/2000/01/rdf-schema#Literal";

fn xsd_name(datatype: &str) -> &str {
    datatype.strip_prefix(XSD).unwrap_or_default()
}

/// The datatype that a range stands for, by its well-known name.
pub fn named(range: &str) -> Option<&str> {
    Some(match range {
        "schema:Text" => "xsd:string",
        "schema:URL" => "xsd:anyURI",
        "schema:Integer" => "xsd:integer",
        "schema:Number" | "owl:real" => "xsd:decimal",
        "schema:Float" => "xsd:double",
        "schema:Boolean" => "xsd:boolean",
        "schema:Date" => "xsd:date",
        "schema:Time" => "xsd:time",
        "schema:DateTime" => "xsd:dateTime",
        "schema:Duration" => "xsd:duration",
        "rdf:PlainLiteral" => "rdf:langString",
        "rdfs:Literal" | "rdf:langString" | "rdf:JSON" | "rdf:HTML" | "rdf:XMLLiteral" => range,
        _ if range.starts_with("xsd:") => range,
        _ => return None,
    })
}

pub fn is_numeric(datatype: &str) -> bool {
    LexicalForm::of(datatype).is_some_and(LexicalForm::is_numeric)
}

/// Whether JSON-LD gives a bare value this datatype by itself.
pub fn is_implied(datatype: &str, value: &Json) -> bool {
    match xsd_name(datatype) {
        "string" => value.is_string(),
        "boolean" => value.is_boolean(),
        "integer" => value.is_number(),
        _ => datatype == LANGUAGE_STRING,
    }
}

pub fn lexical_form(value: &Json) -> String {
    match value {
        Json::String(text) => text.clone(),
        other => other.to_string(),
    }
}

/// A number without a plus sign or needless zeros.
pub fn plain_number(text: &str) -> String {
    let sign = if text.starts_with('-') { "-" } else { "" };
    let digits = text.trim_start_matches(['+', '-']);
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    if !whole
        .chars()
        .chain(fraction.chars())
        .all(|c| c.is_ascii_digit())
    {
        return text.to_owned();
    }
    match (
        whole.trim_start_matches('0'),
        fraction.trim_end_matches('0'),
    ) {
        ("", "") => "0".to_owned(),
        (whole, "") => format!("{sign}{whole}"),
        (whole, fraction) => format!("{sign}{whole:0>1}.{fraction}"),
    }
}

pub fn accepts(datatype: &str, value: &Json) -> bool {
    let name = xsd_name(datatype);
    let is_right_json = match value {
        _ if datatype == JSON => return true,
        Json::String(_) => true,
        // JSON may write any number with an exponent.
        Json::Number(_) if name == "decimal" => return true,
        Json::Number(_) => is_numeric(datatype) || name == "gYear" || is_foreign(datatype),
        Json::Bool(_) => name == "boolean" || is_foreign(datatype),
        _ => false,
    };
    is_right_json && LexicalForm::of(datatype).is_none_or(|form| form.accepts(&lexical_form(value)))
}

/// Whether nothing is known of its values.
fn is_foreign(datatype: &str) -> bool {
    datatype == ANY_LITERAL || !datatype.starts_with("http://www.w3.org/")
}

pub fn is_language_tag(text: &str) -> bool {
    LexicalForm::of(LANGUAGE).is_some_and(|form| form.accepts(text))
}

/// What its values are, to follow "This must be".
pub fn in_words(datatype: &str) -> String {
    match LexicalForm::of(datatype) {
        Some(form) => form.to_string(),
        None if is_foreign(datatype) => "text, a number, true or false".to_owned(),
        None => "text".to_owned(),
    }
}
