//! An open form: where the cursor is in it, and what has been said about its fields.

mod actions;
mod controls;
mod json;
mod lifecycle;
mod submit;
mod suggest;

use hydra_ld_client::{Client, Field, FieldPath, Form, Kind, Page, Row};
use serde_json::Value as Json;
pub use suggest::{Suggestion, Suggestions};

use super::{action::Action, editor::Editor, prose::Para};

pub struct FormState {
    pub form: Form,
    /// The form as it opened, for discarding the draft.
    pristine: Form,
    pub client: Client,
    pub page: Page,
    /// `None` in a form without fields.
    pub focus: Option<FieldPath>,
    /// The text of the field under the cursor.
    pub editor: Editor,
    pub top: usize,
    /// What the client's checks and the server have against each field.
    pub faults: Vec<(FieldPath, String)>,
    /// What the server, or the last draft, has to say of the form as a whole.
    pub banner: Vec<Para>,
    pub suggestions: Option<Suggestions>,
    /// The body being edited as JSON, in place of the fields.
    pub json: Option<Editor>,
    /// The request as it would be sent.
    pub preview: String,
    /// The user has chosen to go against a retraction.
    forced: bool,
    /// The form has changed since the preview and the draft were made.
    is_dirty: bool,
    saved: Option<Json>,
    /// It was sent, and no answer has said what became of it.
    is_unconfirmed: bool,
    /// The form and the cursor before the last removal or revert, until something is typed.
    undo: Option<(Form, FieldPath)>,
}

impl FormState {
    fn new(form: Form, client: Client, page: Page, forced: bool) -> FormState {
        let mut state = FormState {
            pristine: form.clone(),
            form,
            client,
            page,
            focus: None,
            editor: Editor::default(),
            top: 0,
            faults: Vec::new(),
            banner: Vec::new(),
            suggestions: None,
            json: None,
            preview: String::new(),
            forced,
            is_dirty: true,
            saved: None,
            is_unconfirmed: false,
            undo: None,
        };
        state.restart();
        state
    }

    /// Starts at the first field, or in the JSON if that is what the form holds.
    fn restart(&mut self) {
        self.faults.clear();
        self.undo = None;
        let rows = self.form.rows();
        let first = rows
            .iter()
            .find(|row| !row.is_open())
            .map(|row| row.path().clone());
        self.enter(first);
        self.json = self
            .form
            .has_edited_body()
            .then(|| self.json_editor())
            .flatten();
    }

    pub fn row(&self) -> Option<Row<'_>> {
        self.form.row(self.focus.as_ref()?)
    }

    pub fn field(&self) -> Option<&Field> {
        self.row().map(|row| row.field())
    }

    pub fn position(&self) -> usize {
        self.form
            .rows()
            .iter()
            .position(|row| Some(row.path()) == self.focus.as_ref())
            .unwrap_or(0)
    }

    /// Puts the cursor in a row, without checking the one it leaves.
    fn enter(&mut self, path: Option<FieldPath>) {
        (self.focus, self.suggestions, self.is_dirty) = (path, None, true);
        let (text, kind) = self.row().map_or((String::new(), Kind::Text), |row| {
            (
                row.text().unwrap_or_default().to_owned(),
                row.field().kind(),
            )
        });
        self.editor = Editor::new(&text);
        // These are picked rather than edited, so typing starts a new search.
        if kind == Kind::Choice
            || (kind == Kind::Link && self.field().is_some_and(|field| field.picker().is_some()))
        {
            self.editor.select_all();
        }
    }

    /// Checks the field that is left, and goes to the row at `position`.
    fn move_to(&mut self, position: usize) {
        if let Some(path) = self.focus.clone()
            && !self.faults.iter().any(|(at, _)| *at == path)
        {
            self.faults
                .extend(self.form.check(&path).map(|fault| (path, fault)));
        }
        self.enter(self.form.rows().get(position).map(|row| row.path().clone()));
    }

    fn step(&mut self, down: bool, wrap: bool) {
        let (position, rows) = (self.position(), self.form.rows().len().max(1));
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
        let outer = |at: &FieldPath| {
            at.depth() < path.depth() && path.to_string().starts_with(&at.to_string())
        };
        self.faults.retain(|(at, _)| *at != path && !outer(at));
        self.is_dirty = true;
    }

    fn set_text(&mut self, text: &str) {
        self.editor = Editor::new(text);
        self.commit();
        self.enter(self.focus.clone());
    }

    /// The absolute IRI that a link's text stands for.
    pub fn href(&self, text: &str) -> Option<String> {
        let is_reference = text.starts_with('/') || text.starts_with("http");
        hydra_ld_client::Url::parse(self.form.operation().target())
            .ok()?
            .join(text)
            .ok()
            .filter(|_| is_reference)
            .map(String::from)
    }

    /// The links whose titles are worth showing.
    pub fn links(&self) -> Vec<String> {
        let rows = self.form.rows();
        let is_settled = |row: &&Row<'_>| {
            Some(row.path()) != self.focus.as_ref() || self.editor.selection().is_some()
        };
        let values = rows
            .iter()
            .filter(|row| row.field().kind() == Kind::Link)
            .filter(is_settled)
            .filter_map(Row::text);
        let suggested = self.suggestions.iter().flat_map(Suggestions::untitled);
        values
            .chain(suggested)
            .take(50)
            .filter_map(|text| self.href(text))
            .collect()
    }

    pub fn can(&self, action: Action) -> bool {
        let row = self.row().filter(|_| self.json.is_none());
        let has = |test: fn(&Row<'_>) -> bool| row.as_ref().is_some_and(test);
        match action {
            Action::NextField | Action::PreviousField | Action::GoToField => row.is_some(),
            Action::AddValue => {
                has(|row| row.field().can_repeat() || (row.text().is_none() && !row.is_open()))
            }
            Action::RemoveValue => has(|row| row.siblings() > 1 || row.is_open()),
            Action::MoveUp | Action::MoveDown => has(|row| row.siblings() > 1),
            Action::Language => {
                has(|row| row.field().kind() == Kind::Text && !row.field().is_secret())
                    && !self.form.operation().is_safe()
            }
            Action::NewLine => {
                self.json.is_some()
                    || has(|row| matches!(row.field().kind(), Kind::Text | Kind::Json))
            }
            Action::Revert => has(|row| row.is_changed()),
            Action::Undo => self.undo.is_some() && self.json.is_none(),
            Action::AddField => self.json.is_none(),
            Action::NextClass => self.json.is_none() && self.form.classes().len() > 1,
            Action::Discard => self.form.is_changed(),
            Action::EditJson | Action::ExternalEditor => !self.form.operation().is_safe(),
            _ => true,
        }
    }
}
