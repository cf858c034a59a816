//! A list that is narrowed by typing: the palette, the places, the documentation and the log.

use crossterm::event::{KeyCode, KeyModifiers};
use nucleo_matcher::{
    Config, Matcher, Utf32Str,
    pattern::{CaseMatching, Normalization, Pattern},
};

use super::{Outcome, Overlay};
use crate::app::{
    App, Input, Target,
    editor::Editor,
    effect::Reaction,
    prose::{Para, Tone},
    scroll::{Movement, Scroll},
};

/// One entry of a picker.
pub struct Pick {
    pub label: String,
    pub tone: Tone,
    /// Shown on the right, and searched too.
    pub note: String,
    /// What Tab puts in the input.
    pub completion: Option<String>,
    pub details: Option<Box<dyn Fn() -> Vec<Para> + Send>>,
    reaction: Option<Reaction>,
}

impl Pick {
    pub fn new(label: impl Into<String>, note: impl Into<String>) -> Pick {
        Pick {
            label: label.into(),
            tone: Tone::Text,
            note: note.into(),
            completion: None,
            details: None,
            reaction: None,
        }
    }

    pub fn does(self, reaction: impl FnOnce(&mut App) + Send + 'static) -> Pick {
        Pick {
            reaction: Some(Box::new(reaction)),
            ..self
        }
    }

    pub fn explained(self, details: impl Fn() -> Vec<Para> + Send + 'static) -> Pick {
        Pick {
            details: Some(Box::new(details)),
            ..self
        }
    }

    pub fn toned(self, tone: Tone) -> Pick {
        Pick { tone, ..self }
    }

    pub fn completing(self, text: impl Into<String>) -> Pick {
        Pick {
            completion: Some(text.into()),
            ..self
        }
    }

    pub fn can_be_chosen(&self) -> bool {
        self.reaction.is_some()
    }
}

/// Makes an entry of the typed text itself, and says whether it should come first.
type FromText = fn(&str) -> (Pick, bool);

pub struct Picker {
    pub title: String,
    pub placeholder: &'static str,
    /// What Enter does to an entry, for the hint.
    pub verb: &'static str,
    pub editor: Editor,
    pub scroll: Scroll,
    pub has_details: bool,
    picks: Vec<Pick>,
    /// The entries that match, best first. The one after the last of `picks` is `typed`.
    matches: Vec<usize>,
    from_text: Option<FromText>,
    typed: Option<Pick>,
}

impl From<Picker> for Overlay {
    fn from(picker: Picker) -> Overlay {
        Overlay::Picker(Box::new(picker))
    }
}

impl Picker {
    pub fn new(
        title: impl Into<String>,
        placeholder: &'static str,
        verb: &'static str,
        picks: Vec<Pick>,
    ) -> Picker {
        let (matches, has_details) = (
            (0..picks.len()).collect(),
            picks.iter().any(|pick| pick.details.is_some()),
        );
        let (editor, scroll) = (Editor::default(), Scroll::default());
        Picker {
            title: title.into(),
            placeholder,
            verb,
            editor,
            scroll,
            has_details,
            picks,
            matches,
            from_text: None,
            typed: None,
        }
    }

    pub fn accepting_text(self, from_text: FromText) -> Picker {
        Picker {
            from_text: Some(from_text),
            ..self
        }
    }

    /// Adds entries that took time to find, without disturbing what has been typed.
    pub fn extend(&mut self, picks: Vec<Pick>) {
        self.has_details |= picks.iter().any(|pick| pick.details.is_some());
        self.picks.extend(picks);
        self.narrow();
    }

    pub fn rows(&self) -> usize {
        self.matches.len()
    }

    pub fn total(&self) -> usize {
        self.picks.len()
    }

    pub fn row(&self, row: usize) -> Option<&Pick> {
        self.picks
            .get(*self.matches.get(row)?)
            .or(self.typed.as_ref())
    }

    fn narrow(&mut self) {
        let text = self.editor.text();
        let pattern = Pattern::parse(&text, CaseMatching::Ignore, Normalization::Smart);
        let (mut matcher, mut buffer) = (Matcher::new(Config::DEFAULT), Vec::new());
        matcher.config.prefer_prefix = true;
        let mut score = |text: &str| pattern.score(Utf32Str::new(text, &mut buffer), &mut matcher);
        // A match within the label counts for more than one that needs the note.
        let mut rank = |pick: &Pick| {
            score(&pick.label)
                .map(|score| (true, score))
                .or_else(|| Some((false, score(&format!("{} {}", pick.label, pick.note))?)))
        };
        let mut ranked: Vec<_> = self
            .picks
            .iter()
            .enumerate()
            .filter_map(|(at, pick)| Some((std::cmp::Reverse(rank(pick)?), at)))
            .collect();
        ranked.sort_unstable();
        self.matches = ranked.into_iter().map(|(_, at)| at).collect();
        self.typed = None;
        if let Some((pick, is_first)) = self
            .from_text
            .filter(|_| !text.trim().is_empty())
            .map(|from_text| from_text(text.trim()))
        {
            self.matches.insert(
                if is_first { 0 } else { self.matches.len() },
                self.picks.len(),
            );
            self.typed = Some(pick);
        }
        self.scroll = Scroll::default();
    }

    fn choose(&mut self) -> Outcome {
        let pick = self
            .matches
            .get(self.scroll.cursor)
            .and_then(|at| self.picks.get_mut(*at).or(self.typed.as_mut()));
        pick.and_then(|pick| pick.reaction.take())
            .map_or(Outcome::Stay, Outcome::Done)
    }

    pub(super) fn input(&mut self, input: &Input, rows: usize) -> Outcome {
        let length = self.rows();
        match input {
            Input::Key(key) => match (key.code, key.modifiers) {
                (KeyCode::Enter, _) => return self.choose(),
                (KeyCode::Up | KeyCode::BackTab, _)
                | (KeyCode::Char('p'), KeyModifiers::CONTROL) => {
                    self.scroll.go(Movement::Up(1), length)
                }
                (KeyCode::Tab, _)
                    if let Some(text) = (self.scroll.cursor..length)
                        .take(2)
                        .find_map(|row| self.row(row)?.completion.clone()) =>
                {
                    self.editor = Editor::new(&text);
                    self.narrow();
                }
                (KeyCode::Down | KeyCode::Tab, _) | (KeyCode::Char('n'), KeyModifiers::CONTROL) => {
                    self.scroll.go(Movement::Down(1), length)
                }
                (KeyCode::PageUp, _) => self.scroll.go(Movement::Up(rows), length),
                (KeyCode::PageDown, _) => self.scroll.go(Movement::Down(rows), length),
                _ if self.editor.press(*key) => self.narrow(),
                _ => {}
            },
            Input::Paste(text) => {
                self.editor.insert_line(text);
                self.narrow();
            }
            Input::Click(Target::Overlay(Some(row))) if *row == self.scroll.cursor => {
                return self.choose();
            }
            Input::Click(Target::Overlay(Some(row))) => self.scroll.cursor = *row,
            Input::Wheel(_, movement) => self.scroll.go(*movement, length),
            Input::Click(_) => {}
        }
        Outcome::Stay
    }
}
