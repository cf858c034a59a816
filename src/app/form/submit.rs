//! Sending a form, and what to do when the server will not have it.

use hydra_ld_client::{Error, Form, Page, Request};

use crate::{
    app::{
        App,
        action::Action,
        effect::Slot,
        operate::{ANYWAY, MOST_VIOLATIONS, foreign_origin},
        overlay::Dialog,
        prose::{Para, Tone, clip},
    },
    text, wording,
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

impl super::FormState {
    /// What the user should know before sending.
    pub fn warnings(&self) -> Vec<Para> {
        let operation = self.form.operation();
        let retraction = operation
            .retraction()
            .map(|retraction| format!("⊘ {}", retraction.summary()));
        let all = [
            retraction,
            foreign_origin(&self.client, operation.method(), operation.target()),
            wording::uncarried(&self.form).filter(|_| self.json.is_none()),
        ];
        let undone = self.form.overwrites().into_iter().map(|change| {
            format!(
                "The server now has {} in {}; this form replaces it.",
                quoted(change.after()),
                change.path()
            )
        });
        all.into_iter()
            .flatten()
            .chain(undone)
            .map(|warning| Para::new(Tone::Warning, warning))
            .collect()
    }

    fn go_to_first_fault(&mut self) {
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
}

impl App {
    pub(super) fn submit(&mut self, checked: bool) {
        let anyway = self.key(Action::SendAnyway);
        let Some(state) = &mut self.form else { return };
        state.suggestions = None;
        match if checked {
            state.form.request()
        } else {
            state.form.unchecked_request()
        } {
            Ok(request) => self.confirm_origin(request),
            Err(invalid) => {
                let in_fields = if state.json.is_none() {
                    state.form.violations()
                } else {
                    Vec::new()
                };
                state.faults = in_fields
                    .into_iter()
                    .map(|(path, violation)| (path, violation.message().to_owned()))
                    .collect();
                state.go_to_first_fault();
                let what = if state.faults.is_empty() {
                    invalid.to_string()
                } else {
                    format!(
                        "Not sent: {} to mend",
                        text::count(state.faults.len(), "field")
                    )
                };
                state.banner.clear();
                self.tell(Tone::Error, format!("{what}. {anyway} sends it anyway."));
            }
        }
    }

    /// The form has warned of its target's origin all along, unless a variable has changed that.
    fn confirm_origin(&mut self, request: Request) {
        let Some(state) = &self.form else { return };
        let known = foreign_origin(
            &state.client,
            request.method(),
            state.form.operation().target(),
        );
        match foreign_origin(&state.client, request.method(), request.url().as_str())
            .filter(|warning| Some(warning) != known.as_ref())
        {
            Some(warning) => self.open(
                Dialog::new("Send?", Tone::Warning, vec![Para::text(warning)])
                    .choice('y', "yes", |app| app.send_form(request))
                    .choice('n', "no", |_| {}),
            ),
            None => self.send_form(request),
        }
    }

    fn send_form(&mut self, request: Request) {
        let Some(state) = &mut self.form else { return };
        state.faults.clear();
        state.banner.clear();
        // Marked now, since the program may be killed before the answer comes.
        (state.is_unconfirmed, state.is_dirty) = (!state.form.operation().is_safe(), true);
        let request = if state.forced {
            request.despite_retraction()
        } else {
            request
        };
        let (client, form) = (state.client.clone(), state.form.clone());
        self.send(client, &form, request);
    }

    pub(in crate::app) fn form_refused(&mut self, answer: Result<Page, Error>) {
        let Some(state) = &mut self.form else { return };
        // A gateway's error or a redirect does not say what the server behind it did.
        let is_open_question =
            |answer: &Page| matches!(answer.response().status(), 300..400 | 502 | 504);
        state.is_unconfirmed &= answer.as_ref().map_or_else(
            |error| matches!(error, Error::OutcomeUnknown { .. }),
            is_open_question,
        );
        state.is_dirty = true;
        let answer = match answer {
            Ok(answer) => answer,
            Err(error) => {
                state.banner = vec![Para::new(Tone::Error, crate::wording::with_advice(&error))];
                return self.history.outdate();
            }
        };
        let (mut unplaced, mut lines) = (Vec::new(), wording::problem(&answer));
        for violation in answer
            .problem()
            .into_iter()
            .flat_map(|problem| problem.violations())
            .take(MOST_VIOLATIONS)
        {
            match state
                .form
                .locate(violation)
                .filter(|_| state.json.is_none())
            {
                Some(path) => state.faults.push((path, clip(violation.message()))),
                None => unplaced.push(
                    format!("{}: {}", violation.path(), clip(violation.message()))
                        .trim_start_matches(": ")
                        .to_owned(),
                ),
            }
            // Some servers repeat every violation in the detail.
            lines.retain(|line| !line.contains(violation.message()));
        }
        let rest = lines
            .into_iter()
            .chain(unplaced)
            .chain(
                state
                    .client
                    .take_warnings()
                    .into_iter()
                    .map(crate::wording::with_advice),
            )
            .map(Para::text);
        state.banner = [Para::new(Tone::Error, wording::status(answer.response()))]
            .into_iter()
            .chain(rest)
            .collect();
        state.go_to_first_fault();
        let (client, page, operation) = (
            state.client.clone(),
            state.page.clone(),
            state.form.operation().clone(),
        );
        match answer.response().status() {
            401 if client.is_trusted(answer.url()) => {
                self.ask_credentials(client, Some(&answer), Box::new(App::resume_signed_in))
            }
            status @ (409 | 412) if state.form.is_update() => {
                self.history.outdate();
                self.spawn(
                    Slot::Form,
                    async move { client.fresh_form(&page, &operation).await },
                    move |app, newer| app.show_conflict(newer, status),
                );
            }
            _ => {}
        }
    }

    fn resume_signed_in(&mut self) {
        let note = Para::new(
            Tone::Success,
            format!(
                "Signed in. {} sends the form again.",
                self.key(Action::Send)
            ),
        );
        if let Some(state) = &mut self.form {
            (state.banner, state.is_dirty) = (vec![note], true);
        }
        self.reload();
    }

    fn show_conflict(&mut self, newer: Result<Form, Error>, status: u16) {
        let Some(state) = &mut self.form else { return };
        let newer = match newer {
            Ok(newer) => newer,
            Err(error) => {
                return state
                    .banner
                    .push(Para::text(crate::wording::with_advice(&error)));
            }
        };
        let changes = state.form.changes_in(&newer);
        // A 409 is often about something else, such as a name that is taken.
        if changes.is_empty() && status == 409 {
            return;
        }
        let shown = |value: &str| {
            if value.is_empty() {
                "(empty)".to_owned()
            } else {
                clip(value)
            }
        };
        let mut body = vec![Para::text(if changes.is_empty() {
            "It has changed since you opened the form, though in none of these fields."
        } else {
            "Since you opened the form:"
        })];
        body.extend(changes.iter().map(|change| {
            let clash = change
                .collides()
                .then(|| (" (you changed it too)".to_owned(), Tone::Warning));
            let pieces = [
                (shown(change.before()), Tone::Muted),
                (" → ".to_owned(), Tone::Muted),
                (shown(change.after()), Tone::Text),
            ];
            Para {
                label: change.path().to_owned(),
                pieces: pieces.into_iter().chain(clash).collect(),
            }
        }));
        let overwrite = |app: &mut App| {
            let request = app
                .form
                .as_ref()
                .and_then(|state| state.form.unchecked_request().ok());
            request
                .into_iter()
                .for_each(|request| app.send_form(request.unconditional()));
        };
        state.banner.truncate(1);
        let dialog = Dialog::new("Changed on the server", Tone::Warning, body);
        self.open(
            dialog
                .choice('r', "reapply my edits", move |app| app.reapply(newer))
                .choice(ANYWAY, "send anyway", overwrite),
        );
    }

    fn reapply(&mut self, newer: Form) {
        let note = Para::new(
            Tone::Success,
            format!(
                "Your edits are now on the server's version. {} sends it.",
                self.key(Action::Send)
            ),
        );
        let Some(state) = &mut self.form else { return };
        state.pristine = newer.clone();
        let older = std::mem::replace(&mut state.form, newer);
        state.form.reapply(&older);
        state.restart();
        state.banner = vec![note];
    }
}
