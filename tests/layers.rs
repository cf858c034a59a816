//! The modules of src/ are layers. Each may use only those below it, and no pane may use another.
//!
//! The compiler allows any import within a crate, so this reads the source: every path that starts
//! with `crate` or `super`, in a `use` or in an expression.

#![allow(clippy::unwrap_used)]

use std::{iter::Peekable, path::Path, vec::IntoIter};

use regex::Regex;

/// Lowest first.
const LAYERS: [&str; 13] = [
    "text", "wording", "config", "store", "session", "task", "ui", "message", "panes", "services",
    "app", "terminal", "cli",
];

type ModulePath = Vec<String>;
type Tokens = Peekable<IntoIter<String>>;

/// Words and marks, without comments, strings and characters.
fn tokens(source: &str) -> Tokens {
    let skipped = [
        r"//[^\n]*",
        r"/\*.*?\*/",
        r###"\bb?r##".*?"##"###,
        r##"\bb?r#".*?"#"##,
        r#"\bb?r"[^"]*""#,
        r#""(?:\\.|[^"\\])*""#,
        r"'(?:\\.|[^'\\])'",
    ];
    let pattern = Regex::new(&format!(r"(?s){}|(\w+|::|\S)", skipped.join("|"))).unwrap();
    let found = pattern
        .captures_iter(source)
        .filter_map(|found| Some(found.get(1)?.as_str().to_owned()));
    found.collect::<Vec<_>>().into_iter().peekable()
}

/// Reads a path or a tree of them, such as `a::{b, c::d}`, that goes on from `path`.
fn read_paths(tokens: &mut Tokens, mut path: ModulePath, found: &mut Vec<ModulePath>) {
    let is_word =
        |token: &String| token.starts_with(|first: char| first.is_alphabetic() || first == '_');
    loop {
        if tokens.next_if_eq("{").is_some() {
            while tokens.peek().is_some_and(|token| token != "}") {
                read_paths(tokens, path.clone(), found);
                // Past a `*`, or an `as` and its name.
                while tokens
                    .next_if(|token| token != "," && token != "}")
                    .is_some()
                {}
                tokens.next_if_eq(",");
            }
            tokens.next();
            return;
        }
        match tokens.next_if(is_word).as_deref() {
            Some("crate") => path.clear(),
            Some("super") => drop(path.pop()),
            Some("self") | None => {}
            Some(name) => path.push(name.to_owned()),
        }
        if tokens.next_if_eq("::").is_none() {
            return found.push(path);
        }
    }
}

/// The paths that the file of `module` names, from the root of the crate.
fn paths_in(mut module: ModulePath, source: &str) -> Vec<ModulePath> {
    let mut tokens = tokens(source);
    let mut found = Vec::new();
    // For each open brace, whether it is that of an inline module, which `super` counts.
    let mut braces = Vec::new();
    while let Some(token) = tokens.peek().cloned() {
        if token == "crate" || token == "super" {
            read_paths(&mut tokens, module.clone(), &mut found);
            continue;
        }
        tokens.next();
        match token.as_str() {
            // `pub(crate)` and `pub(super)` import nothing.
            "pub" if tokens.peek().is_some_and(|next| next == "(") => {
                drop(tokens.find(|token| token == ")"))
            }
            "mod" => {
                let name = tokens.next().unwrap();
                if tokens.next_if_eq("{").is_some() {
                    module.push(name);
                    braces.push(true);
                }
            }
            "{" => braces.push(false),
            "}" if braces.pop() == Some(true) => drop(module.pop()),
            _ => {}
        }
    }
    found
}

/// What is wrong with the file at `file`, a path under src/.
fn faults(file: &str, source: &str) -> Vec<String> {
    let name = file.trim_end_matches(".rs").trim_end_matches("/mod");
    let module: ModulePath = name.split('/').map(str::to_owned).collect();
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

/// The Rust files in `folder` of `root`, by their paths from `root`.
fn files(root: &Path, folder: &str) -> Vec<String> {
    let mut found = Vec::new();
    for entry in std::fs::read_dir(root.join(folder)).unwrap() {
        let name = format!("{folder}{}", entry.unwrap().file_name().to_str().unwrap());
        if root.join(&name).is_dir() {
            found.extend(files(root, &format!("{name}/")));
        } else if name.ends_with(".rs") {
            found.push(name);
        }
    }
    found
}

#[test]
fn no_module_uses_a_layer_above_it_or_another_pane() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut files = files(&root, "");
    files.retain(|file| file != "lib.rs" && file != "main.rs");
    for layer in LAYERS {
        let is_in_it = |file: &String| file.split(['/', '.']).next() == Some(layer);
        assert!(files.iter().any(is_in_it), "there is no src/{layer}");
    }
    let mut found = Vec::new();
    for file in files {
        found.extend(faults(
            &file,
            &std::fs::read_to_string(root.join(&file)).unwrap(),
        ));
    }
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
