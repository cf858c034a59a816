//! The rows of a form: each field's label and control, with its list and its faults beneath it.

use hydra_ld_client::{Kind, Row};
use ratatui::{
    layout::Rect,
    style::Modifier,
    text::{Line, Span},
};

use super::{FormPane, outline::label, suggest::Suggestions};
use crate::{
    config::Theme,
    text::{self, clip},
    ui::{
        Context, editor, explain,
        lines::{self, Spans},
        list::List,
        prose::{Tone, joined},
        scroll::Scroll,
    },
    wording,
};

const BOX_LINES: usize = 6;

const SUGGESTED: usize = 6;

pub struct FieldRows<'a> {
    pane: &'a FormPane,
    cx: &'a Context,
    theme: &'a Theme,
    label_width: usize,
}

impl<'a> FieldRows<'a> {
    pub fn new(pane: &'a FormPane, outer: Rect, cx: &'a Context, theme: &'a Theme) -> Self {
        let label_width = (pane.outline.widest_label + 1).min(usize::from(outer.width) / 2);
        FieldRows {
            pane,
            cx,
            theme,
            label_width,
        }
    }

    pub fn has_required(&self) -> bool {
        self.pane.outline.has_required
    }

    pub fn scroll(&self) -> Scroll {
        Scroll {
            cursor: self.pane.cursor,
            top: self.pane.top,
        }
    }

    /// The marks for the cursor and for a change, the label, and a space.
    fn head(&self, at: usize, row: &Row<'_>, is_focused: bool) -> Spans {
        let theme = self.theme;
        let name = vec![
            Span::styled(
                label(row),
                if is_focused { theme.accent } else { theme.key },
            ),
            lines::span(
                if row.field().is_required() && row.path().index() == 0 {
                    "*"
                } else {
                    ""
                },
                theme.error,
            ),
        ];
        let is_changed = self.pane.findings.is_changed(at, row)
            && !row.is_open()
            && (self.pane.form.is_update() || !row.text().unwrap_or_default().is_empty());
        let marks = [
            lines::span(if is_focused { "›" } else { " " }, theme.accent),
            lines::span(if is_changed { "•" } else { " " }, theme.changed),
        ];
        marks
            .into_iter()
            .chain(lines::fit(name, self.label_width))
            .chain([lines::blank(1)])
            .collect()
    }

    /// What stands for the value in place of a box of text: a switch, a choice or a title.
    fn shown_as(&self, at: usize, row: &Row<'_>, is_focused: bool) -> Option<Spans> {
        let (theme, field) = (self.theme, row.field());
        let Some(value) = row.text() else {
            let invitation = if is_focused {
                "▸ Enter adds it"
            } else {
                "▸ none"
            };
            let is_empty = || {
                (at + 1..)
                    .map_while(|position| self.pane.row_in(position))
                    .take_while(|inner| inner.path().depth() > row.path().depth())
                    .all(|inner| inner.text().is_none_or(str::is_empty))
            };
            let mark = if !self.pane.form.is_update() && is_empty() {
                "▾ empty, not sent"
            } else {
                "▾"
            };
            return Some(vec![lines::span(
                if row.is_open() { mark } else { invitation },
                theme.muted,
            )]);
        };
        let is_settled = !is_focused || self.pane.editor.selection().is_some();
        match field.kind() {
            Kind::Boolean if ["true", "false", ""].contains(&value) => {
                let option = |(name, text): (&str, &str)| {
                    if value == text {
                        lines::span(&format!("◉ {name}  "), theme.boolean)
                    } else {
                        lines::span(&format!("○ {name}  "), theme.muted)
                    }
                };
                Some([("yes", "true"), ("no", "false")].map(option).to_vec())
            }
            Kind::Choice if is_settled || (value.is_empty() && self.pane.suggestions.is_none()) => {
                let name = field
                    .choices()
                    .iter()
                    .find(|choice| choice.text() == value)
                    .map_or(value, |choice| choice.label());
                let name = if name.is_empty() {
                    lines::span("none", theme.muted)
                } else {
                    lines::span(name, theme.text)
                };
                let arrow = |arrow| {
                    lines::span(
                        arrow,
                        if is_focused {
                            theme.accent
                        } else {
                            theme.muted
                        },
                    )
                };
                Some(vec![arrow("‹ "), name, arrow(" ›")])
            }
            Kind::Link if is_settled => {
                let href = self.pane.href(value)?;
                let (path, title) = (
                    wording::short(&self.pane.page, &href),
                    self.cx.titles.get(&href)?,
                );
                let style = if is_focused {
                    theme.input_focus.add_modifier(Modifier::REVERSED)
                } else {
                    theme.link
                };
                Some(vec![
                    lines::span(title, style),
                    lines::span(&format!(" {path}"), theme.muted),
                ])
            }
            _ => None,
        }
    }

