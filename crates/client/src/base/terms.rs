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
    old_paging(mended.as_ref().map_or(iri, |(iri, _)| iri)).or(mended)
}

fn undeclared_prefix(iri: &str) -> Option<(String, Repair)> {
    let (prefix, name) = iri.split_once(':')?;
    let (_, namespace) = PREFIXES.iter().find(|(known, _)| *known == prefix)?;
    Some(([namespace, name].concat(), Repair::UndeclaredPrefix))
}

fn wrong_namespace(iri: &str) -> Option<(String, Repair)> {
    MISPLACED
        .iter()
        .find_map(|(wrong, right)| Some(([right, iri.strip_prefix(wrong)?].concat(), Repair::WrongNamespace)))
}

fn old_paging(iri: &str) -> Option<(String, Repair)> {
    let name = modern_paging(hydra_name(iri)?)?;
    Some(([hydra!(""), name].concat(), Repair::OldPaging))
}

pub(crate) fn modern_paging(name: &str) -> Option<&str> {
    name.strip_suffix("Page").filter(|name| ["first", "previous", "next", "last"].contains(name))
}
