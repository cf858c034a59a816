//! The answers to GET.

use axum::response::{IntoResponse, Response};
use hydra_ld_client::local_name;
use hydra_tui_http::{JSON_LD, Paging, Problem, Query, REVALIDATE, json_ld, tagged};
use serde_json::Value as Json;

use super::{Exchange, Target, accept_patch};
use crate::datatype;
use crate::documents::{FREE_TEXT, View, entry_point, filters};
use crate::model::{Class, Collection, Field, Write};
use crate::record::Item;
use crate::store::{Condition, Resource, folded, nested_property};

const MAX_CONDITIONS: usize = 32;

impl Exchange<'_> {
    /// Even the documentation is revalidated, since a restart may change it.
    pub(super) fn read(&self, target: &Target<'_>) -> Result<Response, Problem> {
        let service = self.service;
        let document = match target {
            Target::Documentation => {
                return Ok(tagged(JSON_LD, service.documentation.clone(), REVALIDATE));
            }
            Target::Member(class, resource) => return self.representation(class, resource),
            Target::EntryPoint => entry_point(&service.api, self.origin),
            Target::Context => service.contexts.document(self.path, self.origin),
            Target::Collection(class, collection) => self.page(class, collection)?,
        };
        Ok(json_ld(&document, REVALIDATE))
    }

    pub(super) fn representation(
        &self,
        class: &Class,
        resource: &Resource,
    ) -> Result<Response, Problem> {
        let patch = accept_patch(class.allows(Write::Patch));
        Ok((
            patch,
            json_ld(&self.node(class, resource, None)?, REVALIDATE),
        )
            .into_response())
    }

    fn node(
        &self,
        class: &Class,
        resource: &Resource,
        page: Option<&Class>,
    ) -> Result<Json, Problem> {
        let why_kept = self.why_kept(class, resource)?;
        Ok(self
            .renderer()
            .resource(resource, class, page, why_kept.as_deref()))
    }

    /// Why a resource cannot be deleted now, though its class allows that.
    pub(super) fn why_kept(
        &self,
        class: &Class,
        resource: &Resource,
    ) -> Result<Option<String>, Problem> {
        if !class.allows(Write::Delete) {
            return Ok(None);
        }
        let referrers = self.data.referrers(resource)?;
        let Some(first) = referrers.first() else {
            return Ok(None);
        };
        let owner = self.service.api.served_class(&first.class);
        let how = match owner.and_then(|owner| owner.field(&first.property)) {
            Some(field) => field.key.clone(),
            None => format!(
                "{}, which is kept but no longer described",
                local_name(&first.property)
            ),
        };
        let more = if referrers.len() > 1 {
            " and elsewhere"
        } else {
            ""
        };
        Ok(Some(format!(
            "Still linked from {} ({how}){more}",
            first.address
        )))
    }

    /// The request's query on the collection of `class`, and the variables that search it.
    pub(super) fn query<'c>(&self, class: &'c Class) -> Result<(Query, Vec<&'c str>), Problem> {
        let query = Query::of(&self.request.uri);
        let keys = filters(class).map(|field| field.key.as_str());
        let variables: Vec<&str> = std::iter::once(FREE_TEXT).chain(keys).collect();
        // A misspelled filter must not pass for a search that matches everything.
        if let Some((unknown, _)) = query
            .iter()
            .find(|(name, _)| *name != "page" && !variables.contains(name))
        {
            return Err(Problem::bad_request(format!(
                "This collection has no variable {unknown}. It has {} and page.",
                variables.join(", ")
            )));
        }
        Ok((query, variables))
    }

    /// The members are those of the class, then those of each subclass.
    fn page(&self, class: &Class, collection: &Collection) -> Result<Json, Problem> {
        let (query, variables) = self.query(class)?;
        let paging = Paging::new(&collection.path, &query, &variables, self.service.page_size)?;
        let wanted = paging.positions();
        let (mut total, mut members) = (0, Vec::new());
        for (stored_iri, kind) in self.service.api.stored_kinds(class) {
            let positions = wanted.start.saturating_sub(total)..wanted.end.saturating_sub(total);
            let conditions = self.conditions(&query, class, kind)?;
            let (count, found) = self.data.find(stored_iri, &conditions, positions)?;
            total += count;
            for resource in found {
                members.push(self.node(kind, &resource, Some(class))?);
            }
        }
        let view = View {
            iri: self.requested_iri().unwrap_or_else(|| paging.iri()),
            links: paging.links(total)?,
        };
        Ok(self
            .renderer()
            .page(class, collection, view, total, members))
    }

    /// A client such as Alcaeus finds the result of a search only under the very URL that it asked for.
    fn requested_iri(&self) -> Option<String> {
        let query = self.request.uri.query()?;
        let is_valid = !query.contains(|c| "[]{}|\\^`\"".contains(c));
        is_valid.then(|| format!("{}?{query}", self.path))
    }

    /// A query on the collection of `class`, for its members of one `kind`. Only what they show is searched.
    fn conditions(
        &self,
        query: &Query,
        class: &Class,
        kind: &Class,
    ) -> Result<Vec<Condition>, Problem> {
        let mut conditions = Vec::new();
        for (name, value) in query.iter() {
            if name == FREE_TEXT {
                let words = value.split(|c: char| c.is_whitespace() || c.is_control());
                let words = words
                    .filter(|word| !word.is_empty())
                    .take(MAX_CONDITIONS + 1);
                conditions.extend(words.map(|word| Condition::Contains {
                    properties: self.searched_properties(kind),
                    word: word.to_owned(),
                    iris: self.choices_named(kind, word),
                }));
            } else if let Some(filter) = filters(class).find(|field| field.key == name) {
                let field = kind.field(&filter.iri).filter(|field| field.is_readable);
                conditions.push(Condition::Equals {
                    properties: field
                        .into_iter()
                        .flat_map(Field::stored_iris)
                        .map(str::to_owned)
                        .collect(),
                    spellings: self.spellings(filter, value),
                });
            }
            if conditions.len() > MAX_CONDITIONS {
                return Err(Problem::bad_request(format!(
                    "A search can have {MAX_CONDITIONS} words and filters at most."
                )));
            }
        }
        Ok(conditions)
    }

    fn searched_properties(&self, class: &Class) -> Vec<String> {
        let mut properties = Vec::new();
        for field in class.readable_fields() {
            let embedded = field
                .range
                .embedded
                .iter()
                .filter_map(|iri| self.service.api.class(iri));
            let inner: Vec<&str> = embedded
                .flat_map(Class::readable_fields)
                .flat_map(Field::stored_iris)
                .collect();
            for iri in field.stored_iris() {
                properties.push(iri.to_owned());
                properties.extend(inner.iter().map(|inner| nested_property(iri, inner)));
            }
        }
        properties
    }

    /// The IRIs among the choices of a class, or of what it embeds, whose name or label holds a word.
    fn choices_named(&self, class: &Class, word: &str) -> Vec<String> {
        let word = folded(word);
        let embedded = class
            .readable_fields()
            .filter_map(|field| self.service.api.class(field.range.embedded.as_ref()?));
        let fields = embedded.chain([class]).flat_map(Class::readable_fields);
        let mut iris = Vec::new();
        for choice in fields.flat_map(|field| &field.rules.choices) {
            if let Item::Iri(iri) = &choice.item
                && [Some(local_name(iri)), choice.label.as_deref()]
                    .into_iter()
                    .flatten()
                    .any(|name| folded(name).contains(&word))
            {
                iris.push(iri.clone());
            }
        }
        iris
    }

    /// How a filter's value may have been stored.
    fn spellings(&self, field: &Field, value: &str) -> Vec<String> {
        let range = &field.range;
        let mut spellings = vec![folded(value)];
        if range.takes_any_literal() || range.datatypes.iter().any(|iri| datatype::is_numeric(iri))
        {
            spellings.push(datatype::plain_number(value));
        }
        if range.takes_iris() {
            spellings.extend(self.origin.resolve(self.path, value));
        }
        for choice in &field.rules.choices {
            if let Item::Iri(iri) = &choice.item
                && (iri == value || local_name(iri).eq_ignore_ascii_case(value))
            {
                spellings.push(iri.clone());
            }
        }
        spellings
    }
}
