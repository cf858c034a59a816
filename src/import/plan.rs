//! Decides what each row of a file will do, and finds every mistake, before anything is written.

use std::collections::{HashMap, HashSet};

use futures_util::{StreamExt, stream};
use hydra_ld_client::{Error, Url};
use serde_json::Value as Json;

use super::columns::plain;
use super::compare::is_same;
use super::edit::is_as_listed;
use super::file::{Given, Row};
use super::journal::{Entry, Journal, State, digest};
use super::listing::{Listing, id_of, key_of};
use super::target::{Checked, Refusal, Target, stored_resource};
use super::{Mistake, Source};
use crate::export::cells::{is_anonymous, lookup};

/// How many resources are read at once for comparing.
const AT_ONCE: usize = 4;

/// What the user has said about rows that were sent before.
#[derive(Clone, Copy, Default)]
pub struct Repeats {
    /// Send those whose outcome is unknown.
    pub unknown: bool,
    /// Take no notice of earlier imports.
    pub all: bool,
}

pub struct Step {
    pub row: Row,
    pub digest: String,
    /// The resource that the row names, or that an earlier import made of it.
    pub id: Option<String>,
    pub action: Action,
}

pub enum Action {
    Create,
    /// With the columns that differ, and what the server had in them.
    Update(Vec<(String, Json)>),
    Unchanged,
    DoneEarlier,
    /// An earlier import sent it and did not learn the outcome.
    Unknown,
}

#[derive(Default)]
pub struct Plan {
    pub steps: Vec<Step>,
    pub mistakes: Vec<Mistake>,
    /// Each once, since most are about a column and not a row.
    pub warnings: Vec<String>,
    pub listing: Listing,
}

pub struct Planner<'a> {
    pub target: &'a mut Target,
    pub journal: &'a Journal,
    pub source: &'a Source,
    pub repeats: Repeats,
}

