//! The operations of a page's resource, as Hydra, the `Allow` header and OpenAPI each give them.

use super::{Fault, Standing};
use crate::{
    base::{hash::distinct, iri, method::is_safe_method},
    description::Description,
    model::{Declared, Operation, Retraction},
    page::Page,
};

/// The resource that a page's own URL names.
struct Resource<'a> {
    page: &'a Page,
    href: &'a str,
    /// What stands for it and for others of its kind.
    kind: String,
    /// Its operations at its own URL.
    operations: Vec<&'a Operation>,
}

pub(super) fn faults(page: &Page) -> Vec<Fault> {
    let Some(resource) = Resource::of(page) else {
        return Vec::new();
    };
    [resource.against_allow(), resource.against_openapi()].concat()
}

fn is_in_hydra(operation: &Operation) -> bool {
    let is_path = |declared: &Declared| matches!(declared, Declared::Path(_));
    !operation.declared.iter().all(is_path)
}

impl<'a> Resource<'a> {
    fn of(page: &'a Page) -> Option<Resource<'a>> {
        let (root, url) = (page.root()?, page.url().as_str());
        let href = root.href().unwrap_or(url);
        // Without documentation there is no Hydra to compare.
        page.documentation()?;
        if !iri::same_resource(iri::without_query(href), iri::without_query(url))
            || href.contains('#')
        {
            return None;
        }
        let kind = match (page.collection(), root.types().next()) {
            (None, Some(class)) => iri::local_name(class).to_owned(),
            _ => with_ids_left_out(&iri::shorten(iri::without_query(href), url)),
        };
        let all = page.operations().iter();
        let own = all.filter(|each| each.via.is_none() && each.target == href);
        Some(Resource {
            page,
            href,
            kind,
            operations: own.filter(|each| !each.is_url_unknown()).collect(),
        })
    }

    fn fault(&self, code: &'static str, standing: Standing, message: String) -> Fault {
        Fault {
            code,
            cause: message.clone(),
            place: iri::without_query(self.href).to_owned(),
            message,
            standing,
        }
    }

    fn against_allow(&self) -> Vec<Fault> {
        let (kind, mut faults) = (&self.kind, Vec::new());
        for operation in &self.operations {
            if !operation.retraction().is_some_and(Retraction::is_by_header) {
                continue;
            }
            let source = if is_in_hydra(operation) {
                "Hydra"
            } else {
                "OpenAPI"
            };
            let method = operation.method();
            // The documentation speaks of a whole class, and `Allow` may narrow that for one resource.
            let is_inline = operation.declared.contains(&Declared::Inline);
            let is_misfiled = !is_inline && self.page.api().quirks().omits_operation_urls;
            let standing = Standing::certain_if(is_inline).or_habit(is_misfiled);
            let message =
                format!("{source} offers {method} on {kind}, but the Allow header leaves it out.");
            faults.push(self.fault("allow-mismatch", standing, message));
        }
        let allowed = self.page.response().header_list("allow");
        let is_declared = |method: &String| {
            let mut all = self.page.operations().iter();
            all.any(|each| {
                each.method == *method
                    && iri::same_resource(
                        iri::without_query(&each.target),
                        iri::without_query(self.href),
                    )
            })
        };
        let mut undeclared: Vec<String> = allowed.iter().map(|each| each.to_uppercase()).collect();
        undeclared.retain(|method| !is_safe_method(method) && !is_declared(method));
        if !undeclared.is_empty() {
            let methods = undeclared.join(", ");
            let message = format!(
                "The Allow header of {kind} lists {methods}, which no operation describes."
            );
            faults.push(self.fault("allow-mismatch", Standing::Likely, message));
        }
        faults
    }

    fn against_openapi(&self) -> Vec<Fault> {
        let (api, kind) = (self.page.api(), &self.kind);
        let Some(placement) = api.placement() else {
            return Vec::new();
        };
        let methods = placement.methods_at(self.href);
        let mut messages = Vec::new();
        let writes = || self.operations.iter().filter(|each| !each.is_safe());
        let is_in_openapi = |operation: &Operation| {
            let mut described = methods.iter().copied().flatten();
            described.any(|method| method.eq_ignore_ascii_case(&operation.method))
        };
        let only_in_hydra = writes().filter(|each| !is_in_openapi(each));
        let only_in_hydra = distinct(only_in_hydra.map(|each| each.method())).join(", ");
        if !only_in_hydra.is_empty() {
            messages.push(format!(
                "Hydra has {only_in_hydra} on {kind}, and OpenAPI does not."
            ));
        }
        let only_in_openapi = writes().filter(|each| !is_in_hydra(each));
        let only_in_openapi = distinct(only_in_openapi.map(|each| each.method())).join(", ");
        if !only_in_openapi.is_empty() {
            messages.push(format!(
                "OpenAPI has {only_in_openapi} on {kind}, and Hydra does not."
            ));
        }
        let actions = self.actions_only_in_openapi().join(", ");
        if !actions.is_empty() {
            messages.push(format!(
                "Only OpenAPI gives the URL of these operations of {kind}: {actions}."
            ));
        }
        for operation in writes() {
            messages.extend(self.differing_fields(operation));
        }
        let standing = Standing::Likely.or_habit(api.quirks().omits_operation_urls);
        let fault = |message| self.fault("openapi-mismatch", standing, message);
        messages.into_iter().map(fault).collect()
    }

    /// Each as its method and the end of its path.
    fn actions_only_in_openapi(&self) -> Vec<String> {
        let all = self.page.operations().iter();
        let actions =
            all.filter(|each| each.is_action() && each.via.is_none() && !is_in_hydra(each));
        let name = |action: &Operation| {
            let own = iri::without_query(self.href).trim_end_matches('/');
            match action.target.strip_prefix(own) {
                Some(end) => format!("{} …{end}", action.method),
                None => format!(
                    "{} {}",
                    action.method,
                    iri::shorten(&action.target, self.href)
                ),
            }
        };
        actions.map(name).collect()
    }

    /// How the body that OpenAPI describes differs from the class that Hydra expects.
    fn differing_fields(&self, operation: &Operation) -> Option<String> {
        let ([class], [body]) = (&operation.expects[..], &operation.input.classes[..]) else {
            return None;
        };
        let (expected, mut differences) = (self.page.api().class(class), Vec::new());
        let in_openapi = || body.properties().iter().filter(|field| field.is_exact);
        if expected.properties().is_empty() || in_openapi().next().is_none() {
            return None;
        }
        let unlisted = in_openapi()
            .filter(|field| !field.is_read_only)
            .filter_map(|field| field.name.as_deref())
            .filter(|name| !name.starts_with('@'))
            .filter(|name| {
                expected
                    .property(name, None)
                    .is_none_or(|own| own.is_read_only)
            });
        let unlisted: Vec<&str> = unlisted.collect();
        if !unlisted.is_empty() {
            differences.push(format!("only OpenAPI takes {}", unlisted.join(", ")));
        }
        let untaken = expected.properties().iter().filter(|own| !own.is_read_only);
        let untaken = untaken.filter_map(|own| {
            let name = own
                .name
                .as_deref()
                .or(own.iri.as_deref().map(iri::local_name))?;
            let is_taken = in_openapi().any(|field| {
                field.name.as_deref() == Some(name) || (field.iri.is_some() && field.iri == own.iri)
            });
            (!is_taken).then_some(name)
        });
        let untaken: Vec<&str> = untaken.collect();
        if !untaken.is_empty() {
            differences.push(format!("only Hydra takes {}", untaken.join(", ")));
        }
        let (method, kind) = (operation.method(), &self.kind);
        (!differences.is_empty()).then(|| {
            format!(
                "The fields of {method} on {kind} differ: {}.",
                differences.join("; ")
            )
        })
    }
}

/// `/books/7/reviews` as `/books/{id}/reviews`.
fn with_ids_left_out(path: &str) -> String {
    let is_number =
        |segment: &str| !segment.is_empty() && segment.bytes().all(|byte| byte.is_ascii_digit());
    let segments = path
        .split('/')
        .map(|segment| if is_number(segment) { "{id}" } else { segment });
    segments.collect::<Vec<_>>().join("/")
}
