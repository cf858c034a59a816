//! The list of keys. It follows from the actions' definitions and the user's keymap.

use crate::{
    message::Dialog,
    ui::{
        actions::{Action, Group},
        keymap::{KeyMode, Keymap},
        prose::{Para, Tone},
    },
};

/// The `actions` that have a key in `mode`. `form_controls` are the keys that are not actions.
pub fn dialog<M>(
    actions: &[impl Action],
    form_controls: &[(&str, &str)],
    keymap: &Keymap,
    mode: KeyMode,
) -> Dialog<M> {
    let mut groups = Group::ALL.to_vec();
    groups.retain(|group| mode.has(*group));
    groups.sort_by_key(|group| *group != Group::Form);
    let mut body = Vec::new();
    for group in groups {
        body.push(Para::new(Tone::Title, group.title()));
        for action in actions
            .iter()
            .filter(|action| action.definition().group == group)
        {
            let keys = keymap.label(*action, mode, 2);
            if !keys.is_empty() {
                body.push(Para::labelled(keys, action.definition().description));
            }
        }
        if group == Group::Form {
            for (keys, description) in form_controls {
                body.push(Para::labelled(*keys, *description));
            }
        }
        body.push(Para::gap());
    }
    body.pop();
    Dialog::reading("Keys", body)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ui::{actions::GlobalAction, testing::context};

    #[test]
    fn in_a_form_keys_that_are_text_are_left_out() {
        let help: Dialog<()> = dialog(GlobalAction::ALL, &[], &context().keymap, KeyMode::Form);
        let keys: Vec<&str> = help.body.iter().map(|para| para.label.as_str()).collect();
        assert!(keys.contains(&"F1") && !keys.contains(&"q"), "{keys:?}");
    }
}
