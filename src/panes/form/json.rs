//! Editing the body as JSON, in place or in the user's editor. Passwords stay masked in both.

use std::{io::Write, process::Command};

use anyhow::{Context, Result, anyhow};
use crossterm::event::KeyCode;
use hydra_ld_client::{Form, InvalidForm};

use super::{FormMessage, FormPane, repeated_key};
use crate::{
    message::{Dialog, Outbox},
    task::Slot,
    ui::{
        editor::Editor,
        input::Input,
        prose::{Para, Tone},
        scroll::Movement,
    },
};

const NOT_JSON: &str = "This operation does not send JSON.";

/// The body as text, in place of the fields.
pub struct JsonView {
    pub editor: Editor,
    /// The text and the form as they were at first. With that text back, so is the form.
    original: (String, Form),
}

/// The body to edit, or why there is none. One that is still empty starts as an empty object.
fn editable_body(form: &mut Form) -> Result<String, String> {
    if let Some(body) = form.body_to_edit() {
        return Ok(body);
    }
    match form.masked_request() {
        Err(invalid) => Err(invalid.to_string()),
        Ok(_) if form.is_open() => Ok("{}".to_owned()),
        Ok(_) => Err(NOT_JSON.to_owned()),
    }
}

pub fn edit_externally(body: String, out: &mut Outbox<FormMessage>) {
    out.lend_terminal(move || {
        let Edited { text, failure } = match edit_in_editor(&body) {
            Ok(edited) => edited,
            Err(error) => return FormMessage::EditedExternally(Err(error)),
        };
        match (failure, (text != body.trim_end()).then_some(text)) {
            (None, text) => FormMessage::EditedExternally(Ok(text)),
            (Some(failure), Some(text)) => FormMessage::EditorFailed { failure, text },
            (Some(failure), None) => {
                FormMessage::EditedExternally(Err(anyhow!("{failure}, so the form is as it was")))
            }
        }
    });
}

/// A failure may mean "forget it", as after Vim's `:cq`, but editors also crash, or fail over a plugin.
pub fn offer_saved_text(failure: &str, text: String, out: &mut Outbox<FormMessage>) {
    let body = vec![Para::text(format!("{failure}, but it had saved changes."))];
    let dialog = Dialog::new("Keep the edited text?", Tone::Warning, body);
    out.open(dialog.confirming(FormMessage::EditedExternally(Ok(Some(text)))));
}

impl FormPane {
    pub(super) fn make_body(
        &mut self,
        is_for_external_editor: bool,
        out: &mut Outbox<FormMessage>,
    ) {
        self.suggestions = None;
        self.in_task(Slot::Form, out, move |mut form, _| FormMessage::BodyMade {
            body: editable_body(&mut form),
            form: Box::new(form),
            is_for_external_editor,
        });
    }

    pub(super) fn show_json(&mut self, body: String) {
        let mut editor = Editor::from_start(&body);
        // The context can fill a screen, and is seldom what needs editing.
        let first_key = editor
            .lines()
            .iter()
            .position(|line| line.starts_with("  \"") && !line.starts_with("  \"@"));
        editor.move_lines(first_key.unwrap_or(0), true);
        editor.top = first_key.unwrap_or(0).saturating_sub(2);
        // Some warnings are about the fields only.
        self.findings.warnings.take();
        self.json = Some(JsonView {
            editor,
            original: (body, self.form.clone()),
        });
    }

    /// Shows the JSON that the form holds in place of its fields, if it does. That is text
    /// already, and needs no task.
    pub(super) fn show_edited_json(&mut self) {
        if self.form.has_edited_body()
            && let Some(body) = self.form.body_to_edit()
        {
            self.show_json(body);
        }
    }

    /// Takes the editor's text into the form.
    fn commit_json(&mut self) {
        let Some(JsonView {
            editor,
            original: (body, form),
        }) = &self.json
        else {
            return;
        };
        let text = editor.text();
        if text == *body {
            self.form = form.clone();
        } else {
            self.form.set_body(&text);
        }
        self.mark_changed();
    }

    pub(super) fn type_json(&mut self, typed: &str) {
        if let Some(json) = &mut self.json {
            json.editor.insert(typed);
            self.commit_json();
        }
    }

