//! An open form: where the cursor is in it, and what has been said about its fields.
//!
//! The values, checks and request are the client's `Form`. This pane edits it, keeps its draft up
//! to date, and hands the request on; it sends no write itself.

mod actions;
mod controls;
mod draft;
mod draw;
mod hints;
mod json;
mod marked;
mod outline;
mod preview;
mod refusal;
mod repeated_key;
mod request_text;
mod rows;
mod server_changes;
mod submit;
mod suggest;
#[cfg(test)]
mod tests;

use std::cell::OnceCell;

use hydra_ld_client::{
    Client, Difference, Error, Field, FieldPath, Form, InvalidForm, Kind, Page, Request, Row, Url,
};
use serde_json::Value as Json;

pub use self::{actions::FormAction, controls::CONTROLS};
use self::{
    json::JsonView,
    outline::{Findings, Outline},
    refusal::Conflict,
    request_text::RequestText,
    server_changes::{Recheck, ServerChanges},
    submit::Sending,
    suggest::{Suggestion, Suggestions},
};
use crate::{
    message::{ForMarked, Outbox},
    task::{Slot, compute},
    ui::{
        Context,
        editor::Editor,
        prose::{Para, Tone},
    },
};

pub enum FormMessage {
    FieldChosen(usize),
    LanguageGiven(String),
    FieldNamed(String),
    DiscardConfirmed,
    Suggested(Result<Vec<Suggestion>, String>),
    /// Whether the path under the cursor names a file, and the action that waits to know.
    PathChecked {
        is_file: bool,
        then: FormAction,
    },
    /// The body to edit, or why there is none. `form` knows what the masks in it stand for.
    BodyMade {
        form: Box<Form>,
        body: Result<String, String>,
        is_for_external_editor: bool,
    },
    /// `None` if the text was left as it was.
    EditedExternally(anyhow::Result<Option<String>>),
    /// The editor saved this text, and then reported a failure.
    EditorFailed {
        failure: String,
        text: String,
    },
    /// The form with its edited JSON taken back into the fields.
    BodyAdopted(Box<Result<Form, InvalidForm>>),
    /// The request as text, for the pane beside the form.
    Previewed(RequestText),
    /// The request as text, for a dialog.
    ReadRequest(String),
    CopyCurl,
    CurlMade {
        command: Result<String, InvalidForm>,
        has_credentials: bool,
    },
    Invalid(InvalidForm),
    /// The request is made, and this is what it would change beyond the edits.
    Checked {
        request: Box<Request>,
        side_effects: Result<Vec<Difference>, Error>,
        sending: Sending,
    },
    Rechecked(Box<Recheck>),
    Send(Box<Request>),
    SignedIn,
    /// The resource was read again, after the server answered with `status`.
    NewerFormRead {
        conflict: Result<Box<Conflict>, Error>,
        status: u16,
    },
    Reapply(Box<Conflict>),
    Overwrite,
}

pub struct FormPane {
    form: Form,
    /// The form as it opened, for discarding the draft.
    pristine: Form,
    client: Client,
    page: Page,
    /// The user has chosen to go against a retraction.
    is_forced: bool,
    /// It is filled once for all the marked members.
    marked: Option<ForMarked>,

    outline: Outline,
    findings: Findings,

    /// `None` in a form without fields.
    focus: Option<FieldPath>,
    /// The position of `focus` among the rows.
    cursor: usize,
    /// The text of the field under the cursor.
    editor: Editor,
    top: usize,
    /// The cursor came here by PgUp or PgDn, so the next one goes on and steps no value.
    is_paging: bool,
    suggestions: Option<Suggestions>,
    /// The body being edited as JSON, in place of the fields.
    json: Option<JsonView>,
    /// The form and the cursor before the last removal, revert or opening, until something is typed.
    undo: Option<(Form, FieldPath)>,

    /// What the client's checks and the server have against each field.
    faults: Vec<(FieldPath, String)>,
    /// What the server, or the last draft, has to say of the form as a whole.
    banner: Vec<Para>,
    server_changes: ServerChanges,

    /// The request as it would be sent.
    preview: RequestText,
    /// Its line for the row under the cursor, once that has been looked for.
    preview_line: OnceCell<Option<usize>>,
    is_preview_stale: bool,
    saved_draft: Option<Json>,
    is_draft_stale: bool,
    /// It was sent, and no answer has said what became of it.
    is_unconfirmed: bool,
}

