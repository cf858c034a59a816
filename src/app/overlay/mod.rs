//! What opens over the panes and takes the keyboard until it is closed.

mod dialog;
mod picker;
mod prompt;
mod sign_in;

pub use dialog::Dialog;
pub use picker::{Pick, Picker};
pub use prompt::Prompt;
pub use sign_in::{Scheme, SignIn};

use super::{App, Input, effect::Reaction};

pub enum Overlay {
    Dialog(Dialog),
    Picker(Box<Picker>),
    Prompt(Box<Prompt>),
    SignIn(Box<SignIn>),
}

/// What an overlay does with an input.
pub enum Outcome {
    Stay,
    /// Stay open, and do this.
    Also(Reaction),
    Close,
    Done(Reaction),
}

impl App {
    pub(super) fn open(&mut self, overlay: impl Into<Overlay>) {
        self.overlay = Some(overlay.into());
    }

    pub(super) fn overlay_input(&mut self, input: &Input) {
        let (rows, keymap) = (self.geometry.overlay_rows, &self.keymap);
        let outcome = match &mut self.overlay {
            Some(Overlay::Dialog(dialog)) => dialog.input(input, keymap, rows),
            Some(Overlay::Picker(picker)) => picker.input(input, rows),
            Some(Overlay::Prompt(prompt)) => prompt.input(input),
            Some(Overlay::SignIn(sign_in)) => sign_in.input(input),
            None => Outcome::Stay,
        };
        if matches!(outcome, Outcome::Close | Outcome::Done(_)) {
            self.overlay = None;
        }
        if let Outcome::Also(reaction) | Outcome::Done(reaction) = outcome {
            reaction(self);
        }
    }

    pub(super) fn close_overlay(&mut self) {
        if let Some(Overlay::Prompt(prompt)) = self.overlay.take() {
            prompt.abandon(self);
        }
    }
}