impl Planner<'_> {
    /// `on_progress` is told how many rows have been checked.
    pub async fn plan(
        self,
        rows: &[Row],
        on_progress: &mut dyn FnMut(usize),
    ) -> Result<Plan, Error> {
        let mut plan = Plan::default();
        let mut steps = self.identify(rows, &mut plan.mistakes);
        let ids = steps.iter().filter_map(|step| step.id.clone()).collect();
        let has_nameless_members = self
            .target
            .samples
            .iter()
            .any(|member| id_of(member).is_none());
        let wants_nameless =
            has_nameless_members && !self.repeats.all && steps.iter().any(|step| step.id.is_none());
        let (client, page) = (&self.target.client, &self.target.page);
        let listing = Listing::read(client, page, ids, wants_nameless).await;
        plan.listing = listing.map_err(|cause| Error::Unreadable {
            url: page.url().to_string(),
            cause,
        })?;

        for step in &mut steps {
            self.recall(step).await?;
            if matches!(
                step.action,
                Action::Create | Action::DoneEarlier | Action::Unknown
            ) && step
                .row
                .get("@id")
                .is_none_or(|id| id.is_nothing() || is_anonymous(&id.text()))
                && plan.listing.take_nameless(&step.row)
                && matches!(step.action, Action::Create)
            {
                step.action = Action::Unchanged;
            }
        }
        plan.mistakes.extend(self.edited_after_sending(&steps));
        let creation = steps
            .iter()
            .find(|step| matches!(step.action, Action::Create));
        if let Some(step) = creation {
            match self.target.open_creation(&step.row).await {
                Ok(()) => {}
                Err(Refusal::Failure(error)) => return Err(error),
                Err(Refusal::Mistakes(mistakes)) => {
                    plan.mistakes.extend(mistakes);
                    steps.retain(|step| !matches!(step.action, Action::Create));
                }
            }
        }

        let (target, listing) = (&*self.target, &plan.listing);
        let mut checks = stream::iter(steps)
            .map(|step| async move { (check(target, listing, &step).await, step) })
            .buffered(AT_ONCE);
        while let Some((checked, mut step)) = checks.next().await {
            match checked {
                Ok(Checked { write, warnings }) => {
                    step.action = match (step.action, write) {
                        (Action::Update(_), Some(write)) => Action::Update(write.changes),
                        (Action::Update(_), None) => Action::Unchanged,
                        (Action::Unknown, None) if step.id.is_some() => Action::Unchanged,
                        (action, _) => action,
                    };
                    let is_new = |warning: &String| !plan.warnings.contains(warning);
                    let new: Vec<String> = warnings.into_iter().filter(is_new).collect();
                    plan.warnings.extend(new);
                }
                Err(Refusal::Mistakes(mistakes)) => plan.mistakes.extend(mistakes),
                Err(Refusal::Failure(error)) => return Err(error),
            }
            plan.steps.push(step);
            on_progress(plan.steps.len());
        }
        drop(checks);
        Ok(plan)
    }

    /// Gives each row its resource and its digest.
    fn identify(&self, rows: &[Row], mistakes: &mut Vec<Mistake>) -> Vec<Step> {
        let (mut lines_by_id, mut occurrences) = (HashMap::new(), HashMap::new());
        let mut steps = Vec::new();
        for row in rows {
            let spelled = self.target.columns.spell(row);
            let identified =
                spelled.and_then(|row| Ok((resource_of(&row, self.target.page.url())?, row)));
            let (id, row) = match identified {
                Ok(identified) => identified,
                Err(mistake) => {
                    mistakes.push(mistake);
                    continue;
                }
            };
            if let Some(id) = &id
                && let Some(line) = lines_by_id.insert(id.clone(), row.line)
            {
                mistakes.push(Mistake::in_cell(
                    row.line,
                    "@id",
                    format!("{id} is on line {line} too"),
                ));
                continue;
            }
            // Two rows with the same values are two members.
            let values = digest(values_of(&row, id.is_some()));
            let occurrence: &mut usize = occurrences.entry(values.clone()).or_default();
            *occurrence += 1;
            steps.push(Step {
                digest: format!("{values}-{occurrence}"),
                action: if id.is_some() {
                    Action::Update(Vec::new())
                } else {
                    Action::Create
                },
                id,
                row,
            });
        }
        steps
    }

    /// Takes into account what an earlier import did with this row.
    async fn recall(&self, step: &mut Step) -> Result<(), Error> {
        let Some(entry) = self.journal.get(&step.digest).filter(|_| !self.repeats.all) else {
            return Ok(());
        };
        match entry.state {
            State::Sent if !self.repeats.unknown => step.action = Action::Unknown,
            State::Done if !entry.is_finished || self.is_still_there(entry, &step.row).await? => {
                step.action = Action::DoneEarlier;
                step.id = step.id.take().or_else(|| entry.id.clone());
            }
            _ => {}
        }
        Ok(())
    }

    /// Whether what a finished import created still stands for this row. For the very same file it does
    /// until it is deleted. In another file, the row may be meant for a second member, unless the first has its values.
    async fn is_still_there(&self, entry: &Entry, row: &Row) -> Result<bool, Error> {
        let is_same_file = entry.content == self.source.content;
        let is_own = |id: &&str| Url::parse(id).is_ok_and(|url| self.target.is_own(&url));
        let Some(id) = entry.id.as_deref().filter(is_own) else {
            return Ok(is_same_file);
        };
        let page = self.target.open(id).await?;
        if matches!(page.response().status(), 404 | 410) {
            return Ok(false);
        }
        let (Ok(stored), false) = (stored_resource(&page, &key_of(id), row.line), is_same_file)
        else {
            return Ok(is_same_file);
        };
        let fields = page
            .operations()
            .iter()
            .flat_map(|operation| page.fields(operation))
            .collect::<Vec<_>>();
        let comparable = row
            .cells
            .iter()
            .filter(|(column, given)| !given.is_nothing() && !column.starts_with('@'));
        let agreements: Vec<bool> = comparable
            .filter_map(|(column, given)| {
                let field = super::columns::field_of(&fields, column)?;
                let held = lookup(&stored, column)?;
                Some(is_same(
                    column,
                    given,
                    Some(&held),
                    Some(&field),
                    page.url(),
                ))
            })
            .collect();
        Ok(!agreements.is_empty() && !agreements.contains(&false))
    }

    /// A row that was edited after an unfinished import sent it looks like a new one. That shows as a sent
    /// row that is gone from the file, while more rows are to be created than were left over.
    fn edited_after_sending(&self, steps: &[Step]) -> Vec<Mistake> {
        let earlier = self.journal.unfinished(&self.source.path);
        let to_create = steps
            .iter()
            .filter(|step| matches!(step.action, Action::Create));
        let new = to_create.filter(|step| {
            self.journal
                .get(&step.digest)
                .is_none_or(|entry| entry.state != State::Sent)
        });
        let left_over = earlier.last().map_or(usize::MAX, |entry| entry.left);
        if self.repeats.all || new.count() <= left_over {
            return Vec::new();
        }
        let present: HashSet<&str> = steps
            .iter()
            .flat_map(|step| [Some(step.digest.as_str()), step.id.as_deref()])
            .flatten()
            .collect();
        let is_gone = |entry: &&Entry| {
            !present.contains(entry.row.as_str())
                && entry
                    .id
                    .as_deref()
                    .is_none_or(|id| !present.contains(key_of(id).as_str()))
        };
        let mistake = |entry: &Entry| {
            let fate = match &entry.id {
                Some(id) => format!("created {id}. Put that in its @id column"),
                None => "sent it. Undo the change".to_owned(),
            };
            let message = format!(
                "has been changed or moved since an unfinished import {fate}, so that it is not created twice. \
                 If this is another file altogether, give --again"
            );
            Mistake::on_line(entry.line, message)
        };
        earlier.into_iter().filter(is_gone).map(mistake).collect()
    }
}

