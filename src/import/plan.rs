//! Decides what each row of a file will do, and finds every mistake, before anything is written.

use std::collections::HashMap;

use futures_util::{StreamExt, stream};
use hydra_ld_client::{Error, Url};
use serde_json::Value as Json;

use super::columns::plain;
use super::compare::is_gap;
use super::earlier::EarlierImports;
use super::edit::is_as_listed;
use super::file::{Given, Row};
use super::journal::{Journal, digest};
use super::listing::{Listing, id_of, key_of};
use super::target::{Checked, Refusal, Target};
use super::{Mistake, Source};
use crate::export::cells::is_anonymous;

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
        mut self,
        rows: &[Row],
        on_progress: &mut dyn FnMut(usize),
    ) -> Result<Plan, Error> {
        let mut plan = Plan::default();
        match self.read_listing(rows).await {
            Ok(listing) => plan.listing = listing,
            Err(mistake) => {
                plan.mistakes.push(mistake);
                return Ok(plan);
            }
        }
        let mut steps = self.identify(rows, &mut plan.mistakes);
        let earlier = EarlierImports {
            target: self.target,
            journal: self.journal,
            source: self.source,
            repeats: self.repeats,
        };
        earlier.recall(&mut steps).await?;
        for step in &mut steps {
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
        plan.mistakes.extend(earlier.edited_after_sending(&steps));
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

    /// The members that the rows may be exports of. A row that names none in a usable way is refused later.
    async fn read_listing(&mut self, rows: &[Row]) -> Result<Listing, Mistake> {
        let target = &mut *self.target;
        let resource =
            |row: &Row| resource_of(&target.columns.spell(row).ok()?, target.page.url()).ok();
        let ids: Vec<Option<String>> = rows.iter().filter_map(resource).collect();
        let has_nameless_members = target.samples.iter().any(|member| id_of(member).is_none());
        let wants_nameless = has_nameless_members && !self.repeats.all && ids.contains(&None);
        let wanted = ids.into_iter().flatten().collect();
        let (client, page, columns) = (&target.client, &target.page, &mut target.columns);
        Listing::read(client, page, wanted, wants_nameless, columns).await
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
}

/// What `step` would send now.
pub async fn check(target: &Target, listing: &Listing, step: &Step) -> Result<Checked, Refusal> {
    match (&step.action, &step.id) {
        (Action::Create, _) => target.check_creation(&step.row).await,
        (Action::Update(_) | Action::Unknown, Some(id)) => {
            let listed = listing.get(id);
            let is_listed_so = |listed| {
                let is_same = |(column, given): &(String, Given)| {
                    column == "@id"
                        || is_as_listed(column, given, listed, None, target.page.url())
                        || is_gap(&step.row, column, given, listed)
                };
                step.row.cells.iter().all(is_same)
            };
            if listed
                .map(|listed| &listed.member)
                .is_some_and(is_listed_so)
            {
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
