//! Drawing the operations. One that cannot be run is dim, marked `⊘`, and has its reason below.

use hydra_ld_client::{Client, Operation, Retraction, local_name};
use ratatui::{
    buffer::Buffer,
    layout::{Position, Rect},
    text::Line,
};

use super::{Heading, OperationsAction, OperationsPane, linked::changes_a_link};
use crate::{
    config::Theme,
    ui::{
        Context, area, frame,
        keymap::KeyMode,
        lines,
        list::{self, List},
        prose::{Para, Tone},
    },
    wording,
};

/// A reason wraps to this many lines. The details pane has all of it.
const REASON_LINES: usize = 4;

struct OperationRows<'a> {
    pane: &'a OperationsPane,
    /// It changes only the look of a row, so measuring may leave it false.
    are_writes_off: bool,
    cx: &'a Context,
    theme: &'a Theme,
}

impl OperationRows<'_> {
    fn heading_line(&self, heading: &Heading, width: usize) -> Line<'static> {
        let (theme, page) = (self.theme, &self.pane.page);
        let name = match heading {
            Heading::Member(member) => vec![lines::span(
                &self.cx.namer(page).node(member).0,
                theme.title,
            )],
            Heading::Marked => {
                let count = self.pane.selection.marks.len();
                vec![lines::span(&format!("● {count} marked"), theme.accent)]
            }
            Heading::Link(link) => {
                let title = link
                    .node
                    .as_ref()
                    .and_then(|node| self.cx.namer(page).title(node));
                let name = title.unwrap_or_else(|| wording::short(page, &link.href));
                vec![
                    lines::span(&format!("{} → ", wording::key_name(&link.key)), theme.muted),
                    lines::span(&name, theme.title),
                ]
            }
        };
        let name = lines::truncate(name, width.saturating_sub(5));
        let rule = "─".repeat(width.saturating_sub(lines::width(&name) + 3));
        let after = lines::span(&format!(" {rule}"), theme.border);
        Line::from([vec![lines::span("─ ", theme.border)], name, vec![after]].concat())
    }

    fn operation(&self, row: usize, operation: &Operation, width: usize) -> Line<'static> {
        let theme = self.theme;
        let is_off = operation.retraction().is_some()
            || (self.are_writes_off && !operation.is_safe() && !self.pane.page.is_login(operation));
        let span =
            |text: &str, style| lines::span(text, if is_off { theme.retracted } else { style });
        let key = self
            .cx
            .keymap
            .keys(OperationsAction::Run, KeyMode::Browsing)
            .nth(row);
        let key = key.map_or(" ".to_owned(), |key| key.to_string());
        let (method, name) = (operation.method(), wording::operation_name(operation));

        let mut spans = vec![span(&format!(" {key} "), theme.accent)];
        spans.extend(lines::fit(
            vec![span(method, lines::method_style(theme, method))],
            7,
        ));
        let mark = if is_off { "⊘ " } else { "" };
        spans.push(span(&format!("{mark}{name}"), theme.text));
        if operation.is_deprecated() {
            spans.push(span(" (deprecated)", theme.warning));
        }
        // What changes a link has a heading that says which.
        if let Some(via) = operation.via()
            && !changes_a_link(operation)
        {
            let gap = if name.is_empty() { "" } else { " " };
            let via = span(&format!("{gap}→ {}", local_name(via)), theme.muted);
            // The details pane names the target when there is no room here.
            if name.is_empty() || lines::width(&spans) + via.width() <= width {
                spans.push(via);
            }
        }
        Line::from(lines::truncate(spans, width))
    }

    /// What the server has to say matters more than the name of the reason, so the name is left
    /// out where it would take another line.
    fn reason(&self, retraction: &Retraction, width: usize) -> Vec<Line<'static>> {
        let wrapped = |text: String| {
            let text = lines::span(&text.replace('\n', " "), self.theme.retracted);
            lines::hanging(vec![lines::blank(3)], &[text], width, REASON_LINES)
        };
        let (named, bare) = (wrapped(retraction.summary()), wrapped(retraction.text()));
        if named.len() <= bare.len() {
            named
        } else {
            bare
        }
    }
}

impl List for OperationRows<'_> {
    fn rows(&self) -> usize {
        self.pane.list.len()
    }

    fn heading(&self, row: usize) -> usize {
        usize::from(self.pane.heading_at(row).is_some())
    }

    fn lines(&self, row: usize, width: usize) -> Vec<Line<'static>> {
        let Some(operation) = self.pane.list.get(row) else {
            return Vec::new();
        };
        let mut shown = Vec::new();
        if let Some(heading) = self.pane.heading_at(row) {
            shown.push(self.heading_line(heading, width));
        }
        shown.push(self.operation(row, operation, width));
        if let Some(retraction) = operation.retraction() {
            shown.extend(self.reason(retraction, width));
        }
        shown
    }
}

impl OperationsPane {
    fn rows<'a>(&'a self, cx: &'a Context, theme: &'a Theme) -> OperationRows<'a> {
        OperationRows {
            pane: self,
            are_writes_off: false,
            cx,
            theme,
        }
    }

    /// The height that would show the list, or at least fill `column`, border included.
    pub fn wanted_height(&self, column: Rect, cx: &Context, theme: &Theme) -> usize {
        let (rows, width) = (self.rows(cx, theme), area::inner(column).width.into());
        let count = self.list.len().min(column.height.into());
        let needed: usize = (0..count).map(|row| rows.height(row, width)).sum();
        needed.max(1) + 2
    }

    pub fn fit(&mut self, pane: Rect, cx: &Context, theme: &Theme) {
        self.scroll.top = list::top_for(&self.rows(cx, theme), self.scroll, area::inner(pane));
    }

    pub fn row_at(&self, pane: Rect, at: Position, cx: &Context, theme: &Theme) -> Option<usize> {
        list::row_at(&self.rows(cx, theme), self.scroll, area::inner(pane), at)
    }

    pub fn draw(
        &self,
        buffer: &mut Buffer,
        pane: Rect,
        client: &Client,
        is_focused: bool,
        cx: &Context,
        theme: &Theme,
    ) {
        if pane.is_empty() {
            return;
        }
        let why_writes_are_off = wording::writes_are_off(client);
        let rows = OperationRows {
            are_writes_off: why_writes_are_off.is_some(),
            ..self.rows(cx, theme)
        };
        let selection = is_focused.then_some(theme.selection);
        let has_more = list::draw(buffer, &rows, self.scroll, area::inner(pane), selection);
        if self.list.is_empty() {
            let why = match self.hidden {
                _ if !self.page.is_complete() => "Reading the documentation…",
                0 => "None here.",
                _ => "Select a link for its own.",
            };
            frame::prose(
                buffer,
                area::text_area(pane),
                theme,
                &[Para::new(Tone::Muted, why)],
                0,
            );
        }
        let note = match why_writes_are_off {
            Some(reason) => reason.to_owned(),
            None if has_more => format!("↓ {} in all", self.list.len()),
            None if self.hidden > 0 => format!("{} more on links", self.hidden),
            None => String::new(),
        };
        let title = vec![lines::span("Operations", theme.title)];
        frame::border(buffer, pane, theme, is_focused, title, &note);
    }
}
