//! What a key that is no action does in each kind of field.

use crossterm::event::KeyCode;
use hydra_ld_client::{Field, Kind};
use jiff::{ToSpan, civil::Date};

use super::{FormMessage, FormPane, submit::Sending, suggest::Pending};
use crate::{
    message::Outbox,
    ui::{
        Context,
        input::{Input, MouseTarget, PaneId},
        key::Key,
        scroll::Movement,
    },
};

/// These keys, for help.
pub const CONTROLS: [(&str, &str); 4] = [
    ("↑ ↓", "Go to another field, line or suggestion"),
    (
        "Enter",
        "Take the suggestion, open the list or the object, or go on; sends a search",
    ),
    ("← → Space", "Change a choice or a yes/no field"),
    ("PgUp PgDn", "Step a number or a date"),
];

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

/// The number or date `by` after `text`. An empty field starts at 1, or today.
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

impl FormPane {
    pub fn input(&mut self, input: &Input, cx: &Context, out: &mut Outbox<FormMessage>) {
        if FormPane::is_waiting(cx) {
            return;
        }
        if self.json.is_some() {
            return self.json_input(input, cx.geometry.rows);
        }
        match input {
            Input::Key(key) => self.press(*key, cx, out),
            Input::Paste(text) => self.paste(text, out),
            Input::Click(MouseTarget::Pane(PaneId::Resource, Some(row))) => self.move_to(*row),
            Input::Click(_) => {}
            Input::Wheel(_, movement) => self.step(matches!(movement, Movement::Down(_)), false),
        }
    }

    /// Goes from the head of an object to its first field. Says whether that takes text.
    fn go_into_object(&mut self) -> bool {
        let head = self.focus.clone();
        if self.row().is_some_and(|row| row.is_open()) {
            self.step(true, false);
        } else {
            self.add_value();
        }
        let is_inside = match (&head, &self.focus) {
            (Some(head), Some(focus)) => focus.depth() > head.depth(),
            _ => false,
        };
        is_inside && self.row().is_some_and(|row| row.text().is_some())
    }

    fn paste(&mut self, text: &str, out: &mut Outbox<FormMessage>) {
        if self.row().is_some_and(|row| row.text().is_none()) && !self.go_into_object() {
            return;
        }
        let Some(row) = self.row().filter(|row| row.text().is_some()) else {
            return;
        };
        let kind = row.field().kind();
        if self.is_multiline() {
            self.editor.insert(text);
        } else if kind == Kind::Text {
            self.editor.insert(text.trim_end_matches(['\r', '\n']));
        } else {
            self.editor.insert_line(text);
        }
        self.commit();
        self.suggest(out);
    }

    /// The order of the arms is the order of claims on a key: the open list, a search, the kind of
    /// row, moving between rows, and last the text.
    fn press(&mut self, key: Key, cx: &Context, out: &mut Outbox<FormMessage>) {
        let Some(row) = self.row() else { return };
        let (field, is_open) = (row.field().clone(), row.is_open());
        // The head of an object has no text of its own.
        let is_head = row.text().is_none();
        let (line, _) = self.editor.cursor();
        let is_on_last_line = line + 1 == self.editor.lines().len();
        let opens_list = match field.kind() {
            Kind::File => self.editor.text().is_empty(),
            kind => kind == Kind::Choice || field.picker().is_some(),
        };
        match key.bare() {
            Some(code @ (KeyCode::Up | KeyCode::Down))
                if let Some(list) = &mut self.suggestions
                    && !list.items.is_empty() =>
            {
                list.step(code == KeyCode::Down)
            }
            Some(KeyCode::Enter) if self.suggestions.is_some() => {
                self.take_suggestion(Pending::Take, out)
            }
            Some(KeyCode::Enter) if self.form.operation().is_safe() => {
                self.submit(Sending::Checked, out)
            }
            Some(KeyCode::Enter) if opens_list => self.suggest(out),
            Some(KeyCode::Enter | KeyCode::Right | KeyCode::Char(' ')) if is_head && !is_open => {
                self.add_value()
            }
            Some(KeyCode::Enter) if self.is_multiline() => self.break_line(),
            Some(KeyCode::Enter) => self.step(true, false),
            Some(KeyCode::Up) if line == 0 => self.step(false, false),
            Some(KeyCode::Down) if is_on_last_line => self.step(true, false),
            Some(KeyCode::PageUp) => {
                self.step_value_or_move(&field, 1, Movement::Up(cx.geometry.rows / 2))
            }
            Some(KeyCode::PageDown) => {
                self.step_value_or_move(&field, -1, Movement::Down(cx.geometry.rows / 2))
            }
            // Typing on a head goes to the object's first field, so that nothing typed is dropped.
            _ if is_head && key.character().is_some() => {
                if self.go_into_object() {
                    self.press(key, cx, out);
                }
            }
            _ if is_head => {}
            _ => {
                if !self.press_switch(&field, key) && self.editor.press(key) {
                    self.commit();
                    self.suggest(out);
                }
            }
        }
    }

    fn step_value_or_move(&mut self, field: &Field, by: i32, movement: Movement) {
        match stepped(field, &self.editor.text(), by) {
            Some(text) if !self.is_paging => self.set_text(&text),
            Some(_) | None => {
                self.move_to(movement.apply(self.cursor, self.outline.paths.len()));
                self.is_paging = true;
            }
        }
    }

    pub(super) fn break_line(&mut self) {
        self.editor.insert("\n");
        self.commit();
    }

    /// Whether Enter breaks the line in this field, instead of going on.
    fn is_multiline(&self) -> bool {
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
