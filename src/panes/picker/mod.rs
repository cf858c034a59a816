//! A list that is narrowed by typing: the palette, the places, the documentation and the log.

mod draw;

use std::cmp::Reverse;

use crossterm::event::{KeyCode, KeyModifiers};
use nucleo_matcher::{
    Config, Matcher, Utf32Str,
    pattern::{CaseMatching, Normalization, Pattern},
};

use crate::{
    message::{AfterInput, Outbox, Pick, Picker},
    ui::{
        editor::Editor,
        input::{Input, MouseTarget},
        key::Key,
        scroll::{Movement, Scroll},
    },
};

enum PickerAction<'a> {
    Choose,
    Move(Movement),
    Select(usize),
    Complete(String),
    Edit(Key),
    Paste(&'a str),
}

pub struct PickerPane<M> {
    picker: Picker<M>,
    editor: Editor,
    scroll: Scroll,
    rows_in_view: usize,
    has_details: bool,
    /// The positions of the entries that match, best first. One past the last stands for `typed`.
    matches: Vec<usize>,
    /// The entry made of the typed text.
    typed: Option<Pick<M>>,
}

impl<M: Send + 'static> PickerPane<M> {
    pub fn new(picker: Picker<M>) -> Self {
        PickerPane {
            editor: Editor::default(),
            scroll: Scroll {
                cursor: picker.selected,
                top: 0,
            },
            rows_in_view: 1,
            has_details: has_details(&picker.picks),
            matches: (0..picker.picks.len()).collect(),
            typed: None,
            picker,
        }
    }

    /// Whether this is the picker called `title`, still without its entries.
    pub fn awaits(&self, title: &str) -> bool {
        self.picker.title == title && self.picker.picks.is_empty()
    }

    /// Takes the entries that took time to find, without disturbing what has been typed.
    pub fn fill(&mut self, picks: Vec<Pick<M>>) {
        self.has_details = has_details(&picks);
        self.picker.picks = picks;
        self.narrow();
    }

    pub fn input(&mut self, input: &Input, out: &mut Outbox<M>) -> AfterInput {
        let Some(action) = self.action_of(input) else {
            return AfterInput::Stay;
        };
        match action {
            PickerAction::Choose => {
                if let Some(message) = self.flip_tick() {
                    out.send(message);
                } else if let Some(message) = self.take_chosen() {
                    out.send(message);
                    return AfterInput::Close;
                }
            }
            PickerAction::Move(movement) => self.scroll.go(movement, self.matches.len()),
            PickerAction::Select(row) => self.scroll.cursor = row,
            PickerAction::Complete(text) => {
                self.editor = Editor::new(&text);
                self.narrow();
            }
            PickerAction::Edit(key) => {
                if self.editor.press(key) {
                    self.narrow();
                }
            }
            PickerAction::Paste(text) => {
                self.editor.insert_line(text);
                self.narrow();
            }
        }
        AfterInput::Stay
    }

    fn action_of<'a>(&self, input: &'a Input) -> Option<PickerAction<'a>> {
        Some(match input {
            Input::Key(key) => match (key.code, key.modifiers) {
                (KeyCode::Enter, _) => PickerAction::Choose,
                (KeyCode::Char(' '), _) if self.has_ticks() => PickerAction::Choose,
                (KeyCode::Tab, _) if let Some(text) = self.completion() => {
                    PickerAction::Complete(text)
                }
                (KeyCode::Up | KeyCode::BackTab, _)
                | (KeyCode::Char('p'), KeyModifiers::CONTROL) => {
                    PickerAction::Move(Movement::Up(1))
                }
                (KeyCode::Down | KeyCode::Tab, _) | (KeyCode::Char('n'), KeyModifiers::CONTROL) => {
                    PickerAction::Move(Movement::Down(1))
                }
                (KeyCode::PageUp, _) => PickerAction::Move(Movement::Up(self.rows_in_view)),
                (KeyCode::PageDown, _) => PickerAction::Move(Movement::Down(self.rows_in_view)),
                _ => PickerAction::Edit(*key),
            },
            Input::Paste(text) => PickerAction::Paste(text),
            Input::Click(MouseTarget::Overlay(Some(row))) if *row == self.scroll.cursor => {
                PickerAction::Choose
            }
            Input::Click(MouseTarget::Overlay(Some(row))) => PickerAction::Select(*row),
            Input::Click(_) => return None,
            Input::Wheel(_, movement) => PickerAction::Move(*movement),
        })
    }

    fn row(&self, row: usize) -> Option<&Pick<M>> {
        self.picker
            .picks
            .get(*self.matches.get(row)?)
            .or(self.typed.as_ref())
    }

    /// The row after the cursor counts too, since the typed text itself may come first.
    fn completion(&self) -> Option<String> {
        (self.scroll.cursor..)
            .take(2)
            .find_map(|row| self.row(row)?.completion.clone())
    }

    fn has_ticks(&self) -> bool {
        self.picker.picks.iter().any(|pick| pick.tick.is_some())
    }

    fn flip_tick(&mut self) -> Option<M> {
        let at = *self.matches.get(self.scroll.cursor)?;
        let tick = self.picker.picks.get_mut(at)?.tick.as_mut()?;
        tick.is_on = !tick.is_on;
        Some((tick.message)(tick.is_on))
    }

    fn take_chosen(&mut self) -> Option<M> {
        let at = *self.matches.get(self.scroll.cursor)?;
        self.picker
            .picks
            .get_mut(at)
            .or(self.typed.as_mut())?
            .message
            .take()
    }

    fn narrow(&mut self) {
        let text = self.editor.text();
        self.matches = ranked(&self.picker.picks, &text);
        self.scroll = Scroll::default();
        self.typed = None;
        if let Some(typed_pick) = &self.picker.typed_pick
            && !text.trim().is_empty()
        {
            let (pick, is_first) = typed_pick(text.trim());
            let row = if is_first { 0 } else { self.matches.len() };
            self.matches.insert(row, self.picker.picks.len());
            self.typed = Some(pick);
        }
    }
}

