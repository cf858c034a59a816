//! Which methods are writes. The transport and the operations must agree on that.

/// Whether HTTP defines `method` as asking for no change (RFC 9110, 9.2.1).
///
/// Methods are case-sensitive, and an unknown one counts as a write.
pub fn is_safe_method(method: &str) -> bool {
    matches!(method, "GET" | "HEAD" | "OPTIONS" | "TRACE")
}
