//! Checking what a write stored, and reporting one that did not go as asked.
//!
//! The check may end long after the write, when the user is typing somewhere else. So a report is
//! no dialog: it stands below the panes and takes no keys, until the user reviews or dismisses it.

mod draw;
#[cfg(test)]
mod tests;

use hydra_ld_client::{Client, Difference, DifferenceKind, Error, Form, Page};
use serde_json::Value as Json;

use crate::{
    message::{AcceptedWrite, Dialog, FailedWrite, Intent, Outbox, SignIn},
    task::{Slot, compute},
    ui::{
        explain,
        prose::{Para, Tone},
    },
    wording,
};

pub enum WriteReportMessage {
    Verified(Box<Verification>),
    Unverified(Box<AcceptedWrite>, Error),
    PutBack(Box<AcceptedWrite>, Vec<Difference>),
    EditAgain(Box<AcceptedWrite>),
    SignIn(Client, Page),
    Reload,
}

pub struct Verification {
    write: AcceptedWrite,
    differences: Vec<Difference>,
    /// What the user typed, if the server has dropped some of it.
    draft: Option<Json>,
}

impl Verification {
    /// It may make the form's body, so it blocks.
    fn new(write: AcceptedWrite, differences: Vec<Difference>) -> Verification {
        let dropped: Vec<String> = differences
            .iter()
            .filter(|difference| is_dropped_edit(difference))
            .map(Difference::path)
            .collect();
        let draft = if dropped.is_empty() {
            None
        } else {
            draft_of(write.form.clone(), &dropped)
        };
        Verification {
            write,
            differences,
            draft,
        }
    }

    fn can_put_back(&self) -> bool {
        let is_lost = |difference: &Difference| difference.kind() == DifferenceKind::Lost;
        self.write.form.operation().has_form() && self.differences.iter().any(is_lost)
    }
}

fn is_dropped_edit(difference: &Difference) -> bool {
    let kind = difference.kind();
    kind == DifferenceKind::Ignored
        || (kind == DifferenceKind::Altered && difference.found().is_empty())
}

/// The draft that keeps what was typed into the `dropped` fields.
///
/// The other edits are stored, and are left out, or the draft would make the same resource or
/// the same new rows again.
fn draft_of(mut form: Form, dropped: &[String]) -> Option<Json> {
    if form.adopt_body().is_ok() {
        let is_under = |path: &str, name: &str| {
            let rest = path.strip_prefix(name);
            rest.is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
        };
        let mut rows = form.rows();
        rows.retain(|row| row.path().depth() == 0);
        let has_field = |path: &String| rows.iter().any(|row| is_under(path, row.field().name()));
        // A path has the server's keys. Where those are not the fields' names, all is kept.
        if !dropped.iter().all(has_field) {
            return form.draft();
        }
        let stored: Vec<_> = rows
            .iter()
            .filter(|row| {
                !dropped
                    .iter()
                    .any(|path| is_under(path, row.field().name()))
            })
            .map(|row| row.path().clone())
            .collect();
        for path in &stored {
            form.revert(path);
        }
    }
    form.draft()
}

struct Report {
    title: String,
    tone: Tone,
    body: Vec<Para>,
    remedy: Remedy,
}

/// What the review of a report offers.
enum Remedy {
    None,
    Mend(Box<Verification>),
    SignIn(Client, Page),
    Reload,
}

#[derive(Default)]
pub struct WriteReports {
    /// The last one is on screen.
    unread: Vec<Report>,
    /// It can be reviewed again, so that closing it by habit loses nothing.
    last_read: Option<Report>,
    verifications_started: u64,
}

impl WriteReports {
    pub fn verify(&mut self, write: Box<AcceptedWrite>, out: &mut Outbox<WriteReportMessage>) {
        self.verifications_started += 1;
        out.spawn(Slot::Verification(self.verifications_started), async move {
            match write.client.verify(&write.form, &write.answer).await {
                Ok(differences) => {
                    let verification = compute(|_| Verification::new(*write, differences)).await;
                    WriteReportMessage::Verified(Box::new(verification))
                }
                Err(error) => WriteReportMessage::Unverified(write, error),
            }
        });
    }

