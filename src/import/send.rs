//! Sends the rows of a plan, each once, with the journal written before and after it.

use std::collections::HashSet;

use anyhow::Result;
use hydra_ld_client::{Error, Page};

use super::journal::{Entry, Journal, State};
use super::plan::{Action, Plan, Step, check};
use super::target::{Prepared, Refusal, Target};
use super::{Cause, Source};
use crate::wording::{self, with_advice};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    Created,
    Updated,
    Unchanged,
    DoneEarlier,
    WouldCreate,
    WouldUpdate,
    /// It had no effect.
    Refused,
    Unknown,
    NotSent,
}

/// What became of one row.
pub struct Report {
    pub line: usize,
    pub fate: Fate,
    pub id: Option<String>,
    /// The status of the answer to its write.
    pub status: Option<u16>,
    /// The columns that it writes.
    pub columns: Vec<String>,
    /// In a dry run, the request with its secrets masked.
    pub request: Option<String>,
    pub messages: Vec<String>,
    /// Why it is not done, if it is not.
    pub cause: Option<Cause>,
}

pub struct Sender<'a> {
    target: &'a Target,
    plan: &'a Plan,
    journal: &'a mut Journal,
    source: &'a Source,
    is_dry_run: bool,
    /// How many rows are still to be created.
    left: usize,
    is_stopped: bool,
}