impl FormPane {
    pub fn new(mut form: Form, client: Client, page: Page, is_forced: bool) -> FormPane {
        if form.operation().is_safe() {
            form.continue_search(&page);
        }
        let mut pane = FormPane {
            pristine: form.clone(),
            form,
            client,
            page,
            is_forced,
            marked: None,
            outline: Outline::default(),
            findings: Findings::default(),
            focus: None,
            cursor: 0,
            editor: Editor::default(),
            top: 0,
            is_paging: false,
            suggestions: None,
            json: None,
            undo: None,
            faults: Vec::new(),
            banner: Vec::new(),
            server_changes: ServerChanges::default(),
            preview: RequestText::default(),
            preview_line: OnceCell::new(),
            is_preview_stale: true,
            saved_draft: None,
            is_draft_stale: true,
            is_unconfirmed: false,
        };
        pane.restart();
        pane
    }

    pub fn update(&mut self, message: FormMessage, cx: &Context, out: &mut Outbox<FormMessage>) {
        match message {
            FormMessage::FieldChosen(position) => self.move_to(position),
            FormMessage::LanguageGiven(tag) => self.set_language(&tag),
            FormMessage::FieldNamed(name) => self.add_field(&name, out),
            FormMessage::DiscardConfirmed => self.discard_draft(),
            FormMessage::Suggested(found) => self.show_suggestions(found, cx, out),
            FormMessage::PathChecked { is_file, then } => {
                self.complete_path(is_file, then, cx, out)
            }
            FormMessage::BodyMade {
                form,
                body,
                is_for_external_editor,
            } => {
                self.form = *form;
                match body {
                    Ok(body) if is_for_external_editor => json::edit_externally(body, out),
                    Ok(body) => self.show_json(body),
                    Err(reason) => out.tell(Tone::Warning, reason),
                }
            }
            FormMessage::EditedExternally(edited) => self.take_external_edit(edited, out),
            FormMessage::EditorFailed { failure, text } => {
                json::offer_saved_text(&failure, text, out)
            }
            FormMessage::BodyAdopted(adopted) => self.return_to_fields(*adopted),
            FormMessage::Previewed(preview) => {
                self.preview = preview;
                self.preview_line.take();
            }
            FormMessage::ReadRequest(text) => out.open(preview::dialog(self.notes(), text)),
            FormMessage::CopyCurl => self.copy_curl(false, out),
            FormMessage::CurlMade {
                command,
                has_credentials,
            } => preview::copy_command(command, has_credentials, out),
            FormMessage::Invalid(invalid) => self.show_faults(&invalid, cx, out),
            FormMessage::Checked {
                request,
                side_effects,
                sending,
            } => match side_effects {
                Ok(side_effects)
                    if matches!(sending, Sending::Reapplied | Sending::Overwriting) =>
                {
                    self.confirm(*request, &side_effects, out)
                }
                Ok(side_effects) => self.recheck_and_confirm(*request, side_effects, out),
                Err(error) => out.tell(Tone::Error, format!("Not sent: {error}")),
            },
            FormMessage::Rechecked(recheck) => self.finish_recheck(*recheck, out),
            FormMessage::Send(request) => self.send(*request, out),
            FormMessage::SignedIn => self.resume_signed_in(cx, out),
            FormMessage::NewerFormRead { conflict, status } => {
                self.show_conflict(conflict, status, out)
            }
            FormMessage::Reapply(conflict) => self.reapply(*conflict, cx),
            FormMessage::Overwrite => self.overwrite(out),
        }
    }

    /// Brings the draft and the preview up to date, once for all the keys that came together.
    pub fn settle(&mut self, cx: &Context, out: &mut Outbox<FormMessage>) {
        self.save_draft(out);
        self.refresh_preview(cx, out);
    }

    pub fn shows_json(&self) -> bool {
        self.json.is_some()
    }