    pub fn update(&mut self, message: WriteReportMessage, out: &mut Outbox<WriteReportMessage>) {
        match message {
            WriteReportMessage::Verified(verification) => self.add_differences(verification, out),
            WriteReportMessage::Unverified(write, error) => self.unread.push(Report {
                title: title(&write, "not checked"),
                tone: Tone::Warning,
                body: vec![Para::text(wording::unverified(&error))],
                remedy: Remedy::None,
            }),
            WriteReportMessage::PutBack(write, differences) => {
                out.ask(Intent::StopLoading);
                out.ask(Intent::PutBack(write, differences));
            }
            WriteReportMessage::SignIn(client, refusal) => out.open(SignIn {
                client,
                refusal: Some(refusal),
                then: WriteReportMessage::Reload,
            }),
            WriteReportMessage::Reload => out.ask(Intent::Reload),
            WriteReportMessage::EditAgain(write) => {
                let operation = write.form.operation();
                out.ask(Intent::StopLoading);
                out.ask(Intent::OpenForm {
                    forced: operation.retraction().is_some(),
                    operation: Box::new(operation.clone()),
                    client: write.client,
                    page: write.page,
                });
            }
        }
    }

    fn add_differences(
        &mut self,
        verification: Box<Verification>,
        out: &mut Outbox<WriteReportMessage>,
    ) {
        let Verification {
            write,
            differences,
            draft,
        } = &*verification;
        if differences.is_empty() {
            return;
        }
        let mut body = explain::differences(differences);
        if let Some(draft) = draft {
            body.push(Para::new(
                Tone::Muted,
                "What you typed is kept as the form's draft.",
            ));
            out.ask(Intent::RescueDraft {
                key: write.form.draft_key(),
                draft: draft.clone(),
            });
        }
        // The bottom line may still be calling it a success.
        out.ask(Intent::ClearMessage);
        let is_only_altered = differences
            .iter()
            .all(|each| each.kind() == DifferenceKind::Altered);
        self.unread.push(Report {
            title: title(write, "not stored as sent"),
            tone: if is_only_altered {
                Tone::Warning
            } else {
                Tone::Error
            },
            body,
            remedy: Remedy::Mend(verification),
        });
    }

    /// `what` names a write that was held back for its `side_effects`.
    pub fn add_held_back(&mut self, what: &str, side_effects: &[Difference]) {
        let mut body = explain::differences(side_effects);
        body.push(Para::new(
            Tone::Muted,
            "Run it again to be asked whether to send it anyway.",
        ));
        self.unread.push(Report {
            title: format!("Not sent: {what} would do more than you asked"),
            tone: Tone::Warning,
            body,
            remedy: Remedy::None,
        });
    }

    pub fn add_failure(&mut self, failure: FailedWrite) {
        self.unread.push(Report {
            title: failure.title,
            tone: Tone::Error,
            body: failure.body,
            remedy: match failure.challenge {
                Some((client, refusal)) => Remedy::SignIn(client, refusal),
                None => Remedy::Reload,
            },
        });
    }

    pub fn keep_as_read(&mut self, title: String, tone: Tone, body: Vec<Para>) {
        self.last_read = Some(Report {
            title,
            tone,
            body,
            remedy: Remedy::None,
        });
    }

    pub fn is_shown(&self) -> bool {
        !self.unread.is_empty()
    }

    pub fn can_review(&self) -> bool {
        self.is_shown() || self.last_read.is_some()
    }

    pub fn dismiss(&mut self) {
        if let Some(report) = self.unread.pop() {
            self.last_read = Some(report);
        }
    }

    /// Opens the latest report whole, with what can be done about it.
    pub fn review(&mut self, out: &mut Outbox<WriteReportMessage>) {
        self.dismiss();
        let Some(report) = &self.last_read else {
            return out.tell(Tone::Muted, "There is no write to review.");
        };
        let mut dialog = Dialog::new(&report.title, report.tone, report.body.clone());
        dialog.is_wide = true;
        match &report.remedy {
            Remedy::None => {}
            Remedy::Reload => {
                dialog = dialog.choice('r', "reload the page", WriteReportMessage::Reload)
            }
            Remedy::SignIn(client, refusal) => {
                let message = WriteReportMessage::SignIn(client.clone(), refusal.clone());
                dialog = dialog.on_enter("give credentials", message);
            }
            Remedy::Mend(verification) => {
                let write = || Box::new(verification.write.clone());
                if verification.can_put_back() {
                    let message =
                        WriteReportMessage::PutBack(write(), verification.differences.clone());
                    dialog = dialog.choice('p', "put the earlier values back", message);
                }
                if verification.draft.is_some() {
                    dialog =
                        dialog.choice('e', "edit again", WriteReportMessage::EditAgain(write()));
                }
            }
        }
        out.open(dialog);
    }
}

/// "200 OK, but not checked: PUT /books/1".
fn title(write: &AcceptedWrite, caveat: &str) -> String {
    let status = wording::status(write.answer.response());
    let what = wording::method_and_target(&write.page, write.form.operation());
    format!("{status}, but {caveat}: {what}")
}
