//! Keys as the config writes them and the screen shows them.

use std::fmt;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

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
        if types { self.code.as_char() } else { None }
    }

    /// The code of a key that is pressed without a modifier.
    pub fn bare(self) -> Option<KeyCode> {
        self.modifiers.is_empty().then_some(self.code)
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (_, shown, modifier) in MODIFIERS {
            if self.modifiers.contains(modifier) {
                f.write_str(shown)?;
            }
        }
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
