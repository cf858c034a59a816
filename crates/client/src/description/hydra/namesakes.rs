//! Chooses among documented classes that share an IRI and differ in their titles.

use super::{DocumentationIndex, HydraApi, SupportedProperty};
use crate::graph::Node;

/// What one of the classes with `iri` is looked up by. The space keeps it from being any IRI.
pub(crate) fn namesake_key(iri: &str, title: &str) -> String {
    format!("{iri} {title}")
}

/// The [key](namesake_key) of the class that `node` is of, if several have the IRI `class`.
///
/// It is the one that describes most of the node's keys, and of those the one that the name of its context gives.
pub(crate) fn namesake_meant(
    api: &HydraApi,
    documentation: &DocumentationIndex,
    node: &Node,
    class: &str,
    context_name: Option<&str>,
) -> Option<String> {
    let merged = documentation.node(class)?;
    let titles = || {
        merged
            .values(hydra!("title"))
            .filter_map(|title| title.into_literal()?.json().as_str())
    };
    titles().nth(1)?;
    let mut ranked = Vec::new();
    for title in titles() {
        let key = namesake_key(merged.id()?, title);
        let Some(namesake) = documentation.node(&key) else {
            continue;
        };
        let supported = api.supported(&[api.about(&namesake)]);
        let described = node
            .properties()
            .filter(|key| SupportedProperty::find(&supported, key.name(), key.iri()).is_some());
        ranked.push(((described.count(), context_name == Some(title)), key));
    }
    ranked.sort();
    let (best, key) = ranked.pop()?;
    ranked
        .last()
        .is_none_or(|(second, _)| *second < best)
        .then_some(key)
}
