//! What goes into the browser, round inside it, and out to the event loop.

use super::action::AnyAction;
use crate::{
    config::Theme,
    message::{Intent, StoreJob, StoreOutcome, TerminalJob},
    panes::{
        check::CheckMessage, documentation::DocumentationMessage, exporting::ExportMessage,
        form::FormMessage, palette::PaletteChoice, request_log::RequestLogMessage,
        resource::ResourceMessage, save::SaveMessage, search::SearchMessage,
        sign_in::SignInMessage, themes::ThemeMessage, write_report::WriteReportMessage,
    },
    services::{
        batch::BatchMessage, form_opener::FormOpenerMessage, live::LiveMessage,
        navigation::NavigationMessage, sessions::SessionMessage, unannounced::UnannouncedMessage,
        writes::WriteMessage,
    },
    task::{Slot, Task, TaskStep, Ticket},
    ui::input::Input,
};

/// Declares [`Message`], with the `From` for each variant that an outbox wraps messages with.
macro_rules! messages {
    ($($variant:ident($inner:ty),)*) => {
        /// A message of a pane or a service, under the name of its owner.
        pub enum Message {
            $($variant($inner),)*
        }

        $(impl From<$inner> for Message {
            fn from(message: $inner) -> Message {
                Message::$variant(message)
            }
        })*
    };
}

messages! {
    Intent(Intent),
    Resource(ResourceMessage),
    Form(FormMessage),
    Palette(PaletteChoice<AnyAction>),
    Documentation(DocumentationMessage),
    Check(CheckMessage),
    Search(SearchMessage),
    RequestLog(RequestLogMessage),
    Theme(ThemeMessage),
    Save(SaveMessage),
    Export(ExportMessage),
    SignIn(SignInMessage),
    Navigation(NavigationMessage),
    Session(SessionMessage),
    Live(LiveMessage),
    Write(WriteMessage),
    Batch(BatchMessage),
    WriteReport(WriteReportMessage),
    Unannounced(UnannouncedMessage),
    FormOpener(FormOpenerMessage),
}

pub enum Event {
    Input(Input),
    /// Dropped if the task has lost its slot.
    Task(Ticket, TaskStep<Message>),
    Stored(StoreOutcome<Message>),
    TerminalReturned(Message),
    /// Time has passed while the user waits.
    Tick,
    /// The loop ends, for whatever reason. This is the last chance to save.
    Quit,
}

pub enum Effect {
    /// Run a task, and abort the one that had its slot.
    Spawn(Ticket, Task<Message>),
    Cancel(Slot),
    Store(StoreJob<Message>),
    LendTerminal(TerminalJob<Message>),
    Suspend,
    Copy(String),
    SetTheme(Box<Theme>),
    Repaint,
}
