//! The bottom line: a message until the next key, and otherwise the keys that are of use now.

use ratatui::{
    buffer::Buffer,
    layout::Rect,
    text::Line,
    widgets::{Clear, Widget},
};

use crate::{
    config::Theme,
    text,
    ui::{
        area,
        hint::{self, Hint},
        lines,
        prose::{Piece, Tone},
    },
    wording::with_advice,
};

const MESSAGE_LINES: usize = 4;
/// A copied text is quoted up to this length.
const QUOTED_BYTES: usize = 60;

#[derive(Default)]
pub struct HintBar {
    message: Option<Piece>,
}

impl HintBar {
    pub fn tell(&mut self, tone: Tone, text: String) {
        self.message = Some((with_advice(text), tone));
    }

    pub fn tell_copied(&mut self, copied: &str, what: &str) {
        let shown = if copied.len() <= QUOTED_BYTES && !copied.contains('\n') {
            copied.to_owned()
        } else {
            format!("{what}, {}", text::bytes(copied.len() as u64))
        };
        self.tell(Tone::Success, format!("Copied {shown}"));
    }

    pub fn clear(&mut self) {
        self.message = None;
    }

    /// Draws the message over the last lines of `screen`, and says whether there is one.
    pub fn draw_message(&self, buffer: &mut Buffer, screen: Rect, theme: &Theme) -> bool {
        let Some(message) = &self.message else {
            return false;
        };
        let room = usize::from(screen.width).saturating_sub(2);
        let text = lines::flat(std::slice::from_ref(message), theme);
        let shown = lines::hanging(vec![lines::blank(1)], &text, room, MESSAGE_LINES);
        let bar = area::split_bottom(screen, shown.len()).1;
        Clear.render(bar, buffer);
        buffer.set_style(bar, theme.background.patch(theme.bar));
        lines::put(buffer, bar, &shown);
        true
    }
}

/// Draws as many `hints` as fit, dropping them from the end. `help` always stays.
pub fn draw_hints(
    buffer: &mut Buffer,
    screen: Rect,
    mut hints: Vec<Hint>,
    help: Option<Hint>,
    theme: &Theme,
) {
    let bar = area::split_bottom(screen, 1).1;
    buffer.set_style(bar, theme.bar);
    let help = hint::spans(help.as_slice(), theme);
    let room = usize::from(screen.width).saturating_sub(lines::width(&help));
    while lines::width(&hint::spans(&hints, theme)) > room {
        hints.pop();
    }
    let line = [vec![lines::blank(1)], hint::spans(&hints, theme), help].concat();
    lines::put(buffer, bar, [&Line::from(line)]);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ui::testing::{SCREEN, drawn};

    #[test]
    fn hints_give_way_from_the_end_and_help_stays() {
        let hints = (1..=20)
            .filter_map(|key| Hint::new(key.to_string(), "something"))
            .collect();
        let screen =
            drawn(|buffer, theme| draw_hints(buffer, SCREEN, hints, Hint::new("?", "help"), theme));
        assert!(screen.trim().starts_with("1 something"), "{screen}");
        assert!(screen.trim().ends_with("5 something  ? help"), "{screen}");
    }
}
