//! Drawing the raw view, with JSON, Turtle, XML and headers highlighted.

use ratatui::{buffer::Buffer, layout::Rect, style::Style, text::Line};

use super::{Language, Raw, RawForm};
use crate::{
    config::Theme,
    text::{self, clip},
    ui::{
        json::highlight,
        lines::{self, Spans},
        list::{self, List},
        rdf::{highlight_turtle, highlight_xml},
    },
};

const MOST_LINES: usize = 8;

pub struct RawRows<'a> {
    raw: &'a Raw,
    theme: &'a Theme,
}

impl List for RawRows<'_> {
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
        let spaced = || line.replace('\t', "    ");
        let mut body = match (outline.language, line.split_once(": ")) {
            (Language::Json, _) => highlight(&line, theme),
            (Language::Turtle, _) => highlight_turtle(&spaced(), outline.open_quotes(row), theme),
            (Language::Xml, _) => highlight_xml(&spaced(), theme),
            (Language::Plain, Some((name, value))) if self.raw.form == RawForm::Headers => vec![
                lines::span(name, theme.keyword),
                lines::span(": ", theme.punctuation),
                lines::span(value, theme.text),
            ],
            (Language::Plain, _) => vec![lines::span(&spaced(), theme.text)],
        };
        let is_folded = self.raw.is_folded(row);
        if is_folded {
            // The last line of a fold in JSON is its closing bracket, which stays in sight.
            let is_json = outline.language == Language::Json;
            let hidden = outline.pair(row) - row - usize::from(is_json);
            body.push(lines::span(
                &format!(" {} ", text::count(hidden, "line")),
                theme.muted,
            ));
            if is_json {
                body.extend(highlight(outline.line(outline.pair(row)), theme));
            }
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

impl<'a> RawRows<'a> {
    pub fn new(raw: &'a Raw, theme: &'a Theme) -> Self {
        RawRows { raw, theme }
    }

    /// The forms of the page, for the title of the pane.
    pub fn tabs(&self) -> Spans {
        let tab = |form: RawForm| {
            if form == self.raw.form {
                lines::span(&format!("[{}]", form.name()), self.theme.accent)
            } else {
                lines::span(&format!(" {} ", form.name()), self.theme.muted)
            }
        };
        RawForm::ALL.into_iter().map(tab).collect()
    }

    /// Returns the note for the foot of the pane.
    pub fn draw(&self, buffer: &mut Buffer, inner: Rect, selection: Style) -> String {
        list::draw(buffer, self, self.raw.scroll, inner, Some(selection));
        let Some(outline) = &self.raw.outline else {
            return String::new();
        };
        let line = (self.raw.scroll.cursor + 1).min(outline.lines());
        format!("line {line} of {}", outline.lines())
    }
}
