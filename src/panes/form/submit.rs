//! Sending a form: the checks and the warnings that come first.

use hydra_ld_client::{InvalidForm, Request};

use super::{FormAction, FormMessage, FormPane};
use crate::{
    message::{Dialog, FormSubmission, Intent, Outbox},
    task::Slot,
    text,
    ui::{
        Context,
        prose::{Para, Tone},
    },
    wording::{self, foreign_origin},
};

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

    pub(super) fn submit(&mut self, is_checked: bool, out: &mut Outbox<FormMessage>) {
        self.suggestions = None;
        self.make_request(Slot::Form, out, move |form, _| {
            let request = if is_checked {
                form.request()
            } else {
                form.unchecked_request()
            };
            FormMessage::RequestMade(Box::new(request))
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

    /// The form has warned of its target's origin all along, unless a variable has changed that.
    pub(super) fn confirm_origin(&mut self, request: Request, out: &mut Outbox<FormMessage>) {
        let known = foreign_origin(
            &self.client,
            request.method(),
            self.form.operation().target(),
        );
        match foreign_origin(&self.client, request.method(), request.url().as_str()) {
            Some(warning) if Some(&warning) != known.as_ref() => {
                let dialog = Dialog::new("Send?", Tone::Warning, vec![Para::text(warning)]);
                out.open(dialog.confirming(FormMessage::Send(Box::new(request))));
            }
            Some(_) | None => self.send(request, out),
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
            operation: self.form.operation().clone(),
            is_update: self.form.is_update(),
            request,
        })));
    }
}
