//! Reads and checks one value that is a literal or a link.

use hydra_ld_client::{Constraint, local_name};
use serde_json::{Map, Value as Json};

use super::{Place, Reader, Terms};
use crate::datatype;
use crate::model::{Field, Range};
use crate::record::{Item, Literal};

/// How many choices a message lists.
const CHOICES_NAMED: usize = 12;

impl Reader<'_> {
    /// What `sent` under `key` stands for, or what is wrong with it.
    pub(super) fn scalar(
        &self,
        field: &Field,
        key: &str,
        sent: &Json,
        terms: &Terms<'_>,
    ) -> Result<Item, String> {
        let range = &field.range;
        let read = match sent {
            _ if range.is_json() => {
                let is_wrapped = sent
                    .get("@type")
                    .is_some_and(|datatype| datatype == "@json");
                let value = sent.get("@value").filter(|_| is_wrapped).unwrap_or(sent);
                literal(range, value, None, None)
            }
            Json::Object(object) => return self.keyword_object(field, object, terms),
            _ => self.bare(field, key, sent, terms),
        };
        read.ok_or_else(|| self.expectation(field))
    }

    fn bare(&self, field: &Field, key: &str, sent: &Json, terms: &Terms<'_>) -> Option<Item> {
        let range = &field.range;
        let coercion = terms.coercion(key);
        let is_link = matches!(coercion.as_deref(), Some("@id" | "@vocab")) && range.takes_iris();
        let as_link = || self.link(field, sent.as_str()?, terms);
        if is_link || range.takes_only_iris() {
            return as_link();
        }
        let datatype = coercion.filter(|iri| !iri.starts_with('@'));
        let language = terms
            .language(key)
            .filter(|_| sent.is_string() && datatype.is_none());
        // What a context gives to every value counts only where the field can hold it.
        literal(range, sent, datatype.as_deref(), language)
            .or_else(|| literal(range, sent, None, None))
            .or_else(as_link)
    }

    fn keyword_object(
        &self,
        field: &Field,
        object: &Map<String, Json>,
        terms: &Terms<'_>,
    ) -> Result<Item, String> {
        let text = |keyword| object.get(keyword).and_then(Json::as_str);
        let has_only =
            |keywords: &[&str]| object.keys().all(|key| keywords.contains(&key.as_str()));
        let has_only_text_tags = object
            .iter()
            .all(|(key, tag)| key == "@value" || tag.is_string());
        let read = match (object.get("@value"), text("@id")) {
            (Some(value), _)
                if has_only_text_tags
                    && (has_only(&["@value", "@type"]) || has_only(&["@value", "@language"])) =>
            {
                let datatype = text("@type").map(|name| terms.expand(name));
                let datatype = datatype.map(|iri| self.own(&iri).unwrap_or(iri));
                literal(&field.range, value, datatype.as_deref(), text("@language"))
            }
            (None, Some(iri)) if has_only(&["@id", "@type"]) => self.link(field, iri, terms),
            (None, _) if field.range.takes_only_iris() => {
                return Err(
                    "This takes only a link. Write the resource at its own address.".into(),
                );
            }
            _ => None,
        };
        read.ok_or_else(|| self.expectation(field))
    }

    fn link(&self, field: &Field, written: &str, terms: &Terms<'_>) -> Option<Item> {
        let expanded = terms.expand_prefix(written);
        let is_named = |item: &&Item| match item {
            Item::Iri(iri) => *iri == expanded || local_name(iri) == written,
            _ => false,
        };
        let mut choices = field.rules.choices.iter().map(|choice| &choice.item);
        if let Some(choice) = choices.find(is_named) {
            return Some(choice.clone());
        }
        let iri = self
            .origin
            .resolve(terms.base().unwrap_or(self.base), &expanded)?;
        field.range.takes_iris().then_some(Item::Iri(iri))
    }

    /// Checks a value that is new against the field's rules. Links are left for the store to check.
    pub(super) fn check(&mut self, field: &Field, item: &Item, path: &str) -> Result<(), String> {
        let rules = &field.rules;
        let is_choice = rules
            .choices
            .iter()
            .any(|choice| choice.item.means_the_same(item));
        let literal = match item {
            _ if is_choice => return Ok(()),
            _ if !rules.choices.is_empty() => return Err(self.expectation(field)),
            Item::Literal(literal) => literal,
            Item::Iri(iri) => {
                let takes_any = field.range.takes_any_iri || field.range.is_unstated();
                if !takes_any && !iri.starts_with('/') {
                    return Err(self.expectation(field));
                }
                if iri.starts_with('/') {
                    self.links.push(Place {
                        path: path.to_owned(),
                        address: iri.clone(),
                        classes: (!takes_any).then(|| field.range.classes.clone()),
                    });
                }
                let absolute = self.origin.absolute(iri);
                return check_limits(field, &absolute.as_str().into(), &absolute);
            }
            Item::Object(_) => return Ok(()),
        };
        let text = literal.text();
        if rules.min_count > 0 && text.trim().is_empty() {
            return Err(super::REQUIRED.into());
        }
        check_limits(field, &literal.value, &text)
    }

    pub(super) fn expectation(&self, field: &Field) -> String {
        let (range, choices) = (&field.range, &field.rules.choices);
        let mut kinds: Vec<String> = Vec::new();
        if choices.is_empty() {
            kinds.extend(range.datatypes.iter().map(|iri| datatype::in_words(iri)));
            let classes = range.classes.iter().filter_map(|iri| self.api.class(iri));
            kinds.extend(classes.map(|class| format!("a link to one {} of this API", class.name)));
            if range.is_unstated() {
                kinds.push("text, a number, true or false".to_owned());
            }
            if range.takes_any_iri || range.is_unstated() {
                kinds.push("an IRI".to_owned());
            }
            kinds.dedup();
        } else {
            let names =
                choices
                    .iter()
                    .take(CHOICES_NAMED)
                    .filter_map(|choice| match &choice.item {
                        Item::Literal(literal) => Some(literal.text()),
                        Item::Iri(iri) => Some(local_name(iri).to_owned()),
                        Item::Object(_) => None,
                    });
            let more = if choices.len() > CHOICES_NAMED {
                ", …"
            } else {
                ""
            };
            kinds.push(format!(
                "one of {}{more}",
                names.collect::<Vec<_>>().join(", ")
            ));
        }
        format!("This must be {}.", kinds.join(", or "))
    }
}

