//! IRIs as servers write them: resolved, compared and shortened without insisting on validity.

use std::borrow::Cow;

use iri_string::types::{IriAbsoluteStr, IriReferenceStr};
use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};
use url::Url;

use super::{error::Error, vocab::PREFIXES};

/// What RFC 3987 forbids in a path or a query.
const FORBIDDEN: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'<')
    .add(b'>')
    .add(b'[')
    .add(b']')
    .add(b'\\')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');

const SCHEMA_HTTPS: &str = "https://schema.org/";

pub(crate) fn has_scheme(text: &str) -> bool {
    text.split_once(':').is_some_and(|(scheme, _)| {
        scheme.starts_with(|c: char| c.is_ascii_alphabetic())
            && scheme
                .bytes()
                .all(|b| b.is_ascii_alphanumeric() || b"+-.".contains(&b))
    })
}

/// `scheme://authority`, or nothing for an IRI without an authority.
pub(crate) fn origin(iri: &str) -> &str {
    let Some(start) = iri
        .as_bytes()
        .windows(3)
        .position(|bytes| bytes == b"://")
        .map(|at| at + 3)
    else {
        return "";
    };
    let length = iri[start..]
        .bytes()
        .position(|byte| matches!(byte, b'/' | b'?' | b'#'));
    length.map_or(iri, |length| &iri[..start + length])
}

pub(crate) fn same_origin(a: &str, b: &str) -> bool {
    origin(a) == origin(b)
        || matches!((Url::parse(a), Url::parse(b)), (Ok(a), Ok(b)) if a.origin() == b.origin())
}

pub(crate) fn without_fragment(iri: &str) -> &str {
    iri.split_once('#').map_or(iri, |(head, _)| head)
}

pub(crate) fn without_query(iri: &str) -> &str {
    iri.bytes()
        .position(|byte| matches!(byte, b'?' | b'#'))
        .map_or(iri, |at| &iri[..at])
}

fn has_dot_segment(path: &str) -> bool {
    let mut segments = path.as_bytes().split(|byte| *byte == b'/');
    segments.any(|segment| matches!(segment, b"." | b".."))
}

/// RFC 3986 resolution that keeps brackets and spaces as they were written.
pub(crate) fn resolve(base: &str, reference: &str) -> String {
    if has_scheme(reference) || reference.starts_with("_:") {
        return reference.to_owned();
    }
    let path = without_query(reference);
    let tail = &reference[path.len()..];
    if path.is_empty() {
        let kept = if tail.starts_with('?') {
            without_query(base)
        } else {
            without_fragment(base)
        };
        return [kept, tail].concat();
    }
    if path.starts_with('/') && !path.starts_with("//") && !has_dot_segment(path) {
        return [origin(base), reference].concat();
    }
    let (valid_base, valid_path) = (encode(without_query(base)), encode(path));
    let (Ok(parsed_base), Ok(parsed)) = (
        IriAbsoluteStr::new(&valid_base),
        IriReferenceStr::new(&valid_path),
    ) else {
        return Url::parse(base)
            .and_then(|base| base.join(reference))
            .map_or_else(|_| reference.to_owned(), String::from);
    };
    let mut resolved = parsed.resolve_against(parsed_base).to_string();
    if valid_path != path {
        for (code, character) in [("%20", " "), ("%5B", "["), ("%5D", "]")] {
            if path.contains(character) {
                resolved = resolved.replace(code, character);
            }
        }
    }
    resolved + tail
}

/// Percent-encodes the ASCII characters that make an IRI invalid.
pub(crate) fn encode(iri: &str) -> Cow<'_, str> {
    if is_well_formed(iri) {
        return Cow::Borrowed(iri);
    }
    let mut encoded = origin(iri).to_owned();
    for character in iri[encoded.len()..].chars() {
        if character.is_ascii() {
            encoded.extend(utf8_percent_encode(
                character.encode_utf8(&mut [0; 4]),
                FORBIDDEN,
            ));
        } else {
            encoded.push(character);
        }
    }
    Cow::Owned(encoded)
}

pub(crate) fn is_well_formed(iri: &str) -> bool {
    // Brackets are legal around an IPv6 host, so the authority is not looked at.
    !iri[origin(iri).len()..].bytes().any(|byte| {
        byte <= b' '
            || matches!(
                byte,
                b'"' | b'<' | b'>' | b'[' | b']' | b'\\' | b'^' | b'`' | b'{' | b'|' | b'}'
            )
    })
}

/// The URL to request for an IRI.
pub(crate) fn to_url(iri: &str) -> Result<Url, Error> {
    Url::parse(&encode(iri)).map_err(|error| Error::InvalidUrl {
        url: iri.to_owned(),
        reason: error.to_string(),
    })
}

pub(crate) fn is_http(iri: &str) -> bool {
    ["http://", "https://"].iter().any(|scheme| {
        iri.get(..scheme.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(scheme))
    })
}

/// Whether the IRI names a node that exists only inside one response.
pub(crate) fn is_anonymous(iri: &str) -> bool {
    iri.starts_with("_:") || iri.contains("/.well-known/genid/")
}

pub(crate) fn is_followable(iri: &str) -> bool {
    is_http(iri) && !is_anonymous(iri)
}

/// Equality of vocabulary terms. schema.org lives under both `http` and `https`.
pub(crate) fn same_term(a: &str, b: &str) -> bool {
    a == b
        || (a.len().abs_diff(b.len()) == 1
            && schema_name(a).is_some_and(|name| schema_name(b) == Some(name)))
}