    /// The links whose titles are worth showing, on a screen that has room for `rows`.
    pub fn untitled_links(&self, rows: usize) -> Vec<String> {
        let is_being_typed = |row: &Row<'_>| {
            Some(row.path()) == self.focus.as_ref() && self.editor.selection().is_none()
        };
        let links = (self.top..=self.top + rows)
            .map_while(|position| self.row_in(position))
            .filter(|row| row.field().kind() == Kind::Link && !is_being_typed(row));
        let suggested = self.suggestions.iter().flat_map(Suggestions::untitled);
        links
            .filter_map(|row| row.text())
            .chain(suggested)
            .filter_map(|text| self.href(text))
            .collect()
    }

    /// Whether input must be ignored. What is typed during a send would be lost if it succeeded.
    fn is_waiting(cx: &Context) -> bool {
        cx.slots.is_running(Slot::Write)
    }

    /// Does `work` on a copy of the form, off the loop. Making a body may read a file, and that of
    /// an update costs as much as the resource is large.
    ///
    /// Input waits for a task in [`Slot::Form`], so the form is still the same when that answers.
    fn in_task(
        &self,
        slot: Slot,
        out: &mut Outbox<FormMessage>,
        work: impl FnOnce(Form, &Client) -> FormMessage + Send + 'static,
    ) {
        let (form, client) = (self.form.clone(), self.client.clone());
        out.spawn(slot, compute(move |_| work(form, &client)));
    }

    fn mark_changed(&mut self) {
        self.is_preview_stale = true;
        self.is_draft_stale = true;
        self.findings = Findings::default();
    }

    /// Starts at the first field, or in the JSON if that is what the form holds.
    fn restart(&mut self) {
        self.faults.clear();
        self.undo = None;
        let rows = self.form.rows();
        let first = rows.iter().find(|row| !row.is_open());
        self.enter(first.map(|row| row.path().clone()));
        self.json = None;
        self.show_edited_json();
    }

    fn row(&self) -> Option<Row<'_>> {
        self.form.row(self.focus.as_ref()?)
    }

    fn field(&self) -> Option<&Field> {
        self.row().map(|row| row.field())
    }

    fn row_in(&self, position: usize) -> Option<Row<'_>> {
        self.form.row(self.outline.paths.get(position)?)
    }

    /// Takes note of the form's rows, and puts the cursor in one. Whatever adds, removes or moves
    /// rows must end in this.
    fn enter(&mut self, path: Option<FieldPath>) {
        self.outline = Outline::of(&self.form);
        self.mark_changed();
        let mut paths = self.outline.paths.iter();
        let position = paths.position(|each| Some(each) == path.as_ref());
        self.place_cursor(position.unwrap_or(0));
    }

    /// Puts the cursor in a row, without checking the one it leaves.
    fn place_cursor(&mut self, position: usize) {
        self.cursor = position.min(self.outline.paths.len().saturating_sub(1));
        self.focus = self.outline.paths.get(self.cursor).cloned();
        self.suggestions = None;
        self.is_paging = false;
        self.preview_line.take();
        self.editor = Editor::new(self.row().and_then(|row| row.text()).unwrap_or_default());
        // These are picked rather than edited, so typing starts a new search.
        let is_picked = |field: &Field| field.kind() == Kind::Choice || field.picker().is_some();
        if self.field().is_some_and(is_picked) {
            self.editor.select_all();
        }
    }

    /// Checks the field that is left, and goes to the row at `position`.
    fn move_to(&mut self, position: usize) {
        if let Some(path) = self.focus.clone()
            && !self.faults.iter().any(|(at, _)| *at == path)
            && !self.is_left_to_members(&path)
        {
            self.faults
                .extend(self.form.check(&path).map(|fault| (path, fault)));
        }
        self.place_cursor(position);
    }

    fn step(&mut self, down: bool, wrap: bool) {
        let (position, rows) = (self.cursor, self.outline.paths.len().max(1));
        let next = (position + if down { 1 } else { rows - 1 }) % rows;
        if wrap || (next > position) == down {
            self.move_to(next);
        }
    }

    /// Takes the editor's text into the form.
    fn commit(&mut self) {
        let Some(path) = self.focus.clone() else {
            return;
        };
        self.form.set_text(&path, &self.editor.text());
        self.undo = None;
        self.is_paging = false;
        let outer = |at: &FieldPath| {
            at.depth() < path.depth() && path.to_string().starts_with(&at.to_string())
        };
        self.faults.retain(|(at, _)| *at != path && !outer(at));
        self.mark_changed();
    }

    fn set_text(&mut self, text: &str) {
        self.editor = Editor::new(text);
        self.commit();
        self.place_cursor(self.cursor);
    }

    /// The absolute IRI that a link's text stands for.
    fn href(&self, text: &str) -> Option<String> {
        if !text.starts_with('/') && !text.starts_with("http") {
            return None;
        }
        let base = Url::parse(self.form.operation().target()).ok()?;
        base.join(text).ok().map(String::from)
    }
}
