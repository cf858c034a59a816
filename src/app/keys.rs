//! Keys as the config writes them and the screen shows them, and which action each one is.

use std::fmt;

use anyhow::Result;
use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::action::{ACTIONS, Action, Group};
use crate::config::Config;

const NAMES: [(&str, &str, KeyCode); 16] = [
    ("enter", "Enter", KeyCode::Enter),
    ("esc", "Esc", KeyCode::Esc),
    ("tab", "Tab", KeyCode::Tab),
    ("shift-tab", "Shift-Tab", KeyCode::BackTab),
    ("backspace", "⌫", KeyCode::Backspace),
    ("delete", "Del", KeyCode::Delete),
    ("insert", "Ins", KeyCode::Insert),
    ("space", "Space", KeyCode::Char(' ')),
    ("up", "↑", KeyCode::Up),
    ("down", "↓", KeyCode::Down),
    ("left", "←", KeyCode::Left),
    ("right", "→", KeyCode::Right),
    ("home", "Home", KeyCode::Home),
    ("end", "End", KeyCode::End),
    ("pgup", "PgUp", KeyCode::PageUp),
    ("pgdn", "PgDn", KeyCode::PageDown),
];
const MODIFIERS: [(&str, &str, KeyModifiers); 3] = [
    ("ctrl-", "Ctrl-", KeyModifiers::CONTROL),
    ("alt-", "Alt-", KeyModifiers::ALT),
    ("shift-", "Shift-", KeyModifiers::SHIFT),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Key {
    pub code: KeyCode,
    pub modifiers: KeyModifiers,
}

impl From<KeyEvent> for Key {
    fn from(event: KeyEvent) -> Key {
        // Shift is already in a character, and terminals differ on whether they say so too.
        let implied = matches!(event.code, KeyCode::Char(_) | KeyCode::BackTab);
        Key {
            code: event.code,
            modifiers: if implied {
                event.modifiers - KeyModifiers::SHIFT
            } else {
                event.modifiers
            },
        }
    }
}

impl Key {
    pub const fn plain(code: KeyCode) -> Key {
        Key {
            code,
            modifiers: KeyModifiers::NONE,
        }
    }

    pub fn parse(text: &str) -> Option<Key> {
        let lower = text.to_ascii_lowercase();
        if let Some((.., code)) = NAMES.iter().find(|(name, ..)| *name == lower) {
            return Some(Key::plain(*code));
        }
        if let Some((prefix, _, modifier)) = MODIFIERS
            .iter()
            .find(|(prefix, ..)| lower.starts_with(prefix))
        {
            let mut key = Key::parse(&text[prefix.len()..])?;
            match (key.code, *modifier) {
                (KeyCode::Char(letter), KeyModifiers::SHIFT) => {
                    key.code = KeyCode::Char(letter.to_ascii_uppercase())
                }
                // "Alt-S" is how the screen writes Alt and s.
                (KeyCode::Char(letter), _) if text.len() == prefix.len() + 1 => {
                    key = Key {
                        code: KeyCode::Char(letter.to_ascii_lowercase()),
                        modifiers: *modifier,
                    }
                }
                _ => key.modifiers |= *modifier,
            }
            return Some(key);
        }
        let function = lower
            .strip_prefix('f')
            .and_then(|number| number.parse().ok())
            .filter(|number| (1..=24).contains(number));
        function
            .map(KeyCode::F)
            .or_else(|| text.parse().ok().map(KeyCode::Char))
            .map(Key::plain)
    }

    /// The character that this key types, if it types one.
    pub fn character(self) -> Option<char> {
        // AltGr is reported as Ctrl and Alt together.
        let types = self.modifiers.is_empty()
            || self.modifiers == KeyModifiers::CONTROL | KeyModifiers::ALT;
        self.code.as_char().filter(|_| types)
    }

    /// The code of a key that is pressed without a modifier.
    pub fn bare(self) -> Option<KeyCode> {
        self.modifiers.is_empty().then_some(self.code)
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        MODIFIERS
            .iter()
            .filter(|(.., modifier)| self.modifiers.contains(*modifier))
            .try_for_each(|(_, shown, _)| f.write_str(shown))?;
        match (
            NAMES.iter().find(|(.., code)| *code == self.code),
            self.code,
        ) {
            (Some((_, shown, _)), _) => f.write_str(shown),
            (None, KeyCode::Char(letter)) if !self.modifiers.is_empty() => {
                write!(f, "{}", letter.to_ascii_uppercase())
            }
            (None, code) => write!(f, "{code}"),
        }
    }
}

/// What the keyboard is being used for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Context {
    Browsing,
    Form,
    /// Typing outside a form.
    Typing,
}

impl Context {
    pub fn has(self, group: Group) -> bool {
        match self {
            Context::Browsing => group != Group::Form,
            Context::Form => matches!(group, Group::General | Group::Form),
            Context::Typing => group == Group::General,
        }
    }
}

/// The keys of each action, in the order of the table.
pub struct Keymap(Vec<Vec<Key>>);

