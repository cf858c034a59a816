//! When the resource of an open form changes on the server.
//!
//! The form's values are left alone. On a live page it warns at once. On any page an update first
//! reads the resource again and asks, since many servers have no ETag or do not check `If-Match`.

use hydra_ld_client::{
    Client, Difference, Error, Form, Node, Operation, Page, Request, ResourceChange,
    ResourceChangeKind, ValueChange,
};

use super::{
    FormMessage, FormPane,
    refusal::{Conflict, ask_about_deleted},
    submit::Sending,
};
use crate::{
    message::Outbox,
    task::{Slot, compute},
    ui::prose::{Para, Tone},
};

const MAX_NAMES: usize = 8;

/// What has happened to the form's target since the form was made.
#[derive(Default)]
pub struct ServerChanges {
    names: Vec<String>,
    is_deleted: bool,
    /// Why the operation has been retracted meanwhile.
    retraction: Option<String>,
}

impl ServerChanges {
    fn is_known_to_differ(&self) -> bool {
        self.is_deleted || !self.names.is_empty()
    }

    pub fn warnings(&self) -> Vec<Para> {
        let mut warnings = Vec::new();
        if self.is_deleted {
            warnings.push("It has been deleted on the server. Your edits are kept.".to_owned());
        } else if !self.names.is_empty() {
            let names = self.names.join(", ");
            warnings.push(format!(
                "Changed on the server: {names}. Your edits are kept."
            ));
        }
        if let Some(reason) = &self.retraction {
            warnings.push(format!("⊘ Now retracted: {reason}"));
        }
        let warn = |text| Para::new(Tone::Warning, text);
        warnings.into_iter().map(warn).collect()
    }

    fn add(&mut self, change: &ResourceChange) {
        self.is_deleted = change.kind() == ResourceChangeKind::Deleted;
        for value in change.values() {
            let name = value.keys().join(".");
            if name != ValueChange::RETRACTED
                && self.names.len() < MAX_NAMES
                && !self.names.contains(&name)
            {
                self.names.push(name);
            }
        }
    }
}

/// A request that waits while its resource is read again.
pub struct Recheck {
    request: Request,
    side_effects: Vec<Difference>,
    finding: Result<Finding, Error>,
}

struct Finding {
    conflict: Box<Conflict>,
    /// The edits can go onto the newer state without a question.
    is_harmless: bool,
}

/// Reads the resource of `older` again, and once more if it differs, to see what differs every time.
async fn look_again(client: Client, page: Page, older: Form) -> Result<Finding, Error> {
    let newer = client.fresh_form(&page, older.operation()).await?;
    let (conflict, older) = compute(move |_| (Conflict::between(&older, newer), older)).await;
    if conflict.is_overwritten
        && let Ok(newest) = client.fresh_form(&page, older.operation()).await
    {
        let compare = compute(move |_| Finding {
            is_harmless: older.can_reapply_unasked(&conflict.newer, &newest),
            conflict: Conflict::between(&older, newest),
        });
        return Ok(compare.await);
    }
    Ok(Finding {
        conflict,
        is_harmless: false,
    })
}

/// The same operation as `page` now has it, on its resource or on a member that has changed.
fn present_state(operation: &Operation, page: &Page) -> Option<Operation> {
    /// A member further down a long page is not worth a pause in typing.
    const SEARCHED: usize = 500;

    let is_same = |other: &Operation| {
        (other.method(), other.target(), other.id(), other.title())
            == (
                operation.method(),
                operation.target(),
                operation.id(),
                operation.title(),
            )
    };
    if let Some(own) = page.operations().iter().find(|other| is_same(other)) {
        return Some(own.clone());
    }
    let mut members = page.collection()?.members().iter().take(SEARCHED);
    let member = members.find(|member| member.href() == Some(operation.target()))?;
    page.member_operations(&member).into_iter().find(is_same)
}

impl FormPane {
    /// `page` is the live page, with `changes` in it.
    pub fn note_server_changes(&mut self, changes: &[ResourceChange], page: &Page) {
        let operation = self.form.operation();
        // Each marked member is read again just before its own write.
        if operation.is_safe() || self.marked.is_some() {
            return;
        }
        let own_page = page.root().and_then(Node::href);
        let is_target = |id: &str| {
            id == operation.target()
                || (Some(id) == own_page && page.url().as_str() == operation.target())
        };
        // What is added to a collection does not depend on what else is in it.
        let is_collection = |id: &str| page.collection().is_some() && Some(id) == own_page;
        for change in changes {
            if is_target(change.id()) && !is_collection(change.id()) {
                self.server_changes.add(change);
            }
        }
        if operation.retraction().is_none()
            && let Some(present) = present_state(operation, page)
        {
            self.server_changes.retraction = present.retraction().map(|why| why.summary());
        }
    }

    /// Asks what is to be asked and sends. An update first looks whether its resource has changed.
    pub(super) fn recheck_and_confirm(
        &mut self,
        request: Request,
        side_effects: Vec<Difference>,
        out: &mut Outbox<FormMessage>,
    ) {
        let can_compare = self.form.has_read_its_resource()
            || self.form.is_for_absent_resource()
            || (self.form.is_update() && self.server_changes.is_known_to_differ());
        if !can_compare {
            return self.confirm(request, &side_effects, out);
        }
        let (client, page, older) = (self.client.clone(), self.page.clone(), self.form.clone());
        out.spawn(Slot::Form, async move {
            let finding = look_again(client, page, older).await;
            FormMessage::Rechecked(Box::new(Recheck {
                request,
                side_effects,
                finding,
            }))
        });
    }

    pub(super) fn finish_recheck(&mut self, recheck: Recheck, out: &mut Outbox<FormMessage>) {
        match recheck.finding {
            // No field differs from a resource that is gone, but a PUT would bring it back.
            Ok(found) if found.conflict.is_gone || self.server_changes.is_deleted => {
                ask_about_deleted(out)
            }
            // The newer values go back, so nothing is undone even if they were someone's doing.
            Ok(found) if found.is_harmless && found.conflict.is_overwritten => {
                self.move_onto_newer(*found.conflict);
                self.prepare(Sending::Reapplied, out);
            }
            Ok(found) if found.conflict.is_overwritten => {
                self.show_conflict(Ok(found.conflict), 412, out)
            }
            Err(error) if self.server_changes.is_known_to_differ() => {
                out.tell(Tone::Error, format!("Not sent: {error}"))
            }
            // If it cannot be read, the answer to the write says why, and a 401 leads to signing in.
            Ok(_) | Err(_) => self.confirm(recheck.request, &recheck.side_effects, out),
        }
    }

    /// The user has seen the changes, and has chosen what to do about them.
    pub(super) fn accept_server_changes(&mut self) {
        self.server_changes.names.clear();
        self.server_changes.is_deleted = false;
    }
}
