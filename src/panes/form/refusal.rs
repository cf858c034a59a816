//! What to do when the server will not have a form, or does not answer. The form stays open, and
//! is never sent again unasked.

use hydra_ld_client::{Change, Error, Form, Page};

use super::{FormAction, FormMessage, FormPane, submit::Sending};
use crate::{
    message::{ANYWAY, Dialog, Intent, Outbox, SignIn},
    task::{Slot, compute},
    text::clip,
    ui::{
        Context,
        explain::MOST_VIOLATIONS,
        prose::{Para, Tone},
    },
    wording::{self, with_advice},
};

/// A resource that has changed under its form.
pub struct Conflict {
    changes: Vec<Change>,
    /// It was there when the form opened, and its URL has nothing now.
    pub(super) is_gone: bool,
    /// Its URL had nothing when the form opened, and has something now.
    is_created: bool,
    /// Sending the form as it is would undo some of the changes.
    pub(super) is_overwritten: bool,
    /// The form as the server would start it now.
    pub(super) newer: Form,
    /// That form with the user's edits.
    reapplied: Form,
}

impl Conflict {
    /// It may make the body of `older`, so it blocks.
    pub(super) fn between(older: &Form, newer: Form) -> Box<Conflict> {
        let mut reapplied = newer.clone();
        reapplied.reapply(older);
        let changes = older.changes_in(&newer);
        // A patch of other fields is the same on either version.
        let is_same_body = || {
            older
                .body()
                .is_some_and(|body| Some(body) == reapplied.body())
        };
        let is_created = older.is_for_absent_resource() && !newer.is_for_absent_resource();
        Box::new(Conflict {
            is_created,
            is_gone: older.has_read_its_resource() && !newer.has_read_its_resource(),
            is_overwritten: is_created
                || changes.iter().any(Change::collides)
                || (!changes.is_empty() && !is_same_body()),
            changes,
            newer,
            reapplied,
        })
    }
}

impl FormPane {
    pub fn unanswered(&mut self, warning: &str) {
        self.banner = vec![Para::new(Tone::Warning, warning)];
    }

    pub fn refused(&mut self, answer: Result<Page, Error>, out: &mut Outbox<FormMessage>) {
        self.is_unconfirmed &= match &answer {
            // A gateway's error or a redirect does not say what the server behind it did.
            Ok(answer) => matches!(answer.response().status(), 300..400 | 502 | 504),
            Err(error) => matches!(error, Error::OutcomeUnknown { .. }),
        };
        self.mark_changed();
        let answer = match answer {
            Ok(answer) => answer,
            Err(error) => {
                self.banner = vec![Para::new(Tone::Error, with_advice(error))];
                return out.ask(Intent::OutdatePages);
            }
        };
        self.show_problem(&answer);
        let (client, status) = (self.client.clone(), answer.response().status());
        if status == 401 && client.is_trusted(answer.url()) {
            out.open(SignIn {
                client,
                refusal: Some(answer),
                then: FormMessage::SignedIn,
            });
        } else if matches!(status, 409 | 412)
            && (self.form.is_update() || self.form.is_for_absent_resource())
        {
            out.ask(Intent::OutdatePages);
            let (page, older) = (self.page.clone(), self.form.clone());
            out.spawn(Slot::Form, async move {
                let newer = client.fresh_form(&page, older.operation()).await;
                let conflict = compute(move |_| Ok(Conflict::between(&older, newer?))).await;
                FormMessage::NewerFormRead { conflict, status }
            });
        }
    }