impl Default for Keymap {
    fn default() -> Keymap {
        Keymap(
            ACTIONS
                .iter()
                .map(|definition| {
                    definition
                        .keys
                        .iter()
                        .copied()
                        .filter_map(Key::parse)
                        .collect()
                })
                .collect(),
        )
    }
}

impl Keymap {
    /// The default keys with the config's laid over them. A key that the config gives away leaves its old action.
    pub fn new(config: &Config) -> Result<Keymap> {
        let mut keymap = Keymap::default();
        let mut chosen: Vec<Action> = Vec::new();
        for binding in config.keys() {
            let mistake = |message: String| {
                config.mistake(binding.line, &format!("keys.{}", binding.action), message)
            };
            let definition = ACTIONS
                .iter()
                .find(|definition| definition.name == binding.action);
            let definition = definition.ok_or_else(|| {
                mistake("there is no such action; docs/keys.md lists them".to_owned())
            })?;
            let parse = |text: &String| {
                match Key::parse(text) {
                Some(key) if definition.group == Group::Form && key.character().is_some() => {
                    Err(mistake(format!("{text:?} is text in a form; use it with ctrl- or alt-")))
                }
                key => key.ok_or_else(|| {
                    mistake(format!("{text:?} is not a key; write it like \"x\", \"ctrl-x\", \"alt-enter\" or \"f5\""))
                }),
            }
            };
            let keys: Vec<Key> = binding.keys.iter().map(parse).collect::<Result<_>>()?;
            let meets = |group| {
                [Context::Browsing, Context::Form]
                    .iter()
                    .any(|context| context.has(group) && context.has(definition.group))
            };
            for rival in ACTIONS.iter().filter(|rival| meets(rival.group)) {
                let theirs = &mut keymap.0[rival.action as usize];
                if let Some(key) = theirs
                    .iter()
                    .find(|key| keys.contains(key) && chosen.contains(&rival.action))
                {
                    return Err(mistake(format!("{key} is given to {} too", rival.name)));
                }
                theirs.retain(|key| !keys.contains(key));
            }
            keymap.0[definition.action as usize] = keys;
            chosen.push(definition.action);
        }
        Ok(keymap)
    }

    /// The keys of an action that work in `context`: while typing, characters are text.
    pub fn keys(&self, action: Action, context: Context) -> impl Iterator<Item = Key> {
        self.0[action as usize]
            .iter()
            .copied()
            .filter(move |key| context == Context::Browsing || key.character().is_none())
    }

    /// The action for a key, and the key's position among that action's.
    pub fn action(&self, key: Key, context: Context) -> Option<(Action, usize)> {
        let mut definitions = ACTIONS
            .iter()
            .filter(|definition| context.has(definition.group));
        definitions.find_map(|definition| {
            Some((
                definition.action,
                self.keys(definition.action, context)
                    .position(|bound| bound == key)?,
            ))
        })
    }

    /// An action's keys for showing: at most `most` of them, or the range of those that run operations.
    pub fn label(&self, action: Action, context: Context, most: usize) -> String {
        let keys: Vec<String> = self
            .keys(action, context)
            .map(|key| key.to_string())
            .collect();
        match (action, &keys[..]) {
            (Action::Run, [first, .., last]) => format!("{first}-{last}"),
            _ => keys[..most.min(keys.len())].join(" "),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_default_key_is_its_own_action() {
        let keymap = Keymap::default();
        for definition in ACTIONS {
            let context = if definition.group == Group::Form {
                Context::Form
            } else {
                Context::Browsing
            };
            for text in definition.keys {
                let found = keymap.action(Key::parse(text).unwrap(), context);
                assert_eq!(
                    found.map(|(action, _)| action),
                    Some(definition.action),
                    "{text}"
                );
            }
        }
    }

    /// `UPDATE_DOCS=1 cargo test` rewrites the table.
    #[test]
    fn the_manual_lists_the_keys() {
        const MARK: &str = "<!-- The rest is generated from src/app/action.rs by `UPDATE_DOCS=1 cargo test`. -->\n";
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/keys.md");
        let written = std::fs::read_to_string(path).unwrap();
        let mut manual = written.split(MARK).next().unwrap().to_owned() + MARK;
        for group in Group::ALL {
            manual += &format!(
                "\n## {}\n\n| Keys | Does | Name in the config |\n| --- | --- | --- |\n",
                group.title()
            );
            for definition in ACTIONS
                .iter()
                .filter(|definition| definition.group == group)
            {
                let label =
                    Keymap::default().label(definition.action, Context::Browsing, usize::MAX);
                let keys = if label.is_empty() {
                    String::new()
                } else {
                    format!("`{}`", label.replace(' ', "` `"))
                };
                manual += &format!(
                    "| {keys} | {} | `{}` |\n",
                    definition.description, definition.name
                );
            }
        }
        if std::env::var_os("UPDATE_DOCS").is_some() {
            std::fs::write(path, &manual).unwrap();
        } else {
            assert_eq!(written, manual, "run UPDATE_DOCS=1 cargo test");
        }
    }
}
