//! What the transport and the operations must agree on: which methods are writes, and who sets which header.

/// Whether HTTP defines `method` as asking for no change (RFC 9110, 9.2.1).
///
/// Methods are case-sensitive, and an unknown one counts as a write.
pub fn is_safe_method(method: &str) -> bool {
    matches!(method, "GET" | "HEAD" | "OPTIONS" | "TRACE")
}

/// Whether the client sets a request header itself, and so does not ask the user for it.
pub(crate) fn is_set_by_client(header: &str) -> bool {
    [
        "authorization",
        "content-length",
        "content-type",
        "host",
        "accept",
        "if-match",
    ]
    .iter()
    .any(|own| own.eq_ignore_ascii_case(header))
}

/// Whether text is an HTTP method, and not the method of a payment or a recipe.
pub(crate) fn is_known_method(text: &str) -> bool {
    const METHODS: [&str; 9] = [
        "GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS", "QUERY", "TRACE",
    ];
    METHODS
        .iter()
        .any(|known| known.eq_ignore_ascii_case(text.trim()))
}
