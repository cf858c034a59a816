//! A name under which a body can safely be saved.

use percent_encoding::percent_decode_str;
use url::Url;

use super::headers::parameter;

/// In bytes; leaves room for an extension within the 255 that file systems allow.
const LONGEST: usize = 200;

pub(super) fn suggest(disposition: Option<&str>, url: &Url, media_type: Option<&str>) -> String {
    let last_segment = || {
        let segment = url.path_segments()?.rfind(|each| !each.is_empty())?;
        sanitise(&percent_decode_str(segment).decode_utf8_lossy())
    };
    let name = disposition
        .and_then(disposition_name)
        .and_then(|name| sanitise(&name))
        .or_else(last_segment)
        .unwrap_or_else(|| "index".to_owned());
    match media_type.and_then(extension) {
        Some(extension) if !name.contains('.') => format!("{name}.{extension}"),
        _ => name,
    }
}

/// The name in a `Content-Disposition` header (RFC 6266).
fn disposition_name(disposition: &str) -> Option<String> {
    let extended = parameter(disposition, "filename*").and_then(|value| {
        let (charset, rest) = value.split_once('\'')?;
        let (_language, encoded) = rest.split_once('\'')?;
        let bytes: Vec<u8> = percent_decode_str(encoded).collect();
        let encoding = encoding_rs::Encoding::for_label(charset.as_bytes())?;
        Some(encoding.decode(&bytes).0.into_owned())
    });
    extended.or_else(|| parameter(disposition, "filename"))
}

/// Keeps the last part of a path, and of that only what means nothing to a shell or a terminal.
fn sanitise(name: &str) -> Option<String> {
    let is_plain = |each: char| each.is_alphanumeric() || " .-_+,@".contains(each);
    let last = name.rsplit(['/', '\\']).next()?;
    let mut name: String = last
        .chars()
        .map(|each| if is_plain(each) { each } else { '_' })
        .collect();
    name.truncate(name.floor_char_boundary(LONGEST));
    let name = name.trim_matches(['.', '-', ' ']);
    (!name.is_empty()).then(|| name.to_owned())
}

fn extension(media_type: &str) -> Option<&'static str> {
    match media_type {
        "application/ld+json" => Some("jsonld"),
        "application/octet-stream" => None,
        // The table below is alphabetical, and its first entry for these is an obscure one.
        "text/plain" => Some("txt"),
        "text/html" => Some("html"),
        "image/jpeg" => Some("jpg"),
        json if json.ends_with("json") => Some("json"),
        xml if xml.ends_with("/xml") => Some("xml"),
        wildcard if wildcard.contains('*') => None,
        other => mime_guess::get_mime_extensions_str(other)?.first().copied(),
    }
}
