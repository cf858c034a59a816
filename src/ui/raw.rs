//! The raw view, with JSON highlighted.

use ratatui::text::Line;

use super::{lines, list::List};
use crate::{
    app::{
        prose::clip,
        view::{
            outline::string_end,
            raw::{Raw, RawForm},
        },
    },
    config::Theme,
    text,
};

const MOST_LINES: usize = 8;

pub struct Rows<'a> {
    raw: &'a Raw,
    theme: &'a Theme,
}

impl<'a> Rows<'a> {
    pub fn new(raw: &'a Raw, theme: &'a Theme) -> Self {
        Rows { raw, theme }
    }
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

impl List for Rows<'_> {
    fn rows(&self) -> usize {
        self.raw
            .outline
            .as_ref()
            .map_or(0, |outline| outline.lines())
    }

    fn after(&self, row: usize) -> Option<usize> {
        self.raw.after(row)
    }

    fn before(&self, row: usize) -> Option<usize> {
        self.raw.before(row)
    }

    fn lines(&self, row: usize, width: usize) -> Vec<Line<'static>> {
        let Some(outline) = &self.raw.outline else {
            return Vec::new();
        };
        let (line, theme) = (clip(outline.line(row)), self.theme);
        let mut body = match line
            .split_once(": ")
            .filter(|_| self.raw.form == RawForm::Headers)
        {
            _ if outline.is_json => highlight(&line, theme),
            Some((name, value)) => vec![
                lines::span(name, theme.keyword),
                lines::span(": ", theme.punctuation),
                lines::span(value, theme.text),
            ],
            None => vec![lines::span(&line.replace('\t', "    "), theme.text)],
        };
        let is_folded = self.raw.is_folded(row);
        if is_folded {
            body.push(lines::span(
                &format!(" {} ", text::count(outline.pair(row) - row - 1, "line")),
                theme.muted,
            ));
            body.extend(highlight(outline.line(outline.pair(row)), theme));
        }
        let fold = if is_folded {
            "▸ "
        } else if outline.pair(row) > row {
            "▾ "
        } else {
            "  "
        };
        let head = vec![
            lines::blank((2 * outline.depth(row)).min(width / 2)),
            lines::span(fold, theme.punctuation),
        ];
        lines::hanging(head, &body, width.saturating_sub(1), MOST_LINES)
    }
}