impl<'a> Sender<'a> {
    pub fn new(
        target: &'a Target,
        plan: &'a Plan,
        journal: &'a mut Journal,
        source: &'a Source,
        is_dry_run: bool,
    ) -> Sender<'a> {
        let creations = plan
            .steps
            .iter()
            .filter(|step| matches!(step.action, Action::Create));
        Sender {
            target,
            plan,
            journal,
            source,
            is_dry_run,
            left: creations.count(),
            is_stopped: false,
        }
    }

    /// Sends no further row.
    pub fn stop(&mut self) {
        self.is_stopped = true;
    }

    /// Notes that every row is done.
    pub fn finish(self) -> Result<()> {
        let rows: HashSet<&str> = self
            .plan
            .steps
            .iter()
            .map(|step| step.digest.as_str())
            .collect();
        self.journal.finish(&self.source.path, &rows)
    }

    pub async fn run(&mut self, step: &Step) -> Report {
        let mut report = Report {
            line: step.row.line,
            fate: Fate::NotSent,
            id: step.id.clone(),
            status: None,
            columns: Vec::new(),
            request: None,
            messages: Vec::new(),
            cause: None,
        };
        match step.action {
            Action::Unchanged => report.fate = Fate::Unchanged,
            Action::DoneEarlier => report.fate = Fate::DoneEarlier,
            Action::Unknown => {
                report.fail(
                    Fate::Unknown,
                    Cause::Unreachable,
                    "An earlier import sent it and did not learn the outcome.".to_owned(),
                );
            }
            _ if self.is_stopped => report.cause = Some(Cause::Unreachable),
            Action::Create | Action::Update(_) => {
                if let Some(write) = self.prepare(step, &mut report).await
                    && let Err(error) = self.write(step, write, &mut report).await
                {
                    self.is_stopped = true;
                    report.cause.get_or_insert(Cause::Unreachable);
                    report.messages.push(format!("{error:#}"));
                }
            }
        }
        report
    }

    /// Makes the request anew, since a long import reaches a row long after it was checked.
    async fn prepare(&mut self, step: &Step, report: &mut Report) -> Option<Prepared> {
        match check(self.target, &self.plan.listing, step).await {
            Ok(checked) => match (checked.write, &step.action) {
                (None, _) => report.fate = Fate::Unchanged,
                (Some(write), Action::Update(checked)) if write.changes != *checked => {
                    let message = "It has changed on the server since this import checked it.";
                    report.fail(Fate::NotSent, Cause::HeldBack, message.to_owned());
                }
                (Some(write), _) => return Some(write),
            },
            Err(Refusal::Mistakes(mistakes)) => {
                for mistake in mistakes {
                    let column = mistake
                        .column
                        .map(|column| column + ": ")
                        .unwrap_or_default();
                    // Exit code 2 promises that nothing was written.
                    let cause = if mistake.cause == Cause::Invalid {
                        Cause::HeldBack
                    } else {
                        mistake.cause
                    };
                    report.fail(Fate::NotSent, cause, column + &mistake.message);
                }
            }
            Err(Refusal::Failure(error)) => {
                self.is_stopped = true;
                report.fail(Fate::NotSent, Cause::Unreachable, with_advice(error));
            }
        }
        None
    }

    async fn write(&mut self, step: &Step, write: Prepared, report: &mut Report) -> Result<()> {
        let client = &self.target.client;
        let creates = matches!(step.action, Action::Create);
        report.columns = write
            .changes
            .into_iter()
            .map(|(column, _)| column)
            .collect();
        if self.is_dry_run {
            report.fate = if creates {
                Fate::WouldCreate
            } else {
                Fate::WouldUpdate
            };
            report.request = Some(client.preview(&write.form.masked_request()?));
            return Ok(());
        }
        self.left -= usize::from(creates);
        self.record(step, State::Sent, report)?;
        let answer = match client.send(&write.request).await {
            Ok(answer) => answer,
            Err(error) => {
                self.is_stopped = true;
                let is_unsent = was_not_sent(&error);
                report.fail(
                    if is_unsent {
                        Fate::NotSent
                    } else {
                        Fate::Unknown
                    },
                    Cause::Unreachable,
                    with_advice(error),
                );
                return if is_unsent {
                    self.refused(step, report)
                } else {
                    Ok(())
                };
            }
        };
        let status = answer.response().status();
        report.status = Some(status);
        if status >= 300 && !self.points_to_result(step, &answer) {
            return self.failed(step, &answer, report);
        }
        report.fate = if creates {
            Fate::Created
        } else {
            Fate::Updated
        };
        if creates {
            report.id = self.created_id(&answer);
        }
        self.record(step, State::Done, report)?;
        match client.verify(&write.form, &answer).await {
            Ok(differences) => report
                .messages
                .extend(differences.iter().map(ToString::to_string)),
            Err(error) => report.messages.push(wording::unverified(&error)),
        }
        Ok(())
    }

    /// Whether a 303 that was not followed names this row's resource or something in the collection.
    /// Any other may be the way to a sign-in page.
    fn points_to_result(&self, step: &Step, answer: &Page) -> bool {
        let Some(location) = answer
            .location()
            .filter(|_| answer.response().status() == 303)
        else {
            return false;
        };
        let collection = self.target.name().split('?').next().unwrap_or_default();
        location.starts_with(collection) || step.id.as_ref() == Some(&location)
    }

    fn failed(&mut self, step: &Step, answer: &Page, report: &mut Report) -> Result<()> {
        let status = answer.response().status();
        // A server can fail after it has stored the row, and a gateway cannot know what is behind it.
        // Some gateways answer 503 when they give up waiting, but they name no time to come back.
        let is_unknown = match status {
            302 | 303 => true,
            503 => answer.response().retry_after().is_none(),
            _ => status >= 500 && status != 501,
        };
        let fate = if is_unknown {
            Fate::Unknown
        } else {
            Fate::Refused
        };
        report.fail(
            fate,
            Cause::Status(status),
            wording::status(answer.response()),
        );
        report.messages.extend(wording::problem(answer));
        for violation in answer
            .problem()
            .into_iter()
            .flat_map(|problem| problem.violations())
        {
            report.messages.push(match violation.path() {
                "" => violation.message().to_owned(),
                path => format!("{path}: {}", violation.message()),
            });
        }
        // Any other refusal is about this row, and says nothing of the next.
        self.is_stopped |= matches!(status, 300..=399 | 401 | 407 | 429 | 500..);
        if is_unknown {
            Ok(())
        } else {
            self.refused(step, report)
        }
    }

    fn refused(&mut self, step: &Step, report: &Report) -> Result<()> {
        self.left += usize::from(matches!(step.action, Action::Create));
        self.record(step, State::Refused, report)
    }

    fn created_id(&self, answer: &Page) -> Option<String> {
        let shown = answer.root().filter(|_| answer.collection().is_none());
        let shown = shown.and_then(|root| root.href()).map(str::to_owned);
        let located = answer
            .location()
            .filter(|_| answer.response().status() != 202);
        located.or(shown).filter(|id| id != self.target.name())
    }

    fn record(&mut self, step: &Step, state: State, report: &Report) -> Result<()> {
        self.journal.record(Entry {
            row: step.digest.clone(),
            state,
            creates: matches!(step.action, Action::Create),
            id: report.id.clone(),
            line: step.row.line,
            path: self.source.path.clone(),
            content: self.source.content.clone(),
            left: self.left,
            is_finished: false,
            time: jiff::Timestamp::now().as_second(),
        })
    }
}

impl Report {
    fn fail(&mut self, fate: Fate, cause: Cause, message: String) {
        (self.fate, self.cause) = (fate, Some(cause));
        self.messages.push(message);
    }
}

/// Whether an error proves that the write never left. In doubt it does not.
fn was_not_sent(error: &Error) -> bool {
    matches!(
        error,
        Error::Network { .. }
            | Error::HeldBack { .. }
            | Error::SignIn { .. }
            | Error::Settings { .. }
            | Error::File { .. }
    )
}