fn has_details<M>(picks: &[Pick<M>]) -> bool {
    picks.iter().any(|pick| pick.details.is_some())
}

/// The positions of the entries that match `text`, best first. A match within the label counts for
/// more than one that needs the note.
fn ranked<M>(picks: &[Pick<M>], text: &str) -> Vec<usize> {
    let pattern = Pattern::parse(text, CaseMatching::Ignore, Normalization::Smart);
    let (mut matcher, mut buffer) = (Matcher::new(Config::DEFAULT), Vec::new());
    matcher.config.prefer_prefix = true;
    let mut score = |text: &str| pattern.score(Utf32Str::new(text, &mut buffer), &mut matcher);
    let mut ranked = Vec::new();
    for (at, pick) in picks.iter().enumerate() {
        if let Some(score) = score(&pick.label) {
            ranked.push((Reverse((true, score)), at));
        } else if let Some(score) = score(&format!("{} {}", pick.label, pick.note)) {
            ranked.push((Reverse((false, score)), at));
        }
    }
    ranked.sort_unstable();
    ranked.into_iter().map(|(_, at)| at).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{message::Outputs, ui::testing::key};

    #[tokio::test]
    async fn late_entries_are_narrowed_by_what_was_typed_with_labels_before_notes() {
        let mut pane = PickerPane::new(Picker::new("Fruit", "", "eat", Vec::new()));
        let mut outputs = Outputs::<u8>::default();
        pane.input(&Input::Paste("pear".to_owned()), &mut outputs.outbox());
        assert!(pane.awaits("Fruit") && !pane.awaits("Nuts"));
        pane.fill(vec![
            Pick::new("quince", "like a pear").sending(1),
            Pick::new("fig", "").sending(2),
            Pick::new("pear", "").sending(3),
        ]);
        assert_eq!(pane.matches, [2, 0]);
        assert_eq!(
            pane.input(&key("enter"), &mut outputs.outbox()),
            AfterInput::Close
        );
        assert_eq!(outputs.messages().await, [3]);
    }
}
