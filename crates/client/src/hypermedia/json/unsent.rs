//! The relations that a resource's [state](super::state) leaves out although they may be its data.

use indexmap::IndexSet;
use serde_json::Value as Json;

use super::{
    format::Format,
    parts::parse,
    state::{self, Relations},
};
use crate::{http::Response, hypermedia::link_header::Paging, model::Operation};

/// Relations that help to find the way, and that no server stores.
const NAVIGATION: [&str; 9] = [
    "self",
    "curies",
    "profile",
    "describedby",
    "collection",
    "up",
    "index",
    "edit",
    "edit-form",
];

fn may_be_data(rel: &str) -> bool {
    !Paging::is_relation(rel) && !NAVIGATION.iter().any(|own| own.eq_ignore_ascii_case(rel))
}

/// Their names, for the resource that `response` has as `text`. One of a resource among the data is `lines.product`.
pub(crate) fn unsent_relations(
    text: &str,
    response: &Response,
    operation: &Operation,
) -> Vec<String> {
    let format = Format::of_resource(text, response);
    let relations = Relations::of(format, response);
    let (Some(parts), Some(state)) = (
        format.take_apart(text),
        state::read(format, text, operation, relations),
    ) else {
        return Vec::new();
    };
    let has_fields = !operation.input.classes.is_empty() || operation.input.announced.is_some();
    let own_url = parts.self_reference();
    let is_nameless = |text: &&str| {
        let inner = format.take_apart(text);
        inner.is_none_or(|inner| inner.self_reference().is_none())
    };
    let mut unsent = IndexSet::new();
    for (rel, relation) in state::relations_of(&parts) {
        let name = rel.split_once(':').map_or(rel, |(_, name)| name);
        let embedded = relation.embedded.map_or(&[][..], |own| &own.resources);
        // Fields say which links the server takes, but what has no URL is kept nowhere else.
        let may_be_lost = if has_fields {
            embedded.iter().any(is_nameless)
        } else {
            let mut links = relation.links.iter().filter(|link| !link.is_templated);
            let leads_away = links.any(|link| link.reference() != own_url);
            !relation.is_association(&parts, name) && (leads_away || !embedded.is_empty())
        };
        let is_sent = state.get(rel).or(state.get(name)).is_some();
        if may_be_lost && may_be_data(rel) && !is_sent {
            unsent.insert(rel.to_owned());
        }
    }
    if format == Format::Hal {
        for (key, text) in &parts.state {
            add_inner_relations(key, &parse(text), &mut unsent);
        }
    }
    unsent.into_iter().collect()
}

fn add_inner_relations(path: &str, json: &Json, unsent: &mut IndexSet<String>) {
    match json {
        Json::Array(items) => {
            for item in items {
                add_inner_relations(path, item, unsent);
            }
        }
        Json::Object(object) => {
            for (key, value) in object {
                if !state::is_resource(object) || !matches!(key.as_str(), "_links" | "_embedded") {
                    add_inner_relations(&format!("{path}.{key}"), value, unsent);
                } else if let Some(relations) = value.as_object() {
                    let names = relations.keys().filter(|rel| may_be_data(rel));
                    unsent.extend(names.map(|rel| format!("{path}.{rel}")));
                }
            }
        }
        _ => {}
    }
}
