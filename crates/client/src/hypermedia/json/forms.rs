//! A template of HAL-FORMS or an action of Siren as an operation, at the URL that the server named for it.

use std::sync::Arc;

use url::form_urlencoded;

use super::{
    dotted,
    fields::{self, Fields},
    parts::{Entries, WrittenForm, method, without_optional_query},
    templates,
};
use crate::{
    base::{
        iri,
        json::{json_text, one_or_many},
        method::is_safe_method,
    },
    description::openapi::LooseProperties,
    model::{AnnouncedForm, Declared, Effect, Operation, Schema},
};

/// A form compares its fields with each other, so their number needs a bound.
const MAX_FIELDS: usize = 2000;

/// The resource that has a form.
pub(super) struct Owner<'a> {
    pub page_url: &'a str,
    pub href: Option<&'a str>,
    pub state: &'a Entries<'a>,
    pub is_root: bool,
    pub is_collection: bool,
    pub via: Option<&'a str>,
}

impl Owner<'_> {
    /// Whether `url` is this resource. The pages of a collection are all one.
    pub(super) fn is_at(&self, url: &str) -> bool {
        self.href.is_some_and(|href| {
            iri::same_resource(href, url)
                || (self.is_collection && iri::same_resource(iri::without_query(href), url))
        })
    }
}

/// Whether a reference leans wholly on the URL of the document, as `""` and `?a=1` do.
pub(super) fn names_only_the_page(reference: &str) -> bool {
    let path = reference.split(['?', '#', '{']).next().unwrap_or_default();
    let has_expanded_path = reference.starts_with("{+") || reference.starts_with("{/");
    matches!(path.trim(), "" | "." | "./") && !has_expanded_path && !reference.starts_with('#')
}

