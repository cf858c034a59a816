//! The constraints on a field's values, and the checks that follow from them.

use std::cmp::Ordering;

use regex::bytes::RegexBuilder;
use serde_json::Value as Json;

use super::{Choice, Kind};
use crate::base::{calendar::Moment, json::json_text};

/// Matching takes time in proportion to the compiled pattern's size times the text's length. A pattern
/// over either budget is not checked, so that none can stall a form.
const PATTERN_BYTES: usize = 1 << 20;
const PATTERN_WORK: usize = 1 << 28;

/// One rule that the values of a field must keep. Bounds are numbers, dates or times as the API wrote them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Constraint {
    /// This value or a greater one.
    AtLeast(String),
    /// A greater value than this.
    MoreThan(String),
    /// This value or a lesser one.
    AtMost(String),
    /// A lesser value than this.
    LessThan(String),
    /// A multiple of this away from the lower bound, or from 0 if there is none.
    Step(f64),
    /// At least this many characters.
    MinLength(usize),
    /// At most this many characters.
    MaxLength(usize),
    /// A regular expression that must be found in the value. It carries its own anchors and flags.
    Pattern(String),
    /// At least this many values.
    MinCount(usize),
    /// At most this many values.
    MaxCount(usize),
    /// A format of JSON Schema, such as `email`.
    Format(String),
    /// A multiple of this, whatever the lower bound is.
    MultipleOf(f64),
}

