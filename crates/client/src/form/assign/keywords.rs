//! The words that set no field: `@type`, `@id` and `@context`.

use serde_json::Value as Json;

use super::{
    named_slot,
    word::{Given, head, split},
};
use crate::{
    base::{iri, json::one_or_many},
    form::{Form, InvalidForm, KEYWORDS, check, files::read_typed},
    graph::Node,
    model::{Schema, Violation},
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

    /// Picks among several expected classes: the one named, or else the present or first one that has all the fields.
    pub(super) fn choose_for(
        &mut self,
        named: Option<&str>,
        words: &[&str],
    ) -> Result<(), InvalidForm> {
        let classes = self.classes();
        let position =
            match named {
                Some(name) => {
                    let is_it = |(class, title): (&Schema, &String)| {
                        title.eq_ignore_ascii_case(name)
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
                            format!("must be one of {}", classes.join(", ")),
                        )])
                    })?)
                }
                None if classes.len() > 1 => [self.chosen]
                    .into_iter()
                    .chain(0..classes.len())
                    .find(|position| {
                        let group = self.group_for(*position);
                        words
                            .iter()
                            .filter_map(|word| split(word))
                            .all(|(name, _)| {
                                name.starts_with('@')
                                    || named_slot(&group, name)
                                        .or_else(|| named_slot(&group, head(name).0))
                                        .is_some()
                            })
                    }),
                None => None,
            };
        if let Some(position) = position {
            self.switch_class(position);
        }
        if named.is_some() {
            self.retype();
        }
        Ok(())
    }
}
