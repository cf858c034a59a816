//! The modules of src/ are layers. Each may use only those below it, and no pane may use another.

use std::path::Path;

use test_support::imports::{module_of, paths_in, sources};

/// Lowest first.
const LAYERS: [&str; 18] = [
    "text", "wording", "config", "store", "session", "export", "import", "crawl", "check", "task",
    "search", "ui", "message", "panes", "services", "app", "terminal", "cli",
];

/// What is wrong with the file at `file`, a path under src/.
fn faults(file: &str, source: &str) -> Vec<String> {
    let module = module_of(file);
    let layer_of = |path: &[String]| {
        LAYERS
            .iter()
            .position(|layer| path.first().is_some_and(|first| first == layer))
    };
    let Some(own_layer) = layer_of(&module) else {
        return vec![format!("{file} is in no layer; add it to LAYERS")];
    };
    let mut faults = Vec::new();
    for path in paths_in(module.clone(), source) {
        let used = path.join("::");
        // The root itself, as in `crate::*`, would let in every layer.
        if layer_of(&path).is_none_or(|layer| layer > own_layer) {
            faults.push(format!("{file} uses crate::{used}, which is above it"));
        } else if module[0] == "panes" && path[0] == "panes" && path.get(1) != module.get(1) {
            faults.push(format!("{file} uses crate::{used}, which is not its pane"));
        }
    }
    faults
}

#[test]
fn no_module_uses_a_layer_above_it_or_another_pane() {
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
    assert!(found.is_empty(), "\n{}", found.join("\n"));
}

#[test]
fn each_way_of_reaching_too_far_is_caught() {
    for (file, source, fault) in [
        (
            "session.rs",
            "use crate::cli::Options;",
            "cli::Options, which is above",
        ),
        (
            "ui/a.rs",
            "use crate::{text::{self as t}, app::{App}};",
            "app::App, which is above",
        ),
        (
            "ui/a.rs",
            "fn f() { g('\"', crate::app::x()) }",
            "app::x, which is above",
        ),
        (
            "ui/mod.rs",
            "pub use super::panes;",
            "panes, which is above",
        ),
        ("ui/a.rs", "use crate::*;", "which is above"),
        (
            "panes/a.rs",
            "use super::b::B;",
            "panes::b::B, which is not its pane",
        ),
        (
            "panes/a/x.rs",
            "use super::super::b;",
            "panes::b, which is not its pane",
        ),
        (
            "panes/a.rs",
            "mod tests { fn f() {} } use super::*;",
            "not its pane",
        ),
        ("panes/a.rs", "use crate::panes;", "not its pane"),
        ("extra.rs", "", "in no layer"),
    ] {
        let found = faults(file, source);
        assert!(
            found.len() == 1 && found[0].contains(fault),
            "{source}: {found:?}"
        );
    }
}

#[test]
fn what_is_allowed_passes() {
    let source = r#"
        //! See crate::app.
        use crate::{panes::a::x, ui::{self, Context}};
        pub(super) const NAME: &str = "crate::cli \" crate::app";
        mod tests { use super::*; }
    "#;
    assert_eq!(faults("panes/a.rs", source), [""; 0]);
}
