//! The pieces of an XML text, found by their brackets and quotes alone.

/// The tag, comment or declaration that `text` starts with. A list of declarations counts as one after another.
pub(super) fn markup_at(text: &str) -> Option<&str> {
    for (opener, closer) in [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")] {
        if let Some(inside) = text.strip_prefix(opener) {
            return text.get(..opener.len() + inside.find(closer)? + closer.len());
        }
    }
    let is_declaration = text.starts_with("<!");
    let mut quote = None;
    for (at, byte) in text.bytes().enumerate() {
        match (quote, byte) {
            (None, b'>') => return text.get(..=at),
            (None, b'[') if is_declaration => return text.get(..=at),
            (None, b'"' | b'\'') => quote = Some(byte),
            (Some(opened), _) if opened == byte => quote = None,
            _ => {}
        }
    }
    None
}

/// The name in a start or end tag.
pub(super) fn element_name(tag: &str) -> &str {
    let ends_name = |c: char| c.is_ascii_whitespace() || c == '/' || c == '>';
    let mut words = tag.trim_start_matches(['<', '/']).split(ends_name);
    words.next().unwrap_or_default()
}

/// The names and values of a start tag's attributes.
pub(super) fn attributes(mut tag: &str) -> impl Iterator<Item = (&str, &str)> {
    std::iter::from_fn(move || {
        let (before, after) = tag.split_once('=')?;
        let after = after.trim_start();
        let quote = after.chars().next().filter(|c| matches!(c, '"' | '\''))?;
        let (value, rest) = after[1..].split_once(quote)?;
        tag = rest;
        Some((before.split_whitespace().next_back()?, value))
    })
}

/// The prefix that an attribute of this name declares. That of the default namespace is empty.
pub(super) fn declared_prefix(attribute: &str) -> Option<&str> {
    match attribute.strip_prefix("xmlns")? {
        "" => Some(""),
        rest => rest.strip_prefix(':'),
    }
}

/// Characters as the text of an element.
pub(super) fn escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}
