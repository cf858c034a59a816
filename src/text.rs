//! A server's text stays text: nothing in it may act on the terminal.

use std::{borrow::Cow, fmt::Write, time::Duration};

/// Control characters, and those that reorder or break a line without showing.
pub fn is_hidden(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{2028}' | '\u{2029}')
}

fn escape(
    text: &str,
    keep: impl Fn(char) -> bool,
    spell: impl Fn(&mut String, char) -> std::fmt::Result,
) -> Cow<'_, str> {
    let needs_it = |character| is_hidden(character) && !keep(character);
    if !text.contains(needs_it) {
        return text.into();
    }
    let mut escaped = String::with_capacity(text.len() + 8);
    for character in text.chars() {
        if needs_it(character) {
            // Writing to a string cannot fail.
            let _ = spell(&mut escaped, character);
        } else {
            escaped.push(character);
        }
    }
    escaped.into()
}

fn spell(out: &mut String, character: char) -> std::fmt::Result {
    match character {
        '\n' | '\r' | '\t' => write!(out, "{}", character.escape_default()),
        _ if u32::from(character) < 0x100 => write!(out, "\\x{:02x}", u32::from(character)),
        _ => write!(out, "\\u{:04x}", u32::from(character)),
    }
}

/// Text for one line: line breaks are escaped too.
pub fn line(text: &str) -> Cow<'_, str> {
    escape(text, |_| false, spell)
}

/// Text that keeps its line breaks and tabs.
pub fn block(text: &str) -> String {
    escape(
        &text.replace("\r\n", "\n"),
        |character| matches!(character, '\n' | '\t'),
        spell,
    )
    .into_owned()
}

/// The same JSON, with hidden characters as `\u` escapes. In JSON they can only be inside strings.
pub fn json(text: &str) -> Cow<'_, str> {
    escape(
        text,
        |character| character < ' ',
        |out, character| write!(out, "\\u{:04x}", u32::from(character)),
    )
}

/// No value is shown at greater length than this, except on request.
pub const SHOWN_BYTES: usize = 4096;

/// The start of a text, as far as it is shown.
pub fn clip(text: &str) -> String {
    let mut clipped = String::new();
    push_clipped(&mut clipped, text);
    clipped
}

pub fn push_clipped(out: &mut String, text: &str) {
    let end = text.floor_char_boundary(SHOWN_BYTES);
    out.push_str(&text[..end]);
    if end < text.len() {
        out.push('…');
    }
}

/// A text without its case and accents, for comparing.
pub fn folded(text: &str) -> String {
    let lower = text.chars().flat_map(char::to_lowercase);
    lower.map(nucleo_matcher::chars::normalize).collect()
}

pub fn bytes(count: u64) -> String {
    match count {
        0..1000 => format!("{count} B"),
        1000..1_000_000 => format!("{:.1} kB", count as f64 / 1e3),
        _ => format!("{:.1} MB", count as f64 / 1e6),
    }
}

pub fn duration(duration: Duration) -> String {
    match duration.as_secs() {
        0 => format!("{} ms", duration.as_millis()),
        1..10 => format!("{:.1} s", duration.as_secs_f64()),
        seconds @ 10..120 => format!("{seconds} s"),
        seconds @ 120..7200 => format!("{} min", seconds / 60),
        seconds @ 7200..172_800 => format!("{} h", seconds / 3600),
        seconds => format!("{} days", seconds / 86_400),
    }
}

/// "1 notice", "2 notices".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hidden_characters_are_spelled_out() {
        assert_eq!(line("a\x1b[2J\u{9b}\u{202e}\nb"), r"a\x1b[2J\x9b\u202e\nb");
        assert_eq!(block("a\r\n\tb\r\x07"), "a\n\tb\\r\\x07");
        assert_eq!(line("Zoë 犬 שלום 👩‍🔬"), "Zoë 犬 שלום 👩‍🔬");
    }

    #[test]
    fn escaped_json_means_the_same() {
        let value = serde_json::json!({"a": "\x1b\u{7f}\u{9b}\u{202e}"});
        let printed = format!("{value:#}");
        let escaped = json(&printed);
        assert!(!escaped.contains(|character| is_hidden(character) && character != '\n'));
        assert_eq!(
            serde_json::from_str::<serde_json::Value>(&escaped).unwrap(),
            value
        );
    }
}