/// The operation, or why there can be none.
pub(super) fn read(form: &WrittenForm, owner: &Owner<'_>) -> Result<Operation, &'static str> {
    if form.fields.len() > MAX_FIELDS {
        return Err("it has over 2,000 fields");
    }
    let method = match form.method.as_deref() {
        None => "GET".to_owned(),
        Some(written) => method(written).ok_or("its method is not understood")?,
    };
    let target = target(form, owner)?;
    if target.len() > templates::MAX_LENGTH {
        return Err("its URL is too long");
    }
    let is_own = owner.is_at(&target);
    let fields = fields::read(form, owner, &method, is_own);
    let mut operation = if is_safe_method(&method) {
        query(form, &method, &target, fields, owner)
    } else {
        write(form, &method, &target, fields, owner)
    };

    let own_name = (form.name != "default").then(|| iri::in_words(&form.name));
    if own_name.is_some() {
        operation.aliases.push(form.name.clone());
    }
    operation.title = form.title.clone().or(own_name);
    if operation.title.is_none() {
        operation.label = match (method.as_str(), operation.effect) {
            ("GET", _) if operation.has_form() => Some("Search".to_owned()),
            ("POST", Effect::Action | Effect::Unstated) => Some("Submit".to_owned()),
            _ => Operation::usual_label(&method),
        };
    }
    // Every resource has a `default`, so that word cannot mean the one of an embedded resource.
    if form.is_default && owner.via.is_none() {
        operation.aliases.push("default".to_owned());
    }
    operation.signature = vec![form.name.clone()];
    operation.declared = vec![Declared::Inline];
    operation.via = owner.via.map(str::to_owned);
    Ok(operation)
}

/// The absolute URL of a form, which is a template if its path has variables.
fn target(form: &WrittenForm, owner: &Owner<'_>) -> Result<String, &'static str> {
    let target = match form.target.as_deref().map(str::trim) {
        None => owner
            .href
            .ok_or("neither it nor its resource has a URL")?
            .to_owned(),
        Some(written) if written.len() > templates::MAX_LENGTH => {
            return Err("its URL is too long");
        }
        Some(written) if !owner.is_root && names_only_the_page(written) => {
            return Err("its URL would be that of the page around its resource");
        }
        Some(written) => {
            let written = fields::with_hidden_values(written, &form.fields);
            match without_optional_query(&written) {
                Some(reference) => iri::resolve(owner.page_url, &reference),
                None => templates::with_fields(&written, owner.page_url, &[]).absolute(),
            }
        }
    };
    // A local file is only looked at, so its forms are listed although their relative URLs lead nowhere.
    if iri::is_http(&target) || (owner.page_url.starts_with("file:") && target.starts_with("file:"))
    {
        Ok(target)
    } else {
        Err("its URL is not http or https")
    }
}

/// A form that only reads. Its fixed values are a part of its URL, and its fields are the variables of a template.
fn query(
    form: &WrittenForm,
    method: &str,
    target: &str,
    fields: Fields,
    owner: &Owner<'_>,
) -> Operation {
    let (path, old_query) = match iri::without_fragment(target).split_once('?') {
        Some((path, query)) if !path.ends_with('{') => (path, query),
        _ => (iri::without_fragment(target), ""),
    };
    let has_field = |pair: &&str| {
        let name = iri::decode(pair.split('=').next().unwrap_or_default());
        let mut names = fields.properties.iter().map(|field| field.name.as_deref());
        pair.is_empty() || names.any(|own| own == Some(&name))
    };
    let kept: Vec<&str> = old_query
        .split('&')
        .filter(|pair| !has_field(pair))
        .collect();
    let mut query = form_urlencoded::Serializer::for_suffix(kept.join("&"), 0);
    for (name, values) in &fields.fixed {
        for value in one_or_many(values) {
            query.append_pair(name, &json_text(value));
        }
    }
    let url = match query.finish() {
        query if query.is_empty() => path.to_owned(),
        query => format!("{path}?{query}"),
    };

    let mut visible = fields.properties;
    visible.retain(|field| !field.is_read_only);
    let mut operation = Operation::bare(method, &url);
    match templates::with_query(&url, &visible) {
        Some(text) if text.contains('{') => {
            let template = templates::with_fields(&text, owner.page_url, &visible);
            let name = match &form.title {
                _ if form.name != "default" => &form.name,
                Some(title) => title,
                None => "search",
            };
            let template = templates::named(template, name, owner.page_url);
            operation.target = template.absolute();
            operation.template = Some(template);
        }
        Some(_) => {}
        None => {
            operation.input.is_needed = true;
            operation.input.classes = vec![Schema::new(LooseProperties(visible))];
        }
    }
    operation
}

fn write(
    form: &WrittenForm,
    method: &str,
    target: &str,
    mut fields: Fields,
    owner: &Owner<'_>,
) -> Operation {
    let is_own = owner.is_at(target);
    let mut operation = Operation::bare(method, target);
    if target.contains('{') {
        let mut variables = fields.properties.clone();
        variables.retain(|field| !field.is_read_only);
        operation.template = Some(templates::with_fields(target, owner.page_url, &variables));
    }
    let media_types: Vec<String> = form
        .media_type
        .split(',')
        .map(|media_type| media_type.trim().to_owned())
        .collect();
    if is_own {
        dotted::nest_fields(&mut fields, &media_types, owner.state);
    }
    let takes_fields = |media_type: &String| {
        ["json", "x-www-form-urlencoded", "form-data"]
            .iter()
            .any(|word| media_type.to_lowercase().contains(word))
    };
    // No fields can make a body of any other type, so the user gives it as a file.
    let takes_file = method != "DELETE" && !media_types.iter().any(takes_fields);
    let has_fields = !fields.properties.is_empty();
    operation.effect = match method {
        "POST" if is_own && owner.is_collection => Effect::Create,
        // Wherever it goes, an update must start from what is there.
        "PUT" | "PATCH" if has_fields && !takes_file => Effect::Unstated,
        "POST" | "DELETE" if is_own => Effect::Unstated,
        _ => Effect::Action,
    };

    let input = &mut operation.input;
    input.is_needed = takes_file || fields.properties.iter().any(|field| !field.is_read_only);
    if has_fields || takes_file {
        input.classes = vec![Schema::new(LooseProperties(fields.properties))];
    }
    input.media_types = if takes_file || media_types.iter().any(takes_fields) {
        media_types
    } else {
        vec!["application/json".to_owned()]
    };
    input.announced = Some(Arc::new(AnnouncedForm {
        fixed: fields.fixed,
        presets: fields.presets,
        is_named_by_method: owner.via.is_none() && (is_own || method == "POST"),
    }));
    operation
}
