//! From the bytes of a body to text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How much of a body is looked at to tell what it is.
const SAMPLE: usize = 1024;

/// A body as text, without its byte-order mark.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Decoded {
    pub text: String,
    /// What was guessed or replaced, if anything.
    pub remark: Option<String>,
}

/// Decodes a body, or gives `None` if it is binary.
///
/// The bytes count for more than the labels, which servers often get wrong.
pub(crate) fn decode(
    body: &[u8],
    media_type: Option<&str>,
    charset: Option<&str>,
) -> Option<Decoded> {
    let charset = charset.or_else(|| xml_encoding(body));
    let declared = charset.and_then(|label| Encoding::for_label_no_replacement(label.as_bytes()));
    let labelled_binary = media_type.is_some_and(is_binary_type);
    if let Some((encoding, mark)) = Encoding::for_bom(body) {
        return read_as(encoding, &body[mark..], None);
    }
    if !labelled_binary && let Some(encoding) = sniff_utf16(body) {
        return read_as(encoding, body, None);
    }
    let utf8 = str::from_utf8(body);
    match (declared, utf8) {
        // Legacy text with accents is next to never valid UTF-8 by chance.
        (Some(encoding), Ok(text)) if encoding.is_single_byte() && !text.is_ascii() => {
            let label = charset.unwrap_or_default();
            let remark = format!("The body is declared as {label} but is UTF-8, and was read so");
            read_as(UTF_8, body, Some(remark))
        }
        (Some(encoding), Ok(_)) if is_utf16(encoding) && !sample(body).contains(&0) => {
            read_as(UTF_8, body, None)
        }
        (Some(encoding), Ok(_)) => read_as(encoding, body, None),
        (None, Ok(_)) => read_as(UTF_8, body, None),
        (_, Err(_)) if labelled_binary => None,
        (Some(encoding), Err(_)) => read_as(encoding, body, None),
        (None, Err(_)) if is_mostly_utf8(body) => read_as(UTF_8, body, None),
        (None, Err(_)) => {
            let remark = "The body is not UTF-8 and declares no known charset; \
                          it was read as windows-1252";
            read_as(WINDOWS_1252, body, Some(remark.to_owned()))
                .filter(|decoded| !decoded.text.chars().take(SAMPLE).any(is_binary_control))
        }
    }
}

/// The encoding that an XML document names in its first line.
fn xml_encoding(body: &[u8]) -> Option<&str> {
    let start = sample(body).strip_prefix(b"<?xml")?.utf8_chunks().next()?;
    let (declaration, _) = start.valid().split_once("?>")?;
    let (_, value) = declaration.split_once("encoding")?;
    value.split(['"', '\'']).nth(1)
}

fn read_as(encoding: &'static Encoding, bytes: &[u8], remark: Option<String>) -> Option<Decoded> {
    let (start, _) = encoding.decode_without_bom_handling(sample(bytes));
    if start.contains('\0') {
        return None;
    }
    let (text, damaged) = encoding.decode_without_bom_handling(bytes);
    let name = encoding.name();
    let replaced = || format!("The body is not valid {name}; its bad bytes are shown as \u{fffd}");
    Some(Decoded {
        text: text.into_owned(),
        remark: damaged.then(replaced).or(remark),
    })
}

/// A stray byte, or a character that was cut short, must not garble all the other accents.
fn is_mostly_utf8(body: &[u8]) -> bool {
    let (mut good, mut bad) = (0, 0);
    for chunk in body.utf8_chunks() {
        good += chunk
            .valid()
            .chars()
            .filter(|character| !character.is_ascii())
            .count();
        bad += usize::from(!chunk.invalid().is_empty());
    }
    good > bad
}

fn sample(body: &[u8]) -> &[u8] {
    &body[..body.len().min(SAMPLE)]
}

fn is_utf16(encoding: &Encoding) -> bool {
    encoding == UTF_16LE || encoding == UTF_16BE
}

/// JSON starts with two ASCII characters, so their zero bytes give the byte order away.
fn sniff_utf16(body: &[u8]) -> Option<&'static Encoding> {
    let is_text = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    match *body {
        [first, 0, second, 0, ..] if is_text(first) && is_text(second) => Some(UTF_16LE),
        [0, first, 0, second, ..] if is_text(first) && is_text(second) => Some(UTF_16BE),
        _ => None,
    }
}

fn is_binary_control(character: char) -> bool {
    character.is_ascii_control() && !character.is_ascii_whitespace() && character != '\x1b'
}

fn is_binary_type(media_type: &str) -> bool {
    match media_type.split_once('/') {
        Some(("image" | "audio" | "video" | "font", subtype)) => !subtype.ends_with("+xml"),
        Some(("application", subtype)) => matches!(subtype, "pdf" | "zip" | "gzip"),
        _ => false,
    }
}
