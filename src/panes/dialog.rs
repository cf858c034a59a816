//! A box with text to read, and choices that each have a key.

use ratatui::{buffer::Buffer, layout::Rect, text::Line};

use crate::{
    config::Theme,
    message::{AfterInput, Dialog, Outbox},
    ui::{
        Context,
        actions::{CursorAction, Gesture, GlobalAction, NavigationAction},
        area::centred,
        frame::{self, NARROW_BOX},
        hint::Hint,
        input::{Input, MouseTarget},
        key::Key,
        keymap::KeyMode,
        lines,
        scroll::Movement,
    },
};

const WIDE_BOX: u16 = 96;

enum DialogAction {
    Choose(usize),
    Scroll(Movement),
    Close,
}

pub struct DialogPane<M> {
    dialog: Dialog<M>,
    /// The first line shown. [`DialogPane::fit`] keeps it within the text.
    top: usize,
    rows_in_view: usize,
}

struct DialogLayout {
    outer: Rect,
    lines: Vec<Line<'static>>,
    rows_in_view: usize,
}

impl<M: Send + 'static> DialogPane<M> {
    pub fn new(dialog: Dialog<M>) -> Self {
        DialogPane {
            dialog,
            top: 0,
            rows_in_view: 1,
        }
    }

    pub fn input(&mut self, input: &Input, cx: &Context, out: &mut Outbox<M>) -> AfterInput {
        let action = match input {
            Input::Key(key) => self.action_of(*key, cx),
            Input::Wheel(MouseTarget::Overlay(_), movement) => {
                Some(DialogAction::Scroll(*movement))
            }
            Input::Wheel(..) | Input::Click(_) | Input::Paste(_) => None,
        };
        match action {
            Some(DialogAction::Choose(at)) => {
                if let Some(message) = self.dialog.choices.swap_remove(at).message {
                    out.send(message);
                }
                AfterInput::Close
            }
            Some(DialogAction::Close) => AfterInput::Close,
            Some(DialogAction::Scroll(movement)) => {
                self.top = movement.apply(self.top, usize::MAX);
                AfterInput::Stay
            }
            None => AfterInput::Stay,
        }
    }

    /// The choices come first. Other keys move and leave as the user has bound them for browsing.
    fn action_of(&self, key: Key, cx: &Context) -> Option<DialogAction> {
        let choices = &self.dialog.choices;
        if let Some(at) = choices.iter().position(|choice| choice.key == key) {
            return Some(DialogAction::Choose(at));
        }
        let (keymap, mode) = (&cx.keymap, KeyMode::Browsing);
        if keymap
            .find([GlobalAction::Quit, GlobalAction::Help], key, mode)
            .is_some()
            || keymap.find([NavigationAction::Back], key, mode).is_some()
        {
            return Some(DialogAction::Close);
        }
        let (action, _) = keymap.find(CursorAction::ALL.iter().copied(), key, mode)?;
        match action.gesture(self.rows_in_view) {
            Gesture::Move(movement) => Some(DialogAction::Scroll(movement)),
            Gesture::Activate if choices.is_empty() => Some(DialogAction::Close),
            Gesture::Activate | Gesture::Left | Gesture::Right => None,
        }
    }

    fn layout(&self, screen: Rect, theme: &Theme) -> DialogLayout {
        let width = if self.dialog.is_wide {
            WIDE_BOX
        } else {
            NARROW_BOX
        };
        let room = centred(screen, width, 3).width.saturating_sub(4);
        let lines = lines::paragraphs(&self.dialog.body, theme, room.into());
        let outer = centred(screen, width, lines.len() + 4);
        DialogLayout {
            outer,
            lines,
            rows_in_view: usize::from(outer.height).saturating_sub(4).max(1),
        }
    }

    pub fn fit(&mut self, screen: Rect, theme: &Theme) {
        let layout = self.layout(screen, theme);
        self.rows_in_view = layout.rows_in_view;
        self.top = self
            .top
            .min(layout.lines.len().saturating_sub(layout.rows_in_view));
    }

    fn hints(&self, scrolls: bool, cx: &Context) -> Vec<Hint> {
        let choices = &self.dialog.choices;
        let mut hints = Vec::new();
        for choice in choices {
            hints.extend(Hint::new(choice.key.to_string(), &choice.label));
        }
        if scrolls {
            hints.extend(Hint::new("↑↓", "scroll"));
        }
        // "No" already says how to get out.
        if choices.iter().all(|choice| choice.message.is_some()) {
            hints.extend(cx.hint_in(KeyMode::Typing, GlobalAction::Cancel, "close"));
        }
        hints
    }

    pub fn draw(&self, buffer: &mut Buffer, screen: Rect, cx: &Context, theme: &Theme) {
        let layout = self.layout(screen, theme);
        let (length, rows) = (layout.lines.len(), layout.rows_in_view);
        let scrolls = length > rows;
        let mut note = String::new();
        if scrolls {
            note = format!(
                "{}–{} of {length}",
                self.top + 1,
                (self.top + rows).min(length)
            );
        }
        let title = (self.dialog.title.as_str(), self.dialog.tone);
        let hints = self.hints(scrolls, cx);
        let content = frame::open_box(buffer, layout.outer, theme, title, &note, &hints);
        lines::put(
            buffer,
            content,
            layout.lines.iter().skip(self.top).take(rows),
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        message::Outputs,
        ui::{
            prose::{Para, Tone},
            testing::{SCREEN, context, drawn, key, theme},
        },
    };

    #[tokio::test]
    async fn only_yes_confirms() {
        for (pressed, after, sent) in [
            ("y", AfterInput::Close, vec![7]),
            ("n", AfterInput::Close, vec![]),
            ("enter", AfterInput::Stay, vec![]),
        ] {
            let mut pane =
                DialogPane::new(Dialog::new("Sure?", Tone::Warning, Vec::new()).confirming(7));
            let mut outputs = Outputs::<u8>::default();
            assert_eq!(
                pane.input(&key(pressed), &context(), &mut outputs.outbox()),
                after
            );
            assert_eq!(outputs.messages().await, sent);
        }
    }

    #[test]
    fn scrolling_stops_at_the_last_line() {
        let body = (1..=50).map(|line| Para::text(line.to_string())).collect();
        let (mut pane, cx) = (
            DialogPane::<u8>::new(Dialog::reading("Long", body)),
            context(),
        );
        pane.input(&key("end"), &cx, &mut Outputs::<u8>::default().outbox());
        pane.fit(SCREEN, &theme());
        let screen = drawn(|buffer, theme| pane.draw(buffer, SCREEN, &cx, theme));
        assert!(screen.contains("33–50 of 50"), "{screen}");
    }
}
