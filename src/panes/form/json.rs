//! Editing the body as JSON, in place or in the user's editor. Passwords stay masked in both.

use std::{io::Write, process::Command};

use anyhow::{Context, Result, ensure};
use crossterm::event::KeyCode;

use super::{FormMessage, FormPane};
use crate::{
    message::Outbox,
    ui::{
        editor::Editor,
        input::Input,
        prose::{Para, Tone},
        scroll::Movement,
    },
};

const NOT_JSON: &str = "This operation does not send JSON.";

impl FormPane {
    /// The body to edit. One that is still empty starts as an empty object.
    fn editable_body(&mut self) -> Option<String> {
        self.form
            .body_to_edit()
            .or_else(|| self.form.is_open().then(|| "{}".to_owned()))
    }

    pub(super) fn json_editor(&mut self) -> Option<Editor> {
        let mut editor = Editor::from_start(&self.editable_body()?);
        // The context can fill a screen, and is seldom what needs editing.
        let first_key = editor
            .lines()
            .iter()
            .position(|line| line.starts_with("  \"") && !line.starts_with("  \"@"));
        editor.move_lines(first_key.unwrap_or(0), true);
        editor.top = first_key.unwrap_or(0).saturating_sub(2);
        Some(editor)
    }

    fn take_json(&mut self, text: &str) {
        self.form.set_body(text);
        self.mark_changed();
    }

    pub(super) fn type_json(&mut self, typed: &str) {
        if let Some(editor) = &mut self.json {
            editor.insert(typed);
            let text = editor.text();
            self.take_json(&text);
        }
    }

    pub(super) fn json_input(&mut self, input: &Input, rows: usize) {
        let Some(editor) = &mut self.json else { return };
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
            Input::Key(key) if editor.press(*key) => {
                let text = editor.text();
                self.take_json(&text);
            }
            Input::Paste(text) => self.type_json(text),
            Input::Wheel(_, movement) => {
                editor.move_lines(3, matches!(movement, Movement::Down(_)))
            }
            Input::Key(_) | Input::Click(_) => {}
        }
    }

    pub(super) fn toggle_json(&mut self, out: &mut Outbox<FormMessage>) {
        if self.json.is_some() {
            return self.leave_json();
        }
        self.suggestions = None;
        self.json = self.json_editor();
        if self.json.is_none() {
            out.tell(Tone::Muted, NOT_JSON);
        }
    }

    /// Goes back to the fields, or stays in the JSON and says why.
    fn leave_json(&mut self) {
        if let Err(invalid) = self.form.adopt_body() {
            self.banner = vec![Para::new(Tone::Error, invalid.to_string())];
            if self.json.is_none() {
                self.json = self.json_editor();
            }
            return;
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

    pub(super) fn edit_externally(&mut self, out: &mut Outbox<FormMessage>) {
        match self.editable_body() {
            Some(body) => {
                out.lend_terminal(move || FormMessage::EditedExternally(edit_in_editor(&body)))
            }
            None => out.tell(Tone::Muted, NOT_JSON),
        }
    }

    pub(super) fn take_external_edit(
        &mut self,
        edited: Result<String>,
        out: &mut Outbox<FormMessage>,
    ) {
        match edited {
            Ok(text) => {
                self.take_json(&text);
                self.json = None;
                self.leave_json();
            }
            Err(error) => out.tell(Tone::Error, format!("{error:#}")),
        }
    }
}

fn edit_in_editor(text: &str) -> Result<String> {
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
    ensure!(
        status.success(),
        "{program} ended with {status}, so the form is as it was"
    );
    let edited = String::from_utf8_lossy(&std::fs::read(file.path())?).replace("\r\n", "\n");
    Ok(edited.trim_start_matches('\u{feff}').trim_end().to_owned())
}