impl Constraint {
    /// Checks one value against `constraints` as a form does. Counts say nothing of one value, and are passed over.
    ///
    /// # Errors
    ///
    /// What the value lacks, in words such as `must be at least 1`.
    pub fn check_all(constraints: &[Constraint], value: &Json) -> Result<(), String> {
        let mut limits = Limits::default();
        for constraint in constraints {
            let bound = |value: &String| {
                Some(Bound {
                    value: value.clone(),
                    inclusive: matches!(constraint, Self::AtLeast(_) | Self::AtMost(_)),
                })
            };
            let mut one = Limits::default();
            match constraint {
                Self::AtLeast(value) | Self::MoreThan(value) => one.min = bound(value),
                Self::AtMost(value) | Self::LessThan(value) => one.max = bound(value),
                Self::Step(step) => one.step = Some(*step),
                Self::MultipleOf(factor) => one.factors.push(*factor),
                Self::MinLength(length) => one.min_length = Some(*length),
                Self::MaxLength(length) => one.max_length = Some(*length),
                Self::Format(name) => one.format = Format::named(name),
                Self::Pattern(regex) => one.patterns.push(Pattern {
                    written: regex.clone(),
                    regex: regex.clone(),
                }),
                Self::MinCount(_) | Self::MaxCount(_) => {}
            }
            limits.tighten(one);
        }
        limits.check(value)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Bound {
    pub value: String,
    pub inclusive: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    pub written: String,
    /// The same with the anchors and flags that its vocabulary implies.
    pub regex: String,
}

/// A format of JSON Schema. Each pattern catches slips only, and leaves the fine points to the server.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Format {
    name: &'static str,
    in_words: &'static str,
    regex: &'static str,
}

impl Format {
    pub(crate) fn named(name: &str) -> Option<Format> {
        const KNOWN: [Format; 4] = [
            Format {
                name: "email",
                in_words: "an email address",
                regex: r"^.+@[^@\s]+$",
            },
            Format {
                name: "uuid",
                in_words: "a UUID",
                regex: "^[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}$",
            },
            Format {
                name: "uri",
                in_words: "a URL with its scheme",
                regex: r"^[A-Za-z][A-Za-z0-9+.-]*:\S*$",
            },
            Format {
                name: "ipv4",
                in_words: "an IPv4 address",
                regex: r"^[0-9]{1,3}(\.[0-9]{1,3}){3}$",
            },
        ];
        KNOWN.into_iter().find(|format| format.name == name)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Limits {
    pub min: Option<Bound>,
    pub max: Option<Bound>,
    pub step: Option<f64>,
    /// A number must be a multiple of each.
    pub factors: Vec<f64>,
    pub min_length: Option<usize>,
    pub max_length: Option<usize>,
    pub patterns: Vec<Pattern>,
    pub format: Option<Format>,
    pub min_count: Option<usize>,
    pub max_count: Option<usize>,
    /// If it is required, its key with null or an empty list is enough.
    pub takes_empty: bool,
    /// The types that a value may have, if there are several. It must fit one.
    pub alternatives: Vec<Alternative>,
}

/// One member of a union of types.
#[derive(Clone, Debug)]
pub(crate) struct Alternative {
    pub kind: Kind,
    pub choices: Vec<Choice>,
    pub limits: Limits,
}

impl Alternative {
    /// "integer (1 to 5)", or its choices.
    pub(crate) fn in_words(&self) -> String {
        let choices: Vec<String> = self.choices.iter().map(Choice::text).collect();
        let limits = self.limits.in_words();
        if !choices.is_empty() {
            choices.join(" or ")
        } else if limits.is_empty() {
            self.kind.to_string()
        } else {
            format!("{} ({})", self.kind, limits.join(", "))
        }
    }
}

fn is_whole(quotient: f64) -> bool {
    (quotient - quotient.round()).abs() <= 1e-6
}

fn compare(a: &str, b: &str) -> Ordering {
    if let (Ok(a), Ok(b)) = (a.parse::<i128>(), b.parse::<i128>()) {
        return a.cmp(&b);
    } else if let (Some(a), Some(b)) = (Moment::parse(a), Moment::parse(b)) {
        return a.compare(&b);
    }
    match (a.parse::<f64>(), b.parse::<f64>()) {
        (Ok(a), Ok(b)) => a.partial_cmp(&b).unwrap_or(Ordering::Equal),
        // What else ISO 8601 writes sorts as text, as far as both go: a month bounds all of its days.
        _ => a
            .bytes()
            .zip(b.bytes())
            .map(|(a, b)| a.cmp(&b))
            .find(|order| order.is_ne())
            .unwrap_or(Ordering::Equal),
    }
}

/// `None` for a pattern that is too costly or needs backtracking, which is left to the server.
fn matches(pattern: &str, text: &str) -> Option<bool> {
    let budget = PATTERN_BYTES.min(PATTERN_WORK / text.len().max(1));
    let compile = |unicode| {
        RegexBuilder::new(pattern)
            .unicode(unicode)
            .size_limit(budget)
            .build()
            .ok()
    };
    // Unicode classes are large: `\w{3,30}` alone is over the budget, and ASCII text does not need them.
    let regex = compile(!text.is_ascii()).or_else(|| text.is_ascii().then(|| compile(true))?)?;
    Some(regex.is_match(text.as_bytes()))
}

/// Of two bounds, the one that is further to the `inner` side.
fn tighter(known: Option<Bound>, other: Option<Bound>, inner: Ordering) -> Option<Bound> {
    match (known, other) {
        (Some(known), Some(other)) => {
            let side = compare(&other.value, &known.value);
            Some(if side == inner || (side.is_eq() && !other.inclusive) {
                other
            } else {
                known
            })
        }
        (known, other) => known.or(other),
    }
}

impl Limits {
    /// Adds the limits of `other`, so that a value must keep both.
    pub(crate) fn tighten(&mut self, other: Limits) {
        /// Each pattern has a budget of its own, so their number needs one too.
        const MAX_PATTERNS: usize = 8;
        let least = |a: Option<usize>, b: Option<usize>| a.into_iter().chain(b).min();
        self.min = tighter(self.min.take(), other.min, Ordering::Greater);
        self.max = tighter(self.max.take(), other.max, Ordering::Less);
        self.step = self.step.or(other.step);
        for factor in other.factors {
            if !self.factors.contains(&factor) {
                self.factors.push(factor);
            }
        }
        self.format = self.format.or(other.format);
        self.min_length = self.min_length.max(other.min_length);
        self.max_length = least(self.max_length, other.max_length);
        self.min_count = self.min_count.max(other.min_count);
        self.max_count = least(self.max_count, other.max_count);
        for pattern in other.patterns {
            if self.patterns.len() < MAX_PATTERNS
                && !self
                    .patterns
                    .iter()
                    .any(|known| known.regex == pattern.regex)
            {
                self.patterns.push(pattern);
            }
        }
    }

    /// The numbers that bound or space the values, which show that the values are numbers.
    pub(crate) fn numbers(&self) -> Vec<f64> {
        [&self.min, &self.max]
            .into_iter()
            .flatten()
            .filter_map(|bound| bound.value.parse().ok())
            .chain(self.step)
            .chain(self.factors.iter().copied())
            .collect()
    }

    fn lower(&self) -> Option<String> {
        self.min.as_ref().map(|min| {
            format!(
                "{} {}",
                if min.inclusive {
                    "at least"
                } else {
                    "more than"
                },
                min.value
            )
        })
    }

    fn upper(&self) -> Option<String> {
        self.max.as_ref().map(|max| {
            format!(
                "{} {}",
                if max.inclusive {
                    "at most"
                } else {
                    "less than"
                },
                max.value
            )
        })
    }

    pub(crate) fn constraints(&self) -> Vec<Constraint> {
        let bound = |bound: &Option<Bound>,
                     inclusive: fn(String) -> Constraint,
                     exclusive: fn(String) -> Constraint| {
            let bound = bound.clone()?;
            Some(if bound.inclusive {
                inclusive(bound.value)
            } else {
                exclusive(bound.value)
            })
        };
        let all = [
            bound(&self.min, Constraint::AtLeast, Constraint::MoreThan),
            bound(&self.max, Constraint::AtMost, Constraint::LessThan),
            self.step.map(Constraint::Step),
            self.min_length.map(Constraint::MinLength),
            self.max_length.map(Constraint::MaxLength),
            self.format
                .map(|format| Constraint::Format(format.name.to_owned())),
        ];
        let patterns = self
            .patterns
            .iter()
            .map(|pattern| Some(Constraint::Pattern(pattern.regex.clone())));
        let counts = [
            self.min_count.map(Constraint::MinCount),
            self.max_count.map(Constraint::MaxCount),
        ];
        all.into_iter()
            .chain(patterns)
            .chain(counts)
            .flatten()
            .chain(self.factors.iter().copied().map(Constraint::MultipleOf))
            .collect()
    }

    pub(crate) fn alternatives_in_words(&self) -> Option<String> {
        let each: Vec<String> = self
            .alternatives
            .iter()
            .map(Alternative::in_words)
            .collect();
        (!each.is_empty()).then(|| each.join(" or "))
    }

    pub(crate) fn in_words(&self) -> Vec<String> {
        let span = |least: Option<usize>, most: Option<usize>, unit: &str| match (least, most) {
            (Some(least), Some(most)) if least == most => Some(format!("exactly {least} {unit}")),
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
            self.step
                .filter(|step| *step != 1.0)
                .map(|step| format!("in steps of {step}")),
            span(self.min_length, self.max_length, "characters"),
            self.format.map(|format| format.in_words.to_owned()),
        ];
        let patterns = self
            .patterns
            .iter()
            .map(|pattern| Some(format!("matches {}", pattern.written)));
        let count = span(
            self.min_count.filter(|least| *least > 1),
            self.max_count.filter(|most| *most > 1),
            "values",
        );
        let factors = self
            .factors
            .iter()
            .map(|factor| Some(format!("a multiple of {factor}")));
        range
            .into_iter()
            .chain([self.alternatives_in_words()])
            .chain(factors)
            .chain(rest)
            .chain(patterns)
            .chain([count])
            .flatten()
            .collect()
    }

    pub(crate) fn check(&self, value: &Json) -> Result<(), String> {
        let text = json_text(value);
        let breaks = |bound: &Option<Bound>, wrong_side| {
            bound
                .as_ref()
                .is_some_and(|bound| match compare(&text, &bound.value) {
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
            let start = self
                .min
                .as_ref()
                .and_then(|min| min.value.parse().ok())
                .unwrap_or(0.0);
            if number.is_finite() && !is_whole((number - start) / step) {
                return Err(format!("must be in steps of {step} from {start}"));
            }
        }
        if let Ok(number) = text.parse::<f64>()
            && number.is_finite()
            && let Some(factor) = self
                .factors
                .iter()
                .find(|factor| !is_whole(number / **factor))
        {
            return Err(format!("must be a multiple of {factor}"));
        }
        if let Some(format) = self.format
            && matches(format.regex, &text) == Some(false)
        {
            return Err(format!("must be {}", format.in_words));
        }
        let length = text.chars().count();
        if let Some(least) = self.min_length.filter(|least| length < *least) {
            return Err(format!(
                "must have at least {least} characters, not {length}"
            ));
        } else if let Some(most) = self.max_length.filter(|most| length > *most) {
            return Err(format!("must have at most {most} characters, not {length}"));
        }
        if let Some(broken) = self
            .patterns
            .iter()
            .find(|pattern| matches(&pattern.regex, &text) == Some(false))
        {
            return Err(format!("must match the pattern {}", broken.written));
        }
        Ok(())
    }

    pub(crate) fn check_count(&self, count: usize) -> Result<(), String> {
        match (self.min_count, self.max_count) {
            (Some(least), _) if count > 0 && count < least => {
                Err(format!("needs at least {least} values"))
            }
            (_, Some(1)) if count > 1 => Err("takes only one value".to_owned()),
            (_, Some(most)) if count > most => Err(format!("takes at most {most} values")),
            _ => Ok(()),
        }
    }
}
