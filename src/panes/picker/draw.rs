//! The picker's box: its input, its list, and the details of the entry under the cursor.

use ratatui::{
    buffer::Buffer,
    layout::{Position, Rect},
    text::Line,
};

use super::PickerPane;
use crate::{
    config::Theme,
    ui::{
        Context,
        actions::GlobalAction,
        area::{self, centred},
        editor,
        frame::{self, NARROW_BOX},
        hint::Hint,
        keymap::KeyMode,
        lines,
        list::{self, List},
        prose::{Para, Tone},
    },
};

const WIDTH: u16 = 72;
const WIDTH_WITH_DETAILS: u16 = 130;
/// From this width the details are beside the list, not below it.
const DETAILS_BESIDE: u16 = 90;

struct PickerLayout {
    outer: Rect,
    input: Rect,
    list: Rect,
    details: Rect,
}

struct PickRows<'a, M>(&'a PickerPane<M>, &'a Theme);

impl<M: Send + 'static> List for PickRows<'_, M> {
    fn rows(&self) -> usize {
        self.0.matches.len()
    }

    fn height(&self, _: usize, _: usize) -> usize {
        1
    }

    fn lines(&self, row: usize, width: usize) -> Vec<Line<'static>> {
        let (Some(pick), theme) = (self.0.row(row), self.1) else {
            return Vec::new();
        };
        let mut label = vec![lines::span(&pick.label, lines::style(theme, pick.tone))];
        if let Some(tick) = &pick.tick {
            let mark = if tick.is_on { "[x] " } else { "[ ] " };
            label.insert(0, lines::span(mark, theme.accent));
        }
        let note = lines::truncate(
            vec![lines::span(&pick.note, theme.muted)],
            width
                .saturating_sub(lines::width(&label) + 2)
                .max(width / 3),
        );
        vec![Line::from(
            [
                lines::fit(label, width.saturating_sub(lines::width(&note) + 1)),
                vec![lines::blank(1)],
                note,
            ]
            .concat(),
        )]
    }
}

impl<M: Send + 'static> PickerPane<M> {
    fn layout(&self, screen: Rect) -> PickerLayout {
        let outer = if self.has_details {
            centred(screen, WIDTH_WITH_DETAILS, 40)
        } else {
            centred(screen, WIDTH, self.picker.picks.len().clamp(3, 14) + 6)
        };
        let above_hints = area::split_bottom(area::text_area(outer), 2).0;
        let (input, rest) = area::split_top(above_hints, 2);
        let (list, details) = if !self.has_details {
            (rest, Rect::default())
        } else if outer.width >= DETAILS_BESIDE {
            let width = rest.width / 2;
            let details = Rect {
                x: rest.x + width + 3,
                width: rest.width.saturating_sub(width + 3),
                ..rest
            };
            (Rect { width, ..rest }, details)
        } else {
            let (list, below) = area::split_top(rest, usize::from(rest.height) / 2);
            (list, area::split_top(below, 1).1)
        };
        PickerLayout {
            outer,
            input,
            list,
            details,
        }
    }

    pub fn fit(&mut self, screen: Rect, theme: &Theme) {
        let list = self.layout(screen).list;
        self.scroll.top = list::top_for(&PickRows(self, theme), self.scroll, list);
        self.rows_in_view = list.height.into();
    }

    pub fn row_at(&self, screen: Rect, theme: &Theme, at: Position) -> Option<usize> {
        list::row_at(
            &PickRows(self, theme),
            self.scroll,
            self.layout(screen).list,
            at,
        )
    }

    fn hints(&self, width: u16, cx: &Context) -> Vec<Hint> {
        let mut hints = Vec::new();
        if let Some(pick) = self.row(self.scroll.cursor) {
            if pick.message.is_some() || pick.tick.is_some() {
                hints.extend(Hint::new("Enter", self.picker.verb));
            }
            if pick.completion.is_some() {
                hints.extend(Hint::new("Tab", "complete"));
            }
        }
        hints.extend(cx.hint_in(KeyMode::Typing, GlobalAction::Cancel, "close"));
        if width >= NARROW_BOX {
            hints.extend(Hint::new("↑↓", "choose"));
        }
        hints
    }

    /// Returns the cursor's place.
    pub fn draw(
        &self,
        buffer: &mut Buffer,
        screen: Rect,
        cx: &Context,
        theme: &Theme,
    ) -> Option<Position> {
        let layout = self.layout(screen);
        let total = self.picker.picks.len();
        let mut note = String::new();
        if total > layout.list.height.into() {
            note = format!("{} of {total}", self.matches.len());
        }
        let (title, hints) = (
            (self.picker.title, Tone::Title),
            self.hints(layout.outer.width, cx),
        );
        frame::open_box(buffer, layout.outer, theme, title, &note, &hints);

        list::draw(
            buffer,
            &PickRows(self, theme),
            self.scroll,
            layout.list,
            Some(theme.selection),
        );
        if self.matches.is_empty() && total > 0 {
            let nothing = [Para::new(Tone::Muted, "Nothing matches.")];
            frame::prose(buffer, layout.list, theme, &nothing, 0);
        }
        if let Some(pick) = self.row(self.scroll.cursor)
            && let Some(details) = &pick.details
        {
            frame::prose(buffer, layout.details, theme, &details(), 0);
        }
        if self.has_details && layout.details.y > layout.list.y {
            let rule = Line::styled("─".repeat(layout.list.width.into()), theme.border);
            let between = Rect {
                y: layout.list.bottom(),
                height: 1,
                ..layout.list
            };
            lines::put(buffer, between, [&rule]);
        }

        let mark = lines::span("› ", theme.accent);
        if self.editor.text().is_empty() {
            let placeholder = lines::span(self.picker.placeholder, theme.muted);
            lines::put(
                buffer,
                layout.input,
                [&Line::from(vec![mark.clone(), placeholder])],
            );
        }
        editor::draw_line(
            buffer,
            layout.input,
            vec![mark],
            &self.editor,
            theme.text,
            false,
        )
    }
}
