//! The actions of a form. Their keys all have a modifier, since characters are text here.

use hydra_ld_client::{FieldPath, Form, Kind, Row};

use super::{FormMessage, FormPane, submit::Sending};
use crate::{
    message::{Dialog, Outbox, Pick, Picker, Prompt},
    text::clip,
    ui::{
        Context,
        actions::actions,
        prose::{Para, Tone},
    },
};

actions! {
    FormAction {
        Form {
            NextField "next_field" ["tab"] "next" "Go to the next field"
            PreviousField "previous_field" ["shift-tab"] "previous" "Go to the previous field"
            GoToField "go_to_field" ["ctrl-g"] "go to field" "Go to a field by its name"
            Send "send" ["ctrl-s"] "send" "Send"
            SendAnyway "send_anyway" ["alt-s"] "send anyway" "Send past the form's own checks"
            AddValue "add_value" ["ctrl-n"] "add" "Add a value to the list, or open the object"
            RemoveValue "remove_value" ["ctrl-d"] "remove" "Remove the value from its list, or the object"
            OpenEmbedded "open_embedded" ["alt-o"] "edit here" "Edit the linked resource in place, if it came embedded"
            MoveUp "move_up" ["alt-up"] "move" "Move the value up its list"
            MoveDown "move_down" ["alt-down"] "move" "Move the value down its list"
            NewLine "new_line" ["alt-enter"] "new line" "Break the line, also in a one-line text"
            Language "language" ["ctrl-l"] "language" "Set the text's language"
            AddField "add_field" ["ctrl-f"] "add field" "Add a field that the form does not list"
            NextClass "next_class" ["alt-c"] "class" "Switch to the next of several expected classes"
            Revert "revert" ["ctrl-r"] "revert" "Put the field back as it was"
            Undo "undo" ["alt-z"] "undo" "Undo the removal, the revert or the opening"
            Discard "discard" ["ctrl-x"] "discard" "Discard the draft and start afresh"
            Preview "preview" ["ctrl-p"] "preview" "Show the whole request"
            EditJson "edit_json" ["ctrl-t"] "JSON" "Switch between the fields and the body as JSON"
            ExternalEditor "external_editor" ["ctrl-o"] "$EDITOR" "Edit the body in $EDITOR"
            CopyCurl "copy_curl" ["ctrl-y"] "curl" "Copy the request as a curl command"
            CopyCurlSigned "copy_curl_with_credentials" ["alt-y"] "curl" "Copy it with credentials and passwords"
        }
    }
}

/// A change to the rows of a form. It gives the row to go to, or `None` if it did nothing.
type RowChange = fn(&mut Form, &FieldPath) -> Option<FieldPath>;

