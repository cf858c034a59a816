//! Connecting to an API, off the loop.
//!
//! It reads files and certificates, so it is a task, which Esc or a later navigation cancels. The
//! terminal is lent only for a password prompt or a profile's command, and for nothing around it.

use hydra_ld_client::Url;

use super::SessionMessage;
use crate::{
    message::{Intent, Outbox},
    session::{Question, Setup, TerminalAccess},
    task::{Slot, compute},
};

pub struct Attempt {
    pub setup: Setup,
    pub address: Option<String>,
    /// The page to open in place of the address.
    pub start: Option<Url>,
}

impl Attempt {
    pub fn spawn(mut self, terminal: TerminalAccess, out: &mut Outbox<SessionMessage>) {
        self.setup.options.terminal = terminal;
        out.ask(Intent::StopLoading);
        out.spawn(Slot::Navigation, compute(|_| self.connect()));
    }

    pub fn ask(self, question: Question, out: &mut Outbox<SessionMessage>) {
        out.lend_terminal(move || match question.ask() {
            Ok(secret) => SessionMessage::Answered(Box::new(self), secret),
            Err(error) => SessionMessage::Connected(Box::new(Err(error))),
        });
    }

    fn connect(self) -> SessionMessage {
        let mut connected = self.setup.connect(self.address.as_deref());
        if let Err(error) = &connected
            && let Some(question) = error.downcast_ref::<Question>()
        {
            return SessionMessage::NeedsTerminal(Box::new(self), question.clone());
        }
        if let (Ok(Some(session)), Some(start)) = (&mut connected, self.start) {
            session.start = start;
        }
        SessionMessage::Connected(Box::new(connected))
    }
}
