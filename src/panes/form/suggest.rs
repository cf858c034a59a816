//! The list under a field: its choices, the resources it could link to, or the files it could send.

use std::{path::Path, time::Duration};

use hydra_ld_client::{Choice, Field, Kind};

use super::{FormAction, FormMessage, FormPane};
use crate::{
    config::expand_path,
    message::{Intent, Outbox},
    task::{Slot, compute},
    ui::{Context, prose::Tone, scroll::Movement},
    wording::with_advice,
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
    /// The user has moved the cursor since the text last changed.
    is_chosen: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pending {
    Show,
    Take,
    TakeAndGoOn,
    /// The form is not sent with a value that the user has not seen.
    TakeForSending,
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
        self.cursor = Movement::step(down).apply(self.cursor, self.items.len());
        self.is_chosen = true;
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
    let entries = std::fs::read_dir(expand_path(folder, Path::new(".")))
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

/// The choices that contain `typed`, the closest first.
fn choices(field: &Field, typed: &str) -> Vec<Suggestion> {
    let lower = typed.to_lowercase();
    let mut items: Vec<Suggestion> = field.choices().iter().map(suggestion).collect();
    items.retain(|item| item.label.to_lowercase().contains(&lower));
    items.sort_by_key(|item| {
        (
            !item.label.eq_ignore_ascii_case(typed),
            !item.label.to_lowercase().starts_with(&lower),
        )
    });
    items
}

impl FormPane {
    /// Whether a suggestion is to be taken once it comes. What is typed meanwhile is meant for afterwards.
    pub fn awaits_suggestion(&self, cx: &Context) -> bool {
        let pending = self.suggestions.as_ref().and_then(|list| list.pending);
        matches!(pending, Some(Pending::Take | Pending::TakeAndGoOn))
            && cx.slots.is_running(Slot::Suggestions)
    }

    /// A list that opens on a value has it under the cursor, so that Enter alone replaces nothing.
    fn list_of(&self, mut items: Vec<Suggestion>) -> Suggestions {
        let value = self.editor.text();
        let href = self.href(&value);
        let is_value = |item: &Suggestion| {
            item.text == value || (href.is_some() && self.href(&item.text) == href)
        };
        let mut cursor = 0;
        if let Some((at, item)) = items
            .iter_mut()
            .enumerate()
            .find(|(_, item)| is_value(item))
        {
            (cursor, item.text) = (at, value.clone());
        } else if self.editor.selection().is_some() {
            let label = value.clone();
            items.insert(0, Suggestion { label, text: value });
        }
        Suggestions {
            cursor,
            ..Suggestions::of(items)
        }
    }

    /// Opens or narrows the list for the text of the field under the cursor.
    pub(super) fn suggest(&mut self, out: &mut Outbox<FormMessage>) {
        out.cancel(Slot::Suggestions);
        let Some(field) = self.field() else { return };
        // Text that is still selected is the old value, not a search.
        let text = if self.editor.selection().is_some() {
            String::new()
        } else {
            self.editor.text()
        };
        match (field.kind(), field.picker().cloned()) {
            (Kind::Choice, _) => self.suggestions = Some(self.list_of(choices(field, &text))),
            (Kind::File, _) => self.look_up(compute(move |_| Ok(files(&text))), out),
            (_, Some(picker)) if self.href(&text).is_none() => {
                let client = self.client.clone();
                let search = async move {
                    tokio::time::sleep(TYPING_PAUSE).await;
                    match client.suggest(&picker, &text).await {
                        Ok(found) => Ok(found.iter().map(suggestion).collect()),
                        Err(error) => Err(with_advice(error)),
                    }
                };
                self.look_up(search, out);
            }
            _ => self.suggestions = None,
        }
    }

    fn look_up(
        &mut self,
        search: impl Future<Output = Result<Vec<Suggestion>, String>> + Send + 'static,
        out: &mut Outbox<FormMessage>,
    ) {
        let list = self.suggestions.get_or_insert_default();
        list.pending = Some(Pending::Show);
        list.is_chosen = false;
        list.note = "Searching…".to_owned();
        out.spawn(Slot::Suggestions, async {
            FormMessage::Suggested(search.await)
        });
    }

    pub(super) fn show_suggestions(
        &mut self,
        found: Result<Vec<Suggestion>, String>,
        cx: &Context,
        out: &mut Outbox<FormMessage>,
    ) {
        let Some(older) = &self.suggestions else {
            return;
        };
        let Some(pending) = older.pending else { return };
        let mut list = match found {
            Ok(items) => self.list_of(items),
            Err(note) => Suggestions {
                note,
                ..Suggestions::default()
            },
        };
        if older.is_chosen
            && let Some(chosen) = older.items.get(older.cursor)
            && let Some(at) = list.items.iter().position(|item| item.text == chosen.text)
        {
            list.cursor = at;
        }
        let is_empty = list.items.is_empty();
        self.suggestions = Some(list);
        if is_empty || pending == Pending::Show {
            return;
        }
        self.take_suggestion(Pending::Take, out);
        match pending {
            Pending::TakeAndGoOn => self.step(true, true),
            Pending::TakeForSending => {
                let send = cx.key(FormAction::Send);
                out.tell(
                    Tone::Warning,
                    format!("Not sent yet: check the link that was found. {send} sends it."),
                );
            }
            Pending::Show | Pending::Take => {}
        }
    }

    /// Takes the suggestion under the cursor. `if_late` is what to do if it is still to come.
    pub(super) fn take_suggestion(&mut self, if_late: Pending, out: &mut Outbox<FormMessage>) {
        let Some(list) = &mut self.suggestions else {
            return;
        };
        // The list on screen is for an older text, so the answer for this one is awaited, unless the
        // user has pointed at what they want.
        if list.pending.is_some() && !list.is_chosen {
            list.pending = Some(if_late);
            return;
        }
        let Some(item) = list.items.get(list.cursor).cloned() else {
            self.suggestions = None;
            return;
        };
        self.set_text(&item.text);
        let kind = self.field().map(Field::kind);
        if kind == Some(Kind::File) && item.text.ends_with('/') {
            self.suggest(out);
        } else if kind == Some(Kind::Link) && !item.text.ends_with(&item.label) {
            out.ask(Intent::RememberTitle {
                href: item.text,
                title: Some(item.label),
            });
        }
    }

    /// Takes the suggestion for what has been typed, if a list is open. Says whether `action` must
    /// wait: for the list, or to learn whether a path names a file already.
    pub(super) fn complete_field(
        &mut self,
        action: FormAction,
        out: &mut Outbox<FormMessage>,
    ) -> bool {
        let Some(list) = &self.suggestions else {
            return false;
        };
        // In a list that was only opened, the field keeps its value.
        let is_chosen = list.is_chosen;
        if self.editor.selection().is_some() && !is_chosen {
            return false;
        }
        let text = self.editor.text();
        if self.field().is_some_and(|field| field.kind() == Kind::File) {
            let look = compute(move |_| FormMessage::PathChecked {
                is_file: expand_path(&text, Path::new(".")).is_file(),
                then: action,
            });
            out.spawn(Slot::Form, look);
            return true;
        }
        if text.is_empty() && !is_chosen {
            return false;
        }
        let if_late = if action == FormAction::Send {
            Pending::TakeForSending
        } else {
            Pending::TakeAndGoOn
        };
        self.take_suggestion(if_late, out);
        self.suggestions.is_some()
    }

    /// Goes on with `action`, unless the path is only the start of one that the list completes.
    pub(super) fn complete_path(
        &mut self,
        is_file: bool,
        action: FormAction,
        cx: &Context,
        out: &mut Outbox<FormMessage>,
    ) {
        if !is_file {
            let typed = self.editor.text();
            self.take_suggestion(Pending::Take, out);
            if self.suggestions.is_some() || self.editor.text() != typed {
                return;
            }
        }
        self.suggestions = None;
        self.act(action, cx, out);
    }
}
