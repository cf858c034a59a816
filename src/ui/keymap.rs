//! Which keys each action has. It knows actions only by their definitions, so it stays below the
//! panes that declare them.

use std::collections::HashMap;

use anyhow::Result;

use super::{
    actions::{Action, Definition, Group},
    key::Key,
};
use crate::config::Config;

/// What the keyboard is being used for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyMode {
    Browsing,
    Form,
    /// Typing outside a form.
    Typing,
}

impl KeyMode {
    pub fn has(self, group: Group) -> bool {
        match self {
            KeyMode::Browsing => group != Group::Form,
            KeyMode::Form => matches!(group, Group::General | Group::Form),
            KeyMode::Typing => group == Group::General,
        }
    }
}

/// The keys of each action, by its name in the config.
pub struct Keymap(HashMap<&'static str, Vec<Key>>);

impl Keymap {
    /// The default keys with the config's laid over them. A key that the config gives away leaves
    /// its old action, so within a mode no key has two.
    pub fn new(definitions: &[&'static Definition], config: &Config) -> Result<Keymap> {
        let mut bound: HashMap<&'static str, Vec<Key>> = HashMap::new();
        for definition in definitions {
            let keys = definition.keys.iter().copied().filter_map(Key::parse);
            bound.insert(definition.name, keys.collect());
        }
        let mut configured: Vec<&str> = Vec::new();
        for binding in config.keys() {
            let mistake = |message: String| {
                config.mistake(binding.line, &format!("keys.{}", binding.action), message)
            };
            let Some(definition) = definitions.iter().find(|each| each.name == binding.action)
            else {
                return Err(mistake(
                    "there is no such action; docs/keys.md lists them".to_owned(),
                ));
            };
            let mut keys = Vec::new();
            for text in &binding.keys {
                keys.push(parse_for(definition, text).map_err(mistake)?);
            }
            for rival in definitions {
                if !share_a_mode(rival.group, definition.group) {
                    continue;
                }
                let theirs = bound.entry(rival.name).or_default();
                if configured.contains(&rival.name)
                    && let Some(key) = theirs.iter().find(|key| keys.contains(key))
                {
                    return Err(mistake(format!("{key} is given to {} too", rival.name)));
                }
                theirs.retain(|key| !keys.contains(key));
            }
            bound.insert(definition.name, keys);
            configured.push(definition.name);
        }
        Ok(Keymap(bound))
    }

    /// The keys of an action that work in `mode`: while typing, characters are text.
    pub fn keys(&self, action: impl Action, mode: KeyMode) -> impl Iterator<Item = Key> {
        let keys = self.0.get(action.definition().name).into_iter().flatten();
        keys.copied()
            .filter(move |key| mode == KeyMode::Browsing || key.character().is_none())
    }

    /// The one of `actions` that has `key`, and the key's position among that action's.
    pub fn find<A: Action>(
        &self,
        actions: impl IntoIterator<Item = A>,
        key: Key,
        mode: KeyMode,
    ) -> Option<(A, usize)> {
        for action in actions {
            if mode.has(action.definition().group)
                && let Some(position) = self.keys(action, mode).position(|bound| bound == key)
            {
                return Some((action, position));
            }
        }
        None
    }

    /// An action's keys for showing: at most `most` of them, or the range of numbered ones.
    pub fn label(&self, action: impl Action, mode: KeyMode, most: usize) -> String {
        let keys: Vec<String> = self.keys(action, mode).map(|key| key.to_string()).collect();
        match &keys[..] {
            [first, .., last] if action.definition().is_numbered() => format!("{first}-{last}"),
            _ => keys[..most.min(keys.len())].join(" "),
        }
    }
}

fn share_a_mode(one: Group, other: Group) -> bool {
    [KeyMode::Browsing, KeyMode::Form]
        .iter()
        .any(|mode| mode.has(one) && mode.has(other))
}

fn parse_for(definition: &Definition, text: &str) -> Result<Key, String> {
    let Some(key) = Key::parse(text) else {
        return Err(format!(
            "{text:?} is not a key; write it like \"x\", \"ctrl-x\", \"alt-enter\" or \"f5\""
        ));
    };
    if definition.group == Group::Form && key.character().is_some() {
        return Err(format!(
            "{text:?} is text in a form; use it with ctrl- or alt-"
        ));
    }
    Ok(key)
}
