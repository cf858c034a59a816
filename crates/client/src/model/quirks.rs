//! What particular servers need although their documentation does not say so.
//!
//! A server is recognised once, from its description. Everything else asks for a quirk, never for a server.

use crate::base::Repair;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ServerQuirks {
    /// It refuses `@context` and `@id` in a body.
    pub takes_plain_json: bool,
    /// It reads a body by its keys alone, and takes a link as a plain string.
    pub ignores_context: bool,
    /// It gives nested objects an IRI that is new in every answer, and repeats the end of an item's IRI as `id`.
    pub makes_up_ids: bool,
    /// A merge patch replaces a free-form map whole, so a `null` in one is stored.
    pub replaces_maps: bool,
    /// A cleared field must be left out.
    pub refuses_null: bool,
    /// It takes an embedded object whole, and refuses its IRI.
    pub embeds_whole: bool,
    /// The terms and types in its answers do not name the documented classes.
    pub misnames_classes: bool,
    /// The operations on its collections fail; members are created at the class's own URL.
    pub creates_at_class_urls: bool,
    /// A property whose range is a class is a link, and is refused as a nested object.
    pub ranges_are_links: bool,
    /// It marks to-one links, so a link without the mark is a list.
    pub marks_single_links: bool,
    /// It types an item by its class's foreign superclass alone.
    pub types_by_superclass: bool,
    /// It files an operation under its class or collection whatever its URL, and does not give the URL.
    pub omits_operation_urls: bool,
    /// It documents one list of fields for all operations of a class, though each may show and take others.
    pub shares_fields_between_operations: bool,
    /// It writes a date with its time as HTTP does, and not as XML Schema does.
    pub writes_http_dates: bool,
    /// It serves OpenAPI next to its Hydra documentation, without a link.
    pub has_openapi_beside: bool,
    /// The repairs that its answers need even when all is well.
    pub known_repairs: &'static [Repair],
    /// How the user is told of these quirks, where they go against Hydra.
    pub repair: Option<Repair>,
}
