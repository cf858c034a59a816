//! Gives a value that the user typed its datatype.

use serde_json::Value as Json;

use super::dataset::{Annotation, Lexical};
use crate::{graph::Literal, model::Kind};

/// `model` is the value that it replaces, or one like its neighbours.
///
/// The datatype is the first that the text is valid for, of the model's, the field's and that of its JSON type.
pub(super) fn new_lexical(literal: &Literal, model: Option<&Lexical>) -> Lexical {
    let text = literal.text();
    match (literal.language(), literal.datatype()) {
        (_, Some(Literal::JSON | rdf!("JSON"))) => {
            return Lexical::typed(literal.value.to_string(), rdf!("JSON"));
        }
        (Some(language), _) => return Lexical::tagged(text, language),
        (None, Some(datatype)) if literal.explicit => return Lexical::typed(text, datatype),
        _ => {}
    }
    let of_model = model.and_then(|model| match &model.annotation {
        Annotation::Datatype(datatype) => Some(&**datatype),
        // A server that writes its numbers as text gets text back.
        Annotation::None if literal.value.is_string() || is_scalar(&model.text) => {
            Some(xsd!("string"))
        }
        Annotation::None | Annotation::Language(_) => None,
    });
    let wanted = [of_model, literal.datatype()];
    let is_moment = |datatype: &&str| {
        matches!(
            Kind::of_datatype(datatype),
            Some(Kind::Date | Kind::DateTime)
        )
    };
    let evident: &[&str] = match &literal.value {
        Json::Bool(_) => &[xsd!("boolean")],
        Json::Number(_) => &[xsd!("integer"), xsd!("decimal"), xsd!("double")],
        _ if wanted.iter().flatten().any(is_moment) => &[xsd!("date"), xsd!("dateTime")],
        Json::Array(_) | Json::Object(_) => &[rdf!("JSON")],
        Json::String(_) | Json::Null => &[],
    };
    let mut candidates = wanted.into_iter().flatten().chain(evident.iter().copied());
    match candidates.find(|datatype| is_valid(&text, datatype)) {
        Some(datatype) => Lexical::typed(text, datatype),
        None => Lexical::plain(text),
    }
}

fn is_scalar(text: &str) -> bool {
    number_type(text).is_some() || matches!(text, "true" | "false")
}

/// Whether `text` has the outline of a value of `datatype`. Any text does for a type that is not known.
fn is_valid(text: &str, datatype: &str) -> bool {
    let starts_with_day = || {
        let day = text.get(..10).unwrap_or_default();
        day.parse::<jiff::civil::Date>().is_ok()
    };
    match (Kind::of_datatype(datatype), number_type(text)) {
        (Some(Kind::Integer), number) => number == Some(xsd!("integer")),
        (Some(Kind::Decimal), Some(xsd!("double"))) => datatype != xsd!("decimal"),
        (Some(Kind::Decimal), number) => number.is_some(),
        (Some(Kind::Boolean), _) => matches!(text, "true" | "false" | "1" | "0"),
        (Some(Kind::Date), _) => starts_with_day() && !text.contains('T'),
        (Some(Kind::DateTime), _) => starts_with_day() && text.contains('T'),
        _ => true,
    }
}

/// The datatype that Turtle gives this text when it stands without quotes, if that is a number's.
pub(super) fn number_type(text: &str) -> Option<&'static str> {
    fn unsigned(text: &str) -> &str {
        text.strip_prefix(['+', '-']).unwrap_or(text)
    }
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let is_fraction = |text: &str| {
        text.split_once('.')
            .is_some_and(|(whole, part)| (whole.is_empty() || is_digits(whole)) && is_digits(part))
    };
    match unsigned(text).split_once(['e', 'E']) {
        Some((digits, power)) => ((is_digits(digits) || is_fraction(digits))
            && is_digits(unsigned(power)))
        .then_some(xsd!("double")),
        None if is_digits(unsigned(text)) => Some(xsd!("integer")),
        None => is_fraction(unsigned(text)).then_some(xsd!("decimal")),
    }
}
