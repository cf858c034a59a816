//! The actions of a form.

use hydra_ld_client::{FieldPath, Form};

use super::FormState;
use crate::app::{
    App,
    action::Action,
    effect::Slot,
    overlay::{Dialog, Pick, Picker, Prompt},
    prose::{Para, Tone},
};

impl FormState {
    /// Makes a change that moves rows, after which the old faults would point at the wrong ones.
    fn restructure(&mut self, change: impl FnOnce(&mut Form, &FieldPath) -> Option<FieldPath>) {
        let Some(from) = self.focus.clone() else {
            return;
        };
        self.undo = None;
        let Some(to) = change(&mut self.form, &from) else {
            return;
        };
        let field = from.to_string();
        let field = field
            .rsplit_once('[')
            .filter(|_| field.ends_with(']'))
            .map_or(field.as_str(), |(name, _)| name);
        self.faults.retain(|(at, _)| {
            !at.to_string()
                .strip_prefix(field)
                .is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
        });
        self.enter(Some(to));
    }

    pub(super) fn add_value(&mut self) {
        self.restructure(Form::add);
        let rows = self.form.rows();
        let inside = rows.get(self.position() + 1).filter(|next| {
            self.focus
                .as_ref()
                .is_some_and(|head| next.path().depth() > head.depth())
        });
        if let Some(first) = inside.map(|row| row.path().clone()) {
            self.enter(Some(first));
        }
    }
}

impl App {
    pub(in crate::app) fn form_act(&mut self, action: Action) {
        if self.is_running(Slot::Write) || self.is_running(Slot::Form) {
            return;
        }
        let Some(state) = &mut self.form else { return };
        let has_list = state.suggestions.is_some();
        match action {
            Action::NextField | Action::PreviousField if state.json.is_some() => {
                state.type_json("  ")
            }
            Action::AddValue if !state.can(action) => {
                self.tell(Tone::Muted, "This field takes one value.")
            }
            _ if !state.can(action) => {}
            Action::RemoveValue | Action::Revert => {
                let before = state.focus.clone().map(|focus| (state.form.clone(), focus));
                state.restructure(if action == Action::Revert {
                    Form::revert
                } else {
                    Form::remove
                });
                state.undo = before;
                let done = if action == Action::Revert {
                    "Put back as it was"
                } else {
                    "Removed"
                };
                self.tell(
                    Tone::Muted,
                    format!("{done}. {} undoes it.", self.key(Action::Undo)),
                );
            }
            // What the open list offers is what the user sees as the field's value.
            Action::NextField | Action::Send if has_list && self.complete_field() => {}
            Action::NextField | Action::PreviousField => self
                .form
                .iter_mut()
                .for_each(|state| state.step(action == Action::NextField, true)),
            Action::Send | Action::SendAnyway => self.submit(action == Action::Send),
            Action::Preview => {
                self.settle_form();
                let body = self
                    .form
                    .iter()
                    .map(|state| Para::text(&state.preview))
                    .collect();
                self.open(Dialog::reading("The request", body).choice(
                    'y',
                    "copy as curl",
                    |app| app.copy_curl(false),
                ));
            }
            Action::CopyCurl | Action::CopyCurlSigned => {
                self.copy_curl(action == Action::CopyCurlSigned)
            }
            Action::EditJson => self.toggle_json(),
            Action::ExternalEditor => self.edit_outside(),
            Action::GoToField => self.ask_field(),
            Action::Language => self.ask_language(),
            Action::AddField => self.open(Prompt::new("New field", "", App::add_field)),
            Action::Discard => {
                let dialog = Dialog::new(
                    "Discard the draft?",
                    Tone::Warning,
                    vec![Para::text("Every field goes back to how the form opened.")],
                );
                self.open(
                    dialog
                        .choice('y', "yes", App::discard_draft)
                        .choice('n', "no", |_| {}),
                );
            }
            _ => self.form.iter_mut().for_each(|state| edit(state, action)),
        }
    }

    fn discard_draft(&mut self) {
        if let Some(state) = &mut self.form {
            (state.form, state.banner, state.is_unconfirmed) =
                (state.pristine.clone(), Vec::new(), false);
            state.restart();
        }
    }

    fn copy_curl(&mut self, with_credentials: bool) {
        let Some(state) = &self.form else { return };
        let request = if with_credentials {
            state.form.unchecked_request()
        } else {
            state.form.masked_request()
        };
        match request.map(|request| state.client.curl(&request, with_credentials)) {
            Ok(command) => self.copy(
                &command,
                if with_credentials {
                    "the curl command with credentials"
                } else {
                    "the curl command without credentials"
                },
            ),
            Err(invalid) => self.tell(Tone::Error, invalid.to_string()),
        }
    }

    fn ask_field(&mut self) {
        let Some(state) = &self.form else { return };
        let pick = |(position, row): (usize, &hydra_ld_client::Row<'_>)| {
            let value = row
                .text()
                .filter(|_| !row.field().is_secret())
                .unwrap_or_default();
            let (path, index) = (row.path().to_string(), row.path().index());
            let name = path
                .strip_suffix(&format!("[{index}]"))
                .map_or(path.clone(), |name| format!("{name} {}", index + 1));
            Pick::new(name, crate::app::prose::clip(value)).does(move |app| {
                app.form
                    .iter_mut()
                    .for_each(|state| state.move_to(position))
            })
        };
        let picks = state.form.rows().iter().enumerate().map(pick).collect();
        self.open(Picker::new("Go to field", "Type its name", "go", picks));
    }

    fn ask_language(&mut self) {
        let tag = self
            .form
            .as_ref()
            .and_then(|state| state.row()?.language().map(str::to_owned));
        self.open(Prompt::new(
            "Language (such as en or pt-BR)",
            &tag.unwrap_or_default(),
            |app, tag| {
                if let Some((state, path)) = app
                    .form
                    .as_mut()
                    .and_then(|state| state.focus.clone().map(|path| (state, path)))
                {
                    state.form.set_language(&path, tag);
                    state.commit();
                }
            },
        ));
    }

    fn add_field(&mut self, name: &str) {
        if let Some(state) = self.form.as_mut().filter(|_| !name.is_empty())
            && let Some(path) = state.form.add_field(state.focus.as_ref(), name)
        {
            state.enter(Some(path));
        }
    }
}

fn edit(state: &mut FormState, action: Action) {
    match action {
        Action::AddValue => state.add_value(),
        Action::Undo => {
            if let Some((form, focus)) = state.undo.take() {
                state.form = form;
                state.enter(Some(focus));
            }
        }
        Action::MoveUp | Action::MoveDown => {
            state.restructure(|form, path| form.shift(path, action == Action::MoveDown))
        }
        Action::NewLine if state.json.is_some() => state.type_json("\n"),
        Action::NewLine => {
            state.editor.insert("\n");
            state.commit();
        }
        Action::NextClass => {
            state
                .form
                .choose_class((state.form.chosen_class() + 1) % state.form.classes().len());
            state.restart();
        }
        _ => {}
    }
}
