//! Running an operation: holding it back, asking, sending it once, and passing on the answer.
//!
//! Every request of an operation leaves from here, with or without a form, and one at a time.

use hydra_ld_client::{Client, Error, Node, Operation, Page, Visit};

use super::page_panes::PagePanes;
use crate::{
    message::{ANYWAY, Dialog, FormSubmission, Intent, Outbox, Placement, SignIn, WriteAnswer},
    task::Slot,
    text::clip,
    ui::{
        Context,
        explain::MOST_VIOLATIONS,
        prose::{Para, Tone},
    },
    wording::{self, operation_heading},
};

const UNKNOWN_OUTCOME: &str = "The outcome is unknown: the request may have reached the server. \
                               Check before sending it again.";

/// An operation without a form, which needs only a yes.
pub struct FormlessWrite {
    client: Client,
    page: Page,
    operation: Operation,
    forced: bool,
}

pub enum WriteMessage {
    Confirmed(Box<FormlessWrite>),
    RunAnyway(Box<Operation>),
    Answered(Box<Result<Page, Error>>),
    SignIn,
    Reload,
}

struct WriteInFlight {
    client: Client,
    operation: Operation,
    has_form: bool,
    is_update: bool,
}

#[derive(Default)]
pub struct Writes {
    /// What the task in [`Slot::Write`] is sending.
    in_flight: Option<WriteInFlight>,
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
            out.tell(Tone::Warning, "A request is still on its way.");
        } else if !operation.is_safe()
            && let Some(reason) = wording::writes_are_off(&client)
        {
            out.tell(Tone::Warning, format!("{reason}."));
        } else if operation.retraction().is_some() && !forced {
            explain_retraction(operation, out);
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
            out.open(confirmation(write, panes.selection().member.as_ref()));
        }
    }

    pub fn update(&mut self, message: WriteMessage, out: &mut Outbox<WriteMessage>) {
        match message {
            WriteMessage::Confirmed(write) => self.send_without_form(*write, out),
            WriteMessage::RunAnyway(operation) => out.ask(Intent::RunOperation {
                operation,
                forced: true,
            }),
            WriteMessage::Answered(answer) => self.pass_on(*answer, out),
            WriteMessage::SignIn => out.ask(Intent::SignIn),
            WriteMessage::Reload => out.ask(Intent::Reload),
        }
    }

    pub fn send_form(&mut self, submission: FormSubmission, out: &mut Outbox<WriteMessage>) {
        let FormSubmission {
            client,
            operation,
            is_update,
            request,
        } = submission;
        self.in_flight = Some(WriteInFlight {
            client: client.clone(),
            operation,
            has_form: true,
            is_update,
        });
        out.spawn(Slot::Write, async move {
            WriteMessage::Answered(Box::new(client.send(&request).await))
        });
    }

    fn send_without_form(&mut self, write: FormlessWrite, out: &mut Outbox<WriteMessage>) {
        self.in_flight = Some(WriteInFlight {
            client: write.client.clone(),
            operation: write.operation.clone(),
            has_form: false,
            is_update: false,
        });
        out.spawn(Slot::Write, async {
            WriteMessage::Answered(Box::new(write.send().await))
        });
    }

    /// The request cannot be called back, so all that the user can stop is the waiting.
    pub fn stop_waiting(&mut self, out: &mut Outbox<WriteMessage>) {
        out.cancel(Slot::Write);
        let Some(write) = self.in_flight.take() else {
            return;
        };
        if write.operation.is_safe() {
            return out.tell(Tone::Muted, "Cancelled.");
        }
        out.ask(Intent::OutdatePages);
        if write.has_form {
            out.ask(Intent::FormUnanswered(UNKNOWN_OUTCOME));
        } else {
            out.tell(Tone::Warning, UNKNOWN_OUTCOME);
        }
    }

    fn pass_on(&mut self, answer: Result<Page, Error>, out: &mut Outbox<WriteMessage>) {
        let Some(WriteInFlight {
            client,
            operation,
            has_form,
            is_update,
        }) = self.in_flight.take()
        else {
            return;
        };
        let offer_reload = |dialog: Dialog<WriteMessage>| {
            dialog.choice('r', "reload the page", WriteMessage::Reload)
        };
        match answer {
            // The client has followed a redirect to a result. One that is left confirms nothing.
            Ok(page) if matches!(page.response().status(), 200..300) => {
                if has_form {
                    out.ask(Intent::FormAccepted);
                }
                out.ask(Intent::ShowAnswer(Box::new(WriteAnswer {
                    client,
                    operation,
                    is_update,
                    page,
                })));
            }
            refusal if has_form => out.ask(Intent::FormRefused(Box::new(refusal))),
            Ok(page) if page.response().status() == 401 && client.is_trusted(page.url()) => out
                .open(SignIn {
                    client,
                    refusal: Some(page),
                    then: WriteMessage::Reload,
                }),
            Ok(page) => out.open(offer_reload(refusal_dialog(&client, &operation, &page))),
            Err(error) => {
                out.ask(Intent::OutdatePages);
                out.open(offer_reload(Dialog::error(
                    operation_heading(&operation),
                    &error,
                )));
            }
        }
    }
}

