//! Recognises particular servers from their Hydra documentation, and says what quirks they have.

use super::DocumentationIndex;
use crate::{
    base::Repair,
    graph::{Document, Node},
    model::ServerQuirks,
};

pub(super) fn recognise(documentation: &Document, url: &str, classes: &[Node]) -> ServerQuirks {
    let hydrus_prefix = [url, "?resource="].concat();
    let has = |name| documentation.graph.node(&[url, "#", name].concat()).is_some();
    if classes.iter().any(|class| class.id().is_some_and(|id| id.starts_with(&hydrus_prefix))) {
        hydrus()
    } else if has("Entrypoint") && (has("ConstraintViolationList") || has("ConstraintViolation")) {
        api_platform()
    } else {
        ServerQuirks::default()
    }
}

fn hydrus() -> ServerQuirks {
    ServerQuirks {
        takes_plain_json: true,
        refuses_null: true,
        embeds_whole: true,
        misnames_classes: true,
        creates_at_class_urls: true,
        repair: Some(Repair::Hydrus),
        ..ServerQuirks::default()
    }
}

fn api_platform() -> ServerQuirks {
    ServerQuirks {
        ranges_are_links: true,
        marks_single_links: true,
        types_by_superclass: true,
        ..ServerQuirks::default()
    }
}

/// Where a server that [creates at class URLs](ServerQuirks::creates_at_class_urls) creates a `class`:
/// the entry point's link for it, and the operation on that link.
pub(crate) fn creation(documentation: &DocumentationIndex, entry: &Node, class: &str) -> Option<(String, Node)> {
    entry.properties().find_map(|link| {
        let property = documentation.node(link.iri()?)?;
        property.iris(rdfs!("range")).find(|range| &**range == class)?;
        let operation =
            property.nodes(hydra!("supportedOperation")).find(|operation| operation.is_a(schema!("AddAction")))?;
        Some((link.values().find_map(|value| value.href().map(str::to_owned))?, operation))
    })
}
