//! Reads constraints from schema.org, SHACL, OWL and XML Schema.

use super::MergedDescription;
use crate::model::{Bound, Limits, Pattern};

pub(super) fn read_limits(facts: &MergedDescription, datatype: Option<&str>) -> Limits {
    let bound = |term, inclusive| facts.text(term).map(|value| Bound { value, inclusive });
    let implied = |value: &str| Some(Bound { value: value.to_owned(), inclusive: true });
    let (floor, ceiling) = match datatype.and_then(|datatype| datatype.strip_prefix(xsd!(""))).unwrap_or_default() {
        "positiveInteger" => (implied("1"), None),
        "nonPositiveInteger" => (None, implied("0")),
        "negativeInteger" => (None, implied("-1")),
        name if name == "nonNegativeInteger" || name.starts_with("unsigned") => (implied("0"), None),
        _ => (None, None),
    };
    // schema.org's pattern covers the whole value, as in HTML; SHACL's may match any part.
    let whole = facts
        .text(schema!("valuePattern"))
        .map(|pattern| Pattern { regex: format!("^(?s:{pattern})$"), written: pattern });
    let flags: String =
        facts.text(sh!("flags")).unwrap_or_default().chars().filter(|flag| "imsx".contains(*flag)).collect();
    let part =
        facts.text(sh!("pattern")).map(|pattern| Pattern { regex: format!("(?{flags}:{pattern})"), written: pattern });
    let number = |terms: &[&'static str]| terms.iter().find_map(|term| facts.number(term));
    Limits {
        min: bound(schema!("minValue"), true)
            .or_else(|| bound(sh!("minInclusive"), true))
            .or_else(|| bound(sh!("minExclusive"), false))
            .or(floor),
        max: bound(schema!("maxValue"), true)
            .or_else(|| bound(sh!("maxInclusive"), true))
            .or_else(|| bound(sh!("maxExclusive"), false))
            .or(ceiling),
        step: facts.number(schema!("stepValue")).filter(|step| *step > 0.0),
        min_length: number(&[schema!("valueMinLength"), sh!("minLength")]),
        max_length: number(&[schema!("valueMaxLength"), sh!("maxLength")]),
        pattern: whole.or(part),
        min_count: number(&[sh!("minCount"), owl!("minCardinality"), owl!("cardinality")]),
        max_count: number(&[sh!("maxCount"), owl!("maxCardinality"), owl!("cardinality")])
            .or(facts.is_a(owl!("FunctionalProperty")).then_some(1)),
    }
}
