//! What opens over the panes and takes the keyboard until it is closed. There is one at a time.

use ratatui::{
    buffer::Buffer,
    layout::{Position, Rect},
};

use super::message::Message;
use crate::{
    config::Theme,
    message::{AfterInput, Outbox, OverlayRequest},
    panes::{
        check, dialog::DialogPane, picker::PickerPane, prompt::PromptPane, sign_in::SignInPane,
    },
    task::Slot,
    ui::{Context, input::Input},
};

pub enum Overlay {
    Dialog(Box<DialogPane<Message>>),
    Picker(Box<PickerPane<Message>>),
    Prompt(Box<PromptPane<Message>>),
    SignIn(Box<SignInPane<Message>>),
}

impl Overlay {
    pub fn new(request: OverlayRequest<Message>) -> Overlay {
        match request {
            OverlayRequest::Dialog(dialog) => Overlay::Dialog(Box::new(DialogPane::new(dialog))),
            OverlayRequest::Picker(picker) => Overlay::Picker(Box::new(PickerPane::new(picker))),
            OverlayRequest::Prompt(prompt) => Overlay::Prompt(Box::new(PromptPane::new(prompt))),
            OverlayRequest::SignIn(sign_in) => Overlay::SignIn(Box::new(SignInPane::new(sign_in))),
        }
    }

    pub fn input(&mut self, input: &Input, cx: &Context, out: &mut Outbox<Message>) -> AfterInput {
        match self {
            Overlay::Dialog(dialog) => dialog.input(input, cx, out),
            Overlay::Picker(picker) => picker.input(input, out),
            Overlay::Prompt(prompt) => prompt.input(input, out),
            Overlay::SignIn(sign_in) => sign_in.input(input, out),
        }
    }

    pub fn cancel(self, out: &mut Outbox<Message>) {
        match self {
            Overlay::Prompt(prompt) => prompt.cancel(out),
            Overlay::SignIn(_) => out.cancel(Slot::SignIn),
            Overlay::Picker(picker) if picker.awaits(check::TITLE) => check::stop(out),
            Overlay::Dialog(_) | Overlay::Picker(_) => {}
        }
    }

    pub fn fit(&mut self, screen: Rect, theme: &Theme) {
        match self {
            Overlay::Dialog(dialog) => dialog.fit(screen, theme),
            Overlay::Picker(picker) => picker.fit(screen, theme),
            Overlay::Prompt(_) | Overlay::SignIn(_) => {}
        }
    }

    pub fn row_at(&self, screen: Rect, theme: &Theme, at: Position) -> Option<usize> {
        match self {
            Overlay::Picker(picker) => picker.row_at(screen, theme, at),
            Overlay::Dialog(_) | Overlay::Prompt(_) | Overlay::SignIn(_) => None,
        }
    }

    /// Returns the cursor's place.
    pub fn draw(
        &self,
        buffer: &mut Buffer,
        screen: Rect,
        cx: &Context,
        theme: &Theme,
    ) -> Option<Position> {
        match self {
            Overlay::Dialog(dialog) => {
                dialog.draw(buffer, screen, cx, theme);
                None
            }
            Overlay::Picker(picker) => picker.draw(buffer, screen, cx, theme),
            Overlay::Prompt(prompt) => prompt.draw(buffer, screen, theme),
            Overlay::SignIn(sign_in) => sign_in.draw(buffer, screen, cx, theme),
        }
    }
}
