//! Highlighting JSON a line at a time, without parsing it.

use super::lines;
use crate::config::Theme;

/// The end of the JSON string that starts at `start`.
pub fn string_end(bytes: &[u8], start: usize) -> usize {
    let mut at = start + 1;
    while let Some(&byte) = bytes.get(at) {
        at += if byte == b'\\' { 2 } else { 1 };
        if byte == b'"' {
            break;
        }
    }
    at.min(bytes.len())
}

/// One line of JSON, which may be cut short, with its spacing made regular.
pub fn highlight(mut rest: &str, theme: &Theme) -> lines::Spans {
    let mut spans = Vec::new();
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '"' => rest.ceil_char_boundary(string_end(rest.as_bytes(), 0)),
            _ if first.is_whitespace() || "{}[]:,".contains(first) => first.len_utf8(),
            _ => rest
                .find(|c: char| c.is_whitespace() || "{}[]:,\"".contains(c))
                .unwrap_or(rest.len()),
        };
        let (token, after) = rest.split_at(length);
        let is_key = after.trim_start().starts_with(':');
        let style = match first {
            '"' if is_key && token.starts_with("\"@") => theme.keyword,
            '"' if is_key => theme.key,
            '"' => theme.string,
            't' | 'f' | 'n' => theme.boolean,
            '0'..='9' | '-' => theme.number,
            _ => theme.punctuation,
        };
        if !first.is_whitespace() {
            spans.push(lines::span(if first == ':' { ": " } else { token }, style));
        }
        rest = after;
    }
    spans
}
