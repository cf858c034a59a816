//! Repairs of single IRIs.

use super::Repair;
use crate::base::vocab::{PREFIXES, hydra_name};

const MISPLACED: [(&str, &str); 5] = [
    ("https://www.w3.org/ns/hydra/core#", hydra!("")),
    ("http://purl.org/hydra/core#", hydra!("")),
    ("https://www.w3.org/TR/xmlschema-2/#", xsd!("")),
    ("http://www.w3.org/TR/xmlschema-2/#", xsd!("")),
    ("https://www.w3.org/2001/XMLSchema#", xsd!("")),
];

/// The IRI that was meant, where it is not the one that was written.
pub(crate) fn mend(iri: &str) -> Option<(String, Repair)> {
    let mended = undeclared_prefix(iri).or_else(|| wrong_namespace(iri));
    old_term(mended.as_ref().map_or(iri, |(iri, _)| iri)).or(mended)
}

fn undeclared_prefix(iri: &str) -> Option<(String, Repair)> {
    let (prefix, name) = iri.split_once(':')?;
    let (_, namespace) = PREFIXES.iter().find(|(known, _)| *known == prefix)?;
    Some(([namespace, name].concat(), Repair::UndeclaredPrefix))
}

fn wrong_namespace(iri: &str) -> Option<(String, Repair)> {
    MISPLACED.iter().find_map(|(wrong, right)| {
        Some((
            [right, iri.strip_prefix(wrong)?].concat(),
            Repair::WrongNamespace,
        ))
    })
}

fn old_term(iri: &str) -> Option<(String, Repair)> {
    let old = hydra_name(iri)?;
    let (name, repair) = match modern_paging(old) {
        Some(name) => (name, Repair::OldPaging),
        None => (modern_singular(old)?, Repair::OldTerm),
    };
    Some(([hydra!(""), name].concat(), repair))
}

/// Today's name for a term that the 2013 draft had in the plural.
pub(crate) fn modern_singular(name: &str) -> Option<&str> {
    match name {
        "statusCodes" => Some("possibleStatus"),
        "supportedClasses" => Some("supportedClass"),
        "supportedProperties" => Some("supportedProperty"),
        "members" | "operations" | "mappings" | "supportedOperations" => name.strip_suffix('s'),
        _ => None,
    }
}

pub(crate) fn modern_paging(name: &str) -> Option<&str> {
    name.strip_suffix("Page")
        .filter(|name| ["first", "previous", "next", "last"].contains(name))
}
