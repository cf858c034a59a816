//! Running an operation: holding it back, asking, sending, and going on from the answer.

use crossterm::event::KeyCode;
use hydra_ld_client::{Client, Content, Error, Form, Operation, Page, Request, Visit};

use super::{
    App,
    effect::Slot,
    navigate::Arrival,
    overlay::Dialog,
    prose::{Para, Tone, clip},
    view::View,
};
use crate::wording;

/// The key for going ahead against advice. It is neither `y` nor Enter, so that habit does not press it.
pub const ANYWAY: char = '!';
/// No more of a server's violations than this are shown.
pub const MOST_VIOLATIONS: usize = 100;

fn heading(operation: &Operation) -> String {
    format!(
        "{} {}",
        operation.method(),
        wording::operation_name(operation)
    )
    .trim()
    .to_owned()
}

/// A warning, if a write leaves the API that the user chose.
pub(super) fn foreign_origin(client: &Client, method: &str, target: &str) -> Option<String> {
    let url = Visit::link(target).ok()?.url().clone();
    let is_foreign = method != "GET" && !client.is_trusted(&url);
    is_foreign.then(|| {
        format!(
            "This goes to another origin, {}, without your credentials.",
            url.origin().ascii_serialization()
        )
    })
}

impl App {
    pub(super) fn run_listed(&mut self, position: usize) {
        match self
            .view()
            .and_then(|view| view.operations.list.get(position))
            .cloned()
        {
            Some(operation) => self.run_operation(operation, false),
            None if self.is_running(Slot::Description) => {
                self.tell(Tone::Muted, "The documentation is still loading.")
            }
            None => self.tell(
                Tone::Muted,
                format!("There is no operation {}.", position + 1),
            ),
        }
    }

    /// With `forced`, the user has already chosen to go against a retraction.
    pub(super) fn run_operation(&mut self, operation: Operation, forced: bool) {
        let Some((client, page)) = self
            .client()
            .cloned()
            .zip(self.view().map(|view| view.page.clone()))
        else {
            return;
        };
        if self.is_running(Slot::Write) {
            self.tell(Tone::Warning, "A request is still on its way.");
        } else if let Some(reason) =
            wording::writes_are_off(&client).filter(|_| !operation.is_safe())
        {
            self.tell(Tone::Warning, format!("{reason}."));
        } else if operation.retraction().is_some() && !forced {
            self.explain_retraction(operation);
        } else if operation.has_form() {
            self.stop_loading();
            self.open_form(client, page, operation, forced);
        } else if operation.is_safe() {
            self.follow(Visit::link(operation.target()), Arrival::New);
        } else {
            let subject = page.title().filter(|_| {
                operation.via().is_none()
                    && page.root().and_then(|root| root.href()) == Some(operation.target())
            });
            let name = subject.or_else(|| {
                self.view()?
                    .operations
                    .subject
                    .member
                    .as_ref()
                    .filter(|member| member.href() == Some(operation.target()))?
                    .title()
            });
            let warning = foreign_origin(&client, operation.method(), operation.target());
            let body = [
                name.map(|name| Para::new(Tone::Title, name)),
                Some(Para::new(
                    Tone::Link,
                    wording::short(&page, operation.target()),
                )),
                operation.description().map(Para::text),
                warning.map(|warning| Para::new(Tone::Warning, warning)),
            ];
            let tone = if operation.method() == "DELETE" {
                Tone::Error
            } else {
                Tone::Warning
            };
            let dialog = Dialog::new(
                format!("{}?", heading(&operation).trim_end_matches('.')),
                tone,
                body.into_iter().flatten().collect(),
            );
            self.open(
                dialog
                    .choice('y', "yes", move |app| {
                        app.send_without_form(client, page, operation, forced)
                    })
                    .choice('n', "no", |_| {}),
            );
        }
    }

    pub(super) fn explain_retraction(&mut self, operation: Operation) {
        let Some(retraction) = operation.retraction() else {
            return;
        };
        let mut body = vec![
            Para::new(Tone::Warning, retraction.summary()),
            Para::text("The server says that this cannot be done now."),
        ];
        body.extend(
            retraction
                .needs_credentials()
                .then(|| Para::text("Credentials may bring it back.")),
        );
        let mut dialog = Dialog::new(format!("⊘ {}", heading(&operation)), Tone::Warning, body);
        if retraction.needs_credentials() {
            dialog = dialog.on(KeyCode::Enter, "give credentials", App::sign_in);
        }
        self.open(dialog.choice(ANYWAY, "send anyway", move |app| {
            app.run_operation(operation, true)
        }));
    }

