//! All the actions, under the names of their owners.

use std::sync::LazyLock;

use crate::{
    panes::{form::FormAction, operations::OperationsAction, resource::ResourceAction},
    ui::actions::{Action, CursorAction, Definition, GlobalAction, NavigationAction, PageAction},
};

/// Declares [`AnyAction`] and its list from the same names, so that no owner is left out of either.
macro_rules! owners {
    ($($variant:ident($inner:ident),)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum AnyAction {
            $($variant($inner),)*
        }

        impl AnyAction {
            pub fn all() -> &'static [AnyAction] {
                static ALL: LazyLock<Vec<AnyAction>> = LazyLock::new(|| {
                    let mut all = Vec::new();
                    $(all.extend($inner::ALL.iter().copied().map(AnyAction::$variant));)*
                    all
                });
                &ALL
            }
        }

        impl Action for AnyAction {
            fn definition(self) -> &'static Definition {
                match self {
                    $(AnyAction::$variant(action) => action.definition(),)*
                }
            }
        }
    };
}

// Within a group, help and the manual list the actions in this order.
owners! {
    Cursor(CursorAction),
    Resource(ResourceAction),
    Operations(OperationsAction),
    Global(GlobalAction),
    Navigation(NavigationAction),
    Page(PageAction),
    Form(FormAction),
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        config::Config,
        ui::{
            actions::{Group, definitions},
            key::Key,
            keymap::{KeyMode, Keymap},
        },
    };

    fn default_keymap() -> Keymap {
        let all: Vec<_> = definitions(AnyAction::all()).collect();
        Keymap::new(&all, &Config::default()).unwrap()
    }

    #[test]
    fn no_two_actions_share_a_name() {
        let mut names = std::collections::HashSet::new();
        for definition in definitions(AnyAction::all()) {
            assert!(names.insert(definition.name), "{}", definition.name);
        }
    }

    #[test]
    fn every_default_key_is_its_own_action() {
        let keymap = default_keymap();
        for &action in AnyAction::all() {
            let definition = action.definition();
            let mode = if definition.group == Group::Form {
                KeyMode::Form
            } else {
                KeyMode::Browsing
            };
            for (position, text) in definition.keys.iter().enumerate() {
                let found = keymap.find(
                    AnyAction::all().iter().copied(),
                    Key::parse(text).unwrap(),
                    mode,
                );
                assert_eq!(found, Some((action, position)), "{text}");
            }
        }
    }

    /// `UPDATE_DOCS=1 cargo test` rewrites the table.
    #[test]
    fn the_manual_lists_the_keys() {
        const MARK: &str =
            "<!-- The rest is generated from the actions by `UPDATE_DOCS=1 cargo test`. -->\n";
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/keys.md");
        let written = std::fs::read_to_string(path).unwrap();
        let mut manual = written.split(MARK).next().unwrap().to_owned() + MARK;
        let keymap = default_keymap();
        for group in Group::ALL {
            manual += &format!("\n## {}\n\n", group.title());
            manual += "| Keys | Does | Name in the config |\n| --- | --- | --- |\n";
            for &action in AnyAction::all() {
                let definition = action.definition();
                if definition.group != group {
                    continue;
                }
                let label = keymap.label(action, KeyMode::Browsing, usize::MAX);
                let keys: Vec<_> = label
                    .split_whitespace()
                    .map(|key| format!("`{key}`"))
                    .collect();
                let (keys, does, name) = (keys.join(" "), definition.description, definition.name);
                manual += &format!("| {keys} | {does} | `{name}` |\n");
            }
        }
        if std::env::var_os("UPDATE_DOCS").is_some() {
            std::fs::write(path, &manual).unwrap();
        } else {
            assert_eq!(written, manual, "run UPDATE_DOCS=1 cargo test");
        }
    }
}
