//! Counts, bounds, patterns and choices, from Hydra, SHACL, OWL and schema.org.
//!
//! A value must keep every rule that any class or shape has for it.

use hydra_ld_client::Constraint;
use regex::Regex;
use serde_json::Value as Json;

use super::graph::{Resource, Term};
use super::shapes::{ALTERNATIVES, alternatives, describes_objects};
use crate::datatype;
use crate::model::{Choice, Pattern, Rules};
use crate::record::{Item, Literal};

/// The constraints that are not checked.
const UNCHECKED: &[&str] = &[
    "sh:not",
    "sh:sparql",
    "sh:hasValue",
    "sh:equals",
    "sh:disjoint",
    "sh:lessThan",
    "sh:lessThanOrEquals",
    "sh:languageIn",
    "sh:uniqueLang",
    "sh:qualifiedValueShape",
    "owl:hasValue",
    "owl:hasKey",
    "xsd:totalDigits",
    "xsd:fractionDigits",
];

/// What an alternative may say of a value, and be kept to.
const CHECKED_IN_ALTERNATIVES: &[&str] = &[
    "sh:datatype",
    "sh:class",
    "sh:nodeKind",
    "sh:or",
    "sh:xone",
    "sh:name",
    "sh:description",
    "sh:message",
];

/// The rules of a class or a node shape that are not checked.
pub fn unchecked_on_node(node: Resource<'_>) -> impl Iterator<Item = &str> {
    let rules = node.predicates();
    rules.filter(|rule| UNCHECKED.contains(rule) || ALTERNATIVES.contains(rule))
}

fn unchecked_on_property<'g>(fact: Resource<'g>, ranges: &[Resource<'g>]) -> Vec<&'g str> {
    let says_more = |shape: &Resource<'g>| {
        let names_class = |node: &Resource<'g>| node.has("sh:targetClass");
        shape.predicates().any(|rule| match rule {
            "sh:node" => !shape.objects(&[rule]).iter().all(names_class),
            _ => rule.starts_with("sh:") && !CHECKED_IN_ALTERNATIVES.contains(&rule),
        })
    };
    let is_choice_loose = describes_objects(fact) || alternatives(fact).iter().any(says_more);
    let is_narrower = |some: &Resource<'g>| some.name() != "owl:Thing" && ranges != [*some];
    let mut rules: Vec<&str> = fact
        .predicates()
        .filter(|rule| match *rule {
            "owl:someValuesFrom" => fact.objects(&[rule]).iter().any(is_narrower),
            _ => UNCHECKED.contains(rule) || (is_choice_loose && ALTERNATIVES.contains(rule)),
        })
        .collect();
    if fact.is_a(&["owl:InverseFunctionalProperty"]) {
        rules.push("owl:InverseFunctionalProperty");
    }
    rules
}

/// A shape that only warns refuses nothing.
pub fn is_binding(entry: Resource<'_>) -> bool {
    let severity = entry.object("sh:severity").map(Resource::name);
    entry.flag(&["sh:deactivated"]) != Some(true)
        && !matches!(severity, Some("sh:Warning" | "sh:Info"))
}

pub fn is_writable(fact: Resource<'_>) -> Option<bool> {
    let is_read_only = || fact.flag(&["hydra:readonly", "schema:readonlyValue", "dash:readOnly"]);
    fact.flag(&["hydra:writable", "hydra:writeable"])
        .or_else(|| Some(!is_read_only()?))
}

pub fn is_readable(fact: Resource<'_>) -> Option<bool> {
    fact.flag(&["hydra:readable"])
        .or_else(|| Some(!fact.flag(&["hydra:writeonly"])?))
}

