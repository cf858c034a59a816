//! HAL (draft-kelly-json-hal), and the templates that HAL-FORMS adds to it.

use serde_json::Value as Json;

use super::parts::{
    Embedded, Entries, Parts, WrittenForm, WrittenLink, entries, items, method, parse, text_at,
};
use crate::base::json::one_or_many;

/// The keys that are hypermedia, and never data.
pub(super) const RESERVED: [&str; 3] = ["_links", "_embedded", "_templates"];

/// Whether an object is HAL although nothing says so. Other APIs use these keys too, with other values.
pub(super) fn is_evident(object: &Entries<'_>) -> bool {
    let values_of = |key: &str| {
        let inner = object.get(key).and_then(|text| entries(text));
        inner.unwrap_or_default().into_values()
    };
    let first_has = |text: &str, key: &str| {
        let first = items(text).and_then(|items| items.first().copied());
        entries(first.unwrap_or(text)).is_some_and(|inner| inner.contains_key(key))
    };
    values_of("_links").any(|link| first_has(link, "href"))
        || values_of("_templates").any(|template| first_has(template, "method"))
        || values_of("_embedded").any(|resource| first_has(resource, "_links"))
}

pub(super) fn take_apart(object: Entries<'_>) -> Parts<'_> {
    let mut parts = Parts::default();
    for (key, text) in object {
        if !RESERVED.contains(&key.as_str()) {
            parts.state.insert(key, text);
            continue;
        }
        let Some(inner) = entries(text) else {
            // PHP writes an empty object as `[]`.
            if text != "null" && items(text).is_none_or(|items| !items.is_empty()) {
                parts.faults.push(format!("{key} (it is not an object)"));
                parts.strays.insert(key, text);
            }
            continue;
        };
        for (name, text) in inner {
            match key.as_str() {
                "_links" => add_links(&mut parts, &name, &parse(text)),
                "_embedded" => add_embedded(&mut parts, name, text),
                _ => add_template(&mut parts, name, &parse(text)),
            }
        }
    }
    drop_repeated_default(&mut parts.forms);
    parts
}

/// A server may list one template both as `default` and under its name.
fn drop_repeated_default(forms: &mut Vec<WrittenForm>) {
    let Some(default) = forms.iter().position(|form| form.is_default) else {
        return;
    };
    let is_twin = |form: &WrittenForm| {
        !form.is_default
            && form.makes_same_request(&forms[default])
            && (forms[default].title.is_none() || form.title == forms[default].title)
    };
    if let Some(twin) = forms.iter().position(is_twin) {
        forms[twin].is_default = true;
        forms.remove(default);
    }
}

fn add_links(parts: &mut Parts<'_>, rel: &str, links: &Json) {
    for link in one_or_many(links).iter().filter(|link| !link.is_null()) {
        // Some servers write the URL in place of the link object.
        let Some(href) = link.get("href").unwrap_or(link).as_str() else {
            parts.faults.push(format!("{rel} (it has no href)"));
            continue;
        };
        if rel == "curies" {
            let curie = text_at(link, "name").map(|prefix| (prefix, href.to_owned()));
            parts.curies.extend(curie);
            continue;
        }
        parts.links.push(WrittenLink {
            rel: rel.to_owned(),
            href: href.trim().to_owned(),
            title: text_at(link, "title").or_else(|| text_at(link, "name")),
            is_templated: link["templated"] == true,
            is_deprecated: text_at(link, "deprecation").is_some(),
            is_in_list: links.is_array(),
        });
    }
}

fn add_embedded<'a>(parts: &mut Parts<'a>, rel: String, text: &'a str) {
    let list = items(text);
    let embedded = Embedded {
        is_list: list.is_some(),
        resources: list.unwrap_or_else(|| vec![text]),
    };
    parts.embedded.insert(rel, embedded);
}

fn add_template(parts: &mut Parts<'_>, name: String, template: &Json) {
    // HAL-FORMS would fall back on `self`, but the server has said that the form is for another URL.
    let has_odd_target = !matches!(template["target"], Json::Null | Json::String(_));
    if !template.is_object() {
        return parts.faults.push(format!("{name} (it is not an object)"));
    } else if has_odd_target {
        return parts.faults.push(format!("{name} (its target is no URL)"));
    }
    let media_type = text_at(template, "contentType").filter(|written| written.contains('/'));
    parts.forms.push(WrittenForm {
        is_default: name == "default",
        name,
        title: text_at(template, "title"),
        // HAL-FORMS says that a method which is not understood is GET.
        method: text_at(template, "method").and_then(|written| method(&written)),
        target: text_at(template, "target"),
        media_type: media_type.unwrap_or_else(|| "application/json".to_owned()),
        fields: template["properties"]
            .as_array()
            .cloned()
            .unwrap_or_default(),
    });
}
