//! Finds what the modules of a crate take from each other, so that a test can hold them to their layers.
//!
//! The compiler allows any import within a crate, so this reads the source: every path that starts
//! with `crate` or `super`, in a `use` or in an expression.

use std::{iter::Peekable, path::Path, sync::LazyLock, vec::IntoIter};

use regex::Regex;

/// From the root of the crate, such as `["form", "body"]`.
pub type ModulePath = Vec<String>;
type Tokens = Peekable<IntoIter<String>>;

/// The path under `src` and the text of each module. The root of the crate is left out.
pub fn sources(src: &Path) -> Vec<(String, String)> {
    let is_module = |file: &String| file != "lib.rs" && file != "main.rs";
    let read = |file: String| {
        let text = std::fs::read_to_string(src.join(&file)).unwrap();
        (file, text)
    };
    files_in(src, "")
        .into_iter()
        .filter(is_module)
        .map(read)
        .collect()
}

/// The module of a file, given by its path under `src`.
pub fn module_of(file: &str) -> ModulePath {
    let name = file.trim_end_matches(".rs").trim_end_matches("/mod");
    name.split('/').map(str::to_owned).collect()
}

/// A comment, a string or a character, or else a word or a mark as its first group.
static TOKEN: LazyLock<Regex> = LazyLock::new(|| {
    let skipped = [
        r"//[^\n]*",
        r"/\*.*?\*/",
        r###"\bb?r##".*?"##"###,
        r##"\bb?r#".*?"#"##,
        r#"\bb?r"[^"]*""#,
        r#""(?:\\.|[^"\\])*""#,
        r"'(?:\\.|[^'\\])'",
    ];
    Regex::new(&format!(r"(?s){}|(\w+|::|\S)", skipped.join("|"))).unwrap()
});

fn tokens(source: &str) -> Tokens {
    let found = TOKEN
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
pub fn paths_in(mut module: ModulePath, source: &str) -> Vec<ModulePath> {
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

/// The Rust files in `folder` of `root`, by their paths from `root`.
fn files_in(root: &Path, folder: &str) -> Vec<String> {
    let mut found = Vec::new();
    for entry in std::fs::read_dir(root.join(folder)).unwrap() {
        let name = format!("{folder}{}", entry.unwrap().file_name().to_str().unwrap());
        if root.join(&name).is_dir() {
            found.extend(files_in(root, &format!("{name}/")));
        } else if name.ends_with(".rs") {
            found.push(name);
        }
    }
    found
}
