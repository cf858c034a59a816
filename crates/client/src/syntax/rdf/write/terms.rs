//! IRIs, blank nodes and literals as Turtle spells them.

use crate::{
    base::hash::{HashMap, HashSet},
    syntax::rdf::{
        dataset::{Annotation, Dataset, Id, Lexical},
        literals::number_type,
        prefixes::Prefixes,
    },
};

pub(super) struct Terms<'a> {
    dataset: &'a Dataset,
    prefixes: &'a Prefixes,
    used: HashSet<String>,
    /// Blank nodes are numbered anew, since a label from one syntax may be invalid in another.
    labels: HashMap<Id, usize>,
}

impl<'a> Terms<'a> {
    pub(super) fn new(dataset: &'a Dataset, prefixes: &'a Prefixes) -> Terms<'a> {
        Terms {
            dataset,
            prefixes,
            used: HashSet::default(),
            labels: HashMap::default(),
        }
    }

    /// The declarations of the prefixes that have been used, in their order.
    pub(super) fn declarations(&self) -> String {
        let used = self
            .prefixes
            .iter()
            .filter(|(prefix, _)| self.used.contains(*prefix));
        used.map(|(prefix, namespace)| format!("@prefix {prefix}: {} .\n", bracketed(namespace)))
            .collect()
    }

    pub(super) fn resource(&mut self, id: Id) -> String {
        if !self.dataset.is_blank(id) {
            return self.iri(self.dataset.name(id));
        }
        let next = self.labels.len() + 1;
        format!("_:b{}", self.labels.entry(id).or_insert(next))
    }

    fn iri(&mut self, iri: &str) -> String {
        let Some((prefix, local)) = self.prefixes.split(iri) else {
            return bracketed(iri);
        };
        if !self.used.contains(prefix) {
            self.used.insert(prefix.to_owned());
        }
        format!("{prefix}:{local}")
    }

    /// Without quotes where that reads back as the same text and datatype.
    pub(super) fn literal(&mut self, lexical: &Lexical) -> String {
        let bare_type = match lexical.text.as_str() {
            "true" | "false" => Some(xsd!("boolean")),
            text => number_type(text),
        };
        match &lexical.annotation {
            Annotation::Datatype(datatype) if bare_type == Some(datatype) => lexical.text.clone(),
            _ => self.quoted(lexical),
        }
    }

    pub(super) fn quoted(&mut self, lexical: &Lexical) -> String {
        let mut text = String::from('"');
        for character in lexical.text.chars() {
            match character {
                '"' | '\\' => text.extend(['\\', character]),
                '\n' => text += "\\n",
                '\r' => text += "\\r",
                '\t' => text += "\\t",
                _ if character.is_control() => text += &escaped(character),
                _ => text.push(character),
            }
        }
        text.push('"');
        match &lexical.annotation {
            Annotation::None => text,
            Annotation::Language(tag) => format!("{text}@{tag}"),
            Annotation::Datatype(datatype) => format!("{text}^^{}", self.iri(datatype)),
        }
    }
}

/// What Turtle forbids in an IRI is escaped, and not percent-encoded, which would make it another IRI.
fn bracketed(iri: &str) -> String {
    let mut text = String::from('<');
    for character in iri.chars() {
        if character.is_control() || " <>\"{}|^`\\".contains(character) {
            text += &escaped(character);
        } else {
            text.push(character);
        }
    }
    text + ">"
}

fn escaped(character: char) -> String {
    format!("\\u{:04X}", u32::from(character))
}

pub(in crate::syntax::rdf) fn is_language_tag(tag: &str) -> bool {
    let mut parts = tag.split('-');
    let consists =
        |part: &str, of: fn(&u8) -> bool| !part.is_empty() && part.as_bytes().iter().all(of);
    parts
        .next()
        .is_some_and(|first| consists(first, u8::is_ascii_alphabetic))
        && parts.all(|part| consists(part, u8::is_ascii_alphanumeric))
}