/// `ranges` are those of the property, and `unchecked` gets the rules that cannot be kept.
pub fn read<'g>(
    facts: &[Resource<'g>],
    ranges: &[Resource<'g>],
    unchecked: &mut Vec<String>,
) -> Rules {
    let mut rules = Rules::default();
    for &fact in facts {
        add_counts(&mut rules, fact, ranges);
        for limit in limits(fact) {
            if !rules.limits.contains(&limit) {
                rules.limits.push(limit);
            }
        }
        for (source, flags) in patterns(fact) {
            if rules.patterns.iter().any(|known| known.source == source) {
                continue;
            }
            match compile(&source, &flags) {
                Ok(regex) => rules.patterns.push(Pattern {
                    source,
                    flags,
                    regex,
                }),
                Err(_) => unchecked.push(format!("the pattern {source}")),
            }
        }
        narrow(&mut rules, &fact.listed_terms(&["sh:in", "owl:oneOf"]));
        let left = unchecked_on_property(fact, ranges).into_iter();
        unchecked.extend(left.map(str::to_owned));
    }
    let is_said_to_be = facts
        .iter()
        .any(|fact| fact.flag(&["schema:multipleValues"]) == Some(true));
    rules.is_list = match rules.max_count {
        Some(most) => most > 1,
        None => is_said_to_be || rules.min_count > 1,
    };
    rules
}

fn add_counts<'g>(rules: &mut Rules, fact: Resource<'g>, ranges: &[Resource<'g>]) {
    let is_required = fact.flag(&["hydra:required", "schema:valueRequired"]) == Some(true)
        || fact.has("owl:someValuesFrom");
    let least = fact.count(&[
        "sh:minCount",
        "owl:minCardinality",
        "owl:cardinality",
        "owl:minQualifiedCardinality",
        "owl:qualifiedCardinality",
    ]);
    rules.min_count = rules
        .min_count
        .max(least.unwrap_or(0))
        .max(is_required.into());

    let is_single = fact.is_a(&["owl:FunctionalProperty"])
        || fact.flag(&["schema:multipleValues"]) == Some(false);
    let mut maxima = vec![
        rules.max_count,
        is_single.then_some(1),
        fact.count(&["sh:maxCount", "owl:maxCardinality", "owl:cardinality"]),
    ];
    // A qualified maximum counts only some of the values, unless all are of that kind.
    if fact.objects(&["owl:onClass", "owl:onDataRange"]) == ranges {
        maxima.push(fact.count(&["owl:maxQualifiedCardinality", "owl:qualifiedCardinality"]));
    }
    rules.max_count = maxima.into_iter().flatten().min();
}

fn limits(fact: Resource<'_>) -> Vec<Constraint> {
    let mut limits = Vec::new();
    let mut read = |predicates: &[&str], limit: &dyn Fn(String) -> Option<Constraint>| {
        let literals = predicates
            .iter()
            .flat_map(|predicate| fact.literals(predicate));
        limits.extend(literals.filter_map(|literal| limit(literal.text().into_owned())));
    };
    read(
        &["sh:minInclusive", "xsd:minInclusive", "schema:minValue"],
        &|bound| Some(Constraint::AtLeast(bound)),
    );
    read(
        &["sh:maxInclusive", "xsd:maxInclusive", "schema:maxValue"],
        &|bound| Some(Constraint::AtMost(bound)),
    );
    read(&["sh:minExclusive", "xsd:minExclusive"], &|bound| {
        Some(Constraint::MoreThan(bound))
    });
    read(&["sh:maxExclusive", "xsd:maxExclusive"], &|bound| {
        Some(Constraint::LessThan(bound))
    });
    read(
        &[
            "sh:minLength",
            "xsd:minLength",
            "xsd:length",
            "schema:valueMinLength",
        ],
        &|text| text.parse().ok().map(Constraint::MinLength),
    );
    read(
        &[
            "sh:maxLength",
            "xsd:maxLength",
            "xsd:length",
            "schema:valueMaxLength",
        ],
        &|text| text.parse().ok().map(Constraint::MaxLength),
    );
    read(&["schema:stepValue"], &|text| {
        text.parse()
            .ok()
            .filter(|step| *step > 0.0)
            .map(Constraint::Step)
    });
    limits
}

/// Each with its flags, as SHACL would write it. Those of the other languages cover the whole value.
fn patterns(fact: Resource<'_>) -> Vec<(String, String)> {
    let flags = fact.text(&["sh:flags"]).unwrap_or_default();
    let partial = fact.literals("sh:pattern").into_iter();
    let whole = [
        fact.literals("schema:valuePattern"),
        fact.literals("xsd:pattern"),
    ]
    .concat();
    partial
        .map(|pattern| (pattern.text().into_owned(), flags.clone()))
        .chain(
            whole
                .iter()
                .map(|pattern| (format!("^({})$", pattern.text()), String::new())),
        )
        .collect()
}

fn compile(source: &str, flags: &str) -> Result<Regex, regex::Error> {
    let source = if flags.contains('q') {
        regex::escape(source)
    } else {
        source.to_owned()
    };
    let flags: String = flags
        .chars()
        .filter(|flag| "imsx".contains(*flag))
        .collect();
    Regex::new(&format!("(?{flags}:{source})"))
}

/// Keeps the choices that are among `listed`. Lists with nothing in common leave the first as it is.
pub fn narrow(rules: &mut Rules, listed: &[Term<'_>]) {
    let choice = |term: &Term<'_>| {
        let label = match term {
            Term::Resource(resource) => resource.title(),
            Term::Literal(_) => None,
        };
        Some(Choice {
            item: item(*term)?,
            label,
        })
    };
    let listed: Vec<Choice> = listed.iter().filter_map(choice).collect();
    let is_listed = |known: &Choice| {
        listed
            .iter()
            .any(|other| other.item.means_the_same(&known.item))
    };
    if rules.choices.iter().any(is_listed) {
        rules.choices.retain(is_listed);
    } else if rules.choices.is_empty() {
        rules.choices = listed;
    }
}

/// A value in the description, as it would be stored.
pub fn item(term: Term<'_>) -> Option<Item> {
    let literal = match term {
        Term::Resource(resource) => return Some(Item::Iri(resource.iri()?.to_owned())),
        Term::Literal(literal) => literal,
    };
    let datatype = literal
        .datatype()
        .filter(|iri| ![datatype::STRING, datatype::LANGUAGE_STRING].contains(iri));
    // Turtle gives numbers and booleans as text.
    let is_native =
        datatype.is_some_and(|iri| datatype::is_numeric(iri) || iri.ends_with("#boolean"));
    let value = match serde_json::from_str(&literal.text()) {
        Ok(native @ (Json::Number(_) | Json::Bool(_))) if is_native => native,
        _ => literal.json().clone(),
    };
    let datatype = datatype.filter(|iri| !datatype::is_implied(iri, &value));
    Some(Item::Literal(Literal {
        datatype: datatype.map(str::to_owned),
        language: literal.language().map(str::to_owned),
        value,
    }))
}
