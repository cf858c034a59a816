//! Highlighting Turtle and XML a line at a time, without parsing them.

use ratatui::style::Style;

use super::lines;
use crate::config::Theme;

/// The quotes of a string that may span lines, and has not ended yet.
pub type OpenQuotes = Option<&'static str>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Token {
    Iri,
    Name,
    Text,
    Number,
    Boolean,
    Keyword,
    Comment,
    Mark,
}

impl Token {
    fn style(self, theme: &Theme) -> Style {
        match self {
            Token::Iri => theme.link,
            Token::Name => theme.key,
            Token::Text => theme.string,
            Token::Number => theme.number,
            Token::Boolean => theme.boolean,
            Token::Keyword => theme.keyword,
            Token::Comment => theme.muted,
            Token::Mark => theme.punctuation,
        }
    }
}

/// One line of Turtle, TriG, N-Triples or N-Quads. `open` is as the line before left it.
pub fn highlight_turtle(mut rest: &str, mut open: OpenQuotes, theme: &Theme) -> lines::Spans {
    let mut spans = Vec::new();
    while !rest.is_empty() {
        let (length, token) = turtle_token(rest, &mut open);
        let (text, after) = rest.split_at(length);
        spans.push(lines::span(text, token.style(theme)));
        rest = after;
    }
    spans
}

/// Which string is still open after this line.
pub fn quotes_after(mut rest: &str, mut open: OpenQuotes) -> OpenQuotes {
    if open.is_some() || rest.contains("\"\"\"") || rest.contains("'''") {
        while !rest.is_empty() {
            rest = &rest[turtle_token(rest, &mut open).0..];
        }
    }
    open
}

/// The length and kind of the token that `text`, which is not empty, starts with.
fn turtle_token(text: &str, open: &mut OpenQuotes) -> (usize, Token) {
    if let Some(quotes) = open.take() {
        return (string_length(text, 0, quotes, open), Token::Text);
    }
    for quotes in ["\"\"\"", "'''", "\"", "'"] {
        if text.starts_with(quotes) {
            return (string_length(text, quotes.len(), quotes, open), Token::Text);
        }
    }
    if text.starts_with('#') {
        return (text.len(), Token::Comment);
    } else if text.starts_with('<') {
        return (text.find('>').map_or(text.len(), |at| at + 1), Token::Iri);
    }
    let is_break = |c: char| c.is_whitespace() || "<>\"'#;,()[]{}^".contains(c);
    let mut is_escaped = false;
    let end = text.find(|c: char| {
        let ends = is_break(c) && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        ends
    });
    let word = text[..end.unwrap_or(text.len())].trim_end_matches('.');
    let token = match word {
        "" => return (text.ceil_char_boundary(1), Token::Mark),
        "true" | "false" => Token::Boolean,
        _ if word.contains(':') && !word.starts_with('@') => Token::Name,
        _ if word.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c)) => Token::Number,
        _ => Token::Keyword,
    };
    (word.len(), token)
}

/// The length of a string whose content starts at `from`. A long one that does not end here is left `open`.
fn string_length(text: &str, from: usize, quotes: &'static str, open: &mut OpenQuotes) -> usize {
    let mut at = from;
    while let Some(rest) = text.as_bytes().get(at..).filter(|rest| !rest.is_empty()) {
        if rest.starts_with(quotes.as_bytes()) {
            return at + quotes.len();
        }
        at += if rest.starts_with(b"\\") { 2 } else { 1 };
    }
    *open = (quotes.len() > 1).then_some(quotes);
    text.len()
}

/// One line of XML. One that has an attribute before any tag continues a tag of the line before.
pub fn highlight_xml(mut rest: &str, theme: &Theme) -> lines::Spans {
    let before_tags = rest.split('<').next().unwrap_or_default();
    let mut is_in_tag = before_tags.contains("=\"") || before_tags.contains("='");
    let mut spans = Vec::new();
    while let Some(first) = rest.chars().next() {
        let through = |from: usize, end: &str| {
            rest[from..]
                .find(end)
                .map_or(rest.len(), |at| from + at + end.len())
        };
        let is_break = |c: char| c.is_whitespace() || "<>/?=\"'".contains(c);
        let (length, token) = match first {
            _ if rest.starts_with("<!--") => (through(0, "-->"), Token::Comment),
            '<' | '>' => {
                is_in_tag = first == '<';
                (1, Token::Mark)
            }
            _ if !is_in_tag => (rest.find(['<', '>']).unwrap_or(rest.len()), Token::Text),
            '"' | '\'' => (through(1, &rest[..1]), Token::Iri),
            _ if is_break(first) => (first.len_utf8(), Token::Mark),
            _ => {
                let length = rest.find(is_break).unwrap_or(rest.len());
                let is_attribute = rest[length..].starts_with('=');
                (
                    length,
                    if is_attribute {
                        Token::Keyword
                    } else {
                        Token::Name
                    },
                )
            }
        };
        let (text, after) = rest.split_at(length);
        spans.push(lines::span(text, token.style(theme)));
        rest = after;
    }
    spans
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tokens(mut rest: &str, mut open: OpenQuotes) -> Vec<(&str, Token)> {
        let mut found = Vec::new();
        while !rest.is_empty() {
            let (length, token) = turtle_token(rest, &mut open);
            found.push((&rest[..length], token));
            rest = &rest[length..];
        }
        found.retain(|(text, _)| *text != " ");
        found
    }

    #[test]
    fn marks_inside_other_tokens_do_not_count() {
        assert_eq!(
            tokens(r##"<#é> a v:x\#y.z, "#\""@de, 1.5. # "hm"##, None),
            [
                ("<#é>", Token::Iri),
                ("a", Token::Keyword),
                (r"v:x\#y.z", Token::Name),
                (",", Token::Mark),
                (r##""#\"""##, Token::Text),
                ("@de", Token::Keyword),
                (",", Token::Mark),
                ("1.5", Token::Number),
                (".", Token::Mark),
                ("# \"hm", Token::Comment),
            ]
        );
    }

    #[test]
    fn a_long_string_goes_on_in_the_next_line() {
        let open = quotes_after("<a> <b> '''it's", None);
        assert_eq!(quotes_after("\"\"\" \\é", open), open);
        assert_eq!(
            tokens("<c>''' .", open),
            [("<c>'''", Token::Text), (".", Token::Mark)]
        );
        assert_eq!(quotes_after("# '''", None), None);
    }
}
