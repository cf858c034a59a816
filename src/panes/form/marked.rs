//! The form that is filled once for all the marked members. It starts empty and makes no request.

use hydra_ld_client::{FieldPath, Row};

use super::{FormAction, FormMessage, FormPane};
use crate::{
    message::{ForMarked, Intent, Outbox},
    text,
    ui::{
        Context,
        prose::{Para, Tone},
    },
};

fn is_blank(row: &Row<'_>) -> bool {
    row.text().unwrap_or_default().is_empty()
}

impl FormPane {
    pub fn fill_for(&mut self, marked: ForMarked) {
        self.marked = Some(marked);
    }

    /// What an action can do here, where that differs from the form of one resource.
    pub(super) fn can_for_marked(&self, action: FormAction) -> Option<bool> {
        self.marked.as_ref()?;
        match action {
            FormAction::SendAnyway
            | FormAction::NextClass
            | FormAction::Preview
            | FormAction::EditJson
            | FormAction::ExternalEditor
            | FormAction::CopyCurl
            | FormAction::CopyCurlSigned => Some(false),
            FormAction::RemoveValue if self.can_clear() => Some(true),
            FormAction::Revert if self.is_cleared() => Some(true),
            _ => None,
        }
    }

    /// An empty field is left alone, so emptying it on every member takes a key.
    pub(super) fn can_clear(&self) -> bool {
        let is_alone = |row: Row<'_>| is_blank(&row) && !row.is_open() && row.siblings() == 1;
        self.marked.as_ref().is_some_and(|marked| marked.is_update)
            && self.row().is_some_and(is_alone)
    }

    fn cleared(&self) -> impl Iterator<Item = String> {
        let filled = self.form.filled().into_iter();
        filled.filter_map(|(path, value)| value.is_empty().then_some(path))
    }

    fn is_cleared(&self) -> bool {
        let focus = self.focus.as_ref().map(FieldPath::to_string);
        self.cleared().any(|path| Some(path) == focus)
    }

    /// Whether the row is empty because each member keeps its own value there.
    pub(super) fn is_left_to_members(&self, path: &FieldPath) -> bool {
        let (Some(marked), Some(row)) = (&self.marked, self.form.row(path)) else {
            return false;
        };
        is_blank(&row) && (marked.is_update || !row.field().is_required())
    }

    pub(super) fn notes_for_marked(&self, marked: &ForMarked) -> Vec<Para> {
        let rest = if marked.is_update {
            "An empty field stays as each has it."
        } else {
            "An empty field takes its default."
        };
        let members = text::count(marked.count, "marked member");
        let mut notes = vec![Para::new(Tone::Warning, format!("For {members}. {rest}"))];
        for path in self.cleared() {
            notes.push(Para::new(Tone::Error, format!("{path} will be emptied.")));
        }
        notes
    }

    /// What stands in the place of the request.
    pub(super) fn changes_for_marked(&self) -> Vec<Para> {
        let changes = crate::ui::explain::filled(&self.form);
        if changes.is_empty() {
            return vec![Para::new(Tone::Muted, "Nothing is filled in yet.")];
        }
        changes
    }

    pub(super) fn submit_for_marked(&mut self, cx: &Context, out: &mut Outbox<FormMessage>) {
        self.suggestions = None;
        self.faults.clear();
        for (path, violation) in self.form.violations() {
            if !self.is_left_to_members(&path) {
                self.faults.push((path, violation.message().to_owned()));
            }
        }
        self.go_to_first_fault();
        let is_update = self.marked.as_ref().is_some_and(|marked| marked.is_update);
        if !self.faults.is_empty() {
            let fields = text::count(self.faults.len(), "field");
            out.tell(Tone::Error, format!("Not sent: {fields} to mend."));
        } else if is_update && self.form.filled().is_empty() {
            let clear = cx.key(FormAction::RemoveValue);
            out.tell(
                Tone::Warning,
                format!("Fill in a field, or empty one with {clear}."),
            );
        } else {
            self.save_draft(out);
            out.ask(Intent::MarkedFormFilled(Box::new(self.form.clone())));
        }
    }
}
