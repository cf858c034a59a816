//! What one part of the browser can ask of the others. `App` routes each to its owner.

use std::sync::Arc;

use hydra_ld_client::{Client, Difference, Error, Form, Operation, Page, Request, Url, Visit};
use regex::Regex;
use serde_json::Value as Json;

use crate::{
    config::Theme,
    store::ColumnChoice,
    task::Slot,
    ui::{
        input::PaneId,
        marks::Marked,
        prose::{Para, Tone},
        shared_operation::SharedOperation,
    },
};

/// How a page takes its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Placement {
    New,
    /// Another page of the same collection, shown the same way.
    Turned,
    /// In place of the present page, with its cursor.
    Reloaded,
}

/// The request of a form, ready to go.
pub struct FormSubmission {
    pub client: Client,
    /// The page on which the form was opened.
    pub page: Page,
    pub form: Form,
    pub request: Request,
}

/// What a form that is filled once for all the marked members needs to know of them.
pub struct ForMarked {
    pub count: usize,
    pub is_update: bool,
    pub draft_key: String,
}

pub struct MarkedForm {
    pub client: Client,
    pub page: Page,
    /// It has no values.
    pub form: Form,
    pub marked: ForMarked,
}

/// What a table can export.
pub struct ExportSource {
    pub page: Page,
    /// The collection without its search terms, if it has any.
    pub unsearched: Option<Url>,
    pub is_filtered: bool,
    pub marks: usize,
    /// It blocks.
    pub marked: Arc<dyn Fn() -> Vec<Marked> + Send + Sync>,
}

/// A write that the server has accepted.
#[derive(Clone)]
pub struct AcceptedWrite {
    pub client: Client,
    /// The page on which the form was opened.
    pub page: Page,
    /// The form as it was sent.
    pub form: Form,
    pub answer: Page,
}

/// A write without a form that was refused, or got no answer.
pub struct FailedWrite {
    pub title: String,
    pub body: Vec<Para>,
    /// The client, and the answer that asks it for credentials.
    pub challenge: Option<(Client, Page)>,
}

/// The answer to an operation that succeeded.
pub struct WriteAnswer {
    pub client: Client,
    pub operation: Operation,
    pub is_update: bool,
    pub page: Page,
}

pub enum Intent {
    /// Show this on the bottom line until the next key.
    Tell(Tone, String),
    /// Tell of something that went wrong on this machine, and list it with the notices.
    Warn(String),
    /// `what` names the text when it is too long to be quoted.
    Copy {
        text: String,
        what: &'static str,
    },
    Focus(PaneId),
    SetPattern(Option<Regex>),
    Export(Box<ExportSource>),
    ChooseColumns(Vec<ColumnChoice>),
    SetTheme(Box<Theme>),
    /// Something else may have written on the screen.
    Repaint,
    /// Close the picker with this title, if it is still open, and say why.
    DismissPicker {
        title: &'static str,
        reason: String,
    },
    /// Work that starts by itself has failed, and must not start again before the next key.
    GiveUp {
        slot: Slot,
        cause: String,
    },

    /// Follow a link with the present client.
    Follow(Box<Result<Visit, Error>>, Placement),
    /// Open a page with another client.
    Open(Client, Box<Visit>),
    Reload,
    StopLoading,
    /// The server may have changed, so every page in the history is to be read again.
    OutdatePages,
    /// Another page is on screen.
    PageChanged,
    /// Add the present page to the stored history.
    RecordVisit,
    RememberTitle {
        href: String,
        title: Option<String>,
    },
    ForgetTitles,
    SignIn,

    /// With `forced`, the user has already chosen to go against a retraction.
    RunOperation {
        operation: Box<Operation>,
        forced: bool,
    },
    RunOnMarked(Box<SharedOperation>),
    OpenMarkedForm(Box<MarkedForm>),
    MarkedFormFilled(Box<Form>),
    /// Take the marks off the members with these IRIs.
    Unmark(Vec<Arc<str>>),
    /// Keep what the user has just read, as the last report of a write.
    KeepReport {
        title: String,
        tone: Tone,
        body: Vec<Para>,
    },
    ExplainRetraction(Box<Operation>),
    /// Ask for the URL of a request that nothing announces, starting from `url`.
    AskRequestUrl {
        method: String,
        url: String,
    },
    /// Ask yes or no before an operation is sent without a form.
    ConfirmWrite {
        client: Client,
        page: Page,
        operation: Box<Operation>,
    },
    OpenForm {
        client: Client,
        page: Page,
        operation: Box<Operation>,
        forced: bool,
    },
    /// Open the form of a write again, with the values that it lost.
    PutBack(Box<AcceptedWrite>, Vec<Difference>),
    CloseForm,
    /// `None` discards the draft.
    KeepDraft {
        key: String,
        draft: Option<Json>,
    },
    /// Keep this draft, unless the user has begun another of the same form.
    RescueDraft {
        key: String,
        draft: Json,
    },
    SendForm(Box<FormSubmission>),
    FormAccepted,
    FormRefused(Box<Result<Page, Error>>),
    /// The user stopped waiting for the answer to the form. It is to show this warning.
    FormUnanswered(&'static str),
    /// Go on to what an operation made or changed.
    ShowAnswer(Box<WriteAnswer>),
    /// Check that the server stored what was sent, and report it if not.
    Verify(Box<AcceptedWrite>),
    /// Report a write that was not sent for its side effects, since the user has gone on to other things.
    ReportHeldBack {
        what: String,
        side_effects: Vec<Difference>,
    },
    /// Report a failure that would be a dialog, had the user not gone on to other things.
    ReportFailure(Box<FailedWrite>),
    /// Take the message off the bottom line.
    ClearMessage,
}

impl Intent {
    pub fn follow(visit: Result<Visit, Error>, placement: Placement) -> Intent {
        Intent::Follow(Box::new(visit), placement)
    }

    pub fn run(operation: Operation) -> Intent {
        Intent::RunOperation {
            operation: Box::new(operation),
            forced: false,
        }
    }
}
