//! The words that set no field: `@type`, `@id` and `@context`.

use serde_json::Value as Json;

use super::{
    named_slot,
    word::{Given, head, split},
};
use crate::{
    base::{iri, json::one_or_many},
    form::{
        Field, Form, InvalidForm, KEYWORDS, check,
        files::read_typed,
        type_names::required_types,
        values::{Group, Slot, TextValue},
    },
    graph::Node,
    model::{Choice, Kind, Schema, Violation},
};

impl Form {
    pub(super) fn set_keyword(&mut self, keyword: &str, given: &Given<'_>) -> Result<(), String> {
        let value = match given {
            _ if !KEYWORDS.contains(&keyword) => {
                return Err("is not @id, @type or @context".to_owned());
            }
            Given::Text("") => Json::Null,
            Given::Text(text) => (*text).into(),
            Given::Json(text) => check::parse_json(text)?,
            Given::File(path) => check::parse_json(&String::from_utf8_lossy(&read_typed(
                path,
                self.inputs.max_file_size,
            )?))?,
        };
        self.keywords.insert(keyword.to_owned(), value);
        Ok(())
    }

    /// As for a field, the first word replaces the types and later ones add to them.
    pub(super) fn add_type(&mut self, given: &Given<'_>, is_later: bool) -> Result<(), String> {
        let earlier = self
            .keywords
            .get("@type")
            .filter(|types| is_later && !types.is_null())
            .cloned();
        self.set_keyword("@type", given)?;
        if let (Some(earlier), Some(types)) = (earlier, self.keywords.get_mut("@type"))
            && !types.is_null()
        {
            *types = [one_or_many(&earlier), one_or_many(types)].concat().into();
        }
        Ok(())
    }

    /// Gives the stored resource the class that was named, in place of another that the operation expects.
    pub(in crate::form) fn retype(&mut self) {
        let (Some(node), Some(named)) = (&self.root.node, self.root.class.iri()) else {
            return;
        };
        let is_expected = |class: &str| {
            self.operation
                .input
                .classes
                .iter()
                .any(|expected| expected.iri() == Some(class))
        };
        if node.is_a(named) {
            self.keywords.shift_remove("@type");
        } else if node.types().any(is_expected) {
            let types = node
                .types()
                .filter(|class| !is_expected(class))
                .chain([named]);
            let mut names: Vec<Json> = types
                .map(|class| {
                    self.root
                        .builder
                        .term_for(class)
                        .unwrap_or_else(|| class.to_owned())
                        .into()
                })
                .collect();
            self.keywords.insert(
                "@type".to_owned(),
                if names.len() == 1 {
                    names.remove(0)
                } else {
                    names.into()
                },
            );
        }
    }

    pub(super) fn is_alias_of_type(&self, name: &str) -> bool {
        let naming = self.root.node.as_ref().and_then(Node::naming);
        self.root.open
            && named_slot(&self.root, name).is_none()
            && naming.is_some_and(|naming| naming.keyword(name) == Some("@type"))
    }

    /// Picks among several expected classes: the one named, or else the one that the words fit best.
    pub(super) fn choose_for(
        &mut self,
        named: Option<&str>,
        words: &[&str],
        force: bool,
    ) -> Result<(), InvalidForm> {
        let classes = self.classes();
        let position = match named {
            Some(name) => {
                let is_it = |(class, title): (&Schema, &String)| {
                    required_type(class, name).is_some()
                        || title.eq_ignore_ascii_case(name)
                        || class
                            .iri()
                            .is_some_and(|iri| iri == name || iri::local_name(iri) == name)
                };
                let found = self
                    .operation
                    .input
                    .classes
                    .iter()
                    .zip(&classes)
                    .position(is_it);
                Some(found.ok_or_else(|| {
                    InvalidForm(vec![Violation::new(
                        "@type",
                        format!("must be one of {}", self.type_names().join(", ")),
                    )])
                })?)
            }
            None if classes.len() > 1 => self.best_class_for(words, force)?,
            None => None,
        };
        if let Some(position) = position {
            self.switch_class(position);
        }
        match named.map(|name| required_type(&self.root.class, name)) {
            Some(Some(tag)) => {
                self.keywords.insert("@type".to_owned(), tag);
            }
            Some(None) => self.retype(),
            None => {}
        }
        Ok(())
    }

