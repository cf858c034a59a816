//! Recognises particular servers from their Hydra documentation, and says what quirks they have.

use serde::{Deserialize, Serialize};

use super::DocumentationIndex;
use crate::{
    base::Repair,
    graph::{Document, Node},
    model::ServerQuirks,
};

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) enum KnownServer {
    Hydrus,
    ApiPlatform,
}

impl KnownServer {
    pub(super) fn quirks(self) -> ServerQuirks {
        match self {
            KnownServer::Hydrus => hydrus(),
            KnownServer::ApiPlatform => api_platform(),
        }
    }
}

pub(super) fn recognise(
    documentation: &Document,
    url: &str,
    classes: &[Node],
) -> Option<KnownServer> {
    let hydrus_prefix = [url, "?resource="].concat();
    if classes
        .iter()
        .any(|class| class.id().is_some_and(|id| id.starts_with(&hydrus_prefix)))
    {
        Some(KnownServer::Hydrus)
    } else if is_api_platform(documentation, url) {
        Some(KnownServer::ApiPlatform)
    } else {
        None
    }
}

/// It has a class `#Entrypoint`, and its own class for violations or links named `#Entrypoint/book`.
fn is_api_platform(documentation: &Document, url: &str) -> bool {
    let named = |name| documentation.graph.node(&[url, "#", name].concat());
    let Some(entry_point) = named("Entrypoint") else {
        return false;
    };
    let is_stock_link = |link: Node| link.id().is_some_and(|id| id.contains("#Entrypoint/"));
    [
        "ConstraintViolationList",
        "ConstraintViolation",
        "ValidationError",
    ]
    .into_iter()
    .any(|name| named(name).is_some())
        || entry_point
            .nodes(hydra!("supportedProperty"))
            .any(|supported| supported.nodes(hydra!("property")).any(is_stock_link))
}

/// Whether `text` is a title or description that a server which
/// [omits operations' URLs](ServerQuirks::omits_operation_urls) gives a `method` on `class` by itself.
pub(crate) fn is_stock_wording(text: &str, method: &str, class: &str) -> bool {
    let sentences: &[(&str, &str)] = match method {
        "GET" => &[
            ("Retrieves a ", " resource."),
            ("Retrieves ", " resource."),
            ("Retrieves the collection of ", " resources."),
        ],
        "POST" => &[("Creates a ", " resource.")],
        "PUT" => &[("Replaces the ", " resource.")],
        "PATCH" => &[("Updates the ", " resource.")],
        "DELETE" => &[
            ("Deletes the ", " resource."),
            ("Removes the ", " resource."),
        ],
        _ => &[],
    };
    let identifiers = [(method, ""), (method, "Collection")];
    let mut wordings = sentences.iter().chain(&identifiers);
    wordings.any(|(before, after)| text.eq_ignore_ascii_case(&[before, class, after].concat()))
}

fn hydrus() -> ServerQuirks {
    ServerQuirks {
        takes_plain_json: true,
        ignores_context: true,
        refuses_null: true,
        embeds_whole: true,
        misnames_classes: true,
        creates_at_class_urls: true,
        writes_http_dates: true,
        repair: Some(Repair::Hydrus),
        known_repairs: &[
            Repair::Hydrus,
            Repair::StringAsIri,
            Repair::StringAsValue,
            Repair::NullAsString,
            Repair::WrongNamespace,
            Repair::WrongMemberAssertion,
            Repair::UnmappedKey,
            Repair::BareControl,
            Repair::InvalidIri,
            Repair::TemplateSyntax,
        ],
        ..ServerQuirks::default()
    }
}

fn api_platform() -> ServerQuirks {
    ServerQuirks {
        ignores_context: true,
        makes_up_ids: true,
        replaces_maps: true,
        ranges_are_links: true,
        marks_single_links: true,
        types_by_superclass: true,
        omits_operation_urls: true,
        shares_fields_between_operations: true,
        has_openapi_beside: true,
        known_repairs: &[
            Repair::WrappedContext,
            Repair::BareControl,
            Repair::StringAsIri,
            Repair::InvalidIri,
            Repair::TemplateSyntax,
            Repair::DuplicateClass,
            Repair::ClassByTitle,
            Repair::TypedBySuperclass,
        ],
        ..ServerQuirks::default()
    }
}

/// Where a server that [creates at class URLs](ServerQuirks::creates_at_class_urls) creates a `class`:
/// the entry point's link for it, and the operation on that link.
pub(crate) fn creation(
    documentation: &DocumentationIndex,
    entry: &Node,
    class: &str,
) -> Option<(String, Node)> {
    entry.properties().find_map(|link| {
        let property = documentation.node(link.iri()?)?;
        property
            .iris(rdfs!("range"))
            .find(|range| &**range == class)?;
        let operation = property
            .nodes(hydra!("supportedOperation"))
            .find(|operation| operation.is_a(schema!("AddAction")))?;
        Some((
            link.values()
                .find_map(|value| value.href().map(str::to_owned))?,
            operation,
        ))
    })
}
