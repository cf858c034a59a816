//! The template that searches a collection.

use serde_json::{Value as Json, json};

use super::Object;
use super::documentation::choices;
use crate::model::{Class, Collection, Field};

pub const FREE_TEXT: &str = "q";

/// The fields that can be searched by. Their keys are the variables.
pub fn filters(class: &Class) -> impl Iterator<Item = &Field> {
    class.readable_fields().filter(|field| {
        let is_variable = field
            .key
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || c == '_');
        let is_taken = [FREE_TEXT, "page"].contains(&field.key.as_str());
        is_variable && !is_taken && field.range.embedded.is_none() && !field.range.is_json()
    })
}

pub(super) fn template(class: &Class, collection: &Collection) -> Json {
    let mut variables = vec![(FREE_TEXT, "hydra:freetextQuery", None)];
    variables.extend(filters(class).map(|field| (&*field.key, &*field.iri, choices(field))));
    variables.push(("page", "hydra:pageIndex", None));
    let names: Vec<&str> = variables.iter().map(|(name, ..)| *name).collect();
    let mapping = |(name, property, choices): (&str, &str, Option<Json>)| {
        Object::default()
            .with("@type", "hydra:IriTemplateMapping")
            .with("hydra:variable", name)
            .with("hydra:property", property)
            .with("sh:in", choices)
    };
    Object::default()
        .with("@type", "hydra:IriTemplate")
        .with(
            "hydra:template",
            format!("{}{{?{}}}", collection.path, names.join(",")),
        )
        .with("hydra:variableRepresentation", "hydra:BasicRepresentation")
        .with(
            "hydra:mapping",
            variables.into_iter().map(mapping).collect::<Json>(),
        )
        .into()
}

pub(super) fn member_assertion(class: &Class) -> Json {
    json!({ "hydra:property": "rdf:type", "hydra:object": class.iri })
}
