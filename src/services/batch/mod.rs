//! Running one operation on all the marked members, one member at a time.
//!
//! Reading and checking, sending, and verifying are each a task in [`Slot::Write`]. The loop hears
//! of every step before the next begins, so it always knows whether a request has left.

mod member;
mod plan;

use std::sync::Arc;

use hydra_ld_client::{Client, Form, Page, Request};

use self::{
    member::Outcome,
    plan::{Plan, Target},
};
use super::{page_panes::PagePanes, writes::STILL_SENDING};
use crate::{
    message::{AfterInput, ForMarked, Intent, MarkedForm, Outbox},
    panes::batch_report::{BatchReport, BatchState, MemberRow, Verdict},
    task::{Slot, compute},
    ui::{
        Context, actions::PageAction, input::Input, prose::Tone, scroll::Scroll,
        shared_operation::SharedOperation,
    },
    wording,
};

const STOPPED: &str = "You stopped it.";

pub enum BatchMessage {
    /// With a member's form, if the operation has one.
    Planned(Box<(Plan, Option<Form>)>),
    Confirmed(Box<Plan>),
    Prepared(Box<(Form, Request)>),
    Accepted(Box<(Form, Page)>),
    Concluded(Outcome),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Step {
    /// Nothing has been sent to this member.
    Preparing,
    Sending,
    Verifying,
}

struct Run {
    plan: Arc<Plan>,
    /// The position of the present member among the plan's targets.
    at: usize,
    step: Step,
    /// No row is left on which their marks could be taken off.
    gone: Vec<Arc<str>>,
    report: BatchReport,
}

#[derive(Default)]
pub struct Batch {
    /// The plan whose form is open.
    awaiting_form: Option<Plan>,
    /// It stays after its end, until the user closes its report.
    run: Option<Run>,
}

/// Opens the form of the first member that has one. Those before it are skipped with their reasons.
async fn first_form(plan: &mut Plan) -> Option<Form> {
    while let Some(target) = plan.targets.first() {
        let outcome = match member::open_form(&plan.client, &plan.operation, target).await {
            Ok(form) => return Some(form),
            Err(outcome) => outcome,
        };
        if let Some(row) = plan.rows.get_mut(target.row) {
            (row.verdict, row.remark) = (Verdict::Skipped, outcome.remark);
        }
        if outcome.is_gone {
            plan.gone.push(target.id.clone());
        }
        plan.targets.remove(0);
        if outcome.ends_run.is_some() {
            plan.targets.clear();
        }
    }
    None
}

pub fn start(
    operation: SharedOperation,
    client: &Client,
    panes: &PagePanes,
    cx: &Context,
    out: &mut Outbox<BatchMessage>,
) {
    if cx.slots.is_running(Slot::Write) {
        return out.tell(Tone::Warning, STILL_SENDING);
    }
    if let Some(reason) = wording::writes_are_off(client) {
        return out.tell(Tone::Warning, format!("{reason}."));
    }
    out.ask(Intent::StopLoading);
    let (client, pane, titles) = (client.clone(), panes.resource.clone(), cx.titles.clone());
    // What is typed meanwhile waits for the form, and cannot answer the question.
    out.spawn(Slot::Form, async move {
        let mut plan =
            compute(move |_| Plan::new(client, operation, pane.marked_now(), &titles)).await;
        let mut form = None;
        if plan.operation.example.has_form() {
            form = first_form(&mut plan).await;
        }
        BatchMessage::Planned(Box::new((plan, form)))
    });
}

impl Batch {
    pub fn report(&self) -> Option<&BatchReport> {
        self.run.as_ref().map(|run| &run.report)
    }

    pub fn report_mut(&mut self) -> Option<&mut BatchReport> {
        self.run.as_mut().map(|run| &mut run.report)
    }

    pub fn update(&mut self, message: BatchMessage, out: &mut Outbox<BatchMessage>) {
        match (message, &mut self.run) {
            (BatchMessage::Planned(planned), _) => match *planned {
                (plan, Some(form)) => self.ask_for_values(plan, &form, out),
                (plan, None) => out.open(plan.question()),
            },
            (BatchMessage::Confirmed(plan), _) => self.begin(*plan, out),
            (BatchMessage::Prepared(prepared), Some(run)) => run.send(*prepared, out),
            (BatchMessage::Accepted(accepted), Some(run)) => run.verify(*accepted, out),
            (BatchMessage::Concluded(outcome), Some(run)) => run.conclude(outcome, out),
            (
                BatchMessage::Prepared(_) | BatchMessage::Accepted(_) | BatchMessage::Concluded(_),
                None,
            ) => {}
        }
    }

    fn ask_for_values(&mut self, mut plan: Plan, form: &Form, out: &mut Outbox<BatchMessage>) {
        let Some(first) = plan.targets.first() else {
            return;
        };
        out.ask(Intent::OpenMarkedForm(Box::new(MarkedForm {
            client: plan.client.clone(),
            page: first.listing.clone(),
            form: form.emptied(),
            marked: ForMarked {
                count: plan.targets.len(),
                is_update: form.is_update(),
                draft_key: plan.draft_key(),
            },
        })));
        plan.cautions = form.cautions();
        self.awaiting_form = Some(plan);
    }

    /// The form stays open under the question, so that "no" leads back to it.
    pub fn take_values(&self, filled: Form, out: &mut Outbox<BatchMessage>) {
        if let Some(plan) = self.awaiting_form.clone() {
            let filled = Some(filled);
            out.open(Plan { filled, ..plan }.question());
        }
    }

