//! Sending a form: the checks and the warnings that come first.

use hydra_ld_client::{Difference, InvalidForm, Request};

use super::{FormAction, FormMessage, FormPane};
use crate::{
    message::{Dialog, FormSubmission, Intent, Outbox},
    task::{Slot, compute},
    text,
    ui::{
        Context,
        prose::{Para, Tone},
    },
    wording::{self, foreign_origin},
};

/// Which checks a send goes past.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sending {
    Checked,
    /// Past the checks of its values.
    Unchecked,
    /// Also past reading the resource again, since the edits have just been put onto a reading.
    Reapplied,
    /// Also past the check that the resource is still as the form found it.
    Overwriting,
}

fn quoted(value: &str) -> String {
    const LENGTH: usize = 80;
    match value.floor_char_boundary(LENGTH) {
        0 => "nothing".to_owned(),
        end => format!(
            "“{}{}”",
            value[..end].replace('\n', " "),
            if end < value.len() { "…" } else { "" }
        ),
    }
}

impl FormPane {
    /// What the user should know before sending.
    pub(super) fn warnings(&self) -> Vec<Para> {
        if let Some(marked) = &self.marked {
            return self.notes_for_marked(marked);
        }
        let operation = self.form.operation();
        let mut warnings = Vec::new();
        if let Some(retraction) = operation.retraction() {
            warnings.push(format!("⊘ {}", retraction.summary()));
        }
        warnings.extend(foreign_origin(
            &self.client,
            operation.method(),
            operation.target(),
        ));
        if self.json.is_none() {
            warnings.extend(self.form.cautions());
        }
        for change in self.form.overwrites() {
            let (theirs, field) = (quoted(change.after()), change.path());
            warnings.push(format!(
                "The server now has {theirs} in {field}; this form replaces it."
            ));
        }
        warnings
            .into_iter()
            .map(|warning| Para::new(Tone::Warning, warning))
            .collect()
    }

    pub(super) fn submit(&mut self, sending: Sending, out: &mut Outbox<FormMessage>) {
        self.suggestions = None;
        if sending == Sending::Checked && self.refuses_repeated_key() {
            return;
        }
        self.prepare(sending, out);
    }

    /// Makes the request and looks for its side effects, in one task.
    pub(super) fn prepare(&self, sending: Sending, out: &mut Outbox<FormMessage>) {
        let (form, client) = (self.form.clone(), self.client.clone());
        let make = move || match sending {
            Sending::Checked => form.request(),
            Sending::Unchecked | Sending::Reapplied => form.unchecked_request(),
            Sending::Overwriting => form.unchecked_request().map(Request::unconditional),
        };
        out.spawn(Slot::Form, async move {
            match compute(move |_| make()).await {
                Ok(request) => FormMessage::Checked {
                    side_effects: client.side_effects(&request).await,
                    request: Box::new(request),
                    sending,
                },
                Err(invalid) => FormMessage::Invalid(invalid),
            }
        });
    }

    pub(super) fn show_faults(
        &mut self,
        invalid: &InvalidForm,
        cx: &Context,
        out: &mut Outbox<FormMessage>,
    ) {
        self.banner.clear();
        self.faults.clear();
        if self.json.is_none() {
            for (path, violation) in self.form.violations() {
                self.faults.push((path, violation.message().to_owned()));
            }
        }
        self.go_to_first_fault();
        let what = if self.faults.is_empty() {
            invalid.to_string()
        } else {
            format!(
                "Not sent: {} to mend",
                text::count(self.faults.len(), "field")
            )
        };
        let anyway = cx.key(FormAction::SendAnyway);
        out.tell(Tone::Error, format!("{what}. {anyway} sends it anyway."));
    }

    pub(super) fn go_to_first_fault(&mut self) {
        let rows = self.form.rows();
        let first = rows
            .iter()
            .map(|row| row.path())
            .find(|path| self.faults.iter().any(|(at, _)| at == *path))
            .cloned();
        if first.is_some() && first != self.focus {
            self.enter(first);
        }
    }

    /// Sends the request, unless there is something to ask first. One dialog asks it all.
    pub(super) fn confirm(
        &mut self,
        request: Request,
        side_effects: &[Difference],
        out: &mut Outbox<FormMessage>,
    ) {
        let (operation, method) = (self.form.operation(), request.method());
        // The form has warned of its target's origin all along, unless a variable has changed that.
        let known = foreign_origin(&self.client, method, operation.target());
        let new_origin = foreign_origin(&self.client, method, request.url().as_str())
            .filter(|warning| Some(warning) != known.as_ref());
        let is_unannounced_delete = method == "DELETE" && operation.declared().is_empty();
        if side_effects.is_empty() && new_origin.is_none() && !is_unannounced_delete {
            return self.send(request, out);
        }
        let target = wording::short(&self.page, request.url().as_str());
        let mut body = vec![Para::new(Tone::Link, format!("{method} {target}"))];
        body.extend(new_origin.map(|warning| Para::new(Tone::Warning, warning)));
        if side_effects.is_empty() {
            let tone = if method == "DELETE" {
                Tone::Error
            } else {
                Tone::Warning
            };
            out.open(
                Dialog::new("Send?", tone, body).confirming(FormMessage::Send(Box::new(request))),
            );
        } else {
            let anyway = FormMessage::Send(Box::new(request.despite_side_effects()));
            out.open(Dialog::side_effects(body, side_effects, anyway));
        }
    }

    pub(super) fn send(&mut self, request: Request, out: &mut Outbox<FormMessage>) {
        self.faults.clear();
        self.banner.clear();
        // Marked now, since the program may be killed before the answer comes.
        self.is_unconfirmed = !self.form.operation().is_safe();
        self.is_draft_stale = true;
        self.save_draft(out);
        let request = if self.is_forced {
            request.despite_retraction()
        } else {
            request
        };
        out.ask(Intent::SendForm(Box::new(FormSubmission {
            client: self.client.clone(),
            page: self.page.clone(),
            form: self.form.clone(),
            request,
        })));
    }
}
