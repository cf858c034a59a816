//! The findings of a check of the whole API, as a list in which Enter goes to the place.
//!
//! The list opens empty and is filled when the check ends. The report is kept, so that the user can
//! go from one finding to the next without another crawl.

use futures_util::stream;
use hydra_ld_client::{Client, Page, Url, Visit, mask_secrets};

use crate::{
    check::{Check, DEFAULT_MAX_REQUESTS, Finding, Gap, Report, Severity},
    message::{Intent, Outbox, Pick, Picker, Placement},
    task::Slot,
    ui::prose::{Para, Tone},
    wording::with_advice,
};

pub const TITLE: &str = "Check";

pub enum CheckMessage {
    Progress(String),
    Finished(Result<Box<Report>, String>),
    /// The row of a finding, and its place.
    GoTo(usize, Box<Url>),
    Again,
}

/// What is checked, and how.
#[derive(Clone, PartialEq)]
struct Subject {
    client: Client,
    start: Url,
    allowed: Vec<&'static str>,
}

#[derive(Default)]
pub struct CheckPane {
    subject: Option<Subject>,
    report: Option<Box<Report>>,
    /// The finding that was last gone to, where the list opens again.
    visited_row: usize,
}

impl CheckPane {
    pub fn open(
        &mut self,
        client: &Client,
        page: &Page,
        allowed: anyhow::Result<Vec<&'static str>>,
        out: &mut Outbox<CheckMessage>,
    ) {
        let allowed = match allowed {
            Ok(allowed) => allowed,
            Err(error) => return out.tell(Tone::Error, format!("{error:#}")),
        };
        let is_at_home = page.url().origin() == client.home().origin();
        let subject = Subject {
            client: client.clone(),
            start: if is_at_home {
                client.home()
            } else {
                page.url()
            }
            .clone(),
            allowed,
        };
        match &self.report {
            Some(report) if self.subject.as_ref() == Some(&subject) => out.open(Picker {
                selected: self.visited_row,
                ..list(report)
            }),
            _ => {
                self.subject = Some(subject);
                self.start(out);
            }
        }
    }

    /// `is_awaited` says that the empty list is still open. If something else has taken its place, the check stops.
    pub fn update(
        &mut self,
        message: CheckMessage,
        is_awaited: bool,
        out: &mut Outbox<CheckMessage>,
    ) {
        match message {
            CheckMessage::Progress(_) | CheckMessage::Finished(_) if !is_awaited => stop(out),
            CheckMessage::Progress(progress) => out.tell(Tone::Muted, progress),
            CheckMessage::Finished(Ok(report)) => {
                out.ask(Intent::ClearMessage);
                out.open(list(&report));
                self.report = Some(report);
            }
            CheckMessage::Finished(Err(reason)) => out.ask(Intent::DismissPicker {
                title: TITLE,
                reason,
            }),
            CheckMessage::GoTo(row, url) => {
                self.visited_row = row;
                out.ask(Intent::follow(Ok(Visit::new(*url)), Placement::New))
            }
            CheckMessage::Again => self.start(out),
        }
    }

    fn start(&mut self, out: &mut Outbox<CheckMessage>) {
        let Some(subject) = &self.subject else { return };
        self.report = None;
        self.visited_row = 0;
        out.open(Picker::new(
            TITLE,
            "Reading a sample of the API…",
            "",
            Vec::new(),
        ));
        let check = Check::new(&subject.client, subject.start.clone(), DEFAULT_MAX_REQUESTS);
        let steps = stream::unfold(Some((check, subject.allowed.clone())), |state| async {
            let (mut check, allowed) = state?;
            Some(match check.advance().await {
                Ok(true) => (
                    CheckMessage::Progress(check.progress()),
                    Some((check, allowed)),
                ),
                Ok(false) => (
                    CheckMessage::Finished(Ok(check.finish(&allowed).into())),
                    None,
                ),
                Err(error) => (CheckMessage::Finished(Err(with_advice(error))), None),
            })
        });
        out.stream(Slot::Check, steps);
    }
}

pub fn stop<M: Send + 'static>(out: &mut Outbox<M>) {
    out.cancel(Slot::Check);
    out.tell(Tone::Muted, "The check was stopped.");
}

fn list(report: &Report) -> Picker<CheckMessage> {
    let summary = report.summary();
    let mut picks = Vec::new();
    for finding in &report.findings {
        picks.push(finding_pick(picks.len(), finding, false));
    }
    let tone = if picks.is_empty() {
        Tone::Success
    } else {
        Tone::Title
    };
    let total = Pick::new(&summary, "check again")
        .toned(tone)
        .sending(CheckMessage::Again);
    picks
        .push(total.explained(move || vec![Para::text(format!("{summary}. Enter checks again."))]));
    for finding in &report.allowed {
        picks.push(finding_pick(picks.len(), finding, true));
    }
    picks.extend(report.gaps.iter().map(gap_pick));
    Picker::new(TITLE, "Type to search the findings", "go there", picks)
}

fn finding_pick(row: usize, finding: &Finding, is_allowed: bool) -> Pick<CheckMessage> {
    let (rank, tone) = match finding.severity {
        _ if is_allowed => ("allowed".to_owned(), Tone::Muted),
        Severity::Error => (finding.severity.to_string(), Tone::Error),
        Severity::Warning => (finding.severity.to_string(), Tone::Warning),
    };
    let details = vec![
        Para::new(tone, format!("{rank}: {}", finding.heading())),
        Para::text(&finding.message),
        Para::labelled("At", mask_secrets(finding.url.as_str())),
        Para::labelled("Why", finding.why),
        Para::labelled("Fix", finding.fix),
    ];
    Pick::new(format!("{rank:<7} {}", finding.message), finding.code)
        .toned(tone)
        .sending(CheckMessage::GoTo(row, Box::new(finding.url.clone())))
        .explained(move || details.clone())
}

fn gap_pick(gap: &Gap) -> Pick<CheckMessage> {
    let mut details = vec![Para::new(
        Tone::Title,
        format!("Not reached: {}", gap.summary()),
    )];
    details.extend(gap.examples.iter().map(Para::text));
    Pick::new(gap.summary(), "not reached")
        .toned(Tone::Muted)
        .explained(move || details.clone())
}
