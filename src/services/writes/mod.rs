//! Running an operation: holding it back, asking, sending it once, and passing on the answer.
//!
//! Every request of an operation leaves from here, with or without a form, and one at a time.

mod dialogs;

use hydra_ld_client::{Client, Difference, Error, Form, Operation, Page, Visit};

pub use self::dialogs::explain_retraction;
use super::page_panes::PagePanes;
use crate::{
    message::{
        AcceptedWrite, Dialog, FailedWrite, FormSubmission, Intent, Outbox, Placement, SignIn,
        WriteAnswer,
    },
    task::{Slot, compute},
    ui::{
        Context,
        prose::{Para, Tone},
        selection::Selection,
    },
    wording::{self, operation_heading},
};

pub const STILL_SENDING: &str = "A request is still on its way.";

const UNKNOWN_OUTCOME: &str = "The outcome is unknown: the request may have reached the server. \
                               Check before sending it again.";

/// An operation without a form, which needs only a yes.
#[derive(Clone)]
pub struct FormlessWrite {
    client: Client,
    page: Page,
    operation: Operation,
    forced: bool,
}

pub enum WriteMessage {
    Confirmed(Box<FormlessWrite>),
    AddFields(Box<FormlessWrite>),
    /// The request of a write without a form is made, and these are its side effects.
    Checked(Box<Result<(FormSubmission, Vec<Difference>), Error>>),
    SendAnyway(Box<FormSubmission>),
    RunAnyway(Box<Operation>),
    GiveUrl(Box<Operation>),
    Answered(Box<Result<Page, Error>>),
    SignIn,
    Reload,
}

/// What the task in [`Slot::Write`] is doing.
#[derive(Default)]
enum Stage {
    #[default]
    Idle,
    /// Making the request of a write without a form. Nothing has been sent.
    Checking {
        heading: String,
    },
    Sending(Box<WriteInFlight>),
}

struct WriteInFlight {
    client: Client,
    page: Page,
    form: Form,
    is_form_open: bool,
}

#[derive(Default)]
pub struct Writes {
    stage: Stage,
    /// A key has come since the user said yes, so the next one may not be meant for a question.
    has_user_gone_on: bool,
}

/// Asks yes or no for a request that nothing announces.
pub fn confirm(
    client: Client,
    page: Page,
    operation: Operation,
    cx: &Context,
    out: &mut Outbox<WriteMessage>,
) {
    let write = FormlessWrite {
        client,
        page,
        operation,
        forced: false,
    };
    out.open(dialogs::confirmation(write, &Selection::default(), cx));
}

impl Writes {
    /// With `forced`, the user has already chosen to go against a retraction.
    pub fn run(
        &self,
        operation: Operation,
        forced: bool,
        client: &Client,
        panes: &PagePanes,
        cx: &Context,
        out: &mut Outbox<WriteMessage>,
    ) {
        let (client, page) = (client.clone(), panes.page().clone());
        if cx.slots.is_running(Slot::Write) {
            out.tell(Tone::Warning, STILL_SENDING);
        } else if !operation.is_safe()
            && let Some(reason) = wording::writes_are_off(&client)
        {
            out.tell(Tone::Warning, format!("{reason}."));
        } else if operation.retraction().is_some() && !forced {
            explain_retraction(operation, cx, out);
        } else if operation.has_form() {
            out.ask(Intent::StopLoading);
            out.ask(Intent::OpenForm {
                client,
                page,
                operation: Box::new(operation),
                forced,
            });
        } else if operation.method() == "GET" {
            out.ask(Intent::follow(
                Visit::link(operation.target()),
                Placement::New,
            ));
        } else {
            let write = FormlessWrite {
                client,
                page,
                operation,
                forced,
            };
            out.open(dialogs::confirmation(write, panes.selection(), cx));
        }
    }

    pub fn update(&mut self, message: WriteMessage, out: &mut Outbox<WriteMessage>) {
        match message {
            WriteMessage::Confirmed(write) => {
                self.stage = Stage::Checking {
                    heading: operation_heading(&write.operation),
                };
                self.has_user_gone_on = false;
                out.spawn(Slot::Write, async {
                    WriteMessage::Checked(Box::new(write.check().await))
                });
            }
            WriteMessage::AddFields(write) => out.ask(Intent::OpenForm {
                client: write.client,
                page: write.page,
                operation: Box::new(write.operation),
                forced: write.forced,
            }),
            WriteMessage::Checked(checked) => self.send_if_harmless(*checked, out),
            WriteMessage::SendAnyway(submission) => {
                self.has_user_gone_on = false;
                self.send(*submission, false, out);
            }
            // Its target is the one URL that is in doubt, so that is only the start of one.
            WriteMessage::GiveUrl(operation) => out.ask(Intent::AskRequestUrl {
                method: operation.method().to_owned(),
                url: format!("{}/", operation.target().trim_end_matches('/')),
            }),
            WriteMessage::RunAnyway(operation) => out.ask(Intent::RunOperation {
                operation,
                forced: true,
            }),
            WriteMessage::Answered(answer) => self.pass_on(*answer, out),
            WriteMessage::SignIn => out.ask(Intent::SignIn),
            WriteMessage::Reload => out.ask(Intent::Reload),
        }
    }

    pub fn note_input(&mut self) {
        self.has_user_gone_on = true;
    }

