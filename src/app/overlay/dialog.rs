//! Text to read, with choices that each have a key.

use crossterm::event::KeyCode;

use super::{Outcome, Overlay};
use crate::app::{
    App, Input, Target,
    action::Action,
    effect::Reaction,
    keys::{Context, Key, Keymap},
    prose::{Para, Tone},
    scroll::Movement,
};

pub struct Choice {
    pub key: Key,
    pub label: String,
    reaction: Reaction,
}

pub struct Dialog {
    pub title: String,
    pub tone: Tone,
    pub body: Vec<Para>,
    pub choices: Vec<Choice>,
    /// The first line shown. Drawing keeps it within the text.
    pub top: usize,
    pub is_wide: bool,
}

impl From<Dialog> for Overlay {
    fn from(dialog: Dialog) -> Overlay {
        Overlay::Dialog(dialog)
    }
}

impl Dialog {
    pub fn new(title: impl Into<String>, tone: Tone, body: Vec<Para>) -> Dialog {
        Dialog {
            title: title.into(),
            tone,
            body,
            choices: Vec::new(),
            top: 0,
            is_wide: false,
        }
    }

    /// A dialog for something long, which takes most of the screen.
    pub fn reading(title: impl Into<String>, body: Vec<Para>) -> Dialog {
        Dialog {
            is_wide: true,
            ..Dialog::new(title, Tone::Title, body)
        }
    }

    pub fn choice(
        self,
        key: char,
        label: impl Into<String>,
        reaction: impl FnOnce(&mut App) + Send + 'static,
    ) -> Dialog {
        self.on(KeyCode::Char(key), label, reaction)
    }

    pub fn on(
        mut self,
        code: KeyCode,
        label: impl Into<String>,
        reaction: impl FnOnce(&mut App) + Send + 'static,
    ) -> Dialog {
        self.choices.push(Choice {
            key: Key::plain(code),
            label: label.into(),
            reaction: Box::new(reaction),
        });
        self
    }

    pub(super) fn input(&mut self, input: &Input, keymap: &Keymap, rows: usize) -> Outcome {
        let movement = match input {
            Input::Key(key)
                if let Some(at) = self.choices.iter().position(|choice| choice.key == *key) =>
            {
                return Outcome::Done(self.choices.swap_remove(at).reaction);
            }
            Input::Key(key) => match keymap.action(*key, Context::Browsing) {
                Some((Action::Quit | Action::Help | Action::Back, _)) => return Outcome::Close,
                Some((Action::Activate, _)) if self.choices.is_empty() => return Outcome::Close,
                action => action.and_then(|(action, _)| Movement::of(action, rows)),
            },
            Input::Wheel(Target::Overlay(_), movement) => Some(*movement),
            _ => None,
        };
        self.top = movement.map_or(self.top, |movement| movement.apply(self.top, usize::MAX));
        Outcome::Stay
    }
}