    /// The box of a field that holds text, and the cursor's place in it.
    fn input(
        &self,
        row: &Row<'_>,
        is_focused: bool,
        room: usize,
    ) -> (Vec<Spans>, Option<(usize, usize)>) {
        let (theme, field, value) = (self.theme, row.field(), row.text().unwrap_or_default());
        let style = if is_focused {
            theme.input_focus
        } else {
            theme.input
        };
        let (mut shown, cursor) = if is_focused {
            let typed =
                editor::lay_out(&self.pane.editor, room, BOX_LINES, style, field.is_secret());
            (typed.lines, Some(typed.cursor))
        } else {
            let content = if field.is_secret() {
                "•".repeat(value.chars().count().min(room))
            } else {
                text::block(&clip(value)).replace('\t', " ")
            };
            (lines::wrap(&[Span::styled(content, style)], room, 4), None)
        };
        if value.is_empty() {
            let example = match field.kind() {
                Kind::Date => "YYYY-MM-DD",
                Kind::DateTime => "YYYY-MM-DD HH:MM",
                Kind::Time => "HH:MM",
                _ if field.picker().is_some() => "type to search",
                Kind::Link => "URL or /path",
                Kind::File => "path of a file",
                Kind::Json => "JSON",
                _ => "",
            };
            shown = vec![vec![lines::span(
                example,
                style.remove_modifier(Modifier::BOLD).patch(theme.muted),
            )]];
        }
        if is_focused && field.is_multiline() {
            shown.resize(shown.len().max(3), Vec::new());
        }
        for line in &mut shown {
            *line = lines::truncate(std::mem::take(line), room);
            line.push(Span::styled(
                " ".repeat(room.saturating_sub(lines::width(line))),
                style,
            ));
        }
        (shown, cursor)
    }

    fn suggestions(&self, list: &Suggestions, room: usize) -> Vec<Spans> {
        let theme = self.theme;
        let top = (list.cursor + 1).saturating_sub(SUGGESTED);
        let mut shown = Vec::new();
        for (at, item) in list.items.iter().enumerate().skip(top).take(SUGGESTED) {
            let name = match self.cx.titles.get(&item.text) {
                Some(title) if item.text.ends_with(&item.label) => title,
                _ => &item.label,
            };
            let mut spans = lines::fit(vec![lines::span(&format!(" {name}"), theme.text)], room);
            if at == list.cursor {
                for span in &mut spans {
                    span.style = span.style.patch(theme.selection);
                }
            }
            shown.push(spans);
        }
        let note = match list.items.len().saturating_sub(top + SUGGESTED) {
            _ if list.items.is_empty() => format!(" {}", list.note),
            0 => return shown,
            more => format!(" {more} more"),
        };
        shown.extend(lines::wrap(&[lines::span(&note, theme.muted)], room, 3));
        shown
    }

    /// What stands beneath a field's control.
    fn beneath(&self, row: &Row<'_>, is_focused: bool, room: usize) -> Vec<Spans> {
        let theme = self.theme;
        let mut shown = Vec::new();
        if is_focused && let Some(list) = &self.pane.suggestions {
            shown.extend(self.suggestions(list, room));
        }
        for (path, fault) in &self.pane.faults {
            if path == row.path() {
                let mark = vec![lines::span("✗ ", theme.error)];
                let wrapped = lines::hanging(mark, &[lines::span(fault, theme.error)], room, 4);
                shown.extend(wrapped.into_iter().map(|line| line.spans));
            }
        }
        // With no pane beside the form, the field's help goes here.
        if is_focused && !self.cx.geometry.has_side_panes {
            for para in explain::field(&self.pane.page, row.field()) {
                if para.pieces.iter().all(|(_, tone)| *tone != Tone::Muted) {
                    shown.extend(lines::wrap(
                        &[lines::span(&joined(&para.pieces), theme.muted)],
                        room,
                        2,
                    ));
                }
            }
        }
        shown
    }

    /// A row's lines, and the cursor's line and column among them.
    pub fn lay_out(&self, at: usize, width: usize) -> (Vec<Line<'static>>, Option<(usize, usize)>) {
        let Some(row) = &self.pane.row_in(at) else {
            return (Vec::new(), None);
        };
        let is_focused = at == self.pane.cursor;
        let mut head = self.head(at, row, is_focused);
        let indent = lines::width(&head);
        let room = width.saturating_sub(indent + 1);
        let mut tag = Vec::new();
        if row.field().is_language_tagged() || row.language().is_some() {
            let language = row.language().unwrap_or("…");
            tag.push(lines::span(&format!(" @{language}"), self.theme.muted));
        }
        let (mut body, cursor) = match self.shown_as(at, row, is_focused) {
            Some(spans) => (vec![lines::truncate(spans, room)], None),
            None => self.input(row, is_focused, room.saturating_sub(lines::width(&tag))),
        };
        if let Some(first) = body.first_mut() {
            first.extend(tag);
        }
        body.extend(self.beneath(row, is_focused, room));

        let mut shown = Vec::new();
        for line in body {
            shown.push(Line::from([head, line].concat()));
            head = vec![lines::blank(indent)];
        }
        (shown, cursor.map(|(line, column)| (line, indent + column)))
    }
}

impl List for FieldRows<'_> {
    fn rows(&self) -> usize {
        self.pane.outline.paths.len()
    }

    fn lines(&self, row: usize, width: usize) -> Vec<Line<'static>> {
        self.lay_out(row, width).0
    }
}
