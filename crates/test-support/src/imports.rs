//! Finds what the modules of a crate take from each other, so that a test can hold them to their layers.

use std::fs;
use std::path::{Path, PathBuf};

/// One module's use of another. Both are paths from the crate's root, such as `["form", "body"]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Import {
    pub from: Vec<String>,
    pub to: Vec<String>,
}

/// Every path that starts with `crate` or `super` in the modules under `src`. The crate's root is left out.
pub fn imports_under(src: &Path) -> Vec<Import> {
    let mut imports = Vec::new();
    for file in rust_files(src) {
        let inside = file.strip_prefix(src).unwrap().with_extension("");
        let steps = inside.iter().map(|step| step.to_str().unwrap());
        let module: Vec<&str> = steps.filter(|step| *step != "mod").collect();
        if module != ["lib"] && module != ["main"] {
            imports.extend(imports_in(&module, &fs::read_to_string(&file).unwrap()));
        }
    }
    imports
}

/// The same for the source of one module.
pub fn imports_in(module: &[&str], source: &str) -> Vec<Import> {
    let from: Vec<String> = module.iter().map(|step| (*step).to_owned()).collect();
    let tokens = tokens(source);
    let mut paths = Vec::new();
    let mut here = from.clone();
    let mut at = 0;
    while at < tokens.len() {
        match tokens[at..] {
            // Unit tests come last in a file, and their `super` is the file itself.
            ["mod", "tests", "{", ..] => here.push("tests".to_owned()),
            ["crate" | "super", ":", ":", ..] => {
                at += read_tree(&tokens[at..], here.clone(), &mut paths);
                continue;
            }
            _ => {}
        }
        at += 1;
    }
    paths
        .into_iter()
        .map(|to| Import {
            from: from.clone(),
            to,
        })
        .collect()
}

/// Reads `a::b` or `a::{b, c::d}` onto `path`, and says how many tokens that took.
fn read_tree(tokens: &[&str], mut path: Vec<String>, found: &mut Vec<Vec<String>>) -> usize {
    if tokens[0] == "{" {
        let mut at = 1;
        while tokens[at] != "}" {
            at += match tokens[at] {
                "," => 1,
                "as" => 2,
                _ => read_tree(&tokens[at..], path.clone(), found),
            };
        }
        return at + 1;
    }
    match tokens[0] {
        "crate" => path.clear(),
        "super" => drop(path.pop()),
        step => path.push(step.to_owned()),
    }
    if let [_, ":", ":", rest @ ..] = tokens {
        return 3 + read_tree(rest, path, found);
    }
    found.push(path);
    1
}

/// Words and single marks. Comments are left out, since documentation may link to any layer.
fn tokens(source: &str) -> Vec<&str> {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut tokens = Vec::new();
    for line in source
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"))
    {
        let mut rest = line.trim_start();
        while let Some(first) = rest.chars().next() {
            let word = rest.find(|c| !is_word(c)).unwrap_or(rest.len());
            let (token, after) = rest.split_at(word.max(first.len_utf8()));
            tokens.push(token);
            rest = after.trim_start();
        }
    }
    tokens
}

fn rust_files(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            files.extend(rust_files(&path));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            files.push(path);
        }
    }
    files
}