    /// Puts each violation under its field, and all else in the banner.
    fn show_problem(&mut self, answer: &Page) {
        let mut lines = wording::problem(answer);
        let mut unplaced = Vec::new();
        let violations = answer
            .problem()
            .into_iter()
            .flat_map(|problem| problem.violations());
        for violation in violations.take(MOST_VIOLATIONS) {
            let message = clip(violation.message());
            match self.form.locate(violation) {
                Some(path) if self.json.is_none() => self.faults.push((path, message)),
                _ if violation.path().is_empty() => unplaced.push(message),
                _ => unplaced.push(format!("{}: {message}", violation.path())),
            }
            // Some servers repeat every violation in the detail.
            lines.retain(|line| !line.contains(violation.message()));
        }
        lines.extend(unplaced);
        lines.extend(self.client.take_warnings().iter().map(with_advice));
        self.banner = vec![Para::new(Tone::Error, wording::status(answer.response()))];
        self.banner.extend(lines.into_iter().map(Para::text));
        self.go_to_first_fault();
    }

    pub(super) fn resume_signed_in(&mut self, cx: &Context, out: &mut Outbox<FormMessage>) {
        let note = format!(
            "Signed in. {} sends the form again.",
            cx.key(FormAction::Send)
        );
        self.banner = vec![Para::new(Tone::Success, note)];
        self.mark_changed();
        out.ask(Intent::Reload);
    }

    pub(super) fn show_conflict(
        &mut self,
        conflict: Result<Box<Conflict>, Error>,
        status: u16,
        out: &mut Outbox<FormMessage>,
    ) {
        let conflict = match conflict {
            Ok(conflict) => conflict,
            Err(error) => return self.banner.push(Para::text(with_advice(error))),
        };
        if conflict.is_gone {
            return ask_about_deleted(out);
        }
        let changes = &conflict.changes;
        // A 409 is often about something else, such as a name that is taken.
        if changes.is_empty() && status == 409 {
            return;
        }
        let lead = if conflict.is_created {
            "It has been created since you opened the form."
        } else if changes.is_empty() {
            "It has changed since you opened the form, though in none of these fields."
        } else {
            "Since you opened the form:"
        };
        let mut body = vec![Para::text(lead)];
        body.extend(changes.iter().map(describe_change));
        self.banner.truncate(1);
        let dialog = Dialog::new("Changed on the server", Tone::Warning, body)
            .choice('r', "reapply my edits", FormMessage::Reapply(conflict))
            .choice(ANYWAY, "send anyway", FormMessage::Overwrite);
        out.open(dialog);
    }

    pub(super) fn move_onto_newer(&mut self, conflict: Conflict) {
        (self.pristine, self.form) = (conflict.newer, conflict.reapplied);
        self.accept_server_changes();
        self.restart();
    }

    pub(super) fn reapply(&mut self, conflict: Conflict, cx: &Context) {
        self.move_onto_newer(conflict);
        let send = cx.key(FormAction::Send);
        let note = format!("Your edits are now on the server's version. {send} sends it.");
        self.banner = vec![Para::new(Tone::Success, note)];
    }

    /// Sends the form again, without asking the server to check that nothing has changed.
    pub(super) fn overwrite(&mut self, out: &mut Outbox<FormMessage>) {
        self.accept_server_changes();
        self.prepare(Sending::Overwriting, out);
    }
}

pub(super) fn ask_about_deleted(out: &mut Outbox<FormMessage>) {
    let body = vec![Para::text("Sending may create it again.")];
    let dialog = Dialog::new("Deleted on the server", Tone::Warning, body);
    out.open(dialog.choice(ANYWAY, "send anyway", FormMessage::Overwrite));
}

fn describe_change(change: &Change) -> Para {
    let shown = |value: &str| {
        if value.is_empty() {
            "(empty)".to_owned()
        } else {
            clip(value)
        }
    };
    let mut pieces = vec![
        (shown(change.before()), Tone::Muted),
        (" → ".to_owned(), Tone::Muted),
        (shown(change.after()), Tone::Text),
    ];
    if change.collides() {
        pieces.push((" (you changed it too)".to_owned(), Tone::Warning));
    }
    Para {
        label: change.path().to_owned(),
        pieces,
    }
}
