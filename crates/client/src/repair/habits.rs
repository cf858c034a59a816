//! What particular servers need although their documentation does not say so.
//!
//! A server is recognised here, once. The model asks for a habit, and never for a server.

use super::Repair;
use crate::{
    document::{Document, Node},
    hydra::Documentation,
};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Habits {
    /// It refuses `@context` and `@id` in a body.
    pub takes_plain_json: bool,
    /// A cleared field must be left out.
    pub refuses_null: bool,
    /// It takes an embedded object whole, and refuses its IRI.
    pub embeds_whole: bool,
    /// The terms and types in its answers do not name the documented classes.
    pub misnames_classes: bool,
    /// The operations on its collections fail; members are created at the class's own URL.
    pub creates_at_class_urls: bool,
    /// A property whose range is a class is a link, and is refused as a nested object.
    pub ranges_are_links: bool,
    /// It marks to-one links, so a link without the mark is a list.
    pub marks_single_links: bool,
    /// It types an item by its class's foreign superclass alone.
    pub types_by_superclass: bool,
    /// How the user is told of these habits, where they go against Hydra.
    pub repair: Option<Repair>,
}

impl Habits {
    pub(crate) fn of(documentation: &Document, url: &str, classes: &[Node]) -> Habits {
        let hydrus_prefix = [url, "?resource="].concat();
        let has = |name| documentation.graph.node(&[url, "#", name].concat()).is_some();
        if classes.iter().any(|class| class.id().is_some_and(|id| id.starts_with(&hydrus_prefix))) {
            Habits::hydrus()
        } else if has("Entrypoint") && (has("ConstraintViolationList") || has("ConstraintViolation")) {
            Habits::api_platform()
        } else {
            Habits::default()
        }
    }

    fn hydrus() -> Habits {
        Habits {
            takes_plain_json: true,
            refuses_null: true,
            embeds_whole: true,
            misnames_classes: true,
            creates_at_class_urls: true,
            repair: Some(Repair::Hydrus),
            ..Habits::default()
        }
    }

    fn api_platform() -> Habits {
        Habits { ranges_are_links: true, marks_single_links: true, types_by_superclass: true, ..Habits::default() }
    }
}

/// Where a server that [creates at class URLs](Habits::creates_at_class_urls) creates a `class`:
/// the entry point's link for it, and the operation on that link.
pub(crate) fn creation(documentation: &Documentation, entry: &Node, class: &str) -> Option<(String, Node)> {
    entry.properties().find_map(|link| {
        let property = documentation.node(link.iri()?)?;
        property.iris(rdfs!("range")).find(|range| &**range == class)?;
        let operation =
            property.nodes(hydra!("supportedOperation")).find(|operation| operation.is_a(schema!("AddAction")))?;
        Some((link.values().find_map(|value| value.href().map(str::to_owned))?, operation))
    })
}
