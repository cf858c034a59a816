//! Which of the marked members an operation will be sent to, and the one question that is asked about it.

use std::{collections::HashMap, sync::Arc};

use hydra_ld_client::{Client, Form, Operation, Page, Visit};

use super::BatchMessage;
use crate::{
    message::Dialog,
    panes::batch_report::{MemberRow, Verdict},
    text,
    ui::{
        explain,
        marks::Marked,
        prose::{Namer, Para, Tone},
        shared_operation::SharedOperation,
        titles::Titles,
    },
    wording,
};

/// The question names this many members of each kind.
const NAMED: usize = 200;

/// A member, with the operation as the collection announced it for that very member.
#[derive(Clone)]
pub struct Target {
    pub id: Arc<str>,
    pub listing: Page,
    pub operation: Operation,
    /// Its position among the plan's rows.
    pub row: usize,
}

#[derive(Clone)]
pub struct Plan {
    pub client: Client,
    pub operation: SharedOperation,
    /// One for each marked member.
    pub rows: Vec<MemberRow>,
    pub targets: Vec<Target>,
    /// How many of the marked members the table does not show.
    pub unseen: usize,
    /// The members that turned out to be gone while the form was opened.
    pub gone: Vec<Arc<str>>,
    /// The form, once the user has filled it.
    pub filled: Option<Form>,
    /// What the user has been warned of. A member with another warning is held back.
    pub cautions: Vec<String>,
}

pub fn is_foreign(client: &Client, href: &str) -> bool {
    !Visit::link(href).is_ok_and(|visit| client.is_trusted(visit.url()))
}

pub const FOREIGN: &str = "It is on another origin. Run the operation on it alone.";

/// A fragment is never sent, so it tells no member's request from another's.
fn request_url(operation: &Operation) -> &str {
    let target = operation.target();
    target.split_once('#').map_or(target, |(url, _)| url)
}

/// The member's own version of the operation, or why it is skipped.
fn own_operation(
    marked: &Marked,
    shared: &SharedOperation,
    client: &Client,
) -> Result<Operation, String> {
    let mut alike = marked.operations();
    alike.retain(|operation| shared.is_like(operation, &marked.id));
    let Some(operation) = alike.pop() else {
        return Err("It does not offer this operation.".to_owned());
    };
    if !alike.is_empty() {
        Err("It has several operations like this one.".to_owned())
    } else if let Some(retraction) = operation.retraction() {
        Err(retraction.summary())
    } else if is_foreign(client, &marked.id) || is_foreign(client, operation.target()) {
        Err(FOREIGN.to_owned())
    } else {
        Ok(operation)
    }
}

impl Plan {
    /// It reads every marked member, so it blocks.
    pub fn new(
        client: Client,
        operation: SharedOperation,
        (marked, unseen): (Vec<Marked>, usize),
        titles: &Titles,
    ) -> Plan {
        let own = |marked| own_operation(marked, &operation, &client);
        let operations: Vec<Result<Operation, String>> = marked.iter().map(own).collect();
        let mut uses: HashMap<String, usize> = HashMap::new();
        for operation in operations.iter().flatten() {
            *uses.entry(request_url(operation).to_owned()).or_default() += 1;
        }
        let (mut rows, mut targets) = (Vec::new(), Vec::new());
        for (marked, own) in marked.into_iter().zip(operations) {
            let page = &marked.page;
            let (verdict, remark) = match own {
                Err(reason) => (Verdict::Skipped, reason),
                // Nothing in the request would say which of them it is for.
                Ok(own) if uses.get(request_url(&own)) > Some(&1) => {
                    let url = wording::short(page, request_url(&own));
                    let reason = format!("It goes to {url}, as another member's does.");
                    (Verdict::Skipped, reason)
                }
                Ok(own) => {
                    let mut remark = String::new();
                    if request_url(&own) != &*marked.id {
                        remark = format!("→ {}", wording::short(page, request_url(&own)));
                    }
                    targets.push(Target {
                        id: marked.id.clone(),
                        listing: page.clone(),
                        operation: own,
                        row: rows.len(),
                    });
                    (Verdict::NotReached, remark)
                }
            };
            let namer = Namer { page, titles };
            rows.push(MemberRow {
                title: marked.member().and_then(|member| namer.title(&member)),
                place: wording::short(page, &marked.id),
                verdict,
                remark,
            });
        }
        Plan {
            client,
            operation,
            rows,
            targets,
            unseen,
            gone: Vec::new(),
            filled: None,
            cautions: Vec::new(),
        }
    }

    pub fn heading(&self) -> String {
        let heading = wording::operation_heading(&self.operation.example);
        heading.trim_end_matches('.').to_owned()
    }

    /// A draft of the form is for this operation on any members of the API.
    pub fn draft_key(&self) -> String {
        let expects = self.operation.example.expects().join(" ");
        let origin = self.client.home().origin().ascii_serialization();
        format!("marked {origin} {} {expects}", self.heading())
    }

    fn named(&self, verdict: Verdict) -> Vec<Para> {
        let rows = self.rows.iter().filter(|row| row.verdict == verdict);
        let mut paras: Vec<Para> = rows.clone().take(NAMED).map(MemberRow::para).collect();
        let more = rows.count().saturating_sub(NAMED);
        if more > 0 {
            paras.push(Para::new(Tone::Muted, format!("and {more} more")));
        }
        paras
    }

    /// What matters most comes first, since the list may be longer than the screen.
    pub fn question(self) -> Dialog<BatchMessage> {
        let (count, skipped) = (self.targets.len(), self.rows.len() - self.targets.len());
        if count == 0 {
            let title = format!("⊘ {}: no marked member can", self.heading());
            return Dialog {
                is_wide: true,
                ..Dialog::new(title, Tone::Warning, self.named(Verdict::Skipped))
            };
        }
        let members = text::count(count, "member");
        let mut summary = format!("It is sent to {members}, one at a time.");
        if skipped > 0 {
            summary += &format!(
                " {skipped} of the {} marked will be skipped.",
                self.rows.len()
            );
        }
        let mut body = vec![Para::text(summary)];
        if self.unseen > 0 {
            let unseen = text::count(self.unseen, "marked member");
            let warning = format!("This includes {unseen} that the table does not show now.");
            body.push(Para::new(Tone::Warning, warning));
        }
        body.extend(
            self.cautions
                .iter()
                .map(|each| Para::new(Tone::Warning, each)),
        );
        let changes = self
            .filled
            .as_ref()
            .map(explain::filled)
            .unwrap_or_default();
        // The shorter list comes first, so that both begin on screen.
        let mut lists = [Verdict::NotReached, Verdict::Skipped].map(|each| self.named(each));
        lists.sort_by_key(Vec::len);
        for section in [changes].into_iter().chain(lists) {
            if !section.is_empty() {
                body.push(Para::gap());
                body.extend(section);
            }
        }
        let is_delete = self.operation.example.method() == "DELETE";
        let tone = if is_delete {
            Tone::Error
        } else {
            Tone::Warning
        };
        let dialog = Dialog {
            is_wide: true,
            ..Dialog::new(format!("{}: {members}?", self.heading()), tone, body)
        };
        dialog.confirming(BatchMessage::Confirmed(Box::new(self)))
    }
}