fn check_limits(field: &Field, value: &Json, text: &str) -> Result<(), String> {
    Constraint::check_all(&field.rules.limits, value).map_err(|why| format!("This {why}."))?;
    match field
        .rules
        .patterns
        .iter()
        .find(|pattern| !pattern.regex.is_match(text))
    {
        Some(broken) => Err(format!("This must match the pattern {}.", broken.source)),
        None => Ok(()),
    }
}

/// `value` as the first of the range's datatypes that takes it, and that fits what was `stated`.
fn literal(
    range: &Range,
    value: &Json,
    stated: Option<&str>,
    language: Option<&str>,
) -> Option<Item> {
    let mut datatypes = range.datatypes.iter().map(String::as_str);
    let datatype = if let Some(tag) = language {
        let takes_tags =
            range.takes_any_literal() || datatypes.any(|iri| iri == datatype::LANGUAGE_STRING);
        (takes_tags && datatype::is_language_tag(tag)).then_some(datatype::LANGUAGE_STRING)?
    } else if range.takes_any_literal() {
        stated.unwrap_or(datatype::ANY_LITERAL)
    } else {
        let fits = |own: &str| {
            stated.is_none_or(|stated| {
                stated == own || (datatype::is_numeric(stated) && datatype::is_numeric(own))
            })
        };
        datatypes.find(|own| fits(own) && datatype::accepts(own, value))?
    };
    let says_nothing = datatype == datatype::ANY_LITERAL || datatype::is_implied(datatype, value);
    let is_valid = !datatype.starts_with('@') && datatype::accepts(datatype, value);
    is_valid.then(|| {
        Item::Literal(Literal {
            value: value.clone(),
            datatype: (!says_nothing).then(|| datatype.to_owned()),
            language: language.map(str::to_owned),
        })
    })
}