    /// What `@type=` takes.
    fn type_names(&self) -> Vec<String> {
        let names = |class: &Schema| match required_types(class) {
            [] => vec![class.name()],
            choices => choices.iter().map(Choice::text).collect(),
        };
        self.operation
            .input
            .classes
            .iter()
            .flat_map(names)
            .collect()
    }

    /// Of the classes that have all the fields, the one whose tags and types the values fit, and whose
    /// required fields are given. The present class wins a tie.
    fn best_class_for(&self, words: &[&str], force: bool) -> Result<Option<usize>, InvalidForm> {
        let mut given: Vec<(&str, Given<'_>)> =
            words.iter().filter_map(|word| split(word)).collect();
        given.retain(|(name, _)| !name.starts_with('@'));
        let count = self.operation.input.classes.len();
        let groups: Vec<Group> = (0..count)
            .map(|position| self.group_for(position))
            .collect();
        let base = self.operation.target();
        for (name, value) in given.iter().filter(|_| !force) {
            check_tag(&groups, name, value, base)?;
        }

        let misfit = |position: usize| {
            let group = groups.get(position)?;
            let slot_of =
                |name| named_slot(group, name).or_else(|| named_slot(group, head(name).0));
            let named: Vec<usize> = given
                .iter()
                .map(|(name, _)| slot_of(name))
                .collect::<Option<_>>()?;
            // Classes with a meaning are not told apart by their values.
            if !is_json_schema(group) {
                return Some((0, 0));
            }
            let is_wrong = |(name, value): &&(&str, Given<'_>)| {
                field_named(group, name).is_some_and(|field| !fits(field, value, base))
            };
            let is_missing = |(at, slot): &(usize, &Slot)| {
                slot.field.required && !slot.is_filled() && !named.contains(at)
            };
            let missing = group.slots.iter().enumerate().filter(is_missing);
            Some((given.iter().filter(is_wrong).count(), missing.count()))
        };
        let positions = [self.chosen].into_iter().chain(0..count);
        let ranked = positions.filter_map(|position| Some((misfit(position)?, position)));
        Ok(ranked
            .min_by_key(|(misfit, _)| *misfit)
            .map(|(_, position)| position))
    }
}

fn required_type(class: &Schema, name: &str) -> Option<Json> {
    let mut choices = required_types(class).iter();
    let choice = choices.find(|choice| choice.text().eq_ignore_ascii_case(name))?;
    Some(choice.value().clone())
}

fn is_json_schema(group: &Group) -> bool {
    group
        .class
        .properties()
        .iter()
        .any(|property| property.is_exact)
}

fn field_named<'a>(group: &'a Group, name: &str) -> Option<&'a Field> {
    Some(&group.slots.get(named_slot(group, name)?)?.field)
}

fn fits(field: &Field, value: &Given<'_>, base: &str) -> bool {
    match value {
        Given::Text(text) => check::entry(field, &TextValue::typed(text), base).is_ok(),
        Given::Json(text) if !field.choices.is_empty() => check::parse_json(text)
            .is_ok_and(|json| field.choices.iter().any(|choice| *choice.value() == json)),
        Given::Json(_) | Given::File(_) => true,
    }
}

/// Refuses a tag that no alternative has, with the tags of all. Any one of them would name only its own.
fn check_tag(
    groups: &[Group],
    name: &str,
    value: &Given<'_>,
    base: &str,
) -> Result<(), InvalidForm> {
    let mut united = Field::new(name, Kind::Choice);
    for group in groups {
        match field_named(group, name) {
            Some(field) if is_json_schema(group) && field.kind == Kind::Choice => {
                for choice in &field.choices {
                    if !united.choices.contains(choice) {
                        united.choices.push(choice.clone());
                    }
                }
            }
            _ => return Ok(()),
        }
    }
    let Given::Text(text) = value else {
        return Ok(());
    };
    check::entry(&united, &TextValue::typed(text), base)
        .map_err(|message| InvalidForm(vec![Violation::new(name, message)]))
}
