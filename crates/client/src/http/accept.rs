//! The `Accept` header.

/// JSON-LD comes first, then the formats with the most to tell.
///
/// API Platform refuses a `profile` parameter. A Linked Data Fragments server multiplies each weight by one of its
/// own, so it answers with TriG once that weighs 0.9, and with HTML once `*/*` weighs much more than 0.1.
pub(super) const DEFAULT: &str = "application/ld+json, text/turtle;q=0.8, application/trig;q=0.8, \
    application/prs.hal-forms+json;q=0.7, application/vnd.siren+json;q=0.7, application/hal+json;q=0.6, \
    application/json;q=0.5, application/n-quads;q=0.4, application/n-triples;q=0.4, \
    application/rdf+xml;q=0.3, */*;q=0.1";

/// What the first release sent. The copies that it cached from a server with `Vary: Accept` are filed under this.
pub(super) const FIRST_RELEASE: &str = "application/ld+json, application/json;q=0.5, */*;q=0.1";

/// The header that puts `media_type` first. The others stay, for documentation and files that do not come in it.
pub(super) fn preferring(media_type: &str) -> String {
    format!("{media_type}, application/ld+json;q=0.3, */*;q=0.1")
}
