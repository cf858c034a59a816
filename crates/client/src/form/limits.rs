//! The constraints on a field's values, from schema.org, SHACL, OWL and XML Schema.

use std::cmp::Ordering;

use jiff::Timestamp;
use regex::bytes::RegexBuilder;
use serde_json::Value as Json;

use crate::{document::json_text, hydra::About};

/// Matching takes time in proportion to the compiled pattern's size times the text's length. A pattern
/// over either budget is not checked, so that none can stall a form.
const PATTERN_BYTES: usize = 1 << 20;
const PATTERN_WORK: usize = 1 << 28;

#[derive(Clone, Debug)]
struct Bound {
    value: String,
    inclusive: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Limits {
    min: Option<Bound>,
    max: Option<Bound>,
    step: Option<f64>,
    min_length: Option<usize>,
    pub max_length: Option<usize>,
    /// The pattern as written, and as a regular expression.
    pattern: Option<(String, String)>,
    pub min_count: Option<usize>,
    pub max_count: Option<usize>,
}

fn compare(a: &str, b: &str) -> Ordering {
    if let (Ok(a), Ok(b)) = (a.parse::<i128>(), b.parse::<i128>()) {
        return a.cmp(&b);
    } else if let (Ok(a), Ok(b)) = (a.parse::<Timestamp>(), b.parse::<Timestamp>()) {
        return a.cmp(&b);
    }
    match (a.parse::<f64>(), b.parse::<f64>()) {
        (Ok(a), Ok(b)) => a.partial_cmp(&b).unwrap_or(Ordering::Equal),
        // Dates and times in ISO 8601 sort as text, as far as both go: a day bounds all of its times.
        _ => a.bytes().zip(b.bytes()).map(|(a, b)| a.cmp(&b)).find(|order| order.is_ne()).unwrap_or(Ordering::Equal),
    }
}

/// `None` for a pattern that is too costly or needs backtracking, which is left to the server.
fn matches(pattern: &str, text: &str) -> Option<bool> {
    let budget = PATTERN_BYTES.min(PATTERN_WORK / text.len().max(1));
    let compile = |unicode| RegexBuilder::new(pattern).unicode(unicode).size_limit(budget).build().ok();
    // Unicode classes are large: `\w{3,30}` alone is over the budget, and ASCII text does not need them.
    let regex = compile(!text.is_ascii()).or_else(|| text.is_ascii().then(|| compile(true))?)?;
    Some(regex.is_match(text.as_bytes()))
}

impl Limits {
    pub(super) fn read(facts: &About, datatype: Option<&str>) -> Limits {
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
        let whole = facts.text(schema!("valuePattern")).map(|pattern| (format!("^(?s:{pattern})$"), pattern));
        let flags: String =
            facts.text(sh!("flags")).unwrap_or_default().chars().filter(|flag| "imsx".contains(*flag)).collect();
        let part = facts.text(sh!("pattern")).map(|pattern| (format!("(?{flags}:{pattern})"), pattern));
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
            pattern: whole.or(part).map(|(regex, written)| (written, regex)),
            min_count: number(&[sh!("minCount"), owl!("minCardinality"), owl!("cardinality")]),
            max_count: number(&[sh!("maxCount"), owl!("maxCardinality"), owl!("cardinality")])
                .or(facts.is_a(owl!("FunctionalProperty")).then_some(1)),
        }
    }

    /// The numbers that bound or space the values, which show that the values are numbers.
    pub(super) fn numbers(&self) -> Vec<f64> {
        [&self.min, &self.max]
            .into_iter()
            .flatten()
            .filter_map(|bound| bound.value.parse().ok())
            .chain(self.step)
            .collect()
    }

    fn lower(&self) -> Option<String> {
        self.min.as_ref().map(|min| format!("{} {}", if min.inclusive { "at least" } else { "more than" }, min.value))
    }

    fn upper(&self) -> Option<String> {
        self.max.as_ref().map(|max| format!("{} {}", if max.inclusive { "at most" } else { "less than" }, max.value))
    }

    pub(super) fn in_words(&self) -> Vec<String> {
        let span = |least: Option<usize>, most: Option<usize>, unit: &str| match (least, most) {
            (Some(least), Some(most)) => Some(format!("{least} to {most} {unit}")),
            (Some(least), None) => Some(format!("at least {least} {unit}")),
            (None, Some(most)) => Some(format!("at most {most} {unit}")),
            (None, None) => None,
        };
        let range = match (&self.min, &self.max) {
            (Some(min), Some(max)) if min.inclusive && max.inclusive => {
                [Some(format!("{} to {}", min.value, max.value)), None]
            }
            _ => [self.lower(), self.upper()],
        };
        let rest = [
            self.step.filter(|step| *step != 1.0).map(|step| format!("in steps of {step}")),
            span(self.min_length, self.max_length, "characters"),
            self.pattern.as_ref().map(|(written, _)| format!("matches {written}")),
            span(self.min_count.filter(|least| *least > 1), self.max_count.filter(|most| *most > 1), "values"),
        ];
        range.into_iter().chain(rest).flatten().collect()
    }

    pub(super) fn check(&self, value: &Json) -> Result<(), String> {
        let text = json_text(value);
        let breaks = |bound: &Option<Bound>, wrong_side| {
            bound.as_ref().is_some_and(|bound| match compare(&text, &bound.value) {
                Ordering::Equal => !bound.inclusive,
                side => side == wrong_side,
            })
        };
        if breaks(&self.min, Ordering::Less) {
            return Err(format!("must be {}", self.lower().unwrap_or_default()));
        } else if breaks(&self.max, Ordering::Greater) {
            return Err(format!("must be {}", self.upper().unwrap_or_default()));
        }
        if let (Some(step), Ok(number)) = (self.step, text.parse::<f64>()) {
            let start = self.min.as_ref().and_then(|min| min.value.parse().ok()).unwrap_or(0.0);
            let steps = (number - start) / step;
            if (steps - steps.round()).abs() > 1e-6 {
                return Err(format!("must be in steps of {step} from {start}"));
            }
        }
        let length = text.chars().count();
        if let Some(least) = self.min_length.filter(|least| length < *least) {
            return Err(format!("must have at least {least} characters, not {length}"));
        } else if let Some(most) = self.max_length.filter(|most| length > *most) {
            return Err(format!("must have at most {most} characters, not {length}"));
        }
        if let Some((written, regex)) = &self.pattern
            && matches(regex, &text) == Some(false)
        {
            return Err(format!("must match the pattern {written}"));
        }
        Ok(())
    }

    pub(super) fn check_count(&self, count: usize) -> Result<(), String> {
        match (self.min_count, self.max_count) {
            (Some(least), _) if count > 0 && count < least => Err(format!("needs at least {least} values")),
            (_, Some(1)) if count > 1 => Err("takes only one value".to_owned()),
            (_, Some(most)) if count > most => Err(format!("takes at most {most} values")),
            _ => Ok(()),
        }
    }
}
