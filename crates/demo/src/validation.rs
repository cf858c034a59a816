//! Checks submitted data against a class, and brings it into the form that is stored.

use hydra_tui_http::Violation;
use jiff::{Timestamp, civil};
use regex::Regex;
use serde_json::{Value, json};

use crate::library::{Library, Record};
use crate::vocabulary::classes::Class;
use crate::vocabulary::{Access, Field, Kind};

/// The writable fields of `class` in `input`, or all that is wrong with them. Other keys are
/// ignored, so that a resource can be sent back just as it was received.
pub fn validate(
    class: &Class,
    input: &Record,
    library: &Library,
) -> Result<Record, Vec<Violation>> {
    let mut validator = Validator {
        library,
        violations: Vec::new(),
    };
    let record = validator.object(class, input, "");
    if validator.violations.is_empty() {
        Ok(record)
    } else {
        Err(validator.violations)
    }
}

struct Validator<'a> {
    library: &'a Library,
    violations: Vec<Violation>,
}

impl Validator<'_> {
    fn object(&mut self, class: &Class, input: &Record, prefix: &str) -> Record {
        class
            .fields
            .iter()
            .filter(|field| field.access != Access::ReadOnly)
            .filter_map(|field| {
                let path = format!("{prefix}{}", field.key);
                let value = self.field(field, input.get(field.key), &path)?;
                Some((field.key.to_owned(), value))
            })
            .collect()
    }

    fn field(&mut self, field: &Field, input: Option<&Value>, path: &str) -> Option<Value> {
        let Some(input) = input.filter(|value| !is_blank(value)) else {
            if field.access == Access::Required && field.default.is_none() {
                self.violations
                    .push(Violation::new(path, "This is required."));
            }
            return field.default.map(|default| default());
        };
        if !field.multiple {
            return self.value(field.kind, input, path);
        }
        let items = input
            .as_array()
            .map_or(std::slice::from_ref(input), Vec::as_slice);
        let checked = items
            .iter()
            .enumerate()
            .filter_map(|(index, item)| self.value(field.kind, item, &format!("{path}[{index}]")));
        Some(checked.collect())
    }

    fn value(&mut self, kind: Kind, input: &Value, path: &str) -> Option<Value> {
        let checked = match (kind, input) {
            (Kind::Object(class), Value::Object(nested)) => Some(Value::Object(self.object(
                class,
                nested,
                &format!("{path}."),
            ))),
            (Kind::LanguageText, _) => language_text(input),
            _ => self.scalar(
                kind,
                input.get("@value").or(input.get("@id")).unwrap_or(input),
            ),
        };
        if checked.is_none() {
            self.violations
                .push(Violation::new(path, expectation(kind)));
        }
        checked
    }

    fn scalar(&self, kind: Kind, input: &Value) -> Option<Value> {
        let text = input.as_str();
        let length = text.map(|text| text.chars().count());
        let valid = match kind {
            Kind::Text { min, max } => (min..=max).contains(&length?),
            Kind::Password { min } => length? >= min,
            Kind::Pattern(pattern) => Regex::new(pattern).ok()?.is_match(text?),
            Kind::Integer { min, max } => (min..=max).contains(&input.as_i64()?),
            Kind::Decimal { min, max } => (min..=max).contains(&input.as_f64()?),
            Kind::Boolean => input.is_boolean(),
            Kind::Date => text?.parse::<civil::Date>().ok()?.to_string() == text?,
            Kind::DateTime => is_date_time(text?),
            Kind::Choice(choices) => choices.contains(&text?),
            // A file's bytes travel apart from the record, in which its media type stands for it.
            Kind::File => text?.starts_with("image/"),
            Kind::Time => return Some(json!(text?.parse::<civil::Time>().ok()?.to_string())),
            Kind::Enumeration(enumeration) => return enumeration.find(text?).map(Value::from),
            Kind::Reference(collection) => {
                let iri = collection.iri(collection.id_in(text?)?);
                return self.library.name_of(&iri).map(|_| json!(iri));
            }
            Kind::LanguageText | Kind::Object(_) | Kind::Link(_) => false,
        };
        valid.then(|| input.clone())
    }
}

fn is_blank(value: &Value) -> bool {
    match value {
        Value::Null => true,
        Value::String(text) => text.trim().is_empty(),
        Value::Array(items) => items.is_empty(),
        _ => false,
    }
}

fn is_date_time(text: &str) -> bool {
    text.contains('T')
        && (text.parse::<Timestamp>().is_ok() || text.parse::<civil::DateTime>().is_ok())
}

fn language_text(input: &Value) -> Option<Value> {
    let text = input.get("@value").unwrap_or(input).as_str()?;
    let Some(language) = input.get("@language") else {
        return Some(json!(text));
    };
    let is_subtag = |part: &str| {
        (1..=8).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_alphanumeric())
    };
    let well_formed = language.as_str()?.split('-').all(is_subtag);
    well_formed.then(|| json!({ "@value": text, "@language": language }))
}

/// What to tell someone whose value was refused.
fn expectation(kind: Kind) -> String {
    let expected = match kind {
        Kind::Text { min: 0, max } => format!("text of at most {max} characters"),
        Kind::Text { min, max } => format!("text of {min} to {max} characters"),
        Kind::Password { min } => format!("at least {min} characters long"),
        Kind::Pattern(pattern) => format!("text that matches {pattern}"),
        Kind::LanguageText => "text, with a language tag such as en or pt-BR".into(),
        Kind::Integer { min, max } => format!("a whole number from {min} to {max}"),
        Kind::Decimal { min, max } => format!("a number from {min} to {max}"),
        Kind::Boolean => "true or false".into(),
        Kind::Date => "a date, such as 2035-06-01".into(),
        Kind::DateTime => "a date and time, such as 2035-06-01T14:30:00Z".into(),
        Kind::Time => "a time, such as 14:30:00".into(),
        Kind::Choice(choices) => format!("one of {}", choices.join(", ")),
        Kind::Enumeration(enumeration) => format!("the IRI of a {}", enumeration.name),
        Kind::Reference(collection) => format!("a link to one of {}", collection.path),
        Kind::Object(class) => format!("a {} object", class.name),
        Kind::File => "an image file".into(),
        Kind::Link(_) => "left to the server".into(),
    };
    format!("This must be {expected}.")
}