    fn send_without_form(
        &mut self,
        client: Client,
        page: Page,
        operation: Operation,
        forced: bool,
    ) {
        let (sender, sent) = (client.clone(), operation.clone());
        let task = async move {
            let request = sender
                .form(&page, &sent)
                .await?
                .unchecked_request()
                .map_err(|invalid| Error::HeldBack {
                    reason: invalid.to_string(),
                })?;
            sender
                .send(&if forced {
                    request.despite_retraction()
                } else {
                    request
                })
                .await
        };
        self.spawn(Slot::Write, task, move |app, answer| match answer {
            Ok(answer) if is_success(&answer) => app.written(&client, &operation, false, answer),
            Ok(answer) if answer.response().status() == 401 && client.is_trusted(answer.url()) => {
                app.ask_credentials(client, Some(&answer), Box::new(App::reload))
            }
            Ok(answer) => {
                let lines = wording::problem(&answer)
                    .into_iter()
                    .chain(
                        client
                            .take_warnings()
                            .into_iter()
                            .map(crate::wording::with_advice),
                    )
                    .map(Para::text);
                let violations = answer
                    .problem()
                    .into_iter()
                    .flat_map(|problem| problem.violations())
                    .take(MOST_VIOLATIONS)
                    .map(|violation| Para::labelled(violation.path(), clip(violation.message())));
                let body = [Para::new(Tone::Muted, heading(&operation))]
                    .into_iter()
                    .chain(lines)
                    .chain(violations)
                    .collect();
                app.open(
                    Dialog::new(wording::status(answer.response()), Tone::Error, body).choice(
                        'r',
                        "reload the page",
                        App::reload,
                    ),
                );
            }
            Err(error) => {
                app.history.outdate();
                app.open(
                    Dialog::new(
                        heading(&operation),
                        Tone::Error,
                        vec![Para::text(crate::wording::with_advice(&error))],
                    )
                    .choice('r', "reload the page", App::reload),
                );
            }
        });
    }

    pub(super) fn send(&mut self, client: Client, form: &Form, request: Request) {
        let (operation, is_update, sender) =
            (form.operation().clone(), form.is_update(), client.clone());
        self.spawn(
            Slot::Write,
            async move { sender.send(&request).await },
            move |app, answer| match answer {
                Ok(answer) if is_success(&answer) => {
                    app.finish_form();
                    app.written(&client, &operation, is_update, answer);
                }
                other => app.form_refused(other),
            },
        );
    }

    pub(super) fn stop_waiting_for_write(&mut self) {
        self.cancel(Slot::Write);
        if self
            .form
            .as_ref()
            .is_some_and(|state| state.form.operation().is_safe())
        {
            return self.tell(Tone::Muted, "Cancelled.");
        }
        self.history.outdate();
        let warning = "The outcome is unknown: the request may have reached the server. Check before sending it again.";
        match &mut self.form {
            Some(state) => state.banner = vec![Para::new(Tone::Warning, warning)],
            None => self.tell(Tone::Warning, warning),
        }
    }

    fn written(&mut self, client: &Client, operation: &Operation, is_update: bool, answer: Page) {
        // A reload that is still on its way would land on the page that the answer opens.
        self.stop_loading();
        let visit = Visit::new(answer.url().clone());
        if operation.is_safe() {
            return self.show(client.clone(), visit, View::new(answer), Arrival::New);
        }
        self.history.outdate();
        self.titles.clear();
        let is_status = answer.root().is_some_and(|root| {
            root.types()
                .any(|class| hydra_ld_client::local_name(class) == "Status")
        });
        let remark = answer
            .root()
            .filter(|_| is_status)
            .and_then(|root| root.description().or_else(|| root.title()));
        self.tell(
            Tone::Success,
            format!(
                "{} · {}",
                wording::status(answer.response()),
                remark.unwrap_or_else(|| heading(operation))
            ),
        );
        client
            .take_warnings()
            .into_iter()
            .for_each(|warning| self.warn(warning));

        let here = self.view().map(|view| view.page.clone());
        let is_here = |href: &str| {
            here.as_ref().is_some_and(|page| {
                page.url().as_str() == href
                    || (page.collection().is_none()
                        && page.root().and_then(|root| root.href()) == Some(href))
            })
        };
        let returned = answer
            .root()
            .filter(|_| !is_status)
            .and_then(|root| root.href().map(str::to_owned));
        let has_own_content =
            !is_status && !is_update && !matches!(answer.content(), Content::Empty);
        match (answer.location(), returned) {
            _ if operation.method() == "DELETE" => {
                if is_here(operation.target()) {
                    self.history.abandon();
                }
                self.reload();
            }
            (Some(href), _) | (None, Some(href)) if is_here(&href) => self.reload(),
            // An answer that is a resource is shown as it came: it may hold what a GET would not, such as a new key.
            (location, Some(href))
                if location.as_ref().is_none_or(|location| *location == href) && !is_update =>
            {
                let visit = Visit::link(&href).unwrap_or(visit);
                self.show(client.clone(), visit, View::new(answer), Arrival::New);
            }
            (Some(href), _) | (None, Some(href)) => match Visit::link(&href) {
                Ok(next)
                    if client.is_trusted(next.url())
                        || next.url().origin() == answer.url().origin() =>
                {
                    self.follow(Ok(next.revalidated()), Arrival::New)
                }
                // Another origin is not fetched unasked. The answer shows the link.
                _ => self.show(client.clone(), visit, View::new(answer), Arrival::New),
            },
            (None, None) if has_own_content => {
                self.show(client.clone(), visit, View::new(answer), Arrival::New)
            }
            (None, None) => self.reload(),
        }
    }
}

/// The client has followed a redirect to a result. One that is left confirms nothing.
fn is_success(answer: &Page) -> bool {
    matches!(answer.response().status(), 200..300)
}
