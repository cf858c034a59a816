//! A form, with the help for its field.

use hydra_ld_client::{Kind, Row};
use ratatui::{
    buffer::Buffer,
    layout::{Position, Rect},
    style::Modifier,
    text::{Line, Span},
};
use unicode_width::UnicodeWidthStr;

use super::{
    editor,
    layout::{self, Layout},
    lines::{self, Spans},
    list::{self, List},
};
use crate::{
    app::{
        App,
        action::Action,
        effect::Slot,
        explain,
        form::{FormState, Suggestions},
        prose::{Para, Tone, clip},
        scroll::Scroll,
    },
    config::Theme,
    text, wording,
};

const BOX_LINES: usize = 6;
const SUGGESTED: usize = 6;

fn label(row: &Row<'_>) -> String {
    let name = wording::key_name(row.field().name());
    let index = if row.siblings() > 1 {
        format!(" {}", row.path().index() + 1)
    } else {
        String::new()
    };
    format!(
        "{}{}{index}",
        "  ".repeat(row.path().depth().min(6)),
        text::line(&name)
    )
}

struct Rows<'a> {
    app: &'a App,
    state: &'a FormState,
    theme: &'a Theme,
    rows: Vec<Row<'a>>,
    cursor: usize,
    label_width: usize,
    /// With no pane beside the form, the field's help goes beneath it.
    has_inline_help: bool,
}

impl<'a> Rows<'a> {
    fn new(app: &'a App, state: &'a FormState, theme: &'a Theme, pane: Rect) -> Self {
        let rows = state.form.rows();
        let label_width = rows
            .iter()
            .map(|row| label(row).width() + 1)
            .max()
            .unwrap_or(0)
            .min(usize::from(pane.width) / 2);
        Rows {
            app,
            state,
            theme,
            cursor: state.position(),
            rows,
            label_width,
            has_inline_help: !app.geometry.has_side_panes,
        }
    }

    fn scroll(&self) -> Scroll {
        Scroll {
            cursor: self.cursor,
            top: self.state.top,
        }
    }

