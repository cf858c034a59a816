//! hydrus, which needs other bodies and other targets than its documentation says.

use crate::{document::Node, hydra::Documentation};

/// hydrus names its classes `<documentation>?resource=Name`.
pub(crate) fn recognise(classes: &[Node], documentation_url: &str) -> bool {
    let prefix = [documentation_url, "?resource="].concat();
    classes.iter().any(|class| class.id().is_some_and(|id| id.starts_with(&prefix)))
}

/// Where hydrus creates a `class`: the entry point's link for it, and the operation on that link.
pub(crate) fn creation(documentation: &Documentation, entry: &Node, class: &str) -> Option<(String, Node)> {
    entry.properties().find_map(|link| {
        let property = documentation.node(link.iri()?)?;
        property.iris(rdfs!("range")).find(|range| &**range == class)?;
        let operation =
            property.nodes(hydra!("supportedOperation")).find(|operation| operation.is_a(schema!("AddAction")))?;
        Some((link.values().find_map(|value| value.href().map(str::to_owned))?, operation))
    })
}
