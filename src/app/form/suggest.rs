//! The list under a field: its choices, the resources it could link to, or the files it could send.

use std::{path::Path, time::Duration};

use hydra_ld_client::{Choice, Kind};

use crate::app::{
    App,
    effect::{Slot, compute},
    scroll::Movement,
};

/// Keys that come faster than this make one search.
const TYPING_PAUSE: Duration = Duration::from_millis(80);
const MAX_FILES: usize = 200;

#[derive(Clone)]
pub struct Suggestion {
    pub label: String,
    pub text: String,
}

#[derive(Default)]
pub struct Suggestions {
    pub items: Vec<Suggestion>,
    pub cursor: usize,
    /// Why the list is empty.
    pub note: String,
    /// What to do once the search that is on its way has answered.
    pending: Option<Pending>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Pending {
    Show,
    Take,
}

impl Suggestions {
    fn of(items: Vec<Suggestion>) -> Suggestions {
        Suggestions {
            items,
            note: "Nothing matches.".to_owned(),
            ..Suggestions::default()
        }
    }

    pub(super) fn step(&mut self, down: bool) {
        self.cursor = if down {
            Movement::Down(1)
        } else {
            Movement::Up(1)
        }
        .apply(self.cursor, self.items.len());
    }

    /// The suggestions near the cursor that have only a path for a name.
    pub(super) fn untitled(&self) -> impl Iterator<Item = &str> {
        let near = self
            .items
            .iter()
            .skip(self.cursor.saturating_sub(8))
            .take(16);
        near.filter(|item| item.text.ends_with(&item.label))
            .map(|item| item.text.as_str())
    }
}

fn suggestion(choice: &Choice) -> Suggestion {
    Suggestion {
        label: choice.label().to_owned(),
        text: choice.text(),
    }
}

fn files(typed: &str) -> Vec<Suggestion> {
    let (folder, start) = typed.split_at(typed.rfind('/').map_or(0, |at| at + 1));
    let entries = std::fs::read_dir(crate::config::expand_path(folder, Path::new(".")))
        .into_iter()
        .flatten()
        .flatten();
    let named = entries.filter_map(|entry| Some((entry.file_name().into_string().ok()?, entry)));
    let matching = named.filter(|(name, _)| {
        name.to_lowercase().starts_with(&start.to_lowercase())
            && (start.starts_with('.') || !name.starts_with('.'))
    });
    let mut labels: Vec<String> = matching
        .map(|(name, entry)| {
            if entry.path().is_dir() {
                name + "/"
            } else {
                name
            }
        })
        .collect();
    labels.sort();
    labels
        .into_iter()
        .take(MAX_FILES)
        .map(|label| Suggestion {
            text: format!("{folder}{label}"),
            label,
        })
        .collect()
}

impl App {
    /// Opens or narrows the list for the text of the field under the cursor.
    pub(super) fn suggest(&mut self) {
        self.cancel(Slot::Suggestions);
        let Some(state) = &mut self.form else { return };
        let Some(field) = state.field().cloned() else {
            return;
        };
        // Text that is still selected is the old value, not a search.
        let text = if state.editor.selection().is_some() {
            String::new()
        } else {
            state.editor.text()
        };
        match (field.kind(), field.picker().cloned()) {
            (Kind::Choice, _) => {
                let mut items: Vec<Suggestion> = field.choices().iter().map(suggestion).collect();
                items.retain(|item| item.label.to_lowercase().contains(&text.to_lowercase()));
                items.sort_by_key(|item| {
                    (
                        !item.label.eq_ignore_ascii_case(&text),
                        !item.label.to_lowercase().starts_with(&text.to_lowercase()),
                    )
                });
                let cursor = items
                    .iter()
                    .position(|item| item.text == state.editor.text())
                    .unwrap_or(0);
                state.suggestions = Some(Suggestions {
                    cursor,
                    ..Suggestions::of(items)
                });
            }
            (Kind::File, _) => {
                self.look_up(async move { Ok(compute(move |_| files(&text)).await) })
            }
            (Kind::Link, Some(picker)) if state.href(&text).is_none() => {
                let client = state.client.clone();
                self.look_up(async move {
                    tokio::time::sleep(TYPING_PAUSE).await;
                    client
                        .suggest(&picker, &text)
                        .await
                        .map(|found| found.iter().map(suggestion).collect())
                        .map_err(crate::wording::with_advice)
                });
            }
            _ => state.suggestions = None,
        }
    }

    fn look_up(
        &mut self,
        search: impl Future<Output = Result<Vec<Suggestion>, String>> + Send + 'static,
    ) {
        let Some(state) = &mut self.form else { return };
        let list = state.suggestions.get_or_insert_default();
        (list.pending, list.note) = (Some(Pending::Show), "Searching…".to_owned());
        self.spawn(Slot::Suggestions, search, |app, found| {
            let Some(list) = app
                .form
                .as_mut()
                .and_then(|state| state.suggestions.as_mut())
                .filter(|list| list.pending.is_some())
            else {
                return;
            };
            let pending = list.pending;
            *list = found.map_or_else(
                |note| Suggestions {
                    note,
                    ..Suggestions::default()
                },
                Suggestions::of,
            );
            if pending == Some(Pending::Take) && !list.items.is_empty() {
                app.take_suggestion();
            }
        });
    }

    pub(super) fn take_suggestion(&mut self) {
        let Some(state) = &mut self.form else { return };
        let Some(list) = &mut state.suggestions else {
            return;
        };
        // The list on screen is for an older text, so the answer for this one is awaited.
        if list.pending.is_some() {
            list.pending = Some(Pending::Take);
            return;
        }
        let Some(item) = list.items.get(list.cursor).cloned() else {
            state.suggestions = None;
            return;
        };
        state.set_text(&item.text);
        match state.field().map(|field| field.kind()) {
            Some(Kind::File) if item.text.ends_with('/') => self.suggest(),
            Some(Kind::Link) if !item.text.ends_with(&item.label) => {
                self.titles.set(item.text, Some(item.label))
            }
            _ => {}
        }
    }

    /// Tab takes the suggestion for what has been typed. Says whether the cursor should stay in the field.
    pub(super) fn complete_field(&mut self) -> bool {
        let Some(state) = &self.form else {
            return false;
        };
        let text = state.editor.text();
        let is_file = state
            .field()
            .is_some_and(|field| field.kind() == Kind::File);
        if state.editor.selection().is_some()
            || (text.is_empty() && !is_file)
            || (is_file && crate::config::expand_path(&text, Path::new(".")).is_file())
        {
            return false;
        }
        self.take_suggestion();
        self.form.as_ref().is_some_and(|state| {
            state.suggestions.is_some() || (is_file && state.editor.text() != text)
        })
    }
}
