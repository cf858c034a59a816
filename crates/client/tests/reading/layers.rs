//! The client's layers use only those below them.

use std::path::Path;

use crate::support::imports::{Import, imports_in, imports_under};

/// Lowest first, as in docs/architecture.md.
const LAYERS: [&str; 10] =
    ["base", "http", "graph", "model", "syntax", "description", "hypermedia", "form", "page", "client"];

/// The layer that a path leads into, also by way of an export at the crate's root.
fn level(path: &[String]) -> Option<usize> {
    let first = path.first()?.as_str();
    let mut exports = include_str!("../../src/lib.rs").split("pub use ").skip(1);
    let export =
        exports.find(|export| export.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == first));
    LAYERS
        .iter()
        .position(|layer| *layer == first)
        .or_else(|| LAYERS.iter().position(|layer| export.is_some_and(|export| export.starts_with(layer))))
}

/// A module that is in no layer breaks it too.
fn breaks_the_order(import: &Import) -> bool {
    match (level(&import.from), level(&import.to)) {
        (Some(from), Some(to)) => to > from,
        _ => true,
    }
}

#[test]
fn no_module_imports_from_a_layer_above_it() {
    let imports = imports_under(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"));
    assert!(imports.iter().any(|import| import.from[0] == "client" && import.to[0] == "page"));
    let upwards: Vec<String> = imports
        .iter()
        .filter(|import| breaks_the_order(import))
        .map(|import| format!("{} uses {}", import.from.join("::"), import.to.join("::")))
        .collect();
    assert_eq!(upwards, [""; 0]);
}

#[test]
fn an_upward_import_is_found_however_it_is_written() {
    let is_found = |source| imports_in(&["graph", "node"], source).iter().any(breaks_the_order);
    for source in [
        "use crate::form::Form;",
        "use crate::{base::{iri as i, json}, page::Page};",
        "use super::super::client;",
        "fn f(page: &crate::Page) {}",
    ] {
        assert!(is_found(source), "{source}");
    }
    assert!(!is_found("/// [`crate::Page`]\nuse super::Key; use crate::{base::iri, http::Response};"));
}
