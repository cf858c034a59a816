//! The box: why it opened, and then the choices with their fields, or what is being waited for.

use ratatui::{
    buffer::Buffer,
    layout::{Position, Rect},
    text::Line,
};

use super::{SignInPane, Stage};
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
        prose::{Para, Tone},
    },
    wording,
};

const LABEL_WIDTH: u16 = 9;
const LISTED_CHOICES: usize = 6;
/// The border, the hints and the gap above them.
const FRAME_LINES: usize = 4;
const FIELD_LINES: usize = 2;

impl<M> SignInPane<M> {
    /// Returns the cursor's place.
    pub fn draw(
        &self,
        buffer: &mut Buffer,
        screen: Rect,
        cx: &Context,
        theme: &Theme,
    ) -> Option<Position> {
        let is_asking = matches!(self.stage, Stage::Asking);
        let room = centred(screen, NARROW_BOX, 3)
            .width
            .saturating_sub(4)
            .into();
        let (body, below) = if is_asking {
            (self.choice_lines(theme, room), FRAME_LINES + FIELD_LINES)
        } else {
            (
                lines::paragraphs(&self.progress(), theme, room),
                FRAME_LINES,
            )
        };
        // On a small screen it is the server's words that give way.
        let mut shown = lines::paragraphs(&self.reason, theme, room);
        shown.truncate(
            usize::from(screen.height)
                .saturating_sub(body.len() + below + 1)
                .min(8),
        );
        shown.push(Line::default());
        shown.extend(body);

        let outer = centred(screen, NARROW_BOX, shown.len() + below);
        let content = frame::open_box(
            buffer,
            outer,
            theme,
            ("Sign in", Tone::Title),
            "",
            &self.hints(cx),
        );
        lines::put(buffer, content, &shown);
        if is_asking {
            self.draw_fields(buffer, area::split_top(content, shown.len()).1, theme)
        } else {
            None
        }
    }

    fn hints(&self, cx: &Context) -> Vec<Hint> {
        let (own, closing) = match self.stage {
            Stage::Asking => (vec![("Enter", "sign in"), ("↑↓", "kind")], "close"),
            Stage::Working => (Vec::new(), "cancel"),
            Stage::Approving(_) => (
                vec![("Enter", "open the page"), ("y", "copy its URL")],
                "cancel",
            ),
        };
        let own = own.into_iter().map(|(key, what)| Hint::new(key, what));
        own.chain([cx.hint_in(KeyMode::Typing, GlobalAction::Cancel, closing)])
            .flatten()
            .collect()
    }

    fn progress(&self) -> Vec<Para> {
        match &self.stage {
            Stage::Approving(approval) => {
                vec![
                    Para::text(wording::approval(approval)),
                    Para::new(Tone::Title, approval.url().as_str()),
                ]
            }
            Stage::Asking | Stage::Working => vec![Para::text("Signing in…")],
        }
    }

    fn choice_lines(&self, theme: &Theme, room: usize) -> Vec<Line<'static>> {
        let first = (self.position + 1).saturating_sub(LISTED_CHOICES);
        let mut shown = Vec::new();
        for (position, choice) in self
            .choices
            .iter()
            .enumerate()
            .skip(first)
            .take(LISTED_CHOICES)
        {
            let (mark, style) = if position == self.position {
                ('◉', theme.accent)
            } else {
                ('○', theme.muted)
            };
            let mut spans = vec![lines::span(&format!("{mark} {}", choice.title()), style)];
            let unlisted = self.choices.len() - position - 1;
            if position + 1 == first + LISTED_CHOICES && unlisted > 0 {
                spans.push(lines::span(&format!("  (↓ {unlisted} more)"), theme.muted));
            }
            shown.push(Line::from(lines::truncate(spans, room)));
        }
        shown.push(Line::default());
        shown.extend(
            lines::paragraphs(&self.choice().destination(), theme, room)
                .into_iter()
                .take(5),
        );
        if let Some(fault) = &self.fault {
            shown.extend(
                lines::paragraphs(&[Para::new(Tone::Error, fault)], theme, room)
                    .into_iter()
                    .take(4),
            );
        }
        shown
    }

    fn draw_fields(&self, buffer: &mut Buffer, mut rest: Rect, theme: &Theme) -> Option<Position> {
        let (name_label, secret_label) = self.choice().labels();
        let mut cursor = None;
        for (label, text, is_name) in [
            (name_label, &self.name, true),
            (secret_label, &self.secret, false),
        ] {
            let Some(label) = label else { continue };
            let (line, below) = area::split_top(rest, 1);
            rest = below;
            let is_focused = is_name == self.is_in_name;
            let style = if is_focused {
                theme.input_focus
            } else {
                theme.input
            };
            let field = Rect {
                x: line.x + LABEL_WIDTH,
                width: line.width.saturating_sub(LABEL_WIDTH),
                ..line
            };
            buffer.set_style(field, style);
            let label = lines::span(&format!("{label:0$}", usize::from(LABEL_WIDTH)), theme.key);
            let at = editor::draw_line(buffer, line, vec![label], text, style, !is_name);
            if is_focused {
                cursor = at;
            }
        }
        cursor
    }
}