pub(crate) fn schema_name(iri: &str) -> Option<&str> {
    iri.strip_prefix(schema!(""))
        .or_else(|| iri.strip_prefix(SCHEMA_HTTPS))
}

/// A term in each of its spellings.
pub(crate) fn spellings(iri: &str) -> Vec<Cow<'_, str>> {
    match schema_name(iri) {
        Some(name) => vec![
            [schema!(""), name].concat().into(),
            [SCHEMA_HTTPS, name].concat().into(),
        ],
        None => vec![iri.into()],
    }
}

/// What is left of an IRI when a trailing slash and encoding are set aside.
pub(crate) fn resource_key(iri: &str) -> String {
    let path = without_query(iri);
    let tail = iri[path.len()..].replace('+', " ");
    let whole = [
        path.trim_end_matches('/'),
        tail.trim_end_matches(['?', '#']),
    ]
    .concat();
    percent_decode_str(&whole).decode_utf8_lossy().into_owned()
}

pub(crate) fn same_resource(a: &str, b: &str) -> bool {
    a == b || resource_key(a) == resource_key(b)
}

/// The last word of an IRI: `title` for `…/docs#Book/title`, `Book` for `…/vocab?resource=Book`.
pub fn local_name(iri: &str) -> &str {
    let is_separator = |byte: u8| matches!(byte, b'/' | b'#' | b'=' | b':');
    let Some(last) = iri.bytes().rposition(|byte| !is_separator(byte)) else {
        return iri;
    };
    let word = &iri[..=last];
    &word[word.bytes().rposition(is_separator).map_or(0, |at| at + 1)..]
}

/// An IRI with a well-known prefix (`schema:name`), or without the origin that it shares with `base`.
pub fn shorten<'a>(iri: &'a str, base: &str) -> Cow<'a, str> {
    if let Some(name) = schema_name(iri).filter(|name| !name.is_empty()) {
        return format!("schema:{name}").into();
    }
    for (prefix, namespace) in PREFIXES {
        if let Some(name) = iri.strip_prefix(namespace).filter(|name| !name.is_empty()) {
            return format!("{prefix}:{name}").into();
        }
    }
    match iri.split_at(origin(iri).len()) {
        (home, "") if home == origin(base) && !home.is_empty() => "/".into(),
        (home, rest) if home == origin(base) => rest.into(),
        _ => iri.into(),
    }
}

/// `addItem` as "Add item".
pub(crate) fn in_words(name: &str) -> String {
    let mut words = String::new();
    let mut after_lower = false;
    for character in name.chars() {
        if matches!(character, '_' | '-') {
            words.push(' ');
        } else if words.is_empty() {
            words.extend(character.to_uppercase());
        } else if character.is_uppercase() && after_lower {
            words.push(' ');
            words.extend(character.to_lowercase());
        } else {
            words.push(character);
        }
        after_lower = character.is_lowercase();
    }
    words
}

/// Whether what is said of `iri` can be kept only inside the document of `resource`.
///
/// So it is with a fragment of that document, and with a name that no request could look up.
pub(crate) fn is_part_of(iri: &str, resource: &str) -> bool {
    !is_followable(iri) || same_resource(without_fragment(iri), without_fragment(resource))
}

/// Whether text is written like a link: a web address, or a path from the root.
pub(crate) fn looks_like_link(text: &str) -> bool {
    (text.starts_with('/') || is_http(text)) && !text.contains(char::is_whitespace)
}

/// `text` without its percent-encoding.
pub(crate) fn decode(text: &str) -> String {
    percent_decode_str(text).decode_utf8_lossy().into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn resolution_follows_the_rfc_and_keeps_what_it_forbids() {
        let base = "http://h/a/b?x[y]=1#f";
        for (reference, expected) in [
            ("c", "http://h/a/c"),
            ("../c?d", "http://h/c?d"),
            ("/c/../d", "http://h/d"),
            ("//other/c", "http://other/c"),
            ("", "http://h/a/b?x[y]=1"),
            ("#g", "http://h/a/b?x[y]=1#g"),
            ("?order[n]=a b", "http://h/a/b?order[n]=a b"),
            ("my file[1]", "http://h/a/my file[1]"),
            ("Zoë", "http://h/a/Zoë"),
            ("urn:x:y", "urn:x:y"),
        ] {
            assert_eq!(resolve(base, reference), expected, "{reference}");
        }
    }

    #[test]
    fn forbidden_characters_are_encoded_when_requested() {
        let url = to_url("http://[::1]:80/a b?o[n]=1").unwrap();
        assert_eq!(url.as_str(), "http://[::1]/a%20b?o%5Bn%5D=1");
    }

    #[test]
    fn a_trailing_slash_and_encoding_name_the_same_resource() {
        assert!(same_resource(
            "http://h/c/?o[n]=a b",
            "http://h/c?o%5Bn%5D=a+b"
        ));
        assert!(!same_resource("http://h/c?page=1", "http://h/c?page=2"));
    }

    #[test]
    fn names_are_shortened() {
        assert_eq!(local_name("http://h/vocab?resource=Book"), "Book");
        assert_eq!(
            ["http://h/Zoë/#", "word", "://", ""].map(local_name),
            ["Zoë", "word", "://", ""]
        );
        assert_eq!(shorten("https://schema.org/name", ""), "schema:name");
        assert_eq!(shorten("http://h/a", "http://h/b"), "/a");
        assert_eq!(shorten("http://h:1/a", "http://h/b"), "http://h:1/a");
        assert_eq!(in_words("addItem"), "Add item");
    }
}
