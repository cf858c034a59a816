//! Operations that cannot be sent as they are documented, and classes that are named but not described.

use std::sync::Arc;

use super::{Fault, Standing};
use crate::{
    base::{Repair, iri, vocab::PREFIXES},
    client::Client,
    description::{Description, hydra::HydraApi},
    graph::Node,
    model::{Declared, Operation},
    page::Page,
};

/// The operations of every class and link in the documentation.
pub(super) fn documented_operations(api: &HydraApi) -> Vec<Operation> {
    let mut operations = Vec::new();
    for class in api.class_infos() {
        operations.extend(class.operations);
        for property in class.properties {
            operations.extend(property.operations);
        }
    }
    operations
}

pub(super) fn without_method(api: &HydraApi) -> Vec<Fault> {
    let Some(documentation) = &api.documentation else {
        return Vec::new();
    };
    let mut faults = Vec::new();
    for owner in documentation.document.graph.all() {
        for (position, node) in owner.nodes(hydra!("supportedOperation")).enumerate() {
            // One with a URL of its own may be described there.
            let is_here = node.name().is_none_or(|name| {
                iri::same_resource(iri::without_fragment(name), documentation.url())
            });
            if !is_here || api.about(&node).text(hydra!("method")).is_some() {
                continue;
            }
            let of = owner.name().map(iri::local_name).map(str::to_owned);
            let of = of.or_else(|| owner.title()).unwrap_or("a link".to_owned());
            faults.push(Fault {
                code: "missing-method",
                place: position.to_string(),
                message: format!("{} of {of} has no method.", call(&node)),
                cause: of,
                standing: Standing::Certain,
            });
        }
    }
    faults
}

/// An operation as the subject of a sentence.
pub(super) fn call(operation: &Node) -> String {
    match operation.title().or(operation.name().map(str::to_owned)) {
        Some(name) => format!("The operation \"{name}\""),
        None => "An operation".to_owned(),
    }
}

/// The classes that `operations` expect or return and that nothing describes, not even their own URL.
pub(super) async fn undescribed(
    client: &Client,
    page: &Page,
    api: &HydraApi,
    operations: &[Operation],
) -> Vec<Fault> {
    let lacks_documentation = page
        .notices()
        .iter()
        .any(|notice| notice.code() == Repair::DocumentationUnavailable.wording().code);
    if lacks_documentation {
        return Vec::new();
    }
    let (mut api, mut faults) = (api.clone(), Vec::new());
    let is_habit = api.quirks().ignores_context || api.quirks().misnames_classes;
    for operation in operations {
        let expected = operation
            .expects
            .iter()
            .filter(|_| !lists_its_fields(operation));
        let expected = expected.map(|class| (class, Use::Expected));
        let returned = operation.returns.iter().map(|class| (class, Use::Returned));
        for (class, used) in expected.chain(returned) {
            if !needs_description(class) || is_described(&api, class) {
                continue;
            }
            let found = look_up(client, page, &mut api, class).await;
            let (verb, standing, remark) = match (used, found) {
                (Use::Expected, Some(Standing::Certain)) => {
                    ("expects", Standing::Certain, "nothing describes")
                }
                (Use::Expected, Some(standing)) => {
                    ("expects", standing, "the API does not describe")
                }
                // An answer can be read without its class.
                (Use::Returned, Some(Standing::Certain)) => (
                    "returns",
                    Standing::Likely.or_habit(is_habit),
                    "nothing describes",
                ),
                _ => continue,
            };
            let owner = match operation.declared.first() {
                Some(Declared::Class(owner) | Declared::Link(owner)) => {
                    iri::local_name(owner).into()
                }
                _ => iri::shorten(&operation.target, page.url().as_str()),
            };
            let place = format!("{} on {owner}", operation.method);
            let name = iri::shorten(class, page.url().as_str());
            faults.push(Fault {
                code: "undescribed-class",
                cause: class.clone(),
                message: format!("{place} {verb} {name}, which {remark}."),
                place,
                standing,
            });
        }
    }
    faults
}

#[derive(Clone, Copy)]
enum Use {
    Expected,
    Returned,
}

/// A resource whose only class is a term of the documentation that is not there, and so has no operations.
pub(super) fn undescribed_type(page: &Page) -> Option<Fault> {
    let (api, url) = (page.api(), page.url().as_str());
    // A collection gets its operations from the link to it.
    let root = page.root().filter(|_| page.collection().is_none())?;
    let (types, documentation) = (page.types_of(root), api.documentation.as_ref()?);
    let is_missing = |class: &Arc<str>| {
        iri::without_fragment(class) == documentation.url() && !is_described(api, class)
    };
    let class = types.first().filter(|_| types.iter().all(is_missing))?;
    let quirks = api.quirks();
    Some(Fault {
        code: "undescribed-class",
        cause: class.to_string(),
        place: url.to_owned(),
        message: format!(
            "{} is of the class {}, which nothing describes.",
            iri::shorten(url, url),
            iri::shorten(class, url)
        ),
        standing: Standing::Likely.or_habit(quirks.ignores_context || quirks.misnames_classes),
    })
}

/// Whether a form can be built although the one class that it expects may be unknown.
fn lists_its_fields(operation: &Operation) -> bool {
    let input = &operation.input;
    let mut schemas = input.classes.iter().chain([&input.own_fields]);
    operation.expects.len() == 1
        && schemas.any(|schema| {
            schema
                .class()
                .is_some_and(|class| class.is_media || !class.properties.is_empty())
        })
}

/// `hydra:Resource`, `xsd:string` and their like say all that there is to say.
fn needs_description(class: &str) -> bool {
    iri::has_scheme(class) && !class.starts_with("http://www.w3.org/")
}

fn is_described(api: &HydraApi, class: &str) -> bool {
    let described = api.lookup(class);
    described.0.iter().any(Node::is_described) || !api.supported(&[described]).is_empty()
}

/// How sure it is that nothing describes `class`. `None` if something does, or if its URL gave no clear answer.
async fn look_up(
    client: &Client,
    page: &Page,
    api: &mut HydraApi,
    class: &str,
) -> Option<Standing> {
    let url = iri::without_fragment(class);
    if api.documents().any(|known| known.url() == url) {
        return Some(Standing::Certain);
    }
    if !iri::is_http(class) || !iri::same_origin(class, page.url().as_str()) {
        return Some(Standing::certain_if(is_of_own_vocabulary(api, class)));
    }
    match client.description(url).await {
        Ok(found) => {
            api.dereferenced.push(found);
            (!is_described(api, class)).then_some(Standing::Certain)
        }
        Err(cause) if cause.starts_with("404") || cause.starts_with("410") => {
            Some(Standing::Certain)
        }
        // It may be a page for people.
        Err(cause) if cause.starts_with("it is not") => Some(Standing::Likely),
        Err(_) => None,
    }
}

/// Whether the documentation describes other classes of the same namespace, and that is no public one.
fn is_of_own_vocabulary(api: &HydraApi, class: &str) -> bool {
    fn namespace(iri: &str) -> Option<&str> {
        iri.strip_suffix(iri::local_name(iri))
    }
    let is_public = iri::schema_name(class).is_some()
        || PREFIXES.iter().any(|(_, known)| class.starts_with(known));
    let mut documented = api
        .documents()
        .flat_map(|document| &document.classes)
        .filter(|known| known.is_described())
        .filter_map(Node::name);
    !is_public && documented.any(|known| namespace(known) == namespace(class))
}
