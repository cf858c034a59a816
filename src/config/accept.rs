//! The format that `--accept` and a profile's `accept` ask for.

use anyhow::{Result, bail};

const SHORT_NAMES: [(&str, &str); 10] = [
    ("jsonld", "application/ld+json"),
    ("turtle", "text/turtle"),
    ("trig", "application/trig"),
    ("ntriples", "application/n-triples"),
    ("nquads", "application/n-quads"),
    ("rdfxml", "application/rdf+xml"),
    ("hal", "application/hal+json"),
    ("hal-forms", "application/prs.hal-forms+json"),
    ("siren", "application/vnd.siren+json"),
    ("json", "application/json"),
];

/// The media type for a short name, however it is punctuated (`N-Triples`, `RDF/XML`), or a media type itself.
pub fn parse_accept(text: &str) -> Result<String> {
    let text = text.trim();
    let letters = |name: &str| name.replace(['-', '/', '_'], "").to_ascii_lowercase();
    let mut formats = SHORT_NAMES.iter();
    if let Some((_, media_type)) = formats.find(|(name, _)| letters(name) == letters(text)) {
        return Ok((*media_type).to_owned());
    }
    let is_token = |part: &str| {
        let is_allowed = |c: char| c.is_ascii_alphanumeric() || "!#$&^_.+-*".contains(c);
        !part.is_empty() && part.chars().all(is_allowed)
    };
    let essence = text.split(';').next().unwrap_or_default().trim();
    let is_media_type = essence
        .split_once('/')
        .is_some_and(|(kind, subtype)| is_token(kind) && is_token(subtype));
    if !is_media_type || !text.chars().all(|c| c == ' ' || c.is_ascii_graphic()) {
        let names = SHORT_NAMES.map(|(name, _)| name).join(", ");
        bail!("{text:?} is not a format; give one media type, or one of {names}");
    }
    Ok(text.to_owned())
}
