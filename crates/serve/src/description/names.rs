//! Keys, terms and paths from the names in a description.

use std::collections::HashSet;

use hydra_ld_client::local_name;

use crate::vocabulary::well_known;

/// Whether a title can be a key as it is.
pub fn is_word(text: &str) -> bool {
    !text.is_empty() && text.chars().all(is_word_character)
}

fn is_word_character(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '-')
}

/// `partNumber` for `part number` or `part%20number`.
pub fn word(text: &str) -> String {
    let text = percent_encoding::percent_decode_str(text).decode_utf8_lossy();
    let mut parts = text
        .split(|c| !is_word_character(c))
        .filter(|part| !part.is_empty());
    let first = parts.next().unwrap_or("unnamed").to_owned();
    parts.fold(first, |word, part| word + &capitalised(part))
}

pub fn capitalised(text: &str) -> String {
    let mut characters = text.chars();
    let first = characters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(characters).collect()
}

/// The words of `SpareHTTPPort` or `spare_part`, in lower case.
pub fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut previous = ' ';
    let mut characters = name.chars().peekable();
    while let Some(c) = characters.next() {
        let starts_word = previous.is_lowercase()
            || (previous.is_alphanumeric() && characters.peek().is_some_and(|c| c.is_lowercase()));
        if c.is_uppercase() && starts_word {
            spaced.push(' ');
        }
        spaced.push(if c.is_alphanumeric() { c } else { ' ' });
        previous = c;
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

/// The English plural, by the common rules only.
pub fn plural(word: &str) -> String {
    let ends = |endings: &[&str]| endings.iter().any(|ending| word.ends_with(ending));
    match word {
        "person" => "people".to_owned(),
        "child" => "children".to_owned(),
        _ if !word.ends_with(|c: char| c.is_ascii_alphabetic()) => word.to_owned(),
        _ if ends(&["ss", "us", "x", "z", "ch", "sh"]) => format!("{word}es"),
        _ if ends(&["s"]) => word.to_owned(),
        _ => match word.strip_suffix('y') {
            Some(stem) if !ends(&["ay", "ey", "oy", "uy"]) => format!("{stem}ies"),
            _ => format!("{word}s"),
        },
    }
}

/// Names that are each given out once.
#[derive(Clone, Default)]
pub struct Names(HashSet<String>);

impl Names {
    pub fn reserve(&mut self, names: &[&str]) {
        self.0.extend(names.iter().map(|name| (*name).to_owned()));
    }

    /// `wanted` if that is free, else with a word for the namespace of `iri` before it: `foafName`.
    pub fn claim(&mut self, wanted: &str, iri: &str) -> String {
        if self.0.insert(wanted.to_owned()) {
            return wanted.to_owned();
        }
        let mut qualified = namespace_word(iri) + &capitalised(wanted);
        if wanted.starts_with(char::is_uppercase) {
            qualified = capitalised(&qualified);
        }
        self.claim_numbered(&qualified)
    }

    /// `wanted` if that is free, else with a number after it.
    pub fn claim_numbered(&mut self, wanted: &str) -> String {
        let (mut name, mut number) = (wanted.to_owned(), 1);
        while !self.0.insert(name.clone()) {
            number += 1;
            name = format!("{wanted}{number}");
        }
        name
    }
}

/// The last part of a namespace that is a word, and not a version or a mere `ns`.
fn namespace_word(iri: &str) -> String {
    if let Some((prefix, _)) = well_known(iri)
        .as_deref()
        .and_then(|name| name.split_once(':'))
    {
        return prefix.to_owned();
    }
    let namespace = iri.strip_suffix(local_name(iri)).unwrap_or(iri);
    let is_telling = |part: &&str| {
        part.starts_with(char::is_alphabetic)
            && !["ns", "org", "com", "net", "owl", "ttl", "rdf"].contains(part)
    };
    let part = namespace
        .rsplit(|c: char| !c.is_alphanumeric())
        .find(is_telling);
    part.unwrap_or("other").to_lowercase()
}
