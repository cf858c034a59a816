//! Reads constraints from schema.org, SHACL, OWL and XML Schema.

use super::MergedDescription;
use crate::{
    graph::Node,
    model::{Bound, Limits, Pattern},
};

/// A value must conform to every shape and restriction on its property, so the tightest of them counts.
/// Of schema.org's specifications only the nearest does.
pub(super) fn read_limits(facts: &MergedDescription, datatype: Option<&str>) -> Limits {
    let bound = |term| {
        facts.text(term).map(|value| Bound {
            value,
            inclusive: true,
        })
    };
    // schema.org's pattern covers the whole value, as in HTML.
    let pattern = facts.text(schema!("valuePattern")).map(|pattern| Pattern {
        regex: format!("^(?s:{pattern})$"),
        written: pattern,
    });
    let mut limits = Limits {
        min: bound(schema!("minValue")),
        max: bound(schema!("maxValue")),
        step: facts
            .number(schema!("stepValue"))
            .filter(|step| *step > 0.0),
        min_length: facts.number(schema!("valueMinLength")),
        max_length: facts.number(schema!("valueMaxLength")),
        format: None,
        patterns: pattern.into_iter().collect(),
        min_count: None,
        max_count: facts.is_a(owl!("FunctionalProperty")).then_some(1),
        ..Limits::default()
    };
    for node in &facts.0 {
        limits.tighten(of_shape(node));
        limits.tighten(of_exclusive_bounds(node));
        limits.tighten(of_restriction(node));
    }
    limits.tighten(of_datatype(datatype.unwrap_or_default()));
    limits
}

fn of_shape(shape: &Node) -> Limits {
    let bound = |term| {
        shape.text(term).map(|value| Bound {
            value,
            inclusive: true,
        })
    };
    Limits {
        min: bound(sh!("minInclusive")),
        max: bound(sh!("maxInclusive")),
        step: None,
        min_length: shape.number(sh!("minLength")),
        max_length: shape.number(sh!("maxLength")),
        format: None,
        patterns: pattern_of(shape).into_iter().collect(),
        min_count: shape.number(sh!("minCount")),
        max_count: shape.number(sh!("maxCount")),
        ..Limits::default()
    }
}

fn of_exclusive_bounds(shape: &Node) -> Limits {
    let bound = |term| {
        shape.text(term).map(|value| Bound {
            value,
            inclusive: false,
        })
    };
    Limits {
        min: bound(sh!("minExclusive")),
        max: bound(sh!("maxExclusive")),
        ..Limits::default()
    }
}

/// SHACL's pattern may match any part of the value. Its flags are XPath's, where `q` makes it plain text.
fn pattern_of(shape: &Node) -> Option<Pattern> {
    let written = shape.text(sh!("pattern"))?;
    let mut flags = shape.text(sh!("flags")).unwrap_or_default();
    let (pattern, known_flags) = if flags.contains('q') {
        (regex::escape(&written), "i")
    } else {
        (written.clone(), "imsx")
    };
    flags.retain(|flag| known_flags.contains(flag));
    Some(Pattern {
        regex: format!("(?{flags}:{pattern})"),
        written,
    })
}

fn of_restriction(restriction: &Node) -> Limits {
    let exactly = restriction.number(owl!("cardinality"));
    Limits {
        min_count: restriction.number(owl!("minCardinality")).or(exactly),
        max_count: restriction.number(owl!("maxCardinality")).or(exactly),
        ..Limits::default()
    }
}

fn of_datatype(datatype: &str) -> Limits {
    let implied = |value: &str| {
        Some(Bound {
            value: value.to_owned(),
            inclusive: true,
        })
    };
    let (min, max) = match datatype.strip_prefix(xsd!("")).unwrap_or_default() {
        "positiveInteger" => (implied("1"), None),
        "nonPositiveInteger" => (None, implied("0")),
        "negativeInteger" => (None, implied("-1")),
        name if name == "nonNegativeInteger" || name.starts_with("unsigned") => {
            (implied("0"), None)
        }
        _ => (None, None),
    };
    Limits {
        min,
        max,
        ..Limits::default()
    }
}