    /// The form has asked about side effects itself.
    pub fn send_form(&mut self, submission: FormSubmission, out: &mut Outbox<WriteMessage>) {
        self.send(submission, true, out);
    }

    fn send_if_harmless(
        &mut self,
        checked: Result<(FormSubmission, Vec<Difference>), Error>,
        out: &mut Outbox<WriteMessage>,
    ) {
        let Stage::Checking { heading } = std::mem::take(&mut self.stage) else {
            return;
        };
        let (mut submission, side_effects) = match checked {
            Ok(checked) => checked,
            Err(error) => return self.show_failure(Dialog::error(heading, &error), None, out),
        };
        if side_effects.is_empty() {
            return self.send(submission, false, out);
        }
        let what = wording::method_and_target(&submission.page, submission.form.operation());
        if self.has_user_gone_on {
            return out.ask(Intent::ReportHeldBack { what, side_effects });
        }
        submission.request = submission.request.despite_side_effects();
        let anyway = WriteMessage::SendAnyway(Box::new(submission));
        out.open(Dialog::side_effects(
            vec![Para::new(Tone::Link, what)],
            &side_effects,
            anyway,
        ));
    }

    fn send(
        &mut self,
        submission: FormSubmission,
        is_form_open: bool,
        out: &mut Outbox<WriteMessage>,
    ) {
        let FormSubmission {
            client,
            page,
            form,
            request,
        } = submission;
        self.stage = Stage::Sending(Box::new(WriteInFlight {
            client: client.clone(),
            page,
            form,
            is_form_open,
        }));
        out.spawn(Slot::Write, async move {
            WriteMessage::Answered(Box::new(client.send(&request).await))
        });
    }

    /// A request cannot be called back, so once it has left, all that the user can stop is the waiting.
    pub fn stop_waiting(&mut self, out: &mut Outbox<WriteMessage>) {
        out.cancel(Slot::Write);
        let Stage::Sending(write) = std::mem::take(&mut self.stage) else {
            return out.tell(Tone::Muted, "Cancelled. Nothing was sent.");
        };
        if write.form.operation().is_safe() {
            return out.tell(Tone::Muted, "Cancelled.");
        }
        out.ask(Intent::OutdatePages);
        if write.is_form_open {
            out.ask(Intent::FormUnanswered(UNKNOWN_OUTCOME));
        } else {
            out.tell(Tone::Warning, UNKNOWN_OUTCOME);
        }
    }

    fn pass_on(&mut self, answer: Result<Page, Error>, out: &mut Outbox<WriteMessage>) {
        let Stage::Sending(write) = std::mem::take(&mut self.stage) else {
            return;
        };
        let WriteInFlight {
            client,
            page,
            form,
            is_form_open,
        } = *write;
        let operation = form.operation().clone();
        match answer {
            // The client has followed a redirect to a result. One that is left confirms nothing.
            Ok(answer) if matches!(answer.response().status(), 200..300) => {
                if is_form_open {
                    out.ask(Intent::FormAccepted);
                }
                out.ask(Intent::ShowAnswer(Box::new(WriteAnswer {
                    client: client.clone(),
                    operation,
                    is_update: is_form_open && form.is_update(),
                    page: answer.clone(),
                })));
                out.ask(Intent::Verify(Box::new(AcceptedWrite {
                    client,
                    page,
                    form,
                    answer,
                })));
            }
            refusal if is_form_open => out.ask(Intent::FormRefused(Box::new(refusal))),
            Ok(page) => {
                let wants_credentials =
                    page.response().status() == 401 && client.is_trusted(page.url());
                if wants_credentials && !self.has_user_gone_on {
                    return out.open(SignIn {
                        client,
                        refusal: Some(page),
                        then: WriteMessage::Reload,
                    });
                }
                let dialog = dialogs::refusal(&client, &operation, &page);
                self.show_failure(dialog, wants_credentials.then_some((client, page)), out);
            }
            Err(error) => {
                out.ask(Intent::OutdatePages);
                self.show_failure(
                    Dialog::error(operation_heading(&operation), &error),
                    None,
                    out,
                );
            }
        }
    }

    /// A user who has gone on gets a report, which takes no keys, in place of the dialog.
    fn show_failure(
        &self,
        dialog: Dialog<WriteMessage>,
        challenge: Option<(Client, Page)>,
        out: &mut Outbox<WriteMessage>,
    ) {
        if self.has_user_gone_on {
            out.ask(Intent::ReportFailure(Box::new(FailedWrite {
                title: dialog.title,
                body: dialog.body,
                challenge,
            })));
        } else {
            out.open(dialog.choice('r', "reload the page", WriteMessage::Reload));
        }
    }
}

impl FormlessWrite {
    /// Makes the request, and finds its side effects.
    async fn check(self) -> Result<(FormSubmission, Vec<Difference>), Error> {
        let FormlessWrite {
            client,
            page,
            operation,
            forced,
        } = self;
        let form = client.form(&page, &operation).await?;
        let (request, form) = compute(|_| (form.unchecked_request(), form)).await;
        let mut request = request.map_err(|invalid| Error::HeldBack {
            reason: invalid.to_string(),
        })?;
        if forced {
            request = request.despite_retraction();
        }
        let side_effects = client.side_effects(&request).await?;
        Ok((
            FormSubmission {
                client,
                page,
                form,
                request,
            },
            side_effects,
        ))
    }
}