impl FormPane {
    /// Whether an action would do something now. Hints and the palette list only those that would.
    pub fn can(&self, action: FormAction) -> bool {
        if let Some(can) = self.can_for_marked(action) {
            return can;
        }
        let in_fields = self.json.is_none();
        let is_write = !self.form.operation().is_safe();
        let row = if in_fields { self.row() } else { None };
        let has = |test: fn(&Row<'_>) -> bool| row.as_ref().is_some_and(test);
        match action {
            FormAction::NextField | FormAction::PreviousField | FormAction::GoToField => {
                row.is_some()
            }
            FormAction::AddValue => {
                has(|row| row.field().can_repeat() || (row.text().is_none() && !row.is_open()))
            }
            FormAction::RemoveValue => has(|row| row.siblings() > 1 || row.is_open()),
            FormAction::OpenEmbedded => has(|row| row.is_embedded()),
            FormAction::MoveUp | FormAction::MoveDown => has(|row| row.siblings() > 1),
            FormAction::Language => {
                is_write && has(|row| row.field().kind() == Kind::Text && !row.field().is_secret())
            }
            FormAction::NewLine => {
                !in_fields || has(|row| matches!(row.field().kind(), Kind::Text | Kind::Json))
            }
            FormAction::Revert => has(|row| row.is_changed()),
            FormAction::Undo => in_fields && self.undo.is_some(),
            FormAction::AddField => in_fields,
            FormAction::NextClass => in_fields && self.form.classes().len() > 1,
            FormAction::Discard => self.form.is_changed(),
            FormAction::EditJson | FormAction::ExternalEditor => is_write,
            FormAction::Send
            | FormAction::SendAnyway
            | FormAction::Preview
            | FormAction::CopyCurl
            | FormAction::CopyCurlSigned => true,
        }
    }

    pub fn act(&mut self, action: FormAction, cx: &Context, out: &mut Outbox<FormMessage>) {
        if FormPane::is_waiting(cx) {
            return;
        }
        if self.json.is_some()
            && matches!(action, FormAction::NextField | FormAction::PreviousField)
        {
            return self.type_json("  ");
        }
        if !self.can(action) {
            if action == FormAction::AddValue && self.json.is_none() {
                let add = cx.key(FormAction::AddField);
                let advice = match self.row() {
                    Some(row) if row.is_open() => {
                        format!("This field takes one object. {add} adds a key to it.")
                    }
                    Some(_) => format!("This field takes one value. {add} adds a field beside it."),
                    None => format!("{add} adds a field."),
                };
                out.tell(Tone::Muted, advice);
            }
            return;
        }
        // What the open list offers is what the user sees as the field's value.
        if matches!(action, FormAction::NextField | FormAction::Send)
            && self.complete_field(action, out)
        {
            return;
        }
        match action {
            FormAction::NextField => self.step(true, true),
            FormAction::PreviousField => self.step(false, true),
            FormAction::GoToField => self.ask_field(out),
            FormAction::Send if self.marked.is_some() => self.submit_for_marked(cx, out),
            FormAction::Send => self.submit(Sending::Checked, out),
            FormAction::SendAnyway => self.submit(Sending::Unchecked, out),
            FormAction::AddValue => self.add_value(),
            FormAction::RemoveValue if self.can_clear() => {
                let clear: RowChange = |form, path| {
                    form.clear(path);
                    Some(path.clone())
                };
                self.change_undoably(clear, "It will be emptied on every member", cx, out);
            }
            FormAction::RemoveValue => self.change_undoably(Form::remove, "Removed", cx, out),
            FormAction::Revert => self.change_undoably(Form::revert, "Put back as it was", cx, out),
            FormAction::OpenEmbedded => {
                let open: RowChange = |form, path| form.open_embedded(path).then(|| path.clone());
                self.change_undoably(open, "Edits here change the linked resource", cx, out);
                self.enter_object();
            }
            FormAction::Undo => {
                if let Some((form, focus)) = self.undo.take() {
                    self.form = form;
                    self.enter(Some(focus));
                }
            }
            FormAction::MoveUp => self.change_rows(|form, path| form.shift(path, false)),
            FormAction::MoveDown => self.change_rows(|form, path| form.shift(path, true)),
            FormAction::NewLine if self.json.is_some() => self.type_json("\n"),
            FormAction::NewLine => self.break_line(),
            FormAction::Language => {
                let tag = self
                    .row()
                    .and_then(|row| row.language())
                    .unwrap_or_default();
                out.open(Prompt::new(
                    "Language (such as en or pt-BR)",
                    tag,
                    FormMessage::LanguageGiven,
                ));
            }
            FormAction::AddField => out.open(Prompt::new("New field", "", FormMessage::FieldNamed)),
            FormAction::NextClass => {
                let next = (self.form.chosen_class() + 1) % self.form.classes().len();
                self.form.choose_class(next);
                self.restart();
            }
            FormAction::Discard => {
                let body = vec![Para::text("Every field goes back to how the form opened.")];
                let dialog = Dialog::new("Discard the draft?", Tone::Warning, body);
                out.open(dialog.confirming(FormMessage::DiscardConfirmed));
            }
            FormAction::Preview => self.read_request(out),
            FormAction::EditJson => self.toggle_json(out),
            FormAction::ExternalEditor => self.make_body(true, out),
            FormAction::CopyCurl => self.copy_curl(false, out),
            FormAction::CopyCurlSigned => self.copy_curl(true, out),
        }
    }

    /// Makes a change that moves rows. The faults within that field are dropped, since they would
    /// point at the wrong rows.
    fn change_rows(&mut self, change: RowChange) {
        let Some(from) = self.focus.clone() else {
            return;
        };
        self.undo = None;
        let Some(to) = change(&mut self.form, &from) else {
            return;
        };
        let path = from.to_string();
        let field = match path.rsplit_once('[') {
            Some((list, _)) if path.ends_with(']') => list,
            _ => &path,
        };
        let is_within = |rest: &str| rest.is_empty() || rest.starts_with(['.', '[']);
        self.faults
            .retain(|(at, _)| !at.to_string().strip_prefix(field).is_some_and(is_within));
        self.enter(Some(to));
    }

    fn change_undoably(
        &mut self,
        change: RowChange,
        done: &str,
        cx: &Context,
        out: &mut Outbox<FormMessage>,
    ) {
        let before = self.focus.clone().map(|focus| (self.form.clone(), focus));
        self.change_rows(change);
        self.undo = before;
        out.tell(
            Tone::Muted,
            format!("{done}. {} undoes it.", cx.key(FormAction::Undo)),
        );
    }

    /// Adds a value or opens the object, and goes to its first field if it has fields.
    pub(super) fn add_value(&mut self) {
        self.change_rows(Form::add);
        self.enter_object();
    }

    /// Goes from the head of an open object to its first field.
    fn enter_object(&mut self) {
        let next = self.outline.paths.get(self.cursor + 1);
        if let (Some(head), Some(next)) = (&self.focus, next)
            && next.depth() > head.depth()
        {
            self.place_cursor(self.cursor + 1);
        }
    }

    fn ask_field(&self, out: &mut Outbox<FormMessage>) {
        let mut picks = Vec::new();
        for (position, row) in self.form.rows().iter().enumerate() {
            let value = if row.field().is_secret() {
                ""
            } else {
                row.text().unwrap_or_default()
            };
            let (path, index) = (row.path().to_string(), row.path().index());
            let name = match path.strip_suffix(&format!("[{index}]")) {
                Some(list) => format!("{list} {}", index + 1),
                None => path,
            };
            picks.push(Pick::new(name, clip(value)).sending(FormMessage::FieldChosen(position)));
        }
        out.open(Picker::new("Go to field", "Type its name", "go", picks));
    }

    pub(super) fn set_language(&mut self, tag: &str) {
        if let Some(path) = &self.focus {
            self.form.set_language(path, tag);
            self.commit();
        }
    }

    pub(super) fn add_field(&mut self, name: &str, out: &mut Outbox<FormMessage>) {
        match self.form.add_field(self.focus.as_ref(), name) {
            Some(path) => self.enter(Some(path)),
            None if name.trim().starts_with('@') => out.tell(
                Tone::Warning,
                "A keyword is no field. It can be set in the JSON.",
            ),
            None => {}
        }
    }
}
