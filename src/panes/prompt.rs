//! One line of input at the bottom of the screen.

use crossterm::event::KeyCode;
use ratatui::{
    buffer::Buffer,
    layout::{Position, Rect},
};

use crate::{
    config::Theme,
    message::{AfterInput, Outbox, Prompt},
    ui::{
        area,
        editor::{self, Editor},
        input::Input,
        lines,
    },
};

pub struct PromptPane<M> {
    prompt: Prompt<M>,
    editor: Editor,
}

impl<M: Send + 'static> PromptPane<M> {
    pub fn new(prompt: Prompt<M>) -> Self {
        PromptPane {
            editor: Editor::new(&prompt.text),
            prompt,
        }
    }

    pub fn input(&mut self, input: &Input, out: &mut Outbox<M>) -> AfterInput {
        let has_changed = match input {
            Input::Key(key) if key.code == KeyCode::Enter => {
                if !self.prompt.is_live {
                    out.send((self.prompt.answer)(self.editor.text().trim().to_owned()));
                }
                return AfterInput::Close;
            }
            Input::Key(key) => self.editor.press(*key),
            Input::Paste(text) => {
                self.editor.insert_line(text);
                true
            }
            Input::Click(_) | Input::Wheel(..) => false,
        };
        if has_changed && self.prompt.is_live {
            out.send((self.prompt.answer)(self.editor.text()));
        }
        AfterInput::Stay
    }

    /// Takes back what a live prompt has done.
    pub fn cancel(&self, out: &mut Outbox<M>) {
        if self.prompt.is_live {
            out.send((self.prompt.answer)(String::new()));
        }
    }

    /// Returns the cursor's place.
    pub fn draw(&self, buffer: &mut Buffer, screen: Rect, theme: &Theme) -> Option<Position> {
        let bar = area::split_bottom(screen, 1).1;
        buffer.set_style(bar, theme.bar);
        let label = vec![lines::span(
            &format!(" {}: ", self.prompt.label),
            theme.accent,
        )];
        editor::draw_line(buffer, bar, label, &self.editor, theme.text, false)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{message::Outputs, ui::testing::key};

    #[tokio::test]
    async fn a_plain_prompt_answers_on_enter_and_a_live_one_at_every_change() {
        let plain = Prompt::new("Name", "a", |text| text);
        let live = Prompt::live("Find", "a", |text| text);
        for (prompt, answers) in [(plain, vec!["ab"]), (live, vec!["ab", "ab ", ""])] {
            let (mut pane, mut outputs) = (PromptPane::new(prompt), Outputs::<String>::default());
            for pressed in ["b", "space", "enter"] {
                pane.input(&key(pressed), &mut outputs.outbox());
            }
            pane.cancel(&mut outputs.outbox());
            assert_eq!(outputs.messages().await, answers);
        }
    }
}