impl FormlessWrite {
    async fn send(self) -> Result<Page, Error> {
        let form = self.client.form(&self.page, &self.operation).await?;
        let mut request = form
            .unchecked_request()
            .map_err(|invalid| Error::HeldBack {
                reason: invalid.to_string(),
            })?;
        if self.forced {
            request = request.despite_retraction();
        }
        self.client.send(&request).await
    }

    /// The title of what it acts on, if that is the page's resource or the selected `member`.
    fn target_title(&self, member: Option<&Node>) -> Option<String> {
        let target = Some(self.operation.target());
        if self.operation.via().is_none()
            && self.page.root().and_then(Node::href) == target
            && let Some(title) = self.page.title()
        {
            return Some(title);
        }
        member.filter(|member| member.href() == target)?.title()
    }
}

fn confirmation(write: FormlessWrite, member: Option<&Node>) -> Dialog<WriteMessage> {
    let operation = &write.operation;
    let mut body = Vec::new();
    if let Some(title) = write.target_title(member) {
        body.push(Para::new(Tone::Title, title));
    }
    body.push(Para::new(
        Tone::Link,
        wording::short(&write.page, operation.target()),
    ));
    body.extend(operation.description().map(Para::text));
    if let Some(warning) =
        wording::foreign_origin(&write.client, operation.method(), operation.target())
    {
        body.push(Para::new(Tone::Warning, warning));
    }
    let tone = if operation.method() == "DELETE" {
        Tone::Error
    } else {
        Tone::Warning
    };
    let question = format!("{}?", operation_heading(operation).trim_end_matches('.'));
    Dialog::new(question, tone, body).confirming(WriteMessage::Confirmed(Box::new(write)))
}

pub fn explain_retraction(operation: Operation, out: &mut Outbox<WriteMessage>) {
    let Some(retraction) = operation.retraction() else {
        return;
    };
    let consequence = if retraction.can_be_overridden() {
        "The server says that this cannot be done now."
    } else {
        "It is held back, since it could change the wrong resource."
    };
    let body = vec![
        Para::new(Tone::Warning, retraction.summary()),
        Para::text(consequence),
    ];
    let mut dialog = Dialog::new(
        format!("⊘ {}", operation_heading(&operation)),
        Tone::Warning,
        body,
    );
    if !retraction.can_be_overridden() {
        return out.open(dialog);
    }
    if retraction.needs_credentials() {
        dialog
            .body
            .push(Para::text("Credentials may bring it back."));
        dialog = dialog.on_enter("give credentials", WriteMessage::SignIn);
    }
    out.open(dialog.choice(
        ANYWAY,
        "send anyway",
        WriteMessage::RunAnyway(Box::new(operation)),
    ));
}

fn refusal_dialog(client: &Client, operation: &Operation, answer: &Page) -> Dialog<WriteMessage> {
    let mut body = vec![Para::new(Tone::Muted, operation_heading(operation))];
    body.extend(wording::problem(answer).into_iter().map(Para::text));
    for warning in client.take_warnings() {
        body.push(Para::text(wording::with_advice(warning)));
    }
    if let Some(problem) = answer.problem() {
        for violation in problem.violations().iter().take(MOST_VIOLATIONS) {
            body.push(Para::labelled(violation.path(), clip(violation.message())));
        }
    }
    Dialog::new(wording::status(answer.response()), Tone::Error, body)
}