    fn begin(&mut self, plan: Plan, out: &mut Outbox<BatchMessage>) {
        self.awaiting_form = None;
        out.ask(Intent::CloseForm);
        let report = BatchReport {
            title: plan.heading(),
            rows: plan.rows.clone(),
            state: BatchState::Running,
            scroll: Scroll::default(),
        };
        let run = self.run.insert(Run {
            gone: plan.gone.clone(),
            plan: Arc::new(plan),
            at: 0,
            step: Step::Preparing,
            report,
        });
        run.prepare(out);
    }

    pub fn input(&mut self, input: &Input, cx: &Context, out: &mut Outbox<BatchMessage>) {
        if let Some(report) = self.report_mut()
            && report.input(input, cx) == AfterInput::Close
        {
            self.close(cx, out);
        }
    }

    /// A request cannot be called back, so Esc first waits for its answer. A second one does not.
    pub fn back_out(&mut self, cx: &Context, out: &mut Outbox<BatchMessage>) {
        let Some(run) = &mut self.run else { return };
        match (&run.report.state, run.step) {
            (BatchState::Ended(_), _) => self.close(cx, out),
            (_, Step::Preparing) => run.end(Some(STOPPED), out),
            (BatchState::Running, _) => run.report.state = BatchState::Stopping,
            (BatchState::Stopping, Step::Sending) => {
                let remark = "You stopped waiting, and the request may have reached the server.";
                run.conclude(Outcome::unknown(remark), out);
            }
            (BatchState::Stopping, Step::Verifying) => {
                let remark = "It was written, but you stopped the check of what was stored.";
                run.conclude(Outcome::new(Verdict::Doubtful, remark), out);
            }
        }
    }

    fn close(&mut self, cx: &Context, out: &mut Outbox<BatchMessage>) {
        let Some(Run { report, .. }) = self.run.take() else {
            return;
        };
        let (summary, review) = (report.summary(), cx.key(PageAction::WriteReport));
        out.tell(
            report.tone(),
            format!("{summary}. {review} shows the results again."),
        );
        let mut body = report.head();
        body.extend(report.rows.iter().map(MemberRow::para));
        out.ask(Intent::KeepReport {
            tone: report.tone(),
            title: report.title,
            body,
        });
    }
}

impl Run {
    fn target(&self) -> Option<&Target> {
        self.plan.targets.get(self.at)
    }

    fn prepare(&mut self, out: &mut Outbox<BatchMessage>) {
        let Some(target) = self.target().cloned() else {
            return self.end(None, out);
        };
        self.step = Step::Preparing;
        self.report.scroll.cursor = target.row;
        let plan = self.plan.clone();
        out.spawn(Slot::Write, async move {
            match member::prepare(&plan, &target).await {
                Ok(prepared) => BatchMessage::Prepared(Box::new(prepared)),
                Err(outcome) => BatchMessage::Concluded(outcome),
            }
        });
    }

    fn send(&mut self, (form, request): (Form, Request), out: &mut Outbox<BatchMessage>) {
        self.step = Step::Sending;
        let client = self.plan.client.clone();
        out.spawn(Slot::Write, async move {
            match member::send(&client, &request).await {
                Ok(answer) => BatchMessage::Accepted(Box::new((form, answer))),
                Err(outcome) => BatchMessage::Concluded(outcome),
            }
        });
    }

    fn verify(&mut self, (form, answer): (Form, Page), out: &mut Outbox<BatchMessage>) {
        self.step = Step::Verifying;
        let client = self.plan.client.clone();
        out.spawn(Slot::Write, async move {
            BatchMessage::Concluded(member::verify(&client, &form, &answer).await)
        });
    }

    fn conclude(&mut self, outcome: Outcome, out: &mut Outbox<BatchMessage>) {
        if outcome.is_gone {
            let id = self.target().map(|target| target.id.clone());
            self.gone.extend(id);
        }
        let row = self.target().map(|target| target.row);
        if let Some(row) = row.and_then(|row| self.report.rows.get_mut(row)) {
            (row.verdict, row.remark) = (outcome.verdict, outcome.remark);
        }
        self.at += 1;
        let is_stopping = self.report.state == BatchState::Stopping;
        match outcome.ends_run {
            Some(why) => self.end(Some(why), out),
            None if is_stopping && self.target().is_some() => self.end(Some(STOPPED), out),
            None => self.prepare(out),
        }
    }

    /// A member that was or may have been written to loses its mark, so that running the operation
    /// again goes on with the rest and repeats nothing.
    fn end(&mut self, why: Option<&'static str>, out: &mut Outbox<BatchMessage>) {
        out.cancel(Slot::Write);
        self.report.state = BatchState::Ended(why);
        let (mut finished, mut trouble) = (std::mem::take(&mut self.gone), None);
        for target in &self.plan.targets {
            let verdict = self.report.rows.get(target.row).map(|row| row.verdict);
            if !matches!(
                verdict,
                Some(Verdict::Skipped | Verdict::Failed | Verdict::NotReached)
            ) {
                finished.push(target.id.clone());
            }
            if !verdict.is_some_and(Verdict::is_fine) {
                trouble.get_or_insert(target.row);
            }
        }
        if why.is_none() {
            self.report.scroll.cursor = trouble.unwrap_or(0);
        }
        if self.plan.filled.is_some() && trouble.is_none() {
            out.ask(Intent::KeepDraft {
                key: self.plan.draft_key(),
                draft: None,
            });
        }
        out.warn(self.plan.client.take_warnings());
        out.ask(Intent::Unmark(finished));
        out.ask(Intent::OutdatePages);
        out.ask(Intent::ForgetTitles);
        out.ask(Intent::Reload);
    }
}