    pub(super) fn json_input(&mut self, input: &Input, rows: usize) {
        let Some(JsonView { editor, .. }) = &mut self.json else {
            return;
        };
        match input {
            Input::Key(key) if key.code == KeyCode::Enter => {
                let indent: String = editor.lines()[editor.cursor().0]
                    .chars()
                    .take(editor.cursor().1)
                    .take_while(|c| *c == ' ')
                    .collect();
                self.type_json(&format!("\n{indent}"));
            }
            Input::Key(key) if matches!(key.code, KeyCode::PageUp | KeyCode::PageDown) => {
                editor.move_lines(rows, key.code == KeyCode::PageDown)
            }
            Input::Key(key) if editor.press(*key) => self.commit_json(),
            Input::Paste(text) => self.type_json(text),
            Input::Wheel(_, movement) => {
                editor.move_lines(3, matches!(movement, Movement::Down(_)))
            }
            Input::Key(_) | Input::Click(_) => {}
        }
    }

    pub(super) fn toggle_json(&mut self, out: &mut Outbox<FormMessage>) {
        if self.json.is_some() {
            self.adopt_json(out);
        } else {
            self.make_body(false, out);
        }
    }

    /// Of a key that is written twice only one value counts, and that may not be the one just typed.
    pub(super) fn refuses_repeated_key(&mut self) -> bool {
        let text = self.json.as_ref().map(|json| json.editor.text());
        let Some((key, line)) = text.as_deref().and_then(repeated_key::find) else {
            return false;
        };
        let fault = format!("The body has {key} a second time on line {line}. Keep one.");
        self.banner = vec![Para::new(Tone::Error, fault)];
        true
    }

    fn adopt_json(&mut self, out: &mut Outbox<FormMessage>) {
        if self.refuses_repeated_key() {
            return;
        }
        self.in_task(Slot::Form, out, |mut form, _| {
            FormMessage::BodyAdopted(Box::new(form.adopt_body().map(|()| form)))
        });
    }

    /// Goes back to the fields, or stays in the JSON and says why.
    pub(super) fn return_to_fields(&mut self, adopted: Result<Form, InvalidForm>) {
        match adopted {
            Ok(form) => self.form = form,
            Err(invalid) => {
                self.banner = vec![Para::new(Tone::Error, invalid.to_string())];
                return;
            }
        }
        let focus = self.focus.clone();
        self.banner.clear();
        self.restart();
        if let Some(path) = focus
            && self.form.row(&path).is_some_and(|row| row.text().is_some())
        {
            self.enter(Some(path));
        }
    }

    pub(super) fn take_external_edit(
        &mut self,
        edited: Result<Option<String>>,
        out: &mut Outbox<FormMessage>,
    ) {
        match edited {
            Ok(Some(text)) => {
                self.form.set_body(&text);
                self.mark_changed();
                self.show_edited_json();
                self.adopt_json(out);
            }
            Ok(None) => {
                out.tell(
                    Tone::Muted,
                    "The editor changed nothing. One that opens a window may need --wait.",
                );
                self.adopt_json(out);
            }
            Err(error) => out.tell(Tone::Error, format!("{error:#}")),
        }
    }
}

/// What an editor has left in its file.
struct Edited {
    text: String,
    /// How it ended, unless that was with success.
    failure: Option<String>,
}

fn edit_in_editor(text: &str) -> Result<Edited> {
    let named = ["VISUAL", "EDITOR"].iter().find_map(|name| {
        std::env::var(name)
            .ok()
            .filter(|value| !value.trim().is_empty())
    });
    let words =
        shell_words::split(named.as_deref().unwrap_or("vi")).context("$EDITOR is not a command")?;
    let (program, arguments) = words.split_first().context("$EDITOR is empty")?;
    let mut file = tempfile::Builder::new()
        .prefix("hydra-tui-")
        .suffix(".json")
        .tempfile()?;
    writeln!(file, "{text}")?;
    let status = Command::new(program)
        .args(arguments)
        .arg(file.path())
        .status()
        .with_context(|| format!("cannot start {program}; set $EDITOR"))?;
    let edited = String::from_utf8_lossy(&std::fs::read(file.path())?).replace("\r\n", "\n");
    Ok(Edited {
        text: edited.trim_start_matches('\u{feff}').trim_end().to_owned(),
        failure: (!status.success()).then(|| format!("{program} ended with {status}")),
    })
}
