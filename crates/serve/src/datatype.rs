//! Which literals a datatype takes. A literal is only ever checked, never rewritten.

use std::sync::LazyLock;

use regex::Regex;
use serde_json::Value as Json;

use crate::vocabulary::XSD;

pub const STRING: &str = "http://www.w3.org/2001/XMLSchema#string";
pub const LANGUAGE_STRING: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#langString";
pub const JSON: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#JSON";
pub const ANY_LITERAL: &str = "http://www.w3.org/2000/01/rdf-schema#Literal";

const DURATIONS: [&str; 3] = ["duration", "dayTimeDuration", "yearMonthDuration"];

/// The datatypes whose values are text of a certain form.
struct Form {
    name: &'static str,
    in_words: &'static str,
    regex: Option<Regex>,
}

#[rustfmt::skip]
static FORMS: LazyLock<Vec<Form>> = LazyLock::new(|| {
    let year = "(?<year>-?(?:[1-9][0-9]{4,}|[0-9]{4}))";
    let (month, day) = ("(?<month>0[1-9]|1[0-2])", "(?<day>0[1-9]|[12][0-9]|3[01])");
    let date = format!("{year}-{month}-{day}");
    let time = r"(?:(?:[01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](?:\.[0-9]+)?|24:00:00(?:\.0+)?)";
    let zone = "(?:Z|[+-](?:(?:0[0-9]|1[0-3]):[0-5][0-9]|14:00))";
    let decimal = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)";
    let float = format!("{decimal}(?:[eE][+-]?[0-9]+)?|[+-]?INF|NaN");
    let clock = r"T(?:[0-9]+H)?(?:[0-9]+M)?(?:[0-9]+(?:\.[0-9]+)?S)?";
    let forms = [
        ("boolean", "true or false", "true|false|1|0".to_owned()),
        ("integer", "a whole number", "[+-]?[0-9]+".to_owned()),
        ("decimal", "a number", decimal.to_owned()),
        ("float", "a number", float.clone()),
        ("double", "a number", float),
        ("date", "a date, such as 2035-06-01", format!("{date}{zone}?")),
        ("time", "a time, such as 14:30:00", format!("{time}{zone}?")),
        ("dateTime", "a date and time, such as 2035-06-01T14:30:00Z", format!("{date}T{time}{zone}?")),
        ("dateTimeStamp", "a date, time and zone, such as 2035-06-01T14:30:00Z", format!("{date}T{time}{zone}")),
        ("gYear", "a year, such as 2035", format!("{year}{zone}?")),
        ("gYearMonth", "a month, such as 2035-06", format!("{year}-{month}{zone}?")),
        ("duration", "a duration, such as P1DT2H", format!("-?P(?:[0-9]+Y)?(?:[0-9]+M)?(?:[0-9]+D)?(?:{clock})?")),
        ("dayTimeDuration", "a duration in days or less, such as P1DT2H", format!("-?P(?:[0-9]+D)?(?:{clock})?")),
        ("yearMonthDuration", "a duration in years and months, such as P1Y6M", "-?P(?:[0-9]+Y)?(?:[0-9]+M)?".to_owned()),
        ("gMonthDay", "a day of the year, such as --06-01", format!("--{month}-{day}{zone}?")),
        ("gMonth", "a month, such as --06", format!("--{month}{zone}?")),
        ("gDay", "a day of the month, such as ---01", format!("---{day}{zone}?")),
        ("language", "a language tag, such as en or pt-BR", "[a-zA-Z]{1,8}(?:-[a-zA-Z0-9]{1,8})*".to_owned()),
        ("hexBinary", "pairs of hexadecimal digits", "(?:[0-9a-fA-F]{2})*".to_owned()),
        ("base64Binary", "base64", "[A-Za-z0-9+/ \r\n]*=? ?=?".to_owned()),
    ];
    let compile = |(name, in_words, pattern)| Form {
        name,
        in_words,
        regex: Regex::new(&format!("^(?:{pattern})$")).ok(),
    };
    forms.into_iter().map(compile).collect()
});

/// The least and greatest value of a kind of whole number.
fn integer_bounds(name: &str) -> Option<(i128, i128)> {
    Some(match name {
        "integer" => (i128::MIN, i128::MAX),
        "nonNegativeInteger" => (0, i128::MAX),
        "positiveInteger" => (1, i128::MAX),
        "nonPositiveInteger" => (i128::MIN, 0),
        "negativeInteger" => (i128::MIN, -1),
        "long" => (i64::MIN.into(), i64::MAX.into()),
        "int" => (i32::MIN.into(), i32::MAX.into()),
        "short" => (i16::MIN.into(), i16::MAX.into()),
        "byte" => (i8::MIN.into(), i8::MAX.into()),
        "unsignedLong" => (0, u64::MAX.into()),
        "unsignedInt" => (0, u32::MAX.into()),
        "unsignedShort" => (0, u16::MAX.into()),
        "unsignedByte" => (0, u8::MAX.into()),
        _ => return None,
    })
}

fn xsd_name(datatype: &str) -> &str {
    datatype.strip_prefix(XSD).unwrap_or_default()
}

fn form_of(name: &str) -> Option<&'static Form> {
    let name = integer_bounds(name).map_or(name, |_| "integer");
    FORMS.iter().find(|form| form.name == name)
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
    let name = xsd_name(datatype);
    matches!(name, "decimal" | "float" | "double") || integer_bounds(name).is_some()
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
    is_right_json && has_form(name, &lexical_form(value))
}

/// Whether nothing is known of its values.
fn is_foreign(datatype: &str) -> bool {
    datatype == ANY_LITERAL || !datatype.starts_with("http://www.w3.org/")
}

fn has_form(name: &str, text: &str) -> bool {
    let Some(regex) = form_of(name).and_then(|form| form.regex.as_ref()) else {
        return true;
    };
    let Some(parts) = regex.captures(text) else {
        return false;
    };
    if let Some((least, most)) = integer_bounds(name) {
        let beyond = if text.starts_with('-') {
            i128::MIN
        } else {
            i128::MAX
        };
        return (least..=most).contains(&text.parse().unwrap_or(beyond));
    }
    let part = |name| parts.name(name)?.as_str().parse::<i64>().ok();
    match (part("month"), part("day")) {
        // The year 0 is a leap year, so a day without a year may be 29 February.
        (Some(month), Some(day)) => day <= month_length(part("year").unwrap_or(0), month),
        _ => !DURATIONS.contains(&name) || !text.ends_with(['P', 'T']),
    }
}

fn month_length(year: i64, month: i64) -> i64 {
    match month {
        2 if year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) => 29,
        2 => 28,
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

pub fn is_language_tag(text: &str) -> bool {
    has_form("language", text)
}

/// What its values are, to follow "This must be".
pub fn in_words(datatype: &str) -> String {
    let name = xsd_name(datatype);
    match (integer_bounds(name), form_of(name)) {
        (Some((i128::MIN, i128::MAX)), _) => "a whole number".to_owned(),
        (Some((least, i128::MAX)), _) => format!("a whole number from {least} up"),
        (Some((i128::MIN, most)), _) => format!("a whole number up to {most}"),
        (Some((least, most)), _) => format!("a whole number from {least} to {most}"),
        (None, Some(form)) => form.in_words.to_owned(),
        (None, None) if is_foreign(datatype) => "text, a number, true or false".to_owned(),
        (None, None) => "text".to_owned(),
    }
}
