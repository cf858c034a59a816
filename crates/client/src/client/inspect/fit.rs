//! Whether one value suits one range.

use crate::{
    base::{
        calendar::{Day, Moment},
        iri,
    },
    description::{Description, hydra::HydraApi},
    graph::{Literal, Node, Value},
    model::{Kind, LexicalForm},
};

/// How well a value suits a range, the worst first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    Wrong,
    /// It means the right thing in another type, as `"40"` does for a number.
    Loose,
    Right,
}

impl Fit {
    fn of(is_right: bool, is_loose: bool) -> Fit {
        match (is_right, is_loose) {
            (true, _) => Fit::Right,
            (_, true) => Fit::Loose,
            _ => Fit::Wrong,
        }
    }
}

pub(super) fn fit(api: &HydraApi, value: &Value<'_>, range: &Node) -> Fit {
    let Some(name) = range.name() else {
        return Fit::Right;
    };
    match (Kind::of_datatype(name), value) {
        (Some(Kind::Boolean), _) if iri::schema_name(name).is_some() && is_named_truth(value) => {
            Fit::Right
        }
        (Some(kind), Value::Literal(literal)) => fit_of_literal(literal, kind, name),
        (Some(Kind::Json), Value::Node(_)) => Fit::Right,
        (Some(kind), Value::Node(node)) => {
            let is_bare_link = node.properties().len() == 0 && node.name().is_some();
            let takes_urls = matches!(iri::local_name(name), "anyURI" | "URL" | "anyType");
            Fit::of(takes_urls, kind == Kind::Text && is_bare_link)
        }
        (None, Value::Literal(_)) if is_of_resources(api, name) => fit_as_link(value),
        (None, Value::Node(node)) if has_properties(api, name) => {
            let types: Vec<&str> = node.types().collect();
            let is_related =
                |class: &&str| api.is_subclass(&[class], name) || api.is_subclass(&[name], class);
            let is_other_class = |class: &&str| has_properties(api, class) && !is_related(class);
            // A link with the members' class as its range often leads to their collection.
            let is_other = !types.is_empty()
                && types.iter().all(is_other_class)
                && !api.is_subclass(&types, hydra!("Collection"))
                && !api.lookup(name).is_a(sh!("NodeShape"));
            Fit::of(!is_other, false)
        }
        (None, _) => Fit::Right,
    }
}

/// How well a value suits a place where a resource belongs.
pub(super) fn fit_as_link(value: &Value<'_>) -> Fit {
    let Value::Literal(literal) = value else {
        return Fit::Right;
    };
    let is_link = literal.json().as_str().is_some_and(iri::looks_like_link);
    Fit::of(literal.datatype() == Some(Literal::JSON), is_link)
}

/// schema.org has a name for each of its two booleans.
fn is_named_truth(value: &Value<'_>) -> bool {
    matches!(
        value.href().and_then(iri::schema_name),
        Some("True" | "False")
    )
}

/// Whether a class is surely no datatype and no enumeration.
fn is_of_resources(api: &HydraApi, class: &str) -> bool {
    has_properties(api, class) || api.is_subclass(&[class], hydra!("Collection"))
}

pub(super) fn has_properties(api: &HydraApi, class: &str) -> bool {
    api.lookup(class)
        .nodes(hydra!("supportedProperty"))
        .next()
        .is_some()
}

fn fit_of_literal(literal: &Literal, kind: Kind, range: &str) -> Fit {
    let (json, text) = (literal.json(), literal.text());
    let text = text.trim();
    // RDF writes numbers and booleans as text with a datatype.
    let is_typed = literal
        .datatype()
        .and_then(Kind::of_datatype)
        .is_some_and(|own| own != Kind::Text);
    let spelled = |is_right: bool| Fit::of(is_right && (is_typed || !json.is_string()), is_right);
    let form = LexicalForm::of(range);
    let has_form = |text: &str| form.is_none_or(|form| form.accepts(text));
    let number = text.parse::<f64>().ok().filter(|number| number.is_finite());
    match kind {
        // JSON may write a whole number with a point or an exponent.
        Kind::Integer => spelled(
            (form.is_some() && has_form(text))
                || number
                    .is_some_and(|number| number.fract() == 0.0 && has_form(&number.to_string())),
        ),
        Kind::Decimal => {
            spelled(json.is_number() || number.is_some() || (form.is_some() && has_form(text)))
        }
        Kind::Boolean if matches!(text, "0" | "1") => Fit::of(is_typed, true),
        Kind::Boolean => spelled(matches!(text, "true" | "false")),
        Kind::Date | Kind::DateTime | Kind::Time => match fit_of_moment(text, kind) {
            Fit::Right => Fit::of(has_form(text), true),
            misfit => misfit,
        },
        Kind::Text => match iri::local_name(range) {
            "string" | "Text" | "langString" | "anyURI" | "URL" => {
                Fit::of(json.is_string(), literal.datatype() == Some(range))
            }
            // These include years, which JSON may write as numbers.
            _ => Fit::of(has_form(text), false),
        },
        _ => Fit::Right,
    }
}

/// By what `text` means, in any spelling that a lenient client reads.
fn fit_of_moment(text: &str, kind: Kind) -> Fit {
    if Moment::parse(text).is_none() || !is_on_the_clock(text) {
        return Fit::Wrong;
    }
    let day = Day::split(text);
    let has_time = day.is_some_and(|(_, rest)| rest.starts_with(['T', ' ']));
    match kind {
        Kind::Date => Fit::of(day.is_some() && !has_time, day.is_some()),
        Kind::DateTime => Fit::of(has_time, day.is_some()),
        _ => Fit::of(day.is_none(), has_time),
    }
}

/// Whether the first `hh:mm` in `text`, if it has one, is a time of day.
fn is_on_the_clock(text: &str) -> bool {
    text.split_once(':').is_none_or(|(before, after)| {
        let hours = before.get(before.len().saturating_sub(2)..);
        (hours, after.get(..2)) <= (Some("24"), Some("00")) && after.get(..2) < Some("60")
    })
}
