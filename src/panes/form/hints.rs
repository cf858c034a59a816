//! The keys worth showing in a form, the most useful first.

use hydra_ld_client::{Kind, Row};

use super::{FormAction, FormPane};
use crate::ui::{Context, actions::GlobalAction, hint::Hint, keymap::KeyMode};

/// From this many rows, going to a field by name beats Tab.
const MANY_ROWS: usize = 13;

impl FormPane {
    pub fn hints(&self, cx: &Context) -> Vec<Hint> {
        let send = cx.hint(FormAction::Send);
        let cancel = |what| cx.hint_in(KeyMode::Form, GlobalAction::Cancel, what);
        let hints = if self.json.is_some() {
            vec![
                send,
                cx.hint_as(FormAction::EditJson, "fields"),
                self.hint(FormAction::ExternalEditor, cx),
                cancel("leave"),
            ]
        } else if self.suggestions.is_some() {
            vec![
                Hint::new("↑↓", "choose"),
                Hint::new("Enter", "take"),
                cancel("close"),
                send,
            ]
        } else {
            self.field_hints(cancel("leave"), cx)
        };
        hints.into_iter().flatten().collect()
    }

    fn hint(&self, action: FormAction, cx: &Context) -> Option<Hint> {
        if self.can(action) {
            cx.hint(action)
        } else {
            None
        }
    }

    fn field_hints(&self, leave: Option<Hint>, cx: &Context) -> Vec<Option<Hint>> {
        let hint_if = |is_useful: bool, action| {
            if is_useful {
                self.hint(action, cx)
            } else {
                None
            }
        };
        let row = self.row();
        let has_siblings = row.as_ref().is_some_and(|row| row.siblings() > 1);
        let is_on_object = !has_siblings && row.as_ref().is_some_and(Row::is_open);
        let is_list = has_siblings || self.field().is_some_and(|field| field.is_multiple());
        let send = if self.form.operation().is_safe() && row.is_some() {
            Hint::new("Enter", "search")
        } else {
            cx.hint(FormAction::Send)
        };
        vec![
            send,
            self.hint(FormAction::NextField, cx),
            row.and_then(|row| self.control_hint(&row, cx)),
            self.hint(FormAction::OpenEmbedded, cx),
            hint_if(is_list, FormAction::AddValue),
            hint_if(has_siblings, FormAction::RemoveValue),
            hint_if(self.form.is_open() || is_on_object, FormAction::AddField),
            self.can_clear()
                .then(|| cx.hint_as(FormAction::RemoveValue, "empty it"))
                .flatten(),
            leave,
            hint_if(self.outline.paths.len() >= MANY_ROWS, FormAction::GoToField),
            self.hint(FormAction::EditJson, cx),
            hint_if(has_siblings, FormAction::MoveDown),
            self.hint(FormAction::CopyCurl, cx),
        ]
    }

    /// The key that is particular to this kind of row.
    fn control_hint(&self, row: &Row<'_>, cx: &Context) -> Option<Hint> {
        let (field, is_search) = (row.field(), self.form.operation().is_safe());
        match field.kind() {
            Kind::Boolean => Hint::new("Space", "change"),
            Kind::Choice => Hint::new("←→", "change"),
            _ if field.picker().is_some() && !is_search => Hint::new("Enter", "list"),
            _ if field.is_language_tagged() => self.hint(FormAction::Language, cx),
            _ if row.is_open() => self.hint(FormAction::RemoveValue, cx),
            _ => None,
        }
    }
}