    /// The marks for the cursor and for a change, the label, and a space.
    fn head(&self, row: &Row<'_>, is_focused: bool) -> Spans {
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
        let is_changed = row.is_changed()
            && !row.is_open()
            && (self.state.form.is_update() || !row.text().unwrap_or_default().is_empty());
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

    /// The value of a field that is not being typed in, if it is shown by something other than its text.
    fn shown_as(&self, row: &Row<'_>, is_focused: bool) -> Option<Spans> {
        let (theme, field) = (self.theme, row.field());
        let Some(value) = row.text() else {
            let invitation = if is_focused {
                "▸ Enter adds it"
            } else {
                "▸ none"
            };
            let after = self
                .rows
                .iter()
                .skip_while(|other| other.path() != row.path())
                .skip(1);
            let is_empty = after
                .take_while(|inner| inner.path().depth() > row.path().depth())
                .all(|inner| inner.text().is_none_or(str::is_empty));
            let mark = if is_empty && !self.state.form.is_update() {
                "▾ empty, not sent"
            } else {
                "▾"
            };
            return Some(vec![lines::span(
                if row.is_open() { mark } else { invitation },
                theme.muted,
            )]);
        };
        let is_settled = !is_focused || self.state.editor.selection().is_some();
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
            Kind::Choice
                if is_settled || (value.is_empty() && self.state.suggestions.is_none()) =>
            {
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
                let href = self.state.href(value)?;
                let (path, title) = (
                    wording::short(&self.state.page, &href),
                    self.app.titles.get(&href)?,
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
            let typed = editor::lay_out(
                &self.state.editor,
                room,
                BOX_LINES,
                style,
                field.is_secret(),
            );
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
                Kind::Link if field.picker().is_some() => "type to search",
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
        let top = (list.cursor + 1).saturating_sub(SUGGESTED);
        let item = |(at, item): (usize, &crate::app::form::Suggestion)| {
            let name = self
                .app
                .titles
                .get(&item.text)
                .filter(|_| item.text.ends_with(&item.label))
                .unwrap_or(&item.label);
            let spans = lines::fit(
                vec![lines::span(&format!(" {name}"), self.theme.text)],
                room,
            );
            spans
                .into_iter()
                .map(|span| {
                    if at == list.cursor {
                        span.patch_style(self.theme.selection)
                    } else {
                        span
                    }
                })
                .collect()
        };
        let mut shown: Vec<Spans> = list
            .items
            .iter()
            .enumerate()
            .skip(top)
            .take(SUGGESTED)
            .map(item)
            .collect();
        let note = match list.items.len().saturating_sub(top + SUGGESTED) {
            _ if list.items.is_empty() => Some(list.note.clone()),
            0 => None,
            more => Some(format!("{more} more")),
        };
        shown.extend(note.into_iter().flat_map(|note| {
            lines::wrap(
                &[lines::span(&format!(" {note}"), self.theme.muted)],
                room,
                3,
            )
        }));
        shown
    }

    /// A row's lines, and the cursor's line and column among them.
    fn lay_out(&self, at: usize, width: usize) -> (Vec<Line<'static>>, Option<(usize, usize)>) {
        let Some(row) = self.rows.get(at) else {
            return (Vec::new(), None);
        };
        let (theme, is_focused) = (self.theme, at == self.cursor);
        let head = self.head(row, is_focused);
        let indent = lines::width(&head);
        let tag = (row.field().is_language_tagged() || row.language().is_some())
            .then(|| lines::span(&format!(" @{}", row.language().unwrap_or("…")), theme.muted));
        let room = width.saturating_sub(indent + 1);
        let (mut body, cursor) = match self.shown_as(row, is_focused) {
            Some(spans) => (vec![lines::truncate(spans, room)], None),
            None => self.input(
                row,
                is_focused,
                room.saturating_sub(tag.as_ref().map_or(0, Span::width)),
            ),
        };
        body.iter_mut()
            .take(1)
            .for_each(|line| line.extend(tag.clone()));
        body.extend(
            self.state
                .suggestions
                .iter()
                .filter(|_| is_focused)
                .flat_map(|list| self.suggestions(list, room)),
        );
        for (_, fault) in self
            .state
            .faults
            .iter()
            .filter(|(path, _)| path == row.path())
        {
            body.extend(
                lines::hanging(
                    vec![lines::span("✗ ", theme.error)],
                    &[lines::span(fault, theme.error)],
                    room,
                    4,
                )
                .into_iter()
                .map(|line| line.spans),
            );
        }
        if is_focused && self.has_inline_help {
            let help = explain::field(&self.state.page, row.field())
                .into_iter()
                .filter(|para| para.pieces.iter().all(|(_, tone)| *tone != Tone::Muted));
            body.extend(help.flat_map(|para| {
                lines::wrap(
                    &[lines::span(
                        &crate::app::prose::joined(&para.pieces),
                        theme.muted,
                    )],
                    room,
                    2,
                )
            }));
        }
        let heads = [head]
            .into_iter()
            .chain(std::iter::repeat_with(|| vec![lines::blank(indent)]));
        (
            heads
                .zip(body)
                .map(|(head, line)| Line::from([head, line].concat()))
                .collect(),
            cursor.map(|(line, column)| (line, indent + column)),
        )
    }
}

impl List for Rows<'_> {
    fn rows(&self) -> usize {
        self.rows.len()
    }

    fn lines(&self, row: usize, width: usize) -> Vec<Line<'static>> {
        self.lay_out(row, width).0
    }
}

/// What stands above the fields, and the area that is left for them.
fn banner(app: &App, state: &FormState, theme: &Theme, pane: Rect) -> (Vec<Line<'static>>, Rect) {
    let mut paras: Vec<Para> = state
        .warnings()
        .into_iter()
        .chain(state.banner.iter().cloned())
        .collect();
    let classes = state.form.classes();
    if classes.len() > 1 {
        let tab = |(at, name): (usize, String)| {
            if at == state.form.chosen_class() {
                (format!("[{name}] "), Tone::Title)
            } else {
                (format!("{name} "), Tone::Muted)
            }
        };
        paras.push(Para {
            label: String::new(),
            pieces: classes
                .into_iter()
                .enumerate()
                .map(tab)
                .chain([(format!("({})", app.key(Action::NextClass)), Tone::Muted)])
                .collect(),
        });
    }
    if state.focus.is_none() && state.json.is_none() {
        let (add, json) = (app.key(Action::AddField), app.key(Action::EditJson));
        paras.push(Para::new(
            Tone::Muted,
            format!(
                "The server does not say which fields this takes. {add} adds one, and {json} edits the body as JSON."
            ),
        ));
    }
    let inner = layout::inner(pane);
    let mut shown = lines::paragraphs(&paras, theme, layout::text_area(pane).width.into());
    shown.truncate(usize::from(inner.height) / 2);
    let rest = layout::split_top(inner, shown.len() + usize::from(!shown.is_empty())).1;
    (shown, rest)
}

fn json_area(fields: Rect) -> Rect {
    fields.inner(ratatui::layout::Margin::new(1, 0))
}

pub fn fit(app: &mut App, theme: &Theme, pane: Rect) {
    let Some(state) = &app.form else { return };
    let (_, area) = banner(app, state, theme, pane);
    let rows = Rows::new(app, state, theme, pane);
    let top = list::top_for(&rows, rows.scroll(), area);
    let Some(state) = &mut app.form else { return };
    state.top = top;
    if let Some(json) = &mut state.json {
        let (line, _) = json.cursor();
        json.top = json
            .top
            .min(line)
            .max((line + 1).saturating_sub(area.height.max(1).into()));
    }
}

pub fn row_at(
    app: &App,
    state: &FormState,
    theme: &Theme,
    pane: Rect,
    at: Position,
) -> Option<usize> {
    let rows = Rows::new(app, state, theme, pane);
    list::row_at(&rows, rows.scroll(), banner(app, state, theme, pane).1, at)
}

/// Draws the form and its side panes, and returns the cursor's place.
pub fn draw(
    buffer: &mut Buffer,
    layout: &Layout,
    app: &App,
    state: &FormState,
    theme: &Theme,
) -> Option<Position> {
    let (pane, operation) = (layout.resource, state.form.operation());
    let (above, area) = banner(app, state, theme, pane);
    lines::put(buffer, layout::text_area(pane), &above);
    let (cursor, mut note) = match &state.json {
        Some(json) => {
            let typed = editor::lay_out(
                json,
                json_area(area).width.into(),
                area.height.into(),
                theme.text,
                false,
            );
            let shown: Vec<Line<'static>> = typed.lines.into_iter().map(Line::from).collect();
            lines::put(buffer, json_area(area), &shown);
            (
                editor::position(json_area(area), typed.cursor.0, typed.cursor.1),
                format!("JSON · line {}", json.cursor().0 + 1),
            )
        }
        None => {
            let rows = Rows::new(app, state, theme, pane);
            let has_more = list::draw(buffer, &rows, rows.scroll(), area, None);
            let start = list::placed(&rows, state.top, area)
                .find(|(row, ..)| *row == rows.cursor)
                .map(|(_, y, _)| y - usize::from(area.y));
            let cursor = start
                .zip(rows.lay_out(rows.cursor, area.width.into()).1)
                .and_then(|(start, (line, column))| editor::position(area, start + line, column));
            let required = rows
                .rows
                .iter()
                .any(|row| row.field().is_required())
                .then(|| "* required".to_owned());
            let place = (has_more || state.top > 0)
                .then(|| format!("{}/{}", rows.cursor + 1, rows.rows.len()));
            (
                cursor,
                required
                    .into_iter()
                    .chain(place)
                    .collect::<Vec<_>>()
                    .join(" · "),
            )
        }
    };
    if app.is_running(Slot::Write) {
        note = "sending…".to_owned();
    }
    let method = lines::span(
        operation.method(),
        super::operations::method_style(theme, operation.method()),
    );
    super::frame(
        buffer,
        pane,
        theme,
        true,
        vec![
            method,
            lines::span(
                &format!(" {}", wording::operation_name(operation)),
                theme.title,
            ),
        ],
        &note,
    );
    if !layout.operations.is_empty() {
        let help = state
            .field()
            .map(|field| (field.name().to_owned(), explain::field(&state.page, field)));
        super::text_pane(
            buffer,
            layout.operations,
            theme,
            false,
            &help.unwrap_or_else(|| {
                (
                    "Operation".to_owned(),
                    explain::operation(&state.page, operation),
                )
            }),
            0,
        );
        super::preview::draw(buffer, layout.details, app, state, theme);
    }
    cursor
}
