//! The operations pane. One that cannot be run is dim, marked `⊘`, and has its reason beneath it.

use ratatui::{buffer::Buffer, layout::Rect, style::Style, text::Line};

use super::{
    layout, lines,
    list::{self, List},
};
use crate::{
    app::{
        App, Pane,
        action::Action,
        keys::Context,
        prose::{Para, Tone},
        view::View,
    },
    config::Theme,
    wording,
};

/// A reason wraps to this many lines. The details pane has all of it.
const REASON_LINES: usize = 4;

pub fn method_style(theme: &Theme, method: &str) -> Style {
    match method {
        "GET" | "HEAD" | "OPTIONS" => theme.method_get,
        "DELETE" => theme.method_delete,
        _ => theme.method_write,
    }
}

pub struct Rows<'a> {
    app: &'a App,
    view: &'a View,
    theme: &'a Theme,
}

impl<'a> Rows<'a> {
    pub fn new(app: &'a App, view: &'a View, theme: &'a Theme) -> Self {
        Rows { app, view, theme }
    }

    fn writes_are_off(&self) -> Option<&'static str> {
        self.app.client().and_then(wording::writes_are_off)
    }
}

impl List for Rows<'_> {
    fn rows(&self) -> usize {
        self.view.operations.list.len()
    }

    fn heading(&self, row: usize) -> usize {
        usize::from(row == self.view.operations.of_member)
    }

    fn lines(&self, row: usize, width: usize) -> Vec<Line<'static>> {
        let (operations, theme) = (&self.view.operations, self.theme);
        let Some(operation) = operations.list.get(row) else {
            return Vec::new();
        };
        let mut shown = Vec::new();
        if let Some(member) = operations
            .subject
            .member
            .as_ref()
            .filter(|_| self.heading(row) > 0)
        {
            let name = lines::truncate(
                vec![lines::span(
                    &self.app.namer(self.view).node(member).0,
                    theme.title,
                )],
                width.saturating_sub(5),
            );
            let rule = lines::span(
                &format!(
                    " {}",
                    "─".repeat(width.saturating_sub(lines::width(&name) + 3))
                ),
                theme.border,
            );
            shown.push(Line::from(
                [vec![lines::span("─ ", theme.border)], name, vec![rule]].concat(),
            ));
        }
        let is_off = operation.retraction().is_some()
            || (!operation.is_safe() && self.writes_are_off().is_some());
        let or_dim = |style| if is_off { theme.retracted } else { style };
        let key = self
            .app
            .keymap
            .keys(Action::Run, Context::Browsing)
            .nth(row)
            .map_or(" ".to_owned(), |key| key.to_string());
        let mut head = vec![lines::span(&format!(" {key} "), or_dim(theme.accent))];
        head.extend(lines::fit(
            vec![lines::span(
                operation.method(),
                or_dim(method_style(theme, operation.method())),
            )],
            7,
        ));
        let name = wording::operation_name(operation);
        head.push(lines::span(
            &format!("{}{name}", if is_off { "⊘ " } else { "" }),
            or_dim(theme.text),
        ));
        let via = operation.via().map(|via| {
            lines::span(
                &format!(
                    "{}→ {}",
                    if name.is_empty() { "" } else { " " },
                    hydra_ld_client::local_name(via)
                ),
                or_dim(theme.muted),
            )
        });
        // The details pane names the target when there is no room here.
        let via = via.filter(|via| name.is_empty() || lines::width(&head) + via.width() <= width);
        shown.push(Line::from(lines::truncate(
            head.into_iter().chain(via).collect(),
            width,
        )));
        if let Some(retraction) = operation.retraction() {
            // What the server has to say matters more than the name of the reason.
            let reason = |text: String| {
                lines::hanging(
                    vec![lines::blank(3)],
                    &[lines::span(&text.replace('\n', " "), theme.retracted)],
                    width,
                    REASON_LINES,
                )
            };
            let whole = reason(retraction.summary());
            shown.extend(if whole.len() <= reason(retraction.text()).len() {
                whole
            } else {
                reason(retraction.text())
            });
        }
        shown
    }
}

pub fn draw(buffer: &mut Buffer, area: Rect, app: &App, view: &View, theme: &Theme) {
    if area.is_empty() {
        return;
    }
    let (rows, operations, is_focused) = (
        Rows::new(app, view, theme),
        &view.operations,
        app.focus == Pane::Operations,
    );
    let has_more = list::draw(
        buffer,
        &rows,
        operations.scroll,
        layout::inner(area),
        is_focused.then_some(theme.selection),
    );
    if operations.list.is_empty() {
        let why = match operations.hidden {
            _ if !view.page.is_complete() => "Reading the documentation…",
            0 => "None here.",
            _ => "Select a link for its own.",
        };
        super::prose(
            buffer,
            layout::text_area(area),
            theme,
            &[Para::new(Tone::Muted, why)],
            0,
        );
    }
    let note = match rows.writes_are_off() {
        Some(reason) => reason.to_owned(),
        None if has_more => format!("↓ {} in all", operations.list.len()),
        None if operations.hidden > 0 => format!("{} more on links", operations.hidden),
        None => String::new(),
    };
    super::frame(
        buffer,
        area,
        theme,
        is_focused,
        vec![lines::span("Operations", theme.title)],
        &note,
    );
}
