//! What a key does in each kind of field.

use crossterm::event::KeyCode;
use hydra_ld_client::{Field, Kind};
use jiff::{ToSpan, civil::Date};

use super::FormState;
use crate::app::{App, Input, Pane, Target, effect::Slot, keys::Key, scroll::Movement};

/// The value after or before `text` among `values`, with none between the last and the first.
fn cycle(values: &[String], text: &str, forward: bool) -> String {
    let stops = values.len() + 1;
    let at = values
        .iter()
        .position(|value| value == text)
        .unwrap_or(values.len());
    values
        .get((at + if forward { 1 } else { stops - 1 }) % stops)
        .cloned()
        .unwrap_or_default()
}

fn stepped(field: &Field, text: &str, by: i32) -> Option<String> {
    match field.kind() {
        Kind::Integer if text.trim().is_empty() => Some("1".to_owned()),
        Kind::Integer => Some(
            text.trim()
                .parse::<i128>()
                .ok()?
                .checked_add(by.into())?
                .to_string(),
        ),
        Kind::Date | Kind::DateTime if text.trim().is_empty() => Some(
            jiff::tz::Offset::UTC
                .to_datetime(jiff::Timestamp::now())
                .date()
                .to_string(),
        ),
        Kind::Date | Kind::DateTime => {
            let (day, time) = text.trim().split_at_checked(10)?;
            Some(format!(
                "{}{time}",
                day.parse::<Date>().ok()?.checked_add(by.days()).ok()?
            ))
        }
        _ => None,
    }
}

impl FormState {
    /// Whether Enter breaks the line in this field, instead of going on.
    pub fn is_multiline(&self) -> bool {
        self.field()
            .is_some_and(|field| field.is_multiline() || field.kind() == Kind::Json)
            || self.editor.lines().len() > 1
    }

    /// Keys for the fields that are not typed in. Says whether it took the key.
    fn press_switch(&mut self, field: &Field, key: Key) -> bool {
        let values: Vec<String> = match field.kind() {
            Kind::Boolean => vec!["true".to_owned(), "false".to_owned()],
            Kind::Choice if self.suggestions.is_none() => {
                field.choices().iter().map(|choice| choice.text()).collect()
            }
            _ => return false,
        };
        let text = match (key.bare(), field.kind()) {
            (Some(KeyCode::Right | KeyCode::Char(' ')), _) => {
                cycle(&values, &self.editor.text(), true)
            }
            (Some(KeyCode::Left), _) => cycle(&values, &self.editor.text(), false),
            (Some(KeyCode::Backspace | KeyCode::Delete), _) => String::new(),
            (Some(KeyCode::Char('y' | 'Y' | 't' | 'T' | '1')), Kind::Boolean) => values[0].clone(),
            (Some(KeyCode::Char('n' | 'N' | 'f' | 'F' | '0')), Kind::Boolean) => values[1].clone(),
            (_, kind) => return kind == Kind::Boolean,
        };
        self.set_text(&text);
        true
    }
}

impl App {
    pub(in crate::app) fn form_input(&mut self, input: &Input) {
        // What is typed during a send would be lost if the send succeeded.
        if self.is_running(Slot::Write) || self.is_running(Slot::Form) {
            return;
        }
        let rows = self.geometry.rows;
        let Some(state) = &mut self.form else { return };
        if state.json.is_some() {
            return state.json_input(input, rows);
        }
        match input {
            Input::Key(key) => self.form_key(*key),
            Input::Paste(text)
                if let Some(row) = state.row().filter(|row| row.text().is_some()) =>
            {
                match row.field().kind() {
                    _ if state.is_multiline() => state.editor.insert(text),
                    Kind::Text => state.editor.insert(text.trim_end_matches(['\r', '\n'])),
                    _ => state.editor.insert_line(text),
                }
                state.commit();
                self.suggest();
            }
            Input::Click(Target::Pane(Pane::Resource, Some(row))) => state.move_to(*row),
            Input::Wheel(_, movement) => state.step(matches!(movement, Movement::Down(_)), false),
            _ => {}
        }
    }

    fn form_key(&mut self, key: Key) {
        let rows = self.geometry.rows;
        let Some(state) = &mut self.form else { return };
        let Some((field, is_open, is_head)) = state
            .row()
            .map(|row| (row.field().clone(), row.is_open(), row.text().is_none()))
        else {
            return;
        };
        let ((line, _), lines) = (state.editor.cursor(), state.editor.lines().len());
        let is_empty = state.editor.text().is_empty();
        let has_list =
            field.picker().is_some() || matches!(field.kind(), Kind::Choice | Kind::File);
        match key.bare() {
            Some(code @ (KeyCode::Up | KeyCode::Down))
                if let Some(list) = state
                    .suggestions
                    .as_mut()
                    .filter(|list| !list.items.is_empty()) =>
            {
                list.step(code == KeyCode::Down)
            }
            Some(KeyCode::Enter) if state.suggestions.is_some() => self.take_suggestion(),
            Some(KeyCode::Enter) if state.form.operation().is_safe() => self.submit(true),
            Some(KeyCode::Enter) if has_list && (is_empty || field.kind() != Kind::File) => {
                self.suggest()
            }
            Some(KeyCode::Enter | KeyCode::Right | KeyCode::Char(' ')) if is_head && !is_open => {
                state.add_value()
            }
            Some(KeyCode::Enter) if state.is_multiline() => {
                state.editor.insert("\n");
                state.commit();
            }
            Some(KeyCode::Enter) => state.step(true, false),
            Some(KeyCode::Up) if line == 0 => state.step(false, false),
            Some(KeyCode::Down) if line + 1 == lines => state.step(true, false),
            Some(code @ (KeyCode::PageUp | KeyCode::PageDown)) => {
                match stepped(
                    &field,
                    &state.editor.text(),
                    if code == KeyCode::PageUp { 1 } else { -1 },
                ) {
                    Some(text) => state.set_text(&text),
                    None => state.move_to(
                        if code == KeyCode::PageUp {
                            Movement::Up(rows / 2)
                        } else {
                            Movement::Down(rows / 2)
                        }
                        .apply(state.position(), state.form.rows().len()),
                    ),
                }
            }
            // Typing on the head of an object goes to its first field, so that nothing typed is dropped.
            _ if is_head && key.character().is_some() => {
                let head = state.focus.clone();
                if is_open {
                    state.step(true, false)
                } else {
                    state.add_value()
                }
                if state.focus != head && state.row().is_some_and(|row| row.text().is_some()) {
                    self.form_key(key);
                }
            }
            _ if is_head || state.press_switch(&field, key) => {}
            _ if state.editor.press(key) => {
                state.commit();
                self.suggest();
            }
            _ => {}
        }
    }
}
