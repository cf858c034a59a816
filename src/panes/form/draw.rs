//! Drawing a form: its banner, then its fields or its JSON, and the help beside it.

use ratatui::{
    buffer::Buffer,
    layout::{Margin, Position, Rect},
    text::Line,
};

use super::{FormAction, FormPane, json::JsonView, rows::FieldRows};
use crate::{
    config::Theme,
    task::Slot,
    ui::{
        Context, area,
        editor::{self, Editor},
        explain, frame, lines,
        list::{self, List},
        prose::{Para, Tone},
    },
    wording,
};

impl FormPane {
    /// All that there is to say of the form as a whole. The newest comes first, since the rest may not fit.
    pub(super) fn notes(&self) -> Vec<Para> {
        let mut notes = self.banner.clone();
        notes.extend(self.server_changes.warnings());
        let warnings = self.findings.warnings.get_or_init(|| self.warnings());
        notes.extend(warnings.iter().cloned());
        notes
    }

    /// What stands above the fields, and the area that is left for them.
    fn lay_out_banner(
        &self,
        pane: Rect,
        cx: &Context,
        theme: &Theme,
    ) -> (Vec<Line<'static>>, Rect) {
        let mut paras = self.notes();
        if self.marked.is_none() {
            paras.extend(self.class_tabs(cx));
        }
        if self.focus.is_none() && self.json.is_none() {
            let (add, json) = (cx.key(FormAction::AddField), cx.key(FormAction::EditJson));
            let advice = if self.form.operation().is_safe() {
                format!("{add} adds a field to the query.")
            } else {
                format!(
                    "The server does not say which fields this takes. \
                     {add} adds one, and {json} edits the body as JSON."
                )
            };
            paras.push(Para::new(Tone::Muted, advice));
        }
        let inner = area::inner(pane);
        let (width, room) = (
            area::text_area(pane).width.into(),
            usize::from(inner.height) / 2,
        );
        let mut shown = lines::paragraphs(&paras, theme, width);
        if shown.len() > room && room > 1 && self.can(FormAction::Preview) {
            let more = format!("… {} shows the rest.", cx.key(FormAction::Preview));
            shown.truncate(room - 1);
            shown.extend(lines::paragraphs(
                &[Para::new(Tone::Error, more)],
                theme,
                width,
            ));
        }
        shown.truncate(room);
        let gap = usize::from(!shown.is_empty());
        let rest = area::split_top(inner, shown.len() + gap).1;
        (shown, rest)
    }

    /// The classes that the operation expects, if there is a choice.
    fn class_tabs(&self, cx: &Context) -> Option<Para> {
        let classes = self.form.classes();
        if classes.len() < 2 {
            return None;
        }
        let mut pieces = Vec::new();
        for (at, name) in classes.iter().enumerate() {
            pieces.push(if at == self.form.chosen_class() {
                (format!("[{name}] "), Tone::Title)
            } else {
                (format!("{name} "), Tone::Muted)
            });
        }
        pieces.push((format!("({})", cx.key(FormAction::NextClass)), Tone::Muted));
        Some(Para {
            label: String::new(),
            pieces,
        })
    }

    /// Scrolls the cursor into view.
    pub fn fit(&mut self, pane: Rect, cx: &Context, theme: &Theme) {
        let (_, fields) = self.lay_out_banner(pane, cx, theme);
        let rows = FieldRows::new(self, pane, cx, theme);
        self.top = list::top_for(&rows, rows.scroll(), fields);
        if let Some(JsonView { editor: json, .. }) = &mut self.json {
            let (line, _) = json.cursor();
            let highest = (line + 1).saturating_sub(fields.height.max(1).into());
            json.top = json.top.min(line).max(highest);
        }
    }

    pub fn row_at(&self, pane: Rect, at: Position, cx: &Context, theme: &Theme) -> Option<usize> {
        let (_, fields) = self.lay_out_banner(pane, cx, theme);
        let rows = FieldRows::new(self, pane, cx, theme);
        list::row_at(&rows, rows.scroll(), fields, at)
    }

    /// Returns the cursor's place.
    pub fn draw(
        &self,
        buffer: &mut Buffer,
        pane: Rect,
        cx: &Context,
        theme: &Theme,
    ) -> Option<Position> {
        let (banner, fields) = self.lay_out_banner(pane, cx, theme);
        lines::put(buffer, area::text_area(pane), &banner);
        let (cursor, mut note) = match &self.json {
            Some(json) => draw_json(buffer, fields, &json.editor, theme),
            None => draw_fields(buffer, fields, &FieldRows::new(self, pane, cx, theme)),
        };
        if cx.slots.is_running(Slot::Write) {
            note = "sending…".to_owned();
        }
        let operation = self.form.operation();
        let (method, name) = (operation.method(), wording::operation_name(operation));
        let mut title = vec![lines::span(method, lines::method_style(theme, method))];
        // The top line names the page, which is not what these act on.
        if self.marked.is_none() && (operation.via().is_some() || name.is_empty()) {
            let target = wording::short(&self.page, operation.target());
            title.push(lines::span(&format!(" {target}"), theme.link));
        }
        if !name.is_empty() {
            title.push(lines::span(&format!(" {name}"), theme.title));
        }
        frame::border(buffer, pane, theme, true, title, &note);
        cursor
    }

    /// Explains the field under the cursor, or the operation if it has no fields.
    pub fn draw_help(&self, buffer: &mut Buffer, pane: Rect, theme: &Theme) {
        let (title, paras) = match self.field() {
            Some(field) => (field.name(), explain::field(&self.page, field)),
            None => (
                "Operation",
                explain::operation(&self.page, self.form.operation()),
            ),
        };
        frame::text_pane(buffer, pane, theme, false, title, &paras, 0);
    }
}

/// Returns the cursor's place, and the note for the foot of the pane.
fn draw_json(
    buffer: &mut Buffer,
    fields: Rect,
    json: &Editor,
    theme: &Theme,
) -> (Option<Position>, String) {
    let inside = fields.inner(Margin::new(1, 0));
    let typed = editor::lay_out(
        json,
        inside.width.into(),
        fields.height.into(),
        theme.text,
        false,
    );
    let shown: Vec<Line<'static>> = typed.lines.into_iter().map(Line::from).collect();
    lines::put(buffer, inside, &shown);
    let cursor = editor::position(inside, typed.cursor.0, typed.cursor.1);
    (cursor, format!("JSON · line {}", json.cursor().0 + 1))
}

/// Returns the cursor's place, and the note for the foot of the pane.
fn draw_fields(
    buffer: &mut Buffer,
    fields: Rect,
    rows: &FieldRows<'_>,
) -> (Option<Position>, String) {
    let scroll = rows.scroll();
    let has_more = list::draw(buffer, rows, scroll, fields, None);
    let mut cursor = None;
    if let Some((_, y, _)) =
        list::placed(rows, scroll.top, fields).find(|(row, ..)| *row == scroll.cursor)
        && let (_, Some((line, column))) = rows.lay_out(scroll.cursor, fields.width.into())
    {
        cursor = editor::position(fields, y - usize::from(fields.y) + line, column);
    }
    let mut notes = Vec::new();
    if rows.has_required() {
        notes.push("* required".to_owned());
    }
    if has_more || scroll.top > 0 {
        notes.push(format!("{}/{}", scroll.cursor + 1, rows.rows()));
    }
    (cursor, notes.join(" · "))
}
