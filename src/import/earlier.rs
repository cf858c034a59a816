//! What earlier imports mean for the rows of this one, so that none is created twice.

use std::collections::HashSet;

use hydra_ld_client::{Error, Url};

use super::columns::field_of;
use super::compare::is_same;
use super::file::Row;
use super::journal::{Entry, Journal, State};
use super::listing::key_of;
use super::plan::{Action, Repeats, Step};
use super::target::{Target, stored_resource};
use super::{Mistake, Source};
use crate::export::cells::lookup;

pub struct EarlierImports<'a> {
    pub target: &'a Target,
    pub journal: &'a Journal,
    pub source: &'a Source,
    pub repeats: Repeats,
}

impl EarlierImports<'_> {
    /// Marks the steps whose rows were sent before.
    pub async fn recall(&self, steps: &mut [Step]) -> Result<(), Error> {
        if self.repeats.all {
            return Ok(());
        }
        // People keep a list, add to it, and import it again.
        let mut versions = self.journal.outgrown(&self.source.path, &creations(steps));
        versions.insert(&self.source.content);
        for step in steps {
            let Some(entry) = self.journal.get(&step.digest) else {
                continue;
            };
            let is_same_file = versions.contains(entry.content.as_str());
            match entry.state {
                State::Sent if !self.repeats.unknown => step.action = Action::Unknown,
                State::Done
                    if !entry.is_finished
                        || self.is_still_there(entry, &step.row, is_same_file).await? =>
                {
                    step.action = Action::DoneEarlier;
                    step.id = step.id.take().or_else(|| entry.id.clone());
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Whether what a finished import created still stands for this row. For the same file it does until it is
    /// deleted. In another file, the row may be meant for a second member, unless the first has its values.
    /// Most of them will do, since a server tidies some.
    async fn is_still_there(
        &self,
        entry: &Entry,
        row: &Row,
        is_same_file: bool,
    ) -> Result<bool, Error> {
        let is_own = |id: &&str| Url::parse(id).is_ok_and(|url| self.target.is_own(&url));
        let Some(id) = entry.id.as_deref().filter(is_own) else {
            return Ok(is_same_file);
        };
        let page = self.target.open(id).await?;
        let status = page.response().status();
        if matches!(status, 404 | 410) {
            return Ok(false);
        } else if is_same_file || status >= 300 {
            // What cannot be read is not known to be gone.
            return Ok(true);
        }
        let Ok(stored) = stored_resource(&page, &key_of(id), row.line) else {
            return Ok(false);
        };
        let fields = page
            .operations()
            .iter()
            .flat_map(|operation| page.fields(operation))
            .chain(self.target.creation_fields())
            .collect::<Vec<_>>();
        let comparable = row
            .cells
            .iter()
            .filter(|(column, given)| !given.is_nothing() && !column.starts_with('@'));
        let agreements: Vec<bool> = comparable
            .filter_map(|(column, given)| {
                let (field, held) = (
                    field_of(&fields, column, &self.target.prefixes),
                    lookup(&stored, column)?,
                );
                Some(is_same(
                    column,
                    given,
                    Some(&held),
                    field.as_ref(),
                    page.url(),
                ))
            })
            .collect();
        Ok(2 * agreements.iter().filter(|agrees| **agrees).count() > agreements.len())
    }

    /// A row that was edited after an unfinished import sent it looks like a new one. That shows as a sent
    /// row that is gone from the file, while more rows are to be created than were left over.
    pub fn edited_after_sending(&self, steps: &[Step]) -> Vec<Mistake> {
        let earlier = self
            .journal
            .unfinished(&self.source.path, &creations(steps));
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

/// The digests of the rows that name no resource.
fn creations(steps: &[Step]) -> HashSet<&str> {
    let creations = steps
        .iter()
        .filter(|step| !matches!(step.action, Action::Update(_)));
    creations.map(|step| step.digest.as_str()).collect()
}
