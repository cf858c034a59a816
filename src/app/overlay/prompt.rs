//! One line of input at the bottom of the screen.

use crossterm::event::KeyCode;

use super::{Outcome, Overlay};
use crate::app::{App, Input, editor::Editor};

type Use = Box<dyn FnOnce(&mut App, &str) + Send>;

pub struct Prompt {
    pub label: String,
    pub editor: Editor,
    on_enter: Option<Use>,
    /// Called at every change, and with no text when the prompt is cancelled.
    on_change: Option<fn(&mut App, &str)>,
}

impl From<Prompt> for Overlay {
    fn from(prompt: Prompt) -> Overlay {
        Overlay::Prompt(Box::new(prompt))
    }
}

impl Prompt {
    pub fn new(
        label: impl Into<String>,
        text: &str,
        on_enter: impl FnOnce(&mut App, &str) + Send + 'static,
    ) -> Prompt {
        Prompt {
            label: label.into(),
            editor: Editor::new(text),
            on_enter: Some(Box::new(on_enter)),
            on_change: None,
        }
    }

    /// A prompt that takes effect as it is typed.
    pub fn live(label: &str, text: &str, on_change: fn(&mut App, &str)) -> Prompt {
        Prompt {
            label: label.to_owned(),
            editor: Editor::new(text),
            on_enter: None,
            on_change: Some(on_change),
        }
    }

    pub(super) fn abandon(self, app: &mut App) {
        self.on_change
            .into_iter()
            .for_each(|on_change| on_change(app, ""));
    }

    pub(super) fn input(&mut self, input: &Input) -> Outcome {
        match input {
            Input::Key(key) if key.code == KeyCode::Enter => {
                let text = self.editor.text();
                return self.on_enter.take().map_or(Outcome::Close, |on_enter| {
                    Outcome::Done(Box::new(move |app| on_enter(app, text.trim())))
                });
            }
            Input::Key(key) if self.editor.press(*key) => {}
            Input::Paste(text) => self.editor.insert_line(text),
            _ => return Outcome::Stay,
        }
        let text = self.editor.text();
        self.on_change.map_or(Outcome::Stay, |on_change| {
            Outcome::Also(Box::new(move |app| on_change(app, &text)))
        })
    }
}
