//! Templated links, and forms that only read, as IRI templates.

use super::parts::WrittenLink;
use crate::{
    base::iri,
    description::openapi::template_of,
    model::{Cardinality, Kind, PropertySchema, Template, ValueType, normalise_template},
};

/// Each variable is looked for in the whole template, so their number needs a bound.
pub(super) const MAX_LENGTH: usize = 8192;

/// A template with `fields` for its variables. One that has no field is text.
pub(super) fn with_fields(text: &str, base: &str, fields: &[PropertySchema]) -> Template {
    let path = text.split("{?").next().unwrap_or_default();
    let path = path.split('?').next().unwrap_or_default();
    let in_path = normalise_template(path).names;
    template_of(text, base, |name| {
        let field = fields.iter().find(|own| own.name.as_deref() == Some(name));
        let mut field = field.cloned().unwrap_or_else(|| PropertySchema {
            name: Some(name.to_owned()),
            value_type: ValueType::Declared(Kind::Text),
            ..PropertySchema::default()
        });
        // `{/id}` and `{.format}` may be left out, and `{id}` leaves a hole.
        field.is_required |= in_path.contains(name) && path.contains(&format!("{{{name}}}"));
        if name == "page" {
            field.iri = Some(hydra!("pageIndex").to_owned());
        }
        field
    })
}

/// Marks a template as the search of the page at `page_url` if it is called so, or queries that very path.
pub(super) fn named(mut template: Template, name: &str, page_url: &str) -> Template {
    let absolute = template.absolute();
    let path = absolute.split("{?").next().unwrap_or_default();
    let has_filter = template
        .variables
        .iter()
        .any(|variable| !["page", "size", "sort", "projection"].contains(&variable.name()));
    let queries_page = iri::same_resource(iri::without_query(path), iri::without_query(page_url));
    let is_called_so = iri::local_name(name).eq_ignore_ascii_case("search");
    if is_called_so || (queries_page && has_filter) {
        template.property = Some(hydra!("search").to_owned());
    }
    name.clone_into(&mut template.name);
    template
}

/// `None` unless the link has variables. `relation` is the IRI of its relation.
pub(super) fn of_link(
    link: &WrittenLink,
    relation: Option<String>,
    page_url: &str,
) -> Option<Template> {
    if !link.is_templated || link.href.len() > MAX_LENGTH {
        return None;
    }
    let mut template = with_fields(&link.href, page_url, &[]);
    template.property = relation;
    // "Self" would not say what it does.
    let name = if link.has_rel("self") {
        "query"
    } else {
        &link.rel
    };
    (!template.variables.is_empty()).then(|| named(template, name, page_url))
}

/// `url` with a query expression for `fields`. `None` if a name cannot stand in a template.
pub(super) fn with_query(url: &str, fields: &[PropertySchema]) -> Option<String> {
    let in_path = normalise_template(url).names;
    let mut variables = Vec::new();
    for field in fields {
        let name = field.name.as_deref()?;
        if name.contains([',', '{', '}', '*', ':']) || name.trim() != name {
            return None;
        } else if in_path.contains(name) {
            continue;
        }
        let may_repeat = field.cardinality == Cardinality::Many
            || (field.cardinality == Cardinality::Unknown && !field.choices.is_empty());
        let explode = if may_repeat && !name.ends_with("[]") {
            "*"
        } else {
            ""
        };
        variables.push(format!("{name}{explode}"));
    }
    let operator = if url.contains('?') { '&' } else { '?' };
    Some(if variables.is_empty() {
        url.to_owned()
    } else {
        format!("{url}{{{operator}{}}}", variables.join(","))
    })
}
