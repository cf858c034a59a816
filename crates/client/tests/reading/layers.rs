//! The client's layers use only those below them.

use std::path::Path;

use crate::support::imports::{module_of, paths_in, sources};

/// Lowest first, as in docs/architecture.md.
const LAYERS: [&str; 10] = [
    "base",
    "http",
    "graph",
    "model",
    "syntax",
    "description",
    "hypermedia",
    "form",
    "page",
    "client",
];

/// The layer that a path leads into, also by way of an export at the crate's root.
fn level(path: &[String]) -> Option<usize> {
    let first = path.first()?.as_str();
    let mut exports = include_str!("../../src/lib.rs").split("pub use ").skip(1);
    let export = exports.find(|export| {
        export
            .split(|c: char| !c.is_alphanumeric() && c != '_')
            .any(|word| word == first)
    });
    LAYERS.iter().position(|layer| *layer == first).or_else(|| {
        LAYERS
            .iter()
            .position(|layer| export.is_some_and(|export| export.starts_with(layer)))
    })
}

/// What the file at `file`, a path under src/, takes from above. A module that is in no layer is at fault too.
fn faults(file: &str, source: &str) -> Vec<String> {
    let module = module_of(file);
    let is_allowed = |path: &[String]| {
        level(&module)
            .zip(level(path))
            .is_some_and(|(from, to)| to <= from)
    };
    let upwards = paths_in(module.clone(), source)
        .into_iter()
        .filter(|path| !is_allowed(path));
    upwards
        .map(|path| format!("{file} uses {}", path.join("::")))
        .collect()
}

#[test]
fn no_module_imports_from_a_layer_above_it() {
    let sources = sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"));
    for layer in LAYERS {
        assert!(
            sources.iter().any(|(file, _)| module_of(file)[0] == layer),
            "there is no src/{layer}"
        );
    }
    let found: Vec<String> = sources
        .iter()
        .flat_map(|(file, source)| faults(file, source))
        .collect();
    assert_eq!(found, [""; 0]);
}

#[test]
fn an_upward_import_is_found_however_it_is_written() {
    let is_found = |source| !faults("graph/node.rs", source).is_empty();
    for source in [
        "use crate::form::Form;",
        "use crate::{base::{iri as i, json}, page::Page};",
        "use super::super::client;",
        "fn f(page: &crate::Page) {}",
    ] {
        assert!(is_found(source), "{source}");
    }
    assert!(!is_found(
        "/// [`crate::Page`]\nuse super::Key; use crate::{base::iri, http::Response};"
    ));
}