/// What `step` would send now.
pub async fn check(target: &Target, listing: &Listing, step: &Step) -> Result<Checked, Refusal> {
    match (&step.action, &step.id) {
        (Action::Create, _) => target.check_creation(&step.row).await,
        (Action::Update(_) | Action::Unknown, Some(id)) => {
            let listed = listing.get(id);
            let is_listed_so = |listed| {
                let is_same = |(column, given): &(String, Given)| {
                    column == "@id" || is_as_listed(column, given, listed, None, target.page.url())
                };
                step.row.cells.iter().all(is_same)
            };
            if listed.is_some_and(is_listed_so) {
                return Ok(Checked::default());
            }
            target.check_update(&step.row, id, listed).await
        }
        _ => Ok(Checked::default()),
    }
}

/// The absolute IRI that a row has in `@id`.
fn resource_of(row: &Row, base: &Url) -> Result<Option<String>, Mistake> {
    let Some(given) = row.get("@id").filter(|given| !given.is_nothing()) else {
        return Ok(None);
    };
    let text = given.text();
    let text = text.trim();
    if text.is_empty() || is_anonymous(text) {
        return Ok(None);
    }
    // A bare `7` could be resolved too, but hardly to the resource that was meant.
    let absolute = match Url::parse(text) {
        Ok(_) => Some(text.to_owned()),
        Err(_) if text.starts_with('/') => base.join(text).ok().map(String::from),
        Err(_) => None,
    };
    let message = format!("\"{text}\" is not a link: write its URL, or its path from /");
    let absolute = absolute.ok_or_else(|| Mistake::in_cell(row.line, "@id", message))?;
    Ok(Some(key_of(&absolute)))
}

/// A row's values, whatever the order and the spelling of its columns. Only in an update does an empty cell say anything.
fn values_of(row: &Row, is_update: bool) -> String {
    let telling = row
        .cells
        .iter()
        .filter(|(_, given)| is_update || !given.is_nothing());
    let text = |given: &Given| match given {
        Given::Json(json @ Json::Object(_)) => json.to_string(),
        other => other.text().into_owned(),
    };
    let mut values: Vec<(String, String)> = telling
        .map(|(column, given)| (plain(column), text(given)))
        .collect();
    values.sort();
    serde_json::json!(values).to_string()
}
